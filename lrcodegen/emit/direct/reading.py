"""Writes the statements by which a state function reads and takes a token."""

from __future__ import annotations

from dataclasses import replace

from lrcodegen.emit.direct import nodes
from lrcodegen.emit.direct.conditions import Told, negated
from lrcodegen.emit.direct.context import Context
from lrcodegen.emit.direct.lookahead import Reading
from lrcodegen.emit.direct.nodes import Node
from lrcodegen.emit.direct.places import (
    Ahead,
    Draft,
    Edge,
    Held,
    Known,
    Place,
)
from lrcodegen.emit.reducing.steps import (
    Assign,
    Branches,
    Case,
    Do,
    Expression,
    While,
)
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.patterns.alphabet import ASCII


class Reader:
    """Writes the reading and the shifting of tokens, for one state function."""

    def __init__(self, context: Context) -> None:
        self.context, self.conditions = context, context.conditions
        self.lookaheads, self.namespace = (
            context.flow.lookaheads,
            context.flow.namespace,
        )
        self.grammar, self.switches = context.flow.grammar, context.switches
        self.has_positions = "HAS_POSITIONS" in context.switches

    def known_in_loop(self, block: Node, known: Known) -> Known:
        """What a loop may take as known at its head. Each round then ends by reading."""
        reading = _first_reading(block)
        if reading and reading.by_character and not reading.asks_due:
            is_ready = known.skipped == self._way_of_skipping(reading)
            return Known(skipped=known.skipped if is_ready else None)
        is_ready = reading is not None and not reading.by_character
        return Known(Ahead.READ) if is_ready and known.ahead is Ahead.READ else Known()

    def catch_up(self, block: Node, edge: Edge, wanted: Known) -> None:
        """Have a jump read what its block takes as read."""
        reading = _first_reading(block)
        if reading and wanted.ahead is Ahead.READ:
            self.read_kind(reading, edge.place, edge.preparation)
        if reading and wanted.skipped not in (None, edge.place.known.skipped):
            self.read_character(reading, edge.place, edge.preparation)

    def _way_of_skipping(self, reading: Reading) -> object:
        return self.lookaheads.skip(reading.mode) or "nothing"

    def read_character(self, reading: Reading, place: Place, out: Draft) -> Place:
        way, mode = self._way_of_skipping(reading), reading.mode
        if place.known.skipped == way:
            return place
        look = Assign("char", Expression("text[position]"))
        if (pattern := self.lookaheads.skip(mode)) is None:
            out.append(look)
            return place.knowing(skipped=way)
        if " " in mode.alone and " " not in self.grammar.kinds:
            step = Do(Expression("position += 1"))
            out.append(While('(char := text[position]) == " "', (step,)))
        else:
            out.append(look)
        firsts = self.lookaheads.ignored_firsts(mode)
        test = self.conditions.at_characters(firsts, "ignored text")
        if firsts > ASCII:
            test = negated(self.conditions.at_characters(~firsts, "no ignored text"))
        matcher = self.conditions.matcher(pattern, "ignored")
        skip = Assign("position", Expression(f"{matcher}(source.text, position).end()"))
        out.append(Branches((Case(test, (skip, look)),)))
        return place.knowing(skipped=way, is_at_end=False)

    def read_token(self, reading: Reading, place: Place, out: Draft) -> None:
        if place.known.ahead is not Ahead.READ and not self.context.is_fed:
            mode = self.lookaheads.scanning.mode_names[reading.mode]
            last = "source.last" if "STEPS_SEE_ALL" in self.switches else "None"
            guess = f"_guess(source, {mode}, position, {last})"
            if place.known.ahead is Ahead.MAYBE:
                guess = f"token or {guess}"
            out.append(Assign("token", Expression(guess, is_pure=False)))

    def read_kind(self, reading: Reading, place: Place, out: Draft) -> Place:
        self.read_token(reading, place, out)
        if place.known.ahead is not Ahead.READ:
            out.append(Assign("kind", Expression("token[0]")))
        return place.knowing(ahead=Ahead.READ)

    def shift(
        self,
        tokens: int,
        shift: nodes.Shift,
        told: Told | None,
        place: Place,
        out: Draft,
    ) -> tuple[Held, Place]:
        """Take the token that a condition has `told`, or else the one that is read."""
        number = len(place.held) + 1
        token, start = next(members(tokens)), "position"
        terminal, is_alone = self.grammar.terminals[token], tokens.bit_count() == 1
        if told is None:
            told, start = Told("", "kind", "token[1]", "token[3]"), "token[2]"
            if "STEPS_SEE_ALL" in self.switches:
                out.append(Assign("source.last", Expression("token")))
        kind, value = quoted(terminal.kind), "None"
        if not is_alone:
            kind = self.context.local("symbol", number)
            out.append(Assign(kind, Expression(told.kind)))
        if "LOGS_KINDS" in self.switches:
            out.append(Do(Expression(f"source.taken.append({kind})")))
        is_leaf = self.grammar.builds_tree
        if shift.name is not None:
            value = self.context.fresh(
                shift.name or self.namespace.name_of(token), place
            )
            if not is_leaf or told.is_slice:
                out.append(Assign(value, Expression(told.text)))
                told = replace(told, text=value)
        own_start = self.context.local("start", number)
        if shift.keeps_start or is_leaf:
            out.append(Assign(own_start, Expression(self.context.absolute(start))))
        if told.end != "position":
            target = (
                "position = source.end" if "NOTES_ENDS" in self.switches else "position"
            )
            statement = f"{target} = {told.end}"
            statement = statement.replace("position = position + ", "position += ")
            out.append(Do(Expression(statement)))
        if is_leaf and shift.name is not None:
            leaf = f"_leaf({kind}, {told.text}, {own_start}, {self.context.absolute('position')})"
            out.append(Assign(value, Expression(leaf, is_pure=False)))
        ahead = Ahead.NONE if place.known.ahead is Ahead.NONE else Ahead.STALE
        place = replace(place, known=Known(ahead, None, told.end != "position"))
        held = Held(kind, value, own_start if shift.keeps_start else "None")
        return held, place

    def shift_from_feed(
        self, tokens: int, shift: nodes.Shift, place: Place, out: Draft
    ) -> tuple[Held, Place]:
        """Take a token of a bulk scan, and read the next at once, which runs no action."""
        token, number = next(members(tokens)), len(place.held) + 1
        kind, value, start = quoted(self.grammar.kinds[token]), "None", "None"
        if tokens.bit_count() > 1:
            kind = self.context.local("symbol", number)
            out.append(Assign(kind, Expression("kind")))
        leaf = "token[1]"
        if shift.name is not None:
            value = self.context.fresh(
                shift.name or self.namespace.name_of(token), place
            )
            out.append(Assign(value, Expression(leaf)))
            leaf = value
        if self.has_positions:
            if shift.keeps_start:
                start = self.context.local("start", number)
                out.append(Assign(start, Expression(f"{leaf}.start")))
            out.append(Assign("source.end", Expression(f"{leaf}.end")))
        out.append(Assign("token", Expression("next(feed)", is_pure=False)))
        place = replace(place, known=Known())
        return Held(kind, value, start), place


def _first_reading(node: Node) -> Reading | None:
    """How a block begins by reading, if it does."""
    while isinstance(node, nodes.Scope):
        node = node.first
    return node.reading if isinstance(node, nodes.Decide) else None
