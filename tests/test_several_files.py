"""`%import`: what joined files mean, and that every tool knows of them."""

import json
from pathlib import Path

import pytest

import lrcodegen
from lrcodegen.build.sdists import grammar_names
from lrcodegen.build.settings import read_targets
from lrcodegen.output import stamps

BASE = """\
%left "+"
%left "*"
e ::= a=e "+" b=e => f"({a}+{b})"
    | a=e "*" b=e => f"({a}*{b})"
    | atom
atom ::= NUM
NUM ::= /[0-9]/
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(**files):
    """`sub__a` is sub/a.bnf."""
    for name, text in files.items():
        path = Path(name.replace("__", "/") + ".bnf")
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")


@pytest.fixture
def parse(run):
    """What main.bnf makes of a text, with no message; None if it rejects the text."""

    def parse(text, *options):
        status, out, err = run("parse", "main.bnf", "--text", text, *options)
        assert err.startswith("<text>:") if status else not err, err
        return None if status else out.strip().strip("'")

    return parse


def kinds(grammar, text):
    return [token.kind for token in lrcodegen.load(grammar).parse(text).children]


def test_files_see_each_others_rules_and_parameters(parse, backend):
    write(
        main='%import "sub/a.bnf"\ns ::= pair(key, value)\ntwice(x, y) ::= x x y',
        sub__a='%import "../b.bnf"\npair(k, v) ::= k ":" v\nvalue ::= twice(key, key)',
        b="%import common\nkey ::= (NAME | INTEGER)",
    )
    assert parse("a: b 1 d", "--backend", backend)
    assert parse("a: b 1", "--backend", backend) is None


def test_a_rule_is_extended(parse):
    write(base=BASE, main='%import "base.bnf"\ne ::= "x"')
    assert parse("1+x*2") == "(1+(x*2))"


def test_a_rule_and_a_token_are_replaced(parse):
    write(
        base=BASE + "%when NUM => False",
        main='%import "base.bnf"\n%start e\n%replace atom NUM\n'
        'atom ::= "#" NUM\nNUM ::= /[a-f]/',
    )
    assert parse("#a+#b") == "(a+b)"
    assert parse("a") is parse("#1") is None


def test_a_pattern_replaces_a_token_of_the_users_lexer(parse):
    write(base="%token N\ns ::= N", main='%import "base.bnf"\n%replace N\nN ::= /1/')
    assert "1" in parse("1")


def test_a_diamond_counts_once(parse):
    write(
        base=BASE,
        left='%import "base.bnf"\natom ::= "l"',
        sub__right='%import "../base.bnf"\natom ::= "r"',
        main='%import "left.bnf"\n%import "sub/right.bnf"\n%start e',
    )
    assert parse("l+r+1") == "((l+r)+1)"


def test_the_start(run, parse):
    write(base=BASE, main='%import "base.bnf"')
    assert parse("1+2") == "(1+2)"
    write(main='%import "base.bnf"\nX ::= /x/\ns ::= X e => e')
    assert parse("x1") == "1"
    assert parse("1+2", "--start", "e") == "(1+2)"
    write(main='%import "base.bnf"\natom ::= "x"')
    _, out, err = run("parse", "main.bnf", "--text", "x+1")
    assert "(x+1)" in out and "so the start is e" in err
    write(base=BASE + "%start e")
    assert parse("x+1") == "(x+1)"


@pytest.mark.parametrize(
    ("lines", "reading"),
    [
        ('%left "-"\n%import "base.bnf"', "((1+2)-((3*4)+5))"),
        ('%import "base.bnf"\n%left "-"', "((1+((2-3)*4))+5)"),
        ('%import "base.bnf"\n%left "+" "-"', "(((1+2)-(3*4))+5)"),
        ('%import "base.bnf"\n%left "+"\n%left "-"', "((1+(2-(3*4)))+5)"),
        ('%import "base.bnf"\n%left "-"\n%left "*"', "((1+(2-(3*4)))+5)"),
    ],
)
def test_precedence(parse, lines, reading):
    write(base=BASE, main=lines + '\ne ::= a=e "-" b=e => f"({a}-{b})"')
    assert parse("1+2-3*4+5") == reading


def test_what_is_unused_changes_nothing(run):
    write(
        other='%left "if"\n%soft "if"\n%word W\n%expect 3\n%type x int\n%token T\n'
        'x ::= "if" W T undefined => 1\nW ::= /[a-z]+/\nGAP ::= / +/\nA ::= /a+/'
    )
    main = '\ns ::= ("A" | /[a-z]+/)*'
    write(main='%import "other.bnf" %import common' + main)
    _, with_imports, err = run("main.bnf")
    write(main=main)
    assert (with_imports, err) == run("main.bnf")[1:]


def test_an_own_unused_rule_is_still_warned_of(run):
    write(base=BASE, main='%import "base.bnf"\ns ::= NUM\nt ::= e')
    assert run("main.bnf")[2].count("warning") == 1


def test_ties_go_to_the_importer_but_a_replacement_keeps_its_place():
    write(base="s ::= (HEX | WORD)*\nHEX ::= /[a-f]+/\nWORD ::= /[a-z]+/")
    own = '%import "base.bnf"\nt ::= (HEX | A | WORD)*\nA ::= /a+/'
    assert kinds(own, "a b z") == ["A", "HEX", "WORD"]
    replaced = '%import "base.bnf"\n%replace WORD\nWORD ::= /\\w+/'
    assert kinds(replaced, "a Z") == ["HEX", "WORD"]


def test_ignored_text_adds_up_until_none(parse):
    write(base='%ignore /_/\ns ::= "a"+', main='%import "base.bnf"\n%ignore /-/')
    assert parse("a_-a") and not parse("a a")
    write(main='%import "base.bnf"\n%ignore none\n%ignore /-/')
    assert parse("a-a") and not parse("a_a")


def test_imported_python_runs_first_and_can_be_overridden(parse):
    write(
        base='%{\nN = 1\n%}\n%ctx => 10\ns ::= "a" => N + ctx',
        main='%{\nN += 1\n%}\n%import "base.bnf"\n%ctx => 20',
    )
    assert parse("a") == "22"


def two_blocks(first, second, action="convert(n)"):
    write(
        a=f"a ::= n=/[0-9]/ => {action}\n%{{\n\n{first}\n%}}",
        b=f"b ::= n=/[a-z]/ => convert(n)\n%{{\n\n# why\n{second}\n\n%}}",
        main='%import "a.bnf"\n%import "b.bnf"\ns ::= a | b',
    )


@pytest.mark.parametrize(
    ("first", "second", "action"),
    [
        ("def convert(n): return 1", "def convert(n):\n  return 2", "convert(n)"),
        ("from math import sqrt as convert", "convert = str", "convert(n)"),
        (
            "from json import loads as convert",
            "from ast import parse as convert",
            "convert",
        ),
        ("convert = int\ndef f(n): return convert(n)", "convert = str", "f(n)"),
        ("convert = {}\nconvert[1] = 2", "convert = {}", "convert[1]"),
    ],
)
def test_a_block_that_replaces_a_strangers_name_is_warned_of(
    run, first, second, action
):
    two_blocks(first, second, action)
    status, _, err = run("main.bnf")
    assert status == 0
    assert "b.bnf:5:1: warning: this convert replaces the one at a.bnf:4:1" in err


@pytest.mark.parametrize(
    ("first", "second", "action"),
    [
        (
            "def convert(n): return n",
            "def convert(n):\n  return n  # same",
            "convert(n)",
        ),
        ("import os.path, re\nos.getcwd()", "import os\nconvert = str", "os.sep"),
        ("from os import sep, curdir", "from os import sep\nconvert = str", "sep"),
        ("for n in 'a': A = n", "for n in 'b': convert = str", "A + n"),
        ("convert = 1\ndef f(convert): return convert", "convert = str", "f(n)"),
        ("A = [1]", "A += [2]\nconvert = str", "A"),
    ],
)
def test_blocks_may_share_a_name_without_harm(parse, first, second, action):
    two_blocks(first, second, action)
    assert parse("1") and parse("x") == "x"


def test_the_importer_may_override_both_blocks(parse):
    two_blocks("convert = int", "convert = str")
    write(main=Path("main.bnf").read_text() + "\n%{ convert = str.upper %}")
    assert parse("x") == "X"


@pytest.mark.parametrize(
    ("ignore", "rule", "lost"),
    [
        ("/#.*/", "item+", "spaces and line breaks"),
        ("none", "item+", "spaces and line breaks"),
        ("/ +/", "item+", "line breaks"),
        ("/#.*/", r'(item "\n")+', "spaces"),
        (r"/\s+/ /#.*/", "item+", None),
        (r"/[ \t]+/", r"(item /\r?\n/)+", None),
        ("/ +/", "(item NEWLINE)+\n%indent", None),
        ("/#.*/", "item+\n%ignore /#.*/", None),
    ],
)
def test_an_imported_ignore_that_ends_the_default_is_warned_of(run, ignore, rule, lost):
    write(a=f'item ::= "a"\n%ignore {ignore}', main=f'%import "a.bnf"\ns ::= {rule}')
    status, _, err = run("main.bnf")
    assert status == 0
    if lost:
        assert err.startswith("a.bnf:2:") and f"where {lost} are no longer" in err
    else:
        assert not err


def test_a_dialect_keeps_the_ignore_of_its_base(parse):
    write(base='%ignore none\ns ::= "a"+', main='%import "base.bnf"\ns ::= "b"')
    assert parse("aa") and not parse("a a")


def test_textbook_files_say_so(run, parse):
    write(base="E -> E + F | F\nF -> id", main='%import "base.bnf"')
    assert "base.bnf:1:8: error: + could be a literal" in run("main.bnf")[2]
    write(
        base="%notation plain\n%start E\nE -> E + F | F\nF -> id",
        main='%notation plain\n%import "base.bnf"\nF -> ( E )',
    )
    assert parse("(id + id) + id")


@pytest.mark.parametrize(
    ("token", "good", "bad"),
    [
        ("INTEGER", ["0", "12"], ["-1", "1.0", "٣"]),
        ("SIGNED_INTEGER", ["-1", "+1", "1"], ["--1"]),
        ("HEX_INTEGER", ["0x1F"], ["0x", "1F"]),
        ("FLOAT", ["1.5", "1e3", "1.5E-3"], ["1", "1.", ".5"]),
        ("NUMBER", ["1", "1.5e+3"], ["-1", "1e"]),
        ("SIGNED_NUMBER", ["-1.5", "2"], ["-"]),
        ("STRING", ['""', r'"a\"\\"'], ['"a\n"', r'"\"']),
        ("SINGLE_QUOTED_STRING", [r"'a\''"], ["'a"]),
        ("NAME", ["_a1"], ["1a", "é"]),
        ("UNICODE_NAME", ["_é1", "字"], ["1a"]),
        ("HASH_COMMENT", ["# a"], ["#\n"]),
        ("SLASH_COMMENT", ["// a"], ["/ a"]),
        ("BLOCK_COMMENT", ["/**/", "/* a\n* / **/"], ["/*/", "/**/ */"]),
        ("LINE_END", ["\r\n", "\n"], ["\n\n"]),
        ("SPACES", [" \t"], ["\n"]),
        ("WHITE_SPACE", [" \n"], ["a"]),
    ],
)
def test_the_library(parse, token, good, bad):
    grammar = f"%import common\n%ignore none\ns ::= {token}"
    write(main=grammar)
    assert parse(good[0]) is not None
    parser = lrcodegen.load(grammar)
    for text in good:
        assert parser.parse(text).children[0].text == text
    for text in bad:
        with pytest.raises(parser.ParseError):
            parser.parse(text)


def test_the_library_gives_way_and_serves_in_patterns():
    grammar = (
        "%import common\ns ::= (NAME | V)*\nNAME ::= /[a-z-]+/\nV ::= /@{INTEGER}/"
    )
    assert kinds(grammar, "a-b @12") == ["NAME", "V"]


@pytest.mark.parametrize(
    ("main", "files", "message"),
    [
        ('%import "bas.bnf"', {}, "main.bnf:1:9: error: cannot import bas.bnf"),
        ('%import "base"', {}, "did you mean base.bnf?"),
        ('%import "common.bnf"', {}, "write %import common"),
        ("%import base", {}, 'write %import "base.bnf"'),
        ('%import base.bnf\ns ::= "a"', {}, '%import "other.bnf"'),
        ('%import "."', {}, "it is not a file"),
        ('%import "a\0"', {}, "main.bnf:1:"),
        ('%import "/base.bnf"', {}, "path is relative"),
        (r'%import "sub\base.bnf"', {}, "with / between folders"),
        ('%import "c.y"', {}, "lrcodegen convert c.y"),
        ('%import "main.bnf"', {}, "a cycle: main.bnf imports main.bnf"),
        (
            '%import "a.bnf"',
            {"a": '\n%import "./main.bnf"'},
            "a.bnf:2:9: error: a cycle: main.bnf imports a.bnf imports main.bnf",
        ),
        ('%import "a.bnf"', {"a": '\ns ::= "a" t'}, "a.bnf:2:11: error: t is not"),
        ('%import "a.bnf"', {"a": 's ::= ("a"'}, "a.bnf:1:"),
        ("%import common\ns ::= NUMBR", {}, "did you mean NUMBER?"),
        ("%import common", {}, "the grammar has no rule"),
        ('%import "base.bnf"\nNUM ::= /x/', {}, "already a token, at base.bnf:7:1"),
        (
            '%import "base.bnf"\n%import "a.bnf"',
            {"a": 'atom ::= "a"'},
            "a.bnf:1:1: error: atom is also defined at base.bnf:6:1",
        ),
        ('%import "base.bnf"\n%replace atm\natm ::= "a"', {}, "did you mean atom?"),
        ('%import "base.bnf"\n%replace atom', {}, "nothing to replace atom with"),
        ('%replace s\ns ::= "a"', {}, "no imported file defines s"),
        ('%import "base.bnf"\n%right "+"', {}, "another precedence at base.bnf:1:7"),
        ('%import "base.bnf"\n%left "*"\n%left "+"', {}, "main.bnf:3:7: error"),
        (
            '%import "a.bnf"\n%import "b.bnf"\ns ::= "a"',
            {"a": "%ctx => 1", "b": "%ctx => 2"},
            "%ctx is also given at a.bnf:1:",
        ),
    ],
)
def test_faults(run, main, files, message):
    write(main=main, base=BASE, **files)
    status, _, err = run("main.bnf")
    assert status == 1 and message in err


def test_an_imported_file_may_be_in_any_unicode_encoding(run, parse):
    write(main='%import "a.bnf"')
    Path("a.bnf").write_bytes('\r\ns ::= "é"\r\n => 1'.encode("utf-16"))
    assert parse("é") == "1"
    Path("a.bnf").write_bytes('s ::= "é"'.encode("cp1252"))
    assert "a.bnf:1:8: error: the byte 0xE9" in run("main.bnf")[2]


def test_paths_of_texts_and_files():
    write(sub__a='s ::= "a" => 1', a='s ::= "a" => 2', sub__main='%import "a.bnf"')
    assert lrcodegen.load('%import "a.bnf"').parse("a") == 2
    assert lrcodegen.load('%import "a.bnf"', filename="sub/g.bnf").parse("a") == 1
    lrcodegen.generate_file(Path("sub/main.bnf").resolve(), "p.py", filename="main.bnf")
    code = lrcodegen.generate('%import "a.bnf"', filename="sub/main.bnf")
    assert Path("p.py").read_text("utf-8") == code


def test_actions_are_traced_to_their_file(run):
    write(sub__a='\n\ns ::= "a" => 1 / 0', main='%import "sub/a.bnf"')
    assert "# sub/a.bnf: s" in run(Path("main.bnf").resolve())[1]
    assert run("parse", "main.bnf", "--text", "a")[2].startswith("sub/a.bnf:3:11: ")


def test_a_conflict_is_shown_and_fixed_in_its_file(run, parse):
    write(a='%precedence "+"\ne ::= e "+" e | "1"', main='%import "a.bnf"\ns ::= e ";"')
    _, out, err = run("analyze", "main.bnf", "--json")
    assert err.startswith("a.bnf:2:7: error") and "+++ a.bnf" in err
    summary = json.loads(out)
    (conflict,) = summary["conflicts"]
    assert conflict["file"] == summary["diagnostics"][0]["file"] == "a.bnf"
    assert conflict["fix"] is None
    assert "<td>a.bnf:2</td>" in run("report", "main.bnf")[1]
    for name, text in conflict["fixed_files"].items():
        Path(name).write_text(text, "utf-8")
    assert parse("1+1+1;")


@pytest.mark.parametrize("smallest_stamped", [0, 10**9])
def test_check_sees_an_imported_change(run, monkeypatch, smallest_stamped):
    monkeypatch.setattr(stamps, "_SMALLEST_STAMPED", smallest_stamped)
    write(base=BASE, main='%import "base.bnf"')
    run("main.bnf", "-o", "p.py")
    assert run("main.bnf", "-o", "p.py", "--check")[0] == 0
    write(base=BASE.replace("0-9", "0-7"))
    assert "stale" in run("main.bnf", "-o", "p.py", "--check")[2]


def test_builds_know_of_imports(run):
    write(main='%import "sub/a.bnf"\n%import common\ns ::= NAME', sub__a="")
    assert "imported by the grammar" in run("main.bnf", "-o", "sub/a.bnf")[2]
    project = Path("pyproject.toml")
    settings = '[[tool.lrcodegen.parsers]]\ngrammar = "main.bnf"\noutput = "{}"'
    project.write_text(settings.format("p.py"))
    names = grammar_names(Path(), read_targets(project), warns=False)
    assert list(names) == ["main.bnf", "sub/a.bnf"]
    project.write_text(settings.format("sub/a.bnf"))
    assert "a.bnf is a grammar" in run("build", "--force")[2]
