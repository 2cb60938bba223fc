from __future__ import annotations

import codecs
import os
import sys
from contextlib import closing
from functools import partial
from types import CodeType, ModuleType
from typing import Annotated

import typer

from lrcodegen.cli import arguments, console, streams
from lrcodegen.cli.streaming import chunks_of, print_values
from lrcodegen.dialects import dialect_of
from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.grammar.text.decoding import readable
from lrcodegen.inspection.parse_run import (
    STRATEGIES,
    ParseRequest,
    steps_text,
    value_text,
)
from lrcodegen.output.loading import describe_failure, module_from

_FORMATS = ("text", "json", "dot")


def parse(
    grammar: arguments.GrammarPath,
    file: Annotated[
        str | None,
        typer.Argument(help="The input, or - for standard input (the default)."),
    ] = None,
    text: Annotated[str | None, typer.Option(help="The input itself.")] = None,
    algorithm: arguments.Algorithm = "lr1",
    backend: arguments.Backend = None,
    tree: arguments.Tree = False,
    start: Annotated[
        str | None, typer.Option(metavar="RULE", help="The start rule.")
    ] = None,
    ctx: Annotated[
        str | None,
        typer.Option(
            metavar="EXPRESSION",
            help="The ctx, in Python. It sees the grammar's blocks.",
        ),
    ] = None,
    format: Annotated[
        str | None,
        arguments.choice(
            _FORMATS, "How to print the result: text, or json in a stream."
        ),
    ] = None,
    stream: Annotated[
        bool,
        typer.Option("--stream", help="Print a line for each sentence, as it is read."),
    ] = False,
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The input's, if not UTF-8 or marked."),
    ] = None,
    trace: Annotated[
        bool, typer.Option("--trace", help="Print every step, not the result.")
    ] = False,
    right_parse: Annotated[
        bool,
        typer.Option(
            "--right-parse", help="Print the alternatives' numbers as they complete."
        ),
    ] = False,
    recover: Annotated[
        str | None,
        arguments.choice(
            STRATEGIES,
            "Print all errors, then the result. The strategy may be left out.",
        ),
    ] = None,
    lark: arguments.Lark = None,
    max_states: arguments.MaxStates = MAX_STATES,
) -> None:
    """Parse an input and print the result. This runs the grammar's Python."""
    if file is not None and text is not None:
        raise typer.BadParameter("give a FILE or --text, not both")
    if grammar == "-" and text is None and file in (None, "-"):
        raise typer.BadParameter(
            "the grammar and the input cannot both be standard input"
        )
    if (trace or right_parse) and (recover or format == "dot"):
        raise typer.BadParameter(
            "--trace and --right-parse go without --recover and --format dot"
        )
    if stream and (trace or right_parse or recover not in (None, "default")):
        raise typer.BadParameter(
            "--stream goes without --trace, --right-parse and a strategy for --recover"
        )
    format = format or ("json" if stream else "text")
    _check_encoding(encoding)
    expression = None if ctx is None else _compiled(ctx)
    starts = (start,) if start else ()
    options = arguments.options(
        backend,
        starts,
        algorithm=algorithm,
        tree=tree,
        recovery=bool(recover) and not stream,
        stream=stream,
        lark=lark,
        max_states=max_states,
        spells_tokens=True,
        cites_lines=True,
    )
    with console.working() as (reporter, progress):
        source = console.read_grammar(grammar)
        dialect = dialect_of(source, options)
        analysis = dialect.analyze_grammar(source, options, reporter, progress)
        code = analysis.render(reporter)
    if recover == "productions" and analysis.table.grammar.error_token is None:
        message = "--recover productions has no effect: no rule uses error"
        console.warn(message, "add one, or choose repair or panic")
    is_bytes = analysis.table.grammar.file.is_bytes
    if is_bytes and encoding is not None:
        console.warn("--encoding has no effect under %bytes", "nothing is decoded")
        encoding = None
    name = console.shown(file or "-") if text is None else "<text>"
    data: str | bytes = ""
    if text is not None:
        data = os.fsencode(text) if is_bytes else _argument(text, name, encoding)
    elif not stream:
        data = _decoded(console.read_bytes(file or "-"), name, encoding)
    try:
        parser = module_from(code)
        context = None if expression is None else _evaluated(expression, parser)
        if stream:
            chunks = (
                chunks_of(file or "-", encoding)
                if text is None
                else (c for c in [data])
            )
            line = partial(value_text, grammar=analysis.table.grammar, format=format)
            with closing(chunks):
                is_good = print_values(
                    parser, chunks, line, bool(recover), ctx=context, filename=name
                )
            raise typer.Exit(0 if is_good else 1)
        run = analysis.run(
            parser, ParseRequest(data, name, context, recover, trace or right_parse)
        )
        if trace or right_parse:
            shown = steps_text(
                run, analysis.table, analysis.method, format, trace, right_parse
            )
        else:
            shown = analysis.result_text(run, format)
    except (typer.BadParameter, typer.Exit):
        raise
    except Exception as error:  # the grammar's Python can raise anything
        sys.stdout.flush()  # if that has failed instead, it does so again
        console.fail(describe_failure(error, analysis.table.grammar.file))
    for fault in run.errors:
        is_encoding = isinstance(data, bytes) and fault.message.startswith("byte ")
        hint = "\n  hint: name its encoding, as in --encoding cp1252" * is_encoding
        streams.tell(console.coloured(f"{fault}{hint}"))
    sys.stdout.write(shown)
    raise typer.Exit(1 if run.errors else 0)


def with_strategy_spelled_out(words: list[str]) -> list[str]:
    """Typer has no option whose value may be left out, so `--recover` gets one."""
    following = [*words[1:], ""]
    return [
        "--recover=default" if word == "--recover" and after not in STRATEGIES else word
        for word, after in zip(words, following)
    ]


def _compiled(ctx: str) -> CodeType:
    try:
        return compile(readable(ctx).strip(), "--ctx", "eval", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        reason = error.msg if isinstance(error, SyntaxError) else error
        raise typer.BadParameter(f"--ctx is no Python expression: {reason}") from None


def _evaluated(ctx: CodeType, parser: ModuleType) -> object:
    try:
        return eval(ctx, dict(vars(parser)))
    except Exception as error:
        message = f"--ctx raised {type(error).__name__}: {error}"
        raise typer.BadParameter(message) from None


def _check_encoding(encoding: str | None) -> None:
    try:
        b"    ".decode(encoding or "utf-8", "replace")
    except (LookupError, ValueError):
        raise typer.BadParameter(f"unknown encoding {encoding!r}") from None


def _argument(text: str, name: str, encoding: str | None) -> str | bytes:
    """What the locale could not decode is read as the bytes of a file would be."""
    if readable(text) != text:
        return _decoded(os.fsencode(text), name, encoding)
    if encoding is not None:
        console.warn("--encoding has no effect on this --text", "it is decoded already")
    return text


def _decoded(data: bytes, name: str, encoding: str | None) -> str | bytes:
    try:
        return data if encoding is None else codecs.decode(data, encoding)
    except UnicodeError as error:
        console.fail(f"{name}: error: {error}")
