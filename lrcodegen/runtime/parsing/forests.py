"""The readings that GLR has found

A forest is a plain cell, or a list: None, its readings, its start and its end. Each
reading is a rule with a forest for each of its symbols.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _PRODUCTIONS
from lrcodegen.runtime.results.errors import ParseError
from lrcodegen.runtime.results.positions import _offsets

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack


class AmbiguityError(ParseError):
    """The text from `offset` to `end` has several parses. `readings` shows two."""

    end = 0
    readings: tuple[str, ...] = ()


def _evaluated(forest: Any, source: Any, choices: list[list[int]]) -> _Stack:
    """Run the actions of one reading, and give its cell.

    For each place with several readings, `choices` has the one to take and their
    number. More are added as they are met.
    """
    stack: _Stack = (None, None, None, None, forest[-1])
    work, used = [forest], 0
    while work:
        node = work.pop()
        if isinstance(node, list):
            readings, taken = list(node[1].values()), 0
            if len(readings) > 1:
                if used == len(choices):
                    choices.append([0, len(readings)])
                taken, used = choices[used][0], used + 1
            rule, children = readings[taken]
            work += ((rule, node[-1]), *reversed(children))
        elif len(node) > 2:
            stack = (None, stack, *node[2:])
        elif not node[0].length:  # it lies at the end of the token before it
            cell = node[0].reduce((None, None, None, None, node[1]), node[0], source)
            stack = (None, stack, *cell[2:])
        elif node[0].reduce:
            stack = node[0].reduce(stack, node[0], source)
    return stack


def _readings(forest: Any, source: Any) -> Iterator[Any]:
    choices: list[list[int]] = []
    while True:
        try:
            value = _evaluated(forest, source, choices)[2]
        except ParseError as error:
            source.complete(error, 0, 0)
            raise
        yield value
        while choices and choices[-1][0] + 1 == choices[-1][1]:
            choices.pop()
        if not choices:
            return
        choices[-1][0] += 1


def _check_unambiguous(forest: Any, source: Any) -> None:
    """Raise an error at the shortest text that has several readings, if any has."""
    inner = [forest] if isinstance(forest, list) else []
    seen: set[int] = set()
    for node in inner:  # grows
        for _, children in node[1].values():
            new = [c for c in children if isinstance(c, list) and id(c) not in seen]
            seen.update(map(id, new))
            inner += new
    ambiguous = {_offsets(*node[2:]): node for node in inner[::-1] if len(node[1]) > 1}
    if ambiguous:
        smallest = min(ambiguous, key=lambda span: (span[1] - span[0], span))
        raise _ambiguity(ambiguous[smallest], source)


def _ambiguity(forest: Any, source: Any) -> AmbiguityError:
    def shown(child: Any) -> str:
        start, end = _offsets(*child[-2:])
        piece = " ".join(source.quote(start, end).split())
        piece = piece if len(piece) < 40 else piece[:17] + " ... " + piece[-17:]
        return piece if _is_one_token(child, piece) else f"[{piece}]"

    readings = []
    for rule, children in list(forest[1].values())[:2]:
        parts = " ".join(map(shown, children)) or "nothing"
        readings.append(f"{parts} by {_PRODUCTIONS[rule.name]}")
    start, end = _offsets(*forest[2:])
    message = "this is ambiguous: it reads as " + ", and as ".join(readings)
    error = AmbiguityError(message, offset=start)
    error.end, error.readings = end, tuple(readings)
    return error


def _is_one_token(forest: Any, text: str) -> bool:
    """Whether a forest holds one token. Of a plain cell, only its text can tell."""
    while isinstance(forest, list):
        _, children = next(iter(forest[1].values()))
        if len(children) != 1:
            return False
        forest = children[0]
    is_short = forest[-2] == forest[-1] - 1 or re.fullmatch(r"\w+|\W+", text)
    return isinstance(forest[0], tuple) or bool(is_short)
