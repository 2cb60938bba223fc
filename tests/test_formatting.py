"""`lrcodegen format`, and the lossless statements that it works from."""

import contextlib
import io
import os
import random
import re
import sys
from pathlib import Path

import pytest
from support.cases import own_cases
from support.paths import ROOT, SAMPLES

import lrcodegen
from lrcodegen.editor.formatting.files import format_grammar
from lrcodegen.grammar.bnf.notation import read_alone, read_bnf
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.python.pieces import pieces_of
from lrcodegen.grammar.source import Source
from lrcodegen.options import BACKENDS
from lrcodegen.output.stamps import without_stamp

SAMPLE_FILES = sorted(SAMPLES.rglob("*.bnf"))
TEST_FILES = sorted((ROOT / "tests").rglob("*.bnf"))
CASES = [*dict.fromkeys(case["grammar"] for case in own_cases())]


def formatted(text, name="g.bnf"):
    return format_grammar(Source.of(text, name))


def is_readable(text, name="g.bnf"):
    reporter = Reporter()
    with contextlib.suppress(lrcodegen.GrammarError):
        read_bnf(Source.of(text, name), reporter)
    return not (reporter.failed or Source.of(text, "g").is_yacc)


def code_of(text, name):
    try:
        codes = [lrcodegen.generate(text, filename=name, backend=b) for b in BACKENDS]
    except lrcodegen.GrammarError as error:
        return [each.severity for each in error.diagnostics]
    return [without_stamp(code) for code in codes]


def check(text, name="g.bnf", generates=True):
    once = formatted(text, name)
    assert formatted(once, name) == once, text
    if generates and once != text:
        assert code_of(once, name) == code_of(text, name), text


def test_the_samples_are_formatted():
    texts = {path: path.read_text("utf-8") for path in SAMPLE_FILES}
    assert [p for p, text in texts.items() if formatted(text, str(p)) != text] == []


@pytest.mark.parametrize(
    "generates", [False, pytest.param(True, marks=pytest.mark.sweep)]
)
def test_the_test_grammars(generates):
    grammars = [(text, "g.bnf") for text in CASES]
    grammars += [(path.read_text("utf-8"), str(path)) for path in TEST_FILES]
    readable = [each for each in grammars if is_readable(*each)]
    assert len(readable) > 200
    for text, name in readable:
        check(text, name, generates)


def scrambled(text, rng):
    """With other white space, and comments, between tokens."""
    file, pieces = read_alone(Source.of(text, "g.bnf")), []
    gaps = [
        "  ",
        "\t",
        "\n",
        "\n\n\n   ",
        " # one\n  ",
        "\n// two\n\t",
        " /* three */ ",
    ]
    for statement in file.statements:
        for trivia, token in statement.with_trivia():
            gap = rng.choice(gaps) if rng.random() < 0.08 else ""
            pieces += [gap, trivia.text, token.location.text]
    return "".join(pieces)


@pytest.mark.seeds(25)
def test_any_layout(seed):
    rng, checked = random.Random(seed), 0
    while checked < 40:
        text = scrambled(rng.choice(CASES), rng)
        if is_readable(text):
            check(text, generates=not checked % 10)
            checked += 1


def with_comments_in_python(text, rng):
    """Add numbered comments at random places inside the brackets of its Python."""
    places = []
    for statement in read_alone(Source.of(text, "g.bnf")).statements:
        for token in statement.tokens:
            if token.kind in ("action", "annotation", "block"):
                depth = 0
                for piece in pieces_of(token.location.text):
                    depth += (piece.text in "([{") - (piece.text in ")]}")
                    if depth > 0 and piece.text in "([{,":
                        places.append(token.location.start + piece.end)
    chosen = sorted(rng.sample(places, min(3, len(places))), reverse=True)
    for number, place in enumerate(chosen):
        before, after = rng.choice(["", " ", "\n"]), " " * rng.choice([0, 2, 9])
        text = f"{text[:place]}{before}# note{number}\n{after}{text[place:]}"
    return text


@pytest.mark.seeds(10)
def test_comments_anywhere_in_python(seed):
    rng, checked = random.Random(seed), 0
    while checked < 30:
        text = with_comments_in_python(rng.choice(CASES), rng)
        if "# note0" in text and is_readable(text):
            check(text, generates=False)
            notes = (re.findall(r"# note\d", each) for each in (text, formatted(text)))
            assert sorted(next(notes)) == sorted(next(notes)), text
            checked += 1


@pytest.mark.sweep
@pytest.mark.parametrize("path", SAMPLE_FILES, ids=lambda path: path.name)
def test_a_sample_in_another_layout(path):
    text = re.sub(r"(?m)(?<=\S)  +(?==>|@)|^ +(?=\| )", " ", path.read_text("utf-8"))
    check(text, str(path))


@pytest.mark.seeds(10)
def test_statements_lose_nothing_of_a_broken_file(seed):
    rng = random.Random(seed)
    for text in rng.sample(CASES, 100):
        cut = rng.randint(0, len(text))
        text = (
            text[:cut]
            + rng.choice(['"', "/*", "%", "(", "", "=>", "é."])
            + text[cut + 2 :]
        )
        source = Source.of(text, "g.bnf")
        pairs = (
            pair
            for each in read_alone(source).statements
            for pair in each.with_trivia()
        )
        assert (
            "".join(gap.text + token.location.text for gap, token in pairs)
            == source.text
        )


LAYOUTS = {
    "actions and labels": (
        "e::=a = e'+'b=e=>a+b\n|  '(' e ')' @ Group|N\nN::=/\\d+/\nLONGER ::= /x/",
        "e      ::= a=e '+' b=e  => a + b\n"
        "         | '(' e ')'    @Group\n"
        "         | N\n"
        "N      ::= /\\d+/\n"
        "LONGER ::= /x/\n",
    ),
    "sugar": (
        's ::= ! ( "a"|"b" ) x = sep ( t , "," ) t( "c" ) * [t] {t} t { 2 , 3 } p (t)?\n'
        't ::= "t"\n\n\n\np( x ) ::= x',
        's ::= !("a" | "b") x=sep(t, ",") t ("c")* [ t ] { t } t{2,3} p(t)?\n'
        't ::= "t"\n\np(x) ::= x\n',
    ),
    "comments": (
        '\n\n# top\n%left   "+"# why\ns ::= "a" // first\n   # second\n  | /* in */"b" |\n"c"\n# end',
        '# top\n%left "+"  # why\ns ::= "a"  // first\n    # second\n'
        '    | /* in */ "b"\n    | "c"\n# end\n',
    ),
    "a long head": (
        's ::=\n  "a" ( "b"\n| "c" )\n "d"\n  | "e"',
        's\n  ::= "a" ("b"\n          | "c")\n      "d"\n    | "e"\n',
    ),
    "a group below its opener": (
        's ::= "a" "b" (\n"c"\n| "d"\n)',
        's ::= "a" "b" (\n        "c"\n      | "d"\n      )\n',
    ),
    "a trailing comma": ("s ::= 'a' => f( 1, )", "s ::= 'a' => f(\n    1,\n)\n"),
    "Python": (
        "%{\n  import re\n  def f( x ):return 'x'\n%}\ns ::= 'a' =>:\n        y=f( 1 )  # c\n"
        "        return '''a\n b'''\n",
        "%{\nimport re\n\n\ndef f(x):\n    return \"x\"\n%}\ns ::= 'a' =>:\n    y = f(1)  # c\n"
        '    return """a\n b"""\n',
    ),
    "a lambda and a type": (
        "%type s  list[ 'str' ]\ns ::= a='a' => [ a,'b'*2**2 ]",
        '%type s list["str"]\ns ::= a=\'a\' => [a, "b" * 2**2]\n',
    ),
    "a comment inside an action": (
        "s::='a'=>max(1,  # low\n            2)  # done\n|'b'=>[\n   # none\n      0]",
        "s ::= 'a'  => max(1,  # low\n          2)  # done\n"
        "    | 'b'  => [\n          # none\n          0\n      ]\n",
    ),
    "a comment inside the last statement": (
        "s::='a'=>:\n        return abs(\n            1  # one\n        )",
        "s ::= 'a' =>:\n    return abs(\n        1  # one\n    )\n",
    ),
    "a comment inside a type": (
        "%type  s dict[str,  # name\nint]\ns ::= 'a' => {}",
        "%type s dict[str,  # name\n    int]\ns ::= 'a' => {}\n",
    ),
    "a string is no docstring": ("s ::= 'a' => '  b '", "s ::= 'a' => \"  b \"\n"),
    "a textbook's": (
        "E ->  E + T|T\nT'  -> (  E )\n  | ε\nT -> id T'",
        "E  -> E + T | T\nT' -> ( E )\n    | ε\nT  -> id T'\n",
    ),
    "keywords": (
        "k ::= " + " | ".join(f'"number{n}"' for n in range(9)),
        "k ::= " + " | ".join(f'"number{n}"' for n in range(8)) + '\n    | "number8"\n',
    ),
    "a silenced warning": (
        's ::= "a" @A | "b" @B # no-warning',
        's ::= "a"  @A | "b" @B  # no-warning\n',
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_the_style(name):
    text, wanted = LAYOUTS[name]
    assert formatted(text) == wanted
    check(text)


def test_the_command(run):
    Path("good.bnf").write_bytes(b"\xef\xbb\xbfs::=undefined 'a'\r\n")
    Path("bad.bnf").write_text("s ::=  ('a'\n")
    Path("g.y").write_text("%%\ns: 'a';\n")
    assert run("format", "good.bnf", "--check") == (
        1,
        "",
        "good.bnf: error: it is not formatted\n",
    )
    status, _, err = run("format", "bad.bnf", "g.y", "gone.bnf", "good.bnf")
    assert status == 1 and "bad.bnf:1:8: error: this ( is never closed" in err
    assert "only .bnf files" in err and "gone.bnf: error: cannot read it" in err
    assert Path("bad.bnf").read_text() == "s ::=  ('a'\n"
    assert Path("good.bnf").read_bytes() == b"\xef\xbb\xbfs ::= undefined 'a'\r\n"
    assert run("format", "good.bnf", "--check") == (0, "", "")


NO_GRAMMARS = {
    "Makefile": "all: one two\nclean:\n\trm -f one two\n",
    "flags.mk": "CC ::= gcc\nCFLAGS ::= -O2\n",
    "ci.yaml": "name: build\njobs:\n  test:\n    os: linux\n",
    "quoted.yaml": 'name: "build"\nos: "linux"\n',
    "settings.py": "x = 1\nlonger = x + 2\n",
    "names.py": 'NAME = "a"\nOTHER = NAME | "b"\n',
    "config.toml": 'name = "a"\ntags = ["b"]\n',
    ".env": "HOME=here\nUSERNAME=me\n",
    "edges.txt": "a -> b\nlonger -> a\n",
    "notes.md": "# Title\n\n\n\n# Another  \n",
    "README": "Plain words (and more\nof them.\n",
    "blank": "\n\n",
}


def test_only_grammars_are_rewritten(run):
    for name, text in {**NO_GRAMMARS, "g.bnf": "a: b\nlonger: a\n"}.items():
        Path(name).write_text(text)
    status, _, err = run("format", *NO_GRAMMARS, "g.bnf")
    assert {name: Path(name).read_text() for name in NO_GRAMMARS} == NO_GRAMMARS
    assert status == 1 and re.findall("(.*):1:1: error: (.*)", err) == [
        (name, "not formatted, since it may not be a grammar") for name in NO_GRAMMARS
    ]
    assert Path("g.bnf").read_text() == "a      : b\nlonger : a\n"


@pytest.mark.parametrize(
    "name, text, wanted",
    [
        ("G.BNF", "E->a", "E -> a\n"),
        ("g.ebnf", 's="a"', 's = "a"\n'),
        ("g.txt", 's::="a"', 's ::= "a"\n'),
        ("grammar", "%notation plain\nE->a", "%notation plain\nE -> a\n"),
        ("g.gram", '%left "a"\ns:"a"', '%left "a"\ns : "a"\n'),
    ],
)
def test_a_grammar_under_another_name(run, name, text, wanted):
    Path(name).write_text(text)
    assert run("format", name) == (0, "", "")
    assert Path(name).read_text() == wanted


UNTIDY, TIDY = (
    "# é😀\ns::=t\nt::='a'=>'''x\ny'''",
    '# é😀\ns ::= t\nt ::= \'a\' => """x\ny"""\n',
)
ENCODINGS = [
    *(
        (name, mark)
        for name in ("utf-8", "utf-16-le", "utf-16-be")
        for mark in ("", "\ufeff")
    ),
    *((name, "\ufeff") for name in ("utf-32-le", "utf-32-be")),
]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding, mark", ENCODINGS)
def test_a_file_is_saved_as_it_was(run, encoding, mark, line_end):
    untidy, tidy = (
        (mark + text.replace("\n", line_end)).encode(encoding)
        for text in (UNTIDY, TIDY)
    )
    Path("g.bnf").write_bytes(untidy)
    assert run("format", "g.bnf") == (0, "", "")
    assert Path("g.bnf").read_bytes() == tidy


def test_mixed_line_ends_become_the_most_common(run):
    Path("g.bnf").write_bytes(b"s::=t\r\nt::=u\nu::='a'\n")
    run("format", "g.bnf")
    assert Path("g.bnf").read_bytes() == b"s ::= t\nt ::= u\nu ::= 'a'\n"


def test_a_filter_keeps_line_ends_and_the_mark(run, monkeypatch):
    given = io.BytesIO(b"\xef\xbb\xbfE->a\r\n")
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(given))
    assert run("format", "-") == (0, "\ufeffE -> a\r\n", "")


@pytest.mark.skipif(os.name != "posix", reason="it needs owners and modes")
def test_a_file_keeps_its_owner_and_mode(run):
    path = Path("g.bnf")
    path.write_text("E->a")
    path.chmod(0o640)
    if os.geteuid() == 0:
        os.chown(path, 1234, 1234)
    before = path.stat()
    run("format", path)
    after = path.stat()
    assert path.read_text() == "E -> a\n"
    assert (after.st_mode, after.st_uid, after.st_gid) == (
        before.st_mode,
        before.st_uid,
        before.st_gid,
    )
