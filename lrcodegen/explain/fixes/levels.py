"""Turns "who wins this conflict" into lines of precedence, around those declared.

Each decision says that one symbol binds at least as tightly as another. Symbols that say
so of each other share a level, whose associativity is the winner among them:

    after e + e, on + and -: reduce      + ≥ +, + ≥ -
    after e - e, on +: reduce            - ≥ +                %left "+" "-"
    after e + e, on *: shift             * ≥ +
    after e * e, on *: reduce            * ≥ *                %left "*"

Declared levels join in as a chain. If a cycle runs through two of them, the decisions go
against the user's order, and there is no answer.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from lrcodegen.explain.fixes.customs import WINNER_AT_ONE_LEVEL, Winner
from lrcodegen.explain.fixes.edits import Edit, Editor
from lrcodegen.grammar import graphs

# The spelling of a symbol that has no level yet, or the number of a declared level.
LevelKey = str | int

_ASSOCIATIVITIES = {winner: name for name, winner in WINNER_AT_ONE_LEVEL.items()}


@dataclass(frozen=True)
class Decision:
    rule: LevelKey
    token: LevelKey
    winner: Winner


@dataclass(frozen=True)
class Level:
    symbols: tuple[str, ...]  # those that have no level yet
    associativity: str
    above: int  # the number of declared levels that are no tighter than this one
    is_declared: bool


def plan_levels(
    decisions: Sequence[Decision],
    ties: Iterable[tuple[LevelKey, LevelKey]],
    editor: Editor,
) -> list[Level] | None:
    """The levels that give these decisions, from loosest to tightest, or None if no
    levels do. The two symbols of a tie are parts of one operator, and share a level.
    """
    declared = editor.file.levels
    pairs: list[tuple[LevelKey, LevelKey]] = [
        (n + 1, n) for n in range(1, len(declared))
    ]
    pairs += (pair for one, other in ties for pair in ((other, one), (one, other)))
    pairs += ((d.rule, d.token) for d in decisions if d.winner != "shift")
    pairs += ((d.token, d.rule) for d in decisions if d.winner != "reduce")
    keys = list(dict.fromkeys(key for pair in pairs for key in pair))
    numbers = {key: number for number, key in enumerate(keys)}
    looser: list[list[int]] = [[] for _ in keys]
    for tight, loose in pairs:
        looser[numbers[tight]].append(numbers[loose])

    # A place is the number of a declared level, and a count of new levels above it.
    places: dict[int, tuple[int, int]] = {}
    lines: dict[tuple[int, int, str], list[str]] = {}
    for component in graphs.components(looser):
        members = [keys[number] for number in sorted(component)]
        own = [key for key in members if isinstance(key, int)]
        stated = {declared[number - 1].associativity for number in own}
        wanted = {
            _ASSOCIATIVITIES[each.winner]
            for each in decisions
            if each.rule in members and each.token in members
        }
        associativities = (stated | wanted) - {"precedence"} or {"precedence"}
        if len(own) > 1 or len(associativities) > 1:
            return None
        below = (places[n] for m in component for n in looser[m] if n in places)
        above, height = max(below, default=(0, 0))
        place = (own[0], 0) if own else (above, height + 1)
        places |= dict.fromkeys(component, place)
        line = lines.setdefault((*place, associativities.pop()), [])
        line += (key for key in members if isinstance(key, str))
    return [
        Level(tuple(symbols), associativity, above, is_declared=not height)
        for (above, height, associativity), symbols in sorted(lines.items())
    ]


def level_edits(levels: Iterable[Level], editor: Editor) -> list[Edit]:
    edits = []
    for level in levels:
        directive = f"%{level.associativity}"
        if not level.is_declared:
            edits.append(editor.new_level(level.above, directive, level.symbols))
            continue
        declared = editor.file.levels[level.above - 1]
        if level.associativity != declared.associativity:
            edits.append(editor.set_associativity(declared, directive))
        if level.symbols:
            edits.append(editor.add_to_level(declared, level.symbols))
    return edits
