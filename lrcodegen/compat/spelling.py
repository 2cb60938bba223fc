"""How patterns, sets of characters and lists of names stand in a module's tables."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterable

from lrcodegen.grammar.model import members
from lrcodegen.grammar.patterns import parse_regex, pieces_of
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.alphabet import ASCII, Alphabet
from lrcodegen.scanner.nfa import ASSERTIONS, ATOMS, REPEATS, Nfa, nodes_of, ranges_in

ALL_ASCII = "".join(map(chr, range(128)))
_KNOWN_NODES = {*ATOMS, *REPEATS, *ASSERTIONS, "BRANCH", "SUBPATTERN", "GROUPREF"}
_ROOM = 70  # for a string on a line of a table


def first_characters(regex: str, flags: int) -> str:
    """At least the ASCII characters that a match can begin with."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = parse_regex(("(?x)" if flags & re.VERBOSE else "") + regex)
    except re.error:
        return ALL_ASCII
    if not tree.getwidth()[0] or {name for name, _ in nodes_of(tree)} - _KNOWN_NODES:
        return ALL_ASCII
    scoped = [("SUBPATTERN", (None, (flags | tree.state.flags) & ~re.U, 0, tree))]
    first = Nfa.of_pattern(scoped, Alphabet(ranges_in(tree))).first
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
