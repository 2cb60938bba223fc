"""Formats the Python in a grammar with black."""

from __future__ import annotations

import re

from lrcodegen.emit import layout
from lrcodegen.grammar.concrete import Token
from lrcodegen.grammar.python.code import FUNCTION_HEAD, dedented, with_plain_spaces
from lrcodegen.grammar.python.pieces import pieces_of

_INDENTED = re.compile(r"[ \t]*(?=\S)")


def block(token: Token) -> str:
    code = dedented(with_plain_spaces(token.location.text[2:-2]))
    return "\n".join(filter(None, ["%{", layout.module(code), "%}"]))


def expression(written: str, margin: int) -> str:
    """Format an expression, and indent its lines after the first by `margin`.

    One line stays one line, unless it has a trailing comma. Splitting it would make black
    add commas, which the generated module would then keep.
    """
    code = with_plain_spaces(written).strip()
    joined = layout.expression(code)
    if "\n" not in code + joined:
        return joined
    code = _shifted(code, -_margin_of(code))
    split = layout.expression(code, layout.WIDTH)
    if _ends_in_comment(split):
        return _with_hanging_indent(code, margin)
    return _shifted(split if layout.expression(split) == joined else code, margin)


def statements(written: str, margin: int) -> str:
    """Format the statements after `=>:`, and indent them by `margin`.

    A single statement that was written on the line of the `=>:` stays there.
    """
    code = with_plain_spaces(written)
    function = layout.module(FUNCTION_HEAD + code)
    if _ends_in_comment(function):
        return _shifted(code, margin - _margin_of(code))
    head, _, body = function.partition("\n")
    first_line = head.removeprefix(FUNCTION_HEAD)
    if not body:
        return first_line
    if "\n" not in written + body:
        return f" {body.strip()}"
    return first_line + _shifted(f"\n{body}", margin - _margin_of(f"\n{body}"))


def _ends_in_comment(formatted: str) -> bool:
    """Whether black moved a comment from inside brackets to the end of the code.

    There it would be the grammar's comment, so such code keeps its author's layout.
    """
    return [piece.kind for piece in pieces_of(formatted)][-1:] == ["comment"]


def _with_hanging_indent(code: str, margin: int) -> str:
    """Indent the lines after the first, so that only a closing bracket is at `margin`."""
    if not code.rpartition("\n")[2].lstrip().startswith((")", "]", "}")):
        margin += len(layout.INDENT)
    return _shifted(code, margin - _margin_of(code))


def _margin_of(code: str) -> int:
    """Return the smallest indent of the lines after the first, outside strings."""
    lines = (
        found for start in _line_starts(code) if (found := _INDENTED.match(code, start))
    )
    return min((len(found[0]) for found in lines), default=0)


def _line_starts(code: str) -> list[int]:
    return [piece.end for piece in pieces_of(code) if piece.text in ("\n", "\\\n")]


def _shifted(code: str, distance: int) -> str:
    for start in reversed(_line_starts(code)):
        if found := _INDENTED.match(code, start):
            margin = " " * (len(found[0]) + distance)
            code = code[:start] + margin + code[found.end() :]
    return code
