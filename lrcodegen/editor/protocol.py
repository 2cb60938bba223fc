"""Converts locations, messages and edits to the types of the Language Server Protocol."""

from __future__ import annotations

import difflib
import keyword
from collections.abc import Collection, Iterable, Iterator

from lsprotocol import types

from lrcodegen.editor.documents import Documents
from lrcodegen.editor.highlighting import Sort, spans_of
from lrcodegen.editor.symbols import extent_of, occurrences_in
from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import Diagnostic
from lrcodegen.grammar.python.pieces import pieces_of
from lrcodegen.grammar.source import Location, Source

TOKEN_TYPES: dict[Sort, str] = {
    "comment": "comment",
    "directive": "keyword",
    "rule": "function",
    "token": "enumMember",
    "parameter": "parameter",
    "binding": "variable",
    "label": "class",
    "literal": "string",
    "pattern": "regexp",
    "number": "number",
    "operator": "operator",
}
_COMPLETION_KINDS: dict[Sort, types.CompletionItemKind] = {
    "directive": types.CompletionItemKind.Keyword,
    "rule": types.CompletionItemKind.Function,
    "token": types.CompletionItemKind.Constant,
    "label": types.CompletionItemKind.Class,
}
_SEVERITIES = {
    "error": types.DiagnosticSeverity.Error,
    "warning": types.DiagnosticSeverity.Warning,
    "note": types.DiagnosticSeverity.Information,
}
# What a column counts: a codec, and the bytes in one of its units.
_UNITS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


class Translator:
    def __init__(self, encoding: str, documents: Documents) -> None:
        self.codec, self.unit = _UNITS[encoding]
        self.documents = documents

    def offset(self, source: Source, position: types.Position) -> int:
        if position.line >= len(source.line_starts):
            return len(source.text)
        start = source.line_starts[position.line]
        line = source.at(start).line_text.encode(self.codec, "replace")
        column = max(0, position.character - self._first_column(source, position.line))
        return start + len(line[: column * self.unit].decode(self.codec, "ignore"))

    def range(self, place: Location) -> types.Range:
        ends = (
            self._position(place.source.at(each)) for each in (place.start, place.end)
        )
        return types.Range(*ends)

    def diagnostic(self, found: Diagnostic) -> types.Diagnostic:
        lines = [found.message, *found.details]
        if found.hint:
            lines.append(f"hint: {found.hint}")
        return types.Diagnostic(
            self.range(found.location),
            "\n".join(lines),
            _SEVERITIES[found.severity],
            source="lrcodegen",
        )

    def edits(self, source: Source, text: str) -> list[types.TextEdit]:
        """Return edits that turn `source` into `text`, with the document's line ends.

        Only the lines that differ are replaced, so that the cursor stays where it is.
        """
        line_end = self.documents.line_end(source)
        starts = [*source.line_starts, len(source.text)]
        old, new = (
            [
                each.text[a:b]
                for a, b in zip(each.line_starts, [*each.line_starts[1:], None])
            ]
            for each in (source, Source("", text))
        )
        changes = difflib.SequenceMatcher(None, old, new).get_opcodes()
        return [
            types.TextEdit(
                self.range(source.at(starts[a], starts[b])),
                "".join(new[c:d]).replace("\n", line_end),
            )
            for tag, a, b, c, d in changes
            if tag != "equal"
        ]

    def outline(self, file: syntax.GrammarFile) -> list[types.DocumentSymbol]:
        tokens, found = syntax.token_rules(file.rules), []
        for each in occurrences_in(file):
            if each.defines and not each.is_parameter:
                is_rule = each.statement.head_length and each.name not in tokens
                kind = (
                    types.SymbolKind.Function if is_rule else types.SymbolKind.Constant
                )
                labels = [t for t, role in each.statement.names() if role == "label"]
                children = [
                    self._symbol(t.text, types.SymbolKind.Class, t.location, t.location)
                    for t in labels
                ]
                symbol = self._symbol(
                    each.name, kind, extent_of(each.statement), each.location
                )
                symbol.children = children
                found.append(symbol)
        return found

    def semantic_tokens(
        self, file: syntax.GrammarFile, known_types: Collection[str] = ()
    ) -> list[int]:
        """Encode each token as five numbers, its position relative to the previous one.

        If `known_types` are given, tokens of other types are left out.
        """
        numbers = {sort: number for number, sort in enumerate(TOKEN_TYPES)}
        data: list[int] = []
        last = types.Position(0, 0)
        for place, sort in _coloured(file):
            if known_types and TOKEN_TYPES[sort] not in known_types:
                continue
            start = place.start
            for line in place.text.split("\n"):
                here = self._position(place.source.at(start))
                if line:
                    column = here.character
                    if here.line == last.line:
                        column -= last.character
                    data += (
                        here.line - last.line,
                        column,
                        self._width(line),
                        numbers[sort],
                        0,
                    )
                    last = here
                start += len(line) + 1
        return data

    def _symbol(
        self, name: str, kind: types.SymbolKind, extent: Location, place: Location
    ) -> types.DocumentSymbol:
        return types.DocumentSymbol(name, kind, self.range(extent), self.range(place))

    def _position(self, place: Location) -> types.Position:
        before = place.source.text[place.start - place.column + 1 : place.start]
        line = place.line - 1
        column = self._first_column(place.source, line) + self._width(before)
        return types.Position(line, column)

    def _first_column(self, source: Source, line: int) -> int:
        """Return where a line's text begins, which is after any byte-order mark."""
        return 0 if line else self._width(self.documents.hidden_prefix(source))

    def _width(self, text: str) -> int:
        return len(text.encode(self.codec, "replace")) // self.unit


def flat_outline(
    outline: Iterable[types.DocumentSymbol], uri: str, container: str | None = None
) -> Iterator[types.SymbolInformation]:
    """Convert an outline for an editor that cannot show nested symbols."""
    for each in outline:
        yield types.SymbolInformation(
            name=each.name,
            kind=each.kind,
            location=types.Location(uri, each.range),
            container_name=container,
        )
        yield from flat_outline(each.children or (), uri, each.name)


def completion_kind(sort: Sort, knows_all_kinds: bool) -> types.CompletionItemKind:
    """Return an offer's kind. The protocol's first version had no `Constant`."""
    if sort == "token" and not knows_all_kinds:
        return types.CompletionItemKind.Value
    return _COMPLETION_KINDS[sort]


def _coloured(file: syntax.GrammarFile) -> Iterator[tuple[Location, Sort]]:
    """Yield the spans to colour. In Python: keywords, strings, numbers and comments."""
    for place, sort in spans_of(file):
        if sort in TOKEN_TYPES:
            yield place, sort
        for piece in pieces_of(place.text) if sort == "python" else ():
            inner = place.source.at(place.start + piece.start, place.start + piece.end)
            if piece.kind in ("string", "comment"):
                yield inner, "literal" if piece.kind == "string" else "comment"
            elif keyword.iskeyword(piece.text) or piece.text[0].isdigit():
                yield inner, "number" if piece.text[0].isdigit() else "directive"
