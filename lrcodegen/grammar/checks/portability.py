"""Warns of what would keep a grammar's module from running alike on Python 3.9."""

from __future__ import annotations

from collections.abc import Collection, Iterable

from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.python.code import Block, Code, needs_of
from lrcodegen.grammar.python.versions import Need, need_of_name
from lrcodegen.grammar.scoping import visible_bindings
from lrcodegen.grammar.source import Location
from lrcodegen.grammar.text.unicode import is_stable


def warn_of_newer_python(
    file: syntax.GrammarFile, labels: Collection[str], reporter: Reporter
) -> None:
    defined = {*labels, *(name for b in file.blocks for name in b.defined_names)}

    def warn(place: Location, need: Need) -> None:
        reporter.warning(place, need.message, need.cure)

    def check(
        code: Code | Block, given: Iterable[str] = (), is_run: bool = True
    ) -> None:
        for place, need in needs_of(code, defined.union(given), is_run):
            warn(place, need)

    def check_name(name: syntax.Name) -> None:
        if need := need_of_name(name.name):
            warn(name.location, need)

    for block in file.blocks:
        check(block)
    for _, code in (*file.scans, *file.guards):
        check(code)
    for implication in file.implied:
        check(implication.condition)
    for _, code in file.types:
        check(code, is_run=False)
    if file.context is not None:
        check(file.context)
    for rule in file.rules if labels else ():  # their names become those of types
        check_name(rule.name)
    outer = (alternative for rule in file.rules for alternative in rule.alternatives)
    for alternative in (each for one in outer for each in syntax.alternatives_in(one)):
        if alternative.action is not None:
            names = (binding.name for binding in visible_bindings(alternative))
            check(alternative.action, names)
        elif alternative.label is not None:
            for name in (alternative.label, *visible_bindings(alternative)):
                check_name(name)
        for element in alternative.elements:
            for part in syntax.parts_of(element.item):
                _check_case(part, file, reporter)


def _check_case(
    part: syntax.Expression, file: syntax.GrammarFile, reporter: Reporter
) -> None:
    if isinstance(part, syntax.Literal) and (part.caseless or file.caseless):
        text = part.text
    elif isinstance(part, syntax.Pattern) and "i" in part.flags:
        text = part.source
    else:
        return
    if not is_stable(text):
        reporter.warning(
            part.location,
            "case is ignored here, but Python 3.9 does not know all of these letters",
            "write a pattern that lists both cases of each",
        )
