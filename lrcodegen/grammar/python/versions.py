"""Finds what a grammar's Python needs that 3.9 lacks, since modules must run there.

Syntax is found in the text, so that a Python too old to compile it can still name it.
"""

from __future__ import annotations

import ast
import keyword
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from lrcodegen.grammar.python.library import ADDED_IN, STANDARD_MODULES
from lrcodegen.grammar.python.pieces import Field, Piece, pieces_of, with_fields
from lrcodegen.grammar.python.scopes import defined_names
from lrcodegen.grammar.text.unicode import is_stable, printable

# Old characters that Unicode 15.1 allowed in names.
_JOINERS = frozenset("\u200c\u200d\u30fb\uff65")
_CLASSES = {"bool", "bytes", "dict", "float", "int", "list", "set", "str", "tuple"}
_KEYWORDS_OF_3_10 = {
    "zip": ("strict",),
    "dataclasses.dataclass": ("slots", "kw_only", "match_args"),
    "dataclasses.field": ("kw_only",),
}
# A condition or an `except` that names one of these allows for an older Python.
_GUARDS = {
    "version_info",
    "TYPE_CHECKING",
    "hasattr",
    "ImportError",
    "ModuleNotFoundError",
    "AttributeError",
    "NameError",
}
_OUTSIDE = "compute the value outside the string, or use str.format"


class Need(NamedTuple):
    what: str
    minor: int  # of the first Python 3 that has it
    cure: str

    @property
    def message(self) -> str:
        needs = f"{self.what} needs Python 3.{self.minor} or later"
        return f"{needs}, but generated modules are meant to run on 3.9"


Found = tuple[int, Need]  # with its offset in the code


def newer_syntax(code: str) -> list[Found]:
    pieces = list(pieces_of(code))
    found = list(_in_sequence(pieces))
    for piece in with_fields(pieces):
        if piece.kind == "name" and (need := need_of_name(piece.text)):
            found.append((piece.start, need))
        elif piece.kind == "string" and "t" in piece.opener[0]:
            found.append((piece.start, Need("a t-string", 14, "write an f-string")))
        for field in piece.fields:
            found += _in_sequence(field.expression)
            if need := _need_of_field(field, piece.opener[1]):
                found.append((field.start, need))
    return sorted(found)


def need_of_name(name: str) -> Need | None:
    if is_stable(name) and _JOINERS.isdisjoint(name):
        return None
    minor = 11 if _JOINERS.isdisjoint(name) else 13
    if not all(
        f"a{c}".isidentifier() for c in name if not is_stable(c) or c in _JOINERS
    ):
        minor = max(minor, sys.version_info.minor + 1)
    cure = "spell it with the letters of Unicode 13"
    return Need(f"the name {printable(name)}", minor, cure)


def _need_of_field(field: Field, quote: str) -> Need | None:
    text = "".join(piece.text for piece in field.expression)
    if any(piece.kind == "comment" for piece in field.expression):
        what, cure = "a comment", "move it out of the string"
    elif quote in text:
        what, cure = "the string's own quote", "use the other kind of quote inside"
    elif "\\" in text:
        what, cure = "a backslash", _OUTSIDE
    elif "\n" in text and len(quote) == 1:
        what, cure = "a line break", "join the lines, or use triple quotes"
    elif field.conversion != field.conversion.rstrip():
        what, cure = f"a space after {field.conversion.rstrip()}", "remove the space"
    elif field.level > 1:
        what, cure = "a third level of braces", _OUTSIDE
    else:
        return None
    return Need(f"{what} in an f-string's field", 12, cure)


def _in_sequence(pieces: Sequence[Piece]) -> Iterator[Found]:
    before = ["\n"] * 3  # the texts so far, without line ends inside brackets
    brackets: list[str] = []
    after_operand = in_except = False
    for piece in pieces:
        text = piece.text
        if piece.kind in ("space", "comment") or (text == "\n" and brackets):
            continue
        inside = brackets[-1] if brackets else "except" if in_except else ""
        if need := _need_of_mark(text, before[-3:], inside):
            yield piece.start, need
        if text in ("(", "[", "{"):
            brackets.append("subscript" if text == "[" and after_operand else text)
        elif text in (")", "]", "}"):
            del brackets[-1:]
        in_except = text == "except" or (in_except and text not in (":", "as", "\n"))
        is_keyword = keyword.iskeyword(text) or (
            text in ("match", "case") and before[-1] == "\n"
        )
        after_operand = text in (")", "]", "}") or not (
            piece.kind == "mark" or is_keyword
        )
        before.append(text)


def _need_of_mark(mark: str, before: list[str], inside: str) -> Need | None:
    match [*before, mark]:
        case [_, _, "except", "*"]:
            return Need("except*", 11, "write a plain except")
        case [*_, ","] if inside == "except":
            return Need("except without parentheses", 14, "write except (A, B)")
        case [_, "type", name, "=" | "["] if _is_name(name):
            return Need("a type statement", 12, f"write {name} = ... without type")
        case [_, "def" | "class", _, "["]:
            return Need("a list of type parameters", 12, "use typing.TypeVar")
        case [*_, "[" | ",", "*"] if inside == "subscript":
            return Need("* in a subscript", 11, "write a tuple, as in a[(*b,)]")
        case [*_, ":="] if inside == "subscript":
            return Need(":= in a subscript", 10, "add parentheses, as in a[(b := c)]")
        case [*_, "lazy", "import" | "from"] if before[-2] in ("\n", ";", ":"):
            return Need("a lazy import", 15, "leave out lazy, or import in a function")
        case ["*", _, ":", "*"] if inside == "(":
            return Need("* in an annotation", 11, "put the annotation in quotes")
    return None


def _is_name(text: str) -> bool:
    return text.isidentifier() and not keyword.iskeyword(text)


def newer_constructs(
    tree: ast.AST, given: Iterable[str]
) -> Iterator[tuple[ast.stmt | ast.expr, Need]]:
    """Yield the newer features that a syntax tree shows. The grammar defines `given`."""
    imported, unbound = _imported(tree), _never_bound(tree, given)

    def dotted(node: ast.AST) -> str:
        match node:
            case ast.Name(id=name):
                return imported.get(name, name if name in unbound else "")
            case ast.Attribute(value=ast.Name(id=module)) if module in imported:
                return f"{imported[module]}.{node.attr}"
        return ""

    for node in ast.walk(tree):
        if isinstance(node, ast.Match):
            yield node, Need("a match statement", 10, "write if and elif")
        elif isinstance(node, ast.expr) and _unpacks_in_comprehension(node):
            yield node, Need("unpacking in a comprehension", 15, "add a second for")
    for node in _always_run(tree):
        names = []
        match node:
            case ast.Import():
                names = [each.name.partition(".")[0] for each in node.names]
            case ast.ImportFrom(module=str(module), level=0):
                names = [module, *(f"{module}.{each.name}" for each in node.names)]
            case ast.Name(id=name) if name in unbound and name not in STANDARD_MODULES:
                names = [name]
            case ast.Attribute():
                names = [dotted(node)]
            case ast.Call():
                for each in node.keywords:
                    if each.arg in _KEYWORDS_OF_3_10.get(dotted(node.func), ()):
                        what = f"{each.arg}= in {dotted(node.func)}()"
                        yield node, Need(what, 10, "leave it out")
            case ast.BinOp(op=ast.BitOr()) if any(
                dotted(side) in _CLASSES or getattr(side, "value", 0) is None
                for side in (node.left, node.right)
            ):
                cure = "write typing.Union[A, B], or (A, B) for isinstance"
                yield node, Need("| between types, outside an annotation,", 10, cure)
        if isinstance(node, (ast.stmt, ast.expr)):
            yield from ((node, need) for need in map(_need_of_library, names) if need)


def _unpacks_in_comprehension(node: ast.expr) -> bool:
    if isinstance(node, ast.DictComp):
        return node.value is None
    return isinstance(getattr(node, "elt", None), ast.Starred)


def _need_of_library(name: str) -> Need | None:
    if name not in ADDED_IN:
        return None
    cure = "do without it, or use it under a test of sys.version_info"
    return Need(name, ADDED_IN[name], cure)


def _imported(tree: ast.AST) -> dict[str, str]:
    """Map each name that an import binds to the dotted name behind it."""
    found: dict[str, str] = {}
    for node in ast.walk(tree):
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            prefix = ""
            if isinstance(node, ast.ImportFrom):
                prefix = f"{'.' * node.level}{node.module}."
            found |= {
                each.asname or each.name: prefix + each.name for each in node.names
            }
    return found


def _never_bound(tree: ast.AST, given: Iterable[str]) -> set[str]:
    read: set[str] = set()
    bound = {*defined_names(tree), *given}
    for node in ast.walk(tree):
        if isinstance(node, ast.Name):
            (read if isinstance(node.ctx, ast.Load) else bound).add(node.id)
        elif isinstance(node, ast.arg):
            bound.add(node.arg)
    return read - bound


def _always_run(tree: ast.AST) -> Iterator[ast.AST]:
    """Yield all nodes but annotations and code that allows for an older Python."""
    work = [tree]
    while work:
        node = work.pop()
        if not _is_guard(node):
            yield node
            skipped = [getattr(node, name, None) for name in ("annotation", "returns")]
            work += [part for part in ast.iter_child_nodes(node) if part not in skipped]


def _is_guard(node: ast.AST) -> bool:
    tests: list[ast.AST] = []
    if isinstance(node, (ast.If, ast.IfExp)):
        tests = [node.test]
    elif isinstance(node, ast.Try):
        tests = [handler.type for handler in node.handlers if handler.type]
    parts = (part for test in tests for part in ast.walk(test))
    return not _GUARDS.isdisjoint(
        getattr(p, "id", getattr(p, "attr", "")) for p in parts
    )
