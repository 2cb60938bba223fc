"""Says which items the function of a rule owns.

A rule's *region* is the rule with all that it can begin with. A function is entered in a
state that predicts its rule, and runs the automaton for as long as every item that
matters is one that it has begun itself. So states that predict the same rule can share it.

For `e ::= e "+" t | t`, the region of `e` has `e` and `t`. After an `e` inside brackets,
the state has `e ::= e • "+" t` and `t ::= "(" e • ")"`. The function of `e` owns the first
item, and so goes on at a `+`. It does not own the second, and so returns at all else.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache

from lrcodegen.emit.direct.inlining import Inlining
from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import bits, members
from lrcodegen.lr.automaton import Automaton
from lrcodegen.lr.items import COMPLETE


class Regions:
    """Sets of rules are bits, as sets of tokens are."""

    def __init__(self, automaton: Automaton) -> None:
        self.automaton, self.items = automaton, automaton.items
        self.grammar = grammar = automaton.grammar
        edges: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for production in grammar.productions:
            edges[production.lhs] += production.rhs[:1]
        own = [0 if grammar.is_terminal(s) else 1 << s for s in range(len(edges))]
        self.of_rule = graphs.least_sets(own, edges)
        self.called, self.called_when_first = Inlining(grammar).called_rules()
        self.predicted_in = cache(self._predicted_in)
        self.begun_by = cache(self._begun_by)

    def of(self, goals: int) -> int:
        """The region of some rules."""
        found = 0
        for goal in members(goals):
            found |= self.of_rule[goal]
        return found

    def goals_in(self, state: int) -> int:
        """The rules that the state's own items wait for."""
        ahead = (self.items.next_symbol[i] for i in self.automaton.kernels[state])
        return bits(
            s for s in ahead if s != COMPLETE and not self.grammar.is_terminal(s)
        )

    def _predicted_in(self, state: int) -> int:
        return self.of(self.goals_in(state))

    def _begun_by(self, target: int) -> int:
        """The rules that a move to `target` begins, or 0 if it also continues one."""
        kernel, items = self.automaton.kernels[target], self.items
        if any(items.dot(item) > 1 for item in kernel):
            return 0
        return bits(map(items.lhs, kernel))

    def foreign_items(self, state: int, region: int) -> Iterator[int]:
        """The items that a region's function does not own, after its first symbol."""
        for item in self.automaton.kernels[state]:
            if self.items.dot(item) > 1 or not region >> self.items.lhs(item) & 1:
                yield item
