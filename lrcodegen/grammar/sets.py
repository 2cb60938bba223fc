"""Nullable symbols, FIRST and FOLLOW."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import takewhile
from typing import TYPE_CHECKING

from lrcodegen.grammar.graphs import least_sets

if TYPE_CHECKING:
    from lrcodegen.grammar.model import Grammar, Production


def deriving_only(
    productions: Sequence[Production], given: Iterable[int]
) -> frozenset[int]:
    """The symbols that derive some string of `given` symbols, those included."""
    missing = [len(production.rhs) for production in productions]
    uses = defaultdict(list)
    for number, production in enumerate(productions):
        for symbol in production.rhs:
            uses[symbol].append(number)
    found: set[int] = set()
    work = [*given, *(p.lhs for p in productions if not p.rhs)]
    while work:
        symbol = work.pop()
        if symbol not in found:
            found.add(symbol)
            for number in uses[symbol]:
                missing[number] -= 1
                if not missing[number]:
                    work.append(productions[number].lhs)
    return frozenset(found)


def corners(production: Production, grammar: Grammar) -> tuple[int, ...]:
    """The symbols that can come first."""
    empty = list(takewhile(grammar.nullable.__contains__, production.rhs))
    return production.rhs[: len(empty) + 1]


def first_sets(grammar: Grammar) -> list[int]:
    # FIRST(A) ⊇ FIRST(X)  for  A → α X β  with α nullable
    edges: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for production in grammar.productions:
        edges[production.lhs] += corners(production, grammar)
    own = [grammar.is_terminal(symbol) << symbol for symbol in range(len(edges))]
    return least_sets(own, edges)


def first_of(grammar: Grammar, symbols: Iterable[int]) -> tuple[int, bool]:
    """FIRST of a string of symbols, and whether the string is nullable."""
    first = 0
    for symbol in symbols:
        first |= grammar.first[symbol]
        if symbol not in grammar.nullable:
            return first, False
    return first, True


def follow_sets(grammar: Grammar) -> list[int]:
    # For A → α X β:  FOLLOW(X) ⊇ FIRST(β),  and ⊇ FOLLOW(A) if β is nullable
    own = [0] * grammar.symbol_count
    edges: list[list[int]] = [[] for _ in own]
    for number, production in enumerate(grammar.productions):
        if grammar.is_start_production(number):
            own[production.lhs] = 1  # end of input
        after, at_end = 0, True
        for symbol in reversed(production.rhs):
            own[symbol] |= after
            if at_end:
                edges[symbol].append(production.lhs)
            if symbol not in grammar.nullable:
                after, at_end = 0, False
            after |= grammar.first[symbol]
    return least_sets(own, edges)
