"""Finds what can stand around an item: a way to its state, and a derivation along it.

With `s → a A | b A c` and `A → x`, take the item `A → x •` and the token c. The stack
`a x` leads to the item's state, but c cannot follow it. `path_to` searches backwards
from that state, keeping track of which items still need the token as a lookahead, and
finds `b x`. `around` then gives the derivation on either side: `s[ b` and `c ]`.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterable, Sequence

from lrcodegen.explain.counterexamples.derivations import (
    CLOSE,
    Derivation,
    Event,
    Expander,
    Open,
)
from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import END
from lrcodegen.lr.automaton import Automaton

_MOST_STEPS = 20_000
_COST_OF_EXCLUDED = 1_000  # so high that what a `!` forbids is the last resort

# For each item that the token must follow: the items of which one must have the token
# as a lookahead, or None once that is certain.
_Needs = tuple[frozenset[int] | None, ...]


class Contexts:
    def __init__(self, automaton: Automaton, expander: Expander) -> None:
        self.automaton = automaton
        self.items = automaton.items
        self.grammar = automaton.grammar
        self.expander = expander
        self.distance = dict.fromkeys(range(len(self.grammar.starts)), 0)
        graphs.reachable(list(self.distance), self._successors)

    def _successors(self, state: int) -> list[int]:
        automaton = self.automaton
        found = [*automaton.gotos[state].values(), *automaton.shifts[state].values()]
        for target in found:
            self.distance.setdefault(target, self.distance[state] + 1)
        return found

    def path_to(
        self, states: Iterable[int], items: Sequence[int], token: int
    ) -> list[int] | None:
        """A shortest stack that ends in one of `states`, and after which `token` can
        follow each of `items`. None if there is none, as when LALR merged two."""
        order = itertools.count()
        needs: _Needs = tuple(frozenset((item,)) for item in items)
        work: list[tuple[int, int, int, _Needs, tuple[int, ...]]] = [
            (self.distance[state], 0, next(order), needs, (state,))
            for state in sorted(states)
        ]
        heapq.heapify(work)
        seen: set[tuple[int, _Needs]] = set()
        while work and len(seen) < _MOST_STEPS:
            *_, needs, path = heapq.heappop(work)
            state = path[0]
            needs = tuple(
                self._kernel_items_needed(need, state, token) for need in needs
            )
            if (state, needs) in seen or frozenset() in needs:
                continue
            seen.add((state, needs))
            if not self.distance[state] and (token == END or not any(needs)):
                return list(path)
            moved = tuple(
                need and frozenset(item - 1 for item in need) for need in needs
            )
            for before in self.automaton.predecessors[state]:
                length = self.distance[before] + len(path)
                heapq.heappush(
                    work, (length, -len(path), next(order), moved, (before, *path))
                )
        return None

    def _kernel_items_needed(
        self, need: frozenset[int] | None, state: int, token: int
    ) -> frozenset[int] | None:
        kernel = self.automaton.kernels[state]
        origins = [self.items.origin_of(item, kernel) for item in need or ()]
        if need is None or any(origin.always >> token & 1 for origin in origins):
            return None
        return frozenset(kernel[n] for origin in origins for n in origin.carriers)

    def around(
        self, path: list[int], item: int, token: int | None
    ) -> tuple[Derivation, Derivation]:
        """The parts of a derivation before and after the production of `item`, which is
        in the last state of `path`. With `token`, the part after begins with it."""
        items, grammar = self.items, self.grammar
        order = itertools.count()
        place = len(path) - 1 - items.dot(item)
        work: list[tuple[int, int, int, int, bool, tuple[tuple[int, str], ...]]]
        work = [(0, next(order), place, items.lhs(item), token is not None, ())]
        seen = set()
        while True:
            cost, _, place, symbol, needs, parents = heapq.heappop(work)
            if (place, symbol, needs) in seen:
                continue
            seen.add((place, symbol, needs))
            if grammar.nonterminal(symbol).role == "start":
                if not needs or token == END:
                    return self._enclosing_derivations(parents, token or END)
                continue
            for moved in self.automaton.kernels[
                self.automaton.gotos[path[place]][symbol]
            ]:
                parent = moved - 1
                ways = [] if needs else ["as it is"]
                if needs and items.first_after[parent] >> (token or END) & 1:
                    ways.append("leading")
                if needs and items.nullable_after[parent]:
                    ways.append("empty")
                for way in ways:
                    more = 1
                    if way != "empty":
                        more += 4 * len(items.rest(moved))
                    elif items.rule(parent).excluded >> (token or END) & 1:
                        more += _COST_OF_EXCLUDED
                    outer = (
                        place - items.dot(parent),
                        items.lhs(parent),
                        way == "empty",
                    )
                    heapq.heappush(
                        work,
                        (cost + more, next(order), *outer, (*parents, (parent, way))),
                    )

    def _enclosing_derivations(
        self, parents: Iterable[tuple[int, str]], token: int
    ) -> tuple[Derivation, Derivation]:
        before: list[Event] = []
        after: list[Event] = []
        for parent, way in parents:
            production = self.items.production[parent]
            if self.grammar.is_start_production(production):
                break
            rest = self.items.rest(parent + 1)
            before[:0] = (Open(production), *self.items.passed(parent))
            if way == "leading":
                after += self.expander.derive_beginning_with(token, rest)
            else:
                after += self.expander.derive_empty(rest) if way == "empty" else rest
            after.append(CLOSE)
        return tuple(before), tuple(after)
