"""What the two precedence methods share."""

from __future__ import annotations

from collections.abc import Iterator

from lrcodegen.grammar import graphs
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import END, Grammar, Production


def own_rules(grammar: Grammar) -> Iterator[tuple[int, Production]]:
    """All but the start productions, with their numbers."""
    return (
        p
        for p in enumerate(grammar.productions)
        if not grammar.is_start_production(p[0])
    )


def refuse(rule: Production, method: str, reason: str, reporter: Reporter) -> None:
    message = f"{method} cannot take {rule.owner}: {reason}"
    reporter.error(
        rule.origin.location, message, "rewrite the rule, or use --algorithm lr1"
    )


def refuse_empty_rules(grammar: Grammar, method: str, reporter: Reporter) -> None:
    for _, rule in own_rules(grammar):
        if not rule.rhs:
            refuse(rule, method, "it can be empty, and no handle can", reporter)
        elif END in rule.rhs:
            refuse(rule, method, "it reads the end of input", reporter)


def edge_symbols(grammar: Grammar, place: int) -> list[int]:
    """By symbol, the bits of itself and of all that can stand first in it (`place` 0) or
    last (-1)."""
    edges: list[list[int]] = [[] for _ in range(grammar.symbol_count)]
    for rule in grammar.productions:
        edges[rule.lhs] += [rule.rhs[place]] if rule.rhs else []
    return graphs.least_sets([1 << symbol for symbol in range(len(edges))], edges)
