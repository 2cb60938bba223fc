"""Runs a loaded parser on one input, and formats what `lrcodegen parse` prints."""

from __future__ import annotations

import json
from dataclasses import dataclass
from types import ModuleType
from typing import Any, NamedTuple

from lrcodegen.classic.methods import ClassicTable
from lrcodegen.emit.drivers.tables import reduced_by
from lrcodegen.explain.classic import trace_classic
from lrcodegen.explain.parses import results, trace
from lrcodegen.explain.parses.recording import Recording, Reduction
from lrcodegen.grammar.model import END, Grammar
from lrcodegen.lr.table import Table

STRATEGIES = ("repair", "panic", "productions", "global", "default")


class ParseRequest(NamedTuple):
    data: str | bytes
    name: str  # of the input, for messages
    ctx: object
    strategy: str | None  # of recovery, if that is wanted
    records: bool  # whether to keep the tokens and reductions, for a trace


@dataclass(frozen=True)
class ParseRun:
    value: Any
    errors: list[Any]
    tokens: list[tuple[str, str]]  # kinds and texts, up to the end or the first error
    reductions: list[Reduction] | None = None  # under GLR


def run_parser(parser: ModuleType, request: ParseRequest) -> ParseRun:
    data, name, ctx, strategy, records = request
    if strategy is not None:
        chosen = {} if strategy == "default" else {"strategy": strategy}
        value, errors = parser.recover(data, ctx=ctx, filename=name, **chosen)
        return ParseRun(value, errors, [])
    recording = Recording(parser) if records else None
    value, errors, last = None, [], ("$end", "$")
    try:
        if recording is None:
            value = parser.parse(data, ctx=ctx, filename=name)
        else:
            value = recording.parse(data, name, ctx)
    except parser.ParseError as error:
        errors = [error]
        is_bytes = isinstance(parser._Source(b"", name, ctx).data, bytes)
        found = ascii(error.found)[1:-1] if is_bytes else error.found
        last = last if found == "$end" else (error.found, f"{found} …")
    if recording is None:
        return ParseRun(value, errors, [])
    tokens = [*recording.tokens(), last]
    return ParseRun(value, errors, tokens, recording.reductions())


def result_text(run: ParseRun, grammar: Grammar, format: str) -> str:
    if run.errors and run.value is None:
        return ""
    return value_text(run.value, grammar, format)


def value_text(value: Any, grammar: Grammar, format: str) -> str:
    if format == "text":
        return results.as_text(value, grammar.builds_tree)
    return results.as_json(value) if format == "json" else results.as_dot(value)


def steps_text(
    run: ParseRun,
    table: Table,
    method: ClassicTable | None,
    format: str,
    wants_trace: bool,
    wants_numbers: bool,
) -> str:
    grammar = table.grammar
    numbers = {
        terminal.kind: number for number, terminal in enumerate(grammar.terminals)
    }
    tokens = [numbers.get(kind, trace.NO_TOKEN) for kind, _ in run.tokens]
    if method is not None:
        steps = list(trace_classic(method, tokens))
    else:
        productions, made = reduced_by(table), run.reductions
        survivor = None
        if made is not None:
            survivor = [(productions[rule], ends[-1]) for rule, ends in made]
        for rule, ends in made or ():  # of tokens that tied, this tells the survivor
            for symbol, end in zip(grammar.productions[productions[rule]].rhs, ends):
                if grammar.is_terminal(symbol) and symbol != END and end:
                    tokens[end - 1] = symbol
        steps = list(trace.trace_lr(table, tokens, survivor))
    shown: dict[str, Any] = {}
    if wants_trace:
        shown["trace"] = trace.trace_rows(
            steps, [_written(text) or kind for kind, text in run.tokens]
        )
    if wants_numbers and not run.errors:
        shown["right_parse"] = trace.right_parse(steps)
    if format == "json":
        return json.dumps(shown, ensure_ascii=False, indent=1) + "\n"
    text = trace.trace_table(shown["trace"]) if wants_trace else ""
    return text + (
        " ".join(map(str, shown["right_parse"])) + "\n"
        if "right_parse" in shown
        else ""
    )


def _written(text: str | bytes) -> str:
    return text if isinstance(text, str) else text.decode("ascii", "backslashreplace")
