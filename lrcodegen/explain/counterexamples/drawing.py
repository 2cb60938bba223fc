"""Draws a derivation: its symbols in a line, and under them a brace for each rule."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.explain.counterexamples.derivations import CLOSE, DOT, Derivation, Open
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.text.unicode import display_width


@dataclass
class _Brace:
    names: list[str]  # several where one rule is all of another, the innermost first
    start: int
    end: int = 0
    row: int = 0

    @property
    def label(self) -> str:
        return (
            self.names[0]
            if len(self.names) == 1
            else f"{self.names[0]} ⊂ {self.names[-1]}"
        )


def draw(derivation: Derivation, grammar: Grammar) -> list[str]:
    line = ""
    braces: list[_Brace] = []
    # For each open production: its name, where it starts, and the braces inside it.
    opened: list[tuple[Open, int | None, list[_Brace]]] = []

    def write(word: str, is_symbol: bool = True) -> None:
        nonlocal line
        line += " " if line else ""
        for depth, (event, start, inner) in enumerate(opened) if is_symbol else ():
            opened[depth] = (
                event,
                display_width(line) if start is None else start,
                inner,
            )
        line += word

    has_dot = False  # the dot waits for the next symbol, so that no brace ends on it
    for event in derivation:
        if isinstance(event, Open):
            opened.append((event, None, []))
        elif event == DOT:
            has_dot = True
        elif event != CLOSE:
            if has_dot:
                write("•", is_symbol=False)
            has_dot = False
            write(grammar.names[event])
        else:
            production = grammar.productions[opened[-1][0].production]
            is_tail = grammar.role_of(production) == "tail"
            if opened[-1][1] is None and not is_tail:
                write("ε")
            _, start, inner = opened.pop()
            if not is_tail and start is not None:
                name = grammar.names[production.lhs]
                if len(production.rhs) == len(inner) == 1 and inner[0].start == start:
                    brace = inner[0]
                    brace.names.append(name)
                else:
                    brace = _Brace(
                        [name], start, row=max((b.row + 1 for b in inner), default=0)
                    )
                    braces.append(brace)
                line += " " * (
                    start + display_width(brace.label) + 2 - display_width(line)
                )
                brace.end, inner = display_width(line), [brace]
            if opened:
                opened[-1][2].extend(inner)
    rows = [""] * (1 + max((brace.row for brace in braces), default=-1))
    for brace in sorted(braces, key=lambda brace: brace.start):
        spare = brace.end - brace.start - 2 - display_width(brace.label)
        gap = " " * (brace.start - display_width(rows[brace.row]))
        left, right = "─" * (spare // 2), "─" * (spare - spare // 2)
        rows[brace.row] += f"{gap}└{left}{brace.label}{right}┘"
    if has_dot:
        line += " •"
    return [line.rstrip(), *rows]
