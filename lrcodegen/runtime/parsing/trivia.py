"""Skipped text"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _KINDS
from lrcodegen.runtime.parsing.parser import _Parser
from lrcodegen.runtime.parsing.whole_text import _parse_text
from lrcodegen.runtime.results.leaves import Token
from lrcodegen.runtime.scanning.matches import _end_of
from lrcodegen.runtime.scanning.patterns import _patterns_from
from lrcodegen.runtime.scanning.scanner import _SCANNER, _Scanner
from lrcodegen.runtime.scanning.source import _Source

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Token


def _parse_with_trivia(source: _Source, start: Any, trivia: list[Token] | None) -> Any:
    """Parse, noting where the tokens lie, and then scan the gaps between them."""
    if trivia is None:
        return _parse_text(source, start)
    taken: list[_Token] = []

    def note_and_guess(source: Any, mode: Any, position: int, last: _Token) -> _Token:
        taken.append(last)
        return _SCANNER.guess(source, mode, position, last)

    scanner = _Scanner(note_and_guess, _SCANNER.choose)
    value, end = _Parser(scanner, source, start).parse_whole(), source.start
    for token in taken:
        if token[0] != "$end":
            trivia += _skipped_pieces(source, end, token[2])
            end = max(end, token[3])
    trivia += _skipped_pieces(source, end, len(source.text))
    return value


def _skipped_pieces(source: _Source, start: int, limit: int) -> Iterator[Token]:
    while start < limit:
        name, end = "", start
        for pattern in _patterns_from(source.text[start]):
            stop = pattern.kind not in _KINDS and _end_of(source, pattern, start)
            if stop and stop > end:
                name, end = pattern.name, stop
        end = end if name else limit
        yield Token(name, source.data[start:end], start, end)
        start = end
