"""The commands' work on a `.lark` file: text → expanded rules → LALR table → module."""

from __future__ import annotations

from dataclasses import dataclass, replace
from types import ModuleType

from lrcodegen.compat.lark import reading, trying
from lrcodegen.compat.lark.conflicts import Conflicts
from lrcodegen.compat.lark.converting import write_bnf
from lrcodegen.compat.lark.loops import check_loops
from lrcodegen.compat.lark.lowering import Lowered, lower
from lrcodegen.compat.lark.plan import Plan
from lrcodegen.compat.lark.refusals import (
    check_options,
    note_conflicts,
    warn_of_patterns,
)
from lrcodegen.compat.lark.render import render_module
from lrcodegen.compat.lark.settings import settings_of
from lrcodegen.explain.conflicts.causes import Cause
from lrcodegen.explain.reports.contents import automaton_report
from lrcodegen.explain.reports.summary import Data, table_summary
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.source import Source
from lrcodegen.inspection.analysis import classes_summary, report_head, summary_head
from lrcodegen.inspection.parse_run import ParseRequest, ParseRun
from lrcodegen.lr.table import Table
from lrcodegen.options import Options
from lrcodegen.pipeline import Progress, silent, table_of


@dataclass(frozen=True)
class LarkAnalysis:
    """Implements `dialects.Analysis`."""

    lowered: Lowered
    table: Table
    conflicts: Conflicts
    causes: list[Cause]
    options: Options
    method = None  # only the methods that have no LR table have one

    def render(self, reporter: Reporter) -> str:
        reporter.stop_if_failed()
        return render_module(Plan(self.lowered, self.table), self.options)

    def summary(self, reporter: Reporter) -> Data:
        summary = summary_head("lalr", reporter)
        summary |= {"rules": self.table.grammar.alternative_count}
        summary |= {"word": None, "keywords": [], "overlaps": []}
        summary |= table_summary(self.table, self.causes)
        if self.conflicts.endless:
            return summary | {"classes": dict.fromkeys(summary["classes"], False)}
        return summary | classes_summary(self.table, self.causes, self.options)

    def report(self, reporter: Reporter) -> Data:
        report = report_head(self.summary(reporter), self.table.grammar)
        report |= automaton_report(self.table, self.causes) | {"table": None}
        for explanation, cause in zip(report["explanations"], self.causes):
            explanation["text"] = str(self.conflicts.describe(cause))
        return report

    def run(self, module: ModuleType, request: ParseRequest) -> ParseRun:
        return trying.run_parser(self.lowered.lark, module, request.data, request.name)

    def result_text(self, run: ParseRun, format: str) -> str:
        return trying.result_text(run, format)


class LarkDialect:
    """Implements `dialects.Dialect`."""

    def sources_of(self, source: Source, options: Options) -> list[Source]:
        # Lark's version counts as a source: it decides what `%import common` gives.
        lark = Source("lark", reading.lark_version())
        return [*reading.sources_of(source, settings_of(options)), lark]

    def analyze_grammar(
        self,
        source: Source,
        options: Options,
        reporter: Reporter,
        progress: Progress = silent,
        in_full: bool = False,
    ) -> LarkAnalysis:
        progress("reading the grammar")
        lowered = lower(reading.read_lark(source, settings_of(options)))
        warn_of_patterns(lowered.lark, reporter)
        progress("building the tables")
        table = table_of(lowered.grammar, replace(options, algorithm="lalr"), reporter)
        progress("explaining conflicts")
        conflicts = Conflicts(lowered, table)
        check_options(lowered.lark, options, conflicts, reporter)
        causes = conflicts.causes(in_full)
        for cause in causes:
            reporter.add(conflicts.describe(cause))
        if not conflicts.ties:
            check_loops(table, reporter)
        for each in conflicts.endless:
            reporter.add(replace(each, severity="warning"))
        if not in_full:  # or else each conflict has a note of its own
            note_conflicts(lowered.lark, table, reporter)
        return LarkAnalysis(lowered, table, conflicts, causes, options)

    def summary_of_failure(self, options: Options, reporter: Reporter) -> Data:
        return summary_head("lalr", reporter)

    def convert_grammar(
        self, source: Source, options: Options, reporter: Reporter
    ) -> str:
        lowered = lower(reading.read_lark(source, settings_of(options)))
        table = table_of(lowered.grammar, replace(options, algorithm="lalr"), reporter)
        return write_bnf(lowered.lark, not Conflicts(lowered, table).ties, options)
