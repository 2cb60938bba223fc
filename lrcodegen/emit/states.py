"""Plans the function of one state.

A function tests the next token. One group of its cases, the *spine*, falls through, and
the states that follow are folded in after it; all other cases return to the driver. A
folded state tests only for its own spine and leaves the rest to its own function, so the
code stays flat. A spine that comes back to where it began becomes a loop.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from lrcodegen.emit.folding import UNKNOWN, Cell, Folder, Run, Situation
from lrcodegen.emit.packing import RowPacker
from lrcodegen.emit.steps import (
    Assign,
    Branches,
    Case,
    Comment,
    Expression,
    Leave,
    Pop,
    Push,
    Read,
    Step,
    While,
)
from lrcodegen.grammar.model import END, bits, members
from lrcodegen.grammar.syntax import quoted

_MOST_TESTED_SHIFTS = 9  # more are looked up in a dictionary
_MOST_SHIFTS_IN_PASSING = 3  # that a folded state makes besides its spine
_LONGEST_CONDITION = 60


@dataclass(frozen=True)
class _Arm:
    """What a state does on some tokens, up to where it could meet another arm."""

    tokens: int
    run: Run
    is_shift: bool


@dataclass(frozen=True)
class _Choices:
    arms: list[_Arm]  # the default reduction is the last
    looked_up: dict[int, int]
    accepted: int
    refused: int
    has_default: bool

    @cached_property
    def groups(self) -> list[list[_Arm]]:
        """The arms that can share their continuation, the largest group first."""
        found: dict[object, list[_Arm]] = {}
        for arm in self.arms:
            key = arm.run.situation.shape if arm.is_shift else arm.tokens
            found.setdefault(key, []).append(arm)
        return sorted(found.values(), key=len, reverse=True)


class StatePlanner:
    """`budget` is the number of states that one function may fold in."""

    def __init__(self, folder: Folder, budget: int) -> None:
        self.folder = folder
        self.budget = budget
        self.grammar = folder.grammar
        self.shift_tables = RowPacker()
        self.kind_sets: dict[int, str] = {}
        self.pause = 1 << len(self.grammar.terminals)
        self.kinds = [*(quoted(each.kind) for each in self.grammar.terminals), '""']
        self.every_kind = (self.pause << 1) - 1

    def plan(self, state: int) -> tuple[Step, ...]:
        start = Situation((), frozenset((state,)))
        row = self.folder.rows[state]
        if row.is_eager and row.default is not None:
            run = self.folder.reduce(start, row.default, is_named=False)
            return run.steps + self._go_on(run.situation, self.budget)
        if loop := self._loop(state):
            return loop
        choices = self._choices(start)
        spine = self._spine(start, choices, is_own=True)
        if spine is None:
            return self._tests(start, choices, [])
        run = self._own_spine(start, choices, spine)
        return run.steps + self._go_on(run.situation, self.budget)

    def _go_on(self, situation: Situation, budget: int) -> tuple[Step, ...]:
        run = Run((), situation)
        for _ in range(budget):
            run = run.then(self.folder.settle(run.situation))
            folded = self._fold(run.situation, in_loop=False)
            if folded is None:
                break
            run = run.then(folded)
        else:
            run = run.then(self.folder.settle(run.situation)) if budget else run
        return run.steps + self.folder.leave(run.situation)

    def _loop(self, state: int) -> tuple[Step, ...] | None:
        """Tries each way out of a state that continues a list, for one that returns."""
        folder, items = self.folder, self.folder.automaton.items
        kernel = folder.automaton.kernels[state]
        symbol = items.next_symbol[kernel[0] - 1]
        is_list = any(items.dot(i) == 1 and items.lhs(i) == symbol for i in kernel)
        is_narrow = len(folder.rows[state].shifts) <= _MOST_SHIFTS_IN_PASSING
        if not (self.budget and is_list and is_narrow):
            return None
        name = folder.reducer.fresh(folder.reducer.name_of(symbol), set())
        mark = folder.reducer.fresh("first", {name})
        below = folder.returns.below(frozenset((state,)))
        head = Situation((Cell(state, symbol, name, mark),), below)
        choices = self._choices(head)
        for spine in choices.groups:
            run = self._joined(spine)[1]
            for _ in range(self.budget if spine[0].is_shift else 0):
                run = run.then(folder.settle(run.situation))
                if run.situation.popped:
                    break
                if run.situation.shape[0] == head.shape[0]:
                    body = self._tests(head, choices, spine) + run.steps
                    body += self._again(run.situation, name)
                    return Pop(0, name, mark), While("True", body)
                folded = self._fold(run.situation, in_loop=True)
                if folded is None:
                    break
                run = run.then(folded)
        return None

    def _again(self, situation: Situation, name: str) -> tuple[Step, ...]:
        renamed = _ending_in(name, Run((), situation))
        return (*renamed, Read()) if situation.is_unread else renamed

    def _fold(self, situation: Situation, in_loop: bool) -> Run | None:
        """The next state's spine, if that is worth its lines here."""
        if situation.state == UNKNOWN:
            return None if in_loop else self._usual_goto(situation)
        if self.folder.rows[situation.state].is_eager:
            return None
        run = self.folder.read(situation)
        choices = self._choices(run.situation)
        spine = self._spine(situation, choices, in_loop=in_loop)
        if spine is None:
            return None
        others = self.every_kind & run.situation.kinds & ~self._tokens_of(spine)
        cases, joined = self._joined(spine)
        tests: tuple[Step, ...] = ()
        if cases:
            tests = (Branches(cases, self._bail(run.situation, choices, others)),)
        elif others:
            condition = self._condition(others, run.situation)
            tests = (
                Branches(
                    (Case(condition, self._bail(run.situation, choices, others)),)
                ),
            )
        return run.then(Run(tests, run.situation)).then(joined)

    def _bail(
        self, situation: Situation, choices: _Choices, tokens: int
    ) -> tuple[Step, ...]:
        """Hands `tokens` to the folded state's own function, but for a few plain shifts."""
        folder = self.folder
        shifts = [arm for arm in choices.arms if arm.tokens & tokens and arm.is_shift]
        shifts = [arm for arm in shifts if not arm.run.steps]
        if not 0 < len(shifts) <= _MOST_SHIFTS_IN_PASSING:
            return folder.leave(situation)
        steps: list[Step] = [*folder.pushes(situation)]
        for arm in shifts:
            leave = folder.leave(arm.run.situation)[-1]
            tokens &= ~arm.tokens
            steps.append(
                Branches((Case(self._condition(arm.tokens), (leave,)),))
                if tokens
                else leave
            )
        return (*steps, Leave(None, "same")) if tokens else tuple(steps)

    def _usual_goto(self, situation: Situation) -> Run | None:
        """Goes on with a chain of unit reductions, unless the stack says otherwise."""
        folder, cell = self.folder, situation.cells[-1]
        gotos = folder.gotos[cell.symbol]
        below = situation.below.difference(gotos.exceptions)
        if situation.is_unread or not below or not self._reduces_by_unit(gotos.usual):
            return None
        table = folder.goto_table(cell.symbol)
        target: int | str = f"{table}[stack[0]]"
        condition = f"stack[0] in {table}"
        if len(unusual := situation.below - below) == 1:
            (source,) = unusual
            condition, target = f"stack[0] is _state_{source}", gotos.exceptions[source]
        leave = folder.leave(situation)[-1]
        assert isinstance(leave, Leave) and leave.push is not None
        leave = Leave(replace(leave.push, state=target), "same")
        test = Branches((Case(condition, (leave,)),))
        cells = (replace(cell, state=gotos.usual),)
        return Run((test,), replace(situation, cells=cells, below=below))

    def _reduces_by_unit(self, state: int) -> bool:
        """Whether its default turns one rule into another, as levels of operators do."""
        grammar, default = self.grammar, self.folder.rows[state].default
        if default is None or len(grammar.productions[default].rhs) != 1:
            return False
        symbols = grammar.productions[default].lhs, *grammar.productions[default].rhs
        return all(
            not grammar.is_terminal(symbol)
            and grammar.nonterminal(symbol).role == "rule"
            for symbol in symbols
        )

    def _spine(
        self,
        situation: Situation,
        choices: _Choices,
        is_own: bool = False,
        in_loop: bool = False,
    ) -> list[_Arm] | None:
        if not choices.arms or not self.budget:
            return None
        if choices.has_default:
            is_chain = not situation.is_unread and self._reduces_by_unit(
                situation.state
            )
            is_certain = len(choices.arms) == 1 and not choices.looked_up
            return choices.arms[-1:] if is_own or is_chain or is_certain else None
        largest = choices.groups[0]
        is_alone = len(choices.groups) == 1 and not choices.looked_up
        if is_alone or ((is_own or in_loop) and len(largest) > 1):
            return largest
        return None

    def _choices(self, situation: Situation) -> _Choices:
        folder, row = self.folder, self.folder.rows[situation.state]
        possible = situation.kinds & self.every_kind
        shifts = row.shifts
        if row.shifted & ~possible:
            shifts = {
                token: to for token, to in shifts.items() if possible >> token & 1
            }
        tested = self._tested(shifts)
        arms = []
        for token in tested:
            shifted = folder.shift(situation, token, shifts[token])
            run = Run((), shifted)
            if self._is_folded(shifts[token]):
                run = folder.settle(shifted, floor=len(situation.cells))
            arms.append(_Arm(1 << token, run, is_shift=True))
        accepted = row.accepts << END
        left = possible & ~(row.shifted | row.errors | accepted | self.pause)
        reductions = [(p, tokens & left) for p, tokens in row.other_reductions]
        left &= ~bits(token for _, tokens in reductions for token in members(tokens))
        if row.default is not None:
            reductions.append((row.default, left))
        for production, tokens in reductions:
            if tokens:
                run = folder.reduce(replace(situation, kinds=tokens), production)
                arms.append(_Arm(tokens, run, is_shift=False))
        looked_up = dict(shifts)
        for token in tested:
            del looked_up[token]
        has_default = row.default is not None and bool(left)
        return _Choices(arms, looked_up, accepted, row.errors | self.pause, has_default)

    def _tested(self, shifts: dict[int, int]) -> list[int]:
        """The shifts that get code of their own. Patterns go first, as the likeliest."""
        terminals, rows = self.grammar.terminals, self.folder.rows
        if len(shifts) <= _MOST_TESTED_SHIFTS:
            return sorted(shifts, key=lambda t: (terminals[t].literal is not None, t))
        if not self.budget:
            return []
        patterns = (token for token in shifts if terminals[token].pattern is not None)
        return sorted(t for t in patterns if rows[shifts[t]].is_eager)[
            :_MOST_TESTED_SHIFTS
        ]

    def _is_folded(self, state: int) -> bool:
        return self.budget > 0 or len(self.folder.automaton.predecessors[state]) == 1

    def _own_spine(self, start: Situation, choices: _Choices, spine: list[_Arm]) -> Run:
        return Run(self._tests(start, choices, spine), start).then(
            self._joined(spine)[1]
        )

    def _joined(self, spine: list[_Arm]) -> tuple[tuple[Case, ...], Run]:
        """A case for each arm, and what follows them all. One arm needs no case."""
        if len(spine) == 1:
            return (), spine[0].run
        situation = spine[0].run.situation
        *others, top = situation.cells
        name = top.value
        if any(arm.run.situation.cells[-1].value != name for arm in spine):
            reducer = self.folder.reducer
            busy = replace(situation, cells=tuple(others)).busy
            name = reducer.fresh(reducer.name_of(top.symbol), busy)
        cases = []
        for arm in spine:
            cases.append(Case(self._condition(arm.tokens), _ending_in(name, arm.run)))
        cells = (*others, replace(top, value=name))
        return tuple(cases), Run((), replace(situation, cells=cells))

    def _tests(
        self, situation: Situation, choices: _Choices, spine: list[_Arm]
    ) -> tuple[Step, ...]:
        """All that the function's own state does, short of going on with the spine."""
        folder = self.folder
        default = choices.arms[-1] if choices.has_default else None
        cases = [
            Case(self._condition(arm.tokens), self._exit(arm, choices))
            for arm in choices.arms
            if arm is not default and not any(arm is other for other in spine)
        ]
        if choices.looked_up:
            cases.insert(
                sum(arm.is_shift for arm in choices.arms),
                self._look_up(situation, choices),
            )
        if choices.accepted:
            value = situation.cells[0].value if situation.cells else "stack[1]"
            accept = Leave(Push("None", value, "at"), "stop")
            cases.append(Case(self._condition(choices.accepted), (accept,)))
        last = folder.leave(situation, stops=True)
        if default is not None:
            cases.append(Case(self._condition(choices.refused), last))
            last = () if spine and spine[0] is default else self._exit(default, choices)
        exits = (*(Branches((case,)) for case in cases), *last)
        if not spine or spine[0] is default:
            return exits
        if len(spine) > 1:
            return (Branches(self._joined(spine)[0], exits),)
        others = self.every_kind & ~spine[0].tokens
        return (Branches((Case(self._condition(others), exits),)),)

    def _exit(self, arm: _Arm, choices: _Choices) -> tuple[Step, ...]:
        run = arm.run
        is_alone = any(len(group) == 1 and group[0] is arm for group in choices.groups)
        state = run.situation.state
        if is_alone and state != UNKNOWN and self._is_folded(state):
            run = run.then(self.folder.settle(run.situation))
        return run.steps + self.folder.leave(run.situation)

    def _look_up(self, situation: Situation, choices: _Choices) -> Case:
        table = f"_SHIFTS_{self.shift_tables.add(choices.looked_up)}"
        leave = Leave(Push(f"{table}[kind]", "text", "at"), "next")
        return Case(f"kind in {table}", (*self.folder.pushes(situation), leave))

    def _tokens_of(self, arms: list[_Arm]) -> int:
        return sum(arm.tokens for arm in arms)

    def _condition(self, tokens: int, situation: Situation | None = None) -> str:
        """A test for `tokens`, or against the other kinds if those are fewer."""
        others = self.every_kind & ~tokens & (situation.kinds if situation else -1)
        is_negated = 0 < others.bit_count() < tokens.bit_count()
        listed = others if is_negated else tokens
        if listed == self.pause:
            return "kind" if is_negated else "not kind"
        kinds = [self.kinds[token] for token in members(listed)]
        if len(kinds) == 1:
            return f"kind {'!=' if is_negated else '=='} {kinds[0]}"
        written = f"{{{', '.join(kinds)}}}"
        if len(written) > _LONGEST_CONDITION:
            written = self.kind_sets.setdefault(
                listed, f"_ANY_OF_{len(self.kind_sets)}"
            )
        return f"kind {'not in' if is_negated else 'in'} {written}"


def _ending_in(name: str, run: Run) -> tuple[Step, ...]:
    """The run's steps, with the top cell's value left in the local `name`."""
    value, steps = run.situation.cells[-1].value, list(run.steps)
    code = [n for n, step in enumerate(steps) if not isinstance(step, Comment)]
    last = steps[code[-1]] if code else None
    if isinstance(last, Assign) and last.name == value:
        steps[code[-1]] = replace(last, name=name)
    elif value != name:
        steps.append(Assign(name, Expression(value)))
    return tuple(steps)
