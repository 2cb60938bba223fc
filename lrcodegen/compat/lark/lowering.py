"""Makes a `Grammar` of Lark's expanded rules, one production for each."""

from __future__ import annotations

import re
from dataclasses import dataclass

from lrcodegen.compat.lark.model import END_TYPE, LarkGrammar, LarkRule, LarkTerminal
from lrcodegen.compat.lark.written import with_names_replaced
from lrcodegen.grammar import syntax
from lrcodegen.grammar.model import Grammar, Nonterminal, Production, Terminal
from lrcodegen.grammar.values import Constant

# Lark's name for the rule of a repetition holds that of the rule where it first stands.
_HELPER = re.compile(r"__(.+)_(?:plus|star|repeat_a\d+_b\d+(?:_opt)?)_\d+")


@dataclass(frozen=True)
class Lowered:
    lark: LarkGrammar
    grammar: Grammar
    rules: dict[int, LarkRule]  # by production

    def type_of(self, token: int) -> str:
        return self.grammar.kinds[token] if token else END_TYPE


def lower(lark: LarkGrammar) -> Lowered:
    return _Lowering(lark).lowered()


class _Lowering:
    def __init__(self, lark: LarkGrammar) -> None:
        self.lark = lark
        self.start = lark.sources[0].at(0)
        self.written = {each.rule.name.name: each.rule for each in lark.written}
        self.alternatives: dict[str, list[LarkRule]] = {}
        for rule in lark.rules:
            self.alternatives.setdefault(rule.name, []).append(rule)
        patterns = {each.name: each for each in lark.terminals}
        parts = (part for rule in lark.rules for part in rule.parts)
        names = dict.fromkeys(part.name for part in parts if part.is_terminal)
        self.terminals = {END_TYPE: Terminal("$end", "$", self.start)}
        self.terminals |= {n: self._terminal(n, patterns.get(n)) for n in names}

    def lowered(self) -> Lowered:
        starts = self.lark.settings.start
        names = [*self.terminals, *self.alternatives]
        numbers = {name: number for number, name in enumerate(names)}
        nonterminals = [self._nonterminal(name) for name in self.alternatives]
        productions = []
        for start in starts:
            place = self.written[start].name.location
            origin = syntax.Alternative(place, ())
            lhs = len(self.terminals) + len(nonterminals)
            nonterminals.append(Nonterminal(f"{start}'", place, "start"))
            productions.append(
                Production(lhs, (numbers[start],), Constant(None), origin, start)
            )
        # Of several reductions a table takes the first, and Lark that of highest priority.
        rules = sorted(self.lark.rules, key=lambda rule: -rule.priority)
        for rule in rules:
            rhs = tuple(numbers[part.name] for part in rule.parts)
            origin = self._origin(rule)
            owner = self._owner(rule.name).name.name
            productions.append(
                Production(numbers[rule.name], rhs, Constant(None), origin, owner)
            )
        file = syntax.GrammarFile(
            self.lark.sources[0],
            rules=[self._shown(each) for each in self.written.values()],
            imported=self.lark.sources[1:],
        )
        grammar = Grammar(
            file,
            tuple(self.terminals.values()),
            tuple(nonterminals),
            tuple(productions),
            starts,
            ignored=(),
            labels={},
            builds_tree=True,
            error_token=None,
            written=(),
            symbols={},
            alternative_count=sum(len(r.alternatives) for r in self.written.values()),
        )
        return Lowered(self.lark, grammar, dict(enumerate(rules, len(starts))))

    def _terminal(self, name: str, terminal: LarkTerminal | None) -> Terminal:
        """One that has no definition of its own is shown as it is written."""
        if terminal is None:
            return Terminal(name, name, self.start)
        place, text = terminal.location, terminal.text
        if text is not None:
            shown = name if place.text == name else syntax.quoted(text)
            return Terminal(name, shown, place, literal=text)
        shown = f"/{terminal.regex}/" if name.startswith("__") else name
        return Terminal(name, shown, place, pattern=terminal.regex)

    def _nonterminal(self, name: str) -> Nonterminal:
        place = self._owner(name).name.location
        return Nonterminal(
            self._spelled(name), place, "list" if _is_helper(name) else "rule"
        )

    def _spelled(self, name: str) -> str:
        if name in self.terminals:
            return self.terminals[name].name
        if not _is_helper(name):
            return name
        if "_repeat_" in name:
            return f"<a counted part of {self._owner(name).name}>"
        rounds = [
            " ".join(self._spelled(part.name) for part in rule.parts)
            for rule in self.alternatives[name]
            if name not in (part.name for part in rule.parts)
        ]
        text = " | ".join(rounds)
        return f"({text})+" if " " in text or not text else f"{text}+"

    def _owner(self, name: str) -> syntax.Rule:
        helper = _HELPER.fullmatch(name) if _is_helper(name) else None
        return self.written[(helper[1] if helper else name).partition("{")[0]]

    def _origin(self, rule: LarkRule) -> syntax.Alternative:
        """The written alternative that the rule may have come from."""
        owner = self._owner(rule.name)
        if _is_helper(rule.name):
            users = (r for r in self.lark.rules if not _is_helper(r.name))
            holds = (r for r in users if any(p.name == rule.name for p in r.parts))
            rule = next((r for r in holds if self._owner(r.name) is owner), rule)
        words = "".join(f"{part.name} " for part in rule.parts)
        parameters = {each.name for each in owner.parameters}
        for alternative in owner.alternatives:
            if re.fullmatch(_regex_of(alternative, parameters), words):
                return alternative
        return owner.alternatives[0]

    def _shown(self, rule: syntax.Rule) -> syntax.Rule:
        """With literals in place of the names that Lark has made up for them."""

        def literal_for(name: syntax.Name) -> syntax.Expression:
            terminal = self.terminals.get(name.name)
            if terminal is None or terminal.name == name.name:
                return name
            if terminal.literal is None:
                return syntax.Pattern(name.location, terminal.pattern or "")
            return syntax.Literal(name.location, terminal.literal)

        return with_names_replaced(rule, literal_for)


def _is_helper(name: str) -> bool:
    return name.startswith("__")


def _regex_of(alternative: syntax.Alternative, parameters: set[str]) -> str:
    """It matches the names of the alternative's expansions, each with a space after it."""

    def of_item(item: syntax.Expression) -> str:
        match item:
            case syntax.Name(name=name) if name not in parameters:
                return re.escape(name + " ")
            case syntax.Group(alternatives=inner):
                return f"(?:{'|'.join(_regex_of(each, parameters) for each in inner)})"
            case syntax.Option(item=optional):
                return f"(?:{of_item(optional)})?"
            case syntax.Repeat(counts=None):
                return r"(?:__\S+ )?" if item.may_be_empty else r"(?:__\S+ )"
            case syntax.Repeat():
                return ".*"
        return r"\S+ "

    return "".join(of_item(element.item) for element in alternative.elements)
