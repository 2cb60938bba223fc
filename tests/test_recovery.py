import copy
import pickle
import textwrap
from functools import cache

import pytest
from support.paths import SAMPLES, sample

import lrcodegen

STATEMENTS = r"""
%sync ";"
program ::= statement*
statement ::= name=NAME "=" value=sum ";" => (name, value)
sum ::= a=sum "+" b=NUMBER => ctx.append(b) or a + int(b)
      | n=NUMBER => ctx.append(n) or int(n)
NAME ::= /[a-z]+/
NUMBER ::= /[0-9]+/
"""
WITH_ERROR = STATEMENTS + 'statement ::= e=error ";" => e.offset\n'


@cache
def load(grammar, backend, **options):
    return lrcodegen.load(grammar, backend=backend, recovery=True, **options)


def messages(result):
    return result[0], [error.message for error in result[1]]


@pytest.mark.parametrize(
    ("text", "value", "said"),
    [
        ('["a" "b"]', ["a", "b"], ["expected ',' before '\"b\"'"]),
        ('{"a", 1}', {"a": 1}, ["replace ',' with ':'"]),
        ("[1]]", [1], ["delete ']'"]),
        ("[1, ?? 2]", [1, 2], ["delete '??'"]),
        ('{"a": }', {"a": ""}, ["expected a string before '}'"]),
        ('"a": 1}', {"a": 1}, ["expected '{' before '\"a\"' earlier on"]),
        ("[[1", [[1]], ["expected ']' ']' before end of input"]),
        (
            "[1 2, 3, 4, 5 6]",
            [1, 2, 3, 4, 5, 6],
            ["expected ',' before '2'", "expected ',' before '6'"],
        ),
    ],
)
def test_repair_says_what_it_did(backend, text, value, said):
    assert messages(load(sample("json.bnf"), backend).recover(text)) == (value, said)


def test_a_file_cut_short_is_closed(backend):
    value, errors = load(sample("json.bnf"), backend).recover('[{"a": ' * 30 + "7")
    assert (repr(value), len(errors)) == ("[{'a': " * 30 + "7" + "}]" * 30, 1)


def test_an_inserted_token_is_marked_in_a_tree(backend):
    parser = load(sample("calc.bnf"), backend, tree=True)
    tree, (error,) = parser.recover("(2 + )")
    assert error.repairs == (("insert", 5, "NUMBER"),)
    for twin in (tree, pickle.loads(pickle.dumps(tree)), copy.deepcopy(tree)):
        missing = [n for n in parser.walk(twin) if getattr(n, "missing", False)]
        assert missing == [parser.Token("NUMBER", "1", 5, 5)]


@pytest.mark.parametrize("strategy", ["repair", "global"])
def test_no_action_runs_for_a_discarded_path(backend, strategy):
    log = []
    value, _ = load(STATEMENTS, backend).recover(
        "a = 5 6; b = 7;", strategy=strategy, ctx=log
    )
    assert (value, log) == ([("a", 11), ("b", 7)], ["5", "6", "7"])


def test_panic_goes_on_at_a_synchronising_token(backend):
    value, errors = load(STATEMENTS, backend).recover(
        "a = 1; b = = c d; e = 2 3 4; f = 5;", strategy="panic", ctx=[]
    )
    assert value == [("a", 1), ("e", 2), ("f", 5)]
    assert [error.offset for error in errors] == [11, 24]


def test_error_productions_are_the_default_and_bind_the_error(backend):
    parser = lrcodegen.load(WITH_ERROR, backend=backend)
    value, errors = parser.recover("a = ; b = 1; c c ? ; = ; d = 2;", ctx=[])
    assert value == [4, ("b", 1), 15, 21, ("d", 2)]
    assert [error.offset for error in errors] == [4, 15]  # the third comes too soon
    with pytest.raises(parser.ParseError) as raised:
        parser.parse("=", ctx=[])
    assert raised.value.expected == ("$end", "NAME")


def test_global_edits_before_the_error(backend):
    parser = load('s ::= "a" "x"* "b" "b" "b" | "c" "x"* "d" "d" "d"', backend)
    tree, (error,) = parser.recover("a" + "x" * 20 + "ddd", strategy="global")
    assert (tree.children[0].kind, error.offset) == ("c", 21)
    assert error.repairs == (("replace", 0, "c"),)


def test_global_gives_up_past_its_budget(backend):
    value, (error,) = load(sample("json.bnf"), backend).recover(
        "[" + "1 :" * 500, strategy="global"
    )
    assert (value, "budget of 300,000 steps" in error.message) == (None, True)


def test_max_errors_and_wrong_arguments(backend):
    parser, text = load(sample("json.bnf"), backend), "[" + "1 2, 3, 4, " * 3 + "5]"
    assert [
        (v is None, len(e))
        for v, e in (parser.recover(text, max_errors=n) for n in (2, 3))
    ] == [
        (True, 2),
        (False, 3),
    ]
    assert parser.recover(b"[\xff]")[1][0].offset == 1
    with pytest.raises(ValueError, match="not repair"):
        parser.recover("1", strategy="fix")


def test_token_streams(backend):
    tokens = [("[", "["), ("NUMBER", "1"), ("what", ""), ("NUMBER", "2"), ("]", "]")]
    value, (error,) = load(sample("json.bnf"), backend).recover_tokens(iter(tokens))
    assert (value, error.offset, error.message) == (
        [1, 2],
        2,
        "replace 'what' with ','",
    )


@pytest.mark.parametrize(
    ("name", "valid", "cut"),
    [
        (
            "python",
            "def f(a):\n    if (a,\n b):\n        g()\n\n    h\nmatch i:\n case j: k",
            ":",
        ),
        ("c", "typedef int T; void f() { T * x; { int T; T * y; } }", ")"),
        ("template", 'a ${ "b ${c} " + /* /* */ */ d } e', "}"),
    ],
)
def test_scanners_with_state(backend, name, valid, cut):
    parser = load(sample(f"{name}.bnf"), backend)
    assert parser.recover(valid) == (parser.parse(valid), [])
    value, errors = parser.recover(valid.replace(cut, " ", 1))
    assert (type(value), len(errors)) == (type(parser.parse(valid)), 1)


def test_the_command_prints_all_errors_then_the_result(run, tmp_path):
    (tmp_path / "in.json").write_text("[1 2, 3, 4 5]")
    for arguments in (["--recover", "in.json"], ["in.json", "--recover", "global"]):
        status, output, errors = run("parse", SAMPLES / "json.bnf", *arguments)
        assert (status, output, errors.count("error:")) == (1, "[1, 2, 3, 4, 5]\n", 2)


@pytest.mark.parametrize("tree", [False, True])
def test_a_missing_last_newline_has_the_place_that_parse_gives_it(backend, tree):
    parser = load('%indent\ns ::= "a" NEWLINE => span()', backend, tree=tree)
    assert parser.recover("a   ") == (parser.parse("a   "), [])


@pytest.mark.parametrize(
    ("name", "text", "offset", "said"),
    [
        ("python", 'x = "' + '{\\"k\\": 1}, ' * 100 + "\n", 4, "add '\"' to"),
        ("python", 'f("a b, c)\ng()\n', 2, "add '\"' to '\"a b, c'"),
        (
            "python",
            'f(a b c d e")\ng("h")\n',
            4,
            "add '\"' to 'a b c d e\"' earlier on",
        ),
        ("python", '""A b."""\nc = """d e"""\nf()\n', 2, "add '\"' to"),
        ("python", "if a:\n    b = '''c d\ne f\n", 14, "never closed"),
        ("lua", "do a = 1 --[[ b c, d\ne f end", 9, "never closed"),
        ("python", 'de"f f():\n    pass', 2, "take '\"' out of"),
        ("lua", "x=" + "1" * 3000 + "a", 2, ""),
        ("c", "int f() { return a /* b c; }", 19, "never closed"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_lost_or_stray_quote_is_one_error(name, text, offset, said):
    value, (error,) = load(sample(f"{name}.bnf"), "tables").recover(text)
    assert (value is not None, error.offset, said in error.message) == (
        True,
        offset,
        True,
    )


def test_a_malformed_token_is_read_once(monkeypatch):
    parser, starts = load(sample("python.bnf"), "tables"), []
    end_of = parser._end_of
    monkeypatch.setattr(
        parser, "_end_of", lambda *a: starts.append(a[-1]) or end_of(*a)
    )
    _, errors = parser.recover("'\\" * 2000, strategy="panic")
    assert (len(errors), max(starts)) == (1, 0)


def test_all_repairs_of_a_call_share_a_budget(monkeypatch):
    parser, trials = load(sample("json.bnf"), "tables"), []
    tried = parser._tried
    monkeypatch.setattr(parser, "_tried", lambda *a: trials.append(1) or tried(*a))
    _, errors = parser.recover("[" + ": : : : : : : : : : 1, 2, 3, " * 50 + "4]")
    assert len(errors) >= 50
    assert len(trials) < 100_000


LOOKUP = r"""
lines ::= line*
line  ::= a=name "+" b=name ";" => a + b
name  ::= n=NAME => {"one": 1, "two": 2}[n] if n != "no" else refuse()
NAME  ::= /[a-z]+/
%{
def refuse():
    raise ParseError("not this")
%}
"""


def test_actions_that_fail_after_an_error_give_none(backend):
    value, errors = load(LOOKUP, backend).recover("one + ; no + two; one + two;")
    assert (value, [e.offset for e in errors]) == ([None, None, 3], [6, 8])


def test_a_faulty_action_is_not_hidden_on_valid_input(backend):
    with pytest.raises(KeyError, match="three"):
        load(LOOKUP, backend).recover("one + three;")


def test_a_skipped_token_can_force_the_one_that_ends_the_skipping(backend):
    grammar = r"""
    %forced END => before == "N" and "\n" in skipped
    s ::= line*
    line ::= "=" n=N END => n
           | error END   => None
    N ::= /[a-z]/
    """
    parser = load(textwrap.dedent(grammar), backend)
    value, errors = parser.recover("= a\n= = = b\n= c\n= d\n", strategy="productions")
    assert (value, len(errors)) == (["a", None, "c", "d"], 1)
