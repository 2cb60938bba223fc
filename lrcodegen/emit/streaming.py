"""Chooses the runtime's classes for streams, and words the tables that they read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache, cached_property, partial

from lrcodegen.emit.features import Cells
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
    states: Mapping[int, str]  # as the module names them

    @property
    def prefix_bases(self) -> list[str]:
        chosen = {
            "_ImpliedSentences": "_Implied",
            "_ForcedSentences": "_Forced",
            "_IndentedSentences": "_Indentation",
        }
        return [*(self._beside(chosen) or ["_Sentences"]), "_TextParser"]

    @property
    def stream_bases(self) -> list[str]:
        """The probing classes come last, so that they stand just above `_Scanner`."""
        has_offsets = self.scanning.features.cells is Cells.LOCATED
        above = {
            "_StreamedBytes": "_Bytes",
            "_StreamedImplied": "_Implied",
            "_StreamedMarks": "_Forced",
            "_StreamedIndentation": "_Indentation",
        }
        inside = {
            "_AwaitedRunaways": "_Runaways",
            "_AwaitedGuards": "_Guards",
            "_AwaitedScans": "_Hooks",
        }
        below = {"_ProbingEndings": "_WholeWords", "_ProbingKeywords": "_Keywords"}
        return [
            *(["_Offsets"] * has_offsets + self._beside(above) or ["_Streaming"]),
            *self._beside(inside),
            "_PrefixParser",
            *(self._beside(below) or ["_Probing"]),
        ]

    def _beside(self, partners: dict[str, str]) -> list[str]:
        """The classes whose partners the scanner has."""
        return [name for name, of in partners.items() if of in self.scanning.classes]

    @property
    def final_states(self) -> list[str]:
        final = self.scanning.machine.final_states
        return [name for state, name in self.states.items() if state in final]

    @property
    def record_end(self) -> list[str]:
        stated = (x for x in self.scanning.lexemes if x.terminal.is_synchronising)
        ends = [lexeme.pattern for lexeme in stated]
        is_indented = self.scanning.lexemes.grammar.file.indent is not None
        usual = _BLOCK_END if is_indented else _LINE_END
        return self.scanning.writer.lines(
            choice(*ends) if ends else parse_pattern(usual)
        )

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
