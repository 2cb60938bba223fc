"""Finds conflicts that a `!` causes, and those that a `!` could settle."""

from __future__ import annotations

from collections.abc import Iterator

from lrcodegen.explain.counterexamples.derivations import Derivation, Open, dot_of
from lrcodegen.explain.counterexamples.search import ConflictPair, Example
from lrcodegen.grammar.model import Grammar, Production, first_of, members
from lrcodegen.lr.items import Items


def rule_split_by_exclusion(conflict: ConflictPair, items: Items) -> str | None:
    """The rule that is read both after a `!` and without it, if that is the conflict."""
    if conflict.is_shift:
        return None
    one, other = (items.production[i] for i in (conflict.reduced, *conflict.rivals))
    is_split = items.grammar.uncopied[one] == items.grammar.uncopied[other]
    return items.rule(conflict.reduced).owner if is_split else None


def exclusion_advice(example: Example, grammar: Grammar) -> str | None:
    """Advise a `!` where one alternative always begins with a token and another may, as
    a block and an expression do with `{`. This is not a fix, as it loses sentences.
    """
    one, other = (
        list(_productions_before_dot(each, grammar)) for each in example.derivations
    )
    pairs = [(a, b) for place, a in one for there, b in other if place == there]
    for fixed, wide in (*pairs, *(pair[::-1] for pair in pairs)):
        if fixed.lhs != wide.lhs or grammar.role_of(wide) != "rule":
            continue
        own, more = (first_of(grammar, rule.rhs)[0] for rule in (fixed, wide))
        is_narrower = own.bit_count() == 1 and own & more and more & ~own
        if is_narrower and wide.lhs not in (wide.rhs[0], fixed.rhs[0]):
            token = grammar.names[next(members(own))]
            return (
                f"if {wide.owner} ::= {wide.origin} should never begin with {token}, "
                f"write !{token} at its start"
            )
    return None


def _productions_before_dot(
    derivation: Derivation, grammar: Grammar
) -> Iterator[tuple[int, Production]]:
    """The productions that begin before the dot, each with the place of its first symbol."""
    place, dot = 0, dot_of(derivation)
    for event in derivation:
        if not isinstance(event, Open):
            if event >= 0:
                place += 1
        elif place < dot:
            yield place, grammar.productions[event.production]
