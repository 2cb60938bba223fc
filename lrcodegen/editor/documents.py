"""The grammars of a workspace. The text of an open file overrides the text on disk."""

from __future__ import annotations

import contextlib
import itertools
import os
from collections.abc import Iterable, Iterator
from functools import lru_cache
from pathlib import Path

from lrcodegen.editor.snapshots import Snapshot, snapshot_of
from lrcodegen.grammar.bnf.notation import read_alone
from lrcodegen.grammar.diagnostics import GrammarError, Reporter
from lrcodegen.grammar.imports.finding import find_parts
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.syntax import GrammarFile
from lrcodegen.grammar.text.decoding import encoding_of, line_end_of, read_source

_MAX_FOLDERS = 2_000  # that are searched for grammars
_SKIPPED_FOLDERS = ("node_modules", "site-packages", "__pycache__")


class Documents:
    """The open grammars and those on disk, each identified by its real path."""

    def __init__(self) -> None:
        self.open: dict[Path, Source] = {}
        self._editor_texts: dict[Path, str] = {}  # with line ends and byte-order mark
        self._in_workspace: list[Path] = []
        self._on_disk: Snapshot = {}

    def set_text(self, path: Path, text: str) -> None:
        self.open[path] = Source(str(path), Source.of(text, "").text, path)
        self._editor_texts[path] = text

    def close(self, path: Path) -> None:
        self.open.pop(path, None)
        self._editor_texts.pop(path, None)

    def line_end(self, source: Source) -> str:
        """Return the line end that the file has in the editor, or else on disk."""
        path = path_of(source)
        if path in self._editor_texts:
            return line_end_of(self._editor_texts[path])
        data = b""
        with contextlib.suppress(OSError):
            data = path.read_bytes() if path else b""
        return line_end_of(data.decode(encoding_of(data), "replace"))

    def hidden_prefix(self, source: Source) -> str:
        """Return the byte-order mark, if the editor counts one that `source` lacks."""
        text = self._editor_texts.get(source.assumed_path, "")
        return "\ufeff" if text.startswith("\ufeff") else ""

    def search_workspace(self, folders: Iterable[Path]) -> None:
        """List the grammars in the workspace, since any may import an open file."""
        found = (each for folder in folders for each in _grammars_below(folder))
        self._in_workspace = [Path(os.path.realpath(path)) for path in found]

    def changed_on_disk(self) -> set[Path]:
        """Return the closed grammars that appeared, changed or went since the last call.

        It covers those in the workspace, and those beside or one folder above an open file.
        """
        folders = {folder for path in self.open for folder in path.parents[:2]}
        near = (each for folder in folders for each in folder.glob("*.bnf"))
        paths = {*self._in_workspace, *(Path(os.path.realpath(each)) for each in near)}
        old, self._on_disk = self._on_disk, snapshot_of(paths)
        changed = {path for path, _ in old.items() ^ self._on_disk.items()}
        return changed - self.open.keys()

    def source(self, path: Path) -> Source | None:
        with contextlib.suppress(OSError, GrammarError):
            return self.open.get(path) or (
                read_source(path) if path.is_file() else None
            )
        return None

    def files_of(self, path: Path) -> list[GrammarFile]:
        """Return a file, followed by all the files that it imports."""
        source = self.source(path)
        if source is None or source.is_yacc or source.is_lark:
            return []
        parts = find_parts(source, Reporter(), self.open.values())
        return [part.file for part in parts] or [_read_alone(source)]

    def roots_of(self, path: Path) -> list[Path]:
        """Return the main files that import this one, or the file itself if none does.

        Only these are analysed, since an imported file alone would have false errors.
        """
        roots, seen, work = [], {path}, [path]
        for part in work:
            importers = list(self._importers_of(part))
            if not importers:
                roots.append(part)
            work += (each for each in importers if each not in seen)
            seen.update(importers)
        return roots or [path]

    def family_of(self, path: Path) -> list[GrammarFile]:
        """Return a file, followed by all the others that can see its names."""
        found: dict[object, GrammarFile] = {}
        for root in dict.fromkeys([*self.roots_of(path), path]):
            for file in (
                self.files_of(root) if root != path or path not in found else ()
            ):
                found.setdefault(path_of(file.source) or file.source.name, file)
        return [found.pop(path), *found.values()] if path in found else []

    def _importers_of(self, path: Path) -> Iterator[Path]:
        for other in sorted((self._on_disk.keys() | self.open.keys()) - {path}):
            source = self.source(other)
            is_likely = source and "%import" in source.text and path.name in source.text
            if is_likely and path in (path_of(f.source) for f in self.files_of(other)):
                yield other


_read_alone = lru_cache(maxsize=16)(read_alone)


def path_of(source: Source) -> Path | None:
    """Return a source's real path, or None for a file of the grammar library."""
    return source.path and Path(os.path.realpath(source.path))


def _grammars_below(folder: Path) -> Iterator[Path]:
    for home, inner, names in itertools.islice(os.walk(folder), _MAX_FOLDERS):
        inner[:] = (n for n in inner if n[0] != "." and n not in _SKIPPED_FOLDERS)
        yield from (Path(home, name) for name in names if name.endswith(".bnf"))
