"""Makes Python names of a grammar's symbols."""

from __future__ import annotations

import re
from collections.abc import Container

_SIGNS = dict(
    zip(
        "!\"#$%&'()*+,-./:;<=>?@[\\]^`{|}~\n",
        [
            "bang",
            "quote",
            "hash",
            "dollar",
            "percent",
            "and",
            "tick",
            "lparen",
            "rparen",
            "star",
            "plus",
            "comma",
            "minus",
            "dot",
            "slash",
            "colon",
            "semi",
            "less",
            "equals",
            "greater",
            "query",
            "at",
            "lbracket",
            "backslash",
            "rbracket",
            "caret",
            "backtick",
            "lbrace",
            "bar",
            "rbrace",
            "tilde",
            "newline",
        ],
    )
)


def words_of(name: str, room: int = 60) -> str:
    """As many whole words of a name as fit: `sep(argument, ",")` gives `sep_argument`."""
    words: list[str] = re.findall(r"[A-Za-z0-9]+", name)
    first, *others = words or [""]
    for word in others:
        if len(first) + len(word) >= room:
            break
        first += "_" + word
    return first.lower()


def spelled_out(literal: str) -> str:
    """`"<="` gives `less_equals`."""
    return words_of(literal) or "_".join(_SIGNS.get(c, f"u{ord(c):x}") for c in literal)


def unused(wanted: str, taken: Container[str]) -> str:
    name, number = wanted, 1
    while name in taken:
        number += 1
        name = f"{wanted}_{number}"
    return name
