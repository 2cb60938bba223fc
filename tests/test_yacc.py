import json
import re

import pytest
from support.paths import SAMPLES

import lrcodegen

AWKWARD = r"""
%{
#include <stdio.h>
static char *close = "%}";  /* %} */
%}
%pure_parser
%name-prefix="calc_"
%define api.value.type {std::pair<int, int>}
%define parse.error verbose
%union value { int n; struct { char c; } s; }
%code requires { char c = '}'; }
%destructor { free($$); } <*> <> NAME
%token <std::vector<std::pair<int, a->b>>> NAME 300 "a name" PLUS "+"
%token END 0 _("end of file")
%token unused.token
%left "+" '\n'
%type <n> sum
%expect 0
%%
top: sum[total] END { printf("}\"%d", $total); /* } */ }
   | '\'' '\x41' '\102' { if (1) { c = '{'; n = 1'000; } } // }
sum[out]
   : sum "+" { before(); } <n>{ again(); } NAME { $$ = 1; }
   | "a name" %prec '\n'
   | error ';' ;;
   | "lit" YYEOF
%token LATE;
spare: %empty
%%
int main() { ' " unbalanced {
"""


def kinds(*names):
    return [(name, name) for name in names]


def test_reads_what_projects_write(backend):
    parser = lrcodegen.load(AWKWARD, backend=backend)
    (total,) = parser.parse_tokens(kinds("NAME", "PLUS", "NAME")).children
    assert [child.kind for child in total.children] == [
        "sum",
        "PLUS",
        "midrule_1",
        "midrule_2",
        "NAME",
    ]
    assert parser.parse("'AB").kind == "top"
    with pytest.raises(parser.ParseError) as raised:
        parser.parse_tokens(kinds("PLUS"))
    assert raised.value.expected == ("'", "NAME", "lit")
    assert "a name" in raised.value.message


def test_one_notice_for_all_actions(run, tmp_path):
    (tmp_path / "g.y").write_text(AWKWARD)
    status, _, errors = run("g.y", "-o", "g.py")
    assert status == 0
    assert errors.count("left out") == 1
    assert "the rule spare is never used" in errors
    assert "the token LATE is never used" in errors


def test_convert_keeps_the_automaton(run, tmp_path):
    (tmp_path / "g.y").write_text(AWKWARD)
    assert run("convert", "g.y", "-o", "g.bnf")[0] == 0
    ours, theirs = (
        json.loads(run("analyze", g, "--json")[1]) for g in ("g.bnf", "g.y")
    )
    assert (ours["rules"], ours["states"]) == (theirs["rules"], theirs["states"])
    assert (
        "sum ::= sum PLUS midrule_1 midrule_2 NAME" in (tmp_path / "g.bnf").read_text()
    )


@pytest.mark.parametrize(
    ("expect", "warns"), [("", True), ("%expect 1", False), ("%expect 2", True)]
)
def test_conflicts_are_warnings_unless_the_count_matches(run, tmp_path, expect, warns):
    (tmp_path / "g.yy").write_text(f"{expect}\n%%\ne: e '+' e | 'n'")
    status, _, errors = run("g.yy", "-o", "g.py")
    assert (status, "warning" in errors) == (0, warns)
    assert "%expect 1" in run("convert", "g.yy")[1]


def test_parse_reads_tokens_as_their_names(run):
    text = "IF NAME THEN NAME = NUMBER ;"
    status, output, _ = run("parse", SAMPLES / "statements.y", "--text", text)
    assert (status, output.split()[:2]) == (0, ["program", "program"])
    assert "1:1: error" in run("parse", SAMPLES / "statements.y", "--text", "IFNAME")[2]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("%%\na: 'x' { open", "g.y:2:8: error: this code is never closed"),
        ("%token <open A\n%%\na: A", "g.y:1:8: error: this type is never closed"),
        ("%%\na: B 'x\n;", "g.y:2:4: error: B is not defined"),
        ("%%\na: 'x'* ;", "g.y:2:7: error: unexpected character *"),
        ("a: 'x';", "has no %%"),
        ("%expect\n%%\na: 'x' %prec", "expected a token after %prec"),
        ("%%\n", "no rule"),
        ("%%\ns: s 'a';", "error: s derives no sentence"),
        ("%%\ns: 'a' | u; u: u B;", "error: B is not defined"),
        ("%%\ns: 'a';\n\x1a", "g.y:3:1: error: this is a Ctrl-Z"),
    ],
)
def test_faults(text, message):
    with pytest.raises(lrcodegen.GrammarError) as raised:
        lrcodegen.generate(text, filename="g.y")
    assert message in str(raised.value)


def test_convert_declares_what_only_prec_names(run, tmp_path):
    (tmp_path / "g.y").write_text("%token A\n%%\ns: A %prec B;")
    assert run("convert", "g.y", "-o", "g.bnf")[0] == run("g.bnf")[0] == 0


@pytest.mark.parametrize(
    ("declaration", "in_rule", "message"),
    [
        ("%glr-parser", "", "warning: %glr-parser does not choose the algorithm"),
        ('%skeleton "glr.cc"', "", 'warning: %skeleton "glr.cc" does not choose'),
        ("%define lr.type canonical-lr", "", "note: %define lr.type canonical-lr"),
        ("%lfet 'a'", "", "warning: unknown directive %lfet"),
        ("", "%merge <pick>", "warning: %merge <pick> is left out"),
        ("", "%?{ is_new }", "warning: %?{ is_new } is left out"),
    ],
)
def test_nothing_is_dropped_in_silence(run, tmp_path, declaration, in_rule, message):
    (tmp_path / "g.y").write_text(f"{declaration}\n%%\ns: 'a' {in_rule} | 'b';")
    status, _, errors = run("g.y", "-o", "g.py")
    assert (status, message in errors) == (0, True)
    status, output, errors = run("convert", "g.y")
    assert (status, message in errors) == (0, True)
    assert f": {declaration or in_rule}\n" in output


def test_dprec_counts_under_glr_and_is_converted(run, tmp_path):
    rules = "s: a %dprec 1 | b %dprec 2;\na: 'x';\nb: 'x';"
    (tmp_path / "g.y").write_text(f"%expect-rr 1\n%%\n{rules}")
    assert "warning: %dprec 2 is left out" in run("g.y", "-o", "g.py")[2]
    assert run("convert", "g.y", "-o", "g.bnf")[::2] == (0, "")
    for name in ("g.y", "g.bnf"):
        status, tree, _ = run("parse", name, "--algorithm", "glr", "--text", "x")
        assert (status, tree.split()) == (0, ["s", "b", "'x'"])


def test_directives_for_the_c_output_need_no_word(run, tmp_path):
    declarations = (
        '%locations\n%define lr.type ielr\n%skeleton "lalr1.cc"\n%nterm <n> s'
    )
    (tmp_path / "g.y").write_text(f"{declarations}\n%%\ns: 'a' | %empty;")
    assert run("g.y", "-o", "g.py")[::2] == (0, "")


@pytest.mark.parametrize(("total", "warns"), [("%expect 1", False), ("", True)])
def test_the_expect_of_a_rule_is_no_part_of_the_total(run, tmp_path, total, warns):
    (tmp_path / "g.y").write_text(f"{total}\n%%\ne: e '+' e %expect 1 | 'n';")
    status, _, errors = run("g.y", "-o", "g.py")
    assert (status, "warning" in errors) == (0, warns)


@pytest.mark.parametrize("useless", ["%%\n{}\nu: u 'x';", "%nterm u\n%%\n{}"])
def test_a_useless_rule_is_left_out(run, tmp_path, useless):
    text = useless.format("s: 'a' | 'c' u | 'b';")
    (tmp_path / "g.y").write_text(text)
    status, output, errors = run("parse", "g.y", "--text", "b", "--right-parse")
    assert (status, output.strip()) == (0, "3")
    assert "warning: u derives no sentence" in errors
    parser = lrcodegen.load(text)
    with pytest.raises(parser.ParseError) as raised:
        parser.parse("c")
    assert (raised.value.offset, raised.value.expected) == (0, ("a", "b"))
    assert run("convert", "g.y", "-o", "g.bnf")[0] == run("g.bnf")[0] == 0


def test_glr_parser_needs_no_word_under_glr(run, tmp_path):
    (tmp_path / "g.y").write_text("%glr-parser\n%%\ne: e '+' e | 'n';")
    assert run("g.y", "-o", "g.py", "--algorithm", "glr")[::2] == (0, "")


@pytest.mark.parametrize(
    ("rules", "wrong"),
    [
        (
            "e: e '+' e %expect 1 | e '*' e %expect 2 | 'n';",
            ["2 shift/reduce conflicts, not 1"],
        ),
        (
            "s: a|b|c; a: 'x' %expect-rr 2; b: 'x' %expect-rr 1; c: 'x';",
            ["2 reduce/reduce conflicts, not 1"],
        ),
        ("s: 'a' %expect 1 {} 'b' | 'a' 'b' 'c';", []),
        ("s: 'a' {} 'b' %expect 1 | 'a' 'b' 'c';", ["0 shift/reduce conflicts, not 1"]),
    ],
)
def test_the_expect_of_a_rule_is_counted_as_bison_does(run, tmp_path, rules, wrong):
    (tmp_path / "g.y").write_text(f"%%\n{rules}")
    assert re.findall("this alternative has (.*)", run("g.y")[2]) == wrong


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("g.g4", "grammar G;\ns : ID+ EOF ;\nID : [a-z]+ ;", "ID ::= /[a-z]+/"),
        ("g.ebnf", "start: N\n%import common.INT -> N", "looks like Lark"),
        ("g.bnf", 's ::= "a"', "lrcodegen analyze g.bnf"),
        ("g.c", "int main() {\n  return 0;\n}", "a line %% before their rules"),
        ("g.l", "%%\n[0-9]+ { return NUM; }", "convert the .y file"),
    ],
)
def test_convert_says_what_to_do_with_another_file(run, tmp_path, name, text, advice):
    (tmp_path / name).write_text(text)
    status, output, errors = run("convert", name)
    assert (status, output) == (1, "")
    assert "not a yacc grammar" in errors.splitlines()[0]
    assert advice in errors
    assert "expected a rule" not in errors


# Each text stands between `s: 'a'` and `| 'c'`. The answers are Bison 3.8's.
@pytest.mark.parametrize(
    ("text", "has_b"),
    [
        ("// x \\\n | 'b'\n", True),
        ("/* *\\\n/ | 'b' /* */", False),
        ("{ // x \\\n } | 'b' {\n }", False),
        ("{ // x \\  \n } | 'b' {\n }", False),
        ("{ // x \\\\\n } | 'b' {\n }", False),
        ("{ /\\\n/ } | 'b' {\n }", False),
        ("{ /* *\\\n/ } | 'b' { /* */ }", True),
        ("{ \"x \\ \n }\" } | 'b'", True),
        ('{ "x \\\\\n" }" } | \'b\'', True),
        ("{ <\\\n% } <% %\\\n> } | 'b'", True),
        ("{ x <<% 1 } | 'b'", True),
    ],
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_backslash_joins_lines_only_in_c_code(text, has_b, line_end):
    grammar = f"%%\ns: 'a' {text} | 'c'; // \\".replace("\n", line_end)
    parser = lrcodegen.load(grammar, filename="g.y")
    with pytest.raises(parser.ParseError) as raised:
        parser.parse_tokens([])
    assert raised.value.expected == (("a", "b", "c") if has_b else ("a", "c"))
