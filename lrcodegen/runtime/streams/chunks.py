"""Reading and decoding chunks"""

from __future__ import annotations

import codecs
import errno
import io
import os
from collections.abc import Iterator
from typing import Any

from lrcodegen.runtime.switches import IS_BYTES

_BLOCK = 1 << 16
_MARKS = {
    b"\xff\xfe\0\0": "utf-32-le",
    b"\0\0\xfe\xff": "utf-32-be",
    b"\xff\xfe": "utf-16-le",
    b"\xfe\xff": "utf-16-be",
    b"\xef\xbb\xbf": "utf-8",
}


def _chunks_of(source: Any) -> Iterator[Any]:
    """The chunks of a text, of a file, or of an iterable of chunks."""
    read = getattr(source, "read", None)
    is_async = hasattr(source, "__aiter__") and not hasattr(source, "__iter__")
    if is_async or _is_coroutine_function(read):
        raise TypeError("iterparse cannot await: feed each chunk to a Stream instead")
    if isinstance(source, (str, bytes, bytearray, memoryview)):
        yield source
    elif read is None:
        yield from source
    else:
        yield from _chunks_of_file(source)


def _is_coroutine_function(function: Any) -> bool:
    flags = getattr(getattr(function, "__code__", None), "co_flags", 0)
    return bool(flags & 0x80)  # CO_COROUTINE; `inspect` is slow to import


def _chunks_of_file(file: Any) -> Iterator[Any]:
    """Read to the end, and never ask a pipe or a socket for more than it has."""
    read, inner = file.read, file
    if hasattr(file, "encoding"):
        if not getattr(file, "seekable", bool)():
            read, inner = file.readline, getattr(file, "buffer", file)
    elif getattr(type(file), "read1", None) not in (None, io.BufferedIOBase.read1):
        read = file.read1  # its class's own: a wrapper's would pass the wrapper by
    while chunk := read(_BLOCK):
        yield chunk
    # Only `read` tells the end from a lack of data, for which it gives None.
    if chunk is not None and read != file.read and not _is_blocking(file):
        chunk = inner.read(1)
    if chunk is None or chunk:
        message = "this file does not block and has no data yet: feed a Stream instead"
        raise BlockingIOError(errno.EAGAIN, message)


def _is_blocking(file: Any) -> bool:
    try:
        return os.get_blocking(file.fileno())
    except (AttributeError, OSError, ValueError):
        return False


class _Decoder:
    """Decodes UTF-8, or the encoding that a byte-order mark names."""

    head = b""  # that may yet be a mark
    encoding = ""
    decoder: Any = None

    def texts(self, chunk: Any, is_last: bool = False) -> Iterator[tuple[str, str]]:
        """The texts in a chunk, each with what is wrong with the bytes after it."""
        if IS_BYTES:
            if not isinstance(chunk, (bytes, bytearray, memoryview)):
                raise TypeError("a chunk must be bytes, not " + type(chunk).__name__)
            yield str(chunk, "latin-1"), ""
            return
        if isinstance(chunk, str):
            if chunk and (self.head or self.decoder):
                yield from self.texts(b"", True)
            yield chunk, ""
            return
        if not isinstance(chunk, (bytes, bytearray, memoryview)):
            raise TypeError("a chunk must be str or bytes, not " + type(chunk).__name__)
        data = self.past_mark(bytes(chunk), is_last)
        for start in range(0, len(data) or is_last, _BLOCK) if self.decoder else ():
            yield from self.decoded(data[start : start + _BLOCK], is_last)

    def past_mark(self, data: bytes, is_last: bool) -> bytes:
        if self.decoder is None:
            self.head = data = self.head + data
            if not is_last and any(m.startswith(data) and m != data for m in _MARKS):
                return b""
            mark = next(filter(data.startswith, _MARKS), b"")
            self.head, self.encoding = b"", _MARKS.get(mark, "utf-8")
            self.decoder = codecs.getincrementaldecoder(self.encoding)()
            return data[len(mark) :]
        return data

    def decoded(self, data: bytes, is_last: bool) -> Iterator[tuple[str, str]]:
        while True:
            try:
                text = self.decoder.decode(data, is_last)
            except UnicodeDecodeError as error:
                data, start, end = error.object, error.start, error.end
            else:
                yield text, ""
                return
            self.decoder.reset()
            fault = f"byte 0x{data[start]:02X} is not valid {self.encoding[:6]}"
            yield data[:start].decode(self.encoding), fault
            data = data[end:]
