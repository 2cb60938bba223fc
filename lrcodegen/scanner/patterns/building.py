"""Builds patterns for literals and for sets of characters, spelled to be easy to read."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import lru_cache

from lrcodegen.grammar.model import members
from lrcodegen.grammar.text.case import case_variants
from lrcodegen.grammar.text.unicode import printable
from lrcodegen.scanner.patterns.alphabet import ASCII, WHITE_SPACE, Alphabet
from lrcodegen.scanner.patterns.parsing import parse_character
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    GROUP_NODES,
    NEVER,
    Character,
    Pattern,
    Scope,
    choice,
    lookahead,
    negative_lookahead,
    sequence,
)

_WORD_CODES = [code for code in range(128) if re.match(r"\w", chr(code))]


def literal(text: str, caseless: bool = False) -> Pattern:
    if caseless and text.isascii() and text.lower() != text.upper():
        return Scope(literal(text), "i")
    return sequence(*(_letter(character, caseless) for character in text))


def one_of(characters: Iterable[str]) -> Pattern:
    codes = sorted(map(ord, characters))
    if len(codes) > 1:
        return parse_character(f"[{_set_body(codes)}]")
    return parse_character(_escaped(chr(codes[0]), r"\.^$*+?{}[]|()"))


def one_of_white_space(characters: Collection[str]) -> Pattern:
    r"""A set of these white-space characters, with `\s` or `\S` where that is shorter."""
    others = sorted(map(ord, set(WHITE_SPACE).difference(characters)))
    if len(others) >= len(characters):
        return one_of(characters)
    return parse_character(rf"[^\S{_set_body(others)}]" if others else r"\s")


def class_set(classes: int) -> Pattern:
    """A set of these classes. If any is beyond ASCII, it has all characters there."""
    if classes > ASCII:
        missing = list(members(ASCII & ~classes))
        return parse_character(f"[^{_set_body(missing)}]" if missing else r"[\s\S]")
    return parse_character(f"[{_set_body(members(classes))}]") if classes else NEVER


def exact_class_set(classes: int, alphabet: Alphabet) -> Pattern:
    """A short pattern for one character of exactly these classes."""
    by_kind = []
    for kind, ranges in alphabet.ranges_of(classes).items():
        test = lookahead(parse_character(kind)) if kind else EMPTY
        by_kind.append(sequence(test, parse_character(f"[{_ranges_body(ranges)}]")))
    sets = []
    for category in ("", r"\w", r"\d", r"\s", r"\W", r"\D"):
        named = alphabet.of_category(category) if category else 0
        for sign, wanted in (("", classes), ("^", alphabet.everything & ~classes)):
            rest = alphabet.ranges_of(wanted & ~named)
            if wanted and not named & ~wanted and rest.keys() <= {""}:
                body = category + _ranges_body(rest.get("", []))
                sets.append(body if body == sign + category else f"[{sign}{body}]")
    return parse_character(min(sets, key=len)) if sets else choice(*by_kind)


def word_ending(classes: int) -> Pattern:
    """A lookahead that fails before a character of these classes.

    If any class is beyond ASCII, it fails before all word characters there.
    """
    if classes <= ASCII:
        return negative_lookahead(class_set(classes)) if classes else EMPTY
    missing = [code for code in _WORD_CODES if not classes >> code & 1]
    sets = [rf"[^\W{_set_body(missing)}]" if missing else r"\w"]
    if others := [code for code in members(classes & ASCII) if code not in _WORD_CODES]:
        sets.append(f"[{_set_body(others)}]")
    return negative_lookahead(choice(*map(parse_character, sets)))


def choice_of_literals(literals: Iterable[Pattern]) -> Pattern:
    """A choice in which the single characters go last, joined into one set."""
    options, characters = [], []
    for pattern in literals:
        if isinstance(pattern, Character) and pattern.literal:
            characters.append(pattern.literal)
        else:
            options.append(pattern)
    return choice(*options, one_of(characters)) if characters else choice(*options)


def with_group_prefix(pattern: Pattern, prefix: str) -> Pattern:
    """Rename the pattern's groups, so that it can be joined with other patterns."""
    pattern = pattern.map(lambda child: with_group_prefix(child, prefix))
    if isinstance(pattern, GROUP_NODES):
        return replace(pattern, group=prefix + pattern.group)
    return pattern


@lru_cache(maxsize=1024)
def _letter(character: str, caseless: bool) -> Pattern:
    return one_of(case_variants(character) if caseless else character)


def _ranges_body(ranges: list[tuple[int, int]]) -> str:
    return "".join(
        "-".join(_escaped(chr(code), r"\^-[]&~|") for code in dict.fromkeys(pair))
        for pair in ranges
    )


def _set_body(codes: Iterable[int]) -> str:
    pieces = []
    for _, run in itertools.groupby(enumerate(codes), lambda pair: pair[1] - pair[0]):
        spelled = [_escaped(chr(code), r"\^-[]") for _, code in run]
        pieces += spelled if len(spelled) < 6 else [spelled[0], "-", spelled[-1]]
    return "".join(pieces)


def _escaped(character: str, special: str) -> str:
    return "\\" + character if character in special else printable(character)
