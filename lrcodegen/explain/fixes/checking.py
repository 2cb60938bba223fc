"""Checks proposed changes to a grammar, and keeps only those that do as they say.

A kind of fix is a function in `_KINDS`. Given the conflicts of one cause, it yields
proposals, or the choice that it must leave to the user. A proposal is applied to a copy
of the grammar, which is built again. It becomes a fix if conflicts go down, precedence
decides nothing but what was proposed, and the new parser can show its reading.

`%inline` alone may settle nothing, so the levels that it needs are found in the copy.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from lrcodegen.explain.counterexamples.readings import ExampleParser
from lrcodegen.explain.counterexamples.search import (
    ConflictPair,
    Example,
    ExampleFinder,
    conflict_pairs_of,
    key_across_copies,
    without_copies,
)
from lrcodegen.explain.fixes.customs import Winner
from lrcodegen.explain.fixes.dangling import dangling_fixes
from lrcodegen.explain.fixes.edits import Edit, Editor, apply_edits
from lrcodegen.explain.fixes.inlining import operator_rules
from lrcodegen.explain.fixes.precedence import precedence_fixes
from lrcodegen.explain.fixes.proposals import Choice, Proposal
from lrcodegen.explain.fixes.rewriting import duplicate_fixes, list_fixes
from lrcodegen.explain.fixes.rotations import Rotations
from lrcodegen.grammar.assembly import assemble
from lrcodegen.grammar.diagnostics import DiagnosticError, GrammarError, Reporter
from lrcodegen.grammar.model import members
from lrcodegen.grammar.reading import read_grammar_file
from lrcodegen.grammar.source import Source
from lrcodegen.lr.precedence import PrecedenceResolver
from lrcodegen.lr.table import Table, build_table

_KINDS = (duplicate_fixes, list_fixes, dangling_fixes, precedence_fixes)
_MOST_SHOWN = 4
_MOST_STATES_REBUILT = 4_000  # over all tries, but a grammar gets at least two

_HAS_SIDE_EFFECTS = Choice(
    "the customary levels would also decide how other rules are read",
    "declare the levels yourself, with %prec for a rule that needs its own",
)


@dataclass(frozen=True)
class Fix:
    """A change to the grammar that has passed the checks."""

    texts: dict[Source, str]  # the new text of each file that it changes
    reading: str
    # Phrases, each with the amended parser's grouping, or None if it is now an error.
    samples: tuple[tuple[str, str | None], ...]
    conflicts_left: int


class Fixer:
    def __init__(
        self, table: Table, finder: ExampleFinder, rotations: Rotations
    ) -> None:
        self.table = table
        self.items = table.automaton.items
        self.grammar = table.grammar
        self.finder = finder
        self.rotations = rotations
        self.editor = Editor(table.grammar)
        self.tries_left = max(2, _MOST_STATES_REBUILT // table.state_count)

    def fix_for(self, conflicts: Sequence[ConflictPair]) -> Fix | Choice | None:
        """A checked fix for conflicts that have one cause, or else the choice that the
        user must make, or None if no kind of fix applies."""
        inlined = self._fix_by_inlining(conflicts)
        if isinstance(inlined, Fix):
            return inlined
        choice = inlined
        tried = []
        for kind in _KINDS:
            for offer in kind(conflicts, self.rotations, self.editor):
                if offer in tried:
                    continue
                tried.append(offer)
                found = self._check(offer) if isinstance(offer, Proposal) else offer
                if isinstance(found, Fix):
                    return found
                choice = choice or found
        return choice

    def _fix_by_inlining(
        self, conflicts: Sequence[ConflictPair]
    ) -> Fix | Choice | None:
        symbols = operator_rules(conflicts, self.rotations)
        if not (symbols and self.tries_left):
            return None
        self.tries_left -= 1
        names = " ".join(self.grammar.names[symbol] for symbol in symbols)
        source = self.grammar.nonterminal(symbols[0]).location.source
        edit = self.editor.new_directive(f"%inline {names}", source)
        texts = apply_edits([edit])
        table = self._rebuild(texts)
        if table is None:
            return None
        items = table.automaton.items
        owners = {self.items.rule(conflict.reduced).owner for conflict in conflicts}
        left = [
            c for c in conflict_pairs_of(table) if items.rule(c.reduced).owner in owners
        ]
        if left:
            fixer = Fixer(table, ExampleFinder(table, _MOST_SHOWN), Rotations(table))
            found = fixer.fix_for(without_copies(left, items))
            if isinstance(found, Fix):
                found = replace(found, texts=_combine_amendments(texts, found.texts))
        else:
            reading = "each operator has the level of its own token"
            found = self._fix_with_samples(
                Proposal([edit], reading, conflicts[:_MOST_SHOWN]), table, symbols
            )
        if isinstance(found, Choice):
            return replace(found, advice=f"add %inline {names}, and {found.advice}")
        if found is None or found.conflicts_left >= _conflict_count(self.table):
            return None
        if self.grammar.builds_tree:
            return replace(
                found, reading=f"{found.reading}; a tree has no node for {names}"
            )
        return found

    def _check(self, proposal: Proposal) -> Fix | Choice | None:
        if not self.tries_left:
            return None
        self.tries_left -= 1
        table = self._rebuild(apply_edits(proposal.edits))
        if table is None or _conflict_count(table) >= _conflict_count(self.table):
            return None
        if len(table.grammar.terminals) > len(self.grammar.terminals):
            return None  # in a textbook's notation, `!else` is a literal
        if proposal.winners and not self._decides_as_proposed(table, proposal):
            return _HAS_SIDE_EFFECTS
        return self._fix_with_samples(proposal, table)

    def _fix_with_samples(
        self, proposal: Proposal, table: Table, inlined: Sequence[int] = ()
    ) -> Fix | None:
        """Parse the proposal's examples with the amended table, and return the fix if
        each reads as proposed. The `inlined` rules are shown as their tokens."""
        parser, samples = ExampleParser(table, self.finder.expander), []
        for conflict in proposal.shown:
            example = self._plainest_example(conflict)
            if not example.is_ambiguous:
                return None
            phrase, grouped = parser.reading(self.finder.expand_rules(example, inlined))
            if (grouped is None) != (proposal.winners.get(conflict) == "error"):
                return None
            if grouped != phrase:
                samples.append((phrase, grouped))
        edits = [*proposal.edits, *self._expect_edits(table)]
        texts = apply_edits(edits)
        return Fix(
            texts,
            proposal.reading,
            tuple(dict.fromkeys(samples)),
            _conflict_count(table),
        )

    def _plainest_example(self, conflict: ConflictPair) -> Example:
        """The shortest ambiguous example of the conflict, or of its copies.

        After a `!`, an expression begins in a copy of its rule. The rule itself is
        reached only after another operator, which would clutter the example.
        """
        key, uncopied = key_across_copies(conflict, self.items), self.grammar.uncopied
        copies = (
            each
            for each in conflict_pairs_of(self.table)
            if uncopied[number := self.items.production[each.reduced]] != number
            and key_across_copies(each, self.items) == key
        )
        examples = map(self.finder.example_of, (conflict, *copies))
        return min(examples, key=lambda x: (not x.is_ambiguous, len(x.derivations[0])))

    def _decides_as_proposed(self, amended: Table, proposal: Proposal) -> bool:
        """Whether precedence changes only the decisions that the proposal names.

        A token's new level passes to each rule that ends with it, so it can settle
        other conflicts too. A new `%prec` can overturn what was settled.
        """
        old, new = PrecedenceResolver(self.grammar), PrecedenceResolver(amended.grammar)
        wanted = {
            (
                conflict.state,
                self.items.production[conflict.reduced],
                conflict.token,
            ): winner
            for conflict, winner in proposal.winners.items()
        }
        numbers = {name: n for n, name in enumerate(amended.grammar.names)}
        return all(
            _winner(new, production, numbers[self.grammar.names[token]])
            == wanted.get((state, production, token), _winner(old, production, token))
            for state, production, token in self._shift_reduce_choices()
        )

    def _shift_reduce_choices(self) -> Iterator[tuple[int, int, int]]:
        """Yield each state, production and token where a reduction competes with a
        shift."""
        uncopied = self.grammar.uncopied
        for conflict in self.table.conflicts:
            for production in conflict.productions if conflict.can_shift else ():
                if uncopied[production] == production:  # a copy has the same level
                    yield conflict.state, production, conflict.token
        for state, resolved in enumerate(self.table.resolved):
            for production, tokens in resolved.decided:
                yield from ((state, production, token) for token in members(tokens))

    def _rebuild(self, texts: dict[Source, str]) -> Table | None:
        reporter, file = Reporter(), self.grammar.file
        main, *imported = (
            replace(source, text=texts.get(source, source.text))
            for source in (file.source, *file.imported)
        )
        try:
            file = read_grammar_file(main, reporter, "", self.grammar.starts, imported)
            grammar = assemble(file, reporter, self.grammar.starts)
            return build_table(
                grammar, self.table.algorithm, 4 * self.table.state_count + 100
            )
        except (GrammarError, DiagnosticError):
            return None

    def _expect_edits(self, table: Table) -> Iterator[Edit]:
        file = self.grammar.file
        for directive, stated, count in (
            ("%expect", file.expect, table.shift_reduce),
            ("%expect-rr", file.expect_rr, table.reduce_reduce),
        ):
            if stated is not None and stated.count > count:
                yield Edit(stated.location, f"{directive} {count}")


def _combine_amendments(
    first: dict[Source, str], second: dict[Source, str]
) -> dict[Source, str]:
    """The texts after two fixes, where `second` was made for the result of `first`."""
    originals = {source.name: source for source in first}
    return first | {
        originals.get(each.name, each): text for each, text in second.items()
    }


def _winner(resolver: PrecedenceResolver, production: int, token: int) -> Winner | None:
    verdicts = resolver.verdicts[production]
    if resolver.excluded[production] >> token & 1:
        return "shift"
    if verdicts.reduce >> token & 1:
        return "reduce"
    if verdicts.shift >> token & 1:
        return "shift"
    return "error" if verdicts.error >> token & 1 else None


def _conflict_count(table: Table) -> int:
    return table.shift_reduce + table.reduce_reduce
