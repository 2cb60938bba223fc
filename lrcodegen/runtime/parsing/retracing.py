"""Retracing the steps of the state functions

They keep no record of the reductions that a faulty token causes. So the stack from
before those is worked out again, from where the functions were called, with no action.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _tried
from lrcodegen.runtime.parsing.states import _settled_dry
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.matches import _matches
from lrcodegen.runtime.scanning.scanner import _guess
from lrcodegen.runtime.scanning.source import _Starved
from lrcodegen.runtime.switches import (
    HAS_STREAMS,
    LOGS_KINDS,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


class _Trail:
    """The way from a stack and its last token to the token `end`."""

    def __init__(self, source: Any, stack: _Stack, last: _Token, end: _Token) -> None:
        self.stack, self.last, self.end = stack, last, end
        if LOGS_KINDS:
            self.kinds: list[str] = source.taken


def _stack_before(parser: Any) -> _Stack:
    """The parser's stack as the table loop would have had it after the last token."""
    trail = parser.trail
    if trail is None or trail.end is not parser.last:
        before: _Stack = parser.before
        return before
    stack: Any = _settled_dry(trail.stack, None)
    if LOGS_KINDS:
        for kind in trail.kinds:
            stack = _tried(stack, kind)
        trail.kinds = []
    else:
        source, last = parser.source, trail.last
        while last[3] < trail.end[3]:
            token = _guess(source, stack[0].mode, last[3], last)
            if token[0] == "$end" or token[2] >= trail.end[3]:
                break  # the functions went only past ignored text
            if not token[0] or not _tried(stack, token[0]):
                token = parser.scanner.choose(source, stack, last[3], last)
            stack, last = _tried(stack, token[0]), token
    trail.stack, trail.last = stack, trail.end
    retraced: _Stack = stack
    return retraced


def _find_stack_before_refusal(parser: Any) -> None:
    """Put `before` right, if the refused token may have caused wrong reductions."""
    kind, trail = parser.refused[0], parser.trail
    if not kind or trail is None or trail.end is not parser.last:
        return
    if HAS_STREAMS and parser.source.sentence and _has_no_rival(parser):
        parser.before = parser.stack
        return
    if (before := _stack_before(parser))[0].reductions[kind]:
        parser.before = before


def _has_no_rival(parser: Any) -> bool:
    """Whether only the refused token matches at its place, so a sentence ends there."""
    token = parser.refused
    try:
        return token[2] < token[3] and len(_matches(parser.source, token[2], bool)) == 1
    except (_Starved, ParseError):  # from a token that may be unable to come
        return False
