"""Runs a case: a grammar with its inputs and right results, from a TOML file.

accepts   inputs
values    [input, the repr of its value]
kinds     [input, the kinds of the tokens in its tree]
rejects   [input, offset] or [input, offset, expected]
refused   text, or a list of texts, that the grammar's errors must hold
warns     likewise, for a grammar that is taken; [] means no warning at all
options   keyword arguments of `lrcodegen.load`
"""

import sys
from pathlib import Path

import pytest

import lrcodegen
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.source import Source
from lrcodegen.options import Options
from lrcodegen.pipeline import compile_grammar

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

CHECKS = {"accepts", "values", "kinds", "rejects", "refused", "warns"}


def read_cases(*paths):
    return [case for p in paths for case in tomllib.loads(p.read_text("utf-8"))["case"]]


def own_cases():
    return read_cases(*sorted((Path(__file__).parents[1] / "cases").glob("*.toml")))


def check_case(case, backend):
    assert CHECKS & case.keys()
    assert not case.keys() - CHECKS - {"name", "grammar", "options", "issue"}
    options = {"backend": backend, "filename": "g", **case.get("options", {})}
    if "refused" in case:
        with pytest.raises(lrcodegen.GrammarError) as raised:
            lrcodegen.generate(case["grammar"], **options)
        _check_holds(str(raised.value), case["refused"])
        assert all(each.hint for each in raised.value.diagnostics)
        return
    if "warns" in case:
        reporter = Reporter()
        compile_grammar(Source.of(case["grammar"], "g"), Options(backend), reporter)
        assert bool(reporter.diagnostics) == bool(case["warns"]), reporter.diagnostics
        _check_holds("\n".join(map(str, reporter.diagnostics)), case["warns"])
    parser = lrcodegen.load(case["grammar"], **options)
    for text in case.get("accepts", []):
        parser.parse(text)
    for text, wanted in case.get("values", []):
        assert repr(parser.parse(text)) == wanted
    for text, wanted in case.get("kinds", []):
        nodes = parser.walk(parser.parse(text))
        assert [node.kind for node in nodes if isinstance(node, parser.Token)] == wanted
    for text, offset, *expected in case.get("rejects", []):
        with pytest.raises(parser.ParseError) as raised:
            parser.parse(text)
        assert raised.value.offset == offset, text
        assert expected in ([], [list(raised.value.expected)]), text


def _check_holds(messages, wanted):
    for text in [wanted] if isinstance(wanted, str) else wanted:
        assert text in messages
