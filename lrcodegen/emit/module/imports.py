"""The module's imports: what the generated code uses, merged with the grammar's own."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from lrcodegen.emit.module.definitions import standard_imports
from lrcodegen.emit.module.hygiene import Hygiene
from lrcodegen.grammar.python.code import Block, names_defined_by, parse_python
from lrcodegen.grammar.python.library import BUILTINS, STANDARD_MODULES


@dataclass(frozen=True, order=True)
class Import:
    module: str
    name: str = ""  # empty for `import module`
    alias: str = ""

    @property
    def bound(self) -> str:
        return self.alias or self.name or self.module.partition(".")[0]


_TEMPLATE_IMPORTS = (
    Import("builtins", alias="_builtins"),
    *(Import("typing", name) for name in ("overload", "Literal", "TypeAlias")),
    Import("collections.abc", "Callable"),
)
# Importing `typing` would take longer than all the rest of a small module.
FOR_TYPES = {
    "Any",
    "Callable",
    "Collection",
    "Iterable",
    "Iterator",
    "Literal",
    "TypeAlias",
}


@cache
def _own_imports() -> frozenset[Import]:
    statements = standard_imports()
    found = {each for statement in statements for each in imports_of(statement)}
    return frozenset({*found, *_TEMPLATE_IMPORTS} - {Import("typing", "TYPE_CHECKING")})


@dataclass(frozen=True)
class UserCode:
    imports: tuple[Import, ...]  # those that open a block, and so can move to the top
    blocks: tuple[str, ...]
    defined: frozenset[str]
    # The names that the generated code imports, unless the grammar imports the same.
    may_clash: frozenset[str]


def split_user_code(blocks: Sequence[Block]) -> UserCode:
    imports: list[Import] = []
    texts: list[str] = []
    for block in blocks:
        if rest := _without_leading_imports(block.text, imports, may_move=not texts):
            texts.append(rest)
    own = _own_imports()
    rebound = {name for text in texts for name in names_defined_by(text)}
    shared = {each for each in own.intersection(imports) if each.bound not in rebound}
    defined = {name for block in blocks for name in block.defined_names}
    if any(block.has_star_import for block in blocks):  # it may bring any public name
        defined |= {each.bound for each in own if not each.alias} | BUILTINS
    may_clash = frozenset(each.bound for each in own - shared)
    return UserCode(tuple(imports), tuple(texts), frozenset(defined), may_clash)


def _without_leading_imports(text: str, imports: list[Import], may_move: bool) -> str:
    """Return a block without its future imports and those that it moves to `imports`.

    An import moves only if its place among the statements cannot matter.
    """
    tree = parse_python(text)
    assert isinstance(tree, ast.Module)
    lines = text.split("\n")
    removed = []
    for statement, following in zip(tree.body, [*tree.body[1:], None]):
        found = imports_of(statement)
        if following is not None and following.lineno != statement.end_lineno:
            following = None
        if any(each.module == "__future__" for each in found):
            removed.append((statement, following))
            continue
        bound = {each.bound for each in imports if each not in found} | {"*"}
        is_lazy = getattr(statement, "is_lazy", False)  # since Python 3.15
        if is_lazy or following or not found or bound & {each.bound for each in found}:
            may_move = False
        if may_move:
            imports += found
            removed.append((statement, None))
    for statement, following in reversed(removed):
        _remove_statement(lines, statement, following)
    return "\n".join(lines).strip("\n")


def _remove_statement(
    lines: list[str], statement: ast.stmt, next_on_line: ast.stmt | None
) -> None:
    """Blank a statement's lines, but keep what shares them across a semicolon."""
    first, last = statement.lineno - 1, (statement.end_lineno or 0) - 1
    before = lines[first].encode()[: statement.col_offset]
    after = lines[last].encode()[next_on_line.col_offset :] if next_on_line else b""
    lines[first : last + 1] = [(before + after).decode()] + [""] * (last - first)


def import_lines(
    needed: set[str], own: Iterable[Import], hygiene: Hygiene
) -> tuple[list[list[str]], list[str]]:
    """Return the groups of run-time imports, and the imports for type checkers alone."""

    def used(candidates: Iterable[Import]) -> set[Import]:
        names = {each: hygiene.own_name(each.bound) for each in candidates}
        return {
            each if name == each.bound else Import(each.module, each.name, name)
            for each, name in names.items()
            if each.bound in needed
        }

    for_types = {each for each in _own_imports() if each.bound in FOR_TYPES}
    at_run_time = used(_own_imports() - for_types) | set(own)
    standard = {i for i in at_run_time if i.module.split(".")[0] in STANDARD_MODULES}
    relative = {i for i in at_run_time if i.module.startswith(".")}
    groups = (standard, at_run_time - standard - relative, relative)
    return [lines_of(group) for group in groups if group], lines_of(
        used(for_types) - at_run_time
    )


def imports_of(statement: ast.stmt) -> list[Import]:
    if isinstance(statement, ast.Import):
        return [Import(name.name, alias=name.asname or "") for name in statement.names]
    if isinstance(statement, ast.ImportFrom):
        module = "." * statement.level + (statement.module or "")
        return [
            Import(module, name.name, name.asname or "") for name in statement.names
        ]
    return []


def lines_of(imports: set[Import]) -> list[str]:
    """Return the import statements, merged and sorted as isort would."""
    plain = []
    named: dict[tuple[str, str], list[str]] = {}
    for each in sorted(
        imports, key=lambda i: (i.module.lower(), _case_rank(i.name), i)
    ):
        alias = f" as {each.alias}" if each.alias else ""
        if each.name:
            apart = each.name if alias else ""
            named.setdefault((each.module, apart), []).append(each.name + alias)
        else:
            plain.append(f"import {each.module}{alias}")
    return plain + [
        f"from {key[0]} import {', '.join(ns)}" for key, ns in named.items()
    ]


def _case_rank(name: str) -> tuple[bool, bool, str]:
    return not (name.isupper() and len(name) > 1), not name[:1].isupper(), name.lower()
