r"""`\p{...}` means what Unicode 13 says, and costs little."""

import itertools
import re
import unicodedata

import pytest

import lrcodegen
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.patterns import self_contained
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.syntax import Pattern
from lrcodegen.grammar.text.unicode import is_later
from lrcodegen.scanner.patterns.alphabet import Alphabet
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.queries import ranges_in
from lrcodegen.scanner.tokens.tuning import tuned

CHARACTERS = "".join(map(chr, [*range(0x3000), *range(0x3000, 0x110000, 61)]))


def written_out(text):
    source = Source("test", f"/{text}/")
    return self_contained(Pattern(source.at(0), text), None, Reporter())


def matched(text):
    return set(re.findall(written_out(text), CHARACTERS))


@pytest.mark.parametrize("category", ["L", "Lu", "M", "Nd", "Pc", "Zs", "Cc", "Cs"])
def test_categories_agree_with_python(category):
    known = {c for c in CHARACTERS if not is_later(c)}
    expected = {c for c in known if unicodedata.category(c).startswith(category)}
    assert matched(rf"\p{{{category}}}") == expected
    assert matched(rf"\P{{{category}}}") == set(CHARACTERS) - expected


def test_the_version_is_the_generators():
    assert matched(r"\p{Cn}") == set(filter(is_later, CHARACTERS))


@pytest.mark.parametrize(
    ("pattern", "inside", "outside"),
    [
        (r"\pL", "aé", "1"),
        (r"\p{LC}", "aAǅ", "ªא"),
        (r"\p{ uppercase-letter }", "AÉ", "a"),
        (r"\p{General_Category=Nd}", "1٣", "²"),
        (r"\p{Script=Greek}", "α", "aя"),
        (r"\p{Hani}", "字", "か"),
        (r"\p{ID_Start}", "a℘゛", "_1"),
        (r"\p{XID_Start}", "a℘", "゛"),
        (r"\p{XID_Continue}", "_1·", "$"),
        (r"\p{White_Space}", " \x85", "\x1c"),
        (r"\p{Alphabetic}", "aⅧ\u0345", "1"),
        (r"[^\p{L}\d]", "_ ", "a1é"),
        (r"[^\P{L}a]", "bé", "a1"),
        (r"[-\p{Lu}]", "-A", "a,"),
        (r"[a\p{Lu}-]", "-aA", "b"),
        (r"[]\p{Lu}^]", "]^A", "a"),
        (r"[\0\p{Lu}1]", "\x001A", "\x01"),
        (r"[\\p{L}]", "\\p{L}", "a"),
        (r"(?i)\p{Lu}", "aAé", "1"),
        (r"(?i)\P{Lu}", "1", "aAé"),
        (r"(?i:[\P{ASCII}a])", "éaA", "sKi"),
        (r"(?i)[^\P{ASCII}a]", "sKi", "éaA"),
        (r"(?i)(?-i:\P{ASCII})", "é\u017f", "s"),
    ],
)
def test_spellings(pattern, inside, outside):
    assert "".join(re.findall(written_out(pattern), inside + outside)) == inside


@pytest.mark.parametrize("flags", ["i", "ai"])
@pytest.mark.parametrize("name", ["ASCII", "Lu", "Ll", "Lt", "Greek", "Mn", "Common"])
def test_a_property_and_its_negation_are_complements_if_case_is_ignored(name, flags):
    # A newer Python may pair these with characters that Unicode 13 lacks.
    known = {c for c in CHARACTERS if not any(map(is_later, c + c.swapcase()))}
    if "a" in flags:  # older Pythons ignore case past U+FFFF despite this flag
        known = {c for c in known if c <= "\uffff"}
    others = known - matched(rf"(?{flags})\p{{{name}}}")
    assert matched(rf"(?{flags})\P{{{name}}}") & known == others


@pytest.mark.parametrize(
    "pattern",
    [
        r"\pL*\p{Ll}",
        r"\pL+a|\PL+",
        r"(?:\pL|11)*1",
        r"\p{Lo}+.",
        r"(?i)\p{Ll}+",
        r".(?<=\pL)\pL*?1",
    ],
)
def test_tuning_keeps_the_meaning(pattern):
    regex = written_out(pattern)
    tree = parse_pattern(regex)
    fast = re.compile(str(tuned(tree, Alphabet(ranges_in(tree)))))
    plain = re.compile(regex)
    for letters in itertools.product("aA1éא§\U00010400 ", repeat=4):
        one, other = (each.match("".join(letters)) for each in (plain, fast))
        assert (one and one.end()) == (other and other.end()), letters


def test_a_long_set_is_written_once():
    code = lrcodegen.generate("s ::= A | B\nA ::= /<\\p{L}+>/\nB ::= /\\p{L}+!/")
    assert code.count(r"\u02c6-\u02d1") == 1
