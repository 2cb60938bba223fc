"""Chooses the driver of a parsing method, and makes its plan."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from lrcodegen.classic.ll1 import LL1Table
from lrcodegen.classic.methods import ClassicTable
from lrcodegen.classic.relations import own_rules
from lrcodegen.emit.direct.plan import plan_direct
from lrcodegen.emit.drivers.descent import plan_descent
from lrcodegen.emit.drivers.reducers import plan_stack_reducers, plan_value_reducers
from lrcodegen.emit.drivers.tables import plan_tables, reduced_by
from lrcodegen.emit.features import Cells
from lrcodegen.emit.reducing.reductions import Reducer
from lrcodegen.options import Options
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.planning.modes import Mode


@dataclass(frozen=True)
class Driver:
    template: str  # in templates/module/drivers
    function: str  # of the runtime
    plan: object
    states: Mapping[int, str] = field(default_factory=dict)  # as the module names them


def plan_driver(
    machine: Machine,
    method: ClassicTable | None,
    options: Options,
    reducer: Reducer,
    modes: dict[Mode, str],
) -> Driver:
    grammar = machine.table.grammar
    if isinstance(method, LL1Table):
        return Driver("descent", "_run_descent", plan_descent(grammar, method, reducer))
    if method is not None:
        name = "operator" if options.algorithm == "operator" else "weak"
        rules = plan_stack_reducers(
            (number for number, _ in own_rules(grammar)), reducer
        )
        return Driver(name, f"_run_{name}", rules)
    verb = "_feed" if reducer.tokens.are_pairs else "_run"
    if options.is_lr and options.backend == "direct":
        plan = plan_direct(machine, reducer, modes)
        names = {state: function.name for state, function in plan.functions.items()}
        return Driver("direct", f"{verb}_states", plan, names)
    numbers = {state: str(state) for state in range(len(machine.rows))}
    reduced = reduced_by(machine.table)
    if reducer.cells is Cells.PLAIN:
        tables = plan_tables(machine, plan_value_reducers(reduced, reducer))
        return Driver("value_tables", f"{verb}_values", tables, numbers)
    tables = plan_tables(machine, plan_stack_reducers(reduced, reducer))
    glr = "_run_ties" if machine.ties else "_run_glr"
    glr += "_by_dprec" if tables.dprecs else ""
    function = f"{verb}_tables" if options.is_lr else glr
    return Driver("located_tables", function, tables, numbers)
