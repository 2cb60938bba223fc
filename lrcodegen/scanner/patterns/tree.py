"""A regular expression as an immutable tree, and how each node is written.

There is no node for `(?:...)`. The printer adds one wherever precedence needs it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import Enum

OR = "|"


class Pattern:
    """A node of the tree. `str` gives the regular expression, in Python's syntax."""

    def __str__(self) -> str:
        return "".join(map(str, self.parts()))

    def parts(self) -> tuple[str | Pattern, ...]:
        """The node's own punctuation and its children, in the order of writing."""
        raise NotImplementedError

    @property
    def children(self) -> tuple[Pattern, ...]:
        return ()

    def map(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        """A copy of the node with `change` applied to each child."""
        return self

    def walk(self) -> Iterator[Pattern]:
        """Yield this node and all below it, from left to right."""
        work = [self]
        while work:
            yield (node := work.pop())
            work += reversed(node.children)

    def contains(self, *types: type[Pattern]) -> bool:
        return any(isinstance(node, types) for node in self.walk())


@dataclass(frozen=True)
class Character(Pattern):
    r"""Matches one character, as `a`, `\d`, `[^a-z]` and `.` do."""

    text: str
    ranges: tuple[tuple[int, int], ...] = field(default=(), compare=False)  # inclusive
    categories: tuple[str, ...] = field(default=(), compare=False)  # such as \d
    is_negated: bool = field(default=False, compare=False)
    is_dot: bool = field(default=False, compare=False)
    # It is written as itself, or as a backslash and a sign.
    is_verbatim: bool = field(default=False, compare=False)

    def __str__(self) -> str:
        return self.text

    def parts(self) -> tuple[str, ...]:
        return (self.text,)

    @property
    def literal(self) -> str | None:
        """The character that it stands for, if there is just one."""
        if self.is_negated or self.categories or len(self.ranges) != 1:
            return None
        low, high = self.ranges[0]
        return chr(low) if low == high else None


class Position(Enum):
    START = "^"
    END = "$"
    TEXT_START = r"\A"
    TEXT_END = r"\Z"
    BOUNDARY = r"\b"
    NO_BOUNDARY = r"\B"


@dataclass(frozen=True)
class Anchor(Pattern):
    position: Position

    def parts(self) -> tuple[str, ...]:
        return (self.position.value,)


@dataclass(frozen=True)
class BackReference(Pattern):
    group: str

    def parts(self) -> tuple[str, ...]:
        return (f"(?P={self.group})",)


@dataclass(frozen=True)
class Sequence(Pattern):
    items: tuple[Pattern, ...]

    def parts(self) -> tuple[Pattern, ...]:
        return tuple(map(_as_item, self.items))

    @property
    def children(self) -> tuple[Pattern, ...]:
        return self.items

    def map(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return sequence(*map(change, self.items))


@dataclass(frozen=True)
class Choice(Pattern):
    options: tuple[Pattern, ...]

    def parts(self) -> tuple[str | Pattern, ...]:
        # An inner choice keeps its brackets, since `re` may make one set of it.
        options = (Scope(x) if isinstance(x, Choice) else x for x in self.options)
        return tuple(part for option in options for part in (OR, option))[1:]

    @property
    def children(self) -> tuple[Pattern, ...]:
        return self.options

    def map(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return Choice(tuple(map(change, self.options)))


@dataclass(frozen=True)
class Conditional(Pattern):
    """Matches `yes` if the group has matched, and otherwise `no`."""

    group: str
    yes: Pattern
    no: Pattern

    def parts(self) -> tuple[str | Pattern, ...]:
        return f"(?({self.group})", _as_item(self.yes), OR, _as_item(self.no), ")"

    @property
    def children(self) -> tuple[Pattern, ...]:
        return self.yes, self.no

    def map(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return Conditional(self.group, change(self.yes), change(self.no))


@dataclass(frozen=True)
class Wrapper(Pattern):
    """A node with exactly one child."""

    body: Pattern

    @property
    def children(self) -> tuple[Pattern, ...]:
        return (self.body,)

    def map(self, change: Callable[[Pattern], Pattern]) -> Pattern:
        return replace(self, body=change(self.body))


@dataclass(frozen=True)
class Repeat(Wrapper):
    least: int
    most: int | None  # None if there is no limit
    is_lazy: bool = False

    def parts(self) -> tuple[str | Pattern, ...]:
        signs = {(0, None): "*", (1, None): "+", (0, 1): "?"}
        counts = f"{self.least},{'' if self.most is None else self.most}"
        if self.least == self.most:
            counts = str(self.least)
        sign = signs.get((self.least, self.most), f"{{{counts}}}")
        is_loose = isinstance(_target(self.body), Sequence | Choice | Repeat | Anchor)
        body = Scope(self.body) if is_loose else self.body
        return body, f"{sign}?" if self.is_lazy else sign


@dataclass(frozen=True)
class Scope(Wrapper):
    """Turns flags on and off for its body. Each flag is a letter, as in `(?i-s:...)`."""

    on: str = ""
    off: str = ""

    def parts(self) -> tuple[str | Pattern, ...]:
        flags = f"{self.on}-{self.off}" if self.off else self.on
        return f"(?{flags}:", self.body, ")"

    def flags_inside(self, outside: frozenset[str]) -> frozenset[str]:
        removed = self.off + "a" if "u" in self.on else self.off
        return outside.union(self.on).difference(removed)


@dataclass(frozen=True)
class Capture(Wrapper):
    group: str = ""  # empty for a group that has only a number

    def parts(self) -> tuple[str | Pattern, ...]:
        return f"(?P<{self.group}>" if self.group else "(", self.body, ")"


@dataclass(frozen=True)
class Lookaround(Wrapper):
    is_negative: bool = False
    is_behind: bool = False

    def parts(self) -> tuple[str | Pattern, ...]:
        sign = "!" if self.is_negative else "="
        return f"(?<{sign}" if self.is_behind else f"(?{sign}", self.body, ")"


@dataclass(frozen=True)
class Reference(Wrapper):
    """A lexeme's pattern, or the probe of it, which a module can write once by name."""

    label: str  # the words for that name, such as STRING
    is_probe: bool = False

    def parts(self) -> tuple[Pattern, ...]:
        return (self.body,)


ASSERTIONS = (Anchor, Lookaround)
GROUP_NODES = (Capture, BackReference, Conditional)  # those that set or read a group

EMPTY = Sequence(())
NEVER = Lookaround(EMPTY, is_negative=True)


def sequence(*patterns: Pattern) -> Pattern:
    items: list[Pattern] = []
    for pattern in patterns:
        items += pattern.items if isinstance(pattern, Sequence) else [pattern]
    return items[0] if len(items) == 1 else Sequence(tuple(items))


def choice(*patterns: Pattern) -> Pattern:
    """The first of the patterns that matches. With none, it never matches."""
    options = tuple(option for pattern in patterns for option in options_of(pattern))
    if not options:
        return NEVER
    return options[0] if len(options) == 1 else Choice(options)


def star(pattern: Pattern) -> Repeat:
    return Repeat(pattern, 0, None)


def plus(pattern: Pattern) -> Repeat:
    return Repeat(pattern, 1, None)


def lookahead(pattern: Pattern) -> Pattern:
    return Lookaround(pattern)


def negative_lookahead(pattern: Pattern) -> Pattern:
    return Lookaround(pattern, is_negative=True)


def items_of(pattern: Pattern) -> tuple[Pattern, ...]:
    return pattern.items if isinstance(pattern, Sequence) else (pattern,)


def options_of(pattern: Pattern) -> tuple[Pattern, ...]:
    return pattern.options if isinstance(pattern, Choice) else (pattern,)


def _target(pattern: Pattern) -> Pattern:
    return pattern.body if isinstance(pattern, Reference) else pattern


def _as_item(pattern: Pattern) -> Pattern:
    return Scope(pattern) if isinstance(_target(pattern), Choice) else pattern
