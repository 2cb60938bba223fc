"""PostgreSQL's grammar to a finished module, each generator as a whole process."""

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks import modules, translating
from benchmarks.inputs import ROOT
from benchmarks.measuring import Task, best_times, process
from benchmarks.published import Unavailable
from benchmarks.report import Table, at_most

_TABLE = Table(("Generator",), ("Seconds", "Multiple of Bison's time"))
_BISON = "Bison, IELR"
_LARK = "import lark; lark.Lark(open('g.lark').read(), parser='lalr', lexer='basic')"
_PEAK = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, capture_output=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def beside_bison(corpus: Path) -> None:
    path, old = _grammar(corpus), modules.released_source()
    tables, direct = "lrcodegen, `tables`", "lrcodegen, `direct`"
    old_direct = "the release, `direct`"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        tasks = {
            _BISON: _bison(path, folder),
            tables: process(*_command(path, "tables", folder / "tables.py"), cwd=ROOT),
            direct: process(*_command(path, "direct", folder / "direct.py"), cwd=ROOT),
            old_direct: process(*_command(path, "direct", folder / "old.py"), cwd=old),
        }
        times = best_times(tasks, rounds=3)
    for name, seconds in times.items():
        _TABLE.add(name, seconds, seconds / times[_BISON])
    at_most(1.1, times[tables] / times[_BISON], "PostgreSQL, tables, over Bison's time")
    what = "PostgreSQL, direct, over the release's time"
    at_most(1, times[direct] / times[old_direct], what)


def beside_lark_and_ply(corpus: Path) -> None:
    """They take minutes, so each runs once."""
    path = _grammar(corpus)
    grammar = translating.grammar_of(path.read_text("utf-8"), path.name)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "g.lark").write_text(translating.lark_rules(grammar))
        (folder / "g_ply.py").write_text(translating.ply_module(grammar))
        tasks = {
            _BISON: _bison(path, folder),
            "Lark, LALR": process(sys.executable, "-c", _LARK, cwd=folder),
            "PLY, LALR": process(sys.executable, "g_ply.py", cwd=folder),
        }
        times = best_times(tasks, rounds=1)
    bison = times.pop(_BISON)
    for name, seconds in times.items():
        _TABLE.add(name, seconds, seconds / bison)


def footprint(corpus: Path) -> None:
    path = _grammar(corpus)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        _bison(path, folder)()
        peak = _peak_megabytes(*_command(path, "tables", folder / "tables.py"))
        _print_first_statement(folder, corpus)
        ours, theirs = ((folder / n).stat().st_size for n in ("tables.py", "g.c"))
    print(f"tables.py has {ours / theirs:.2f} of the bytes of Bison's C")
    print(f"generating it peaks at {peak:.0f} MB")


def _grammar(corpus: Path) -> Path:
    path = (corpus / "postgresql.y").resolve()
    if not path.exists() or not shutil.which("bison"):
        raise Unavailable(f"it needs bison and {path}")
    return path


def _bison(path: Path, folder: Path) -> Task:
    return process("bison", "-Dlr.type=ielr", "-o", "g.c", path, cwd=folder)


def _command(path: Path, backend: str, output: Path) -> list[str]:
    """It runs the generator of the folder that it starts in."""
    command = [sys.executable, "-E", "-m", "lrcodegen", str(path), "--backend", backend]
    # Without --force, the first round's stamp would spare the others their work.
    return [*command, "-o", str(output), "--force"]


def _peak_megabytes(*command: str) -> float:
    """Through a small go-between, since a child's peak starts at its parent's size."""
    return int(subprocess.check_output([sys.executable, "-c", _PEAK, *command])) / 1024


def _print_first_statement(folder: Path, corpus: Path) -> None:
    cases = map(
        json.loads, (corpus / "postgresql.cases.jsonl").read_text().splitlines()
    )
    tokens = next(
        case["tokens"] for case in cases if case["ok"] and len(case["tokens"]) > 8
    )
    program = (
        f"import tables; tables.parse_tokens({[(t.strip(chr(39)), t) for t in tokens]})"
    )
    programs = {"bare": "pass", "parse": program}
    # The base interpreter: a development environment's start-up hooks would flatter this.
    python = Path(sys.executable).resolve()
    times = best_times(
        {n: process(python, "-E", "-c", p, cwd=folder) for n, p in programs.items()}, 15
    )
    print("\nPostgreSQL's grammar")
    print(
        f"import and one statement take {times['parse'] / times['bare']:.1f} interpreter starts"
    )
