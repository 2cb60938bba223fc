"""Parsing by precedence

The stack holds a token under its kind, and a rule under its number. The bottom cell
has the rule that all must reduce to. A function that is given no source runs no action.
"""

from __future__ import annotations

from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import (
    _CHAINS,
    _HANDLES,
    _LONGEST_HANDLE,
    _REDUCES,
    _RELATIONS,
    _RULES,
    _SHIFTS,
    _STATELESS_MODE,
)
from lrcodegen.runtime.results.leaves import _leaf
from lrcodegen.runtime.switches import BUILDS_TREE, IS_OPERATOR_PRECEDENCE

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


def _run_precedence(parser: Any, token: Any) -> _Token | None:
    source, guess = parser.source, parser.scanner.guess
    while True:
        parser.before, last = parser.stack, parser.last
        token = token or guess(source, _STATELESS_MODE, last[3], last)
        parser.stack, is_taken = _take(parser.stack, token, source)
        if not is_taken:
            refused: _Token = token
            return refused
        if parser.stack[0] is None:
            return None
        parser.last, token = token, None


def _tried_by_precedence(stack: _Stack, kind: str) -> _Stack | None:
    stack, is_taken = _take(stack, (kind, "", 0, 0), None)
    return stack if is_taken else None


def _take(stack: _Stack, token: _Token, source: Any) -> tuple[_Stack, bool]:
    """The stack after the reductions for a token and its shift, and whether it fits."""
    kind, value, start, end = token[:4]
    if IS_OPERATOR_PRECEDENCE:
        stack, can_shift = _reduce_by_operators(stack, kind, source)
    else:
        stack, can_shift = _reduce_by_weak_precedence(stack, kind, source)
    if not can_shift:
        return stack, stack[0] is None
    if BUILDS_TREE:
        value = _leaf(kind, value, start, end)
    return (kind, stack, value, start, end), True


def _reduced(stack: _Stack, number: int, source: Any) -> _Stack:
    symbol, length, reduce, *kind = _RULES[number]
    below = stack
    for _ in range(length):
        below = below[1]
    if not source or not reduce:
        return symbol, below, *stack[2:]
    rule = SimpleNamespace(goto={below[0]: symbol}, kind=kind and kind[0])
    reduced: _Stack = reduce(stack, rule, source)
    return reduced


def _reduce_by_operators(stack: _Stack, kind: str, source: Any) -> tuple[_Stack, bool]:
    """The stack once no more is reduced or it accepts, and whether it can shift."""
    while (relation := _RELATIONS.get((_top_token(stack)[0], kind))) == ">":
        reduced = _without_handle(stack, source)
        if reduced is None:
            return stack, False
        stack = reduced
    if relation is None:
        bottom = _top_token(stack)
        if kind == bottom[0] == "$end" and (stack[0], bottom[2]) in _CHAINS:
            stack = None, None, _raised(stack, bottom[2], source)[2]
    return stack, relation is not None


def _top_token(stack: _Stack) -> Any:
    return stack if isinstance(stack[0], str) else stack[1]


def _raised(stack: _Stack, wanted: Any, source: Any) -> _Stack:
    """Apply the unit rules that make the top symbol the wanted one."""
    for rule in _CHAINS.get((stack[0], wanted), ()):
        stack = _reduced(stack, rule, source)
    return stack


def _without_handle(stack: _Stack, source: Any) -> _Stack | None:
    """Reduce all above the nearest "<", or give None if that fits no rule."""
    token = _top_token(stack)
    while _RELATIONS[(below := _top_token(token[1]))[0], token[0]] != "<":
        token = below
    cells: list[_Stack] = []
    while stack is not below:
        cells, stack = [stack, *cells], stack[1]
    skeleton = tuple(cell[0] if isinstance(cell[0], str) else None for cell in cells)
    for rule, symbols in _HANDLES.get(skeleton, ()):
        pairs = [(cell[0], symbol) for cell, symbol in zip(cells, symbols)]
        if all(pair[0] == pair[1] or pair in _CHAINS for pair in pairs):
            for cell, symbol in zip(cells, symbols):
                stack = _raised((cell[0], stack, *cell[2:]), symbol, source)
            return _reduced(stack, rule, source)
    return None


def _reduce_by_weak_precedence(
    stack: _Stack, kind: str, source: Any
) -> tuple[_Stack, bool]:
    """The stack once no more is reduced or it accepts, and whether it can shift."""
    while kind not in _SHIFTS.get(stack[0], ()):
        below = stack[1]
        if kind == "$end" and below and not below[1] and below[2] == stack[0]:
            return (None, None, stack[2]), False
        rule = _longest_handle(stack) if kind in _REDUCES.get(stack[0], ()) else None
        if rule is None:
            return stack, False
        stack = _reduced(stack, rule, source)
    return stack, True


def _longest_handle(stack: _Stack) -> int | None:
    """The longest rule that matches the top of the stack."""
    rule = None
    symbols: tuple[Any, ...] = ()
    while stack[1] is not None and len(symbols) < _LONGEST_HANDLE:
        symbols, stack = (stack[0], *symbols), stack[1]
        rule = _HANDLES.get(symbols, rule)
    return rule
