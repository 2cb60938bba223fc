"""Chooses the runtime's classes for scanning, and words the tables that they read."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cached_property

from lrcodegen.emit import layout
from lrcodegen.emit.features import Features, Tokens
from lrcodegen.emit.module.hygiene import Hygiene
from lrcodegen.emit.naming import unused, words_of
from lrcodegen.emit.reducing.actions import user_expression
from lrcodegen.emit.reducing.steps import Expression
from lrcodegen.emit.regex_text import RegexWriter
from lrcodegen.grammar.model import END_KIND
from lrcodegen.grammar.patterns import of_beginnings
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.case import case_variants, folded
from lrcodegen.options import Options
from lrcodegen.scanner.automata.runaways import Runaway
from lrcodegen.scanner.automata.truncation import detours_of, unfinished_states
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.patterns.building import class_set, word_ending
from lrcodegen.scanner.patterns.parsing import parse_pattern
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
    """The templates ask only for the tables that the chosen classes need."""

    def __init__(
        self,
        scanner: ScannerPlan,
        machine: Machine,
        features: Features,
        options: Options,
        hygiene: Hygiene,
    ) -> None:
        self.lexemes, self.words, self.rivalry = (
            scanner.lexemes,
            scanner.words,
            scanner.rivalry,
        )
        self.machine, self.features, self.hygiene = machine, features, hygiene
        self.depths = scanner.brackets
        self.is_lr, self.is_lean = options.is_lr, options.lean
        self.patterns = [x for x in self.lexemes if not x.is_literal]
        self.literals = [x for x in self.lexemes if x.is_literal]
        self.bulk = machine.bulk if isinstance(machine.bulk, Bulk) else None
        self.has_scanner = self.bulk is None or bool(
            self.rivalry.beats
            or self.bulk.can_stop_early
            or self.free_text
            or self._may_end_in_an_earlier_token()
            or features.recovers
        )
        is_once = self.bulk and not (self.has_scanner or self.bulk.matched_again[1:])
        self.writer = RegexWriter(self.patterns, are_repeated=not is_once)
        self.mode_names = self._mode_names()

    @cached_property
    def classes(self) -> list[str]:
        """In the order in which they override one another."""
        terminals = [lexeme.terminal for lexeme in self.lexemes]
        is_in_parts = self.bulk and self.bulk.cut and not self.is_lean
        has_leaves = self.features.tokens is Tokens.LEAVES
        singly = {
            "_Indentation": self.lexemes.grammar.file.indent is not None,
            "_Ties": self.machine.ties,
            "_Guards": any(mode.guards for mode in self.machine.modes),
            "_EmptyTokens": any(
                x.terminal.scan and not x.is_ignored for x in self.patterns
            ),
            "_Hooks": self.hooks,
            "_Preferences": self.preferences,
            "_RawText": any(terminal.is_raw for terminal in terminals),
            "_RememberedTrials": self.is_lr and self.machine.has_long_trials,
            "_WholeWords": self.endings,
            "_Keywords": self.words.keywords,
            "_CaselessLiterals": self.caseless,
        }
        chosen = {
            "_Bytes": self.lexemes.grammar.file.is_bytes,
            "_Forced": self.conditions("%forced"),
            "_Implied": self.conditions("%implied"),
            "_Due": self.conditions("%due"),
            "_LookingBack": self.has_scanner,
            "_Runaways": self.has_scanner and self.runaways,
            "_BulkThenSingly": self.has_scanner and self.bulk,
            "_InParts": is_in_parts,
            "_LeafBulk": has_leaves,
            **(singly if self.has_scanner else {}),
        }
        messages = {
            "_ReservedWords": any(self.keywords.values()),
            "_CaselessEndings": self.caseless,
        }
        names = [name for name, is_chosen in chosen.items() if is_chosen] or ["_Bulk"]
        return [*(name for name, is_chosen in messages.items() if is_chosen), *names]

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
    def lengths(self) -> list[int]:
        return sorted(
            {len(x.terminal.literal or "") for x in self.literals}, reverse=True
        )

    @property
    def word_kinds(self) -> list[str]:
        return [
            lexeme.kind for lexeme in self.patterns if lexeme in self.words.word_like
        ]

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
        """By the name of the token or ignored text."""
        found: dict[str, Hook] = {}
        for lexeme in self.patterns:
            terminal, name = lexeme.terminal, name_of(lexeme)
            if (terminal.scan or terminal.guard) and name not in found:
                guard, scan = (
                    user_expression(code, self.hygiene) if code else None
                    for code in (terminal.guard, terminal.scan)
                )
                function = unused(
                    f"_scan_{words_of(name)[:20]}", [h.name for h in found.values()]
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
                f"_scan_{words_of(each.name.name)[:20]}_{number}",
                user_expression(each.condition, self.hygiene),
            )
            for number, each in enumerate(grammar.file.implied, 1)
            if each.directive == directive and each.name.name in grammar.kinds
        ]

    @property
    def due_entries(self) -> list[str]:
        """For each mode, the `%due` tokens that can come. One in doubt has no kind."""
        kinds, entries = self.lexemes.grammar.kinds, []
        for mode, name in self.mode_names.items():
            tokens, doubted = mode.wanted.tokens, mode.wanted.doubted
            pairs = [
                f"({quoted('' if doubted & bit else each.kind)}, {each.function})"
                for each in self.conditions("%due")
                if (tokens | doubted) & (bit := 1 << kinds.index(each.kind))
            ]
            entries.append(f"{name}: [{', '.join(pairs)}]")
        return entries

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
        """Recovery goes on past a fault, so it needs even those that only precede one."""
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

    @property
    def beginnings(self) -> dict[str, list[str]]:
        """A word that is refused, as reserved or by `%when`, may still go on."""
        found = {}
        for x in self.patterns:
            if x.kind != LINE_BREAK and unfinished_states(x.dfa):
                # Ignored text has no kind, so messages show its key.
                said = x.terminal.description if x.is_ignored else None
                is_free = said not in found and said not in self.lexemes.grammar.kinds
                found[said if said and is_free else name_of(x)] = self.writer.lines(
                    parse_pattern(of_beginnings(str(x.pattern)))
                )
            elif x in self.words.word_like or name_of(x) in self.hooks:
                found[name_of(x)] = self.writer.lines(x.pattern)
        for x in self.literals:  # the others are known by their names in messages
            text = x.terminal.literal or ""
            is_plain = text == x.kind and text.isascii() and not x.terminal.description
            if len(text) > 1 and not is_plain:
                found[x.kind] = self.writer.lines(
                    parse_pattern(of_beginnings(str(x.pattern)))
                )
        return found

    def _may_end_in_an_earlier_token(self) -> bool:
        """Than the last before an error, which is all that a bulk scan looks at."""
        for x in self.patterns:
            rivals = self.lexemes.neighbours(x) if x.is_ignored else ()
            if any(self.lexemes.overlap(x, rival).first_longer for rival in rivals):
                return True
            if (classes := detours_of(x.dfa)) and self.rivalry.can_go_on(x, classes):
                return True
        return False

    def candidate(self, lexeme: Lexeme) -> list[str | list[str]]:
        """Its entry among the patterns that the exact choice tries."""
        kind = None if lexeme.is_ignored and lexeme.kind != LINE_BREAK else lexeme.kind
        first = layout.raw(str(class_set(lexeme.first)))
        return [
            _quoted(kind),
            quoted(name_of(lexeme)),
            first,
            self.writer.lines(lexeme.pattern),
        ]

    def branch(self, branch: Branch) -> list[str | list[str]]:
        doubtful = [layout.raw(str(class_set(branch.doubtful)))] * bool(branch.doubtful)
        first = layout.raw(str(class_set(branch.first)))
        return [
            _quoted(branch.kind),
            first,
            self.writer.lines(branch.pattern),
            *doubtful,
        ]

    @property
    def kind_of_piece(self) -> str:
        """An expression for the kind of the token `piece` in a bulk scan."""
        assert self.bulk is not None
        steps, again = [], self.bulk.matched_again
        if self.bulk.looks_up_literals:
            steps += ["_LITERALS.get(piece)"] * bool(self.exact)
            key = "piece.lower() if piece.isascii() else _folded(piece)"
            steps += [f"_CASELESS.get({key})"] * bool(self.caseless)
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
        """But for the most used, each is named after the rule that most of its states
        are in. A small change to the grammar seldom changes that."""
        automaton = self.machine.table.automaton
        owners: dict[Mode | None, Counter[str]] = defaultdict(Counter)
        for mode, kernel in zip(self.machine.mode_of, automaton.kernels):
            owners[mode][automaton.items.rule(kernel[0]).owner] += 1
        usual, *others = self.machine.modes
        names = {usual: USUAL_MODE}
        for mode in others:
            words = (words_of(rule)[:24] for rule, _ in owners[mode].most_common())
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
