"""The half of `other_pythons` that runs under the other interpreter."""

import json
import platform
import sys
from functools import partial
from pathlib import Path

from benchmarks import peers
from benchmarks.measuring import (
    best_times,
    check_equal,
    effort,
    import_file,
    parse_each,
)


def main() -> None:
    job = json.load(sys.stdin)
    vars(effort).update(job["effort"])
    ours = {name: import_file(Path(path)) for name, path in job["files"].items()}
    parsers = {name: module.parse for name, module in ours.items()}
    if job["suite"].startswith("json"):
        parsers["Lark"] = peers.lark_json(job["json_patterns"], ours["direct"])
        parsers["PLY"] = peers.ply_json(job["json_patterns"], ours["direct"])
    elif job["suite"].startswith("toml") and sys.version_info >= (3, 11):
        import tomllib

        parsers["tomllib"] = tomllib.loads
    tasks = {
        n: partial(parse_each, parse, job["texts"]) for n, parse in parsers.items()
    }
    check_equal({name: repr(task()) for name, task in tasks.items()})
    if sys.implementation.name == "pypy":
        best_times(tasks)  # warms up the JIT
    python = f"{platform.python_implementation()} {platform.python_version()}"
    json.dump([python, best_times(tasks)], sys.stdout)


main()
