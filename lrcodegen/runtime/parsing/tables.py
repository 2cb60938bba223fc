"""The table loop"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.parsing.functions import _call_function, _may_call_functions
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.results.leaves import _leaf
from lrcodegen.runtime.switches import (
    BUILDS_TREE,
    CALLS_FUNCTIONS,
    HAS_POSITIONS,
    HAS_STREAMS,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Token


def _run_tables(parser: Any, token: Any) -> _Token | None:
    source, guess, last = parser.source, parser.scanner.guess, parser.last
    before = stack = parser.stack
    state, kind = stack[0], token and token[0]
    if HAS_POSITIONS and HAS_STREAMS:
        base = source.base
    if CALLS_FUNCTIONS:
        may_call, declined = _may_call_functions(parser), token
    try:
        while True:
            if kind is None and state.reads:
                before, token = stack, guess(source, state.mode, last[3], last)
                kind = token[0]
            while rule := state.reductions[kind]:
                if reduce := rule.reduce:
                    stack = reduce(stack, rule, source)
                    state = stack[0]
                else:  # only the state changes, perhaps many times over
                    state = rule.goto[stack[1][0]]
            if state is not stack[0]:
                if HAS_POSITIONS:
                    stack = state, stack[1], stack[2], stack[3], stack[4]
                else:
                    stack = state, stack[1], stack[2]
            if kind is None:
                continue
            target = state.moves.get(kind)
            if target is None:
                break
            if CALLS_FUNCTIONS:
                is_ordinary = state.function and may_call and kind not in state.own
            if CALLS_FUNCTIONS and is_ordinary and token is not declined:
                stack, last, ahead = _call_function(parser, stack, last, token)
                if ahead is not token:  # else it has taken nothing
                    before, state, kind = stack, stack[0], ahead and ahead[0]
                declined, token = token, ahead
                continue
            if HAS_POSITIONS:
                value, start, end = token[1], token[2], token[3]
                if HAS_STREAMS and base:
                    start, end = base + start, base + end
                if BUILDS_TREE:
                    value = _leaf(kind, value, start, end)
                stack = target, stack, value, start, end
            else:
                stack = target, stack, token[1]
            state, last, kind = target, token, None
    except ParseError:
        parser.lookahead_end = token[3] if kind else 0
        raise
    finally:
        parser.stack, parser.before, parser.last = stack, before, last
    refused: _Token = token
    return None if kind == "$end" and state.accepts else refused
