"""Traces and tables of the methods other than LR, for `--trace` and the report."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from lrcodegen.classic.ll1 import LL1Table
from lrcodegen.classic.methods import ClassicTable
from lrcodegen.classic.operator import OperatorTable, skeleton_of
from lrcodegen.classic.weak import WeakTable
from lrcodegen.explain.parses.trace import (
    NO_TOKEN,
    Step,
    numbered,
    numbers_of,
    token_at,
    top_of,
)
from lrcodegen.grammar.model import END, Grammar, members


def trace_classic(table: ClassicTable, tokens: Sequence[int]) -> Iterator[Step]:
    if isinstance(table, LL1Table):
        return _trace_ll1(table, tokens)
    if isinstance(table, WeakTable):
        return _trace_weak(table, tokens)
    return _trace_operator(table, tokens)


def table_report(table: ClassicTable) -> dict[str, Any]:
    """The table as data for the report: a title, and each row's cells by token."""
    grammar, names = table.grammar, table.grammar.names
    rows: dict[int, dict[int, list[str]]] = {}

    def put(row: int, tokens: int, text: str) -> None:
        for token in members(tokens):
            rows.setdefault(row, {}).setdefault(token, []).append(text)

    if isinstance(table, LL1Table):
        title = "LL(1) predictions"
        for rule, tokens in list(zip(grammar.productions, table.predictions))[
            len(grammar.starts) :
        ]:
            put(rule.lhs, tokens, grammar.spell(rule.rhs) or "ε")
    elif isinstance(table, WeakTable):
        title = "Weak precedence"
        for action, by_top in (("shift", table.shifts), ("reduce", table.reduces)):
            for top, tokens in by_top.items():
                put(top, tokens, action)
    else:
        title = "Operator precedence"
        for (top, token), relation in table.relations.items():
            put(top, 1 << token, relation)
    ordered = sorted(rows.items(), key=lambda row: (row[0] == END, row[0]))
    return {
        "title": title,
        "rows": [
            {"name": names[row], "cells": {names[t]: c for t, c in cells.items()}}
            for row, cells in ordered
        ],
    }


def _show_stack(stack: Sequence[int], grammar: Grammar) -> str:
    return top_of([grammar.names[symbol] for symbol in stack[-40:] if symbol >= 0])


def _contains_token(tokens: int, token: int) -> bool:
    return token != NO_TOKEN and bool(tokens >> token & 1)


def _trace_ll1(table: LL1Table, tokens: Sequence[int]) -> Iterator[Step]:
    grammar = table.grammar
    # The negated number of a production lies below the symbols predicted for it.
    stack = [END, *grammar.productions[0].rhs]
    position = 0
    while True:
        completed: list[int] = []
        while stack[-1] < 0:
            completed += numbers_of(grammar, -stack.pop())
        token, shown, top = (
            token_at(tokens, position),
            _show_stack(stack, grammar),
            stack.pop(),
        )
        chosen = [
            p
            for p in grammar.productions_of.get(top, ())
            if _contains_token(table.predictions[p], token)
        ]
        if chosen:
            yield Step(
                shown,
                position,
                f"predict {numbered(grammar, chosen[0])}",
                tuple(completed),
            )
            stack += (-chosen[0], *reversed(grammar.productions[chosen[0]].rhs))
        elif top == token and stack:
            yield Step(
                shown, position, f"match {grammar.names[token]}", tuple(completed)
            )
            position += 1
        else:
            yield Step(
                shown, position, "accept" if top == token else "error", tuple(completed)
            )
            return


def _trace_weak(table: WeakTable, tokens: Sequence[int]) -> Iterator[Step]:
    grammar = table.grammar
    stack, position = [END], 0
    longest = max(map(len, table.handles))
    while True:
        token, shown = token_at(tokens, position), _show_stack(stack, grammar)
        tails = (tuple(stack[-length:]) for length in range(longest, 0, -1))
        handle = next((tail for tail in tails if tail in table.handles), None)
        if token == END and stack == [END, *grammar.productions[0].rhs]:
            yield Step(shown, position, "accept")
            return
        if _contains_token(table.shifts.get(stack[-1], 0), token):
            yield Step(shown, position, "shift")
            stack.append(token)
            position += 1
        elif handle and _contains_token(table.reduces.get(stack[-1], 0), token):
            number = table.handles[handle]
            yield Step(
                shown,
                position,
                f"reduce {numbered(grammar, number)}",
                numbers_of(grammar, number),
            )
            stack[-len(handle) :] = [grammar.productions[number].lhs]
        else:
            yield Step(shown, position, "error")
            return


def _trace_operator(table: OperatorTable, tokens: Sequence[int]) -> Iterator[Step]:
    """Trace an operator-precedence parse. Unit productions are applied late, so each
    symbol on the stack carries its own right parse."""
    grammar = table.grammar
    stack, position = [END], 0
    parses: list[list[int]] = [[]]

    def right_parse_as(place: int, wanted: int) -> list[int]:
        chain = table.chains.get((stack[place], wanted), ())
        return parses[place] + [n for unit in chain for n in numbers_of(grammar, unit)]

    while True:
        token, shown = token_at(tokens, position), _show_stack(stack, grammar)
        top = _terminal_below(stack, len(stack), grammar)
        relation = table.relations.get((stack[top], token))
        cell = f"{grammar.names[stack[top]]} {relation} {grammar.names[token]}"
        if relation in ("<", "="):
            yield Step(shown, position, f"{cell}: shift")
            stack.append(token)
            parses.append([])
            position += 1
        elif relation and (number := _find_reduction(stack, top, table)) is not None:
            yield Step(shown, position, f"{cell}: reduce {numbered(grammar, number)}")
            rhs = grammar.productions[number].rhs
            made = [
                n
                for place, want in enumerate(rhs, -len(rhs))
                for n in right_parse_as(place, want)
            ]
            parses[-len(rhs) :] = [[*made, *numbers_of(grammar, number)]]
            stack[-len(rhs) :] = [grammar.productions[number].lhs]
        else:
            (start,) = grammar.productions[0].rhs
            accepts = token == END and not top and (stack[-1], start) in table.chains
            yield Step(
                shown,
                position,
                "accept" if accepts else "error",
                tuple(right_parse_as(-1, start)),
            )
            return


def _terminal_below(stack: list[int], index: int, grammar: Grammar) -> int:
    """The index of the nearest terminal below `index`. No two rules are adjacent."""
    return index - 1 if grammar.is_terminal(stack[index - 1]) else index - 2


def _find_reduction(stack: list[int], top: int, table: OperatorTable) -> int | None:
    grammar = table.grammar
    while True:
        below = _terminal_below(stack, top, grammar)
        if table.relations[stack[below], stack[top]] == "<":
            break
        top = below
    handle = stack[below + 1 :]
    for number in table.handles.get(skeleton_of(handle, grammar), ()):
        pairs = zip(handle, grammar.productions[number].rhs)
        if all(have == want or (have, want) in table.chains for have, want in pairs):
            return number
    return None
