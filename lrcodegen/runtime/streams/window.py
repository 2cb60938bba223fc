"""A window on a stream"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _NO_TEXT, _tried
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.scanner import _SCANNER, _Scanner
from lrcodegen.runtime.scanning.source import _Source
from lrcodegen.runtime.streams.nesting import _Nesting
from lrcodegen.runtime.streams.passage import _Passage
from lrcodegen.runtime.streams.sentences import _choose_or_end
from lrcodegen.runtime.switches import CALLS_FUNCTIONS, HAS_RUNAWAYS, IS_BYTES

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


class _Window(_Source):
    """A source whose text is what is not yet parsed, and a little before it.

    The scanner's offsets are into that text. Those that the caller sees have `base`
    added, as do those of `lines`, which has all the text that may still be quoted.
    """

    def __init__(self, filename: str, ctx: Any, max_depth: int) -> None:
        _Source.__init__(self, _NO_TEXT, filename, ctx)
        self.is_open = self.is_window = True
        self.base, self.padded, self.lines = 0, "\0", _Passage(0, 1, 0)
        self.nesting = _Nesting(max_depth)
        self.undecoded: Any = None  # an error, if the last character is for bad bytes

    def move(self, dropped: int) -> None:
        """Drop so many characters, and take in all that `lines` has after the rest."""
        added = self.lines[self.base + len(self.text) : self.lines.offsets[-1]]
        self.text = self.data = self.text[dropped:] + added
        self.base += dropped
        self.padded = self.text + "\0"
        if IS_BYTES:
            self.data = self.text.encode("latin-1")
        if CALLS_FUNCTIONS:
            self.settled = len(self.text)
        if HAS_RUNAWAYS:
            self.horizon = 0
        self.limit_guesses()

    def limit_guesses(self) -> None:
        """Leave to the exact choice a token that has bad bytes, or may be too deep."""
        length = len(self.text) - 1 if self.undecoded else len(self.text)
        self.length = min(length, self.nesting.due - self.base - 1)

    def place(self, error: ParseError, end: int) -> None:
        self.lines.place(error, max(self.base + end, error.offset), self.filename)

    def quote(self, start: int, end: int) -> str:
        return str(self.lines[start:end])

    def refusal(self, message: str, start: int, end: int) -> ParseError:
        error = ParseError(message, offset=self.base + start)
        self.place(error, end)
        return error


def _choose_in_window(window: Any, stack: _Stack, position: int, last: _Token) -> Any:
    """As `_choose_or_end`, but a token must be decoded and within `max_depth`."""
    try:
        token = _choose_or_end(window, stack, position, last)
    except ParseError as error:  # from %scan, which sees the window
        if error._has_offset and not error.excerpt:
            end = min(error.offset + 1, len(window.text))
            error.offset += window.base
            window.place(error, end)
        raise
    kind, _, start, end = token[:4]
    after = kind and _tried(stack, kind)
    if window.undecoded and (end if after else max(end, start + 1)) >= len(window.text):
        raise window.undecoded
    nesting = window.nesting
    if after and start < end and window.base + end >= nesting.due:
        if not nesting.allows(after, window.base + end):
            message = f"this is nested deeper than max_depth, {nesting.limit:,}"
            raise window.refusal(message, start, end)
        window.limit_guesses()
    return token


_WINDOW_SCANNER = _Scanner(_SCANNER.guess, _choose_in_window)
