"""Plans one reduction: what to pop, and the statements that make the value."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from lrcodegen.emit.actions import Template, template_of
from lrcodegen.emit.features import Features
from lrcodegen.emit.hygiene import Hygiene
from lrcodegen.emit.steps import Assign, Drop, Expression, Extend, Pop, Step
from lrcodegen.grammar import values
from lrcodegen.grammar.model import END, Grammar
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.values import Value

RUNTIME_LOCALS = frozenset({"stack", "kind", "text", "at", "feed", "live", "job", "_"})
CONSTANTS = ("None", "True", "False")

_LONGEST_NAME = 14
_LONGEST_CALL = 56  # past this, a tree's children get a statement of their own
_LONGEST_DROP = 10


@dataclass(frozen=True, slots=True)
class Held:
    """A symbol of the right-hand side that is in locals, not on the stack."""

    value: str
    mark: str


@dataclass(frozen=True)
class Reduction:
    steps: list[Step]
    value: Expression
    first: str  # the mark of the new symbol


@dataclass(frozen=True)
class Outlined:
    """An action that needs a scope of its own."""

    name: str
    parameters: tuple[str, ...]
    value: Expression


class Reducer:
    """With `shares`, locals and tree kinds are generic, so that equal plans can merge."""

    def __init__(
        self, grammar: Grammar, features: Features, hygiene: Hygiene, shares: bool
    ) -> None:
        self.grammar = grammar
        self.features = features
        self.hygiene = hygiene
        self.shares = shares
        self.outlined: dict[Template, Outlined] = {}
        self._templates: dict[object, Template] = {}
        self.reserved = {*RUNTIME_LOCALS, "next", *grammar.labels, *hygiene.clashing}
        for action in features.actions:
            self.reserved |= self.template(action).other_names
        self.reads = cache(self._reads)
        self.name_of = cache(self._name_of)

    def template(self, action: values.Action) -> Template:
        key = (action.code.location, action.names)
        if key not in self._templates:
            self._templates[key] = template_of(action)
        return self._templates[key]

    def plan(
        self, production: int, held: Sequence[Held], busy: Iterable[str], end: str
    ) -> Reduction:
        """`held` are the last symbols, `busy` the locals that must keep their values,
        and `end` the mark after the last symbol."""
        return _Plan(self, production, held, busy, end).reduction()

    def fresh(self, wanted: str, busy: set[str]) -> str:
        name, number = wanted, 1
        while name in busy or name in self.reserved:
            number += 1
            name = f"{wanted}_{number}"
        return name

    def _reads(self, number: int) -> frozenset[Value]:
        """The children and marks that a production's value depends on."""
        production = self.grammar.productions[number]
        found: set[Value] = set()
        for value in (*(value for _, value in production.setup), production.value):
            for leaf in values.leaves_of(value):
                if isinstance(leaf, values.Lookup):
                    leaf = values.Child(leaf.index, production.rhs[leaf.index])
                found.add(leaf)
        return frozenset(found)

    def _name_of(self, symbol: int) -> str:
        """A readable name for a local that holds the symbol's value."""
        grammar = self.grammar
        role = "" if grammar.is_terminal(symbol) else grammar.nonterminal(symbol).role
        if role in ("list", "tail"):
            return "items" if role == "list" else "rest"
        words = re.findall(r"[A-Za-z][A-Za-z0-9]*", grammar.names[symbol].split("(")[0])
        name = "_".join(words).lower()[:_LONGEST_NAME].rstrip("_") or "token"
        return name + "_" if keyword.iskeyword(name) else name


class _Plan:
    def __init__(
        self,
        reducer: Reducer,
        number: int,
        held: Sequence[Held],
        busy: Iterable[str],
        end: str,
    ) -> None:
        self.reducer = reducer
        self.number = number
        self.production = reducer.grammar.productions[number]
        self.on_stack = len(self.production.rhs) - len(held)
        self.children = {n: each.value for n, each in enumerate(held, self.on_stack)}
        self.marks = {n: each.mark for n, each in enumerate(held, self.on_stack)}
        self.marks[len(self.production.rhs)] = end
        self.busy = {*busy, *self.children.values(), *self.marks.values()}
        self.earlier: dict[int, str] = {}
        self.steps: list[Step] = []

    def reduction(self) -> Reduction:
        self._pop()
        for key, value in self.production.setup:
            self.earlier[key] = self._local(
                "part", self._expression(value, inlines=True)
            )
        value_made = self._expression(self.production.value, inlines=True)
        return Reduction(self.steps, value_made, self.marks.get(0, "_"))

    def _fresh(self, wanted: str) -> str:
        name = self.reducer.fresh(wanted, self.busy)
        self.busy.add(name)
        return name

    def _local(self, wanted: str, value: Expression) -> str:
        name = self._fresh(wanted)
        self.steps.append(Assign(name, value))
        return name

    def _pop(self) -> None:
        reducer, rhs = self.reducer, self.production.rhs
        reads = reducer.reads(self.number)
        dropped = 0
        for index in reversed(range(self.on_stack)):
            value = mark = "_"
            if values.Child(index, rhs[index]) in reads:
                value = self.children[index] = self._fresh(self._name_for(index))
            if reducer.features.has_positions and (
                not index or values.Mark(index) in reads
            ):
                mark = self.marks[index] = self._fresh("mark" if index else "first")
            if value != "_" or mark != "_":
                self.steps.append(Pop(dropped, value, mark))
                dropped = 0
            elif (dropped := dropped + 1) == _LONGEST_DROP:
                self.steps.append(Drop(dropped))
                dropped = 0
        if dropped:
            self.steps.append(Drop(dropped))

    def _name_for(self, index: int) -> str:
        """Its binding, if it has one, so that the action reads as it was written."""
        value, symbol = self.production.value, self.production.rhs[index]
        if isinstance(value, (values.Action, values.Node)):
            names = value.names if isinstance(value, values.Action) else value.fields
            for name, part in zip(names, value.parts):
                if part == values.Child(index, symbol):
                    return name
        return f"v{index + 1}" if self.reducer.shares else self.reducer.name_of(symbol)

    def _expression(self, value: Value, inlines: bool = False) -> Expression:
        """With `inlines`, the value is computed for certain, so statements may precede."""
        match value:
            case values.Child(index=index):
                return Expression(self.children[index])
            case values.Mark(index=index):
                return Expression(self.marks[index])
            case values.Constant(value=constant):
                return Expression(repr(constant))
            case values.Earlier(key=key):
                return Expression(self.earlier.get(key, "None"))
            case values.Lookup(index=index, variable=variable):
                return Expression(f"{self.children[index]}.get({variable.key})")
            case values.Action():
                return self._action(value, inlines)
        assert isinstance(value, values.Compound)
        parts = [self._expression(part) for part in value.parts]
        texts = [
            f"({part.text})" if part.binds_loosely else part.text for part in parts
        ]
        is_pure = all(part.is_pure for part in parts) and not isinstance(
            value, (values.Span, values.Node, values.TreeOf)
        )
        text = self._compound(value, texts)
        return Expression(text, is_pure, binds_loosely=isinstance(value, values.Pick))

    def _compound(self, value: values.Compound, texts: list[str]) -> str:
        joined = ", ".join(texts)
        match value:
            case values.TupleOf():
                return f"({joined})"
            case values.ListOf():
                return texts[0][1:] if _is_one_spread(texts) else f"[{joined}]"
            case values.Maybe():
                return joined
            case values.Spread():
                return f"*{joined}"
            case values.Append():
                self.steps.append(Extend(texts[0], tuple(texts[1:])))
                return texts[0]
            case values.Pick():
                selector, *options, last = texts
                chosen = (
                    f"{o} if {selector} == {n} else " for n, o in enumerate(options)
                )
                if len(options) > 3 and all(map(_is_cheap, value.parts)):
                    return f"({', '.join(texts[1:])})[{selector} or 0]"
                return "".join(chosen) + last
            case values.Record(keys=keys):
                entries = [f"{key}: {text}" for key, text in zip(keys, texts)]
                spread = [f"*{text}" for text in texts[len(keys) :]]
                return f"{{{', '.join(entries + spread)}}}"
            case values.Span():
                return f"job.span({joined})"
            case values.Node(label=label):
                fields = ", ".join([*texts[:-2], self._offsets(value, *texts[-2:])])
                return f"{self.reducer.hygiene.protect(label)}({fields})"
        assert isinstance(value, values.TreeOf)
        kind = "kind" if self.reducer.shares else quoted(value.kind)
        if len(kind) + len(joined) > _LONGEST_CALL - 12 and not texts[0].isidentifier():
            texts[0] = self._local("children", Expression(texts[0]))
        return f"job.tree({kind}, {', '.join(texts)})"

    def _offsets(self, node: values.Node, first: str, last: str) -> str:
        before, after = node.parts[-2:]
        if isinstance(before, values.Mark) and isinstance(after, values.Mark):
            covered = self.production.rhs[before.index : after.index]
            if set(covered) - {END} - self.reducer.grammar.nullable:
                return f"job.starts[{first}], job.ends[{last}]"
        return f"*job.offsets({first}, {last})"

    def _action(self, action: values.Action, inlines: bool) -> Expression:
        reducer = self.reducer
        template = reducer.template(action)
        arguments = [self._expression(part) for part in action.parts]
        if len(arguments) < len(template.parameters):
            arguments.append(Expression("job.ctx", is_pure=False))
        given = dict(zip(template.parameters, arguments))
        if not inlines or not self._can_inline(template, given):
            texts = (f"({a.text})" if a.binds_loosely else a.text for a in arguments)
            return Expression(f"{self._outlined(template)}({', '.join(texts)})", False)
        locals_ = {}
        # Names in f-strings come first, so that no other local takes them.
        for name in sorted(given, key=lambda name: name not in template.in_strings):
            text = given[name].text
            is_local = text == "job.ctx" or (
                text.isidentifier() and text not in CONSTANTS
            )
            if text == name or (is_local and name not in template.in_strings):
                locals_[name] = text
            else:
                locals_[name] = self._local(name, given[name])
        text = reducer.hygiene.protect(template.filled(locals_))
        if template.is_constant:
            return Expression(text, place="" if text in CONSTANTS else template.place)
        return Expression(text, False, template.place, template.binds_loosely)

    def _can_inline(self, template: Template, given: dict[str, Expression]) -> bool:
        taken = self.busy | self.reducer.reserved
        return (
            not template.needs_own_scope
            and template.other_names.isdisjoint(RUNTIME_LOCALS)
            and all(given[n].text == n or n not in taken for n in template.in_strings)
        )

    def _outlined(self, template: Template) -> str:
        outlined, protect = self.reducer.outlined, self.reducer.hygiene.protect
        if template not in outlined:
            outlined[template] = Outlined(
                f"_action_{len(outlined) + 1}",
                tuple(map(protect, template.parameters)),
                Expression(protect(template.text), False, template.place),
            )
        return outlined[template].name


def _is_one_spread(texts: list[str]) -> bool:
    """A helper's list has no other owner, so it need not be copied."""
    return len(texts) == 1 and texts[0].startswith("*")


def _is_cheap(value: Value) -> bool:
    return isinstance(value, values.Maybe) or not isinstance(value, values.Compound)
