"""The table of customary precedence.

An operator is looked up by its *form*: the texts of its tokens in lower case, with E for
an operand and X for any other symbol. In a postfix operator such as a call, one X stands
for all that follows the first token. Nothing else in the grammar is consulted.

An operator that well-known languages place differently has a row for each place. Two
operators have a customary order only if all their rows give the same one. So `^` binds
tighter than `and`, but its order with `+` is left to the user.
"""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from typing import Literal, NamedTuple

Winner = Literal["shift", "reduce", "error"]
Rows = tuple[int, ...]  # indexes into the table

OPERAND, OTHER_SYMBOL = "E", "X"
WINNER_AT_ONE_LEVEL: Mapping[str, Winner] = {
    "left": "reduce",
    "right": "shift",
    "nonassoc": "error",
}


class _Row(NamedTuple):
    meaning: str
    associativity: str
    forms: list[str]


def _forms(shape: str, signs: str) -> list[str]:
    return [shape.format(sign) for sign in signs.split()]


def _infix(signs: str) -> list[str]:
    return _forms("E {} E", signs)


_ASSIGNMENTS = _infix("= := += -= *= /= %= &= |= ^= <<= >>= **= //= ←")
_COMPARISONS = _infix("= == != === !== <> ≠ < > <= >= ≤ ≥ in is like")
_COMPARISONS += ["E not in E", "E is not E", "E not like E", "X = E"]
_BINDERS = _forms("{} X . E", "λ \\ ∀ ∃") + _forms("{} X -> E", "\\ fun")
_POSTFIXES = _forms("E {}", "! * + ? ++ --") + _forms("E {} X", "( [ . ?. ->")

# From loosest to tightest.
_TABLE = (
    _Row("sequence", "left", ["E ; E"]),
    _Row("comma", "left", ["E , E"]),
    _Row("binder", "right", [*_BINDERS, "let X = E in E"]),
    _Row("sequence", "left", ["E ; E"]),  # in ML
    _Row("branch", "right", ["if E then E", "if E then E else E"]),
    _Row("assignment", "right", [*_ASSIGNMENTS, "X = E", "X := E"]),
    _Row("comma", "left", ["E , E"]),  # in Python
    _Row("conditional", "right", ["E ? E : E", "E if E else E"]),
    _Row("equivalence", "left", _infix("<-> ↔ ⇔ iff")),
    _Row("arrow", "right", _infix("-> => → ⇒ implies")),
    _Row("or", "left", ["E or E"]),
    _Row("and", "left", ["E and E"]),  # in Perl and SQL
    _Row("or", "left", _infix("|| ∨")),
    _Row("and", "left", _infix("and && ∧")),
    _Row("negation", "right", ["not E", "¬ E"]),
    _Row("comparison", "nonassoc", _COMPARISONS),  # in Python
    _Row("bit or", "left", ["E | E"]),
    _Row("bit xor", "left", ["E ^ E"]),
    _Row("bit and", "left", ["E & E"]),
    _Row("comparison", "nonassoc", _COMPARISONS),  # in C
    _Row("shift", "left", _infix("<< >> >>>")),
    _Row("sum", "left", _infix("+ - −")),
    _Row("concatenation", "left", ["E E"]),
    _Row("product", "left", _infix("* / % // × ÷ · div mod")),
    _Row("unary", "right", _forms("{} E", "- − + ! ~ ¬ ++ -- * &")),
    _Row("power", "right", _infix("** ^ ↑")),
    _Row("application", "left", ["E E"]),
    _Row("postfix", "left", [*_POSTFIXES, "E -> E"]),
)


def rows_of_form(form: str) -> Rows:
    return tuple(index for index, row in enumerate(_TABLE) if form in row.forms)


def meanings_of(rows: Rows) -> list[str]:
    return list(dict.fromkeys(_TABLE[index].meaning for index in rows))


def customary_winner(
    before: Rows, after: Rows, declared: Mapping[Rows, str]
) -> Winner | None:
    """Which action wins between two operators, or None if no one custom says.

    "reduce" gives the operand between them to `before`. Operators with the same rows
    share a level, and `declared` has the associativities that the user gave to such.
    """
    winners: set[Winner] = set()
    if before == after:
        for index in before:
            associativity = declared.get(before, _TABLE[index].associativity)
            winners.add(WINNER_AT_ONE_LEVEL[associativity])
    else:
        for left, right in itertools.product(before, after):
            if left == right:
                winners.add(WINNER_AT_ONE_LEVEL[_TABLE[left].associativity])
            else:
                winners.add("reduce" if left > right else "shift")
    return winners.pop() if len(winners) == 1 else None
