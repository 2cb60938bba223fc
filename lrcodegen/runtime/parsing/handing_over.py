"""Handing over from the state functions

At anything unusual, a state function gives None for each of its results, and each one
on the way out notes the symbols that it holds. Those go on the stack, so that the tables
go on just as if they had come this far themselves.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.parsing.states import _filled
from lrcodegen.runtime.switches import HAS_POSITIONS, IS_FED

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack

_MAX_DEPTH = 100
_SPARE_CALLS = 50  # for the actions and the scanner


def _hand_over(source: Any, place: Any, token: Any, *held: Any) -> Any:
    """Stop the state functions at a place in the input, with the next token if it is read."""
    source.stopped, source.held = (place, token), []
    return _holding(source, *held)


def _holding(source: Any, *held: Any) -> Any:
    """Note the symbols of a function that stops, below those of its callees.

    Each is a name, or a tuple that also has as many of its cell's items as are needed.
    """
    source.held += reversed(held)
    if IS_FED and HAS_POSITIONS:
        return None, None, None
    if IS_FED:
        return None, None
    if HAS_POSITIONS:
        return None, None, None, None
    return None, None, None


def _may_go_deeper(source: Any, depth: int) -> bool:
    """Whether Python has room for more calls. The caller may be deep already."""

    def descend(calls: int) -> None:
        if calls:
            descend(calls - 1)

    if depth > _MAX_DEPTH:
        return False
    try:
        descend(depth + _SPARE_CALLS)
    except RecursionError:
        return False
    source.safe_depth = min(2 * depth, _MAX_DEPTH)
    return True


def _with_held(stack: _Stack, held: Iterable[Any], end: int) -> _Stack:
    """Push the symbols that were held. The last token ends at `end`."""
    for each in held:
        cell: Any = (each,) if isinstance(each, str) else each
        symbol, *fields = cell
        if HAS_POSITIONS:
            fields += (None, None, end)[len(fields) :]
        else:
            fields = fields or [None]
        moves = stack[0].moves or _filled(stack[0]).moves
        stack = (moves[symbol], stack, *fields)
    return stack
