"""Warns of precedence that resolves nothing, and of resolutions that make a loop."""

from __future__ import annotations

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import GREEDY, members
from lrcodegen.lr.rows import rows_of
from lrcodegen.lr.table import Table


def warn_of_idle_precedence(table: Table, reporter: Reporter) -> None:
    grammar = table.grammar
    given = [each.precedence for each in grammar.terminals]
    decisive = set()
    for production, tokens in {
        pair for each in table.resolved for pair in each.decided
    }:
        decisive.add(grammar.productions[production].precedence)
        decisive.update(given[token] for token in members(tokens))
    for conflict in table.conflicts:  # a level here is needed, though not enough
        decisive.add(given[conflict.token])
        decisive.update(grammar.productions[n].precedence for n in conflict.productions)
    used = {*given, *(each.precedence for each in grammar.productions)}
    for level in sorted(each.level for each in used - decisive - {GREEDY} if each):
        first = grammar.file.levels[level - 1].symbols[0]
        if not grammar.file.is_own(first.location):  # other importers may need it
            continue
        reporter.warning(
            first.location,
            f"the precedence of {first} settles no conflict",
            "the rules already say how it binds: remove this line",
        )
    _warn_of_idle_greedy(table, reporter)


def _warn_of_idle_greedy(table: Table, reporter: Reporter) -> None:
    grammar = table.grammar
    numbers = {number for each in table.resolved for number, _ in each.decided}
    numbers.update(number for each in table.conflicts for number in each.productions)
    decisive = {grammar.productions[number].origin.location for number in numbers}
    greedy = (each.origin for each in grammar.productions if each.origin.is_greedy)
    for place in dict.fromkeys(each.location for each in greedy):
        if place not in decisive and grammar.file.is_own(place):
            hint = "remove it; for a conflict inside a repeated group, put it in that group"
            reporter.warning(place, "%greedy settles no conflict here", hint)


def warn_of_endless_reductions(table: Table, reporter: Reporter) -> None:
    """Warn where a conflict is settled so that an empty rule is reduced for ever."""
    grammar = table.grammar
    if not grammar.nullable or not (table.conflicts or grammar.file.levels):
        return
    for state, row in enumerate(rows_of(table)):
        for production, tokens in table.reductions(state) if row.errors else ():
            if endless := tokens & row.errors:
                rule, token = grammar.productions[production], next(members(endless))
                reporter.warning(
                    rule.origin.location,
                    f"before {grammar.names[token]}, the parser would reduce by "
                    f"{rule.owner} for ever, so that token is an error there",
                    "a rule begins with itself after something empty: let the shift win, "
                    "or rewrite it",
                )
