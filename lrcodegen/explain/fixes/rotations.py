"""Proves that settling a shift/reduce conflict loses no sentence.

Settling takes one action away. No sentence is lost if every parse that takes this action
can be rearranged into one that takes the other, with the same stack up to there:

    (e + e) * e              ⇄  e + (e * e)
    if (if s) else s         →  if (if s else s)

That holds for plain operators and a dangling else. It fails where the token has another
use. With `e ::= e "|" e | "|" e "|" | "-" e`, to shift the last bar of `| - e |` takes
it for an infix, and the sentence is lost. False means only that there is no proof.
"""

from __future__ import annotations

from collections import defaultdict
from functools import cache

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import first_of
from lrcodegen.lr.table import Table


class Rotations:
    def __init__(self, table: Table) -> None:
        self.kernels = table.automaton.kernels
        self.items = table.automaton.items
        self.grammar = table.grammar
        self.continuations = cache(self._continuations)
        self._uses: dict[int, list[int]] = defaultdict(list)  # items, by next symbol
        for item, symbol in enumerate(self.items.next_symbol):
            # A rearranged parse begins with the same token, so copies can be ignored.
            number = self.items.production[item]
            if self.grammar.uncopied[number] == number:
                self._uses[self.grammar.original_of(symbol)].append(item)
        self._by_symbols: dict[tuple[int, ...], list[int]] = defaultdict(list)
        for rule in self.grammar.productions:
            self._by_symbols[rule.rhs].append(rule.lhs)
        # Rearranging changes what follows each part, which a final `!` may forbid.
        self._with_exclusions = {
            self.operand_of(rule.lhs)
            for rule in self.grammar.productions
            if rule.excluded
        }

    def operand_of(self, symbol: int) -> int:
        """The rule of which `symbol` is only a case, or else `symbol` itself. For `sum`
        that is `e`, if `e ::= sum | …` is the only use of `sum`."""
        seen = set()
        while symbol not in seen and len(self._uses[symbol]) == 1:
            seen.add(symbol)
            user = self.items.rule(self._uses[symbol][0])
            if len(user.rhs) == 1 and self.grammar.role_of(user) != "start":
                symbol = user.lhs
        return symbol

    def follows_operand(self, item: int, operand: int) -> bool:
        """Whether the item is `e ::= e • …`."""
        items = self.items
        is_case = self.operand_of(items.lhs(item)) == operand
        return is_case and items.passed(item) == (operand,)

    def shifters(self, conflict: ConflictPair) -> list[int]:
        """The kernel items of the conflict's state that can go on with its token."""
        return [
            item
            for item in self.kernels[conflict.state]
            if first_of(self.grammar, self.items.rest(item))[0] >> conflict.token & 1
        ]

    def can_reduce(self, conflict: ConflictPair) -> bool:
        """Whether nothing is lost if the reduction always wins."""
        rule = self.items.rule(conflict.reduced)
        operand = self.operand_of(rule.lhs)
        return (
            operand not in self._with_exclusions
            and rule.rhs[-1:] == (operand,)
            and all(
                item == conflict.reduced or self.follows_operand(item, operand)
                for item in self.kernels[conflict.state]
            )
        )

    def can_shift(self, conflict: ConflictPair) -> bool:
        """Whether nothing is lost if the shift always wins."""
        continuations = self.continuations(
            self.items.lhs(conflict.reduced), conflict.token
        )
        return all(self._can_move_inwards(item, conflict) for item in continuations)

    def default_loses_nothing(self, conflict: ConflictPair) -> bool:
        """Whether nothing is lost by yacc's default: the shift, or the earlier rule."""
        if conflict.is_shift:
            return self.can_shift(conflict)
        one, other = map(self.items.rule, (conflict.reduced, *conflict.rivals))
        is_same_rule = self.operand_of(one.lhs) == self.operand_of(other.lhs)
        return is_same_rule and one.rhs == other.rhs

    def _continuations(self, symbol: int, token: int) -> frozenset[int]:
        """The items that can go on with `token` once `symbol` has been reduced."""
        items = self.items

        def ended_by(inner: int) -> list[int]:
            ended = (i for i in self._uses[inner] if items.nullable_after[i])
            return [self.grammar.original_of(items.lhs(item)) for item in ended]

        return frozenset(
            item + 1
            for outer in graphs.reachable([self.grammar.original_of(symbol)], ended_by)
            for item in self._uses[outer]
            if items.first_after[item] >> token & 1
        )

    def _can_move_inwards(self, continuation: int, conflict: ConflictPair) -> bool:
        """Whether what `continuation` has yet to read can be given to the inner rule:
        the outer one can do without it, and the inner one can end with it. So `else s`
        moves from the outer `if` to the inner.
        """
        items, inner = self.items, self.items.rule(conflict.reduced)
        rest = items.rest(continuation)
        if self._with_exclusions & {
            *map(self.operand_of, (inner.lhs, items.lhs(continuation)))
        }:
            return False
        if not inner.rhs:  # else_part ::= ε | "else" statement
            return rest == (inner.lhs,)
        if self.follows_operand(continuation, inner.rhs[-1]):
            return True
        is_optional = self._is_case(items.lhs(continuation), items.passed(continuation))
        return is_optional and self._is_case(inner.lhs, inner.rhs + rest)

    def _is_case(self, lhs: int, rhs: tuple[int, ...]) -> bool:
        """Whether `rhs` can stand wherever `lhs` does, by one production."""
        rules = self._by_symbols.get(rhs, ())
        return any(self.operand_of(each) == self.operand_of(lhs) for each in rules)
