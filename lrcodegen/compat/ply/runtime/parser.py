"""The parser"""

from __future__ import annotations

import sys
from functools import cached_property
from types import SimpleNamespace
from typing import Any

from lrcodegen.compat.ply.runtime.basics import PlyLogger, YaccError, yacc
from lrcodegen.compat.ply.runtime.calling import _COPIES, _TAKES_PRODUCTION, _need_of
from lrcodegen.compat.ply.runtime.grammar_rules import Production
from lrcodegen.compat.ply.runtime.recorded import _RECORDED
from lrcodegen.compat.ply.runtime.symbols import (
    YaccProduction,
    YaccSymbol,
    _symbol,
    _track,
)

# The lexer that was made last, and the parser whose `p_error` was called last.
_LATEST = SimpleNamespace(lexer=None, parser=None)


class LRParser:
    def __init__(self, grammar: Any, definitions: dict[str, Any]) -> None:
        self._signature, tables, self._names = _RECORDED.tables(grammar)
        self._definitions = definitions
        self._lines = self._signature.partition("\n%%\n")[2].split("\n")
        # Both map an action to its rule, once it has been used. `_units` has the rules
        # that have one symbol and need no `YaccProduction`.
        self._rules: dict[int, tuple[str, int, Any, bool]] = {}
        self._units: dict[Any, tuple[str, Any]] = {}
        # A program may edit these rows, so each parser has its own.
        self.action = {state: row.copy() for state, row in tables.action.items()}
        self.goto = {state: row.copy() for state, row in tables.goto.items()}
        self.errorfunc, self.errorok = definitions.get("p_error"), True
        self.statestack: list[int] = []
        self.symstack: list[Any] = []
        self.state = 0
        self.set_defaulted_states()

    @cached_property
    def productions(self) -> list[Production]:
        start = self._signature.split("\n")[1].partition(" ")[2]
        start = self._lines[0].partition(" ")[0] if start[0] == "(" else start
        rules = zip(self._lines, self._names)
        own = (Production(line, name, self._definitions[name]) for line, name in rules)
        return [Production(f"S' : {start}"), *own]

    def parse(
        self,
        input: Any = None,
        lexer: Any = None,
        debug: Any = False,
        tracking: bool = False,
        tokenfunc: Any = None,
    ) -> Any:
        """Return the start rule's value, or None if an error was not recovered from."""
        lexer = lexer or _LATEST.lexer
        if lexer is None and (tokenfunc is None or input is not None):
            raise YaccError("there is no lexer: call lex() first, or give lexer=...")
        if input is not None:
            lexer.input(input)
        self.token = lexer.token if tokenfunc is None else tokenfunc
        log = PlyLogger(sys.stderr) if debug and isinstance(debug, int) else debug
        return self._run(lexer, tracking, log)

    def errok(self) -> None:
        """End error recovery. Parsing goes on with any token that `p_error` returns."""
        self.errorok = True

    def restart(self) -> None:
        self.statestack[:], self.symstack[:] = [0], [_symbol("$end")]

    def set_defaulted_states(self) -> None:
        """Let each state whose only action is a reduction take it without reading on."""
        lone = ((s, *row.values()) for s, row in self.action.items() if len(row) == 1)
        self.defaulted_states = {
            s: action for s, action in lone if action and action < 0
        }

    def disable_defaulted_states(self) -> None:
        self.defaulted_states = {}

    def _run(self, lexer: Any, tracking: bool, log: Any) -> Any:
        # Some programs' `p_error` reads these locals, by these names.
        actions, gotos, defaults = self.action, self.goto, self.defaulted_states
        statestack = self.statestack = [0]
        symstack: list[Any] = [_symbol("$end")]
        self.symstack, state = symstack, 0
        lookahead: Any = None
        next_token, production = self.token, YaccProduction(None, symstack)
        production.lexer, production.parser = lexer, self
        rules, units = ({}, {}) if log else (self._rules, self._units)
        put_back: list[Any] = []
        quiet, patience = 0, yacc.error_count
        action: Any
        while True:
            if state in defaults:
                action = defaults[state]
            else:
                if lookahead is None:
                    lookahead = put_back.pop() if put_back else next_token()
                    lookahead = lookahead or _symbol("$end")
                action = actions[state].get(lookahead.type)

            if action is None:
                if self.errorok or not quiet:
                    self.state, self.errorok, quiet = state, False, patience
                    replacement = self._report(lookahead, lexer, actions, state)
                    if self.errorok:
                        lookahead = replacement or None
                        continue
                if lookahead.type == "$end":
                    return None
                quiet = patience
                lookahead = _recover(
                    lookahead, statestack, symstack, put_back, tracking
                )
                state = statestack[-1]
                continue
            if action > 0:
                state = action
                statestack.append(state)
                symstack.append(lookahead)
                lookahead = None
                if quiet:
                    quiet -= 1
                continue
            if action == 0:
                return symstack[-1].value

            try:
                name, size, function, takes_list = rules[action]
            except KeyError:
                name, size, function, takes_list = self._rule(action, log)
            symbol = YaccSymbol()
            if tracking:
                _track(symbol, symstack, size, lexer)
            try:
                if takes_list and size == 1:
                    # A chain of such rules, as in an expression, makes one symbol.
                    value, after = symstack[-1].value, gotos[statestack[-2]]
                    while True:
                        if function is not None:
                            values = [None, value]
                            function(values)
                            value = values[0]
                        state = after[name]
                        if lookahead is None:
                            action = defaults.get(state)
                        else:
                            action = actions[state].get(lookahead.type)
                        if action not in units:
                            break
                        name, function = units[action]
                    symbol.type, symbol.value = name, value
                    statestack[-1], symstack[-1] = state, symbol
                    continue
                bottom = len(symstack) - size
                parts = symstack[bottom - 1 :]
                parts[0], symbol.type, symbol.value = symbol, name, None
                del symstack[bottom:]
                if takes_list:
                    values = [part.value for part in parts]
                    function(values)
                    symbol.value = values[0]
                else:
                    production.slice, self.state = parts, state
                    function(production)
            except SyntaxError:
                if not (takes_list and size == 1):
                    symstack += parts[1:]
                if statestack[1:]:
                    del statestack[-1], symstack[-1]
                put_back.append(lookahead)
                lookahead, symbol.type, symbol.value = symbol, "error", "error"
                state, self.errorok, quiet = statestack[-1], False, patience
                continue
            del statestack[bottom:]
            state = gotos[statestack[-1]][name]
            statestack.append(state)
            symstack.append(symbol)

    def _rule(self, action: int, log: Any) -> tuple[str, int, Any, bool]:
        """Return a rule's name, length and function, and whether that takes a list."""
        rule = Production(self._lines[~action])
        function = self._definitions[self._names[~action]]
        if log:
            log.info("reduce by %s", rule)
            return rule.name, rule.len, function, False
        need = _need_of(function, rule.len)
        takes_list = need != _TAKES_PRODUCTION
        if takes_list and rule.len == 1:
            function = None if need == _COPIES else function
            self._units[action] = rule.name, function
        self._rules[action] = rule.name, rule.len, function, takes_list
        return self._rules[action]

    def _report(self, lookahead: Any, lexer: Any, actions: Any, state: int) -> Any:
        """Report a syntax error, by calling `p_error` if there is one.

        `actions` and `state` are here for a `p_error` that reads its caller's locals,
        as it could under older versions of PLY.
        """
        token: Any = None if lookahead.type == "$end" else lookahead
        if self.errorfunc is None:
            found = "the end of the input" if token is None else token.type
            line = f" on line {token.lineno}" if getattr(token, "lineno", 0) else ""
            print(f"yacc: syntax error at {found}{line}", file=sys.stderr)
            return None
        if token is not None and not hasattr(token, "lexer"):
            token.lexer = lexer
        _LATEST.parser = self
        return self.errorfunc(token)


def _recover(
    lookahead: Any,
    states: list[int],
    symbols: list[Any],
    put_back: list[Any],
    tracks: bool,
) -> Any:
    """Take one step of yacc's recovery. Return the next lookahead, or None to read one.

    The faulty token is put back behind an `error`, and the stack is popped until a
    state accepts that. Tokens are then dropped until one fits.
    """
    if len(states) == 1:
        put_back.clear()
        return None
    if lookahead.type == "error":
        popped = symbols.pop()
        states.pop()
        if tracks:
            lookahead.lineno, lookahead.lexpos = popped.lineno, popped.lexpos
        return lookahead
    place = {
        n: getattr(lookahead, n) for n in ("lineno", "lexpos") if hasattr(lookahead, n)
    }
    ends = {f"end{name}": value for name, value in place.items()}
    if symbols[-1].type == "error":
        vars(symbols[-1]).update(ends if tracks else {})
        return None
    error = _symbol("error", lookahead)
    vars(error).update(place, **ends)
    put_back.append(lookahead)
    return error
