"""Finds the word token, and the literals that it makes keywords."""

from __future__ import annotations

import re
import string
from dataclasses import dataclass
from functools import reduce
from operator import or_

from lrcodegen.grammar.model import members
from lrcodegen.grammar.text.unicode import is_stable
from lrcodegen.scanner import regexes
from lrcodegen.scanner.alphabet import ASCII
from lrcodegen.scanner.dfa import Dfa
from lrcodegen.scanner.lexemes import Lexeme, Lexemes
from lrcodegen.scanner.nfa import ASSERTIONS, Nfa, nodes_of
from lrcodegen.scanner.overlaps import overlap_of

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
    odd_spelling: str = ""


def find_words(lexemes: Lexemes) -> Words:
    word = _word_token(lexemes)
    if word is None:
        return Words()
    keywords = _keywords_of(word, lexemes)
    twins = {
        lexeme
        for lexeme in lexemes
        if lexeme.terminal.guard and lexeme.regex in (word.regex, f"(?:{word.regex})")
    }
    whole = frozenset(k for k in keywords if _is_whole(k, word, lexemes))
    is_plain = not (word.terminal.is_raw or word.terminal.scan)
    covered = frozenset(k for k in whole if is_plain and _is_covered(k, word))
    odd = _odd_spelling([k for k in covered if k.terminal.caseless], word)
    return Words(word, frozenset({word, *twins}), keywords, whole, covered, odd)


def _odd_spelling(keywords: list[Lexeme], word: Lexeme) -> str:
    steps = {step for keyword in keywords for step in keyword.nfa.classes}
    lacking = (step & ~own for step in steps for own in word.nfa.classes if step & own)
    odd = reduce(or_, lacking, 0) & ~ASCII
    if not odd:
        return ""
    usual, rare = (
        regexes.of_characters(word.nfa.alphabet.samples[n] for n in members(classes))
        for classes in (reduce(or_, steps) & ~odd, odd)
    )
    longest = max(len(keyword.terminal.literal or "") for keyword in keywords)
    return f"{usual}{{0,{longest}}}{rare}"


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
    nodes = list(word.tree)
    while nodes and str(nodes[0][0]) == "ASSERT_NOT" and nodes[0][1][0] > 0:
        tree = nodes.pop(0)[1][1]
        if not tree.getwidth()[0] or any(
            n.startswith("GROUPREF") for n, _ in nodes_of(tree)
        ):
            return False
        ruled_out = Dfa(Nfa.of_pattern(tree, word.nfa.alphabet))
        if overlap_of(ruled_out, keyword.dfa).is_possible:
            return False
    return all(name not in ASSERTIONS for name, _ in nodes_of(nodes))


def _is_whole(keyword: Lexeme, word: Lexeme, lexemes: Lexemes) -> bool:
    """Whether the word token never matches just a part of the keyword.

    A pattern that matches all of a text matches no less when more text follows,
    unless an assertion looks at that text.
    """
    nodes = list(word.tree)
    while nodes and str(nodes[0][0]) in ASSERTIONS:
        del nodes[0]
    text = keyword.terminal.literal or ""
    if nodes and str(nodes[-1][1]) == "AT_BOUNDARY" and re.fullmatch(r"\w+", text):
        del nodes[-1]
    if any(name in ASSERTIONS for name, _ in nodes_of(nodes)):
        return False
    if not keyword.terminal.caseless:
        return True
    letters = set(text.lower()) & set(string.ascii_lowercase)
    cases = [lexemes.alphabet.of_characters(c + c.upper()) for c in letters]
    return all(map(word.matches_all_of, _spellings(keyword))) and all(
        classes & both in (0, both) for classes in word.nfa.classes for both in cases
    )
