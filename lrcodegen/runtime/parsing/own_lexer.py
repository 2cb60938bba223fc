"""Tokens from the caller's own lexer"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _KINDS, _NO_TEXT
from lrcodegen.runtime.parsing.diagnosis import _expectation, _expected
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.scanner import _Scanner
from lrcodegen.runtime.scanning.source import _Source

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token

_NO_MORE_TOKENS = ("$end", "")


class _TokenSource(_Source):
    """A source that has no text. A token's offset is its index."""

    def __init__(self, tokens: Iterable[Any], ctx: Any) -> None:
        _Source.__init__(self, _NO_TEXT, "<tokens>", ctx)
        self.tokens = iter(tokens)
        self.token: _Token = ("", "", 0, 0)  # the last that was read

    def place(self, error: ParseError, end: int) -> None:
        """Leave the error as it is, since there are no lines."""


def _next_own_token(source: Any, mode: Any, index: int, last: _Token) -> _Token:
    """The lexer's next token. One of an unknown kind has that kind for its text."""
    given: Any = next(source.tokens, _NO_MORE_TOKENS)
    kind, value = (given.type, given.value) if hasattr(given, "type") else given
    token: _Token
    if kind in _KINDS and kind != "$end":
        token = kind, value, index, index + 1
    elif kind == "$end" and next(source.tokens, None) is None:
        token = kind, "", index, index
    else:
        token = "", kind, index, index + 1
    source.token = token
    return token


def _refuse_own_token(source: Any, stack: _Stack, index: int, last: _Token) -> _Token:
    raise _error_in_tokens(source, stack, source.token)


def _error_in_tokens(source: _Source, stack: _Stack, token: _Token) -> ParseError:
    """The error for a token of the caller's that cannot come after the stack."""
    found, expected = token[0] or token[1], _expected(stack)
    message = _expectation(expected, _KINDS.get(found) or repr(found))
    error = ParseError(message, source.filename, token[2], found)
    error.expected = expected
    return error


_TOKEN_SCANNER = _Scanner(_next_own_token, _refuse_own_token)
