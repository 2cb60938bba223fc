"""From a file's syntax to a checked `Grammar`: resolves names and lowers the rules."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lrcodegen.grammar import graphs, syntax
from lrcodegen.grammar.checks import bindings
from lrcodegen.grammar.checks.derivations import check_derivations
from lrcodegen.grammar.checks.portability import warn_of_newer_python
from lrcodegen.grammar.checks.sugar import check_dprecs, check_exclusions, inlined_rules
from lrcodegen.grammar.diagnostics import DiagnosticError, Reporter, did_you_mean
from lrcodegen.grammar.lowering.exclusions import with_exclusions
from lrcodegen.grammar.lowering.parameters import base_name, instantiate
from lrcodegen.grammar.lowering.productions import Lowering, nested_too_deeply
from lrcodegen.grammar.lowering.vocabulary import Vocabulary
from lrcodegen.grammar.model import LAYOUT_KINDS, Grammar
from lrcodegen.grammar.scoping import with_symbols_bound
from lrcodegen.grammar.source import Location


def assemble(
    file: syntax.GrammarFile,
    reporter: Reporter,
    starts: Sequence[str] = (),
    tree: bool = False,
) -> Grammar:
    """Raises `GrammarError`, with every fault, unless tables can be built."""
    return _Assembler(with_symbols_bound(file), reporter).assemble(starts, tree)


def _token_rules(
    file: syntax.GrammarFile,
) -> dict[str, tuple[syntax.Name, syntax.Pattern]]:
    found = syntax.token_rules(file.rules)
    if found and len(found) == len(file.rules):  # the start has to be a rule
        found.pop(file.starts[0].name if file.starts else next(iter(found)), None)
    return found


class _Assembler:
    def __init__(self, file: syntax.GrammarFile, reporter: Reporter) -> None:
        self.file = file
        self.reporter = reporter
        tokens = _token_rules(file)
        self.written = [rule for rule in file.rules if rule.name.name not in tokens]
        self.rules = instantiate(self.written, file.unread_names, reporter)
        self.heads: dict[str, syntax.Name] = {}
        for rule in self.rules:
            self.heads.setdefault(rule.name.name, rule.name)
        self.vocabulary = Vocabulary(file, tokens, self.heads, reporter)
        self.uses: dict[str, list[str]] = {name: [] for name in self.heads}
        self.precedence_uses: list[syntax.Symbol] = []
        self.has_values = False

    def assemble(self, chosen_starts: Sequence[str], tree: bool) -> Grammar:
        file, reporter = self.file, self.reporter
        self._check_declarations()
        for rule in self.rules:
            for alternative in rule.alternatives:
                self._resolve(rule.name.name, alternative)
        ignored = self.vocabulary.ignored()
        terminals = self.vocabulary.finish()
        own_starts = self._starts(file.starts) or list(self.heads)[:1]
        chosen = [syntax.Name(file.source.at(0), name) for name in chosen_starts]
        starts = self._starts(chosen) or own_starts
        labels = bindings.fields_of_labels(self.rules)
        bindings.check_python_names(file, labels, reporter)
        warn_of_newer_python(file, labels, reporter)
        if not starts:
            if not reporter.failed:
                hint = 'begin with one such as: greeting ::= "hello" "world"'
                reporter.error(file.source.at(0), "the grammar has no rule", hint)
            reporter.stop_if_failed()
        if not file.unread_names:
            self._warn_of_unused([*own_starts, *starts])
        builds_tree = tree or not self.has_values
        lowering = self._lower(starts, labels, builds_tree)
        annotations = {name.name: code for name, code in file.types}
        grammar = Grammar(
            file,
            terminals,
            tuple(
                replace(each, annotation=annotations.get(base_name(name)))
                for each, name in zip(lowering.nonterminals, self.heads)
            )
            + tuple(lowering.nonterminals[len(self.heads) :]),
            tuple(lowering.productions),
            tuple(starts),
            ignored,
            {} if builds_tree else labels,
            builds_tree,
            self.vocabulary.error_token,
            tuple(lowering.written),
            lowering.meanings,
            sum(len(rule.alternatives) for rule in self.written),
        )
        reachable = self._without_unreachable(grammar)
        check_derivations(reachable if file.is_yacc else grammar, reporter)
        if lowering.exclusions and not reporter.failed:
            restricted = with_exclusions(grammar, lowering.exclusions, reporter)
            reachable = self._without_unreachable(restricted)
        is_sound = not reporter.failed
        self._check_precedence_uses()  # these leave tables possible, and conflicts to show
        if not is_sound:
            reporter.stop_if_failed()
        return reachable

    def _check_declarations(self) -> None:
        vocabulary = self.vocabulary
        for rule in self.file.rules:
            name = rule.name
            if name.name in vocabulary.declared:
                is_supplied = self.file.indent is not None and name.name in LAYOUT_KINDS
                directive = "%indent" if is_supplied else "%token"
                for each in self.file.implied:
                    if each.name == name:
                        is_supplied, directive = True, each.directive
                self.reporter.error(
                    name.location,
                    f"{name} has a rule, though {directive} supplies it",
                    (
                        "remove the rule"
                        if is_supplied
                        else "%token is for tokens from your own lexer: remove one of the two"
                    ),
                )
        known = [rule.name.name for rule in self.written]
        for name, _ in self.file.types:
            if name.name not in known and name.name not in self.file.unread_names:
                hint = did_you_mean(
                    name.name, known, "a token's value is always its text"
                )
                self.reporter.error(name.location, f"there is no rule {name}", hint)

    def _resolve(self, rule: str, outer: syntax.Alternative) -> None:
        """Numbers the terminals that an alternative uses, and notes the rules."""
        for alternative in syntax.alternatives_in(outer):
            self.has_values |= alternative.has_own_value
            if alternative.precedence is not None:
                self.precedence_uses.append(alternative.precedence)
        for symbol in _symbols_in(outer):
            if isinstance(symbol, syntax.Name):
                if symbol.name in self.heads:
                    self.uses[rule].append(symbol.name)
                    continue
                if not self.vocabulary.is_token(symbol.name):
                    self._undefined(symbol)
            self.vocabulary.number_of(symbol)

    def _undefined(self, name: syntax.Name) -> None:
        if name.name in self.file.unread_names or self.vocabulary.is_used(name):
            return
        vocabulary = self.vocabulary
        known = [*self.heads, *vocabulary.token_rules, *vocabulary.declared]
        known += self.file.spare_names
        known += (rule for rule, takes_any in self.file.heads.items() if takes_any)
        general = f'give it a rule or a pattern, or write "{name.name}" for a literal'
        if self.file.is_yacc:
            general = "give it a rule, or declare it with %token"
        elif name.name in LAYOUT_KINDS:
            general = "add %indent, or give it a pattern"
        hint = did_you_mean(name.name, known, general)
        if re.match(
            r"\w-\w|r[\"']", name.location.source.text[name.location.start :][:3]
        ):
            hint = "a pattern stands between slashes, as in /[a-z]+/"
        self.reporter.error(name.location, f"{name} is not defined", hint)

    def _starts(self, names: Sequence[syntax.Name]) -> list[str]:
        for name in names:
            if name.name not in self.heads and name.name not in self.file.unread_names:
                self.reporter.error(
                    name.location,
                    f"there is no rule {name} to start with",
                    did_you_mean(
                        name.name,
                        [*self.heads, *self.file.spare_names],
                        "name a rule without parameters",
                    ),
                )
        return [*dict.fromkeys(name.name for name in names if name.name in self.heads)]

    def _lower(
        self, starts: list[str], labels: dict[str, tuple[str, ...]], builds_tree: bool
    ) -> Lowering:
        inlined = inlined_rules(self.file, self.rules, self.uses, self.reporter)
        check_dprecs(self.rules, inlined, self.reporter)
        check_exclusions(self.rules, self.reporter)
        lowering = Lowering(
            self.vocabulary, [*self.heads.values()], labels, inlined, builds_tree
        )
        for start in starts:
            lowering.add_start(start)
        outermost = set(starts).difference(*self.uses.values())
        pairs = [(rule.name, each) for rule in self.rules for each in rule.alternatives]
        try:
            for name, alternative in sorted(pairs, key=lambda pair: pair[1].number):
                if name.name in outermost and not self.file.is_yacc:
                    alternative = _without_final_end(alternative)
                lowering.add_alternative(name, alternative)
        except DiagnosticError as error:
            self.reporter.add(error.diagnostic)
            self.reporter.stop_if_failed()
        except RecursionError:  # as where hundreds of %inline rules use one another
            self.reporter.add(nested_too_deeply(alternative).diagnostic)
            self.reporter.stop_if_failed()
        return lowering

    def _without_unreachable(self, grammar: Grammar) -> Grammar:
        """Drop the productions that no start reaches. Their literals stay keywords."""
        productions, by_rule = grammar.productions, grammar.productions_of

        def uses(symbol: int) -> Iterator[int]:
            return (s for n in by_rule.get(symbol, ()) for s in productions[n].rhs)

        roots = [production.lhs for production in productions[: len(grammar.starts)]]
        reached = set(graphs.reachable(roots, uses))
        # A rule that is inlined or copied has no production, but it is still written.
        named = set(graphs.reachable(grammar.starts, self.uses.__getitem__))
        symbols = dict(enumerate(self.heads, len(grammar.terminals)))
        return replace(
            grammar,
            productions=tuple(each for each in productions if each.lhs in reached),
            written=tuple(
                pair for pair in grammar.written if symbols[pair[0]] in named
            ),
        )

    def _warn_of_unused(self, starts: list[str]) -> None:
        def warn(place: Location, message: str, hint: str) -> None:
            if self.file.is_own(place):
                self.reporter.warning(place, message, hint)

        vocabulary = self.vocabulary
        reached = {*map(base_name, graphs.reachable(starts, self.uses.__getitem__))}
        for name in dict.fromkeys(rule.name for rule in self.written):
            if name.name not in reached:
                hint = f"no rule reached from {starts[0]} uses it: use it, or remove it"
                warn(name.location, f"the rule {name} is never used", hint)
        in_precedences = {*map(vocabulary.key_of, self.precedence_uses)}
        patterns = (name for name, _ in vocabulary.token_rules.values())
        for name in dict.fromkeys([*self.file.tokens, *patterns]):
            if name.name not in vocabulary.mentioned | in_precedences:
                hint = "use it in a rule, or remove it"
                if name.name in vocabulary.token_rules:
                    hint = (
                        f"use it in a rule, skip it with %ignore {name}, or remove it"
                    )
                warn(name.location, f"the token {name} is never used", hint)
        for level in self.file.levels:
            if level.symbols and not any(
                vocabulary.is_used(symbol)
                or vocabulary.key_of(symbol) in in_precedences
                for symbol in level.symbols
            ):
                first = level.symbols[0]
                hint = f"no rule has {first}, as a symbol or after %prec"
                warn(first.location, "this precedence level is never used", hint)

    def _check_precedence_uses(self) -> None:
        vocabulary = self.vocabulary
        levelled = (symbol for level in self.file.levels for symbol in level.symbols)
        names = [symbol.name for symbol in levelled if isinstance(symbol, syntax.Name)]
        for symbol in self.precedence_uses:
            if (
                vocabulary.precedence_of(symbol)
                or str(symbol) in self.file.unread_names
            ):
                continue
            undefined = isinstance(symbol, syntax.Name) and not vocabulary.is_token(
                symbol.name
            )
            report = self.reporter.error if undefined else self.reporter.warning
            hint = (
                f"add a line: %precedence {symbol}. Its position decides the meaning: "
                "it binds tighter than the levels above it, and looser than those below"
            )
            # Only an unknown name can be a slip. To put one token for another would
            # silently change how the rule binds.
            if undefined and (guess := did_you_mean(str(symbol), names)):
                hint = f"{guess} If not, {hint}"
            report(symbol.location, f"{symbol} has no precedence level", hint)


def _symbols_in(alternative: syntax.Alternative) -> Iterator[syntax.Symbol]:
    for element in alternative.elements:
        for part in syntax.parts_of(element.item):
            if isinstance(part, syntax.Symbol):
                yield part


def _without_final_end(alternative: syntax.Alternative) -> syntax.Alternative:
    """Drop a start rule's last `$`, since the whole input must match anyway."""
    match alternative.elements:
        case (*others, syntax.Element(item=syntax.EndOfInput(), binding=None)):
            return replace(alternative, elements=tuple(others))
    return alternative
