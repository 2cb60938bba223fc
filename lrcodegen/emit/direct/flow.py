"""Follows the automaton from a state, to give a function its body.

The states above the first are known while generating, so a shift just goes on in the code
of the next state, and a reduction jumps to the block for its rule. Whatever is unusual, or
would take too much code, is left to the table loop.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable
from dataclasses import replace
from functools import cache
from typing import Any, TypeVar

from lrcodegen.emit.direct import nodes
from lrcodegen.emit.direct.lookahead import Lookaheads, Reading, Test
from lrcodegen.emit.direct.nodes import Arm, Function, Node
from lrcodegen.emit.direct.regions import Regions
from lrcodegen.emit.direct.sharing import Actions, Sharing
from lrcodegen.emit.reducing.reductions import binding_at, uses_of
from lrcodegen.grammar import values
from lrcodegen.grammar.model import bits, members
from lrcodegen.lr.items import COMPLETE

_MOST_SYMBOLS = 24  # that one function holds
_MOST_IN_A_ROW = 8  # reductions without a block between them
_STEPS_FOR_A_STATE = 40  # so that the code stays in proportion to the automaton
_FREE_STEPS = 500

_Node = TypeVar("_Node", bound=Node)
States = tuple[int, ...]  # from the one that the function is called in


class Flow:
    def __init__(self, lookaheads: Lookaheads) -> None:
        self.lookaheads, self.namespace = lookaheads, lookaheads.scanning.namespace
        self.table, self.rows = lookaheads.table, lookaheads.rows
        self.grammar, self.items = self.table.grammar, self.table.automaton.items
        self.kernels = self.table.automaton.kernels
        self.regions = Regions(self.table.automaton)
        self.sharing = Sharing(lookaheads, self.regions)
        self.uses = cache(
            lambda n: uses_of(self.grammar.productions[n], self.namespace)
        )
        self.keeps_all_ends = any(
            -1 in self.uses(number).ends and production.rhs
            for number, production in enumerate(self.grammar.productions)
            if self.namespace.features.has_spans
        )
        self._steps_left = _FREE_STEPS + _STEPS_FOR_A_STATE * len(self.rows)
        self._made: dict[tuple[Any, ...], Any] = {}
        self._by_effect: dict[Hashable, int] = {}
        self.representative = cache(self._production_like)

    def follow(self) -> None:
        """Make the function of each start state, and all that those call."""
        for start in range(len(self.grammar.starts)):
            goals = self.regions.goals_in(start)
            if self.sharing.first_actions(start, self.regions.of(goals)).tokens:
                self.sharing.note_entry(start, goals)
        for function in self.sharing.functions:  # grows
            function.body = self._node(function, (function.state,))

    def _make(self, kind: type[_Node], *fields: Any) -> _Node:
        if (kind, *fields) not in self._made:
            self._made[(kind, *fields)] = kind(*fields)
        node: _Node = self._made[(kind, *fields)]
        return node

    def _goals_for(self, function: Function, states: States, begun: int) -> int:
        """The rule, or else the rules, to call a function for. 0 if there are none."""
        regions = self.regions
        rules = regions.predicted_in(states[-1]) & regions.called
        if len(states) == 1:
            rules &= function.region & regions.called_when_first
        covering = [
            (regions.of_rule[rule].bit_count(), -rule)
            for rule in members(rules)
            if not begun & ~regions.of_rule[rule]
            if len(states) > 1 or regions.of_rule[rule] != function.region
        ]
        widest = 1 << -max(covering)[1] if covering else 0
        if len(states) == 1 or not (widest or begun & regions.called):
            return widest
        # A function that stops short of its rule would leave the rest to each caller.
        if widest and len(self.sharing.behaviour(states[-1], widest).exits) == 1:
            return widest
        return regions.goals_in(states[-1])

    # The nodes.

    def _node(self, function: Function, states: States, ruled_out: int = 0) -> Node:
        """The code for the top state, and for the states after the rules it predicts."""
        self._steps_left -= 1
        is_repeated = states[-1] in states[1:-1]
        if is_repeated or len(states) > _MOST_SYMBOLS or self._steps_left < 0:
            return self._make(nodes.HandOver)
        level, row = len(states) - 1, self.rows[states[-1]]
        node = self._first_step(function, states, ruled_out)
        blocks: dict[int, tuple[int, Node]] = {}
        work = [jump for jump in node.jumps if jump.level == level]
        for jump in work:  # grows
            known = blocks.get(jump.symbol, (-1,))[0]
            if known & ~jump.ruled_out:
                target = (*states, row.gotos[jump.symbol])
                block = self._node(function, target, known & jump.ruled_out)
                blocks[jump.symbol] = known & jump.ruled_out, block
                work += (each for each in block.jumps if each.level == level)
        if blocks:
            listed = tuple((symbol, block) for symbol, (_, block) in blocks.items())
            node = self._make(nodes.Scope, level, node, listed)
        return self._make(nodes.KeepEnd, node) if self._keeps_end(states) else node

    def _first_step(self, function: Function, states: States, ruled_out: int) -> Node:
        state, row, otherwise = states[-1], self.rows[states[-1]], None
        actions = self.sharing.actions(state)
        if len(states) == 1:
            actions = self.sharing.first_actions(state, function.region)
        elif len(states) == 2 and (
            own := self.sharing.continuing(state, function.region)
        ):
            actions = own
            otherwise = self._make(nodes.Return, self.lookaheads.entry_symbol(state))
        if ruled_out:
            actions = Actions(
                tuple(pair for pair in actions.shifts if not ruled_out >> pair[0] & 1),
                tuple(
                    (n, on & ~ruled_out)
                    for n, on in actions.reductions
                    if on & ~ruled_out
                ),
            )
        groups = self._grouped(function, states, actions)
        if not groups:
            return otherwise or self._make(nodes.HandOver)
        node = next(iter(groups))
        needs_no_test = row.is_eager or (
            isinstance(node, nodes.Call)
            and len(groups) == 1
            and not otherwise
            and self.sharing.takes_the_same(state, node.function)
        )
        if needs_no_test:
            return node
        return self._decision(state, self._climbing(groups), otherwise, ruled_out)

    def _grouped(
        self, function: Function, states: States, actions: Actions
    ) -> dict[Node, int]:
        """The code for each action, with the tokens that lead to it."""
        groups: dict[Node, int] = defaultdict(int)
        calls: dict[int, int] = defaultdict(int)
        goals_for = cache(
            lambda begun: begun and self._goals_for(function, states, begun)
        )
        for token, target in actions.shifts:
            if goals := goals_for(self.regions.begun_by(target)):
                calls[goals] |= 1 << token
            else:
                groups[self._shift(function, (*states, target))] |= 1 << token
        for number, on in actions.reductions:
            production = self.grammar.productions[number]
            if not production.rhs and (goals := goals_for(1 << production.lhs)):
                calls[goals] |= on
            else:
                groups[self._reduce(function, states, number)] |= on
        for goals, tokens in calls.items():
            groups[self._call(function, states, goals)] |= tokens
        return groups

    def _climbing(self, groups: dict[Node, int]) -> dict[Node, int]:
        """Join the arms of operators that differ only in what their operand may take."""
        joined: dict[Node, int] = {}
        alike: dict[Hashable, list[tuple[nodes.Shift, nodes.Scope, nodes.Call]]] = {}
        for node, tokens in groups.items():
            match node:
                case nodes.Shift(
                    nodes.Scope(_, nodes.Call(exits=(nodes.Jump(),)) as call) as scope
                ) if (call.function.shared_operators is not None):
                    kept = node.name, node.keeps_start
                    key = call.function, call.reading, scope.blocks, kept
                    alike.setdefault(key, []).append((node, scope, call))
                case _:
                    joined[node] = tokens
        for arms in alike.values():
            shift, scope, call = arms[0]
            by_token = tuple(
                (token, each.operators)
                for arm, _, each in arms
                for token in members(groups[arm])
            )
            if any(each.operators != call.operators for _, _, each in arms):
                fields = call.function, by_token, call.exits, call.item, call.reading
                call = self._make(nodes.Call, *fields)
                scope = self._make(nodes.Scope, scope.level, call, scope.blocks)
                shift = self._make(nodes.Shift, scope, shift.name, shift.keeps_start)
            joined[shift] = bits(token for token, _ in by_token)
        return joined

    def _decision(
        self,
        state: int,
        groups: dict[Node, int],
        otherwise: Node | None,
        ruled_out: int,
    ) -> Node:
        lookaheads, can_come = self.lookaheads, self.table.tokens_of(state)
        reading = lookaheads.reading(state)
        if reading.by_character:  # a callee's tests may have missed such a token
            ruled_out = 0
        shifted = sum(
            on for node, on in groups.items() if isinstance(node, nodes.Shift)
        )
        tests = lookaheads.tests_in(reading, shifted)
        rivals = can_come if otherwise else sum(groups.values())
        due, by_character, by_kind = [], [], []
        for node, tokens in groups.items():
            if isinstance(node, nodes.Shift):
                for token in members(
                    tokens & lookaheads.due if reading.asks_due else 0
                ):
                    due.append(Arm(1 << token, node))
                    tokens &= ~(1 << token)
                if told := tuple(tests[t] for t in members(tokens) if t in tests):
                    by_character += _arms_by_test(node, told)
                    tokens &= ~bits(tests)
            else:
                characters = self._characters(state, reading, node, tokens, rivals)
                if characters:
                    by_character.append(Arm(tokens, node, characters=characters))
                if not lookaheads.firsts(tokens & can_come) & ~characters:
                    tokens &= 0 if self._all_have_text(tokens & can_come) else -1
            if tokens & ~can_come:
                by_kind.append(Arm(tokens | ruled_out, node, is_default=True))
            elif tokens:
                by_kind.append(Arm(tokens, node))
        by_character.sort(key=self._rarity)
        by_kind.sort(key=self._rarity)
        due.sort(key=lambda arm: arm.tokens)
        listed = sum(arm.tokens for arm in by_kind)
        continuing = lookaheads.firsts(listed) if self._all_have_text(listed) else -1
        arms = tuple(due), tuple(by_character), tuple(by_kind)
        return self._make(nodes.Decide, reading, *arms, otherwise, continuing)

    def _rarity(self, arm: Arm) -> tuple[bool, bool]:
        """Names, numbers and strings are commoner than any one literal, so come first."""
        return not arm.is_default, not arm.tokens & self.lookaheads.pattern_tokens

    def _all_have_text(self, tokens: int) -> bool:
        return all(token in self.lookaheads.lexemes for token in members(tokens))

    def _characters(
        self,
        state: int,
        reading: Reading,
        node: Node,
        tokens: int,
        rivals: int,
    ) -> int:
        """The characters that are enough to choose a call or a reduction."""
        lookaheads, can_come = self.lookaheads, self.table.tokens_of(state)
        if isinstance(node, nodes.Call):
            others = rivals & ~tokens & can_come
            return lookaheads.characters_for_call(reading, tokens & can_come, others)
        if not isinstance(node, nodes.Reduce):
            return 0
        row = self.rows[state]
        supplied = members(can_come & lookaheads.implied)
        first = row.reduction_on(next(members(tokens)))
        if any(row.reduction_on(token) != first for token in supplied):
            return 0
        return lookaheads.characters_for_reduction(
            reading, node.production, tokens, tokens & can_come
        )

    def _shift(self, function: Function, states: States) -> Node:
        name, keeps_start = None, False
        for item in self.kernels[states[-1]]:
            uses, index = (
                self.uses(self.items.production[item]),
                self.items.dot(item) - 1,
            )
            keeps_start |= index in uses.starts
            if index in uses.values:
                name = name or binding_at(self.items.rule(item), index) or ""
        return self._make(nodes.Shift, self._node(function, states), name, keeps_start)

    def _keeps_end(self, states: States) -> bool:
        """Whether an item that goes on will need the end of the top symbol."""
        if self.keeps_all_ends or len(states) == 1:
            return self.keeps_all_ends
        items = self.items
        return any(
            items.dot(item) - 1 in self.uses(items.production[item]).ends
            for item in self.kernels[states[-1]]
            if items.next_symbol[item] != COMPLETE
        )

    def _reduce(
        self, function: Function, states: States, number: int, in_a_row: int = 0
    ) -> Node:
        production = self.grammar.productions[number]
        if len(production.rhs) >= len(states):  # a callee has begun a foreign item
            return self._make(nodes.HandOver)
        below = states[: len(states) - len(production.rhs)]
        then = self._after(function, below, production.lhs, 0, in_a_row + 1)
        return self._make(nodes.Reduce, then, self.representative(number))

    def _call(self, function: Function, states: States, goals: int) -> Node:
        state = states[-1]
        callee, operators = self.sharing.callee(state, goals)
        exits = tuple(
            self._after(function, states, symbol, continuing.tokens)
            for symbol, continuing in self.sharing.behaviour(state, goals).exits
        )
        item = self._item_waiting_for(state, goals) if len(states) > 1 else -1
        reading = self.lookaheads.reading(state) if callee.takes_token else None
        self.sharing.note_entry(state, goals)
        return self._make(nodes.Call, callee, operators, exits, item, reading)

    def _item_waiting_for(self, state: int, goals: int) -> int:
        ahead, regions = self.items.next_symbol, self.regions.of_rule
        waiting = (i for i in self.kernels[state] if ahead[i] != COMPLETE)
        return max(
            (i for i in waiting if regions[ahead[i]] & goals), key=self.items.dot
        )

    def _after(
        self,
        function: Function,
        below: States,
        symbol: int,
        ruled_out: int,
        in_a_row: int = 0,
    ) -> Node:
        """What follows once a rule is pushed. A step that takes no code needs no block."""
        state = self.rows[below[-1]].gotos[symbol]
        row = self.rows[state]
        own = (
            self.sharing.continuing(state, function.region) if len(below) == 1 else None
        )
        if own is not None and not own.tokens & ~ruled_out:
            return self._make(nodes.Return, symbol)
        if row.is_eager and row.default is not None and not row.gotos:
            rule = self.grammar.productions[row.default]
            is_small = isinstance(
                rule.value, values.Child | values.ListOf | values.Append
            )
            if is_small and not rule.actions and in_a_row < _MOST_IN_A_ROW:
                return self._reduce(function, (*below, state), row.default, in_a_row)
        return self._make(nodes.Jump, len(below) - 1, symbol, ruled_out)

    def _production_like(self, number: int) -> int:
        """The first production that differs from this one only in its tokens."""
        production, grammar = self.grammar.productions[number], self.grammar
        shape = tuple(None if grammar.is_terminal(s) else s for s in production.rhs)
        setup = tuple((key, _without_symbols(step)) for key, step in production.setup)
        effect = production.lhs, shape, _without_symbols(production.value), setup
        return self._by_effect.setdefault(effect, number)


def _arms_by_test(node: Node, tests: tuple[Test, ...]) -> list[Arm]:
    """One arm for all the literals, and one for each pattern."""
    literals = tuple(test for test in tests if test.pattern is None)
    groups = [literals, *((test,) for test in tests if test.pattern is not None)]
    return [
        Arm(sum(t.lexeme.bit for t in group), node, group) for group in groups if group
    ]


def _without_symbols(value: values.Value) -> values.Value:
    if isinstance(value, values.Child):
        return values.Child(value.index, 0)
    if isinstance(value, values.Compound):
        return replace(value, parts=tuple(map(_without_symbols, value.parts)))
    return value
