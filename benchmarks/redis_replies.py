"""The Redis sample's stream beside redis-py's pure-Python reader, on the same replies."""

import random
from collections.abc import Iterator
from functools import partial
from types import ModuleType, SimpleNamespace

import lrcodegen
from benchmarks.languages import BACKENDS, sample
from benchmarks.measuring import best_times, check_equal, effort
from benchmarks.published import Unavailable
from benchmarks.report import Table, at_least

_TABLE = Table(("Redis replies",))
_PIPELINED = "pipelined, in chunks of 64 KB"
CHUNK = 1 << 16  # what redis-py asks of its socket


def replies(count: int) -> Iterator[bytes]:
    """What a cache answers: mostly single values, and a list for one command in ten."""
    rng = random.Random(0)

    def string() -> bytes:
        size = int(rng.lognormvariate(3.5, 1.2))  # half are under 33 bytes
        return b"$%d\r\n%s\r\n" % (size, rng.randbytes(size))

    def array() -> bytes:
        size = rng.randrange(21)
        return b"*%d\r\n" % size + b"".join(string() for _ in range(size))

    shares = {
        string: 45,
        lambda: b"+OK\r\n": 20,
        lambda: b":%d\r\n" % rng.randrange(10_000): 20,
        lambda: b"$-1\r\n": 5,
        array: 10,
    }
    for make in rng.choices(list(shares), list(shares.values()), k=count):
        yield make()


def by_stream(parser: ModuleType, chunks: list[bytes]) -> list[object]:
    stream, values = parser.Stream(), []
    for chunk in chunks:
        values += stream.feed(chunk)
    return values


def by_redis_py(chunks: list[bytes], count: int) -> list[object]:
    try:
        from redis._parsers import Encoder, _RESP2Parser
    except ImportError:
        raise Unavailable("it needs the redis package") from None
    unread = iter(chunks)
    connection = SimpleNamespace(
        _sock=SimpleNamespace(recv=lambda size: next(unread)),
        socket_timeout=None,
        encoder=Encoder("utf-8", "strict", False),
    )
    reader = _RESP2Parser(CHUNK)
    reader.on_connect(connection)
    return [reader.read_response() for _ in range(count)]


def against_redis_py() -> None:
    each = list(replies(int(20_000 * effort.share)))
    data = b"".join(each)
    grammar = sample("redis")
    parsers = {
        backend: lrcodegen.load(grammar, backend=backend, stream=True)
        for backend in BACKENDS
    }
    cuts = {
        _PIPELINED: [
            data[start : start + CHUNK] for start in range(0, len(data), CHUNK)
        ],
        "each in a chunk of its own": each,
    }
    for title, chunks in cuts.items():
        tasks = {"redis-py": partial(by_redis_py, chunks, len(each))}
        tasks |= {name: partial(by_stream, p, chunks) for name, p in parsers.items()}
        check_equal({name: task() for name, task in tasks.items()})
        theirs, tables, direct = best_times(tasks).values()
        _TABLE.add(title, theirs / tables, theirs / direct)
        if title == _PIPELINED:
            at_least(
                1, theirs / direct, "Redis, pipelined, direct, over redis-py's speed"
            )
