"""`--check`, `--force` and `lrcodegen build`."""

import os
import subprocess
import sys

import pytest
from support.paths import SAMPLES, sample

import lrcodegen

SETTINGS = """
[tool.lrcodegen]
backend = "direct"

[[tool.lrcodegen.parsers]]
grammar = "calc.bnf"
output = "out/calc.py"

[[tool.lrcodegen.parsers]]
grammar = "calc.bnf"
output = "out/trees.py"
backend = "tables"
algorithm = "lalr"
tree = true
start = ["expr"]
recovery = true
trivia = true
max-states = 100
"""


@pytest.fixture(autouse=True)
def grammar(tmp_path):
    path = tmp_path / "calc.bnf"
    path.write_text(sample("calc.bnf"))
    return path


def test_check_says_how_to_regenerate(run, grammar):
    arguments = ["calc.bnf", "--backend", "direct", "-o", "p.py"]
    status, _, errors = run(*arguments, "--check")
    assert (status, os.listdir()) == (1, ["calc.bnf"])
    assert "missing" in errors and f"run: lrcodegen {' '.join(arguments)}\n" in errors
    run(*arguments)
    assert run(*arguments, "--check") == (0, "", "")
    assert "stale" in run("calc.bnf", "-o", "p.py", "--check")[2]
    grammar.write_text(sample("calc.bnf").replace("a + b", "b + a"))
    assert run(*arguments, "--check")[0] == 1
    grammar.write_text("# A comment changes no line.\n" + sample("calc.bnf"))
    assert run(*arguments, "--check")[0] == 0
    assert run("calc.bnf", "--check")[0] == 2
    assert run("calc.bnf", "--check", "-o", "-")[0] == 2


@pytest.mark.parametrize(
    "formatter",
    [
        "black -q -l 60",
        "ruff format -q --config format.quote-style='single' --config indent-width=2",
        "ruff check -q --fix --select I --config lint.isort.force-single-line=true",
    ],
)
def test_another_repositorys_formatting_is_not_staleness(run, tmp_path, formatter):
    arguments, path = [SAMPLES / "template.bnf", "-o", "p.py"], tmp_path / "p.py"
    run(*arguments)
    generated = path.read_bytes()
    subprocess.run([sys.executable, "-m", *formatter.split(), "p.py"], check=True)
    assert path.read_bytes() != generated
    formatted = b"# Copyright\r\n" + path.read_bytes().replace(b"\n", b"\r\n")
    path.write_bytes(formatted)
    assert (run(*arguments, "--check")[0], run(*arguments)[0]) == (0, 0)
    assert path.read_bytes() == formatted
    path.write_bytes(formatted.replace(b"depth = 1", b"depth = 2"))
    assert run(*arguments, "--check")[0] == 1


def test_an_unchanged_output_is_not_rewritten(tmp_path, grammar):
    assert lrcodegen.generate_file(grammar, tmp_path / "p.py")
    os.utime(tmp_path / "p.py", (1, 1))
    assert not lrcodegen.generate_file(grammar, tmp_path / "p.py")
    assert (tmp_path / "p.py").stat().st_mtime == 1


@pytest.mark.parametrize(
    "command",
    [["calc.bnf"], ["report", "calc.bnf"], ["convert", SAMPLES / "statements.y"]],
)
def test_other_files_are_not_overwritten(run, tmp_path, command):
    (tmp_path / "mine.py").write_text("precious")
    for name in ("mine.py", "calc.bnf"):
        before = (tmp_path / name).read_text()
        status, _, errors = run(*command, "-o", name)
        assert (status, "--force" in errors, (tmp_path / name).read_text()) == (
            1,
            True,
            before,
        )
    assert (
        run(*command, "-o", "mine.py", "--force")[0]
        == run(*command, "-o", "mine.py")[0]
        == 0
    )


def test_the_api_does_not_overwrite_either(grammar):
    with pytest.raises(FileExistsError, match="it is the grammar"):
        lrcodegen.generate_file(grammar, grammar)


def test_build_runs_every_parser_with_its_options(run, tmp_path):
    (tmp_path / "pyproject.toml").write_text(SETTINGS)
    status, _, errors = run("build", "--check")
    assert (status, errors.count("run: lrcodegen build\n")) == (1, 2)
    assert run("build", tmp_path) == run("build", "--check") == (0, "", "")
    assert (
        "lrcodegen calc.bnf --backend direct -o"
        in (tmp_path / "out/calc.py").read_text()
    )
    options = (
        "--algorithm lalr --tree --start expr --recovery --trivia --max-states 100"
    )
    assert run("calc.bnf", *options.split(), "-o", "out/trees.py", "--check")[0] == 0


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("tree =", "tre =", "did you mean tree?"),
        ("tree = true", "tree = 1", "true or false"),
        ('"lalr"', '"fast"', "not one of lr1"),
        ('output = "out/calc.py"', "", "parser 1 of tool.lrcodegen has no output"),
        ("trees.py", "calc.py", "output of two parsers"),
        ("out/trees.py", "out/../out/calc.py", "output of two parsers"),
        ("out/trees.py", "calc.bnf", "calc.bnf is a grammar"),
        ("out/trees.py", "pyproject.toml", "is the file of these settings"),
        ("out/trees.py", "", "'' cannot name a file"),
        ("out/trees.py", "a\\u0000", "cannot name a file"),
        ('"calc.bnf"', '"none.bnf"', "none.bnf:1:1: error: cannot read"),
        ("tool.", "tools.", "no parser is listed"),
        ("]]", "]", "line 5"),
    ],
)
def test_faulty_settings(run, tmp_path, old, new, message):
    (tmp_path / "pyproject.toml").write_text(SETTINGS.replace(old, new))
    status, _, errors = run("build")
    assert status == 1 and message in errors


def test_the_vendored_example_is_fresh(run):
    assert run("build", SAMPLES / "projects/vendored", "--check") == (0, "", "")
