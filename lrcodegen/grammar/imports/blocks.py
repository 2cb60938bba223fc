"""Warns where one file's block replaces a Python name that another file relies on.

All blocks run in one module. A file may override what it imports, but two files that
know nothing of each other can define the same name only by accident.
"""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import dataclass

from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.imports.finding import Part
from lrcodegen.grammar.python.code import Block, parse_python
from lrcodegen.grammar.python.scopes import defined_names, free_names, local_names
from lrcodegen.grammar.scoping import visible_bindings
from lrcodegen.grammar.source import Location, Source


@dataclass
class _Definition:
    """What the blocks of one file do to a name."""

    location: Location
    is_extension: bool  # it builds on an earlier value, as `TABLE += ...` does
    steps: list[str]  # equal in two files if both give the name the same value


def warn_of_replaced_names(
    file: syntax.GrammarFile, parts: list[Part], reporter: Reporter
) -> None:
    """`file` is the parts joined, without the rules that nothing uses."""
    imported = {p.file.source: {each.file.source for each in p.below} for p in parts}
    readers: dict[str, set[Source]] = {}
    for source, names in _names_read_while_parsing(file):
        for name in names:
            readers.setdefault(name, set()).add(source)
    for name, by_file in sorted(_definitions(file.blocks).items()):
        *earlier, (last_file, last) = by_file.items()
        if last.is_extension or readers.get(name, set()) <= {last_file}:
            continue
        for source, definition in earlier:
            if source not in imported[last_file] and definition.steps != last.steps:
                reporter.warning(
                    last.location,
                    f"this {name} replaces the one at {definition.location}, "
                    "also for that file's actions",
                    "the blocks of all files share their names: rename one, "
                    "or define it once in a file that both import",
                )


def _definitions(blocks: list[Block]) -> dict[str, dict[Source, _Definition]]:
    """Return the definitions of each name, by file, in the order in which they run."""
    found: dict[str, dict[Source, _Definition]] = {}
    for block in blocks:
        source = block.location.source
        for statement in _statements_of(block):
            bound, read = defined_names(statement), free_names(statement)
            for name in bound:
                is_extension = isinstance(statement, ast.AugAssign) or (
                    isinstance(statement, ast.Assign) and name in read
                )
                first = _Definition(_location_of(statement, block), is_extension, [])
                definition = found.setdefault(name, {}).setdefault(source, first)
                if (step := _step(statement, name)) not in definition.steps:
                    definition.steps.append(step)
            # A statement that binds nothing may change a value, as `TABLE["a"] = 1` does.
            for name in () if bound else read:
                own = found.get(name, {}).get(source)
                if own and not own.steps[0].startswith("import "):
                    own.steps.append(_step(statement, name))
    return found


def _step(statement: ast.stmt, name: str) -> str:
    """Describe what a statement does to `name`, without the other names it imports."""
    if isinstance(statement, ast.Import | ast.ImportFrom):
        alias = next(each for each in statement.names if name in defined_names(each))
        path = alias.name if alias.asname else name
        if isinstance(statement, ast.ImportFrom):
            path = f"{'.' * statement.level}{statement.module or ''}.{path}"
        return f"import {path}"
    return "".join(map(_without_children, ast.walk(statement)))


def _without_children(node: ast.AST) -> str:
    """Describe one node. `ast.dump` recurses, and a long sum is a deep tree."""
    fields = (v if isinstance(v, list) else [v] for _, v in ast.iter_fields(node))
    shown = [[... if isinstance(v, ast.AST) else v for v in each] for each in fields]
    return f"{type(node).__name__}{shown}"


def _names_read_while_parsing(
    file: syntax.GrammarFile,
) -> Iterator[tuple[Source, frozenset[str]]]:
    """Yield the global names that each piece of code reads once all blocks have run."""
    for rule in file.rules:
        for outer in rule.alternatives:
            for each in syntax.alternatives_in(outer):
                if (code := each.action) is not None:
                    own = [binding.name for binding in visible_bindings(each)]
                    names = code.free_names.difference(own, local_names(code.tree))
                    yield code.location.source, names
    hooks = [code for _, code in (*file.scans, *file.guards)]
    conditions = [each.condition for each in file.implied]
    for code in filter(None, (*hooks, *conditions, file.context)):
        yield code.location.source, code.free_names
    for block in file.blocks:
        for node in ast.walk(parse_python(block.text)):
            if isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda):
                declared = (n for n in ast.walk(node) if isinstance(n, ast.Global))
                names = free_names(node) - local_names(node)
                yield block.location.source, names.union(*(n.names for n in declared))


def _statements_of(block: Block) -> list[ast.stmt]:
    tree = parse_python(block.text)
    assert isinstance(tree, ast.Module)
    return tree.body


def _location_of(statement: ast.stmt, block: Block) -> Location:
    """Count lines from the block's end, since blank lines at its start are dropped."""
    lines_below = block.text.count("\n") + 1 - statement.lineno
    through_line = block.location.text.rstrip().rsplit("\n", lines_below)[0]
    line = through_line.rpartition("\n")[2].lstrip()
    start = block.location.start + len(through_line) - len(line)
    return block.location.source.at(start)
