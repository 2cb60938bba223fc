"""The search for the cheapest repair

This is CPCT+, from Diekmann and Tratt, "Don't Panic! Better, Fewer, Syntax Errors for LR
Parsers" (2020). Unlike theirs, a replacement is one edit, a single edit may stand a few
tokens before the error, and the budget is in steps and not in seconds.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _FILLERS, _tried
from lrcodegen.runtime.recovery.pieces import _Piece
from lrcodegen.runtime.scanning.scanner import _as_last_token

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack

_REPAIR_STEPS = 30_000
_GLOBAL_STEPS = 300_000
_SHIFTS_TO_GO_ON = 3  # a repair must let the parser take this many tokens
_SHIFTS_TO_PROVE = 20  # and this many more if it changes a token's text
_HORIZON = 2_000  # repairs of equal cost are compared over this many


class _Path:
    """A way through the input: a stack and a cursor, and the step that led there.

    A step takes `piece` as it is, or inserts `kind` before it, deletes it or replaces it.
    """

    __slots__ = (
        "before",
        "cursor",
        "dropped",
        "kind",
        "piece",
        "pieces",
        "shifts",
        "stack",
        "step",
    )

    def __init__(self, pieces: Any, stack: _Stack, cursor: Any) -> None:
        self.pieces, self.stack, self.cursor = pieces, stack, cursor
        self.before: Any = None
        self.step, self.kind, self.shifts, self.dropped = "take", "", 0, 0
        self.piece: Any = None

    def next_piece(self) -> _Piece:
        piece: _Piece = self.pieces.piece_at(self.cursor, self.stack)
        return piece

    def then(self, step: str, piece: _Piece, kind: str) -> _Path | None:
        self.pieces.steps += 1
        stack = self.stack if step == "delete" else _tried(self.stack, kind)
        if stack is None:
            return None
        passed = self.cursor if step == "insert" else piece.token
        path = _Path(self.pieces, stack, _as_last_token(kind, passed, self.cursor))
        path.before, path.step, path.piece, path.kind = self, step, piece, kind
        path.dropped = self.dropped + (step in ("delete", "replace"))
        return path

    def taking(self, piece: _Piece) -> _Path | None:
        return self.then("take", piece, piece.kind) if piece.kind else None

    def edits(self, piece: _Piece, may_cure: bool) -> Iterator[_Path | None]:
        """The paths that make one edit here, in the order of preference."""
        is_garbage = piece.kind == ""
        if is_garbage:
            yield from self.cures(piece) if may_cure else ()
            yield self.then("delete", piece, "")
        # To insert after a deletion would only repeat the other order.
        for kind in () if self.step == "delete" else _FILLERS:
            yield self.then("insert", piece, kind)
        if piece.kind != "$end":
            yield self.then("delete", piece, "")
            for kind in _FILLERS:
                yield self.then("replace", piece, kind)
        yield from self.cures(piece) if may_cure and not is_garbage else ()

    def cures(self, piece: _Piece) -> Iterator[_Path]:
        if self.step != "take":
            return
        for each in self.pieces.cured(piece, self.cursor):
            if path := self.with_cure(each):
                path.shifts = -_SHIFTS_TO_PROVE if each.cure else 0
                yield path

    def with_cure(self, piece: _Piece) -> _Path | None:
        if piece.kind in _FILLERS:
            return self.then("replace", piece, piece.kind)
        return self.then("delete", piece, "")

    def since(self, first: _Path) -> list[_Path]:
        steps, path = [], self
        while path is not first:
            steps.append(path)
            path = path.before
        return steps[::-1]

    def key(self) -> tuple[Any, ...]:
        """A key that is equal for paths that go on alike. Deep cells count by id."""
        states: list[Any] = []
        cell = self.stack
        while cell is not None and len(states) < 12:
            states.append(cell[0])
            cell = cell[1]
        return self.cursor, self.shifts, self.step == "delete", id(cell), *states


def _cheapest(
    starts: list[_Path], past: float, budget: int, earlier: list[_Path]
) -> list[_Path]:
    """The paths with the fewest edits that end, or take a few tokens beyond `past`.

    A single edit may also stand at one of the `earlier` places. No path is given if the
    search takes more than `budget` steps.
    """
    seen: dict[tuple[Any, ...], _Path] = {}
    level = starts
    while level:
        found, waiting = [], []
        for first in level:
            path: _Path | None = first
            while path is not None and seen.setdefault(path.key(), path) is path:
                if path.stack[0] is None or path.shifts == _SHIFTS_TO_GO_ON:
                    found.append(path)
                    break
                piece = path.next_piece()
                if past == float("inf") or piece.start >= past:
                    waiting.append((path, piece))
                shifts = path.shifts + (piece.start >= past)
                path, budget = path.taking(piece), budget - 1
                if path is not None:
                    path.shifts = shifts
        budget -= len(waiting) * 2 * len(_FILLERS)
        if found or budget < 0:
            return found
        waiting += ((path, path.next_piece()) for path in earlier)
        is_global = past == float("inf")
        edits = (path.edits(piece, may_cure=not is_global) for path, piece in waiting)
        level = [new for each in edits for new in each if new]
        if is_global:  # keep the user's text, and edit it as late as can be
            level.sort(key=lambda path: (path.dropped, -path.piece.start))
        earlier = []
    return []


def _furthest(paths: list[_Path]) -> _Path:
    """The first of the paths that go on longest, when run side by side."""
    running = dict(enumerate(paths))
    for _ in range(_HORIZON):
        pieces = {
            n: p.next_piece() for n, p in running.items() if p.stack[0] is not None
        }
        if min(running) not in pieces:
            break
        nearest = min(piece.start for piece in pieces.values())
        alive: dict[tuple[Any, ...], tuple[int, _Path]] = {}
        for number, path in running.items():
            waits = number not in pieces or pieces[number].start > nearest
            moved = path if waits else path.taking(pieces[number])
            if moved is not None:
                alive.setdefault(moved.key(), (number, moved))
        running = dict(alive.values()) or running
        if len(alive) < 2:
            break
    return paths[min(running)]


def _depth_of(stack: _Stack, known: dict[int, tuple[int, _Stack]]) -> int:
    """The number of cells. `known` has that by their id, and keeps them alive."""
    cells = []
    while stack is not None and id(stack) not in known:
        cells.append(stack)
        stack = stack[1]
    depth = 0 if stack is None else known[id(stack)][0]
    known.update((id(cell), (depth + n, cell)) for n, cell in enumerate(cells[::-1], 1))
    return depth + len(cells)


def _closed(path: _Path, end: _Piece) -> _Path | None:
    """Insert the fewest tokens that close something, until the input can end."""
    known: dict[int, tuple[int, _Stack]] = {}
    while not _tried(path.stack, "$end"):
        depth, work, seen = _depth_of(path.stack, known), [path], set()
        for tried in work:  # grows
            if _depth_of(tried.stack, known) < depth or _tried(tried.stack, "$end"):
                path = tried
                break
            has_budget = len(work) * len(_FILLERS) < 2 * _REPAIR_STEPS
            for kind in _FILLERS if has_budget else ():
                longer = tried.then("insert", end, kind)
                if longer is not None and longer.key() not in seen:
                    seen.add(longer.key())
                    work.append(longer)
        else:
            return None
    return path
