"""Questions about a pattern that its tree answers without an automaton."""

from __future__ import annotations

import math
from collections.abc import Iterator

from lrcodegen.scanner.patterns.tree import (
    Anchor,
    BackReference,
    Capture,
    Character,
    Choice,
    Conditional,
    Lookaround,
    Pattern,
    Repeat,
    Sequence,
    items_of,
    sequence,
    star,
)


def ranges_in(pattern: Pattern) -> Iterator[tuple[int, int]]:
    """Yield each range of character codes that the pattern names."""
    for node in pattern.walk():
        if isinstance(node, Character):
            yield from node.ranges


def length_range(pattern: Pattern) -> tuple[float, float]:
    """A lower and an upper bound on the length of a match. The upper may be infinite."""
    match pattern:
        case Character():
            return 1, 1
        case Anchor() | Lookaround() | Sequence(()) | Repeat(most=0):
            return 0, 0
        case BackReference():
            return 0, math.inf
    lows, highs = zip(*map(length_range, pattern.children))
    match pattern:
        case Sequence():
            return sum(lows), sum(highs)
        case Repeat(_, least, most) if highs[0]:
            return least * lows[0], (most or math.inf) * highs[0]
    return min(lows), max(highs)


def as_character(pattern: Pattern) -> Character | None:
    """The pattern as one set, if `re` runs it as one, as it does `[a-z]|_`."""
    if not isinstance(pattern, Choice):
        return pattern if isinstance(pattern, Character) else None
    members = []
    for option in pattern.options:
        member = as_character(option)
        if member is None or member.is_negated:
            return None
        members.append(member)
    return Character(
        f"(?:{pattern})",
        tuple(each for member in members for each in member.ranges),
        tuple(each for member in members for each in member.categories),
    )


def as_run(pattern: Pattern) -> Pattern | None:
    """`x*`, if the pattern is `x` or `x+` for a single character `x`."""
    match pattern:
        case Repeat(body, 1, None, False):
            pattern = body
    return star(pattern) if as_character(pattern) else None


def factored(pattern: Pattern) -> Pattern:
    """A choice with its common prefix moved out, as `re` runs it: `ab|ac` is `a(?:b|c)`."""
    if not isinstance(pattern, Choice):
        return pattern
    options = [items_of(option) for option in pattern.options]
    prefix: list[Pattern] = []
    for first, *others in zip(*options):
        if not isinstance(first, Character | Anchor) or any(x != first for x in others):
            break
        prefix.append(first)
    if not prefix:
        return pattern
    rests = (sequence(*items[len(prefix) :]) for items in options)
    return sequence(*prefix, Choice(tuple(rests)))


def reads_unset_group(pattern: Pattern) -> bool:
    """Whether the pattern can refer back to a group that took no part in the match."""

    def reads(node: Pattern, captured: set[str]) -> bool:
        """Also add to `captured` the groups that every match of the node sets."""
        match node:
            case Conditional():
                return True
            case BackReference(group):
                return group not in captured
            case Capture(_, group):
                captured.add(group)
            case Choice() | Repeat(least=0) | Lookaround(is_negative=True):
                return any(reads(child, set(captured)) for child in node.children)
        return any(reads(child, captured) for child in node.children)

    return reads(pattern, set())
