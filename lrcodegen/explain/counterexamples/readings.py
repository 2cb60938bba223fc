"""Parses a conflict's example with a table, to show what that parser makes of it."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from lrcodegen.explain.counterexamples.derivations import (
    Derivation,
    Expander,
    dot_of,
    leaves_of,
    root_of,
)
from lrcodegen.explain.counterexamples.search import Example
from lrcodegen.grammar.model import END
from lrcodegen.lr.rows import rows_of
from lrcodegen.lr.table import Table

_Span = tuple[int, int]


class ExampleParser:
    """Parses examples that are written in the symbols of the expander's grammar.

    `table` may be that of an amended grammar. Its conflicts are settled as under
    `%expect`.
    """

    def __init__(self, table: Table, expander: Expander) -> None:
        self.grammar = table.grammar
        self.rows = rows_of(table)
        self.expander = expander
        self.names = expander.grammar.names
        self.numbers = {name: n for n, name in enumerate(table.grammar.names)}

    def rejected(self, derivation: Derivation) -> str | None:
        """A shortest sentence with this derivation, if the parser refuses it."""
        tokens = self.expander.shortest_tokens(leaves_of(derivation))
        sentence = self.expander.expand_rules(derivation)
        if self.expander.breaks_exclusion(sentence):
            return None
        if self._spans(derivation, tokens) is not None:
            return None
        return self.expander.grammar.spell(tokens) or "the empty input"

    def reading(self, example: Example) -> tuple[str, str | None]:
        """The ambiguous phrase, and the same phrase with brackets around what the
        parser groups, as in `e "+" (e "*" e)`. The second is None after a syntax error.
        """
        assert example.core is not None
        whole, core = example.derivations[0], example.core[0]
        symbols = leaves_of(whole)
        parts = [self.expander.shortest_tokens([symbol]) for symbol in symbols]
        offsets = [0, *itertools.accumulate(map(len, parts))]
        first = dot_of(whole) - dot_of(core)
        shown = [n for n in range(first, first + len(leaves_of(core))) if parts[n]]
        words = [self.names[symbols[n]] for n in shown]
        phrase = " ".join(words)
        spans = self._spans(whole, [token for part in parts for token in part])
        if spans is None:
            return phrase, None
        starts = {offsets[n]: word for word, n in enumerate(shown)}
        ends = {offsets[n + 1]: word for word, n in enumerate(shown)}
        groups = {(starts[a], ends[b]) for a, b in spans if a in starts and b in ends}
        groups.discard((0, len(words) - 1))
        longer = {(a, b) for a, b in groups if a < b}
        for start, end in longer or {(a, b) for a, b in groups if a == b}:
            words[start] = f"({words[start]}"
            words[end] = f"{words[end]})"
        return phrase, " ".join(words)

    def _spans(
        self, derivation: Derivation, tokens: Sequence[int]
    ) -> set[_Span] | None:
        """The tokens that each reduction covers, or None at a syntax error."""
        grammar, rows = self.grammar, self.rows
        root = self.names[root_of(derivation, self.expander.grammar)]
        starts = grammar.productions[: len(grammar.starts)]
        state = [grammar.names[each.rhs[0]] for each in starts].index(root)
        own = [self.numbers[self.names[token]] for token in tokens]
        stack, position = [(state, 0)], 0  # each state with the place where it ends
        spans = set()
        while True:
            row = rows[stack[-1][0]]
            token = own[position] if position < len(own) else END
            if token in row.shifts:
                position += 1
                stack.append((row.shifts[token], position))
            elif (number := row.reduction_on(token)) is not None:
                rule = grammar.productions[number]
                del stack[len(stack) - len(rule.rhs) :]
                state, start = stack[-1]
                spans.add((start, position))
                stack.append((rows[state].gotos[rule.lhs], position))
            else:
                return spans if row.accepts and token == END else None
