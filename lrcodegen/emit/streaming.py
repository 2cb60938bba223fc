"""Words the tables that the runtime's streams read."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property, partial

from lrcodegen.emit.drivers.names import Names
from lrcodegen.emit.scanning import Scanning, name_of
from lrcodegen.scanner.automata.openness import OpenState, open_states
from lrcodegen.scanner.patterns.building import exact_class_set
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.tree import (
    EMPTY,
    Capture,
    Pattern,
    Repeat,
    choice,
    sequence,
    star,
)

_LINE_END = r"\r\n?|\n"
_BLOCK_END = r"[\r\n](?=\S)"


@dataclass(frozen=True)
class Streaming:
    scanning: Scanning
    names: Names | None

    @property
    def final_states(self) -> dict[str | None, str]:
        """By start rule, the state in which its sentence is whole and can take no more."""
        machine, names = self.scanning.machine, self.names
        assert names is not None
        starts = machine.table.grammar.starts
        found: dict[str | None, str] = {}
        for final, start in machine.final_states.items():
            found[starts[start]] = names.states[final]
            if start == 0:
                found[None] = names.states[final]
        return found

    @property
    def record_end(self) -> list[str]:
        stated = (x for x in self.scanning.lexemes if x.terminal.is_synchronising)
        ends = [lexeme.pattern for lexeme in stated]
        is_indented = self.scanning.lexemes.grammar.file.indent is not None
        usual = _BLOCK_END if is_indented else _LINE_END
        return self.scanning.probe(choice(*ends) if ends else parse_pattern(usual))

    @property
    def open_states(self) -> dict[str, list[list[str | list[str]]]]:
        found = {name_of(x): open_states(x.dfa) for x in self.scanning.patterns}
        return {
            name: [self._row(state) for state in states]
            for name, states in found.items()
            if states
        }

    @cached_property
    def _set_of(self) -> Callable[[int], Pattern]:
        return cache(partial(exact_class_set, alphabet=self.scanning.lexemes.alphabet))

    def _row(self, state: OpenState) -> list[str | list[str]]:
        pattern: Pattern = star(self._set_of(state.loop)) if state.loop else EMPTY
        if exits := [Capture(self._set_of(classes)) for classes, _ in state.exits]:
            pattern = sequence(pattern, Repeat(choice(*exits), 0, 1))
        targets = (str(target) for _, target in state.exits)
        return [
            str(state.is_surely_open),
            self.scanning.writer.lines(pattern),
            *targets,
        ]
