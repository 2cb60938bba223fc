"""Terminals

Of the terminals that the parser's state has an action for, the first that matches is the
token, even if another is longer. Only those that can begin with the next character are tried,
so most literals need no pattern, and a pattern is compiled when it is first needed.
"""

from __future__ import annotations

from collections.abc import Collection
from typing import Any


class _Terminal:
    """A terminal is a literal `text` or a `regex`.

    `starts` has the ASCII characters that `regex` can begin with, as pairs of a first
    and a last. A match that equals one of the `keywords` gets that literal's type.
    Those literals are not tried beside the pattern, unless they are among `rivals`.

    Line breaks are counted only in a `multiline` terminal. No rule uses a `spare` one,
    but a postlexer may ask for it.
    """

    def __init__(
        self,
        name: str,
        text: str = "",
        regex: str = "",
        starts: str = "",
        keywords: str = "",
        rivals: str = "",
        multiline: bool = False,
        spare: bool = False,
    ) -> None:
        self.name = name
        self.text: Any = text
        self.regex: Any = regex
        self.starts: Any = starts + "\x80\U0010ffff"
        self.keywords = frozenset(keywords.split())
        self.hidden = self.keywords.difference(rivals.split())
        self.multiline, self.spare = multiline, spare

    def encode(self) -> None:
        """Prepare the terminal for scanning bytes, whose items are numbers."""
        self.text = self.text.encode("latin-1")
        self.regex = self.regex.encode("latin-1")
        self.starts = [*map(ord, self.starts)]

    def can_begin(self, character: Any) -> bool:
        if not self.regex:
            return bool(self.text[0] == character)
        spans = zip(self.starts[::2], self.starts[1::2])
        return any(a <= character <= z for a, z in spans)

    def user_repr(self) -> str:
        """Return the terminal's name for error messages."""
        return repr(self.text) if self.text and self.name[:2] == "__" else self.name


class _CaselessKeywords:
    """Looks keywords up as a dict would, where some of them ignore case."""

    def __init__(self, literals: list[_Terminal], compile: Any) -> None:
        self.literals, self.compile = literals, compile
        self.are_ascii = all(each.text.isascii() for each in literals)
        self.by_lower: dict[str, list[_Terminal]] = {}
        for each in literals:
            self.by_lower.setdefault(each.text.lower(), []).append(each)

    def get(self, text: str, otherwise: str) -> str:
        if self.are_ascii and text.isascii():
            for each in self.by_lower.get(text.lower(), ()):
                if each.regex or each.text == text:
                    return each.name
            return otherwise
        for each in self.literals:  # `re` has its own rules for case
            if each.text == text or (each.regex and self.compile(each).fullmatch(text)):
                return each.name
        return otherwise


class _Lexicon:
    """Holds the terminals, with the callbacks and compiled patterns of one parser."""

    def __init__(self, grammar: Any, kept: Collection[str], callbacks: Any) -> None:
        self.grammar, self.callbacks = grammar, callbacks
        self.by_name = {each.name: each for each in grammar.terminals}
        self.ignored: Collection[str] = grammar.ignored
        self.everywhere = {*grammar.ignored, *kept}
        self._beginning: dict[str, list[_Terminal]] = {}
        self._compiled: dict[str, Any] = {}
        self._candidates: dict[tuple[_Terminal, ...], Any] = {}

    def candidates(self, character: str, expected: Collection[str]) -> Any:
        """Return the terminals to try at a character, in order.

        Each is a tuple of its type, its literal text, its pattern's `match`, its
        keywords, whether it is ignored, and the user's callback.
        """
        if character not in self._beginning:
            found = [t for t in self.grammar.terminals if t.can_begin(character)]
            self._beginning[character] = found
        terminals = tuple(
            each
            for each in self._beginning[character]
            if each.name in expected or each.name in self.everywhere
        )
        if terminals not in self._candidates:
            self._candidates[terminals] = [
                self._candidate(each, terminals) for each in _without_hidden(terminals)
            ]
        return self._candidates[terminals]

    def allowed(self, expected: Collection[str]) -> set[str]:
        """Return the token types that an error lists as tried."""
        names = self.everywhere.union(expected).intersection(self.by_name)
        tried = {
            each.name for each in _without_hidden([self.by_name[n] for n in names])
        }
        return tried.difference(self.ignored) or {"<END-OF-FILE>"}

    def _candidate(self, terminal: _Terminal, others: Collection[_Terminal]) -> Any:
        name = terminal.name
        literals = [each for each in others if each.name in terminal.keywords]
        keywords: Any = {each.text: each.name for each in reversed(literals)}
        if any(each.regex for each in literals):
            keywords = _CaselessKeywords(literals, self._compile)
        return (
            name,
            terminal.text,
            self._compile(terminal).match if terminal.regex else None,
            keywords or None,
            name in self.ignored,
            self.callbacks.get(name),
        )

    def _compile(self, terminal: _Terminal) -> Any:
        if terminal.name not in self._compiled:
            flags = self.grammar.options["g_regex_flags"]
            self._compiled[terminal.name] = self.grammar.compile(terminal.regex, flags)
        return self._compiled[terminal.name]


def _without_hidden(terminals: Collection[_Terminal]) -> list[_Terminal]:
    hidden = {name for each in terminals for name in each.hidden}
    return [each for each in terminals if each.name not in hidden]
