"""Words the tables that the runtime's scanner reads."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from lrcodegen.emit import layout
from lrcodegen.emit.naming import unused, words_of
from lrcodegen.emit.reducing.namespace import Namespace
from lrcodegen.emit.reducing.steps import Expression
from lrcodegen.emit.regex_text import RegexWriter
from lrcodegen.grammar.model import END_KIND
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.case import case_variants, folded
from lrcodegen.options import Options
from lrcodegen.scanner.automata.runaways import Runaway
from lrcodegen.scanner.automata.truncation import unfinished_states
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.patterns.building import class_set, word_ending
from lrcodegen.scanner.patterns.probes import probe_of
from lrcodegen.scanner.patterns.tree import Pattern
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.planning.bulk import Bulk
from lrcodegen.scanner.planning.modes import Branch, Mode
from lrcodegen.scanner.tokens.lexemes import LINE_BREAK, Lexeme

USUAL_MODE = "_USUAL_MODE"


@dataclass(frozen=True)
class Hook:
    """The function made of a token's `%when` and `%scan`."""

    name: str
    token: str
    guard: Expression | None
    scan: Expression | None
    guard_reads_token: bool


@dataclass(frozen=True)
class Condition:
    """The function made of a `%implied`, `%forced` or `%due`."""

    kind: str
    function: str
    test: Expression

    @property
    def entry(self) -> str:
        return f"{quoted(self.kind)}: {self.function}"


class Scanning:
    """The tables of one scanner. The templates ask only for those that are used."""

    def __init__(
        self,
        scanner: ScannerPlan,
        machine: Machine,
        namespace: Namespace,
        options: Options,
    ) -> None:
        self.lexemes, self.words, self.rivalry = (
            scanner.lexemes,
            scanner.words,
            scanner.rivalry,
        )
        self.machine, self.namespace = machine, namespace
        self.features = namespace.features
        self.plan, self.depths = scanner, scanner.brackets
        self.is_streamed = options.stream
        self.patterns = [x for x in self.lexemes if not x.is_literal]
        self.literals = [x for x in self.lexemes if x.is_literal]
        self.bulk = machine.bulk if isinstance(machine.bulk, Bulk) else None
        self.writer = RegexWriter(self.patterns, are_repeated=True)
        self.mode_names = self._mode_names()

    @cached_property
    def exact(self) -> dict[str, str]:
        literals = (x for x in self.literals if not x.terminal.caseless)
        return {x.terminal.literal or "": x.kind for x in literals}

    @cached_property
    def caseless(self) -> dict[str, str]:
        literals = (x for x in self.literals if x.terminal.caseless)
        return {folded(x.terminal.literal or ""): x.kind for x in literals}

    @property
    def spellings(self) -> list[str]:
        """For each letter of the caseless literals, its cases, with the folded first."""
        letters = sorted(set("".join(self.caseless)))
        found = ("".join(dict.fromkeys((c, *case_variants(c)))) for c in letters)
        return [cases for cases in found if len(cases) > 1]

    @cached_property
    def endings(self) -> dict[str, list[str]]:
        """The literals that must end a word, by the pattern that checks it."""
        found: dict[str, list[str]] = {}
        for lexeme in self.literals:
            if ending := str(word_ending(lexeme.not_before)):
                found.setdefault(ending, []).append(lexeme.kind)
        return found

    @property
    def word_kinds(self) -> list[str]:
        """The kind of the word token, and then those of its twins."""
        twins = (x for x in self.patterns if x in self.words.word_like)
        return [x.kind for x in sorted(twins, key=lambda x: x is not self.words.word)]

    @property
    def raw(self) -> list[str]:
        return [lexeme.kind for lexeme in self.lexemes if lexeme.terminal.is_raw]

    @property
    def ignored(self) -> dict[str, str]:
        """What messages call each kind of ignored text, by its name."""
        ignored = (x for x in self.patterns if x.is_ignored)
        return {name_of(x): x.terminal.description or name_of(x) for x in ignored}

    @property
    def keywords(self) -> dict[str, bool]:
        return {
            lexeme.kind: not lexeme.terminal.is_soft for lexeme in self.words.keywords
        }

    @property
    def hook_entries(self) -> list[str]:
        return [f"{quoted(name)}: {hook.name}" for name, hook in self.hooks.items()]

    @cached_property
    def free_text(self) -> list[str]:
        return [lexeme.kind for lexeme in self.patterns if lexeme.is_free_text]

    @cached_property
    def hooks(self) -> dict[str, Hook]:
        """The hook of each token or ignored text that has one, by its name."""
        found: dict[str, Hook] = {}
        for lexeme in self.patterns:
            terminal, name = lexeme.terminal, name_of(lexeme)
            if (terminal.scan or terminal.guard) and name not in found:
                guard, scan = (
                    self.namespace.expression(code, name) if code else None
                    for code in (terminal.guard, terminal.scan)
                )
                function = unused(
                    f"_scan_{words_of(name, 24)}", [h.name for h in found.values()]
                )
                reads = (
                    terminal.guard is not None and "token" in terminal.guard.free_names
                )
                found[name] = Hook(function, terminal.name, guard, scan, reads)
        return found

    def conditions(self, directive: str) -> list[Condition]:
        grammar = self.lexemes.grammar
        return [
            Condition(
                each.name.name,
                f"_scan_{words_of(each.name.name, 24)}_{number}",
                self.namespace.expression(each.condition, each.name.name),
            )
            for number, each in enumerate(grammar.file.implied, 1)
            if each.directive == directive and each.name.name in grammar.kinds
        ]

    def due_in(self, mode: Mode) -> list[tuple[str, str]]:
        """The kind and the condition of each %due token. One in doubt has no kind."""
        kinds, wanted = self.lexemes.grammar.kinds, mode.wanted
        return [
            ("" if wanted.doubted & bit else each.kind, each.function)
            for each in self.conditions("%due")
            if (wanted.tokens | wanted.doubted) & (bit := 1 << kinds.index(each.kind))
        ]

    @property
    def preferences(self) -> list[str]:
        losers = {x: self.rivalry.losers_to(x) for x in self.lexemes}
        return [
            f"{quoted(name_of(x))}: [{', '.join(quoted(name_of(y)) for y in ys)}]"
            for x, ys in losers.items()
            if ys
        ]

    @cached_property
    def runaways(self) -> dict[str, Runaway]:
        """The patterns that can run away, by name.

        Recovery goes on past a fault, so it needs even those that only precede one.
        """
        found = {}
        for lexeme in self.patterns:
            for other in self.lexemes.neighbours(lexeme):
                longer = self.rivalry.runs_past(lexeme, other)
                runaway = longer and self.rivalry.runaway(lexeme)
                if (
                    longer
                    and runaway
                    and (
                        self.features.recovers
                        or self.rivalry.can_go_on(other, longer.classes)
                    )
                ):
                    found[name_of(lexeme)] = runaway
        return found

    @property
    def brackets(self) -> dict[str, int]:
        kinds = self.lexemes.grammar.kinds
        depths = {kinds[token]: depth for token, depth in self.depths.items()}
        return depths | {LINE_BREAK: 0, END_KIND: 0}

    @property
    def ignored_firsts(self) -> str:
        found = 0
        for lexeme in self.patterns:
            found |= lexeme.first if lexeme.is_ignored else 0
        return str(class_set(found))

    def candidate(self, lexeme: Lexeme) -> list[str | list[str]]:
        """The arguments of a lexeme's `_Pattern`, for the exact choice."""
        kind = None if lexeme.is_ignored and lexeme.kind != LINE_BREAK else lexeme.kind
        entry: list[str | list[str]] = [
            _quoted(kind),
            quoted(name_of(lexeme)),
            layout.raw(str(class_set(lexeme.first))),
            self.writer.lines(lexeme.pattern),
        ]
        if self.is_streamed or self._can_be_cut_short(lexeme):
            entry.append(self.probe(lexeme.pattern))
        return entry

    def _can_be_cut_short(self, lexeme: Lexeme) -> bool:
        """Whether more text could turn a failure of this token into a match.

        A word that is refused, as reserved or by %when, may still go on.
        """
        if lexeme in self.words.word_like or name_of(lexeme) in self.hooks:
            return True
        return lexeme.kind != LINE_BREAK and bool(unfinished_states(lexeme.dfa))

    def probe(self, pattern: Pattern) -> list[str]:
        return self.writer.lines(probe_of(pattern))

    def branch(self, branch: Branch) -> list[str | list[str]]:
        entry: list[str | list[str]] = [
            _quoted(branch.kind),
            layout.raw(str(class_set(branch.first))),
            self.writer.lines(branch.pattern),
        ]
        if branch.doubtful:
            entry.append(layout.raw(str(class_set(branch.doubtful))))
        return entry

    @property
    def kind_of_piece(self) -> str:
        """An expression for the kind of the token `piece` in a bulk scan."""
        assert self.bulk is not None
        steps, again = [], self.bulk.matched_again
        if self.bulk.looks_up_literals:
            if self.exact:
                steps.append("_LITERALS.get(piece)")
            if self.caseless:
                key = "piece.lower() if piece.isascii() else _folded(piece)"
                steps.append(f"_CASELESS.get({key})")
        if self.first_characters:
            steps.append("_BY_FIRST.get(piece[0])" if again else "_BY_FIRST[piece[0]]")
        if again:
            steps.append(
                quoted(again[0].kind) if len(again) == 1 else "_kind_of(piece)"
            )
        return " or ".join(steps)

    @property
    def first_characters(self) -> list[str]:
        assert self.bulk is not None
        again = self.bulk.matched_again
        return [
            (
                f"{quoted(firsts)}: {quoted(kind)}"
                if len(firsts) == 1
                else f"**dict.fromkeys({quoted(firsts)}, {quoted(kind)})"
            )
            for kind, firsts in self.bulk.first_characters.items()
            if len(again) != 1 or kind != again[0].kind
        ]

    def _mode_names(self) -> dict[Mode, str]:
        """Name each mode but the most used after the rule that most of its states are in.

        A small change to the grammar seldom changes that.
        """
        automaton = self.machine.table.automaton
        owners: dict[Mode | None, Counter[str]] = defaultdict(Counter)
        for mode, kernel in zip(self.machine.mode_of, automaton.kernels):
            owners[mode][automaton.items.rule(kernel[0]).owner] += 1
        usual, *others = self.machine.modes
        names = {usual: USUAL_MODE}
        for mode in others:
            words = (words_of(rule, 24) for rule, _ in owners[mode].most_common())
            wanted = [f"_MODE_IN_{w.strip('_').upper()}" for w in words if w] or [
                "_MODE"
            ]
            taken = set(names.values())
            free = (name for name in wanted if name not in taken)
            names[mode] = next(free, None) or unused(wanted[0], taken)
        return names


def name_of(lexeme: Lexeme) -> str:
    if lexeme.kind == LINE_BREAK:
        return "a line break"
    return lexeme.terminal.name.strip("<>") if lexeme.is_ignored else lexeme.kind


def _quoted(kind: str | None) -> str:
    return "None" if kind is None else quoted(kind)
