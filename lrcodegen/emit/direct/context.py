"""The names and conventions that all the state functions of a module share."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from lrcodegen.emit.direct.conditions import Conditions
from lrcodegen.emit.direct.flow import Flow
from lrcodegen.emit.direct.nodes import Function
from lrcodegen.emit.direct.places import (
    Place,
)
from lrcodegen.emit.drivers.names import Names
from lrcodegen.emit.drivers.reducers import word_for
from lrcodegen.emit.naming import unused
from lrcodegen.grammar.model import members

_ROLES = ("start", "end", "symbol")  # each held symbol may have a local for these


@dataclass(frozen=True)
class Context:
    """What the writers of a module's state functions share."""

    flow: Flow
    conditions: Conditions
    names: Names
    function_names: Mapping[Function, str]
    switches: frozenset[str]

    @property
    def is_fed(self) -> bool:
        return self.flow.lookaheads.is_fed

    @property
    def cursor(self) -> str:
        """The local that says where reading goes on."""
        return "feed" if self.is_fed else "position"

    @property
    def parameters(self) -> tuple[str, ...]:
        return "source", self.cursor, "token", "depth"

    @property
    def progress(self) -> list[str]:
        """The locals that a call sets, besides those for its rule. A hand-over gives None."""
        return ["token"] if self.is_fed else ["position", "token"]

    def operators(self, function: Function, tokens: int) -> list[str]:
        """The argument that tells a shared function which operators to take, if any."""
        if function.shared_operators is None:
            return []
        grammar = self.flow.grammar
        weakest = min(
            members(tokens),
            key=lambda t: getattr(grammar.terminals[t].precedence, "level", 0),
            default=0,
        )
        purpose = f"operators from {word_for(grammar, weakest)}"
        return [self.conditions.sets.text(tokens, purpose)]

    def operands(
        self, function: Function, by_token: tuple[tuple[int, int], ...]
    ) -> str:
        """The name of a table of the operators that each operator's operand takes."""
        kinds, tables = self.conditions.sets.kinds, self.conditions.operand_tables
        entries = tuple(
            f"{kinds[token]}: {self.operators(function, tokens)[0]}"
            for token, tokens in sorted(by_token)
        )
        rule = word_for(self.flow.grammar, function.exits[0]).upper()
        name = unused(f"_TIGHTER_IN_{rule}", tables.values())
        return tables.setdefault(entries, name)

    def local(self, role: str, number: int) -> str:
        """The local for the start, end or name of the symbol with this number, from 1."""
        name = role if number == 1 else f"{role}_{number}"
        while name in self.flow.namespace.reserved:
            name += "_"
        return name

    def busy(self, place: Place) -> set[str]:
        """The names that a reduction at this place must not use for its own locals."""
        numbers = range(len(place.held) + 2)
        roles = (self.local(role, n) for role in _ROLES for n in numbers)
        return {*place.busy, *roles}

    def fresh(self, wanted: str, place: Place) -> str:
        """A name like `wanted` for a new local, which no held symbol has."""
        is_own = wanted.partition("_")[0] in _ROLES
        return self.flow.namespace.fresh(
            f"the_{wanted}" if is_own else wanted, place.busy
        )

    def absolute(self, offset: str) -> str:
        """An expression for an offset as the caller sees it, not in a stream's window."""
        return f"source.base + {offset}" if "HAS_STREAMS" in self.switches else offset

    def end(self, place: Place) -> str:
        """An expression for where the last token ends."""
        return self.absolute("position" if place.known.is_at_end else "source.end")
