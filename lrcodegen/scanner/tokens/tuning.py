"""Rewrites a pattern into one that matches the same, and that `re` runs faster.

`re` has a tight loop for a repeated character, and rejects an alternative by its first
character. A repeated or optional group gets neither: it costs an allocation to enter and
a saved context for each round. The rewrites keep the order in which matches are tried, so
they hold wherever the pattern is embedded.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.patterns.alphabet import ASCII, Alphabet
from lrcodegen.scanner.patterns.building import class_set
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    GROUP_NODES,
    Character,
    Choice,
    Pattern,
    Repeat,
    Scope,
    Sequence,
    choice,
    options_of,
    plus,
    sequence,
    star,
)

_BEYOND_ASCII = parse_pattern(r"(?=[^\x00-\x7f])")
_LONGEST_COPY = 100
_FEW_RANGES = 10
_MAX_HEIGHT = 40  # rewriting can triple the nesting, and `re` compiles by recursion


def tuned(pattern: Pattern, alphabet: Alphabet) -> Pattern:
    """The faster form of a pattern. `alphabet` must know the pattern's characters."""
    if _height(pattern) > _MAX_HEIGHT:
        return pattern
    tuner = _Tuner(alphabet, frozenset())
    return tuner.ascii_first(tuner.without_slow_groups(pattern))


@dataclass(frozen=True)
class _Tuner:
    alphabet: Alphabet
    flags: frozenset[str]

    def without_slow_groups(self, pattern: Pattern) -> Pattern:
        pattern = pattern.map(self._inside(pattern).without_slow_groups)
        match pattern:
            case Sequence(items):
                return self._sequence(items)
            case Repeat(body, 0, 1, False) if _is_plain_group(body):
                return choice(body, EMPTY)
            case Repeat(body, 0, None, False) if _is_plain_group(body):
                return self._unrolled(body) or pattern
            case Repeat(body, 1, None, False) if _is_plain_group(body):
                # (?:c|x)+ is (?:c|x)(?:c|x)*, but copies within copies would multiply.
                if len(str(pattern)) <= _LONGEST_COPY and (
                    rest := self._unrolled(body)
                ):
                    return sequence(body, rest)
        return pattern

    def ascii_first(self, pattern: Pattern) -> Pattern:
        r"""Test an ASCII character against a small set instead of a huge one.

        To find that a character is not in a set, `re` tries the ranges beyond U+FFFF
        one by one, and `\p{L}` has hundreds.
        """
        match pattern:
            case Scope(on=on) if "i" in on:
                return pattern
            case Character() if _is_slow_set(pattern):
                return self._split_set(pattern)[0]
            case Repeat(body, 0 | 1 as least, None, False) if _is_slow_set(body):
                one, run = self._split_set(body)
                return sequence(one, run) if least else run
            case Repeat(Character()):
                return pattern
        return pattern.map(self._inside(pattern).ascii_first)

    def _split_set(self, characters: Pattern) -> tuple[Pattern, Pattern]:
        """Patterns for one character of the set, and for a run of them."""
        rare = sequence(_BEYOND_ASCII, characters)
        rare_run = choice(sequence(_BEYOND_ASCII, plus(characters)), EMPTY)
        if classes := self._first(characters) & ASCII:
            usual = class_set(classes)
            return choice(usual, rare), sequence(star(usual), rare_run)
        return rare, rare_run

    def _inside(self, pattern: Pattern) -> _Tuner:
        if isinstance(pattern, Scope):
            return replace(self, flags=pattern.flags_inside(self.flags))
        return self

    def _sequence(self, items: tuple[Pattern, ...]) -> Pattern:
        done: list[Pattern] = []
        for item in items:
            done.append(item)
            match done[-3:]:
                case [*_, Repeat(body, 0, None, False), Character()] if _is_plain_group(
                    body
                ) and self._start_apart(body, item):
                    # (?:x)*y becomes (?:y|(?:x)+y), which mostly never enters the loop.
                    done[-2:] = [choice(item, sequence(plus(body), item))]
                case [
                    Repeat(Character() as run, 0 | 1, None, False),
                    Repeat(Character() as middle, 0, 1, False),
                    Repeat(),
                ] if item == star(run) and self._start_apart(run, middle):
                    # x+y?x* becomes x+(?:yx*|), which reads a run of x in one way only.
                    done[-2:] = [choice(sequence(middle, item), EMPTY)]
        return sequence(*done)

    def _unrolled(self, body: Pattern) -> Pattern | None:
        """Rewrite (?:c|x)* as c*(?:xc*)*, for a single character c that begins no x."""
        options = options_of(body)
        characters = [option for option in options if isinstance(option, Character)]
        # Of a choice between single characters, `re` makes a set by itself.
        if not 0 < len(characters) < len(options):
            return None
        widest = max(characters, key=lambda each: self._first(each).bit_count())
        others = list(options)
        others.remove(widest)
        rest = others[0] if len(others) == 1 else Choice(tuple(others))
        if not self._start_apart(widest, rest):
            return None
        return sequence(star(widest), star(sequence(rest, star(widest))))

    def _start_apart(self, one: Pattern, other: Pattern) -> bool:
        return not self._first(one) & self._first(other)

    def _first(self, pattern: Pattern) -> int:
        """The classes that a match can begin with, which is all if it can be empty."""
        nfa = Nfa.of_pattern(pattern, self.alphabet, self.flags)
        return self.alphabet.everything if nfa.at(nfa.start)[0] else nfa.first


def _is_plain_group(body: Pattern) -> bool:
    """Whether the body of a repeat is written in `(?:...)`, and can be copied."""
    return isinstance(body, Sequence | Choice | Repeat) and not body.contains(
        *GROUP_NODES
    )


def _is_slow_set(pattern: Pattern) -> bool:
    ranges = pattern.ranges if isinstance(pattern, Character) else ()
    return sum(high > 0xFFFF for _, high in ranges) > _FEW_RANGES


def _height(pattern: Pattern) -> int:
    return 1 + max(map(_height, pattern.children), default=0)
