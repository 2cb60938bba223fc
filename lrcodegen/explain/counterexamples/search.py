"""Finds an example for each conflict: one sentence with two parses if the search finds
one, and otherwise a sentence for each of the two actions.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

from lrcodegen.explain.counterexamples.ambiguity import AmbiguitySearch
from lrcodegen.explain.counterexamples.contexts import Contexts
from lrcodegen.explain.counterexamples.derivations import (
    CLOSE,
    DOT,
    Derivation,
    Expander,
    Open,
)
from lrcodegen.lr.items import Items
from lrcodegen.lr.table import Table

# Counted in steps, not seconds, so that the output is the same on every machine.
_STEPS_IN_ALL = 200_000
_STEPS_FOR_ONE = 20_000
_STEPS_AT_LEAST = 200


@dataclass(frozen=True)
class ConflictPair:
    """Two of the actions of a conflict: a reduction, and a shift or another reduction."""

    state: int
    token: int
    reduced: int  # a complete item
    rivals: tuple[int, ...]  # the items that shift, or the other complete item
    is_shift: bool

    @property
    def kind(self) -> str:
        return "shift/reduce" if self.is_shift else "reduce/reduce"


@dataclass(frozen=True)
class Example:
    """Derivations from a start rule, for the reduction and for its rival."""

    derivations: tuple[Derivation, Derivation]
    is_ambiguous: bool
    is_lr1: bool = False  # in no context do both actions fit the token
    is_valid: bool = True  # it breaks no `!`
    # In an ambiguous example, the derivations of only the rule that has two parses.
    core: tuple[Derivation, Derivation] | None = None


def conflict_pairs_of(table: Table) -> Iterator[ConflictPair]:
    """Pairs each conflict's first reduction with each other action. That gives one pair
    for each conflict that Bison would count.
    """
    items = table.automaton.items
    for conflict in table.conflicts:
        state, token = conflict.state, conflict.token
        first, *others = map(items.last_of, conflict.productions)
        if conflict.can_shift:
            moved = table.automaton.kernels[table.automaton.shifts[state][token]]
            yield ConflictPair(
                state, token, first, tuple(item - 1 for item in moved), True
            )
        for other in others:
            yield ConflictPair(state, token, first, (other,), False)


def key_across_copies(conflict: ConflictPair, items: Items) -> Hashable:
    """A key that a conflict shares with its repetitions in the copies of its rule that
    `!` makes."""
    reduced = (conflict.reduced, *(() if conflict.is_shift else conflict.rivals))
    uncopied = items.grammar.uncopied
    return conflict.token, *sorted(uncopied[items.production[i]] for i in reduced)


def without_copies(
    conflicts: Sequence[ConflictPair], items: Items
) -> list[ConflictPair]:
    """Drop each conflict in a copy of a rule, if the rule itself has it too."""

    def is_in_copy(conflict: ConflictPair) -> bool:
        number = items.production[conflict.reduced]
        return items.grammar.uncopied[number] != number

    keys = {
        key_across_copies(each, items) for each in conflicts if not is_in_copy(each)
    }
    return [
        c
        for c in conflicts
        if not (is_in_copy(c) and key_across_copies(c, items) in keys)
    ]


class ExampleFinder:
    """Finds examples within a budget of steps, which `count` conflicts share."""

    def __init__(self, table: Table, count: int) -> None:
        self.items = table.automaton.items
        self.expander = Expander(table.grammar)
        self.contexts = Contexts(table.automaton, self.expander)
        self.ambiguities = AmbiguitySearch(table.automaton, self.expander)
        self.remaining = count
        self.example_of = cache(self._example_of)

    def _example_of(self, conflict: ConflictPair) -> Example:
        contexts, token = self.contexts, conflict.token
        reduced = [conflict.reduced, *(() if conflict.is_shift else conflict.rivals)]
        path = contexts.path_to([conflict.state], reduced, token)
        left = _STEPS_IN_ALL - self.ambiguities.steps
        # Most searches end early, so each may take more than its even share.
        budget = max(
            _STEPS_AT_LEAST, min(_STEPS_FOR_ONE, 3 * left // (self.remaining + 2))
        )
        self.remaining = max(0, self.remaining - 1)
        if path is not None and (
            found := self._find_ambiguous_example(conflict, budget)
        ):
            return found
        rival = min(conflict.rivals, key=lambda item: len(self.items.rest(item)))
        one, other = (
            self._derivation(conflict, item, path) for item in (conflict.reduced, rival)
        )
        is_valid = not any(map(self.expander.breaks_exclusion, (one, other)))
        return Example(
            (one, other), is_ambiguous=False, is_lr1=path is None, is_valid=is_valid
        )

    def expand_rules(self, example: Example, symbols: Sequence[int]) -> Example:
        assert example.core is not None
        wholes_and_cores = (*example.derivations, *example.core)
        a, b, c, d = (self.expander.expand_rules(x, symbols) for x in wholes_and_cores)
        return replace(example, derivations=(a, b), core=(c, d))

    def _find_ambiguous_example(
        self, conflict: ConflictPair, budget: int
    ) -> Example | None:
        plain, token = self.expander.expand_helpers, conflict.token
        for found in self.ambiguities.search(
            conflict.state, token, conflict.reduced, conflict.rivals, budget
        ):
            needs = [] if found.has_token else [found.item]
            path = self.contexts.path_to(found.states, needs, token)
            if path is not None:
                before, after = self.contexts.around(
                    path, found.item, token if needs else None
                )
                one, other = map(self._without_start, found.derivations)
                whole = plain(before + one + after), plain(before + other + after)
                if not any(map(self.expander.breaks_exclusion, whole)):
                    return Example(whole, True, core=(plain(one), plain(other)))
        return None

    def _derivation(
        self, conflict: ConflictPair, item: int, path: list[int] | None
    ) -> Derivation:
        items, contexts = self.items, self.contexts
        token = None if items.rest(item) else conflict.token
        if path is None and token is not None:
            path = contexts.path_to([conflict.state], [item], token)
        if path is None:  # the token can never follow, though SLR or LR(0) think so
            path, token = contexts.path_to([conflict.state], [], conflict.token), None
        assert path is not None
        before, after = contexts.around(path, item, token)
        own: Derivation = (
            Open(items.production[item]),
            *items.passed(item),
            DOT,
            *items.rest(item),
            CLOSE,
        )
        return self.expander.expand_helpers(before + self._without_start(own) + after)

    def _without_start(self, derivation: Derivation) -> Derivation:
        top = derivation[0]
        is_start = isinstance(top, Open) and self.items.grammar.is_start_production(
            top.production
        )
        return derivation[1:-1] if is_start else derivation
