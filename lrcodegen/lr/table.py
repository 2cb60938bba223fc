"""The finished LR table: one action for each state and token, and the conflicts met."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.grammar.model import END, Grammar, bits, members
from lrcodegen.lr.automaton import Automaton, Lookaheads
from lrcodegen.lr.canonical import build_canonical
from lrcodegen.lr.ielr import build_ielr
from lrcodegen.lr.lalr import lalr_lookaheads
from lrcodegen.lr.lr0 import build_lr0
from lrcodegen.lr.precedence import Referee, Settled


@dataclass(frozen=True)
class Conflict:
    """Several actions that precedence left. The shift is taken, or the first reduction."""

    state: int
    token: int
    can_shift: bool
    productions: tuple[int, ...]

    @property
    def kind(self) -> str:
        return "shift/reduce" if self.can_shift else "reduce/reduce"


@dataclass(frozen=True, eq=False)
class Table:
    """`automaton` has only the shifts that precedence kept. To reduce by a start
    production is to accept."""

    algorithm: str
    automaton: Automaton
    lookaheads: Lookaheads | None  # None under the methods that compute none
    settled: list[Settled]  # by state: all actions, conflicting ones included
    conflicts: tuple[Conflict, ...]

    @property
    def grammar(self) -> Grammar:
        return self.automaton.grammar

    @property
    def state_count(self) -> int:
        return len(self.settled)

    @property
    def shift_reduce(self) -> int:
        return sum(conflict.can_shift for conflict in self.conflicts)

    @property
    def reduce_reduce(self) -> int:
        return sum(len(conflict.productions) - 1 for conflict in self.conflicts)

    def reductions(self, state: int) -> Iterator[tuple[int, int]]:
        """Each production that is reduced by, with the tokens on which it wins."""
        settled = self.settled[state]
        taken = settled.shifts | settled.errors
        for production, tokens in settled.reductions:
            if tokens & ~taken:
                yield production, tokens & ~taken
            taken |= tokens


def build_table(
    grammar: Grammar, algorithm: str = "lr1", max_states: int = MAX_STATES
) -> Table:
    automaton = build_lr0(grammar, max_states)
    lookaheads = None
    if algorithm == "lr1":
        automaton, lookaheads = build_ielr(automaton, max_states)
    elif algorithm == "canonical":
        automaton, lookaheads = build_canonical(automaton, max_states)
    elif algorithm == "lalr":
        lookaheads = lalr_lookaheads(automaton)
    items, kernels = automaton.items, automaton.kernels
    every_token = (1 << len(grammar.terminals)) - 1

    def reduces_on(state: int, item: int) -> int:
        if lookaheads is not None:
            return items.origin_of(item, kernels[state]).given(lookaheads[state])
        if grammar.is_start_production(items.production[item]):
            return 1 << END
        return grammar.follow[items.lhs(item)] if algorithm == "slr" else every_token

    automaton, settled = _apply_precedence(automaton, reduces_on)
    automaton, kept = automaton.reachable_part()
    settled = [settled[old] for old in kept]
    return Table(
        algorithm,
        automaton,
        lookaheads and [lookaheads[old] for old in kept],
        settled,
        tuple(c for pair in enumerate(settled) for c in _conflicts(*pair)),
    )


def _apply_precedence(
    automaton: Automaton, reduces_on: Callable[[int, int], int]
) -> tuple[Automaton, list[Settled]]:
    items = automaton.items
    referee = Referee(automaton.grammar)
    predicted_tokens = {}
    all_settled, all_shifts = [], []
    for state, (kernel, shifts) in enumerate(zip(automaton.kernels, automaton.shifts)):
        closure = items.closure(kernel)
        if closure not in predicted_tokens:
            predicted_tokens[closure] = bits(closure.advanced.keys() & shifts)
        own = (items.next_symbol[item] for item in kernel)
        tokens = predicted_tokens[closure] | bits(s for s in own if s in shifts)
        reductions = [
            (items.production[item], reduces_on(state, item))
            for item in items.completed(kernel)
        ]
        settled = referee.settle(tokens, reductions)
        if settled.shifts != tokens:
            shifts = {t: to for t, to in shifts.items() if settled.shifts >> t & 1}
        all_settled.append(settled)
        all_shifts.append(shifts)
    return Automaton(items, automaton.kernels, all_shifts, automaton.gotos), all_settled


def _conflicts(state: int, settled: Settled) -> Iterator[Conflict]:
    seen, contested = settled.shifts, 0
    for _, tokens in settled.reductions:
        contested |= seen & tokens
        seen |= tokens
    for token in members(contested):
        productions = tuple(
            p for p, tokens in settled.reductions if tokens >> token & 1
        )
        yield Conflict(state, token, bool(settled.shifts >> token & 1), productions)
