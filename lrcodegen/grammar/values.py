"""How a production makes its value from the values of its right-hand side."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from lrcodegen.grammar.python.code import Code


@dataclass(frozen=True)
class Child:
    """The value of `symbol`, which stands at `index` in the right-hand side."""

    index: int
    symbol: int


@dataclass(frozen=True)
class Mark:
    """The number of tokens that come before the symbol at `index`."""

    index: int


@dataclass(frozen=True)
class Constant:
    value: int | None


@dataclass(frozen=True)
class Earlier:
    """The result of the production's setup step `key`."""

    key: int


@dataclass(frozen=True)
class Variable:
    """What is known only once an alternative is written out: a symbol's value, a
    mark, or which branch of a choice is taken. No production holds one."""

    key: int
    symbol: int | None = None


@dataclass(frozen=True)
class Lookup:
    """A variable that the tail at `index` has recorded, or else None."""

    index: int
    variable: Variable


@dataclass(frozen=True)
class Compound:
    parts: tuple[Value, ...]


@dataclass(frozen=True)
class TupleOf(Compound):
    pass


@dataclass(frozen=True)
class ListOf(Compound):
    pass


@dataclass(frozen=True)
class Spread(Compound):
    """The items of its one part, inside a list or a record."""


@dataclass(frozen=True)
class Append(Compound):
    """The first part, a list, with the others added in place."""


@dataclass(frozen=True)
class Pick(Compound):
    """A choice: the first part is the number, from 0, of one of the others.

    The number is None if its fork was never reached. Of two options, that picks the last.
    """


@dataclass(frozen=True)
class Maybe(Compound):
    """Its one part, a variable that is None by itself where its symbol is absent."""


@dataclass(frozen=True)
class Record(Compound):
    """A tail's value: a dict of the variables `keys`, then perhaps a `Spread`."""

    keys: tuple[int, ...]


@dataclass(frozen=True)
class Span(Compound):
    """The text between two marks."""


@dataclass(frozen=True)
class Action(Compound):
    """`names` has one entry per part: a binding, or a call such as `span(x)`."""

    names: tuple[str, ...]
    code: Code


@dataclass(frozen=True)
class Node(Compound):
    """An instance of the class `label`. The parts are `fields`, then two marks."""

    label: str
    fields: tuple[str, ...]


@dataclass(frozen=True)
class TreeOf(Compound):
    """A parse tree. The parts are the list of children, then two marks."""

    kind: str


Value = Child | Mark | Constant | Earlier | Variable | Lookup | Compound

NONE = Constant(None)
ORIGIN = "origin()"  # among an action's names: the span at which its errors stand


def leaves_of(value: Value) -> Iterator[Value]:
    return (part for part in parts_of(value) if not isinstance(part, Compound))


def parts_of(value: Value) -> Iterator[Value]:
    yield value
    if isinstance(value, Compound):
        for part in value.parts:
            yield from parts_of(part)


def depth_of(value: Value) -> int:
    """Count the compound values on the longest way down from `value`."""
    depth, level = 0, [value]
    while compounds := [each for each in level if isinstance(each, Compound)]:
        depth, level = depth + 1, [part for each in compounds for part in each.parts]
    return depth


def specialize(value: Value, known: Callable[[Variable], Value]) -> Value:
    """Return `value` as it is in one production: each variable is replaced by what is `known`
    of it there, and a `Pick` whose selector is now a constant by the part that it
    selects.
    """
    if isinstance(value, Variable):
        return known(value)
    if not isinstance(value, Compound):
        return value
    if isinstance(value, Pick):
        selector = specialize(value.parts[0], known)
        if isinstance(selector, Constant):
            index = -1 if selector.value is None else 1 + selector.value
            return specialize(value.parts[index], known)
    parts = tuple(specialize(part, known) for part in value.parts)
    if isinstance(value, Maybe) and not isinstance(parts[0], Lookup):
        return parts[0]
    if isinstance(value, ListOf):
        parts = tuple(item for part in parts for item in _spliced(part))
    return replace(value, parts=parts)


def _spliced(part: Value) -> tuple[Value, ...]:
    """Simplify `*[a, b]` to `a, b`."""
    match part:
        case Spread(parts=(ListOf(parts=items),)):
            return items
    return (part,)
