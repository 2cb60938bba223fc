"""The data that a Lark module's template prints."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass

from lrcodegen.compat.lark import patterns
from lrcodegen.compat.lark.lowering import Lowered
from lrcodegen.compat.lark.model import END_TYPE, LarkRule, LarkTerminal
from lrcodegen.compat.lark.respelling import tidied
from lrcodegen.compat.lark.shapes import Shape, shape_of
from lrcodegen.compat.numbering import number_of
from lrcodegen.compat.spelling import pattern_lines, spans, word_lines
from lrcodegen.emit import layout
from lrcodegen.emit.naming import unused
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.lr.table import Table

_LONGEST_NAME = 17  # so that a function's first line fits in 88 columns


@dataclass(frozen=True)
class Goto:
    name: str
    usual: int
    exceptions: dict[int, int]
    is_fixed: bool  # it leads to one state, which passes no value on


@dataclass(frozen=True)
class Reducer:
    function: str  # under the direct back end
    rule: LarkRule
    shape: Shape
    tree_name: str
    goto: Goto


class Plan:
    def __init__(self, lowered: Lowered, table: Table) -> None:
        self.lowered, self.table = lowered, table
        self.rule_tokens: dict[str, str] = {}  # by the constant's name
        self.shifts: dict[tuple[str, ...], int] = {}
        self.lookaheads: dict[tuple[str, ...], int] = {}
        self._reduced: dict[int, int] = {}
        self.states = [self._state(number) for number in range(table.state_count)]
        self.gotos = self._gotos()
        taken: set[str] = set()
        self.reducers = [self._reducer(number, taken) for number in self._reduced]
        self.tree_names = [*dict.fromkeys(each.tree_name for each in self.reducers)]
        built = (each.shape for each in self.reducers if not each.rule.is_passing)
        self.shapes = {shape: n for n, shape in enumerate(dict.fromkeys(built))}
        self.terminals = [self._terminal(each) for each in lowered.lark.terminals]

    def _state(self, state: int) -> str:
        type_of = self.lowered.type_of
        targets = self.table.automaton.shifts[state].items()
        shifts = sorted(f"{quoted(type_of(token))}: {to}" for token, to in targets)
        pairs = []
        for production, tokens in self.table.reductions(state):
            if self.lowered.grammar.is_start_production(production):
                shifts.append(f"{quoted(END_TYPE)}: _ACCEPTED")
                continue
            kinds = tuple(sorted(map(type_of, members(tokens))))
            numbers = number_of(kinds, self.lookaheads), number_of(
                production, self._reduced
            )
            pairs.append(str(numbers))
        return layout.as_tuple([str(number_of(tuple(shifts), self.shifts)), *pairs])

    def _gotos(self) -> dict[int, Goto]:
        rules = self.lowered.rules
        targets: dict[int, dict[int, int]] = {}
        for state, gotos in enumerate(self.table.automaton.gotos):
            for symbol, target in gotos.items():
                targets.setdefault(symbol, {})[state] = target
        names = {
            self.lowered.grammar.productions[n].lhs: r.name for n, r in rules.items()
        }
        found: dict[int, Goto] = {}
        taken: set[str] = set()
        for symbol, by_state in sorted(targets.items()):
            usual = Counter(by_state.values()).most_common(1)[0][0]
            exceptions = {state: to for state, to in by_state.items() if to != usual}
            reduced = (rules.get(number) for number, _ in self.table.reductions(usual))
            passes = any(rule and rule.is_passing for rule in reduced)
            name = _fresh(f"_GOTO_{_word(names[symbol]).upper()}", taken)
            found[symbol] = Goto(name, usual, exceptions, not exceptions and not passes)
        return found

    def _reducer(self, production: int, taken: set[str]) -> Reducer:
        rule = self.lowered.rules[production]
        tree_name = quoted(rule.tree_name)
        if rule.is_named_by_token:
            tree_name = f"_RULE_{rule.tree_name.upper()}"
            self.rule_tokens[tree_name] = rule.tree_name
        word = _word(rule.name if "{" in rule.name else rule.tree_name)
        goto = self.gotos[self.lowered.grammar.productions[production].lhs]
        function = _fresh(f"_reduce_{word}", taken)
        return Reducer(function, rule, shape_of(rule), tree_name, goto)

    def _terminal(self, terminal: LarkTerminal) -> list[list[str]]:
        """The arguments of its `_Terminal`, each in lines."""
        lark = self.lowered.lark
        settings = lark.settings
        arguments = [[quoted(terminal.name)]]
        arguments += [[quoted(terminal.text)]] if terminal.text else []
        if not terminal.text or terminal.flags or settings.g_regex_flags & re.I:
            regex = (
                terminal.regex
                if settings.regex
                else tidied(terminal.regex, settings.g_regex_flags)
            )
            starts = patterns.first_characters(terminal, settings)
            arguments.append(_named("regex", pattern_lines(regex)))
            arguments.append(_named("starts", [spans(starts)]))
        if not terminal.text:
            keywords = patterns.keywords_of(terminal, lark.terminals, settings)
            rivals = [each for each in keywords if not each.flags <= terminal.flags]
            for name, literals in (("keywords", keywords), ("rivals", rivals)):
                words = [each.name for each in literals]
                arguments += [_named(name, word_lines(words))] if words else []
        if patterns.is_multiline(terminal):
            arguments.append(["multiline=True"])
        if terminal.name not in lark.used:
            arguments.append(["spare=True"])
        return arguments


def _word(name: str) -> str:
    return "_".join(re.findall("[A-Za-z0-9]+", name)).lower()[:_LONGEST_NAME].strip("_")


def _fresh(wanted: str, taken: set[str]) -> str:
    taken.add(name := unused(wanted, taken))
    return name


def _named(name: str, lines: list[str]) -> list[str]:
    return [f"{name}={lines[0]}", *lines[1:]]
