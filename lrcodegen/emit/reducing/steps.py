"""The statements of a state function or a reducer, as the templates receive them.

Each is printed by the macro of templates/module/steps.jinja that its `op` names.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar

from lrcodegen.grammar.python.pieces import without_strings

_NAME = re.compile(r"(?<![\w.])\w+")


@dataclass(frozen=True, slots=True)
class Expression:
    text: str
    is_pure: bool = True  # it may be left out if nothing reads it
    place: str = ""  # the file and the rule, if it holds an action
    binds_loosely: bool = False  # needs parentheses to be an operand
    # If the parser must see to its exceptions: an expression for where they stand.
    origin: str = ""

    @property
    def operand(self) -> str:
        return f"({self.text})" if self.binds_loosely else self.text


@dataclass(frozen=True, slots=True)
class Comment:
    op: ClassVar = "comment"
    text: str


@dataclass(frozen=True, slots=True)
class Declare:
    op: ClassVar = "declare"
    name: str


@dataclass(frozen=True, slots=True)
class Unpack:
    op: ClassVar = "unpack"
    names: tuple[str, ...]
    value: Expression


@dataclass(frozen=True, slots=True)
class Drop:
    op: ClassVar = "drop"
    count: int


@dataclass(frozen=True, slots=True)
class Pop:
    """Drops `dropped` cells, then unpacks what the next one holds."""

    op: ClassVar = "pop"
    dropped: int
    names: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Assign:
    op: ClassVar = "assign"
    name: str
    value: Expression
    annotation: str = ""


@dataclass(frozen=True, slots=True)
class Extend:
    op: ClassVar = "extend"
    name: str
    items: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Keyword:
    """A statement that is one word, such as `break`."""

    op: ClassVar = "keyword"
    word: str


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
    op: ClassVar = "loop"
    condition: str
    body: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Try:
    op: ClassVar = "attempt"
    step: Step
    caught: str
    handler: Step


@dataclass(frozen=True, slots=True)
class Do:
    op: ClassVar = "do"
    value: Expression


@dataclass(frozen=True, slots=True)
class Return:
    op: ClassVar = "give"
    value: Expression


Step = (
    Comment
    | Declare
    | Unpack
    | Drop
    | Pop
    | Assign
    | Extend
    | Keyword
    | Branches
    | While
    | Try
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


def tidied(
    steps: Sequence[Step], declared: Sequence[str] = (), caught: str = "ParseError"
) -> tuple[Step, ...]:
    """Drop the locals that nothing reads, and add annotations and handlers.

    An action that has an origin gets a handler for the exception `caught`.
    """
    while True:
        texts = [text for step in all_steps(steps) for text in _read_by(step)]
        tidier = _Tidier(set(_NAME.findall(without_strings("\n".join(texts)))))
        steps = tidier.pruned(steps)
        if not tidier.has_pruned:
            return _Finisher(steps, declared, caught).finished(steps)


class _Tidier:
    def __init__(self, read: set[str]) -> None:
        self.read = read
        self.has_pruned = False

    def pruned(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        kept: list[Step] = []
        for step in steps:
            if isinstance(step, Pop):
                names = tuple(name if name in self.read else "_" for name in step.names)
                is_idle = set(names) == {"_"}
                step = Drop(step.dropped + 1) if is_idle else Pop(step.dropped, names)
            elif isinstance(step, Unpack):
                names = tuple(name if name in self.read else "_" for name in step.names)
                step = Unpack(names, step.value)
            elif isinstance(step, Assign) and self._is_unread(step.name):
                if step.value.is_pure:
                    self.has_pruned = True
                    continue
                step = Assign("_", step.value)
            elif isinstance(step, Branches):
                cases = (Case(c.condition, self.pruned(c.body)) for c in step.cases)
                step = Branches(tuple(cases), self.pruned(step.otherwise))
            elif isinstance(step, While):
                step = While(step.condition, self.pruned(step.body))
            kept.append(step)
        return tuple(kept)

    def _is_unread(self, target: str) -> bool:
        return target.isidentifier() and target not in self.read


class _Finisher:
    """A local holds values of many types, so its first assignment declares it `Any`."""

    def __init__(
        self, steps: Sequence[Step], declared: Sequence[str], caught: str
    ) -> None:
        self.declared, self.caught = {"_", *declared}, caught
        # mypy would give one that is first unpacked the type of what is assigned later.
        assigned = (step for step in all_steps(steps) if isinstance(step, Assign))
        self.narrowed = {
            step.name
            for step in assigned
            if step.value.place or step.value.text[0] in "{N"
        }

    def finished(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        return tuple(new for step in steps for new in self._finished(step))

    def _finished(self, step: Step) -> Iterator[Step]:
        if isinstance(step, (Pop, Unpack)):
            names = step.names
            yield from (Declare(n) for n in names if n in self.narrowed - self.declared)
            self.declared.update(names)
        elif isinstance(step, Assign):
            if step.name.isidentifier() and step.name not in self.declared:
                step = replace(step, annotation=": Any")
            self.declared.add(step.name)
        elif isinstance(step, Branches):
            cases = [Case(c.condition, self._body(c.body)) for c in step.cases]
            otherwise = self.finished(step.otherwise)
            step = Branches(tuple(cases), () if _does_nothing(otherwise) else otherwise)
        elif isinstance(step, While):
            step = While(step.condition, self._body(step.body))
        if isinstance(step, (Assign, Do, Return)) and step.value.origin:
            instead = Expression(f"source.failed(failure, {step.value.origin})")
            handler = replace(step, value=instead)
            if isinstance(handler, Assign):
                handler = replace(handler, annotation="")
            step = Try(step, self.caught, handler)
        yield step

    def _body(self, steps: Sequence[Step]) -> tuple[Step, ...]:
        return (
            (*steps, Keyword("pass")) if _does_nothing(steps) else self.finished(steps)
        )


def _does_nothing(steps: Sequence[Step]) -> bool:
    return all(isinstance(step, Comment) for step in steps)


def _read_by(step: Step) -> Sequence[str]:
    if isinstance(step, Extend):
        return step.name, *step.items
    if isinstance(step, Branches):
        return [case.condition for case in step.cases]
    if isinstance(step, While):
        return (step.condition,)
    if isinstance(step, (Assign, Unpack, Do, Return)):
        return step.value.text, step.value.origin
    return ()
