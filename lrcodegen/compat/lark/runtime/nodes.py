"""Trees and tokens"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any


class Token(str):
    """A token is its text, with a type and a position. Lines and columns count from 1."""

    __slots__ = (
        "column",
        "end_column",
        "end_line",
        "end_pos",
        "line",
        "start_pos",
        "type",
        "value",
    )
    __match_args__ = ("type", "value")
    type: str
    value: Any
    start_pos: Any
    line: Any
    column: Any
    end_line: Any
    end_column: Any
    end_pos: Any

    def __new__(  # noqa: PYI034 (typing.Self is too new)
        cls,
        type: str,
        value: Any,
        start_pos: int | None = None,
        line: int | None = None,
        column: int | None = None,
        end_line: int | None = None,
        end_column: int | None = None,
        end_pos: int | None = None,
    ) -> Token:
        token = str.__new__(cls, value)
        token.type, token.value = type, value
        token.start_pos, token.line, token.column = start_pos, line, column
        token.end_pos, token.end_line, token.end_column = end_pos, end_line, end_column
        return token

    @classmethod
    def new_borrow_pos(cls, type_: str, value: Any, borrow_t: Token) -> Token:
        """Return a new token with the position of another."""
        start = borrow_t.start_pos, borrow_t.line, borrow_t.column
        end = borrow_t.end_line, borrow_t.end_column, borrow_t.end_pos
        return cls(type_, value, *start, *end)

    def update(self, type: str | None = None, value: Any = None) -> Token:
        """Return a copy with another type or value."""
        return self.new_borrow_pos(
            self.type if type is None else type,
            self.value if value is None else value,
            self,
        )

    def __getnewargs__(self) -> Any:
        return self.type, str(self)

    def __eq__(self, other: object) -> bool:
        """Compare the text, and also the type if both are tokens."""
        is_alike = not isinstance(other, Token) or other.type == self.type
        return is_alike and str.__eq__(self, other)

    __hash__ = str.__hash__

    def __repr__(self) -> str:
        return f"Token({self.type!r}, {self.value!r})"


class Meta:
    """Holds a tree's position under `propagate_positions`, unless `empty` is true."""

    empty = True
    line: int
    column: int
    start_pos: int
    end_line: int
    end_column: int
    end_pos: int


class Tree:
    """A tree has `children`, and the name of its rule or alias in `data`.

    No method recurses, so a tree may be of any depth.
    """

    __match_args__ = ("data", "children")

    def __init__(self, data: str, children: list[Any], meta: Meta | None = None):
        self.data = data
        self.children = children
        self._meta = meta

    def __class_getitem__(cls, leaf_type: object) -> Any:
        return cls

    @property
    def meta(self) -> Meta:
        meta = self._meta
        if meta is None:
            meta = self._meta = Meta()
        return meta

    def iter_subtrees(self) -> Iterator[Tree]:
        """Iterate over each subtree once, level by level from the deepest."""
        found, seen = [self], {id(self)}
        for tree in found:
            for child in tree.children[::-1]:
                if isinstance(child, Tree) and id(child) not in seen:
                    seen.add(id(child))
                    found.append(child)
        return reversed(found)

    def iter_subtrees_topdown(self) -> Iterator[Tree]:
        """Iterate over the subtrees in the order of the text, parents first."""
        return (node for node in self._nodes() if isinstance(node, Tree))

    def find_pred(self, pred: Callable[[Tree], object]) -> Iterator[Tree]:
        return (tree for tree in self.iter_subtrees() if pred(tree))

    def find_data(self, data: str) -> Iterator[Tree]:
        return (tree for tree in self.iter_subtrees() if tree.data == data)

    def find_token(self, token_type: str) -> Iterator[Token]:
        tokens = (node for node in self._nodes() if isinstance(node, Token))
        return (token for token in tokens if token.type == token_type)

    def scan_values(self, pred: Callable[[Any], object]) -> Iterator[Any]:
        """Iterate over the leaves that `pred` accepts, in the order of the text."""
        return (n for n in self._nodes() if not isinstance(n, Tree) and pred(n))

    def expand_kids_by_data(self, *data_values: str) -> bool:
        """Replace the children with these names by their own children.

        Returns whether any child was replaced.
        """
        children: list[Any] = []
        has_changed = False
        for child in self.children:
            is_chosen = isinstance(child, Tree) and child.data in data_values
            children += child.children if is_chosen else [child]
            has_changed |= is_chosen
        self.children[:] = children
        return has_changed

    def copy(self) -> Tree:
        """Return a tree that shares this one's list of children."""
        return self.__class__(self.data, self.children)

    def set(self, data: str, children: list[Any]) -> None:
        self.data, self.children = data, children

    def pretty(self, indent_str: str = "  ") -> str:
        """Return an indented outline. An only leaf stands on its parent's line."""
        lines = []
        work: list[tuple[Any, str]] = [(self, "")]
        while work:
            node, margin = work.pop()
            if not isinstance(node, Tree):
                lines.append(f"{margin}{node}\n")
            elif len(node.children) == 1 and not isinstance(node.children[0], Tree):
                lines.append(f"{margin}{node._pretty_label()}\t{node.children[0]}\n")
            else:
                lines.append(f"{margin}{node._pretty_label()}\n")
                work += ((child, margin + indent_str) for child in node.children[::-1])
        return "".join(lines)

    def _pretty_label(self) -> str:
        """Return the tree's name in `pretty`. Subclasses override this."""
        return self.data

    def __repr__(self) -> str:
        pieces = []
        work: list[Any] = [self]  # trees, and the finished text of all else
        while work:
            node = work.pop()
            if not isinstance(node, Tree):
                pieces.append(node)
                continue
            pieces.append(f"Tree({node.data!r}, [")
            parts: list[Any] = []
            for child in node.children:
                parts += ", ", child if isinstance(child, Tree) else repr(child)
            work += ["])", *parts[:0:-1]]
        return "".join(pieces)

    def __eq__(self, other: object) -> bool:
        pairs: list[tuple[Any, Any]] = [(self, other)]
        for left, right in pairs:
            if not isinstance(left, Tree):
                is_equal = left is right or left == right
            elif is_equal := hasattr(right, "data") and hasattr(right, "children"):
                sizes = len(left.children), len(right.children)
                is_equal = left.data == right.data and sizes[0] == sizes[1]
                pairs += zip(left.children, right.children)
            if not is_equal:
                return False
        return True

    def __hash__(self) -> int:
        return hash(tuple(n.data if isinstance(n, Tree) else n for n in self._nodes()))

    def _nodes(self) -> Iterator[Any]:
        work: list[Any] = [self]
        while work:
            node = work.pop()
            yield node
            if isinstance(node, Tree):  # only now, as the caller may have changed it
                work += node.children[::-1]


ParseTree = Tree
