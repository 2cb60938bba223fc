r"""Finds where the end of a text can cut a token short.

A *detour* is text that a pattern reads after a possible match, in search of a longer one.
For `\d+(?:\.\d+)?`, the point in "1." starts a detour.
"""

from __future__ import annotations

import itertools
import math

from lrcodegen.scanner.automata.dfa import DEAD, START, Dfa

_MAX_STATES = 2000


def unfinished_states(dfa: Dfa) -> set[int]:
    """The states, after a character or more, in which a match may be unable to end."""
    return {state for state in _states_of(dfa)[1:] if not dfa.must_accept(state)}


def longest_detour(dfa: Dfa) -> float:
    """The most characters that can be read after the end of a match. It may be infinite."""
    states = _states_of(dfa)
    if len(states) > _MAX_STATES:
        return math.inf
    reading = {x for x in states if dfa.may_accept(x) and dfa.can_read(x)}
    for length in range(len(states) + 1):
        if not reading:
            return length
        targets = {to for state in reading for _, to in dfa.moves(state)}
        reading = {x for x in targets if dfa.can_read(x) and not dfa.must_accept(x)}
    return math.inf  # a detour with more steps than there are states has a loop


def _states_of(dfa: Dfa) -> list[int]:
    states, seen = [START], {START, DEAD}
    for state in itertools.islice(states, _MAX_STATES):  # grows
        new = {target for _, target in dfa.moves(state)} - seen
        seen |= new
        states += sorted(new)
    return states
