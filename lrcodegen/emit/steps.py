"""The statements of a state function or a reducer, as the templates receive them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Literal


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
class Declare:
    op: ClassVar = "declare"
    name: str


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
    """Returns to the driver, which then reads the "next" token, goes on with the "same"
    one, or comes to a "stop"."""

    op: ClassVar = "leave"
    push: Push | None
    then: Literal["next", "same", "stop"]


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
class While:
    op: ClassVar = "while"
    condition: str
    body: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Do:
    op: ClassVar = "do"
    value: Expression


@dataclass(frozen=True, slots=True)
class Return:
    op: ClassVar = "return"
    value: Expression


Step = (
    Comment
    | Declare
    | Read
    | Drop
    | Pop
    | Assign
    | Extend
    | Push
    | Leave
    | Branches
    | While
    | Do
    | Return
)


def all_steps(steps: Sequence[Step]) -> Iterator[Step]:
    for step in steps:
        yield step
        if isinstance(step, Branches):
            for case in step.cases:
                yield from all_steps(case.body)
            yield from all_steps(step.otherwise)
        elif isinstance(step, While):
            yield from all_steps(step.body)


def tidied(steps: Sequence[Step], also_read: str = "") -> tuple[Step, ...]:
    """Without locals that nothing reads. A local holds values of many types, so its
    first assignment declares it `Any`."""
    texts = [also_read, *(text for step in all_steps(steps) for text in _read_by(step))]
    read = set(re.findall(r"\w+", " ".join(texts)))
    known = {"_"}
    # mypy would give one that is first unpacked the type of what is assigned later.
    displays = (
        s for s in all_steps(steps) if isinstance(s, Assign) and s.value.is_pure
    )
    narrowed = {step.name for step in displays if step.value.text[0] in "{N"}
    is_shorter = False

    def tidy(steps: Sequence[Step]) -> Iterator[Step]:
        nonlocal is_shorter
        for step in steps:
            if isinstance(step, Pop):
                value, mark = (n if n in read else "_" for n in (step.value, step.mark))
                if value in narrowed - known:
                    yield Declare(value)
                known.update((value, mark))
                yield (
                    Drop(step.dropped + 1)
                    if value == mark
                    else Pop(step.dropped, value, mark)
                )
            elif isinstance(step, Assign):
                name = step.name if step.name in read else "_"
                if name == "_" and step.value.is_pure:
                    is_shorter = True
                    continue
                yield Assign(name, step.value, declares=name not in known)
                known.add(name)
            elif isinstance(step, Branches):
                cases = [
                    Case(case.condition, (*tidy(case.body),)) for case in step.cases
                ]
                yield Branches(tuple(cases), (*tidy(step.otherwise),))
            elif isinstance(step, While):
                yield replace(step, body=(*tidy(step.body),))
            elif not isinstance(step, Declare):
                yield step

    result = tuple(tidy(steps))
    return tidied(result, also_read) if is_shorter else result


def _read_by(step: Step) -> Sequence[str]:
    push = step.push if isinstance(step, Leave) else step
    if isinstance(push, Push):
        return push.value, push.mark
    if isinstance(step, Extend):
        return step.name, *step.items
    return (step.value.text,) if isinstance(step, (Assign, Do, Return)) else ()
