"""The scanner"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from typing import Any

from lrcodegen.compat.lark.runtime.errors import (
    LexError,
    UnexpectedCharacters,
    UnexpectedInput,
    UnexpectedToken,
)
from lrcodegen.compat.lark.runtime.nodes import Token
from lrcodegen.compat.lark.runtime.terminals import _Lexicon


class _Mode:
    """Holds the token types that one state expects, and what to try at each character."""

    def __init__(self, lexicon: _Lexicon, expected: Collection[str]) -> None:
        self.lexicon, self.expected = lexicon, expected
        self.by_character: dict[str, Any] = {}

    def learn(self, character: str) -> Any:
        found = self.lexicon.candidates(character, self.expected)
        self.by_character[character] = found
        return found


class _Scanner:
    """Scans a text. The state on top of `stack` says which of `modes` to scan in."""

    def __init__(self, text: Any, modes: Any, stack: Any) -> None:
        self.text, self.modes, self.stack = text, modes, stack
        self.position = 0
        self.newline = "\n" if isinstance(text, str) else b"\n"
        self.line, self.line_break = 1, -1  # the offset just before the line
        self.last_token: Any = None

    def _tokens(self, fault: Callable[[], Exception] | None) -> Iterator[Token]:
        """Yield tokens. Where none begins, raise `fault()`, or stop if it is None."""
        text, modes, new = self.text, self.modes, str.__new__
        position, length, newline = self.position, len(text), self.newline
        line, line_break = self.line, self.line_break
        line_end = text.find(newline, position) % (length + 1)  # the length if -1
        while position < length:
            mode, character = modes[self.stack[0]], text[position]
            candidates = mode.by_character.get(character) or mode.learn(character)
            for candidate in candidates:
                kind, value, match, keywords, is_ignored, callback = candidate
                if match is not None:
                    if found := match(text, position):
                        end = found.end()
                        break
                elif len(value) == 1 or text.startswith(value, position):
                    end = position + len(value)
                    break
            else:
                break
            first_line, column = line, position - line_break
            if end > line_end:
                line_end = text.find(newline, end) % (length + 1)
                if mode.lexicon.by_name[kind].multiline:
                    self.line = line = line + text.count(newline, position, end)
                    self.line_break = line_break = text.rindex(newline, position, end)
            if is_ignored and callback is None:
                position = end
                continue
            if match is not None:
                value = found[0]
            token = new(Token, value)
            token.type = kind if keywords is None else keywords.get(value, kind)
            token.value = value
            token.start_pos = position
            token.line = first_line
            token.column = column
            token.end_line = line
            token.end_column = end - line_break
            token.end_pos = self.position = position = end
            if callback is not None and token.type == kind:
                token = callback(token)
                if not is_ignored and not hasattr(token, "new_borrow_pos"):
                    raise LexError(
                        f"the callback for {kind} gave {token!r}, not a token"
                    )
            if not is_ignored:
                self.last_token = token
                yield token
        self.position = position
        if position < length and fault is not None:
            raise fault()

    def _error_here(self, every_token: _Mode, state: Any) -> UnexpectedInput:
        """Return the error for where the scanner has stopped.

        If a token begins there that the state does not expect, that token is consumed.
        """
        mode, last, modes = self.modes[self.stack[0]], self.last_token, self.modes
        allowed, by_name = mode.lexicon.allowed(mode.expected), mode.lexicon.by_name
        place = self.position, self.line, self.position - self.line_break
        self.modes = {self.stack[0]: every_token}
        try:
            token = next(self._tokens(None), None)
        finally:
            self.modes = modes
        facts = {"state": state, "terminals_by_name": by_name}
        if token is not None:
            return UnexpectedToken(token, allowed, token_history=[last], **facts)
        history = last and [last]
        return UnexpectedCharacters(
            self.text, *place, allowed, token_history=history, **facts
        )

    def _skip_character(self) -> None:
        if self.text.startswith(self.newline, self.position):
            self.line, self.line_break = self.line + 1, self.position
        self.position += 1
