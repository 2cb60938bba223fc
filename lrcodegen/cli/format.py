from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from lrcodegen.cli import console
from lrcodegen.editor.formatting.files import check_is_grammar, format_grammar
from lrcodegen.grammar.diagnostics import GrammarError
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.text.decoding import decode_source, encode_like
from lrcodegen.output.files import replace_file


def format(
    grammars: Annotated[
        list[str],
        typer.Argument(
            metavar="GRAMMAR...", help=".bnf files, or - for standard input."
        ),
    ],
    check: Annotated[
        bool,
        typer.Option("--check", help="Write nothing; exit 1 if a file would change."),
    ] = False,
) -> None:
    """Lay grammars out in one style, in place. A file with errors is left as it is."""
    status = 0
    for name in grammars:
        try:
            _format(name, check)
        except GrammarError as error:
            console.print_diagnostics(error.diagnostics)
            status = 1
        except typer.Exit:  # the remaining files are still formatted
            status = 1
    raise typer.Exit(status)


def _format(name: str, check: bool) -> None:
    data, shown = console.read_bytes(name), console.shown(name)
    path = None if name == "-" else Path(name)
    old = Source(shown, decode_source(data, shown).text, path)
    if path is not None:
        check_is_grammar(old)
    text = format_grammar(old)
    if check:
        if text != old.text:
            console.fail(f"{shown}: error: it is not formatted")
    elif path is None:
        sys.stdout.buffer.write(data if text == old.text else encode_like(data, text))
    elif text != old.text:
        try:
            replace_file(path, encode_like(data, text))
        except OSError as error:
            console.fail(f"{shown}: error: cannot write it: {error.strerror}")
