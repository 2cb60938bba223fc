"""Divides Unicode into the few classes that a grammar's patterns can tell apart.

A set of classes is an `int`. An ASCII character is a class, numbered by its code.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from lrcodegen.grammar.model import bits, members

WHITE_SPACE = (
    "\t\n\v\f\r\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005"
    "\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000"
)
ASCII = (1 << 128) - 1

_FOLD_TO_ASCII = "\u0130\u0131\u017f\u212a"  # what re.IGNORECASE takes for i, s and k
_LIMIT = 0x110000
_CATEGORIES = {
    "CATEGORY_DIGIT": r"\d",
    "CATEGORY_NOT_DIGIT": r"\D",
    "CATEGORY_SPACE": r"\s",
    "CATEGORY_NOT_SPACE": r"\S",
    "CATEGORY_WORD": r"\w",
    "CATEGORY_NOT_WORD": r"\W",
}
_KINDS = (re.compile(r"\d"), re.compile(r"[^\W\d]"), re.compile(r"\W"))


class Alphabet:
    """`ranges` are all that the patterns name, as inclusive pairs of codes."""

    def __init__(self, ranges: Iterable[tuple[int, int]]) -> None:
        cuts = {*range(129), _LIMIT}
        for low, high in {
            *ranges,
            *((ord(c),) * 2 for c in WHITE_SPACE + _FOLD_TO_ASCII),
        }:
            cuts |= {low, high + 1}
            if low == high:
                cuts |= {ord(c) + n for c in case_variants(chr(low)) for n in (0, 1)}
        self._cuts = sorted(cuts)
        # Between two cuts, digits, other word characters and the rest are the classes.
        self.samples: list[str] = []
        self._first_class = []
        for low, high in zip(self._cuts, self._cuts[1:]):
            self._first_class.append(len(self.samples))
            self.samples += _samples(low, high)
        self._first_class.append(len(self.samples))
        self.everything = (1 << len(self.samples)) - 1
        self.matching = cache(self._matching)

    def of_range(self, low: int, high: int) -> int:
        first = self._first_class[bisect_right(self._cuts, low) - 1]
        last = self._first_class[bisect_right(self._cuts, high)]
        return (1 << last) - (1 << first)

    def of_characters(self, characters: Iterable[str]) -> int:
        found = 0
        for character in characters:
            found |= self.of_range(ord(character), ord(character))
        return found

    def of_atom(self, operator: str, argument: Any, flags: int) -> int:
        """For a node of Python's pattern tree that matches one character. Never less
        than it matches; more only for a caseless range beyond ASCII."""
        if operator == "ANY":
            return self.everything & ~(0 if flags & re.DOTALL else 1 << ord("\n"))
        parts = [(str(op), value) for op, value in argument] if operator == "IN" else []
        negated = operator == "NOT_LITERAL" or ("NEGATE", None) in parts
        found = 0
        for op, value in parts or [("LITERAL", argument)]:
            if op == "CATEGORY":
                found |= self.matching(_CATEGORIES[str(value)], flags & re.ASCII)
            elif op != "NEGATE":
                low, high = value if op == "RANGE" else (value, value)
                found |= self.of_range(low, high)
                if flags & re.IGNORECASE:
                    spelled = f"[\\U{low:08x}-\\U{high:08x}]"
                    if high < 128 or low == high:
                        found |= self.matching(spelled, flags & (re.ASCII | re.I))
                    elif not negated:
                        found |= self.matching(r"[^\W\d_]", 0)
        return self.everything & ~found if negated else found

    def sample(self, classes: int) -> str:
        """One character from the set, as easy to read as can be."""
        candidates = [self.samples[n] for n in members(classes)]
        return min(
            candidates,
            key=lambda c: (not c.isascii(), not c.islower(), not c.isalnum(), c <= " "),
        )

    def _matching(self, regex: str, flags: int) -> int:
        match = re.compile(regex, flags).match
        return bits(n for n, sample in enumerate(self.samples) if match(sample))


def case_variants(character: str) -> list[str]:
    variants = {character, character.lower(), character.upper()}
    folded = character.casefold()
    return sorted(v for v in variants if len(v) == 1 and v.casefold() == folded)


def _samples(low: int, high: int) -> Iterator[str]:
    missing = list(_KINDS)
    for start in range(low, high, 2048):
        chunk = "".join(map(chr, range(start, min(high, start + 2048))))
        for kind in list(missing):
            if found := kind.search(chunk):
                missing.remove(kind)
                yield found[0]
        if not missing:
            return
