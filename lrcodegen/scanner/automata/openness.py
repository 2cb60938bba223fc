"""Automata that tell a stream when a long token may have closed.

For `"(?:[^"\\]|\\.)*"` there are three states: before the quote, inside, and after a
backslash. All are *surely open*: `re` would look at the next character. The closing quote
leads out of the automaton, and only then need the pattern be tried again.
"""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.grammar import graphs
from lrcodegen.scanner.automata.dfa import START, Dfa

_MAX_STATES = 200


@dataclass(frozen=True)
class OpenState:
    is_surely_open: bool
    loop: int  # the classes that lead back to it
    exits: list[tuple[int, int]]  # classes, and the next state


def open_states(dfa: Dfa) -> list[OpenState]:
    """The automaton's states, or none if no match is long or there would be too many."""
    states, found = [(START, False)], []  # each with whether it was reached idly
    for here in states:  # grows
        moves = _moves(dfa, here[0])
        states += [to for _, to in moves if to not in states]
        if len(states) > _MAX_STATES:
            return []
        found.append(
            OpenState(
                here[1] or _is_open(dfa, here[0]),
                sum(classes for classes, to in moves if to == here),
                [(classes, states.index(to)) for classes, to in moves if to != here],
            )
        )
    edges = [[to for _, to in state.exits] for state in found]
    is_endless = any(state.loop for state in found) or any(graphs.cycles(edges))
    return found if is_endless else []


def _is_open(dfa: Dfa, state: int) -> bool:
    return dfa.must_read(state) or not dfa.may_accept(state)


def _moves(dfa: Dfa, state: int) -> list[tuple[int, tuple[int, bool]]]:
    """The classes that the state can read, each with its target and whether it is idle.

    Past an assertion, the automaton may not know whether the token is open. But if it
    was, it still is after an *idle* move, which only goes round a loop.
    """
    idle = 0 if _is_open(dfa, state) else dfa.idle_classes(state)
    return [
        (part, (target, is_idle))
        for classes, target in dfa.moves(state)
        for part, is_idle in ((classes & idle, True), (classes & ~idle, False))
        if part and dfa.can_read(target)
    ]
