"""Makes the tree of a self-contained pattern, as `grammar/patterns.py` writes one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from lrcodegen.grammar.patterns import opens_group, parse_regex, pieces_of
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    Anchor,
    BackReference,
    Capture,
    Character,
    Choice,
    Conditional,
    Lookaround,
    Pattern,
    Position,
    Repeat,
    Scope,
    sequence,
)

_ANCHORS = {position.value: Anchor(position) for position in Position}
_COUNTS = {"*": "{0,}", "+": "{1,}", "?": "{0,1}"}
_CATEGORIES = {
    "CATEGORY_DIGIT": r"\d",
    "CATEGORY_NOT_DIGIT": r"\D",
    "CATEGORY_SPACE": r"\s",
    "CATEGORY_NOT_SPACE": r"\S",
    "CATEGORY_WORD": r"\w",
    "CATEGORY_NOT_WORD": r"\W",
}


@lru_cache(maxsize=1024)
def parse_pattern(regex: str) -> Pattern:
    return _group("(?:", _options(pieces_of(regex)))


@lru_cache(maxsize=4096)
def parse_character(text: str) -> Character:
    """Parse a pattern for one character. Python's own parser reads escapes and sets."""
    if text == ".":
        return Character(text, ((10, 10),), is_negated=True, is_dot=True)
    [(operator, argument)] = parse_regex(text)
    members = argument if str(operator) == "IN" else [(operator, argument)]
    ranges, categories = [], []
    for kind, value in members:
        if str(kind) == "CATEGORY":
            categories.append(_CATEGORIES[str(value)])
        elif str(kind) != "NEGATE":
            ranges.append(value if str(kind) == "RANGE" else (value, value))
    return Character(
        text,
        tuple(ranges),
        tuple(categories),
        is_negated=str(members[0][0]) in ("NEGATE", "NOT_LITERAL"),
        is_verbatim=len(text) == 1 or (len(text) == 2 and not text[1].isalnum()),
    )


def _options(pieces: Iterator[tuple[str, str]]) -> list[Pattern]:
    """Read the alternatives up to the end of the current group."""
    options: list[list[Pattern]] = [[]]
    previous = ""
    for kind, text in pieces:
        items = options[-1]
        if text == ")":
            break
        if text == "|":
            options.append([])
        elif kind == previous == "repeat":
            assert isinstance(items[-1], Repeat)
            items[-1] = replace(items[-1], is_lazy=True)
        elif kind == "repeat":
            counts = _COUNTS.get(text, text)[1:-1].split(",")
            most = int(counts[-1]) if counts[-1] else None
            items[-1] = Repeat(items[-1], int(counts[0] or 0), most)
        elif opens_group(kind):
            items.append(_group(text, _options(pieces)))
        elif kind == "reference":
            items.append(BackReference(text[4:-1]))
        else:
            items.append(_ANCHORS.get(text) or parse_character(text))
        previous = kind
    return [sequence(*items) for items in options]


def _group(opener: str, options: list[Pattern]) -> Pattern:
    if opener.startswith("(?("):
        yes, no, *_ = *options, EMPTY
        return Conditional(opener[3:-1], yes, no)
    body = options[0] if len(options) == 1 else Choice(tuple(options))
    if opener == "(?:":
        return body
    if opener.endswith(":"):
        on, _, off = opener[2:-1].partition("-")
        return Scope(body, on, off)
    if opener.endswith(("=", "!")):
        return Lookaround(body, is_negative="!" in opener, is_behind="<" in opener)
    return Capture(body, opener[4:-1])
