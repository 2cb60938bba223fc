"""The lexer"""

from __future__ import annotations

from typing import Any

from lrcodegen.compat.ply.runtime.basics import LexError, LexToken, _location_of
from lrcodegen.compat.ply.runtime.token_rules import _Specification


class Lexer:
    """Splits a text into tokens.

    Rules may read and set `lexpos` and `lineno`, and add attributes of their own.
    """

    def __init__(self, specification: _Specification) -> None:
        self._states, self._functions = specification.states(), specification.functions
        self._matched: Any = None
        self.lexoptimize = not specification.checks
        self.lexreflags, self.lexstateinfo = specification.flags, specification.sorts
        self.lextokens, self.lexliterals = specification.tokens, specification.literals
        self.lextokens_all = self.lextokens.union(self.lexliterals)
        self.lexstateignore = specification.by_state("ignore")
        self.lexstateerrorf = specification.by_state("error")
        self.lexstateeoff = specification.special["eof"]
        self.lexstatestack: list[str] = []
        self.lexmodule: Any = None
        self.lexdata: Any = None
        self.lexpos, self.lexlen, self.lineno = 0, 0, 1
        self.begin("INITIAL")

    def input(self, s: str) -> None:
        if not isinstance(s[:1], str):
            raise ValueError("the input must be a str")  # noqa: TRY004 (as in PLY)
        self.lexdata, self.lexpos, self.lexlen = s, 0, len(s)

    def token(self) -> Any:
        """Return the next token, or None at the end of the input."""
        data, position = self.lexdata, self.lexpos
        while position < self.lexlen:
            character = data[position]
            if character in self.lexignore:
                position += 1
                continue
            state = self._state
            try:
                rules = state.by_character[character]
            except KeyError:
                rules = state.learn(character)
            for rule in rules:
                text, match, name, kind = rule
                if match is not None:
                    if found := match(data, position):
                        text = found[0]
                        break
                elif len(text) == 1 or data.startswith(text, position):
                    break
            else:
                text, name, kind = character, "", character
                if character not in self.lexliterals:
                    if token := self._call_t_error(position):
                        return token
                    data, position = self.lexdata, self.lexpos
                    continue
            if kind is None:
                position += len(text)
                continue
            token = LexToken()
            token.type = kind
            token.value = text
            token.lineno = self.lineno
            token.lexpos = position
            self.lexpos = position + len(text)
            if name not in self._functions:
                return token
            token.lexer = self
            self._matched = state, data, position
            token = self._functions[name](token)
            if not token:
                data, position = self.lexdata, self.lexpos
            elif self.lexoptimize or token.type in self.lextokens_all:
                return token
            else:
                place = _location_of(self._functions[name])
                message = f"{place}: {name} gave the type {token.type!r}, which is not in tokens"
                raise LexError(message, data[self.lexpos :])
        return self._call_t_eof(position)

    @property
    def lexmatch(self) -> Any:
        """This is the match object of the latest rule that has a function."""
        state, data, position = self._matched
        return state.match(data, position)

    def skip(self, n: int) -> None:
        self.lexpos += n

    def begin(self, state: str) -> None:
        if state not in self._states:
            raise ValueError(f"the lexer has no state {state!r}")
        self.lexstate, self._state = state, self._states[state]
        self.lexignore = self.lexstateignore.get(state, "")
        self.lexerrorf = self.lexstateerrorf.get(state)
        self.lexeoff = self.lexstateeoff.get(state)

    def push_state(self, state: str) -> None:
        self.lexstatestack.append(self.lexstate)
        self.begin(state)

    def pop_state(self) -> None:
        self.begin(self.lexstatestack.pop())

    def current_state(self) -> str:
        return self.lexstate

    def clone(self, object: Any = None) -> Any:
        """Return a shallow copy. If `object` is given, the copy calls its methods."""
        twin = type(self).__new__(type(self))
        for name, value in vars(self).items():  # `update` would make them slow to read
            setattr(twin, name, value)
        if object is not None:
            twin.lexmodule = object
            twin._functions = {name: getattr(object, name) for name in self._functions}
            twin.lexstateerrorf = _rebound(self.lexstateerrorf, object)
            twin.lexstateeoff = _rebound(self.lexstateeoff, object)
            twin.begin(self.lexstate)
        return twin

    def __iter__(self) -> Lexer:
        return self

    def __next__(self) -> Any:
        if (token := self.token()) is None:
            raise StopIteration
        return token

    next = __next__

    def _call_t_error(self, position: int) -> Any:
        """Return what `t_error` returns. Raises `LexError` unless it skips some text."""
        data, self.lexpos = self.lexdata, position
        token = None
        if self.lexerrorf is not None:
            token = self.lexerrorf(self._make_token("error", data[position:]))
        if self.lexpos == position:
            message = f"Illegal character {data[position]!r} at index {position}"
            raise LexError(message, data[position:])
        return token

    def _call_t_eof(self, position: int) -> Any:
        if self.lexeoff is not None:
            self.lexpos = position
            return self.lexeoff(self._make_token("eof", ""))
        if self.lexdata is None:
            raise RuntimeError("the lexer has no text: call input() first")
        self.lexpos = position + 1
        return None

    def _make_token(self, kind: str, value: str) -> LexToken:
        token = LexToken()
        token.type, token.value = kind, value
        token.lineno, token.lexpos, token.lexer = self.lineno, self.lexpos, self
        return token


def _rebound(functions: dict[str, Any], owner: Any) -> dict[str, Any]:
    return {state: getattr(owner, each.__name__) for state, each in functions.items()}
