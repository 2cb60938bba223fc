"""Infers the types of the fields of labels, and of the values of rules."""

from __future__ import annotations

import keyword
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain

from lrcodegen.emit import layout
from lrcodegen.emit.module.hygiene import Hygiene
from lrcodegen.grammar import graphs, values
from lrcodegen.grammar.model import Grammar, Production
from lrcodegen.grammar.python.library import POSSIBLE_BUILTINS
from lrcodegen.grammar.scoping import HELPER_NAMES, MODULE_NAMES, type_name_of
from lrcodegen.grammar.values import Value


@dataclass(frozen=True)
class _Generic:
    name: str
    arguments: tuple[_Union, ...]


# A member is a type as written, the type of a nonterminal, or a list or tuple.
_Member = str | int | _Generic
_Union = tuple[_Member, ...]


@dataclass(frozen=True)
class NodeClass:
    name: str
    fields: dict[str, str]
    rules: list[str]

    @property
    def slots(self) -> list[str]:
        """In the natural order that linters ask for: `a2` before `a10`."""
        return sorted(
            self.fields, key=lambda n: re.sub(r"\d+", lambda m: m[0].zfill(9), n)
        )

    @property
    def self_name(self) -> str:
        name = "self"
        while name in self.fields:
            name += "_"
        return name


@dataclass(frozen=True)
class Types:
    classes: list[NodeClass]
    aliases: dict[str, list[str]]  # the members of each rule's union
    starts: dict[str, str]


def infer_types(grammar: Grammar, hygiene: Hygiene) -> Types:
    if grammar.builds_tree:
        return Types([], {}, dict.fromkeys(grammar.starts, "Tree"))
    return _Inference(grammar, hygiene).types()


def types_of_rules(grammar: Grammar) -> dict[int, str]:
    """By symbol, the type of its value."""
    if grammar.builds_tree:
        return dict.fromkeys(grammar.productions_of, "Tree")
    return _Inference(grammar, Hygiene((), frozenset())).of_rules()


class _Inference:
    def __init__(self, grammar: Grammar, hygiene: Hygiene) -> None:
        self.grammar = grammar
        self.hygiene = hygiene
        self.labels = {hygiene.protect(label) for label in grammar.labels}
        self.productions: dict[int, list[Production]] = {}  # with those of its copies
        for each in grammar.productions:
            rule = grammar.nonterminal(each.lhs).original or each.lhs
            self.productions.setdefault(rule, []).append(each)
        self.direct = {
            symbol: self._of_rule(symbol) for symbol in grammar.productions_of
        }
        self.members = self._all_flattened()
        self.aliases = self._alias_names() if grammar.labels else {}

    def types(self) -> Types:
        grammar, protect = self.grammar, self.hygiene.protect
        found: dict[str, dict[str, list[_Member]]] = {
            label: {name: [] for name in fields}
            for label, fields in grammar.labels.items()
        }
        rules: dict[str, dict[str, None]] = {label: {} for label in grammar.labels}
        for production in grammar.productions:
            for value in (*(value for _, value in production.setup), production.value):
                for node in values.parts_of(value):
                    if isinstance(node, values.Node):
                        rules[node.label][
                            f"{production.owner} ::= {production.origin}"
                        ] = None
                        for name, part in zip(node.fields, node.parts):
                            found[node.label][name] += self._of_value(part, production)
        classes = [
            NodeClass(
                protect(label),
                {protect(name): self._written(union) for name, union in fields.items()},
                list(rules[label]),
            )
            for label, fields in found.items()
        ]
        starts = (production.rhs[0] for production in grammar.productions)
        return Types(
            classes,
            {
                name: self._alias_members(symbol)
                for symbol, name in self.aliases.items()
            },
            {
                name: self._written([symbol])
                for name, symbol in zip(grammar.starts, starts)
            },
        )

    def of_rules(self) -> dict[int, str]:
        return {rule: self._written(self._nearest_named(rule)) for rule in self.direct}

    def _of_rule(self, symbol: int) -> _Union:
        grammar = self.grammar
        if annotation := grammar.nonterminal(symbol).annotation:
            return (self.hygiene.protect(layout.expression(annotation.text)),)
        if grammar.nonterminal(symbol).role == "tail":
            return ()
        productions = self.productions.get(symbol, ())
        return _joined(
            m for each in productions for m in self._of_value(each.value, each)
        )

    def _of_value(self, value: Value, production: Production, depth: int = 0) -> _Union:
        def of(parts: Iterable[Value]) -> _Union:
            return _joined(
                m for part in parts for m in self._of_value(part, production, depth + 1)
            )

        if depth > _DEEPEST_VALUE:
            return ("Any",)
        match value:
            case values.Child(symbol=symbol) | values.Lookup(
                variable=values.Variable(symbol=int(symbol))
            ):
                is_token = self.grammar.is_terminal(symbol)
                return (self.grammar.text_type if is_token else symbol,)
            case values.Constant():
                return ("None",)
            case values.Earlier(key=key):
                # A step is None where its branch is not taken, and then is not read.
                made = of([dict(production.setup).get(key, values.NONE)])
                return tuple(member for member in made if member != "None")
            case values.TupleOf(parts=parts):
                return (_Generic("tuple", tuple(of([part]) for part in parts)),)
            case values.ListOf(parts=parts) | values.Append(parts=(_, *parts)):
                return (_Generic("list", (of(parts),)),)
            case values.Maybe(parts=parts):
                return of([*parts, values.NONE])
            case values.Pick(parts=(_, *options)):
                return of(options)
            case values.Node(label=label):
                return (self.hygiene.protect(label),)
        return ("Any",)

    def _all_flattened(self) -> dict[int, _Union]:
        """By rule, its members with the rules that it passes on written out."""
        passed_on = [
            [m for m in self.direct.get(symbol, ()) if isinstance(m, int)]
            for symbol in range(self.grammar.symbol_count)
        ]
        found: dict[int, _Union] = {}
        for component in graphs.components(passed_on):
            direct = [
                m for rule in sorted(component) for m in self.direct.get(rule, ())
            ]
            own = [m for m in direct if not isinstance(m, int)]
            inherited = (found.get(m, ()) for m in direct if isinstance(m, int))
            found |= dict.fromkeys(component, _joined(chain(own, *inherited)))
        return {symbol: found[symbol] for symbol in self.direct}

    def _alias_names(self) -> dict[int, str]:
        """A name for each rule that can give one of several things, or is asked for."""
        grammar = self.grammar
        taken = {*grammar.labels, *MODULE_NAMES, *HELPER_NAMES, *POSSIBLE_BUILTINS}
        taken.update(*(block.defined_names for block in grammar.file.blocks))
        taken.update(_RUNTIME_TYPES)
        file = grammar.file
        python = [
            *(code.text for _, code in file.types),
            *(b.text for b in file.blocks),
        ]
        mentioned = set(re.findall(r"\w+", " ".join(python)))
        names = {}
        for symbol, members in self.members.items():
            name = type_name_of(grammar.names[symbol])
            is_union = len(set(members) - {"None"}) > 1 and "Any" not in members
            is_wanted = is_union or (name in mentioned - taken and members)
            if is_wanted and grammar.nonterminal(symbol).role == "rule":
                while (
                    name in taken or keyword.iskeyword(name) or not name.isidentifier()
                ):
                    name = "Any" + name
                taken.add(name)
                names[symbol] = name
        return names

    def _alias_members(self, symbol: int) -> list[str]:
        own = set(self.members[symbol])
        same = next(other for other in self.aliases if set(self.members[other]) == own)
        if same != symbol:
            return [self.aliases[same]]
        # The union is made on import, when only the classes are sure to exist.
        texts = (self._written([member]) for member in self.members[symbol])
        known = {*self.labels, self.grammar.text_type, "None"}
        return [text if text in known else _quoted(text) for text in texts]

    def _holds_itself(self, symbol: int) -> bool:
        """Through lists and tuples of rules that have no alias."""

        def inner(rule: int) -> list[int]:
            generics = (m for m in self._nearest_named(rule) if isinstance(m, _Generic))
            return [held for held in _rules_in(generics) if held not in self.aliases]

        is_rule = self.grammar.nonterminal(symbol).role == "rule"
        return is_rule and symbol in graphs.reachable(inner(symbol), inner)

    def _written(self, union: Iterable[_Member], depth: int = 0) -> str:
        members: list[_Member] = []
        for member in dict.fromkeys(union):
            if not isinstance(member, int) or member in self.aliases:
                members.append(member)
            elif depth > _DEEPEST or self._holds_itself(member):
                members.append("Any")
            else:
                members += self._nearest_named(member)
        named = [member for member in dict.fromkeys(members) if isinstance(member, int)]
        texts = []
        for member in _joined(members):
            if any(self._covers(rule, member, named) for rule in named):
                continue
            if isinstance(member, _Generic):
                arguments = (
                    self._written(each, depth + 1) for each in member.arguments
                )
                texts.append(f"{member.name}[{', '.join(arguments)}]")
            else:
                texts.append(
                    member if isinstance(member, str) else self.aliases[member]
                )
        if not texts or "Any" in texts:
            return "Any"
        return " | ".join(sorted(dict.fromkeys(texts), key="None".__eq__))

    def _nearest_named(self, symbol: int) -> list[_Member]:
        """A rule's members, with the rules that have an alias left as they are."""

        def unnamed(rule: int) -> list[int]:
            return [
                m
                for m in self.direct[rule]
                if isinstance(m, int) and m not in self.aliases
            ]

        rules = graphs.reachable([symbol], unnamed)
        return [m for rule in rules for m in self.direct[rule] if m not in rules]

    def _covers(self, rule: int, member: _Member, named: list[int]) -> bool:
        """Whether the alias of `rule` makes `member` needless in a union."""
        held = set(self.members[rule])
        if not isinstance(member, int):
            return member in held
        other = set(self.members[member])
        return other < held or (
            other == held and named.index(rule) < named.index(member)
        )


_DEEPEST = 6
_DEEPEST_VALUE = 30  # no reader wants a deeper type, and Python's stack is short
_RUNTIME_TYPES = ("Any", "Callable", "Iterable", "Iterator", "Literal", "Union")


def _rules_in(members: Iterable[_Member]) -> Iterator[int]:
    for member in members:
        if isinstance(member, int):
            yield member
        elif isinstance(member, _Generic):
            for argument in member.arguments:
                yield from _rules_in(argument)


def _joined(members: Iterable[_Member]) -> _Union:
    """Without repeats. Lists join into one, which also gives `[]` its type."""
    unique = list(dict.fromkeys(members))
    lists = [m for m in unique if isinstance(m, _Generic) and m.name == "list"]
    if len(lists) < 2:
        return tuple(unique)
    items = _joined(member for each in lists for member in each.arguments[0])
    return (_Generic("list", (items,)), *(m for m in unique if m not in lists))


def _quoted(annotation: str) -> str:
    return '"' + annotation.replace('"', "'") + '"'
