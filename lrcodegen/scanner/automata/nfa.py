"""Finite automata that accept at least all that a pattern can match.

Assertions and back-references are not regular, so they are loosened. That errs on the
safe side: tokens may be thought to overlap when they do not, never the reverse.
"""

from __future__ import annotations

from collections.abc import Iterable
from functools import reduce
from operator import or_

from lrcodegen.grammar import graphs
from lrcodegen.grammar.text.case import case_variants
from lrcodegen.scanner.patterns.alphabet import Alphabet
from lrcodegen.scanner.patterns.queries import as_character, factored, length_range
from lrcodegen.scanner.patterns.tree import (
    ASSERTIONS,
    BackReference,
    Capture,
    Character,
    Choice,
    Conditional,
    Lookaround,
    Pattern,
    Repeat,
    Scope,
)

_ACCEPT = 0
_MAX_COPIES = 12
_MAX_STATES = 2000  # past this, counted repeats are not written out

_Flags = frozenset[str]


class Nfa:
    def __init__(self, alphabet: Alphabet) -> None:
        self.alphabet = alphabet
        self.start = _ACCEPT
        self.is_exact = True  # it accepts only what the pattern matches
        # The states of loops that stand for a large count or a back-reference.
        self.extra_loop_states: set[int] = set()
        self.is_faithful = True  # apart from assertions, its paths are those of `re`
        self._assertions: set[int] = set()  # the states that stand for an assertion
        self._loosened: set[int] = set()  # the assertions that always pass
        self._steps: list[tuple[int, int] | None] = [None]
        # Moves that read nothing, each only before certain classes, in the order in
        # which `re` tries them.
        self._jumps: list[list[tuple[int, int]]] = [[]]
        self._groups: dict[str, Pattern] = {}
        self._ordered: dict[int, list[tuple[int, int | None, bool]]] = {}
        self._closed: dict[int, tuple[bool, list[tuple[int, int]]]] = {}

    @classmethod
    def of_literal(cls, text: str, caseless: bool, alphabet: Alphabet) -> Nfa:
        nfa = cls(alphabet)
        for character in reversed(text):
            variants = case_variants(character) if caseless else character
            nfa.start = nfa._state((alphabet.of_characters(variants), nfa.start))
        return nfa

    @classmethod
    def of_pattern(
        cls, pattern: Pattern, alphabet: Alphabet, flags: _Flags = frozenset()
    ) -> Nfa:
        nfa = cls(alphabet)
        nfa._groups = {
            x.group: x.body for x in pattern.walk() if isinstance(x, Capture)
        }
        # The start is a state of its own, so that no move leads back to it.
        nfa.start = nfa._state(None, nfa._add(pattern, flags, _ACCEPT))
        nfa._trust_leading_assertions()
        return nfa

    def following(self, beginning: Iterable[int]) -> int | None:
        """The classes that can come next in a match that begins with these, one by one.

        None if a match may end before that.
        """
        can_end, steps = self.at(self.start)
        for read in beginning:
            further = [self.at(state) for classes, state in steps if classes & read]
            can_end |= any(is_end for is_end, _ in further)
            steps = [step for _, each in further for step in each]
        return None if can_end else reduce(or_, (classes for classes, _ in steps), 0)

    @property
    def first(self) -> int:
        """The classes that a match can begin with."""
        found = 0
        for classes, _ in self.at(self.start)[1]:
            found |= classes
        return found

    @property
    def classes(self) -> list[int]:
        """For each state that reads a character, the classes that it reads."""
        return [step[0] for step in self._steps if step is not None]

    def at(self, state: int) -> tuple[bool, list[tuple[int, int]]]:
        """Whether the state can accept, and the classes it can read with their targets."""
        if state not in self._closed:
            allowed = {state: -1}
            work = [state]
            while work:
                here = work.pop()
                for classes, target in self._jumps[here]:
                    wider = allowed.get(target, 0) | (allowed[here] & classes)
                    if wider != allowed.get(target):
                        allowed[target] = wider
                        work.append(target)
            steps = ((self._steps[here], limit) for here, limit in allowed.items())
            moves = [(s[0] & limit, s[1]) for s, limit in steps if s and s[0] & limit]
            self._closed[state] = (_ACCEPT in allowed, moves)
        return self._closed[state]

    def sure_moves(self, state: int) -> list[tuple[int, int]]:
        """The classes that the state can read and their targets, once for each path.

        Paths through an assertion of which nothing is known are left out.
        """
        ways = []
        work: list[tuple[int, int, frozenset[tuple[int, int]]]] = [
            (state, -1, frozenset())
        ]
        for _ in range(_MAX_STATES):
            if not work:
                break
            here, allowed, taken = work.pop()
            if (step := self._steps[here]) and step[0] & allowed:
                ways.append((step[0] & allowed, step[1]))
            for index, (classes, target) in enumerate(self._jumps[here]):
                if (here, index) not in taken and here not in self._loosened:
                    work.append((target, allowed & classes, taken | {(here, index)}))
        return ways

    def moves_in_order(self, state: int) -> list[tuple[int, int | None, bool]]:
        """What `re` tries from the state, from first to last.

        Each entry has the classes to read, the next state or None to accept, and whether
        it is reached without passing an assertion.
        """
        if state not in self._ordered:
            found: list[tuple[int, int | None, bool]] = []
            work, seen = [(state, -1, True)], set()
            while work:
                here, allowed, is_sure = visit = work.pop()
                if visit in seen:
                    continue
                seen.add(visit)
                is_sure &= here not in self._assertions
                if here == _ACCEPT:
                    found.append((0, None, is_sure))
                elif (step := self._steps[here]) and step[0] & allowed:
                    found.append((step[0] & allowed, step[1], is_sure))
                for classes, target in reversed(self._jumps[here]):
                    work.append((target, allowed & classes, is_sure))
            self._ordered[state] = found
        return self._ordered[state]

    def _trust_leading_assertions(self) -> None:
        """Treat leading assertions as true, since they hold wherever there is a match."""
        state = self.start
        while len(self._jumps[state]) == 1:
            self._assertions.discard(state)
            self._loosened.discard(state)
            state = self._jumps[state][0][1]

    def surely_accepts(self, state: int) -> bool:
        """Whether the state can accept without passing an assertion."""

        def targets(here: int) -> list[int]:
            return (
                [] if here in self._assertions else [to for _, to in self._jumps[here]]
            )

        return _ACCEPT in graphs.reachable([state], targets)

    def _state(self, step: tuple[int, int] | None, *targets: int) -> int:
        self._steps.append(step)
        self._jumps.append([(-1, target) for target in targets])
        return len(self._steps) - 1

    def _add(self, pattern: Pattern, flags: _Flags, then: int) -> int:
        """Add states that match the pattern and lead to `then`, and return the first."""
        pattern = factored(pattern)
        if character := as_character(pattern):
            if "i" in flags and any(
                high > max(low, 127) for low, high in character.ranges
            ):
                self.is_faithful = False
            return self._state((self.alphabet.of_character(character, flags), then))
        if isinstance(pattern, ASSERTIONS):
            return self._add_assertion(pattern, flags, then)
        if isinstance(pattern, BackReference | Conditional):
            self.is_exact = self.is_faithful = False
        match pattern:
            case Choice() | Conditional():
                starts = [self._add(each, flags, then) for each in pattern.children]
                return self._state(None, *starts)
            case Repeat():
                return self._add_repeat(pattern, flags, then)
            case BackReference(group):
                first = len(self._steps)
                start = self._add_copy_of_group(self._groups[group], then)
                self.extra_loop_states.update(range(first, len(self._steps)), [start])
                return start
            case Scope():
                flags = pattern.flags_inside(flags)
        for child in reversed(pattern.children):
            then = self._add(child, flags, then)
        return then

    def _add_repeat(self, repeat: Repeat, flags: _Flags, then: int) -> int:
        body, least, most = repeat.body, repeat.least, repeat.most
        if repeat.is_lazy:
            self.is_exact = False
        if most != 1 and not length_range(body)[0]:
            self.is_faithful = False  # `re` has its own rules for a round that is empty
        order = -1 if repeat.is_lazy else 1  # a lazy repeat tries to leave first
        copies = _MAX_COPIES if len(self._steps) < _MAX_STATES else 1
        first = len(self._steps)
        if most is None or most > copies:
            # The loop's own copy counts as one, so nested `+` does not double each time.
            loop = self._state(None)
            start = self._add(body, flags, loop)
            self._jumps[loop] = [(-1, start), (-1, then)][::order]
            here, least = (start, min(least, copies) - 1) if least else (loop, 0)
        else:
            here = then
            for _ in range(most - least):
                targets = (self._add(body, flags, here), then)
                here = self._state(None, *targets[::order])
        for _ in range(least):
            here = self._add(body, flags, here)
        if max(repeat.least, most or 0) > copies:
            self.is_exact = self.is_faithful = False
            self.extra_loop_states.update(range(first, len(self._steps)))
        return here

    def _add_copy_of_group(self, body: Pattern, then: int) -> int:
        """A back-reference matches some text that its group can match, in either case."""
        characters = (x for x in body.walk() if isinstance(x, Character))
        if not body.contains(*ASSERTIONS, BackReference) and not any(
            x.categories or (x.is_negated and not x.is_dot) for x in characters
        ):
            return self._add(body, frozenset("is"), then)
        loop = self._state(None, then)
        self._jumps[loop].append((-1, self._state((self.alphabet.everything, loop))))
        return loop

    def _add_assertion(self, assertion: Pattern, flags: _Flags, then: int) -> int:
        """A lookahead of one character limits what is read next. Others always pass."""
        self.is_exact = False
        state = self._state(None, then)
        self._assertions.add(state)
        match assertion:
            case Lookaround(
                body, is_negative, is_behind=False
            ) if "i" not in flags and (character := as_character(body)):
                classes = self.alphabet.of_character(character, flags)
                self._jumps[state] = [(~classes if is_negative else classes, then)]
            case _:
                self._loosened.add(state)
        return state
