"""The sources that `iterparse` reads, by the contract of the io module."""

import asyncio
import bz2
import codecs
import gzip
import io
import lzma
import os
import socket
import sys
import tempfile
import threading
from contextlib import ExitStack

import pytest

import lrcodegen

GRAMMAR = r"""
s ::= n=/[0-9]+/         => int(n)
    | w=/[^\s0-9;]+/ ";" => w
"""
TEXT, VALUES = "7 中文; 1234\n", [7, "中文", 1234]
MODES = {
    "raw": {"mode": "rb", "buffering": 0},
    "buffered": {"mode": "rb"},
    "text": {"mode": "r", "encoding": "utf-8"},
}


@pytest.fixture(scope="module")
def parser():
    return lrcodegen.load(GRAMMAR, stream=True)


@pytest.fixture(params=["pipe", "socket"])
def channel(request):
    """Opens a pipe or a pair of sockets, and gives a file for each end."""

    def open_pipe(mode, blocks):
        reading, writing = os.pipe()
        if not blocks:
            os.set_blocking(reading, False)
        return open(reading, **MODES[mode]), open(writing, "wb", 0)

    def open_sockets(mode, blocks):
        reading, writing = socket.socketpair()
        with reading, writing:  # each stays open until its file is closed
            reading.setblocking(blocks)
            return reading.makefile(**MODES[mode]), writing.makefile("wb", 0)

    def opened(mode, blocks=True):
        if request.param == "pipe" and not blocks and sys.platform == "win32":
            pytest.skip("pipes always block")
        opener = open_pipe if request.param == "pipe" else open_sockets
        return [files.enter_context(each) for each in opener(mode, blocks)]

    with ExitStack() as files:
        yield opened


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("data", [b"", b"12"])
def test_no_data_yet_is_not_the_end(parser, channel, mode, data):
    """The 12 may yet turn out to be 1234."""
    source, sink = channel(mode, blocks=False)
    sink.write(data)
    with pytest.raises(BlockingIOError, match="Stream"):
        next(parser.iterparse(source))


@pytest.mark.parametrize("mode", ["raw", "buffered"])
def test_finished_values_come_before_the_lack_of_data(parser, channel, mode):
    source, sink = channel(mode, blocks=False)
    sink.write(b"a; 7 12")
    values = parser.iterparse(source, on_error=pytest.fail)
    assert [next(values), next(values)] == ["a", 7]
    with pytest.raises(BlockingIOError, match="Stream"):
        next(values)


@pytest.mark.parametrize("mode", ["raw", "buffered"])
def test_a_file_that_does_not_block_still_has_an_end(parser, channel, mode):
    source, sink = channel(mode, blocks=False)
    sink.write(TEXT.encode().rstrip())
    sink.close()
    assert list(parser.iterparse(source)) == VALUES


class Trickle(io.RawIOBase):
    """Gives one piece for each read. None stands for no data yet."""

    def __init__(self, *pieces):
        self.pieces = list(pieces)

    def readable(self):
        return True

    def readinto(self, buffer):
        piece = self.pieces.pop(0) if self.pieces else b""
        if piece is None:
            self.pieces.insert(0, None)
            return None
        buffer[: len(piece)] = piece
        return len(piece)


each_wrapper = pytest.mark.parametrize(
    "wrapped", [lambda raw: raw, io.BufferedReader], ids=["raw", "buffered"]
)


@each_wrapper
def test_no_data_yet_in_a_file_with_no_descriptor(parser, wrapped):
    with pytest.raises(BlockingIOError, match="Stream"):
        next(parser.iterparse(wrapped(Trickle(b"12", None))))


@each_wrapper
def test_a_short_read_is_not_the_end(parser, wrapped):
    source = wrapped(Trickle(b"12", b"34 \xe4", b"\xb8\xad;"))
    assert list(parser.iterparse(source)) == [1234, "中"]


@pytest.mark.parametrize("mode", MODES)
def test_a_value_comes_as_soon_as_it_is_complete(parser, channel, mode):
    """A text file can be asked for no less than a line without waiting for more."""
    source, sink = channel(mode)
    values = parser.iterparse(source)
    rescue = threading.Timer(30, sink.close)  # or a reader that waits would hang
    rescue.start()
    try:
        for word in ("a", "中文"):
            sink.write(f"{word};\n".encode() if mode == "text" else f"{word};".encode())
            assert next(values) == word
            assert not sink.closed
    finally:
        rescue.cancel()
    sink.write(b"12")
    sink.close()
    assert list(values) == [12]


def in_gbk():
    return io.BytesIO(TEXT.encode("gbk"))


def packed(library, mode, **options):
    return library.open(io.BytesIO(library.compress(TEXT.encode())), mode, **options)


def filled(file, data):
    file.write(data)
    file.seek(0)
    return file


def spooled(data, max_size):
    options = {"mode": "w+", "encoding": "gbk"} if isinstance(data, str) else {}
    return filled(tempfile.SpooledTemporaryFile(max_size, **options), data)


def named_temporary():
    return filled(tempfile.NamedTemporaryFile("w+", encoding="gbk"), TEXT)


READERS = {
    "codecs reader": lambda: codecs.getreader("gbk")(in_gbk()),
    "codecs reader and writer": lambda: codecs.StreamReaderWriter(
        in_gbk(), codecs.getreader("gbk"), codecs.getwriter("gbk")
    ),
    "codecs recoder": lambda: codecs.EncodedFile(in_gbk(), "utf-8", "gbk"),
    "text wrapper": lambda: io.TextIOWrapper(in_gbk(), "gbk"),
    "StringIO": lambda: io.StringIO(TEXT),
    "spooled text": lambda: spooled(TEXT, 1000),
    "spooled text on disk": lambda: spooled(TEXT, 1),
    "spooled bytes": lambda: spooled(TEXT.encode(), 1000),
    "spooled bytes on disk": lambda: spooled(TEXT.encode(), 1),
    "temporary text": named_temporary,
    "gzip": lambda: packed(gzip, "rb"),
    "gzip text": lambda: packed(gzip, "rt", encoding="utf-8"),
    "bz2": lambda: packed(bz2, "rb"),
    "lzma text": lambda: packed(lzma, "rt", encoding="utf-8"),
}


@pytest.mark.parametrize("name", READERS)
def test_a_reader_gives_what_its_read_gives(parser, name):
    with READERS[name]() as source:
        assert list(parser.iterparse(source)) == VALUES
        assert not source.closed


@pytest.mark.parametrize("mode", ["buffered", "text"])
def test_what_a_reader_has_read_ahead_is_not_lost(parser, channel, mode):
    source, sink = channel(mode)
    sink.write(f"a heading\n{TEXT}".encode())
    sink.close()
    source.readline()
    assert list(parser.iterparse(source)) == VALUES


def test_an_object_needs_only_read(parser):
    class Reader:
        read = io.BytesIO(TEXT.encode()).read

    assert list(parser.iterparse(Reader())) == VALUES


async def async_chunks():
    yield b"7"


class AsyncFile:
    async def read(self, size=-1):
        return b"7"


@pytest.mark.filterwarnings("error")  # as of a coroutine that is never awaited
@pytest.mark.parametrize("make", [asyncio.StreamReader, async_chunks, AsyncFile])
def test_an_asynchronous_source_is_told_to_feed_a_stream(parser, make):
    async def read():
        with pytest.raises(TypeError, match=r"(?s)(?=.*\bStream\b)(?=.*feed)"):
            list(parser.iterparse(make()))

    asyncio.run(read())
