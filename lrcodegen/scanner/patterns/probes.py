r"""Rewrites a pattern into its *probe*, which tells whether the text ends inside a match.

A probe is matched against the text with a null after it, which stands for all that may
follow. It matches as the pattern does, until the pattern would look at that null. Then it
takes the null, and succeeds. So a match that takes the null means "it depends", and any
other result holds whatever follows. The probe of `ab?` is `(?:a|\0?\Z)(?:b|\0?\Z)?`.

Two rules make that work. Every part of a probe takes the null where it would look at it,
and every part succeeds once the null is taken. A part may leave the first duty to the
next part, if that one is sure to look at the next character.
"""

from __future__ import annotations

import re
from dataclasses import replace
from functools import lru_cache

from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.queries import as_character
from lrcodegen.scanner.patterns.tree import (
    ASSERTIONS,
    EMPTY,
    GROUP_NODES,
    Anchor,
    BackReference,
    Capture,
    Character,
    Choice,
    Conditional,
    Lookaround,
    Pattern,
    Position,
    Reference,
    Repeat,
    Scope,
    Sequence,
    choice,
    lookahead,
    options_of,
    sequence,
)

_PAST_NULL = parse_pattern(r"\Z")
_TAKE_NULL = parse_pattern(r"\0\Z")
_AT_END = parse_pattern(r"\0?\Z")  # at the null or past it
_TAKE_REST = parse_pattern(r"[\s\S]*")
# Without the flag m, `$` also holds before a line break that ends the text.
_DOLLAR = parse_pattern(r"(?:\n(?!^)|)\0\Z|$")
_STARTS = (Position.START, Position.TEXT_START)


def probe_of(pattern: Pattern) -> Pattern:
    return _Prober(pattern).probe(pattern, next_looks=False)


class _Prober:
    """In each method, `next_looks` says that what follows will take the null."""

    def __init__(self, whole: Pattern) -> None:
        self._whole = whole

    def probe(self, pattern: Pattern, next_looks: bool) -> Pattern:
        if as_character(pattern):
            return _probe_of_character(pattern)
        match pattern:
            case Reference(body):
                return replace(pattern, body=probe_of(body), is_probe=True)
            case Sequence(items):
                return self._sequence(items, next_looks)
            case Choice(options):
                return self._choice(options, next_looks)
            case Repeat(body) if as_character(body):
                return self._run(pattern, next_looks)
            case Repeat(body, _, most, is_lazy):
                goes_round = most is None and not is_lazy and _starts_by_reading(body)
                next_looks = goes_round or (most == 1 and next_looks)
                return replace(pattern, body=self.probe(body, next_looks))
            case Lookaround(is_behind=False):
                return self._lookahead(pattern, next_looks)
            case Anchor(Position.END):
                return _DOLLAR
            case Anchor() | Lookaround():
                anchors = (x for x in pattern.walk() if isinstance(x, Anchor))
                looks = any(anchor.position not in _STARTS for anchor in anchors)
                return choice(_AT_END if looks else _PAST_NULL, pattern)
            case BackReference():
                partial = self.probe(self._without_groups(pattern), next_looks=False)
                return choice(pattern, sequence(partial, _PAST_NULL))
        return pattern.map(lambda child: self.probe(child, next_looks))

    def _sequence(self, items: tuple[Pattern, ...], next_looks: bool) -> Pattern:
        following = [*map(_looks_at_once, items[1:]), next_looks]
        return sequence(*map(self.probe, items, following))

    def _choice(self, options: tuple[Pattern, ...], next_looks: bool) -> Pattern:
        """The leading options that start by reading share one test for the end."""
        probes = []
        for option in options:
            if not _starts_by_reading(option):
                break
            probes.append(self._before_end(option, next_looks))
        rest = [self.probe(option, next_looks) for option in options[len(probes) :]]
        if probes and rest != [EMPTY]:
            probes.append(_AT_END)
        elif probes and not next_looks:
            probes.append(_TAKE_NULL)
        return Choice((*probes, *(x for probe in rest for x in options_of(probe))))

    def _before_end(self, pattern: Pattern, next_looks: bool) -> Pattern:
        """The probe of a pattern that starts by reading, less its test for the end."""
        if isinstance(pattern, Sequence):
            first, *rest = pattern.items
            head = self._before_end(first, _looks_at_once(rest[0]))
            return sequence(head, self._sequence(tuple(rest), next_looks))
        if isinstance(pattern, Repeat):
            return sequence(pattern, _after_run(pattern, next_looks))
        return pattern

    def _run(self, run: Repeat, next_looks: bool) -> Pattern:
        """The character keeps its own repeat, since a repeated group is much slower."""
        if run.least == run.most:
            return choice(run, sequence(replace(run, least=0), _AT_END))
        if run.most is not None or run.least > 1:
            return replace(run, body=self.probe(run.body, next_looks=False))
        start = choice(run, _AT_END) if run.least else run
        return sequence(start, _after_run(run, next_looks))

    def _lookahead(self, pattern: Lookaround, next_looks: bool) -> Pattern:
        if as_character(pattern.body):
            passes_null = pattern.is_negative and not _matches_null(pattern.body)
            return pattern if passes_null and next_looks else choice(_AT_END, pattern)
        inside = self.probe(self._without_groups(pattern.body), next_looks=False)
        reaches_end = lookahead(sequence(inside, _PAST_NULL))
        return choice(sequence(reaches_end, _TAKE_REST), pattern)

    def _without_groups(self, pattern: Pattern) -> Pattern:
        """A copy that sets and reads no group, and matches at least the same texts."""
        if not pattern.contains(*GROUP_NODES):
            return pattern
        copy = pattern.map(self._without_groups)
        match copy:
            case BackReference(group):
                captured = _bodies_of_groups(self._whole)[group]
                return self._without_groups(_without_assertions(captured))
            case Capture(body) | Reference(body):
                return body
            case Conditional(_, yes, no):
                return choice(yes, no)
            case Lookaround():
                return choice(replace(copy, is_negative=False), EMPTY)
        return copy


def _after_run(run: Repeat, next_looks: bool) -> Pattern:
    """Take the null after `x*` or `x+`, unless `x` or the next part takes it."""
    if next_looks or _matches_null(run.body):
        return EMPTY
    return choice(EMPTY, _TAKE_NULL) if run.is_lazy else choice(_TAKE_NULL, EMPTY)


@lru_cache(maxsize=1024)
def _probe_of_character(character: Pattern) -> Pattern:
    return Choice((character, _PAST_NULL if _matches_null(character) else _AT_END))


def _matches_null(character: Pattern) -> bool:
    return re.match(str(character), "\0") is not None


def _starts_by_reading(pattern: Pattern) -> bool:
    """Whether the pattern starts with `x` or `x+` for a single character `x`."""
    match pattern:
        case Sequence((first, *_)):
            return _starts_by_reading(first)
        case Repeat(body, 1, None):
            pattern = body
    return as_character(pattern) is not None


def _looks_at_once(pattern: Pattern) -> bool:
    """Whether the first thing that the pattern does is to look at the next character."""
    match pattern:
        case Character():
            return True
        case Anchor(position):
            return position not in _STARTS
        case Repeat(most=0) | Repeat(least=0, is_lazy=True):
            return False
        case (
            Sequence(()) | BackReference() | Conditional() | Lookaround(is_behind=True)
        ):
            return False
    return _looks_at_once(pattern.children[0])


def _bodies_of_groups(pattern: Pattern) -> dict[str, Pattern]:
    """The body of each group, by name, inside the flags that hold for it."""
    found = {pattern.group: pattern.body} if isinstance(pattern, Capture) else {}
    for child in pattern.children:
        found |= _bodies_of_groups(child)
    if isinstance(pattern, Scope):
        return {group: replace(pattern, body=body) for group, body in found.items()}
    return found


def _without_assertions(pattern: Pattern) -> Pattern:
    if isinstance(pattern, ASSERTIONS):
        return EMPTY
    return pattern.map(_without_assertions)
