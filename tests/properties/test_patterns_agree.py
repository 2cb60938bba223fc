"""A pattern, rewritten to be joined with others, matches what `re` matches."""

import random
import re
import warnings

import pytest

from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import DiagnosticError, Reporter
from lrcodegen.grammar.patterns import self_contained
from lrcodegen.grammar.source import Source
from lrcodegen.scanner.patterns.parsing import parse_pattern

# Chosen to make something else of their neighbours once nothing stands between.
PIECES = [
    r"a",
    r"a",
    r"0",
    r"1",
    r"1",
    r"2",
    r",",
    r"{",
    r"{",
    r"}",
    r"}",
    r"{1",
    r"1}",
    r"{1,2}",
    r"\0",
    r"\0",
    r"\01",
    r"\1",
    r"\x4",
    r"\x41",
    r"(a)",
    r"(a)",
    r"(1|a)",
    r"(",
    r"(?:",
    r")",
    r")",
    r"(?",
    r"*",
    r"+",
    r"?",
    r"|",
    r":",
    r"=",
    r"[a1]",
    r"\N",
    r"{A}",
    r"\{",
    r"(?i:A)",
    r"(?x:",
    r"(?-x:",
]
GAPS = ["", "", "", " ", " ", "(?#c)", "#c\n"]
PARTS = [",", "1", "2}", "a{", "a{1", r"\0", "a 1", "a|1", "#", r"(a)\1"]
LETTERS = ["a", "a", "A", "0", "1", "2", ",", "{", "}", " ", "\0", "\1", "#", "{1,2}"]


def rewritten(source, flags="", other=None):
    place = Source.of(f"/{source}/", "g").at(0)
    reporter = Reporter()
    pattern = syntax.Pattern(place, source, flags)
    regex = self_contained(pattern, lambda _: rewritten(other)[0], reporter)
    return regex, reporter.diagnostics


def by_python(source, flags):
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            return re.compile(source, re.VERBOSE if flags else 0)
    except (re.error, Warning):
        return None


def texts_for(source, chance):
    """Random ones, and the pattern's own text read in careless ways."""
    plain = re.sub(r"\(\?#c\)|#c\n|[()|*+?]", "", source).replace(r"\0", "\0")
    texts = [
        "".join(chance.choices(LETTERS, k=chance.randint(1, 4))) for _ in range(40)
    ]
    return [*texts, plain, plain.replace(" ", ""), "aaa", "a1a1", "aa0"]


@pytest.mark.seeds(4)
def test_same_matches(seed):
    chance = random.Random(seed)
    compared = 0
    for _ in range(1500):
        pieces = chance.choices(PIECES, k=chance.randint(2, 5))
        source = "".join(piece + chance.choice(GAPS) for piece in pieces)
        flags, other = chance.choice(["x", "x", ""]), chance.choice(PARTS)
        # As a group with its own flags, and its own number for a back-reference.
        group = other.replace(r"(a)\1", "aa")
        wanted = by_python(
            re.sub(r"(?<!\\N)\{A\}", lambda _, g=group: f"(?-x:{g})", source), flags
        )
        if re.search(r"[*+?}]\+|\{a\w*\}|\(\?(a|\{A|\(\?)", source):
            continue  # possessive, the name of another pattern, or a flag
        if "(?#c\n" in source and "{A}" in source:
            continue  # the group put in for {A} above would close the comment
        try:
            regex, warned = rewritten(source, flags, other)
        except DiagnosticError:
            assert wanted is None, source
            continue
        if wanted is None:
            assert any("lazy" in each.message for each in warned), source
            continue
        compared += 1
        printed = str(parse_pattern(regex))
        assert parse_pattern(printed) == parse_pattern(regex), source
        for text in texts_for(source, chance):
            theirs = wanted.match(text)
            for ours in (re.match(regex, text), re.match(printed, text)):
                assert (ours and ours[0]) == (theirs and theirs[0]), (
                    source,
                    other,
                    text,
                )
    assert compared > 300
