"""A module's public names."""

from __future__ import annotations

import ast
from collections.abc import Iterable, Sequence

from lrcodegen.emit.features import Features, Result
from lrcodegen.grammar.python.code import Block, parse_python
from lrcodegen.options import Options

_TOOLS: tuple[str, ...] = ("Lines", "Visitor", "pretty", "to_dict", "walk")


def functions_of(features: Features, options: Options) -> list[str]:
    """The public functions. Each has a template of its name in templates/module/api."""
    chosen = {
        "parse_tokens": True,
        "expected_after": True,
        "recover": features.recovers,
        "recover_tokens": features.recovers,
        "parse_all": options.algorithm == "glr",
    }
    others = (name for name, is_chosen in chosen.items() if is_chosen)
    streams = ["iterparse", "Stream", "parse_prefix"] if options.stream else []
    return ["parse", *streams, *filter(features.keeps, others)]


def runtime_names(features: Features, options: Options) -> list[str]:
    """The classes of the result and of errors, and the tools that go with them."""
    has_nodes = features.result is not Result.VALUES
    classes = {
        "ParseError": True,
        "AmbiguityError": options.algorithm == "glr",
        "Node": has_nodes,
        "Tree": features.result is Result.TREE,
        "Token": features.result is Result.TREE or options.trivia,
        "Span": features.has_spans,
        "Missing": features.recovers,
    }
    tools = _TOOLS if has_nodes else ()
    if not has_nodes and (features.has_spans or options.trivia):
        tools = ("Lines",)
    names = [name for name, is_there in classes.items() if is_there]
    return [*names, *filter(features.keeps, tools)]


def exported(own: Iterable[str], blocks: Sequence[Block]) -> list[str] | None:
    """The names for `__all__` in the order that linters ask for, unless a block sets it."""
    if any(
        block.has_star_import or "__all__" in block.defined_names for block in blocks
    ):
        return None
    names = set(own)
    for block in blocks:
        tree = parse_python(block.text)
        assert isinstance(tree, ast.Module)
        for statement in tree.body:
            match statement:
                case ast.FunctionDef() | ast.AsyncFunctionDef() | ast.ClassDef():
                    names.add(statement.name)
                case ast.Assign(targets=targets):
                    names |= _names_in(targets, ast.Store)
                case ast.AnnAssign(target=target, value=ast.expr()):
                    names |= _names_in([target], ast.Store)
        names -= _names_in([tree], ast.Del)
    public = (name for name in names if not name.startswith("_"))
    return sorted(
        public,
        key=lambda name: (not (name.isupper() and name[1:]), name[0].islower(), name),
    )


def _names_in(trees: Iterable[ast.AST], use: type[ast.expr_context]) -> set[str]:
    nodes = (node for tree in trees for node in ast.walk(tree))
    return {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, use)}
