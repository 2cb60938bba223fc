"""How tokens overlap, and the warnings about them that need the table."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial, reduce
from operator import and_

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import bits, members
from lrcodegen.grammar.text.unicode import portable_repr
from lrcodegen.lr.pslr import prospects_of
from lrcodegen.lr.table import Table
from lrcodegen.scanner.automata.overlaps import is_covered_by
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.tokens.lexemes import Lexeme, Lexemes


@dataclass(frozen=True)
class TokenOverlap:
    """Two lexemes that compete: `winner` wins a tie on `sample`, or goes on after it."""

    winner: Lexeme
    loser: Lexeme
    sample: str
    is_tie: bool


def overlaps_of(scanner: ScannerPlan) -> Iterator[TokenOverlap]:
    """Yield the overlaps that may surprise the grammar's author.

    That leaves out two literals, a keyword and a name, and what `%prefer` settles.
    """
    lexemes, words = scanner.lexemes, scanner.words
    for one in lexemes:
        for other in lexemes.neighbours(one):
            is_keyword = one in words.keywords and (
                other in words.word_like
                or other.matches_all_of(one.terminal.literal or "")
            )
            losers = (
                *scanner.rivalry.losers_to(one),
                *scanner.rivalry.losers_to(other),
            )
            if (
                lexemes.rank[other] < lexemes.rank[one]
                or other.is_literal
                or is_keyword
                or one in losers
                or other in losers
            ):
                continue
            overlap = lexemes.overlap(one, other)
            if overlap.tie:
                yield TokenOverlap(one, other, overlap.tie, True)
            elif overlap.first_longer:
                yield TokenOverlap(one, other, overlap.first_longer.sample, False)
            elif overlap.second_longer:
                yield TokenOverlap(other, one, overlap.second_longer.sample, False)


def warn_of_hidden_tokens(
    table: Table, scanner: ScannerPlan, reporter: Reporter
) -> None:
    """Warn of a token that cannot win, because others take all its texts."""
    lexemes = scanner.lexemes
    hidden = {
        lexeme: rivals
        for lexeme in lexemes
        if not (lexeme.is_ignored or lexeme.terminal.scan)
        and (rivals := _covering(lexeme, _winners_of_ties(lexeme, lexemes), -1))
    }
    if not hidden:
        return
    asked = bits(x.token or 0 for rivals in hidden.values() for x in rivals)
    sure = prospects_of(table, asked).sure
    offered = [table.tokens_of(state) for state in range(table.state_count)]
    for lexeme, rivals in hidden.items():
        beside = reduce(and_, (tokens for tokens in offered if tokens & lexeme.bit), -1)
        if beside > 0 and (winners := _covering(lexeme, rivals, beside)):
            reporter.warning(
                lexeme.terminal.location,
                f"{lexeme.terminal.name} can never win: {_either(winners)} takes all "
                "that it matches",
                (
                    "a literal wins a tie with a pattern: write the literal as a pattern"
                    if all(each.is_literal for each in winners)
                    else "of patterns that match the same text the earlier wins: move "
                    "this one up, or narrow the other"
                ),
            )
        else:
            _warn_of_dead_alternatives(table, scanner, lexeme, rivals, sure, reporter)


def _warn_of_dead_alternatives(
    table: Table,
    scanner: ScannerPlan,
    lexeme: Lexeme,
    rivals: list[Lexeme],
    sure: list[int],
    reporter: Reporter,
) -> None:
    """Warn of each place in an alternative where the token loses in every state."""
    grammar, automaton = table.grammar, table.automaton
    winners_among = cache(partial(_covering, lexeme, rivals))
    beside = sum(rival.bit for rival in rivals)
    dead: dict[int, list[Lexeme]] = {}  # by item
    alive: set[int] = set()
    for state, shifts in enumerate(automaton.shifts):
        if lexeme.token in shifts:
            kernel = automaton.kernels[shifts[lexeme.token]]
            if winners := winners_among(sure[state] & beside):
                dead |= dict.fromkeys(kernel, winners)
            else:
                alive.update(kernel)
    productions = {
        item: grammar.productions[automaton.items.production[item]] for item in dead
    }
    for item, production in productions.items():
        name, winner = lexeme.terminal.name, dead[item][0]
        text = scanner.lexemes.overlap(winner, lexeme).tie or ""
        if item in alive or not lexeme.matches_all_of(text):
            continue
        is_word = winner is scanner.words.word and any(
            lexeme.matches_all_of(keyword.terminal.literal or "")
            for keyword in scanner.words.keywords
        )
        # Beside the word token, such a token may be there to take the keywords.
        if not (is_word and len(production.rhs) == 1):
            exception = ", except on a keyword" if is_word else ""
            reporter.warning(
                production.origin.location,
                f"{name} loses to {_either(dead[item])} here{exception}: "
                f"{portable_repr(text)} is read as {winner.terminal.name}",
                f"write {winner.terminal.name} in its place, or make the two patterns "
                "differ; --algorithm glr follows both",
            )


def _winners_of_ties(lexeme: Lexeme, lexemes: Lexemes) -> list[Lexeme]:
    return [
        other
        for other in lexemes.neighbours(lexeme)
        if lexemes.rank[other] < lexemes.rank[lexeme]
        and other.nfa.is_exact
        and other.terminal.name not in lexemes.demoted
        and not (other.terminal.guard or other.terminal.scan)
        and (tie := lexemes.overlap(other, lexeme).tie)
        and other.matches_all_of(tie)
    ]


def _covering(lexeme: Lexeme, rivals: list[Lexeme], tokens: int) -> list[Lexeme]:
    """The rivals among the tokens, if together they match all that the lexeme does."""
    found = [rival for rival in rivals if rival.bit & tokens]
    is_covered = found and is_covered_by(lexeme.nfa, [rival.nfa for rival in found])
    return found if is_covered else []


def _either(lexemes: list[Lexeme]) -> str:
    return " or ".join(lexeme.terminal.name for lexeme in lexemes[:3])


def warn_of_late_choices(
    table: Table, scanner: ScannerPlan, reporter: Reporter
) -> None:
    """Warn where a precedence parser may get a longer token instead of the right one.

    Such a parser does not know exactly which tokens can come next.
    """
    terminals = table.grammar.terminals
    every_token = (1 << len(terminals)) - 1
    for token, beaten in scanner.rivalry.beats.items():
        takers = map(table.tokens_of, range(table.state_count))
        beaten = every_token if scanner.rivalry.beats_ignored >> token & 1 else beaten
        rivals = next(
            (on & beaten for on in takers if on & beaten and not on >> token & 1), 0
        )
        if rivals:
            reporter.warning(
                terminals[token].location,
                f"{terminals[token].name} may be read where {terminals[next(members(rivals))].name} is meant",
                "this method knows only roughly which tokens can come next: "
                "put spaces between such tokens in the input, or use lr1",
            )
