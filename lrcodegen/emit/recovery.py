"""What error recovery needs to know of a grammar."""

from __future__ import annotations

import itertools
import string
from collections.abc import Container, Iterator
from dataclasses import dataclass

from lrcodegen.grammar.model import END, LAYOUT_KINDS, Grammar
from lrcodegen.grammar.text.unicode import is_alphanumeric
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.tokens.lexemes import Lexeme

_MOST_SAMPLES = 200


@dataclass(frozen=True)
class RecoveryPlan:
    fillers: dict[str, str]  # by kind, a text for a token that is inserted
    delimiters: list[str]  # the signs that open strings and comments
    synchronising: list[str]


def plan_recovery(grammar: Grammar, scanner: ScannerPlan) -> RecoveryPlan:
    patterns = {x.token: x for x in scanner.lexemes if not x.is_literal}
    literals = {each.literal for each in grammar.terminals}
    fillers = {}
    for number, terminal in enumerate(grammar.terminals):
        if number in patterns:
            fillers[terminal.kind] = _sample_of(patterns[number], literals)
        elif number not in (END, grammar.error_token):
            is_layout = (
                grammar.file.indent is not None and terminal.kind in LAYOUT_KINDS
            )
            fillers[terminal.kind] = terminal.literal or (
                "" if is_layout else terminal.kind
            )
    # Punctuation changes the meaning least, and a keyword most.
    ranks = {
        t.kind: 1 if t.literal is None else 2 if is_alphanumeric(t.literal[0]) else 0
        for t in grammar.terminals
    }
    return RecoveryPlan(
        {kind: fillers[kind] for kind in sorted(fillers, key=ranks.__getitem__)},
        _delimiters(scanner),
        _synchronising(grammar) or list(fillers),
    )


def _delimiters(scanner: ScannerPlan) -> list[str]:
    """The first signs of the patterns that can hold a space, or whose end `%scan` finds."""
    found = 0
    for lexeme in scanner.lexemes:
        has_space = any(classes >> ord(" ") & 1 for classes in lexeme.nfa.classes)
        if (has_space or lexeme.terminal.scan) and not lexeme.is_free_text:
            found |= 0 if lexeme.is_literal else lexeme.first
    return [
        sign for sign in string.punctuation if found >> ord(sign) & 1 and sign != "_"
    ]


def _synchronising(grammar: Grammar) -> list[str]:
    """The kinds under `%sync`, or else the fixed tokens that close a rule or part a list."""
    if stated := [each.kind for each in grammar.terminals if each.is_synchronising]:
        return stated
    found: set[int] = set()
    for rule in grammar.productions:
        if len(rule.rhs) > 1:
            is_separated = grammar.role_of(rule) == "list" and len(rule.rhs) > 2
            found.update(rule.rhs[1:2] if is_separated else rule.rhs[-1:])
    return [
        each.kind
        for number, each in enumerate(grammar.terminals)
        if each.kind in (";", ",")
        or (
            number in found - {END, grammar.error_token}
            and (each.literal or each.kind in LAYOUT_KINDS)
        )
    ]


def _sample_of(lexeme: Lexeme, literals: Container[str | None]) -> str:
    """A short text that the pattern matches. Not 0 if it can be helped: actions divide."""
    samples = [*itertools.islice(_short_texts(lexeme), _MOST_SAMPLES)]
    good = [
        text for text in samples if lexeme.matches_all_of(text) and text not in literals
    ]
    return min(good or samples or [""], key=lambda text: (len(text), "0" in text))


def _short_texts(lexeme: Lexeme) -> Iterator[str]:
    nfa = lexeme.nfa
    work, visits = [(nfa.start, "")], {nfa.start: 1}
    for state, text in work:  # grows
        accepts, moves = nfa.at(state)
        if accepts:
            yield text
        for classes, target in moves:
            for choice in dict.fromkeys(
                (classes & 1 << ord("x"), classes & 1 << ord("1"), classes)
            ):
                if choice and visits.setdefault(target, 0) < 6:
                    visits[target] += 1
                    work.append((target, text + nfa.alphabet.sample(choice)))
