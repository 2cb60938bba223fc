"""Puts together what `analyze` and `report` print."""

from __future__ import annotations

from lrcodegen.explain.report import automaton_report, grammar_report
from lrcodegen.explain.summary import Data, empty_summary, table_summary, token_summary
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.options import Options
from lrcodegen.pipeline import Analysis


def summary_of(analysis: Analysis | None, options: Options, reporter: Reporter) -> Data:
    summary = empty_summary(options.algorithm, reporter.diagnostics)
    if analysis is not None:
        summary |= token_summary(analysis.scanner)
        summary |= table_summary(analysis.table, analysis.causes)
    return summary


def report_of(analysis: Analysis, options: Options, reporter: Reporter) -> Data:
    report = summary_of(analysis, options, reporter) | grammar_report(
        analysis.table.grammar
    )
    return report | automaton_report(analysis.table, analysis.causes)
