"""Parsing a whole text

A fast path begins, if there is one. A parser is made only for what that leaves undone.
"""

from __future__ import annotations

from functools import partial
from typing import Any

from lrcodegen.runtime.parsing.bulk import _parse_in_bulk
from lrcodegen.runtime.parsing.functions import _taken_over
from lrcodegen.runtime.parsing.parser import _first_stack, _Parser
from lrcodegen.runtime.parsing.states import _filled
from lrcodegen.runtime.results.collector import _SHORT_TEXT, _without_collector
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.scanner import _SCANNER, _before_first_token, _guess
from lrcodegen.runtime.scanning.source import _Source
from lrcodegen.runtime.switches import (
    CALLS_FUNCTIONS,
    HAS_DUE_TOKENS,
    LOGS_KINDS,
    NOTES_ENDS,
    PAUSES_COLLECTOR,
    SCANS_IN_BULK,
    STEPS_SEE_ALL,
)


def _parse_text(source: _Source, start: Any) -> Any:
    if SCANS_IN_BULK:
        fast_path = _parse_in_bulk
    else:
        if CALLS_FUNCTIONS:
            fast_path = _parse_by_function
        else:
            return _Parser(_SCANNER, source, start).parse_whole()
    if PAUSES_COLLECTOR and source.length > _SHORT_TEXT:
        return _without_collector(partial(fast_path, source, start))
    return fast_path(source, start)


def _parse_by_function(source: _Source, start: Any) -> Any:
    first, position = _first_stack(source, start)[0], source.start
    last: Any = None
    token = None
    if not first.function:
        return _Parser(_SCANNER, source, start).parse()
    function, symbol, takes_token = first.function
    final = (first.moves or _filled(first).moves).get(symbol)
    source.padded = source.text + "\0"
    if NOTES_ENDS:
        source.end = position
    if STEPS_SEE_ALL:
        source.last = last = _before_first_token(position)
    if LOGS_KINDS:
        source.taken = []
    try:
        if takes_token:
            token = _guess(source, first.mode, position, last)
        result = function(source, position, token, 0)
    except ParseError as error:
        _Parser(_SCANNER, source, start).complete(error)
        raise
    if final and final.accepts:
        token = result[-1]
        if token and token[0] == "$end":
            return result[0]
        if not STEPS_SEE_ALL and not HAS_DUE_TOKENS and result[-2] == source.length:
            return result[0]
    parser = _Parser(_SCANNER, source, start)
    parser.stack, parser.last, parser.ahead = _taken_over(
        parser, parser.stack, parser.last, result
    )
    parser.before = parser.stack
    return parser.parse()
