from __future__ import annotations

import shlex
from pathlib import Path
from typing import Annotated

import typer

from lrcodegen.build.freshness import is_up_to_date
from lrcodegen.cli import arguments, console
from lrcodegen.files import write_parser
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
    check: arguments.Check = False,
    force: arguments.Force = False,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Write a parser module. This is the default command."""
    options = arguments.options(
        backend, algorithm, tree, tuple(start or ()), recovery, trivia, max_states
    )
    if check and output is None:
        raise typer.BadParameter("--check needs the file to check: name it with -o")
    command = [grammar, *options.arguments(), "-o", str(output)]
    produce(grammar, output, options, check, force, command)


def produce(
    grammar: str,
    output: Path | None,
    options: Options,
    check: bool,
    force: bool,
    command: list[str],
) -> None:
    """Writes or checks one parser. `command` has the arguments that would write it."""
    with console.working() as (reporter, progress):
        code = compile_grammar(
            console.read_grammar(grammar), options, reporter, progress
        )
    if not check or output is None:
        console.deliver(code, output, grammar, force, write_parser)
    elif not is_up_to_date(output, code):
        fault = (
            f"stale: it is not what {grammar} gives" if output.exists() else "missing"
        )
        hint = f"to regenerate it, run: {shlex.join(['lrcodegen', *command])}"
        console.fail(f"{output}: error: this parser is {fault}\n  hint: {hint}")
