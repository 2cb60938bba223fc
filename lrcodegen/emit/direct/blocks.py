"""Lays out the blocks of a scope, in a language that has no `goto`.

The blocks stand in the order in which they lead to each other, and one that leads back to
itself is a loop. A jump just falls out of the statements that it stands in. The local
`goto` is set only where a jump must pass another block.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, Protocol

from lrcodegen.emit.direct import nodes
from lrcodegen.emit.direct.nodes import Node
from lrcodegen.emit.direct.places import Ahead, Draft, Edge, Known, Place, known_to_all
from lrcodegen.emit.direct.reading import Reader
from lrcodegen.emit.reducing.steps import (
    Assign,
    Branches,
    Case,
    Expression,
    Keyword,
    While,
)
from lrcodegen.grammar import graphs


class Writer(Protocol):
    reader: Reader

    def write(self, node: Node, place: Place, out: Draft) -> list[Edge]: ...

    def entering(
        self, place: Place, level: int, symbol: int, known: Known
    ) -> Place: ...

    def label(self, level: int, symbol: int) -> str: ...


def _components(scope: nodes.Scope) -> Iterator[tuple[list[int], bool]]:
    """The rules of the blocks that lead to each other, and whether they are a loop."""
    symbols = [symbol for symbol, _ in scope.blocks]
    edges = [
        [symbols.index(j.symbol) for j in block.jumps if j.level == scope.level]
        for _, block in scope.blocks
    ]
    for component in reversed(list(graphs.components(edges))):
        is_loop = len(component) > 1 or component[0] in edges[component[0]]
        yield [symbols[number] for number in sorted(component)], is_loop


def inlined_blocks(scope: nodes.Scope) -> dict[int, Node]:
    """The blocks that have one jump, other than one out of a loop."""
    blocks, counts = dict(scope.blocks), Counter[int]()
    components = list(_components(scope))
    loops = {s: symbols for symbols, is_loop in components if is_loop for s in symbols}
    for source, node in ((-1, scope.first), *scope.blocks):
        for jump, count in node.jumps.items():
            if jump.level == scope.level:
                leaves_loop = source in loops and jump.symbol not in loops[source]
                counts[jump.symbol] += 2 if leaves_loop else count
    return {symbol: blocks[symbol] for symbol, count in counts.items() if count == 1}


def write_blocks(
    writer: Writer, scope: nodes.Scope, edges: list[Edge], place: Place, out: Draft
) -> list[Edge]:
    """Write each block that the edges lead to, and give the edges that go further."""
    blocks, inlined = dict(scope.blocks), place.levels[scope.level].inlined
    for symbols, is_loop in _components(scope):
        own = {symbol: blocks[symbol] for symbol in symbols if symbol not in inlined}
        layout = _Layout(writer, scope.level, own, place, out)
        incoming, others = layout.split(edges)
        if incoming and is_loop:
            edges = others + layout.loop(incoming, others)
        elif incoming:
            edges = others + layout.block(incoming, others)
    return edges


class _Layout:
    """One block, or some that lead to each other."""

    def __init__(
        self,
        writer: Writer,
        level: int,
        blocks: dict[int, Node],
        place: Place,
        out: Draft,
    ) -> None:
        self.writer, self.level, self.blocks = writer, level, blocks
        self.place, self.out = place, out

    def split(self, edges: list[Edge]) -> tuple[list[Edge], list[Edge]]:
        """The edges that lead to these blocks, and the others."""
        ours = [e for e in edges if e.level == self.level and e.symbol in self.blocks]
        return ours, [edge for edge in edges if edge not in ours]

    def block(self, incoming: list[Edge], others: list[Edge]) -> list[Edge]:
        (symbol,) = self.blocks
        known = known_to_all([edge.place.known for edge in incoming])
        self._prepare(incoming, known)
        if not others:
            return self._write(symbol, self.place, known, self.out)
        self._label([*incoming, *others])
        body: Any = []
        self.out.append(Branches((Case(self._is_at([symbol]), body),)))
        return self._write(symbol, self.place.inside, known, body)

    def loop(self, incoming: list[Edge], others: list[Edge]) -> list[Edge]:
        place = replace(self.place.inside, loops=self.place.loops + 1)
        body: Any = []
        known, edges = Known(), []
        if len(self.blocks) == 1:
            ((symbol, block),) = self.blocks.items()
            known = known_to_all([edge.place.known for edge in incoming])
            known = self.writer.reader.known_in_loop(block, known)
            edges = self._write(symbol, place, known, body)
        else:
            cases: Any = [Case(self._is_at([symbol]), []) for symbol in self.blocks]  # type: ignore[arg-type]
            for symbol, case in zip(self.blocks, cases):
                edges += self._write(symbol, place.inside, known, case.body)
            body.append(Branches(tuple(cases[:-1]), cases[-1].body))
        again, leaving = self.split(edges)
        self._prepare([*incoming, *again], known)
        can_break = all(edge.place.loops == place.loops for edge in leaving)
        if len(self.blocks) == 1 and can_break and not others:
            for edge in leaving:
                edge.ending.append(Keyword("break"))
            self.out.append(While("True", body))
        else:
            self._label([*incoming, *others, *edges])
            self.out.append(While(self._is_at(list(self.blocks)), body))
        return leaving

    def _write(self, symbol: int, place: Place, known: Known, out: Draft) -> list[Edge]:
        place = self.writer.entering(place, self.level, symbol, known)
        return self.writer.write(self.blocks[symbol], place, out)

    def _prepare(self, edges: list[Edge], wanted: Known) -> None:
        for edge in edges:
            self.writer.reader.catch_up(self.blocks[edge.symbol], edge, wanted)
            if wanted.ahead is Ahead.MAYBE and edge.place.known.ahead is Ahead.STALE:
                edge.preparation.append(Assign("token", Expression("None")))

    def _label(self, edges: list[Edge]) -> None:
        for edge in edges:
            label = self.writer.label(edge.level, edge.symbol)
            edge.label[:] = [Assign("goto", Expression(label))]

    def _is_at(self, symbols: Sequence[int]) -> str:
        labels = [self.writer.label(self.level, symbol) for symbol in symbols]
        return (
            f"goto in ({', '.join(labels)})" if labels[1:] else f"goto == {labels[0]}"
        )
