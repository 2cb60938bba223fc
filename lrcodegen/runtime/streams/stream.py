"""Streams

Chunks go into a window, and a parser reads sentences there until it must wait for more.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _KINDS, _RECORD_END
from lrcodegen.runtime.parsing.functions import _sentences_by_function
from lrcodegen.runtime.parsing.parser import _Parser
from lrcodegen.runtime.parsing.retracing import _stack_before
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.scanning.scanner import _before_first_token, _scanning_position
from lrcodegen.runtime.scanning.source import _Starved
from lrcodegen.runtime.streams.chunks import _BLOCK, _chunks_of, _Decoder
from lrcodegen.runtime.streams.sentences import _NoMoreSentences, _Sentence
from lrcodegen.runtime.streams.waiting import _Wait
from lrcodegen.runtime.streams.window import _WINDOW_SCANNER, _Window
from lrcodegen.runtime.switches import (
    CALLS_FUNCTIONS,
    HAS_LONG_TRIALS,
    HAS_POSITIONS,
    READS_GAPS,
)

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Token

_KEPT = 256  # characters before the position, for excerpts and for looking behind
_DROPPED = 4096  # at least so many at a time


class _Reader:
    """Gives batches of values. Each must be used up before the next is asked for."""

    def __init__(
        self,
        filename: str,
        start: Any,
        ctx: Any,
        on_error: Any,
        max_token: int,
        max_depth: int,
    ) -> None:
        if min(max_token, max_depth) < 1:
            raise ValueError("max_token and max_depth must be at least 1")
        self.on_error, self.max_token = on_error, max_token
        self.window = _Window(filename, ctx, max_depth)
        self.parser = _Parser(_WINDOW_SCANNER, self.window, start)
        self.sentence = self.window.sentence = _Sentence(start, 0)
        self.decoder, self.wait = _Decoder(), _Wait()
        self.size = 0  # of all the text that has come
        self.skipped_to = 0  # the offset to which the gap before a token is scanned
        self.open_at: int | None = None  # the start of a token that could go on
        self.bad_end: int | None = None  # a bad record ends here or later
        self.last_error: ParseError | None = None
        self.sentence_start = 0

    def values_in(self, source: Any) -> Iterator[Any]:
        for chunk in _chunks_of(source):
            for batch in self.batches_of(chunk):
                yield from batch
        for batch in self.last_batches():
            yield from batch

    def batches_of(self, chunk: Any, is_last: bool = False) -> Iterator[Iterator[Any]]:
        """Take a chunk in. At most one character past `max_token` is held at a time.

        So whether that limit is met does not depend on the chunks.
        """
        window = self.window
        if not self.size and isinstance(chunk, str) and chunk.startswith("\ufeff"):
            window.lines.line_starts[0] = 1
            self.begin_sentence(_before_first_token(1))
        for text, fault in self.decoder.texts(chunk, is_last):
            taken = 0
            while taken < len(text):
                held = self.size - window.base - _scanning_position(self.parser.last)
                room = self.max_token + 1 - held
                part = text[taken : taken + min(room, max(_BLOCK, held))]
                taken, self.size = taken + len(part), self.size + len(part)
                window.lines.add(part)
                if len(part) == room or self.wait.ends_with(part):
                    yield self.resumed()
            if fault:
                yield self.resumed()
                yield self.past_bad_bytes(fault)

    def last_batches(self) -> Iterator[Iterator[Any]]:
        yield from self.batches_of(b"", is_last=True)
        yield self.resumed()
        self.window.is_open = False
        yield self.resumed()

    def resumed(self) -> Iterator[Any]:
        """The values that the window now finishes."""
        self.move_window()
        self.wait.left, self.wait.name = 0, ""
        while self.bad_end is None or self.finds_end_of_record(self.bad_end):
            try:
                try:
                    self.guess_again()
                    yield from self.sentences()
                except _Starved as starved:
                    self.wait_for(starved)
                except _NoMoreSentences:
                    pass
                return
            except ParseError as error:
                self.skip_record(error)

    def sentences(self) -> Iterator[Any]:
        parser, window, sentence = self.parser, self.window, self.sentence
        while True:
            if CALLS_FUNCTIONS and parser.stack[1] is None and not parser.refused:
                yield from _sentences_by_function(parser, self.begin_sentence)
            is_at_end = parser.last[3] == len(window.text)
            if is_at_end and not sentence.is_begun(parser.last):
                return
            value = parser.parse()
            if not sentence.is_begun(parser.last):
                return
            self.begin_sentence(parser.last)
            yield value

    def begin_sentence(self, last: _Token) -> None:
        parser, sentence = self.parser, self.sentence
        sentence.begin, self.sentence_start = last[3], self.window.base + last[3]
        parser.stack = parser.before = *sentence.first_stack, None, self.sentence_start
        parser.last, parser.refused, parser.is_spoilt = last, None, False
        if CALLS_FUNCTIONS:
            parser.trail = None

    def guess_again(self) -> None:
        """Have a token that was cut short guessed anew, as if it had come whole."""
        parser, window = self.parser, self.window
        if window.is_open:
            self.open_at = None
        if not parser.refused or parser.refused[0] or parser.is_spoilt:
            return
        if self.skipped_to - window.base > parser.last[3] + _KEPT:
            # A long gap is scanned from its start only once its end has come.
            window.skipped_to = self.skipped_to - window.base
            try:
                parser.scanner.choose(
                    window, parser.before, parser.last[3], parser.last
                )
            except ParseError:
                pass  # it is met again
            finally:
                window.skipped_to = 0
        parser.refused = None

    def wait_for(self, starved: _Starved) -> None:
        parser, window, start = self.parser, self.window, starved.start
        if CALLS_FUNCTIONS:
            _stack_before(parser)  # now, while the window still has the text for it
        if starved.last:
            self.replace_last_token(starved.last)
        if not READS_GAPS and not self.sentence.is_begun(parser.last):
            self.sentence.begin = start
            self.replace_last_token(_before_first_token(start))
        position = _scanning_position(parser.last)
        if len(window.text) - position > self.max_token:
            name = _KINDS.get(starved.name, "the ignored text")
            start = start if starved.name in _KINDS else position
            message = f"{name} does not end within max_token, {self.max_token:,}"
            raise window.refusal(message, start, len(window.text))
        self.skipped_to = window.base + start
        if starved.is_wanted and start < len(window.text):
            self.open_at = window.base + start
        self.wait = _Wait(starved.name, window.text[start:], starved.lacking)

    def replace_last_token(self, last: _Token) -> None:
        parser = self.parser
        if CALLS_FUNCTIONS and parser.trail and parser.trail.end is parser.last:
            parser.trail.last = parser.trail.end = last
        parser.last = last

    def move_window(self) -> None:
        window, last = self.window, self.parser.last
        dropped = _scanning_position(last) - _KEPT
        if dropped <= _DROPPED:
            window.move(0)
            return
        window.move(dropped)
        self.sentence.begin -= dropped
        self.replace_last_token((*last[:2], 0, last[3] - dropped, *last[4:]))
        if refused := self.parser.refused:
            start, end = refused[2] - dropped, refused[3] - dropped
            self.parser.refused = *refused[:2], start, end
        self.forget_text()

    def forget_text(self) -> None:
        """Drop the text that no span or error can quote any more."""
        window, start = self.window, self.window.base
        if HAS_LONG_TRIALS and self.sentence.begin >= 0:
            window.trials = None
        if HAS_POSITIONS:
            if self.bad_end is None and self.sentence.is_begun(self.parser.last):
                start += min(0, self.sentence.begin - _KEPT)
            if start > window.lines.offsets[0] + _DROPPED:
                lines, window.lines = window.lines, window.lines.since(start)
                if self.sentence_start < start:  # an empty rule may lie there
                    window.lines.earlier = lines.locate(self.sentence_start)
        else:
            window.lines = window.lines.since(start)

    def past_bad_bytes(self, message: str) -> Iterator[Any]:
        """Treat undecodable bytes as one invalid character, which can end a sentence."""
        window = self.window
        window.lines.add("\ufffd")
        self.size += 1
        end = self.size - window.base
        window.undecoded = window.refusal(message, end - 1, end)
        yield from self.resumed()
        if self.bad_end is None:
            self.skip_record(window.undecoded)
        self.begin_sentence(_before_first_token(len(window.text)))
        self.bad_end, window.undecoded = self.size, None

    def skip_record(self, error: ParseError) -> None:
        """Report an error, and give up a record that has at least the tokens taken."""
        window, earlier = self.window, self.last_error
        if error.expected and self.open_at is not None and not window.is_open:
            error.incomplete |= self.open_at <= error.offset
        if self.on_error is None:
            raise error
        end, begin = self.parser.last[3], max(self.sentence.begin, 0)
        is_cut_too = earlier and earlier.incomplete and earlier.offset < error.offset
        if is_cut_too and error.incomplete:
            position = end = len(window.text)  # or each would search all the rest
        elif not self.sentence.is_begun(self.parser.last):
            position = max(error.offset - window.base, begin)
            end = position + 1
        else:
            position = max(end - 16, begin)  # it may end in a separator
        self.begin_sentence(_before_first_token(position))
        self.bad_end, self.last_error = window.base + end, error
        if not earlier or earlier.offset != error.offset:
            self.on_error(error)

    def finds_end_of_record(self, bad_end: int) -> bool:
        window, end = self.window, len(self.window.text)
        position = end
        for found in re.compile(_RECORD_END).finditer(
            window.padded, self.sentence.begin
        ):
            if found.end() > end and window.is_open:
                position = max(found.start(), end - self.max_token)
                self.begin_sentence(_before_first_token(position))
                return False
            if window.base + found.end() >= bad_end or found.end() > end:
                position = min(found.end(), end)
                break
        self.begin_sentence(_before_first_token(position))
        self.bad_end = self.open_at = None
        return True

    def is_in_sentence(self) -> bool:
        window, last = self.window, self.parser.last
        rest = window.lines[window.base + _scanning_position(last) : self.size]
        is_blank = rest.isspace() and self.wait.name not in _KINDS
        return self.sentence.is_begun(last) or bool(rest and not is_blank)
