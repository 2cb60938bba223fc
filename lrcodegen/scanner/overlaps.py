"""How two tokens can compete at one place in a text."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.grammar.model import members
from lrcodegen.scanner.nfa import Nfa

_MOST_PAIRS = 200_000


@dataclass(frozen=True)
class Overlap:
    """Each field is a shortest text that shows the case, or None if there is none."""

    tie: str | None = None  # both match all of it
    first_longer: str | None = None  # the second matches it, and the first can go on
    second_longer: str | None = None

    @property
    def swapped(self) -> Overlap:
        return Overlap(self.tie, self.second_longer, self.first_longer)


def overlap_of(first: Nfa, second: Nfa) -> Overlap:
    """Runs both automata side by side, over every text at once."""
    start = (first.start, second.start)
    came_by: dict[tuple[int, int], tuple[tuple[int, int], int]] = {}
    found: dict[int, tuple[int, int]] = {}
    pairs = [start]
    for pair in pairs:
        (ends, moves), (other_ends, other_moves) = first.at(pair[0]), second.at(pair[1])
        if pair != start:
            cases = (ends and other_ends, other_ends and moves, ends and other_moves)
            is_huge = len(pairs) > _MOST_PAIRS  # then assume the worst
            for case, holds in enumerate(cases):
                if holds or is_huge:
                    found.setdefault(case, pair)
            if len(found) == len(cases):
                break
        for classes, target in moves:
            for other_classes, other_target in other_moves:
                following = (target, other_target)
                if classes & other_classes and following not in came_by:
                    came_by[following] = (pair, classes & other_classes)
                    pairs.append(following)

    def text_to(pair: tuple[int, int]) -> str:
        characters = []
        while pair != start:
            pair, classes = came_by[pair]
            characters.append(first.alphabet.sample(classes))
        return "".join(reversed(characters))

    return Overlap(*(text_to(found[n]) if n in found else None for n in range(3)))


def is_covered_by(nfa: Nfa, others: list[Nfa]) -> bool:
    """Whether one of `others` accepts each text that `nfa` does. False if unsure."""
    start = (nfa.start, frozenset((n, other.start) for n, other in enumerate(others)))
    work, seen = [start], {start}
    while work:
        state, rivals = work.pop()
        accepts, moves = nfa.at(state)
        places = [(n, others[n].at(place)) for n, place in rivals]
        if len(seen) > _MOST_PAIRS // 20 or (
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
