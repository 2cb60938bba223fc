"""Finds patterns on which a backtracking matcher can take exponential time.

That happens when a loop can read one text in two ways, and the match can still fail
afterwards: every way is then tried, and each round of the loop doubles their number.
"""

from __future__ import annotations

from functools import cache

from lrcodegen.grammar import graphs
from lrcodegen.scanner.nfa import Nfa

_MOST_PAIRS = 20_000


def is_exponential(nfa: Nfa) -> bool:
    if nfa.has_invented_loops:
        return False
    ways = cache(nfa.ways_from)
    pairs = [(nfa.start, nfa.start)]
    numbers = {pairs[0]: 0}
    edges: list[list[int]] = []
    forks = []  # edges on which two runs that were together take different ways
    for one, other in pairs:  # grows
        if len(pairs) > _MOST_PAIRS:
            return False
        edges.append([])
        for index, (classes, target) in enumerate(ways(one)):
            for other_index, (other_classes, other_target) in enumerate(ways(other)):
                if classes & other_classes and not _can_stop(nfa, target, other_target):
                    number = numbers.setdefault((target, other_target), len(pairs))
                    if number == len(pairs):
                        pairs.append((target, other_target))
                    edges[-1].append(number)
                    if one == other and index != other_index:
                        forks.append((len(edges) - 1, number))
    loops = {pair: n for n, cycle in enumerate(graphs.cycles(edges)) for pair in cycle}
    return any(
        source in loops and loops[source] == loops.get(to) for source, to in forks
    )


def _can_stop(nfa: Nfa, *states: int) -> bool:
    """A run that may end here succeeds at its first try."""
    return any(nfa.surely_accepts(state) for state in states)
