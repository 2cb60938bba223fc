"""Indentation

Each token has a fifth item, its layout. That has the columns of the open blocks, the
number of open brackets, and two distances from the token's end. The first is None
inside a line, or else leads to where the search for the next line goes on. The second
leads to where an error at the token is shown.
"""

from __future__ import annotations

import re
from functools import cache, partial
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _BRACKETS, _MAYBE_BLANK, _NO_TEXT
from lrcodegen.runtime.scanning.choice import _can_come
from lrcodegen.runtime.scanning.matches import _longest
from lrcodegen.runtime.scanning.source import _Source, _Starved

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Read, _Token

_FIRST_LAYOUT = ((0,), 0, 0, 0)


@cache
def _margin_patterns() -> tuple[Any, Any, Any]:
    """Match spaces before a token, any blank lines and a margin, and ignored text."""
    return (
        re.compile(rf"( *)(?![ \t\f]|\Z|{_MAYBE_BLANK})").match,
        re.compile(r"(?:[ \t\f]*(?:\r\n?|\n))*(?:[ \t]*\f)*([ \t]*)").match,
        re.compile(_MAYBE_BLANK).match,
    )


def _with_indentation(read: _Read) -> _Read:
    """Make NEWLINE of the kind "$line", and add INDENT and DEDENT."""

    def read_with_layout(
        source: _Source, wanted: Any, position: int, last: _Token
    ) -> _Token:
        layout = last[4]
        if layout[2] is not None:
            return _first_of_line(read, source, wanted, last)
        token = read(source, wanted, position, last)
        if token[0] not in _BRACKETS:
            return token + (layout,)
        return _bracket_or_line_end(read, source, wanted, token, layout)

    return read_with_layout


def _bracket_or_line_end(
    read: _Read, source: _Source, wanted: Any, token: _Token, layout: Any
) -> _Token:
    """Give a token its layout, once the line breaks inside brackets are passed."""
    columns, depth, _, _ = layout
    while token[0] == "$line" and depth:
        token = read(source, wanted, token[3], token)
    kind, piece, start, end = token
    if kind == "$line":
        return "NEWLINE", piece, start, end, (columns, 0, 0, 0)
    if kind == "$end" and not depth and not source.is_prefix:
        rest = len(source.text) - end
        return "NEWLINE", piece, start, end, (columns, 0, rest, rest)
    depth += _BRACKETS.get(kind, 0)
    if depth == -1:  # it closes nothing
        depth = 0
    return kind, piece, start, end, (columns, depth, None, 0)


def _first_of_line(read: _Read, source: _Source, wanted: Any, last: _Token) -> _Token:
    """The next INDENT or DEDENT, or else the first token of the next line.

    INDENT lies at that token's start. DEDENT lies at the end of the line before, and
    so stretches no span.
    """
    text, line_end = source.text, last[3]
    columns, depth, gap, _ = last[4]
    match_plain_margin, match_margin, may_be_blank = _margin_patterns()
    plain = match_plain_margin(text, line_end + gap)
    margin = plain or match_margin(text, line_end + gap)
    start = margin.end()
    try:
        while not plain and may_be_blank(text, start):
            kind, end = _longest(source, start, partial(_can_come, source, None))
            if kind == "$line":
                margin = match_margin(text, end)
            elif kind is not None:
                break
            start = max(end, margin.end())
        is_over = start == len(text)
        if is_over and source.is_open:
            raise _Starved(start)
        column = 0 if is_over and not source.is_prefix else len(margin[1].expandtabs())
        inside = columns, depth, None, 0
        if column > columns[-1]:
            return "INDENT", _NO_TEXT, start, start, ((*columns, column), *inside[1:])
        if column < columns[-1] and column in columns:
            layout = columns[:-1], depth, margin.start(1) - line_end, start - line_end
            return "DEDENT", _NO_TEXT, line_end, line_end, layout
        if is_over:
            return "$end", _NO_TEXT, line_end, line_end, last[4]
        if column < columns[-1]:
            return "", None, start, start, inside  # it matches no outer line
        token = read(source, wanted, start, last)
        return _bracket_or_line_end(read, source, wanted, token, inside)
    except _Starved as starved:
        starved.last = (*last[:4], (columns, depth, margin.start(1) - line_end, 0))
        raise
