"""Puts an action's expression among generated code, without changing what it means."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from lrcodegen.grammar import values
from lrcodegen.grammar.python.code import FUNCTION_HEAD, parse_python, span_calls
from lrcodegen.grammar.python.pieces import pieces_of

# These would outlive the locals that they read, or write to them.
_CAPTURING = (ast.Lambda, ast.GeneratorExp, ast.NamedExpr)
_LOOSE = (ast.IfExp, ast.Lambda, ast.Tuple, ast.BoolOp, ast.NamedExpr)
_OFFSET = re.compile(r"\.(start|end)\b")
_INTROSPECTING = {"locals", "vars", "dir", "eval", "exec"}


@dataclass(frozen=True)
class Template:
    """An action with each `span(...)` made a name, and the places of all its names."""

    text: str
    # For each, the index of the action's part (None for ctx), and of a span perhaps the
    # one offset that is read. That is much cheaper than a `Span`.
    parameters: dict[str, tuple[int | None, str]]
    place: str
    uses: tuple[tuple[int, int, str], ...]
    in_strings: frozenset[str]  # parameters in f-strings, which keep their names
    other_names: frozenset[str]
    needs_own_scope: bool
    is_constant: bool
    binds_loosely: bool

    def count(self, parameter: str) -> int:
        return sum(name == parameter for _, _, name in self.uses)

    def filled(
        self, arguments: Mapping[str, str], protect: Callable[[str], str]
    ) -> str:
        """The action with its arguments put in. Only its own text is protected."""
        parts: list[str] = []
        done = 0
        for start, end, name in self.uses:
            parts += protect(self.text[done:start]), arguments[name]
            done = end
        return "".join(parts) + protect(self.text[done:])


def template_of(action: values.Action, place_of: Callable[[int], str]) -> Template:
    """`place_of` gives the comment for a line, counted from the action's first."""
    text, parameters = _with_spans_named(action)
    if "ctx" in action.code.free_names and "ctx" not in parameters:
        parameters["ctx"] = None, ""
    if action.code.has_statements:
        text = _with_places(text, place_of)
        nothing = frozenset[str]()
        return Template(text, parameters, "", (), nothing, nothing, True, False, False)
    tree = parse_python(text, "eval")
    assert isinstance(tree, ast.Expression)
    nodes = list(ast.walk(tree))
    strings = (
        node for node in nodes if type(node).__name__ in ("JoinedStr", "TemplateStr")
    )
    quoted = {inner for node in strings for inner in ast.walk(node)}
    names = [node for node in nodes if isinstance(node, ast.Name)]
    own = [name for name in names if name.id in parameters]
    others = {name.id for name in names}.difference(parameters)
    return Template(
        text,
        parameters,
        place_of(0),
        tuple(sorted(_range_of(name, text) for name in own if name not in quoted)),
        frozenset(name.id for name in own if name in quoted),
        frozenset(others),
        needs_own_scope=any(isinstance(node, _CAPTURING) for node in nodes)
        or any(isinstance(name.ctx, ast.Store) for name in own)
        or not others.isdisjoint(_INTROSPECTING),
        is_constant=isinstance(tree.body, ast.Constant),
        binds_loosely=binds_loosely(text),
    )


def _with_places(statements: str, place_of: Callable[[int], str]) -> str:
    """End each statement with its place in the grammar, so that a traceback shows it."""
    parts, line, depth, has_code = [], 0, 0, False
    for piece in pieces_of(statements.removeprefix(FUNCTION_HEAD) + "\n"):
        if piece.text == "\n" and has_code and not depth:
            parts.append(f"  # {place_of(line)}")
        depth += (piece.text in ("(", "[", "{")) - (piece.text in (")", "]", "}"))
        if piece.kind != "space" or piece.text == "\n":
            has_code = piece.kind != "comment" and piece.text != "\n"
        parts.append(piece.text)
        line += piece.text.count("\n")
    return FUNCTION_HEAD + "".join(parts).rstrip()


def binds_loosely(text: str) -> bool:
    """Whether the expression needs parentheses to be an operand of `and`."""
    tree = parse_python(text, "eval")
    if not isinstance(tree, ast.Expression) or not isinstance(tree.body, _LOOSE):
        return False
    if not text.startswith("("):
        return True
    # After a name, text that is all in parentheses becomes a call of that name.
    call = parse_python("f" + text, "eval")
    assert isinstance(call, ast.Expression)
    return not (
        isinstance(call.body, ast.Call) and isinstance(call.body.func, ast.Name)
    )


def _with_spans_named(
    action: values.Action,
) -> tuple[str, dict[str, tuple[int | None, str]]]:
    text = action.code.text
    taken = set(re.findall(r"\w+", text))
    parameters: dict[str, tuple[int | None, str]] = {
        name: (index, "") for index, name in enumerate(action.names) if name[-1] != ")"
    }
    for found in reversed(list(span_calls(text))):
        if (call := f"span({found[1]})") in action.names:
            read = _OFFSET.match(text, found.end())
            offset = read[1] if read else ""
            name = f"{found[1] or 'whole'}_{offset or 'span'}"
            while name in taken:
                name += "_"
            parameters[name] = action.names.index(call), offset
            text = text[: found.start()] + name + text[(read or found).end() :]
    return text, parameters


def _range_of(name: ast.Name, text: str) -> tuple[int, int, str]:
    """Where a name stands in the text. Python counts columns in bytes of UTF-8."""
    lines = text.split("\n")
    line = lines[name.lineno - 1].encode()
    before = sum(len(each) + 1 for each in lines[: name.lineno - 1])
    start, end = (
        len(line[:n].decode()) for n in (name.col_offset, name.end_col_offset)
    )
    return before + start, before + end, name.id
