"""Copies into a module just the runtime, and the tables, that the module reaches.

A template prints the fixed text of a module, with holes. `runtime("Node")` is for the
named definitions, `runtime()` for all the others, and `{% call table("_KEYWORDS") %}` for
a table that may not be needed. Starting from the fixed text, a name that is used brings
in what defines it, and so on. A member of a private class comes in if its name is used as
an attribute anywhere.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from lrcodegen.emit.module.definitions import SWITCHES, Definition, RuntimeFile
from lrcodegen.grammar.python.pieces import without_strings

_HOLE = re.compile(r"\0(\d+)\0")
# Text of the grammar's may use any other name, so only these are looked for.
# Each pattern begins with a character, which `re` finds quickly in a large module.
_OWN_NAME = re.compile(r"_(?<![\w.]_)\w+")
_ATTRIBUTE = re.compile(r"\.(\w+)")
_PRIVATE_NAME = re.compile(r"_[A-Za-z]")  # how one begins
_DEFINITION = re.compile(r"(?m)^(?:def |class |(?=\w+(?: =|: )))(_\w+)")


class LinkError(Exception):
    """The runtime and the templates do not fit together. No grammar is at fault."""


@dataclass
class _Table:
    name: str
    render: Callable[[], str]
    text: str = ""


class Linker:
    def __init__(self, files: Sequence[RuntimeFile]) -> None:
        self.names: set[str] = set()  # all that are used
        self._files = files
        self._attributes: set[str] = set()
        self._used_by_templates: set[str] = set()  # private names, so must be defined
        self._holes: list[Sequence[str] | _Table] = []
        self._kept: set[Definition] = set()
        self._written: list[str] = []  # the templates' code, without its strings
        self._definitions: dict[str, Definition] = {}
        self._homes: dict[str, RuntimeFile] = {}
        for file in files:
            for definition in file.definitions:
                if home := self._homes.get(definition.name):
                    places = f"{home.name} and {file.name}"
                    raise LinkError(f"{places} both define {definition.name}")
                self._definitions[definition.name] = definition
                self._homes[definition.name] = file

    def runtime(self, *names: str) -> str:
        return self._hole(names)

    def table(self, name: str, *arguments: object, caller: Callable[..., str]) -> str:
        """A hole for a table. It is rendered later, so a loop passes `arguments`."""
        return self._hole(_Table(name, lambda: caller(*arguments)))

    def linked(self, text: str, roots: Iterable[str], foreign: Iterable[str]) -> str:
        """`text` with its holes filled.

        `roots` are public names that must be defined. `foreign` are the names in the
        grammar's own Python, which need not be.
        """
        parts = _HOLE.split(text)
        self.names.update(roots)
        self._note_uses("\n".join(parts[::2]))
        while self._reach_more():
            pass
        self._check_names(set(foreign))
        pieces = []
        for number, part in enumerate(parts):
            hole = self._holes[int(part)] if number % 2 else None
            if hole is None or isinstance(hole, _Table):
                pieces.append(hole.text if hole else part)
            elif hole:
                pinned = (self._definitions[name] for name in hole)
                pieces += (self._text_of(each) for each in pinned if each in self._kept)
            else:
                pieces += self._other_definitions()
        return _joined(pieces)

    def type_aliases(self) -> list[str]:
        kept = (each for each in self._definitions.values() if each in self._kept)
        return [each.text for each in kept if each.is_for_types]

    def _hole(self, filling: Sequence[str] | _Table) -> str:
        self._holes.append(filling)
        return f"\0{len(self._holes) - 1}\0"

    def _note_uses(self, code: str) -> None:
        self._written.append(without_strings(code))
        names = set(_OWN_NAME.findall(self._written[-1]))
        self.names |= names
        self._used_by_templates.update(filter(_PRIVATE_NAME.match, names))
        self._attributes.update(_ATTRIBUTE.findall(self._written[-1]))

    def _reach_more(self) -> bool:
        found = [each for name, each in self._definitions.items() if name in self.names]
        found += [m for each in found for m in each.members if self._is_used(each, m)]
        new = set(found) - self._kept
        for definition in new:
            names, attributes = definition.uses
            self.names |= names
            self._attributes |= attributes
        self._kept |= new
        tables = [h for h in self._holes if isinstance(h, _Table) and not h.text]
        tables = [table for table in tables if table.name in self.names]
        for table in tables:
            table.text = table.render() or "\n"
            self._note_uses(table.text)
        return bool(new or tables)

    def _is_used(self, owner: Definition, member: Definition) -> bool:
        is_public = not owner.name.startswith("_") or member.name.startswith("__")
        return is_public or member.name in self._attributes

    def _check_names(self, foreign: set[str]) -> None:
        """Refuse a name that is defined twice, or that is used and not defined."""
        written = "\n".join(self._written)
        defined = {
            name for name, each in self._definitions.items() if each in self._kept
        }
        for name in _DEFINITION.findall(written):
            if name in defined and name not in foreign:
                raise LinkError(f"a template defines {name} a second time")
            defined.add(name)
        borrowed = frozenset().union(*(file.borrowed for file in self._files))
        needed = self.names & borrowed | self._used_by_templates
        missing = needed - defined - (foreign - SWITCHES)
        missing = {name for name in missing if not _is_local(name, written)}
        if missing:
            raise LinkError(f"nothing defines {', '.join(sorted(missing))}")

    def _other_definitions(self) -> Iterator[str]:
        pinned = {name for h in self._holes if not isinstance(h, _Table) for name in h}
        for file in self._files:
            kept = [
                each
                for each in file.definitions
                if each in self._kept and not each.is_for_types
                if each.name not in pinned
            ]
            if kept:
                title, *rest = file.heading.split("\n")
                comments = "".join(f"# {line}".rstrip() + "\n" for line in rest)
                yield f"\n\n# --- {title}\n{comments}\n"
            yield from map(self._text_of, kept)

    def _text_of(self, definition: Definition) -> str:
        lines, gap = [definition.text], 0
        for member in definition.members:
            gap = max(gap, member.gap, member.is_compound)
            if member in self._kept:
                if gap and (lines[1:] or definition.text.endswith('"""')):
                    lines.append("")
                lines.append(member.text)
                gap = member.is_compound
        text = "\n".join(lines) + "\n"
        if definition.is_compound:
            return f"\n\n{text}\n\n"
        return "\n" * definition.gap + text


def _is_local(name: str, code: str) -> bool:
    before = rf"(?<=as {name})|(?<=for {name})|(?<=def {name})"
    return bool(re.search(rf"{name}\b(?:{before}| =|: Any)", code))


def _joined(pieces: Iterable[str]) -> str:
    """Join pieces by as many blank lines as either neighbour asks for, up to two."""
    done: list[str] = []
    gap = 0
    for piece in pieces:
        text = piece.strip("\n")
        gap = max(gap, len(piece) - len(piece.lstrip("\n")))
        if text:
            done.append(("\n" * min(gap, 2) if done else "") + text + "\n")
            gap = len(piece) - len(piece.rstrip("\n")) - 1
    return "".join(done)
