"""Runs the parser at generation time, as far as it can without seeing a token.

What is shifted and reduced on the way stays in locals: a *situation* says what the
parser would have on its stack, and what of that the generated code has really pushed.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache
from typing import Literal

from lrcodegen.emit.machine import Machine
from lrcodegen.emit.packing import pack_gotos
from lrcodegen.emit.reductions import Held, Reducer
from lrcodegen.emit.steps import Assign, Comment, Expression, Leave, Push, Read, Step
from lrcodegen.emit.value_writer import CONSTANTS
from lrcodegen.grammar import values
from lrcodegen.lr.returns import States

UNKNOWN = -1
EVERY_KIND = -1

_MOST_FOLDED_REDUCTIONS = 12


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell not pushed yet. A `mark` that is a number is relative to `at`."""

    state: int  # UNKNOWN if it depends on the stack
    symbol: int
    value: str
    mark: int | str


@dataclass(frozen=True, slots=True)
class Situation:
    cells: tuple[Cell, ...]
    below: States  # what the top of the real stack can be
    popped: int = 0
    is_unread: bool = False  # `kind` and `text` still hold the token just shifted
    kinds: int = EVERY_KIND  # what the next token can be

    @property
    def state(self) -> int:
        return self.cells[-1].state if self.cells else next(iter(self.below))

    @property
    def shape(self) -> tuple[object, ...]:
        """Situations of one shape can go on in the same code."""
        return tuple((c.state, c.mark) for c in self.cells), self.popped, self.is_unread

    @property
    def busy(self) -> set[str]:
        return {str(part) for cell in self.cells for part in (cell.value, cell.mark)}


@dataclass(frozen=True, slots=True)
class Run:
    """Statements, and the situation after them."""

    steps: tuple[Step, ...]
    situation: Situation

    def then(self, following: Run) -> Run:
        return Run(self.steps + following.steps, following.situation)


def spelled(mark: int | str) -> str:
    if isinstance(mark, str):
        return mark
    return f"at {'+' if mark > 0 else '-'} {abs(mark)}" if mark else "at"


class Folder:
    def __init__(self, machine: Machine, reducer: Reducer) -> None:
        self.rows = machine.rows
        self.returns = machine.returns
        self.automaton = machine.table.automaton
        self.grammar = machine.table.grammar
        self.reducer = reducer
        self.gotos = pack_gotos(machine.rows)
        self._goto_tables: dict[int, str] = {}
        self._is_read = cache(self._value_is_read)

    def goto_table(self, nonterminal: int) -> str:
        if nonterminal not in self._goto_tables:
            name = f"_GOTO_{self.reducer.name_of(nonterminal).strip('_').upper()}"
            is_taken = name in self._goto_tables.values()
            self._goto_tables[nonterminal] = (
                f"{name}_{nonterminal}" if is_taken else name
            )
        return self._goto_tables[nonterminal]

    def shift(self, situation: Situation, token: int, target: int) -> Situation:
        cell = Cell(target, token, "text" if self._is_read(target) else "None", 0)
        cells = (*situation.cells, cell)
        return Situation(cells, situation.below, situation.popped, is_unread=True)

    def read(self, situation: Situation) -> Run:
        if not situation.is_unread:
            return Run((), situation)
        steps: list[Step] = []
        cells = []
        for cell in situation.cells:
            value = cell.value
            if value == "text":
                value = self.reducer.fresh(
                    self.reducer.name_of(cell.symbol), situation.busy
                )
                steps.append(Assign(value, Expression("text")))
            mark = cell.mark - 1 if isinstance(cell.mark, int) else cell.mark
            cells.append(Cell(cell.state, cell.symbol, value, mark))
        return Run(
            (*steps, Read()), Situation(tuple(cells), situation.below, situation.popped)
        )

    def reduce(self, situation: Situation, number: int, is_named: bool = True) -> Run:
        production = self.grammar.productions[number]
        kept = max(0, len(situation.cells) - len(production.rhs))
        taken = situation.cells[kept:]
        rest = replace(situation, cells=situation.cells[:kept])
        held = [Held(cell.value, spelled(cell.mark)) for cell in taken]
        end = int(situation.is_unread)
        reduction = self.reducer.plan(number, held, rest.busy, spelled(end))
        steps: list[Step] = [Comment(self.grammar.show(number))] if is_named else []
        steps += reduction.steps
        popped = len(production.rhs) - len(taken)
        mark = reduction.first if popped else taken[0].mark if taken else end
        value = reduction.value.text
        if not value.isidentifier() or (
            reduction.value.place and value not in CONSTANTS
        ):
            name = self.reducer.name_of(production.lhs)
            value = self.reducer.fresh(name, rest.busy | {str(mark)})
            steps.append(Assign(value, reduction.value))
        below = situation.below
        for _ in range(popped):
            below = self.returns.below(below)
        before = frozenset((rest.state,)) if rest.cells else below
        targets = self.returns.gotos(before, production.lhs)
        state = next(iter(targets)) if len(targets) == 1 else UNKNOWN
        cells = (*rest.cells, Cell(state, production.lhs, value, mark))
        after = replace(
            situation, cells=cells, below=below, popped=situation.popped + popped
        )
        return Run(tuple(steps), after)

    def settle(self, situation: Situation, floor: int | None = None) -> Run:
        """Makes the reductions that need no token, short of popping the first `floor`
        cells or the real stack."""
        run = Run((), situation)
        seen: set[int] = set()
        while run.situation.state not in (UNKNOWN, *seen):
            row = self.rows[run.situation.state]
            if not row.is_eager or row.default is None:
                break
            length = len(self.grammar.productions[row.default].rhs)
            if floor is not None and len(run.situation.cells) - length < floor:
                break
            if len(seen) == _MOST_FOLDED_REDUCTIONS:
                break
            seen.add(run.situation.state)
            run = run.then(self.reduce(run.situation, row.default))
        return run

    def leave(self, situation: Situation, stops: bool = False) -> tuple[Step, ...]:
        """Pushes the cells and returns to the driver."""
        pushes = self.pushes(situation)
        then: Literal["next", "same"] = "next" if situation.is_unread else "same"
        return *pushes[:-1], Leave(
            pushes[-1] if pushes else None, "stop" if stops else then
        )

    def pushes(self, situation: Situation) -> list[Push]:
        return [self._push(cell) for cell in situation.cells]

    def _push(self, cell: Cell) -> Push:
        state: int | str = cell.state
        if cell.state == UNKNOWN:
            usual = self.gotos[cell.symbol].usual
            state = f"{self.goto_table(cell.symbol)}.get(stack[0], _state_{usual})"
        return Push(state, cell.value, spelled(cell.mark))

    def _value_is_read(self, state: int) -> bool:
        """Whether any production can want the value of the token that leads here."""
        items = self.automaton.items
        return any(
            values.Child(items.dot(item) - 1, items.next_symbol[item - 1])
            in self.reducer.reads(items.production[item])
            for item in self.automaton.kernels[state]
        )
