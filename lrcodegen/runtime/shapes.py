"""The tuples that the parts of a parser pass to each other."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    # A kind, a text, a start and an end. The kind "" stands for no known token.
    _Token = tuple[Any, ...]
    # A state, the stack below, a value, and perhaps a start (None if empty) and an end.
    _Stack = tuple[Any, ...]
    # From the source, what can come, a position and the last token, the next token.
    _Read = Callable[[Any, Any, int, _Token], _Token]
