"""Says who should win a conflict between operators: by the user's levels, or by custom."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cache
from typing import Literal

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.explain.fixes.customs import (
    OPERAND,
    OTHER_SYMBOL,
    WINNER_AT_ONE_LEVEL,
    Rows,
    Winner,
    customary_winner,
    meanings_of,
    rows_of_form,
)
from lrcodegen.explain.fixes.proposals import Choice
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.explain.fixes.token_texts import texts_of
from lrcodegen.grammar.model import Precedence, Production

Fixity = Literal["infix", "prefix", "postfix"]

_DECLARE = (
    "say what you mean with a line of %left, %right or %nonassoc for each level, "
    "the loosest first"
)


@dataclass(frozen=True)
class Operator:
    """What a production has around its operands, with one text for its first token."""

    fixity: Fixity
    token: int | None  # its first token, or None if it has none, as in `e ::= e e`
    symbols: tuple[int, ...]  # its symbols, with the operands
    rows: Rows  # its rows in the table of customs


def is_between_operators(conflict: ConflictPair, rotations: Rotations) -> bool:
    """Whether the conflict is over an operand with an operator on each side, as the b
    of `a + b • * c`.
    """
    rule = rotations.items.rule(conflict.reduced)
    operand = rotations.operand_of(rule.lhs)
    is_open = conflict.is_shift and len(rule.rhs) > 1 and rule.rhs[-1] == operand
    return is_open and any(
        rotations.follows_operand(item, operand)
        for item in rotations.shifters(conflict)
    )


class Operators:
    """The operators of the rule `operand`, and which of two binds tighter."""

    def __init__(self, operand: int, rotations: Rotations) -> None:
        self.operand = operand
        self.rotations = rotations
        self.items = rotations.items
        self.grammar = rotations.grammar
        self.in_rule = cache(self._operators_of)
        operators = [
            operator
            for rule in self.grammar.productions
            if len(rule.rhs) > 1
            and operand in (rule.rhs[0], rule.rhs[-1])
            and rotations.operand_of(rule.lhs) == operand
            for operator in self.in_rule(rule)
        ]
        self.after_operand = {op.token for op in operators if op.fixity != "prefix"}
        self.associativities = {
            operator.rows: level.associativity
            for operator in operators
            if (level := self._level(operator)) and level.associativity != "precedence"
        }

    def winner(self, conflict: ConflictPair) -> Winner | Choice | None:
        """The action that should win, or the choice that the user must make. The result
        is None if the conflict is not only between two operators."""
        rule = self.items.rule(conflict.reduced)
        shifters = self.rotations.shifters(conflict)
        if not is_between_operators(conflict, self.rotations):
            return None
        if not all(self.rotations.follows_operand(i, self.operand) for i in shifters):
            return None
        rivals = [
            operator
            for item in shifters
            for operator in self.in_rule(self.items.rule(item))
            if operator.token in (conflict.token, None)
        ]
        winners: set[Winner] = set()
        for before, after in itertools.product(self.in_rule(rule), rivals):
            winner = self._winner_between(before, after)
            if winner is None:
                return Choice(self._doubt(before, after), self._advice(before, after))
            winners.add(winner)
        if len(winners) == 1:
            return winners.pop()
        return self._needs_several_levels(rule, conflict.token)

    def _winner_between(self, before: Operator, after: Operator) -> Winner | None:
        one, other = self._level(before), self._level(after)
        if one and other and one.level != other.level:
            return "reduce" if one.level > other.level else "shift"
        if one and other and one.associativity != "precedence":
            return WINNER_AT_ONE_LEVEL[one.associativity]
        return customary_winner(before.rows, after.rows, self.associativities)

    def _level(self, operator: Operator) -> Precedence | None:
        """The operator's declared level. If a token is both prefix and infix, its level
        is that of the infix."""
        is_shared = operator.fixity == "prefix" and operator.token in self.after_operand
        if operator.token is None or is_shared:
            return None
        return self.grammar.terminals[operator.token].precedence

    def _name(self, operator: Operator) -> str:
        if operator.token is not None and _is_binary(operator):
            return self.grammar.names[operator.token]
        return self.grammar.spell(operator.symbols)

    def _doubt(self, before: Operator, after: Operator) -> str:
        """Say why two operators have no customary order."""
        one, other = self._name(before), self._name(after)
        if one == other:
            doubt = f"no one custom says how {one} groups with itself"
        else:
            doubt = f"no one custom says whether {one} or {other} binds tighter"
        for name, operator in ((one, before), (other, after)):
            meanings = [f"'{meaning}'" for meaning in meanings_of(operator.rows)]
            if len(meanings) > 1:
                return f"{doubt}, since {name} could mean {' or '.join(meanings)}"
            if operator.token is not None and not self._texts(operator.token):
                token = self.grammar.names[operator.token]
                return f"{doubt}, since the grammar gives {token} no fixed text"
        return doubt

    def _advice(self, before: Operator, after: Operator) -> str:
        """Show both groupings of two operators, with the declaration that gives each."""
        spell, one, other = self.grammar.spell, self._name(before), self._name(after)
        leftwards = f"({spell(before.symbols)}) {spell(after.symbols[1:])}"
        rightwards = f"{spell(before.symbols[:-1])} ({spell(after.symbols)})"
        advice = _DECLARE
        if not (_is_binary(before) and _is_binary(after)):
            advice += ", and %prec on an alternative that needs its own"
        if one == other:
            return (
                f"{advice}: %left gives {leftwards}, %right gives {rightwards}, "
                "and %nonassoc makes such a chain an error"
            )
        return (
            f"{advice}: the later line for {one} gives {leftwards}, "
            f"and the later line for {other} gives {rightwards}"
        )

    def _needs_several_levels(self, rule: Production, token: int) -> Choice:
        names = self.grammar.names
        tokens = dict.fromkeys(
            names[each.token or token] for each in self.in_rule(rule)
        )
        if len(tokens) == 1:
            is_own = len(self.in_rule(rule)) > 1
            name = next(iter(tokens)) if is_own else names[token]
            return Choice(
                f"{name} stands for operators that bind differently",
                "give each level a token of its own, and a line of %left or %right",
            )
        reason = (
            f"{self.grammar.spell(rule.rhs)} can have only one level, "
            "but stands for operators that bind differently"
        )
        how = (
            f"write the operators in the alternative itself, as ({' | '.join(tokens)})"
        )
        if self.grammar.file.is_yacc:
            how = "give each operator an alternative of its own"
        else:
            how = f"put their rule under %inline, or {how}"
        return Choice(
            reason, f"{how}: then each has the level of its own %left or %right line"
        )

    def _fixity(self, rule: Production) -> Fixity:
        if rule.rhs[0] != self.operand:
            return "prefix"
        return "infix" if rule.rhs[-1] == self.operand else "postfix"

    def _operators_of(self, rule: Production) -> list[Operator]:
        """The operators that a production stands for. There are several if its first
        token has several texts, or is chosen by a rule such as `op` in `e op e`."""
        fixity, rhs = self._fixity(rule), rule.rhs
        if rhs == (self.operand, self.operand):
            return [Operator(fixity, None, rhs, rows_of_form(f"{OPERAND} {OPERAND}"))]
        start = 0 if fixity == "prefix" else 1
        found = []
        for phrase in self._phrases(rhs[start]):
            token = phrase[0] if self.grammar.is_terminal(phrase[0]) else None
            symbols = (*rhs[:start], *phrase, *rhs[start + 1 :])
            words = [self._word(symbol) for symbol in symbols]
            if fixity == "postfix" and len(words) > 2:
                words[2:] = [OTHER_SYMBOL]
            for text in self._texts(phrase[0]) or [words[start]]:
                form = " ".join([*words[:start], text, *words[start + 1 :]])
                found.append(Operator(fixity, token, symbols, rows_of_form(form)))
        return list(dict.fromkeys(found))

    def _word(self, symbol: int) -> str:
        """The symbol as the table of customs writes it."""
        if symbol == self.operand:
            return OPERAND
        texts = self._texts(symbol)
        return texts[0] if len(texts) == 1 else OTHER_SYMBOL

    def _texts(self, symbol: int) -> list[str]:
        if not self.grammar.is_terminal(symbol):
            return []
        return texts_of(self.grammar.terminals[symbol])

    def _phrases(self, symbol: int) -> list[tuple[int, ...]]:
        """The symbol's alternatives, with unit rules written out. A token or a nullable
        rule is its own only alternative."""
        grammar = self.grammar
        if symbol in grammar.nullable:
            return [(symbol,)]
        found = []
        work: list[tuple[int, ...]] = [(symbol,)]
        for phrase in work:
            if len(phrase) > 1 or grammar.is_terminal(phrase[0]):
                found.append(phrase)
            else:
                rules = (
                    grammar.productions[n] for n in grammar.productions_of[phrase[0]]
                )
                work += [rule.rhs for rule in rules if rule.rhs not in work]
        return found


def _is_binary(operator: Operator) -> bool:
    """Whether the operator is one symbol between two operands."""
    return operator.fixity == "infix" and len(operator.symbols) == 3
