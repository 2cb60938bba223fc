"""The body of a state function, as a tree of what the automaton does.

A *level* counts the symbols that the function holds. Equal nodes are one object, so that
arms which do the same can be told at a glance, and joined.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from lrcodegen.emit.direct.lookahead import Reading, Test


@dataclass(eq=False)
class Function:
    state: int  # one of those that it is called in
    goals: int
    region: int
    exits: tuple[int, ...]  # the rules that it may give
    takes_token: bool  # its callers read the first token, each in its own mode
    # If callers differ in the tokens that let it go on after its rule: those of them all.
    shared_operators: int | None = None
    body: Node | None = None


@dataclass(frozen=True, eq=False)
class Node:
    @property
    def children(self) -> tuple[Node, ...]:
        return ()

    @cached_property
    def jumps(self) -> Counter[Jump]:
        """The jumps that lead out of this node, each with the number of its places."""
        return sum((child.jumps for child in self.children), Counter())


@dataclass(frozen=True, eq=False)
class HandOver(Node):
    """Leaves the rest to the table loop."""


@dataclass(frozen=True, eq=False)
class Return(Node):
    symbol: int


@dataclass(frozen=True, eq=False)
class Jump(Node):
    """Goes to the block of a rule that has just been pushed."""

    level: int
    symbol: int
    ruled_out: int  # the tokens that a callee would have gone on with

    @cached_property
    def jumps(self) -> Counter[Jump]:
        return Counter([self])


@dataclass(frozen=True, eq=False)
class Step(Node):
    then: Node

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.then,)


@dataclass(frozen=True, eq=False)
class Shift(Step):
    name: str | None  # for a local, if the token's value is read
    keeps_start: bool


@dataclass(frozen=True, eq=False)
class Reduce(Step):
    production: int


@dataclass(frozen=True, eq=False)
class KeepEnd(Step):
    """Notes where the last symbol ends, for a span."""


@dataclass(frozen=True, eq=False)
class Call(Node):
    function: Function
    # The tokens with which it is to go on after its rule, perhaps by the token before it.
    operators: int | tuple[tuple[int, int], ...]
    exits: tuple[Node, ...]  # for each of the function's
    item: int  # that it is called for, for a comment
    reading: Reading | None  # of the first token, if the function takes that

    @property
    def children(self) -> tuple[Node, ...]:
        return self.exits


@dataclass(frozen=True)
class Arm:
    """What to do on some tokens.

    It is chosen by `tests` or by `characters` where those are given, or else by the kind.
    """

    tokens: int
    then: Node
    tests: tuple[Test, ...] = ()
    characters: int = 0
    is_default: bool = False  # it is for nearly every token


@dataclass(frozen=True, eq=False)
class Decide(Node):
    reading: Reading
    due: tuple[Arm, ...]  # chosen by their conditions, before any text is looked at
    by_character: tuple[Arm, ...]
    by_kind: tuple[Arm, ...]
    # After the function's own rule: what it does unless an arm goes on.
    otherwise: Node | None = None
    continuing: int = 0  # the classes that the tokens of `by_kind` begin with

    @property
    def children(self) -> tuple[Node, ...]:
        arms = [arm.then for arm in (*self.due, *self.by_character, *self.by_kind)]
        if self.otherwise is None:
            return tuple(arms)
        is_twice = self.reading.by_character and self.by_kind
        return (*arms, *[self.otherwise] * (2 if is_twice else 1))


@dataclass(frozen=True, eq=False)
class Scope(Node):
    """A state that predicts rules, with a block for the state after each of them."""

    level: int
    first: Node
    blocks: tuple[tuple[int, Node], ...] = field(default=())

    @property
    def children(self) -> tuple[Node, ...]:
        return (self.first, *(block for _, block in self.blocks))

    @cached_property
    def jumps(self) -> Counter[Jump]:
        inner = sum((child.jumps for child in self.children), Counter[Jump]())
        return Counter(
            {jump: n for jump, n in inner.items() if jump.level < self.level}
        )
