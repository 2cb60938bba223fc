"""Decides where the grammar's blocks of Python stand in a module."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Iterator, Sequence

from lrcodegen.grammar import graphs
from lrcodegen.grammar.python.code import Block, parse_python
from lrcodegen.grammar.python.scopes import defined_names

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)


def must_come_last(blocks: Sequence[Block], module_names: Iterable[str]) -> bool:
    """Whether to run the blocks may take the rest of the module, as `parse("1")` does."""
    if any(block.has_star_import for block in blocks):
        return True
    read_on_import: list[str] = []
    read_by: dict[str, list[str]] = {}
    for block in blocks:
        tree = parse_python(block.text)
        assert isinstance(tree, ast.Module)
        for statement in tree.body:
            read_on_import += _names_read(statement, in_functions=False)
            for name in defined_names(ast.Module([statement], [])):
                read_by.setdefault(name, []).extend(_names_read(statement, True))
    reached = graphs.reachable(read_on_import, lambda name: read_by.get(name, ()))
    return not {*module_names, "globals", "vars", "__name__"}.isdisjoint(reached)


def _names_read(statement: ast.stmt, in_functions: bool) -> Iterator[str]:
    work: list[ast.AST] = [statement]
    for node in work:  # grows
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Load):
            yield node.id
        elif (
            isinstance(node, _FUNCTIONS)
            and not node.decorator_list
            and not in_functions
        ):
            work += filter(None, (*node.args.defaults, *node.args.kw_defaults))
        else:
            work += ast.iter_child_nodes(node)
