"""Everything that a generated scanner is made from.

The scanner guesses the longest match among all tokens. If the parser can take the guess,
it is also the longest among those it can take. If not, the choice is made again, with
the parser's help, from the guess's *fallbacks*.
"""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import Grammar
from lrcodegen.scanner.bulk import Bulk, plan_bulk
from lrcodegen.scanner.checks import check_lexemes
from lrcodegen.scanner.guess import Guess, plan_guess
from lrcodegen.scanner.keywords import Words, find_words
from lrcodegen.scanner.lexemes import Lexeme, Lexemes

ANY_TOKEN = -1


@dataclass(frozen=True)
class ScannerPlan:
    lexemes: Lexemes
    words: Words
    guess: Guess
    bulk: Bulk | None
    # By token, the set of tokens that could be meant where it is guessed.
    fallbacks: dict[int, int]


def plan_scanner(grammar: Grammar, reporter: Reporter) -> ScannerPlan:
    lexemes = Lexemes(grammar)
    words = find_words(lexemes)
    check_lexemes(lexemes, words, reporter)
    guess = plan_guess(lexemes, words)
    fallbacks = {
        lexeme.token: found
        for lexeme in lexemes
        if lexeme.token is not None and (found := _fallbacks(lexeme, lexemes, words))
    }
    return ScannerPlan(lexemes, words, guess, plan_bulk(guess, lexemes), fallbacks)


def _fallbacks(guessed: Lexeme, lexemes: Lexemes, words: Words) -> int:
    found = 0
    for other in () if guessed.terminal.is_raw else lexemes.neighbours(guessed):
        if other.terminal.is_raw or _is_ruled_out(guessed, other, words):
            continue
        overlap = lexemes.overlap(guessed, other)
        wins_tie = overlap.tie and lexemes.rank[guessed] < lexemes.rank[other]
        if overlap.first_longer or wins_tie:
            found |= ANY_TOKEN if other.token is None else 1 << other.token
    return found


def _is_ruled_out(guessed: Lexeme, other: Lexeme, words: Words) -> bool:
    """A keyword is never part of a word, and a word is never a reserved keyword."""
    if guessed in words.word_like:
        return other in words.whole
    if guessed not in words.covered:
        return False
    if other in words.word_like:
        return not guessed.terminal.is_soft
    lengths = {len(lexeme.terminal.literal or "") for lexeme in (guessed, other)}
    return other in words.whole and len(lengths) == 2
