"""Tokens under %when and %scan"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _HOOKS
from lrcodegen.runtime.scanning.patterns import _Pattern
from lrcodegen.runtime.scanning.source import _Source, _Starved

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Token


def _end_by_hook(source: _Source, pattern: _Pattern, start: int, end: int) -> Any:
    """Where the grammar's Python says that a match ends, or None if it is no token."""
    # More text may change the answer. A stream waits only where it is told to.
    if end == len(source.text) and source.is_open and not source.is_window:
        raise _Starved(start, pattern.name)
    stop = _HOOKS[pattern.name](source.data, start, end, source.ctx)
    if stop is None or stop is False:
        return None
    if stop > len(source.text) and source.is_open:
        raise _Starved(start, pattern.name, stop - len(source.text))
    least = start + 1 if pattern.kind is None else start
    return stop if least <= stop <= len(source.text) else None


def _guess_by_hook(source: _Source, token: _Token, otherwise: str) -> _Token:
    """Ask the hook of a guessed token. If that fails, it has the kind `otherwise`."""
    kind, piece, start, end = token
    try:
        stop = _HOOKS[kind](source.data, start, end, source.ctx)
    except ValueError:  # it counts only if the token can come, which `choose` knows
        return "", piece, start, end
    if not stop:
        return otherwise, piece, start, end
    if stop == end:
        return token
    if not start < stop <= source.length:
        return "", piece, start, end
    return kind, source.data[start:stop], start, stop
