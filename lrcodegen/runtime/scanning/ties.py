"""Tokens that tie, all of which GLR follows"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _TIES
from lrcodegen.runtime.scanning.choice import _can_come
from lrcodegen.runtime.scanning.matches import _matches
from lrcodegen.runtime.scanning.source import _Source

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Read, _Token


class _Tie(str):
    """The kind that wins a tie. `kinds` has all that share it, in order of rank."""

    kinds: list[str]


def _with_ties(read: _Read, is_exact: bool) -> _Read:
    """Give a token all the kinds that can come and match the same text."""

    def read_all(source: _Source, wanted: Any, position: int, last: _Token) -> _Token:
        token = read(source, wanted, position, last)
        winner, piece, start, end = token
        if winner not in _TIES:
            return token

        def is_rival(kind: Any) -> bool:
            if kind not in _TIES[winner]:
                return False
            return not is_exact or _can_come(source, wanted, kind)

        matches = _matches(source, start, is_rival)
        losers = [kind for kind, other_end in matches if other_end == end]
        if not losers:
            return token
        if not is_exact:
            return "", piece, start, end
        tie = _Tie(winner)
        tie.kinds = [winner, *losers]
        return tie, piece, start, end

    return read_all
