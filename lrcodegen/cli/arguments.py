"""The arguments that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from lrcodegen.cli import console
from lrcodegen.dialects import check_options
from lrcodegen.explain.idle_options import idle_backend
from lrcodegen.grammar.diagnostics import did_you_mean
from lrcodegen.grammar.text.decoding import readable
from lrcodegen.options import ALGORITHMS, BACKENDS, Options


def choice(choices: tuple[str, ...], help: str, *names: str) -> Any:
    return typer.Option(
        *names, metavar="|".join(choices), callback=one_of(choices), help=help
    )


def one_of(choices: tuple[str, ...]) -> Callable[[str | None], str | None]:
    def check(value: str | None) -> str | None:
        if value is not None and value not in choices:
            hint = did_you_mean(value, choices)
            raise typer.BadParameter(
                f"{value!r} is not one of {', '.join(choices)}. {hint}"
            )
        return value

    return check


GrammarPath = Annotated[
    str,
    typer.Argument(
        metavar="GRAMMAR", help="A .bnf, .y or .lark file, or - for standard input."
    ),
]
Output = Annotated[
    Path | None,
    typer.Option(
        "--output", "-o", metavar="FILE", help="Write here, not to standard output."
    ),
]
Backend = Annotated[
    str | None,
    choice(BACKENDS, "Packed tables (the default), or those and faster functions."),
]
Algorithm = Annotated[str, choice(ALGORITHMS, "How the parser is built.")]
Tree = Annotated[
    bool, typer.Option("--tree", help="Build a parse tree; run no action.")
]
Start = Annotated[
    list[str] | None,
    typer.Option(metavar="RULE", help="A start rule. May be repeated."),
]
Lark = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="One of Lark's options. May be repeated."),
]
MaxStates = Annotated[
    int, typer.Option(min=1, metavar="N", help="Give up past this many states.")
]
Check = Annotated[
    bool,
    typer.Option(
        "--check", help="Write nothing; exit 1 if the output is missing or stale."
    ),
]
Force = Annotated[
    bool,
    typer.Option("--force", help="Overwrite even a file that lrcodegen did not write."),
]


def options(
    backend: str | None = None,
    start: Iterable[str] | None = None,
    lark: Iterable[str] | None = None,
    **others: Any,
) -> Options:
    """Options that do not go together are a usage error."""
    starts = tuple(map(readable, start or ()))
    try:
        chosen = Options(
            backend or Options.backend,
            start=starts,
            lark=tuple(map(readable, lark or ())),
            **others,
        )
        check_options(chosen)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    # Later stages warn of the other back end; they cannot tell that this one was named.
    if backend == Options.backend and not chosen.is_lr:
        console.warn(*idle_backend(chosen))
    return chosen


def check_force(check: bool, force: bool) -> None:
    if check and force:
        console.warn("--force has no effect with --check", "--check writes nothing")
