"""Literals"""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from lrcodegen.runtime.generated import _CASELESS, _CASES, _LITERALS
from lrcodegen.runtime.scanning.source import _Source, _Starved
from lrcodegen.runtime.switches import HAS_CASELESS_LITERALS

_FOLDS = {ord(letter): cases[0] for cases in _CASES for letter in cases}


def _folded(piece: str) -> str:
    return piece.lower() if piece.isascii() else piece.translate(_FOLDS)


@lru_cache
def _literals_from(character: str) -> list[str]:
    """The texts of the literals that begin with the character."""
    texts = [text for text in _LITERALS if text[0] == character]
    if HAS_CASELESS_LITERALS:
        texts += (text for text in _CASELESS if text[0] == _folded(character))
    return texts


def _literal_kinds(piece: str) -> list[str]:
    """The kinds of the literals that are spelled so."""
    if HAS_CASELESS_LITERALS:
        kinds = _LITERALS.get(piece), _CASELESS.get(_folded(piece))
        return [kind for kind in kinds if kind]
    return [_LITERALS[piece]] if piece in _LITERALS else []


def _literal_matches(
    source: _Source, start: int, is_wanted: Callable[[Any], bool]
) -> list[tuple[Any, int]]:
    """The kind and the end of each wanted literal that stands at `start`."""
    found = {}
    for literal in _literals_from(source.text[start]):
        piece = source.text[start : start + len(literal)]
        for kind in filter(is_wanted, _literal_kinds(piece + literal[len(piece) :])):
            if len(piece) == len(literal):
                found[kind] = start + len(piece)
            elif source.is_open:
                raise _Starved(start, kind)
    return list(found.items())
