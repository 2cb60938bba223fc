"""Proposes changes to a grammar, and keeps only those that a rebuild shows to help."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lrcodegen.explain.counterexamples import Clash
from lrcodegen.explain.edits import Edit, Editor, apply_edits
from lrcodegen.explain.operators import is_between_operators, operator_edits
from lrcodegen.grammar.assembly import assemble
from lrcodegen.grammar.diagnostics import Fault, GrammarError, Reporter
from lrcodegen.grammar.model import END, Production
from lrcodegen.grammar.reading import read_grammar_file
from lrcodegen.grammar.sets import first_of
from lrcodegen.grammar.source import Source
from lrcodegen.lr.table import Table, build_table

_STATES_REBUILT = 4_000  # in all; a grammar gets at least two tries


@dataclass(frozen=True)
class Fix:
    text: str  # of the whole amended grammar
    reading: str
    conflicts_left: int


_Proposal = tuple[list[Edit], str]


class Fixer:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.items = table.automaton.items
        self.grammar = table.grammar
        self.editor = Editor(table.grammar)
        self.tries_left = max(2, _STATES_REBUILT // table.state_count)

    def fix_for(self, clashes: Sequence[Clash]) -> Fix | None:
        """The clashes have one cause."""
        for edits, reading in self._proposals(clashes):
            if not edits or not self.tries_left:
                continue
            self.tries_left -= 1
            table = self._rebuilt(apply_edits(self.editor.text, edits))
            if table is not None and _count(table) < _count(self.table):
                text = apply_edits(
                    self.editor.text, [*edits, *self._expectations(table)]
                )
                return Fix(text, reading, _count(table))
        return None

    def _rebuilt(self, text: str) -> Table | None:
        reporter = Reporter()
        try:
            file = read_grammar_file(
                Source(self.grammar.file.source.name, text), reporter
            )
            grammar = assemble(file, reporter, self.grammar.starts)
            return build_table(
                grammar, self.table.algorithm, 4 * self.table.state_count + 100
            )
        except (GrammarError, Fault):
            return None

    def _expectations(self, table: Table) -> Iterator[Edit]:
        file = self.grammar.file
        for stated, count in (
            (file.expect, table.shift_reduce),
            (file.expect_rr, table.reduce_reduce),
        ):
            if stated is not None and stated.count > count:
                place = stated.location
                yield Edit(place.start, place.end, f"{place.text.split()[0]} {count}")

    def _proposals(self, clashes: Sequence[Clash]) -> Iterator[_Proposal]:
        yield from self._without_twin(clashes[0])
        for rule in dict.fromkeys(self.items.rule(clash.reduced) for clash in clashes):
            yield from self._one_sided_list(rule)
        if all(is_between_operators(clash, self.items) for clash in clashes):
            yield operator_edits(clashes, self.items, self.editor)
        elif all(map(self._is_dangling, clashes)):
            yield from self._nearest_wins(clashes)

    def _without_twin(self, clash: Clash) -> Iterator[_Proposal]:
        """An alternative can go if others of its rule say all that it says."""
        for item in () if clash.is_shift else (*clash.rivals, clash.reduced):
            rule = self.items.rule(item)
            siblings = [
                self.grammar.productions[n]
                for n in self.grammar.productions_of[rule.lhs]
            ]
            own = {each.rhs for each in siblings if each.origin is rule.origin}
            if own <= {each.rhs for each in siblings if each.origin is not rule.origin}:
                yield self._removal(rule, "the alternative that stays gives the value")

    def _removal(self, rule: Production, reading: str) -> _Proposal:
        edit = self.editor.without(rule.origin)
        return [edit] if edit else [], reading

    def _one_sided_list(self, rule: Production) -> Iterator[_Proposal]:
        grammar, reading = self.grammar, "the list grows at its end, an item at a time"
        siblings = [grammar.productions[n] for n in grammar.productions_of[rule.lhs]]
        plain = [each for each in siblings if rule.lhs not in each.rhs]
        if len(plain) != 1 or len(rule.origin.elements) != len(rule.rhs):
            return
        item, lhs = plain[0], (rule.lhs,)
        if len(siblings) == 2 and rule.rhs == lhs + lhs:  # l ::= l l | x
            # With values, the second `l` would become an item where a list is meant.
            if grammar.builds_tree and item.rhs and item.origin.precedence is None:
                place = rule.origin.elements[-1].item.location
                yield [Edit(place.start, place.end, item.origin.location.text)], reading
            return
        for right in siblings:  # l ::= l x | x l | x, or with ε or a separator
            if right.rhs[-1:] == lhs and right.rhs[:1] != lhs:
                step, size = right.rhs[:-1], len(item.rhs)
                mirrored = lhs + step[size:] + step[:size]
                if step[:size] == item.rhs and any(s.rhs == mirrored for s in siblings):
                    yield self._removal(right, reading)

    def _is_dangling(self, clash: Clash) -> bool:
        """One form is the beginning of a longer one, and ends in something open."""
        rule = self.items.rule(clash.reduced)
        is_open = rule.rhs and not self.grammar.is_terminal(rule.rhs[-1])
        if not clash.is_shift or clash.token == END:
            return False
        if not rule.rhs:  # else_part ::= ε | "else" statement
            return any(self.items.lhs(item) == rule.lhs for item in clash.rivals)
        return bool(is_open) and any(
            self.items.lhs(item) == rule.lhs
            and self.items.passed(item) == rule.rhs
            and first_of(self.grammar, self.items.rest(item))[0] >> clash.token & 1
            for item in self.table.automaton.kernels[clash.state]
        )

    def _nearest_wins(self, clashes: Sequence[Clash]) -> Iterator[_Proposal]:
        editor, terminals = self.editor, self.grammar.terminals
        rule = self.items.rule(clashes[0].reduced)
        tokens = list(dict.fromkeys(clash.token for clash in clashes))
        stated = rule.origin.precedence
        edits: list[Edit]
        if stated is not None and rule.precedence is not None:
            name, edits = "", []
        elif stated is not None:
            name, edits = stated.location.text, []
        else:
            word = terminals[tokens[0]].kind.upper()
            name = editor.unused_name(
                f"NO_{word}" if word.isidentifier() else "SHORTER"
            )
            edits = [editor.with_precedence(rule.origin, name)]
        edits += [editor.new_level(0, "%precedence", [name])] if name else []
        if new := [
            editor.spelling(t) for t in tokens if terminals[t].precedence is None
        ]:
            above = rule.precedence.level if rule.precedence and not name else 0
            edits.append(editor.new_level(above, "%precedence", new))
        opener = self.grammar.names[rule.rhs[0] if rule.rhs else rule.lhs]
        spelled = " or ".join(self.grammar.names[token] for token in tokens)
        yield edits, f"{spelled} belongs to the nearest {opener}"


def _count(table: Table) -> int:
    return table.shift_reduce + table.reduce_reduce
