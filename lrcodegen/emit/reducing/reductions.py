"""Plans one reduction on the stack: what to pop, and the statements that make the value.

For `sum ::= a=sum "+" b=NUM => a + int(b)`:

    _, stack, b = stack
    _, stack, a = stack[1]
    value = a + int(b)
    return rule.goto[stack[0]], stack, value
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from lrcodegen.emit.layout import WIDTH
from lrcodegen.emit.reducing.namespace import Namespace
from lrcodegen.emit.reducing.steps import Assign, Drop, Expression, Pop, Return, Step
from lrcodegen.emit.reducing.writer import Extent, ValueWriter, marks_of
from lrcodegen.grammar import values
from lrcodegen.grammar.model import Production

_LONGEST_DROP = 10


@dataclass(frozen=True)
class Uses:
    """The places in a production whose value, start and end are read.

    The place -1 is that of the symbol before the production.
    """

    values: frozenset[int]
    starts: frozenset[int]
    ends: frozenset[int]


def uses_of(production: Production, namespace: Namespace) -> Uses:
    rhs, nullable = production.rhs, namespace.grammar.nullable
    read, ranges = set(), {(0, len(rhs))} if namespace.features.has_positions else set()
    work = [*(value for _, value in production.setup), production.value]
    for value in work:  # grows
        if isinstance(value, (values.Child, values.Lookup)):
            read.add(value.index)
        elif isinstance(value, values.Mark):
            ranges |= {(value.index, len(rhs)), (value.index, value.index)}
        elif isinstance(value, values.Compound):
            marks = marks_of(value)
            ranges |= {marks} if marks else set()
            work += value.parts[:-2] if marks else value.parts
    starts = set()
    for first, after in ranges:
        for index in range(first, after):
            starts.add(index)
            if rhs[index] not in nullable:
                break
    ends = frozenset(after - 1 for _, after in ranges)
    return Uses(frozenset(read), frozenset(starts), ends)


def binding_at(production: Production, index: int) -> str | None:
    """The name by which the production's action or label knows one of its symbols."""
    value, child = production.value, values.Child(index, production.rhs[index])
    if isinstance(value, (values.Action, values.Node)):
        names = value.names if isinstance(value, values.Action) else value.fields
        return next((n for n, part in zip(names, value.parts) if part == child), None)
    return None


def reducer_steps(
    production: Production, namespace: Namespace, needs_cell: bool
) -> tuple[Step, ...]:
    """The statements of a reducer, or none if it would only pass one value on.

    Productions of one shape get equal statements, and so can share a reducer.
    """
    writer = ValueWriter(
        namespace, production.owner, set(), namespace.features.recovers
    )
    writer.tree_kind = "rule.kind"
    _pop_symbols(production, writer)
    pops = len(writer.steps)
    value = writer.value_of(production)
    is_one_pop = len(production.rhs) == 1 and len(writer.steps) == pops
    is_passed_on = is_one_pop and value.text == writer.children[0] and not value.origin
    if is_passed_on and not needs_cell:
        return ()
    extent = writer.between(0, len(production.rhs))
    positions = f", {extent.start}, {extent.end}"

    def cell(text: str) -> str:
        cell = f"rule.goto[stack[0]], stack, {text}"
        return cell + positions if namespace.features.has_positions else cell

    at_once = cell(value.operand)
    # An action stands alone, so that the way it is laid out changes no statement.
    if len(f"    return {at_once}") <= WIDTH and not (value.place or value.origin):
        return *writer.steps, Return(replace(value, text=at_once, binds_loosely=False))
    name = writer.fresh("value")
    return *writer.steps, Assign(name, value), Return(Expression(cell(name)))


def _pop_symbols(production: Production, writer: ValueWriter) -> None:
    """Unpack the cells that the production reads, and drop the others."""
    namespace, dropped = writer.namespace, 0
    uses, length = uses_of(production, namespace), len(production.rhs)
    for index, symbol in reversed(list(enumerate(production.rhs))):
        value = start = end = "_"
        if index in uses.values:
            unnamed = "item" if length == 1 else f"item_{index + 1}"
            value = writer.fresh(binding_at(production, index) or unnamed)
        if index in uses.starts:
            start = writer.fresh(f"start_{index + 1}" if index else "start")
        if index in uses.ends:
            end = writer.fresh("end" if index == length - 1 else f"end_{index + 1}")
        writer.children[index] = value
        writer.extents.insert(
            0, Extent(start, end, symbol in namespace.grammar.nullable)
        )
        names = (value, start, end) if namespace.features.has_positions else (value,)
        if set(names) != {"_"}:
            writer.steps.append(Pop(dropped, names))
            dropped = 0
        elif (dropped := dropped + 1) == _LONGEST_DROP:
            writer.steps.append(Drop(dropped))
            dropped = 0
    if dropped:
        writer.steps.append(Drop(dropped))
