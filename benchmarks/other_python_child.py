"""The half of `other_pythons` that runs under the other interpreter."""

import importlib
import json
import platform
import sys
from functools import partial

from benchmarks import peers
from benchmarks.measuring import check_equal, median_times, print_speeds


def main() -> None:
    job = json.load(sys.stdin)
    ours = {name: importlib.import_module(name) for name in ("tables", "direct")}
    parsers = {
        "Lark": peers.lark_json(job["patterns"], ours["direct"]),
        "PLY": peers.ply_json(job["patterns"], ours["direct"]),
    } | {name: module.parse for name, module in ours.items()}
    tasks = {name: partial(parse, job["text"]) for name, parse in parsers.items()}
    for _ in range(3):  # which also warms up a JIT
        results = {name: task() for name, task in tasks.items()}
        check_equal({"json.loads": json.loads(job["text"])} | results)
    del results
    python = f"{platform.python_implementation()} {platform.python_version()}"
    print_speeds(f"JSON on {python}", median_times(tasks), job["tokens"], "token")


main()
