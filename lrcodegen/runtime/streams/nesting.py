"""The limit on a stream's nesting"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack


class _Nesting:
    """Measures the stack only where it may be too deep: a cell takes a character."""

    def __init__(self, limit: int) -> None:
        self.limit = self.due = limit  # `due` is the offset for the next measurement
        self.cells: list[_Stack] = []  # from the bottom, as it was last measured
        self.depths: dict[int, int] = {}  # by their ids

    def allows(self, stack: Any, offset: int) -> bool:
        new = []
        while stack is not None and id(stack) not in self.depths:
            new.append(stack)
            stack = stack[1]
        while self.cells and self.cells[-1] is not stack:
            del self.depths[id(self.cells.pop())]
        for cell in reversed(new):
            self.depths[id(cell)] = len(self.cells)
            self.cells.append(cell)
        room = self.limit + 1 - len(self.cells)
        self.due = offset + max(1, room)
        return room >= 0
