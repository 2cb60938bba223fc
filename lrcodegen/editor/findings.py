"""Analyses a grammar for an editor: its messages, their fixes, and facts about its rules."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from pathlib import Path

from lrcodegen import pipeline
from lrcodegen.build.settings import SettingsError, read_targets
from lrcodegen.dialects import dialect_of
from lrcodegen.editor.documents import path_of
from lrcodegen.editor.sentences import shortest_sentences
from lrcodegen.editor.snapshots import Snapshot, snapshot_of
from lrcodegen.emit.reducing.node_types import types_of_rules
from lrcodegen.explain.conflicts.messages import describe
from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError, Reporter
from lrcodegen.grammar.imports.finding import find_parts
from lrcodegen.grammar.lowering.parameters import base_name
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.source import Source
from lrcodegen.options import Options

_WORD = r'"[^"]*"|<[^>]*>|%?\w(?:[\w.-]*\w)?'


@dataclass(frozen=True)
class QuickFix:
    title: str
    texts: dict[Source, str]  # the new text of each file that it changes


@dataclass
class Findings:
    diagnostics: list[tuple[Diagnostic, QuickFix | None]] = field(default_factory=list)
    # Each rule's type and a shortest sentence. None if errors prevent the analysis.
    facts: dict[str, tuple[str, str]] | None = None
    # The files on disk that the result depends on, as they were before the analysis.
    inputs: Snapshot = field(default_factory=dict)


def findings_of(source: Source, others: list[Source]) -> Findings:
    """Analyse a grammar without running its Python. `others` override files on disk."""
    findings = Findings(inputs=snapshot_of(_project_files(source)))
    reporter, options = Reporter(), _options_for(source)
    fixes = {}
    try:
        if source.is_lark or options.lark:
            findings.inputs |= snapshot_of(_lark_inputs(source, options))
            dialect_of(source, options).analyze_grammar(source, options, reporter)
        else:
            findings.inputs |= snapshot_of(_imported_files(source, others))
            analysis = pipeline.analyze_grammar(
                source, options, reporter, amended=others
            )
            fixes = dict(_fixes_of(analysis))
            findings.facts = _facts_of(analysis.table.grammar)
    except GrammarError as error:
        for diagnostic in error.diagnostics:
            reporter.add(diagnostic)
    for each in reporter.diagnostics:
        fix = fixes.get((each.location, each.message)) or _spelling_fix(each)
        findings.diagnostics.append((each, fix))
    return findings


def _imported_files(source: Source, others: list[Source]) -> Iterator[Path]:
    """Yield the path of every import that is read from disk, even of a missing file."""
    overridden = {each.path for each in others}
    for part in find_parts(source, Reporter(), others):
        for named in part.file.imports:
            if isinstance(named, syntax.Literal):
                path = part.file.source.assumed_path.parent / named.text
                if Path(os.path.realpath(path)) not in overridden:
                    yield path


def _lark_inputs(source: Source, options: Options) -> Iterator[Path]:
    """Yield a Lark grammar's imports, and the folders where a missing one may appear."""
    for each in dialect_of(source, options).sources_of(source, options):
        if each.path and each is not source:
            yield each.path
        if each.path and "%import" in each.text:
            yield each.path.parent


def _project_files(source: Source) -> list[Path]:
    """Return the places where a grammar's pyproject.toml may be, the nearest first."""
    path = path_of(source)
    return [folder / "pyproject.toml" for folder in path.parents] if path else []


def _options_for(source: Source) -> Options:
    """Return the options that the nearest pyproject.toml gives this grammar."""
    path, files = path_of(source), _project_files(source)
    with contextlib.suppress(SettingsError, OSError):
        project = next(filter(Path.is_file, files), None)
        for target in read_targets(project) if project else ():
            if target.grammar.resolve() == path:
                return target.options
    return Options()


def _fixes_of(analysis: pipeline.Analysis) -> Iterator[tuple[object, QuickFix]]:
    for cause in analysis.causes:
        if cause.fix is not None:
            conflict = describe(cause, analysis.table, "error")
            fix = QuickFix(f"Settle the conflict: {cause.fix.reading}", cause.fix.texts)
            yield (conflict.location, conflict.message), fix


def _spelling_fix(diagnostic: Diagnostic) -> QuickFix | None:
    """Make a fix from a "did you mean" hint.

    The location may cover several words. The misspelt one is also in the message.
    """
    place = diagnostic.location
    right = re.fullmatch(rf"did you mean ({_WORD})\?", diagnostic.hint)
    written = {
        word: found
        for word in re.findall(_WORD, diagnostic.message)
        if (found := re.search(rf"(?<![\w%]){re.escape(word)}(?!\w)", place.text))
    }
    if right is None or not written:
        return None
    wrong = max(written, key=lambda word: _similarity(word, right[1]))
    start, end = (place.start + offset for offset in written[wrong].span())
    text = place.source.text
    amended = text[:start] + right[1] + text[end:]
    return QuickFix(f"Write {right[1]}", {place.source: amended})


def _similarity(one: str, other: str) -> float:
    return SequenceMatcher(None, one.casefold(), other.casefold()).ratio()


def _facts_of(grammar: Grammar) -> dict[str, tuple[str, str]]:
    """Return each rule's type and a shortest sentence.

    A rule with parameters gets the union of its uses' types, and its first use's sentence.
    """
    types, sentences = types_of_rules(grammar), shortest_sentences(grammar)
    uses: dict[str, list[int]] = {}
    for symbol in sorted(sentences):
        if grammar.nonterminal(symbol).role == "rule":
            uses.setdefault(base_name(grammar.names[symbol]), []).append(symbol)
    return {
        name: (
            " | ".join(dict.fromkeys(types[each] for each in own)),
            sentences[own[0]],
        )
        for name, own in uses.items()
    }
