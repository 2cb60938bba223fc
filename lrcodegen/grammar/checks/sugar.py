"""Faults in the use of `%inline`, `!` and `%dprec`."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Mapping, Sequence

from lrcodegen.grammar import graphs, syntax
from lrcodegen.grammar.diagnostics import Reporter, did_you_mean
from lrcodegen.grammar.lowering.parameters import base_name


def inlined_rules(
    file: syntax.GrammarFile,
    rules: Sequence[syntax.Rule],
    uses: Mapping[str, Sequence[str]],
    reporter: Reporter,
) -> dict[str, list[syntax.Alternative]]:
    """Return the alternatives of each `%inline` rule that can be written out."""
    declared = {name.name: name for name in file.inlined}
    found: dict[str, list[syntax.Alternative]] = {}
    for rule in rules:
        if base_name(rule.name.name) in declared:
            found.setdefault(rule.name.name, []).extend(rule.alternatives)
    known = [rule.name.name for rule in file.rules]
    for name in declared.values():
        if name.name not in known and name.name not in file.unread_names:
            hint = did_you_mean(name.name, known, "%inline takes the name of a rule")
            reporter.error(name.location, f"there is no rule {name}", hint)

    names = list(found)
    numbers = {rule: number for number, rule in enumerate(names)}
    edges = [[numbers[used] for used in uses[rule] if used in found] for rule in names]
    endless = [names[n] for n in sorted(itertools.chain(*graphs.cycles(edges)))]
    for each in endless:
        name = declared[base_name(each)]
        message = f"{name} uses itself, so it cannot be written out"
        reporter.error(name.location, message, "take it out of %inline")
    return {name: rule for name, rule in found.items() if name not in endless}


def check_exclusions(rules: Sequence[syntax.Rule], reporter: Reporter) -> None:
    """Raises `GrammarError` if `!` names something other than a token."""
    names = {rule.name.name for rule in rules}
    items = (e.item for r in rules for each in r.alternatives for e in each.elements)
    parts = (part for item in items for part in syntax.parts_of(item))
    for part in parts:
        for token in part.tokens if isinstance(part, syntax.Not) else ():
            is_rule = isinstance(token, syntax.Name) and token.name in names
            if is_rule or not isinstance(token, (syntax.Symbol, syntax.EndOfInput)):
                message = f"! looks at one token only, and {token} is not a token"
                hint = 'list the tokens that it can begin with: !("{" | "function")'
                reporter.error(token.location, message, hint)
                reporter.stop_if_failed()


def check_dprecs(
    rules: Sequence[syntax.Rule], inlined: Collection[str], reporter: Reporter
) -> None:
    """Refuse `%dprec` where no rule ends, since only there are readings compared."""
    for rule in rules:
        for outer in rule.alternatives:
            for each in syntax.alternatives_in(outer):
                if each.dprec and (each is not outer or rule.name.name in inlined):
                    message = "%dprec cannot stand in a group or an inlined rule"
                    hint = "give the choices a rule of their own, without %inline"
                    reporter.error(each.location, message, hint)
