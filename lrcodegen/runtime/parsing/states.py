"""LR states

A state is made from its entry in the tables when a parse first reaches it, so that a
large module is quick to import.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _FUNCTIONS, _KINDS, _ROWS, _RULES, _STATES
from lrcodegen.runtime.switches import CALLS_FUNCTIONS, HAS_FUNCTIONS, IS_GLR

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack


class _Rule:
    """One production. `reduce` is None if it only passes a symbol's value on."""

    __slots__ = ("goto", "kind", "length", "name", "reduce")

    def __init__(self, name: str) -> None:
        self.name = name
        symbol, self.length, self.reduce, *kind = _RULES[name]
        self.kind = kind[0] if kind else symbol  # of its tree
        self.goto = _gotos_on(symbol)  # by the state below, the state that it leads to


class _State:
    """`reductions` has a rule or None for each kind, and for None, which is no token."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.reductions: dict[Any, Any] = _Unfilled(self)
        self.moves: dict[str, _State] = {}  # by symbol
        self.mode: Any = None  # None if it reduces without a token
        self.reads = self.accepts = False  # it needs the next token; that may be "$end"
        if HAS_FUNCTIONS:
            self.function = _FUNCTIONS.get(name)
        if CALLS_FUNCTIONS:
            # The symbols that do more than begin a rule, and so are not the function's.
            self.own = _STATES[name][1] if self.function else ()


class _Unfilled(dict["Any", "Any"]):
    """The reductions of a new state. To look one up fills the state in."""

    def __init__(self, state: _State) -> None:
        self.state = state

    def __missing__(self, kind: Any) -> Any:
        return _filled(self.state).reductions[kind]


_MADE_STATES: dict[str, _State] = {}
_MADE_RULES: dict[str, _Rule] = {}
_GOTOS: dict[str, dict[Any, Any]] = {}


def _state(name: str) -> _State:
    return _MADE_STATES.get(name) or _MADE_STATES.setdefault(name, _State(name))


def _rule(name: str) -> _Rule:
    return _MADE_RULES.get(name) or _MADE_RULES.setdefault(name, _Rule(name))


def _gotos_on(symbol: str) -> dict[Any, Any]:
    if IS_GLR:
        # Its actions run in no state.
        return _GOTOS.setdefault(symbol, {None: None})
    return _GOTOS.setdefault(symbol, {})


def _filled(state: _State) -> _State:
    """Fill a state in. Threads may do so at once, since they do the same."""
    mode, own, rules, *rows = _STATES.get(state.name, (None, {}, {state.name: ...}))
    targets = _moves_of([(state.name, own), *((row, _ROWS[row]) for row in rows)])
    reductions: dict[Any, Any] = dict.fromkeys((*_KINDS, "error", "", None))
    for name, kinds in rules.items():
        if kinds is ... and mode:
            kinds = (*_KINDS, "error")
        else:
            kinds = set(reductions) if kinds is ... else kinds
            targets = {each: targets[each] for each in targets if each not in kinds}
        reductions.update(dict.fromkeys(kinds, _rule(name) if name in _RULES else None))
    moves = {symbol: _state(name) for symbol, name in targets.items()}
    for symbol, target in moves.items():
        if symbol in reductions:
            reductions[symbol] = None
        else:
            _gotos_on(symbol)[state] = target
    state.mode, state.moves, state.accepts = mode, moves, "accept" in rules
    state.reductions, state.reads = reductions, reductions[None] is None
    return state


def _moves_of(rows: list[tuple[str, dict[str, Any]]]) -> dict[str, str]:
    """The moves of some named rows, and of the row of each rule that they move on."""
    moves: dict[str, str] = {}
    for name, row in rows:  # grows
        for symbol, target in row.items():
            if symbol not in moves:
                moves[symbol] = f"{name} {symbol}" if target is ... else target
                if symbol + ":" in _ROWS:
                    rows.append((symbol + ":", _ROWS[symbol + ":"]))
    return moves


def _reduced_dry(stack: _Stack, rule: _Rule) -> _Stack:
    for _ in range(rule.length):
        stack = stack[1]
    return rule.goto[stack[0]], stack, None


def _settled_dry(stack: _Stack, kind: str | None) -> _Stack:
    """Make the reductions that a kind calls for, and run no action."""
    while rule := stack[0].reductions[kind]:
        stack = _reduced_dry(stack, rule)
    return stack


def _tried_by_tables(stack: _Stack, kind: str) -> _Stack | None:
    stack = _settled_dry(stack, kind)
    if target := stack[0].moves.get(kind):
        return _settled_dry((target, stack, None), None)
    return (None, None, None) if kind == "$end" and stack[0].accepts else None
