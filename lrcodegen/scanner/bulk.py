"""Plans a scan of the whole text in one call, with each kind told from the text alone."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_

from lrcodegen.grammar.model import members
from lrcodegen.scanner import regexes
from lrcodegen.scanner.alphabet import ASCII
from lrcodegen.scanner.guess import DOUBT, Branch, Guess, run_of_characters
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
    cut: str | None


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
    # A lone pattern is whatever is no literal, so its first character need not be read.
    is_lone = [lexeme.is_literal for lexeme in told] == [False]
    unique = 0 if is_lone else _unique_firsts(told)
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
        _cut_pattern(lexemes),
    )


def _cut_pattern(lexemes: Lexemes) -> str | None:
    """For the characters at which a text can be cut and its parts scanned apart: plain
    white space that no other pattern can read or look past."""
    for lexeme in lexemes:
        for name, argument in nodes_of(lexeme.tree):
            if name in ASSERTIONS and not (
                name == "AT" and "BOUNDARY" in str(argument)
            ):
                return None
    for run in (x for x in lexemes if x.is_ignored and run_of_characters(x)):
        others = (step for x in lexemes if x is not run for step in x.nfa.classes)
        if cuts := run.first & ASCII & ~reduce(or_, others, 0):
            return regexes.of_classes(cuts)
    return None


def _unique_firsts(lexemes: Iterable[Lexeme]) -> int:
    """The ASCII characters that no two of them can begin with."""
    seen = shared = 0
    for lexeme in lexemes:
        shared |= seen & lexeme.first
        seen |= lexeme.first
    return ASCII & ~shared
