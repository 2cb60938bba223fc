"""Plans how a state tells its next token: by the next character, or by the scanner.

A state function must see the very token that the table loop would, or else faulty input
could run other actions. The loop reads a token once, in the mode of the first state that
needs it, and keeps it through the reductions. A function may instead look at the same
character again in each state. That is right where all those states' modes agree on it.
"""

from __future__ import annotations

from collections.abc import Container
from dataclasses import dataclass
from functools import cache, reduce
from itertools import combinations
from operator import or_

from lrcodegen.emit.reducing.namespace import Namespace
from lrcodegen.emit.scanning import Scanning
from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import END, LAYOUT_KINDS, Production, bits, members
from lrcodegen.grammar.python.code import Code
from lrcodegen.grammar.python.rejections import Rejections
from lrcodegen.scanner.patterns.alphabet import ASCII
from lrcodegen.scanner.patterns.tree import (
    Pattern,
    choice,
    negative_lookahead,
    sequence,
)
from lrcodegen.scanner.planning.implied import implied_tokens
from lrcodegen.scanner.planning.modes import Mode, skip_of
from lrcodegen.scanner.tokens.lexemes import Lexeme
from lrcodegen.scanner.tokens.overrun import overrun_of

_MOST_FOLLOWING = 12  # characters by which a pattern could outgrow a tested literal
_MOST_TESTS = 10  # in a state that must also ask the scanner for some of its tokens


@dataclass(frozen=True)
class Test:
    """How to tell that the next token is one lexeme, without the scanner."""

    lexeme: Lexeme
    longer: tuple[str, ...] = ()  # for a literal: how each longer token begins
    pattern: Pattern | None = None  # for any other: it matches if no rival wins
    reserved: int = 0  # the literals that take the place of a match with their text
    overrun: int = 0  # in a stream, so many characters must follow the match


@dataclass(frozen=True)
class Reading:
    """How a state reads. Two states that read alike may share code."""

    mode: Mode
    by_character: bool
    disputed: int = 0  # the classes on which an earlier state's mode may disagree
    asks_due: bool = False  # it asks the conditions of %due tokens itself


class Lookaheads:
    def __init__(self, scanning: Scanning, switches: Container[str]) -> None:
        self.scanning, self.machine = scanning, scanning.machine
        self.table, self.rows = scanning.machine.table, scanning.machine.rows
        self.grammar = grammar = self.table.grammar
        self.lexemes = {x.token: x for x in scanning.lexemes if x.token is not None}
        self.pattern_tokens = sum(x.bit for x in scanning.patterns)
        self.due, self.implied = grammar.supplied_by("%due"), implied_tokens(grammar)
        self.guessed = bits(self.lexemes) | self.due | grammar.supplied_by("%forced")
        if grammar.file.indent is not None:
            self.guessed |= bits(map(grammar.kinds.index, self._layout_kinds()))
        self.guessed |= 1 << END
        self.is_fed = "IS_FED" in switches
        self._must_use_scanner = "STEPS_SEE_ALL" in switches
        self.test_for = cache(self._test_for)
        self.reading = cache(self._reading)
        self.firsts = cache(self._firsts)
        self.skip = cache(self._skip)
        self._disagreement = cache(self._classes_in_dispute)
        self._own_reading = cache(self._reading_by_itself)
        self._follow_lookaheads(scanning.namespace)

    def _layout_kinds(self) -> list[str]:
        kinds = {terminal.kind for terminal in self.grammar.terminals}
        return [kind for kind in LAYOUT_KINDS if kind in kinds]

    def _firsts(self, tokens: int) -> int:
        """The classes that these tokens can begin with."""
        lexemes = (self.lexemes[t] for t in members(tokens) if t in self.lexemes)
        return reduce(or_, (lexeme.first for lexeme in lexemes), 0)

    def ignored_firsts(self, mode: Mode) -> int:
        ignored = (x.first for x in self.scanning.patterns if x.is_ignored)
        return reduce(or_, ignored, 0) if mode.wanted.skips else 0

    def _skip(self, mode: Mode) -> Pattern | None:
        """The pattern that passes all of a mode's ignored text, if one can."""
        pattern, is_complete = skip_of(self.scanning.rivalry, mode.wanted)
        if self.scanning.is_streamed:
            # The end of the window must not change which of them matches, or where.
            ignored = [x for x in self.scanning.patterns if x.is_ignored]
            if any(overrun_of(x) not in (0, 1) for x in ignored) or any(
                one.first & other.first for one, other in combinations(ignored, 2)
            ):
                return None
        return pattern if is_complete else None

    # Which modes a token may have been read in, and which may look at it later.

    def _follow_lookaheads(self, namespace: Namespace) -> None:
        """A state that reduces to a rule passes its token to the states after that rule."""
        grammar, count = self.grammar, self.grammar.symbol_count
        numbers = {mode: number for number, mode in enumerate(self.machine.modes)}
        self._passes_to: list[list[int]] = [[] for _ in range(count)]
        self._passed_from: list[list[int]] = [[] for _ in range(count)]
        earlier, later, acts = [0] * count, [0] * count, [0] * count
        eager: list[list[int]] = [[] for _ in range(count)]
        for state, row in enumerate(self.rows):
            mode, entry = self.machine.mode_of[state], self.entry_symbol(state)
            own = 0 if mode is None else 1 << numbers[mode]
            for production, _ in row.reductions:
                rule = grammar.productions[production]
                earlier[rule.lhs] |= own
                if entry is not None:
                    self._passes_to[entry].append(rule.lhs)
                    self._passed_from[rule.lhs].append(entry)
                    if mode is None:
                        eager[entry].append(rule.lhs)
                        acts[entry] |= _runs_python(rule, namespace)
            if entry is not None:
                later[entry] |= own
        self._earlier_modes = graphs.least_sets(earlier, self._passed_from)
        self._later_modes = graphs.least_sets(later, self._passes_to)
        self._acts_next = graphs.least_sets(acts, eager)
        by_scanner = [0] * count
        for state, row in enumerate(self.rows):
            if (
                not row.is_eager
                and row.reductions
                and not self._own_reading(state).by_character
            ):
                for production, _ in row.reductions:
                    by_scanner[grammar.productions[production].lhs] = 1
        self._is_read_ahead = graphs.least_sets(by_scanner, self._passed_from)

    def entry_symbol(self, state: int) -> int | None:
        """The symbol that leads to a state. A start state has none."""
        passed = self.table.automaton.items.passed(
            self.table.automaton.kernels[state][0]
        )
        return passed[-1] if passed else None

    def _classes_in_dispute(self, mode: Mode, others: int) -> int:
        found = 0
        for other in (self.machine.modes[number] for number in members(others)):
            ours, theirs = mode.wanted, other.wanted
            differing = (ours.tokens ^ theirs.tokens) | (ours.doubted ^ theirs.doubted)
            found |= self.firsts(differing)
            if ours.skips != theirs.skips or differing & self.due:
                return -1
        return -1 if found & self.ignored_firsts(mode) else found

    # How each state reads.

    def _reading(self, state: int) -> Reading:
        reading, entry = self._own_reading(state), self.entry_symbol(state)
        if entry is not None and self._is_read_ahead[entry]:
            return Reading(reading.mode, by_character=False)
        return reading

    def _reading_by_itself(self, state: int) -> Reading:
        """By character, if that tells all of the state's tokens, or at least most."""
        mode, row = self.machine.mode_of[state], self.rows[state]
        assert mode is not None
        if self.is_fed:  # no mode is used
            return Reading(self.machine.modes[0], by_character=False)
        by_scanner, entry = Reading(mode, by_character=False), self.entry_symbol(state)
        earlier = 0 if entry is None else self._earlier_modes[entry]
        disputed = self._disagreement(mode, earlier)
        due = (mode.wanted.tokens | mode.wanted.doubted) & self.due
        if due and (
            earlier or row.reductions or due & (mode.wanted.doubted | ~row.shifted)
        ):
            return by_scanner
        if self._must_use_scanner or disputed == -1:
            return by_scanner
        if self.ignored_firsts(mode) and not self.skip(mode):
            return by_scanner
        reading = Reading(mode, True, disputed, bool(due))
        shifted = row.shifted & self.guessed & ~self.due & ~(1 << END)
        if shifted.bit_count() > 4 * _MOST_TESTS:
            return by_scanner
        told = len(self.tests_in(reading, shifted))
        is_enough = told == shifted.bit_count() or (
            told <= _MOST_TESTS and 2 * told >= shifted.bit_count()
        )
        return reading if is_enough else by_scanner

    def tests_in(self, reading: Reading, tokens: int) -> dict[int, Test]:
        """The tests for those of the tokens that have one.

        Of patterns that can match at one place, only the last to be tried gets a test.
        Otherwise the text would be matched once more for each.
        """
        found = {}
        for token in members(tokens) if reading.by_character else ():
            test = self.test_for(reading.mode, token)
            if test and not test.lexeme.first & reading.disputed:
                found[token] = test
        patterns = [test for test in found.values() if test.pattern]
        for one, other in combinations(patterns, 2):
            if self.scanning.lexemes.overlap(one.lexeme, other.lexeme).is_possible:
                first = min(one, other, key=lambda t: _place(reading.mode, t.lexeme))
                found.pop(first.lexeme.token or 0, None)
        return found

    def _test_for(self, mode: Mode, token: int) -> Test | None:
        lexeme, lexemes = self.lexemes.get(token), self.scanning.lexemes
        if lexeme is None or mode.wanted.doubted >> token & 1:
            return None
        present = (
            x
            for x in lexemes.neighbours(lexeme)
            if (mode.wanted.skips if x.is_ignored else x.bit & mode.wanted.tokens)
        )
        rivals = [x for x in present if lexemes.overlap(lexeme, x).is_possible]
        if any(self.scanning.rivalry.losers_to(x) for x in (lexeme, *rivals)):
            return None
        if lexeme.is_literal:
            return self._test_for_literal(lexeme, rivals)
        return self._test_for_pattern(mode, lexeme, rivals)

    def _test_for_literal(self, lexeme: Lexeme, rivals: list[Lexeme]) -> Test | None:
        text, keywords = lexeme.kind, self.scanning.words.keywords
        literals = [x for x in rivals if x.is_literal]
        for each in (lexeme, *literals):
            is_word = each in keywords or each.not_before or each.terminal.caseless
            if is_word or each.terminal.literal != each.kind or "\0" in text:
                return None
        longer = [x.kind for x in literals if len(x.kind) > len(text)]
        for pattern in (x for x in rivals if not x.is_literal):
            after = (
                pattern.nfa.following(1 << ord(c) for c in text)
                if text.isascii()
                else None
            )
            if after is None or not _is_narrow(after):
                return None
            longer += (text + chr(code) for code in members(after))
        return Test(lexeme, tuple(dict.fromkeys(longer)))

    def _test_for_pattern(
        self, mode: Mode, lexeme: Lexeme, rivals: list[Lexeme]
    ) -> Test | None:
        sharing = [b for b in mode.branches if b.first & lexeme.first]
        own = next((b for b in sharing if b.lexemes == (lexeme,)), None)
        if own is None or own.doubtful or not all(b.is_plain for b in sharing):
            return None
        earlier = [
            branch
            for branch in sharing[: sharing.index(own)]
            if not set(rivals).isdisjoint(branch.lexemes)
        ]
        overlap = self.scanning.lexemes.overlap
        tied = [x for x in rivals if x.is_literal and overlap(lexeme, x).tie]
        if any(x.terminal.caseless or x.terminal.literal != x.kind for x in tied):
            return None
        overrun = overrun_of(lexeme) if self.scanning.is_streamed else 0
        if overrun is None or (earlier and self.scanning.is_streamed):
            return None
        hooks = filter(None, (lexeme.terminal.scan, lexeme.terminal.guard))
        if mode.guards.get(lexeme.kind) or any(map(self._may_reject, hooks)):
            return None
        pattern = lexeme.pattern
        if earlier:
            rival = choice(*(branch.pattern for branch in earlier))
            pattern = sequence(negative_lookahead(rival), pattern)
        return Test(lexeme, (), pattern, sum(x.bit for x in tied), overrun)

    def _may_reject(self, hook: Code) -> bool:
        return Rejections(self.grammar.file, only_without_offset=False).may_reject(hook)

    # The characters that tell an action, though not the token.

    def characters_for_call(self, reading: Reading, tokens: int, others: int) -> int:
        """The characters at which to call a function, which finds the token itself."""
        return self._clear(reading) & self.firsts(tokens) & ~self.firsts(others)

    def characters_for_reduction(
        self, reading: Reading, production: int, tokens: int, lookaheads: int
    ) -> int:
        """The characters at which the table loop would surely make a reduction.

        If none of the grammar's Python runs, to make it before a faulty token is harmless.
        `tokens` has all that call for it, and `lookaheads` those of them that can come.
        """
        rule, mode = self.grammar.productions[production], reading.mode
        found = self._clear(reading) & self.firsts(lookaheads)
        found &= ~self.firsts(mode.wanted.tokens & ~tokens)
        found &= ~self._disagreement(mode, self._later_modes[rule.lhs])
        if _runs_python(rule, self.scanning.namespace) or self._acts_next[rule.lhs]:
            alone = bits(map(ord, mode.alone))
            found &= alone & ~self.firsts(mode.wanted.doubted)
        return found

    def _clear(self, reading: Reading) -> int:
        if not reading.by_character:
            return 0
        return ASCII & ~1 & ~reading.disputed & ~self.ignored_firsts(reading.mode)


def _is_narrow(classes: int) -> bool:
    return classes <= ASCII and classes.bit_count() <= _MOST_FOLLOWING


def _place(mode: Mode, lexeme: Lexeme) -> int:
    return next(n for n, branch in enumerate(mode.branches) if lexeme in branch.lexemes)


def _runs_python(production: Production, namespace: Namespace) -> bool:
    """Whether a reduction runs an action that is more than a name or a constant."""
    templates = (namespace.template(a, production.owner) for a in production.actions)
    return any(not t.is_constant and t.text not in t.parameters for t in templates)
