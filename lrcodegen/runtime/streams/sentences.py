"""Sentences

A sentence goes on as long as a token can continue it. Where none can, the parser is given
the end of input in its place. The tables see to it that the refused token has caused only
reductions that the end of input calls for too.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _FINAL, _KINDS, _NO_TEXT, _STARTS, _tried
from lrcodegen.runtime.parsing.parser import _Parser
from lrcodegen.runtime.parsing.states import _state
from lrcodegen.runtime.results.positions import Lines
from lrcodegen.runtime.scanning.choice import _is_wanted
from lrcodegen.runtime.scanning.implied import (
    _empty_token,
    _implied_candidates,
    _skipped_before,
)
from lrcodegen.runtime.scanning.scanner import _SCANNER, _Scanner
from lrcodegen.runtime.scanning.source import _Source, _Starved
from lrcodegen.runtime.switches import (
    HAS_FORCED_TOKENS,
    HAS_IMPLIED_TOKENS,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


class _Sentence:
    """The sentence that a parser is reading. It has no token up to `begin`."""

    def __init__(self, start: Any, begin: int) -> None:
        self.begin = begin
        self.first_stack = _STARTS[start]
        self.final = start in _FINAL and _state(_FINAL[start])

    def is_begun(self, last: _Token) -> bool:
        return bool(last[3] > self.begin)


class _NoMoreSentences(Exception):
    """The input has ended between two sentences."""


def _choose_or_end(source: _Source, stack: _Stack, position: int, last: _Token) -> Any:
    """The next token of the sentence, or the end of input if none can continue it."""
    is_begun = source.sentence.is_begun(last)
    try:
        token = _SCANNER.choose(source, stack, position, last)
    except _Starved as starved:
        if is_begun and _can_end(stack) and _is_over(source, stack, last, starved):
            return _empty_token("$end", position, last)
        raise
    if token[0] == "$end" and not is_begun:
        raise _NoMoreSentences
    if not is_begun or (token[0] and _tried(stack, token[0])):
        return token
    if _can_end(stack):
        return _empty_token("$end", position, last)
    if HAS_IMPLIED_TOKENS:
        skipped = _skipped_before(source, position, token)
        for kind, further in _implied_candidates(source, stack, skipped, token[0]):
            if _can_end(further):
                return _empty_token(kind, position, last)
    return token


def _can_end(stack: _Stack) -> bool:
    """Whether a sentence is whole. A `$` in a rule is only the true end of input."""
    after = _tried(stack, "$end")
    return after is not None and after[0] is None


def _is_over(source: _Source, stack: _Stack, last: _Token, starved: _Starved) -> bool:
    """Whether no token can continue the sentence, whatever text is still to come."""
    if not HAS_FORCED_TOKENS and not starved.is_wanted:
        return True
    others = (kind for kind in _KINDS if kind != "$end")
    return not any(_is_wanted(source, stack, last[3], last[3], k) for k in others)


_SENTENCE_SCANNER = _Scanner(_SCANNER.guess, _choose_or_end)


def _parse_prefix(
    given: Any, position: int, filename: str, start: Any, ctx: Any
) -> tuple[Any, int]:
    source = _Source(_NO_TEXT, filename, ctx)
    source.text, source.data, source.padded, source.lines, first = _prepared(
        given, filename
    )
    source.length, source.start = len(source.text), max(position, first)
    if not 0 <= position <= source.length:
        raise ValueError(f"the position {position} is not in the text")
    parser = _Parser(_SENTENCE_SCANNER, source, start)
    source.sentence = _Sentence(start, -1)
    return parser.parse(), parser.last[3]


_LAST_PREPARED: list[Any] = [(object(), None)]


def _prepared(given: Any, filename: str) -> Any:
    """What it takes a pass over the text to get.

    That of the last text is kept, or a loop of `parse_prefix` calls would be quadratic.
    """
    text, prepared = _LAST_PREPARED[0]
    if text is not given:
        whole = _Source(given, filename, None)
        lines = Lines(whole.data)
        prepared = whole.text, whole.data, whole.text + "\0", lines, whole.start
        if isinstance(given, (str, bytes)):  # others may change
            _LAST_PREPARED[0] = given, prepared
    return prepared
