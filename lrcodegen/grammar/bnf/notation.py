"""Tells the full notation from a textbook's, which has no quotes."""

from __future__ import annotations

import re

from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.reader import read_ebnf
from lrcodegen.grammar.bnf.textbook import read_textbook, without_comments
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.source import Source

_DECLARED = re.compile(r"^[^\S\n]*%notation[^\S\n]+(\w+)", re.MULTILINE)
_FULL_NOTATION = re.compile(
    r"""
      "[^"\n]*(?<!\s\|\s)"                         # a literal
    | (?<![\w'>])'[^'\n]*(?<!\s\|\s)'              # one that is not the prime of E'
    | [“‘][^\n]*[”’]                               # one from a word processor
    | (?<![\w/>])/[^\s/|*][^\n]*/                  # a pattern
    | (?:[=:→]|->)[^\S\n]*/[^|/\n]+(?<!\s)/\w*\s*$ # one that begins with a space
    | (?<![<=])=>                                  # an action
    | ^\s*%(?:token\b|indent\b|\{)
    """,
    re.MULTILINE | re.VERBOSE,
)
# These take a literal or a pattern in either notation.
_NEUTRAL_LINE = re.compile(r"^[^\S\n]*%(?:ignore|describe)\b.*", re.MULTILINE)


def read_bnf(source: Source, reporter: Reporter) -> syntax.GrammarFile:
    text = without_comments(source.text)
    if declared := _DECLARED.search(text):
        is_plain = declared[1] == "plain"
    else:
        is_plain = not _FULL_NOTATION.search(_NEUTRAL_LINE.sub("", text))
    if is_plain:
        return read_textbook(source, reporter, is_declared=declared is not None)
    return read_ebnf(source, reporter)
