import random

import pytest
from support.random_grammars import (
    grammar_text,
    load_despite_conflicts,
    outcome,
    random_inputs,
)

from properties.test_parsers_agree import TERMINALS, sound_grammar

STRATEGIES = ["repair", "panic", "productions", "global"]


def summary(result):
    return result[0], [(e.offset, e.expected, e.message) for e in result[1]]


@pytest.mark.seeds(12)
def test_every_strategy_ends_and_begins_as_parse_does(seed):
    rng = random.Random(seed)
    rules, levels = sound_grammar(rng, has_precedence=seed % 2)
    text = grammar_text(rules, levels) + 's ::= error "c" => "recovered"\n' * (
        seed % 3 == 0
    )
    tables, direct = (
        load_despite_conflicts(text, backend=b, recovery=True)
        for b in ("tables", "direct")
    )
    garbage = [rng.choices(TERMINALS + "? ", k=rng.randint(0, 5)) for _ in range(8)]
    for tokens in (*random_inputs(rng, rules, TERMINALS, 12), *garbage):
        sentence = "".join(tokens)[:8]
        wanted = outcome(tables, sentence)
        for strategy in STRATEGIES:
            value, errors = summary(tables.recover(sentence, strategy=strategy))
            assert summary(direct.recover(sentence, strategy=strategy)) == (
                value,
                errors,
            ), text
            assert wanted == (
                ("error", *errors[0][:2]) if errors else ("value", value)
            ), text


def edit_distance(parser, sentence, most):
    """By trying every string within reach."""
    level = {sentence}
    for distance in range(most + 1):
        if any(outcome(parser, text)[0] == "value" for text in level):
            return distance
        level = {
            text[:n] + put + text[n + cut :]
            for text in level
            for n in range(len(text) + 1)
            for cut in (0, 1)
            for put in ("", *TERMINALS)
        }
    return None


@pytest.mark.seeds(15)
def test_global_makes_the_fewest_edits(seed):
    rng = random.Random(seed)
    text = grammar_text(*sound_grammar(rng, has_precedence=seed % 2))
    parser = load_despite_conflicts(
        text, backend=["tables", "direct"][seed % 2], recovery=True
    )
    tokens = [token for token in TERMINALS if f'="{token}"' in text]
    for _ in range(8):
        sentence = "".join(rng.choices(tokens, k=rng.randint(0, 5)))
        value, errors = parser.recover(sentence, strategy="global")
        count = len(errors) if value is not None and len(errors) <= 3 else None
        assert count == edit_distance(parser, sentence, 3), (text, sentence)
