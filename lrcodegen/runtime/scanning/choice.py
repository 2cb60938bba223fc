"""Choosing the next token

The next token is the longest match among the ignored patterns and the tokens that can
come. Whether a token can come is found out by trying it on the stack.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import (
    _FREE_TEXT,
    _HOOKS,
    _KINDS,
    _NO_TEXT,
    _RAW,
    _tried,
)
from lrcodegen.runtime.parsing.states import _reduced_dry
from lrcodegen.runtime.scanning.implied import _implied_before
from lrcodegen.runtime.scanning.matches import _longest, _matches
from lrcodegen.runtime.scanning.source import _Source, _Starved
from lrcodegen.runtime.switches import (
    HAS_EMPTY_TOKENS,
    HAS_IMPLIED_TOKENS,
    HAS_LONG_TRIALS,
    HAS_RAW_TOKENS,
    HAS_STREAMS,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


def _choose_longest(source: _Source, stack: Any, position: int, last: _Token) -> _Token:
    """The next token that can come, or else the one that stands there, if any."""
    start = position
    if HAS_STREAMS:
        start = max(start, source.skipped_to)
    while start < len(source.text):
        is_wanted = partial(_is_wanted, source, stack, position, start)
        kind, end = _longest(source, start, is_wanted)
        if HAS_EMPTY_TOKENS and kind and end == start:
            kind = "" if _could_repeat_for_ever(source, stack, kind, start) else kind
        if kind == "":
            kind, end = _standing_token(source, start)
        if kind is not None:
            return kind, source.data[start:end], start, end
        start = end
    if source.is_open:
        raise _Starved(start)
    return "$end", _NO_TEXT, position, position


def _standing_token(source: _Source, start: int) -> tuple[str, int]:
    """The kind and the end of the token that an error at `start` would name."""
    try:
        kind, end = _longest(source, start, lambda kind: kind not in _FREE_TEXT)
    except _Starved as starved:
        starved.is_wanted = False
        raise
    return (kind, end) if kind in _KINDS and end > start else ("", start)


def _is_wanted(
    source: _Source, stack: Any, position: int, start: int, kind: Any
) -> bool:
    """Whether a token or ignored text competes at `start`, past what was skipped."""
    if HAS_IMPLIED_TOKENS and stack and kind in _KINDS:
        return _can_come(source, stack, kind) or bool(
            _implied_before(source, stack, source.data[position:start], kind)
        )
    return _can_come(source, stack, kind)


def _can_come(source: _Source, stack: _Stack | None, kind: Any) -> bool:
    """Whether a token or ignored text can come next. With no stack, nearly any can."""
    if HAS_RAW_TOKENS and stack is None:
        return kind not in _RAW
    if HAS_RAW_TOKENS and kind not in _KINDS:
        return not any(_can_come(source, stack, raw) for raw in _RAW)
    if stack is None or kind not in _KINDS:
        return True
    if HAS_LONG_TRIALS:
        return _remembered_trial(source, stack, kind)
    return _tried(stack, kind) is not None


def _remembered_trial(source: _Source, stack: _Stack, kind: str) -> bool:
    """Try a token, but stop where an earlier long trial of its kind has passed.

    To try a token that could end a right-recursive list is to reduce the whole list.
    """
    known = source.trials = source.trials or {}
    passed = {}
    while (key := (kind, stack[0], id(stack[1]))) not in known:
        passed[key] = stack  # keeps the cell alive, and so its id unique
        rule = stack[0].reductions[kind]
        if rule is None:
            break
        stack = _reduced_dry(stack, rule)
    verdict = known[key][0] if key in known else _tried(stack, kind) is not None
    if len(passed) > 40:
        known.update((key, (verdict, cell)) for key, cell in passed.items())
    return bool(verdict)


def _could_repeat_for_ever(source: _Source, stack: Any, kind: str, start: int) -> bool:
    """Whether tokens to which %scan gives no text could follow each other here."""
    matches = _matches(source, start, _HOOKS.__contains__)
    empty = [each for each, end in matches if end == start]
    after = stack and _tried(stack, kind)
    for _ in range(50):
        after = after and next(filter(None, (_tried(after, k) for k in empty)), None)
    return not stack or bool(after)
