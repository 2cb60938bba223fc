"""Tokens that have no text"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _DUE, _FORCED, _IMPLIED, _NO_TEXT, _tried
from lrcodegen.runtime.scanning.source import _Source
from lrcodegen.runtime.switches import HAS_INDENTATION, HAS_STREAMS

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Read, _Stack, _Token


def _empty_token(kind: str, position: int, last: _Token) -> _Token:
    if HAS_INDENTATION:
        return kind, _NO_TEXT, position, position, last[4]
    return kind, _NO_TEXT, position, position


def _skipped_before(source: _Source, position: int, token: _Token) -> Any:
    """The ignored text between `position` and the token."""
    return source.data[position : None if token[0] == "$end" else token[2]]


def _with_implied_tokens(choose: _Read) -> _Read:
    """Supply a %implied token where the next token cannot come, but could after it."""

    def choose_or_imply(
        source: _Source, stack: Any, position: int, last: _Token
    ) -> _Token:
        token = choose(source, stack, position, last)
        after = token[0]
        if not after or not stack or (after == "$end" and source.is_prefix):
            return token
        if _tried(stack, after):
            return token
        skipped = _skipped_before(source, position, token)
        kind = _implied_before(source, stack, skipped, after)
        return _empty_token(kind, position, last) if kind else token

    return choose_or_imply


def _implied_before(source: _Source, stack: _Stack, skipped: Any, after: str) -> str:
    """The kind of the implied token that lets a token `after` come, or else ""."""
    for kind, further in _implied_candidates(source, stack, skipped, after):
        if _tried(further, after):
            return kind
        if HAS_STREAMS and source.sentence:
            begins_next = _tried(source.sentence.first_stack, after)
            if begins_next and _tried(further, "$end"):
                return kind
    return ""


def _implied_candidates(
    source: _Source, stack: _Stack, skipped: Any, after: str
) -> Iterator[tuple[str, _Stack]]:
    """Each implied token that can come and whose condition holds, with its stack."""
    for kind, holds in _IMPLIED.items():
        if holds(skipped, after, source.ctx) and (further := _tried(stack, kind)):
            yield kind, further


def _with_forced_tokens(read: _Read, is_exact: bool) -> _Read:
    """Supply a %forced token wherever its condition holds, but not twice in a row."""

    def read_or_force(
        source: _Source, wanted: Any, position: int, last: _Token
    ) -> _Token:
        token = read(source, wanted, position, last)
        before, after = last[0], token[0]
        is_unknown = (not after and not is_exact) or (
            after == "$end" and source.is_prefix
        )
        if is_unknown or before in _FORCED:
            return token
        skipped = _skipped_before(source, position, token)
        for kind, holds in _FORCED.items():
            if holds(skipped, before, after, source.ctx):
                return _empty_token(kind, position, last)
        return token

    return read_or_force


def _guessing_due_tokens(guess: _Read) -> _Read:
    """Supply a %due token of the mode, before any more text is looked at."""

    def supply_or_guess(
        source: _Source, mode: Any, position: int, last: _Token
    ) -> _Token:
        for kind, holds in mode.due:  # the kind is "" if it may be unable to come
            if holds(source.ctx):
                return _empty_token(kind, position, last)
        return guess(source, mode, position, last)

    return supply_or_guess


def _choosing_due_tokens(choose: _Read) -> _Read:
    """Supply a %due token that can come, before any more text is looked at."""

    def supply_or_choose(
        source: _Source, stack: Any, position: int, last: _Token
    ) -> _Token:
        for kind, holds in _DUE.items():
            # After an error no action runs, so `ctx` may lack the count of this list.
            with suppress(LookupError):
                if stack and _tried(stack, kind) and holds(source.ctx):
                    return _empty_token(kind, position, last)
        return choose(source, stack, position, last)

    return supply_or_choose
