"""Fits the table to `%implied` tokens, and to the end of a sentence in a stream.

Such a token is considered only once the next token is refused. By then the parser may
have reduced. That is harmless where the implied token calls for the same reductions, so
a state in which it does not must refuse at once. For

    postfix ::= operand | operand SAME_LINE "++"

the state after `operand` must not reduce by default on `++`.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lrcodegen.grammar.model import END, Grammar, bits, members
from lrcodegen.lr.rows import Row
from lrcodegen.lr.table import Table


def implied_tokens(grammar: Grammar) -> int:
    tokens = grammar.supplied_by("%implied")
    return tokens | 1 << END if grammar.is_streamed else tokens


def with_followers(grammar: Grammar, tokens: int, textless: int) -> int:
    """Add to `tokens` all that can follow those among them that are `textless`."""
    for token in members(tokens & textless & ~(1 << END)):
        tokens |= grammar.follow[token]
    return tokens


def refusing_in_time(table: Table, rows: list[Row]) -> list[Row]:
    """Remove the default reduction for each token that may need an implied one first."""
    return [
        replace(row, errors=row.errors | (tokens & ~table.tokens_of(state)))
        for state, (row, tokens) in enumerate(zip(rows, _misled(table, rows)))
    ]


def misleading_lookaheads(table: Table, rows: list[Row]) -> int:
    """The lookaheads that cause a reduction, though an implied token may be due first.

    Only the stack can tell whether they can come.
    """
    found = 0
    for state, tokens in enumerate(_misled(table, rows)):
        found |= tokens & table.tokens_of(state)
    return found


def _misled(table: Table, rows: list[Row]) -> Iterator[int]:
    """For each state, the tokens that reduce where an implied token may need otherwise."""
    grammar, implied = table.grammar, implied_tokens(table.grammar)
    every_token = (1 << len(grammar.terminals)) - 1

    def followers(row: Row, due: int) -> int:
        shifted = row.shifts.get(due)
        tokens = grammar.follow[due] if shifted is None else table.tokens_of(shifted)
        may_end = grammar.is_streamed and (due == END or tokens >> END & 1)
        return every_token if may_end else tokens

    for state, row in enumerate(rows):
        yield bits(
            token
            for due in members(table.tokens_of(state) & implied)
            for token in members(followers(row, due))
            if row.reduction_on(token) not in (None, row.reduction_on(due))
        )
