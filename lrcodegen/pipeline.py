"""The stages in order: text → grammar → table and scanner plan → module."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property

from lrcodegen.classic.methods import ClassicTable, build_classic
from lrcodegen.emit.features import obstacle_in_features
from lrcodegen.emit.module.render import render_module
from lrcodegen.explain.conflicts.causes import Cause
from lrcodegen.explain.conflicts.messages import report_conflicts
from lrcodegen.explain.conflicts.precedence_warnings import (
    warn_of_endless_reductions,
    warn_of_idle_precedence,
)
from lrcodegen.explain.conflicts.rule_expectations import check_rule_expectations
from lrcodegen.explain.idle_options import warn_of_idle_options
from lrcodegen.grammar import syntax
from lrcodegen.grammar.assembly import assemble
from lrcodegen.grammar.diagnostics import (
    DiagnosticError,
    GrammarError,
    Reporter,
)
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.reading import (
    read_for_conversion,
    read_grammar_file,
    with_tokens_spelled,
)
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.yacc.writer import write_bnf
from lrcodegen.lr.table import Table, build_table
from lrcodegen.options import CLASSIC_ALGORITHMS, Options
from lrcodegen.scanner.checks.competition import (
    warn_of_hidden_tokens,
    warn_of_late_choices,
)
from lrcodegen.scanner.checks.pitfalls import warn_of_pitfalls
from lrcodegen.scanner.machine import Machine, build_machine
from lrcodegen.scanner.plan import ScannerPlan, plan_scanner

Progress = Callable[[str], None]


def silent(stage: str) -> None:
    pass


@dataclass(frozen=True)
class Analysis:
    table: Table  # under lr1, if the algorithm has no LR table of its own
    method: ClassicTable | None
    scanner: ScannerPlan
    causes: list[Cause]
    options: Options

    @cached_property
    def machine(self) -> Machine:
        obstacle = obstacle_in_features(self.table.grammar, self.options)
        return build_machine(self.table, self.scanner, self.options.algorithm, obstacle)


def analyze_grammar(
    source: Source,
    options: Options,
    reporter: Reporter,
    progress: Progress = silent,
    in_full: bool = False,
    amended: Iterable[Source] = (),
) -> Analysis:
    """Raises `GrammarError` only if no table can be built; conflicts are just reported.

    An `amended` source stands in for the imported file at its path.
    """
    progress("reading the grammar")
    file = read_grammar_file(
        source, reporter, options.algorithm, options.start, amended
    )
    file = with_tokens_spelled(file) if options.spells_tokens else file
    grammar = assemble(file, reporter, options.start, options.tree)
    grammar = replace(grammar, is_streamed=True) if options.stream else grammar
    warn_of_idle_options(grammar, options, reporter)
    progress("planning the scanner")
    scanner = plan_scanner(grammar, reporter)
    progress("building the tables")
    table = table_of(grammar, options, reporter)
    warn_of_pitfalls(table, scanner.lexemes, reporter)
    if options.algorithm != "glr":  # which follows the loser of a tie too
        warn_of_hidden_tokens(table, scanner, reporter)
    if options.algorithm in CLASSIC_ALGORITHMS:
        if options.algorithm != "ll1":
            warn_of_late_choices(table, scanner, reporter)
        method = build_classic(table, options.algorithm, reporter)
        return Analysis(table, method, scanner, [], options)
    warn_of_idle_precedence(table, reporter)
    if options.is_lr:
        warn_of_endless_reductions(table, reporter)
    progress("explaining conflicts")
    check_rule_expectations(table, reporter)
    causes = report_conflicts(
        table, reporter, in_full, are_followed=options.algorithm == "glr"
    )
    return Analysis(table, None, scanner, causes, options)


def render_analysis(analysis: Analysis, options: Options, reporter: Reporter) -> str:
    reporter.stop_if_failed()
    machine = analysis.machine
    try:
        return render_module(machine, analysis.method, analysis.scanner, options)
    except DiagnosticError as error:
        reporter.add(error.diagnostic)
        raise GrammarError(reporter.diagnostics) from None


def convert_grammar(source: Source, options: Options, reporter: Reporter) -> str:
    """A yacc grammar as the text of a .bnf file."""
    file = read_for_conversion(source, reporter)
    if options.start:
        file.starts = [syntax.Name(source.at(0), name) for name in options.start]
    table = table_of(assemble(file, reporter), options, reporter)
    return write_bnf(file, table.shift_reduce, table.reduce_reduce)


def table_of(grammar: Grammar, options: Options, reporter: Reporter) -> Table:
    try:
        return build_table(
            grammar, options.algorithm if options.is_lr else "lr1", options.max_states
        )
    except DiagnosticError as error:
        reporter.add(error.diagnostic)
        raise GrammarError(reporter.diagnostics) from None
