"""Lists the texts that a token can have, so that an operator can be looked up."""

from __future__ import annotations

from typing import Any

from lrcodegen.grammar.model import Terminal
from lrcodegen.grammar.patterns import parse_regex

_MOST_TEXTS = 64


def texts_of(terminal: Terminal) -> list[str]:
    """The token's texts in lower case. The list is empty if they are many, or if the
    grammar gives only the token's name."""
    if terminal.pattern is not None:
        return sorted(_texts(parse_regex(terminal.pattern)) or ())
    if terminal.literal is None or terminal.literal == terminal.name:
        return []
    return [terminal.literal.lower()]


def _texts(tree: Any) -> set[str] | None:
    """The texts that a parsed pattern matches, or None if they are many."""
    texts = {""}
    for operator, argument in tree:
        endings = _texts_of_node(str(operator), argument)
        if endings is None or len(texts) * len(endings) > _MOST_TEXTS:
            return None
        texts = {text + ending for text in texts for ending in endings}
    return texts


def _texts_of_node(operator: str, argument: Any) -> set[str] | None:
    if operator == "LITERAL":
        return {chr(argument).lower()}
    if operator in ("AT", "ASSERT", "ASSERT_NOT"):
        return {""}
    if operator == "SUBPATTERN":
        return _texts(argument[-1])
    if operator == "IN":
        choices = [[member] for member in argument]
    elif operator == "BRANCH":
        choices = argument[1]
    elif operator == "MAX_REPEAT" and argument[:2] == (0, 1):
        choices = [[], argument[2]]
    else:
        return None
    texts: set[str] = set()
    for found in map(_texts, choices):
        if found is None:
            return None
        texts |= found
    return texts
