"""Finds the word token, and the literals that it makes keywords."""

from __future__ import annotations

import re
import string
from dataclasses import dataclass
from functools import reduce
from operator import or_

from lrcodegen.grammar.model import members
from lrcodegen.grammar.text.unicode import is_stable
from lrcodegen.scanner.automata.dfa import Dfa
from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.automata.overlaps import overlap_of
from lrcodegen.scanner.patterns.alphabet import ASCII
from lrcodegen.scanner.patterns.building import one_of
from lrcodegen.scanner.patterns.queries import factored, length_range
from lrcodegen.scanner.patterns.tree import (
    ASSERTIONS,
    Anchor,
    BackReference,
    Conditional,
    Lookaround,
    Pattern,
    Position,
    Repeat,
    items_of,
    sequence,
)
from lrcodegen.scanner.tokens.lexemes import Lexeme, Lexemes

_WORD_LIKE = r"[^\W\d]\S*"


@dataclass(frozen=True)
class Words:
    """A grammar's word token, which matches names, and its keywords."""

    word: Lexeme | None = None
    # The word token, and each token under %when that has the same pattern.
    word_like: frozenset[Lexeme] = frozenset()
    keywords: tuple[Lexeme, ...] = ()
    # Keywords of which the word token matches all, or nothing, wherever they stand.
    whole: frozenset[Lexeme] = frozenset()
    # Keywords that it always matches in full, so the scanner looks them up by text.
    covered: frozenset[Lexeme] = frozenset()
    # Matches where one of those may stand in a case that the word token lacks: `"ask"i`
    # matches aſk, as it does in `re`, and `[A-Za-z]+` does not.
    odd_spelling: Pattern | None = None


def find_words(lexemes: Lexemes) -> Words:
    word = _word_token(lexemes)
    if word is None:
        return Words()
    keywords = _keywords_of(word, lexemes)
    twins = {
        lexeme
        for lexeme in lexemes
        if lexeme.terminal.guard and lexeme.as_written == word.as_written
    }
    whole = frozenset(k for k in keywords if _is_whole(k, word, lexemes))
    is_plain = not (word.terminal.is_raw or word.terminal.scan)
    covered = frozenset(k for k in whole if is_plain and _is_covered(k, word))
    odd = _odd_spelling([k for k in covered if k.terminal.caseless], word)
    return Words(word, frozenset({word, *twins}), keywords, whole, covered, odd)


def _odd_spelling(keywords: list[Lexeme], word: Lexeme) -> Pattern | None:
    steps = {step for keyword in keywords for step in keyword.nfa.classes}
    lacking = (step & ~own for step in steps for own in word.nfa.classes if step & own)
    odd = reduce(or_, lacking, 0) & ~ASCII
    if not odd:
        return None
    usual, rare = (
        one_of(word.nfa.alphabet.samples[n] for n in members(classes))
        for classes in (reduce(or_, steps) & ~odd, odd)
    )
    longest = max(len(keyword.terminal.literal or "") for keyword in keywords)
    return sequence(Repeat(usual, 0, longest), rare)


def name_tokens(lexemes: Lexemes) -> list[Lexeme]:
    """Return the patterns that could be the word token."""
    # Only the space and the tab count: `[a-z\x80-\uffff]+` is meant as a word.
    spaces = lexemes.alphabet.of_characters(" \t")
    return [
        lexeme
        for lexeme in lexemes
        if not (lexeme.is_ignored or lexeme.is_literal)
        and not any(classes & spaces for classes in lexeme.nfa.classes)
        and not (
            lexeme.terminal.guard or lexeme.terminal.scan or lexeme.terminal.is_raw
        )
    ]


def _word_token(lexemes: Lexemes) -> Lexeme | None:
    chosen = lexemes.grammar.file.word
    if chosen is not None:
        patterns = (x for x in lexemes if not x.is_ignored and not x.is_literal)
        return next((lexeme for lexeme in patterns if lexeme.kind == chosen.name), None)
    candidates = name_tokens(lexemes)
    best = max(candidates, key=lambda x: len(_keywords_of(x, lexemes)), default=None)
    return best if best is not None and _keywords_of(best, lexemes) else None


def _keywords_of(word: Lexeme, lexemes: Lexemes) -> tuple[Lexeme, ...]:
    flags = re.ASCII if lexemes.grammar.file.is_bytes else 0
    return tuple(
        lexeme
        for lexeme in lexemes
        if lexeme.is_literal
        and is_stable(lexeme.terminal.literal or "")
        and re.fullmatch(_WORD_LIKE, lexeme.terminal.literal or "", flags)
        and any(map(word.matches_all_of, _spellings(lexeme)))
    )


def _spellings(keyword: Lexeme) -> set[str]:
    text = keyword.terminal.literal or ""
    return {text, text.lower(), text.upper()} if keyword.terminal.caseless else {text}


def _is_covered(keyword: Lexeme, word: Lexeme) -> bool:
    """Whether the word token matches the keyword whatever text surrounds it.

    The word token may begin by ruling out other words, as `(?!asm\\b)\\w+` does.
    """
    items = list(items_of(factored(word.as_written)))
    while isinstance(first := items[0], Lookaround):
        if first.is_behind or not first.is_negative:
            return False
        if not length_range(first.body)[0] or first.contains(
            BackReference, Conditional
        ):
            return False
        ruled_out = Dfa(Nfa.of_pattern(first.body, word.nfa.alphabet))
        if overlap_of(ruled_out, keyword.dfa).is_possible:
            return False
        del items[0]
    return not sequence(*items).contains(*ASSERTIONS)


def _is_whole(keyword: Lexeme, word: Lexeme, lexemes: Lexemes) -> bool:
    """Whether the word token never matches just a part of the keyword.

    A pattern that matches all of a text matches no less when more text follows,
    unless an assertion looks at that text.
    """
    items = list(items_of(factored(word.as_written)))
    while isinstance(items[0], ASSERTIONS):
        del items[0]
    text = keyword.terminal.literal or ""
    if items[-1] == Anchor(Position.BOUNDARY) and re.fullmatch(r"\w+", text):
        del items[-1]
    if sequence(*items).contains(*ASSERTIONS):
        return False
    if not keyword.terminal.caseless:
        return True
    letters = set(text.lower()) & set(string.ascii_lowercase)
    cases = [lexemes.alphabet.of_characters(c + c.upper()) for c in letters]
    return all(map(word.matches_all_of, _spellings(keyword))) and all(
        classes & both in (0, both) for classes in word.nfa.classes for both in cases
    )
