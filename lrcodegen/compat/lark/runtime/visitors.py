"""Visitors, which call a method for each subtree"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any

from lrcodegen.compat.lark.runtime.nodes import Tree


class Visitor:
    """Calls the method named after each subtree's rule, and returns the root."""

    def __class_getitem__(cls, leaf_type: object) -> Any:
        return cls

    def __default__(self, tree: Tree) -> Any:
        """Visit a tree that has no method."""
        return tree

    def visit(self, tree: Tree) -> Any:
        """Visit the subtrees level by level, from the deepest."""
        self._visit_each(tree.iter_subtrees())
        return tree

    def visit_topdown(self, tree: Tree) -> Any:
        self._visit_each(tree.iter_subtrees_topdown())
        return tree

    def _visit_each(self, trees: Iterable[Tree]) -> None:
        for tree in trees:
            self._call_userfunc(tree)

    def _call_userfunc(self, tree: Tree) -> Any:
        method = getattr(self, tree.data, None)
        return self.__default__(tree) if method is None else method(tree)


class Visitor_Recursive(Visitor):
    """Visits in the order of the text, by recursive calls that a subclass can override."""

    def visit(self, tree: Tree) -> Any:
        for subtree in (each for each in tree.children if isinstance(each, Tree)):
            self.visit(subtree)
        self._visit_each([tree])
        return tree

    def visit_topdown(self, tree: Tree) -> Any:
        self._visit_each([tree])
        for subtree in (each for each in tree.children if isinstance(each, Tree)):
            self.visit_topdown(subtree)
        return tree


class Interpreter:
    """Visits only the root, and leaves it to each method to visit its children."""

    def __class_getitem__(cls, types: object) -> Any:
        return cls

    def __default__(self, tree: Tree) -> Any:
        """Visit the children of a tree that has no method."""
        return self.visit_children(tree)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):  # `copy` and `pickle` ask for these
            raise AttributeError(name)
        return self.__default__

    def visit(self, tree: Tree) -> Any:
        return self._visit_tree(tree)

    def visit_children(self, tree: Tree) -> list[Any]:
        return [
            self._visit_tree(c) if isinstance(c, Tree) else c for c in tree.children
        ]

    def _visit_tree(self, tree: Tree) -> Any:
        method = getattr(self, tree.data)
        if style := getattr(method, "visit_wrapper", None):
            return style(method, tree.data, tree.children, tree.meta)
        return method(tree)


def visit_children_decor(
    method: Callable[[Any, Any], Any],
) -> Callable[[Any, Any], Any]:
    """Make an interpreter's method get the children's values instead of the tree."""
    return wraps(method)(lambda self, tree: method(self, self.visit_children(tree)))
