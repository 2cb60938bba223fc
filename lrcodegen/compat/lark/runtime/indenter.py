"""Postlexers, which stand between the scanner and the parser"""

from __future__ import annotations

from collections.abc import Collection, Iterator

from lrcodegen.compat.lark.runtime.errors import LarkError
from lrcodegen.compat.lark.runtime.nodes import Token


class PostLex:
    @property
    def always_accept(self) -> Collection[str]:
        """The scanner looks for these token types in every state."""
        return ()

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        return stream


class DedentError(LarkError):
    """A line's indentation matches that of no open block."""


class Indenter(PostLex):
    """Adds a token where a block opens or closes, and drops line ends inside brackets.

    A subclass sets the six names below. A token of `NL_type` ends with the indentation of
    the next line.
    """

    NL_type: str
    OPEN_PAREN_types: Collection[str]
    CLOSE_PAREN_types: Collection[str]
    INDENT_type: str
    DEDENT_type: str
    tab_len: int

    def __init__(self) -> None:
        self.paren_level, self.indent_level = 0, [0]

    @property
    def always_accept(self) -> Collection[str]:
        return [self.NL_type]

    def process(self, stream: Iterator[Token]) -> Iterator[Token]:
        self.paren_level, self.indent_level = 0, [0]
        return self._process(stream)

    def handle_NL(self, token: Token) -> Iterator[Token]:
        """Yield a line end, and then a token for each block that opens or closes there."""
        if self.paren_level:
            return
        yield token
        _, line_break, margin = token.rpartition("\n")
        if not line_break:  # a comment at the end of the text
            return
        width = margin.count("\t") * self.tab_len + margin.count(" ")
        levels = self.indent_level
        if width > levels[-1]:
            levels.append(width)
            yield Token.new_borrow_pos(self.INDENT_type, margin, token)
            return
        while width < levels[-1]:
            del levels[-1]
            yield Token.new_borrow_pos(self.DEDENT_type, margin, token)
        if width != levels[-1]:
            raise DedentError(
                f"line {token.end_line} is indented by {width}, and no open block is"
            )

    def _process(self, stream: Iterator[Token]) -> Iterator[Token]:
        """Yield the tokens, with those for indentation added. Subclasses override this.

        A bracket is counted only after the parser has accepted it.
        """
        newline = self.NL_type
        steps = dict.fromkeys(self.CLOSE_PAREN_types, -1)
        steps.update(dict.fromkeys(self.OPEN_PAREN_types, 1))
        last = Token("", "", 0, 0, 0, 0, 0, 0)
        for last in stream:
            if last.type == newline:
                yield from self.handle_NL(last)
            else:
                yield last
            if last.type in steps:
                self.paren_level = max(0, self.paren_level + steps[last.type])
        while self.indent_level[1:]:
            del self.indent_level[-1]
            yield Token.new_borrow_pos(self.DEDENT_type, "", last)


class PythonIndenter(Indenter):
    """This indenter uses the token names of Lark's grammar for Python."""

    NL_type, INDENT_type, DEDENT_type = "_NEWLINE", "_INDENT", "_DEDENT"
    OPEN_PAREN_types = ("LPAR", "LSQB", "LBRACE")
    CLOSE_PAREN_types = ("RPAR", "RSQB", "RBRACE")
    tab_len = 8
