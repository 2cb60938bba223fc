"""The patterns that are planned for a scanner, and how a module spells them."""

import random
import re

import pytest
from support.paths import sample
from support.random_grammars import table_of

from lrcodegen.emit.regex_text import RegexWriter
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.patterns import parse_regex
from lrcodegen.scanner.automata.dfa import START
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.probes import probe_of
from lrcodegen.scanner.patterns.tree import choice, negative_lookahead, sequence, star
from lrcodegen.scanner.plan import plan_scanner
from lrcodegen.scanner.planning.modes import Wanted, build_mode, skip_of

LONG_STRINGS = r"""s ::= ("[" | "=" | NAME | LONG)*
NAME ::= /[A-Za-z_][A-Za-z0-9_]*/
LONG ::= /\[(=*)\[[\s\S]*?\]\1\]/
"""
COMMENT = r"/\/\*[\s\S]*?\*\//"


def plan_of(grammar):
    return plan_scanner(table_of(grammar).grammar, Reporter())


def lexeme_of(plan, kind):
    return next(lexeme for lexeme in plan.lexemes if lexeme.kind == kind)


def everything(plan):
    return Wanted(sum(lexeme.bit for lexeme in plan.lexemes))


@pytest.mark.parametrize(
    "text, is_stopped",
    [
        ("[index + another_long_name]", False),
        ("[=" + "x" * 40, False),
        ("[[" + "x" * 40, True),
        ("[==[" + "x" * 40, True),
        ("[" + "=" * 40, True),
    ],
)
def test_a_bracket_is_stopped_only_where_a_long_string_can_begin(text, is_stopped):
    plan = plan_of(LONG_STRINGS)
    branches = build_mode(plan.rivalry, everything(plan)).branches
    [bracket] = (branch for branch in branches if not branch.is_plain)
    assert bracket.lexemes == (lexeme_of(plan, "["),)
    assert (re.match(str(bracket.pattern), text) is None) == is_stopped


@pytest.mark.parametrize(
    "regex", [r"ab*a[abc]*d", r"a(?:bc|cb)*a[abc]*d", r"a+b+c+[abc]*d", r"ab?c?[ac]*d"]
)
def test_an_opener_matches_wherever_a_runaway_reads_far(regex):
    plan = plan_of(f's ::= ("a" | LONG)*\nLONG ::= /{regex}/')
    lexeme = lexeme_of(plan, "LONG")
    runaway = plan.rivalry.runaway(lexeme)
    opener = re.compile(str(runaway.opener(lexeme.first)))
    chance = random.Random(0)
    for _ in range(100):
        state, text = START, ""
        while len(text) < 120:
            moves = [x for x in lexeme.dfa.moves(state) if x[1] in runaway.endless]
            weights = [10 if target == state else 1 for _, target in moves]
            [(classes, state)] = chance.choices(moves, weights)
            text += plan.lexemes.alphabet.sample(classes)
        assert opener.match(text), text


@pytest.mark.parametrize(
    "grammar, skip, is_complete",
    [
        ('s ::= "a"', r"\s*", True),
        ('%ignore none\ns ::= "a"', None, True),
        ('%ignore / +/ /#.*/\ns ::= "a"', " *(?:(?![#])|(?:#.* *)*)", True),
        ('%ignore / +/ /#/\ns ::= "#a"', " *", False),
        (f'%ignore {COMMENT}\ns ::= "/"', r"(?:/\*[\s\S]*?\*/)*", True),
        (
            f'%ignore {COMMENT} /\\//\ns ::= "a"',
            r"(?:/\*[\s\S]*?\*/|(?![/][*][\s\S]{20})/)*",
            False,
        ),
        ("%ignore C\n%prefer T C\ns ::= T\nT ::= /#!/\nC ::= /#.*/", None, False),
    ],
)
def test_the_loop_over_ignored_text(grammar, skip, is_complete):
    plan = plan_of(grammar)
    pattern, complete = skip_of(plan.rivalry, everything(plan))
    assert (pattern and str(pattern), complete) == (skip, is_complete)


def test_brackets_are_written_where_precedence_needs_them():
    a, either = parse_pattern("a"), parse_pattern("b|cd")
    assert str(sequence(a, either, star(a), star(star(a)))) == "a(?:b|cd)a*(?:a*)*"
    assert str(choice(a, either)) == "a|b|cd"
    assert str(negative_lookahead(either)) == "(?!b|cd)"


def test_a_lexeme_and_its_probe_are_written_by_name():
    plan = plan_of(LONG_STRINGS)
    writer = RegexWriter(plan.lexemes, are_repeated=True)
    name, long = (lexeme_of(plan, kind).pattern for kind in ("NAME", "LONG"))
    assert list(writer.named) == [
        "_RE_NAME",
        "_RE_LONG",
        "_PROBE_NAME",
        "_PROBE_LONG",
        "_PROBE_WHITE_SPACE",
    ]
    assert writer.lines(probe_of(name)) == ["_PROBE_NAME"]
    joined = sequence(negative_lookahead(long), name)
    assert writer.lines(joined) == ['rf"(?!{_RE_LONG}){_RE_NAME}"']


def test_a_long_name_loses_only_whole_words():
    name = "HEXADECIMAL_FLOATING_CONSTANT_WITH_EXPONENT"
    plan = plan_of(f"%ignore none\ns ::= {name}\n{name} ::= /0x[0-9a-f]+p[0-9]+/")
    named = RegexWriter(plan.lexemes, are_repeated=True).named
    assert "_RE_HEXADECIMAL_FLOATING_CONSTANT" in named


def test_lines_break_between_alternatives():
    words = [letter * 30 for letter in "abc"]
    pattern = parse_pattern(f"{words[0]}(?:{words[1]}|{words[2]})x|{words[0]}")
    assert RegexWriter([], are_repeated=True).lines(pattern) == [
        f'r"{words[0]}"',
        f'r"(?:{words[1]}|{words[2]})x"',
        f'r"|{words[0]}"',
    ]


@pytest.mark.parametrize("name", ["lua.bnf", "json.bnf", "toml.bnf"])
def test_the_written_names_evaluate_to_their_patterns(name):
    writer = RegexWriter(plan_of(sample(name)).lexemes, are_repeated=True)
    values = {}
    for key, pattern in writer.named.items():
        values[key] = eval(" ".join(writer.lines(pattern)), values)
        assert repr(parse_regex(values[key])) == repr(parse_regex(str(pattern)))
