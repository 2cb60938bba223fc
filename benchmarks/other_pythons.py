"""Generated modules under other interpreters, which need no generator and no package."""

import importlib
import json
import os
import shutil
import subprocess
import tempfile
from dataclasses import asdict
from pathlib import Path

from benchmarks import inputs, release, translating
from benchmarks.languages import BACKENDS, JSON, LANGUAGES
from benchmarks.measuring import effort
from benchmarks.report import Table

DEFAULT = ["python3.14", "pypy3"]
_SUITES = ("json-indented", "toml-lock", "graphql")
_TABLE = Table(("Python", "Suite", "Beside"))


def compare(pythons: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for peer in ("lark", "ply"):
            shutil.copytree(
                importlib.import_module(peer).__path__[0], Path(folder, peer)
            )
        for python in pythons:
            if shutil.which(python) is None:
                print(f"({python} was not measured: it is not installed)")
                continue
            for name in _SUITES:
                _add_rows(name, *_in_a_child(python, name, folder))


def _in_a_child(python: str, name: str, packages: str) -> tuple[str, dict[str, float]]:
    language = LANGUAGES[name]
    job = {
        "suite": name,
        "files": {n: str(path) for n, path in release.files_of(language).items()},
        "texts": language.texts(effort.share),
        "json_patterns": translating.patterns_of(translating.grammar_of(JSON)),
        "effort": asdict(effort),
    }
    answer = subprocess.check_output(
        [python, "-B", "-m", "benchmarks.other_python_child"],
        input=json.dumps(job).encode(),
        cwd=inputs.ROOT,
        env=os.environ | {"PYTHONPATH": packages},
    )
    return json.loads(answer)


def _add_rows(name: str, python: str, times: dict[str, float]) -> None:
    ours = {backend: times.pop(backend) for backend in BACKENDS}
    gains = [times.pop(f"old {backend}") / ours[backend] for backend in BACKENDS]
    _TABLE.add(python, f"`{name}`", "the release", *gains)
    for peer, seconds in times.items():
        _TABLE.add(python, f"`{name}`", peer, *(seconds / t for t in ours.values()))
