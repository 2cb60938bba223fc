"""Groups conflicts that have one cause, and finds their examples and a fix."""

from __future__ import annotations

import itertools
from collections.abc import Hashable
from dataclasses import dataclass, replace

from lrcodegen.explain.counterexamples.readings import ExampleParser
from lrcodegen.explain.counterexamples.search import (
    ConflictPair,
    Example,
    ExampleFinder,
    conflict_pairs_of,
    key_across_copies,
    without_copies,
)
from lrcodegen.explain.fixes.checking import Fix, Fixer
from lrcodegen.explain.fixes.dangling import is_dangling
from lrcodegen.explain.fixes.operators import is_between_operators
from lrcodegen.explain.fixes.proposals import Choice
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.lr.lrk import least_lookahead
from lrcodegen.lr.table import Table


@dataclass(frozen=True)
class Cause:
    """Conflicts that one change to the grammar would remove.

    `examples` has one entry for each conflict, or only for the first few, or is empty.
    """

    conflicts: list[ConflictPair]
    examples: list[Example]
    fix: Fix | None
    choice: Choice | None = None  # why there is no fix
    lookahead: int | None = None  # the least k for which the whole grammar is LR(k)
    has_operators: bool = False
    # These say what happens if the conflicts are settled by default.
    loses_nothing: bool = False  # it is proved that no sentence is rejected
    lost: str | None = None  # a sentence that is rejected, if one was found

    @property
    def shown(self) -> int:
        """The index of the first conflict that is proved ambiguous, or else 0."""
        return next((n for n, each in enumerate(self.examples) if each.is_ambiguous), 0)


def group_conflicts(table: Table) -> list[list[ConflictPair]]:
    """Conflicts are grouped by the alternative to reduce by, or by the rule whose operators
    they are between. Groups then merge if the same tokens follow them for the same
    reason: `type T`, `enum E` and `input I` may each go on with `{`, or be followed by
    the next definition, which may begin with one."""
    if not table.conflicts:
        return []
    rotations, items = Rotations(table), table.automaton.items
    with_copies = list(conflict_pairs_of(table))
    conflicts = without_copies(with_copies, items)
    operands = {
        rotations.operand_of(items.lhs(conflict.reduced))
        for conflict in conflicts
        if is_between_operators(conflict, rotations)
    }
    groups: dict[Hashable, list[ConflictPair]] = {}
    for conflict in conflicts:
        key = _group_key(conflict, operands, rotations)
        groups.setdefault(key, []).append(conflict)
    merged: dict[Hashable, list[list[ConflictPair]]] = {}
    for key, group in groups.items():
        if group[0].is_shift and key not in operands:
            key = frozenset(
                (
                    conflict.token,
                    rotations.continuations(
                        items.lhs(conflict.reduced), conflict.token
                    ),
                )
                for conflict in group
            )
        merged.setdefault(key, []).append(group)
    # Only the first few conflicts get an example, so each group takes its turn.
    found = [
        [
            conflict
            for turn in itertools.zip_longest(*alike)
            for conflict in turn
            if conflict
        ]
        for alike in merged.values()
    ]
    group_by_key = {
        key_across_copies(c, items): group for group in found for c in group
    }
    placed = set(conflicts)
    for copy in (each for each in with_copies if each not in placed):
        group_by_key[key_across_copies(copy, items)].append(copy)
    return found


def _group_key(
    conflict: ConflictPair, operands: set[int], rotations: Rotations
) -> Hashable:
    items = rotations.items
    rule = items.rule(conflict.reduced)
    if not conflict.is_shift:
        rival = items.rule(conflict.rivals[0])
        if rule.owner != rival.owner:
            return rule.owner, rival.owner
        return rule.origin.location, rival.origin.location
    operand = rotations.operand_of(rule.lhs)
    # A dangling form among operators needs its place among their levels.
    if is_between_operators(conflict, rotations) or (
        operand in operands and is_dangling(conflict, rotations)
    ):
        return operand
    return rule.origin.location


def find_causes(
    table: Table,
    groups: list[list[ConflictPair]],
    most_examples: int | None,
    offers_fixes: bool = True,
) -> list[Cause]:
    """Find the examples and the fix for each group of conflicts. At most
    `most_examples` conflicts of a group get an example."""
    if not groups:
        return []
    wanted = [group[:most_examples] for group in groups]
    finder, rotations = ExampleFinder(table, sum(map(len, wanted))), Rotations(table)
    fixer, parser = Fixer(table, finder, rotations), ExampleParser(
        table, finder.expander
    )
    causes: list[Cause] = []
    for group, conflicts in zip(groups, wanted):
        examples = [finder.example_of(conflict) for conflict in conflicts]
        # Precedence would take sentences away from a grammar that is not ambiguous.
        is_ambiguous = any(example.is_ambiguous for example in examples)
        own = without_copies(group, rotations.items)
        found = fixer.fix_for(own) if is_ambiguous and offers_fixes else None
        cause = Cause(
            group,
            examples,
            fix=found if isinstance(found, Fix) else None,
            choice=found if isinstance(found, Choice) else None,
            has_operators=any(is_between_operators(c, rotations) for c in group),
        )
        _add_or_merge(_with_losses(cause, rotations, parser), causes)
    examples = [example for cause in causes for example in cause.examples]
    if all(each.is_lr1 for each in examples) or any(
        each.is_ambiguous for each in examples
    ):
        return causes
    lookahead = least_lookahead(table.automaton.items)
    return [replace(cause, lookahead=lookahead) for cause in causes]


def _with_losses(cause: Cause, rotations: Rotations, parser: ExampleParser) -> Cause:
    own = without_copies(cause.conflicts, rotations.items)
    if all(map(rotations.default_loses_nothing, own)):
        return replace(cause, loses_nothing=True)
    losers = (
        example.derivations[0 if conflict.is_shift else 1]
        for conflict, example in zip(cause.conflicts, cause.examples)
    )
    return replace(cause, lost=next(filter(None, map(parser.rejected, losers)), None))


def _add_or_merge(cause: Cause, causes: list[Cause]) -> None:
    """Add a cause to the list, or merge it into one that has the same fix."""
    for number, other in enumerate(causes):
        if cause.fix and other.fix and cause.fix.texts == other.fix.texts:
            count = len(other.examples)
            causes[number] = replace(
                other,
                conflicts=[
                    *other.conflicts[:count],
                    *cause.conflicts,
                    *other.conflicts[count:],
                ],
                examples=other.examples + cause.examples,
                loses_nothing=other.loses_nothing and cause.loses_nothing,
                lost=other.lost or cause.lost,
            )
            return
    causes.append(cause)
