"""Scanning in bulk

Where the text alone tells each token, one call of `re` finds thousands. They are taken
as far as they fit, and the rest is left to a parser.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache
from itertools import chain, islice, repeat, starmap
from operator import length_hint
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _CUT, _LEADING, _TOKEN, _kinds_of
from lrcodegen.runtime.parsing.handing_over import _with_held
from lrcodegen.runtime.parsing.parser import _first_stack, _Parser
from lrcodegen.runtime.parsing.states import _settled_dry, _tried_by_tables
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.results.leaves import Token
from lrcodegen.runtime.results.positions import _new
from lrcodegen.runtime.scanning.scanner import _SCANNER
from lrcodegen.runtime.scanning.source import _Source
from lrcodegen.runtime.switches import BUILDS_TREE, IS_FED, SCANS_IN_PARTS

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack

_compiled: Any = cache(re.compile)


class _BulkScan:
    """Gives each token as its kind and its value, scanning a part of the text at a time."""

    def __init__(self, source: _Source) -> None:
        self.text = text = source.text
        if SCANS_IN_PARTS and source.length > 20_000:
            parts = starmap(self.scanned, _parts_of(text, source.start))
            self.tokens: Iterator[Any] = chain.from_iterable(parts)
            return
        self.tokens = self.scanned(source.start, source.length)

    def scanned(self, start: int, end: int) -> Iterator[Any]:
        if BUILDS_TREE:
            kinds, values = _leaves_in(self.text, start, end)
        else:
            kinds, values = _texts_in(self.text, start, end)
        unread = iter(kinds)
        self.part = start, len(kinds), unread
        return zip(unread, values)

    def position(self) -> int:
        """Where the token that was given last begins, or its gap does."""
        text, (start, count, unread) = self.text, self.part
        if not BUILDS_TREE:
            start = _compiled(_LEADING).match(text, start).end()
        index = count - 1 - length_hint(unread)
        later = islice(_compiled(_TOKEN).finditer(text, start), index, None)
        return next((int(match.start()) for match in later), len(text))


def _parse_in_bulk(source: _Source, start: Any) -> Any:
    stack, scan = _first_stack(source, start), _BulkScan(source)
    tokens = scan.tokens
    try:
        if IS_FED and stack[0].function:
            function, symbol, _ = stack[0].function
            source.end = source.start
            result = function(source, tokens, next(tokens), 0)
            if token := result[-1]:
                final = stack[0].moves.get(symbol)
                if token[0] == "$end" and final and final.accepts:
                    return result[0]
                held = [(symbol or source.symbol, *result[:-1])]
            else:
                token, held = source.stopped[1], source.held[::-1]
            stack, tokens = _with_held(stack, held, source.end), chain([token], tokens)
        state = stack[0]
        for kind, value in tokens:
            before = stack
            while rule := state.reductions[kind]:
                if reduce := rule.reduce:
                    stack = reduce(stack, rule, source)
                    state = stack[0]
                else:
                    state = rule.goto[stack[1][0]]
            if state is not stack[0]:
                stack = (state,) + stack[1:]
            target = state.moves.get(kind)
            if target is None:
                break
            if BUILDS_TREE:
                stack = target, stack, value, value.start, value.end
            else:
                stack = target, stack, value
            state = target
    except ParseError as error:
        source.complete(error, source.start, source.start)
        raise
    if kind == "$end" and state.accepts:
        return stack[2]
    if IS_FED and kind:
        before = _stack_before_first_refusal(source, start)
    # Leave a parser as the table loop would on refusing the token.
    parser, position = _Parser(_SCANNER, source, start), scan.position()
    before = _settled_dry(before, None)
    parser.stack, parser.before = stack, before if before[0].reductions[kind] else stack
    parser.last = parser.refused = "", "", position, position
    return parser.parse()


def _stack_before_first_refusal(source: _Source, start: Any) -> _Stack:
    """Find it by a run without actions, since the state functions keep no record."""
    stack = _settled_dry(_first_stack(source, start), None)
    for kind, _ in _BulkScan(source).tokens:
        after = _tried_by_tables(stack, kind)
        if after is None:
            break
        stack = after
    return stack


def _parts_of(text: str, start: int) -> Iterator[tuple[int, int]]:
    """The ranges that are scanned at one time. A small one stays in the cache."""
    while cut := _compiled(_CUT).search(text, start + 8000):
        yield start, cut.end()
        start = cut.start()
    yield start, len(text)


def _texts_in(text: str, start: int, end: int) -> tuple[list[str], list[Any]]:
    """The kinds and texts of the tokens, up to a character that begins none."""
    start = _compiled(_LEADING).match(text, start, end).end()
    texts = _compiled(_TOKEN).findall(text, start, end)
    last = texts.pop() if texts and not texts[-1] else "$end"
    kinds = _kinds_of(texts)
    if not last or end == len(text):
        kinds.append(last)
        texts.append("")
    return kinds, texts


def _leaves_in(text: str, start: int, end: int) -> tuple[list[str], list[Any]]:
    """The kinds and leaves of the tokens, up to a character that begins none."""
    pattern = _compiled(_TOKEN)
    parts, step = pattern.split(text[start:end]), pattern.groups + 1
    gaps, texts = parts[1::step], parts[pattern.groupindex["token"] :: step]
    del parts
    while texts and texts[-1] is None:
        texts.pop()
    kinds = _kinds_of(texts)
    leaves: list[Any] = list(starmap(_new, repeat((Token,), len(texts))))
    # Equal offsets and equal texts share one object, which keeps a tree small.
    known: dict[str, str] = {}
    for leaf, kind, piece, gap in zip(leaves, kinds, texts, gaps):
        leaf.kind = kind
        leaf.text = known.setdefault(piece, piece)
        leaf.start = start = start + len(gap) if gap else start
        leaf.end = start = start + len(piece)
    start += len(gaps[len(texts)])
    if start < end or end == len(text):
        kinds.append("$end" if start == end else "")
        leaves.append(None)
    return kinds, leaves
