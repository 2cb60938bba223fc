"""Guessing the next token

A mode knows the tokens of some states, and finds the longest by one match.
"""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _CASELESS, _LITERALS, _NO_TEXT
from lrcodegen.runtime.scanning.hooks import _guess_by_hook
from lrcodegen.runtime.scanning.literals import _folded, _literals_from
from lrcodegen.runtime.scanning.source import _Source
from lrcodegen.runtime.switches import (
    HAS_CASELESS_LITERALS,
    HAS_DUE_TOKENS,
    HAS_HOOKS,
    HAS_RUNAWAYS,
    HAS_STREAMS,
    IS_BYTES,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Token


class _Mode:
    """Some tokens, in an order in which the first match is the longest.

    Each of the characters `alone` is a literal, or else is skipped. A branch has a kind
    (None for ignored text), its first characters, its pattern, and perhaps the
    characters after it that leave the choice in doubt. A text that is a literal has
    that kind, unless the mode is `without` the literal or `doubts` it.
    """

    def __init__(self, alone: str, *branches: tuple[Any, ...], **options: Any) -> None:
        self.alone, self.branches, self.options = alone, branches, options
        self.entries: dict[str, Any] = {}
        self.kind_of: Any = None
        if HAS_HOOKS:
            self.guards: dict[str, str] = options.get("guards", {})
        if HAS_DUE_TOKENS:
            self.due: list[tuple[str, Any]] = options.get("due", [])
        if HAS_STREAMS and "probes" in options:
            probing = [
                (kind, first, probe, *(rf"{each}|\0\Z" for each in doubtful))
                for (kind, first, _, *doubtful), probe in zip(
                    branches, options.pop("probes")
                )
            ]
            self.probing: _Mode = _Mode(alone, *probing, **options)


def _entry(mode: _Mode, character: str) -> tuple[Any, ...]:
    """How a mode scans what begins with the character.

    That is one pattern for all its branches, with a kind and a way to look literals up.
    If there are several branches, a list gives those two by the last group that matched.
    """
    kind_of = mode.kind_of = mode.kind_of or _literal_finder(mode)
    if character in mode.alone:
        return None, kind_of(character, None), None, None
    branches = [each for each in mode.branches if re.match(each[1], character)]
    kind_of = kind_of if _literals_from(character) else None
    choices: list[str] = []
    by_group: list[Any] = [None]
    for kind, _, pattern, *doubtful in branches:
        tail = "".join(f"(?:(?={each})()|)" for each in doubtful)
        choices.append(f"(?:{pattern})(){tail}")
        if "(?P<" in pattern:
            by_group += [None] * re.compile(pattern).groups
        by_group.append((kind, None if kind is None else kind_of))
        by_group += [("", None)] * len(doubtful)
    if len(by_group) == 2:  # the commonest case, and groups are slow
        return re.compile(branches[0][2]).match, *by_group[1], None
    return re.compile("|".join(choices) or "(?!)").match, None, None, by_group


def _literal_finder(mode: _Mode) -> Any:
    """A function from a text and its pattern's kind to its kind in this mode."""
    exact = _literals_in(mode, _LITERALS).get
    if not HAS_CASELESS_LITERALS:
        return exact
    caseless = _literals_in(mode, _CASELESS).get

    def kind_of(piece: str, kind: Any) -> Any:
        key = piece.lower() if piece.isascii() else _folded(piece)  # spares a call
        return exact(piece, caseless(key, kind))

    return kind_of


def _literals_in(mode: _Mode, literals: dict[str, str]) -> dict[str, str]:
    without, doubts = mode.options.get("without", ()), mode.options.get("doubts", ())
    return {
        text: "" if kind in doubts else kind
        for text, kind in literals.items()
        if kind not in without
    }


def _guess_by_mode(source: _Source, mode: _Mode, position: int, last: _Token) -> _Token:
    """The next token among those of the mode, or one of the kind "" if in doubt."""
    text, length, start = source.text, source.length, position
    if HAS_STREAMS and source.is_window:
        text, mode = source.padded, mode.probing
    if HAS_RUNAWAYS and position < source.horizon:
        return "", "", position, position
    while start < length:
        piece = text[start]
        try:
            match, kind, kind_of, by_group = mode.entries[piece]
        except KeyError:
            match, kind, kind_of, by_group = entry = _entry(mode, piece)
            if len(mode.entries) < 5000:
                mode.entries[piece] = entry
        if match is None:
            if kind is None:
                start += 1
                continue
            if IS_BYTES:
                piece = source.data[start : start + 1]
            return kind, piece, start, start + 1
        found = match(text, start)
        if found is None:
            return "", "", start, start
        if HAS_STREAMS and found.end() > length:
            return "", "", start, start
        if by_group is not None:
            kind, kind_of = by_group[found.lastindex]
        if kind is None:
            start = found.end()
            continue
        piece = found[0]
        if kind_of is not None:
            kind = kind_of(piece, kind)
        if IS_BYTES:
            piece = source.data[start : found.end()]
        if HAS_HOOKS and kind in mode.guards:
            token = kind, piece, start, found.end()
            return _guess_by_hook(source, token, mode.guards[kind])
        return kind, piece, start, found.end()
    if HAS_STREAMS and source.is_window:
        return "", "", start, start
    return "$end", _NO_TEXT, position, position  # here, it stretches no span
