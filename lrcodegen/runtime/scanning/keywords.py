"""Keywords"""

from __future__ import annotations

import re
from typing import Any

from lrcodegen.runtime.generated import _ENDINGS, _KEYWORDS, _WORD_KINDS
from lrcodegen.runtime.scanning.literals import _literal_kinds
from lrcodegen.runtime.scanning.patterns import _patterns_from
from lrcodegen.runtime.scanning.source import _Source, _Starved


def _respecting_keywords(
    source: _Source, start: int, matches: list[tuple[Any, int]]
) -> list[tuple[Any, int]]:
    """Drop a keyword that is only a part of a word, and a word that is reserved."""
    if not any(kind in _KEYWORDS or kind in _WORD_KINDS for kind, _ in matches):
        return matches
    patterns = _patterns_from(source.text[start])
    word = next((each for each in patterns if each.kind == _WORD_KINDS[0]), None)
    try:
        word_end = word and word.end(source, start)
    except _Starved:
        # A keyword that is already a part of a longer word stays so.
        found = word and word.match(source.text, start)
        if not found or any(found.end() <= end for _, end in matches):
            raise
        word_end = found.end()
    if not word_end:
        return matches
    is_reserved = any(map(_KEYWORDS.get, _literal_kinds(source.text[start:word_end])))
    return [
        (kind, end)
        for kind, end in matches
        if not (kind in _KEYWORDS and end < word_end)
        and not (kind in _WORD_KINDS and is_reserved)
    ]


def _respecting_words(
    source: _Source, start: int, matches: list[tuple[Any, int]]
) -> list[tuple[Any, int]]:
    """Drop a literal such as "is not" if it would end inside a longer word."""
    for kind, end in matches:
        if kind in _ENDINGS and source.is_open and end == len(source.text):
            raise _Starved(start, kind)
    return [
        (kind, end)
        for kind, end in matches
        if kind not in _ENDINGS or re.compile(_ENDINGS[kind]).match(source.text, end)
    ]
