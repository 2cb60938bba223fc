"""Fixes that give a dangling else to the nearest if, with no level of precedence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.explain.fixes.customs import Winner
from lrcodegen.explain.fixes.edits import Editor
from lrcodegen.explain.fixes.proposals import Proposal
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.grammar.model import END
from lrcodegen.lr.items import Items


def is_dangling(conflict: ConflictPair, rotations: Rotations) -> bool:
    """Whether the conflict is like the dangling else: one form (`if c s`) is the
    beginning of a longer one (`if c s else s`), and they nest.
    """
    items, rule = rotations.items, rotations.items.rule(conflict.reduced)
    if not conflict.is_shift or conflict.token == END:
        return False
    if not rule.rhs:  # else_part ::= ε | "else" statement
        return all(items.lhs(item) == rule.lhs for item in conflict.rivals)
    return not items.grammar.is_terminal(rule.rhs[-1]) and all(
        items.passed(item) == rule.rhs
        and rotations.operand_of(items.lhs(item)) == rotations.operand_of(rule.lhs)
        for item in rotations.shifters(conflict)
    )


def describe_nearest_match(conflicts: Sequence[ConflictPair], items: Items) -> str:
    names = items.grammar.names
    tokens = dict.fromkeys(names[conflict.token] for conflict in conflicts)
    rules = (items.rule(conflict.reduced) for conflict in conflicts)
    openers = dict.fromkeys(names[r.rhs[0] if r.rhs else r.lhs] for r in rules)
    return f"{' or '.join(tokens)} belongs to the nearest {' or '.join(openers)}"


def dangling_fixes(
    conflicts: Sequence[ConflictPair], rotations: Rotations, editor: Editor
) -> Iterator[Proposal]:
    """Propose `%greedy` on the shorter alternative, and then `!` with the token, for
    the case that `%greedy` would decide more than this conflict."""
    if editor.file.is_yacc or not all(
        is_dangling(each, rotations) and rotations.can_shift(each) for each in conflicts
    ):
        return
    items = rotations.items
    rules = (items.rule(conflict.reduced) for conflict in conflicts)
    shorter = {rule.origin.location: rule.origin for rule in rules}
    reading = describe_nearest_match(conflicts, items)
    winners: dict[ConflictPair, Winner] = dict.fromkeys(conflicts, "shift")
    if not any(each.precedence for each in shorter.values()):
        edits = [editor.append(each, "%greedy") for each in shorter.values()]
        yield Proposal(edits, reading, conflicts[:1], winners)
    # After `("else" s)?`, a `!` would forbid an else to follow the longer form too.
    limited = {items.production[conflict.reduced] for conflict in conflicts}
    if all(
        editor.grammar.uncopied[number] in limited
        for number, rule in enumerate(editor.grammar.productions)
        if rule.origin.location in shorter
    ):
        tokens = dict.fromkeys(editor.spelling(each.token) for each in conflicts)
        words = " ".join(f"!{token}" for token in tokens)
        edits = [editor.insert_after_symbols(each, words) for each in shorter.values()]
        yield Proposal(edits, reading, conflicts[:1], winners)
