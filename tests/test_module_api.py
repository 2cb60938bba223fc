"""`parse`, `parse_tokens` and `ParseError`, as a generated module has them."""

import copy
import json
import pickle
import random
import traceback
from functools import cache
from types import SimpleNamespace

import pytest
from support.paths import sample

import lrcodegen


@cache
def load(name, backend):
    return lrcodegen.load(sample(name), backend=backend, filename=name)


def error_of(parser, text, **options):
    with pytest.raises(parser.ParseError) as raised:
        parser.parse(text, **options)
    return raised.value


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_error_has_its_place(backend, line_end):
    error = error_of(
        load("json.bnf", backend), f"[1,{line_end} 2 33]", filename="a.json"
    )
    assert isinstance(error, ValueError)
    assert (error.offset, error.line, error.column) == (6 + len(line_end), 2, 4)
    assert (error.found, error.expected) == ("NUMBER", (",", "]"))
    assert str(error) == (
        "a.json:2:4: error: expected ',' or ']', found a number '33'\n"
        "     2 33]\n"
        "       ^"
    )


def test_error_in_a_long_line_is_short(backend):
    error = error_of(load("json.bnf", backend), "[" + "1," * 5000 + "?" + " " * 5000)
    _, line, caret = str(error).split("\n")
    assert (error.found, line[len(caret) - 1], len(line) < 140) == ("?", "?", True)


@pytest.mark.parametrize(
    ("text", "incomplete"),
    [
        ("[1,", True),
        ("", True),
        ('["ab', True),
        ("[-", True),
        ("[1 2", False),
        ('"\\x"', False),
    ],
)
def test_error_says_if_the_input_merely_ended(backend, text, incomplete):
    assert error_of(load("json.bnf", backend), text).incomplete is incomplete


@pytest.mark.parametrize("text", ["/* b", "a / /* b"])
def test_error_names_an_unclosed_comment(backend, text):
    grammar = r"""
    %ignore " " COMMENT
    %describe COMMENT "a comment"
    s ::= "a" "/" "b"
    COMMENT ::= /\/\*[\s\S]*?\*\//
    """
    error = error_of(lrcodegen.load(grammar, backend=backend), text)
    assert (error.message, error.incomplete) == (
        "the input ends inside a comment",
        True,
    )


def test_error_survives_pickling_and_copying(backend):
    error = error_of(load("json.bnf", backend), "[1 2")
    for twin in (pickle.loads(pickle.dumps(error)), copy.deepcopy(error)):
        assert (str(twin), vars(twin)) == (str(error), vars(error))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_bytes(backend, encoding):
    assert load("json.bnf", backend).parse('["é😀"]'.encode(encoding)) == ["é😀"]


def test_bytes_that_do_not_decode(backend):
    error = error_of(load("json.bnf", backend), '[\n"é'.encode() + b'\xff"]')
    assert (error.offset, error.line, error.column) == (4, 2, 3)
    assert "0xFF" in error.message


def test_wrong_arguments(backend):
    parser = load("json.bnf", backend)
    with pytest.raises(TypeError, match="str or bytes"):
        parser.parse(None)
    with pytest.raises(ValueError, match="'value'"):
        parser.parse("1", start="member")


def test_start_rules_and_ctx(backend):
    grammar = '%start a b\na ::= "x" => ctx\nb ::= x=a "y" => [x]'
    parser = lrcodegen.load(grammar, backend=backend)
    assert (parser.parse("x", ctx=1), parser.parse("xy", start="b", ctx=2)) == (1, [2])


def test_tokens_as_pairs_or_objects(backend):
    parser = lrcodegen.load('%token N\ns ::= a=N "+" b=N => a + b', backend=backend)
    pairs = [("N", 1), ("+", "+"), ("N", 2)]
    assert parser.parse_tokens(iter(pairs)) == 3
    assert parser.parse_tokens(SimpleNamespace(type=k, value=v) for k, v in pairs) == 3
    for tokens, place in (
        (pairs[:2], (2, "$end", ("N",))),
        ([*pairs, ("$end", ""), ("N", 3)], (3, "$end", ("$end",))),
        ([*pairs, ("N", 3)], (3, "N", ("$end",))),
        ([("N", 1), ("unheard of", 0)], (1, "unheard of", ("+",))),
    ):
        with pytest.raises(parser.ParseError) as raised:
            parser.parse_tokens(iter(tokens))
        assert (raised.value.offset, raised.value.found, raised.value.expected) == place


def test_a_lexer_sees_what_actions_did_before(backend):
    grammar = '%token N\ns ::= item+\nitem ::= n=N ";" => ctx.append(n)'
    done, seen = [], []

    def lexer():
        for number in range(3):
            seen.append(list(done))
            yield from [("N", number), (";", ";")]

    lrcodegen.load(grammar, backend=backend).parse_tokens(lexer(), ctx=done)
    assert seen == [[], [0], [0, 1]]


def test_expected_after_runs_no_action(backend):
    parser = load("calc.bnf", backend)
    assert parser.expected_after("1/0 *") == ("(", "-", "NUMBER")
    assert parser.expected_after("1/0") == ("$end", "*", "+", "-", "/", "^")
    with pytest.raises(parser.ParseError):
        parser.expected_after("1 )")


@pytest.mark.parametrize("padding", ["", " + 0" * 30])
def test_traceback_shows_the_grammars_rule(backend, padding):
    grammar = f's ::= "a" => 1\n  | "b" => 0{padding} + 1 / 0{padding}'
    with pytest.raises(ZeroDivisionError) as raised:
        lrcodegen.load(grammar, backend=backend, filename="dir/g.bnf").parse("b")
    assert traceback.extract_tb(raised.tb)[-1].line.endswith("# g.bnf: s")


def test_deep_nesting(backend):
    value, depth = load("json.bnf", backend).parse("[" * 100_000 + "]" * 100_000), 1
    while value:
        value, depth = value[0], depth + 1
    assert depth == 100_000


def test_json_is_what_json_loads_takes(backend):
    parser, rng = load("json.bnf", backend), random.Random(1)
    pieces = [*'[]{}",:\\/-+.eE019 \t\n\f\x7fé', "true", "null", '"a"', '"k":']
    pieces += [r"\ud83d", r"\uDE00", r"\u00e9", r"\n", r"\u12", "-0", "1e5", "٣"]
    accepted = 0
    for _ in range(6000):
        text = rng.choice(["{}", '"{}"', "[{}]"]).format(
            "".join(rng.choices(pieces, k=rng.randint(1, 4)))
        )
        try:
            wanted = repr(json.loads(text))
        except ValueError:
            error_of(parser, text)
        else:
            accepted += 1
            assert repr(parser.parse(text)) == wanted
    assert accepted > 1000


def test_a_reserved_word_where_a_name_could_stand_is_called_so(backend):
    parser = lrcodegen.load('s ::= "let" N "in" N\nN ::= /[a-z]+/', backend=backend)
    said = [error_of(parser, text).message for text in ("let in in a", "let a let")]
    assert said == [
        "expected N, found 'in', which is a reserved word",
        "expected 'in', found 'let'",
    ]


def test_tokens_with_one_description_are_listed_once(backend):
    grammar = '%describe A "a string" B "a string"\ns ::= A | B\nA ::= /a/\nB ::= /b/'
    error = error_of(lrcodegen.load(grammar, backend=backend), "")
    assert error.message == "expected a string, found end of input"
    assert error.expected == ("A", "B")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-32-be", None])
def test_a_second_byte_order_mark_is_an_error(backend, encoding):
    text = "\ufeff\ufeff1"
    error = error_of(
        load("json.bnf", backend), text.encode(encoding) if encoding else text
    )
    assert (error.found, error.column) == ("\ufeff", 1)


def test_an_error_that_looks_back_survives_pickling(backend):
    twin = pickle.loads(
        pickle.dumps(error_of(load("lua.bnf", backend), "a = --[[ b c"))
    )
    assert twin.incomplete is True


@pytest.mark.parametrize("algorithm", ["lr1", "glr", "ll1"])
def test_a_callers_helper_rejects_at_the_alternative(backend, algorithm):
    grammar = 's ::= "<" t ">"\nt ::= "(" n=/[a-z]/ ")" => ctx.check(n)'
    parser = lrcodegen.load(grammar, backend=backend, algorithm=algorithm)

    def check(name):
        raise parser.ParseError("no")

    error = error_of(parser, "<\n (a)>", ctx=SimpleNamespace(check=check))
    assert (error.offset, error.line, error.column) == (3, 2, 2)
