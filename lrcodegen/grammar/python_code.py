"""Python written in a grammar: where it ends and which names it uses. Never runs it."""

from __future__ import annotations

import ast
import re
import symtable
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, field

from lrcodegen.grammar.diagnostics import Fault
from lrcodegen.grammar.source import Location

STRING = "|".join(
    (
        r'"""(?:[^\\]|\\[\s\S])*?"""',
        r"'''(?:[^\\]|\\[\s\S])*?'''",
        r'"(?:[^"\\\n]|\\[\s\S])*"',
        r"'(?:[^'\\\n]|\\[\s\S])*'",
    )
)
_PIECE = re.compile(rf"{STRING}|#[^\n]*|\\\n|%\}}|[\s\S]")
_SPAN_CALL = re.compile(r"(?<![\w.])span\s*\(\s*(\w*)\s*\)")
_ANY_STRING = re.compile(rf"(\b[A-Za-z]{{1,2}})?(?:{STRING})|#[^\n]*")


@dataclass(frozen=True)
class Code:
    """One expression."""

    text: str
    location: Location = field(compare=False, repr=False)
    # The names that it reads from outside itself.
    free_names: frozenset[str] = field(compare=False, default=frozenset())


@dataclass(frozen=True)
class Block:
    """The statements between `%{` and `%}`."""

    text: str
    location: Location
    defined_names: frozenset[str]
    has_star_import: bool


def end_of_expression(text: str, start: int) -> int:
    """Where the logical line ends, or a `;`, comment or closing bracket cuts it."""
    depth = 0
    for piece in _PIECE.finditer(text, start):
        first = piece[0][0]
        if first in "([{":
            depth += 1
        elif depth == 0 and first in ")]};#\n":
            return piece.start()
        elif piece[0] in (")", "]", "}"):
            depth -= 1
    # A bracket is never closed. Stop at the line, so that later rules are read.
    line_end = text.find("\n", start)
    return line_end if depth and line_end >= 0 else len(text)


def end_of_block(text: str, start: int) -> int | None:
    pieces = _PIECE.finditer(text, start)
    found = next((piece.start() for piece in pieces if piece[0] == "%}"), None)
    if found is None and "%}" in text[start:]:
        return text.index("%}", start)  # after a comment, on its line
    return found


def read_expression(location: Location, what: str) -> Code:
    text = _with_plain_spaces(location.text)
    if not text.strip():
        raise Fault(location, f"{what} is missing", "write a Python expression here")
    table = _symbols(text, "eval", location, what)
    joined = _PIECE.sub(lambda piece: " " if piece[0] == "\\\n" else piece[0], text)
    return Code(joined.strip(), location, frozenset(_global_names(table)))


def read_block(location: Location) -> Block:
    text = _dedented(_with_plain_spaces(location.text))
    _symbols(text, "exec", location, "this block")
    has_star = re.search(r"\bimport\s*\*", text) is not None
    return Block(text.strip("\n").rstrip(), location, names_defined_by(text), has_star)


def names_defined_by(statements: str) -> frozenset[str]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        symbols = symtable.symtable(statements, "<grammar>", "exec").get_symbols()
    declared = re.findall(r"\w+", " ".join(re.findall(r"\bglobal\s.*", statements)))
    return frozenset(
        [*(each.get_name() for each in symbols if each.is_local()), *declared]
    )


def _dedented(text: str) -> str:
    """By the margin of its first statement. Lines inside strings stay as they are."""
    first = re.search(r"(?m)^([ \t]*)[^\s#]", text)
    if first is None or not first[1]:
        return text
    pieces = re.compile(rf"{STRING}|#.*|^({first[1]})", re.MULTILINE)
    return pieces.sub(lambda piece: "" if piece[1] else piece[0], text)


def parse_python(text: str, mode: str = "exec") -> ast.AST:
    """Parse text that is known to be valid, whatever the warning filters say."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(text, mode=mode)


def span_calls(text: str) -> Iterator[re.Match[str]]:
    """Each `span()` and `span(name)`, in code or inside an f-string's braces."""
    strings = list(_ANY_STRING.finditer(text))
    for call in _SPAN_CALL.finditer(text):
        around = next((s for s in strings if s.start() < call.start() < s.end()), None)
        if around is None:
            yield call
        elif "f" in (around[1] or "").lower():
            before = text[around.start() : call.start()].replace("{{", "")
            if before.count("{") > before.count("}"):
                yield call


def _with_plain_spaces(text: str) -> str:
    return _PIECE.sub(lambda piece: " " if piece[0] == "\xa0" else piece[0], text)


def _symbols(
    text: str, mode: str, location: Location, what: str
) -> symtable.SymbolTable:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            compile(text, "<grammar>", mode, dont_inherit=True)
            return symtable.symtable(text, "<grammar>", mode)
    except SyntaxError as error:
        place = _place_of(error, text, location)
        message = re.sub(r" \(detected at line \d+\)| on line \d+", "", error.msg)
        raise Fault(
            place, f"{what} is not valid Python: {message}", _hint_for(text, mode)
        ) from None
    except (ValueError, RecursionError, MemoryError) as error:
        raise Fault(
            location, f"Python cannot compile {what}: {error}", "simplify it"
        ) from None


def _place_of(error: SyntaxError, code: str, location: Location) -> Location:
    """Counts back from the line's end, since dedenting has moved its start."""
    written, compiled = location.text.split("\n"), code.split("\n")
    row = min(error.lineno or 1, len(written)) - 1
    from_end = max(0, len(compiled[row]) - error.offset + 1) if error.offset else 0
    line_end = len("\n".join(written[: row + 1]))
    return location.source.at(location.start + line_end - from_end)


def _hint_for(text: str, mode: str) -> str:
    if mode == "exec":
        return "the text between %{ and %} is copied into the module as Python"
    if "%prec" in text:
        return "write %prec before the action"
    if "=>" in text:
        return "an action runs to the end of its line: give each alternative a line"
    return "write one expression; statements go in a function between %{ and %}"


def _global_names(table: symtable.SymbolTable) -> Iterator[str]:
    for symbol in table.get_symbols():
        if symbol.is_global() and symbol.is_referenced():
            yield symbol.get_name()
    for child in table.get_children():
        yield from _global_names(child)
