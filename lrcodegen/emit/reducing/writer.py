"""Writes a value as a Python expression over locals, with the statements it needs first."""

from __future__ import annotations

from dataclasses import dataclass, replace

from lrcodegen.emit.reducing.actions import Template
from lrcodegen.emit.reducing.namespace import OWN_LOCALS, Namespace
from lrcodegen.emit.reducing.steps import Assign, Expression, Extend, Step
from lrcodegen.grammar import values
from lrcodegen.grammar.model import Production
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.values import Value

CONSTANTS = ("None", "True", "False")

_CTX = "source.ctx"
_LONGEST_CALL = 40  # past this, a tree's children get a statement of their own
_LONGEST_INLINED = 80  # a longer action is written once, as a function


@dataclass(frozen=True, slots=True)
class Extent:
    """Expressions for the start and the end of some symbols.

    If they are empty, `start` gives None, and `end` the end of the token before them.
    """

    start: str
    end: str
    may_be_empty: bool


def marks_of(value: Value) -> tuple[int, int] | None:
    """The places between which a span, node or tree lies, if no tail hides them."""
    if isinstance(value, (values.Span, values.Node, values.TreeOf)):
        start, end = value.parts[-2:]
        if isinstance(start, values.Mark) and isinstance(end, values.Mark):
            return start.index, end.index
    return None


class ValueWriter:
    """`children` and `extents` are by place in the rule. `busy` locals are not written."""

    def __init__(
        self, namespace: Namespace, rule: str, busy: set[str], can_recover: bool = False
    ) -> None:
        self.namespace, self.rule, self.busy = namespace, rule, busy
        self.can_recover = can_recover  # so that any failure of an action is caught
        self.children: dict[int, str] = {}
        self.extents: list[Extent] = []
        self.before = "stack[-1]"  # the end of the token before the rule
        self.tree_kind: str | None = None  # an expression in place of the rule's name
        self.earlier: dict[int, str] = {}
        self.steps: list[Step] = []
        self._starts: dict[str, str] = {}  # the locals that hold such expressions

    def value_of(self, production: Production) -> Expression:
        for key, step in production.setup:
            self.earlier[key] = self.local("part", self.expression(step, inlines=True))
        return self.expression(production.value, inlines=True)

    def fresh(self, wanted: str) -> str:
        name = self.namespace.fresh(wanted, self.busy)
        self.busy.add(name)
        return name

    def local(self, wanted: str, value: Expression) -> str:
        name = self.fresh(wanted)
        self.steps.append(Assign(name, value))
        return name

    def between(self, first: int, after: int) -> Extent:
        """The extent of the symbols from one place of the rule to another."""
        end = self.extents[after - 1].end if after else self.before
        starts, may_be_empty = [], True
        for part in self.extents[first:after]:
            if part.start != "None":
                starts.append(part.start)
            if not (may_be_empty := part.may_be_empty):
                break
        if len(starts) < 2:
            return Extent(starts[0] if starts else "None", end, may_be_empty)
        choice = (
            "".join(f"{s} if {s} is not None else " for s in starts[:-1]) + starts[-1]
        )
        if choice not in self._starts:
            self._starts[choice] = self.local("first", Expression(choice))
        return Extent(self._starts[choice], end, may_be_empty)

    def expression(self, value: Value, inlines: bool = False) -> Expression:
        """With `inlines`, the value is computed for certain, so statements may precede."""
        match value:
            case values.Child(index=index):
                return Expression(self.children[index])
            case values.Mark(index=index):
                after = self.between(index, len(self.extents)).start
                return Expression(f"({after}, {self.between(index, index).end})")
            case values.Constant(value=constant):
                return Expression(repr(constant))
            case values.Earlier(key=key):
                return Expression(self.earlier.get(key, "None"))
            case values.Lookup(index=index, variable=variable):
                return Expression(f"{self.children[index]}.get({variable.key})")
            case values.Action():
                return replace(self._action(value, inlines), origin=self._origin(value))
            case values.Span() | values.Node() | values.TreeOf():
                return Expression(self._located(value), is_pure=False)
        assert isinstance(value, values.Compound)
        parts = [self.expression(part) for part in value.parts]
        text = self._compound(value, [part.operand for part in parts])
        is_pure = all(part.is_pure for part in parts)
        origin = next((part.origin for part in parts if part.origin), "")
        return Expression(text, is_pure, "", isinstance(value, values.Pick), origin)

    def _compound(self, value: values.Compound, texts: list[str]) -> str:
        joined = ", ".join(texts)
        match value:
            case values.TupleOf():
                return f"({joined})"
            case values.ListOf():
                return texts[0][1:] if _is_one_spread(texts) else f"[{joined}]"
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
        assert isinstance(value, values.Maybe)
        return joined

    def _located(self, value: values.Span | values.Node | values.TreeOf) -> str:
        """The call that makes a span, node or tree. Its last two parts are marks."""
        *parts, start, end = value.parts
        texts = [self.expression(part).operand for part in parts]
        if places := marks_of(value):
            extent = self.between(*places)
            tokens = f"{extent.start}, {extent.end}"
            offsets = f"{_start_offset(extent)}, {extent.end}"
        else:  # a tail has recorded one of them
            marks = (self.expression(mark).operand for mark in (start, end))
            tokens = f"*_between({', '.join(marks)})"
            offsets = f"*_offsets({tokens})"
        if isinstance(value, values.Span):
            return f"_span(source, {tokens})"
        if isinstance(value, values.Node):
            return f"{self._class_of(value.label)}({', '.join([*texts, offsets])})"
        kind, children = self.tree_kind or quoted(value.kind), texts[0]
        if (
            len(kind + children + tokens) > _LONGEST_CALL
            and not children.isidentifier()
        ):
            children = self.local("children", Expression(children))
        return f"_tree({kind}, {children}, {tokens})"

    def _class_of(self, label: str) -> str:
        name = self.namespace.hygiene.protect(label)
        if label not in OWN_LOCALS:
            return name
        return self.namespace.outline(label, (), Expression(name)) + "()"

    def _action(self, action: values.Action, inlines: bool) -> Expression:
        template, protect = (
            self.namespace.template(action, self.rule),
            self.namespace.hygiene.protect,
        )
        given = {
            name: (
                Expression(_CTX, is_pure=False)
                if index is None
                else self._argument(action.parts[index], offset)
            )
            for name, (index, offset) in template.parameters.items()
        }
        arguments = list(given.values())
        if not inlines or not self._can_inline(template, given):
            function = self.namespace.outline(
                self.rule,
                tuple(map(protect, template.parameters)),
                Expression(protect(template.text), False, template.place),
            )
            return Expression(
                f"{function}({', '.join(a.operand for a in arguments)})", False
            )
        locals_ = {}
        # Names in f-strings come first, so that no other local takes them.
        for name in sorted(given, key=lambda name: name not in template.in_strings):
            text = given[name].text
            is_local = text == _CTX or text.isidentifier() and text not in CONSTANTS
            if _is_lazy(action, template, name):
                is_local = True
            if text == name or (is_local and name not in template.in_strings):
                locals_[name] = text
            else:
                locals_[name] = self.local(name, given[name])
        text = template.filled(locals_, protect)
        if template.is_constant:
            return Expression(text, place="" if text in CONSTANTS else template.place)
        return Expression(text, False, template.place, template.binds_loosely)

    def _origin(self, action: values.Action) -> str:
        """Where an action's error stands, or "" if it is not caught.

        Under recovery any action may fail, since it may get a token that was made up.
        """
        if values.ORIGIN in action.names:
            span = action.parts[action.names.index(values.ORIGIN)]
            return self._argument(span, "start").text
        template = self.namespace.template(action, self.rule)
        cannot_fail = template.is_constant or template.text in template.parameters
        return "None" if self.can_recover and not cannot_fail else ""

    def _argument(self, part: Value, offset: str) -> Expression:
        if not offset:
            return self.expression(part)
        if not isinstance(part, values.Span):  # its symbol may be absent
            span = self.expression(part)
            found = f"getattr({span.text}, {quoted(offset)}, None)"
            return span if span.text == "None" else Expression(found, is_pure=False)
        if marks := marks_of(part):
            extent = self.between(*marks)
            text = extent.end if offset == "end" else _start_offset(extent)
            return Expression(f"({text})" if " " in text else text, is_pure=False)
        return Expression(f"{self.expression(part).text}.{offset}", is_pure=False)

    def _can_inline(self, template: Template, given: dict[str, Expression]) -> bool:
        taken = self.busy | self.namespace.reserved
        return (
            len(template.text) <= _LONGEST_INLINED
            and not template.needs_own_scope
            and template.other_names.isdisjoint(OWN_LOCALS)
            and all(given[n].text == n or n not in taken for n in template.in_strings)
        )


def _start_offset(extent: Extent) -> str:
    """An expression for where some symbols lie, even if they are empty."""
    if extent.start == "None":
        return extent.end
    if extent.may_be_empty:
        return f"{extent.end} if {extent.start} is None else {extent.start}"
    return extent.start


def _is_lazy(action: values.Action, template: Template, name: str) -> bool:
    """Whether a position is worked out only where it is read, often in an error."""
    index, offset = template.parameters[name]
    is_span = index is not None and isinstance(action.parts[index], values.Span)
    return is_span and (bool(offset) or template.count(name) == 1)


def _is_one_spread(texts: list[str]) -> bool:
    """Whether a list is just a helper's, which has no other owner and needs no copy."""
    return len(texts) == 1 and texts[0].startswith("*")


def _is_cheap(value: Value) -> bool:
    return isinstance(value, values.Maybe) or not isinstance(value, values.Compound)
