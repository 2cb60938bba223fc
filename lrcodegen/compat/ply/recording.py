"""Has the user's code run, and says why if that gives nothing to write."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import tempfile
from pathlib import Path

import lrcodegen
from lrcodegen.compat.ply.recorder import Recording
from lrcodegen.compat.ply.render import render_module

# As under `python -c`, the current folder comes first on the path.
_PROGRAM = """\
import sys
sys.path.append(sys.argv[1])
from lrcodegen.compat.ply.recorder import main
main(sys.argv[2])
"""
_MAKE_EACH = "have --run make each lexer and parser, as in: import app; app.Parser()"
_CHANGE = "first change the imports, so that lex and yacc come from {}"
_NO_SLY = (
    "the code imports SLY, which is not supported: this command stands in for PLY "
    "alone. To leave SLY, write its rules as a .bnf file"
)


class RecordingError(Exception):
    pass


def record(output: Path, codes: list[str]) -> Recording:
    home = Path(lrcodegen.__file__).parent.parent
    # The rules are in docstrings, which -OO would drop.
    variables = {k: v for k, v in os.environ.items() if k != "PYTHONOPTIMIZE"}
    with tempfile.TemporaryDirectory() as folder:
        job = Path(folder, "job")
        job.write_bytes(
            pickle.dumps((str(output), render_module(Recording(), ""), codes))
        )
        done = subprocess.run(
            [sys.executable, "-c", _PROGRAM, home, job], env=variables
        )
        recording = pickle.loads(job.read_bytes())
    if not isinstance(recording, Recording):
        why = f"the code ended its process, with status {done.returncode}"
        raise _unwritten(output, why, _MAKE_EACH)
    if recording.failure:
        advice = "" if recording.was_imported else _advice_on_imports(recording, output)
        hint = f"{output} is left as it was" + (f"; {advice}" if advice else "")
        raise RecordingError(f"{recording.failure}\n  hint: {hint}")
    if not (recording.grammars or recording.patterns):
        hint = _advice_on_imports(recording, output)
        if not hint:
            hint = _MAKE_EACH if recording.was_imported else _CHANGE.format(output)
        raise _unwritten(output, "the code called neither lex() nor yacc()", hint)
    return recording


def _advice_on_imports(recording: Recording, output: Path) -> str:
    """Say what to do if the code has asked for PLY itself, or for SLY."""
    if recording.uses_ply or "ply" in recording.imports:
        return _CHANGE.format(output)
    return _NO_SLY if "sly" in recording.imports else ""


def _unwritten(output: Path, why: str, hint: str) -> RecordingError:
    return RecordingError(f"{output}: error: not written: {why}\n  hint: {hint}")
