"""Building values and positions as rules are reduced

A reducer calls `build(name, children)` for a rule's value. Under `propagate_positions` it
then calls `place(value, parts)`, with the values of all the rule's symbols.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from lrcodegen.compat.lark.runtime.nodes import Token, Tree

# The wrappers of `v_args` that need a finished tree, here and in the lark package.
_NEEDING_META = {"_with_meta", "_with_meta_inline", "_vargs_meta", "_vargs_meta_inline"}


def _build_by(transformer: Any, tree_class: Any, names: list[str]) -> Any:
    """Return a `build` function that calls the transformer's methods."""
    methods = {name: _method_for(name, transformer, tree_class) for name in names}
    return lambda name, children: methods[name](children)


def _method_for(name: str, transformer: Any, tree_class: Any) -> Any:
    method = getattr(transformer, name, None)
    if method is None:
        default = getattr(transformer, "__default__", None)
        if default is None:
            return partial(tree_class, name)
        return lambda children: default(name, children, None)
    if style := getattr(method, "visit_wrapper", None):
        if getattr(style, "__name__", "") in _NEEDING_META:
            raise NotImplementedError(
                f"{name} takes meta, which is not known while parsing: "
                "call transform() on the finished tree"
            )
        return lambda children: style(method, name, children, None)
    if "Transformer_InPlace" in (base.__name__ for base in type(transformer).__mro__):
        return lambda children: method(Tree(name, children))
    return method


def _place(tree: Any, parts: Any) -> None:
    """Set a tree's position from the first and the last of `parts` that have one.

    A tree keeps the first position that it gets. Its `_edges` grow with each `?rule`
    that passes it on, so that `(a + b) * c` begins at the bracket.
    """
    if not hasattr(type(tree), "iter_subtrees"):
        return
    for part in parts:
        if start := _edges_of(part):
            break
    else:
        return
    first = start[0]
    last = start[1] if len(parts) == 1 else _last_edge(parts)
    meta = tree.meta
    meta._edges = first, last
    if not hasattr(meta, "line"):
        meta.empty = False
        meta.line = first.line
        meta.column = first.column
        meta.start_pos = first.start_pos
        meta.end_line = last.end_line
        meta.end_column = last.end_column
        meta.end_pos = last.end_pos


def _place_by(counts: Callable[[Any], object], tree: Any, parts: Any) -> None:
    """Set a tree's position from only those parts that `counts` accepts."""
    _place(tree, [part for part in parts if counts(part)])


def _last_edge(parts: Any) -> Any:
    for part in parts[::-1]:
        if edges := _edges_of(part):
            return edges[1]


def _edges_of(value: Any) -> Any:
    """Return a value's first and last token, or None if it has no position."""
    cls = type(value)
    if cls is Token:
        return value, value
    # Not `isinstance`: a transformer or a postlexer may use the lark package's classes.
    if cls is Tree or hasattr(cls, "iter_subtrees"):
        meta = value.meta
        if meta.empty:
            return None
    elif hasattr(cls, "new_borrow_pos"):
        return value, value
    elif not hasattr(value, "__lark_meta__") or (meta := value.__lark_meta__()) is None:
        return None
    return getattr(meta, "_edges", None) or (meta, meta)
