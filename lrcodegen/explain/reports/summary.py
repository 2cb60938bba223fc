"""Collects what `analyze` says of a grammar, as data for JSON."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from lrcodegen.explain.conflicts.causes import Cause
from lrcodegen.explain.counterexamples.derivations import (
    Derivation,
    dot_of,
    leaves_of,
    root_of,
    steps_of,
)
from lrcodegen.grammar.diagnostics import Diagnostic
from lrcodegen.grammar.model import Grammar, members
from lrcodegen.lr.table import Table
from lrcodegen.scanner.checks.competition import overlaps_of
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.planning.bulk import Obstacle

Data = dict[str, Any]


def empty_summary(algorithm: str, diagnostics: Iterable[Diagnostic]) -> Data:
    """The summary of a grammar whose errors leave no table."""
    return {
        "algorithm": algorithm,
        **dict.fromkeys(("rules", "states", "shift_reduce", "reduce_reduce")),
        "diagnostics": [
            {
                "severity": each.severity,
                "message": each.message,
                "file": each.location.source.name,
                "line": each.location.line,
                "column": each.location.column,
                "hint": each.hint,
            }
            for each in diagnostics
        ],
        "conflicts": [],
    }


def table_summary(table: Table, causes: Iterable[Cause]) -> Data:
    return {
        "states": table.state_count,
        "shift_reduce": table.shift_reduce,
        "reduce_reduce": table.reduce_reduce,
        "conflicts": [each for cause in causes for each in _conflicts(cause, table)],
    }


def token_summary(scanner: ScannerPlan) -> Data:
    grammar, word = scanner.lexemes.grammar, scanner.words.word
    return {
        "rules": grammar.alternative_count,
        "word": word and word.kind,
        "keywords": [keyword.kind for keyword in scanner.words.keywords],
        "overlaps": [
            {
                "winner": each.winner.terminal.name,
                "loser": each.loser.terminal.name,
                "sample": each.sample,
                "tie": each.is_tie,
            }
            for each in overlaps_of(scanner)
        ],
    }


def scanning_summary(machine: Machine) -> Data:
    """Say how the grammar is scanned. `token` names the token that rules out a bulk
    scan, if one does."""
    obstacle = machine.bulk if isinstance(machine.bulk, Obstacle) else None
    names = machine.table.grammar.names
    return {
        "method": "by state" if obstacle else "in bulk",
        "reason": obstacle and obstacle.reason,
        "token": obstacle and obstacle.token,
        "modes": len(machine.modes),
        "doubted": [names[token] for token in members(machine.doubted)],
    }


def _conflicts(cause: Cause, table: Table) -> Iterator[Data]:
    grammar, items = table.grammar, table.automaton.items
    texts = cause.fix.texts if cause.fix else {}
    for conflict, example in zip(cause.conflicts, cause.examples):
        place = items.rule(conflict.reduced).origin.location
        derivations = [_derivation(each, grammar) for each in example.derivations]
        yield {
            "kind": conflict.kind,
            "token": grammar.kinds[conflict.token],
            "state": conflict.state,
            "file": place.source.name,
            "line": place.line,
            "column": place.column,
            "example": derivations[0]["symbols"],
            "ambiguous": example.is_ambiguous,
            "derivations": derivations,
            "fix": texts.get(grammar.file.source) if len(texts) == 1 else None,
            "fixed_files": {source.name: text for source, text in texts.items()},
        }


def _derivation(derivation: Derivation, grammar: Grammar) -> Data:
    """A derivation as data. Each step replaces the symbol at the index `at` with the
    symbols `by`, and the steps lead from `start` to `symbols`."""
    kinds, productions = grammar.kinds, grammar.productions
    return {
        "start": kinds[root_of(derivation, grammar)],
        "steps": [
            {"at": place, "by": [kinds[symbol] for symbol in productions[number].rhs]}
            for place, number in steps_of(derivation)
        ],
        "symbols": [kinds[symbol] for symbol in leaves_of(derivation)],
        "dot": dot_of(derivation),
    }
