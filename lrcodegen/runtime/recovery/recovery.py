"""Recovery"""

from __future__ import annotations

from itertools import groupby, takewhile
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import (
    _DELAY,
    _FILLERS,
    _KINDS,
    _NO_TEXT,
    _SYNCHRONISING,
    _run,
)
from lrcodegen.runtime.parsing.parser import _Parser
from lrcodegen.runtime.recovery.pieces import _Piece
from lrcodegen.runtime.recovery.repair import (
    _GLOBAL_STEPS,
    _REPAIR_STEPS,
    _cheapest,
    _closed,
    _furthest,
    _Path,
)
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.results.leaves import Missing
from lrcodegen.runtime.scanning.scanner import _as_last_token, _Scanner
from lrcodegen.runtime.switches import BUILDS_TREE, HAS_FORCED_TOKENS, HAS_POSITIONS

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token

_MOST_POPS = 200
# All the searches of a call may take this many steps, and some for each token passed.
_STEPS_IN_ALL = 40_000
_STEPS_FOR_A_TOKEN = 4


def _no_token(source: Any, wanted: Any, position: int, last: _Token) -> _Token:
    """Read nothing, so that a parser stops after the token that it was given."""
    return "", "", position, position


def _past_skipped(piece: _Piece, cursor: _Token) -> _Token:
    """The cursor after a token that is skipped. Unlike an edit, that changes no text."""
    if HAS_FORCED_TOKENS:
        return _as_last_token(piece.kind, piece.token, cursor)
    return _as_last_token("", piece.token, cursor)


class _Recovery:
    """Tries tokens out along `path`. A parser follows with actions, as far as `done`."""

    def __init__(self, strategy: str, max_errors: int) -> None:
        strategies = {
            "repair": _Recovery.by_repair,
            "panic": _Recovery.by_panic,
            "productions": _Recovery.by_productions,
            "global": _Recovery.by_global,
        }
        if strategy not in strategies:
            raise ValueError(
                f"{strategy!r} is not repair, panic, productions or global"
            )
        if max_errors < 1:
            raise ValueError("max_errors must be at least 1")
        self.strategy, self.go_on = strategy, strategies[strategy]
        self.max_errors = max_errors
        self.errors: list[ParseError] = []
        self.count = 0  # of the tokens that actions have seen
        self.last_end = 0  # of the last of those
        self.made_up: set[int] = set()  # the offsets of such tokens
        self.unclosed: Any = None  # the path to such a token, its first piece, and all
        self.supplied_at = -1  # where skipping last met a token that has no text
        self.quiet_until = 0
        self.last_error: Any = None  # for which `error` was shifted

    def recover(self, pieces: Any, start: Any) -> tuple[Any, list[ParseError]]:
        self.pieces, self.source = pieces, pieces.source
        self.source.failed = self.failed
        self.parser = _Parser(_Scanner(_no_token, _no_token), self.source, start)
        self.path = self.done = _Path(pieces, self.parser.stack, self.parser.last)
        try:
            value = self.value()
        except ParseError as error:  # from %scan or %when
            self.source.complete(error, self.last_end, self.last_end)
            value, self.errors = None, [*self.errors, error]
        self.errors.sort(key=lambda error: error.offset)
        is_whole = len(self.errors) <= self.max_errors
        return value if is_whole else None, self.errors[: self.max_errors]

    def value(self) -> Any:
        _run(self.parser, None)
        while self.path.stack[0] is not None:
            piece = self.path.next_piece()
            if not self.unclosed and self.strategy in ("repair", "panic"):
                rest = self.pieces.unclosed(piece, self.path.stack)
                self.unclosed = rest and (self.path, piece, rest)
            path = self.path.taking(piece)
            if path is None and len(self.errors) < self.max_errors:
                path = (
                    self.past_unclosed() if self.unclosed else self.go_on(self, piece)
                )
            if path is None:
                return None
            self.path = path
            # A global repair may go back to the start, but the scanner cannot wait.
            if self.strategy != "global" or not _DELAY:
                self.catch_up(_DELAY if self.strategy == "repair" else 0)
        self.catch_up(0)
        return self.parser.stack[2]

    def failed(self, failure: Exception, origin: int | None) -> None:
        """Note that an action has raised. Its value is then None.

        After an error, actions get tokens and values that are made up, and what they
        raise then says nothing new.
        """
        if isinstance(failure, ParseError):
            origin = self.last_end if origin is None else origin
            self.source.complete(failure, origin, self.last_end)
            if failure.offset not in self.made_up:
                self.errors.append(failure)
        elif not self.errors:
            raise failure

    def catch_up(self, delay: int) -> None:
        steps, starts = self.path.since(self.done), []
        due = steps[: max(0, len(steps) - delay)]
        if any(path.step == "insert" for path in due):
            # What follows an inserted token may be scanned anew, and so start earlier.
            start = self.path.next_piece().start if steps[-1].step == "insert" else 0
            for path in reversed(steps):
                start = (
                    min(start, path.piece.start)
                    if path.step == "insert"
                    else path.piece.start
                )
                starts.append(start)
        for self.done in due:
            path, piece = self.done, self.done.piece
            start = max(starts.pop() if starts else piece.start, self.last_end)
            if path.step == "take":
                self.feed(piece.token)
            elif path.step != "delete":
                end = max(start, piece.token[3]) if path.step == "replace" else start
                text = piece.token[1] if piece.cure else Missing(_FILLERS[path.kind])
                self.made_up.add(start)
                self.feed((path.kind, text, start, end))
            path.before = None

    def feed(self, token: _Token) -> None:
        """Run the actions that this token calls for."""
        if token[2] == token[3] and token[0] in ("$end", "NEWLINE", "DEDENT"):
            token = *token[:2], self.last_end, self.last_end
        _run(self.parser, token)
        self.count, self.last_end = self.count + 1, token[3]

    def report(self, piece: _Piece) -> ParseError:
        self.errors.append(self.pieces.error_at(piece, self.path.stack))
        return self.errors[-1]

    def describe(self, error: ParseError, steps: list[_Path]) -> None:
        """Rewrite the error's message to say what was done."""
        edits = [path for path in steps if path.step != "take"]
        error.repairs = tuple(
            (each.step, each.piece.start, each.kind) for each in edits
        )
        phrases = []
        for (step, _), run in groupby(
            edits,
            lambda p: (p.step, p.piece.cure or p.step == "insert" and p.piece.start),
        ):
            paths = list(run)
            old = " ".join(self.pieces.name_of(path.piece) for path in paths[:8])
            new = " ".join(_KINDS.get(path.kind, "") for path in paths[:8])
            more = " and more" if len(paths) > 8 else ""
            if paths[0].piece.cure:
                phrase = paths[0].piece.cure
            elif step == "insert":
                phrase = (
                    f"expected {new}{more} before {self.pieces.name_of(paths[0].piece)}"
                )
            else:
                phrase = (
                    f"delete {old}{more}"
                    if step == "delete"
                    else f"replace {old} with {new}"
                )
            is_earlier = paths[0].piece.start < error.offset
            phrases.append(phrase + " earlier on" if is_earlier else phrase)
        error.args = (", and ".join(phrases),)

    def by_repair(self, piece: _Piece) -> _Path | None:
        earlier = [step.before for step in self.path.since(self.done)[::-1]]
        earlier = list(takewhile(lambda path: path.step == "take", earlier))
        error = self.report(piece)
        self.path.shifts = 0
        left = _STEPS_IN_ALL + _STEPS_FOR_A_TOKEN * self.count - self.pieces.steps
        found = _cheapest([self.path], piece.start, min(left, _REPAIR_STEPS), earlier)
        if not found:
            return self.skip(piece, error)
        best = _furthest(found)
        steps = best.since(self.done)
        old = self.path.since(self.done)
        self.describe(error, [step for step in steps if step not in old])
        return best

    def past_unclosed(self) -> _Path | None:
        """Report a string or comment that runs to the end of the text as the one error."""
        before, piece, rest = self.unclosed
        path: Any = None
        if before is self.done or before in self.path.since(self.done):
            path = before.with_cure(rest)
        path = path or self.path.then("delete", rest, "")
        self.errors.append(self.pieces.error_at(piece, before.stack))
        self.describe(self.errors[-1], [path])
        self.errors[-1].incomplete = True
        while path.stack[0] is not None:
            piece = path.next_piece()
            if (after := path.taking(piece)) is None:
                closed = _closed(path, piece)
                return closed.taking(piece) if closed else None
            path = after
        ended: _Path = path
        return ended

    def by_global(self, piece: _Piece) -> _Path | None:
        first = self.report(piece)
        found = _cheapest([self.done], float("inf"), _GLOBAL_STEPS, [])
        if not found:
            budget = f"no repair was found within the budget of {_GLOBAL_STEPS:,} steps"
            first.args = (f"{first.message}; {budget}",)
            return None
        edits = [path for path in found[0].since(self.done) if path.step != "take"]
        for path in edits[1:]:  # no error stands before the first
            is_later = path.piece.start >= piece.start
            place = (
                (path.piece, path.before.stack)
                if is_later
                else (piece, self.path.stack)
            )
            self.errors.append(self.pieces.error_at(*place))
        for error, path in zip(self.errors, edits):
            self.describe(error, [path])
        return found[0]

    def by_panic(self, piece: _Piece) -> _Path | None:
        return self.skip(piece, self.report(piece))

    def skip(self, piece: _Piece, error: ParseError) -> _Path | None:
        """Drop input and stack until a synchronising token, or the next, fits."""
        self.catch_up(0)
        cursor, is_after = self.path.cursor, False
        while piece.kind != "$end":
            is_synchronising = piece.kind in _SYNCHRONISING
            if is_synchronising or is_after:
                path = self.popped_for(piece, cursor)
                if path is not None:
                    name = self.pieces.name_of(piece)
                    error.args = (f"{error.message}; went on at {name}",)
                    return path
            cursor, is_after = _past_skipped(piece, cursor), is_synchronising
            piece = self.next_to_skip(cursor)
        self.done = _Path(self.pieces, self.parser.stack, cursor)
        path = _closed(self.done, piece)
        return path.taking(piece) if path else self.popped_for(piece, cursor)

    def next_to_skip(self, cursor: _Token) -> _Piece:
        """The next piece, where one that has no text is offered only once."""
        piece: _Piece = self.pieces.piece_at(cursor, self.parser.stack)
        if piece.token[3] == cursor[3] and piece.token[4:] == cursor[4:]:
            if self.supplied_at == cursor[3]:
                cursor = _as_last_token(piece.kind, piece.token, cursor)
                piece = self.pieces.piece_at(cursor, None)
            self.supplied_at = cursor[3]
        return piece

    def popped_for(self, piece: _Piece, cursor: Any) -> _Path | None:
        cell = self.parser.stack
        for _ in range(_MOST_POPS):
            path = _Path(self.pieces, cell, cursor).taking(piece)
            if path is not None:
                self.drop_to(cell)
                self.done = path.before
                return path
            cell = cell[1]
            if cell is None:
                break
        return None

    def drop_to(self, cell: _Stack) -> None:
        """Pop the stack. If the new top is an empty rule, it spans what is dropped."""
        if HAS_POSITIONS and cell[1] and cell[3] is None:
            start, above = None, self.parser.stack
            while above is not cell:
                start, above = start if above[3] is None else above[3], above[1]
            if start is not None:
                cell = (*cell[:3], start, self.parser.stack[4])
        self.parser.stack = cell

    def by_productions(self, piece: _Piece) -> _Path | None:
        """Shift `error` as yacc does, which reports none within three tokens of the last."""
        shifted = self.count - self.quiet_until + 3
        if shifted >= 3:
            self.last_error = self.report(piece)
        elif shifted:
            self.last_error = self.pieces.error_at(piece, self.path.stack)
        cursor = self.path.cursor
        if shifted == 0:
            if piece.kind == "$end":
                return None
            cursor = _past_skipped(piece, cursor)
        # The token is not taken, but the default reductions before it are made.
        _run(self.parser, piece.token)
        cell = self.parser.stack
        while "error" not in cell[0].moves:
            cell = cell[1]
            if cell is None:
                return None
        self.drop_to(cell)
        if BUILDS_TREE:
            self.feed(("error", _NO_TEXT, piece.start, piece.start))
        else:
            self.feed(("error", self.last_error, piece.start, piece.start))
        self.quiet_until = self.count + 3
        self.done = _Path(self.pieces, self.parser.stack, cursor)
        return self.done
