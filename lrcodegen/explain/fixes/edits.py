"""Edits a grammar's text in any notation. Places are found by tokens, so a comment
cannot mislead an edit."""

from __future__ import annotations

import difflib
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property

from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.notation import outline_of
from lrcodegen.grammar.concrete import COMMENT, Token
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.source import Location, Source
from lrcodegen.grammar.yacc import lexer as yacc_lexer

_REST_OF_LINE = re.compile(rf"(?:{COMMENT}|.)*\n?")
_SPACES = re.compile(r"[^\S\n]*")


@dataclass(frozen=True)
class Edit:
    place: Location  # the text to replace
    text: str


def apply_edits(edits: Iterable[Edit]) -> dict[Source, str]:
    """The new text of each file that changes. Insertions at one place keep their order."""
    texts: dict[Source, str] = {}
    for edit in sorted(edits, key=lambda edit: edit.place.start)[::-1]:
        place = edit.place
        text = texts.get(place.source, place.source.text)
        texts[place.source] = text[: place.start] + edit.text + text[place.end :]
    return dict(sorted(texts.items(), key=lambda pair: pair[0].imported_as))


def diff_of(old: str, new: str, name: str) -> list[str]:
    lines = difflib.unified_diff(
        old.split("\n"), new.split("\n"), name, name, n=1, lineterm=""
    )
    return list(lines)


class Editor:
    """Makes the edits that fixes are built from."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.file = grammar.file
        self._tokens = cache(self._read_tokens)

    def spelling(self, token: int) -> str:
        terminal = self.grammar.terminals[token]
        if terminal.literal is not None:
            return terminal.location.text
        return terminal.kind if self.file.is_yacc else terminal.name

    def unused_name(self, wanted: str) -> str:
        name, number = wanted, 1
        while name in self._taken_names:
            number += 1
            name = f"{wanted}_{number}"
        return name

    def tokens_in(self, place: Location) -> list[Token]:
        tokens = self._tokens(place.source)
        return [t for t in tokens if place.start <= t.location.start < place.end]

    def new_level(self, above: int, directive: str, symbols: Iterable[str]) -> Edit:
        """Insert a line of precedence that binds tighter than the first `above` levels."""
        levels = [level for level in self.file.levels if level.symbols]
        tighter = [level for level in self.file.levels[above:] if level.symbols]
        if tighter:
            place = self._directive_before(tighter[0].symbols[0])
        elif levels:
            place = _next_line(levels[-1].symbols[-1].location)
        elif self.file.is_yacc:
            tokens = self._tokens(self.file.source)
            place = next(token.location for token in tokens if token.kind == "%%")
        else:
            place = self.file.rules[0].name.location
        return _line_before(place, f"{directive} {' '.join(symbols)}")

    def add_to_level(self, level: syntax.Level, symbols: Iterable[str]) -> Edit:
        return Edit(_end_of(level.symbols[-1].location), " " + " ".join(symbols))

    def set_associativity(self, level: syntax.Level, directive: str) -> Edit:
        return Edit(self._directive_before(level.symbols[0]), directive)

    def append(self, alternative: syntax.Alternative, words: str) -> Edit:
        return Edit(_end_of(alternative.location), f" {words}")

    def insert_after_symbols(self, alternative: syntax.Alternative, words: str) -> Edit:
        """Insert words at the end of an alternative, but before a final `%prec`."""
        symbol = alternative.precedence
        if symbol and symbol.location.end == alternative.location.end:
            directive = self._directive_before(symbol)
            return Edit(directive.source.at(directive.start), f"{words} ")
        return self.append(alternative, words)

    def new_directive(self, line: str, source: Source) -> Edit:
        """Insert a line above the first rule of a file."""
        places = (rule.name.location for rule in self.file.rules)
        return _line_before(next(p for p in places if p.source == source), line)

    def remove(self, alternative: syntax.Alternative) -> Edit | None:
        """Remove an alternative with its bar, or a whole rule that has no other."""
        place = alternative.location
        source, end = place.source, max(alternative.end, place.end)
        # An empty alternative is located at the bar that opens it.
        start = place.end if place.text == "|" else place.start
        before = self.tokens_in(source.at(0, start))[-1]
        after = self.tokens_in(source.at(end, len(source.text)))[:1]
        following = {token.kind: token.location for token in after}
        if before.kind == "|":
            return _removal(source.at(before.location.start, end))
        if "|" in following:
            return _removal(place.through(following["|"]))
        for rule in self.file.rules:
            if len(rule.alternatives) == 1 and rule.alternatives[0] is alternative:
                last = following.get(";", source.at(end))
                return _removal(rule.name.location.through(last))
        return None

    @cached_property
    def _taken_names(self) -> set[str]:
        sources = (self.file.source, *self.file.imported)
        return {token.text for source in sources for token in self._tokens(source)}

    def _directive_before(self, symbol: syntax.Symbol) -> Location:
        tokens = self.tokens_in(symbol.location.source.at(0, symbol.location.start))
        return next(t.location for t in reversed(tokens) if t.kind == "directive")

    def _read_tokens(self, source: Source) -> list[Token]:
        if source.is_yacc:
            found = yacc_lexer.tokens_of(source, Reporter())
            return [Token(each.kind, each.location, each.text) for each in found]
        file = self.file if source is self.file.source else outline_of(source)
        return [token for statement in file.statements for token in statement.tokens]


def _end_of(place: Location) -> Location:
    return place.source.at(place.end)


def _next_line(place: Location) -> Location:
    """The start of the first line after `place` that does not begin inside a comment."""
    rest = _REST_OF_LINE.match(place.source.text, place.end)
    assert rest is not None
    return place.source.at(rest.end())


def _line_before(place: Location, line: str) -> Edit:
    """Insert a line above `place`, and break its line if other text comes first."""
    line_start = place.start - place.column + 1
    if place.source.text[line_start : place.start].strip():
        return Edit(place.source.at(place.start), f"\n{line}\n")
    return Edit(place.source.at(line_start), f"{line}\n")


def _removal(place: Location) -> Edit:
    """Remove text with the spaces after it, or with those before it if it ends a line."""
    source, start = place.source, place.start
    spaces = _SPACES.match(source.text, place.end)
    assert spaces is not None
    if source.text[spaces.end() : spaces.end() + 1] in ("\n", ""):
        start = len(source.text[:start].rstrip())
    return Edit(source.at(start, spaces.end()), "")
