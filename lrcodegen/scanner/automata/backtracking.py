"""Finds patterns on which a backtracking matcher can take exponential time.

That happens when a loop can read one text in two ways, and the match can still fail
afterwards: every way is then tried, and each round of the loop doubles their number.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache

from lrcodegen.grammar import graphs
from lrcodegen.scanner.automata.nfa import Nfa

_MAX_COMPARISONS = 300_000


def is_exponential(nfa: Nfa) -> bool:
    if nfa.extra_loop_states:
        return False
    ways = cache(nfa.sure_moves)
    states = graphs.reachable([nfa.start], lambda state: [to for _, to in ways(state)])
    numbers = {state: number for number, state in enumerate(states)}
    edges = [[numbers[to] for _, to in ways(state)] for state in states]
    # A run that may end somewhere succeeds at its first try, so only the rest count.
    loops = (
        {states[n] for n in cycle if not nfa.surely_accepts(states[n])}
        for cycle in graphs.cycles(edges)
    )
    return any(_has_two_ways(loop, ways) for loop in loops)


def _has_two_ways(loop: set[int], ways: Callable[[int], list[tuple[int, int]]]) -> bool:
    """Whether two runs can part inside the loop, read the same text, and meet again."""
    pairs = [(state, state) for state in sorted(loop)]
    numbers = {pair: number for number, pair in enumerate(pairs)}
    edges: list[list[int]] = []
    forks = []  # edges on which two runs that were together take different ways
    budget = _MAX_COMPARISONS
    for one, other in pairs:  # grows
        ours, theirs = ([w for w in ways(s) if w[1] in loop] for s in (one, other))
        budget -= len(ours) * len(theirs)
        if budget < 0:
            return False
        edges.append([])
        for index, (classes, target) in enumerate(ours):
            for other_index, (other_classes, other_target) in enumerate(theirs):
                if classes & other_classes:
                    number = numbers.setdefault((target, other_target), len(pairs))
                    if number == len(pairs):
                        pairs.append((target, other_target))
                    edges[-1].append(number)
                    if one == other and index != other_index:
                        forks.append((len(edges) - 1, number))
    cycles = {pair: n for n, cycle in enumerate(graphs.cycles(edges)) for pair in cycle}
    return any(
        source in cycles and cycles[source] == cycles.get(to) for source, to in forks
    )
