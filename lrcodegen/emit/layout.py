"""Lays out text that the templates cannot foresee, as black would.

The templates are written in black's style already. Black itself, which is slow, sees
only the grammar's own Python and the few statements that are too long for a line.
"""

from __future__ import annotations

import contextlib
import itertools
import re
import zlib
from collections.abc import Iterable, Sequence
from functools import lru_cache

from lrcodegen.grammar.python.pieces import pieces_of
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.unicode import display_width, is_printable, printable

WIDTH = 88
INDENT = "    "

_BRACKETED = re.compile(r"( *(?:return |[\w, ]+(?:: Any)? = )(?:\w+\(|\[))(.+)([)\]])")
_ITEM_PIECE = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|, |.""")
_MOST_LINES = 6  # of a collection with one item on each
_NARROWEST = 50
_RUN = 8  # items from one fixed line break to the next, on average


def statement(text: str, depth: int = 0, place: str = "") -> str:
    """A simple statement, indented. One that holds an action has its `place` in a
    comment on each line, which is how a traceback comes to show it."""
    line = INDENT * depth + text
    if not place and display_width(line) <= WIDTH:
        return line
    if not place:
        laid_out = _split_at_brackets(line, depth)
        return laid_out or formatted(text, depth, WIDTH)
    comment = f"  # {place}"
    code = formatted(text, depth, max(_NARROWEST, WIDTH - display_width(comment)))
    if "\n" not in code and display_width(code + comment) <= WIDTH:
        return code + comment
    pieces = ["\n", *(piece.text for piece in pieces_of(code + "\n"))]
    marked = "".join(
        comment + piece if piece == "\n" and before != "\n" else piece
        for before, piece in itertools.pairwise(pieces)
    ).removesuffix("\n")
    marked = re.sub(
        rf"(?m)^(\s*[\])}},]+|.*(?:=|return) \(){re.escape(comment)}$", r"\1", marked
    )
    return formatted(marked.lstrip(), depth, WIDTH)


def filled_statement(text: str, depth: int, place: str = "") -> str:
    return statement(text, depth, place) if place else _wrapped(text, depth)


def filled_header(text: str, depth: int) -> str:
    return _wrapped(f"{text}:", depth)


def _wrapped(text: str, depth: int) -> str:
    """A statement or a header for a part that formatters leave alone, filled into lines.

    Black would give a line to each argument of a call that is seldom made.
    """
    if display_width(INDENT * depth + text) <= WIDTH:
        return INDENT * depth + text
    if header := re.fullmatch(r"(if|elif|while) ((?!not \().* and .*):", text):
        text = f"{header[1]} ({header[2]}):"
    parts, level = [""], 0
    for piece in _ITEM_PIECE.findall(text):
        level += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        parts[-1] += piece
        if level == 1 and (piece in ("(", ", ") or parts[-1].endswith(" and ")):
            parts.append("")
    lines = [INDENT * depth + parts[0]]
    for part in parts[1:]:
        if display_width(lines[-1] + part.rstrip()) > WIDTH:
            lines.append(INDENT * (depth + (2 if text.endswith(":") else 1)))
        lines[-1] += part
    return "\n".join(map(str.rstrip, lines))


def _split_at_brackets(line: str, depth: int) -> str | None:
    """A call or a list with short items, split as black would. There are many of them."""
    match = _BRACKETED.fullmatch(line)
    if match is None or not line.isascii() or len(match[1]) > WIDTH:
        return None
    head, body, closer = match.groups()
    items, level = [""], 0
    for piece in _ITEM_PIECE.findall(body):
        level += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        if level < 0:
            return None
        if piece == ", " and not level:
            items.append("")
        else:
            items[-1] += piece
    pad, inner = INDENT * depth, INDENT * (depth + 1)
    if closer == ")" and len(inner + body) <= WIDTH:
        return f"{head}\n{inner}{body}\n{pad}{closer}"
    if len(items) < 2 or any(len(inner + item) >= WIDTH for item in items):
        return None
    lines = "".join(f"{inner}{item},\n" for item in items)
    return f"{head}\n{lines}{pad}{closer}"


def header(text: str, depth: int = 0) -> str:
    """The first line of a compound statement, without its colon."""
    line = f"{INDENT * depth}{text}:"
    if display_width(line) <= WIDTH:
        return line
    return formatted(f"{text}:\n{INDENT * (depth + 1)}pass", depth, WIDTH).rsplit(
        "\n", 1
    )[0]


def signature(name: str, parameters: Sequence[str]) -> str:
    """The head of a function that gives `Any`. Large grammars have many long ones."""
    joined = ", ".join(parameters)
    if len(line := f"def {name}({joined}) -> Any:") <= WIDTH:
        return line
    if len(INDENT + joined) <= WIDTH:
        return f"def {name}(\n{INDENT}{joined}\n) -> Any:"
    return header(line[:-1])


def returning(annotation: str) -> str:
    """The end of a signature whose parameters have lines of their own."""
    line = f") -> {annotation}:"
    if display_width(line) <= WIDTH:
        return line
    return header(f"def _(first,{line[:-1]}").split("\n", 2)[2]


def collection(
    target: str, brackets: str, items: Iterable[str], after: str = "", depth: int = 0
) -> str:
    """An assignment of a display in `brackets`, such as `{}`; or with `after`, a keyword
    argument. A long one is filled into lines and hidden from formatters, which would
    give each item a line."""
    items = list(items)
    pad, closer = INDENT * depth, brackets[1] + after
    opener = f"{pad}{target}{'=' if after else ' = '}{brackets[0]}"
    comma = "," if brackets == "()" and len(items) == 1 else ""
    line = f"{opener}{', '.join(items)}{comma}{closer}"
    if display_width(line) <= WIDTH or not items:
        return line
    fits = all(display_width(item) < WIDTH - len(INDENT) for item in items)
    if len(items) <= _MOST_LINES and fits and not after:
        body = "".join(f"{INDENT}{item},\n" for item in items)
        return f"{opener}\n{body}{closer}"
    lines = f"{opener}\n{filled_steadily(items, depth + 1)}\n{pad}{closer}"
    return lines if after else lines + "  # fmt: skip"


def filled_steadily(items: list[str], depth: int) -> str:
    """Fill lines with the items, so that a new item would move only a few others."""
    return "\n".join(filled(run, depth) for run in _runs(items))


def _runs(items: list[str]) -> list[list[str]]:
    """Some items of a long collection always begin a line, so that a new item moves only
    those up to the next. They are picked by their text, which other items cannot change.
    """
    if len(items) <= 3 * _RUN or items[0].isdigit():
        return [items]
    runs = [items[:1]]
    for item in items[1:]:
        key = item.partition(": ")[0].encode(errors="replace")
        if runs[-1][1:] and zlib.crc32(key) % _RUN == 0:
            runs.append([])
        runs[-1].append(item)
    return runs


def filled(items: Iterable[str], depth: int = 1) -> str:
    lines, line = [], ""
    room = WIDTH - len(INDENT) * depth
    for item in items:
        if line and len(line) + len(item) >= room:
            lines.append(line)
            line = ""
        line += item + ", "
    return "\n".join(INDENT * depth + each[:-1] for each in (*lines, line))


def entry(key: str, brackets: str, items: list[str]) -> str:
    """An entry of a dict that formatters leave alone, whose value is in `brackets`."""
    opener, closer = f"{INDENT}{key}: {brackets[0]}", brackets[1] + ","
    line = opener + ", ".join(items) + closer
    if display_width(line) <= WIDTH:
        return line
    return f"{opener}\n{filled_steadily(items, 2)[:-1]}{closer}"


def row(parts: Sequence[str | list[str]]) -> str:
    """A tuple in a table that formatters leave alone. A part that is a list is a pattern
    in lines."""
    texts = [[part] if isinstance(part, str) else part for part in parts]
    line = f"{INDENT}({', '.join(' '.join(text) for text in texts)}),"
    if display_width(line) <= WIDTH:
        return line
    body = "".join(f"{INDENT * 2}{as_item(text)},\n" for text in texts)
    return f"{INDENT}(\n{body}{INDENT}),"


def as_item(lines: list[str]) -> str:
    """A pattern in lines, as an item two levels deep. Linters ask for the parentheses."""
    return "(" + f"\n{INDENT * 2} ".join(lines) + ")" if lines[1:] else lines[0]


def strings(before: str, lines: list[str], after: str = "", depth: int = 0) -> str:
    """A pattern in lines, between two pieces of code."""
    pad = INDENT * depth
    line = f"{pad}{before}{lines[0]}{after}"
    if len(lines) == 1 and display_width(line) <= WIDTH:
        return line
    if display_width(joined := f"{pad}{INDENT}{' '.join(lines)}") <= WIDTH:
        lines = [joined.lstrip()]  # as black would have it
    body = "".join(f"{pad}{INDENT}{each}\n" for each in lines)
    if before.endswith("("):
        return f"{pad}{before}\n{body}{pad}{after}"
    return f"{pad}{before}(\n{body}{pad}){after}"


def string_lines(text: str) -> list[str]:
    """String literals that Python joins into the text, each short enough for a line."""
    lines = [""]
    for character in text:
        if len(quoted(lines[-1] + character)) > WIDTH - 2 * len(INDENT):
            lines.append("")
        lines[-1] += character
    return [quoted(line) for line in lines]


def remark_on(line: str, text: str) -> str:
    """A comment for the end of the line, if it fits there."""
    remark = f"  # {printable(text)}"
    return remark if display_width(line + remark) <= WIDTH else ""


def as_tuple(items: Iterable[str]) -> str:
    items = list(items)
    return f"({items[0]},)" if len(items) == 1 else f"({', '.join(items)})"


def table_entry(before: str, entries: Iterable[str], after: str, call: str = "") -> str:
    """An item of a table that holds a dict, filled into lines if it is long."""
    entries = list(entries)
    opener, closer = f"{call}({before}{{", f"}}{after}),"
    if not (before or after or call):
        opener, closer = "{", "},"
    line = f"{INDENT}{opener}{', '.join(entries)}{closer}"
    if len(line) <= WIDTH:
        return line
    return f"{INDENT}{opener}\n{filled(entries, 2)}\n{INDENT}{closer}"


def table_call(function: str, arguments: Sequence[Sequence[str]]) -> str:
    """An item of a table that is a call. Each argument is in lines."""
    line = f"{INDENT}{function}({', '.join(' '.join(each) for each in arguments)}),"
    if display_width(line) <= WIDTH:
        return line
    body = (f"\n{INDENT * 3}".join(each) for each in arguments)
    lines = "".join(f"{INDENT * 2}{each},\n" for each in body)
    return f"{INDENT}{function}(\n{lines}{INDENT}),"


def raw(regex: str) -> str:
    """A pattern as a raw string."""

    def spelled(piece: re.Match[str]) -> str:
        return piece[0] if is_printable(piece[0]) else printable(piece[0][-1])

    body = (
        re.sub(r"\\[\s\S]|[\s\S]", spelled, regex) if not is_printable(regex) else regex
    )
    escaped = re.sub(r'(\\.)|"', lambda piece: piece[1] or r"\"", body)
    return f"r'{body}'" if escaped != body and "'" not in body else f'r"{escaped}"'


def expression(code: str, width: int = 10_000) -> str:
    """By default on one line, unless it has a comment or a magic trailing comma."""
    if re.fullmatch(r"[A-Za-z_]\w*(\(\w*\))?", code):  # spares loading black
        return code
    # After a statement, so that a string is not taken for a docstring.
    return formatted(f"pass\n{code}", 0, width).removeprefix("pass").lstrip("\n")


def module(text: str) -> str:
    return formatted(text, 0, WIDTH)


@lru_cache(maxsize=4096)
def formatted(code: str, depth: int, width: int) -> str:
    # Slow to import, and many grammars never need it.
    from black import format_str
    from black.mode import Mode, TargetVersion

    # Black indents it, since adding spaces to its lines could change a string.
    nesting = "".join(f"{INDENT * level}if True:\n" for level in range(depth))
    text = f"{nesting}{INDENT * depth}{code}\n"
    versions = {version for version in TargetVersion if version.value >= 9}
    # Valid Python that black cannot read stays as it was written.
    with contextlib.suppress(ValueError):
        text = format_str(text, mode=Mode(versions, line_length=width))
    return text.split("\n", depth)[-1].strip("\n")
