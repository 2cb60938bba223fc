"""What ten times the input costs."""

import gc
from collections.abc import Callable, Mapping
from functools import partial

from benchmarks import inputs
from benchmarks.measuring import Task, attempt, median_times, peak_bytes
from benchmarks.parsing import JSON, both_back_ends

_SHAPES: dict[str, Callable[[int], str]] = {
    "records": lambda n: inputs.json_records(n // 20),
    "a long list": lambda n: "[" + "12,\n" * n + "0]",
    "deep nesting": lambda n: "[" * n + "]" * n,
    "one long line": lambda n: "[" + '"ab", ' * n + "0]",
    "an error at the end": lambda n: "[" + "12, " * n + "]",
}
_SIZE = 100_000


def tenfold() -> None:
    print(f"\nTen times the input{'time':>21}{'collector off':>15}{'memory':>8}")
    for shape, make in _SHAPES.items():
        for backend, parser in both_back_ends(JSON).items():
            tasks = {
                size: partial(attempt, parser, make(_SIZE * int(size)))
                for size in ("1", "10")
            }
            time = _time_ratio(tasks)
            gc.disable()
            without = _time_ratio(tasks)
            gc.enable()
            memory = peak_bytes(tasks["10"]) / peak_bytes(tasks["1"])
            print(f"{shape:22}{backend:10}{time:8.1f}{without:15.1f}{memory:8.1f}")


def _time_ratio(tasks: Mapping[str, Task]) -> float:
    times = median_times(tasks, rounds=9)
    return times["10"] / times["1"]
