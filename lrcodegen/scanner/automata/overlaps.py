"""How two tokens can compete at one place in a text.

Both automata run side by side, over every text at once. For `\\d+` and `\\d+\\.\\d+`, the
first accepts "1" while the second can go on with "." and accept later, so the second can
be longer. The first never can: wherever it goes on, the second has not accepted yet.
"""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.grammar import graphs
from lrcodegen.grammar.model import members
from lrcodegen.scanner.automata.dfa import DEAD, START, Dfa
from lrcodegen.scanner.automata.nfa import Nfa

_MAX_PAIRS = 200_000


@dataclass(frozen=True)
class Longer:
    """How one token's match can be longer than another's."""

    sample: str  # a shortest text that the other matches, and after which this goes on
    classes: int  # the characters with which it can go on after the other's match
    states_alone: frozenset[int] = frozenset()  # its states once the other has failed


@dataclass(frozen=True)
class Overlap:
    """Whether two tokens can tie, and whether either can be the longer."""

    tie: str | None = None  # a shortest text of which both match all
    first_longer: Longer | None = None
    second_longer: Longer | None = None

    @property
    def swapped(self) -> Overlap:
        return Overlap(self.tie, self.second_longer, self.first_longer)

    @property
    def is_possible(self) -> bool:
        return bool(self.tie or self.first_longer or self.second_longer)


def overlap_of(first: Dfa, second: Dfa) -> Overlap:
    product = _Product(first, second)
    if not product.is_complete:  # assume the worst
        alphabet = first.nfa.alphabet
        longer = Longer(product.text_to(1), alphabet.everything)
        return Overlap(longer.sample, longer, longer)
    ties = (
        number
        for number, (one, other) in enumerate(product.pairs)
        if first.may_accept(one) and second.may_accept(other)
    )
    tie = next(map(product.text_to, ties), None)
    return Overlap(tie, product.longer(0), product.longer(1))


class _Product:
    """The pairs of states that some text leads to, the nearest first."""

    def __init__(self, first: Dfa, second: Dfa) -> None:
        self.sides = first, second
        self.pairs = [(START, START)]
        self.edges: list[list[tuple[int, int]]] = []  # classes, and a pair's number
        self.came_by = [(0, 0)]
        numbers = {self.pairs[0]: 0}
        for number, (one, other) in enumerate(self.pairs):  # grows
            self.edges.append([])
            if DEAD in (one, other) or len(self.pairs) > _MAX_PAIRS:
                continue
            for classes, target in first.moves(one):
                for other_classes, other_target in second.moves(other):
                    pair = (target, other_target)
                    if classes & other_classes and pair != (DEAD, DEAD):
                        following = numbers.setdefault(pair, len(self.pairs))
                        if following == len(self.pairs):
                            self.pairs.append(pair)
                            self.came_by.append((number, classes & other_classes))
                        self.edges[number].append((classes & other_classes, following))
        self.is_complete = len(self.pairs) <= _MAX_PAIRS

    def text_to(self, number: int) -> str:
        characters = []
        while number:
            number, classes = self.came_by[number]
            characters.append(self.sides[0].nfa.alphabet.sample(classes))
        return "".join(reversed(characters))

    def longer(self, side: int) -> Longer | None:
        own, other = self.sides[side], self.sides[1 - side]
        ours = [pair[side] for pair in self.pairs]
        theirs = [pair[1 - side] for pair in self.pairs]
        ended = [n for n, state in enumerate(theirs) if other.may_accept(state)]
        if not ended:
            return None

        def onward(number: int) -> list[int]:
            """The next pairs in which the other's match may not have grown."""
            targets = (target for _, target in self.edges[number])
            return [
                n
                for n in targets
                if ours[n] != DEAD and not other.must_accept(theirs[n])
            ]

        later = graphs.reachable((n for end in ended for n in onward(end)), onward)
        sources: dict[int, list[int]] = {number: [] for number in later}
        for number in later:
            for target in onward(number):
                sources[target].append(number)
        wins = (n for n in later if theirs[n] == DEAD or own.may_accept(ours[n]))
        winning = set(graphs.reachable(wins, sources.__getitem__))
        exits = [(n, on) for n in ended for on, to in self.edges[n] if to in winning]
        if not exits:
            return None
        classes = 0
        for _, on in exits:
            classes |= on
        states_alone = frozenset(ours[n] for n in later if theirs[n] == DEAD)
        return Longer(self.text_to(exits[0][0]), classes, states_alone)


def is_covered_by(nfa: Nfa, others: list[Nfa]) -> bool:
    """Whether each text that `nfa` accepts is accepted by one of `others`.

    The answer is False if the search would take too long.
    """
    start = (nfa.start, frozenset((n, other.start) for n, other in enumerate(others)))
    work, seen = [start], {start}
    while work:
        state, rivals = work.pop()
        accepts, moves = nfa.at(state)
        places = [(n, others[n].at(place)) for n, place in rivals]
        if len(seen) > _MAX_PAIRS // 20 or (
            accepts and not any(at[0] for _, at in places)
        ):
            return False
        steps = [(classes, (n, to)) for n, at in places for classes, to in at[1]]
        for classes, target in moves:
            for bit in members(classes):
                following = (target, frozenset(to for on, to in steps if on >> bit & 1))
                if following not in seen:
                    seen.add(following)
                    work.append(following)
    return True
