"""Tells whether a file is the module that would be generated, formatting aside."""

from __future__ import annotations

import ast
import re
from pathlib import Path

from lrcodegen.grammar.python_code import parse_python


def is_up_to_date(path: Path, code: str) -> bool:
    try:
        existing = path.read_text("utf-8-sig") if path.is_file() else ""
        return existing == code or (
            bool(existing) and _essence(existing) == _essence(code)
        )
    except (SyntaxError, ValueError, RecursionError):
        return False


def _essence(code: str) -> tuple[object, ...]:
    """What no formatter or sorter of imports changes."""
    tree = parse_python(code)
    imports = set()
    for node in ast.walk(tree):
        body = getattr(node, "body", None)
        for statement in list(body) if isinstance(body, list) else ():
            if isinstance(statement, (ast.Import, ast.ImportFrom)):
                module = getattr(statement, "module", None)
                imports |= {
                    (module, each.name, each.asname) for each in statement.names
                }
                body.remove(statement)  # type: ignore[union-attr]
            elif isinstance(statement, ast.Expr) and isinstance(
                statement.value, ast.Constant
            ):
                statement.value.value = " ".join(str(statement.value.value).split())
    # The comments that tie an action to its line count too: tracebacks show them.
    places = set(re.findall(r"(?m)  # ([^#\n]*:\d+)\b", code))
    return ast.dump(tree), imports, places
