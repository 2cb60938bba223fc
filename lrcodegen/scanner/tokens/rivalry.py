"""Which tokens can take text that another is meant to have.

A token *beats* another if its match can be longer, or ties and ranks first. That matters
only where the other can come and it cannot. Even there it is often harmless. Where `=`
can come and `==` cannot, the text "==" is an error either way, unless a token that begins
with "=" can follow `=`. So the scanner may take `==`, and sort it out if it is refused.
But `>>` *steals* from `>`, if one `>` can follow another: it must be scanned for only
where it can come.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from lrcodegen.grammar.model import END, bits, members
from lrcodegen.scanner.automata.overlaps import Longer
from lrcodegen.scanner.automata.runaways import Runaway, runaway_of
from lrcodegen.scanner.planning.implied import with_followers
from lrcodegen.scanner.tokens.keywords import Words
from lrcodegen.scanner.tokens.lexemes import Lexeme, Lexemes


class Rivalry:
    def __init__(self, lexemes: Lexemes, words: Words) -> None:
        self.lexemes, self.words = lexemes, words
        self._keywords = set(words.keywords)
        supplied = {each.name.name for each in lexemes.grammar.file.implied}
        self._textless = bits(
            number
            for number, each in enumerate(lexemes.grammar.terminals)
            if each.scan or each.kind in supplied
        )
        self._first_of = cache(self._first_of_tokens)
        self.runaway = cache(self._runaway)
        # For each token, the tokens that it beats, and those that steal from it.
        self.beats: dict[int, int] = defaultdict(int)
        self.thieves: dict[int, int] = defaultdict(int)
        self.beats_ignored = 0  # the tokens that steal from ignored text
        self.wins_ties = 0  # the tokens that win a tie with another lexeme
        for lexeme in lexemes:
            if not lexeme.is_ignored:
                for other in lexemes.neighbours(lexeme):
                    self._compare(lexeme, other)
        self.victims = sum(1 << token for token in self.thieves)

    def thieves_of(self, tokens: int) -> int:
        found = 0
        for token in members(tokens & self.victims):
            found |= self.thieves[token]
        return found

    def losers_to(self, lexeme: Lexeme) -> list[Lexeme]:
        """The lexemes that `%prefer` puts below this one, and that overlap with it."""
        names = lexeme.terminal.preferred_to
        rivals = self.lexemes.neighbours(lexeme) if names else ()
        return [
            other
            for other in rivals
            if other.terminal.name in names
            and self.lexemes.overlap(lexeme, other).is_possible
        ]

    def can_go_on(self, lexeme: Lexeme, classes: int) -> bool:
        """Whether the input can be valid if one of these classes follows the lexeme."""
        if lexeme.token is None:
            return True
        return bool(classes & self._first_of(self.lexemes.grammar.follow[lexeme.token]))

    def runs_past(self, one: Lexeme, other: Lexeme) -> Longer | None:
        """How `one` can read far beyond the match of `other`, and then fail."""
        longer = (
            None if one.is_literal else self.lexemes.overlap(one, other).first_longer
        )
        runaway = longer and longer.states_alone and self.runaway(one)
        if not (longer and runaway) or longer.states_alone.isdisjoint(runaway.endless):
            return None
        return longer

    def _runaway(self, lexeme: Lexeme) -> Runaway | None:
        return runaway_of(lexeme.dfa)

    def _first_of_tokens(self, tokens: int) -> int:
        """The classes that these tokens, or ignored text, can begin with."""
        grammar, found = self.lexemes.grammar, 0
        tokens = with_followers(grammar, tokens, self._textless)
        if grammar.is_streamed and tokens >> END & 1:
            return self.lexemes.alphabet.everything
        for lexeme in self.lexemes.all:
            if lexeme.is_ignored or lexeme.bit & tokens:
                found |= lexeme.first
        return found

    def _compare(self, one: Lexeme, other: Lexeme) -> None:
        assert one.token is not None
        if self._is_settled_by_words(one, other):
            return
        overlap = self.lexemes.overlap(one, other)
        wins_tie = overlap.tie and self.lexemes.rank[one] < self.lexemes.rank[other]
        # The end that %scan gives has nothing to do with the pattern's.
        is_unknown = overlap.is_possible and bool(
            one.terminal.scan or other.terminal.scan
        )
        is_unknown = is_unknown or other in self.losers_to(one)  # length does not count
        longer = overlap.first_longer
        if not (wins_tie or is_unknown or longer):
            return
        self.beats[one.token] |= other.bit
        self.wins_ties |= one.bit if wins_tie else 0
        if other.token is None:
            self.beats_ignored |= one.bit
        elif (
            wins_tie
            or is_unknown
            or overlap.second_longer  # harmless perhaps, but slow to tell apart
            or (longer and self.can_go_on(other, longer.classes))
        ):
            self.thieves[other.token] |= one.bit

    def _is_settled_by_words(self, one: Lexeme, other: Lexeme) -> bool:
        """A keyword is never part of a word, and a word is never a reserved keyword."""
        words = self.words
        if one in words.word_like:
            return other in self._keywords and not one.terminal.scan
        if one not in words.covered:
            return False
        if other in words.word_like:
            return not one.terminal.is_soft
        lengths = {len(lexeme.terminal.literal or "") for lexeme in (one, other)}
        return other in self._keywords and len(lengths) == 2
