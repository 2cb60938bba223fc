"""The reducers of the tables back end"""

from __future__ import annotations

from typing import Any


def _reducer(goto: Any, name: str, take: Any, passes_one: bool = False) -> Any:
    """Return the reducer of an alternative, whose symbols `take` pops.

    `take` returns the stack below them, the tree's children, and all the symbols'
    values.
    """

    def reduce(stack: Any, kind: str, build: Any, place: Any) -> Any:
        below, children, parts = take(stack)
        if passes_one and len(children) == 1:
            value = children[0]
        else:
            value = build(name, children)
        if place:
            place(value, parts)
        return goto[below[0], kind], below, value

    return reduce
