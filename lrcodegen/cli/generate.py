from __future__ import annotations

from typing import Annotated

import typer

from lrcodegen.cli import arguments, console
from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.options import Options
from lrcodegen.pipeline import compile_grammar


def generate(
    grammar: arguments.GrammarPath,
    output: arguments.Output = None,
    backend: arguments.Backend = "tables",
    algorithm: arguments.Algorithm = "lr1",
    tree: arguments.Tree = False,
    start: arguments.Start = None,
    recovery: Annotated[
        bool,
        typer.Option("--recovery", help="Add recover(), which goes on past errors."),
    ] = False,
    trivia: Annotated[
        bool, typer.Option("--trivia", help="Let parse() hand out comments and spaces.")
    ] = False,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Write a parser module. This is the default command."""
    options = Options(
        backend, algorithm, tree, tuple(start or ()), recovery, trivia, max_states
    )
    with console.working() as (reporter, progress):
        source = console.read_grammar(grammar)
        code = compile_grammar(source, options, reporter, progress)
    console.deliver(code, output)
