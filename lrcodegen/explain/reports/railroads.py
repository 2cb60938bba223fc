"""Draws railroad diagrams of the rules as they were written."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import railroad

from lrcodegen.grammar import syntax

_LONGEST_ROW = 7  # elements; a longer alternative goes on below
_TALLEST_COLUMN = 40  # more one-word alternatives than this stand side by side


def diagram_of(
    alternatives: Sequence[syntax.Alternative], anchors: dict[str, str]
) -> str:
    """Draw a rule as an SVG element. `anchors` gives the link for each rule's name."""
    pieces: list[str] = []
    diagram = railroad.Diagram(_Drawer(anchors).choice(alternatives), type="simple")
    diagram.writeSvg(pieces.append)
    return "".join(pieces)


class _Drawer:
    def __init__(self, anchors: dict[str, str]) -> None:
        self.anchors = anchors

    def choice(self, alternatives: Sequence[syntax.Alternative]) -> Any:
        rows = [self._sequence(alternative) for alternative in alternatives]
        if len(rows) > _TALLEST_COLUMN and all(
            len(a.elements) == 1 for a in alternatives
        ):
            height = -(-len(rows) // 4)
            starts = range(0, len(rows), height)
            return railroad.HorizontalChoice(
                *(railroad.Choice(0, *rows[n : n + height]) for n in starts)
            )
        return railroad.Choice(0, *rows) if len(rows) > 1 else rows[0]

    def _sequence(self, alternative: syntax.Alternative) -> Any:
        parts = [self._part(element.item) for element in alternative.elements]
        starts = range(0, len(parts), _LONGEST_ROW)
        rows = [railroad.Sequence(*parts[n : n + _LONGEST_ROW]) for n in starts]
        return (
            railroad.Stack(*rows)
            if len(rows) > 1
            else rows[0] if rows else railroad.Skip()
        )

    def _part(self, item: syntax.Expression) -> Any:
        match item:
            case syntax.Group(alternatives=alternatives):
                return self.choice(alternatives)
            case syntax.Option(item=inner):
                return railroad.Optional(self._part(inner))
            case syntax.Not(tokens=tokens):
                return railroad.Comment(f"not before {' or '.join(map(str, tokens))}")
            case syntax.Repeat(item=inner, counts=(least, most)):
                times = f"{least} to {most}" if most else f"at least {least}"
                label = railroad.Comment(f"{least if least == most else times} times")
                loop = railroad.OneOrMore if least else railroad.ZeroOrMore
                return loop(self._part(inner), label)
            case syntax.Repeat(item=inner, separator=separator):
                loop = railroad.ZeroOrMore if item.may_be_empty else railroad.OneOrMore
                return loop(self._part(inner), separator and self._part(separator))
            case syntax.Name(name=name) | syntax.Call(name=name) if (
                name in self.anchors
            ):
                return railroad.NonTerminal(str(item), href=self.anchors[name])
        return railroad.Terminal(str(item))
