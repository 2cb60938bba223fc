"""The statements of a state function or a reducer, as the templates receive them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar


@dataclass(frozen=True, slots=True)
class Expression:
    text: str
    is_pure: bool = True  # safe while the parser only tries tokens out
    place: str = ""  # the file and line, if it holds an action
    binds_loosely: bool = False  # needs parentheses to be an operand


@dataclass(frozen=True, slots=True)
class Comment:
    op: ClassVar = "comment"
    text: str


@dataclass(frozen=True, slots=True)
class Read:
    op: ClassVar = "read"


@dataclass(frozen=True, slots=True)
class Drop:
    op: ClassVar = "drop"
    count: int


@dataclass(frozen=True, slots=True)
class Pop:
    """Drops `dropped` cells, then unpacks the next."""

    op: ClassVar = "pop"
    dropped: int
    value: str
    mark: str


@dataclass(frozen=True, slots=True)
class Assign:
    op: ClassVar = "assign"
    name: str
    value: Expression
    declares: bool = False


@dataclass(frozen=True, slots=True)
class Extend:
    op: ClassVar = "extend"
    name: str
    items: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Push:
    """`state` is a state's number, or an expression that gives its function."""

    op: ClassVar = "push"
    state: int | str
    value: str
    mark: str


@dataclass(frozen=True, slots=True)
class Leave:
    """Returns to the driver, which goes on with the top state, or `stops`."""

    op: ClassVar = "leave"
    push: Push | None
    stops: bool = False


@dataclass(frozen=True, slots=True)
class Case:
    condition: str
    body: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Branches:
    op: ClassVar = "branches"
    cases: tuple[Case, ...]
    otherwise: tuple[Step, ...] = ()


@dataclass(frozen=True, slots=True)
class Loop:
    op: ClassVar = "loop"
    body: tuple[Step, ...]


Step = Comment | Read | Drop | Pop | Assign | Extend | Push | Leave | Branches | Loop


def all_steps(steps: Sequence[Step]) -> Iterator[Step]:
    for step in steps:
        yield step
        if isinstance(step, Branches):
            for case in step.cases:
                yield from all_steps(case.body)
            yield from all_steps(step.otherwise)
        elif isinstance(step, Loop):
            yield from all_steps(step.body)


def with_declarations(steps: Sequence[Step], known: set[str]) -> tuple[Step, ...]:
    """A local holds values of many types, so its first assignment declares it `Any`."""
    result: list[Step] = []
    for step in steps:
        if isinstance(step, Pop):
            known.update((step.value, step.mark))
        elif isinstance(step, Assign) and step.name not in known:
            known.add(step.name)
            step = Assign(step.name, step.value, declares=True)
        elif isinstance(step, Branches):
            cases = [
                Case(c.condition, with_declarations(c.body, known)) for c in step.cases
            ]
            step = Branches(tuple(cases), with_declarations(step.otherwise, known))
        elif isinstance(step, Loop):
            step = replace(step, body=with_declarations(step.body, known))
        result.append(step)
    return tuple(result)
