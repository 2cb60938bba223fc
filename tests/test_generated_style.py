"""Generated modules pass the checks of the repositories that they are copied into."""

import ast
import random
import subprocess
import sys
from pathlib import Path

import lark
import pytest
from support.cases import own_cases
from support.paths import SAMPLES, sample
from test_ply import PROGRAM

import lrcodegen
from lrcodegen.emit import layout
from lrcodegen.emit.module.definitions import SWITCHES, read_runtime

GRAMMARS = sorted([*SAMPLES.glob("*.bnf"), *SAMPLES.glob("*.y")])


def check(folder, *command):
    arguments = [sys.executable, "-m", *command, "."]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.sweep
def test_modules_of_the_samples(backend, tmp_path):
    for path in GRAMMARS:
        lrcodegen.generate_file(
            path, tmp_path / f"{path.stem}_parser.py", backend=backend
        )
        if backend == "direct":
            lrcodegen.generate_file(
                path, tmp_path / f"{path.stem}_stream.py", stream=True
            )
    calc = SAMPLES / "calc.bnf"
    lrcodegen.generate_file(
        calc, tmp_path / "trees.py", backend=backend, tree=True, trivia=True
    )
    check(tmp_path, "black", "--check", "--diff", "--fast")
    check(tmp_path, "ruff", "check", "--isolated")
    check(tmp_path, "mypy", "--strict")


@pytest.mark.sweep
def test_modules_with_every_feature(tmp_path):
    """Templates have lines that only some combinations of features print."""
    language = sample("template.bnf")
    blocks = '%indent\n%raw T\n%caseless\n%soft "if"\ns ::= x=("if" N | T $)+ NEWLINE INDENT s DEDENT'
    blocks += " => span(x), ctx\nN ::= /[a-z]+/\nT ::= /!./\ns ::= error => 0"
    arithmetic = sample("textbook/expression.bnf")
    modules = [
        (text, "lr1", b) for text in (language, blocks) for b in ("tables", "direct")
    ]
    modules += [
        (language, "glr", "tables"),
        (sample("textbook/descent.bnf"), "ll1", "tables"),
    ]
    modules += [(sample("json.bnf"), name, "tables") for name in ("lr1", "glr")]
    modules += [(arithmetic, name, "tables") for name in ("operator", "precedence")]
    modules += [('s ::= "<" x=s? ">" @A | "<<" N\nN ::= /\\d+/', "ll1", "tables")]
    words = 's ::= "is not"i N | "ask"i | M "#if"\nN ::= /[A-Za-z]+/\nM ::= /\\w+/'
    ranked = "s ::= A %dprec 1 | B %dprec 2\nA ::= /[a-c]/\nB ::= /[{}]/"
    modules += [(ranked.format(each), "glr", "tables") for each in ("c-e", "x-z")]
    modules += [("%word N\n" + words, name, "tables") for name in ("lr1", "glr")]
    binary = "%bytes\n%scan B => text.index(0, end)\n%implied E => not skipped\n"
    binary += 's ::= x="\\xff" y=(B | s)? E @A | "a" => span().text\nB ::= /\\w/'
    binary += '\n%due D => ctx\ns ::= "d" D'
    modules += [(binary, "lr1", "direct"), (binary, "glr", "tables")]
    modules += [("%bytes\n" + blocks, "lr1", "tables")]
    for number, (text, algorithm, backend) in enumerate(modules):
        for tree in (False, True):
            extras = {"tree": tree, "trivia": tree, "recovery": algorithm == "lr1"}
            extras["stream"] = algorithm in ("lr1", "glr") and (number + tree) % 2 == 0
            code = lrcodegen.generate(
                text, algorithm=algorithm, backend=backend, **extras
            )
            (tmp_path / f"module_{number}_{tree:d}.py").write_text(code, "utf-8")
    check(tmp_path, "black", "--check", "--diff", "--fast")
    check(tmp_path, "ruff", "check", "--isolated")
    check(tmp_path, "mypy", "--strict")


@pytest.mark.sweep
def test_modules_of_lark_grammars(backend, tmp_path):
    python = Path(lark.__file__).with_name("grammars") / "python.lark"
    lrcodegen.generate_file(
        python, tmp_path / "a.py", backend=backend, start="file_input"
    )
    for number, options in enumerate([{}, {"classes": "a"}]):
        code = lrcodegen.generate(
            '?start: a\na: "x"?', backend=backend, lark=options, lean=not options
        )
        (tmp_path / f"module_{number}.py").write_text(code, "utf-8")
    check(tmp_path, "black", "--check", "--diff", "--fast")
    check(tmp_path, "ruff", "check", "--isolated")
    check(tmp_path, "mypy", "--strict")


@pytest.mark.sweep
def test_the_module_for_ply(run, tmp_path):
    Path("calc.py").write_text(PROGRAM.replace("app._ply", "made.ply"))
    Path("made").mkdir()
    assert run("ply", "-o", "made/ply.py", "--run", "import calc")[0] == 0
    check("made", "black", "--check", "--diff", "--fast")
    check("made", "ruff", "check", "--isolated")
    check("made", "mypy", "--strict")


@pytest.mark.sweep
def test_modules_of_the_cases(backend, tmp_path):
    """Their actions are careless on purpose, so only the layout is checked."""
    for number, case in enumerate(own_cases()):
        if not case.keys() & {"refused", "fixed"}:
            code = lrcodegen.generate(
                case["grammar"], backend=backend, **case.get("options", {})
            )
            (tmp_path / f"case_{number}.py").write_text(code, "utf-8")
    check(tmp_path, "black", "--check", "--diff", "--fast")


@pytest.mark.seeds(10)
def test_the_runtime_keeps_its_layout_under_any_switches(seed):
    """A branch that is moved to the left may fit on fewer lines."""
    on = frozenset(random.Random(seed).sample(sorted(SWITCHES), len(SWITCHES) // 2))
    for file in (*read_runtime(on), *read_runtime(SWITCHES - on)):
        for each in file.definitions:
            if not each.is_for_types:
                text = "\n".join(part.text for part in (each, *each.members))
                assert lines_of(layout.module(text)) == lines_of(text), file.name


def lines_of(code):
    return [line for line in code.split("\n") if line]


def test_state_functions_show_their_items_and_hold_their_actions():
    code = lrcodegen.generate((SAMPLES / "calc.bnf").read_text(), backend="direct")
    states = [
        n for n in ast.parse(code).body if getattr(n, "name", "").startswith("_state_")
    ]
    assert states
    for state in states:
        head = code.split("\n")[state.lineno : state.body[0].lineno - 1]
        assert any("•" in line for line in head)
        calls = (
            ast.unparse(n.func) for n in ast.walk(state) if isinstance(n, ast.Call)
        )
        assert not any(name.startswith(("_action", "_reduce")) for name in calls)
