"""A grammar at a limit is taken, and large ones do not blow the output up."""

import re
from collections import Counter
from pathlib import Path

import pytest
from support.cases import diagnostics_of

import lrcodegen
from lrcodegen.grammar import limits
from lrcodegen.grammar.lowering import productions, shapes, vocabulary


def literals(count):
    return " | ".join(f'"k{n}"' for n in range(count))


@pytest.mark.parametrize(
    ("module", "limit"), [(productions, "MAX_PRODUCTIONS"), (vocabulary, "MAX_TOKENS")]
)
def test_the_limit_itself_is_allowed(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 20)
    assert lrcodegen.load(f"s ::= {literals(20)}").parse("k19").children[0].end == 3
    with pytest.raises(lrcodegen.GrammarError, match="more than 20 "):
        lrcodegen.generate(f"s ::= {literals(21)}")


def test_only_copies_have_a_limit_on_their_symbols(monkeypatch):
    monkeypatch.setattr(shapes, "MAX_WRITTEN_OUT", 20)
    assert lrcodegen.load(f"s ::= ({literals(30)})+").parse("k29k0").end == 5
    nested = "".join(f"r{n} ::= r{n + 1} r{n + 1}\n" for n in range(6))
    with pytest.raises(lrcodegen.GrammarError, match="over 20 symbols"):
        lrcodegen.generate(f'%inline r1 r2 r3 r4 r5\n{nested}r6 ::= "x"')


def test_output_grows_in_step_with_a_repeated_choice(backend):
    small, large = (
        len(lrcodegen.generate(f"s ::= ({literals(count)})+", backend=backend))
        for count in (50, 200)
    )
    assert large < 4.5 * small


@pytest.mark.parametrize("item", ["L", '(L | "-")', "(x=L => x.upper())"])
def test_output_grows_in_step_with_counts_in_sequence(item):
    def lines(most):
        a, b, c = (f"{name}={item}{{1,{most}}}" for name in "abc")
        grammar = f's ::= {a} "." {b} "." {c} => (a, b, c)\nL ::= /[a-z]/'
        return lrcodegen.generate(grammar).count("\n")

    assert lines(63) < 3 * lines(21)


def inlined_chain(length, body):
    names = " ".join(f"r{n}" for n in range(length))
    rules = "".join(f"r{n} ::= {body} r{n + 1}\n" for n in range(length))
    return f's ::= x=r0 => x\n%inline {names}\n{rules}r{length} ::= "z"'


def test_a_long_chain_of_inlined_rules_is_written_out():
    assert lrcodegen.load(inlined_chain(200, "")).parse("z") == "z"


def test_a_value_as_deep_as_is_allowed_gets_a_type():
    value = lrcodegen.load(inlined_chain(175, "/a/")).parse("a" * 175 + "z")
    assert repr(value) == "('a', " * 175 + "'z'" + ")" * 175


@pytest.mark.parametrize(("length", "body"), [(2000, ""), (200, "/a/")])
def test_inlining_too_deep_for_python_is_refused(length, body):
    with pytest.raises(lrcodegen.GrammarError, match="1:7: error: .* too deeply"):
        lrcodegen.generate(inlined_chain(length, body))


def test_the_manual_lists_every_limit():
    manual = (Path(__file__).parents[1] / "docs/grammar.md").read_text("utf-8")
    listed = re.findall(r"\d[\d,]*\d", manual.partition("| What | Limit |")[2])
    defined = [f"{n:,}" for name, n in vars(limits).items() if name.startswith("MAX_")]
    assert not Counter(defined) - Counter(listed)


def test_type_is_passed_up_a_long_chain_of_rules():
    chain = "".join(f"r{n} ::= r{n + 1}\n" for n in range(1200))
    code = lrcodegen.generate(f'{chain}r1200 ::= "x" @Leaf')
    assert ") -> Leaf:" in code


def test_backtracking_is_found_behind_many_words():
    words = "|".join(f"w{n}" for n in range(1000))
    (warning,) = diagnostics_of(f"s ::= W\nW ::= /({words})(a+)+b/", {})
    assert "exponential" in warning.message
    assert not diagnostics_of(f"s ::= W\nW ::= /({words})a+b/", {})


def nested(shape, depth, innermost='"x"'):
    for level in range(depth):
        innermost = shape.replace("N", str(level)).replace("X", innermost)
    return f"%notation ebnf\ns ::= v={innermost} => v"


@pytest.mark.parametrize("shape", ['{ "aN" X "bN" }', '("aN" X "bN")+'])
def test_descent_nests_as_many_loops_as_python_does(shape):
    text = " ".join([*(f"a{n}" for n in range(19, -1, -1)), "x"])
    text += "".join(f" b{n}" for n in range(20))
    parser = lrcodegen.load(nested(shape, 20), algorithm="ll1")
    assert parser.parse(f"{text} {text}") == 2 * parser.parse(text)
    assert parser.parse(text) == lrcodegen.load(nested(shape, 20)).parse(text)


@pytest.mark.parametrize(
    "grammar",
    [
        nested('{ "aN" X "bN" }', 21),
        nested('{ "aN" X "bN" }', 49),
        nested('("aN" X "bN")+', 24),
        nested('{ "aN" X "bN" }', 19, '("x" => reject())')
        + '\n%{\ndef reject():\n    raise ParseError("no")\n%}',
    ],
    ids=["21", "49", "once or more", "a handler"],
)
def test_descent_refuses_what_python_cannot_nest(grammar):
    with pytest.raises(lrcodegen.GrammarError, match="2:1: error: .* too deeply"):
        lrcodegen.generate(grammar, algorithm="ll1")
