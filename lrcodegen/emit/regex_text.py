"""Writes patterns as Python: each once, under a name, and long ones over several lines."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

from lrcodegen.emit import layout
from lrcodegen.emit.naming import unused
from lrcodegen.grammar.patterns import pieces_of
from lrcodegen.scanner.patterns.probes import probe_of
from lrcodegen.scanner.patterns.tree import (
    OR,
    Capture,
    Character,
    Pattern,
    Reference,
    Sequence,
)
from lrcodegen.scanner.tokens.lexemes import Lexeme

_LONGEST_UNNAMED = 16
_LONGEST_UNNAMED_SET = 200
_LINE_LENGTH = 77


class _Piece(NamedTuple):
    """Text that no line break may divide."""

    text: str
    break_cost: float  # of a break before it: the deeper in the tree, the higher
    is_name: bool = False


@dataclass(frozen=True)
class _SetDefinition(Pattern):
    """A long set where its name is defined, and where lines can break inside it."""

    text: str

    def parts(self) -> tuple[str, ...]:
        return "[", *(text for _, text in pieces_of(self.text[1:-1])), "]"


class RegexWriter:
    """Gives names to the patterns of lexemes and to their probes, and uses them."""

    def __init__(self, lexemes: Iterable[Lexeme], are_repeated: bool) -> None:
        """`are_repeated` says whether the module uses a lexeme's pattern more than once."""
        # Each pattern in here refers only to earlier names.
        self.named: dict[str, Pattern] = {}
        self._names: dict[tuple[Pattern, bool] | Character, str] = {}
        references = [x.pattern for x in lexemes if isinstance(x.pattern, Reference)]
        for reference in references:
            self._name_sets(reference)
            is_long = len(str(reference)) > _LONGEST_UNNAMED
            if (are_repeated and is_long) or reference.contains(Capture):
                self._name(reference, "_RE")
        for reference in references:
            probe = probe_of(reference)
            assert isinstance(probe, Reference)
            self._name(probe, "_PROBE")

    def lines(self, pattern: Pattern) -> list[str]:
        """String literals that Python joins into the pattern, or just its name."""
        if name := self._name_of(pattern):
            return [name]
        return self.strings(pattern)

    def strings(self, pattern: Pattern, before: str = "", after: str = "") -> list[str]:
        """String literals for the pattern, between two pieces of punctuation."""
        pieces = [_Piece(before, math.inf)] if before else []
        self._add_pieces(pieces, pattern, 0, math.inf)
        if after:
            pieces.append(_Piece(after, math.inf))
        return [_string_literal(line) for line in _lines_of(pieces)] or [layout.raw("")]

    def _name(self, reference: Reference, prefix: str) -> None:
        if not self._name_of(reference):
            name = unused(f"{prefix}_{reference.label}", self.named)
            self.named[name] = reference.body
            self._names[reference.body, reference.is_probe] = name

    def _name_sets(self, reference: Reference) -> None:
        for node in reference.walk():
            if (
                isinstance(node, Character)
                and len(node.text) > _LONGEST_UNNAMED_SET
                and node not in self._names
            ):
                name = unused(f"_SET_IN_{reference.label}", self.named)
                self.named[name], self._names[node] = _SetDefinition(node.text), name

    def _name_of(self, pattern: Pattern) -> str | None:
        if isinstance(pattern, Reference):
            return self._names.get((pattern.body, pattern.is_probe))
        return self._names.get(pattern) if isinstance(pattern, Character) else None

    def _add_pieces(
        self, pieces: list[_Piece], pattern: Pattern, depth: int, cost: float
    ) -> None:
        """A line should break only between the items of a sequence, or before a `|`."""
        if name := self._name_of(pattern):
            pieces.append(_Piece(name, cost, is_name=True))
            return
        is_list = isinstance(pattern, (Sequence, _SetDefinition))
        for part in pattern.parts():
            if isinstance(part, str):
                pieces.append(_Piece(part, depth if part == OR else cost))
            else:
                self._add_pieces(pieces, part, depth + 1, cost)
            cost = depth if is_list else math.inf


def _lines_of(pieces: list[_Piece]) -> Iterator[list[_Piece]]:
    """End each line at the cheapest break that leaves it a third full.

    An alternative that is spread over several lines shares none with the next.
    """
    start = 0
    while start < len(pieces):
        length, breaks = 0, []
        lowest_cost = pieces[start].break_cost if start else 0
        for end in range(start, len(pieces)):
            text, cost, is_name = pieces[end]
            if text == OR and cost < lowest_cost and length > _LINE_LENGTH // 8:
                break
            lowest_cost = min(lowest_cost, cost)
            if end > start:
                is_short = length <= _LINE_LENGTH // 3
                breaks.append((cost == math.inf, is_short, cost, -end))
            length += len(text) + (2 if is_name else text.count("{") + text.count("}"))
            if length > _LINE_LENGTH and breaks:
                end = -min(breaks)[-1]
                break
        else:
            end = len(pieces)
        yield pieces[start:end]
        start = end


def _string_literal(line: list[_Piece]) -> str:
    if not any(piece.is_name for piece in line):
        return layout.raw("".join(piece.text for piece in line))
    texts = (
        f"{{{p.text}}}" if p.is_name else p.text.replace("{", "{{").replace("}", "}}")
        for p in line
    )
    return "rf" + layout.raw("".join(texts))[1:]
