"""What `analyze` says of a grammar."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from lrcodegen.grammar.diagnostics import Diagnostic, counted
from lrcodegen.lr.table import Table


def summary_of(
    algorithm: str, table: Table | None, diagnostics: Iterable[Diagnostic]
) -> dict[str, Any]:
    """The counts are None if the grammar's faults left no table."""
    return {
        "algorithm": algorithm,
        "rules": table and sum(len(r.alternatives) for r in table.grammar.file.rules),
        "states": table and table.state_count,
        "shift_reduce": table and table.shift_reduce,
        "reduce_reduce": table and table.reduce_reduce,
        "diagnostics": [
            {
                "severity": each.severity,
                "message": each.message,
                "line": each.location.line,
                "column": each.location.column,
                "hint": each.hint,
            }
            for each in diagnostics
        ],
        "conflicts": [
            {"kind": each.kind, "token": table.grammar.terminals[each.token].kind}
            for each in (table.conflicts if table else ())
            if table
        ],
    }


def summary_text(summary: dict[str, Any]) -> str:
    return (
        f"{summary['algorithm']}: {counted(summary['rules'], 'rule')}, "
        f"{counted(summary['states'], 'state')}, "
        f"{summary['shift_reduce']} shift/reduce and "
        f"{summary['reduce_reduce']} reduce/reduce conflicts"
    )
