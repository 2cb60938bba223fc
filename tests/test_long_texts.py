"""A long text is scanned in parts, which must change nothing."""

import json
import random

import pytest
from support.paths import sample

import lrcodegen

JSON = sample("json.bnf")
TEXT = json.dumps([{"n": n, "x": [n / 7, "é", None]} for n in range(700)], indent=1)
WORDS = "s ::= (A | B)*\n"


def outcome(parser, text):
    try:
        return parser.parse(text)
    except parser.ParseError as error:
        return str(error), error.offset, error.expected, error.found, error.incomplete


def test_same_value_and_errors_as_in_one_scan(backend):
    parser = lrcodegen.load(JSON, backend=backend)
    in_one_scan = lrcodegen.load(JSON, backend=backend, lean=True)
    assert hasattr(parser, "_CUT")
    assert not hasattr(in_one_scan, "_CUT")
    assert parser.parse("\ufeff" + TEXT) == json.loads(TEXT)
    rng = random.Random(1)
    cut = TEXT.index("\n", 8000)
    for place in [cut, cut + 1, len(TEXT), *rng.sample(range(len(TEXT)), 3)]:
        texts = [TEXT[:place] + x + TEXT[place:] for x in ("\ufeff", '"', ",", "\r\n")]
        for text in (*texts, TEXT[:place].ljust(30_000, "\n")):
            assert outcome(parser, text) == outcome(in_one_scan, text)


def test_actions_run_once_before_an_error(backend):
    grammar = "s ::= item*\nitem ::= n=N => seen.append(n)\nN ::= /[0-9]+/\n"
    parser = lrcodegen.load(grammar + "%{\nseen = []\n%}\n", backend=backend)
    numbers = [str(n) for n in range(9000)]
    with pytest.raises(parser.ParseError) as caught:
        parser.parse("\n".join(numbers) + "\n?")
    assert (caught.value.line, parser.seen) == (9001, numbers)


@pytest.mark.parametrize(
    ("tokens", "line", "wanted"),
    [
        ("B ::= /b/\n%ignore /\\s+/\n%ignore /#.*/", "a # b\n", ["a"]),
        ("B ::= /<[^>]*>/", "<\n\na>", ["<\n\na>"]),
        ("B ::= /b/\n%ignore /\\s+/\n%ignore /<[^>]*>/", "<\n\nb>a", ["a"]),
        ("B ::= /b(?=\\s*a)/", "b\n\na", ["b", "a"]),
        ("B ::= /b(?!$)/", "b\na", ["b", "a"]),
        ("B ::= /(?<=a\\n)b/", "a\nb", ["a", "b"]),
        ("B ::= /b( b)*/", "b b\ta ", ["b b", "a"]),
        ("B ::= /b\\b/", "ab ", ["a", "b"]),
        ("B ::= /b/\n%ignore /\\n;/", "a\n;", ["a"]),
    ],
)
def test_patterns_that_see_other_lines(backend, tokens, line, wanted):
    parser = lrcodegen.load(
        f"top ::= v=s => v\n{WORDS}A ::= /a/\n{tokens}\n", backend=backend
    )
    assert parser.parse(line * 8000) == wanted * 8000
