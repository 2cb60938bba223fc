"""What it costs to look at an old output, as a share of generating a new one."""

import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.measuring import best_times

_TARGETS = {"check, untouched": 1.0, "write over a stale one": 1.25}


def postgresql(corpus: Path) -> None:
    grammar = (corpus / "postgresql.y").resolve()
    if not grammar.exists():
        print(f"\nFreshness was not measured: it needs {grammar}")
        return
    for backend in ("tables", "direct"):
        with tempfile.TemporaryDirectory() as folder:
            times = _times(grammar, backend, Path(folder, "parser.py"))
        print(f"\nAn old parser for PostgreSQL's grammar, {backend}")
        for name, seconds in times.items():
            ratio = seconds / times["generate"]
            target = f", target below {_TARGETS[name]}" if name in _TARGETS else ""
            print(f"{name:24}{seconds:8.2f} s{ratio:8.2f} x generating{target}")


def _times(grammar: Path, backend: str, output: Path) -> dict[str, float]:
    command = [sys.executable, "-m", "lrcodegen", str(grammar), "--backend", backend]

    def run(old: bytes | None, *flags: str) -> None:
        output.unlink(missing_ok=True)
        if old is not None:
            output.write_bytes(old)
        arguments = [*command, "-o", str(output), *flags]
        subprocess.run(arguments, check=True, capture_output=True)

    run(None)
    fresh = output.read_bytes()
    stale = fresh + b"edited = True\n"  # at the end, where it is found last
    tasks = {
        "generate": lambda: run(None),
        "check, untouched": lambda: run(fresh, "--check"),
        "check, with a notice": lambda: run(b"# Copyright\n" + fresh, "--check"),
        "write over a stale one": lambda: run(stale),
    }
    return best_times(tasks, rounds=3)
