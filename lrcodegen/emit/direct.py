"""Plans the direct back end: a function for each state that the driver can reach."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

from lrcodegen.emit.folding import Folder
from lrcodegen.emit.machine import Machine
from lrcodegen.emit.packing import PackedRow
from lrcodegen.emit.reductions import Reducer
from lrcodegen.emit.states import StatePlanner
from lrcodegen.emit.steps import (
    Branches,
    Leave,
    Push,
    Step,
    all_steps,
    tidied,
)

# Folding copies code, so the larger the automaton, the less each function may fold.
_FOLDED_IN_ALL = 4000
_MOST_FOLDED = 24

_TABLE_NAME = re.compile(r"\b_(?:GOTO|SHIFTS|ANY_OF|state)_\w+")


@dataclass(frozen=True)
class StateFunction:
    number: int
    items: list[str]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class DirectPlan:
    functions: list[StateFunction]
    gotos: dict[str, dict[int, int]]
    shifts: dict[int, PackedRow]
    kind_sets: dict[str, int]


def plan_direct(machine: Machine, reducer: Reducer) -> DirectPlan:
    automaton = machine.table.automaton
    folder = Folder(machine, reducer)
    planner = StatePlanner(
        folder, min(_MOST_FOLDED, _FOLDED_IN_ALL // len(machine.rows))
    )
    gotos = {folder.goto_table(symbol): each for symbol, each in folder.gotos.items()}
    rows = planner.shift_tables.rows
    functions: dict[int, StateFunction] = {}
    # Only what some function names is emitted: a state that is always folded has none.
    work = [f"_state_{start}" for start in range(len(automaton.grammar.starts))]
    named: set[str] = set()
    while work:
        name = work.pop()
        if name in named:
            continue
        named.add(name)
        if name.startswith("_state"):
            number = int(name.removeprefix("_state_"))
            steps = tidied(planner.plan(number))
            items = [automaton.items.show(item) for item in automaton.kernels[number]]
            functions[number] = StateFunction(number, items, steps)
            work += _names_in(steps)
        elif name.startswith("_GOTO"):
            work += (f"_state_{target}" for target in gotos[name].exceptions.values())
        elif name.startswith("_SHIFTS"):
            number = int(name.removeprefix("_SHIFTS_"))
            work += (f"_state_{target}" for target in rows[number].entries.values())
            work += (
                [] if rows[number].base is None else [f"_SHIFTS_{rows[number].base}"]
            )
    return DirectPlan(
        [functions[number] for number in sorted(functions)],
        {
            name: {
                state: to for state, to in each.exceptions.items() if state in functions
            }
            for name, each in gotos.items()
            if name in named
        },
        {
            number: row
            for number, row in enumerate(rows)
            if f"_SHIFTS_{number}" in named
        },
        {name: kinds for kinds, name in planner.kind_sets.items() if name in named},
    )


def _names_in(steps: tuple[Step, ...]) -> Iterator[str]:
    for step in all_steps(steps):
        push = step.push if isinstance(step, Leave) else step
        if isinstance(push, Push):
            state = push.state
            yield from (
                _TABLE_NAME.findall(state)
                if isinstance(state, str)
                else [f"_state_{state}"]
            )
        elif isinstance(step, Branches):
            for case in step.cases:
                if not case.condition.endswith(('"', "'", "}")):
                    yield from _TABLE_NAME.findall(case.condition)
