"""Tokens that can run a long way and then fail

If `/*` is never closed, `/` is taken in its place, and each later `/*` would search
all the rest of the text again. So where such a pattern fails, an automaton notes the
states and offsets that lead to no match, and is asked first from then on (Reps, 1998).
"""

from __future__ import annotations

import re

from lrcodegen.runtime.generated import _AUTOMATA
from lrcodegen.runtime.scanning.patterns import _Pattern
from lrcodegen.runtime.scanning.source import _Source

_SHORT_RUN = 20  # an attempt of so many steps is cheaper to make again


def _end_of_runaway(source: _Source, pattern: _Pattern, start: int) -> int | None:
    """As `pattern.end`, but no stretch of text is searched in vain twice."""
    if start < source.horizon and not _may_match(source, pattern.name, start):
        return None
    end = pattern.end(source, start)
    if end is None and start >= source.horizon:
        source.dead_ends = {}
        _may_match(source, pattern.name, start)
    return end


def _may_match(source: _Source, name: str, start: int) -> bool:
    """Run the automaton of a pattern, and note where it fails.

    A state is None if it accepts, or else a list of characters and next states.
    """
    automaton, text = _AUTOMATA[name], source.text
    dead = source.dead_ends.setdefault(name, set())
    work, seen = [(0, start)], set()
    while work:
        state, offset = place = work.pop()
        if automaton[state] is None or (source.is_open and offset == len(text)):
            return True
        if place not in dead and place not in seen:
            seen.add(place)
            for characters, target in automaton[state]:
                if re.match(characters, text[offset : offset + 1]):
                    work.append((target, offset + 1))
    if len(seen) > _SHORT_RUN:
        dead |= seen
        source.horizon = max(source.horizon, *(offset for _, offset in seen))
    return False
