"""Finds the patterns that could make scanning quadratic, though none backtracks.

In `a /*b /*c /*d`, a comment's pattern reads all the rest and fails, `/` is taken in its
place, and the same happens at each later `/*`. That takes three things: the pattern can
read on without end before it accepts, a shorter token can be taken when it fails, and it
can begin again inside what it has read. The generated scanner remembers such a failure.
"""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.grammar import graphs
from lrcodegen.scanner.automata.dfa import DEAD, START, Dfa
from lrcodegen.scanner.patterns.building import class_set
from lrcodegen.scanner.patterns.tree import (
    Pattern,
    Repeat,
    choice,
    sequence,
    star,
)

_MAX_STATES = 2000
_SHORT_RUN = 20  # to fail within this many characters costs little
_DEEPEST_OPENER = 4


@dataclass(frozen=True)
class Runaway:
    """How one pattern can read far and then fail."""

    dfa: Dfa
    # The states from which it can read on for ever without accepting, each with its
    # strongly connected component.
    endless: dict[int, set[int]]
    # By state, None if it accepts, or else patterns of a character with the next states.
    automaton: list[list[tuple[Pattern, int]] | None]

    def opener(self, first: int) -> Pattern:
        """A pattern that matches wherever it could read far from one of these classes."""
        return self._long_run_from(START, first, _DEEPEST_OPENER)

    def _long_run_from(self, state: int, first: int, depth: int) -> Pattern:
        r"""The automaton either stays long in a component, or soon leaves it for the next.

        So `\[=*\[.*?\]` gives `\[(?:={20}|=*\[.{20})`, which a lone `[` does not match.
        """
        component = self.endless[state]
        staying = readable = 0
        exits: dict[int, int] = {}  # the classes, by the state that they lead to
        for source in graphs.reachable([state], self._moves):
            for target, classes in self._moves(source).items():
                readable |= classes
                if target in component:
                    staying |= classes
                elif source in component and classes & first:
                    exits[target] = exits.get(target, 0) | classes & first
        if staying == readable or not depth:
            return _long_run(readable)
        ways: dict[Pattern, int] = {}  # the classes, by the pattern that follows them
        for target, classes in exits.items():
            rest = self._long_run_from(target, -1, depth - 1)
            ways[rest] = ways.get(rest, 0) | classes
        leaving = choice(*(sequence(class_set(on), rest) for rest, on in ways.items()))
        if not staying:
            return leaving
        return choice(_long_run(staying), sequence(star(class_set(staying)), leaving))

    def _moves(self, state: int) -> dict[int, int]:
        """The classes that lead from the state to each endless one."""
        return {
            to: classes for classes, to in self.dfa.moves(state) if to in self.endless
        }


def runaway_of(dfa: Dfa) -> Runaway | None:
    pending = [START]
    numbers = {START: 0}
    edges: list[list[int]] = []
    for state in pending:  # grows
        if len(pending) > _MAX_STATES:
            return None
        targets = [
            to for _, to in dfa.moves(state) if to != DEAD and not dfa.may_accept(to)
        ]
        for target in targets:
            if numbers.setdefault(target, len(pending)) == len(pending):
                pending.append(target)
        edges.append([numbers[target] for target in targets])
    looping = {pending[n] for cycle in graphs.cycles(edges) for n in cycle}
    leads_to_loop = graphs.least_sets([state in looping for state in pending], edges)
    endless = frozenset(state for state, leads in zip(pending, leads_to_loop) if leads)
    if not _can_begin_inside_itself(dfa, looping, endless):
        return None
    parts = [{pending[n] for n in part} for part in graphs.components(edges)]
    components = {state: part for part in parts for state in part if state in endless}
    automaton: list[list[tuple[Pattern, int]] | None] = [
        [
            (class_set(classes), numbers.get(target, len(pending)))
            for classes, target in dfa.moves(state)
            if target != DEAD
        ]
        for state in pending
    ]
    return Runaway(dfa, components, [*automaton, None])


def _can_begin_inside_itself(
    dfa: Dfa, looping: set[int], endless: frozenset[int]
) -> bool:
    def following(pair: tuple[int, int]) -> list[tuple[int, int]]:
        return [
            (outer, inner)
            for classes, outer in dfa.moves(pair[0])
            for other_classes, inner in dfa.moves(pair[1])
            if classes & other_classes and outer in endless and inner in endless
        ]

    begun = [pair for state in sorted(looping) for pair in following((state, START))]
    return any(inner in looping for _, inner in graphs.reachable(begun, following))


def _long_run(classes: int) -> Pattern:
    return Repeat(class_set(classes), _SHORT_RUN, _SHORT_RUN)
