"""Splits a yacc file into tokens, and skips its C code."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from lrcodegen.grammar.diagnostics import DiagnosticError, Reporter
from lrcodegen.grammar.source import Location, Source
from lrcodegen.grammar.text.debris import debris_at
from lrcodegen.grammar.text.unicode import printable

_COMMENT = r"/\*[\s\S]*?\*/|//.*"
_STRING = r'"(?:[^"\\\n]|\\[\s\S])*"'
_CHARACTER = r"'(?:[^'\\\n]|\\[\s\S])*'"
_NAME = r"(?:[^\W\d]|\.)[\w.-]*"
_BLANK = re.compile(rf"(?:[\s,]+|{_COMMENT}|(?<![^\n])#[ \t]*line\b.*)*")
_TOKEN = re.compile(
    rf"""
      _\(\s*(?P<translated>{_STRING})\s*\)
    | (?P<name>{_NAME})
    | (?P<mark>[:|;=]|%%)
    | (?P<character>{_CHARACTER})
    | (?P<string>{_STRING})
    | (?P<number>0[xX][0-9a-fA-F]+|[0-9]+)
    | (?P<directive>%merge\s*<[^<>\n]*>|%[A-Za-z][\w-]*|%[<>=2\\0])
    | (?P<reference>\[\s*{_NAME}\s*\])
    | (?P<prologue>%\{{)
    | (?P<code>(?:%\?\s*)?\{{)
    | (?P<tag><)
    """,
    re.VERBOSE,
)
# In C code, and only there, a backslash at the end of a line joins the next line to it.
_SPLICE = r"(?:\\[ \t\f\v]*\n)"
_C_COMMENT = rf"/{_SPLICE}*(?:\*[\s\S]*?\*{_SPLICE}*/|/(?:{_SPLICE}|.)*)"
_C_LITERAL = "|".join(
    rf"{quote}(?:[^{quote}\\\n]|{_SPLICE}|\\(?![ \t\f\v]*\n){_SPLICE}*(?!{_SPLICE}).)*{quote}"
    for quote in "\"'"
)
# The braces of C code, and all that can hide one. A number comes first for the ' of
# C++'s 1'000.
_C_PIECE = re.compile(
    rf"""\b\d[\w.]*(?:'\w[\w.]*)+|\b(?:u8|[uUL])?R"([^\s()\\]{{0,16}})\([\s\S]*?\)\1"|"""
    rf"{_C_COMMENT}|{_C_LITERAL}|`[^`]*`|<{_SPLICE}*<|"
    rf"(?P<open>\{{|<{_SPLICE}*%)|(?P<close>%?\}}|%{_SPLICE}*>)"
)
_ESCAPE = re.compile(r"\\(?:([0-7]{1,3})|(x[0-9a-fA-F]+|u\w{4}|U\w{8})|([\s\S]))")
_SIMPLE_ESCAPES = dict(zip("abfnrtve\n", (*"\a\b\f\n\r\t\v\x1b", "")))


class Token(NamedTuple):
    """`kind` is a mark itself, `end`, or the name of a group of `_TOKEN`."""

    kind: str
    text: str
    location: Location


def tokens_of(source: Source, reporter: Reporter) -> list[Token]:
    """Return the tokens up to the second `%%`, after which the file is C."""
    tokens: list[Token] = []
    try:
        tokens += _tokens(source, reporter)
    except DiagnosticError as error:
        # Something is never closed, so the rest of the file is inside it.
        reporter.add(error.diagnostic)
        reporter.stop_if_failed()
    return [
        *tokens,
        Token("end", "", source.at(tokens[-1].location.end if tokens else 0)),
    ]


def _tokens(source: Source, reporter: Reporter) -> Iterator[Token]:
    text = source.text
    position, sections = 0, 0
    while (blank := _BLANK.match(text, position)) and blank.end() < len(text):
        start = blank.end()
        match = _TOKEN.match(text, start)
        if match is None:
            position = _report_stray(source, start, reporter)
            continue
        kind = match.lastgroup or ""
        value, position = match[kind], match.end()
        if kind == "mark":
            kind = value
            sections += value == "%%"
            if sections == 2:
                return
        elif kind in ("code", "prologue"):
            position = _end_of_code(source.at(*match.span()), kind == "prologue")
        elif kind == "tag":
            position = _end_of_tag(source.at(*match.span()))
        elif kind in ("character", "string", "translated"):
            kind = "character" if kind == "character" else "string"
            if "\ufffd" in value:
                hint = "the file may be in a legacy encoding: save it as UTF-8"
                reporter.error(
                    source.at(start), "this literal is not valid UTF-8", hint
                )
            value = _ESCAPE.sub(_unescaped, value[1:-1])
        if kind not in ("reference", "tag", "prologue"):
            yield Token(kind, value, source.at(start, position))


def _report_stray(source: Source, start: int, reporter: Reporter) -> int:
    text = source.text
    if text.startswith("/*", start):
        raise DiagnosticError(
            source.at(start), "this comment is never closed", "close it with */"
        )
    if text[start] in "\"'":
        hint = f"close it with {text[start]} on the same line"
        reporter.error(source.at(start), "this literal is never closed", hint)
        return (text + "\n").index("\n", start)
    if debris := debris_at(source.at(start)):
        reporter.add(debris)
        return debris.location.end
    shown = printable(text[start])
    hint = f"yacc has no sugar, and a literal needs plain quotes: '{shown}'"
    reporter.error(source.at(start), f"unexpected character {shown}", hint)
    return start + 1


def _end_of_code(opener: Location, is_prologue: bool) -> int:
    depth = 1
    for piece in _C_PIECE.finditer(opener.source.text, opener.end):
        depth += (piece.lastgroup == "open") - (piece.lastgroup == "close")
        if piece[0] == "%}" if is_prologue else not depth:
            return piece.end()
    closer = "%}" if is_prologue else "}"
    raise DiagnosticError(
        opener, "this code is never closed", f"close it with {closer}"
    )


def _end_of_tag(opener: Location) -> int:
    depth = 0
    for piece in re.compile(r"->|[<>]").finditer(opener.source.text, opener.start):
        depth += (piece[0] == "<") - (piece[0] == ">")
        if not depth:
            return piece.end()
    raise DiagnosticError(opener, "this type is never closed", "close it with >")


def _unescaped(escape: re.Match[str]) -> str:
    octal, hexadecimal, other = escape.groups()
    if other is not None:
        return _SIMPLE_ESCAPES.get(other, str(other))
    try:
        return chr(int(octal, 8) if octal else int(hexadecimal[1:], 16))
    except (ValueError, OverflowError):
        return escape[0]
