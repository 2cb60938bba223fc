"""Tells whether a file is the module that would be generated, formatting aside."""

from __future__ import annotations

import ast
import inspect
import itertools
import re
from collections.abc import Iterable, Iterator
from importlib.util import decode_source
from pathlib import Path

from lrcodegen.grammar.python.code import parse_python
from lrcodegen.grammar.python.pieces import without_strings
from lrcodegen.output.stamps import without_stamp

_ImportStatement = ast.Import | ast.ImportFrom
_Documented = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef

_SECTION_START = re.compile(r"\n(def |_[A-Z_]+(?::| =))")


def read_module(path: Path) -> str:
    """Its text as Python would read it, or "" if there is none to be had."""
    try:
        return decode_source(path.read_bytes()) if path.is_file() else ""
    except (OSError, SyntaxError, ValueError, LookupError):
        return ""


def is_up_to_date(path: Path, code: str) -> bool:
    old, new = without_stamp(read_module(path)), without_stamp(code)
    if old == new:
        return True
    old_sections, new_sections = _sections(old), _sections(new)
    if len(old_sections) != len(new_sections):
        return False
    reads_docs = "__doc__" in new or "getdoc" in new
    try:
        return all(
            one == other or _meaning(one, reads_docs) == _meaning(other, reads_docs)
            for one, other in zip(old_sections, new_sections)
        )
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False


def _sections(code: str) -> list[str]:
    """Cuts a module before each function and table, so that only the parts that differ
    need be parsed.
    """
    cuts = [found.start(1) for found in _SECTION_START.finditer(without_strings(code))]
    return [code[start:end] for start, end in itertools.pairwise([0, *cuts, len(code)])]


def _meaning(section: str, reads_docs: bool) -> str:
    """A normal form of code, which no formatter or sorter of imports changes."""
    # A section may end with the decorators of the next one's function.
    tree = parse_python(f"{section}\ndef _(): pass")
    for node in list(ast.walk(tree)):
        if isinstance(node, _Documented) and (doc := ast.get_docstring(node, False)):
            node.body[0] = ast.Expr(ast.Constant(_docstring(doc, reads_docs)))
        match node:
            case ast.Delete(targets=[ast.Tuple(elts=targets)]):
                node.targets = targets  # a long `del a, b` gets parentheses
            case ast.Constant():
                node.kind = None  # the prefix `u`
        for field in ("body", "orelse", "finalbody"):
            if isinstance(block := getattr(node, field, None), list):
                block[:] = _with_imports_unordered(block)
    return ast.dump(tree)


def _docstring(text: str, is_read: bool) -> str:
    """Its words; or, if the module reads docstrings, all but the margins."""
    if not is_read:
        return " ".join(text.split())
    return "\n".join(map(str.rstrip, inspect.cleandoc(text).strip().split("\n")))


def _with_imports_unordered(block: list[ast.stmt]) -> Iterator[ast.stmt]:
    """Imports may change places with their neighbours, and with nothing else."""
    for are_sortable, run in itertools.groupby(block, _is_sortable):
        if are_sortable:
            imports = (each for each in run if isinstance(each, _ImportStatement))
            yield ast.Expr(ast.Constant(_effect(imports)))
        else:
            yield from run


def _is_sortable(statement: ast.stmt) -> bool:
    """A star may bind any name, so its place matters."""
    return isinstance(statement, _ImportStatement) and statement.names[0].name != "*"


def _effect(imports: Iterable[_ImportStatement]) -> str:
    """What is loaded, and what each name stands for in the end."""
    loaded, bound = set(), {}
    for statement in imports:
        for alias in statement.names:
            origin = ""
            if isinstance(statement, ast.ImportFrom):
                origin = "." * statement.level + (statement.module or "")
            # `import a.b` binds `a`, and `import a.b as c` binds `a.b`.
            name = alias.name if alias.asname else alias.name.partition(".")[0]
            loaded.add((origin, alias.name))
            bound[alias.asname or name] = (origin, name)
    return repr((sorted(loaded), sorted(bound.items())))
