r"""Bounds how far past the end of its match a pattern can have looked.

After "1", the pattern `\d+(?:\.\d+)?` may read a point and look at one more character,
and then give both back. So its overrun is 2. If that much text follows a match, no further
text can change the match.
"""

from __future__ import annotations

import math

from lrcodegen.scanner.automata.truncation import longest_detour
from lrcodegen.scanner.patterns.queries import length_range
from lrcodegen.scanner.patterns.tree import Anchor, Lookaround, Pattern, Position
from lrcodegen.scanner.tokens.lexemes import Lexeme

# `$` looks at a line break and at what follows it.
_ANCHOR_REACH = {Position.START: 0, Position.TEXT_START: 0, Position.END: 2}


def overrun_of(lexeme: Lexeme) -> int | None:
    """The bound in characters, or None if there is none or it cannot be proved."""
    bound = longest_detour(lexeme.dfa) + _reach_of_assertions(lexeme.as_written)
    return None if bound == math.inf else int(bound)


def _reach_of_assertions(pattern: Pattern) -> float:
    """The most characters that any assertion looks at, from the place where it stands."""
    inner = max(map(_reach_of_assertions, pattern.children), default=0)
    match pattern:
        case Anchor(position):
            return _ANCHOR_REACH.get(position, 1)
        case Lookaround(body, is_behind=False):
            return length_range(body)[1] + inner
    return inner
