"""The symbols that a rule's function gets"""

from __future__ import annotations

from typing import Any


class YaccSymbol:
    """Holds a rule's result on the stack, and under `tracking` its position."""

    type: str
    value: Any
    lineno: int
    lexpos: int
    endlineno: int
    endlexpos: int

    def __repr__(self) -> str:
        return self.type


class YaccProduction:
    """This is the `p` that a rule's function gets.

    `p[0]` is the result, and the rule's symbols begin at `p[1]`. Negative indexes reach
    the symbols below them on the stack.
    """

    def __init__(self, s: Any, stack: Any = None) -> None:
        self.slice, self.stack = s, stack
        self.lexer: Any = None
        self.parser: Any = None

    def __getitem__(self, index: Any) -> Any:
        if type(index) is slice:
            return [symbol.value for symbol in self.slice[index]]
        return (self.slice if index >= 0 else self.stack)[index].value

    def __setitem__(self, index: int, value: Any) -> None:
        self.slice[index].value = value

    def __len__(self) -> int:
        return len(self.slice)

    def __iter__(self) -> Any:
        return (symbol.value for symbol in self.slice)

    def lineno(self, n: int) -> Any:
        return getattr(self.slice[n], "lineno", 0)

    def lexpos(self, n: int) -> Any:
        return getattr(self.slice[n], "lexpos", 0)

    def linespan(self, n: int) -> tuple[Any, Any]:
        return self.lineno(n), getattr(self.slice[n], "endlineno", self.lineno(n))

    def lexspan(self, n: int) -> tuple[Any, Any]:
        return self.lexpos(n), getattr(self.slice[n], "endlexpos", self.lexpos(n))

    def set_lineno(self, n: int, lineno: int) -> None:
        self.slice[n].lineno = lineno

    def set_lexpos(self, n: int, lexpos: int) -> None:
        self.slice[n].lexpos = lexpos

    def error(self) -> None:
        """Start error recovery."""
        raise SyntaxError


def _symbol(kind: str, value: Any = None) -> YaccSymbol:
    symbol = YaccSymbol()
    symbol.type, symbol.value = kind, value
    return symbol


def _track(symbol: YaccSymbol, stack: list[Any], size: int, lexer: Any) -> None:
    if not size:
        symbol.lineno, symbol.lexpos = lexer.lineno, lexer.lexpos
        return
    first, last = stack[-size], stack[-1]
    symbol.lineno, symbol.lexpos = first.lineno, first.lexpos
    symbol.endlineno = getattr(last, "endlineno", last.lineno)
    symbol.endlexpos = getattr(last, "endlexpos", last.lexpos)
