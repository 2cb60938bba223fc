"""Prepares an alternative for writing out, so that its value is worked out only once.

A `Shape` has the steps from which right-hand sides are made, and a value in which a
variable stands for each symbol. `a x=b? => f(x)` has the steps `a, Fork(b | nothing)`
and the value `f(x = the variable of b)`. Each way through the forks then gives a
production, and `values.specialize` gives its value:

    a b     f(x = child 1)
    a       f(x = None)
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache

from lrcodegen.grammar import syntax, values
from lrcodegen.grammar.diagnostics import DiagnosticError
from lrcodegen.grammar.limits import MAX_WRITTEN_OUT
from lrcodegen.grammar.model import GREEDY, Precedence, bits
from lrcodegen.grammar.python.code import span_calls
from lrcodegen.grammar.python.rejections import Rejections
from lrcodegen.grammar.scoping import global_names, outer_names_read_in
from lrcodegen.grammar.values import NONE, Value, Variable

# An alternative with more productions than this is split into tails.
MOST_WRITTEN_OUT = 16

# By name: the value, and the span if an action may ask for it.
Bindings = dict[str, tuple[Value, Value]]
Setup = list[tuple[int, Value]]


class Fork:
    """A choice. Its variable is the number of the branch taken."""

    def __init__(
        self, variable: Variable, branches: tuple[tuple[Step, ...], ...]
    ) -> None:
        self.variable, self.branches = variable, branches
        # Computed as forks are built, since they can nest too deep to recurse over.
        self.path_count: int = sum(map(path_count, branches))
        self.branch_count: int = sum(map(branch_count, branches))
        self.has_head: bool = any(map(has_head, branches))


@dataclass(frozen=True)
class Exclusion:
    """A step that requires the next token to be none of `tokens`."""

    tokens: int


@dataclass(frozen=True, eq=False)
class Head:
    """A group or a list whose action cannot wait, and reads bindings to its left. So its
    helper rule takes in all that stands before it."""

    variable: Variable  # its value
    item: syntax.Expression
    first: Shape
    later: Shape | None  # for a list: the separator, and one more item


# A variable with a symbol is that symbol; one without is a mark. A `syntax.Symbol` is
# the token after %prec.
Step = Variable | Fork | Exclusion | Head | Precedence | syntax.Symbol


@dataclass
class Shape:
    steps: list[Step] = field(default_factory=list)
    value: Value = NONE
    setup: Setup = field(default_factory=list)
    bindings: Bindings = field(default_factory=dict)

    def extend(self, other: Shape) -> None:
        self.steps += other.steps
        self.setup += other.setup
        self.bindings |= other.bindings


@dataclass(frozen=True)
class _Surroundings:
    """What a part of an alternative knows of the rest."""

    spanned: frozenset[str] = frozenset()  # the bindings whose span an action asks for
    left: Bindings = field(default_factory=dict)
    setup: Setup = field(default_factory=list)  # which those values may need


class Shaper:
    """`symbol_of` numbers a symbol, `$`, or the helper rule of a repetition or a group."""

    def __init__(
        self,
        file: syntax.GrammarFile,
        symbol_of: Callable[[syntax.Expression], int],
        labels: dict[str, tuple[str, ...]],
        inlined: Mapping[str, Sequence[syntax.Alternative]],
        runs_actions: bool,
    ) -> None:
        self.symbol_of, self.labels, self.inlined = symbol_of, labels, inlined
        self.runs_actions = runs_actions
        self.may_reject = cache(Rejections(file, only_without_offset=True).may_reject)
        self.global_names = global_names(file)
        # Through these, one action can affect another.
        self.shared_names = {"ctx"}.union(*(b.defined_names for b in file.blocks))
        self._keys = itertools.count()

    def restart_keys(self) -> None:
        """Keys appear in the module, where one alternative's must not move another's."""
        self._keys = itertools.count()

    def variable(self, symbol: int | None = None) -> Variable:
        return Variable(next(self._keys), symbol)

    def of_alternative(
        self, alternative: syntax.Alternative, around: _Surroundings | None = None
    ) -> Shape:
        around = around or _Surroundings()
        inherited = () if alternative.action else around.spanned
        codes = (each.action for each in syntax.alternatives_in(alternative))
        calls = (call[1] for code in codes if code for call in span_calls(code.text))
        spanned = frozenset((*inherited, *calls))
        shape = Shape()
        found = []
        for element in alternative.elements:
            left = {
                n: v for n, v in shape.bindings.items() if n not in self.global_names
            }
            inner = _Surroundings(
                spanned, around.left | left, around.setup + shape.setup
            )
            part = self.of_expression(element.item, inner)
            if element.binding is not None:
                name = element.binding.name
                span = values.Span(self._marked(part)) if name in spanned else NONE
                part.bindings[name] = (part.value, span)
            shape.extend(part)
            found.append((element.item, part.value))
        if alternative.precedence is not None or alternative.is_greedy:
            shape.steps.append(alternative.precedence or GREEDY)
        if alternative.has_own_value:
            shape.value = self._own_value(alternative, shape, around.left)
            shape.bindings = {}
        else:
            shape.value = _default_value(found)
        return shape

    def of_expression(
        self, item: syntax.Expression, around: _Surroundings | None = None
    ) -> Shape:
        around = around or _Surroundings()
        match item:
            case syntax.Group(alternatives=alternatives):
                return self._choice(
                    [self._inner(each, around) for each in alternatives]
                )
            case syntax.Option(item=inner):
                return self._choice([self.of_expression(inner, around), Shape()])
            case syntax.Not(tokens=tokens):
                return Shape([Exclusion(bits(map(self.symbol_of, tokens)))])
            case syntax.Name(name=name) if name in self.inlined:
                self._check_size(item)
                options = [self._in_place(each) for each in self.inlined[name]]
                return self._choice([replace(each, bindings={}) for each in options])
            case syntax.Repeat():
                return self._repetition(item, around)
        return self._symbol(item)

    def _symbol(self, item: syntax.Expression) -> Shape:
        variable = self.variable(self.symbol_of(item))
        return Shape([variable], variable)

    def _check_size(self, copied: syntax.Expression) -> None:
        """Refuse an alternative that counts or `%inline` have made too large."""
        if self.variable().key > MAX_WRITTEN_OUT:
            message = f"written out, this has over {MAX_WRITTEN_OUT:,} symbols"
            hint = "give a part a rule of its own, without %inline"
            raise DiagnosticError(copied.location, message, hint)

    def _reads_left(self, item: syntax.Expression, around: _Surroundings) -> bool:
        if not (self.runs_actions and around.left):
            return False
        return not outer_names_read_in(item).isdisjoint(around.left)

    def _repetition(self, item: syntax.Repeat, around: _Surroundings) -> Shape:
        if item.counts is not None:
            return self._counted(item, around)
        if self._reads_left(item, around):
            first, later = self.of_expression(item.item, around), Shape()
            if item.separator is not None:
                later.extend(self.of_expression(item.separator, around))
            another = self.of_expression(item.item, around)
            later.extend(another)
            shape = self._head(item, around, first, replace(later, value=another.value))
        else:
            shape = self._symbol(item)
        empty = Shape(value=values.ListOf(()))
        return self._choice([shape, empty]) if item.may_be_empty else shape

    def _counted(self, item: syntax.Repeat, around: _Surroundings) -> Shape:
        assert item.counts is not None
        least, most = item.counts
        if most is None:
            parts = self._copies(item, least - 1, around)
            rest = self._repetition(replace(item, counts=None), around)
            return _listed([*parts, replace(rest, value=values.Spread((rest.value,)))])
        parts = self._copies(item, most, around)
        paths_per_item = path_count(parts[0].steps) if parts else 1
        paths = sum(paths_per_item**count for count in range(least, most + 1))
        if paths > MOST_WRITTEN_OUT:
            return self._nested_options(parts, least)
        options = [_listed(parts)]
        for count in reversed(range(least, most)):
            # Two helper rules for one place would conflict, so heads are shared.
            is_shared = has_head(parts[0].steps)
            fewer = parts[:count] if is_shared else self._copies(item, count, around)
            options.append(_listed(fewer))
        return self._choice(options)

    def _copies(
        self, item: syntax.Repeat, count: int, around: _Surroundings
    ) -> list[Shape]:
        copies = []
        for _ in range(count):
            self._check_size(item)
            copies.append(self.of_expression(item.item, around))
        return copies

    def _nested_options(self, parts: list[Shape], least: int) -> Shape:
        """Shape `x{1,3}` as `x (x x?)?`, which has one copy of `x` for each place, where
        `x x x | x x | x` has many. The value stays one flat list."""
        optional = [(self.variable(), part) for part in parts[least:]]
        items = parts[:least]
        for selector, part in optional:
            taken = values.ListOf((part.value,))
            value = values.Spread((values.Pick((selector, taken, values.ListOf(()))),))
            setup = [(key, values.Pick((selector, v, NONE))) for key, v in part.setup]
            items.append(Shape(value=value, setup=[*setup]))
        rest: tuple[Step, ...] = ()
        for selector, part in reversed(optional):
            rest = (Fork(selector, ((*part.steps, *rest), ())),)
        shape = _listed(items)
        shape.steps += rest
        return shape

    def _head(
        self,
        item: syntax.Expression,
        around: _Surroundings,
        first: Shape,
        later: Shape | None = None,
    ) -> Shape:
        for shape in filter(None, (first, later)):
            shape.setup = _needed(around.setup, shape) + shape.setup
        variable = self.variable()
        return Shape([Head(variable, item, first, later)], variable)

    def _inner(self, alternative: syntax.Alternative, around: _Surroundings) -> Shape:
        """Shape a group's alternative, so that its action runs once and in order."""
        code = alternative.action
        if code is None or not code.free_names & self.shared_names:
            return self._in_place(alternative, around)
        # It must run before what follows is parsed, which takes a rule of its own.
        group = syntax.Group(alternative.location, (alternative,))
        if self._reads_left(group, around):
            return self._head(group, around, self._in_place(alternative, around))
        return self._symbol(group)

    def _in_place(
        self, alternative: syntax.Alternative, around: _Surroundings | None = None
    ) -> Shape:
        shape = self.of_alternative(alternative, around)
        if alternative.has_own_value:
            key = next(self._keys)
            shape.setup.append((key, shape.value))
            shape.value = values.Earlier(key)
        return shape

    def _choice(self, options: list[Shape]) -> Shape:
        if len(options) == 1:
            return options[0]
        selector = self.variable()

        def pick(choices: Iterable[Value]) -> Value:
            parts = tuple(choices)
            match [part for part in parts if part != NONE]:
                case []:
                    return NONE
                case [values.Maybe(parts=(only,)) | (Variable() as only)]:
                    return values.Maybe((only,))
            return values.Pick((selector, *parts))

        shape = Shape([Fork(selector, tuple(tuple(each.steps) for each in options))])
        shape.value = pick(option.value for option in options)
        for option in options:
            for key, value in option.setup:
                only_here = pick(value if o is option else NONE for o in options)
                shape.setup.append((key, only_here))
            for name in option.bindings.keys() - shape.bindings.keys():
                bound, spans = zip(
                    *(o.bindings.get(name, (NONE, NONE)) for o in options)
                )
                shape.bindings[name] = (pick(bound), pick(spans))
        return shape

    def _marked(self, shape: Shape) -> tuple[Value, Value]:
        before, after = self.variable(), self.variable()
        shape.steps = [before, *shape.steps, after]
        return before, after

    def _own_value(
        self, alternative: syntax.Alternative, shape: Shape, left: Bindings
    ) -> Value:
        if alternative.label is not None:
            label = alternative.label.name
            fields = self.labels.get(label, ())
            parts = [shape.bindings.get(name, (NONE,))[0] for name in fields]
            return values.Node((*parts, *self._marked(shape)), label, fields)
        code, bindings = alternative.action, left | shape.bindings
        assert code is not None
        seen = {n: bindings[n][0] for n in sorted(code.free_names & bindings.keys())}
        spanned = () if "span" in bindings else {c[1] for c in span_calls(code.text)}
        for name in sorted(spanned):
            if not name:
                seen["span()"] = values.Span(self._marked(shape))
            elif name in bindings:
                seen[f"span({name})"] = bindings[name][1]
        if self.may_reject(code):
            seen[values.ORIGIN] = values.Span(self._marked(shape))
        return values.Action(tuple(seen.values()), tuple(seen), code)


def path_count(steps: Sequence[Step]) -> int:
    """Count the ways through the steps."""
    return math.prod(step.path_count for step in steps if isinstance(step, Fork))


def branch_count(steps: Sequence[Step]) -> int:
    """Count as `path_count` does, but add where forks in sequence would multiply."""
    return 1 + sum(step.branch_count - 1 for step in steps if isinstance(step, Fork))


def has_head(steps: Sequence[Step]) -> bool:
    return any(
        isinstance(step, Head) or (isinstance(step, Fork) and step.has_head)
        for step in steps
    )


def _listed(parts: list[Shape]) -> Shape:
    """Join shapes into one whose value is the list of theirs."""
    shape = Shape(value=values.ListOf(tuple(part.value for part in parts)))
    for part in parts:
        shape.extend(replace(part, bindings={}))
    return shape


def _needed(setup: Setup, shape: Shape) -> Setup:
    """Return the earlier setup steps whose results the shape reads."""
    wanted = [shape.value, *(value for _, value in shape.setup)]
    kept: Setup = []
    for key, value in reversed(setup):
        if any(values.Earlier(key) in values.leaves_of(each) for each in wanted):
            kept.insert(0, (key, value))
            wanted.append(value)
    return kept


def contributing(items: list[syntax.Expression]) -> list[int]:
    """Return the indexes of the items that make up an alternative's default value."""
    silent = (syntax.EndOfInput, syntax.Not)
    places = [n for n, item in enumerate(items) if not isinstance(item, silent)]
    if len(places) == 1:
        return places
    return [n for n in places if not isinstance(items[n], syntax.Literal)]


def _default_value(found: list[tuple[syntax.Expression, Value]]) -> Value:
    kept = [found[place][1] for place in contributing([item for item, _ in found])]
    if len(kept) > 1:
        return values.TupleOf(tuple(kept))
    return kept[0] if kept else NONE
