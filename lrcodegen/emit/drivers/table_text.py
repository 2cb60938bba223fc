"""Writes the entries of the LR tables, each on lines of its own."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from lrcodegen.emit import layout
from lrcodegen.emit.drivers.tables import Moves, TablesPlan
from lrcodegen.emit.naming import unused, words_of
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.planning.modes import Mode

_LONGEST_UNNAMED_SET = 60


class TokenSets:
    """Writes sets of kinds. A long one is written once, under a name."""

    def __init__(self, kinds: list[str]) -> None:
        self.kinds = [quoted(kind) for kind in kinds]
        self.named: dict[str, list[str]] = {}
        self._texts: dict[tuple[int, bool], str] = {}

    def text(self, tokens: int, purpose: str, with_doubt: bool = False) -> str:
        """A set or its name. `with_doubt` adds the kind "", of a token in doubt."""
        if (tokens, with_doubt) not in self._texts:
            kinds = sorted(self.kinds[token] for token in members(tokens))
            kinds += ['""'] if with_doubt else []
            text = f"{{{', '.join(kinds)}}}" if kinds else "()"
            if len(text) > _LONGEST_UNNAMED_SET:
                text = unused(f"_TOKENS_{words_of(purpose, 32).upper()}", self.named)
                self.named[text] = kinds
            self._texts[tokens, with_doubt] = text
        return self._texts[tokens, with_doubt]


class TableText:
    def __init__(
        self,
        plan: TablesPlan,
        machine: Machine,
        modes: Mapping[Mode, str],
        sets: TokenSets,
    ) -> None:
        self.plan, self.names, self.sets = plan, plan.names, sets
        self._symbols = [quoted(name) for name in plan.names.symbols]
        self._states = [quoted(name) for name in plan.names.states]
        kernels, dot = machine.table.automaton.kernels, plan.names.items.dot
        self.in_order = sorted(
            plan.states, key=lambda state: max(kernels[state], key=dot)
        )
        mode_names = [modes[mode] if mode else "None" for mode in machine.mode_of]
        self.states = [self._state(state, mode_names[state]) for state in self.in_order]

    @property
    def rules(self) -> Iterator[str]:
        for number, rule in self.plan.rules.rules.items():
            parts = [self._symbols[rule.lhs], str(rule.length), rule.reducer]
            if rule.tree_kind not in ("", self.names.symbols[rule.lhs]):
                parts.append(quoted(rule.tree_kind))
            yield layout.entry(quoted(self.names.rules[number]), "()", parts)

    @property
    def rows(self) -> Iterator[str]:
        for name, moves in self.plan.rows.items():
            yield layout.entry(quoted(name), "{}", self._moves(name, moves))

    @property
    def conflicts(self) -> Iterator[str]:
        for state, by_token in self.plan.conflicts.items():
            entries = []
            for token, (target, numbers) in by_token.items():
                rules = (quoted(self.names.rules[number]) for number in numbers)
                shift = "None" if target is None else self._states[target]
                entries.append(
                    f"{self._symbols[token]}: {layout.as_tuple([shift, *rules])}"
                )
            yield layout.entry(self._states[state], "{}", entries)

    def _state(self, state: int, mode: str) -> str:
        entry, name = self.plan.states[state], self.names.states[state]
        rules = [
            f"{quoted(rule)}: "
            + ("..." if on is None else self.sets.text(on, f"after {rule or name}"))
            for rule, on in entry.rules.items()
        ]
        parts = [mode, *_braced(self._moves(name, entry.moves)), *_braced(rules)]
        return layout.entry(
            self._states[state], "()", [*parts, *map(quoted, entry.rows)]
        )

    def _moves(self, name: str, moves: Moves) -> list[str]:
        """Write `...` for a target that is named by adding the symbol to `name`."""
        symbols, states = self.names.symbols, self.names.states
        return [
            f"{self._symbols[symbol]}: "
            + ("..." if states[to] == f"{name} {symbols[symbol]}" else self._states[to])
            for symbol, to in moves.items()
        ]


def _braced(entries: list[str]) -> list[str]:
    """The entries of a dict, as items that a line may break between."""
    if len(entries) < 2:
        return [f"{{{''.join(entries)}}}"]
    return ["{" + entries[0], *entries[1:-1], entries[-1] + "}"]
