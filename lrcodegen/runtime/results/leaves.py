"""Tokens as objects"""

from __future__ import annotations

from typing import Any

from lrcodegen.runtime.generated import _Text
from lrcodegen.runtime.results.positions import _new
from lrcodegen.runtime.switches import HAS_RECOVERY, IS_BYTES


class Token:
    """A piece of the text. `kind` is its name in the grammar, or a literal's text."""

    __slots__ = ("end", "kind", "start", "text")
    __match_args__ = ("kind", "text", "start", "end")

    def __init__(self, kind: str, text: _Text, start: int = 0, end: int = 0) -> None:
        self.kind = kind
        self.text = text
        self.start = start
        self.end = end

    if HAS_RECOVERY:

        @property
        def missing(self) -> bool:
            """Whether recovery has made this token up."""
            return isinstance(self.text, Missing)

    def __reduce__(self) -> tuple[Any, ...]:
        return Token, (self.kind, self.text, self.start, self.end)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Token) and self.__reduce__() == other.__reduce__()

    def __hash__(self) -> int:
        return hash((self.kind, self.start, self.end))

    def __repr__(self) -> str:
        return "Token" + repr(self.__reduce__()[1])


class Missing(_Text):
    """The text of a token that recovery has made up."""

    __slots__ = ()

    if IS_BYTES:

        def __new__(cls, text: Any = b"") -> Any:
            data = text.encode("latin-1") if isinstance(text, str) else text
            return _Text.__new__(cls, data)


def _leaf(kind: str, text: _Text, start: int, end: int) -> Token:
    """Make a `Token`, faster than a call of the class does."""
    leaf = _new(Token)
    leaf.kind = kind
    leaf.text = text
    leaf.start = start
    leaf.end = end
    return leaf
