"""All that the scanner can match, ranked for ties, with how each two overlap."""

from __future__ import annotations

import re
import string
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from lrcodegen.grammar.model import Grammar, Terminal
from lrcodegen.grammar.text.case import folded
from lrcodegen.scanner.automata.dfa import Dfa
from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.automata.overlaps import Overlap, overlap_of
from lrcodegen.scanner.patterns.alphabet import WHITE_SPACE, Alphabet
from lrcodegen.scanner.patterns.building import (
    literal,
    one_of_white_space,
    with_group_prefix,
)
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.queries import ranges_in
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    Capture,
    Pattern,
    Reference,
    plus,
    sequence,
)
from lrcodegen.scanner.tokens.tuning import tuned

LINE_BREAK = "$line"

_LONGEST_LABEL = 32


@dataclass(frozen=True)
class Ending:
    """What must not follow a token's match."""

    classes: int = 0  # these may follow none of its texts
    pattern: Pattern = EMPTY  # checks that, and what only some of its texts rule out


@dataclass(frozen=True, eq=False)
class Lexeme:
    """A token or a kind of ignored text, with its pattern."""

    terminal: Terminal
    token: int | None  # None for ignored text
    as_written: Pattern  # the grammar's pattern, followed by that of its `Ending`
    nfa: Nfa = field(repr=False)
    not_before: int = 0  # the classes that must not follow a match
    group_prefix: str = ""  # keeps its groups apart from those of other lexemes

    @property
    def kind(self) -> str:
        return self.terminal.kind

    @property
    def is_literal(self) -> bool:
        return self.token is not None and self.terminal.literal is not None

    @property
    def is_ignored(self) -> bool:
        return self.token is None

    @cached_property
    def first(self) -> int:
        return self.nfa.first

    @cached_property
    def dfa(self) -> Dfa:
        return Dfa(self.nfa)

    @property
    def bit(self) -> int:
        """The lexeme as a set of tokens, which is empty for ignored text."""
        return 0 if self.token is None else 1 << self.token

    @cached_property
    def pattern(self) -> Pattern:
        """The tuned pattern that a module runs. It is a reference, except for a literal."""
        if self.is_literal:
            return self.as_written
        fast = tuned(self.as_written, self.nfa.alphabet)
        if self.has_groups:
            fast = with_group_prefix(fast, self.group_prefix)
        return Reference(fast, _label(self.terminal, self.is_ignored))

    @property
    def has_groups(self) -> bool:
        """Whether the pattern captures a group, so that a regex can hold it only once."""
        return bool(self.group_prefix)

    @cached_property
    def compiled(self) -> re.Pattern[str]:
        return re.compile(str(self.as_written))

    @cached_property
    def is_free_text(self) -> bool:
        """Whether the token matches words with spaces between, and so nearly any text."""
        letters = (c for c in "aA" if self.first >> ord(c) & 1)
        is_prose = any(self.matches_all_of(f"{c} {c}") for c in letters)
        return not self.is_ignored and (self.terminal.is_raw or is_prose)

    def matches_all_of(self, text: str) -> bool:
        match = self.compiled.match(text)
        return match is not None and match.end() == len(text)


class Lexemes:
    """A grammar's lexemes by rank: of two that match the same text, the earlier wins."""

    def __init__(
        self, grammar: Grammar, endings: Mapping[int, Ending] | None = None
    ) -> None:
        """`endings` says, by token, what must not follow its match."""
        self.grammar, self._endings = grammar, endings or {}
        self._group_prefixes: set[str] = set()
        entries: list[tuple[Terminal, int | None]] = [
            (terminal, number)
            for number, terminal in enumerate(grammar.terminals)
            if terminal.literal is not None or terminal.pattern is not None
        ]
        entries += [(terminal, None) for terminal in grammar.ignored or ()]
        self.alphabet = Alphabet(
            (r for terminal, _ in entries for r in _ranges(terminal)),
            grammar.file.is_bytes,
        )
        self.all = sorted((self._lexeme(*entry) for entry in entries), key=self._rank)
        self.all += self._default_ignored()
        self.rank = {lexeme: rank for rank, lexeme in enumerate(self.all)}
        self._overlaps: dict[tuple[Lexeme, Lexeme], Overlap] = {}

    def __iter__(self) -> Iterator[Lexeme]:
        return iter(self.all)

    def overlap(self, one: Lexeme, other: Lexeme) -> Overlap:
        if (one, other) not in self._overlaps:
            found = overlap_of(one.dfa, other.dfa)
            if one.as_written == other.as_written:
                found = Overlap(found.tie)
            self._overlaps[one, other], self._overlaps[other, one] = (
                found,
                found.swapped,
            )
        return self._overlaps[one, other]

    def neighbours(self, lexeme: Lexeme) -> list[Lexeme]:
        """The other lexemes that might match at the same place, in order of rank."""
        if not lexeme.is_literal:
            return [x for x in self.all if x.first & lexeme.first and x is not lexeme]
        patterns = (x for x in self._patterns if x.first & lexeme.first)
        return sorted(
            (*self._prefix_relatives[lexeme], *patterns), key=self.rank.__getitem__
        )

    @cached_property
    def demoted(self) -> set[str]:
        """The names of the lexemes that `%prefer` puts below another."""
        return {name for x in self.all for name in x.terminal.preferred_to}

    @cached_property
    def _patterns(self) -> list[Lexeme]:
        return [lexeme for lexeme in self.all if not lexeme.is_literal]

    @cached_property
    def _prefix_relatives(self) -> dict[Lexeme, set[Lexeme]]:
        """For each literal, the literals that are its prefixes or have it as a prefix.

        No others can match at the same place, and to compare every pair of a thousand
        keywords would take long.
        """
        texts = {x: folded(x.terminal.literal or "") for x in self.all if x.is_literal}
        by_text: dict[str, list[Lexeme]] = {}
        for lexeme, text in texts.items():
            by_text.setdefault(text, []).append(lexeme)
        lengths = {len(text) for text in by_text}
        found: dict[Lexeme, set[Lexeme]] = {lexeme: set() for lexeme in texts}
        for lexeme, text in texts.items():
            for other in (x for n in lengths for x in by_text.get(text[:n], ())):
                if other is not lexeme:
                    found[lexeme].add(other)
                    found[other].add(lexeme)
        return found

    def _rank(self, lexeme: Lexeme) -> tuple[bool, bool, bool, tuple[int, int]]:
        is_unguarded = lexeme.terminal.guard is None
        place = self.grammar.file.rank_of(lexeme.terminal.location)
        return lexeme.is_ignored, not lexeme.is_literal, is_unguarded, place

    def _lexeme(self, terminal: Terminal, token: int | None) -> Lexeme:
        ending = Ending() if token is None else self._endings.get(token, Ending())
        prefix = ""
        if terminal.pattern is not None:
            pattern = sequence(parse_pattern(terminal.pattern), ending.pattern)
            nfa = Nfa.of_pattern(pattern, self.alphabet)
            if pattern.contains(Capture):
                prefix = self._new_group_prefix(_label(terminal, token is None))
        else:
            text, caseless = terminal.literal or "", terminal.caseless
            pattern = sequence(literal(text, caseless), ending.pattern)
            nfa = Nfa.of_literal(text, caseless, self.alphabet)
        return Lexeme(terminal, token, pattern, nfa, ending.classes, prefix)

    def _new_group_prefix(self, label: str) -> str:
        prefix = f"{label.lower()}_" if label[0].isalpha() else f"_{label.lower()}_"
        while prefix in self._group_prefixes:
            prefix += "_"
        self._group_prefixes.add(prefix)
        return prefix

    def _default_ignored(self) -> list[Lexeme]:
        """The white space that is skipped by default, and the line breaks of `%indent`."""
        file = self.grammar.file
        patterns = {}
        if self.grammar.ignored is None:
            taken = self.alphabet.of_characters("\r\n" if file.indent else "")
            for lexeme in self.all:
                # Where raw text can come, nothing is skipped anyway.
                taken |= 0 if lexeme.terminal.is_raw else lexeme.first
            spaces = string.whitespace if file.is_bytes else WHITE_SPACE
            free = [c for c in spaces if not self.alphabet.of_characters(c) & taken]
            if free:
                patterns["white space"] = str(plus(one_of_white_space(free)))
        if file.indent is not None:
            patterns[LINE_BREAK] = r"\r\n?|\n"
        place = file.source.at(0)
        return [
            self._lexeme(Terminal(kind, kind, place, pattern=pattern), None)
            for kind, pattern in patterns.items()
        ]


def _ranges(terminal: Terminal) -> Iterator[tuple[int, int]]:
    if terminal.pattern is not None:
        return ranges_in(parse_pattern(terminal.pattern))
    return ((ord(character),) * 2 for character in terminal.literal or "")


def _label(terminal: Terminal, is_ignored: bool) -> str:
    """The words of the terminal's name in capitals, as many as fit in a short name."""
    is_anonymous = terminal.name.startswith("/")
    words = [] if is_anonymous else re.findall("[A-Za-z0-9]+", terminal.name)
    while len(words) > 1 and len("_".join(words)) > _LONGEST_LABEL:
        words.pop()
    return "_".join(words).upper() or ("IGNORED" if is_ignored else "TOKEN")
