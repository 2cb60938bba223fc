"""Reports conflicts in the user's own rules, with an example and a fix."""

from __future__ import annotations

from lrcodegen.explain.conflicts.causes import Cause, find_causes, group_conflicts
from lrcodegen.explain.conflicts.exclusions import (
    exclusion_advice,
    rule_split_by_exclusion,
)
from lrcodegen.explain.counterexamples.derivations import Open
from lrcodegen.explain.counterexamples.drawing import draw
from lrcodegen.explain.counterexamples.search import ConflictPair, Example
from lrcodegen.explain.fixes.checking import Fix
from lrcodegen.explain.fixes.edits import diff_of
from lrcodegen.grammar.diagnostics import Diagnostic, Reporter, Severity, counted
from lrcodegen.grammar.text.unicode import display_width, printable
from lrcodegen.lr.table import Table

_NOW_AN_ERROR = "becomes a syntax error, though the rules allow it"
_MOST_LISTED = 6
_MOST_RIVALS = 3
_EXAMPLES_OF_A_CAUSE = 3  # so many are tried to find the one that is shown


def report_conflicts(
    table: Table, reporter: Reporter, in_full: bool, are_followed: bool
) -> list[Cause]:
    """Report the conflicts, and return their causes. With `in_full`, also explain those
    that `%expect` covers. `are_followed` means that GLR follows them all."""
    severity: Severity = "warning" if table.grammar.file.is_yacc else "error"
    unexpected = set() if are_followed else _check_counts(table, reporter, severity)
    groups = [g for g in group_conflicts(table) if in_full or g[0].kind in unexpected]
    if severity == "warning" and not in_full:
        # The parser is still generated, and a search for examples would delay it.
        causes = [Cause(group, [], None) for group in groups]
    else:
        causes = find_causes(table, groups, None if in_full else _EXAMPLES_OF_A_CAUSE)
    for cause in causes:
        is_expected = cause.conflicts[0].kind not in unexpected
        reporter.add(describe(cause, table, "note" if is_expected else severity))
    return causes


def _check_counts(table: Table, reporter: Reporter, severity: Severity) -> set[str]:
    """Report each wrong `%expect`, and return the kinds whose count is unexpected."""
    file = table.grammar.file
    unexpected = set()
    for kind, directive, count, stated in (
        ("shift/reduce", "%expect", table.shift_reduce, file.expect),
        ("reduce/reduce", "%expect-rr", table.reduce_reduce, file.expect_rr),
    ):
        if count != (stated.count if stated else 0):
            unexpected.add(kind)
            if stated is not None:
                message = f"the grammar has {counted(count, kind + ' conflict')}, not {stated.count}"
                hint = f"if that is as it should be, write {directive} {count}"
                reporter.add(Diagnostic(severity, stated.location, message, hint))
    return unexpected


def describe(cause: Cause, table: Table, severity: Severity) -> Diagnostic:
    items = table.automaton.items
    conflict = cause.conflicts[cause.shown]
    example = cause.examples[cause.shown] if cause.examples else None
    tokens = list(dict.fromkeys(_token_name(table, each) for each in cause.conflicts))
    count = len(cause.conflicts)
    what = (
        f"{conflict.kind} conflict"
        if count == 1
        else f"{count} {conflict.kind} conflicts"
    )
    details = _action_lines(conflict, example, table)
    if example is not None and example.is_valid:
        details += _example_lines(conflict, example, table)
    details += _other_places(cause, conflict, table)
    if cause.fix is not None:
        details += _fix_lines(cause.fix)
    elif cause.choice is not None:
        details.append(f"No fix is offered: {printable(cause.choice.reason)}.")
    if cause.lost is not None and not _is_due_to_algorithm(example, table):
        details.append(
            f"If {_winner(conflict)} wins, this is rejected: {printable(cause.lost)}"
        )
    return Diagnostic(
        severity,
        items.rule(conflict.reduced).origin.location,
        f"{what} on {_listed(tokens)}{_verdict(example, table)}",
        _hint(cause, conflict, example, table),
        tuple(details),
    )


def _token_name(table: Table, conflict: ConflictPair) -> str:
    return table.grammar.names[conflict.token] if conflict.token else "end of input"


def _verdict(example: Example | None, table: Table) -> str:
    if example is not None and example.is_ambiguous:
        return ": the grammar is ambiguous"
    if _is_due_to_algorithm(example, table):
        return f", only under {table.algorithm}"
    return ""


def _is_due_to_algorithm(example: Example | None, table: Table) -> bool:
    return (
        example is not None
        and example.is_lr1
        and table.algorithm in ("lalr", "slr", "lr0")
    )


def _action_lines(
    conflict: ConflictPair, example: Example | None, table: Table
) -> list[str]:
    items = table.automaton.items
    used = {
        e.production
        for e in (example.derivations[1] if example else ())
        if isinstance(e, Open)
    }
    rivals = sorted(
        conflict.rivals, key=lambda item: items.production[item] not in used
    )
    rival_action = "shift it in" if conflict.is_shift else "reduce by"
    lines = [
        f"On {_token_name(table, conflict)}, the parser could",
        _action_line("reduce by", conflict.reduced, table),
    ]
    lines += dict.fromkeys(
        _action_line(f"or {rival_action}", item, table)
        for item in rivals[:_MOST_RIVALS]
    )
    return lines


def _action_line(action: str, item: int, table: Table) -> str:
    grammar, items = table.grammar, table.automaton.items
    rule = items.rule(item)
    roles = {
        grammar.nonterminal(s).role
        for s in (rule.lhs, *rule.rhs)
        if not grammar.is_terminal(s)
    }
    shown = items.show(item)
    if "start" in roles:
        shown = f"the whole input, a complete {rule.owner}"
    elif "tail" in roles:
        shown = f"{rule.owner} ::= {rule.origin}"
    elif (role := grammar.role_of(rule)) != "rule":
        passed, rest = map(grammar.spell, (items.passed(item), items.rest(item)))
        shown = f"{passed} • {rest}".strip() + f"  as a {role} in {rule.owner}"
    return f"  {action:14} {printable(shown)}  ({rule.origin.location})"


def _example_lines(conflict: ConflictPair, example: Example, table: Table) -> list[str]:
    if example.is_ambiguous:
        lines = ["This has two parses:"]
    elif example.is_lr1:
        lines = ["In no one place do both fit that token, but the method cannot tell:"]
    else:
        lines = [
            "Ambiguity is not proved. These two are alike up to the token after the dot:"
        ]
    labels = ("reduce", "shift") if conflict.is_shift else ("first", "second")
    for label, derivation in zip(labels, example.core or example.derivations):
        top, *braces = draw(derivation, table.grammar)
        lines += ["", f"  {label + ':':8}{top}", *(f"  {'':8}{row}" for row in braces)]
    return [*lines, ""]


def _other_places(cause: Cause, shown: ConflictPair, table: Table) -> list[str]:
    if cause.has_operators:  # they stand together, and are named by their tokens
        return []
    items = table.automaton.items
    rules = (items.rule(conflict.reduced) for conflict in cause.conflicts)
    own = items.rule(shown.reduced)
    here, rank_of = own.origin.location, table.grammar.file.rank_of
    lines = dict.fromkeys(
        (rule.owner, rule.origin.location.line_from(here))
        for rule in sorted(rules, key=lambda rule: rank_of(rule.origin.location))
    )
    lines.pop((own.owner, here.line_from(here)), None)
    places = [printable(f"{owner} ({line})") for owner, line in lines]
    return [f"The same happens in {_listed(places)}."] if places else []


def _listed(names: list[str]) -> str:
    if len(names) > _MOST_LISTED:
        more = len(names) - _MOST_LISTED + 1
        names = [*names[: _MOST_LISTED - 1], f"and {more} more"]
    return ", ".join(names)


def _fix_lines(fix: Fix) -> list[str]:
    left = (
        counted(fix.conflicts_left, "conflict") if fix.conflicts_left else "no conflict"
    )
    lines = [f"fix: this leaves {left}. The reading: {fix.reading}."]
    width = max((display_width(phrase) for phrase, _ in fix.samples), default=0)
    for phrase, grouped in fix.samples:
        padding = " " * (width - display_width(phrase))
        outcome = f"is read as  {grouped}" if grouped else _NOW_AN_ERROR
        lines.append(f"  {phrase}{padding}  {outcome}")
    lines += [""] if fix.samples else []
    for source, text in fix.texts.items():
        lines += (f"  {line}" for line in diff_of(source.text, text, source.name))
    return [printable(line.expandtabs()) for line in lines]


def _winner(conflict: ConflictPair) -> str:
    return "the shift" if conflict.is_shift else "the earlier rule"


def _hint(
    cause: Cause, conflict: ConflictPair, example: Example | None, table: Table
) -> str:
    if example is None:
        return f"{_winner(conflict)} wins; lrcodegen analyze shows an example"
    if _is_due_to_algorithm(example, table):
        return "--algorithm lr1, the default, does not have this conflict"
    split = rule_split_by_exclusion(conflict, table.automaton.items)
    if split is not None and not example.is_ambiguous:
        return (
            f"{printable(split)} can be read here both after a ! and without that !, and "
            "the parser cannot tell in time which it is: put the same ! before both uses, "
            "with an alternative of its own for what it rules out, or use --algorithm glr"
        )
    is_bnf = not table.grammar.file.is_yacc
    if cause.fix is not None:
        advice = "apply the fix"
    elif cause.choice is not None:
        advice = printable(cause.choice.advice)
    elif cause.lookahead is not None:
        return (
            f"the grammar is LR({cause.lookahead}), so it is not ambiguous: it needs "
            f"{cause.lookahead} tokens of lookahead, and --algorithm glr parses it as it is"
        )
    elif example.is_ambiguous:
        advice = "rewrite the rules so that only one parse is left"
    else:
        how = "with %inline" if is_bnf else "by hand"
        advice = f"put the choice off by writing these rules out where they are used ({how}), or use --algorithm glr"
    if (
        is_bnf
        and not cause.fix
        and (excluding := exclusion_advice(example, table.grammar))
    ):
        advice = f"{printable(excluding)}; or {advice}"
    return advice + _expect_advice(cause, conflict, table)


def _expect_advice(cause: Cause, conflict: ConflictPair, table: Table) -> str:
    """Advise `%greedy` or `%expect`, and say whether that would reject sentences."""
    if conflict.is_shift:
        directive = f"%expect {table.shift_reduce}"
    else:
        directive = f"%expect-rr {table.reduce_reduce}"
    rule = table.automaton.items.rule(conflict.reduced)
    can_be_greedy = not (table.grammar.file.is_yacc or rule.origin.precedence)
    if conflict.is_shift and can_be_greedy and not (cause.fix or cause.has_operators):
        is_inner = table.grammar.role_of(rule) in ("list", "group")
        place = "in the group" if is_inner else "on this alternative"
        directive = f"%greedy {place} or {directive}"
    if not cause.loses_nothing:
        loss = "rejects" if cause.lost else "may reject"
        return (
            f"; {directive} lets {_winner(conflict)} win, "
            f"which {loss} sentences that the rules allow"
        )
    if cause.has_operators:
        return f"; {directive} would group every operator here to the right"
    return f", or let {_winner(conflict)} win with {directive}"
