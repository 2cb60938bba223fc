"""Divides Unicode into the few classes that a grammar's patterns can tell apart.

A set of classes is an `int`. An ASCII character is a class, numbered by its code.

Whether a later character (see `grammar/text/unicode.py`) is a letter or a digit depends on the
Python that runs the parser. It has a class for each thing that it may be, so that what is
found here holds on all of them.
"""

from __future__ import annotations

import itertools
import re
import unicodedata
from bisect import bisect_right
from collections.abc import Container, Iterable
from functools import cache, partial

from lrcodegen.grammar.model import bits, members
from lrcodegen.grammar.text.case import FOLD_TO_ASCII, case_variants
from lrcodegen.grammar.text.unicode import PICTOGRAPHS, is_alphanumeric, is_later, runs
from lrcodegen.scanner.patterns.tree import Character

WHITE_SPACE = (
    "\t\n\v\f\r\x1c\x1d\x1e\x1f \x85\xa0\u1680\u2000\u2001\u2002\u2003\u2004\u2005"
    "\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000"
)
ASCII = (1 << 128) - 1

_LIMIT = 0x110000
# The kinds of character, each keyed by an example.
_KINDS = {
    "\u0660": re.compile(r"\d"),
    "\xe9": re.compile(r"[^\W\d]"),
    "\xa7": re.compile(r"\W"),
}
_DIGIT, _LETTER, _OTHER = _KINDS


class Alphabet:
    """The classes for a set of patterns, made from the inclusive ranges that they name."""

    def __init__(
        self, ranges: Iterable[tuple[int, int]], is_bytes: bool = False
    ) -> None:
        limit = 256 if is_bytes else _LIMIT
        cuts = {*range(129), limit}
        for low, high in {
            *ranges,
            *((ord(c),) * 2 for c in (*WHITE_SPACE, *FOLD_TO_ASCII)),
        }:
            cuts |= {low, high + 1}
            if low == high:
                cuts |= {ord(c) + n for c in case_variants(chr(low)) for n in (0, 1)}
        self._cuts = sorted(cut for cut in cuts if cut <= limit)
        # Between two cuts, digits, other word characters and the rest are the classes.
        self.samples: list[str] = []
        self._stand_ins: list[str] = []  # the samples, with a known one for a later one
        self._first_class = []
        self._kinds: list[str] = []
        for low, high in zip(self._cuts, self._cuts[1:]):
            self._first_class.append(len(self.samples))
            for kind, sample in _samples(low, high).items():
                self.samples.append(sample)
                self._kinds.append(_KINDS[kind].pattern)
                self._stand_ins.append(kind if is_later(sample) else sample)
        self._first_class.append(len(self.samples))
        self.everything = (1 << len(self.samples)) - 1
        self._matching = cache(partial(_matching, self.samples))
        self._of_category = cache(partial(_matching, self._stand_ins))
        # These are beyond ASCII, but are cases of ASCII letters, as ſ is of s.
        self.folding_to_ascii = self.of_characters(FOLD_TO_ASCII)

    def of_category(self, regex: str) -> int:
        return self._of_category(regex, 0)

    def of_range(self, low: int, high: int) -> int:
        if low >= self._cuts[-1]:
            return 0
        first = self._first_class[bisect_right(self._cuts, low) - 1]
        last = self._first_class[bisect_right(self._cuts, high)]
        return (1 << last) - (1 << first)

    def of_characters(self, characters: Iterable[str]) -> int:
        found = 0
        for character in characters:
            found |= self.of_range(ord(character), ord(character))
        return found

    def of_character(self, character: Character, flags: Container[str] = "") -> int:
        """The classes that a node matches. Only a caseless range beyond ASCII gets more."""
        if character.is_dot and "s" in flags:
            return self.everything
        ascii_flag = re.ASCII if "a" in flags else 0
        found = 0
        for category in character.categories:
            found |= self._of_category(category, ascii_flag)
        for low, high in character.ranges:
            found |= self.of_range(low, high)
            if "i" in flags and (high < 128 or low == high):
                spelled = f"[\\U{low:08x}-\\U{high:08x}]"
                found |= self._matching(spelled, ascii_flag | re.IGNORECASE)
            elif "i" in flags and not character.is_negated:
                found |= self._of_category(r"[^\W\d_]", 0)
        return self.everything & ~found if character.is_negated else found

    def ranges_of(self, classes: int) -> dict[str, list[tuple[int, int]]]:
        r"""The ranges of character codes that make up the classes.

        The key "" has the ranges that are wholly in the classes. A key such as `\d` has
        those of which only such characters are.
        """
        found: dict[str, list[tuple[int, int]]] = {}
        flags = f"{classes:0{len(self.samples)}b}"[::-1]  # to shift a long int is slow
        bounds = itertools.pairwise(zip(self._cuts, self._first_class))
        for (low, first), (high, last) in bounds:
            held = flags[first:last]
            if "1" not in held:
                continue
            kinds = (kind for kind, f in zip(self._kinds[first:last], held) if f == "1")
            for kind in kinds if "0" in held else [""]:
                ranges = found.setdefault(kind, [])
                is_joined = ranges and ranges[-1][1] == low - 1
                ranges.append((ranges.pop()[0] if is_joined else low, high - 1))
        return found

    def sample(self, classes: int) -> str:
        """The character of these classes that is easiest to read."""
        return min((self.samples[n] for n in members(classes)), key=_awkwardness)


def _awkwardness(character: str) -> tuple[bool, ...]:
    return (
        is_later(character),
        not character.isascii(),
        is_later(character) or unicodedata.category(character) != "Ll",
        not is_alphanumeric(character),
        character <= " ",
    )


def _matching(characters: list[str], regex: str, flags: int) -> int:
    match = re.compile(regex, flags).match
    return bits(n for n, character in enumerate(characters) if match(character))


def _samples(low: int, high: int) -> dict[str, str]:
    """For each kind, a character of `range(low, high)` that is of that kind, or may be."""
    known: dict[str, str] = {}
    later: dict[str, str] = {}
    for run, are_later in runs(low, high):
        if are_later:
            later = dict.fromkeys(_possible_kinds(run), chr(run[0])) | later
            continue
        for start in run[::2048]:
            chunk = "".join(map(chr, range(start, min(run.stop, start + 2048))))
            for kind in _KINDS.keys() - known:
                if found := _KINDS[kind].search(chunk):
                    known[kind] = found[0]
            if len(known) == len(_KINDS):
                return {kind: known[kind] for kind in _KINDS}
    samples = later | known
    return {kind: samples[kind] for kind in _KINDS if kind in samples}


def _possible_kinds(later: range) -> tuple[str, ...]:
    if later[0] in PICTOGRAPHS and later[-1] in PICTOGRAPHS:
        return (_OTHER,)
    # Digits come with new scripts, for which the first plane has no more room.
    return (_DIGIT, _LETTER, _OTHER) if later[-1] > 0xFFFF else (_LETTER, _OTHER)
