"""The worked examples of compiler courses, in samples/textbook, with their known results."""

import ast
import json

import pytest
from support.paths import SAMPLES, sample

import lrcodegen


@pytest.fixture
def command(run):
    def command(name, grammar, algorithm, *more):
        return run(
            name, SAMPLES / f"textbook/{grammar}.bnf", "--algorithm", algorithm, *more
        )

    return command


@pytest.fixture
def analyze(command):
    return lambda *arguments: json.loads(command("analyze", *arguments, "--json")[1])


@pytest.mark.parametrize(
    ("grammar", "algorithm", "counts"),
    [
        ("expression", "lr0", (12, 2, 0)),
        ("expression", "slr", (12, 0, 0)),
        ("expression", "canonical", (22, 0, 0)),
        ("right_recursive", "canonical", (9, 0, 0)),
        ("brackets", "lr1", (6, 0, 0)),
        ("ambiguous", "lalr", (10, 4, 0)),
        ("operators", "lalr", (10, 0, 0)),
        ("dangling_else", "lr1", (9, 1, 0)),
        ("late_choice", "lr1", (9, 0, 0)),
    ],
)
def test_counts(analyze, grammar, algorithm, counts):
    summary = analyze(grammar, algorithm)
    assert (
        summary["states"],
        summary["shift_reduce"],
        summary["reduce_reduce"],
    ) == counts


@pytest.mark.parametrize(
    ("grammar", "algorithms", "text", "numbers"),
    [
        (
            "expression",
            "precedence operator slr glr",
            "id + id * id",
            "6 4 2 6 4 6 3 1",
        ),
        ("right_recursive", "canonical", "id - id * id", "5 4 5 5 4 3 2 1"),
        ("empty_rules", "slr lalr ll1", "a b b d c", "7 6 6 3 4 2 1"),
        ("brackets", "lr1 ll1", "[][[][]]", "1 1 1 1 2 2 1 2 2"),
        ("operators", "operator lalr", "i + i * i", "4 4 4 2 1"),
        ("unbounded_lookahead", "glr", "b b d", "5 6 6 2"),
    ],
)
def test_right_parses(command, grammar, algorithms, text, numbers):
    for algorithm in algorithms.split():
        status, output, _ = command(
            "parse", grammar, algorithm, "--text", text, "--right-parse", "--trace"
        )
        assert (status, output.splitlines()[-1]) == (0, numbers), algorithm
        assert output.splitlines()[-2].endswith("accept")
        assert (
            command("parse", grammar, algorithm, "--text", text + " ?", "--trace")[0]
            == 1
        )


@pytest.mark.parametrize(
    ("grammar", "refused_by", "k"),
    [
        ("expression", "lr0 ll1", 1),
        ("two_tokens", "lr1 canonical lalr slr lr0 ll1 operator precedence", 2),
        (
            "unbounded_lookahead",
            "lr1 canonical lalr slr lr0 ll1 operator precedence",
            None,
        ),
        ("descent", "lr0 operator precedence", 1),
    ],
)
def test_classes(analyze, grammar, refused_by, k):
    summary = analyze(grammar, "lr1")
    assert [
        name for name, takes in summary["classes"].items() if not takes
    ] == refused_by.split()
    assert summary["lr_k"] == k


def test_lookahead_of_two_and_three(command, run, tmp_path):
    assert "is LR(2)" in command("generate", "two_tokens", "lr1")[2]
    (tmp_path / "g.bnf").write_text("S → A x x y | B x x z\nA → a\nB → a")
    assert "it is LR(3), and not LR(2)" in run("analyze", "g.bnf")[1]


@pytest.mark.parametrize(
    ("grammar", "is_ambiguous"),
    [
        ("ambiguous", True),
        ("dangling_else", True),
        ("two_tokens", False),
        ("unbounded_lookahead", False),
    ],
)
def test_conflicts(analyze, grammar, is_ambiguous):
    for conflict in analyze(grammar, "lr1")["conflicts"]:
        assert conflict["ambiguous"] is is_ambiguous
        assert not is_ambiguous or lrcodegen.generate(conflict["fix"])


def table_of(command, grammar, algorithm, columns):
    rows = json.loads(command("report", grammar, algorithm, "--format", "json")[1])[
        "table"
    ]["rows"]
    names = [name if name == "$" else f'"{name}"' for name in columns.split()]
    return {
        row["name"].strip('"'): "".join(row["cells"].get(n, ["."])[0][0] for n in names)
        for row in rows
    }


def test_precedence_tables(command):
    assert table_of(command, "operators", "operator", "+ * ( ) i $") == {
        "+": "><<><>",
        "*": ">><><>",
        "(": "<<<=<.",
        ")": ">>.>.>",
        "i": ">>.>.>",
        "$": "<<<.<.",
    }
    assert table_of(command, "expression", "precedence", ") + $ *")["T"] == "rrrs"


@pytest.mark.parametrize("format", ["html", "text", "dot"])
@pytest.mark.parametrize("algorithm", ["glr", "ll1", "operator", "precedence"])
def test_every_method_has_a_report(command, algorithm, format):
    status, output, _ = command("report", "expression", algorithm, "--format", format)
    assert status == 0 and "id" in output


def test_recursive_descent():
    text = sample("textbook/descent.bnf") + 'factor → "-" [ "-" ] ID'
    parser = lrcodegen.load(text, algorithm="ll1")
    assert parser.parse("(a + 2) * b") == "(* (+ a 2) b)"
    with pytest.raises(parser.ParseError) as raised:
        parser.parse("((x)))")
    assert (raised.value.offset, raised.value.expected) == (
        5,
        ("$end", "*", "+", "-", "/"),
    )
    with pytest.raises(parser.ParseError, match="nested more than"):
        parser.parse("(" * 100_000)
    module = ast.parse(lrcodegen.generate(text, algorithm="ll1"))
    rules = [
        each for each in module.body if getattr(each, "name", "").startswith("_rule_")
    ]
    shapes = [
        [type(n).__name__ for n in ast.walk(r) if isinstance(n, (ast.If, ast.While))]
        for r in rules
    ]
    assert shapes == [["While"], ["While"], ["If"] * 4]


@pytest.mark.parametrize(
    ("algorithm", "grammar", "message"),
    [
        ("ll1", "E -> E + i | i", 'E ::= "i" { "+" "i" }'),
        ("ll1", "A -> B x | y\nB -> A z", "A is left-recursive through B"),
        ("ll1", "S -> a b | a c", "FIRST/FIRST clash"),
        ("ll1", 's ::= "a"* "a"', '"a"* in s is not LL(1), for a FIRST/FOLLOW clash'),
        ("operator", "S -> A A\nA -> a", "no token stands between"),
        ("operator", "E -> E + E | i", 'both "+" < "+" and "+" > "+" hold'),
        (
            "operator",
            "%left -\n%left *\n%left N\nE -> E - E | E * E | - E %prec N | i",
            "depends on more",
        ),
        ("precedence", "S -> a S | ε", "it can be empty"),
        ("precedence", "S -> A x | B y\nA -> a\nB -> a", "the same right-hand side"),
        ("precedence", "E -> E + E | i", "could shift or reduce"),
    ],
)
def test_refusals_name_the_rule_and_the_reason(algorithm, grammar, message):
    with pytest.raises(lrcodegen.GrammarError) as raised:
        lrcodegen.generate(grammar, algorithm=algorithm)
    assert message in str(raised.value)


def test_glr_reports_ambiguity_and_yields_each_reading():
    grammar = 'e ::= a=e "-" b=e => ctx.append(1) or a - b\n | n=/[0-9]/ => int(n)'
    parser, log = lrcodegen.load(grammar, algorithm="glr"), []
    with pytest.raises(parser.AmbiguityError) as raised:
        parser.parse(" 9-4-2", ctx=log)
    assert isinstance(raised.value, parser.ParseError)
    assert (raised.value.offset, raised.value.end, raised.value.column, log) == (
        1,
        6,
        2,
        [],
    )
    assert sorted(reading[:9] for reading in raised.value.readings) == [
        "9 - [4-2]",
        "[9-4] - 2",
    ]
    assert sorted(parser.parse_all("9-4-2", ctx=[])) == [3, 7]
    next(parser.parse_all("-".join("1" * 30), ctx=log))
    assert len(log) == 29


def test_glr_runs_only_the_actions_that_survive():
    grammar = 's ::= c "c" | d "d"\nc ::= ε | c "b" => ctx.append("c")\nd ::= ε | d "b" => ctx.append("d")'
    log = []
    lrcodegen.load(grammar, algorithm="glr").parse("b" * 5000 + "d", ctx=log)
    assert log == ["d"] * 5000
