"""The parser"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from lrcodegen.compat.lark.runtime.automaton import _ACCEPTED
from lrcodegen.compat.lark.runtime.errors import UnexpectedInput, UnexpectedToken
from lrcodegen.compat.lark.runtime.nodes import Token
from lrcodegen.compat.lark.runtime.scanner import _Scanner


class InteractiveParser(_Scanner):
    """Holds the state of one parse, which can be fed tokens, copied and resumed."""

    def __init__(self, lark: Any, text: Any, stack: Any) -> None:
        super().__init__(text, lark._modes, stack)
        self._lark = lark
        self._actions: list[dict[str, Any]] = lark._grammar.actions
        self.result: Any = None

    def resume_parse(self) -> Any:
        """Parse the rest of the text, and return the result."""
        earlier = self.last_token
        try:
            last = self._feed(self._stream())
            return self.feed_eof(earlier if last is None else last)
        except UnexpectedInput as error:
            error.interactive_parser = self
            raise

    def feed_token(self, token: Token) -> Any:
        """Parse one token. If its type is `$END`, return the result."""
        self._feed([token])
        if self.stack[0] != _ACCEPTED:
            return None
        self.stack = self.stack[1]
        return self.stack[2]

    def feed_eof(self, last_token: Token | None = None) -> Any:
        if last_token:
            return self.feed_token(Token.new_borrow_pos("$END", "", last_token))
        return self.feed_token(Token("$END", "", 0, 1, 1))

    def iter_parse(self) -> Iterator[Token]:
        """Yield each token just before it is parsed, so that the caller can change it."""
        for token in self._stream():
            yield token
            self.result = self.feed_token(token)

    def exhaust_lexer(self) -> list[Token]:
        """Parse the remaining tokens, but not the end of the input, and return them."""
        return list(self.iter_parse())

    def choices(self) -> dict[str, Any]:
        """Return the actions of the current state, by token type."""
        return dict(self._actions[self.stack[0]])

    def accepts(self) -> set[str]:
        """Return exactly the token types that can come next, calling no transformer."""
        blank: Any = None
        for state in self.state_stack:
            blank = state, blank, _TrialValue()
        found = set()
        for kind in filter(str.isupper, self.choices()):
            stack = blank
            while callable(action := self._actions[stack[0]].get(kind)):
                stack = action(stack, kind, _TrialValue, None)
            if action is not None:
                found.add(kind)
        return found

    def copy(self, deepcopy_values: bool = True) -> InteractiveParser:
        """Return an independent parser at the same position."""
        from copy import deepcopy

        values = [None, *self.value_stack]
        stack: Any = None
        for state, value in zip(
            self.state_stack, deepcopy(values) if deepcopy_values else values
        ):
            stack = state, stack, value
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), stack=stack)
        return twin

    __copy__ = copy

    def as_immutable(self) -> Any:
        return self._copy_as(ImmutableInteractiveParser)

    def as_mutable(self) -> Any:
        return self._copy_as(InteractiveParser)

    def pretty(self) -> str:
        """Describe the current state, and the token types that it has an action for."""
        kinds = "".join(f"\n  * {kind}" for kind in sorted(self.choices()))
        return f"State {self.stack[0]}, at depth {len(self._cells())}, takes:{kinds}"

    @property
    def parser_state(self) -> InteractiveParser:
        return self

    @property
    def state_stack(self) -> list[int]:
        return [cell[0] for cell in self._cells()]

    @property
    def value_stack(self) -> list[Any]:
        return [cell[2] for cell in self._cells()[1:]]

    def _copy_as(self, cls: Any) -> Any:
        twin = self.copy()
        twin.__class__ = cls
        return twin

    def _feed(self, tokens: Iterable[Token]) -> Token | None:
        """Parse the tokens, and return the last one."""
        lark, actions, stack, token = self._lark, self._actions, self.stack, None
        build, place, converters = lark._build, lark._place, lark._converters
        for token in tokens:
            kind = token.type
            action: Any = actions[stack[0]].get(kind)
            while type(action) is not int:
                if action is None:
                    self.stack = stack
                    raise self._unexpected_token(token)
                stack = action(stack, kind, build, place)
                action = actions[stack[0]].get(kind)
            value = converters[kind](token) if kind in converters else token
            stack = self.stack = action, stack, value
        return token

    def _stream(self) -> Iterator[Token]:
        postlex = self._lark.options.postlex
        tokens = self._tokens(self._scanning_error)
        return tokens if postlex is None else iter(postlex.process(tokens))

    def _scanning_error(self) -> UnexpectedInput:
        return self._error_here(self._lark._every_token, self._progress())

    def _unexpected_token(self, token: Token) -> UnexpectedToken:
        actions = self.choices().items()
        # Like Lark, this leaves out an imported terminal such as `file__NAME`.
        expected = {kind for kind, to in actions if kind.isupper() and to != _ACCEPTED}
        by_name = self._lark._lexicon.by_name
        return UnexpectedToken(
            token, expected, state=self._progress(), terminals_by_name=by_name
        )

    def _progress(self) -> tuple[int, int]:
        return len(self._cells()), self.stack[0]

    def _cells(self) -> list[Any]:
        """Return the cells of the stack, from the bottom up."""
        cells = [self.stack]
        while cells[-1][1] is not None:
            cells.append(cells[-1][1])
        return cells[::-1]


class ImmutableInteractiveParser(InteractiveParser):
    """Feeding this parser leaves it unchanged, and returns a new one with a `result`."""

    def feed_token(self, token: Token) -> Any:
        twin = self.as_mutable()
        twin.result = twin.feed_token(token)
        twin.__class__ = type(self)
        return twin

    def exhaust_lexer(self) -> Any:
        twin = self.as_mutable()
        twin.exhaust_lexer()
        twin.__class__ = type(self)
        return twin

    def resume_parse(self) -> Any:
        return self.as_mutable().resume_parse()


class _TrialValue:
    """Replaces every value in a trial reduction, which must change no real tree."""

    def __init__(self, *ignored: object) -> None:
        pass

    @property
    def children(self) -> list[Any]:
        return [self, self]
