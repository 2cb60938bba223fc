"""Calling the state functions

After the state functions have handed over, the table loop calls one again in the next
state that has one.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _NO_TEXT
from lrcodegen.runtime.parsing.handing_over import _with_held
from lrcodegen.runtime.parsing.retracing import _Trail
from lrcodegen.runtime.parsing.states import _filled
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.scanner import _guess
from lrcodegen.runtime.scanning.source import _UNCHECKED_DEPTH
from lrcodegen.runtime.switches import (
    HAS_RUNAWAYS,
    HAS_STREAMS,
    LOGS_KINDS,
    NOTES_ENDS,
    STEPS_SEE_ALL,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


def _may_call_functions(parser: Any) -> bool:
    """Whether the scanner does nothing that the state functions would leave out."""
    source = parser.source
    if HAS_RUNAWAYS and parser.last[3] < source.horizon:
        return False
    return parser.scanner.guess is _guess and source.length == len(source.text)


def _call_function(
    parser: Any, stack: _Stack, last: _Token, token: _Token
) -> tuple[_Stack, _Token, Any]:
    """Run the top state's function. Give the stack, the last token and the next one."""
    source = parser.source
    function = stack[0].function[0]
    source.padded = source.padded or source.text + "\0"
    if NOTES_ENDS:
        source.end = last[3]
    if STEPS_SEE_ALL:
        source.last = last
    if LOGS_KINDS:
        source.taken = []
    result = function(source, last[3], token, 0)
    return _taken_over(parser, stack, last, result)


def _taken_over(
    parser: Any, stack: _Stack, last: _Token, result: tuple[Any, ...]
) -> tuple[_Stack, _Token, Any]:
    """Put on the stack what its top state's function has given, or else has held."""
    source, first = parser.source, stack
    *fields, position, token = result
    if position is None:
        (position, token), held = source.stopped, source.held[::-1]
    else:
        held = [(stack[0].function[1] or source.symbol, *fields)]
    if NOTES_ENDS:
        position = source.end
    if token and token[0] == "$end":  # it lies before the ignored text that was passed
        token = None
    stack = _with_held(stack, held, source.base + position)
    if LOGS_KINDS:
        has_taken = bool(source.taken)
    else:
        has_taken = position != last[3]
    end = last
    if has_taken:
        if STEPS_SEE_ALL:
            end = source.last
        else:
            end = "", _NO_TEXT, position, position
    if has_taken or not parser.trail or parser.trail.end is not last:
        parser.trail = _Trail(source, first, last, end)
    return stack, end, token


def _sentences_by_function(parser: Any, begin_sentence: Any) -> Iterator[Any]:
    """The values of a stream's sentences, as long as one call reads each to its end."""
    source: Any = parser.source
    first, last = parser.stack[0], parser.last
    if not first.function or not _may_call_functions(parser):
        return
    function, symbol, takes_token = first.function
    moves = first.moves or _filled(first).moves
    is_whole = moves.get(symbol) is source.sentence.final
    position, length = last[3], source.length
    token: Any = None
    source.end = position
    if STEPS_SEE_ALL:
        source.last = last
    try:
        while position < length:
            source.safe_depth = _UNCHECKED_DEPTH  # the caller may be another
            if LOGS_KINDS:
                source.taken = []
            if takes_token:
                token = _guess(source, first.mode, position, last)
            result = function(source, position, token, 0)
            if (
                not is_whole
                or result[-2] is None
                or result[-1]
                or source.end == position
            ):
                break
            position = source.end
            if STEPS_SEE_ALL:
                last = source.last
            yield result[0]
        else:
            result = None
    except ParseError as error:
        begin_sentence(_token_ending_at(position, last))
        parser.complete(error)
        raise
    if position != parser.last[3]:
        begin_sentence(_token_ending_at(position, last))
    if result:
        parser.stack, parser.last, parser.ahead = _taken_over(
            parser, parser.stack, parser.last, result
        )
        parser.before = parser.stack


def _token_ending_at(position: int, last: _Token) -> _Token:
    return last[0], _NO_TEXT, position, position, *last[4:]


def _note_position(parser: Any, error: Exception) -> None:
    """If an action has raised in a state function, say how far that had read.

    To note that before each action would slow every parse, so the traceback is asked.
    The frames of state functions are those that have this source and a `depth`.
    """
    traceback = error.__traceback__
    while traceback:
        names, source = traceback.tb_frame.f_locals, parser.source
        if names.get("source") is source and "depth" in names:
            if NOTES_ENDS:
                parser.last = _token_ending_at(parser.source.end, parser.last)
            else:
                parser.last = _token_ending_at(names["position"], parser.last)
            if HAS_STREAMS:
                token, position = names["token"], names["position"]
                parser.lookahead_end = token[3] if token else 0
                if position > parser.last[3]:  # it has skipped to a token
                    parser.lookahead_end = max(parser.lookahead_end, position + 1)
        traceback = traceback.tb_next


def _matcher(pattern: str) -> Any:
    """A pattern's `match`, compiled on first use so that the module is quick to import.

    The stand-in then rebinds its own global name, so later calls go straight to `re`.
    """

    def compile_and_match(text: str, position: int) -> Any:
        match = re.compile(pattern).match
        names = [
            name for name, each in [*globals().items()] if each is compile_and_match
        ]
        globals().update(dict.fromkeys(names, match))
        return match(text, position)

    return compile_and_match
