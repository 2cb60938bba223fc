"""A pattern as a deterministic automaton that stops where `re` would.

`re` takes the first way that matches, not the longest. So a state is a list of the NFA's
states in the order in which `re` tries them, and those after one that accepts are
dropped. For `=|==`, the state after "=" has "accept, or else read =": the second way is
dropped, and the automaton never matches "==".

A *way* is one entry of that list. If it has passed an assertion, which may have failed,
it is *unsure* and drops no other.
"""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.scanner.automata.nfa import Nfa

DEAD, START = 0, 1

_Ways = tuple[tuple[int, bool], ...]  # states of the NFA, each with whether it is sure


@dataclass(frozen=True)
class _State:
    ways: _Ways
    may_accept: bool
    must_accept: bool
    steps: list[tuple[int, tuple[int, bool]]]  # classes, and the way after them


class Dfa:
    """The automaton of one pattern. Its states are made when they are first needed."""

    def __init__(self, nfa: Nfa) -> None:
        self.nfa = nfa
        self._states: list[_State] = []
        self._numbers: dict[_Ways, int] = {}
        self._moves: dict[int, list[tuple[int, int]]] = {}
        self._number_of(())
        self._number_of(((nfa.start, nfa.is_faithful),))

    def may_accept(self, state: int) -> bool:
        """Whether a match can end in this state."""
        return self._states[state].may_accept

    def must_accept(self, state: int) -> bool:
        """Whether a match, if there is one, ends in this state or later."""
        return self._states[state].must_accept

    def can_read(self, state: int) -> bool:
        return bool(self._states[state].steps)

    def must_read(self, state: int) -> bool:
        """Whether `re` is sure to look at the next character."""
        return any(is_sure for _, (_, is_sure) in self._states[state].steps)

    def idle_classes(self, state: int) -> int:
        """The classes on which every way of the state only goes round its own loop."""
        found = -1
        for way, _ in self._states[state].ways:
            looping = other = 0
            for classes, target, is_sure in self.nfa.moves_in_order(way):
                if target == way and is_sure and way not in self.nfa.extra_loop_states:
                    looping |= classes
                else:
                    other |= classes
            found &= looping & ~other
        return found

    def moves(self, state: int) -> list[tuple[int, int]]:
        """Divide the alphabet into sets of classes, each with its next state."""
        if state not in self._moves:
            steps = self._states[state].steps
            parts = [self.nfa.alphabet.everything]
            for classes in dict.fromkeys(classes for classes, _ in steps):
                parts = [
                    x for part in parts for x in (part & classes, part & ~classes) if x
                ]
            found: dict[int, int] = {}
            for part in parts:
                ways = dict.fromkeys(way for classes, way in steps if classes & part)
                target = self._number_of(tuple(ways))
                found[target] = found.get(target, 0) | part
            self._moves[state] = [(classes, to) for to, classes in found.items()]
        return self._moves[state]

    def _number_of(self, ways: _Ways) -> int:
        if ways not in self._numbers:
            self._numbers[ways] = len(self._states)
            self._states.append(self._state_of(ways))
        return self._numbers[ways]

    def _state_of(self, ways: _Ways) -> _State:
        may_accept = False
        steps = []
        for state, is_open in ways:
            for classes, target, is_sure in self.nfa.moves_in_order(state):
                is_sure &= is_open
                if target is not None:
                    # If an unsure way before it does accept, this one is never tried.
                    steps.append((classes, (target, is_sure and not may_accept)))
                elif is_sure:
                    return _State(ways, True, True, steps)
                else:
                    may_accept = True
        return _State(ways, may_accept, False, steps)
