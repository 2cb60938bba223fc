"""What makes an output stale, and the stamp that spares generating a large one."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.paths import ROOT, SAMPLES

import lrcodegen
from lrcodegen import pipeline


def is_fresh_after(run, old, new):
    for block, flags in ((old, ["--force"]), (new, ["--check"])):
        Path("g.bnf").write_text(f's ::= "a" => f()\n%{{\n{block}\n%}}')
        status, _, errors = run("g.bnf", "-o", "p.py", *flags)
        assert status == 0 or "stale" in errors, errors
    return status == 0


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("from helpers import f", "from .helpers import f"),
        ("from .helpers import f", "from ..helpers import f"),
        ("from . import f", "import f"),
        ("import a\ndef f():\n  return a", "def f():\n  import a\n  return a"),
        ("from a import f\nfrom b import f", "from b import f\nfrom a import f"),
        ("from a import *\nfrom b import f", "from b import f\nfrom a import *"),
        ("f = 1\nfrom a import f", "f = 1\nfrom a import f as g"),
        ("x = 0\nf = 1\nfrom a import f", "x = 0\nfrom a import f\nf = 1"),
        ("import a.b as f", "import a as f"),
        (
            "try:\n  from a import f\nexcept ImportError:\n  from b import f",
            "try:\n  from b import f\nexcept ImportError:\n  from a import f",
        ),
        ('def f():\n  return "a b"', 'def f():\n  return "a  b"'),
        ('def f():\n  pass\n  "a b"', 'def f():\n  pass\n  "a  b"'),
        (
            'def f():\n  "a b"\n  return f.__doc__',
            'def f():\n  "a  b"\n  return f.__doc__',
        ),
        ("f = '''\ndef g(): 1\n'''", "f = '''\ndef g():  1\n'''"),
        ("@staticmethod\ndef f(): pass", "@classmethod\ndef f(): pass"),
        ("f = 1", "f = 1.0"),
    ],
)
def test_a_change_of_meaning_is_staleness(run, old, new):
    assert not is_fresh_after(run, old, new)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("@staticmethod\ndef f(): pass", "@staticmethod  # why\ndef f(): pass"),
        ("def f():\n  import a, b", "def f():\n  import b\n  import a"),
        ("f = g = 1\ndel f, g", "f = g = 1\ndel (f, g)"),
        ("f = 1\nimport a.b, a.c", "f = 1\nimport a.c, a.b"),
        ('def f():\n  "a b"', 'def f():\n  """a\n  b"""'),
    ],
)
def test_a_change_of_form_is_not(run, old, new):
    assert is_fresh_after(run, old, new)


def test_a_narrow_layout_of_a_large_parser_is_not(run):
    arguments = [SAMPLES / "lua.bnf", "-o", "p.py"]
    run(*arguments)
    narrow = ["ruff", "format", "-q", "--line-length", "40", "p.py"]
    subprocess.run([sys.executable, "-m", *narrow], check=True)
    assert run(*arguments, "--check") == (0, "", "")


def test_a_declared_encoding_counts(run):
    Path("g.bnf").write_text('s ::= "é"', "utf-8")
    run("g.bnf", "-o", "p.py")
    Path("p.py").write_bytes(b"# coding: latin-1\n" + Path("p.py").read_bytes())
    assert run("g.bnf", "-o", "p.py", "--check")[0] == 1


LARGE = "s ::= " + " | ".join(f'"{n}{"long" * 40}"' for n in range(200)) + "\n"
ARGUMENTS = ["g.bnf", "-o", "p.py"]


@pytest.fixture
def generations(run, monkeypatch):
    """With a large parser in place, the grammars that are generated from then on."""
    Path("g.bnf").write_text(LARGE)
    assert run(*ARGUMENTS) == (0, "", "")
    calls, assemble = [], pipeline.assemble
    monkeypatch.setattr(
        pipeline, "assemble", lambda *a: calls.append(a) or assemble(*a)
    )
    return calls


def test_an_untouched_parser_is_not_generated_again(run, generations):
    code = Path("p.py").read_text("utf-8")
    Path("p.py").write_bytes(code.replace("\n", "\r\n").encode())
    assert run(*ARGUMENTS, "--check") == run(*ARGUMENTS) == (0, "", "")
    assert not lrcodegen.generate_file(Path("g.bnf").absolute(), "p.py")
    assert not generations
    assert lrcodegen.generate(LARGE, filename="g.bnf") == code


def test_a_stamp_vouches_for_nothing_else(run, generations):
    code = Path("p.py").read_text("utf-8")
    assert run(*ARGUMENTS, "--check", "--trivia")[0] == 1
    shutil.copy("g.bnf", "h.bnf")
    assert run("h.bnf", "-o", "p.py", "--check")[0] == 1
    Path("p.py").write_text(code + "del parse\n", "utf-8")
    assert run(*ARGUMENTS, "--check")[0] == 1
    Path("p.py").write_text(code, "utf-8")
    Path("g.bnf").write_text(LARGE + ' | "more"')
    assert run(*ARGUMENTS, "--check")[0] == 1


def test_an_old_stamp_is_not_staleness(run, generations):
    before = Path("p.py").read_bytes()
    Path("g.bnf").write_text(LARGE + "# a comment\n")
    assert run(*ARGUMENTS, "--check") == run(*ARGUMENTS) == (0, "", "")
    assert (len(generations), Path("p.py").read_bytes()) == (2, before)
    run(*ARGUMENTS, "--force")
    assert (run(*ARGUMENTS, "--check")[0], len(generations)) == (0, 3)


def test_warnings_are_not_passed_over_in_silence(run):
    Path("g.bnf").write_text(LARGE + 'idle ::= "x"')
    warning = run(*ARGUMENTS)[2]
    assert "warning" in warning
    status, _, errors = run(*ARGUMENTS, "--check")
    assert (status, "not repeated" in errors) == (0, True)
    assert run(*ARGUMENTS, "--force")[2] == warning


def test_the_stamp_follows_the_generators_text_not_its_place(run, generations):
    """The copy is laid out as a wheel is, and has other line ends."""
    junk = shutil.ignore_patterns("__pycache__")
    package = shutil.copytree(ROOT / "lrcodegen", Path("copy/lrcodegen"), ignore=junk)
    shutil.copytree(ROOT / "templates", package / "templates")
    head = package / "templates/module/head.py.jinja"
    head.write_bytes(head.read_bytes().replace(b"\n", b"\r\n"))
    command = [sys.executable, "-m", "lrcodegen", "g.bnf"]
    copy = {"env": {**os.environ, "PYTHONPATH": "copy"}, "capture_output": True}
    assert subprocess.run(command, **copy).stdout == Path("p.py").read_bytes()
    head.write_bytes(head.read_bytes() + b"improved = True\n")
    assert (
        b"stale" in subprocess.run([*command, "-o", "p.py", "--check"], **copy).stderr
    )
