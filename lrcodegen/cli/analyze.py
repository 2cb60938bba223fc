from __future__ import annotations

import contextlib
import json
from typing import Annotated

import typer

from lrcodegen.cli import arguments, console
from lrcodegen.explain.summary import summary_of, summary_text
from lrcodegen.grammar.diagnostics import GrammarError, Reporter
from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.options import Options
from lrcodegen.pipeline import analyze_grammar


def analyze(
    grammar: arguments.GrammarPath,
    algorithm: arguments.Algorithm = "lr1",
    start: arguments.Start = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object.")
    ] = False,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Check a grammar, and count its states and conflicts."""
    options = Options(
        algorithm=algorithm, start=tuple(start or ()), max_states=max_states
    )
    reporter, table = Reporter(), None
    with contextlib.closing(console.Progress()) as progress:
        try:
            source = console.read_grammar(grammar)
            table = analyze_grammar(source, options, reporter, progress).table
        except GrammarError as error:
            for diagnostic in error.diagnostics:
                reporter.add(diagnostic)
        summary = summary_of(algorithm, table, reporter.diagnostics)
    console.print_diagnostics(reporter.diagnostics)
    if as_json:
        print(json.dumps(summary, indent=2))
    elif table is not None:
        print(summary_text(summary))
    raise typer.Exit(int(reporter.failed))
