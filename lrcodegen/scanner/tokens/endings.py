"""Keeps a token that ends in a word from being cut out of a longer word.

The word token does that for its keywords. This is for the rest: `"is not"`, `"#include"`,
`/select/i`, and `"END"` where only another pattern has capitals. Such a token does not
match where a name, begun at its last word, would go on.
"""

from __future__ import annotations

import string
from functools import reduce
from operator import and_, or_

from lrcodegen.grammar.text.unicode import is_stable
from lrcodegen.scanner.automata.dfa import DEAD, START
from lrcodegen.scanner.patterns.alphabet import ASCII
from lrcodegen.scanner.patterns.building import exact_class_set, word_ending
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    Character,
    Choice,
    Lookaround,
    Pattern,
    Repeat,
    Scope,
    Sequence,
    choice,
    sequence,
)
from lrcodegen.scanner.tokens.keywords import Words, name_tokens
from lrcodegen.scanner.tokens.lexemes import Ending, Lexeme, Lexemes

_MAX_TEXTS = 500

Text = tuple[int, ...]  # for each character, the classes that it may be of


def find_endings(lexemes: Lexemes, words: Words) -> dict[int, Ending]:
    """Return, by token, what must not follow its match."""
    texts = {lexeme: _texts_of(lexeme) for lexeme in lexemes}
    names = [words.word] if words.word else []
    if lexemes.grammar.file.word is None:
        names += (x for x in name_tokens(lexemes) if x is not words.word)
    finder = _EndingFinder(lexemes, words, [name for name in names if not texts[name]])
    keywords = set(words.keywords)
    return {
        lexeme.token: ending
        for lexeme, own in texts.items()
        if own and lexeme.token is not None and lexeme not in keywords
        if (ending := finder.ending_of(lexeme, own)).pattern != EMPTY
    }


def continuations(lexeme: Lexeme, text: Text, surely: bool = False) -> int:
    """The classes with which the lexeme's match of the text can go on.

    With `surely`, only those with which it must go on, however the text is spelled.
    """
    dfa, states = lexeme.dfa, {START}
    for step in text:
        states = {to for s in states for on, to in dfa.moves(s) if on & step} - {DEAD}
    accepts = dfa.must_accept if surely else dfa.may_accept
    found = [
        sum(on for on, to in dfa.moves(state) if accepts(to))
        for state in states
        if dfa.may_accept(state)
    ]
    return reduce(and_ if surely else or_, found) if found else 0


def text_of(literal: Lexeme) -> Text:
    return tuple(reversed(literal.nfa.classes))


class _EndingFinder:
    def __init__(self, lexemes: Lexemes, words: Words, names: list[Lexeme]) -> None:
        self.lexemes, self.word, self.names = lexemes, words.word, names
        self.alphabet = alphabet = lexemes.alphabet
        self.word_characters = alphabet.of_category(r"\w")
        self.digits = alphabet.of_characters(string.digits)
        self.alphanumerics = self.word_characters & ~alphabet.of_characters("_")
        self.letters = self.alphanumerics & ~alphabet.of_category(r"\d")
        self.letters &= ASCII if lexemes.grammar.file.is_bytes else -1
        follow = lexemes.grammar.follow
        numbers = (x for x in lexemes if x.first & ASCII & self.digits)
        self.after_numbers = reduce(
            or_,
            (
                follow[x.token]
                for x in numbers
                if x.token is not None and not x.first & ASCII & self.letters
            ),
            0,
        )
        skips = any(lexeme.is_ignored for lexeme in lexemes)
        self.unspaced = [x for x in lexemes if x.terminal.is_raw or not skips]

    def ending_of(self, lexeme: Lexeme, texts: list[Text]) -> Ending:
        """Each text of a pattern such as `/<=|and/` ends in its own way."""
        after = [self._after(text) if self._is_word(text) else 0 for text in texts]
        if any(after):  # among words, as in `/an?|the/`, a lone letter is a word too
            after = [
                self._after(text) & self.letters if len(text) == 1 else classes
                for text, classes in zip(texts, after)
            ]
            joined = self._joined_to(lexeme)
            after = [self._rounded(classes & ~joined) for classes in after]
        common = reduce(and_, after)
        checks = [word_ending(common)]
        for classes in sorted(set(after) - {common}):
            exempt = (text for text, own in zip(texts, after) if classes & ~own)
            options = sorted(set(map(self._lookbehind, exempt)), key=str)
            checks.append(choice(word_ending(classes), *options))
        return Ending(common, sequence(*checks))

    def _lookbehind(self, text: Text) -> Pattern:
        """Return an assertion that the last two characters are those of the text."""
        steps = (exact_class_set(step, self.alphabet) for step in text[-2:])
        return Lookaround(sequence(*steps), is_behind=True)

    def _rounded(self, classes: int) -> int:
        """Beyond ASCII, keep all word characters or none, which a pattern can say."""
        beyond = self.word_characters & ~ASCII
        has_any = classes & beyond & ~self.alphabet.folding_to_ascii
        return classes & ASCII | (beyond if has_any else 0)

    def _is_word(self, text: Text) -> bool:
        """One letter is no word: `-I` and `\\u` are meant to have more joined to them."""
        return sum(bool(step & self.letters) for step in text) > 1

    def _after(self, text: Text) -> int:
        """Return the classes with which a name, begun at the text's last word, goes on."""
        if not text[-1] & self.word_characters:
            return 0
        starts = (n for n, step in enumerate(text, 1) if not step & self.alphanumerics)
        last_words = [
            text[start:]
            for start in (0, *starts)
            if any(step & self.letters for step in text[start:])
        ]
        found = 0
        for name in self.names:
            classes = reduce(or_, (continuations(name, word) for word in last_words), 0)
            if classes and name is self.word:
                return classes
            # A pattern such as `\S+` does not tell where a word ends.
            takes_anything = classes & self.alphabet.of_characters("()")
            found |= classes & self.word_characters if takes_anything else classes
        return found

    def _joined_to(self, lexeme: Lexeme) -> int:
        """The classes that are meant to follow the lexeme with no space between.

        They begin raw text, or a number after a unit, as in 1hr30min. If nothing is
        skipped, they begin whatever can follow.
        """
        assert lexeme.token is not None
        following = self.lexemes.grammar.follow[lexeme.token]
        found = reduce(or_, (x.first for x in self.unspaced if x.bit & following), 0)
        return found | (self.digits if lexeme.bit & self.after_numbers else 0)


def _texts_of(lexeme: Lexeme) -> list[Text]:
    """All texts of a literal, or of a pattern that only lists words. Otherwise none."""
    terminal = lexeme.terminal
    if lexeme.is_ignored or terminal.scan or terminal.is_raw:
        return []
    if lexeme.is_literal:
        return [text_of(lexeme)] if is_stable(terminal.literal or "") else []
    if not _lists_words(lexeme.as_written):
        return []
    texts: list[Text] = []
    work: list[tuple[tuple[int, ...], tuple[int, ...]]] = [((lexeme.nfa.start,), ())]
    while work:
        states, text = work.pop()
        accepts, moves = lexeme.nfa.at(states[-1])
        if accepts:
            texts.append(text)
        work += (((*states, to), (*text, on)) for on, to in moves if to not in states)
        if len(texts) > _MAX_TEXTS:
            return []
    return texts


def _lists_words(pattern: Pattern) -> bool:
    """Whether the pattern spells out each character, and repeats only white space."""
    match pattern:
        case Character():
            return pattern.is_verbatim or _is_space(pattern) or _is_case_pair(pattern)
        case Sequence() | Choice() | Scope() | Repeat(least=0, most=1):
            return all(map(_lists_words, pattern.children))
        case Repeat(Character() as body):
            return _is_space(body)
    return False


def _is_space(character: Character) -> bool:
    """Whether it is a space, a tab or a set of white space, and no lone line break."""
    return (
        not character.is_negated
        and character.literal not in ("\n", "\r")
        and set(character.categories) <= {r"\s"}
        and all(low == high and chr(low) in " \t\n\r" for low, high in character.ranges)
    )


def _is_case_pair(character: Character) -> bool:
    """Whether it is one letter in both cases, such as `[Ss]`."""
    if character.is_negated or character.categories or len(character.ranges) != 2:
        return False
    return len({chr(code).lower() for pair in character.ranges for code in pair}) == 1
