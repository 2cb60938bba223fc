"""A module holds what it can reach and no more, and is steady under small changes."""

import ast
import difflib
import gc
import re
from collections import defaultdict
from pathlib import Path

import pytest
from support.paths import SAMPLES, sample

import lrcodegen
from lrcodegen.emit.module.definitions import read_runtime
from lrcodegen.emit.module.linker import Linker, LinkError
from lrcodegen.output.stamps import without_stamp


def linked(use, files=None, on=(), **tables):
    linker = Linker(files or read_runtime(frozenset(on)))
    holes = [linker.table(n, caller=lambda t=t: t + "\n") for n, t in tables.items()]
    return linker.linked("".join([linker.runtime(), *holes, use, "\n"]), (), ())


def runtime_in(folder, **codes):
    """A runtime of one's own, with a file for each piece of code."""
    for name, code in codes.items():
        (folder / f"{name}.py").write_text(f'"""Part {name}"""\n\n{code}\n')
    return read_runtime(frozenset(), folder)


def names_of(statement):
    match statement:
        case ast.FunctionDef() | ast.ClassDef():
            return [statement.name]
        case ast.Assign(targets=[ast.Name(id=name)]):
            return [name]
        case ast.AnnAssign(target=ast.Name(id=name), value=ast.expr()):
            return [name]
    return []


def defined(code, owner=None):
    body = ast.parse(code).body
    if owner:
        body = next(each for each in body if names_of(each) == [owner]).body
    return [name for statement in body for name in names_of(statement)]


def test_a_name_brings_in_what_it_uses_in_the_files_order():
    assert defined(linked("_locate")) == ["ParseError", "_locate"]
    assert defined(linked("_decoded")) == ["ParseError", "_locate", "_decoded"]


def test_a_file_comes_after_those_that_it_imports(tmp_path):
    first = "from lrcodegen.runtime.second import _B\n\n_A = _B + 1"
    files = runtime_in(tmp_path, first=first, second="_B = 1\n_C = 2")
    assert defined(linked("_A", files)) == ["_B", "_A"]


def test_strings_and_comments_use_nothing():
    assert defined(linked('"_locate"  # _decoded')) == []
    assert "_locate" in defined(linked('f"{_locate}"'))


def test_comments_come_with_their_definitions():
    assert "_new = object.__new__  # much faster" in linked("_new")
    assert "# Whoever takes the one item" in linked("_PERMIT")


def test_a_table_is_rendered_only_if_it_is_used():
    code = linked("_B", _A="_A = _locate", _B="_B = _A", _C="_C = _decoded")
    assert defined(code) == ["ParseError", "_locate", "_A", "_B"]


def test_a_method_comes_in_if_it_is_used():
    assert "quote" not in defined(linked("_Source"), "_Source")
    assert "quote" in defined(linked("_Source().quote"), "_Source")


def test_a_public_class_is_whole_but_for_what_is_switched_off():
    whole = defined(linked("_locate", on=["HAS_RECOVERY"]), "ParseError")
    less = defined(linked("_locate"), "ParseError")
    assert "message" in less
    assert set(whole) - set(less) == {"repairs"}


def test_a_name_that_two_files_define_is_refused_though_unused(tmp_path):
    files = runtime_in(tmp_path, one="_LIMIT = 1", other="def _LIMIT(): pass")
    with pytest.raises(LinkError, match="one and other both define _LIMIT"):
        linked("", files)


@pytest.mark.parametrize(
    ("use", "tables"),
    [("def _locate(): pass", {}), ("_A = 1\n_A = 2", {}), ("_A = 1", {"_A": "_A = 2"})],
)
def test_a_name_that_a_template_defines_again_is_refused(use, tables):
    with pytest.raises(LinkError, match="defines _(locate|A) a second time"):
        linked(use, **tables)


@pytest.mark.parametrize(
    ("use", "code"),
    [
        ("_lost()", "_A = 1"),
        ("_f", "from lrcodegen.runtime.generated import _lost\n\ndef _f(): _lost()"),
        ("_f", "from lrcodegen.runtime.other import _lost\n\ndef _f(): _lost()"),
    ],
)
def test_a_name_that_nothing_defines_is_refused(use, code, tmp_path):
    with pytest.raises(LinkError, match="nothing defines _lost"):
        linked(use, runtime_in(tmp_path, one=code, other="_B = 1"))


def test_a_switch_that_is_left_in_the_code_is_refused(tmp_path):
    code = "from lrcodegen.runtime.switches import IS_GLR\n\n_A = 1 if IS_GLR else 2"
    with pytest.raises(LinkError, match="nothing defines IS_GLR"):
        linked("_A", runtime_in(tmp_path, one=code))


SUPPLYING = """
%raw TEXT
%caseless
%word NAME
%when NAME => token != "x"
%implied END => not skipped
%forced STOP => before == "stop"
%due FULL => ctx
s ::= x=("if" NAME | TEXT END | "stop" STOP | "[" FULL)+ @Block
    | error @Fault
NAME ::= /[a-z]+/
TEXT ::= /!./
"""
INDENTED = '%bytes\n%indent\ns ::= "a" NEWLINE (INDENT s DEDENT)?'


@pytest.mark.parametrize(
    ("grammar", "options"),
    [
        (SUPPLYING, {"stream": True, "recovery": True, "trivia": True}),
        (INDENTED, {"stream": True, "recovery": True, "trivia": True}),
        (SUPPLYING, {"algorithm": "glr", "stream": True, "tree": True}),
        (sample("textbook/descent.bnf"), {"algorithm": "ll1"}),
        (sample("textbook/expression.bnf"), {"algorithm": "operator"}),
        ('start: a+\na: "x"', {"lark": {}}),
    ],
    ids=["lr1", "indented", "glr", "ll1", "operator", "lark"],
)
def test_no_class_is_made_of_more_than_three(grammar, options, backend):
    module = lrcodegen.load(grammar, backend=backend, **options)
    own = {
        each
        for each in vars(module).values()
        if isinstance(each, type) and each.__module__ == module.__name__
    }
    if "lark" in options:  # Lark's API fixes which of its errors catch which
        own = {each for each in own if not issubclass(each, module.LarkError)}
    assert len(own) > 5
    assert [each for each in own if len(own.intersection(each.__mro__)) > 3] == []


def unreached(code):
    """The private names, and members of private classes, that no public name leads to."""
    waiting, work = defaultdict(list), []
    for statement in ast.parse(code).body:
        name = next(iter(names_of(statement)), "")
        if not re.match("_[^_]", name):
            work.append(statement)
        elif isinstance(statement, ast.ClassDef):
            waiting[name] += statement.bases
            for member in statement.body:
                own = [each for each in names_of(member) if not each.startswith("__")]
                waiting[f".{own[0]}" if own else name].append(member)
        else:
            waiting[name].append(statement)
    while work:
        for node in ast.walk(work.pop()):
            match node:
                case ast.Name(ctx=ast.Load()):
                    work += waiting.pop(node.id, [])
                case ast.Attribute(ctx=ast.Load()):
                    work += waiting.pop(f".{node.attr}", [])
    return sorted(waiting)


def test_unreached_code_is_found():
    code = (
        "class _A:\n def f(s): _b()\n def g(s): _c()\ndef _b(): 0\ndef _c(): 0\n_A().f"
    )
    assert unreached(code) == [".g", "_c"]


SMALL = ["calc.bnf", "json.bnf", "template.bnf", "statements.y"]
LARGE = sorted({path.name for path in SAMPLES.glob("*.bnf")}.difference(SMALL))


@pytest.mark.parametrize(
    "name", [*SMALL, *(pytest.param(name, marks=pytest.mark.sweep) for name in LARGE)]
)
def test_samples_hold_nothing_that_they_cannot_reach(name, backend):
    for options in ({}, {"lean": True, "tree": True}, {"recovery": True}):
        code = lrcodegen.generate(
            sample(name), filename=str(SAMPLES / name), backend=backend, **options
        )
        assert unreached(code) == [], options


def lines_of(grammar, backend):
    return without_stamp(lrcodegen.generate(grammar, backend=backend)).split("\n")


@pytest.mark.parametrize("name", ["calc.bnf", "template.bnf", "toml.bnf"])
def test_a_new_comment_changes_no_line(name, backend):
    text = sample(name)
    commented = "# Atop\n" + re.sub(r"(?m)^\w+ +::=", r"# A rule\n\g<0>", text)
    assert commented.count("# A rule") > 1
    assert lines_of(commented, backend) == lines_of(text, backend)


@pytest.mark.parametrize(
    ("name", "before", "alternative"),
    [
        ("lua.bnf", '| "repeat"', '| "defer" body=block "end" @Defer'),
        ("lua.bnf", '| "repeat"', '| "goto" label=NUMBER @Jump'),  # changes a mode
        pytest.param(
            "sql.bnf",
            "\n\nquery ::=",
            '| "drop" name=name @Drop',
            marks=pytest.mark.sweep,
        ),
    ],
)
def test_one_more_alternative_rewrites_few_lines(name, before, alternative, backend):
    text = sample(name)
    old = lines_of(text, backend)
    new = lines_of(text.replace(before, f"{alternative}\n    {before}"), backend)
    kept = difflib.SequenceMatcher(None, old, new).get_matching_blocks()
    assert new != old
    assert len(old) - sum(block.size for block in kept) <= 60


SUMS = 'sum ::= left=sum "+" right=N @Add | N\nN ::= /[0-9]+/\n'


@pytest.mark.parametrize(
    ("options", "classes"),
    [
        ({}, {"Add", "Node", "Sum"}),
        ({"backend": "direct"}, {"Add", "Node", "Sum"}),
        ({"tree": True}, {"Node", "Token", "Tree"}),
        ({"algorithm": "glr"}, {"Add", "AmbiguityError", "Node", "Sum"}),
    ],
)
def test_lean_keeps_parse_its_error_and_its_classes(options, classes):
    full = lrcodegen.load(SUMS, **options)
    lean = lrcodegen.load(SUMS, lean=True, **options)
    assert set(lean.__all__) == {"parse", "ParseError", *classes}
    assert not any(hasattr(lean, name) for name in {*full.__all__} - {*lean.__all__})
    assert repr(lean.parse("1 + 2")) == repr(full.parse("1 + 2"))
    errors = [
        pytest.raises(each.ParseError, each.parse, "1 2") for each in (full, lean)
    ]
    assert str(errors[0].value) == str(errors[1].value)


def test_lean_keeps_a_tool_that_the_grammar_uses():
    lean = lrcodegen.load(f"top ::= s=sum => len(list(walk(s)))\n{SUMS}", lean=True)
    assert lean.parse("1 + 2 + 3") == 2
    assert not hasattr(lean, "to_dict")


@pytest.mark.parametrize(
    ("action", "wanted", "kept"),
    [
        ('expected_after("")', ("a", "b"), {"expected_after"}),
        ('again("b")', 2, {"parse_tokens"}),
        ("isinstance(x, Missing)", False, {"Missing"}),
        ('recover("b")', (2, []), {"recover", "Missing"}),
        ('"recover"', "recover", set()),
    ],
)
def test_lean_keeps_a_function_that_the_grammar_uses(backend, action, wanted, kept):
    grammar = f's ::= x="a" => {action}\n  | "b" => 2\n  | error => 3\n'
    if "again" in action:
        grammar += "%{\nagain = lambda kind: parse_tokens([(kind, kind)])\n%}\n"
    lean = lrcodegen.load(grammar, lean=True, backend=backend)
    assert lean.parse("a") == wanted
    assert set(lean.__all__) - {"parse", "ParseError", "again"} == kept


def test_lean_from_the_command_and_from_settings(run):
    Path("sums.bnf").write_text(SUMS)
    Path("pyproject.toml").write_text(
        '[[tool.lrcodegen.parsers]]\ngrammar = "sums.bnf"\noutput = "out.py"\nlean = true'
    )
    wanted = lrcodegen.generate(SUMS, lean=True, filename="sums.bnf")
    assert "sums.bnf --lean -o" in wanted and "__main__" not in wanted
    assert run("sums.bnf", "--lean") == (0, wanted, "")
    assert run("build")[0] == 0
    assert Path("out.py").read_text("utf-8") == wanted
    assert run("sums.bnf", "-o", "out.py", "--check")[0] == 1


def test_lean_cannot_go_with_recovery(run):
    Path("sums.bnf").write_text(SUMS)
    status, _, errors = run("sums.bnf", "--lean", "--recovery")
    assert status == 2 and "recover" in errors
    with pytest.raises(ValueError, match="cannot go with recovery"):
        lrcodegen.generate(SUMS, lean=True, recovery=True)


def test_all_has_the_public_names_of_blocks():
    block = "%{\nimport os\nLIMIT = _hidden = 3\ndef helper(): pass\n%}\n"
    own = {"parse", "ParseError"}
    module = lrcodegen.load('s ::= "a" => 1\n' + block, lean=True)
    assert set(module.__all__) == {"LIMIT", "helper", *own}
    module = lrcodegen.load('s ::= "a" => 1\n%{\n__all__ = ["parse"]\n%}\n')
    assert module.__all__ == ["parse"]


def test_the_collector_can_be_left_alone(backend):
    grammar = 's ::= on=probe @Top\nprobe ::= "a" => ctx()\n'
    module = lrcodegen.load(grammar, backend=backend)
    text = "a".ljust(30_000)
    assert module.parse(text, ctx=gc.isenabled).on is False
    module.PAUSE_COLLECTOR = False
    assert module.parse(text, ctx=gc.isenabled).on is True
