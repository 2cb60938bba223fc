"""Errors"""

from __future__ import annotations

import re
from functools import cached_property
from typing import Any

from lrcodegen.runtime.switches import HAS_RECOVERY, IS_BYTES


class ParseError(ValueError):
    """The input is not valid, from `offset` on.

    `found` is the kind of the token there, or else the character. `expected` has every
    kind that could come there.
    """

    if HAS_RECOVERY:
        # What recovery did: "insert", "delete" or "replace", an offset, the new kind.
        repairs: tuple[tuple[str, int, str], ...] = ()

    def __init__(
        self, message: str, filename: str = "<input>", offset: int = -1, found: str = ""
    ) -> None:
        ValueError.__init__(self, message)
        self.filename, self.found, self.excerpt = filename, found, ""
        self.offset, self.line, self.column = max(offset, 0), 1, max(offset, 0) + 1
        self.expected: tuple[str, ...] = ()
        self.incomplete = found == "$end"
        self._has_offset = offset >= 0

    @cached_property
    def incomplete(self) -> bool:
        """Whether the input merely ended too early. This may take a second scan."""
        return bool(vars(self).pop("_find_out_if_incomplete")())

    @property
    def message(self) -> str:
        return str(self.args[0])

    def __str__(self) -> str:
        place = f"{self.filename}:{self.line}:{self.column}"
        return f"{place}: error: {self.message}{self.excerpt}"

    def __reduce__(self) -> Any:
        self.incomplete = self.incomplete  # the second scan cannot be pickled
        return ValueError.__reduce__(self)


def _locate(error: ParseError, text: str, filename: str) -> ParseError:
    """Fill in the line, the column and the excerpt, from the error's offset."""
    before, after = text[: error.offset].removeprefix("\ufeff"), text[error.offset :]
    error.filename, error.incomplete = filename, not after
    error.found = (error.found or after[0]) if after else "$end"
    error.line = before.count("\n") + before.count("\r") - before.count("\r\n") + 1
    before = before[max(before.rfind("\n"), before.rfind("\r")) + 1 :]
    error.column = len(before) + 1
    if IS_BYTES:
        before, after = _escaped_around(before, after)
    else:
        before = before if len(before) < 70 else "..." + before[-60:]
        after = re.split(r"[\r\n]", after[:60])[0]
    line = "".join(c if c.isprintable() else " " for c in before + after)
    error.excerpt = f"\n    {line}\n    {' ' * len(before)}^"
    return error


def _escaped_around(before: str, after: str) -> tuple[str, str]:
    """The bytes on each side of an error, as up to 40 characters with escapes."""
    left, right = before[-40:], after[:40]
    while len(left.encode("unicode_escape")) > 40:
        left = left[1:]
    while len(right.encode("unicode_escape")) > 40:
        right = right[:-1]
    left = left if left == before else "..." + left
    return (
        left.encode("unicode_escape").decode(),
        right.encode("unicode_escape").decode(),
    )


def _shown(text: Any) -> str:
    """A piece of the input as a message quotes it."""
    if IS_BYTES:
        text = text if isinstance(text, str) else text.decode("latin-1")
        return ascii(text if len(text) < 40 else text[:36] + "...")
    return repr(text if len(text) < 40 else text[:36] + "...")
