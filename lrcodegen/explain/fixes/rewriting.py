"""Fixes that rewrite a rule, so that it derives the same sentences in one way only."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.explain.fixes.edits import Edit, Editor
from lrcodegen.explain.fixes.proposals import Choice, Proposal
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.grammar.model import Grammar, Production

_C_TOKEN = re.compile(r"""(["'])(?:\\.|.)*?\1|/\*.*?\*/|//[^\n]*|\w+|\S""", re.DOTALL)


def duplicate_fixes(
    conflicts: Sequence[ConflictPair], rotations: Rotations, editor: Editor
) -> Iterator[Proposal | Choice]:
    """Proposes to remove an alternative whose sentences and values other alternatives
    of its rule already give.
    """
    conflict, grammar = conflicts[0], editor.grammar
    main = grammar.file.source.at(0)
    for item in () if conflict.is_shift else (*conflict.rivals, conflict.reduced):
        rule = rotations.items.rule(item)
        siblings = _siblings(rule, grammar)
        own = [each for each in siblings if each.origin is rule.origin]
        others = {each.rhs: each for each in siblings if each.origin is not rule.origin}
        if not all(each.rhs in others for each in own):
            continue
        if any(
            _effect(each, editor) != _effect(others[each.rhs], editor) for each in own
        ):
            yield Choice(
                "the two alternatives match the same text, but do different things",
                f"remove the one on {rule.origin.location.line_from(main)}, "
                "and let the other do what you mean",
            )
        elif edit := editor.remove(rule.origin):
            yield Proposal([edit], "the alternative that stays does the same")


def _effect(rule: Production, editor: Editor) -> object:
    """What an alternative does, in a form that ignores comments and layout."""
    origin, place = rule.origin, rule.origin.location
    # A tree's node is the same however its symbols are written.
    start = place.end if editor.grammar.builds_tree else place.start
    words: list[str] = []
    for token in editor.tokens_in(place.source.at(start, max(origin.end, place.end))):
        if token.kind == "code":
            pieces = (piece[0] for piece in _C_TOKEN.finditer(token.location.text))
            words += (piece for piece in pieces if not piece.startswith(("/*", "//")))
        elif token.kind != "action":
            words.append(token.location.text)
    actions = [ast.dump(action.code.tree) for action in rule.actions]
    return words, actions, rule.precedence


def list_fixes(
    conflicts: Sequence[ConflictPair], rotations: Rotations, editor: Editor
) -> Iterator[Proposal]:
    """Propose to make a list left-recursive, if it is recursive on both sides and its
    rule has nothing else."""
    reading = "the list grows at its end, an item at a time"
    for conflict in {
        rotations.items.lhs(c.reduced): c for c in reversed(conflicts)
    }.values():
        siblings = _siblings(rotations.items.rule(conflict.reduced), editor.grammar)
        if edit := _make_left_recursive(siblings, editor):
            yield Proposal([edit], reading, [conflict])


def _make_left_recursive(rules: Sequence[Production], editor: Editor) -> Edit | None:
    lhs = (rules[0].lhs,)
    plain = [each for each in rules if each.lhs not in each.rhs]
    is_as_written = len({each.origin.location for each in rules}) == len(rules)
    if len(plain) != 1 or not is_as_written:
        return None
    item = plain[0]
    by_symbols = {each.rhs: each for each in rules if each is not item}
    if len(rules) == 2 and lhs + lhs in by_symbols:  # l ::= l l | x
        elements = by_symbols[lhs + lhs].origin.elements
        # With values, the second `l` would become an item where a list is meant.
        if not editor.grammar.builds_tree or any(r.origin.has_own_value for r in rules):
            return None
        if item.rhs and item.origin.precedence is None and len(elements) == 2:
            place = elements[-1].item.location
            return Edit(place, item.origin.location.text)
    for symbols, right in by_symbols.items() if len(rules) == 3 else ():
        step, size = symbols[:-1], len(item.rhs)  # l ::= l x | x l | x
        is_right = symbols[-1:] == lhs and lhs[0] not in step
        mirrored = lhs + step[size:] + step[:size]  # also with ε or a separator
        if is_right and step[:size] == item.rhs and mirrored in by_symbols:
            return editor.remove(right.origin)
    return None


def _siblings(rule: Production, grammar: Grammar) -> list[Production]:
    return [grammar.productions[n] for n in grammar.productions_of[rule.lhs]]
