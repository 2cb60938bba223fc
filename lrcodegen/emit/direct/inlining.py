"""Says which rules are called, and which are written inside their callers."""

from __future__ import annotations

from collections import Counter

from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import Grammar, bits

# A rule is written inside its callers if the copies add at most so many symbols. A call
# costs as much time as a token does.
_MOST_COPIED = 10
# The same for a level of operators, where it begins another rule. Each operand passes it.
_MOST_COPIED_FOR_LEVEL = 20
_MOST_INLINED = 40  # symbols in a rule with one caller, which keeps functions readable

Shape = tuple[int | None, ...]  # the symbols of a production, with None for each token


class Inlining:
    """Weighs each rule's size against the number of places that it would be copied to."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.rules = range(len(grammar.terminals), grammar.symbol_count)
        self.shapes = {rule: self._shapes_of(rule) for rule in self.rules}
        self.uses_later, self.uses_first = Counter[int](), Counter[int]()
        self.inner: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
        for rule, shapes in self.shapes.items():
            for *before, symbol in _prefixes(shapes):
                if symbol is not None and (before or symbol != rule):
                    (self.uses_later if before else self.uses_first)[symbol] += 1
                    self.inner[rule].append(symbol)
            self.inner[rule].sort()  # the order of a set differs from run to run
        self.sizes_later: dict[int | None, int] = {}  # of those that are written out
        self.sizes_first: dict[int | None, int] = {}

    def called_rules(self) -> tuple[int, int]:
        """The rules that are called, and those that are even where they begin another."""
        called: set[int] = set()
        for rule in self.rules:
            if not self._is_worth_copying(rule, self._size(rule)):
                called.add(rule)
        for cycle in graphs.cycles(self._edges_without(called)):
            named = [r for r in cycle if self.grammar.nonterminal(r).role == "rule"]
            called.add(max(named or cycle, key=self.uses_later.__getitem__))
        for component in graphs.components(self._edges_without(called)):
            for rule in set(component).intersection(self.rules) - called:
                size = self._size(rule)
                if component[1:] or not self._is_worth_copying(rule, size):
                    called.add(rule)
                else:
                    self.sizes_later[rule] = self.sizes_first[rule] = size
        firsts: list[list[int]] = [[] for _ in self.inner]
        for rule, shapes in self.shapes.items():
            firsts[rule] = sorted(s[0] for s in shapes if s and s[0] is not None)
        for component in graphs.components(firsts):
            for rule in filter(self._is_level, called.intersection(component)):
                size = self._size(rule)
                copies = self.uses_first[rule] - (not self.uses_later[rule])
                if size * max(copies, 1) <= _MOST_COPIED_FOR_LEVEL:
                    self.sizes_first[rule] = size
        return bits(called), bits(called - self.sizes_first.keys())

    def _shapes_of(self, rule: int) -> set[Shape]:
        """A rule's productions, but those that differ only in their tokens count as one."""
        grammar = self.grammar
        productions = (grammar.productions[n] for n in grammar.productions_of[rule])
        return {
            tuple(None if grammar.is_terminal(s) else s for s in production.rhs)
            for production in productions
        }

    def _size(self, rule: int) -> int:
        """The symbols in a rule's code, with those of the rules that are written there."""
        return sum(
            (self.sizes_later if before else self.sizes_first).get(symbol, 1)
            for *before, symbol in _prefixes(self.shapes[rule])
        )

    def _is_worth_copying(self, rule: int, size: int) -> bool:
        copies = self.uses_later[rule] + self.uses_first[rule] - 1
        return size == 1 or (size <= _MOST_INLINED and size * copies <= _MOST_COPIED)

    def _is_level(self, rule: int) -> bool:
        """Whether a rule mostly adds operators to the rules that it begins with."""
        shapes = self.shapes[rule]
        return 2 * sum(not s or s[0] is None for s in shapes) <= len(shapes)

    def _edges_without(self, called: set[int]) -> list[list[int]]:
        return [[] if rule in called else each for rule, each in enumerate(self.inner)]


def _prefixes(shapes: set[Shape]) -> set[Shape]:
    """Productions share the code for a beginning that they have in common."""
    return {shape[:end] for shape in shapes for end in range(1, len(shape) + 1)}
