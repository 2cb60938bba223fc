"""Plans the state functions of a module, and the tables that they use."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.emit import layout
from lrcodegen.emit.direct import nodes
from lrcodegen.emit.direct.conditions import Conditions
from lrcodegen.emit.direct.context import Context
from lrcodegen.emit.direct.flow import Flow
from lrcodegen.emit.direct.lookahead import Lookaheads
from lrcodegen.emit.direct.nodes import Function
from lrcodegen.emit.direct.writing import FunctionWriter
from lrcodegen.emit.drivers.reducers import word_for
from lrcodegen.emit.drivers.table_text import TableText
from lrcodegen.emit.naming import unused
from lrcodegen.emit.reducing.steps import Step
from lrcodegen.emit.scanning import Scanning
from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted

_MOST_ITEMS = 6  # at the head of a function


@dataclass(frozen=True)
class FunctionPlan:
    name: str
    parameters: list[str]
    items: list[str]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class DirectPlan:
    functions: list[FunctionPlan]
    conditions: Conditions
    entries: list[str]  # of `_FUNCTIONS`
    binds_operators: bool  # some entry does so, by `partial`


def plan_direct(
    scanning: Scanning, tables: TableText, switches: frozenset[str]
) -> DirectPlan:
    flow = Flow(Lookaheads(scanning, switches))
    flow.follow()
    functions = _in_use(flow)
    conditions = Conditions(flow.lookaheads, tables.sets)
    context = Context(flow, conditions, tables.names, _names(flow, functions), switches)
    plans = [
        FunctionPlan(
            context.function_names[function],
            [
                *context.parameters,
                *([] if function.shared_operators is None else ["operators"]),
            ],
            _items(flow, function),
            FunctionWriter(context, function).steps(),
        )
        for function in functions
    ]
    entries, binds_operators = [], False
    for state in tables.in_order:
        function, operators = flow.sharing.entries.get(state, (None, 0))
        if function and function in context.function_names:
            names = tables.names
            rules = [quoted(names.symbols[symbol]) for symbol in function.exits]
            parts = [
                context.function_names[function],
                "None" if rules[1:] else rules[0],
                str(function.takes_token),
            ]
            for allowed in context.operators(function, operators):
                parts[0] = f"partial({parts[0]}, operators={allowed})"
                binds_operators = True
            entries.append(layout.entry(quoted(names.states[state]), "()", parts))
    return DirectPlan(plans, conditions, entries, binds_operators)


def _in_use(flow: Flow) -> list[Function]:
    """The functions that a parse can call, in the order of their rules."""

    def callees(function: Function) -> list[Function]:
        assert function.body is not None
        found = graphs.reachable([function.body], lambda node: node.children)
        return [node.function for node in found if isinstance(node, nodes.Call)]

    starts = range(len(flow.grammar.starts))
    roots = [
        flow.sharing.entries[state][0]
        for state in starts
        if state in flow.sharing.entries
    ]
    return sorted(
        graphs.reachable(roots, callees), key=lambda f: list(members(f.goals))
    )


def _names(flow: Flow, functions: list[Function]) -> dict[Function, str]:
    """Name each function for its rules, and if need be for the rule it is called in."""
    names: dict[Function, str] = {}
    for function in functions:
        goals = [word_for(flow.grammar, goal) for goal in members(function.goals)]
        name = "_state_" + "_or_".join(list(dict.fromkeys(goals))[:2])
        if name in names.values():
            item = max(flow.kernels[function.state], key=flow.items.dot)
            name += "_in_" + word_for(flow.grammar, flow.items.lhs(item))
        names[function] = unused(name, names.values())
    return names


def _items(flow: Flow, function: Function) -> list[str]:
    grammar = flow.grammar
    numbers = [
        n for goal in members(function.goals) for n in grammar.productions_of[goal]
    ]
    shown = [grammar.show(number, 0) for number in numbers[:_MOST_ITEMS]]
    return [*shown, "and others"] if numbers[_MOST_ITEMS:] else shown
