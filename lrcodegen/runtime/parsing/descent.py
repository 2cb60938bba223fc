"""Recursive descent

A function cannot go back, so each token is first tried out on a stack of the symbols
that are still to come. That stack also finds the errors.
"""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _PREDICTIONS
from lrcodegen.runtime.results.errors import ParseError

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack


class _Feed:
    """Reads a token only when a rule needs to see it."""

    def __init__(self, parser: Any) -> None:
        self.parser = parser
        self.token: Any = None
        self.after: Any = None  # the parser's stack once that token is taken
        self.end: int = parser.last[3]  # of the last token that was taken
        self.next: list[Any] = [None]  # will hold the start of the next that is

    def peek(self) -> Any:
        if self.token is None:
            self.token, self.after = self.parser.peek()
        return self.token[0]

    def take(self, *kinds: str) -> Any:
        """Take the next token, which is known to be of one of these kinds."""
        self.peek()
        token = self.parser.last = self.token
        self.next[0], self.end, self.parser.before = token[2], token[3], self.after
        self.token, self.next = None, [None]
        return token[:4]


def _run_descent(parser: Any, token: Any) -> None:
    feed = _Feed(parser)
    try:
        value = parser.stack[2](feed, parser.source)
        feed.take("$end")
    except RecursionError:
        message = f"the input is nested more than {sys.getrecursionlimit()} rules deep"
        raise ParseError(message, offset=parser.last[2]) from None
    parser.stack = None, None, value


def _tried_by_descent(stack: _Stack, kind: str) -> _Stack | None:
    while stack[0] in _PREDICTIONS:
        row = _PREDICTIONS[stack[0]]
        body = row.get(kind, row.get(None))
        if body is None:
            return None
        stack = stack[1]
        for symbol in reversed(body):
            stack = (symbol, stack, None)
    return (stack[1] or (None, None, None)) if stack[0] == kind else None
