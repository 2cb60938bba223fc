"""The parser

A parser is a stack and a scanner. Its parsing method supplies two functions.

`_run(parser, token)` takes the token, if there is one, and then guessed tokens. It gives
None once it accepts, or else the token that it refuses. `_tried(stack, kind)` runs no
action. It gives the stack after such a token, or None if none can come. A stack that
has accepted has the state None.
"""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _STARTS, _STATELESS_MODE, _run, _tried
from lrcodegen.runtime.parsing.diagnosis import _error_in_text, _expected
from lrcodegen.runtime.parsing.functions import _note_position
from lrcodegen.runtime.parsing.retracing import (
    _find_stack_before_refusal,
    _stack_before,
)
from lrcodegen.runtime.results.collector import _SHORT_TEXT, _without_collector
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.implied import (
    _empty_token,
    _implied_before,
    _skipped_before,
)
from lrcodegen.runtime.scanning.scanner import (
    _SCANNER,
    _before_first_token,
    _guess,
    _Scanner,
)
from lrcodegen.runtime.scanning.source import _Source, _Starved
from lrcodegen.runtime.switches import (
    CALLS_FUNCTIONS,
    HAS_IMPLIED_TOKENS,
    HAS_STATES,
    HAS_STREAMS,
    IS_GLR,
    PAUSES_COLLECTOR,
    READS_GAPS,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


class _Parser:
    """`before` is the stack as it was when the next token was read.

    A token may cause reductions before it is refused. What could have come instead is
    known only from `before`.
    """

    refused: Any = None  # the guess that the next token is to replace
    ahead: Any = None  # the next token, if a fast path has read it
    is_spoilt = False  # wrong reductions were made, so only the error is still sought
    lookahead_end = 0  # if an action has raised after the next token was read
    if IS_GLR:
        wants_all = False  # every reading of an ambiguous text is asked for
    if CALLS_FUNCTIONS:
        trail: Any = None  # from where the state functions last took tokens

    def __init__(self, scanner: _Scanner, source: _Source, start: Any) -> None:
        self.scanner, self.source, self.start = scanner, source, start
        self.last = _before_first_token(source.start)
        self.stack: _Stack = _first_stack(source, start)
        self.before = self.stack

    def parse_whole(self) -> Any:
        if PAUSES_COLLECTOR and self.source.length > _SHORT_TEXT:
            return _without_collector(self.parse)
        return self.parse()

    def parse(self) -> Any:
        """The value of the input. After `_Starved`, a second call goes on."""
        try:
            while True:
                token = self.replace_refused_token() if self.refused else self.ahead
                self.refused = self.ahead = None
                self.refused = _run(self, token)
                if self.refused is None:
                    return self.stack[2]
                if HAS_STREAMS and self.is_past_sentence():
                    return self.stack[2]
        except ParseError as error:
            self.complete(error)
            raise

    def is_past_sentence(self) -> bool:
        """Whether a sentence of a stream is whole, and no token could continue it."""
        sentence = self.source.sentence
        is_final = sentence and self.stack[0] is sentence.final and not self.refused[0]
        return bool(is_final and sentence.is_begun(self.last))

    def complete(self, error: ParseError) -> None:
        """Place an error from the grammar's Python where the parser has got to."""
        if CALLS_FUNCTIONS:
            _note_position(self, error)
        end, self.lookahead_end = max(self.last[3], self.lookahead_end), 0
        self.source.complete(error, self.source.base + self.last[3], end)

    def replace_refused_token(self) -> _Token:
        """The exact next token, where the guess was refused or in doubt."""
        if HAS_IMPLIED_TOKENS and HAS_STATES and not IS_GLR:
            implied = self.implied_token()
            if implied:
                return implied
        if CALLS_FUNCTIONS:
            _find_stack_before_refusal(self)
        if not self.is_spoilt:
            token = self.choose()
            if self.stack is self.before:
                return token
            # The tables see to it that a token with no text needs these reductions too.
            if token[2] == token[3] and _tried(self.stack, token[0]):
                return token
            self.is_spoilt = True
        raise self.error(self.advance_to_end())

    def implied_token(self) -> _Token | None:
        """The token that lets the refused guess come. That guess is then right."""
        source, last, kind = self.source, self.last, self.refused[0]
        is_usable = kind and not self.is_spoilt and self.scanner.guess is _guess
        if not is_usable or (kind == "$end" and source.is_prefix):
            return None
        skipped = _skipped_before(source, last[3], self.refused)
        implied = _implied_before(source, self.stack, skipped, kind)
        return _empty_token(implied, last[3], last) if implied else None

    def choose(self) -> _Token:
        """The exact next token, which must be one that can come."""
        token = self.scanner.choose(self.source, self.before, self.last[3], self.last)
        if not token[0] or not _tried(self.before, token[0]):
            raise self.error(token)
        return token

    def peek(self) -> tuple[_Token, Any]:
        """The next token, and `before` as it would be after it. No action runs."""
        if HAS_STATES:
            mode = self.before[0].mode
        else:
            mode = _STATELESS_MODE
        token = mode and self.scanner.guess(self.source, mode, self.last[3], self.last)
        if token and token[0] and (after := _tried(self.before, token[0])):
            return token, after
        token = self.choose()
        return token, _tried(self.before, token[0])

    def advance_to_end(self) -> _Token:
        """Take each token on `before`, with no action, and give the end of input."""
        token, after = self.peek()
        while token[0] != "$end":
            self.last, self.before = token, after
            token, after = self.peek()
        return token

    def expected_at_end(self) -> tuple[str, ...]:
        """The kinds of token that could follow the text."""
        if READS_GAPS:
            self.source.is_prefix = True
        try:
            self.advance_to_end()
        except ParseError as error:
            self.complete(error)
            if error.found != "$end":
                raise
        return _expected(self.before)

    def error(self, token: _Token) -> ParseError:
        """The error for a token that cannot come."""
        source, stack = self.source, self.before
        if CALLS_FUNCTIONS:
            stack = _stack_before(self)
        error = _error_in_text(source, stack, token)
        if not error.incomplete and not source.is_window:
            # That takes a second scan, so it is put off until someone asks.
            del error.incomplete
            # What follows a token that has no text is not at fault.
            offset = error.offset - 1 if token[0] and not token[1] else error.offset
            later = partial(_ends_inside_a_token, source, self.start, offset)
            vars(error)["_find_out_if_incomplete"] = later
        return error


def _first_stack(source: _Source, start: Any) -> _Stack:
    if start not in _STARTS:
        names = ", ".join(map(repr, filter(None, _STARTS)))
        raise ValueError(f"{start!r} is not a start rule: there is {names}")
    return _STARTS[start] + (None, source.start)


def _ends_inside_a_token(source: _Source, start: Any, offset: int) -> bool:
    """Whether a token that begins at `offset` or before is open at the end of the text.

    In `a /* b c`, the error is at `c`, yet the text only ends inside a comment.
    """
    parser = _Parser(_SCANNER, source.opened(), start)
    choose, last = _SCANNER.choose, parser.last
    stack: Any = parser.stack
    try:
        while (last := choose(parser.source, stack, last[3], last))[0]:
            if (stack := _tried(stack, last[0])) is None:
                break
    except _Starved as starved:
        return starved.is_wanted and starved.start <= offset
    except ParseError:
        pass
    return False
