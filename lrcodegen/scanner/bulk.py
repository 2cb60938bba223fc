"""Plans a scan of the whole text in one call, with each kind told from the text alone."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass

from lrcodegen.grammar.model import members
from lrcodegen.scanner.alphabet import ASCII
from lrcodegen.scanner.guess import DOUBT, Branch, Guess
from lrcodegen.scanner.lexemes import LINE_BREAK, Lexeme, Lexemes
from lrcodegen.scanner.nfa import ASSERTIONS, nodes_of


@dataclass(frozen=True)
class Bulk:
    """A kind is sought among the literals, then by the first character, then by
    matching the token's text again. A grammar has only the steps that it needs."""

    looks_up_literals: bool
    first_characters: dict[str, str]  # by kind
    matched_again: tuple[Branch, ...]
    inner_groups: int  # those of back-references


def plan_bulk(guess: Guess, lexemes: Lexemes) -> Bulk | None:
    branches = guess.branches
    if not branches or any(b.kind in (DOUBT, None, LINE_BREAK) for b in branches):
        return None
    if any(lexeme.terminal.is_raw or lexeme.terminal.guard for lexeme in lexemes):
        return None
    tokens = [lexeme for lexeme in lexemes if not lexeme.is_ignored]
    unique = _unique_firsts(tokens)
    looks_up_literals = any(x.is_literal and x.first & ~unique for x in tokens)
    told = dict.fromkeys(x for x in tokens if not (looks_up_literals and x.is_literal))
    unique = _unique_firsts(told)
    again = tuple(
        b for b in branches if b.lexemes[0] in told and b.lexemes[0].first & ~unique
    )
    # Out of its place, a text says nothing of what an assertion saw around it. The last
    # branch needs no match: it is what remains.
    for branch in again[:-1]:
        if any(name in ASSERTIONS for name, _ in nodes_of(branch.lexemes[0].tree)):
            return None
    firsts = {x.kind: "".join(map(chr, members(x.first & unique))) for x in told}
    whole = "|".join([guess.skip, *(branch.regex for branch in branches)])
    return Bulk(
        looks_up_literals,
        {kind: characters for kind, characters in firsts.items() if characters},
        again,
        re.compile(whole).groups,
    )


def _unique_firsts(lexemes: Iterable[Lexeme]) -> int:
    """The ASCII characters that no two of them can begin with."""
    seen = shared = 0
    for lexeme in lexemes:
        shared |= seen & lexeme.first
        seen |= lexeme.first
    return ASCII & ~shared
