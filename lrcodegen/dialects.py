"""Chooses who does a command's work: our own pipeline, or that for Lark's grammars."""

from __future__ import annotations

import contextlib
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Protocol

from lrcodegen import pipeline
from lrcodegen.classic.methods import ClassicTable
from lrcodegen.explain.reports.summary import Data
from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError, Reporter
from lrcodegen.grammar.imports.finding import sources_of
from lrcodegen.grammar.source import YACC_ENDINGS, Source
from lrcodegen.grammar.text.decoding import read_source
from lrcodegen.inspection.analysis import report_of, summary_of
from lrcodegen.inspection.parse_run import (
    ParseRequest,
    ParseRun,
    result_text,
    run_parser,
)
from lrcodegen.lr.table import Table
from lrcodegen.options import Options
from lrcodegen.output.stamps import has_stamp_of, stamped
from lrcodegen.pipeline import Progress, silent


class Analysis(Protocol):
    """A grammar that has been read and given its tables, and what commands do with it."""

    @property
    def table(self) -> Table: ...

    @property
    def method(self) -> ClassicTable | None:
        """The table of an algorithm that is not LR, if one was chosen."""

    def render(self, reporter: Reporter) -> str:
        """Return the module's text. Raises `GrammarError` if `reporter` has an error."""

    def summary(self, reporter: Reporter) -> Data:
        """Return what `lrcodegen analyze` prints."""

    def report(self, reporter: Reporter) -> Data:
        """Return what `lrcodegen report` prints."""

    def run(self, module: ModuleType, request: ParseRequest) -> ParseRun:
        """Parse one input with the module that `render` wrote."""

    def result_text(self, run: ParseRun, format: str) -> str:
        """Return the run's value as `lrcodegen parse` prints it."""


class Dialect(Protocol):
    """A family of grammar files, with the pipeline that reads them."""

    def sources_of(self, source: Source, options: Options) -> list[Source]:
        """Return every text that the generated module depends on."""

    def analyze_grammar(
        self,
        source: Source,
        options: Options,
        reporter: Reporter,
        progress: Progress = silent,
        in_full: bool = False,
    ) -> Analysis:
        """Build the tables, or raise `GrammarError`. `in_full` explains every conflict."""

    def summary_of_failure(self, options: Options, reporter: Reporter) -> Data:
        """Return what `lrcodegen analyze` prints if no tables could be built."""

    def convert_grammar(
        self, source: Source, options: Options, reporter: Reporter
    ) -> str:
        """Return the grammar as the text of a .bnf file."""


@dataclass(frozen=True)
class _OwnAnalysis:
    analysis: pipeline.Analysis

    @property
    def table(self) -> Table:
        return self.analysis.table

    @property
    def method(self) -> ClassicTable | None:
        return self.analysis.method

    def render(self, reporter: Reporter) -> str:
        return pipeline.render_analysis(self.analysis, self.analysis.options, reporter)

    def summary(self, reporter: Reporter) -> Data:
        return summary_of(self.analysis, self.analysis.options, reporter)

    def report(self, reporter: Reporter) -> Data:
        return report_of(self.analysis, self.analysis.options, reporter)

    def run(self, module: ModuleType, request: ParseRequest) -> ParseRun:
        return run_parser(module, request)

    def result_text(self, run: ParseRun, format: str) -> str:
        return result_text(run, self.table.grammar, format)


class OwnDialect:
    """The dialect of .bnf and yacc files."""

    def sources_of(self, source: Source, options: Options) -> list[Source]:
        return sources_of(source)

    def analyze_grammar(
        self,
        source: Source,
        options: Options,
        reporter: Reporter,
        progress: Progress = silent,
        in_full: bool = False,
    ) -> Analysis:
        return _OwnAnalysis(
            pipeline.analyze_grammar(source, options, reporter, progress, in_full)
        )

    def summary_of_failure(self, options: Options, reporter: Reporter) -> Data:
        return summary_of(None, options, reporter)

    def convert_grammar(
        self, source: Source, options: Options, reporter: Reporter
    ) -> str:
        return pipeline.convert_grammar(source, options, reporter)


def dialect_of(source: Source, options: Options) -> Dialect:
    """Choose by the file's ending, or for an unknown one by whether --lark is given."""
    is_ours = source.name.lower().endswith((".bnf", *YACC_ENDINGS))
    if not source.is_lark and (is_ours or not options.lark):
        return OwnDialect()
    from lrcodegen.compat.lark.dialect import LarkDialect

    return LarkDialect()


def check_options(options: Options) -> None:
    """Raise `ValueError` if one of Lark's options is wrong."""
    if options.lark:
        from lrcodegen.compat.lark.settings import settings_of

        settings_of(options)


def compile_grammar(
    source: Source,
    options: Options,
    reporter: Reporter,
    progress: Progress = silent,
    previous: str = "",
) -> str:
    """The text of the parser's module. Raises `GrammarError`; warnings go to `reporter`.

    If the stamp of a `previous` output shows it to be that text, no work is done.
    """
    dialect = dialect_of(source, options)
    sources = dialect.sources_of(source, options)
    if has_stamp_of(previous, sources, options, has_warnings=False):
        return previous
    if has_stamp_of(previous, sources, options, has_warnings=True):
        message = "the parser is up to date, so earlier messages are not repeated"
        hint = "to see them again, regenerate it with --force"
        reporter.add(Diagnostic("note", Source(source.name, "").at(0), message, hint))
        return previous
    analyzed = dialect.analyze_grammar(source, options, reporter, progress)
    progress("writing the parser")
    code = analyzed.render(reporter)
    return stamped(code, sources, options, has_warnings=bool(reporter.diagnostics))


def files_of(grammar: Path, options: Options) -> list[Path]:
    """A grammar's file, and those that it imports from no library."""
    with contextlib.suppress(OSError, GrammarError):
        if grammar.is_file():  # a pipe can be read only once
            source = read_source(grammar)
            sources = dialect_of(source, options).sources_of(source, options)
            return [each.path for each in sources if each.path]
    return [grammar]
