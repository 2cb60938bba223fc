"""Tokens, errors and logs"""

from __future__ import annotations

import sys
from types import ModuleType
from typing import Any

# These are filled in below. Programs set options in them, such as `yacc.error_count`.
lex: Any = ModuleType(f"{__name__}.lex")
yacc: Any = ModuleType(f"{__name__}.yacc")


class LexToken:
    """Holds a token's type, value and position. A rule may add other attributes."""

    type: Any
    value: Any
    lineno: int
    lexpos: int
    lexer: Any

    def __repr__(self) -> str:
        return f"LexToken({self.type},{self.value!r},{self.lineno},{self.lexpos})"


class LexError(Exception):
    """No token rule matches. `text` is the rest of the input."""

    def __init__(self, message: str, text: str = "") -> None:
        super().__init__(message)
        self.text = text


class YaccError(Exception):
    """The parser cannot be made."""


class GrammarError(YaccError):
    """A grammar rule or a precedence declaration is wrong."""


class PlyLogger:
    """Writes messages to a file, with the methods of a `logging.Logger`."""

    def __init__(self, f: Any) -> None:
        self.f = f

    def info(self, message: str, *values: Any, **ignored: Any) -> None:
        print(message % values if values else message, file=self.f)

    debug = critical = info

    def warning(self, message: str, *values: Any, **ignored: Any) -> None:
        self.info(f"WARNING: {message}", *values)

    def error(self, message: str, *values: Any, **ignored: Any) -> None:
        self.info(f"ERROR: {message}", *values)


class NullLogger:
    """Accepts any call, and does nothing."""

    def __getattr__(self, name: str) -> NullLogger:
        return self

    def __call__(self, *arguments: Any, **keywords: Any) -> NullLogger:
        return self


def _names_of_caller(levels: int) -> dict[str, Any]:
    caller = sys._getframe(levels)
    return {**caller.f_globals, **caller.f_locals}


def _definitions(api: Any, owner: Any, prefix: str, *others: str) -> dict[str, Any]:
    """Return the `t_` or `p_` definitions of `owner`, and those named in `others`.

    Without an owner, they are those of the code that has called `lex` or `yacc`.
    """
    if owner is not None:
        names = (
            name for name in dir(owner) if name.startswith(prefix) or name in others
        )
        return {name: getattr(owner, name) for name in names}
    visible = api.get_caller_module_dict(3)  # a program's wrapper may replace it
    return {n: v for n, v in visible.items() if n.startswith(prefix) or n in others}


def _location_of(function: Any) -> str:
    return f"{function.__code__.co_filename}:{function.__code__.co_firstlineno}"
