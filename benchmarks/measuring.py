"""Times contenders in turns, so that a noisy machine disturbs them all alike."""

from __future__ import annotations

import contextlib
import gc
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from types import ModuleType

Task = Callable[[], object]


def median_times(tasks: Mapping[str, Task], rounds: int = 15) -> dict[str, float]:
    """Not the best times: a short task is likelier than a long one to go undisturbed."""
    samples: dict[str, list[float]] = {name: [] for name in tasks}
    for _ in range(rounds):
        for name, task in tasks.items():
            gc.collect()
            began = time.perf_counter()
            result = task()
            if gc.isenabled() and sys.implementation.name == "cpython":
                gc.collect(0)  # one that has put collecting off pays for it here
            samples[name].append(time.perf_counter() - began)
            del result
    return {name: median(times) for name, times in samples.items()}


def peak_bytes(task: Task) -> int:
    """The most that Python's allocator holds at once, beyond what it held before."""
    import tracemalloc  # which PyPy lacks

    gc.collect()
    tracemalloc.start()
    task()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def process(*command: str | Path, cwd: Path | None = None) -> Task:
    return lambda: subprocess.run(command, cwd=cwd, check=True, capture_output=True)


def attempt(parser: ModuleType, text: str) -> object:
    with contextlib.suppress(parser.ParseError):
        return parser.parse(text)
    return None


def check_equal(results: Mapping[str, object]) -> None:
    (first, wanted), *others = results.items()
    for name, result in others:
        if result != wanted:
            raise SystemExit(f"{name} and {first} give different results")


def print_speeds(title: str, times: Mapping[str, float], count: int, unit: str) -> None:
    """Each contender's speed as a multiple of that of the peers, and of `tables`."""
    bases = [
        name for name in times if name.startswith(("Lark", "lark", "PLY", "tables"))
    ]
    print(
        f"\n{title}\n{'':24}{'ns per ' + unit:>14}", *(f"{'x ' + b:>14}" for b in bases)
    )
    for name, seconds in times.items():
        ratios = (f"{times[base] / seconds:14.2f}" for base in bases)
        print(f"{name:24}{seconds / count * 1e9:14,.0f}", *ratios)
