"""Groups conflicts that have one cause, and finds their examples and a fix."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lrcodegen.explain.counterexamples import Clash, Example, ExampleFinder, clashes_of
from lrcodegen.explain.fixes import Fix, Fixer
from lrcodegen.explain.operators import is_between_operators
from lrcodegen.lr.lrk import least_lookahead
from lrcodegen.lr.table import Table


@dataclass(frozen=True)
class Cause:
    """`examples` has one for each clash, or for the first few, or none."""

    clashes: list[Clash]
    examples: list[Example]
    fix: Fix | None
    lookahead: int | None = None  # the least k for which the whole grammar is LR(k)

    @property
    def shown(self) -> int:
        """The clash that tells most: the first that is proved ambiguous, if one is."""
        return next((n for n, each in enumerate(self.examples) if each.is_ambiguous), 0)


def group_clashes(table: Table) -> list[list[Clash]]:
    items = table.automaton.items
    groups: dict[object, list[Clash]] = {}
    for clash in clashes_of(table):
        involved = (clash.reduced, *(() if clash.is_shift else clash.rivals))
        key: object = tuple(items.rule(i).origin.location for i in involved)
        if is_between_operators(clash, items):
            key = items.lhs(clash.reduced)
        groups.setdefault(key, []).append(clash)
    return list(groups.values())


def find_causes(
    table: Table, groups: list[list[Clash]], most_examples: int | None
) -> list[Cause]:
    """With `most_examples`, only so many clashes of each group get one."""
    if not groups:
        return []
    wanted = [group[:most_examples] for group in groups]
    finder, fixer = ExampleFinder(table, sum(map(len, wanted))), Fixer(table)
    causes: list[Cause] = []
    for group, clashes in zip(groups, wanted):
        examples = [finder.example_of(clash) for clash in clashes]
        # Precedence would take sentences away from a grammar that is not ambiguous.
        is_ambiguous = any(example.is_ambiguous for example in examples)
        fix = fixer.fix_for(group) if is_ambiguous else None
        twin = next((n for n, c in enumerate(causes) if fix and c.fix == fix), None)
        if twin is None:
            causes.append(Cause(group, examples, fix))
        else:  # one change mends both, so they have one cause
            other, count = causes[twin], len(causes[twin].examples)
            merged = [*other.clashes[:count], *group, *other.clashes[count:]]
            causes[twin] = Cause(merged, other.examples + examples, fix)
    examples = [example for cause in causes for example in cause.examples]
    if all(each.is_lr1 for each in examples) or any(
        each.is_ambiguous for each in examples
    ):
        return causes
    lookahead = least_lookahead(table.automaton.items)
    return [replace(cause, lookahead=lookahead) for cause in causes]
