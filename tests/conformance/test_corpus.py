"""Real grammars against Bison's answers. LRCODEGEN_CORPUS names their folder."""

import csv
import json
import os
from pathlib import Path

import pytest
from support.cases import check_case, read_cases
from support.derivations import check_examples
from support.random_grammars import outcome

import lrcodegen
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.text.decoding import read_source
from lrcodegen.options import Options
from lrcodegen.pipeline import analyze_grammar, convert_grammar

CORPUS = Path(os.environ["LRCODEGEN_CORPUS"]).resolve()
with (CORPUS / "expected.tsv").open() as file:
    EXPECTED = {row["name"]: row for row in csv.DictReader(file, delimiter="\t")}
SHARED_CASES = read_cases(*sorted(CORPUS.parent.glob("*.toml")))
# Reported, and not yet cured. A case that begins to pass fails here until it is struck off.
KNOWN_FAULTS = {
    "a ! that can rule nothing out works or is warned of",
    "a comment that swallows a token unless it ends the line is warned of",
    "a backslash word read as a control character is warned of",
    "a count that names an earlier symbol is not silently a repetition of it",
    "comparing a token's bytes with a str is warned of",
    "a condition that tests for a kind that does not exist is warned of",
    "a surrogate pair from a Java or JavaScript grammar matches or is warned of",
    "recovery reports the same slip on several short lines once for each",
    "a count in another usual spelling is taken, or the hint shows ours",
    "the += and ?= of textX, Langium and ANTLR get a message that names them",
    "the closing bracket is not crowded out by operators",
    "a rule can be described",
    "what was found is the whole operator or word",
    "a wrong closer is not blamed on its being reserved",
}


def table_of(source, algorithm):
    return analyze_grammar(source, Options(algorithm=algorithm), Reporter()).table


def counts_of(table):
    """Bison has one state more: the one after the end of input."""
    return table.state_count + 1, table.shift_reduce, table.reduce_reduce


def bisons_counts(name, method):
    return tuple(
        int(EXPECTED[name][f"{method}_{part}"]) for part in ("states", "sr", "rr")
    )


@pytest.mark.parametrize("name", EXPECTED)
def test_states_and_conflicts(name):
    source = read_source(CORPUS / f"{name}.y")
    assert counts_of(table_of(source, "lalr")) == bisons_counts(name, "lalr")
    if EXPECTED[name]["canonical_states"] != "-":
        assert counts_of(table_of(source, "canonical")) == bisons_counts(
            name, "canonical"
        )
    assert counts_of(table_of(source, "lr1")) == bisons_counts(name, "ielr")


@pytest.mark.parametrize("name", EXPECTED)
def test_converted_grammar_has_the_same_automaton(name):
    source = read_source(CORPUS / f"{name}.y")
    converted = Source.of(convert_grammar(source, Options(), Reporter()), "g.bnf")
    reporter = Reporter()
    ours = analyze_grammar(converted, Options(), reporter).table
    theirs = table_of(source, "lr1")
    assert not reporter.failed
    assert (ours.automaton.shifts, ours.resolved) == (
        theirs.automaton.shifts,
        theirs.resolved,
    )


def kind_of(token):
    return token[1:-1].encode().decode("unicode_escape") if token[0] == "'" else token


def reductions_of(tree, numbers):
    for child in tree.children:
        if hasattr(child, "children"):
            yield from reductions_of(child, numbers)
    yield numbers[tree.kind, tuple(child.kind for child in tree.children)]


@pytest.mark.parametrize("name", EXPECTED)
def test_verdicts(name, backend):
    source = read_source(CORPUS / f"{name}.y")
    parser = lrcodegen.load(source.text, backend=backend, filename=source.name)
    grammar = table_of(source, "lr0").grammar
    kinds = [t.kind for t in grammar.terminals] + [n.name for n in grammar.nonterminals]
    numbers = {
        (
            kinds[each.lhs],
            tuple(kinds[symbol] for symbol in each.rhs),
        ): each.origin.number
        for each in reversed(grammar.productions)
    }
    for line in (CORPUS / f"{name}.cases.jsonl").read_text().splitlines():
        case = json.loads(line)
        got = outcome(parser, [(kind_of(token), token) for token in case["tokens"]])
        if case["ok"]:
            assert list(reductions_of(got[1], numbers)) == case["reductions"]
        else:
            expected = tuple(sorted(map(kind_of, case["expected"])))
            assert got == ("error", case["error_at"], expected)


@pytest.mark.parametrize("case", SHARED_CASES, ids=lambda case: case["name"])
def test_case_beside_the_corpus(case, backend, request):
    if case["name"] in KNOWN_FAULTS:
        request.applymarker(pytest.mark.xfail(strict=True))
    check_case(case, backend)


@pytest.mark.parametrize("name", ["awk", "c11", "lua53"])
def test_every_conflict_has_an_example(name, run):
    summary = json.loads(run("analyze", CORPUS / f"{name}.y", "--json")[1])
    assert len(summary["conflicts"]) == sum(bisons_counts(name, "ielr")[1:])
    check_examples(
        summary["conflicts"], table_of(read_source(CORPUS / f"{name}.y"), "lr0").grammar
    )
