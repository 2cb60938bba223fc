"""All that matches at one place"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from lrcodegen.runtime.generated import _AUTOMATA, _HOOKS, _PREFERRED
from lrcodegen.runtime.scanning.hooks import _end_by_hook
from lrcodegen.runtime.scanning.keywords import _respecting_keywords, _respecting_words
from lrcodegen.runtime.scanning.literals import _literal_matches
from lrcodegen.runtime.scanning.patterns import _Pattern, _patterns_from
from lrcodegen.runtime.scanning.runaways import _end_of_runaway
from lrcodegen.runtime.scanning.source import _Source
from lrcodegen.runtime.switches import (
    HAS_HOOKS,
    HAS_KEYWORDS,
    HAS_PREFERENCES,
    HAS_RUNAWAYS,
    HAS_WORD_ENDINGS,
)


def _longest(
    source: _Source, start: int, is_wanted: Callable[[Any], bool]
) -> tuple[Any, int]:
    """The kind and the end of the longest wanted match. With none, the kind is ""."""
    matches = _matches(source, start, is_wanted)
    return max(matches, key=lambda match: match[1], default=("", start))


def _matches(
    source: _Source, start: int, is_wanted: Callable[[Any], bool]
) -> list[tuple[Any, int]]:
    """The kind and the end of each wanted match, in order of rank."""
    matches = _literal_matches(source, start, is_wanted)
    for pattern in _patterns_from(source.text[start]):
        # The parser is asked first, since a match could be long.
        end = _end_of(source, pattern, start) if is_wanted(pattern.kind) else None
        if end is not None:
            matches.append((pattern.kind, end))
    if HAS_KEYWORDS:
        matches = _respecting_keywords(source, start, matches)
    if HAS_WORD_ENDINGS:
        matches = _respecting_words(source, start, matches)
    if HAS_PREFERENCES:
        matches = _respecting_preferences(source, start, matches)
    return matches


def _end_of(source: _Source, pattern: _Pattern, start: int) -> int | None:
    """Where the token of this pattern ends, if one stands at `start`."""
    if HAS_RUNAWAYS and pattern.name in _AUTOMATA:
        end = _end_of_runaway(source, pattern, start)
    else:
        end = pattern.end(source, start)
    if HAS_HOOKS and end and pattern.name in _HOOKS:
        end = _end_by_hook(source, pattern, start, end)
    return end


def _respecting_preferences(
    source: _Source, start: int, matches: list[tuple[Any, int]]
) -> list[tuple[Any, int]]:
    """Drop each match that %prefer puts below another."""
    named = {kind: (kind, end) for kind, end in matches if kind}
    for pattern in _patterns_from(source.text[start]):
        is_ignored = pattern.kind is None and any(not kind for kind, _ in matches)
        if is_ignored and (end := _end_of(source, pattern, start)):
            named[pattern.name] = None, end
    losers = {loser for name in named for loser in _PREFERRED.get(name, ())}
    kept = [match for name, match in named.items() if name not in losers]
    return [match for match in matches if match in kept]
