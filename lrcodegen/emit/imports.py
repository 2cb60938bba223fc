"""The module's imports: what the generated code uses, merged with the grammar's own."""

from __future__ import annotations

import ast
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lrcodegen.emit.hygiene import Hygiene
from lrcodegen.grammar.python_code import Block, parse_python


@dataclass(frozen=True, order=True)
class Import:
    module: str
    name: str = ""  # empty for `import module`
    alias: str = ""

    @property
    def bound(self) -> str:
        return self.alias or self.name or self.module.partition(".")[0]


_AT_RUN_TIME = (
    Import("gc"),
    Import("re"),
    Import("sys"),
    Import("builtins", alias="_builtins"),
    Import("bisect", "bisect_right"),
    *(
        Import("itertools", name)
        for name in ("accumulate", "chain", "groupby", "takewhile", "repeat")
    ),
    Import("operator", "add"),
    Import("operator", "length_hint"),
    Import("typing", "Union"),
    Import("typing", "overload"),
)
# Importing `typing` would take longer than all the rest of a small module.
_FOR_TYPES = (
    *(Import("collections.abc", name) for name in ("Callable", "Iterable", "Iterator")),
    Import("typing", "Any"),
    Import("typing", "Literal"),
    Import("typing", "TypeAlias"),
)


@dataclass(frozen=True)
class UserCode:
    imports: tuple[Import, ...]  # those that open a block, and so can move to the top
    blocks: tuple[str, ...]
    defined: frozenset[str]

    @property
    def may_clash(self) -> set[str]:
        """The generated code's imports, less those that the grammar makes alike."""
        return {i.bound for i in (*_AT_RUN_TIME, *_FOR_TYPES) if i not in self.imports}


def split_user_code(blocks: Sequence[Block]) -> UserCode:
    imports: list[Import] = []
    texts: list[str] = []
    for block in blocks:
        tree = parse_python(block.text)
        assert isinstance(tree, ast.Module)
        lines = block.text.split("\n")
        # An import that follows other code may depend on it, so it stays.
        for statement, following in zip(tree.body, [*tree.body[1:], None]):
            is_future = getattr(statement, "module", "") == "__future__"
            shares_line = (
                following is not None and following.lineno == statement.end_lineno
            )
            found = _imports_of(statement)
            if not is_future and (texts or not found or shares_line):
                break
            imports += [] if is_future else found
            for line in range(statement.lineno - 1, statement.end_lineno or 0):
                lines[line] = ""
        if rest := "\n".join(lines).strip("\n"):
            texts.append(rest)
    defined = frozenset(name for block in blocks for name in block.defined_names)
    return UserCode(tuple(imports), tuple(texts), defined)


def import_lines(
    needed: set[str], own: Iterable[Import], hygiene: Hygiene
) -> tuple[list[list[str]], list[str]]:
    """Groups of imports, and the imports for type checkers alone."""

    def used(candidates: Iterable[Import]) -> set[Import]:
        names = {each: hygiene.own_name(each.bound) for each in candidates}
        return {
            each if name == each.bound else Import(each.module, each.name, name)
            for each, name in names.items()
            if each.bound in needed
        }

    at_run_time = used(_AT_RUN_TIME) | set(own)
    standard = {
        i for i in at_run_time if i.module.split(".")[0] in sys.stdlib_module_names
    }
    relative = {i for i in at_run_time if i.module.startswith(".")}
    groups = (standard, at_run_time - standard - relative, relative)
    return [_lines(group) for group in groups if group], _lines(
        used(_FOR_TYPES) - at_run_time
    )


def _imports_of(statement: ast.stmt) -> list[Import]:
    if isinstance(statement, ast.Import):
        return [Import(name.name, alias=name.asname or "") for name in statement.names]
    if isinstance(statement, ast.ImportFrom):
        module = "." * statement.level + (statement.module or "")
        return [
            Import(module, name.name, name.asname or "") for name in statement.names
        ]
    return []


def _lines(imports: set[Import]) -> list[str]:
    """In isort's order."""
    plain = []
    named: dict[tuple[str, str], list[str]] = {}
    for each in sorted(
        imports, key=lambda i: (i.module.lower(), _case_rank(i.name), i)
    ):
        alias = f" as {each.alias}" if each.alias else ""
        if each.name:
            apart = each.name if alias or each.name == "*" else ""
            named.setdefault((each.module, apart), []).append(each.name + alias)
        else:
            plain.append(f"import {each.module}{alias}")
    return plain + [
        f"from {key[0]} import {', '.join(ns)}" for key, ns in named.items()
    ]


def _case_rank(name: str) -> tuple[bool, bool, str]:
    return not (name.isupper() and len(name) > 1), not name[:1].isupper(), name.lower()
