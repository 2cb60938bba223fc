"""The source

A scanner keeps nothing between tokens. All that belongs to one parse is in its source.
"""

from __future__ import annotations

from typing import Any

from lrcodegen.runtime.results.errors import ParseError, _locate
from lrcodegen.runtime.switches import (
    HAS_FUNCTIONS,
    HAS_LONG_TRIALS,
    HAS_RUNAWAYS,
    HAS_STREAMS,
    IS_BYTES,
)

_UNCHECKED_DEPTH = 8  # state functions take it that Python has room for so many calls


class _Starved(Exception):
    """The next token depends on text that has not come.

    The token or ignored text `name` is open at `start`. It lacks at least `lacking`
    characters, if that is known.
    """

    is_wanted = True  # false if only an error's message would name the token
    last: Any = None  # if set, it stands for the last token, and scans less again

    def __init__(self, start: int, name: str = "", lacking: int = 0) -> None:
        self.start, self.name, self.lacking = start, name, lacking


class _Source:
    """The text of one parse, with the caller's `ctx`."""

    is_open = False  # more text may extend the last token, so scanning may starve
    is_prefix = False  # more tokens may follow, so none is supplied at the end
    lines: Any = None  # made for the first span

    if HAS_STREAMS:
        skipped_to = 0  # ignored text that need not be scanned again ends here
        sentence: Any = None  # the one that is being read, if more may follow it
    if HAS_RUNAWAYS:
        dead_ends: Any = None
    if HAS_LONG_TRIALS:
        trials: Any = None
    if HAS_FUNCTIONS:
        # What the state functions note: see the part on handing over.
        held: list[Any]
        stopped: tuple[Any, Any]
        symbol: str
        last: Any
        end: int
        taken: list[str]

    def __init__(self, given: Any, filename: str, ctx: Any) -> None:
        self.filename, self.ctx = filename, ctx
        if IS_BYTES:
            # The scanner reads a character for each byte. All else sees the bytes.
            self.data: Any = given if type(given) is bytes else _as_bytes(given)
            self.text: str = self.data.decode("latin-1")
            self.start = 0
        else:
            self.text = given if isinstance(given, str) else _decoded(given, filename)
            self.data = self.text
            self.start = 1 if given[:1] == "\ufeff" else 0  # bytes have lost their mark
        self.length = len(self.text)  # a token that ends past this is not guessed
        self.padded = ""  # the text and a null, once probes or state functions need it
        self.is_window = False  # the text is a part of a stream
        self.base = 0  # the offset of the text in that stream
        if HAS_RUNAWAYS:
            self.horizon = 0  # how far the patterns that ran away have read
        if HAS_FUNCTIONS:
            self.safe_depth = _UNCHECKED_DEPTH
        if HAS_FUNCTIONS and HAS_STREAMS:
            # No text that is to come can change a match that ends before this.
            self.settled = float("inf")

    def opened(self) -> _Source:
        """A copy that takes the text as one that may go on."""
        twin = _Source(self.data, self.filename, self.ctx)
        twin.is_open, twin.padded, twin.start = True, self.text + "\0", self.start
        return twin

    def place(self, error: ParseError, end: int) -> None:
        """Give an error its line and excerpt. The parser has read as far as `end`."""
        _locate(error, self.text, self.filename)

    def quote(self, start: int, end: int) -> str:
        """The text between two of the caller's offsets, for a message."""
        return self.text[start:end] if self.text else f"{start}:{end}"

    def complete(self, error: ParseError, origin: int, end: int) -> None:
        """Place an error from the grammar's Python, at `origin` if it has no offset."""
        if not error._has_offset:
            error.offset, error.column, error._has_offset = origin, origin + 1, True
        if not error.excerpt:
            self.place(error, end)

    def failed(self, failure: Exception, origin: int | None) -> Any:
        """Raise what an action has raised. Its alternative begins at `origin`."""
        is_unplaced = isinstance(failure, ParseError) and not failure._has_offset
        if is_unplaced and origin is not None:
            vars(failure).update(offset=origin, column=origin + 1, _has_offset=True)
        raise failure


def _as_bytes(given: Any) -> bytes:
    try:
        return bytes(memoryview(given))
    except TypeError:
        raise TypeError("text must be bytes, not " + type(given).__name__) from None


def _decoded(data: bytes, filename: str) -> str:
    """The text of UTF-8, or of the encoding that a byte-order mark names."""
    if not isinstance(data, (bytes, bytearray, memoryview)):
        raise TypeError("text must be str or bytes, not " + type(data).__name__)
    data = bytes(data)
    encoding = "utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8"
    encoding = "utf-32" if data[:4] in (b"\xff\xfe\0\0", b"\0\0\xfe\xff") else encoding
    data = data.removeprefix(b"\xef\xbb\xbf")  # the other codecs drop theirs
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        good = data[: error.start].decode(encoding)
        message = f"byte 0x{data[error.start]:02X} is not valid {encoding}"
    raise _locate(ParseError(message, offset=len(good)), good + "\ufffd", filename)
