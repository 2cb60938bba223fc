"""Fits the scanner to the table: which mode each state scans in. Both back ends run this.

A state *needs* the tokens that can come there, and must *shun* those that cannot and
would steal from them. States share a mode as long as none needs what another shuns, so
most grammars have only a few. With `>` closing brackets and `>>` as an operator, states
inside a type shun `>>`, states after an operand need it, and there are two modes.

A state that serves several contexts may not know whether a thief can come. Then states
are split by that token (`lr/pslr.py`). Where that would take too many, the token is
*doubted*: when it matches, the parser is asked.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field, replace
from functools import cache

from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import END
from lrcodegen.lr.pslr import Prospects, prospects_of, split_by
from lrcodegen.lr.returns import Returns
from lrcodegen.lr.rows import Row, rows_of
from lrcodegen.lr.table import Conflict, Table
from lrcodegen.options import CLASSIC_ALGORITHMS
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.planning.bulk import Bulk, Obstacle, plan_bulk
from lrcodegen.scanner.planning.implied import (
    implied_tokens,
    misleading_lookaheads,
    refusing_in_time,
    with_followers,
)
from lrcodegen.scanner.planning.modes import Mode, Wanted, build_mode
from lrcodegen.scanner.planning.ties import ties_of
from lrcodegen.scanner.tokens.lexemes import Lexeme


@dataclass(frozen=True)
class Machine:
    table: Table  # with the states that were split for the scanner
    rows: list[Row]
    returns: Returns
    forks: tuple[Conflict, ...]  # those that GLR follows
    modes: list[Mode]  # the most used first
    mode_of: list[Mode | None]  # by state; None if it reduces without a token
    stateless_mode: Mode | None  # for a parser that is in no one LR state
    bulk: Bulk | Obstacle
    ties: dict[Lexeme, list[Lexeme]] = field(default_factory=dict)  # that GLR follows
    final_states: dict[int, int] = field(default_factory=dict)  # of a stream

    @property
    def doubted(self) -> int:
        """The tokens that are in doubt wherever they match, in some mode."""
        found = 0
        for mode in self.modes:
            in_part = (
                b.lexemes[0].bit
                for b in mode.branches
                if 0 < b.first < b.lexemes[0].first
            )
            found |= mode.wanted.doubted & ~sum(set(in_part))
        return found

    @property
    def has_long_trials(self) -> bool:
        """Whether the scanner may ask the parser, and the answer may take as many
        reductions as a right-recursive list has items."""
        grammar = self.table.grammar
        ends: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for production in grammar.productions:
            for symbol in reversed(production.rhs):
                ends[production.lhs].append(symbol)
                if symbol not in grammar.nullable:
                    break
        return any(mode.can_doubt for mode in self.modes) and any(graphs.cycles(ends))


@dataclass(frozen=True)
class _Demand:
    wanted: Wanted
    shunned: int

    def joined(self, other: _Demand) -> _Demand | None:
        one, two = self.wanted, other.wanted
        if (
            one.skips != two.skips
            or one.tokens & other.shunned
            or two.tokens & self.shunned
            or (one.doubted ^ two.doubted) & one.tokens & two.tokens
        ):
            return None
        wanted = Wanted(one.tokens | two.tokens, one.doubted | two.doubted, one.skips)
        return _Demand(wanted, self.shunned | other.shunned)


def build_machine(
    table: Table, scanner: ScannerPlan, algorithm: str, obstacle: Obstacle | None
) -> Machine:
    """For a method without an LR table, `table` is the grammar's under `lr1`. With an
    `obstacle`, no bulk scan is tried."""
    demands = _Demands(scanner, table)
    every_token = (1 << len(table.grammar.terminals)) - 1
    # Trying a token does a precedence parser harm, and the others none.
    sure = every_token & ~demands.raw if algorithm in ("glr", "ll1") else 0
    stateless = None
    if algorithm in ("glr", *CLASSIC_ALGORITHMS):
        stateless = demands.mode(demands.of(every_token, sure).wanted)
    if algorithm in CLASSIC_ALGORITHMS:
        assert stateless is not None and obstacle is not None
        returns = Returns(table.automaton)
        return Machine(table, [], returns, (), [stateless], [], stateless, obstacle)
    prospects = prospects_of(table, demands.contested)
    if unsure := demands.unsure_in(prospects):
        prospects = split_by(prospects, unsure, demands.contested)
    table = prospects.table
    rows = rows_of(table, True) if algorithm == "glr" else list(prospects.rows)
    rows = refusing_in_time(table, rows) if demands.implied else rows
    by_state = {
        state: demands.of(prospects.possible[state], prospects.sure[state])
        for state, row in enumerate(rows)
        if not row.is_eager
    }
    shunned = doubted = 0
    for demand in by_state.values():
        shunned, doubted = shunned | demand.shunned, doubted | demand.wanted.doubted
    bulk = obstacle or plan_bulk(scanner, shunned, doubted)
    if isinstance(bulk, Bulk):
        shared = dict.fromkeys(by_state.values(), Wanted(demands.scanned))
        for state, demand in by_state.items():
            # A bulk scan shuns nothing, so the state must refuse before it reduces.
            if demand.shunned and (row := rows[state]).default is not None:
                rows[state] = replace(row, errors=row.errors | demand.shunned)
    else:
        shared = _shared(list(by_state.values()))
    mode_of = [
        demands.mode(shared[by_state[state]]) if state in by_state else None
        for state in range(len(rows))
    ]
    final_states = _final_states(table, rows) if table.grammar.is_streamed else {}
    for final in final_states:
        mode_of[final] = demands.mode(Wanted(0))
    modes = [mode for mode, _ in Counter(filter(None, mode_of)).most_common()]
    return Machine(
        table,
        rows,
        prospects.returns,
        table.conflicts if algorithm == "glr" else (),
        list(dict.fromkeys([*modes, *filter(None, [stateless])])),
        mode_of,
        stateless,
        bulk,
        ties_of(table, scanner) if algorithm == "glr" else {},
        final_states,
    )


def _final_states(table: Table, rows: list[Row]) -> dict[int, int]:
    """The states that only accept, each with its start state. They scan for no token."""
    return {
        state: start
        for start in range(len(table.grammar.starts))
        for state in rows[start].gotos.values()
        if rows[state].accepts and table.tokens_of(state) == 1 << END
    }


class _Demands:
    def __init__(self, scanner: ScannerPlan, table: Table) -> None:
        self.grammar, self.implied = table.grammar, implied_tokens(table.grammar)
        self.due = table.grammar.supplied_by("%due")  # these steal from every token
        self.misleading = self.implied and misleading_lookaheads(table, rows_of(table))
        self.rivalry = rivalry = scanner.rivalry
        words, lexemes = scanner.words, scanner.lexemes
        self.scanned = sum(lexeme.bit for lexeme in lexemes)
        self.raw = sum(lexeme.bit for lexeme in lexemes if lexeme.terminal.is_raw)
        self.word_like = sum(lexeme.bit for lexeme in words.word_like)
        self.reserved = sum(x.bit for x in words.keywords if not x.terminal.is_soft)
        self.contested = rivalry.thieves_of(-1) | rivalry.beats_ignored | self.raw
        self.contested |= self.misleading | self.due
        self.of = cache(self._of)
        self.mode = cache(self._mode)

    def unsure_in(self, prospects: Prospects) -> int:
        """The tokens that leave some state in doubt, though they can come there."""
        found = 0
        for state, possible in enumerate(prospects.possible):
            if not prospects.rows[state].is_eager:
                doubted = self.of(possible, prospects.sure[state]).wanted.doubted
                found |= doubted & possible
        return found

    def _of(self, possible: int, sure: int) -> _Demand:
        misleading = self.misleading if possible & self.implied else 0
        possible = with_followers(self.grammar, possible, self.implied)
        possible &= self.scanned | self.due
        if possible & self.raw and not sure & self.raw:
            # Not even what to skip is known.
            return _Demand(Wanted(0, possible & (self.raw | self.due), skips=False), -1)
        skips = not possible & self.raw
        thieves = (
            self.rivalry.thieves_of(possible) | (misleading & self.scanned) | self.due
        )
        thieves |= self.rivalry.beats_ignored if skips else 0
        # The word token never yields a reserved keyword, so it must know them all.
        tokens = possible | (self.reserved if possible & self.word_like else 0)
        return _Demand(
            Wanted(tokens, tokens & thieves & ~sure, skips), thieves & ~tokens
        )

    def _mode(self, wanted: Wanted) -> Mode:
        if wanted.doubted & ~wanted.tokens:
            return Mode(wanted, "", (), (), (), {})
        return build_mode(self.rivalry, wanted)


def _shared(demands: list[_Demand]) -> dict[_Demand, Wanted]:
    """Puts each, from the widest, into the first mode that can take it."""
    groups: list[_Demand] = []
    places = {}
    for demand in sorted(
        dict.fromkeys(demands), key=lambda d: -d.wanted.tokens.bit_count()
    ):
        for place, group in enumerate(groups):
            is_blind = -1 in (group.shunned, demand.shunned)
            if not is_blind and (joined := group.joined(demand)):
                groups[place] = joined
                break
        else:
            place = len(groups)
            groups.append(demand)
        places[demand] = place
    return {demand: groups[place].wanted for demand, place in places.items()}
