"""What is known at a place in a state function, and the jumps that are under way there."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any

from lrcodegen.emit.direct.nodes import Node
from lrcodegen.emit.reducing.steps import Branches, Case, Return, Step, While

# Statements in the making. A list among them is filled later, and then spliced in.
Draft = list[Any]


class Ahead(Enum):
    """What the local `token` holds."""

    NONE = auto()
    STALE = auto()  # a token that has been taken, or None
    MAYBE = auto()  # the next token, or None
    READ = auto()  # the next token, whose kind is in `kind`


@dataclass(frozen=True)
class Known:
    ahead: Ahead = Ahead.MAYBE
    skipped: object = None  # if `char` is the next character: by what it was reached
    is_at_end: bool = False  # `position` is where the last token ends

    @property
    def token(self) -> str:
        """An expression for the next token, or None."""
        return "None" if self.ahead in (Ahead.NONE, Ahead.STALE) else "token"


def known_to_all(knowns: Sequence[Known]) -> Known:
    aheads, skips = {each.ahead for each in knowns}, {each.skipped for each in knowns}
    ahead = Ahead.STALE if aheads <= {Ahead.NONE, Ahead.STALE} else Ahead.MAYBE
    return Known(
        aheads.pop() if len(aheads) == 1 else ahead,
        skips.pop() if len(skips) == 1 else None,
        all(each.is_at_end for each in knowns),
    )


@dataclass(frozen=True)
class Held:
    """Expressions for a symbol that the function holds. What it needs not is None."""

    symbol: str
    value: str = "None"
    start: str = "None"
    end: str = "None"

    def __str__(self) -> str:
        """The symbol as `_holding` takes it."""
        fields = [self.symbol, self.value, self.start, self.end]
        while fields[-1] == "None":
            fields.pop()
        return f"({', '.join(fields)})" if fields[1:] else fields[0]


@dataclass(frozen=True)
class Level:
    """The blocks of a scope."""

    variable: str  # holds the value of a block's rule
    inlined: Mapping[int, Node]  # those that are written at their one jump


@dataclass(frozen=True)
class Place:
    held: tuple[Held, ...] = ()
    known: Known = Known()
    levels: Mapping[int, Level] = field(default_factory=dict)
    indent: int = 1
    loops: int = 0
    nesting: int = 0  # the nodes that are being written, one inside another

    @property
    def busy(self) -> set[str]:
        """The locals that must keep their values."""
        variables = (level.variable for level in self.levels.values())
        return {*variables, *(each.value for each in self.held)}

    @property
    def inside(self) -> Place:
        return replace(self, indent=self.indent + 1)

    def knowing(self, **changes: Any) -> Place:
        return replace(self, known=replace(self.known, **changes))


@dataclass(eq=False)
class Edge:
    """A jump that has not yet reached its block. Its statements are filled in later."""

    level: int
    symbol: int
    place: Place
    preparation: Draft = field(default_factory=list)
    label: Draft = field(default_factory=list)  # sets `goto`, if that is tested
    ending: Draft = field(default_factory=list)


def finished(draft: Sequence[Any]) -> Iterator[Step]:
    """The statements of a draft. What follows branches that all return needs no `else`."""
    for step in draft:
        if isinstance(step, list):
            yield from finished(step)
        elif isinstance(step, While):
            yield While(step.condition, tuple(finished(step.body)))
        elif isinstance(step, Branches):
            cases = [Case(c.condition, tuple(finished(c.body))) for c in step.cases]
            otherwise = tuple(finished(step.otherwise))
            while cases and cases[0].body and isinstance(cases[0].body[-1], Return):
                yield Branches((cases.pop(0),))
            if cases:
                yield Branches(tuple(cases), otherwise)
            else:
                yield from otherwise
        else:
            yield step
