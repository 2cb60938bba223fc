"""Searches for one sentence with two parses, after Isradisaikul and Myers (2015).

Two derivations grow outwards from the conflict, one for each action. A *side* is the
item at its top, and the symbols after the dot that the other side has yet to match. To
the left both read the same stack; to the right they expand until their symbols agree.
The states that the stack can begin with are kept as a set, so the search never has to
choose among them.

For the conflict of `e → e + e | n` on +, the cheapest way is:

    move        the side that reduces       the side that shifts
                e → e + e •                 e → e • + e, pending + e
    back        e → e + • e                 e → • e + e
    up                                      e → e + • e
    back twice  e → • e + e                 e → • e + e
    up          e → • e + e, pending + e
    match twice nothing pending             nothing pending

Both sides are now at the start of an e, so `e + e • + e` has two parses.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from lrcodegen.explain.counterexamples.derivations import (
    CLOSE,
    DOT,
    Derivation,
    Event,
    Expander,
    Open,
)
from lrcodegen.grammar.model import first_of
from lrcodegen.lr.automaton import Automaton
from lrcodegen.lr.returns import Returns, States

_MOST_PENDING = 30
_SYMBOL_COST = 4  # a step of a derivation costs 1


class _Side(NamedTuple):
    item: int
    pending: tuple[int, ...]


class _Pair(NamedTuple):
    states: States
    sides: tuple[_Side, _Side]
    has_token: bool  # the conflict's token has been matched


class _Move(NamedTuple):
    """One step of the search. For one side, `kind` is "expand" (by a production),
    "erase" (a nullable symbol) or "up" (to an item). For both sides, it is "match" (a
    symbol) or "back" (over one)."""

    kind: str
    side: int = 0
    argument: int = 0


_Trail = tuple[_Move, "_Trail"] | tuple[()]


@dataclass(frozen=True)
class Ambiguity:
    """Two derivations of one string from the rule of `item`, an item of `states`."""

    derivations: tuple[Derivation, Derivation]
    states: States
    item: int
    has_token: bool


class AmbiguitySearch:
    def __init__(self, automaton: Automaton, expander: Expander) -> None:
        self.automaton = automaton
        self.items = automaton.items
        self.grammar = automaton.grammar
        self.expander = expander
        self.returns = Returns(automaton)
        self.parents = cache(self._parents)
        self.first_tokens = cache(self._first_tokens)
        self.steps = 0  # taken by all searches so far

    def search(
        self, state: int, token: int, first: int, seconds: Sequence[int], budget: int
    ) -> Iterator[Ambiguity]:
        """Yield ambiguities between the item `first` and any of `seconds`, the shortest
        first, for at most `budget` steps."""
        order = itertools.count()
        work: list[tuple[int, int, int, _Pair, int, _Trail]] = []
        for second in seconds:
            sides = _Side(first, ()), _Side(second, self.items.rest(second))
            pair = _Pair(frozenset((state,)), sides, False)
            heapq.heappush(
                work,
                (self._estimate_remaining_cost(pair), next(order), 0, pair, second, ()),
            )
        seen = set()
        limit = self.steps + budget
        while work and self.steps < limit:
            _, _, cost, pair, second, trail = heapq.heappop(work)
            if pair in seen:
                continue
            seen.add(pair)
            if self._is_unified(pair):
                derivations = self._replay((first, second), trail, token)
                yield Ambiguity(
                    derivations, pair.states, pair.sides[0].item, pair.has_token
                )
                continue
            for move, following in self._moves(pair, token):
                self.steps += 1
                if following not in seen and self._can_agree(following, token):
                    spent = cost + (
                        _SYMBOL_COST if move.kind in ("match", "back") else 1
                    )
                    estimate = spent + self._estimate_remaining_cost(following)
                    entry = (
                        estimate,
                        next(order),
                        spent,
                        following,
                        second,
                        (move, trail),
                    )
                    heapq.heappush(work, entry)

    def _estimate_remaining_cost(self, pair: _Pair) -> int:
        one, other = pair.sides
        dots = max(self.items.dot(one.item), self.items.dot(other.item))
        return _SYMBOL_COST * (dots + max(len(one.pending), len(other.pending)))

    def _is_unified(self, pair: _Pair) -> bool:
        items, (one, other) = self.items, pair.sides
        is_whole = not (
            one.pending or other.pending or items.dot(one.item) or items.dot(other.item)
        )
        return is_whole and items.lhs(one.item) == items.lhs(other.item)

    def _first_tokens(self, symbols: tuple[int, ...]) -> int:
        """The tokens that can begin `symbols`, or all tokens if they can be empty."""
        first, is_nullable = first_of(self.grammar, symbols)
        return -1 if is_nullable else first

    def _can_agree(self, pair: _Pair, token: int) -> bool:
        one, other = pair.sides
        if max(len(one.pending), len(other.pending)) > _MOST_PENDING:
            return False
        wanted = -1 if pair.has_token else 1 << token
        return bool(
            self.first_tokens(one.pending) & self.first_tokens(other.pending) & wanted
        )

    def _parents(self, states: States, symbol: int) -> list[tuple[int, States]]:
        """The items that predict `symbol`, each with the states that have it."""
        found: dict[int, list[int]] = {}
        for state in states:
            if symbol in self.automaton.gotos[state]:
                for item in self.automaton.kernels[self.automaton.gotos[state][symbol]]:
                    found.setdefault(item - 1, []).append(state)
        return [(item, frozenset(found[item])) for item in sorted(found)]

    def _moves(self, pair: _Pair, token: int) -> Iterator[tuple[_Move, _Pair]]:
        states, sides, has_token = pair
        one, other = sides
        grammar, items = self.grammar, self.items

        def changed(side: int, to: _Side, states: States = states) -> _Pair:
            return _Pair(states, (one, to) if side else (to, other), has_token)

        for side, (item, pending) in enumerate(sides):
            if pending and pending[0] in grammar.nullable:
                yield _Move("erase", side), changed(side, _Side(item, pending[1:]))
        if one.pending and other.pending:
            head = one.pending[0]
            if head == other.pending[0] and (
                has_token or grammar.first[head] >> token & 1
            ):
                rest = _Side(one.item, one.pending[1:]), _Side(
                    other.item, other.pending[1:]
                )
                yield _Move("match"), _Pair(states, rest, True)
            for side, (item, pending) in enumerate(sides):
                for number in grammar.productions_of.get(pending[0], ()):
                    if rhs := grammar.productions[number].rhs:
                        expanded = _Side(item, rhs + pending[1:])
                        yield _Move("expand", side, number), changed(side, expanded)
        elif items.dot(one.item) and items.dot(other.item):
            back = _Side(one.item - 1, one.pending), _Side(
                other.item - 1, other.pending
            )
            yield _Move("back"), _Pair(self.returns.below(states), back, has_token)
        else:
            for side, (item, pending) in enumerate(sides):
                # A side with symbols pending goes up only to let the other step back.
                is_waiting = pending and not items.dot(sides[1 - side].item)
                if not items.dot(item) and not is_waiting:
                    for parent, holders in self.parents(states, items.lhs(item)):
                        raised = _Side(parent, pending + items.rest(parent + 1))
                        yield _Move("up", side, parent), changed(side, raised, holders)

    def _replay(
        self, starts: tuple[int, int], trail: _Trail, token: int
    ) -> tuple[Derivation, Derivation]:
        moves = []
        while trail:
            move, trail = trail
            moves.append(move)
        one, other = (
            self._derivation(n, starts[n], moves[::-1], token) for n in (0, 1)
        )
        return one, other

    def _derivation(
        self, side: int, item: int, moves: list[_Move], token: int
    ) -> Derivation:
        items = self.items
        done: list[Event] = [Open(items.production[item]), *items.passed(item), DOT]
        pending = [*items.rest(item), CLOSE]
        has_token = False
        for kind, whose, argument in moves:
            if kind == "back" or (kind != "match" and whose != side):
                continue
            if kind == "up":
                done[:0] = (Open(items.production[argument]), *items.passed(argument))
                pending += (*items.rest(argument + 1), CLOSE)
                continue
            while (symbol := pending.pop(0)) == CLOSE:
                done.append(CLOSE)
            if kind == "expand":
                done.append(Open(argument))
                pending[:0] = (*self.grammar.productions[argument].rhs, CLOSE)
            elif kind == "erase":
                done += self.expander.derive_empty([symbol])
            else:
                done += (
                    [symbol]
                    if has_token
                    else self.expander.derive_beginning_with(token, (symbol,))
                )
                has_token = True
        return (*done, *pending)
