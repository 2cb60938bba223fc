"""Times contenders in turns, so that a noisy machine disturbs them all alike."""

from __future__ import annotations

import contextlib
import gc
import importlib.util
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType

Task = Callable[[], object]
Clock = Callable[[], float]
_FEWEST_ROUNDS = 3


@dataclass
class Effort:
    """--quick is for tuning: its figures are too rough to quote."""

    quick: bool = False
    seconds: float = 4  # after which a comparison begins no further round

    @property
    def share(self) -> float:
        """How much of an input to use."""
        return 0.2 if self.quick else 1

    def rounds(self, wanted: int) -> int:
        return min(wanted, _FEWEST_ROUNDS) if self.quick else wanted


effort = Effort()


def cpu_time() -> float:
    """Of this process, and of its children that have ended."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def best_times(
    tasks: Mapping[str, Task], rounds: int = 15, clock: Clock = cpu_time
) -> dict[str, float]:
    """The least that each task takes in any round, since noise only adds time."""
    samples: dict[str, list[float]] = {name: [] for name in tasks}
    deadline = time.monotonic() + effort.seconds
    for done in range(effort.rounds(rounds)):
        if done >= _FEWEST_ROUNDS and time.monotonic() > deadline:
            break
        for name, task in tasks.items():
            gc.collect()
            samples[name].append(seconds_of(task, clock))
    return {name: min(times) for name, times in samples.items()}


def seconds_of(task: Task, clock: Clock = cpu_time) -> float:
    began = clock()
    result = task()
    if gc.isenabled() and sys.implementation.name == "cpython":
        gc.collect(0)  # one that has put collecting off pays for it here
    seconds = clock() - began
    del result  # only now, so that freeing it is not timed
    return seconds


def import_file(path: Path) -> ModuleType:
    spec = importlib.util.spec_from_file_location(path.stem, path)
    module = sys.modules[path.stem] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def parse_each(parse: Callable[[str], object], texts: list[str]) -> object:
    """Keeps only the last result, as a program would that works through files."""
    result = None
    for text in texts:
        result = parse(text)
    return result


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
    """Each contender's speed as a multiple of that of each one but the last."""
    bases = list(times)[:-1]
    print(
        f"\n{title}\n{'':24}{'ns per ' + unit:>18}", *(f"{'x ' + b:>14}" for b in bases)
    )
    for name, seconds in times.items():
        ratios = (f"{times[base] / seconds:14.2f}" for base in bases)
        print(f"{name:24}{seconds / count * 1e9:18,.0f}", *ratios)
