"""Syntax errors"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import (
    _IGNORED,
    _KEYWORDS,
    _KINDS,
    _WORD_KINDS,
    _tried,
)
from lrcodegen.runtime.results.errors import ParseError, _shown
from lrcodegen.runtime.scanning.choice import _can_come
from lrcodegen.runtime.scanning.matches import _matches
from lrcodegen.runtime.scanning.patterns import _patterns_from
from lrcodegen.runtime.scanning.scanner import _offset_of
from lrcodegen.runtime.scanning.source import _Source, _Starved
from lrcodegen.runtime.switches import HAS_INDENTATION, HAS_KEYWORDS

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


def _expected(stack: _Stack) -> tuple[str, ...]:
    return tuple(sorted(kind for kind in _KINDS if _tried(stack, kind)))


def _expectation(expected: tuple[str, ...], found: str) -> str:
    """The usual message, which says what could have come and what did."""
    names = sorted({_KINDS[kind] for kind in expected}) or ["nothing"]
    if len(names) > 12:
        names[10:] = [f"one of {len(names[10:])} other tokens"]
    names[-2:] = [" or ".join(names[-2:])]
    return f"expected {', '.join(names)}, found {found}"


def _error_in_text(source: _Source, stack: _Stack, token: _Token) -> ParseError:
    """The error for a token of a text that cannot come after the stack."""
    kind, piece, offset = token[0], token[1], _offset_of(source, token)
    is_over = offset == len(source.text) and not source.is_open
    found = "$end" if is_over else kind or source.text[offset]
    error = ParseError("", "", source.base + offset, found)
    if HAS_INDENTATION and piece is None:
        error.args, error.found = ("this indentation matches no outer line",), "DEDENT"
        source.place(error, offset + 1)
        return error
    source.place(error, max(token[3], offset + 1))
    error.expected = _expected(stack)
    name = _KINDS[found] if kind or is_over else _shown(found)
    if kind and piece and name != _shown(piece):
        name += " " + _shown(piece)
    message = _expectation(error.expected, name)
    if HAS_KEYWORDS and _KEYWORDS.get(found) and {*_WORD_KINDS} & {*error.expected}:
        message += ", which is a reserved word"
    # What follows a token that has no text is not at fault.
    if not is_over and (piece or not kind):
        message = _unfinished_token(source, stack, token, error) or message
    error.args = (message,)
    return error


def _unfinished_token(
    source: _Source, stack: _Stack, token: _Token, error: ParseError
) -> str:
    """A better message, if a token that could come is cut short or malformed there."""
    kind, _, start, end = token[:4]
    descriptions = _KINDS | _IGNORED

    def can_come(kind: Any) -> bool:
        return _can_come(source, stack, kind)

    try:
        if not source.is_open:
            _matches(source.opened(), start, can_come)
    except _Starved as starved:
        error.incomplete = can_come(starved.name)
        hides_comment = starved.name in _IGNORED and end < len(source.text)
        if error.incomplete and (not kind or hides_comment):
            return f"the input ends inside {descriptions[starved.name]}"
    for pattern in () if kind else _patterns_from(source.text[start]):
        is_begun = pattern.is_open_at(source.text, start, start + 1)
        if is_begun and can_come(pattern.kind):
            return f"{descriptions[pattern.name]} begins here, but is malformed"
    return ""
