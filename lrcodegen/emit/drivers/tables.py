"""Plans the LR tables, as `runtime/parsing/states.py` reads them.

States that predict the same rule move alike on its first symbols, so those moves are
written once, in the rule's *row*. A state lists only its own moves, and those in which it
differs from the rows. So a new alternative adds to one row, and not to many states.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cache

from lrcodegen.emit.drivers.names import Names
from lrcodegen.emit.drivers.reducers import RulesPlan
from lrcodegen.grammar.model import END, Grammar, bits
from lrcodegen.lr.items import COMPLETE
from lrcodegen.lr.table import Table
from lrcodegen.scanner.machine import Machine

_NARROWEST_LOOP_ROW = 4

Moves = dict[int, int]  # by symbol, a state


@dataclass(frozen=True)
class StateEntry:
    moves: Moves
    # By name, each rule and its tokens. The default has None, and the errors no name.
    rules: dict[str, int | None]
    rows: tuple[str, ...]  # those that it has besides the rows of the rules it predicts


@dataclass(frozen=True)
class TablesPlan:
    names: Names
    rules: RulesPlan
    rows: dict[str, Moves]
    states: dict[int, StateEntry]
    # Under GLR: by state and token, the state to shift to and the productions.
    conflicts: dict[int, dict[int, tuple[int | None, tuple[int, ...]]]]
    dprecs: dict[int, int]  # by production


def plan_tables(machine: Machine, names: Names, rules: RulesPlan) -> TablesPlan:
    table, grammar = machine.table, machine.table.grammar
    packer = _Packer(machine, names)
    states = {state: packer.entry(state) for state in names.listed_states}
    conflicts: dict[int, dict[int, tuple[int | None, tuple[int, ...]]]] = {}
    for each in machine.forks:
        shifts = table.automaton.shifts[each.state]
        conflicts.setdefault(each.state, {})[each.token] = (
            shifts[each.token] if each.can_shift else None,
            tuple(number for number in each.productions if number in rules.rules),
        )
    dprecs = {n: dprec for n in rules.rules if (dprec := _dprec_of(n, grammar))}
    rows = {names.symbols[rule] + ":": moves for rule, moves in packer.first.items()}
    rows |= {
        name: packer.loops[name] for entry in states.values() for name in entry.rows
    }
    return TablesPlan(names, rules, rows, states, conflicts, dprecs)


def _dprec_of(production: int, grammar: Grammar) -> int:
    rule = grammar.productions[production]
    return rule.origin.dprec if grammar.role_of(rule) == "rule" else 0


def reduced_by(table: Table) -> list[int]:
    """The productions that the module has a rule for, in the order of their numbers."""
    found = {
        production
        for each in table.resolved
        for production, on in each.reductions
        if on
    }
    return sorted(found.difference(range(len(table.grammar.starts))))


def symbols_before_empty_rules(machine: Machine) -> set[int]:
    """The symbols on whose cell an empty rule may be reduced.

    The table loop leaves an old state in a cell whose value is passed on, since the next
    reduction pops that cell. But an empty rule pops nothing, and reads the state.
    """
    automaton = machine.table.automaton
    productions = automaton.grammar.productions
    return {
        symbol
        for row, kernel in zip(machine.rows, automaton.kernels)
        if any(not productions[number].rhs for number, _ in row.reductions)
        for symbol in automaton.items.passed(kernel[0])[-1:]
    }


class _Packer:
    """`first` has each rule's row. `loops` has rows such as that of `exp: exp`."""

    def __init__(self, machine: Machine, names: Names) -> None:
        self.machine, self.names = machine, names
        self.grammar, self.items = names.grammar, names.items
        self.kernels = machine.table.automaton.kernels
        self.first: dict[int, Moves] = {}
        self.loops: dict[str, Moves] = {}
        self._inherited = cache(self._moves_of_rows)
        self._find_usual_moves()

    def entry(self, state: int) -> StateEntry:
        row, items = self.machine.rows[state], self.items
        moves = row.shifts | row.gotos
        loops = tuple(
            name
            for name in self._loop_names(state)
            if len(self.loops.get(name, ())) >= _NARROWEST_LOOP_ROW
            if 2 * len(self.loops[name].items() & moves.items()) > len(self.loops[name])
        )
        in_loops = {
            s: to for name in reversed(loops) for s, to in self.loops[name].items()
        }
        ahead = dict.fromkeys(items.next_symbol[item] for item in self.kernels[state])
        own = {s: moves[s] for s in ahead if s in moves and in_loops.get(s) != moves[s]}
        # To list a rule brings its row in earlier, which can change what is inherited.
        while True:
            predicted = tuple(s for s in own if not self.grammar.is_terminal(s))
            inherited, tokens = self._inherited(predicted, loops)
            wrong = sorted(
                s for s, _ in moves.items() - inherited.items() if s not in own
            )
            own |= {symbol: moves[symbol] for symbol in wrong}
            if not wrong or self.grammar.is_terminal(wrong[-1]):
                return StateEntry(own, self._rules(state, tokens & ~row.shifted), loops)

    def _rules(self, state: int, unwanted: int) -> dict[str, int | None]:
        """The rules of a state. It must list the `unwanted` tokens, which its rows shift."""
        row, names = self.machine.rows[state], self.names.rules
        if row.is_eager and row.default is not None:
            return {names[row.default]: None}
        listed = {names[number]: on for number, on in row.other_reductions if on}
        taken = row.shifted | bits([END] if row.accepts else []) | sum(listed.values())
        found: dict[str, int | None] = {}
        errors = unwanted & ~taken
        if row.default is not None:
            every_token = (1 << len(self.grammar.terminals)) - 1
            usual = every_token & ~taken & ~row.errors
            # The default can be listed only as a whole, or not at all.
            if unwanted & usual or usual.bit_count() < row.errors.bit_count():
                found[names[row.default]], errors = usual, errors & ~usual
            else:
                found[names[row.default]], errors = None, row.errors & ~taken
        if errors:
            listed[""] = errors
        return found | listed | ({"accept": 1 << END} if row.accepts else {})

    def _loop_names(self, state: int) -> list[str]:
        items = self.items
        firsts = {items.lhs(i): i for i in self.kernels[state] if items.dot(i) == 1}
        return [self.names.of_item(item) for item in firsts.values()]

    def _find_usual_moves(self) -> None:
        """A row leads to the state with the fewest items, and of those to the commonest."""
        grammar, items, rows = self.grammar, self.items, self.machine.rows
        uses: Counter[int] = Counter()
        for each in rows:
            uses.update(each.shifts.values())
            uses.update(each.gotos.values())
        for state in sorted(uses, key=lambda s: (len(self.kernels[s]), -uses[s], s)):
            for item in self.kernels[state]:
                dot, rule = items.dot(item), items.rule(item)
                if dot == 1:
                    row = self.first.setdefault(rule.lhs, {})
                    if rule.rhs[0] != rule.lhs:  # that move is each state's own
                        row.setdefault(rule.rhs[0], state)
                    self.loops.setdefault(self.names.of_item(item), {})
                elif dot == 2:
                    loop = self.loops.setdefault(self.names.of_item(item - 1), {})
                    loop.setdefault(rule.rhs[1], state)
        for start in grammar.productions[: len(grammar.starts)]:
            self.first.pop(start.lhs, None)
        self.first = {rule: _in_order(self.first[rule]) for rule in sorted(self.first)}
        self.loops = {name: _in_order(moves) for name, moves in self.loops.items()}

    def _moves_of_rows(
        self, predicted: tuple[int, ...], loops: tuple[str, ...]
    ) -> tuple[Moves, int]:
        """What the runtime's `_moves_of` adds to a state, and the tokens among it."""
        moves: Moves = dict.fromkeys(predicted, COMPLETE)
        rows = [self.loops[name] for name in loops]
        rows += (self.first[symbol] for symbol in predicted if symbol in self.first)
        for row in rows:  # grows
            for symbol, target in row.items():
                if symbol not in moves:
                    moves[symbol] = target
                    if symbol in self.first:
                        rows.append(self.first[symbol])
        return moves, bits(filter(self.grammar.is_terminal, moves))


def _in_order(moves: Moves) -> Moves:
    return dict(sorted(moves.items()))
