"""Fixes that declare precedence: for operators, and for a dangling else."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.explain.fixes.customs import Winner, meanings_of
from lrcodegen.explain.fixes.dangling import describe_nearest_match, is_dangling
from lrcodegen.explain.fixes.edits import Edit, Editor
from lrcodegen.explain.fixes.levels import (
    Decision,
    Level,
    LevelKey,
    level_edits,
    plan_levels,
)
from lrcodegen.explain.fixes.operators import Operators
from lrcodegen.explain.fixes.proposals import Choice, Proposal
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.grammar.model import Production

_MOST_SHOWN = 4
_LONGEST_READING = 80
_GROUPINGS = {
    "left": "groups to the left",
    "right": "groups to the right",
    "nonassoc": "does not group",
}

_DECLARE_LEVELS = "give each operator a level, with %prec for a rule that needs its own"
_CONTRADICTS_DECLARED_LEVELS = Choice(
    "the customary reading does not fit the levels that are declared", _DECLARE_LEVELS
)
_NO_LEVELS_FIT = Choice(
    "no order of these tokens gives the customary reading", _DECLARE_LEVELS
)


def precedence_fixes(
    conflicts: Sequence[ConflictPair], rotations: Rotations, editor: Editor
) -> Iterator[Proposal | Choice]:
    if not all(conflict.is_shift for conflict in conflicts):
        return
    operand = rotations.operand_of(rotations.items.lhs(conflicts[0].reduced))
    operators = Operators(operand, rotations)
    winners: dict[ConflictPair, Winner] = {}
    choice = None
    for conflict in conflicts:
        winner = (
            "shift" if is_dangling(conflict, rotations) else operators.winner(conflict)
        )
        if winner is None:
            return
        if not _loses_no_sentence(conflict, winner, rotations):
            yield _may_lose_sentences(conflict, rotations)
            return
        if isinstance(winner, Choice):
            choice = choice or winner
        else:
            winners[conflict] = winner
    if choice is not None:
        yield choice
        return
    for keeps_levels in (True, False):
        yield _LevelProposer(winners, operators, editor, keeps_levels).proposal()


def _loses_no_sentence(
    conflict: ConflictPair, winner: Winner | Choice, rotations: Rotations
) -> bool:
    """Whether the winner provably loses no sentence. If the user is to choose, this
    must hold for both actions."""
    return (winner == "reduce" or rotations.can_shift(conflict)) and (
        winner == "shift" or rotations.can_reduce(conflict)
    )


def _may_lose_sentences(conflict: ConflictPair, rotations: Rotations) -> Choice:
    token = rotations.grammar.names[conflict.token]
    return Choice(
        f"to settle {token} by precedence might reject sentences that the rules allow",
        "rewrite the rules so that only one parse is left",
    )


class _LevelProposer:
    """Finds a symbol to carry each rule's level, and the lines that order them.
    With `keeps_levels`, a rule that has a level gets no `%prec`."""

    def __init__(
        self,
        winners: Mapping[ConflictPair, Winner],
        operators: Operators,
        editor: Editor,
        keeps_levels: bool,
    ) -> None:
        self.keeps_levels = keeps_levels
        self.winners = winners
        self.operators = operators
        self.editor = editor
        self.items = operators.items
        self.grammar = operators.grammar
        self.lookaheads = dict.fromkeys(conflict.token for conflict in winners)
        self.dangling = [c for c in winners if is_dangling(c, operators.rotations)]
        self.shorter = {self.items.rule(c.reduced): c.token for c in self.dangling}
        self.rules = list(dict.fromkeys(self.items.rule(c.reduced) for c in winners))

    def proposal(self) -> Proposal | Choice:
        new_precs = {
            rule.origin.location: (rule, symbol)
            for rule in self.rules
            if (symbol := self._new_prec_symbol(rule)) is not None
        }
        edits: list[Edit] = []
        for rule, symbol in new_precs.values():
            name = symbol if isinstance(symbol, str) else self.editor.spelling(symbol)
            edits.append(self.editor.append(rule.origin, f"%prec {name}"))
        keys: dict[Production, LevelKey] = {}
        for rule in self.rules:
            _, symbol = new_precs.get(rule.origin.location, (rule, None))
            if symbol is None:
                keys[rule] = self._rule_key(rule)
            elif isinstance(symbol, str):
                keys[rule] = symbol
            else:
                keys[rule] = self._token_key(symbol)
        decisions = dict.fromkeys(
            Decision(keys[self.items.rule(c.reduced)], self._token_key(c.token), winner)
            for c, winner in self.winners.items()
        )
        ties = [
            (keys[rule], self._token_key(token))
            for rule in self.rules
            for token in self._infix_tokens(rule)
        ]
        levels = plan_levels(list(decisions), ties, self.editor)
        if levels is None:
            return (
                _CONTRADICTS_DECLARED_LEVELS
                if self.editor.file.levels
                else _NO_LEVELS_FIT
            )
        edits = [*level_edits(levels, self.editor), *edits]
        reading = self._reading(levels, keys)
        if "error" in self.winners.values():
            reading += "; a chain of operators at a %nonassoc level is now rejected"
        return Proposal(edits, reading, self._conflicts_to_show(), self.winners)

    def _token_key(self, token: int) -> LevelKey:
        level = self.grammar.terminals[token].precedence
        return self.editor.spelling(token) if level is None else level.level

    def _last_token(self, rule: Production) -> int | None:
        """The token whose level the rule has without `%prec`."""
        tokens = [symbol for symbol in rule.rhs if self.grammar.is_terminal(symbol)]
        return tokens[-1] if tokens and self.grammar.file.default_precedence else None

    def _rule_key(self, rule: Production) -> LevelKey:
        if rule.precedence is not None:
            return rule.precedence.level
        stated = rule.origin.precedence
        token = self.grammar.symbols.get(stated) if stated else self._last_token(rule)
        if token is not None:
            return self._token_key(token)
        assert stated is not None
        return stated.location.text

    def _infix_tokens(self, rule: Production) -> list[int]:
        """The tokens on which the parser decides to go on with `rule`."""
        if rule in self.shorter or rule.rhs[0] != self.operators.operand:
            return []
        first = self.grammar.first[rule.rhs[1]]
        return [token for token in self.lookaheads if first >> token & 1]

    def _new_prec_symbol(self, rule: Production) -> str | int | None:
        """The new name or the token that the rule needs after `%prec`, or None if the
        level that it gets without one is right."""
        if rule.origin.precedence or (rule.precedence and self.keeps_levels):
            return None
        if rule in self.shorter:
            word = self.grammar.kinds[self.shorter[rule]].upper()
            is_word = word.isascii() and word.isidentifier()
            return self.editor.unused_name(f"NO_{word}" if is_word else "SHORTER")
        last, operator = self._last_token(rule), self.operators.in_rule(rule)[0]
        if operator.fixity == "infix":
            if operator.token is None:
                return self.editor.unused_name("SEQUENCE")
            is_own = last == operator.token or not self._has_other_use(last, rule)
            return None if is_own else operator.token
        if not self._has_other_use(last, rule):
            return None
        meanings = meanings_of(operator.rows) or ["prefix"]
        return self.editor.unused_name(meanings[-1].upper())

    def _has_other_use(self, token: int | None, rule: Production) -> bool:
        """Whether another operator needs the level of `token`, or there is no token."""
        if token is None or token in self.lookaheads:
            return True
        return any(
            self._last_token(other) == token
            for other in self.rules
            if other.origin is not rule.origin
        )

    def _conflicts_to_show(self) -> list[ConflictPair]:
        """Pick the simplest conflict of each kind, with the most instructive kinds
        first."""
        kinds: dict[tuple[int, Winner], ConflictPair] = {}
        for conflict in sorted(self.winners, key=self._length):
            kinds.setdefault((self._kind(conflict), self.winners[conflict]), conflict)
        return [kinds[kind] for kind in sorted(kinds)[:_MOST_SHOWN]]

    def _length(self, conflict: ConflictPair) -> int:
        return min(len(self.items.rest(item)) for item in conflict.rivals)

    def _kind(self, conflict: ConflictPair) -> int:
        rule, winner = self.items.rule(conflict.reduced), self.winners[conflict]
        own = self._infix_tokens(rule)
        kinds = (
            winner == "error",
            conflict in self.dangling,
            bool(own) and conflict.token not in own and winner == "shift",  # a + b * c
            not own,  # -a + b
            conflict.token in own,  # a - b - c
            True,
        )
        return kinds.index(True)

    def _reading(
        self, levels: Sequence[Level], keys: Mapping[Production, LevelKey]
    ) -> str:
        if len(self.dangling) == len(self.winners):
            return describe_nearest_match(self.dangling, self.items)
        if any(level.is_declared for level in levels):
            return "as the declared levels say, and as is customary for the rest"
        # A name that is made up for `%prec` would say nothing.
        forms = {
            key: self.grammar.spell(rule.rhs)
            for rule, key in keys.items()
            if not self._infix_tokens(rule) or len(rule.rhs) == 2
        }
        labels = [
            " and ".join(forms[each] for each in level.symbols if each in forms)
            or " ".join(level.symbols)
            for level in levels
        ]
        if len(levels) == 1:
            return f"{labels[0]} {_GROUPINGS[levels[0].associativity]}"
        order = "from loosest to tightest, " + ", then ".join(labels)
        return order if len(order) <= _LONGEST_READING else "the customary order"
