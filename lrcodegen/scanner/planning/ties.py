"""The tokens that match the same text, of which GLR follows all."""

from __future__ import annotations

from lrcodegen.lr.table import Table
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.tokens.lexemes import Lexeme


def ties_of(table: Table, scanner: ScannerPlan) -> dict[Lexeme, list[Lexeme]]:
    """For each token, those that lose a tie to it. It is empty if no tie can arise."""
    reserved = {x for x in scanner.words.keywords if not x.terminal.is_soft}
    lexemes, found = scanner.lexemes, {}
    for one in lexemes:
        # A token under %when is there to take the text away from the others.
        if one.is_ignored or one.terminal.guard:
            continue
        losers = [
            other
            for other in lexemes.neighbours(one)
            if not other.is_ignored
            and lexemes.rank[other] > lexemes.rank[one]
            and not (one in reserved and other in scanner.words.word_like)
            and _can_tie(scanner, one, other)
        ]
        if losers:
            found[one] = losers
    pairs = [one.bit | other.bit for one, losers in found.items() for other in losers]
    offered = {table.tokens_of(state) for state in range(table.state_count)}
    can_meet = any(pair & tokens == pair for pair in pairs for tokens in offered)
    return found if can_meet or table.conflicts else {}


def _can_tie(scanner: ScannerPlan, one: Lexeme, other: Lexeme) -> bool:
    overlap = scanner.lexemes.overlap(one, other)
    has_hook = one.terminal.scan or other.terminal.scan
    return bool(overlap.tie or (has_hook and overlap.is_possible))
