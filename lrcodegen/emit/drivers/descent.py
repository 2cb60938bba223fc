"""Plans a recursive-descent parser: a function for each rule, as it was written."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from lrcodegen.classic.ll1 import LL1Table
from lrcodegen.emit.reducing.namespace import Namespace
from lrcodegen.emit.reducing.steps import (
    Assign,
    Branches,
    Case,
    Do,
    Expression,
    Extend,
    Keyword,
    Return,
    Step,
    Try,
    While,
    all_steps,
    tidied,
)
from lrcodegen.emit.reducing.writer import Extent, ValueWriter
from lrcodegen.grammar import syntax, values
from lrcodegen.grammar.diagnostics import DiagnosticError
from lrcodegen.grammar.lowering.shapes import contributing
from lrcodegen.grammar.model import END, Grammar, first_of, members
from lrcodegen.grammar.python.code import span_calls
from lrcodegen.grammar.scoping import global_names, visible_bindings

_NOTHING = Expression("None")
_MOST_BLOCKS = 20  # loops and handlers inside one another
_MOST_INDENTS = 99


@dataclass(frozen=True)
class RuleFunction:
    name: str
    lines: list[str]  # the rule, for a comment
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class DescentPlan:
    functions: dict[int, RuleFunction]
    # For trying tokens out: by rule or choice, the symbols that each token calls for.
    predictions: dict[int, dict[int | None, tuple[int, ...]]]
    names: Sequence[str]


def plan_descent(
    grammar: Grammar, table: LL1Table, namespace: Namespace
) -> DescentPlan:
    rules: dict[int, list[syntax.Alternative]] = {}
    for symbol, alternative in grammar.written:
        rules.setdefault(symbol, []).append(alternative)
    names: dict[int, str] = {}
    for symbol in rules:
        name = f"_rule_{namespace.name_of(symbol).rstrip('_')}"
        names[symbol] = f"{name}_{symbol}" if name in names.values() else name
    hidden = global_names(grammar.file)
    functions = {
        symbol: RuleFunction(
            names[symbol],
            [f"{grammar.names[symbol]} ::= {each}" for each in alternatives],
            tidied(
                _Function(namespace, names, symbol, hidden).steps(alternatives),
                ["token"],
            ),
        )
        for symbol, alternatives in rules.items()
    }
    for symbol, function in functions.items():
        if not _can_be_compiled(function.steps):
            message = "this rule is nested too deeply for one function of Python's"
            hint = "give an inner part a rule of its own, or leave --algorithm out"
            raise DiagnosticError(grammar.nonterminal(symbol).location, message, hint)
    predictions: dict[int, dict[int | None, tuple[int, ...]]] = {}
    for rule in table.grammar.productions[len(grammar.starts) :]:
        first, is_nullable = first_of(table.grammar, rule.rhs)
        keys = [*members(first), *([None] if is_nullable else [])]
        predictions.setdefault(rule.lhs, {}).update(dict.fromkeys(keys, rule.rhs))
    return DescentPlan(functions, predictions, table.grammar.names)


def _can_be_compiled(steps: Sequence[Step], blocks: int = 0, depth: int = 1) -> bool:
    """Whether the statements are within Python's limits on nesting."""

    def fits(step: Step) -> bool:
        match step:
            case While(body=body):
                return _can_be_compiled(body, blocks + 1, depth + 1)
            case Try(handler=handler):
                return _can_be_compiled([handler], blocks + 2, depth + 1)
            case Branches(cases=cases, otherwise=otherwise):
                bodies = (*(case.body for case in cases), otherwise)
                return all(_can_be_compiled(each, blocks, depth + 1) for each in bodies)
        return True

    return blocks <= _MOST_BLOCKS and depth <= _MOST_INDENTS and all(map(fits, steps))


@dataclass
class _Scope:
    """The locals of an alternative's bindings, and of the spans that its action wants."""

    bindings: dict[str, str] = field(default_factory=dict)
    spans: dict[str, str] = field(default_factory=dict)
    left: dict[str, str] = field(default_factory=dict)  # of the alternatives around it

    @property
    def known(self) -> dict[str, str]:
        spans = {f"span({name})": local for name, local in self.spans.items()}
        return self.left | self.bindings | spans


class _Function:
    """Methods add statements to `out`. One that is given a `name` leaves the value there."""

    def __init__(
        self,
        namespace: Namespace,
        names: dict[int, str],
        symbol: int,
        global_names: frozenset[str],
    ) -> None:
        self.namespace, self.names, self.symbol = namespace, names, symbol
        self.grammar, self.global_names = namespace.grammar, global_names
        self.busy: set[str] = (
            {"children", "first"} if self.grammar.builds_tree else set()
        )

    def steps(self, alternatives: list[syntax.Alternative]) -> list[Step]:
        if self.grammar.builds_tree:
            tree = self.grammar.productions[
                self.grammar.productions_of[self.symbol][0]
            ].value
            assert isinstance(tree, values.TreeOf)
            kind = syntax.quoted(tree.kind)
            out: list[Step] = [
                Assign("first", Expression("feed.next")),
                Assign("children", Expression("[]")),
            ]
            self._choice(alternatives, None, _Scope(), out)
            return [
                *out,
                Return(Expression(f"_tree({kind}, children, first[0], feed.end)")),
            ]
        out = []
        ordered = sorted(alternatives, key=lambda each: self._first(each)[1])
        for alternative in ordered:
            self.busy = set()
            body: list[Step] = []
            value = self._sequence(alternative, _Scope(), True, body)
            if (
                body
                and isinstance(last := body[-1], Assign)
                and last.name == value.text
            ):
                body, value = body[:-1], last.value
            body.append(Return(value))
            if alternative is ordered[-1]:
                out += body
            else:
                out.append(
                    Branches(
                        (Case(self._test(self._first(alternative)[0]), tuple(body)),)
                    )
                )
        return out

    def _fresh(self, wanted: str) -> str:
        name = self.namespace.fresh(wanted, self.busy)
        self.busy.add(name)
        return name

    def _first(self, item: syntax.Expression | syntax.Alternative) -> tuple[int, bool]:
        """The tokens that it can begin with, and whether it can be empty."""
        match item:
            case syntax.Alternative(elements=elements):
                found = 0
                for first, is_nullable in (self._first(each.item) for each in elements):
                    found |= first
                    if not is_nullable:
                        return found, False
                return found, True
            case syntax.Group(alternatives=alternatives):
                firsts, nullables = zip(*map(self._first, alternatives))
                return sum(firsts), any(nullables)  # they are disjoint
            case syntax.Option(item=inner):
                return self._first(inner)[0], True
            case syntax.Repeat(item=inner, separator=separator):
                first, is_nullable = self._first(inner)
                first |= self._first(separator)[0] if separator and is_nullable else 0
                return first, is_nullable or item.may_be_empty
        return first_of(self.grammar, [self.grammar.symbols.get(item, END)])

    def _test(self, tokens: int, holds: bool = True) -> str:
        kinds = [syntax.quoted(self.grammar.kinds[token]) for token in members(tokens)]
        if len(kinds) == 1:
            return f"feed.peek() {'==' if holds else '!='} {kinds[0]}"
        return f"feed.peek() {'in' if holds else 'not in'} ({', '.join(kinds)})"

    def _choice(
        self,
        alternatives: Sequence[syntax.Alternative],
        name: str | None,
        scope: _Scope,
        out: list[Step],
    ) -> None:
        """The last branch needs no test: it is the empty one, or finds the error itself."""
        cases = []
        for alternative in sorted(alternatives, key=lambda each: self._first(each)[1]):
            body: list[Step] = []
            value = self._sequence(alternative, scope, name is not None, body)
            _keep(value, name, body)
            cases.append(Case(self._test(self._first(alternative)[0]), tuple(body)))
        out += (
            [Branches(tuple(cases[:-1]), cases[-1].body)]
            if cases[:-1]
            else cases[0].body
        )

    def _sequence(
        self,
        alternative: syntax.Alternative,
        scope: _Scope,
        is_wanted: bool,
        out: list[Step],
    ) -> Expression:
        has_own_value = alternative.has_own_value and not self.grammar.builds_tree
        first = ""
        is_outermost = alternative.number and not self.grammar.builds_tree
        if has_own_value or is_outermost:
            scope = self._scope_of(alternative, scope, out)
        if has_own_value:
            first = self._fresh("first")
            out.append(Assign(first, Expression("feed.next")))
        items = [element.item for element in alternative.elements]
        kept = contributing(items) if is_wanted and not has_own_value else []
        parts = []
        for place, element in enumerate(alternative.elements):
            bound = element.binding.name if element.binding else ""
            name = scope.bindings.get(bound)
            if name is None and place in kept:
                name = self._fresh(self._name_for(element.item))
            mark = self._fresh("mark") if bound in scope.spans else ""
            out += [Assign(mark, Expression("feed.next"))] if mark else []
            self._item(element.item, name, scope, out)
            if mark:
                out.append(
                    Assign(
                        scope.spans[bound],
                        Expression(f"_span(source, {mark}[0], feed.end)"),
                    )
                )
            parts += [name] if name and place in kept else []
        if has_own_value:
            return self._own_value(alternative, scope, first, out)
        return (
            Expression(f"({', '.join(parts)})" if parts[1:] else parts[0])
            if parts
            else _NOTHING
        )

    def _name_for(self, item: syntax.Expression) -> str:
        if isinstance(item, syntax.Symbol):
            return self.namespace.name_of(self.grammar.symbols[item])
        if isinstance(item, syntax.Group) and self._plain_tokens(item):
            return "token"
        return "items" if isinstance(item, syntax.Repeat) else "part"

    def _scope_of(
        self, alternative: syntax.Alternative, outer: _Scope, out: list[Step]
    ) -> _Scope:
        names = [each.name for each in visible_bindings(alternative)]
        codes = [x.action for x in syntax.alternatives_in(alternative) if x.action]
        read = {name for code in codes for name in code.free_names}
        spanned = {call[1] for code in codes for call in span_calls(code.text)}
        scope = _Scope(
            {n: self._fresh(n) for n in names if alternative.label or n in read},
            {
                n: self._fresh(f"{n}_span")
                for n in names
                if n in spanned and "span" not in names
            },
        )
        certain = {each.binding.name for each in alternative.elements if each.binding}
        for locals_ in (scope.bindings, scope.spans):
            out += (
                Assign(local, _NOTHING)
                for name, local in locals_.items()
                if name not in certain
            )
        hidden = self.global_names
        scope.left = {n: v for n, v in outer.known.items() if n not in hidden}
        return scope

    def _own_value(
        self,
        alternative: syntax.Alternative,
        scope: _Scope,
        first: str,
        out: list[Step],
    ) -> Expression:
        known = scope.bindings
        if code := alternative.action:
            read = {*code.free_names, *(f"span({c[1]})" for c in span_calls(code.text))}
            known = {name: local for name, local in scope.known.items() if name in read}
        writer = ValueWriter(self.namespace, self.grammar.names[self.symbol], self.busy)
        writer.children = dict(enumerate(known.values()))
        writer.extents = [Extent(f"{first}[0]", "feed.end", may_be_empty=True)]
        parts: dict[str, values.Value] = {
            name: values.Child(n, END) for n, name in enumerate(known)
        }
        marks = values.Mark(0), values.Mark(1)
        value: values.Value
        if alternative.label is not None:
            label = alternative.label.name
            fields = self.grammar.labels[label]
            value = values.Node(
                (*(parts.get(f, values.NONE) for f in fields), *marks), label, fields
            )
        else:
            assert alternative.action is not None
            if (
                any(not call[1] for call in span_calls(alternative.action.text))
                and "span" not in parts
            ):
                parts["span()"] = values.Span(marks)
            if alternative.action in self.namespace.features.rejecting:
                parts[values.ORIGIN] = values.Span(marks)
            value = values.Action(
                tuple(parts.values()), tuple(parts), alternative.action
            )
        expression = writer.expression(value, inlines=True)
        out += writer.steps
        return expression

    def _item(
        self, item: syntax.Expression, name: str | None, scope: _Scope, out: list[Step]
    ) -> None:
        if isinstance(item, syntax.Group):
            if tokens := self._plain_tokens(item):
                self._take(tokens, name, out)
            else:
                self._choice(item.alternatives, name, scope, out)
        elif isinstance(item, syntax.Option):
            body: list[Step] = []
            self._item(item.item, name, scope, body)
            out += [Assign(name, _NOTHING)] if name else []
            out.append(Branches((Case(self._test(self._first(item)[0]), tuple(body)),)))
        elif isinstance(item, syntax.Repeat):
            self._repeat(item, name, scope, out)
        elif isinstance(item, syntax.EndOfInput):
            _keep(Expression('feed.take("$end")[1]', is_pure=False), name, out)
        elif self.grammar.is_terminal(symbol := self.grammar.symbols[item]):
            self._take([syntax.quoted(self.grammar.kinds[symbol])], name, out)
        else:
            self._read(f"{self.names[symbol]}(feed, source)", name, out)

    def _plain_tokens(self, group: syntax.Group) -> list[str]:
        """The kinds, if the group is a bare choice of tokens, as `("+" | "-")` is."""
        kinds = []
        for alternative in group.alternatives:
            match alternative.elements:
                case (
                    syntax.Element(item=item, binding=None),
                ) if not alternative.has_own_value:
                    symbol = self.grammar.symbols.get(item, END)
                    if symbol != END and self.grammar.is_terminal(symbol):
                        kinds.append(syntax.quoted(self.grammar.kinds[symbol]))
        return kinds if len(kinds) == len(group.alternatives) else []

    def _take(self, kinds: list[str], name: str | None, out: list[Step]) -> None:
        token = f"feed.take({', '.join(kinds)})"
        if self.grammar.builds_tree:
            token = f"_leaf(*{token})"
        self._read(f"{token}[1]" if name else token, name, out)

    def _read(self, call: str, name: str | None, out: list[Step]) -> None:
        if self.grammar.builds_tree:
            out.append(Extend("children", (call,)))
        else:
            _keep(Expression(call, is_pure=False), name, out)

    def _repeat(
        self, item: syntax.Repeat, name: str | None, scope: _Scope, out: list[Step]
    ) -> None:
        one: list[Step] = []
        each = name and self._fresh(self._name_for(item.item))
        self._item(item.item, each, scope, one)
        if name and each:
            last = one[-1]
            if isinstance(last, Assign) and last.name == each and not last.value.place:
                one, each = one[:-1], last.value.text
            one.append(Extend(name, (each,)))
            out.append(Assign(name, Expression("[]")))
        if item.counts is not None:
            least, most = item.counts
            test = self._test(self._first(item.item)[0])
            rest: tuple[Step, ...] = () if most else (While(test, tuple(one)),)
            if most and most > least:
                left = self._fresh("left")
                count = Assign(left, Expression(f"{left} - 1"))
                rest = (Assign(left, Expression(str(most - least))),)
                rest += (While(f"{left} and {test}", (*one, count)),)
            out += (*one * least, *rest)
            return
        between: list[Step] = []
        leads = (item.separator, item.item) if item.separator else (item.item,)
        if item.separator is not None:
            self._item(item.separator, None, scope, between)
        again = self._first(
            syntax.Alternative(item.location, tuple(map(syntax.Element, leads)))
        )[0]
        loop = While(self._test(again), (*between, *one))
        if item.may_be_empty and item.separator is None:
            out.append(loop)
            return
        at_least_one: tuple[Step, ...] = (*one, loop)
        if any(isinstance(step, While) for step in all_steps(one)):
            # To write each inner loop twice would double the code at every level.
            stop = Case(self._test(again, holds=False), (Keyword("break"),))
            at_least_one = (While("True", (*one, Branches((stop,)), *between)),)
        if item.may_be_empty:
            out.append(
                Branches((Case(self._test(self._first(item)[0]), at_least_one),))
            )
        else:
            out += at_least_one


def _keep(value: Expression, name: str | None, out: list[Step]) -> None:
    if name:
        out.append(Assign(name, value))
    elif not value.is_pure:
        out.append(Do(value))
