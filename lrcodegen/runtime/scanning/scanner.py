"""The scanner

A scanner has two ways to read the token at a position, given the last token.

`guess(source, mode, position, last)` is quick. It gives the right token if that can
come, and the kind "" if it is in doubt. `choose(source, stack, position, last)` is
exact, and raises `_Starved` if that takes text which has not come.

A feature is a step that wraps these. It keeps no state but in the tokens that it gives,
so a parser goes back, or waits for more text, just by asking again.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _BRACKETS, _NO_TEXT
from lrcodegen.runtime.scanning.choice import _choose_longest
from lrcodegen.runtime.scanning.implied import (
    _choosing_due_tokens,
    _guessing_due_tokens,
    _with_forced_tokens,
    _with_implied_tokens,
)
from lrcodegen.runtime.scanning.indentation import _FIRST_LAYOUT, _with_indentation
from lrcodegen.runtime.scanning.modes import _guess_by_mode
from lrcodegen.runtime.scanning.source import _Source, _Starved
from lrcodegen.runtime.scanning.ties import _with_ties
from lrcodegen.runtime.switches import (
    HAS_DUE_TOKENS,
    HAS_FORCED_TOKENS,
    HAS_IMPLIED_TOKENS,
    HAS_INDENTATION,
    HAS_STREAMS,
    HAS_TIES,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Read, _Token


class _Scanner:
    def __init__(self, guess: _Read, choose: _Read) -> None:
        self.guess, self.choose = guess, choose


def _text_scanner() -> _Scanner:
    """Put the steps of this grammar's scanner together, from the innermost."""
    guess: _Read = _guess_by_mode
    choose: _Read = _choose_longest
    if HAS_TIES:
        guess, choose = _with_ties(guess, False), _with_ties(choose, True)
    if HAS_INDENTATION:
        guess, choose = _with_indentation(guess), _with_indentation(choose)
    if HAS_DUE_TOKENS:
        guess, choose = _guessing_due_tokens(guess), _choosing_due_tokens(choose)
    if HAS_IMPLIED_TOKENS:
        choose = _with_implied_tokens(choose)
    if HAS_FORCED_TOKENS:
        guess = _with_forced_tokens(guess, False)
        choose = _with_forced_tokens(choose, True)
    if HAS_STREAMS and guess is not _guess_by_mode:
        guess = _doubting_if_starved(guess)
    return _Scanner(guess, choose)


def _doubting_if_starved(guess: _Read) -> _Read:
    """Leave a token in doubt if a step lacks text, since only `choose` may wait."""

    def guess_or_doubt(
        source: _Source, mode: Any, position: int, last: _Token
    ) -> _Token:
        try:
            return guess(source, mode, position, last)
        except _Starved:
            return "", "", position, position

    return guess_or_doubt


_SCANNER = _text_scanner()
_guess: Any = _SCANNER.guess


def _before_first_token(position: int) -> _Token:
    """What stands for the last token where a text begins."""
    if HAS_INDENTATION:
        return "", _NO_TEXT, position, position, _FIRST_LAYOUT
    return "", _NO_TEXT, position, position


def _scanning_position(last: _Token) -> int:
    """Where the scanner goes on reading after a token."""
    if HAS_INDENTATION:
        return int(last[3] + (last[4][2] or 0))
    return int(last[3])


def _offset_of(source: _Source, token: _Token) -> int:
    """Where an error at the token is shown."""
    if token[0] == "$end":
        return len(source.text)
    if HAS_INDENTATION and token[0] in ("NEWLINE", "DEDENT"):
        return int(token[2] + token[4][3])
    return int(token[2])


def _as_last_token(kind: str, passed: _Token, last: _Token) -> _Token:
    """What stands for the last token once recovery has taken `kind` for `passed`.

    The kind is "" for a deletion. Two of these are equal if scanning goes on alike.
    """
    before = ""
    if HAS_FORCED_TOKENS:
        before = kind or last[0]
    if HAS_INDENTATION:
        columns, _, gap, _ = passed[4]
        depth = max(0, last[4][1] + _BRACKETS.get(kind, 0))
        return before, _NO_TEXT, passed[3], passed[3], (columns, depth, gap, 0)
    return before, _NO_TEXT, passed[3], passed[3]
