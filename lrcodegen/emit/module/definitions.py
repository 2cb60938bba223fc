"""Reads the files of `runtime/` as definitions that can be copied one by one."""

from __future__ import annotations

import ast
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path

from lrcodegen.emit.module.switching import settled
from lrcodegen.runtime import switches

FOLDER = Path(switches.__file__).parent
SWITCHES = frozenset(name for name in vars(switches) if name.isupper())

_PACKAGE = "lrcodegen.runtime."
_PARTS = ("results", "scanning", "parsing", "streams", "recovery")
_IMPORT_OR_NAME = re.compile(r"import (?:\([^)]*\)|.*)|\b_\w+")
_STANDARD_IMPORT = re.compile(
    r"(?m)^(?:    )?((?:from (?!lrcodegen|__future__)[\w.]+ )?import (?:\([^)]*\)|.*))"
)
_DECLARATIONS = ("generated", "switches")  # these are never copied


@dataclass(frozen=True, eq=False)
class Definition:
    """A statement of a file or of a class, with the comments above it."""

    name: str
    text: str  # of a class, only as far as its docstring
    gap: int  # the blank lines before it
    is_compound: bool  # a function or a class
    code: Sequence[ast.AST]  # of a class, only its bases
    members: tuple[Definition, ...] = ()
    is_for_types: bool = False  # it stands under `if TYPE_CHECKING`

    @cached_property
    def uses(self) -> tuple[set[str], set[str]]:
        """The names that it uses, and the attributes that it reads or sets."""
        nodes = [node for each in self.code for node in ast.walk(each)]
        names = {node.id for node in nodes if isinstance(node, ast.Name)}
        return names, {node.attr for node in nodes if isinstance(node, ast.Attribute)}


@dataclass(frozen=True)
class RuntimeFile:
    name: str  # such as `scanning.modes`
    heading: str
    definitions: tuple[Definition, ...]
    borrowed: frozenset[str]  # the names that it imports from the rest of the runtime


def read_runtime(on: frozenset[str], folder: Path = FOLDER) -> list[RuntimeFile]:
    """Every file as it is with just these switches on, each after those it imports."""
    return [
        _read_file(name, text, on & used)
        for name, (text, used) in runtime_texts(folder).items()
    ]


def standard_imports() -> list[ast.Import | ast.ImportFrom]:
    """All that the runtime imports from the standard library."""
    texts = (text for text, _ in runtime_texts().values())
    lines = {line for text in texts for line in _STANDARD_IMPORT.findall(text)}
    statements = ast.parse("\n".join(lines)).body
    return [
        each for each in statements if isinstance(each, ast.Import | ast.ImportFrom)
    ]


@cache
def runtime_texts(folder: Path = FOLDER) -> dict[str, tuple[str, frozenset[str]]]:
    """By name, the text of each file and the switches that change it."""
    found: dict[str, tuple[str, frozenset[str]]] = {}

    def add(name: str, importers: tuple[str, ...]) -> None:
        if name in importers:
            raise ValueError(f"the runtime's {name} imports itself, by {importers[-1]}")
        if name not in found and name not in _DECLARATIONS:
            text = (folder / f"{name.replace('.', '/')}.py").read_text("utf-8")
            for other in re.findall(rf"from {_PACKAGE}([\w.]+) import", text):
                add(other, (*importers, name))
            words = {*re.findall(r"\w+", text), "IS_BYTES"}
            found[name] = text, SWITCHES.intersection(words)

    files = (path.relative_to(folder) for path in folder.rglob("[!._]*.py"))
    for path in sorted(files, key=_place_in_module):
        add(".".join(path.with_suffix("").parts), ())
    return found


def _place_in_module(path: Path) -> tuple[int, tuple[str, ...]]:
    part = path.parts[0]
    return _PARTS.index(part) if part in _PARTS else len(_PARTS), path.parts


@cache
def _read_file(name: str, text: str, on: frozenset[str]) -> RuntimeFile:
    text = settled(text, SWITCHES, on)
    text_type, no_text = ("bytes", 'b""') if "IS_BYTES" in on else ("str", '""')
    item = "Tree | Token" if "BUILDS_TREE" in on else "Node"
    spellings = {"_Text": text_type, "_NO_TEXT": no_text, "_Item": item}
    text = _IMPORT_OR_NAME.sub(lambda found: spellings.get(found[0], found[0]), text)
    tree, lines = ast.parse(text), text.split("\n")
    definitions, borrowed = [], set()
    for outer in tree.body[1:]:
        is_for_types = isinstance(outer, ast.If)
        for statement in outer.body if isinstance(outer, ast.If) else [outer]:
            module = getattr(statement, "module", "")
            if not isinstance(statement, (ast.Import, ast.ImportFrom)):
                definitions.append(_definition(statement, lines, is_for_types))
            elif module.startswith(_PACKAGE):
                borrowed |= {alias.name for alias in statement.names}
    heading = ast.get_docstring(tree) or ""
    return RuntimeFile(name, heading, tuple(definitions), frozenset(borrowed))


def _definition(
    statement: ast.stmt, lines: list[str], is_for_types: bool = False
) -> Definition:
    decorators = getattr(statement, "decorator_list", [])
    start = min(node.lineno for node in (statement, *decorators)) - 1
    while lines[start - 1].lstrip().startswith("#"):
        start -= 1
    gap = 0 if lines[start - 1] else 1
    end, members = statement.end_lineno, []
    used: Sequence[ast.AST] = [statement]
    if isinstance(statement, ast.ClassDef):
        has_docstring = ast.get_docstring(statement) is not None
        end = statement.body[0].end_lineno if has_docstring else statement.lineno
        members = [_definition(each, lines) for each in statement.body[has_docstring:]]
        used = statement.bases
    return Definition(
        _name_of(statement),
        "\n".join(lines[start:end]),
        gap,
        isinstance(statement, (ast.FunctionDef, ast.ClassDef, ast.If)),
        used,
        tuple(members),
        is_for_types,
    )


def _name_of(statement: ast.stmt) -> str:
    match statement:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name), *_]) | ast.AnnAssign(
            target=ast.Name(id=name)
        ):
            return name
        case ast.If(body=[inner]):
            return _name_of(inner)
    raise ValueError(f"line {statement.lineno} of a runtime file defines no one name")
