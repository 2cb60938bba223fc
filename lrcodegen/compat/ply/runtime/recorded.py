"""The recorded tables and patterns"""

from __future__ import annotations

import sys
from functools import cached_property
from typing import Any

from lrcodegen.compat.ply.runtime.basics import YaccError


class _Tables:
    """Holds a grammar's tables, with PLY's numbers for states and rules.

    An action above 0 shifts to that state, one below 0 reduces by that rule, 0 accepts,
    and None is an error.

    `functions` names each rule's function. Each of the `states` has the indexes of its
    rows in `shifts` and `gotos`, and then pairs of an action and an index into
    `lookaheads`.
    """

    def __init__(
        self, *, functions: str, shifts: Any, gotos: Any, lookaheads: Any, states: Any
    ) -> None:
        self.functions = functions.split()
        self._rows = shifts, gotos, lookaheads, states

    @cached_property
    def action(self) -> dict[int, dict[str, Any]]:
        shifts, _, lookaheads, states = self._rows
        kinds = [each.split() if isinstance(each, str) else each for each in lookaheads]
        found = {}
        for state, (row, _, *others) in enumerate(states):
            found[state] = dict(shifts[row])
            for action, tokens in others:
                found[state].update(dict.fromkeys(kinds[tokens], action))
        return found

    @cached_property
    def goto(self) -> dict[int, dict[str, int]]:
        _, gotos, _, states = self._rows
        return {state: gotos[row[1]] for state, row in enumerate(states)}


class _Recorded:
    """Holds all that `lrcodegen ply` has recorded.

    `grammars` maps a signature to its tables. `patterns` maps a token's pattern and
    flags to its text, if it is a literal, and the characters that it can begin with.
    `docstrings` has the patterns of functions, for when `python -OO` has dropped them.
    """

    def __init__(self) -> None:
        self.command = ""
        self.grammars: dict[str, _Tables] = {}
        self.patterns: dict[tuple[str, int], tuple[str, str]] = {}
        self.docstrings: dict[str, str] = {}

    def pattern(self, regex: str, flags: int, owner: Any) -> tuple[str, str] | None:
        """Return what is known of a pattern. An unknown one is tried at each character."""
        return self.patterns.get((regex, flags))

    def tables(self, grammar: Any) -> tuple[str, _Tables, list[str]]:
        """Return a grammar's signature, its tables, and its rules' function names."""
        if grammar.signature in self.grammars:
            names = [rule.function for rule in grammar.rules]
            return grammar.signature, self.grammars[grammar.signature], names
        alike = [
            (signature, tables, tables.functions)
            for signature, tables in self.grammars.items()
            if signature.startswith(grammar.heading)
            and set(grammar.functions) == set(tables.functions)
        ]
        if sys.flags.optimize > 1 and len(alike) == 1:  # the rules cannot be read
            return alike[0]
        raise YaccError(
            f"{self._difference(grammar.signature)}. Make its tables by running this, "
            f"with a --run that reaches this call of yacc():\n\n    {self.command} -o {__file__}"
        )

    def _difference(self, signature: str) -> str:
        lines = signature.split("\n")
        old = max(
            (each.split("\n") for each in self.grammars),
            key=lambda each: len(set(each) & set(lines)),
            default=[],
        )
        if len(set(old) & set(lines)) < len(lines) / 2:
            return "this grammar was never recorded"
        changes = [f"`{line}` is new" for line in lines if line not in old]
        changes += [f"`{line}` is gone" for line in old if line not in lines]
        change = changes[0] if changes else "its rules are in another order"
        return f"this grammar has changed since it was recorded: {change}"


_RECORDED = _Recorded()
