"""Streams: speed beside `parse`, memory on a large log, and time for small chunks."""

import io
import random
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import ModuleType

import lrcodegen
from benchmarks.languages import sample
from benchmarks.measuring import best_times, check_equal, effort
from benchmarks.report import Table

_TABLE = Table(("`iterparse` beside `parse`",))

# The peak that a child inherits would hide its own, so it asks the kernel for that.
_CHILD = """
import re, sys, time
began, count = time.perf_counter(), 0
if sys.argv[1:]:
    import log_parser
    count = sum(1 for _ in log_parser.iterparse(open(sys.argv[1], "rb")))
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(count, time.perf_counter() - began, int(peak) * 1024)
"""


def log_lines(count: int) -> Iterator[str]:
    rng = random.Random(0)
    agents = ["curl/8.5.0", "Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Firefox/128.0"]
    for _ in range(count):
        host = ".".join(str(rng.randrange(256)) for _ in range(4))
        path = "/".join(f"{rng.getrandbits(24):x}" for _ in range(rng.randint(1, 5)))
        yield (
            f"{host} - - [07/Mar/2026:13:{rng.randrange(60):02}:36 +0100] "
            f'"GET /{path} HTTP/1.1" {rng.choice([200, 200, 304, 404])} '
            f'{rng.randrange(99_999)} "https://example.org/" "{rng.choice(agents)}"\n'
        )


def _all_values(parser: ModuleType, data: bytes) -> list[object]:
    return list(parser.iterparse(io.BytesIO(data)))


def beside_parse() -> None:
    """`parse` is that of a module without --stream, with a rule for all the lines."""
    grammar, data = sample("access_log"), "".join(log_lines(20_000)).encode()
    speeds = []
    whole = grammar + "\nlog ::= entry*\n"
    for backend in ("tables", "direct"):
        plain = lrcodegen.load(whole, backend=backend, start="log")
        streamed = lrcodegen.load(grammar, backend=backend, stream=True)
        tasks = {
            "parse": partial(plain.parse, data),
            "iterparse": partial(_all_values, streamed, data),
        }
        check_equal({name: task() for name, task in tasks.items()})
        times = best_times(tasks)
        speeds.append(times["parse"] / times["iterparse"])
    _TABLE.add("an access log", *speeds)


def large_log() -> None:
    grammar, count = sample("access_log"), 20_000
    data = "".join(log_lines(count)).encode()
    copies = (30_000_000 if effort.quick else 1_000_000_000) // len(data) + 1
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        code = lrcodegen.generate(grammar, backend="direct", stream=True)
        (folder / "log_parser.py").write_text(code, "utf-8")
        with open(folder / "log", "wb") as file:
            file.writelines([data] * copies)
        _, _, bare = _in_a_child(folder)
        lines, seconds, peak = _in_a_child(folder, "log")
    check_equal({"written": count * copies, "read": lines})
    print(
        f"\n{len(data) * copies / 1e6:,.0f} MB take {seconds:.0f} s, at a peak of "
        f"{(peak - bare) / 1e6:.1f} MB above a bare interpreter's"
    )


def _in_a_child(folder: Path, *arguments: str) -> list[float]:
    command = [sys.executable, "-c", _CHILD, *arguments]
    return list(map(float, subprocess.check_output(command, cwd=folder).split()))


def small_chunks() -> None:
    """One long token, a character at a time."""
    shapes = {
        "a string with escapes": ("json", '"', 'é\\"', '"'),
        "white space": ("json", "[", " ", "]"),
        "a long comment": ("lua", "--[[", "a[1]\n", "]] return"),
        "a long line": ("lua", "--", "a[1] ", "\nreturn"),
        "many comments": ("lua", "return", " -- a\n", "1"),
    }
    print("\nTen times the input, fed a character at a time")
    for title, (name, opener, middle, closer) in shapes.items():
        parser = lrcodegen.load(sample(name), stream=True)
        texts = {
            n: opener + middle * (n // len(middle)) + closer for n in (10**4, 10**5)
        }
        tasks = {str(n): partial(_drain, parser, text) for n, text in texts.items()}
        short, long = best_times(tasks, 3).values()
        print(f"{title:24}{long / short:6.1f} times the time")


def _drain(parser: ModuleType, text: str) -> None:
    deque(parser.iterparse(iter(text)), 0)
