"""Derivations as flat lists of events, so that nothing about them recurses.

The tree `e[ e[ e + e • ] + e ]` is kept just as it is written here: `e[` is an `Open`
with the production's number, `]` is CLOSE, `•` is DOT, and the rest are symbols.
"""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, reduce
from operator import and_

from lrcodegen.grammar.model import END, Grammar
from lrcodegen.grammar.sets import left_corners


@dataclass(frozen=True, slots=True)
class Open:
    production: int


CLOSE, DOT = -1, -2
_COST_OF_ERROR = 1_000

# A symbol that is left as it is, the start or the end of a production, or the dot.
Event = int | Open
Derivation = tuple[Event, ...]


def leaves_of(derivation: Derivation) -> list[int]:
    return [event for event in derivation if isinstance(event, int) and event >= 0]


def dot_of(derivation: Derivation) -> int:
    return len(leaves_of(derivation[: derivation.index(DOT)]))


def root_of(derivation: Derivation, grammar: Grammar) -> int:
    top = next(event for event in derivation if isinstance(event, Open) or event >= 0)
    return grammar.productions[top.production].lhs if isinstance(top, Open) else top


def steps_of(derivation: Derivation) -> Iterator[tuple[int, int]]:
    """Yield the steps of the leftmost derivation, each as the index of the symbol to
    replace and the production to use."""
    place = 0
    for event in derivation:
        if isinstance(event, Open):
            yield place, event.production
        elif event >= 0:
            place += 1


class Expander:
    """Finds the smallest derivation of symbols: to nothing, to tokens, or to a string
    that begins with a given token.
    """

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self._empty = self._cheapest_productions(lambda symbol: False)
        self._plain = self._cheapest_productions(self._is_not_helper)
        self._shortest = self._cheapest_productions(grammar.is_terminal)
        self._leading = cache(self._ways_to_begin)

    def derive_empty(self, symbols: Iterable[int]) -> Derivation:
        return self._expanded(symbols, self._empty)

    def shortest_tokens(self, symbols: Iterable[int]) -> list[int]:
        return leaves_of(self._expanded(symbols, self._shortest))

    def expand_helpers(self, derivation: Derivation) -> Derivation:
        return self._expanded(derivation, self._plain)

    def expand_rules(
        self, derivation: Derivation, symbols: Iterable[int] | None = None
    ) -> Derivation:
        """Expand the rules `symbols`, or all rules, by their shortest alternatives."""
        wanted = self._shortest if symbols is None else symbols
        return self._expanded(derivation, {s: self._shortest[s] for s in wanted})

    def breaks_exclusion(self, derivation: Derivation) -> bool:
        """Whether a production ends just before a token that its final `!` rules out. A
        `!` in any other place is enforced by copies of rules."""
        grammar, opened, excluded = self.grammar, [], 0
        for event in derivation:
            if isinstance(event, Open):
                opened.append(grammar.productions[event.production])
            elif event == CLOSE:
                excluded |= opened.pop().excluded
            elif event != DOT:
                if not (grammar.first[event] & ~excluded or event in grammar.nullable):
                    return True
                excluded = self._never_after(event)
        return bool(excluded >> END & 1)

    def _never_after(self, symbol: int) -> int:
        numbers = self.grammar.productions_of.get(symbol, ())
        sets = [self.grammar.productions[number].excluded for number in numbers]
        return reduce(and_, sets or [0])

    def derive_beginning_with(self, token: int, symbols: tuple[int, ...]) -> Derivation:
        """Derive from `symbols` a string that begins with `token`, which must be in
        their FIRST set."""
        ways = self._leading(token)
        before: list[Event] = []
        after: list[Event] = []
        place = next(n for n, symbol in enumerate(symbols) if symbol in ways)
        while True:
            before += self.derive_empty(symbols[:place])
            after[:0] = symbols[place + 1 :]
            if symbols[place] == token:
                return (*before, token, *after)
            production, place = ways[symbols[place]]
            symbols = self.grammar.productions[production].rhs
            before.append(Open(production))
            after.insert(0, CLOSE)

    def _is_not_helper(self, symbol: int) -> bool:
        grammar = self.grammar
        return grammar.is_terminal(symbol) or grammar.nonterminal(symbol).role == "rule"

    def _expanded(self, events: Iterable[Event], by: dict[int, int]) -> Derivation:
        done: list[Event] = []
        work = list(events)[::-1]
        while work:
            event = work.pop()
            if isinstance(event, int) and event in by:
                done.append(Open(by[event]))
                work += (CLOSE, *reversed(self.grammar.productions[by[event]].rhs))
            else:
                done.append(event)
        return tuple(done)

    def _cheapest_productions(self, may_stay: Callable[[int], bool]) -> dict[int, int]:
        """Map each rule to the production that leads soonest to symbols that may stay."""
        costs = {s: 1 for s in range(self.grammar.symbol_count) if may_stay(s)}
        if self.grammar.error_token in costs:  # no input holds it
            costs[self.grammar.error_token] = _COST_OF_ERROR
        best: dict[int, int] = {}
        changed = True
        while changed:
            changed = False
            for number, rule in enumerate(self.grammar.productions):
                if not may_stay(rule.lhs) and all(
                    symbol in costs for symbol in rule.rhs
                ):
                    cost = 1 + sum(costs[symbol] for symbol in rule.rhs)
                    if cost < costs.get(rule.lhs, cost + 1):
                        costs[rule.lhs], best[rule.lhs], changed = cost, number, True
        return best

    def _ways_to_begin(self, token: int) -> dict[int, tuple[int, int]]:
        """Map each symbol that can begin with `token` to the production that leads
        there soonest, and the index in it of the symbol to expand next."""
        grammar = self.grammar
        uses: dict[int, list[tuple[int, int]]] = {}
        for number, rule in enumerate(grammar.productions):
            for place, symbol in enumerate(left_corners(rule, grammar.nullable)):
                if grammar.first[symbol] >> token & 1:
                    uses.setdefault(symbol, []).append((number, place))
        ways: dict[int, tuple[int, int]] = {}
        work = [(0, token, (0, 0))]
        while work:
            cost, symbol, way = heapq.heappop(work)
            if symbol not in ways:
                ways[symbol] = way
                for number, place in uses.get(symbol, ()):
                    rule = grammar.productions[number]
                    heapq.heappush(
                        work, (cost + len(rule.rhs), rule.lhs, (number, place))
                    )
        return ways
