"""Chooses the driver of a parsing method, and makes its plan."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.classic.ll1 import LL1Table
from lrcodegen.classic.methods import ClassicTable
from lrcodegen.classic.relations import own_rules
from lrcodegen.emit.drivers.descent import plan_descent
from lrcodegen.emit.drivers.names import Names
from lrcodegen.emit.drivers.reducers import plan_reducers
from lrcodegen.emit.drivers.table_text import TableText, TokenSets
from lrcodegen.emit.drivers.tables import (
    plan_tables,
    reduced_by,
    symbols_before_empty_rules,
)
from lrcodegen.emit.scanning import Scanning
from lrcodegen.options import Options


@dataclass(frozen=True)
class Driver:
    name: str  # the runtime has `_run_NAME` and `_tried_by_NAME`
    template: str  # in templates/module/drivers
    rules: object  # the plan of the code that builds values
    tables: TableText | None = None


def plan_driver(
    scanning: Scanning, method: ClassicTable | None, options: Options
) -> Driver:
    machine, namespace = scanning.machine, scanning.namespace
    grammar = machine.table.grammar
    if isinstance(method, LL1Table):
        return Driver("descent", "descent", plan_descent(grammar, method, namespace))
    if method is not None:
        rules = plan_reducers((number for number, _ in own_rules(grammar)), namespace)
        template = "operator" if options.algorithm == "operator" else "weak"
        return Driver("precedence", template, rules)
    need_cells = symbols_before_empty_rules(machine)
    rules = plan_reducers(reduced_by(machine.table), namespace, need_cells)
    sets = TokenSets([terminal.kind for terminal in grammar.terminals])
    plan = plan_tables(machine, Names(machine), rules)
    tables = TableText(plan, machine, scanning.mode_names, sets)
    return Driver("tables" if options.is_lr else "glr", "tables", rules, tables)
