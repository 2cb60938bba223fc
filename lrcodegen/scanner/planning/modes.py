"""The order in which to try a set of tokens, so that the first match is the longest.

Python's `re` takes the first alternative that matches, not the longest. So each comes
after all that can beat it: `\\d+\\.\\d+` before `\\d+`. Where two can each be the longer, as
`[a-z]+` and `[0-9a-f]+` can, the first notes the characters with which the second could
go on, here the digits. If one of those follows its match, the mode is in doubt.

In doubt, the scanner makes the *exact choice*: it asks the parser which tokens can come.
A *call* is a branch that only asks for that choice. A *stop* is a negative lookahead that
makes a branch fail where the choice is needed.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

from lrcodegen.grammar.model import members
from lrcodegen.scanner.patterns.alphabet import ASCII
from lrcodegen.scanner.patterns.building import choice_of_literals, class_set
from lrcodegen.scanner.patterns.queries import as_run, reads_unset_group
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    Pattern,
    choice,
    lookahead,
    negative_lookahead,
    sequence,
    star,
)
from lrcodegen.scanner.tokens.endings import continuations, text_of
from lrcodegen.scanner.tokens.lexemes import LINE_BREAK, Lexeme
from lrcodegen.scanner.tokens.rivalry import Rivalry

DOUBT = ""  # the kind of a match that needs the exact choice, unless it is a literal


@dataclass(frozen=True)
class Branch:
    """One alternative of a mode's pattern."""

    kind: str | None  # None for ignored text; literals are told apart by their text
    pattern: Pattern
    lexemes: tuple[Lexeme, ...]
    doubtful: int = 0  # the classes that leave it in doubt, if one follows the match
    only_at: int = -1  # the first characters for which it is tried
    # It is just its lexemes' own patterns, with no stop and no call for the exact choice.
    is_plain: bool = True

    @property
    def first(self) -> int:
        return reduce(or_, (lexeme.first for lexeme in self.lexemes)) & self.only_at


@dataclass(frozen=True)
class Wanted:
    """What a mode is to scan for."""

    tokens: int
    doubted: int = 0  # the tokens for which only the stack tells whether they can come
    skips: bool = True  # whether ignored text can come


@dataclass(frozen=True, eq=False)
class Mode:
    """The lexemes that some states scan for, in the order in which they are tried."""

    wanted: Wanted
    alone: str  # the characters that are a literal, or skipped, whatever follows
    branches: tuple[Branch, ...]
    without: tuple[
        str, ...
    ]  # the literals that cannot come, but that a pattern matches
    doubts: tuple[str, ...]  # the literals that are in doubt
    guards: dict[str, str]  # the kind to give instead, where a %when or %scan refuses

    @property
    def can_doubt(self) -> bool:
        """Whether valid input can need the exact choice."""
        has_doubt = any(x.doubtful or not x.is_plain for x in self.branches)
        is_unsettled = DOUBT in self.guards.values()
        return bool(self.wanted.doubted) or has_doubt or is_unsettled


@dataclass(frozen=True)
class Skip:
    """A loop over the ignored text that no token competes with."""

    pattern: Pattern
    lexemes: list[Lexeme]
    has_stops: bool  # it may stop before one of its lexemes, for the exact choice


def build_mode(rivalry: Rivalry, wanted: Wanted) -> Mode:
    return _ModeBuilder(rivalry, wanted, stops_everywhere=False).mode()


def build_one_pattern(rivalry: Rivalry, wanted: Wanted) -> tuple[Skip, list[Branch]]:
    """The loop over ignored text, and the branches for all that it does not skip.

    No pattern runs far twice, even past a syntax error.
    """
    builder = _ModeBuilder(rivalry, wanted, stops_everywhere=True)
    skip = builder.skip()
    return skip, builder.branches(skip.lexemes)


def skip_of(rivalry: Rivalry, wanted: Wanted) -> tuple[Pattern | None, bool]:
    """A mode's loop over ignored text, if it has one, and whether that is complete.

    No ignored text of the mode can start where a complete loop ends.
    """
    builder = _ModeBuilder(rivalry, wanted, stops_everywhere=True)
    skip = builder.skip()
    covers_all = all(x in skip.lexemes for x in builder.present if x.is_ignored)
    return skip.pattern if skip.lexemes else None, covers_all and not skip.has_stops


class _ModeBuilder:
    """Orders the wanted lexemes, and makes a branch for each.

    With `stops_everywhere`, a runaway gets a stop even where only invalid input could
    follow it.
    """

    def __init__(
        self, rivalry: Rivalry, wanted: Wanted, stops_everywhere: bool
    ) -> None:
        self.rivalry, self.wanted, self.stops_everywhere = (
            rivalry,
            wanted,
            stops_everywhere,
        )
        self.lexemes, self.words = rivalry.lexemes, rivalry.words
        self.present = dict.fromkeys(
            x
            for x in self.lexemes
            if (wanted.skips if x.is_ignored else x.bit & wanted.tokens)
        )
        self.has_word = not self.words.word_like.isdisjoint(self.present)
        self.keywords = set(self.words.keywords)
        self.hooked = [x for x in self.present if self._needs_hook(x)]
        self.guards: dict[str, str] = {}
        branchless = {*self.hooked, *(self.words.covered if self.has_word else ())}
        for lexeme in self.present:
            terminal = lexeme.terminal
            if (terminal.guard or terminal.scan) and lexeme not in branchless:
                twin = self._twin_of(lexeme)
                self.guards[lexeme.kind] = twin.kind if twin else DOUBT
                branchless |= {twin} if twin else set()
        self.with_branch = dict.fromkeys(x for x in self.present if x not in branchless)
        self.order = self._ordered()
        self.places = {lexeme: place for place, lexeme in enumerate(self.order)}

    def skip(self) -> Skip:
        skipped: list[Lexeme] = []
        for lexeme in self.order:
            if self._can_be_skipped(lexeme, skipped):
                skipped.append(lexeme)
        return Skip(self._loop_over(skipped), skipped, any(map(self._stops, skipped)))

    def mode(self) -> Mode:
        alone = {x: found for x in self.order if (found := self._sole_characters(x))}
        whole = [x for x, found in alone.items() if found == x.first]
        literals = [lexeme for lexeme in self.lexemes if lexeme.is_literal]
        return Mode(
            self.wanted,
            "".join(map(chr, members(sum(alone.values())))),
            tuple(self.branches(whole)),
            tuple(
                x.kind
                for x in literals
                if x not in self.present and self._ties_with_another(x)
            ),
            tuple(x.kind for x in literals if x.bit & self.wanted.doubted),
            self.guards,
        )

    def _needs_hook(self, lexeme: Lexeme) -> bool:
        """Whether a match only means that the exact choice must run the grammar's Python.

        Where nothing else can match, the scanner runs `%scan` without that choice.
        """
        terminal = lexeme.terminal
        if lexeme.is_ignored or not terminal.scan:
            return lexeme.is_ignored and bool(terminal.scan or terminal.guard)
        # The exact choice never asks about free text that cannot come.
        if lexeme.is_free_text or lexeme.bit & self.wanted.doubted:
            return True
        others = (x for x in self.lexemes.neighbours(lexeme) if x in self.present)
        return any(self.lexemes.overlap(lexeme, x).is_possible for x in others)

    def branches(self, omitted: list[Lexeme]) -> list[Branch]:
        calls = [_call_at(x) for x in self.hooked]
        for x in self.present:
            if x.bit & self.wanted.doubted and not (x.is_literal or x in self.hooked):
                calls.append(_call_at(x, only_at=self._contested_starts(x)))
        calls += (
            branch for x in self.present for branch in self._preferred_branches(x)
        )
        others = self._own_branches([x for x in self.order if x not in omitted])
        return [*(call for call in calls if call.first), *others]

    def _preferred_branches(self, lexeme: Lexeme) -> list[Branch]:
        """The leading branches for a lexeme that `%prefer` puts above others.

        It goes first if only those others compete. Otherwise there is doubt wherever it
        and one of them both match.
        """
        losers = [x for x in self.rivalry.losers_to(lexeme) if x in self.present]
        rivals = (x for x in self.lexemes.neighbours(lexeme) if x in self.present)
        overlaps = (
            {x: self.lexemes.overlap(lexeme, x) for x in rivals} if losers else {}
        )
        is_clear = lexeme in self.with_branch and not (
            lexeme.terminal.guard
            or lexeme.is_ignored
            or lexeme in self.keywords
            or lexeme.has_groups
            or any(x.is_literal and each.tie for x, each in overlaps.items())
            or any(each.is_possible and x not in losers for x, each in overlaps.items())
        )
        if losers and is_clear:
            kind = DOUBT if lexeme.is_literal else lexeme.kind
            return [Branch(kind, lexeme.pattern, (lexeme,))]
        return [_call_at(lexeme, loser) for loser in losers]

    def _contested_starts(self, thief: Lexeme) -> int:
        """The classes that begin a token that the thief beats. Elsewhere it is harmless."""
        grammar = self.lexemes.grammar
        if grammar.file.implied or grammar.is_streamed:
            return -1  # it may be in doubt for another reason: see `implied.py`
        beaten = self.rivalry.beats.get(thief.token or 0, 0)
        return reduce(
            or_,
            (
                x.first
                for x in self.lexemes.neighbours(thief)
                if x in self.present and (x.is_ignored or x.bit & beaten)
            ),
            0,
        )

    def _sole_characters(self, lexeme: Lexeme) -> int:
        """The classes that are this literal, or are skipped, with no need for a pattern."""
        if lexeme.is_literal:
            is_single = len(lexeme.terminal.literal or "") == 1
            found = lexeme.first if is_single and lexeme not in self.keywords else 0
        else:
            is_run = lexeme.is_ignored and as_run(lexeme.as_written)
            found = lexeme.first & 1 << ord(" ") if is_run else 0
            # What begins inside a run of white space is passed over with it.
            shared = (x.first & lexeme.first for x in self.present if x is not lexeme)
            found = 0 if any(shared) else found
        others = (x for x in self.lexemes.neighbours(lexeme) if x in self.present)
        return 0 if found > ASCII or any(x.first & found for x in others) else found

    def _rivals(self, lexeme: Lexeme) -> Iterator[Lexeme]:
        return (x for x in self.lexemes.neighbours(lexeme) if x in self.with_branch)

    def _twin_of(self, guarded: Lexeme) -> Lexeme | None:
        """The token with the same pattern that is next in line if `%when` fails."""
        tied = (
            other
            for other in self.lexemes.neighbours(guarded)
            if other in self.present
            and self.lexemes.rank[other] > self.lexemes.rank[guarded]
            and self.lexemes.overlap(guarded, other).tie
        )
        twin = next(tied, None)
        if twin is None or twin.is_ignored or twin.terminal.guard or twin.terminal.scan:
            return None
        return twin if guarded.as_written == twin.as_written else None

    def _ties_with_another(self, literal: Lexeme) -> bool:
        others = (x for x in self.lexemes.neighbours(literal) if x in self.present)
        return any(self.lexemes.overlap(literal, other).tie for other in others)

    def _wins_tie(self, one: Lexeme, other: Lexeme) -> bool:
        """Whether `one` wins a tie with `other`, and must therefore be tried first."""
        if not self.lexemes.overlap(one, other).tie:
            return False
        if one.is_ignored and other.is_ignored:
            return one.kind == LINE_BREAK
        is_looked_up = one.is_literal and not other.is_ignored
        return self.lexemes.rank[one] < self.lexemes.rank[other] and not is_looked_up

    def _ordered(self) -> list[Lexeme]:
        """Sort the lexemes into the order in which they are tried.

        Each comes after all that win a tie with it and, as far as cycles allow, after all
        that can be longer.
        """
        tied = {
            x: {r for r in self._rivals(x) if self._wins_tie(r, x)}
            for x in self.with_branch
        }
        waiting = {
            x: tied[x]
            | {r for r in self._rivals(x) if self.lexemes.overlap(r, x).first_longer}
            for x in self.with_branch
        }
        order: list[Lexeme] = []
        while waiting:
            ready = [lexeme for lexeme, others in waiting.items() if not others]
            # Literals go together while they can, to share one branch.
            chosen = [lexeme for lexeme in ready if lexeme.is_literal] or ready
            if not chosen:
                free = (
                    x for x, others in waiting.items() if tied[x].isdisjoint(others)
                )
                chosen = [min(free, key=lambda x: (x.is_literal, len(waiting[x])))]
            order += sorted(chosen, key=self.keywords.__contains__)
            for lexeme in chosen:
                del waiting[lexeme]
            done = set(chosen)
            for lexeme, others in waiting.items():
                waiting[lexeme] = others - done
        return order

    def _can_be_skipped(self, lexeme: Lexeme, skipped: list[Lexeme]) -> bool:
        if not lexeme.is_ignored or lexeme.kind == LINE_BREAK:
            return False
        if reads_unset_group(lexeme.as_written):
            return False  # a loop keeps an earlier round's capture
        if any(lexeme in self.rivalry.losers_to(x) for x in self.present):
            return False
        overlap = self.lexemes.overlap
        return not any(overlap(lexeme, x).is_possible for x in self.hooked) and all(
            x in skipped
            or not (overlap(x, lexeme).first_longer or self._wins_tie(x, lexeme))
            for x in self._rivals(lexeme)
        )

    def _doubtful(self, lexeme: Lexeme) -> int:
        """The classes that leave the lexeme's match in doubt, if one follows it."""
        later = [
            x for x in self._rivals(lexeme) if self.places[x] > self.places[lexeme]
        ]
        longer = (self.lexemes.overlap(x, lexeme).first_longer for x in later)
        doubtful = reduce(or_, (each.classes for each in longer if each), 0)
        doubtful |= self._forbidden_after(lexeme) | self._false_literal_before(lexeme)
        return doubtful & ~lexeme.not_before

    def _false_literal_before(self, lexeme: Lexeme) -> int:
        """The classes before which the lexeme may match a literal that cannot end there."""
        found = 0
        for other in () if lexeme.is_ignored else self.lexemes.neighbours(lexeme):
            forbidden = self._forbidden_after(other) if other in self.present else 0
            if forbidden and self.lexemes.overlap(other, lexeme).tie:
                found |= forbidden & ~continuations(lexeme, text_of(other), surely=True)
        return found

    def _forbidden_after(self, lexeme: Lexeme) -> int:
        """The classes before which a literal must not match.

        A keyword has none where the word token is scanned for, since that has the longer
        match.
        """
        if lexeme not in self.keywords or self.has_word or not self.words.word:
            return lexeme.not_before if lexeme.is_literal else 0
        longer = self.lexemes.overlap(self.words.word, lexeme).first_longer
        return longer.classes if longer else 0

    def _stops(self, lexeme: Lexeme) -> list[Pattern]:
        """Lookaheads that make the lexeme's branch fail where the exact choice is needed.

        That is where an earlier pattern may have run far and failed, and where a keyword
        that has no branch may be longer.
        """
        found = []
        odd = self.words.odd_spelling if self.has_word else None
        if odd and not self.words.covered.isdisjoint(self.lexemes.neighbours(lexeme)):
            found.append(negative_lookahead(odd))
        for other in self._rivals(lexeme):
            longer = self.rivalry.runs_past(other, lexeme)
            runaway = longer and self.rivalry.runaway(other)
            if (
                longer
                and runaway
                and self.places[other] < self.places[lexeme]
                and (
                    self.stops_everywhere
                    or self.rivalry.can_go_on(lexeme, longer.classes)
                )
            ):
                found.append(negative_lookahead(runaway.opener(lexeme.first)))
        return found

    def _own_branches(self, lexemes: list[Lexeme]) -> Iterator[Branch]:
        """A branch for each lexeme, except that neighbouring literals share one."""

        def key(x: Lexeme) -> tuple[Lexeme | None, list[Pattern], int]:
            return None if x.is_literal else x, self._stops(x), self._doubtful(x)

        for (single, stops, doubtful), group in itertools.groupby(lexemes, key):
            joined = tuple(group)
            kind: str | None
            if single is None:
                kind, body = DOUBT, choice_of_literals(x.pattern for x in joined)
            else:
                is_skipped = single.is_ignored and single.kind != LINE_BREAK
                kind, body = None if is_skipped else single.kind, single.pattern
            pattern = sequence(*stops, body)
            yield Branch(kind, pattern, joined, doubtful, is_plain=not stops)

    def _loop_over(self, skipped: list[Lexeme]) -> Pattern:
        r"""A pattern for any run of these lexemes.

        `\s*(?:comment\s*)*` matches the same as `(?:\s+|comment)*`, and is much faster.
        """
        for lexeme in skipped:
            others = [other for other in skipped if other is not lexeme]
            run = None if self._stops(lexeme) else as_run(lexeme.as_written)
            if run and not any(other.first & lexeme.first for other in others):
                if not others:
                    return run
                loop: Pattern = star(sequence(self._any_of(others), run))
                first = reduce(or_, (other.first for other in others))
                if first <= ASCII:  # spare most tokens the cost of entering the loop
                    loop = choice(negative_lookahead(class_set(first)), loop)
                return sequence(run, loop)
        return star(self._any_of(skipped)) if skipped else EMPTY

    def _any_of(self, lexemes: list[Lexeme]) -> Pattern:
        return choice(*(sequence(*self._stops(x), x.pattern) for x in lexemes))


def _call_at(*lexemes: Lexeme, only_at: int = -1) -> Branch:
    """A branch that calls for the exact choice wherever all the lexemes match.

    One with groups is not tested, since it can stand only once in a regex.
    """
    tests = [lookahead(x.pattern) for x in lexemes if not x.has_groups]
    return Branch(DOUBT, sequence(*tests), lexemes[:1], only_at=only_at, is_plain=False)
