"""Nodes

Nothing here recurses, so nesting is limited by memory alone.
"""

from __future__ import annotations

from typing import Any, Union

from lrcodegen.runtime.results.positions import _new
from lrcodegen.runtime.switches import BUILDS_TREE


class Node:
    """The base of all nodes. `start` and `end` are offsets in the text."""

    __slots__ = ("end", "start")
    __match_args__ = ()

    start: int
    end: int

    def __eq__(self, other: object) -> bool:
        return _equal(self, other) if isinstance(other, Node) else NotImplemented

    def __repr__(self) -> str:
        return _written(self, None)

    def __copy__(self) -> Any:
        return _made(type(self), _parts(self), self.start, self.end)

    def __reduce__(self) -> tuple[Any, ...]:
        return _unflattened, (_flattened(self),)


def _union(*members: Any) -> Any:
    union: Any = Union
    return union[members]


def _fields(node: Any) -> Any:
    return node.__match_args__


def _parts(value: Any) -> list[Any]:
    if isinstance(value, Node):
        return [getattr(value, name) for name in _fields(value)]
    return list(value) if type(value) in (list, tuple) else []


def _is_branch(value: object) -> bool:
    return isinstance(value, Node) or type(value) in (list, tuple)


def _equal(one: object, other: object) -> bool:
    work = [(one, other)]
    while work:
        one, other = work.pop()
        if _is_branch(one) and type(one) is type(other):
            ours, theirs = _parts(one), _parts(other)
            if len(ours) != len(theirs):
                return False
            work += zip(ours, theirs)
        elif isinstance(one, Node) or one != other:
            return False
    return True


def _written(root: object, width: int | None, most: float = float("inf")) -> str:
    """The `repr` of nodes, on one line unless `width` is given.

    It stops once it has more than `most` characters.
    """
    pieces: list[str] = []
    size = 0
    work: list[tuple[str, Any, int]] = [("", root, 0)]
    while work and size <= most:
        piece, value, depth = work.pop()
        if depth < 0:  # only text
            pass
        elif not _is_branch(value):
            piece += repr(value)
        elif width and len(line := _written(value, None, width)) + len(piece) < width:
            piece += line
        else:
            parts = _parts(value)
            labels = [""] * len(parts)
            if isinstance(value, Node):
                opener, closer = type(value).__name__ + "(", ")"
                if not BUILDS_TREE:
                    labels = [name + "=" for name in _fields(value)]
            else:
                opener, closer = ("[", "]") if type(value) is list else ("(", ")")
            piece += opener
            # Past some depth lines stop moving right, to keep the text's size linear.
            inner = "\n" + "  " * min(depth + 1, 40) if width else ""
            if width and parts:
                closer = "," + inner[:-2] + closer
            elif type(value) is tuple and len(parts) == 1:
                closer = "," + closer
            work.append((closer, None, -1))
            for index in reversed(range(len(parts))):
                gap = ("," + (inner or " ") if index else inner) + labels[index]
                work.append((gap, parts[index], depth + 1))
        pieces.append(piece)
        size += len(piece)
    return "".join(pieces)


def _flattened(root: Node) -> list[tuple[Any, ...]]:
    """The nodes as a flat list, since pickling and copying would recurse."""
    entries: list[tuple[Any, ...]] = []
    work: list[Any] = [root]
    while work:
        value = work.pop()
        parts = _parts(value)
        if isinstance(value, Node):
            entries.append((type(value), len(parts), value.start, value.end))
        else:
            entries.append((type(value), len(parts), 0, 0) if parts else (value,))
        work += parts
    return entries


def _unflattened(entries: list[tuple[Any, ...]]) -> Any:
    made: list[Any] = []
    for value, *shape in reversed(entries):
        if shape:
            first = len(made) - shape[0]
            made[first:] = [_made(value, made[first:], shape[1], shape[2])]
        else:
            made.append(value)
    return made[0]


def _made(kind: Any, parts: list[Any], start: int, end: int) -> Any:
    if kind in (list, tuple):
        return kind(parts)
    node = _new(kind)
    for name, part in zip((*_fields(kind), "start", "end"), (*parts, start, end)):
        setattr(node, name, part)
    return node
