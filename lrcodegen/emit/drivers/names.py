"""Names symbols, states and rules by their items, so that a small change renames few.

The state of `member ::= STRING ":" • value` is "member: STRING :". A production is named
as the state at its end would be.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence

from lrcodegen.grammar.model import ERROR_KIND, Grammar
from lrcodegen.scanner.machine import Machine

_LONGEST_SYMBOL = 32
_MOST_SYMBOLS = 12  # in one name


class Names:
    def __init__(self, machine: Machine) -> None:
        automaton = machine.table.automaton
        self.grammar, self.items = automaton.grammar, automaton.items
        self.symbols = _symbol_names(self.grammar)
        productions = self.grammar.productions
        self.rules = _numbered([self._spelled(p.lhs, p.rhs) for p in productions], ())
        # A state that only reduces needs no entry of its own if it has its rule's name.
        by_rule = {
            state: self.rules[row.default]
            for state, row in enumerate(machine.rows)
            if row.is_eager and row.default is not None and not row.gotos
        }
        others = [state for state in range(len(machine.rows)) if state not in by_rule]
        names = self._state_names([automaton.kernels[state] for state in others])
        named = by_rule | dict(zip(others, _numbered(names, by_rule.values())))
        self.states = [named[state] for state in range(len(machine.rows))]
        self.listed_states = others

    def of_item(self, item: int) -> str:
        rule = self.items.rule(item)
        return self._spelled(rule.lhs, self.items.passed(item))

    def _spelled(self, lhs: int, symbols: Sequence[int]) -> str:
        words = [self.symbols[symbol] for symbol in symbols[-_MOST_SYMBOLS:]]
        skipped = (
            [f"({len(symbols) - len(words)} more)"] if len(symbols) > len(words) else []
        )
        return " ".join([self.symbols[lhs] + ":", *skipped, *words])

    def _state_names(self, kernels: list[tuple[int, ...]]) -> list[str]:
        """Name each kernel by its leading item, and if need be by its other rules."""
        leads = [max(kernel, key=self._weight) for kernel in kernels]
        names = [self.of_item(item) for item in leads]
        counts = Counter(name for name, _ in set(zip(names, kernels)))
        for number, (kernel, lead) in enumerate(zip(kernels, leads)):
            if counts[names[number]] > 1:
                rules = {self.items.lhs(item) for item in kernel} - {
                    self.items.lhs(lead)
                }
                others = sorted(self.symbols[symbol] for symbol in rules)
                names[number] = " | ".join([names[number], *others[:3]])
        return names

    def _weight(self, item: int) -> tuple[int, bool]:
        """An item says more of its state the further it has come, unless it is a loop."""
        rule = self.items.rule(item)
        return self.items.dot(item), rule.rhs[:1] != (rule.lhs,)


def _symbol_names(grammar: Grammar) -> list[str]:
    """The kind of each token, and then a name that is no kind for each nonterminal."""
    kinds = [terminal.kind for terminal in grammar.terminals]
    wanted = []
    for symbol, nonterminal in enumerate(grammar.nonterminals, len(kinds)):
        name = nonterminal.name.replace('"', "'")
        if nonterminal.role == "start":
            name = f"start of {grammar.starts[grammar.productions_of[symbol][0]]}"
        elif len(name) > _LONGEST_SYMBOL and nonterminal.role != "rule":
            owner = grammar.productions[grammar.productions_of[symbol][0]].owner
            name = f"{nonterminal.role} in {owner.partition('(')[0]}"
        wanted.append(name)
    return kinds + _numbered(wanted, (*kinds, ERROR_KIND, ""))


def _numbered(wanted: list[str], taken: Iterable[str]) -> list[str]:
    """The names, with a number after each that is taken already."""
    found, used, counts = [], set(taken), Counter[str]()
    for name in wanted:
        unique = name
        while unique in used:
            counts[name] += 1
            unique = f"{name} ({counts[name] + 1})"
        used.add(unique)
        found.append(unique)
    return found
