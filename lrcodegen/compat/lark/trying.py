"""Runs a Lark module on one input, for `lrcodegen parse`."""

from __future__ import annotations

import re
from dataclasses import dataclass
from types import ModuleType
from typing import Any

from lrcodegen.compat.lark.model import LarkGrammar
from lrcodegen.explain.parses import results
from lrcodegen.grammar.diagnostics import Diagnostic
from lrcodegen.grammar.model import END_KIND
from lrcodegen.grammar.source import Source
from lrcodegen.inspection.parse_run import ParseRun


@dataclass
class Tree:
    """Lark's, with the fields that results are printed from."""

    kind: str
    children: list[Any]
    start: int | None
    end: int | None


@dataclass
class Token:
    kind: str
    text: str
    start: int
    end: int


def run_parser(
    lark: LarkGrammar, module: ModuleType, data: str | bytes, name: str
) -> ParseRun:
    is_bytes = lark.settings.use_bytes
    if is_bytes:  # each byte is shown as the character with its number
        data = (data.encode() if isinstance(data, str) else data).decode("latin-1")
    try:
        text = data if isinstance(data, str) else data.decode("utf-8-sig")
    except UnicodeDecodeError as error:
        before = Source(name, error.object[: error.start].decode())
        message = f"byte {error.object[error.start]:#04x} is not UTF-8"
        return ParseRun(
            None, [Diagnostic("error", before.at(len(before.text)), message)], []
        )
    postlex = None if is_bytes else _indenter(module, lark)
    parser = module.Lark_StandAlone(postlex=postlex, propagate_positions=True)
    given = text.encode("latin-1") if is_bytes else text
    state = parser.parse_interactive(given, lark.settings.start[0])
    tokens, last = [], None
    try:
        for last in state.iter_parse():
            tokens.append((last.type, str(last)))
        tokens.append((END_KIND, "$"))
        return ParseRun(state.feed_eof(last), [], tokens)
    except module.LarkError as error:
        error.interactive_parser = state
        offset = getattr(error, "pos_in_stream", state.position)
        if tokens[-1:] == [(END_KIND, "$")]:
            offset = len(text)
        elif last is None or last is not getattr(error, "token", None):
            tokens.append(("", f"{text[offset : offset + 1]} …"))
        message = re.sub(r" at line \d+, column \d+|\n[\s\S]*", "", str(error))
        if expected := re.findall(r"(?m)^\s+\* (.*)", str(error)):
            message += f"; expected {', '.join(expected)}"
        missing = [n for n in lark.declared if n in lark.used and postlex is None]
        hint = f"only a postlexer makes {', '.join(missing)}" if missing else ""
        fault = Diagnostic("error", Source(name, text).at(offset), message, hint)
        return ParseRun(None, [fault], tokens)


def result_text(run: ParseRun, format: str) -> str:
    if run.errors:
        return ""
    if format == "text":
        return run.value.pretty() if hasattr(run.value, "pretty") else f"{run.value}\n"
    tree = _printable(run.value)
    return results.as_json(tree) if format == "json" else results.as_dot(tree)


def _indenter(module: ModuleType, lark: LarkGrammar) -> Any:
    """For a grammar with the usual names, so that it can be tried."""
    newline = next((n for n in ("_NEWLINE", "_NL") if n in lark.used), None)
    if newline is None or not {"_INDENT", "_DEDENT"} <= set(lark.declared):
        return None
    return type("Indenter", (module.PythonIndenter,), {"NL_type": newline})()


def _printable(value: Any) -> Any:
    top: list[Any] = []
    work = [(value, top)]
    while work:
        node, siblings = work.pop()
        if hasattr(node, "children"):
            span = (getattr(node.meta, each, None) for each in ("start_pos", "end_pos"))
            tree = Tree(str(node.data), [], *span)
            work += ((child, tree.children) for child in reversed(node.children))
            siblings.append(tree)
        else:
            siblings.append(node if node is None else _token(node))
    return top[0]


def _token(token: Any) -> Token:
    return Token(token.type, str(token), token.start_pos, token.end_pos)
