"""Writes out how an alternative's children are taken from the stack."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.compat.lark.model import LarkRule
from lrcodegen.emit import layout

_MOST_AT_ONCE = 3  # cells that one statement unpacks


@dataclass(frozen=True)
class Shape:
    """`statements` pop the `parts`, and leave what is below them in `stack`."""

    statements: tuple[str, ...]
    children: str
    parts: str
    count: int | None  # of the children, unless a spliced rule makes it vary
    only_child: str


def shape_of(rule: LarkRule) -> Shape:
    """For `pair: KEY ":" _items`, the children are `[v1, *v3.children]`."""
    values = [f"v{number}" for number in range(1, len(rule.parts) + 1)]
    items = []
    for part, value, absent in zip(rule.parts, values, rule.placeholders):
        items += ["None"] * absent
        if part.is_kept:
            items.append(f"*{value}.children" if part.is_spliced else value)
    items += ["None"] * rule.placeholders[-1]
    statements, children = _popping(values), f"[{', '.join(items)}]"
    is_open = any(item[0] == "*" for item in items)
    if items and items[0][0] == "*":
        # Extend the first list, or a long one would be copied each time.
        first, *rest = items
        statements.append(f"children = {first[1:]}")
        if len(rest) > 1:
            statements.append(f"children += [{', '.join(rest)}]")
        elif rest:
            statements.append(_adding(rest[0]))
        children = "children"
    count = None if is_open else len(items)
    only_child = items[0] if count == 1 else "children[0]"
    return Shape(
        tuple(statements), children, layout.as_tuple(values), count, only_child
    )


def _adding(item: str) -> str:
    return f"children += {item[1:]}" if item[0] == "*" else f"children.append({item})"


def _popping(values: list[str]) -> list[str]:
    statements = []
    for end in range(len(values), 0, -_MOST_AT_ONCE):
        pattern = "stack"
        for value in values[max(0, end - _MOST_AT_ONCE) : end]:
            pattern = f"(_, {pattern}, {value})"
        statements.append(f"{pattern[1:-1]} = stack")
    return statements
