"""Positions"""

from __future__ import annotations

import re
from bisect import bisect_right
from functools import cached_property
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _NO_TEXT, _Text
from lrcodegen.runtime.switches import IS_BYTES

_new = object.__new__  # much faster than a call of the class


class Lines:
    """Finds lines and columns in a text: `Lines(text).locate(node.start)`."""

    def __init__(self, text: _Text) -> None:
        self.text = text

    @cached_property
    def starts(self) -> list[int]:
        if IS_BYTES:
            data: Any = self.text
            return [0, *(each.end() for each in re.finditer(rb"\r\n?|\n", data))]
        breaks = re.finditer(r"\r\n?|\n", self.text)
        return [int(self.text.startswith("\ufeff")), *(each.end() for each in breaks)]

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset. Both count from 1."""
        line = bisect_right(self.starts, offset, 1)
        return line, max(0, offset - self.starts[line - 1]) + 1


class Span:
    """What `span()` gives an action. `line` and `column` are those of `start`."""

    __slots__ = ("_lines", "column", "end", "line", "start", "text")

    _lines: Lines

    def __init__(
        self, start: int, end: int, line: int, column: int, text: _Text = _NO_TEXT
    ) -> None:
        self.start = start
        self.end = end
        self.line = line
        self.column = column
        self.text = text

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            """Work out the text, line or column when it is first read."""
            if name == "text":
                return self._lines.text[self.start : self.end]
            if name not in ("line", "column"):
                raise AttributeError(f"a Span has no attribute {name!r}")
            self.line, self.column = self._lines.locate(self.start)
            return getattr(self, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return Span, (self.start, self.end, self.line, self.column, self.text)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Span) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash((self.start, self.end))

    def __repr__(self) -> str:
        offsets = f"start={self.start}, end={self.end}"
        return f"Span({offsets}, line={self.line}, column={self.column})"


def _span(source: Any, start: int | None, end: int) -> Span:
    span = _new(Span)
    span.start = end if start is None else start
    span.end = end
    span._lines = source.lines = source.lines or Lines(source.data)
    return span


def _offsets(start: int | None, end: int) -> tuple[int, int]:
    """The range of some symbols. Empty ones lie at the end of the token before them."""
    return end if start is None else start, end


def _between(one: Any, other: Any) -> tuple[int | None, int]:
    """The start and end of what lies between two places in a rule.

    A place is the start of the token after it, and the end of the token before it.
    """
    return None if one[1] == other[1] else one[0], other[1]
