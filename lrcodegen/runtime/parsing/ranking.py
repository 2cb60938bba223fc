"""Choosing among readings

If two readings took different tokens that tie, the first such token decides by its rank.
For that, the first item of a forest has its *losses*, the tokens that lost a tie: () for
none, (1, -start, rank) for one, or else their number and the losses of its children.
"""

from __future__ import annotations

from functools import cmp_to_key
from typing import Any

from lrcodegen.runtime.generated import _DPRECS


def _keep_highest_dprec(forests: list[Any]) -> None:
    """Drop the readings that a higher %dprec beats."""
    for forest in forests:
        if len(forest[1]) > 1:
            dprecs = {key: _DPRECS.get(key[0].name, 0) for key in forest[1]}
            kept = (0, max(dprecs.values()))
            forest[1] = {key: forest[1][key] for key in dprecs if dprecs[key] in kept}


def _keep_winners_of_ties(forests: list[Any]) -> None:
    """Drop the readings that lose a tie."""
    work = list(forests)
    while work:
        forest = work.pop()
        readings = forest[1]
        if forest[0] is not None:
            continue
        children = (child for _, each in readings.values() for child in each)
        if new := [c for c in children if isinstance(c, list) and c[0] is None]:
            work += (forest, *new)
            continue
        lost = {key: _losses_of(each) for key, (_, each) in readings.items()}
        forest[0] = least = min(lost.values(), key=cmp_to_key(_compared))
        forest[1] = {k: readings[k] for k in lost if not _compared(lost[k], least)}


def _losses_of(children: tuple[Any, ...]) -> Any:
    """The losses of some forests. A plain cell has none, and begins with its state."""
    parts = [each[0] for each in children if each[0] and isinstance(each[0], tuple)]
    if len(parts) > 1:
        return sum(part[0] for part in parts), *parts
    return parts[0] if parts else ()


def _compared(one: Any, other: Any) -> int:
    """Negative if the first losses are the better. What they share is passed over."""
    ours, theirs = [one] if one else [], [other] if other else []
    while ours and theirs:
        larger = ours if ours[-1][0] > theirs[-1][0] else theirs
        if ours[-1] is theirs[-1]:
            del ours[-1], theirs[-1]
        elif larger[-1][0] > 1:
            larger += larger.pop()[:0:-1]
        else:
            return -1 if ours[-1] < theirs[-1] else 1
    return len(ours) - len(theirs)
