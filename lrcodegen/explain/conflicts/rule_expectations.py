"""Checks the `%expect` and `%expect-rr` that stand in a yacc file's rules."""

from __future__ import annotations

from collections import Counter

from lrcodegen.grammar.diagnostics import Reporter, counted
from lrcodegen.lr.table import Table


def check_rule_expectations(table: Table, reporter: Reporter) -> None:
    """Warn of each wrong count. As in Bison, a count is of the conflicts in which its
    alternative can be reduced."""
    counts: Counter[tuple[int, str]] = Counter()
    for conflict in table.conflicts:
        for production in conflict.productions:
            number = table.grammar.productions[production].origin.number
            if conflict.can_shift:
                counts[number, "%expect"] += 1
            counts[number, "%expect-rr"] += len(conflict.productions) - 1
    for (number, directive), stated in table.grammar.file.rule_expectations.items():
        count = counts[number, directive]
        if count != stated.count:
            kind = "shift/reduce" if directive == "%expect" else "reduce/reduce"
            conflicts = counted(count, f"{kind} conflict")
            reporter.warning(
                stated.location,
                f"this alternative has {conflicts}, not {stated.count}",
                f"if that is as it should be, write {directive} {count}",
            )
