"""Writes the text that an editor shows when the pointer rests on a name."""

from __future__ import annotations

import itertools
import re

from lrcodegen.editor.symbols import Occurrence, definitions_of, extent_of
from lrcodegen.grammar.concrete import Statement, comments_in
from lrcodegen.grammar.syntax import GrammarFile

_MAX_LINES = 12


def hover_text(
    name: Occurrence,
    family: list[GrammarFile],
    facts: dict[str, tuple[str, str]],
    markdown: bool = True,
) -> str:
    """Describe a name. `facts` has each rule's type and a shortest sentence."""
    definitions = definitions_of(name, family)
    if name.is_parameter or not definitions:
        return ""
    lines = [line for each in definitions for line in _lines_of(each.statement)]
    if len(lines) > _MAX_LINES:
        lines[_MAX_LINES:] = ["…"]
    code = "\n".join(lines)
    paragraphs = [_code_block(code) if markdown else code]
    for title, fact in zip(("Type", "A shortest sentence"), facts.get(name.name, ())):
        line = " ".join(part.strip() for part in fact.split("\n"))
        paragraphs.append(f"{title}: {_code_span(line) if markdown else line}")
    return "\n\n".join(paragraphs)


def _lines_of(statement: Statement) -> list[str]:
    """Return a statement's lines, after the comments directly above it."""
    (trivia, first), *_ = statement.with_trivia()
    comments = enumerate(reversed(list(comments_in(trivia))), 1)
    above = itertools.takewhile(
        lambda pair: pair[1].line == first.location.line - pair[0]
        and pair[1].column == 1,
        comments,
    )
    return [
        *reversed([each.text for _, each in above]),
        *extent_of(statement).text.split("\n"),
    ]


def _code_block(code: str) -> str:
    fence = _delimiter_for(code).ljust(3, "`")
    return f"{fence}lrcodegen\n{code}\n{fence}"


def _code_span(line: str) -> str:
    delimiter = _delimiter_for(line)
    padding = " " if "`" in line else ""
    return f"{delimiter}{padding}{line}{padding}{delimiter}"


def _delimiter_for(code: str) -> str:
    """Return a run of backticks that is longer than any in `code`."""
    return max(re.findall("`+", code), key=len, default="") + "`"
