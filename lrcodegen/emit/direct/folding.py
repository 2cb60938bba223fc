"""Runs the parser at generation time, as far as it can without seeing a token.

What is shifted and reduced on the way stays in locals. A *situation* says what the parser
would have on its stack, and what of that the generated code has really pushed. With

    list ::= list "," item      item ::= n=NUM => int(n)

and the cells `list` and `","` in locals, shifting NUM makes three cells. Two reductions
need no token, and leave one. The code for all that is `items.append(int(n))`.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cache

from lrcodegen.emit.direct.names import state_names
from lrcodegen.emit.drivers.packing import pack_gotos
from lrcodegen.emit.features import Cells, Tokens
from lrcodegen.emit.naming import unused, words_of
from lrcodegen.emit.reducing.reductions import Held, Reducer
from lrcodegen.emit.reducing.steps import (
    Assign,
    Comment,
    Expression,
    Leave,
    Push,
    Return,
    Step,
    Unpack,
)
from lrcodegen.emit.reducing.writer import CONSTANTS
from lrcodegen.lr.returns import States
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.planning.modes import Mode

UNKNOWN = -1
EVERY_KIND = -1

_MOST_FOLDED_REDUCTIONS = 12


@dataclass(frozen=True, slots=True)
class Cell:
    """A cell that is not pushed yet."""

    state: int  # UNKNOWN if it depends on the stack
    symbol: int
    held: Held


@dataclass(frozen=True, slots=True)
class Situation:
    cells: tuple[Cell, ...]
    below: States  # what the top of the real stack can be
    popped: int = 0
    is_taken: bool = False  # `token` has been shifted, and the next is not read
    kinds: int = EVERY_KIND  # what the next token can be
    has_read: bool = False  # the next token is not the one that the function was given
    is_unsure: bool = False  # and may be faulty, so it must cause no reduction
    is_blind: bool = False  # `token` may be None, since the function's state is eager

    @property
    def state(self) -> int:
        return self.cells[-1].state if self.cells else next(iter(self.below))

    @property
    def shape(self) -> tuple[object, ...]:
        """Situations of one shape can go on in the same code."""
        cells = tuple((c.state, c.held.first, c.held.last) for c in self.cells)
        return cells, self.popped, self.is_taken

    @property
    def busy(self) -> set[str]:
        held = (cell.held for cell in self.cells)
        return {name for each in held for name in (each.value, each.first, each.last)}


@dataclass(frozen=True, slots=True)
class Run:
    """Statements, and the situation after them."""

    steps: tuple[Step, ...]
    situation: Situation

    def then(self, following: Run) -> Run:
        return Run(self.steps + following.steps, following.situation)


class Folder:
    def __init__(
        self, machine: Machine, reducer: Reducer, modes: dict[Mode, str]
    ) -> None:
        self.rows = machine.rows
        self.returns = machine.returns
        self.automaton = machine.table.automaton
        self.grammar = machine.table.grammar
        self.reducer, self.namespace = reducer, reducer.namespace
        self.names = state_names(self.automaton)
        self.modes = [mode and modes[mode] for mode in machine.mode_of]
        self.gotos = pack_gotos(machine.rows)
        self.goto_tables: dict[int, str] = {}
        taken: set[str] = set()
        for symbol in self.gotos:
            words = words_of(self.grammar.names[symbol])[:18].strip("_").upper()
            self.goto_tables[symbol] = unused(f"_GOTO_{words or 'REST'}", taken)
            taken.add(self.goto_tables[symbol])
        self._is_kept = cache(self._token_is_kept)
        # The local that has what the next token's cell would hold.
        self.token = "text" if reducer.cells is Cells.PLAIN else "token"
        self.token = "leaf" if reducer.tokens is Tokens.LEAVES else self.token

    def opened(self, source: str = "token") -> tuple[Step, ...]:
        """Puts the token that `source` gives into locals."""
        if self.reducer.tokens.are_pairs:
            return (Unpack(("kind", self.token), source),)
        steps = (Assign("token", Expression(source)),) if source != "token" else ()
        if self.token == "text":
            return *steps, Unpack(("kind", "text", "_", "_"), "token")
        return *steps, Assign("kind", Expression("token[0]"))

    def reading(self, state: int) -> tuple[Step, ...]:
        is_fed = self.reducer.tokens.are_pairs
        return self.opened("next(feed)" if is_fed else f"read({self.modes[state]})")

    def pending(self, situation: Situation) -> str:
        """The token that is still to be taken. To read it here spares the driver a search
        for the mode."""
        if situation.is_taken:
            return self.next_token(self.tops(situation))
        if situation.is_blind:
            reading = self.next_token(self.tops(situation))
            return "token" if reading == "None" else f"token or {reading}"
        is_unpacked = situation.has_read and self.reducer.tokens.are_pairs
        return f"(kind, {self.token})" if is_unpacked else "token"

    def next_token(self, states: Iterable[int]) -> str:
        """The call that reads in all these states, or else None: the driver is to read."""
        mode, *others = {self.modes[state] for state in states}
        is_known = mode and not others and not self.reducer.tokens.are_pairs
        return f"read({mode})" if is_known else "None"

    def tops(self, situation: Situation) -> States:
        """The states that the parser can be in."""
        if situation.state != UNKNOWN:
            return frozenset((situation.state,))
        return self.returns.gotos(situation.below, situation.cells[-1].symbol)

    def shift(self, situation: Situation, terminal: int, target: int) -> Situation:
        token = self.token if self._is_kept(target) else "None"
        place = token if self.reducer.cells is Cells.LOCATED else "_"
        cells = (*situation.cells, Cell(target, terminal, Held(token, place, place)))
        return Situation(cells, situation.below, situation.popped, is_taken=True)

    def read(self, situation: Situation) -> Run:
        """Reads the next token, if the last is taken. Cells keep that under a new name."""
        if not situation.is_taken:
            return Run((), situation)
        steps: list[Step] = []
        cells = list(situation.cells)
        if self.token in situation.busy:
            top = cells[-1]
            wanted = (
                self.namespace.name_of(top.symbol)
                if top.held.value == self.token
                else "last"
            )
            name = self.namespace.fresh(wanted, situation.busy)
            steps.append(Assign(name, Expression(self.token)))
            for place, cell in enumerate(cells):
                parts = (cell.held.value, cell.held.first, cell.held.last)
                held = Held(*(name if part == self.token else part for part in parts))
                cells[place] = Cell(cell.state, cell.symbol, held)
        after = Situation(
            tuple(cells),
            situation.below,
            situation.popped,
            has_read=True,
            is_unsure=True,
        )
        return Run((*steps, *self.reading(situation.state)), after)

    def reduce(self, situation: Situation, number: int, is_named: bool = True) -> Run:
        production = self.grammar.productions[number]
        kept = max(0, len(situation.cells) - len(production.rhs))
        rest = replace(situation, cells=situation.cells[:kept])
        held = [cell.held for cell in situation.cells[kept:]]
        before = rest.cells[-1].held.last if rest.cells else "stack[-1]"
        reduction = self.reducer.plan(number, held, rest.busy, before)
        steps: list[Step] = []
        if is_named and self.grammar.role_of(production) != "list":
            steps.append(Comment(self.grammar.show(number)))
        steps += reduction.steps
        first, last = reduction.extent.first, reduction.extent.last
        busy = rest.busy | {*first.split(), last}

        def in_local(wanted: str, value: Expression) -> str:
            if value.text.isidentifier() and (
                value.text in CONSTANTS or not value.place
            ):
                name = value.text
            else:
                name = self.namespace.fresh(wanted, busy)
                steps.append(Assign(name, value))
            busy.add(name)
            return name

        value = in_local(self.namespace.name_of(production.lhs), reduction.value)
        made = Held(value, "_", "_")
        if self.reducer.cells is Cells.LOCATED:
            made = Held(
                value,
                in_local("first", Expression(first)),
                in_local("last", Expression(last)),
            )
        popped, below = len(production.rhs) - len(held), situation.below
        for _ in range(popped):
            below = self.returns.below(below)
        exposed = frozenset((rest.state,)) if rest.cells else below
        targets = self.returns.gotos(exposed, production.lhs)
        state = next(iter(targets)) if len(targets) == 1 else UNKNOWN
        cells = (*rest.cells, Cell(state, production.lhs, made))
        after = replace(
            situation, cells=cells, below=below, popped=situation.popped + popped
        )
        return Run(tuple(steps), after)

    def reduce_eagerly(self, situation: Situation, floor: int | None = None) -> Run:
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

    def leave(self, situation: Situation) -> tuple[Step, ...]:
        """Pushes the cells and returns to the loop."""
        pushes = self.pushes(situation)
        pending = self.pending(situation)
        if not pushes:
            return (Return(Expression(f"stack, {pending}")),)
        return *pushes[:-1], Leave(pushes[-1], pending)

    def pushes(self, situation: Situation) -> list[Push]:
        return [self.push(cell) for cell in situation.cells]

    def push(self, cell: Cell) -> Push:
        if cell.state != UNKNOWN:
            state = self.names[cell.state]
        else:
            usual = self.names[self.gotos[cell.symbol].usual]
            state = f"{self.goto_tables[cell.symbol]}.get(stack[0], {usual})"
        held = cell.held
        if self.grammar.is_terminal(cell.symbol):
            return Push(state, (held.value,))
        return Push(state, self.reducer.cells.fields(held.value, held.first, held.last))

    def _token_is_kept(self, state: int) -> bool:
        """Whether any production can want the token that leads here."""
        items = self.automaton.items
        return self.reducer.cells is Cells.LOCATED or any(
            items.dot(item) - 1 in self.reducer.uses(items.production[item]).values
            for item in self.automaton.kernels[state]
        )
