"""Plans the direct back end: a function for each state that the loop can reach."""

from __future__ import annotations

import heapq
import re
from collections.abc import Iterator
from dataclasses import dataclass

from lrcodegen.emit.direct.folding import Folder
from lrcodegen.emit.direct.names import leading_item
from lrcodegen.emit.direct.states import StatePlanner
from lrcodegen.emit.reducing.reductions import Reducer
from lrcodegen.emit.reducing.steps import Branches, Leave, Push, Step, all_steps, tidied
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.planning.modes import Mode

# Folding copies code, so the larger the automaton, the fewer states a function folds in.
# The steps are few, so that a small change to a grammar seldom changes every function.
_BUDGETS = ((300, 24), (4000, 10))

_NAME = re.compile(r"\b_(?:GOTO|SHIFTS|AFTER|state)_\w+")


@dataclass(frozen=True)
class StateFunction:
    name: str
    items: list[str]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class DirectPlan:
    functions: dict[int, StateFunction]  # by state, in the order of the grammar's rules
    # By name, the entries of each table, as Python.
    modes: list[str]
    gotos: dict[str, list[str]]
    shifts: dict[str, list[str]]
    kind_sets: dict[str, list[str]]


def plan_direct(
    machine: Machine, reducer: Reducer, modes: dict[Mode, str]
) -> DirectPlan:
    folder = Folder(machine, reducer, modes)
    budgets = (budget for most, budget in _BUDGETS if len(machine.rows) <= most)
    planner = StatePlanner(folder, next(budgets, 0))
    functions, named = _reached(planner)
    names, kinds = folder.names, [quoted(kind) for kind in folder.grammar.kinds]
    tests = planner.tests
    usual = modes[machine.modes[0]]
    gotos = {
        table: [
            f"{names[below]}: {names[target]}"
            for below, target in sorted(
                folder.gotos[symbol].exceptions.items(), key=lambda pair: names[pair[0]]
            )
            if below in functions
        ]
        for symbol, table in folder.goto_tables.items()
        if table in named
    }
    shifts = {}
    for number, row in enumerate(tests.shift_tables.rows):
        if (table := tests.shift_names[number]) in named:
            base = [] if row.base is None else [f"**{tests.shift_names[row.base]}"]
            shifts[table] = base + [
                f"{kinds[t]}: {names[to]}" for t, to in row.entries.items()
            ]
    return DirectPlan(
        functions,
        [
            f"{names[n]}: {folder.modes[n]}"
            for n in functions
            if folder.modes[n] != usual
        ],
        gotos,
        shifts,
        {
            table: [tests.kinds[token] for token in members(tokens)]
            for tokens, table in tests.kind_sets.items()
            if table in named
        },
    )


def _reached(planner: StatePlanner) -> tuple[dict[int, StateFunction], set[str]]:
    """A state that is always folded gets no function. Also gives the names in use."""
    folder, automaton = planner.folder, planner.folder.automaton
    tests = planner.tests
    states = {name: state for state, name in enumerate(folder.names)}
    gotos = {
        table: folder.gotos[symbol] for symbol, table in folder.goto_tables.items()
    }
    shift_rows: dict[str, int] = {}
    functions: dict[int, StateFunction] = {}
    named: set[str] = set()
    work: list[tuple[int, int]] = []

    def reach(name: str) -> None:
        if name in named:
            return
        named.add(name)
        targets: list[int] = []
        if name in states:
            heapq.heappush(work, (leading_item(automaton, states[name]), states[name]))
        elif name in gotos:
            targets += gotos[name].exceptions.values()
        elif name.startswith("_SHIFTS"):
            shift_rows.update((table, n) for n, table in tests.shift_names.items())
            row = tests.shift_tables.rows[shift_rows[name]]
            targets += row.entries.values()
            if row.base is not None:
                reach(tests.shift_names[row.base])
        for target in targets:
            reach(folder.names[target])

    for start in range(len(automaton.grammar.starts)):
        reach(folder.names[start])
    while work:
        _, state = heapq.heappop(work)
        steps = tidied(planner.plan(state), guard="parser")
        items = [automaton.items.show(item) for item in automaton.kernels[state]]
        functions[state] = StateFunction(folder.names[state], items, steps)
        for name in _names_in(steps):
            reach(name)
    order = sorted(
        functions, key=lambda n: (leading_item(automaton, n), folder.names[n])
    )
    return {state: functions[state] for state in order}, named


def _names_in(steps: tuple[Step, ...]) -> Iterator[str]:
    for step in all_steps(steps):
        push = step.push if isinstance(step, Leave) else step
        if isinstance(push, Push):
            yield from _NAME.findall(push.state)
        elif isinstance(step, Branches):
            for case in step.cases:
                if not case.condition.endswith(('"', "'", "}")):
                    yield from _NAME.findall(case.condition)
