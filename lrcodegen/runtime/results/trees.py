"""Parse trees"""

from __future__ import annotations

from typing import Any

from lrcodegen.runtime.results.leaves import Token
from lrcodegen.runtime.results.nodes import Node
from lrcodegen.runtime.results.positions import _new


class Tree(Node):
    """One use of the rule `kind`."""

    __slots__ = ("children", "kind")
    __match_args__ = ("kind", "children", "start", "end")

    def __init__(
        self, kind: str, children: list[Tree | Token], start: int = 0, end: int = 0
    ) -> None:
        self.kind = kind
        self.children = children
        self.start = start
        self.end = end


def _tree(kind: str, children: list[Any], start: int | None, end: int) -> Tree:
    """Make a `Tree`, faster than a call of the class does."""
    tree = _new(Tree)
    tree.kind = kind
    tree.children = children
    tree.start = end if start is None else start
    tree.end = end
    return tree
