"""State functions hand over to the tables at any depth, and nothing shows it."""

import random
import re
import sys
import threading

import pytest
from support.random_grammars import (
    grammar_text,
    load_despite_conflicts,
    outcome,
    random_inputs,
)
from support.reference import ReferenceParser

import lrcodegen
from lrcodegen.emit.direct import inlining
from properties.test_loops import with_positions
from properties.test_parsers_agree import LOGGING, TERMINALS, sound_grammar

DEPTH_LIMITS = (100, 3, 2, 1, 0)


def each_depth_limit(parser):
    for limit in DEPTH_LIMITS:
        parser._MAX_DEPTH = parser._UNCHECKED_DEPTH = limit
        yield limit


@pytest.fixture
def rng(seed, monkeypatch):
    """Random grammars are small, so in some of them nearly every rule is made a call."""
    rng = random.Random(f"hand-over {seed}")
    if rng.random() < 0.6:
        monkeypatch.setattr(inlining, "_MOST_INLINED", 0)
        monkeypatch.setattr(inlining, "_MOST_COPIED_FOR_LEVEL", rng.choice([0, 40]))
    return rng


@pytest.mark.seeds(40)
def test_values_errors_and_order_of_actions(seed, rng):
    rules, levels = sound_grammar(rng, has_precedence=rng.random() < 0.5)
    reference = ReferenceParser(rules, levels)
    text = grammar_text(rules, levels, action=LOGGING)
    # With streams the functions read the text, and without them a bulk scan's tokens.
    tables = load_despite_conflicts(text, stream=seed % 2 == 1)
    direct = load_despite_conflicts(text, backend="direct", stream=seed % 2 == 1)
    for tokens in random_inputs(rng, rules, TERMINALS, 30):
        wanted, log = reference.parse_characters(tokens), []
        outcome(tables, "".join(tokens), ctx=log)
        for limit in each_depth_limit(direct):
            actions = []
            got = outcome(direct, "".join(tokens), ctx=actions)
            assert (got, actions) == (wanted, log), (text, tokens, limit)


# Texts for the three tokens, with what each grammar needs for them.
SPELLINGS = [
    ({"a": "<", "b": "<=", "c": "="}, ""),
    ({"a": "if", "b": "iffy", "c": "12"}, "b ::= /[a-z]+/\nc ::= /[0-9]+/\n"),
    ({"a": "-", "b": "-1", "c": "'x'"}, "b ::= /-?[0-9]+/\nc ::= /'[^']*'/\n"),
    ({"a": "/", "b": "1.5", "c": "1"}, "b ::= /[0-9]+\\.[0-9]+/\nc ::= /[0-9]+/\n"),
]
ACTIONS = ["", "ctx.append({number}) or (span(), {values})", LOGGING]


@pytest.mark.seeds(40)
def test_positions_and_tokens_that_begin_alike(seed, rng):
    rules, levels = sound_grammar(rng, has_precedence=rng.random() < 0.5)
    texts, patterns = rng.choice(SPELLINGS)
    names = [token for token in TERMINALS if f"{token} ::=" in patterns]
    text = grammar_text(rules, levels, names, rng.choice(ACTIONS))
    for token in TERMINALS:
        text = text.replace(f'"{token}"', f'"{texts[token]}"')
    for token in names:
        patterns = patterns.replace(f"{token} ::=", f"{token.upper()} ::=")
        text = re.sub(rf"\b{token}\b", token.upper(), text)
    text += patterns + "%ignore /\\s+/ /\\/\\/.*/\n"
    options = {"stream": rng.random() < 0.3}
    tables = load_despite_conflicts(text, **options)
    direct = load_despite_conflicts(text, backend="direct", **options)
    for tokens in random_inputs(rng, rules, TERMINALS, 30):
        gaps = rng.choices(
            ["", " ", " ", "\n  ", " // c\n", "?"], [4, 4, 4, 2, 2, 0.3], k=20
        )
        given = (
            "".join(gap + texts[token] for gap, token in zip(gaps, tokens)) + gaps[-1]
        )
        log = []
        wanted = with_positions(outcome(tables, given, ctx=log))
        for limit in each_depth_limit(direct):
            actions = []
            got = with_positions(outcome(direct, given, ctx=actions))
            assert (got, actions) == (wanted, log), (text, given, limit)


NESTING = """
list ::= "[" items=list* "]" => ctx.append(1) or 1 + max(items, default=0)
"""


@pytest.fixture(scope="module", params=[False, True], ids=["fed", "reading"])
def nesting(request):
    return lrcodegen.load(NESTING, backend="direct", stream=request.param)


@pytest.mark.parametrize("room", [30, 70, 150, 400])
def test_nesting_is_limited_by_memory_alone_whatever_the_callers_depth(nesting, room):
    def frames_left(count=0):
        try:
            return frames_left(count + 1)
        except RecursionError:
            return count

    def parse_from_below(frames):
        if frames:
            return parse_from_below(frames - 1)
        return nesting.parse("[" * 5000 + "]" * 5000, ctx=actions)

    nesting.parse("[[]]", ctx=[])  # compiling a pattern takes many frames, once
    actions = []
    assert parse_from_below(frames_left() - room) == 5000
    assert len(actions) == 5000


def test_threads_share_nothing(nesting):
    results = {}

    def parse(depth):
        text = "[" * depth + "]" * depth
        results[depth] = {nesting.parse(text, ctx=[]) for _ in range(30)}

    threads = [threading.Thread(target=parse, args=[n]) for n in (5, 90, 150, 400)]
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
    finally:
        sys.setswitchinterval(interval)
    assert results == {5: {5}, 90: {90}, 150: {150}, 400: {400}}


@pytest.mark.parametrize("stream", [False, True])
def test_actions_call_parse_from_deep_inside(stream):
    grammar = """
    e ::= "(" n=e ")" => n + 1
        | "x"         => parse(ctx.pop(), ctx=ctx) if ctx else 0
    """
    parser = lrcodegen.load(grammar, backend="direct", stream=stream)
    text = "(" * 90 + "x" + ")" * 90
    assert parser.parse(text, ctx=[text] * 20) == 21 * 90


@pytest.mark.parametrize("action", ["", "=> x + 1"])
def test_a_long_chain_of_rules_is_left_to_the_tables(action):
    chain = "".join(f"r{n} ::= x=r{n + 1} {action}\n" for n in range(400))
    parser = lrcodegen.load(chain + 'r400 ::= "c" => 0', backend="direct")
    assert parser.parse("c") == (400 if action else 0)
