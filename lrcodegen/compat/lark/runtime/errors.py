"""Errors"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from lrcodegen.compat.lark.runtime.nodes import Token


def _as_text(text: str | bytes) -> str:
    return text if isinstance(text, str) else text.decode("ascii", "backslashreplace")


class LarkError(Exception):
    """This is the base class of all errors in this module."""


class ConfigurationError(LarkError, ValueError):
    """An option or a start rule is wrong."""


class GrammarError(LarkError):
    """A transformer lets this through, and wraps any other error in a `VisitError`."""


class ParseError(LarkError):
    """The tokens do not fit the grammar."""


class LexError(LarkError):
    """The text cannot be split into tokens."""


class VisitError(LarkError):
    """A transformer's method for `rule` raised `orig_exc` on `obj`."""

    def __init__(self, rule: str, obj: Any, orig_exc: Exception) -> None:
        super().__init__(rule, obj, orig_exc)
        self.rule, self.obj, self.orig_exc = rule, obj, orig_exc

    def __str__(self) -> str:
        raised = type(self.orig_exc).__name__
        return f"the method for {self.rule} raised {raised}: {self.orig_exc}"


class UnexpectedInput(LarkError):
    """The input has a syntax error.

    Two errors have an equal `state` if the parser had come equally far.
    """

    line: int
    column: int
    pos_in_stream: int
    state: Any = None
    interactive_parser: Any = None
    considered_rules = considered_tokens = None  # only Earley has them
    _terminals: Any = None

    def get_context(self, text: Any, span: int = 40) -> str:
        """Return the faulty line, cut to `span` characters either way, and a caret."""
        position = self.pos_in_stream or 0
        left = _as_text(text[max(0, position - span) : position]).rpartition("\n")[2]
        right = _as_text(text[position : position + span]).partition("\n")[0]
        return f"{left}{right}\n{'^':>{len(left.expandtabs()) + 1}}\n"

    def match_examples(
        self,
        parse_fn: Callable[[str], object],
        examples: Any,
        token_type_match_fallback: bool = False,
        use_accepts: bool = True,
    ) -> Any:
        """Return the label of the example whose error is most like this one, or None.

        `examples` is a dict from labels to lists of texts, or a list of such pairs.
        """
        best, best_likeness = None, 0
        for label, texts in (
            examples.items() if hasattr(examples, "items") else examples
        ):
            for text in texts:
                try:
                    parse_fn(text)
                except UnexpectedInput as other:
                    likeness = self._likeness(
                        other, token_type_match_fallback, use_accepts
                    )
                    if likeness > best_likeness:
                        best, best_likeness = label, likeness
        return best

    def _likeness(self, other: UnexpectedInput, by_type: bool, by_accepts: bool) -> int:
        if self.state != other.state:
            return 0
        if not isinstance(self, UnexpectedToken) or not isinstance(
            other, UnexpectedToken
        ):
            return 1
        if by_accepts and self.accepts != other.accepts:
            return 0
        if self.token == other.token:
            return 3
        return 2 if by_type and self.token.type == other.token.type else 1

    def _message(self, found: str, expected: Iterable[str] | None) -> str:
        terminals = self._terminals or {}
        names = [
            terminals[n].user_repr() if n in terminals else n for n in expected or ()
        ]
        lines = [f"Unexpected {found} at line {self.line}, column {self.column}"]
        if names:
            lines += ["Expected one of:", *(f"  * {name}" for name in sorted(names))]
        return "\n".join(lines)

    def __reduce__(self) -> Any:
        """Pickle the error without its parser, so that it can pass between processes."""
        facts = {**vars(self), "interactive_parser": None, "_terminals": None}
        return type(self).__new__, (type(self),), facts


class UnexpectedCharacters(LexError, UnexpectedInput):
    """No token begins at `char`. The scanner has tried the types in `allowed`."""

    def __init__(
        self,
        seq: Any,
        lex_pos: int,
        line: int,
        column: int,
        allowed: set[str] | None = None,
        *,
        state: Any = None,
        token_history: list[Any] | None = None,
        terminals_by_name: Any = None,
    ) -> None:
        self.pos_in_stream, self.line, self.column = lex_pos, line, column
        self.char, self.allowed = _as_text(seq[lex_pos : lex_pos + 1]), allowed
        self.state, self.token_history = state, token_history
        self._terminals, self._context = terminals_by_name, self.get_context(seq)

    def __str__(self) -> str:
        message = self._message(f"character {self.char!r}", self.allowed)
        return f"{message}\n{self._context}"


class UnexpectedToken(ParseError, UnexpectedInput):
    """The grammar does not allow `token` here.

    At the end of the input, the token has the type `$END` and the last token's
    position.
    """

    def __init__(
        self,
        token: Token,
        expected: set[str],
        *,
        state: Any = None,
        token_history: list[Any] | None = None,
        terminals_by_name: Any = None,
    ) -> None:
        self.pos_in_stream = token.start_pos
        self.line, self.column = token.line, token.column
        self.token, self.expected = token, expected
        self.state, self.token_history = state, token_history
        self._terminals = terminals_by_name

    @property
    def accepts(self) -> set[str] | None:
        """Exactly these token types could come next. `expected` may have more."""
        parser = self.interactive_parser
        return None if parser is None else set(parser.accepts())

    def __str__(self) -> str:
        kind, value = self.token.type, self.token.value
        text = value if isinstance(value, bytes) else str(self.token)
        found = "end of input" if kind == "$END" else f"token {kind} {text!r}"
        return self._message(found, self.accepts or self.expected)


class UnexpectedEOF(ParseError, UnexpectedInput):
    """This exists for `except` clauses. An LALR parser raises `UnexpectedToken` instead."""
