"""The tables of a module, once their shared rows are added, are those that were planned."""

import random

import pytest
from support.paths import SAMPLES, sample
from support.random_grammars import (
    grammar_text,
    random_rules,
    table_of,
    with_precedence,
)

from lrcodegen.emit.drivers.names import Names
from lrcodegen.emit.module.render import render_module
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.source import Source
from lrcodegen.options import Options
from lrcodegen.output.loading import module_from
from lrcodegen.pipeline import analyze_grammar


def check_tables(text, filename, algorithm):
    options = Options(algorithm=algorithm)
    analysis = analyze_grammar(Source.of(text, filename), options, Reporter())
    machine, grammar = analysis.machine, analysis.table.grammar
    module = module_from(render_module(machine, None, analysis.scanner, options))
    names = Names(machine)
    for name, row in zip(names.states, machine.rows):
        state = module._filled(module._state(name))
        for token, kind in enumerate(names.symbols[: len(grammar.terminals)]):
            target, rule = state.moves.get(kind), state.reductions[kind]
            if token in row.shifts:
                assert (target.name, rule) == (names.states[row.shifts[token]], None)
            elif (number := row.reduction_on(token)) is None:
                assert (target, rule) == (None, None), (text, name, kind)
            else:
                assert rule and rule.name == names.rules[number], (text, name, kind)
        for symbol, target in row.gotos.items():
            assert state.moves[names.symbols[symbol]].name == names.states[target]
        assert state.accepts == row.accepts
        assert (not state.mode) == bool(state.reductions[None]) == row.is_eager


@pytest.mark.seeds(20)
def test_random_grammars(seed):
    rng = random.Random(seed)
    for _ in range(8):
        rules = random_rules(rng, "abcde")
        text = grammar_text(*with_precedence(rng, rules, "abcde"))
        if table_of(text):
            check_tables(text, "g", rng.choice(["lr1", "canonical", "lalr", "glr"]))


@pytest.mark.parametrize("name", ["calc.bnf", "lua.bnf", "statements.y"])
def test_samples(name):
    check_tables(sample(name), str(SAMPLES / name), "lr1")
