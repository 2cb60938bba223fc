"""A pattern that is tuned for speed matches what it did as written."""

import itertools
import random
import re
from functools import cache

import pytest
from support.random_patterns import CHARACTERS, random_choices

import lrcodegen
from lrcodegen.grammar.limits import MAX_NESTING
from lrcodegen.scanner.patterns.alphabet import Alphabet
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.queries import ranges_in
from lrcodegen.scanner.tokens.tuning import tuned

TEXTS = ["".join(t) for n in range(5) for t in itertools.product("abA\n)", repeat=n)]


alphabet_of = cache(Alphabet)


def tune(regex):
    pattern = parse_pattern(regex)
    return str(tuned(pattern, alphabet_of(frozenset(ranges_in(pattern)))))


def ends(regex):
    match = re.compile(regex).match
    return [found and found.end() for found in map(match, TEXTS)]


def random_run(rng):
    """`x+y?x*` or `(?:c|x)+`, or something close to one."""
    x, y = rng.choices(CHARACTERS, k=2)
    if rng.random() < 0.5:
        return f"(?:{x}|{y}{random_choices(rng, 0)}){rng.choice(['+', '+', '+?'])}"
    repeats = (rng.choice(each) for each in (["+", "*", "+?"], ["?", "?", "??"], "**+"))
    return "{x}{}{y}{}{x}{}".format(*repeats, x=x, y=y)


def check_some(regexes):
    # Long ones often take exponential time, tuned or not.
    short = (regex for regex in regexes if len(regex) < 36)
    changed = (regex for regex in short if tune(regex) != str(parse_pattern(regex)))
    for regex in itertools.islice(changed, 15):
        for following in ("", "a", r"(?!\w)", r"\Z"):
            wanted = ends(f"(?:{regex}){following}")
            assert ends(f"(?:{tune(regex)}){following}") == wanted, regex


@pytest.mark.seeds(6)
def test_same_matches_whatever_follows(seed):
    rng = random.Random(seed)
    check_some(random_choices(rng, 2) for _ in itertools.count())


@pytest.mark.seeds(3)
def test_same_matches_of_runs(seed):
    rng = random.Random(seed)
    check_some(random_run(rng) for _ in itertools.count())


@pytest.mark.parametrize(
    ("regex", "wanted"),
    [
        (r"\d+(?:\.\d+)?", r"\d+(?:\.\d+|)"),
        (r'"(?:[^"\\]|\\.)*"', r'"[^"\\]*(?:"|(?:\\.[^"\\]*)+")'),
        (r'"(?:\\.|[^"\\])*"', r'"[^"\\]*(?:"|(?:\\.[^"\\]*)+")'),
        (r"'(?:[^']|'')*'", r"'[^']*(?:''[^']*)*'"),
        (r"(?:_|[a-z]|-\d)*", r"[a-z]*(?:(?:_|-\d)[a-z]*)*"),
        (r"\x00(?:1|a\x00)*", r"\x001*(?:a\x001*)*"),
        (r"a\{1(?:}|bc)*", r"a\{1}*(?:bc}*)*"),
        (r"(?:[^$]|\$\$)+", r"(?:[^$]|\$\$)[^$]*(?:\$\$[^$]*)*"),
        (r"\d+\.?\d*", r"\d+(?:\.\d*|)"),
        (r"\d*\.?\d*", r"\d*(?:\.\d*|)"),
        (r"(?:a|b)+", None),
        (r"(?:a|ab)+", None),
        (r"(?:a|bc)+?", None),
        (r"\w+a?\w*", None),
        (r"a+b?c*", None),
        (r"a+?b?a*", None),
        (r"(?i:a+A?a*)", None),
        (r"(?i:(?:Ab|a)*)", None),
        (r"(?s:(?:\n\n|.)*)", None),
        (r"(?:a|b?)*c", None),
        (r"(?:a|bc)*?d", None),
        (r"(?P<g1>a)(?:b|(?P=g1))*c", None),
        (r"(?P<g1>a)?(?(g1)b|c)", None),
    ],
)
def test_what_is_rewritten(regex, wanted):
    assert tune(regex) == (wanted or regex)


@pytest.mark.parametrize("depth", [12, MAX_NESTING])
def test_deep_patterns(depth):
    regex = "(?:c|zz|x" * depth + "w" + ")*q" * depth
    assert lrcodegen.load(f"s ::= t=/{regex}/ => t").parse("xcqzzq") == "xcqzzq"
