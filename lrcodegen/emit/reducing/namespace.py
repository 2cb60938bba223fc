"""The names among which actions are put: locals, and functions for actions apart."""

from __future__ import annotations

import keyword
from collections.abc import Container
from dataclasses import dataclass
from functools import cache, partial

from lrcodegen.emit.features import Features
from lrcodegen.emit.module.hygiene import Hygiene
from lrcodegen.emit.naming import unused, words_of
from lrcodegen.emit.reducing.actions import Template, binds_loosely, template_of
from lrcodegen.emit.reducing.steps import Expression
from lrcodegen.grammar import values
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.python.code import FUNCTION_HEAD, Code
from lrcodegen.grammar.text.unicode import printable

# The parameters and fixed locals of reducers, state functions and rule functions.
OWN_LOCALS = frozenset(
    ("_", "stack", "rule", "source", "failure", "feed", "text", "position", "depth")
    + ("operators", "token", "kind", "char", "match", "stop", "goto")
)

_LONGEST_NAME = 16


@dataclass(frozen=True)
class Outlined:
    """An expression of the grammar's that has a function of its own."""

    name: str
    parameters: tuple[str, ...]
    value: Expression

    @property
    def statements(self) -> str:
        """All that follows the colon of its `def`, if it is no expression."""
        head, _, rest = self.value.text.partition(FUNCTION_HEAD)
        return "" if head else rest


class Namespace:
    def __init__(
        self, grammar: Grammar, features: Features, hygiene: Hygiene, cites_lines: bool
    ) -> None:
        self.grammar, self.features, self.hygiene = grammar, features, hygiene
        self.outlined: dict[object, Outlined] = {}
        self._cites_lines = cites_lines
        self._function_names: set[str] = set()
        self._templates: dict[object, Template] = {}
        self.reserved = {*OWN_LOCALS, *grammar.labels, *hygiene.clashing}
        for production in grammar.productions:
            for action in production.actions:
                self.reserved |= self.template(action, production.owner).other_names
        self.name_of = cache(self._name_of)

    def template(self, action: values.Action, rule: str) -> Template:
        key = (action.code.location, action.names, rule)
        if key not in self._templates:
            self._templates[key] = template_of(
                action, partial(self._place_of, action.code, rule)
            )
        return self._templates[key]

    def expression(self, code: Code, owner: str) -> Expression:
        """The code of a directive, which a traceback will cite by its `owner`."""
        text = self.hygiene.protect(code.text)
        return Expression(
            text, False, self._place_of(code, owner, 0), binds_loosely(text)
        )

    def _place_of(self, code: Code, rule: str, line: int) -> str:
        """The comment for a line of an action. A rule moves less often than its line."""
        file = printable(code.location.source.label)
        if self._cites_lines:
            return f"{file}:{code.location.line + line}"
        return f"{file}: {printable(rule.partition('(')[0] or rule)}"

    def fresh(self, wanted: str, busy: Container[str]) -> str:
        name, number = wanted, 1
        while name in busy or name in self.reserved:
            number += 1
            name = f"{wanted}_{number}"
        return name

    def outline(self, rule: str, parameters: tuple[str, ...], value: Expression) -> str:
        """The name of a function that gives `value`."""
        if (parameters, value) not in self.outlined:
            name = unused(f"_action_{words_of(rule, 30)}", self._function_names)
            self._function_names.add(name)
            self.outlined[parameters, value] = Outlined(name, parameters, value)
        return self.outlined[parameters, value].name

    def _name_of(self, symbol: int) -> str:
        """A readable name for a local that holds the symbol's value."""
        grammar = self.grammar
        role = "" if grammar.is_terminal(symbol) else grammar.nonterminal(symbol).role
        if role in ("list", "tail"):
            return "items" if role == "list" else "rest"
        if grammar.is_terminal(symbol) and grammar.names[symbol].startswith("/"):
            return "piece"
        words = words_of(grammar.names[symbol].split("(")[0], _LONGEST_NAME)
        name = words.lstrip("_0123456789") or "sign"
        return name + "_" if keyword.iskeyword(name) else name
