"""Collects a grammar and its table as plain data, which each format prints."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from functools import reduce
from operator import or_

from lrcodegen.explain.conflicts.causes import Cause
from lrcodegen.explain.conflicts.messages import describe
from lrcodegen.explain.reports.summary import Data
from lrcodegen.grammar.model import Grammar, members
from lrcodegen.lr.table import Table

_MOST_PREDICTED_ITEMS = 20_000  # with more in all states, only rules are named


def grammar_report(grammar: Grammar) -> Data:
    names = grammar.names
    versions: dict[int, list[int]] = {}  # each rule with its copies for `!`
    for symbol, numbers in grammar.productions_of.items():
        if numbers and not grammar.is_start_production(numbers[0]):
            versions.setdefault(grammar.original_of(symbol), []).append(symbol)

    def joined(sets: list[int], rule: int) -> list[str]:
        return token_names(grammar, reduce(or_, (sets[s] for s in versions[rule])))

    return {
        "grammar": grammar.file.source.name,
        "tokens": [
            {"name": each.name, "pattern": each.pattern}
            for each in (*grammar.terminals[1:], grammar.terminals[0])
        ],
        "productions": [
            {
                "number": number,
                "alternative": each.origin.number,
                "text": grammar.show(number),
                "file": each.origin.location.source.name,
                "line": each.origin.location.line,
            }
            for number, each in enumerate(grammar.productions)
            if grammar.uncopied[number] == number
        ],
        "nonterminals": [
            {
                "name": names[symbol],
                "nullable": not grammar.nullable.isdisjoint(versions[symbol]),
                "first": joined(grammar.first, symbol),
                "follow": joined(grammar.follow, symbol),
            }
            for symbol in sorted(versions)
        ],
    }


def token_names(grammar: Grammar, tokens: int) -> list[str]:
    return [grammar.names[token] for token in members(tokens)]


def automaton_report(table: Table, causes: list[Cause]) -> Data:
    items, grammar = table.automaton.items, table.grammar
    sizes = (
        len(grammar.productions_of[symbol])
        for kernel in table.automaton.kernels
        for symbol in items.closure(kernel).nonterminals
    )
    in_full = sum(sizes) <= _MOST_PREDICTED_ITEMS
    contested = {
        state: [c.token for c in group]
        for state, group in itertools.groupby(table.conflicts, lambda c: c.state)
    }
    return {
        "explanations": [
            {
                "text": str(describe(cause, table, "warning")),
                "states": sorted({conflict.state for conflict in cause.conflicts}),
            }
            for cause in causes
        ],
        "automaton": [
            {
                "number": state,
                "items": list(_items(table, state, in_full)),
                "predicts": [
                    grammar.names[symbol]
                    for symbol in items.closure(kernel).nonterminals
                    if not in_full
                ],
                "actions": _actions(table, state),
                "gotos": _gotos(table, state),
                "conflicts": [
                    grammar.names[token] for token in contested.get(state, ())
                ],
            }
            for state, kernel in enumerate(table.automaton.kernels)
        ],
    }


def _items(table: Table, state: int, in_full: bool) -> Iterator[Data]:
    items, grammar = table.automaton.items, table.grammar
    kernel = table.automaton.kernels[state]
    closure = items.closure(kernel)
    predicted = list(closure.empty_productions)
    if in_full:
        predicted = [
            p for symbol in closure.nonterminals for p in grammar.productions_of[symbol]
        ]
    for item in (*kernel, *(items.first_of[production] for production in predicted)):
        lookaheads = None
        if table.lookaheads is not None:
            tokens = items.origin_of(item, kernel).given(table.lookaheads[state])
            lookaheads = token_names(grammar, tokens & ~items.rule(item).excluded)
        yield {
            "text": items.show(item),
            "kernel": item in kernel,
            "lookaheads": lookaheads,
        }


def _gotos(table: Table, state: int) -> dict[str, int]:
    """Map each rule's name to its goto. A rule has two gotos in a state where it is
    read both after a `!` and without it."""
    found: dict[str, int] = {}
    for symbol, target in sorted(table.automaton.gotos[state].items()):
        name = table.grammar.names[symbol]
        while name in found:
            name += " after !"
        found[name] = target
    return found


def _actions(table: Table, state: int) -> dict[str, list[str]]:
    """Map each token to its actions, such as `s4`, `r2`, `acc` or `err`. If there are
    several, the parser uses the first."""
    grammar, resolved = table.grammar, table.resolved[state]
    found = {token: ["err"] for token in members(resolved.errors)}
    found |= {token: [f"s{to}"] for token, to in table.automaton.shifts[state].items()}
    for production, tokens in resolved.reductions:
        number = grammar.uncopied[production]
        action = "acc" if grammar.is_start_production(number) else f"r{number}"
        for token in members(tokens):
            found.setdefault(token, []).append(action)
    return {grammar.names[token]: found[token] for token in sorted(found)}
