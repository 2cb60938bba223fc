"""The LALR automaton

A stack is a cell: a state, the stack below, and a value. A state's actions are a dict by
token type. An action is the state to shift to, or a reducer, which makes the next stack.
"""

from __future__ import annotations

from typing import Any

_ACCEPTED = -1  # the state after the end of the input


class _Goto(dict):  # type: ignore[type-arg]
    """Maps the state below a rule, and the next token's type, to the state after it.

    In `?sum: product`, a reduction only passes the value on. Expressions have long
    chains of these, so each chain is followed once, and its end is remembered.
    """

    def __init__(self, usual: int, exceptions: dict[int, int]) -> None:
        self.usual, self.exceptions = usual, exceptions
        self.actions: list[dict[str, Any]] = []

    def __missing__(self, key: tuple[int, str]) -> int:
        below, kind = key
        goto = self
        while True:
            state = goto.exceptions.get(below, goto.usual)
            passed_to = getattr(self.actions[state].get(kind), "goto", None)
            if passed_to is None:
                self[key] = state
                return state
            goto = passed_to


def _passing(goto: _Goto) -> Any:
    """Return the reducer of an alternative whose value is that of its only symbol."""

    def reduce(stack: Any, kind: str, build: Any, place: Any) -> Any:
        _, below, value = stack
        return goto[below[0], kind], below, value

    vars(reduce)["goto"] = goto
    return reduce


class _Grammar:
    """Holds the terminals, tables and options that were worked out when generating.

    Each of the `states` has the index of its row in `shifts`. After that, each of its
    reductions is a pair of indexes into `lookaheads` and `reducers`.
    """

    def __init__(
        self,
        *,
        options: dict[str, Any],
        compile: Any,
        terminals: Any,
        ignored: Any,
        tree_names: list[str],
        gotos: Any,
        reducers: Any,
        shifts: Any,
        lookaheads: Any,
        states: Any,
    ) -> None:
        self.options, self.compile = options, compile
        self.terminals, self.ignored = terminals, ignored
        self.tree_names = tree_names
        kinds = [each.split() for each in lookaheads]
        self.actions: list[dict[str, Any]] = []
        for row, *reductions in states:
            actions = shifts[row].copy() if reductions else shifts[row]
            for tokens, reducer in reductions:
                actions.update(dict.fromkeys(kinds[tokens], reducers[reducer]))
            self.actions.append(actions)
        self.kinds = {each.name for each in terminals if not each.spare}
        for terminal in terminals if options["use_bytes"] else ():
            terminal.encode()
        for goto in gotos:
            goto.actions = self.actions
