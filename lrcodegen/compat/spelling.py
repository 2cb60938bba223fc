"""How patterns, sets of characters and lists of names stand in a module's tables."""

from __future__ import annotations

import re
from collections.abc import Iterable

from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import DiagnosticError, Reporter
from lrcodegen.grammar.model import members
from lrcodegen.grammar.patterns import names_in, pieces_of, self_contained
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.properties import has_property
from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.patterns.alphabet import ASCII, Alphabet
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.queries import length_range, ranges_in

ALL_ASCII = "".join(map(chr, range(128)))
_FLAGS = {"a": re.A, "i": re.I, "m": re.M, "s": re.S, "x": re.X}
_ROOM = 70  # for a string on a line of a table


def first_characters(regex: str, flags: int) -> str:
    """At least the ASCII characters that a match can begin with."""
    place = Source.of(f"/{regex}/", "<pattern>").at(0)
    letters = "".join(letter for letter, flag in _FLAGS.items() if flags & flag)
    written = syntax.Pattern(place, regex, letters)
    # These two are written as in a grammar of ours, but mean something else.
    if names_in(written) or has_property(regex):
        return ALL_ASCII
    try:
        pattern = parse_pattern(self_contained(written, str, Reporter()))
    except DiagnosticError:
        return ALL_ASCII
    if not length_range(pattern)[0]:
        return ALL_ASCII
    first = Nfa.of_pattern(pattern, Alphabet(ranges_in(pattern))).first
    return "".join(map(chr, members(first & ASCII)))


def word_lines(words: Iterable[str]) -> list[str]:
    """Strings that Python joins into the words, with spaces between them."""
    lines = [""]
    for word in words:
        if lines[-1] and len(lines[-1] + word) > _ROOM:
            lines.append("")
        lines[-1] += word + " "
    return [quoted(line) for line in (*lines[:-1], lines[-1].rstrip())]


def spans(characters: str) -> str:
    """Pairs of a first and a last character, as in "09az"."""
    found: list[list[str]] = []
    for character in characters:
        if found and ord(found[-1][1]) + 1 == ord(character):
            found[-1][1] = character
        else:
            found.append([character, character])
    return quoted("".join(first + last for first, last in found))


def pattern_lines(regex: str) -> list[str]:
    """Its very characters: in verbose mode, a line break and `\\n` are not the same."""
    lines = [""]
    for _, piece in pieces_of(regex):
        if lines[-1] and len(lines[-1] + piece) > _ROOM - len("regex="):
            lines.append("")
        lines[-1] += piece
    return [_raw(line) or quoted(line) for line in lines]


def _raw(text: str) -> str | None:
    mark = "'" if '"' in text else '"'
    is_plain = text.isascii() and text.isprintable() and mark not in text
    return f"r{mark}{text}{mark}" if is_plain else None
