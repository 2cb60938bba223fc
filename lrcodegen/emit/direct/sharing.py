"""Says which actions a function makes itself, and which states can share a function."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cache, cached_property

from lrcodegen.emit.direct.lookahead import Lookaheads
from lrcodegen.emit.direct.nodes import Function
from lrcodegen.emit.direct.regions import Regions
from lrcodegen.grammar.model import END, bits, members
from lrcodegen.lr.items import COMPLETE


@dataclass(frozen=True)
class Actions:
    """Some of a state's actions."""

    shifts: tuple[tuple[int, int], ...]  # tokens, each with its target
    reductions: tuple[tuple[int, int], ...]  # productions, each with all its tokens

    @cached_property
    def tokens(self) -> int:
        return bits(t for t, _ in self.shifts) | sum(on for _, on in self.reductions)

    def extends(self, other: Actions) -> bool:
        """Whether these are the other's actions, perhaps with more shifts."""
        same_reductions = self.reductions == other.reductions
        return same_reductions and set(self.shifts).issuperset(other.shifts)


@dataclass(frozen=True)
class Behaviour:
    """What a function would do, if it were made for some goals of a state."""

    first: Actions
    exits: tuple[tuple[int, Actions], ...]  # how it goes on after each rule it may give
    takes_token: bool
    rest: Hashable

    @property
    def operators(self) -> int:
        return self.exits[0][1].tokens if len(self.exits) == 1 else 0

    @property
    def breadth(self) -> tuple[int, int]:
        return len(self.first.shifts), self.operators.bit_count()

    def can_serve(self, other: Behaviour) -> bool:
        """Whether it differs only in what a caller can rule out."""
        if (self.rest, self.takes_token) != (other.rest, other.takes_token):
            return False
        if not (self.first == other.first or self.takes_token):
            return False
        if not self.first.extends(other.first):
            return False
        if len(self.exits) != 1 or self.exits == other.exits:
            return self.exits == other.exits
        ours, theirs = self.exits[0][1], other.exits[0][1]
        return bool(theirs.shifts) and not theirs.reductions and ours.extends(theirs)


class Sharing:
    def __init__(self, lookaheads: Lookaheads, regions: Regions) -> None:
        self.lookaheads, self.regions = lookaheads, regions
        self.table, self.rows = lookaheads.table, lookaheads.rows
        self.grammar, self.items = self.table.grammar, self.table.automaton.items
        # By state: the function that the table loop may call, and its operators.
        self.entries: dict[int, tuple[Function, int]] = {}
        self.functions: list[Function] = []
        self._by_behaviour: dict[Behaviour, Function] = {}
        self.actions = cache(self._all_actions)
        self.behaviour = cache(self._behaviour_of)
        self.callee = cache(self._callee_in)
        self.continuing = cache(self._continuing_actions)
        self._variants = cache(self._behaviours_for)
        self._predicting: dict[int, list[int]] = defaultdict(list)
        for state, row in enumerate(self.rows):
            for rule in row.gotos:
                self._predicting[rule].append(state)

    # Which actions a function makes itself.

    def _all_actions(self, state: int) -> Actions:
        row, guessed = self.rows[state], self.lookaheads.guessed
        shifts = (s for s in row.shifts.items() if s[0] != END and guessed >> s[0] & 1)
        reductions = [(number, on & guessed) for number, on in row.other_reductions]
        if row.default is not None:
            taken = row.shifted | row.errors | sum(on for _, on in row.other_reductions)
            reductions.append((row.default, guessed & ~taken & ~int(row.accepts)))
        return Actions(
            tuple(sorted(shifts)), tuple(each for each in reductions if each[1])
        )

    def first_actions(self, state: int, region: int) -> Actions:
        """The actions that begin a rule of the region, and nothing else."""
        actions, productions = self.actions(state), self.grammar.productions
        begun = ((pair, self.regions.begun_by(pair[1])) for pair in actions.shifts)
        return Actions(
            tuple(pair for pair, rules in begun if rules and not rules & ~region),
            tuple(
                (number, on)
                for number, on in actions.reductions
                if not productions[number].rhs and region >> productions[number].lhs & 1
            ),
        )

    def _continuing_actions(self, state: int, region: int) -> Actions | None:
        """After a region's first symbol, the actions that concern only its own items.

        None if the state has no other items.
        """
        foreign, items = list(self.regions.foreign_items(state, region)), self.items
        if not foreign:
            return None
        tokens, rules = items.tokens_after_dot(tuple(foreign)), 0
        for item in foreign:
            if items.next_symbol[item] != COMPLETE:
                rules |= self.regions.of_rule[items.next_symbol[item]]
        completed = {
            items.production[i] for i in foreign if items.next_symbol[i] == COMPLETE
        }
        actions, productions = self.actions(state), self.grammar.productions
        return Actions(
            tuple(pair for pair in actions.shifts if not tokens >> pair[0] & 1),
            tuple(
                (number, on)
                for number, on in actions.reductions
                if number not in completed
                if productions[number].rhs or not rules >> productions[number].lhs & 1
            ),
        )

    # Which function serves a state.

    def _behaviour_of(self, state: int, goals: int) -> Behaviour:
        region = self.regions.of(goals)
        first = self.first_actions(state, region)
        takes_token = not (
            self.rows[state].is_eager or self.lookaheads.reading(state).by_character
        )
        rest: list[Hashable] = [region, takes_token or self._manner(state, first)]
        exits = []
        for symbol in members(region):
            target = self.rows[state].gotos[symbol]
            actions = self.continuing(target, region)
            if actions is None:
                rest.append(target)
            else:
                exits.append((symbol, actions))
                rest.append(self._manner(target, actions) if actions.tokens else None)
                # A caller can rule out an operator, but not a token that begins a rule.
                rest += (s for s in actions.shifts if self.regions.begun_by(s[1]))
        return Behaviour(first, tuple(exits), takes_token, tuple(rest))

    def _manner(self, state: int, actions: Actions) -> Hashable:
        """All but the actions themselves that decides the code for some of a state's."""
        if self.rows[state].is_eager:
            return None
        reading = self.lookaheads.reading(state)
        if not actions.reductions or not reading.by_character:
            return reading
        return reading, self.table.tokens_of(state)

    def _behaviours_for(self, goals: int) -> dict[Behaviour, int]:
        """Each behaviour for the goals, with a state that has it. The broadest is first."""
        found: dict[Behaviour, int] = {}
        for state in self._predicting[goals.bit_length() - 1]:
            if not goals & ~self.regions.predicted_in(state):
                found.setdefault(self.behaviour(state, goals), state)
        return dict(sorted(found.items(), key=lambda p: p[0].breadth, reverse=True))

    def _callee_in(self, state: int, goals: int) -> tuple[Function, int]:
        """The function for some goals of a state, and the tokens that it goes on with.

        The operands of `+` and of `*` share one, which is told which operators to take.
        """
        own, variants = self.behaviour(state, goals), self._variants(goals)
        serving = (each for each in variants if each.can_serve(own))
        if state < len(self.grammar.starts):  # no caller rules a token out
            serving = (each for each in serving if each.first == own.first)
        shared = next(serving)
        if shared not in self._by_behaviour:
            exits = tuple(symbol for symbol, _ in shared.exits)
            region = self.regions.of(goals)
            function = Function(
                variants[shared], goals, region, exits, shared.takes_token
            )
            self._by_behaviour[shared] = function
            self.functions.append(function)
        function = self._by_behaviour[shared]
        if own.operators != shared.operators:
            known = function.shared_operators
            function.shared_operators = own.operators & (-1 if known is None else known)
        return function, own.operators

    def takes_the_same(self, state: int, function: Function) -> bool:
        """Whether a function begins on no token but those that the state would."""
        own, theirs = (
            self.behaviour(s, function.goals) for s in (state, function.state)
        )
        return own.first == theirs.first

    def note_entry(self, state: int, goals: int) -> None:
        """Let the table loop call a function in this state, the widest that it can."""
        function, operators = self.callee(state, goals)
        known = self.entries.get(state)
        if self.takes_the_same(state, function) and (
            not known or known[0].region.bit_count() < function.region.bit_count()
        ):
            self.entries[state] = function, operators
