"""What a probe says of a text holds whatever follows it."""

import itertools
import random
import re
from functools import cache

import pytest
from support.random_patterns import random_choices

from lrcodegen.grammar.model import Terminal
from lrcodegen.scanner.automata.dfa import Dfa
from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.automata.openness import open_states
from lrcodegen.scanner.patterns.alphabet import Alphabet
from lrcodegen.scanner.patterns.building import exact_class_set
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.probes import probe_of
from lrcodegen.scanner.patterns.queries import ranges_in
from lrcodegen.scanner.patterns.tree import Reference, negative_lookahead, sequence
from lrcodegen.scanner.tokens.lexemes import Lexeme
from lrcodegen.scanner.tokens.overrun import overrun_of

TEXTS = ["".join(t) for n in range(5) for t in itertools.product("ab\n)\0", repeat=n)]
OTHERS = [
    r"(?P<g1>[ab])[\s\S]*?(?P=g1)",
    r"(?P<g1>a+)\)(?P=g1)",
    r"(?=(?P<g1>a+))(?P=g1)b",
    r"(?P<g1>\))?a(?(g1)\)|b)",
    r"(?m:a+$)",
    r"a{2}b{1,2}",
    r"[ab]+?(?<!a)",
    r"a\Z|\Ab\B",
    r"(?P<g1>a)(?!(?P=g1)b)",
    r"(?P<g1>\ba)(?P=g1)b|a",
    r"(?P<g1>a)(?!(?!(?P=g1))bb)",
    r"(?i:(?P<g1>AB)(?P=g1))",
    r"a(?<=a\b)",
    r"(?:a|\w)+\)|(?:b|[^b]){2,}",
]

alphabet_of = cache(Alphabet)


@cache
def probe(regex):
    return str(probe_of(parse_pattern(regex)))


def overrun(regex):
    pattern = parse_pattern(regex)
    nfa = Nfa.of_pattern(pattern, alphabet_of(frozenset(ranges_in(pattern))))
    return overrun_of(Lexeme(Terminal("T", "T", None, pattern=regex), 1, pattern, nfa))


def verdict(regex, text):
    """Where the match ends, or "open"."""
    found = re.match(probe(regex), text + "\0")
    return found and ("open" if found.end() > len(text) else found.end())


def check(regex):
    ends = {text: (m := re.match(regex, text)) and m.end() for text in TEXTS}
    said = {text: verdict(regex, text) for text in TEXTS if len(text) < 4}
    for text, end in ends.items():
        for length in range(min(4, len(text) + 1)):
            assert said[text[:length]] in ("open", end), (regex, text, length)
    if (bound := overrun(regex)) is not None:
        for text, end in ends.items():
            if end is not None and end + bound <= len(text):
                assert verdict(regex, text) == end, (regex, text, bound)
    return said


@pytest.mark.seeds(6)
def test_random_patterns(seed):
    rng = random.Random(seed)
    for regex in (random_choices(rng, 2) for _ in range(40)):
        if len(regex) < 50:  # long ones often take exponential time
            said = check(regex)
            if re.match(regex, "") is None and "(?=" not in regex:
                check_automaton(regex, said)


def check_automaton(regex, said):
    """Where it is sure to read on, the probe is open."""
    tree = parse_pattern(regex)
    alphabet = Alphabet(ranges_in(tree))
    dfa = Dfa(Nfa.of_pattern(tree, alphabet))
    states = open_states(dfa)
    for text in said if states and dfa.nfa.is_exact and dfa.nfa.is_faithful else ():
        state = 0
        for character in text:
            moves = [(states[state].loop, state), *states[state].exits]
            found = (to for on, to in moves if on >> ord(character) & 1)
            if (state := next(found, None)) is None:
                break
        assert (state is not None) == (said[text] == "open"), (regex, text)


@pytest.mark.parametrize("regex", OTHERS)
def test_references_conditions_and_counts(regex):
    check(regex)


@pytest.mark.parametrize(
    "regex, text, wanted",
    [
        ("ab", "ab", 2),
        ("ab?", "a", "open"),
        ("a{1,2}", "aa", 2),
        ("a(?!bb)", "ab", "open"),
        ("a(?!bb)", "aba", 1),
        (r"a.*?b", "aab", 3),
        (r"(?m:a$)", "a\n", 1),
        (r"a$", "a\n", "open"),
        (r"(?P<g1>a+)b(?P=g1)", "aabaa", 5),
        (r"(?P<g1>a+)b(?P=g1)", "aaba", "open"),
        (r"(?P<g1>a+)b(?P=g1)", "aabb", None),
    ],
)
def test_a_probe_waits_no_longer_than_it_must(regex, text, wanted):
    assert verdict(regex, text) == wanted


@pytest.mark.parametrize(
    "regex", [r"\w", r"[^\W\d]", r"[^»\s]", r"[é-ü\d]", r"[\s\S]", r"[\^\]-]"]
)
def test_a_set_of_classes_is_written_exactly(regex):
    tree = parse_pattern(regex)
    alphabet = Alphabet(ranges_in(tree))
    written = str(exact_class_set(Nfa.of_pattern(tree, alphabet).first, alphabet))
    characters = "".join(map(chr, range(0x3100)))
    assert re.findall(written, characters) == re.findall(regex, characters)


@pytest.mark.parametrize(
    "regex, wanted",
    [
        (r"ab?", r"(?:a|\0?\Z)(?:b|\0?\Z)?"),
        (r'"[^"]*"', r'(?:"|\0?\Z)[^"]*(?:"|\0?\Z)'),
        (r"\d+(?:\.|)", r"(?:\d+|\0?\Z)(?:\.|\0\Z|)"),
        (r"<=|>", r"<(?:=|\0?\Z)|>|\0?\Z"),
        (r"(?!_)\w+", r"(?!_)(?:\w+|\0?\Z)(?:\0\Z|)"),
    ],
)
def test_a_probe_tests_for_the_end_only_where_it_must(regex, wanted):
    assert probe(regex) == wanted


def test_the_probe_of_a_reference_is_a_reference():
    word = Reference(parse_pattern("a|b+"), "WORD")
    found = probe_of(sequence(negative_lookahead(word), word))
    references = [x for x in found.walk() if isinstance(x, Reference)]
    assert references == [probe_of(word), word, probe_of(word)]
    assert probe_of(word) == Reference(probe_of(word.body), "WORD", is_probe=True)


@pytest.mark.parametrize(
    "regex, wanted",
    [
        (r'"[^"]*"', 0),
        (r"(?s:<.*?>)", 0),
        (r"[a-z]+", 1),
        (r"\d+(?:\.\d+)?", 2),
        (r"\d+(?:e[+-]?\d+)?", 3),
        (r"if\b", 1),
        (r"a(?!bc)", 2),
        (r"a$", 2),
        (r"<.*>", None),
        (r"a(?:b+c)?", None),
        (r"a(?=b*c)", None),
    ],
)
def test_overrun(regex, wanted):
    assert overrun(regex) == wanted
