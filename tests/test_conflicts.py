import json

import pytest
from support.derivations import check_examples
from support.random_grammars import table_of

import lrcodegen


@pytest.fixture
def analyze(run, tmp_path):
    def analyze(text, *options, name="g.bnf"):
        (tmp_path / name).write_text(text)
        _, output, errors = run("analyze", name, "--json", *options)
        return json.loads(output), errors

    return analyze


def nested(tree):
    parts = [getattr(child, "text", None) or nested(child) for child in tree.children]
    return parts[0] if len(parts) == 1 else f"({''.join(parts)})"


@pytest.mark.parametrize(
    ("grammar", "text", "reading"),
    [
        (
            "E -> E + E | E * E | E ↑ E | - E | E - E | i",
            "-i-i*i↑i↑i+i",
            "(((-i)-(i*(i↑(i↑i))))+i)",
        ),
        ('%left "+"\ne ::= e ("+" | "-" | "*") e | "i"', "i-i+i*i", "((i-i)+(i*i))"),
        (
            'e ::= e "?" e ":" e | e "!" | e "or" e | "i"',
            "i?i:i?i:i or i!",
            "(i?i:(i?i:(ior(i!))))",
        ),
        ('e ::= e op e | "i"\nop ::= "+" | "-"', "i+i-i", "((i+i)-i)"),
        ('%precedence "+"\ne ::= e "+" e | "i"', "i+i+i", "((i+i)+i)"),
        ('%left "-"\ne ::= e "-" e | "-" e %prec NEG | "i"', "-i-i", "((-i)-i)"),
        ("S -> f S | f S e S | x", "ffxex", "(f(fxex))"),
        ('s ::= "f" s ("e" s)? | "x"', "ffxex", "(f(fxex))"),
        ('s ::= "f" s t | "x"\nt ::= "e" s | ε', "ffxex", "(f(fx(ex))())"),
        ('l ::= l l | "x"', "xxx", "((xx)x)"),
        ('l ::= l l | "x" | "y"', "xyx", "((xy)x)"),
        ('l ::= l "," l | "x"', "x,x,x", "((x,x),x)"),
        ('l ::= "x" l | l "x" | "x"', "xxx", "((xx)x)"),
        ('s ::= "a" "b"\n  | "c"\n  | "a" "b"', "ab", "(ab)"),
        ('s ::= "a" | "a" "b"?', "a", "a"),
        (
            "%%\ne: e '+' e { add(); } | '-' e { neg(); } | e '-' e | 'i';",
            "-i-i+i",
            "(((-i)-i)+i)",
        ),
    ],
)
def test_ambiguity_is_proved_and_fixed(analyze, grammar, text, reading):
    summary, errors = analyze(grammar, name="g.y" if "%%" in grammar else "g.bnf")
    (fix,) = {conflict["fix"] for conflict in summary["conflicts"]}
    assert any(conflict["ambiguous"] for conflict in summary["conflicts"])
    assert errors.count("fix: this leaves no conflict") == 1
    assert nested(lrcodegen.load(fix).parse(text)) == reading


def test_the_message_in_full():
    with pytest.raises(lrcodegen.GrammarError) as raised:
        lrcodegen.generate('e ::= e "-" e\n    | "n"\n', filename="g.bnf")
    assert str(raised.value).split("\n") == [
        'g.bnf:1:7: error: shift/reduce conflict on "-": the grammar is ambiguous',
        '    e ::= e "-" e',
        "          ^^^^^^^",
        '  On "-", the parser could',
        '    reduce by      e ::= e "-" e •  (g.bnf:1:7)',
        '    or shift it in e ::= e • "-" e  (g.bnf:1:7)',
        "  This has two parses:",
        "",
        '    reduce: e "-" e • "-" e',
        "            └──e──┘",
        "            └──────e──────┘",
        "",
        '    shift:  e "-" e • "-" e',
        "                  └───e───┘",
        "            └──────e──────┘",
        "",
        '  fix: this leaves no conflict. The reading: "-" groups to the left.',
        '    e "-" e "-" e  is read as  (e "-" e) "-" e',
        "",
        "    --- g.bnf",
        "    +++ g.bnf",
        "    @@ -1 +1,2 @@",
        '    +%left "-"',
        '     e ::= e "-" e',
        "  hint: apply the fix; %expect 1 would group every operator here to the right",
    ]


@pytest.mark.parametrize(
    "grammar",
    [
        "S → C c | D d\nC → ε | C b\nD → ε | D b",
        "S → A x y | B x z\nA → a\nB → a",
        "S → a S a | b S b | ε",
    ],
)
def test_what_is_not_ambiguous_is_not_called_so(analyze, grammar):
    summary, errors = analyze(grammar)
    assert {(each["ambiguous"], each["fix"]) for each in summary["conflicts"]} == {
        (False, None)
    }
    assert "Ambiguity is not proved" in errors
    check_examples(summary["conflicts"], table_of(grammar).grammar)


@pytest.mark.parametrize(
    ("algorithm", "grammar"),
    [
        ("lr0", "E -> T + E | T\nT -> i"),
        ("slr", "S -> L = R | R\nL -> * R | i\nR -> L"),
        ("lalr", "S -> a X c | a Y d | b X d | b Y c\nX -> e\nY -> e"),
    ],
)
def test_a_conflict_of_the_weaker_algorithm_says_so(analyze, algorithm, grammar):
    assert f"only under {algorithm}" in analyze(grammar, "--algorithm", algorithm)[1]


def test_messages_speak_of_no_helper_rule(analyze):
    summary, errors = analyze(
        's ::= "a"? "b"? "c"? "d"? "e"? "f"? t | "a" "g"\nt ::= "g"+'
    )
    assert "..." not in errors and "$start" not in errors
    assert [each["example"] for each in summary["conflicts"]] == [["a", "g"]]


def test_expected_conflicts_are_explained_as_notes(analyze):
    summary, _ = analyze('%expect 1\ne ::= e "+" e | "n"')
    assert [each["severity"] for each in summary["diagnostics"]] == ["note"]
    assert "%expect 0" in summary["conflicts"][0]["fix"]


def test_tokens_are_described(analyze, run):
    summary, _ = analyze(
        's ::= ("if" | HEX | NAME | "." | REAL)+\nNAME ::= /[a-z]+/\nHEX ::= /[0-9a-f]+/\nREAL ::= /\\.1/'
    )
    assert (summary["word"], summary["keywords"]) == ("NAME", ["if"])
    assert [tuple(each.values()) for each in summary["overlaps"]] == [
        ("REAL", '"."', ".", False),
        ("NAME", "HEX", "a", True),
    ]
    assert "NAME and HEX both match 'a': NAME wins" in run("analyze", "g.bnf")[1]


@pytest.mark.parametrize(
    ("pattern", "is_exponential"),
    [
        (r'"(?:[^"\\]+|\\.)*"', True),
        (r"(a*)*b", True),
        (r"(\w|\d)x(a|aa)+b", True),
        (r"(\w+\s?)+$", True),
        (r"'(\\.|[^'])*?(a|\w)+(.|a)*!", True),
        (r'"(?:[^"\\]|\\.)*"', False),
        (r'"[^"\\]*(\\.[^"\\]*)*"', False),
        (r"(\s+|#.*)+", False),
        (r"\/\*([^*]|\*(?!\/))*\*\/", False),
        (r"(\d{20})+x", False),
    ],
)
def test_exponential_backtracking(analyze, pattern, is_exponential):
    assert (
        "exponential" in analyze(f"s ::= T\nT ::= /{pattern}/")[1]
    ) is is_exponential


@pytest.mark.parametrize(
    ("grammar", "warning"),
    [
        ("s ::= A | B\nA ::= /[a-z]+/\nB ::= /x|yz/", "B can never win: A takes"),
        ('s ::= A | "a" | "b"\nA ::= /[ab]/\n%word none', "A can never win"),
        ('s ::= A | "!" B\nA ::= /[a-z]+/\nB ::= /x|yz/', None),
        ("s ::= A | B\nA ::= /[a-z]+/\nB ::= /x|y1/", None),
        (
            '%left "+"\ne ::= e "+" "n" | "n"',
            'the precedence of "+" settles no conflict',
        ),
        ('%left "+"\ne ::= e "+" e | "n"', None),
    ],
)
def test_warnings_when_generating(run, tmp_path, grammar, warning):
    (tmp_path / "g.bnf").write_text(grammar)
    status, _, errors = run("g.bnf")
    assert status == 0 and (warning in errors if warning else not errors)


@pytest.mark.parametrize(
    ("symbol", "guess"),
    [('"-"', None), ("MINUS", None), ("NEGG", "NEG"), ("UNARY", None)],
)
def test_the_hint_for_a_prec_without_a_level(run, tmp_path, symbol, guess):
    (tmp_path / "g.bnf").write_text(
        '%token MINUS\n%left "*"\n%precedence NEG UMINUS\n'
        f'e ::= e "*" e | "-" e %prec {symbol} | "~" e %prec NEG | MINUS'
    )
    errors = run("g.bnf")[2].partition(f"{symbol} has no precedence level")[2]
    hint = errors.partition("hint: ")[2].splitlines()[0]
    assert hint.startswith(f"did you mean {guess}?" if guess else "add a line")
    assert f"%precedence {symbol}. Its position decides the meaning" in hint
