from __future__ import annotations

import codecs
import sys
from typing import Annotated

import typer

from lrcodegen.cli import arguments, console
from lrcodegen.emit.render import render_module
from lrcodegen.explain import results
from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.loading import describe_failure, module_from
from lrcodegen.options import Options
from lrcodegen.pipeline import analyze_grammar

_FORMATS = ("text", "json", "dot")


def parse(
    grammar: arguments.GrammarPath,
    file: Annotated[
        str | None,
        typer.Argument(help="The input, or - for standard input (the default)."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="The input itself.")] = None,
    algorithm: arguments.Algorithm = "lr1",
    backend: arguments.Backend = "tables",
    tree: arguments.Tree = False,
    start: Annotated[
        str | None, typer.Option(metavar="RULE", help="The start rule.")
    ] = None,
    format: Annotated[
        str, arguments.choice(_FORMATS, "How to print the result.")
    ] = "text",
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The input's, if not UTF-8 or marked."),
    ] = None,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Parse an input and print the result. This runs the grammar's Python."""
    if file is not None and text is not None:
        raise typer.BadParameter("give a FILE or --text, not both")
    if grammar == "-" and text is None and file in (None, "-"):
        raise typer.BadParameter(
            "the grammar and the input cannot both be standard input"
        )
    _check_encoding(encoding)
    starts = (start,) if start else ()
    options = Options(
        backend, algorithm, tree, starts, False, max_states, spells_tokens=True
    )
    with console.working() as (reporter, progress):
        source = console.read_grammar(grammar)
        analysis = analyze_grammar(source, options, reporter, progress)
        reporter.stop_if_failed()
        code = render_module(analysis.table, analysis.scanner, options)
    name = (
        "<text>"
        if text is not None
        else "<stdin>" if file in (None, "-") else str(file)
    )
    data = text if text is not None else _read_input(file or "-", name, encoding)
    parser = None
    try:
        parser = module_from(code)
        result = parser.parse(data, filename=name)
        if format == "text":
            shown = results.as_text(result, analysis.table.grammar.builds_tree)
        else:
            shown = (
                results.as_json(result) if format == "json" else results.as_dot(result)
            )
    except Exception as error:  # the grammar's Python can raise anything
        if parser is None or not isinstance(error, parser.ParseError):
            console.fail(describe_failure(error, analysis.table.grammar.file))
        is_encoding = isinstance(data, bytes) and error.message.startswith("byte ")
        hint = "\n  hint: name its encoding, as in --encoding cp1252"
        console.fail(f"{error}{hint if is_encoding else ''}")
    sys.stdout.write(shown)


def _check_encoding(encoding: str | None) -> None:
    try:
        b"    ".decode(encoding or "utf-8", "replace")
    except (LookupError, ValueError):
        raise typer.BadParameter(f"unknown encoding {encoding!r}") from None


def _read_input(file: str, name: str, encoding: str | None) -> str | bytes:
    data = console.read_bytes(file)
    try:
        return data if encoding is None else codecs.decode(data, encoding)
    except UnicodeError as error:
        console.fail(f"{name}: error: {error}")
