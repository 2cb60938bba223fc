"""Reports the conflicts that `%expect` does not cover, in the user's own rules."""

from __future__ import annotations

from lrcodegen.grammar.diagnostics import Diagnostic, Reporter, Severity, counted
from lrcodegen.grammar.model import Grammar
from lrcodegen.lr.table import Conflict, Table


def report_conflicts(table: Table, reporter: Reporter) -> None:
    file = table.grammar.file
    severity: Severity = "warning" if file.is_yacc else "error"
    unexpected = set()
    for kind, count, expectation in (
        ("shift/reduce", table.shift_reduce, file.expect),
        ("reduce/reduce", table.reduce_reduce, file.expect_rr),
    ):
        if count == (expectation.count if expectation else 0):
            continue
        unexpected.add(kind)
        if expectation is not None:
            directive = expectation.location.text.split()[0]
            message = f"the grammar has {counted(count, kind + ' conflict')}, not {expectation.count}"
            hint = f"if each is harmless, write {directive} {count}"
            reporter.add(Diagnostic(severity, expectation.location, message, hint))
    groups: dict[object, list[Conflict]] = {}
    for conflict in table.conflicts:
        has_rivals = len(conflict.productions) > 1 and "reduce/reduce" in unexpected
        if conflict.kind in unexpected or has_rivals:
            groups.setdefault((conflict.can_shift, conflict.productions), []).append(
                conflict
            )
    for group in groups.values():
        reporter.add(_diagnostic(table, group, severity))


def _diagnostic(table: Table, group: list[Conflict], severity: Severity) -> Diagnostic:
    grammar, items = table.grammar, table.automaton.items
    first = group[0]
    tokens = dict.fromkeys(grammar.names[conflict.token] for conflict in group)
    details = [
        _choice("reduce", grammar, p, len(grammar.productions[p].rhs))
        for p in first.productions
    ]
    for conflict in group:
        kernel = table.automaton.kernels[conflict.state]
        predicted = (
            item - 1 for item in items.closure(kernel).advanced.get(conflict.token, ())
        )
        for item in (*kernel, *predicted) if conflict.can_shift else ():
            if items.next_symbol[item] == conflict.token:
                details.append(
                    _choice("shift", grammar, items.production[item], items.dot(item))
                )
    return Diagnostic(
        severity,
        grammar.productions[first.productions[0]].origin.location,
        f"{first.kind} conflict on {', '.join(tokens)}",
        "declare precedence, rewrite the rules, or accept it with %expect",
        tuple(dict.fromkeys(details)),
    )


def _choice(action: str, grammar: Grammar, production: int, dot: int) -> str:
    place = grammar.productions[production].origin.location
    return f"{action:6} {grammar.show(production, dot)}  ({place})"
