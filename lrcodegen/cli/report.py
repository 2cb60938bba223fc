from __future__ import annotations

from typing import Annotated

from lrcodegen.cli import arguments, console
from lrcodegen.dialects import dialect_of
from lrcodegen.explain.reports.formats import FORMATS, print_report
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.limits import MAX_STATES

_BY_ENDING = {".txt": "text", ".json": "json", ".dot": "dot", ".gv": "dot"}


def report(
    grammar: arguments.GrammarPath,
    output: arguments.Output = None,
    algorithm: arguments.Algorithm = "lr1",
    start: arguments.Start = None,
    format: Annotated[
        str | None,
        arguments.choice(FORMATS, "By default html, or as FILE's name ends."),
    ] = None,
    force: arguments.Force = False,
    lark: arguments.Lark = None,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Show a grammar's rules, conflicts, states and table."""
    options = arguments.options(
        algorithm=algorithm, start=start, lark=lark, max_states=max_states
    )
    format = format or _BY_ENDING.get(output.suffix if output else "", "html")
    with console.working() as (_, progress):
        reporter = Reporter()  # what it collects goes into the report
        source = console.read_grammar(grammar)
        dialect = dialect_of(source, options)
        analysis = dialect.analyze_grammar(
            source, options, reporter, progress, in_full=True
        )
        progress("writing the report")
        text = print_report(
            analysis.report(reporter),
            analysis.table.grammar,
            format,
        )
    console.deliver(text, "report", output, source, force)
