"""The language server.

Requests are answered at once, from the text alone. Diagnostics and their fixes are
published later, when the `Analyst` delivers them.
"""

from __future__ import annotations

import asyncio
import logging
import os
import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from lrcodegen.editor import renaming, symbols
from lrcodegen.editor.analyst import Analyst
from lrcodegen.editor.capabilities import Capabilities, capabilities_of
from lrcodegen.editor.completion import offers_at
from lrcodegen.editor.documents import Documents, path_of
from lrcodegen.editor.findings import Findings, QuickFix
from lrcodegen.editor.formatting.files import format_grammar
from lrcodegen.editor.hovering import hover_text
from lrcodegen.editor.protocol import (
    TOKEN_TYPES,
    Translator,
    completion_kind,
    flat_outline,
)
from lrcodegen.editor.snapshots import snapshot_of
from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError
from lrcodegen.grammar.imports.finding import library_file
from lrcodegen.grammar.source import Location, Source
from lrcodegen.grammar.syntax import GrammarFile
from lrcodegen.version import __version__

_POLL_SECONDS = 1.0


def serve() -> None:
    # Full texts only: in partial updates, pygls would count a form feed as a line end.
    server = LanguageServer("lrcodegen", __version__, types.TextDocumentSyncKind.Full)
    session = Session(server)
    legend = types.SemanticTokensLegend([*TOKEN_TYPES.values()], [])
    quick_fixes = types.CodeActionOptions([types.CodeActionKind.QuickFix])
    features: list[tuple[str, Callable[[Any], Any], Any]] = [
        (types.INITIALIZE, session.initialize, None),
        (types.INITIALIZED, session.initialized, None),
        (types.WORKSPACE_DID_CHANGE_WATCHED_FILES, session.workspace_changed, None),
        (types.WORKSPACE_DID_CHANGE_WORKSPACE_FOLDERS, session.workspace_changed, None),
        (types.TEXT_DOCUMENT_DID_OPEN, session.opened, None),
        (types.TEXT_DOCUMENT_DID_CHANGE, session.changed, None),
        (types.TEXT_DOCUMENT_DID_SAVE, session.opened, None),
        (types.TEXT_DOCUMENT_DID_CLOSE, session.closed, None),
        (types.TEXT_DOCUMENT_CODE_ACTION, session.fixes, quick_fixes),
        (types.TEXT_DOCUMENT_DEFINITION, session.definition, None),
        (types.TEXT_DOCUMENT_REFERENCES, session.references, None),
        (types.TEXT_DOCUMENT_PREPARE_RENAME, session.prepare_rename, None),
        (types.TEXT_DOCUMENT_RENAME, session.rename, None),
        (types.TEXT_DOCUMENT_HOVER, session.hover, None),
        (
            types.TEXT_DOCUMENT_COMPLETION,
            session.completion,
            types.CompletionOptions(["%", "@"]),
        ),
        (types.TEXT_DOCUMENT_DOCUMENT_SYMBOL, session.outline, None),
        (types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, session.semantic_tokens, legend),
        (types.TEXT_DOCUMENT_FORMATTING, session.formatting, None),
    ]
    for name, method, options in features:
        server.feature(name, options)(_as_function(method))
    logging.getLogger("pygls.protocol.json_rpc").addFilter(_is_worth_logging)
    # pygls closes its output at the end, and ours is still to be flushed then.
    server.start_io(stdout=os.fdopen(os.dup(sys.stdout.fileno()), "wb"))


def _is_worth_logging(record: logging.LogRecord) -> bool:
    """Filter out refused requests, which pygls logs with a traceback as if they crashed."""
    error = record.exc_info[1] if record.exc_info else None
    return getattr(error, "code", None) != types.LSPErrorCodes.RequestFailed


def _as_function(method: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """Wrap a method in a function, since pygls sets attributes on each handler."""

    def handle(params: Any) -> Any:
        try:
            return method(params)
        except renaming.RenameError as error:
            raise JsonRpcException(
                str(error), types.LSPErrorCodes.RequestFailed
            ) from None

    return handle


class Session:
    def __init__(self, server: LanguageServer) -> None:
        self.server, self.documents = server, Documents()
        self.analyst = Analyst(self.documents, self._deliver)
        self.lsp = Translator("utf-16", self.documents)
        self.client = Capabilities()
        self.uris: dict[Path, str] = {}  # as the editor spells them
        self.findings: dict[Path, Findings] = {}  # by root
        self.marked: set[Path] = set()  # the files that have messages

    def initialize(self, params: types.InitializeParams) -> None:
        encoding = types.PositionEncodingKind(self.server.workspace.position_encoding)
        self.lsp = Translator(encoding.value, self.documents)
        self.client = capabilities_of(params.capabilities)
        self._poll()

    def initialized(self, params: Any) -> None:
        """Ask the editor to report new grammars, which polling sees only near open files."""
        if self.client.file_watchers:
            method = types.WORKSPACE_DID_CHANGE_WATCHED_FILES
            options = {"watchers": [{"globPattern": "**/*.bnf"}]}
            self.server.client_register_capability(
                types.RegistrationParams(
                    [types.Registration("grammars", method, options)]
                )
            )

    def workspace_changed(self, params: Any) -> None:
        self._search_workspace()
        self._check_disk()

    def opened(self, params: Any) -> None:
        if path := self._store_text(params.text_document.uri):
            self._search_workspace()
            self._analyse(self.documents.changed_on_disk(), edited=path)

    def changed(self, params: Any) -> None:
        if path := self._store_text(params.text_document.uri):
            self._analyse(edited=path)

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        path = _path_at(params.text_document.uri)
        self.documents.close(path)
        self._analyse(edited=path)

    def fixes(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        """Return the quick fixes for the diagnostics on the given lines."""
        kind, only = types.CodeActionKind.QuickFix, params.context.only
        is_requested = not only or kind in only or types.CodeActionKind.Empty in only
        if not (is_requested and self.client.code_actions):
            return []
        is_preferred = True if self.client.preferred_actions else None
        first, last, found = params.range.start.line, params.range.end.line, []
        for diagnostic, fix in self._messages().get(
            _path_at(params.text_document.uri), ()
        ):
            shown = self.lsp.diagnostic(diagnostic)
            is_near = shown.range.start.line <= last and first <= shown.range.end.line
            if fix and is_near and all(map(self._is_current, fix.texts)):
                edit = types.WorkspaceEdit(
                    {
                        self._uri_of(s): self.lsp.edits(s, t)
                        for s, t in fix.texts.items()
                    }
                )
                found.append(
                    types.CodeAction(fix.title, kind, [shown], is_preferred, edit=edit)
                )
        return found

    def definition(self, params: types.DefinitionParams) -> list[types.Location]:
        name, family = self._name_at(params)
        found = symbols.definitions_of(name, family) if name else []
        return [self._location(each.location) for each in found]

    def references(self, params: types.ReferenceParams) -> list[types.Location]:
        name, family = self._name_at(params)
        found = symbols.references_to(name, family) if name else []
        wanted = (
            o for o in found if params.context.include_declaration or not o.defines
        )
        return [self._location(each.location) for each in wanted]

    def prepare_rename(self, params: types.PrepareRenameParams) -> types.Range | None:
        name, family = self._name_at(params)
        if name is None:
            return None
        renaming.check_renamable(name, family)
        return self.lsp.range(name.location)

    def rename(self, params: types.RenameParams) -> types.WorkspaceEdit | None:
        name, family = self._name_at(params)
        if name is None:
            return None
        changes: dict[str, list[types.TextEdit]] = {}
        for place in dict.fromkeys(
            renaming.places_to_rename(name, params.new_name, family)
        ):
            edit = types.TextEdit(self.lsp.range(place), params.new_name)
            changes.setdefault(self._uri_of(place.source), []).append(edit)
        return types.WorkspaceEdit(changes)

    def hover(self, params: types.HoverParams) -> types.Hover | None:
        name, family = self._name_at(params)
        roots = self.documents.roots_of(_path_at(params.text_document.uri))
        known = (
            self.findings[root].facts or {} for root in roots if root in self.findings
        )
        facts = {rule: each for one in known for rule, each in one.items()}
        markdown = self.client.markdown_hovers
        if name is None or not (text := hover_text(name, family, facts, markdown)):
            return None
        kind = types.MarkupKind.Markdown if markdown else types.MarkupKind.PlainText
        contents = types.MarkupContent(kind, text)
        return types.Hover(contents, self.lsp.range(name.location))

    def completion(self, params: types.CompletionParams) -> list[types.CompletionItem]:
        if not (family := self._family(params)):
            return []
        word, offers = offers_at(
            self.lsp.offset(family[0].source, params.position), family
        )
        return [
            types.CompletionItem(
                each.text,
                kind=completion_kind(each.sort, self.client.all_completion_kinds),
                detail=each.detail,
                text_edit=types.TextEdit(self.lsp.range(word), each.text),
            )
            for each in offers
        ]

    def outline(
        self, params: types.DocumentSymbolParams
    ) -> list[types.DocumentSymbol] | list[types.SymbolInformation]:
        family = self._family(params)
        outline = self.lsp.outline(family[0]) if family else []
        if self.client.nested_symbols:
            return outline
        return list(flat_outline(outline, params.text_document.uri))

    def semantic_tokens(
        self, params: types.SemanticTokensParams
    ) -> types.SemanticTokens:
        if not (family := self._family(params)):
            return types.SemanticTokens([])
        return types.SemanticTokens(
            self.lsp.semantic_tokens(family[0], self.client.token_types)
        )

    def formatting(self, params: Any) -> list[types.TextEdit] | None:
        source = self.documents.open.get(_path_at(params.text_document.uri))
        try:
            return self.lsp.edits(source, format_grammar(source)) if source else None
        except GrammarError:  # its errors are shown already
            return None

    def _store_text(self, uri: str) -> Path | None:
        """Store a document's text and return its path, or None if it is no grammar.

        An editor that has no file type for grammars sends all its plain text files.
        """
        path, document = _path_at(uri), self.server.workspace.get_text_document(uri)
        if document.language_id == "plaintext" and path.suffix.lower() != ".bnf":
            return None
        self.uris[path] = uri
        self.documents.set_text(path, document.source)
        return path

    def _search_workspace(self) -> None:
        workspace = self.server.workspace
        uris = filter(None, [workspace.root_uri, *workspace.folders])
        self.documents.search_workspace({_path_at(uri) for uri in uris})

    def _poll(self) -> None:
        """Check the disk regularly. Many editors report no changes, or only some."""
        asyncio.get_running_loop().call_later(_POLL_SECONDS, self._poll)
        self._check_disk()

    def _check_disk(self) -> None:
        """Analyse again the grammars whose imports or settings have changed on disk."""
        stale = {
            root
            for root, findings in self.findings.items()
            if root not in self.analyst.waiting
            and findings.inputs != snapshot_of(findings.inputs)
        }
        if changed := stale | self.documents.changed_on_disk():
            self._analyse(changed)

    def _analyse(
        self, changed: Iterable[Path] = (), edited: Path | None = None
    ) -> None:
        """Analyse the roots that are new, `changed` or import the `edited` file.

        Any change can add or remove an import, so the roots are worked out afresh.
        """
        documents = self.documents
        wanted = {root for each in documents.open for root in documents.roots_of(each)}
        if unwanted := self.findings.keys() - wanted:
            self.findings = {
                r: f for r, f in self.findings.items() if r not in unwanted
            }
            self._publish(set())
        self.analyst.keep_only(wanted)
        new = wanted - self.findings.keys() - {*self.analyst.waiting}
        urgent = wanted.intersection(documents.roots_of(edited) if edited else ())
        others = (new | wanted.intersection(changed)) - urgent
        if others or urgent:
            self.analyst.analyse([*sorted(others), *sorted(urgent)])

    def _deliver(self, root: Path, findings: Findings) -> None:
        if findings.facts is None and root in self.findings:
            findings.facts = self.findings[root].facts  # the last that are known
        self.findings[root] = findings
        parts = (path_of(file.source) for file in self.documents.files_of(root))
        self._publish(
            {path for path in (root, *parts) if path and path in self.documents.open}
        )

    def _publish(self, analysed: set[Path]) -> None:
        messages = self._messages()
        for path in sorted({*analysed, *messages, *self.marked}):
            found = [self.lsp.diagnostic(each) for each, _ in messages.get(path, ())]
            # Grammars that share a file may report the same thing in it.
            distinct = [each for n, each in enumerate(found) if each not in found[:n]]
            uri = self.uris.get(path) or path.as_uri()
            self.server.text_document_publish_diagnostics(
                types.PublishDiagnosticsParams(uri, distinct)
            )
        self.marked = set(messages)

    def _messages(self) -> dict[Path, list[tuple[Diagnostic, QuickFix | None]]]:
        """Group the diagnostics by file. One with no file goes to the top of the root."""
        found: dict[Path, list[tuple[Diagnostic, QuickFix | None]]] = {}
        for root, findings in self.findings.items():
            for diagnostic, fix in findings.diagnostics:
                path = path_of(diagnostic.location.source)
                if path is None:
                    diagnostic = replace(diagnostic, location=Source("", "").at(0))
                found.setdefault(path or root, []).append((diagnostic, fix))
        return found

    def _is_current(self, source: Source) -> bool:
        path = path_of(source)
        now = self.documents.source(path) if path else None
        return now is not None and now.text == source.text

    def _family(self, params: Any) -> list[GrammarFile]:
        path = _path_at(params.text_document.uri)
        is_foreign = path not in self.documents.open and path.suffix.lower() != ".bnf"
        return [] if is_foreign else self.documents.family_of(path)

    def _name_at(
        self, params: Any
    ) -> tuple[symbols.Occurrence | None, list[GrammarFile]]:
        if not (family := self._family(params)):
            return None, []
        offset = self.lsp.offset(family[0].source, params.position)
        return symbols.occurrence_at(family[0], offset), family

    def _uri_of(self, source: Source) -> str:
        path = path_of(source) or library_file(source)
        return self.uris.get(path) or path.as_uri()

    def _location(self, place: Location) -> types.Location:
        return types.Location(self._uri_of(place.source), self.lsp.range(place))


def _path_at(uri: str) -> Path:
    """Return a document's real path. One never saved counts as in the current folder."""
    return Path(os.path.realpath(to_fs_path(uri) or uri.replace("/", "_")))
