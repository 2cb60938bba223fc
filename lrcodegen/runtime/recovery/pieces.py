"""The input as recovery sees it

Any stack can ask for the token at any cursor, which stands for the token before it.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from lrcodegen.runtime.generated import (
    _DELIMITERS,
    _FILLERS,
    _FREE_TEXT,
    _IGNORED,
    _KINDS,
)
from lrcodegen.runtime.parsing.diagnosis import _error_in_text
from lrcodegen.runtime.parsing.own_lexer import _error_in_tokens, _next_own_token
from lrcodegen.runtime.results.errors import ParseError, _shown
from lrcodegen.runtime.results.leaves import Missing
from lrcodegen.runtime.scanning.choice import _can_come
from lrcodegen.runtime.scanning.literals import _literal_kinds
from lrcodegen.runtime.scanning.matches import _end_of, _longest
from lrcodegen.runtime.scanning.patterns import _Pattern, _patterns_from
from lrcodegen.runtime.scanning.scanner import _SCANNER, _offset_of
from lrcodegen.runtime.scanning.source import _Source, _Starved

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token

_LONGEST_CURED = 10_000


class _Piece:
    """A token, and the offset at which an error there is shown.

    If it is a token only once a character is added or taken out, `cure` says so.
    """

    __slots__ = ("cure", "kind", "start", "token")

    def __init__(self, token: _Token, start: int, cure: str = "") -> None:
        self.token, self.kind, self.start, self.cure = token, token[0], start, cure


class _TokenPieces:
    """The tokens of the caller's own lexer, all read beforehand."""

    steps = 0  # that paths have taken

    def __init__(self, source: _Source) -> None:
        self.source = source
        self.tokens = [_next_own_token(source, None, 0, ())]
        while self.tokens[-1][0] != "$end":
            self.tokens.append(_next_own_token(source, None, len(self.tokens), ()))

    def piece_at(self, cursor: _Token, stack: _Stack | None) -> _Piece:
        return _Piece((*self.tokens[cursor[3]], *cursor[4:]), cursor[3])

    def error_at(self, piece: _Piece, stack: _Stack) -> ParseError:
        return _error_in_tokens(self.source, stack, piece.token)

    def cured(self, piece: _Piece, cursor: _Token) -> Iterable[_Piece]:
        return ()

    def unclosed(self, piece: _Piece, stack: _Stack) -> _Piece | None:
        return None

    def name_of(self, piece: _Piece) -> str:
        return _KINDS.get(piece.kind) or repr(piece.token[1])


class _TextPieces:
    """The tokens of a text.

    A malformed token is one piece of the kind "", as is a run of characters that begin
    no token.
    """

    steps = 0  # that paths have taken

    def __init__(self, source: _Source) -> None:
        self.source, self.opened = source, source.opened()
        self.garbage: dict[int, int] = {}  # by start, the end

    def piece_at(self, cursor: _Token, stack: _Stack | None) -> _Piece:
        token = _SCANNER.choose(self.source, stack, cursor[3], cursor)
        if not token[0] and token[1] is not None:
            start, end = token[2], self.end_of_garbage(token[2])
            token = "", self.source.text[start:end], start, end, *token[4:]
        return _Piece(token, _offset_of(self.source, token))

    def error_at(self, piece: _Piece, stack: _Stack) -> ParseError:
        return _error_in_text(self.source, stack, piece.token)

    def end_of_garbage(self, start: int) -> int:
        if start not in self.garbage:
            patterns = self.patterns_at(start)
            end = max((self.reach(each, start) for each in patterns), default=start)
            if end <= start + 1:
                end = start + 1
                while end < len(self.source.text) and self.begins_nothing(end):
                    end += 1
            self.garbage[start] = end
        return self.garbage[start]

    def patterns_at(self, start: int) -> list[_Pattern]:
        """The patterns, but for free text, that could be cut short after `start`."""
        patterns = _patterns_from(self.source.text[start])
        return [each for each in patterns if each.probe and each.kind not in _FREE_TEXT]

    def begins_nothing(self, start: int) -> bool:
        if _longest(self.source, start, lambda kind: kind not in _FREE_TEXT)[0] != "":
            return False
        return all(self.reach(p, start) <= start + 1 for p in self.patterns_at(start))

    def reach(self, pattern: _Pattern, start: int) -> int:
        """How far a pattern reads before it fails. The step doubles, and then halves."""
        text, end, step = self.source.text, start, 1
        while end + step <= len(text) and pattern.is_open_at(text, start, end + step):
            end, step = end + step, step * 2
        while step := step // 2:
            if end + step <= len(text) and pattern.is_open_at(text, start, end + step):
                end += step
        return end

    def unclosed(self, piece: _Piece, stack: _Stack) -> _Piece | None:
        """All the rest as one piece, if it is a string or comment that never closes."""
        start, end = piece.start, len(self.source.text)
        is_all = piece.kind and piece.token[3] == end
        if is_all or self.source.text[start : start + 1] not in _DELIMITERS:
            return None
        for pattern in self.patterns_at(start):
            try:
                if _can_come(self.source, stack, pattern.kind):
                    _end_of(self.opened, pattern, start)
            except _Starved:
                name, filler = pattern.name, Missing(_FILLERS.get(pattern.name, ""))
                cure = f"{(_KINDS | _IGNORED)[name]} begins here, and is never closed"
                return _Piece((name, filler, start, end, *piece.token[4:]), start, cure)
        return None

    def cured(self, piece: _Piece, cursor: _Token) -> Iterator[_Piece]:
        """The tokens and comments that begin here if a character is added or taken out.

        That is how a lost quote is put back.
        """
        whole, start, layout = self.source.text, piece.start, piece.token[4:]
        old, text = (
            whole[slice(*piece.token[2:4])],
            whole[start : start + _LONGEST_CURED],
        )
        # Any line can be made a comment, so ask for a sign that it was one.
        is_spaced = re.compile(r"(?<= )\w+ \w").match(whole, start)
        was_comment = is_spaced or (old[:1] in _DELIMITERS and piece.kind)
        for place, added in _slips(text, old):
            new = text[:place] + added + text[place if added else place + 1 :]
            cure = f"add {added!r} to" if added else f"take {text[place]!r} out of"
            if not (added or place or piece.kind):
                yield _Piece(("", text[0], start, start + 1, *layout), start)
            for pattern in _patterns_from(new[0]) if new else ():
                kind = pattern.kind
                match = kind not in _FREE_TEXT and pattern.match(new)
                if match and match.end() > place and (kind or was_comment):
                    end = start + match.end() - (1 if added else -1)
                    kind = kind and (*_literal_kinds(match[0]), kind)[0]
                    rest = layout if kind else cursor[4:]
                    token = (kind or "", Missing(match[0]), start, end, *rest)
                    yield _Piece(token, start, f"{cure} {_shown(whole[start:end])}")

    def name_of(self, piece: _Piece) -> str:
        text = piece.token[1] or ""
        if text.strip():
            return _shown(text)
        return _KINDS.get(piece.kind, "the indentation")


def _slips(text: str, token: str) -> Iterator[tuple[int, str]]:
    """The places where a character may have been lost or added near a token.

    `text` begins with the token. A place comes with a character to add there, or with
    "" to take one out.
    """
    line = re.split(r"[\r\n]", text, maxsplit=1)[0]
    signs = [each.start() for each in re.finditer(r"\W|$", line)]
    for delimiter in _DELIMITERS if text else ():
        if delimiter in token[:3]:
            inside = [n for n, character in enumerate(token) if character == delimiter]
            places = [*signs[:-9:-1], *signs[1:20], *inside[1:8]]
            # A string is likelier to end before the brackets that end its line.
            places.sort(key=lambda n: -n if text[n - 1].isalnum() else 0)
            yield from ((place, delimiter) for place in dict.fromkeys(places) if place)
            yield from ((0, ""), (len(token) - 1, ""))
        if token:
            yield 0, delimiter
    if token and text[len(token) : len(token) + 1].strip():
        yield len(token), ""
