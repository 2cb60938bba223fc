"""Finds the operators that stand in a rule of their own, as in `e ::= e op e`."""

from __future__ import annotations

from collections.abc import Sequence

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.explain.fixes.operators import is_between_operators
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.grammar.model import Grammar


def operator_rules(
    conflicts: Sequence[ConflictPair], rotations: Rotations
) -> list[int]:
    """The rules that need `%inline`, so that each operator has its own token's level."""
    grammar = rotations.grammar
    rules = (
        rotations.items.rule(conflict.reduced)
        for conflict in conflicts
        if is_between_operators(conflict, rotations) and not grammar.file.is_yacc
    )
    found = {r.rhs[1]: r.rhs for r in rules if len(r.rhs) == 3 and r.rhs[0] == r.rhs[2]}
    return [op for op, form in found.items() if _can_inline(op, form, grammar)]


def _can_inline(symbol: int, form: tuple[int, ...], grammar: Grammar) -> bool:
    """Whether the rule can be inlined with no effect but on precedence in `form`.

    Any other use would get the levels too: `sign e` would bind as the infix minus does.
    An inlined action also runs later, which matters if it uses `ctx`.
    """
    if grammar.is_terminal(symbol) or grammar.nonterminal(symbol).role != "rule":
        return False
    own = [grammar.productions[n] for n in grammar.productions_of[symbol]]
    uses = (
        rule
        for number, rule in enumerate(grammar.productions)
        if symbol in rule.rhs and grammar.uncopied[number] == number
    )
    return (
        all(rule.rhs and all(map(grammar.is_terminal, rule.rhs)) for rule in own)
        and not any("ctx" in a.code.free_names for rule in own for a in rule.actions)
        and all(rule.rhs == form and rule.precedence is None for rule in uses)
    )
