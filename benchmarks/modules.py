"""Generated modules as files, from this tree and from the release, each made only once."""

import hashlib
import io
import json
import py_compile
import subprocess
import sys
import tarfile
import tempfile
from functools import cache
from pathlib import Path

import lrcodegen
from benchmarks.inputs import ROOT
from benchmarks.published import Unavailable

RELEASE = "d9ca234"
_CACHE = ROOT / ".cache/modules"
_SOURCES = ("lrcodegen", "templates")
_GENERATE = """
import json, sys, lrcodegen
sys.stdout.buffer.write(lrcodegen.generate(**json.load(sys.stdin)).encode())
"""


def current(grammar: str, **options: object) -> Path:
    path = _path(_digest_of_sources(), grammar, options)
    if not path.exists():
        _save(path, lrcodegen.generate(grammar, **options).encode())
    return path


def released(grammar: str, **options: object) -> Path:
    path = _path(RELEASE, grammar, options)
    if not path.exists():
        code = subprocess.check_output(
            [sys.executable, "-E", "-c", _GENERATE],
            input=json.dumps({"grammar_text": grammar} | options).encode(),
            cwd=released_source(),
        )
        _save(path, code)
    return path


def released_source() -> Path:
    """A Python that starts in this folder imports the release's generator."""
    folder = _CACHE / RELEASE / "source"
    if not folder.exists():
        command = ["git", "archive", RELEASE, *_SOURCES]
        done = subprocess.run(command, cwd=ROOT, capture_output=True)
        if done.returncode:
            raise Unavailable(f"it needs a clone that has the commit {RELEASE}")
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as name:
            with tarfile.open(fileobj=io.BytesIO(done.stdout)) as files:
                files.extractall(Path(name, "source"), filter="data")
            Path(name, "source").rename(folder)
    return folder


@cache
def _digest_of_sources() -> str:
    paths = sorted(path for top in _SOURCES for path in (ROOT / top).rglob("*"))
    files = (path for path in paths if path.is_file() and path.suffix != ".pyc")
    return _digest(b"".join(path.read_bytes() for path in files))


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:12]


def _path(generator: str, grammar: str, options: dict[str, object]) -> Path:
    job = json.dumps([generator, grammar, options], sort_keys=True)
    return _CACHE / generator / f"{options['backend']}_{_digest(job.encode())}.py"


def _save(path: Path, code: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_suffix(".part")
    unfinished.write_bytes(code)
    unfinished.replace(path)
    py_compile.compile(str(path), doraise=True)
