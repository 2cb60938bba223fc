"""Prints a report as HTML, text, JSON or Graphviz."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from lrcodegen.explain.dot import dot_string
from lrcodegen.explain.reports.railroads import diagram_of
from lrcodegen.explain.reports.summary import Data
from lrcodegen.grammar import syntax
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.text.unicode import display_width
from lrcodegen.output.templating import environment

FORMATS = ("html", "text", "json", "dot")

_LONGEST_SET = 12  # a longer one is printed once, and named where it is used
_MOST_CELLS = 30_000  # in a table that is shown whole
_STATES_IN_A_PART = 40
_WIDEST_TEXT_TABLE = 30  # columns


@dataclass(frozen=True)
class _Part:
    """Some rows of the ACTION and GOTO table, with the columns that they use."""

    states: list[Data]
    tokens: list[str]
    rules: list[str]

    def cells(self, state: Data) -> Iterator[list[str]]:
        yield from (state["actions"].get(token, []) for token in self.tokens)
        yield from (
            [str(state["gotos"][r])] if r in state["gotos"] else [] for r in self.rules
        )

    def runs(self, state: Data) -> Iterator[tuple[list[str], int]]:
        """Merge equal neighbours into one wide cell, which keeps a large page small."""
        return (
            (cell, len(list(run))) for cell, run in itertools.groupby(self.cells(state))
        )


class _SetNames:
    def __init__(self) -> None:
        self.numbers: dict[tuple[str, ...], int] = {}

    def __call__(self, tokens: list[str]) -> int | None:
        if len(tokens) <= _LONGEST_SET:
            return None
        return self.numbers.setdefault(tuple(tokens), len(self.numbers) + 1)


def print_report(report: Data, grammar: Grammar, format: str) -> str:
    if format == "json":
        return json.dumps(report, ensure_ascii=False, indent=1) + "\n"
    templates = environment(autoescape=format == "html")
    templates.filters.update(
        dot_string=lambda lines: dot_string(*lines), aligned=_aligned
    )
    templates.globals.update(set_number=_SetNames(), by_action=_by_action)
    model: dict[str, Any] = {"report": report, "parts": _parts(report)}
    model["fits_text"] = (
        sum(len(p.tokens) + len(p.rules) for p in model["parts"]) <= _WIDEST_TEXT_TABLE
    )
    if format == "html":
        model["diagrams"] = _diagrams(grammar)
    return templates.get_template(f"report/report.{format}.jinja").render(model)


def _parts(report: Data) -> list[_Part]:
    states = report.get("automaton", [])
    tokens = [each["name"] for each in report["tokens"]]
    rules = [each["name"] for each in report["nonterminals"]]
    is_small = len(states) * (len(tokens) + len(rules)) <= _MOST_CELLS
    size = max(1, len(states)) if is_small else _STATES_IN_A_PART
    parts = []
    for first in range(0, len(states), size):
        some = states[first : first + size]
        used = {name for state in some for name in (*state["actions"], *state["gotos"])}
        parts.append(
            _Part(
                some, [t for t in tokens if t in used], [r for r in rules if r in used]
            )
        )
    return parts


def _by_action(state: Data) -> list[tuple[list[str], list[str]]]:
    """Group a state's tokens by the actions that they have."""
    found: dict[tuple[str, ...], list[str]] = {}
    for token, actions in state["actions"].items():
        found.setdefault(tuple(actions), []).append(token)
    return [(list(actions), tokens) for actions, tokens in found.items()]


def _diagrams(grammar: Grammar) -> list[tuple[str, str, str]]:
    """List the anchor, the heading and the railroad diagram of each rule."""
    tokens = {terminal.kind for terminal in grammar.terminals if terminal.pattern}
    rules: dict[str, list[syntax.Rule]] = {}
    for rule in grammar.file.rules:
        if rule.name.name not in tokens:
            rules.setdefault(rule.name.name, []).append(rule)
    anchors = {name: f"#rule-{number}" for number, name in enumerate(rules)}
    return [
        (
            anchors[name][1:],
            str(
                syntax.Call(first.name.location, name, first.parameters)
                if first.parameters
                else first.name
            ),
            diagram_of(
                [each for rule in (first, *more) for each in rule.alternatives], anchors
            ),
        )
        for name, (first, *more) in rules.items()
    ]


def _aligned(rows: list[list[str]]) -> str:
    widths = [max(map(display_width, column)) for column in zip(*rows)]
    padded = (
        (c + " " * (w - display_width(c)) for c, w in zip(row, widths)) for row in rows
    )
    return "\n".join(("  " + "  ".join(row)).rstrip() for row in padded)
