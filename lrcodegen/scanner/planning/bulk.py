"""Plans a scan of many tokens in one call, where the text alone tells each kind.

That is right where no state needs a mode of its own. It is also worth it where the only
thieves are longer literals, such as `>>` beside `>`: a state that shuns one refuses it,
and the scanner goes on a token at a time.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_

from lrcodegen.grammar.model import members
from lrcodegen.scanner.patterns.alphabet import ASCII
from lrcodegen.scanner.patterns.building import class_set
from lrcodegen.scanner.patterns.queries import as_run, reads_unset_group
from lrcodegen.scanner.patterns.tree import ASSERTIONS, Anchor, Pattern, Position
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.planning.modes import Branch, Wanted, build_one_pattern
from lrcodegen.scanner.tokens.lexemes import Lexeme, Lexemes


@dataclass(frozen=True)
class Bulk:
    """One pattern for all tokens, and how to tell a token's kind from its text.

    The kind is sought among the literals, then by the first character, then by matching
    the text again. A grammar has only the steps that it needs.
    """

    skip: Pattern  # empty if nothing is ignored
    branches: tuple[Branch, ...]
    looks_up_literals: bool
    first_characters: dict[str, str]  # by kind
    matched_again: tuple[Lexeme, ...]
    cut: Pattern | None  # a character at which the text can be cut into parts


@dataclass(frozen=True)
class Obstacle:
    """Why a grammar is not scanned in bulk."""

    reason: str
    token: str | None = None


def plan_bulk(scanner: ScannerPlan, shunned: int, doubted: int) -> Bulk | Obstacle:
    """Plan a bulk scan, or say why there can be none.

    `shunned` and `doubted` are the tokens that any state shuns or doubts.
    """
    lexemes = scanner.lexemes
    if obstacle := _obstacle_in_grammar(scanner, shunned, doubted):
        return obstacle
    tokens = [lexeme for lexeme in lexemes if not lexeme.is_ignored]
    wanted = Wanted(sum(lexeme.bit for lexeme in tokens))
    skip, branches = build_one_pattern(scanner.rivalry, wanted)
    if not branches:
        return Obstacle("no token has a text")
    for branch in branches:
        if branch.kind is None and reads_unset_group(branch.lexemes[0].as_written):
            return _obstacle(branch.lexemes[0], "refers back to an optional group")
        if branch.kind is None:
            return _obstacle(branch.lexemes[0], "is ignored, but a token can beat it")
        if branch.doubtful:
            return _obstacle(
                branch.lexemes[0], "and another token can each be the longer"
            )
    unique = _unique_firsts(tokens)
    looks_up_literals = any(x.is_literal and x.first & ~unique for x in tokens)
    recognised = dict.fromkeys(
        x for x in tokens if not (looks_up_literals and x.is_literal)
    )
    # A lone pattern is whatever is no literal, so its first character need not be read.
    is_lone = [lexeme.is_literal for lexeme in recognised] == [False]
    unique = 0 if is_lone else _unique_firsts(recognised)
    leading = (branch.lexemes[0] for branch in branches)
    again = tuple(x for x in leading if x in recognised and x.first & ~unique)
    # Out of its place, a text says nothing of what an assertion saw around it. The last
    # branch needs no match: it is what remains.
    for lexeme in again[:-1]:
        if lexeme.as_written.contains(*ASSERTIONS):
            return _obstacle(lexeme, "looks at the text around it")
    firsts = {x.kind: "".join(map(chr, members(x.first & unique))) for x in recognised}
    return Bulk(
        skip.pattern,
        tuple(branches),
        looks_up_literals,
        {kind: characters for kind, characters in firsts.items() if characters},
        again,
        _cut_pattern(lexemes),
    )


def _obstacle_in_grammar(
    scanner: ScannerPlan, shunned: int, doubted: int
) -> Obstacle | None:
    grammar = scanner.lexemes.grammar
    if grammar.file.indent is not None:
        return Obstacle("%indent needs each line's first token")
    for each in grammar.file.implied:
        return Obstacle(f"{each.name} depends on the skipped text", each.name.name)
    if grammar.shifts_end:
        return Obstacle("a rule reads the end of input")
    for lexeme in scanner.lexemes:
        terminal = lexeme.terminal
        if scanner.rivalry.losers_to(lexeme):
            return _obstacle(lexeme, "is under %prefer")
        if lexeme.has_groups and not grammar.builds_tree:  # `findall` would return them
            return _obstacle(lexeme, "refers back to a group")
        if terminal.is_raw or terminal.scan or terminal.guard:
            directive = (
                "%raw" if terminal.is_raw else "%scan" if terminal.scan else "%when"
            )
            return _obstacle(lexeme, f"is under {directive}")
    for lexeme in scanner.lexemes:
        is_harmless = lexeme.is_literal and not lexeme.bit & scanner.rivalry.wins_ties
        if lexeme.bit & (doubted if is_harmless else doubted | shunned):
            return _obstacle(
                lexeme, "can take another token's text, and cannot come everywhere"
            )
    return None


def _obstacle(lexeme: Lexeme, reason: str) -> Obstacle:
    return Obstacle(f"{lexeme.terminal.name} {reason}", lexeme.kind)


def _cut_pattern(lexemes: Lexemes) -> Pattern | None:
    """A set of the characters at which a text can be cut and its parts scanned apart.

    They are plain white space that no other pattern can read or look past.
    """
    boundaries = Anchor(Position.BOUNDARY), Anchor(Position.NO_BOUNDARY)
    nodes = (node for lexeme in lexemes for node in lexeme.as_written.walk())
    if any(isinstance(x, ASSERTIONS) and x not in boundaries for x in nodes):
        return None
    for run in (x for x in lexemes if x.is_ignored and as_run(x.as_written)):
        others = (step for x in lexemes if x is not run for step in x.nfa.classes)
        if cuts := run.first & ASCII & ~reduce(or_, others, 0):
            return class_set(cuts)
    return None


def _unique_firsts(lexemes: Iterable[Lexeme]) -> int:
    """The ASCII characters that no two of the lexemes can begin with."""
    seen = shared = 0
    for lexeme in lexemes:
        shared |= seen & lexeme.first
        seen |= lexeme.first
    return ASCII & ~shared
