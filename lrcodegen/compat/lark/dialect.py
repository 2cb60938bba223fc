"""The commands' work on a `.lark` file: text → expanded rules → LALR table → module."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lrcodegen.compat.lark import reading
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
from lrcodegen.lr.table import Table
from lrcodegen.options import Options
from lrcodegen.pipeline import Progress, silent, table_of


@dataclass(frozen=True)
class Analysis:
    lowered: Lowered
    table: Table
    conflicts: Conflicts
    causes: list[Cause]
    method = None  # only the methods that have no LR table have one


def sources_of(source: Source, options: Options) -> list[Source]:
    """Lark's version counts as one: it decides what `%import common` gives."""
    lark = Source("lark", reading.lark_version())
    return [*reading.sources_of(source, settings_of(options)), lark]


def render_analysis(analysis: Analysis, options: Options, reporter: Reporter) -> str:
    reporter.stop_if_failed()
    return render_module(Plan(analysis.lowered, analysis.table), options)


def analyze_grammar(
    source: Source,
    options: Options,
    reporter: Reporter,
    progress: Progress = silent,
    in_full: bool = False,
) -> Analysis:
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
    return Analysis(lowered, table, conflicts, causes)


def summary_of(analysis: Analysis | None, options: Options, reporter: Reporter) -> Data:
    summary = summary_head("lalr", reporter)
    if analysis is None:
        return summary
    table = analysis.table
    summary |= {"rules": table.grammar.alternative_count}
    summary |= {"word": None, "keywords": [], "overlaps": []}
    summary |= table_summary(table, analysis.causes)
    if analysis.conflicts.endless:
        return summary | {"classes": dict.fromkeys(summary["classes"], False)}
    return summary | classes_summary(table, analysis.causes, options)


def report_of(analysis: Analysis, options: Options, reporter: Reporter) -> Data:
    report = report_head(
        summary_of(analysis, options, reporter), analysis.table.grammar
    )
    report |= automaton_report(analysis.table, analysis.causes) | {"table": None}
    for explanation, cause in zip(report["explanations"], analysis.causes):
        explanation["text"] = str(analysis.conflicts.describe(cause))
    return report


def convert_grammar(source: Source, options: Options, reporter: Reporter) -> str:
    lowered = lower(reading.read_lark(source, settings_of(options)))
    table = table_of(lowered.grammar, replace(options, algorithm="lalr"), reporter)
    return write_bnf(lowered.lark, not Conflicts(lowered, table).ties, options)
