"""Tools for nodes"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.results.leaves import Token
from lrcodegen.runtime.results.nodes import Node, _fields, _parts, _written
from lrcodegen.runtime.results.trees import Tree
from lrcodegen.runtime.switches import BUILDS_TREE

if TYPE_CHECKING:
    from lrcodegen.runtime.generated import _Item


def walk(root: object) -> Iterator[_Item]:
    """Every node in `root`, each before its children. A tree's tokens count too."""
    work: list[Any] = [root]
    while work:
        value = work.pop()
        if _is_item(value):
            yield value
        work += reversed(_parts(value))


class Visitor:
    """Calls `visit_NAME` for a node's label, or for the kind of a tree or token.

    A node without such a method is passed through.
    """

    def visit(self, node: object) -> Any:
        """What the node's method returns. That method chooses what to visit below."""
        return (self._method_for(node) or self.generic_visit)(node)

    def generic_visit(self, node: object) -> Any:
        """Visit, in order, the nearest nodes below that have a method."""
        work = _parts(node)[::-1]
        while work:
            value = work.pop()
            if self._method_for(value):
                self.visit(value)
            else:
                work += reversed(_parts(value))

    def _method_for(self, value: object) -> Any:
        return _is_item(value) and getattr(self, "visit_" + _name_of(value), None)


def pretty(root: object) -> str:
    """As `repr`, with a line for each part of what does not fit on one."""
    return _written(root, 88)


def to_dict(root: object) -> Any:
    """`root` as dicts and lists. A node's class is under the key "_type"."""
    holder = [root]
    work: list[tuple[Any, Any]] = [(holder, 0)]
    while work:
        owner, key = work.pop()
        value = owner[key]
        if _is_item(value):
            names = (*_fields(value), "start", "end")
            made: Any = {name: getattr(value, name) for name in names}
            owner[key] = made = {"_type": type(value).__name__, **made}
            work += ((made, name) for name in _fields(value))
        elif type(value) in (list, tuple):
            owner[key] = made = list(value)
            work += ((made, index) for index in range(len(made)))
    return holder[0]


def _is_item(value: object) -> bool:
    if BUILDS_TREE:
        return isinstance(value, (Tree, Token))
    return isinstance(value, Node)


def _name_of(item: Any) -> str:
    if BUILDS_TREE:
        return str(item.kind)
    return type(item).__name__
