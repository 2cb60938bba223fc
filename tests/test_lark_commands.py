"""The commands on `.lark` files."""

import json
import os
import random
import re
import subprocess
import sys
from pathlib import Path

import lark
import pytest
from test_lark_module import BLOCKS, GRAMMAR, TEXT

import lrcodegen
from lrcodegen.compat.lark.patterns import with_flags_in_order

DANGLING = 'start: "if" start ("else" start)?\n     | "x"\n%ignore " "\n'
TWO_AHEAD = 'start: a "x" "y" | b "x" "z"\na: "q"\nb: "q"\n'
LOGIC = '?start: start "|" start -> either | start "&" start -> both | /[a-z]/\n'
NOT_LALR = 'start: "1" a "x" | "2" a "y" | "1" b "y" | "2" b "x"\na: "q"\nb: "q"\n'


def save(text, name="g.lark"):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, "utf-8")
    return name


@pytest.mark.parametrize("grammar", [DANGLING, TWO_AHEAD.replace("b:", "b.2:"), LOGIC])
def test_conflicts_get_one_note_unless_lalr_is_named(run, grammar):
    for options in ([], ["--lark", "lexer=basic"]):
        status, _, err = run(save(grammar), "-o", "p.py", *options)
        assert status == 0 and re.match(r"g\.lark:\d+:\d+: note: .*Earley", err)
        assert err.count("note:") == 1 and "--lark parser=lalr" in err
    assert run("g.lark", "-o", "p.py", "--lark", "parser=lalr") == (0, "", "")


def test_earley_does_group_otherwise():
    ours = lrcodegen.load(LOGIC, lark={}).Lark_StandAlone().parse("a&b|c")
    assert (ours.data, lark.Lark(LOGIC).parse("a&b|c").data) == ("both", "either")


def test_no_note_without_a_conflict_or_beside_an_error(run):
    assert run(save(GRAMMAR), "-o", "p.py") == (0, "", "")
    assert "note:" not in run(save(TWO_AHEAD), "-o", "p.py")[2]


@pytest.mark.parametrize("table", [{}, {"parser": "lalr"}])
def test_a_table_of_options_means_the_same_in_settings_and_in_the_api(run, table):
    entries = "".join(f'{name} = "{value}"' for name, value in table.items())
    save(
        '[[tool.lrcodegen.parsers]]\ngrammar = "g.g"\noutput = "p.py"\n'
        f"lark = {{{entries}}}\n",
        "pyproject.toml",
    )
    save(DANGLING, "g.g")
    status, _, err = run("build")
    assert (status, "Earley" in err) == (0, not table)
    assert "Lark_StandAlone" in Path("p.py").read_text("utf-8")
    assert not lrcodegen.generate_file("g.g", "p.py", lark=table)


@pytest.mark.parametrize("name", ["g.g", "g.ebnf", "grammar.txt"])
@pytest.mark.parametrize("grammar", [GRAMMAR, BLOCKS])
def test_a_lark_grammar_under_another_name_is_told_the_way(run, name, grammar):
    for command in ("generate", "analyze", "convert"):
        status, _, err = run(command, save(grammar, name))
        assert status == 1 and "--lark parser=lalr" in err and "::=" not in err
        assert run(command, name, "--lark", "parser=lalr")[0] == 0


def test_lark_rules_in_a_bnf_file_are_told_both_ways(run):
    err = run(save(GRAMMAR, "g.bnf"))[2]
    assert "::=" in err and "end its name in .lark" in err


def test_analyze_explains_each_conflict(run):
    save(DANGLING)
    status, out, err = run("analyze", "g.lark", "--json")
    (conflict,) = json.loads(out)["conflicts"]
    assert (status, conflict["token"], conflict["ambiguous"]) == (0, "ELSE", True)
    assert conflict["fix"] is None and "%" not in err
    assert 'g.lark:1:8: note: shift/reduce conflict on "else"' in err
    assert "Lark shifts" in err and "Lark shifts" in run("report", "g.lark")[1]
    assert run("g.lark", "--lark", "strict=True")[0] == 1


def test_analyze_says_which_priority_wins(run):
    status, _, err = run("analyze", save(TWO_AHEAD.replace("b:", "b.2:")))
    assert status == 0 and "Lark reduces to b, for its priority" in err
    assert 'this is rejected: "q" "x" "y"' in err


@pytest.mark.parametrize(
    ("grammar", "way_out"),
    [
        (TWO_AHEAD, "glr can take it"),
        (NOT_LALR, "lr1 does not have this conflict"),
        (
            'start: a "x"\na: b | "q"\nb: a | "q"\n',
            "glr cannot take it either, since a",
        ),
    ],
)
def test_a_grammar_that_needs_earley(run, grammar, way_out):
    status, _, err = run(save(grammar), "-o", "p.py")
    assert status == 1 and not Path("p.py").exists()
    assert "reduce/reduce" in err and "needs Earley" in err and way_out in err


def test_glr_does_take_it(run):
    assert run("convert", save(TWO_AHEAD), "--algorithm", "glr", "-o", "g.bnf")[0] == 0
    out = run("parse", "g.bnf", "--algorithm", "glr", "--text", "qxz")[1]
    assert out.split()[:2] == ["start", "b"]


@pytest.mark.parametrize(
    ("grammar", "place", "cause"),
    [
        ("start: a", "1:8", "'a' used but not defined"),
        ('\nstart: "a', "2:8", "Lark cannot read this"),
        ("start: A\nA: /a*/", "2:1", "can match the empty string"),
        ("start: A\nA: /(/", "2:1", "not a valid pattern"),
        (r"start: /\p{L}/", "1:8", "regex=True"),
        ("start: X\n%import .gone.X", "2:9", "cannot read gone.lark"),
        ("%import .g.start", "1:9", "cycle"),
        ('first: "a"', "1:1", "--start RULE"),
        ('start: b "x"\nb: a\na.2: a | "q"', "3:6", "for ever"),
    ],
)
def test_faults_in_the_grammar(run, grammar, place, cause):
    status, out, err = run(save(grammar))
    assert (
        (status, out) == (1, "") and f"g.lark:{place}: error: " in err and cause in err
    )


def test_a_fault_in_an_imported_file(run):
    save('// words\nword: "a" ) \n', "parts/words.lark")
    assert (
        "words.lark:2:11: error"
        in run(save("start: word\n%import .parts.words.word"))[2]
    )


@pytest.mark.parametrize(
    ("option", "status", "message"),
    [
        ("--lark=keep_all=True", 2, "did you mean keep_all_tokens"),
        ("--lark=regex", 2, "NAME=VALUE"),
        ("--lark=priority=high", 2, "not one of normal, invert"),
        ("--lark=g_regex_flags=Q", 2, "re.I|re.M"),
        ("--lark=postlex=Mine", 2, "Lark_StandAlone(postlex=...)"),
        ("--lark=classes=a b", 2, "another generated module"),
        ("--lark=parser=earley", 1, "glr can take it"),
        ("--algorithm=ll1", 1, "convert"),
        ("--stream", 1, "has no --stream"),
    ],
)
def test_options_that_are_refused(run, option, status, message):
    found, _, err = run(save(DANGLING), option)
    assert found == status and message in " ".join(err.split())


def test_larks_options_on_other_files(run):
    assert "Lark_StandAlone" in run(save(DANGLING, "g.g"), "--lark", "parser=lalr")[1]
    assert "has no effect" in run(save('s ::= "a"', "g.bnf"), "--lark", "regex=True")[2]


def test_without_the_extra(run, monkeypatch):
    for name in [name for name in sys.modules if name.partition(".")[0] == "lark"]:
        monkeypatch.setitem(sys.modules, name, None)
    for command in ("generate", "analyze", "report", "convert"):
        status, _, err = run(command, save(DANGLING))
        assert status == 1 and 'pip install "lrcodegen[lark]"' in err


def test_parse(run):
    save(GRAMMAR)
    assert run("parse", "g.lark", "--text", "a = 1")[1] == (
        "start\n  assign\n    a\n    number\t1\n"
    )
    tree = json.loads(run("parse", "g.lark", "--text", "print", "--format", "json")[1])
    assert tree["children"][0]["children"] == [None]
    assert (
        run("parse", "g.lark", "--text", "x", "--start", "sum", "--right-parse")[1]
        == "9 6 4\n"
    )
    status, _, err = run("parse", "g.lark", save("a =\n  ]", "input.txt"))
    assert status == 1 and err.startswith("input.txt:2:3: error: Unexpected token RSQB")
    assert "    line\tb\n" in run("parse", save(BLOCKS), "--text", "a\n b\n")[1]


def test_building_knows_of_imports_and_options(run):
    save('word: "a"\n', "parts/words.lark")
    save("top: word\n%import words.word\n", "src/g.lark")
    save(
        '[[tool.lrcodegen.parsers]]\ngrammar = "src/g.lark"\noutput = "p.py"\n'
        'start = "top"\nlark = { import_paths = ["../parts"], keep_all_tokens = true }\n',
        "pyproject.toml",
    )
    assert run("build")[0] == run("build", "--check")[0] == 0
    assert '"keep_all_tokens": True' in Path("p.py").read_text("utf-8")
    (target,) = lrcodegen.build.settings.read_targets(Path("pyproject.toml"))
    assert [path.name for path in target.grammar_files] == ["g.lark", "words.lark"]
    save('word: "b"\n', "parts/words.lark")
    assert run("build", "--check")[0] == 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_editors_save_them(run, encoding):
    wanted = run(save(GRAMMAR))[1]
    Path("g.lark").write_bytes(GRAMMAR.replace("\n", "\r\n").encode(encoding))
    assert run("g.lark")[1] == wanted


def test_the_same_bytes_for_any_hash_seed(tmp_path):
    (tmp_path / "g.lark").write_text(GRAMMAR + '%extend atom: T\nT: /a.b/ism "c"\n')
    outputs = {
        subprocess.check_output(
            [sys.executable, "-m", "lrcodegen", "g.lark"],
            cwd=tmp_path,
            env={**os.environ, "PYTHONHASHSEED": seed},
        )
        for seed in "123"
    }
    assert len(outputs) == 1


def test_only_flags_of_one_scope_are_reordered():
    assert with_flags_in_order(r"(?s:(?m:(?i:[)]\))))") == r"(?i:(?m:(?s:[)]\))))"
    assert with_flags_in_order("(?s:(?i:a)b)") == "(?s:(?i:a)b)"


def test_convert(run):
    extra = '%extend atom: WORD | pair{NUMBER} | error\nerror: "!"~2\n'
    extra += '// a word\nWORD.2: /x \\/? y  # spaced\n/x\npair{x}: "<" x x ">"\n'
    assert run("convert", save(GRAMMAR + extra), "-o", "g.bnf") == (0, "", "")
    text = Path("g.bnf").read_text("utf-8")
    assert "# note: in Lark, an only child takes its place.\nsum ::= product" in text
    assert "# note: Lark names its tree add" in text and "%prefer WORD NAME" in text
    assert "# a word\nWORD ::= " in text and "NAME ::= /[A-Za-z_][A-Za-z0-9_]*/" in text
    assert lrcodegen.load(text).parse(TEXT + " x/y + <1 2> + !!").kind == "start"
    assert "%expect 1" in run("convert", save(DANGLING))[1]


@pytest.mark.seeds(10)
def test_a_mangled_grammar_gives_no_traceback(run, seed):
    rng, words = random.Random(seed), re.findall(r"\w+|\W", GRAMMAR)
    for command in ("generate", "analyze", "convert", "report"):
        mangled = list(words)
        mangled[rng.randrange(len(words))] = rng.choice([*words, "", "{", "~", "%"])
        status, _, err = run(command, save("".join(mangled)))
        assert status == 0 or re.match(r"g\.lark:\d+:\d+: ", err)


def test_a_grammar_of_bytes(run):
    save('start: (WORD | "\\xff")+\nWORD: /[a-z]+/\n')
    Path("input").write_bytes(b"ab\xffc\xe9")
    option = "--lark=use_bytes=True"
    status, _, err = run("parse", "g.lark", "input", option)
    assert status == 1 and err.startswith("input:1:5: error: Unexpected character")
    assert run("parse", "g.lark", "--text", "ab", option)[:2] == (0, "start\tb'ab'\n")
    converted = lrcodegen.load(run("convert", "g.lark", option)[1])
    assert len(converted.parse(b"ab\xff").children) > 0
    for wide in ("é", "\\u0100"):
        status, _, err = run(save(f'start: "{wide}"'), "-o", "p.py", option)
        assert status == 1 and "write each byte" in err


def test_convert_names_a_pattern_that_must_be_mended(run):
    save("start: NESTED\nNESTED: /(?<all> < # opens (\n [ a] (?&all)? > )\n/x\n")
    text = run("convert", "g.lark", "--lark=regex=True")[1]
    assert "# note: to mend in NESTED: " in text
    assert "NESTED ::= /(?x:(?<all><[ a](?&all)?>))/" in text
