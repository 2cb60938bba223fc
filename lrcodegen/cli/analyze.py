from __future__ import annotations

import json
from typing import Annotated

import typer

from lrcodegen.cli import arguments, console
from lrcodegen.dialects import Dialect, OwnDialect, dialect_of
from lrcodegen.grammar.diagnostics import GrammarError, Reporter
from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.output.templating import environment


def analyze(
    grammar: arguments.GrammarPath,
    algorithm: arguments.Algorithm = "lr1",
    start: arguments.Start = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.")
    ] = False,
    lark: arguments.Lark = None,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Check a grammar, and explain its conflicts and tokens."""
    options = arguments.options(
        algorithm=algorithm, start=start, lark=lark, max_states=max_states
    )
    reporter, analysis = Reporter(), None
    dialect: Dialect = OwnDialect()  # in case the file cannot be decoded
    with console.showing_progress() as progress:
        try:
            source = console.read_grammar(grammar)
            dialect = dialect_of(source, options)
            analysis = dialect.analyze_grammar(
                source, options, reporter, progress, in_full=True
            )
        except GrammarError as error:
            for diagnostic in error.diagnostics:
                reporter.add(diagnostic)
        if analysis is None:
            summary = dialect.summary_of_failure(options, reporter)
        else:
            summary = analysis.summary(reporter)
    console.print_diagnostics(reporter.diagnostics)
    if as_json:
        print(json.dumps(summary, indent=2))
    elif analysis is not None:
        template = environment().get_template("report/summary.text.jinja")
        print(template.render(report=summary), end="")
    raise typer.Exit(int(reporter.failed))
