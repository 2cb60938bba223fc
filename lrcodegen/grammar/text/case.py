"""Which characters `re.IGNORECASE` takes for one another.

That is not `str.casefold`: ß is not ss, and the dotless ı is an i.
"""

from __future__ import annotations

import string
from collections.abc import Iterator
from functools import cache

from lrcodegen.grammar.text.unicode import is_later, runs

FOLD_TO_ASCII = {"\u0130": "i", "\u0131": "i", "\u017f": "s", "\u212a": "k"}

_PAST_CASED = 0x1E944


def folded(text: str) -> str:
    """Return a key of the text's length, shared by all texts that differ only in case."""
    return text.lower() if text.isascii() else "".join(map(_folded, text))


def case_variants(character: str) -> list[str]:
    """Return the character in every case, sorted by code point."""
    letter = FOLD_TO_ASCII.get(character, character)
    if letter in string.ascii_letters:
        odd = (c for c, plain in FOLD_TO_ASCII.items() if plain == letter.lower())
        return [letter.upper(), letter.lower(), *odd]
    if is_later(letter):
        return sorted({c for c in (letter, letter.swapcase()) if len(c) == 1})
    is_cased = letter.lower() != letter.upper()
    return _by_capital()[_capital(letter)] if is_cased else [letter]


def case_groups(ascii_only: bool) -> Iterator[list[str]]:
    """Yield each group of characters that differ only in case."""
    for letter in string.ascii_lowercase:
        yield [letter.upper(), letter] if ascii_only else case_variants(letter)
    if not ascii_only:
        groups = _by_capital().values()
        yield from (group for group in groups if group[0] not in FOLD_TO_ASCII)


def _folded(character: str) -> str:
    variants = case_variants(character)
    return next((c for c in variants if c.islower()), variants[0])


def _capital(character: str) -> str:
    small = character.lower()[0]
    return small if any(map(is_later, small.upper())) else small.upper()


@cache
def _by_capital() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for run, are_later in runs(128, _PAST_CASED):
        for character in () if are_later else map(chr, run):
            if character.lower() != character.upper():
                found.setdefault(_capital(character), []).append(character)
    return found
