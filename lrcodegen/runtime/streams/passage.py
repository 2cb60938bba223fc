"""The part of a stream that spans and errors may refer to"""

from __future__ import annotations

import re
from bisect import bisect_right
from typing import Any

from lrcodegen.runtime.results.errors import ParseError, _locate
from lrcodegen.runtime.switches import IS_BYTES


class _Passage:
    """A stream's text, in the parts in which it came.

    It serves a span as `Lines` does, and its offsets are those of the whole input.
    """

    def __init__(self, start: int, line: int, line_start: int) -> None:
        self.parts: list[str] = []
        self.offsets = [start]  # of each part, and then the end
        self.line, self.line_starts = line, [line_start]
        self.indexed = 0  # the parts whose lines are in `line_starts`
        self.earlier = line, 1  # the one place before the start that a span may have

    @property
    def text(self) -> Any:
        if IS_BYTES:
            return _ByteSlices(self)
        return self

    def add(self, part: str) -> None:
        self.parts.append(part)
        self.offsets.append(self.offsets[-1] + len(part))

    def __getitem__(self, span: slice) -> str:
        first = bisect_right(self.offsets, span.start, 1) - 1
        if [span.start, span.stop] == self.offsets[first : first + 2]:
            return self.parts[first]
        after = bisect_right(self.offsets, span.stop - 1, first)
        return "".join(
            part[max(0, span.start - offset) : span.stop - offset]
            for part, offset in zip(self.parts[first:after], self.offsets[first:after])
        )

    def locate(self, offset: int) -> tuple[int, int]:
        if offset < self.offsets[0]:
            return self.earlier
        for number in range(self.indexed, len(self.parts)):
            part, start = self.parts[number], self.offsets[number]
            if number and self.parts[number - 1][-1] + part[0] == "\r\n":
                self.line_starts.pop()
            self.line_starts += (
                start + m.end() for m in re.finditer(r"\r\n?|\n", part)
            )
        self.indexed = len(self.parts)
        lines = bisect_right(self.line_starts, offset, 1) - 1
        return self.line + lines, max(0, offset - self.line_starts[lines]) + 1

    def since(self, start: int) -> _Passage:
        """A new passage that begins later. Spans keep the old one."""
        if self[start - 1 : start + 1] == "\r\n":
            start -= 1
        gone = self[self.offsets[0] : start]
        lines = gone.count("\n")
        lines += gone.count("\r") - gone.count("\r\n") if "\r" in gone else 0
        line_start = self.offsets[0] + max(gone.rfind("\n"), gone.rfind("\r")) + 1
        line_start = line_start if lines else self.line_starts[0]
        rest = _Passage(start, self.line + lines, line_start)
        rest.add(self[start : self.offsets[-1]])
        return rest

    def place(self, error: ParseError, end: int, filename: str) -> None:
        """Give an error its line, and an excerpt that stops at `end`."""
        offset, incomplete, found = error.offset, error.incomplete, error.found
        start = min(offset, max(offset - 80, self.offsets[0]))
        error.offset -= start
        _locate(error, self[start:end] if start >= self.offsets[0] else "", filename)
        line, column = self.locate(start)
        error.column += column - 1 if error.line == 1 else 0
        error.line += line - 1
        error.offset, error.incomplete = offset, incomplete
        error.found = error.found if offset < end else found


class _ByteSlices:
    def __init__(self, passage: _Passage) -> None:
        self.passage = passage

    def __getitem__(self, span: slice) -> bytes:
        return self.passage[span].encode("latin-1")
