"""Runs a table over tokens one step at a time, for `--trace` and `--right-parse`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lrcodegen.grammar.diagnostics import display_width, printable
from lrcodegen.grammar.model import END, Grammar
from lrcodegen.lr.rows import rows_of
from lrcodegen.lr.table import Table

MOST_SHOWN = 16  # words of the stack, and tokens of the input
NO_TOKEN = -1  # stands for text that is no token


@dataclass(frozen=True)
class Step:
    stack: str
    position: int
    action: str
    completed: tuple[int, ...] = ()  # the productions that it completes


def top_of(words: Sequence[object]) -> str:
    shown = " ".join(map(str, words[-MOST_SHOWN:]))
    return f"… {shown}" if len(words) > MOST_SHOWN else shown


def numbered(grammar: Grammar, production: int) -> str:
    rule = grammar.productions[production]
    number = f"{rule.origin.number}: " if grammar.role_of(rule) == "rule" else ""
    return number + grammar.show(production)


def trace_lr(table: Table, tokens: Sequence[int]) -> Iterator[Step]:
    """`tokens` ends with the end of input, or with the token that is at fault."""
    grammar, rows = table.grammar, rows_of(table)
    stack: list[int | str] = [0]
    position = 0
    while True:
        token = tokens[min(position, len(tokens) - 1)]
        row, shown = rows[int(stack[-1])], top_of(stack)
        # Default reductions are left out, as in a textbook's table.
        found = (p for p, on in row.reductions if token != NO_TOKEN and on >> token & 1)
        if token in row.shifts:
            yield Step(shown, position, f"shift {row.shifts[token]}")
            stack += (grammar.names[token], row.shifts[token])
            position += 1
        elif (number := next(found, None)) is not None:
            yield Step(
                shown, position, f"reduce {numbered(grammar, number)}", (number,)
            )
            rule = grammar.productions[number]
            del stack[len(stack) - 2 * len(rule.rhs) :]
            stack += (grammar.names[rule.lhs], rows[int(stack[-1])].gotos[rule.lhs])
        else:
            yield Step(
                shown, position, "accept" if token == END and row.accepts else "error"
            )
            return


def trace_rows(steps: Iterable[Step], texts: Sequence[str]) -> list[dict[str, str]]:
    """`texts` has one entry for each token."""
    rows = []
    for step in steps:
        ahead = texts[step.position : step.position + MOST_SHOWN] or texts[-1:]
        rest = " ".join(map(printable, ahead))
        more = " …" if step.position + MOST_SHOWN < len(texts) else ""
        rows.append({"stack": step.stack, "input": rest + more, "action": step.action})
    return rows


def trace_table(rows: list[dict[str, str]]) -> str:
    rows = [{name: name for name in ("stack", "input", "action")}, *rows]
    stack, rest = (
        max(display_width(row[name]) for row in rows) for name in ("stack", "input")
    )
    return "".join(
        f"{row['stack']}{' ' * (stack - display_width(row['stack']))}  "
        f"{' ' * (rest - display_width(row['input']))}{row['input']}  {row['action']}\n"
        for row in rows
    )


def right_parse(steps: Iterable[Step], grammar: Grammar) -> list[int]:
    rules = (grammar.productions[number] for step in steps for number in step.completed)
    return [rule.origin.number for rule in rules if grammar.role_of(rule) == "rule"]
