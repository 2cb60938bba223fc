"""Writes sugar out as plain productions.

A helper rule for `x?` would be reduced before the parser has seen what follows, which
adds conflicts. So options and groups are written out as alternatives, and only a
repetition gets a helper, here named `c+`:

    s ::= a b? c*       s → a b c+ | a b | a c+ | a
                        c+ → c | c+ c

Where that would make too many, the rest of the alternative becomes a `tail` rule. It is
reduced at the same point of the input as the whole alternative, so it adds no conflict
either. This gives 18 productions in place of 32:

    s ::= a? b? c? d? e?        s → a tail | tail
                                tail → b c d e | b c d | … | e | ε
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from lrcodegen.grammar import syntax, values
from lrcodegen.grammar.diagnostics import DiagnosticError
from lrcodegen.grammar.limits import (
    MAX_PATHS_WITH_HEAD,
    MAX_PRODUCTIONS,
    MAX_VALUE_DEPTH,
)
from lrcodegen.grammar.lowering.parameters import base_name
from lrcodegen.grammar.lowering.shapes import (
    MOST_WRITTEN_OUT,
    Exclusion,
    Fork,
    Head,
    Shape,
    Shaper,
    Step,
    branch_count,
    has_head,
    path_count,
)
from lrcodegen.grammar.lowering.vocabulary import Vocabulary
from lrcodegen.grammar.model import END, Nonterminal, Precedence, Production, Role
from lrcodegen.grammar.values import NONE, Value, Variable

_LONGEST_NAME = 200


@dataclass(frozen=True)
class _Path:
    """One way through an alternative's steps, or through their first part."""

    rhs: tuple[int, ...] = ()
    known: dict[Variable, Value] = field(default_factory=dict)
    precedence: Precedence | None = None
    is_explicit: bool = False  # the precedence is from %prec
    has_tail: bool = False
    exclusions: dict[int, int] = field(default_factory=dict)  # by place


@dataclass(frozen=True)
class _Origin:
    owner: str
    alternative: syntax.Alternative


class Lowering:
    """Collects a grammar's productions. Every terminal must be numbered first."""

    def __init__(
        self,
        vocabulary: Vocabulary,
        rules: Sequence[syntax.Name],
        labels: dict[str, tuple[str, ...]],
        inlined: Mapping[str, Sequence[syntax.Alternative]],
        builds_tree: bool,
    ) -> None:
        self.vocabulary = vocabulary
        self.builds_tree = builds_tree
        self.terminal_count = len(vocabulary)
        self.nonterminals: list[Nonterminal] = []
        self.productions: list[Production] = []
        self.symbols = {
            name.name: self._declare(Nonterminal(str(name), name.location))
            for name in rules
        }
        self.written: list[tuple[int, syntax.Alternative]] = []
        self.meanings: dict[syntax.Expression, int] = {}
        self._shaper = Shaper(
            vocabulary.file, self._symbol_of, labels, inlined, not builds_tree
        )
        # By production, the tokens that `!` rules out before the symbol at each place.
        self.exclusions: dict[Production, Mapping[int, int]] = {}
        self._heads: dict[tuple[object, ...], _Path] = {}
        self._start_count = 0
        self._helpers: dict[syntax.Repeat | syntax.Group, int] = {}
        self._tails: dict[tuple[object, ...], int] = {}
        self._pending_helpers: list[tuple[int, syntax.Repeat | syntax.Group]] = []
        self._pending_tails: list[tuple[int, tuple[Step, ...], _Path]] = []

    def add_start(self, name: str) -> None:
        symbol = self.symbols[name]
        rule = self.nonterminals[symbol - self.terminal_count]
        lhs = self._declare(Nonterminal("$start", rule.location, "start"))
        origin = syntax.Alternative(rule.location, ())
        value = values.Child(0, symbol)
        self._start_count += 1
        self.productions.append(Production(lhs, (symbol,), value, origin, rule.name))

    def add_alternative(
        self, rule: syntax.Name, alternative: syntax.Alternative
    ) -> None:
        self.written.append((self.symbols[rule.name], alternative))
        origin = self._origin = _Origin(str(rule), alternative)
        self._shaper.restart_keys()
        shape = self._shaper.of_alternative(alternative)
        self._write_out(self.symbols[rule.name], shape, origin, base_name(rule.name))
        while self._pending_helpers:
            lhs, item = self._pending_helpers.pop(0)
            if isinstance(item, syntax.Repeat):
                self._add_list(lhs, item, origin)
            else:
                self._write_out(
                    lhs, self._shaper.of_alternative(item.alternatives[0]), origin
                )
        if len(self.productions) - self._start_count > MAX_PRODUCTIONS:
            message = f"the grammar has more than {MAX_PRODUCTIONS:,} productions"
            raise DiagnosticError(
                alternative.location, message, "split it into several grammars"
            )

    def _declare(self, nonterminal: Nonterminal) -> int:
        self.nonterminals.append(nonterminal)
        return self.terminal_count + len(self.nonterminals) - 1

    def _symbol_of(self, item: syntax.Expression) -> int:
        if isinstance(item, syntax.Name) and item.name in self.symbols:
            return self.meanings.setdefault(item, self.symbols[item.name])
        if isinstance(item, syntax.Symbol):
            return self.meanings.setdefault(item, self.vocabulary.number_of(item))
        if isinstance(item, syntax.Repeat):
            item = replace(item, item=_bare(item.item), may_be_empty=False)
        elif not isinstance(item, syntax.Group):
            return END
        # Shared: two helpers for the same list would be a reduce/reduce conflict.
        if item not in self._helpers:
            role: Role = "list" if isinstance(item, syntax.Repeat) else "group"
            self._helpers[item] = self._declare(
                Nonterminal(_helper_name(item), item.location, role)
            )
            self._pending_helpers.append((self._helpers[item], item))
        return self._helpers[item]

    def _add_list(self, lhs: int, repeat: syntax.Repeat, origin: _Origin) -> None:
        first = self._shaper.of_expression(repeat.item)
        first.value = values.ListOf((first.value,))
        self._write_out(lhs, first, origin)
        so_far = self._shaper.variable(lhs)
        longer = Shape([so_far])
        if repeat.separator is not None:
            longer.extend(self._shaper.of_expression(repeat.separator))
        item = self._shaper.of_expression(repeat.item)
        longer.extend(item)
        longer.value = values.Append((so_far, item.value))
        self._write_out(lhs, longer, origin)

    def _write_out(
        self, lhs: int, shape: Shape, origin: _Origin, kind: str | None = None
    ) -> None:
        steps, closing = list(shape.steps), []
        while steps and isinstance(steps[-1], Variable) and steps[-1].symbol is None:
            # No tail need record a mark at the very end.
            closing.append(steps[-1])
            del steps[-1]
        for path in self._distinct_paths(tuple(steps), _Path()):
            path.known.update(dict.fromkeys(closing, values.Mark(len(path.rhs))))
            if self.builds_tree:
                self._add(lhs, path, self._children(lhs, path, shape, kind), origin)
                continue
            value = _specialized(shape.value, path)
            self._add(lhs, path, value, origin, _setup_of(shape, path))
        if self._pending_tails:
            self._add_tails(shape, origin)

    def _add_tails(self, shape: Shape, origin: _Origin) -> None:
        wanted = (shape.value, *(value for _, value in shape.setup))
        read = {leaf for value in wanted for leaf in values.leaves_of(value)}
        while self._pending_tails:
            lhs, steps, inherited = self._pending_tails.pop(0)
            for path in self._distinct_paths(steps, inherited, is_tail=True):
                if self.builds_tree:
                    self._add(lhs, path, self._children(lhs, path, Shape()), origin)
                    continue
                kept = {v.key: value for v, value in path.known.items() if v in read}
                parts = list(kept.values())
                if path.has_tail:
                    last = values.Child(len(path.rhs) - 1, path.rhs[-1])
                    parts.append(values.Spread((last,)))
                self._add(lhs, path, values.Record(tuple(parts), tuple(kept)), origin)

    def _add(
        self,
        lhs: int,
        path: _Path,
        value: Value,
        origin: _Origin,
        setup: tuple[tuple[int, Value], ...] = (),
    ) -> None:
        if max(map(values.depth_of, (value, *dict(setup).values()))) > MAX_VALUE_DEPTH:
            raise nested_too_deeply(origin.alternative)
        self.productions.append(
            Production(
                lhs,
                path.rhs,
                value,
                origin.alternative,
                origin.owner,
                path.precedence,
                setup,
            )
        )
        if path.exclusions:
            self.exclusions[self.productions[-1]] = path.exclusions

    def _children(
        self, lhs: int, path: _Path, shape: Shape, kind: str | None = None
    ) -> Value:
        """Return the value for a parse tree, where a helper gives a list to splice in."""
        parts: list[Value] = []
        for index, symbol in enumerate(path.rhs):
            child = values.Child(index, symbol)
            if symbol >= self.terminal_count + len(self.symbols):
                parts.append(values.Spread((child,)))
            elif symbol != END:
                parts.append(child)
        if kind is not None:
            marks = values.Mark(0), values.Mark(len(path.rhs))
            return values.TreeOf((values.ListOf(tuple(parts)), *marks), kind)
        if isinstance(shape.value, values.Append):
            return values.Append((values.Child(0, lhs), *parts[1:]))
        return values.ListOf(tuple(parts))

    def _distinct_paths(
        self, steps: tuple[Step, ...], start: _Path, is_tail: bool = False
    ) -> list[_Path]:
        """Return the ways through the steps, which end in tails if they would multiply.

        Of two ways to the same symbols, as in `[ x* ]`, the greedier one is kept.
        """
        paths: dict[object, _Path] = {}
        count = path_count(steps)
        bars_tails = has_head(steps)  # a tail would not see to its left
        if bars_tails and count > MAX_PATHS_WITH_HEAD:
            raise DiagnosticError(
                self._origin.alternative.location,
                "this has too many options for a group that reads a binding to its left",
                "give some of the options a rule of their own",
            )
        is_small = count <= max(MOST_WRITTEN_OUT, 0 if is_tail else branch_count(steps))
        most_forks = math.inf if is_small or bars_tails else 1
        for path in self._paths(steps, start, most_forks):
            paths.setdefault((path.rhs, *path.exclusions.items()), path)
        return list(paths.values())

    def _paths(
        self, steps: tuple[Step, ...], path: _Path, forks_left: float
    ) -> Iterator[_Path]:
        rhs, known, exclusions = list(path.rhs), dict(path.known), dict(path.exclusions)
        precedence, is_explicit = path.precedence, path.is_explicit
        by_default = self.vocabulary.file.default_precedence

        def so_far() -> _Path:
            return _Path(tuple(rhs), known, precedence, is_explicit, False, exclusions)

        for position, step in enumerate(steps):
            if isinstance(step, Head):
                after = self._after_head(so_far(), step)
                yield from self._paths(steps[position + 1 :], after, forks_left)
                return
            if isinstance(step, Fork):
                if not forks_left:
                    yield self._with_tail(so_far(), steps[position:])
                    return
                for number, branch in enumerate(step.branches):
                    chosen = known | {step.variable: values.Constant(number)}
                    rest = branch + steps[position + 1 :]
                    taken = replace(so_far(), known=chosen)
                    yield from self._paths(rest, taken, forks_left - 1)
                return
            if isinstance(step, Exclusion):
                exclusions[len(rhs)] = exclusions.get(len(rhs), 0) | step.tokens
            elif isinstance(step, Precedence):
                precedence, is_explicit = step, True
            elif not isinstance(step, Variable):
                precedence, is_explicit = self.vocabulary.precedence_of(step), True
            elif step.symbol is None:
                known[step] = values.Mark(len(rhs))
            else:
                known[step] = values.Child(len(rhs), step.symbol)
                rhs.append(step.symbol)
                if step.symbol < self.terminal_count and by_default and not is_explicit:
                    precedence = self.vocabulary.precedence_of_terminal(step.symbol)
        yield so_far()

    def _after_head(self, before: _Path, head: Head) -> _Path:
        """Add a head's helper rule, and return the path that goes on after it.

        The helper's value is a record of its own value and the variables before it.
        """
        key = (head, before.rhs, *before.exclusions.items())
        if after := self._heads.get(key):  # from another branch, as of `x{1,3}`
            taken = {
                v: n for v, n in before.known.items() if isinstance(n, values.Constant)
            }
            return replace(after, known=after.known | taken)
        name = f"… {_helper_name(head.item)}"
        lhs = self._declare(Nonterminal(name, head.item.location, "group"))
        recorded = [
            variable
            for variable, value in before.known.items()
            if not isinstance(value, values.Constant) and value != values.Mark(0)
        ]
        looked_up = {v: values.Lookup(0, v) for v in (*recorded, head.variable)}
        after = replace(
            before, rhs=(lhs,), known=before.known | looked_up, exclusions={}
        )
        ways = [(before, head.first, head.first.value)]
        if head.later is not None:
            longer = values.Append((head.variable, head.later.value))
            ways = [(before, head.first, values.ListOf((head.first.value,)))]
            ways.append((after, head.later, longer))
        for start, shape, result in ways:
            record = values.Record((*recorded, result), tuple(v.key for v in looked_up))
            for path in self._distinct_paths(tuple(shape.steps), start):
                value = _specialized(record, path)
                self._add(lhs, path, value, self._origin, _setup_of(shape, path))
            self._add_tails(replace(shape, value=record), self._origin)
        self._heads[key] = after
        return after

    def _with_tail(self, path: _Path, steps: tuple[Step, ...]) -> _Path:
        # A fork has one continuation, so it stands for all the steps from it on.
        key = (steps[0], path.precedence, path.is_explicit)
        if key not in self._tails:
            place = self.nonterminals[-1].location
            self._tails[key] = self._declare(Nonterminal("...", place, "tail"))
            inherited = _Path(precedence=path.precedence, is_explicit=path.is_explicit)
            self._pending_tails.append((self._tails[key], steps, inherited))
        return replace(path, rhs=(*path.rhs, self._tails[key]), has_tail=True)


def nested_too_deeply(alternative: syntax.Alternative) -> DiagnosticError:
    message = "written out, this is nested too deeply"
    hint = "give a part a rule of its own, without %inline"
    return DiagnosticError(alternative.location, message, hint)


def _helper_name(item: syntax.Expression) -> str:
    """Name a helper rule after its text, shortened, since each production shows it."""
    name = str(item)
    if len(name) <= _LONGEST_NAME:
        return name
    return f"{name[:60].rpartition(' ')[0]} … {name[-30:].partition(' ')[2]}"


def _bare(item: syntax.Expression) -> syntax.Expression:
    """Strip needless parentheses: `(x)` becomes `x`."""
    while isinstance(item, syntax.Group) and len(item.alternatives) == 1:
        (only,) = item.alternatives
        if (
            only != syntax.Alternative(only.location, only.elements[:1])
            or not only.elements
        ):
            break
        item = only.elements[0].item
    return item


def _specialized(value: Value, path: _Path) -> Value:
    def known(variable: Variable) -> Value:
        if variable in path.known or not path.has_tail:
            return path.known.get(variable, NONE)
        return values.Lookup(len(path.rhs) - 1, variable)

    return values.specialize(value, known)


def _setup_of(shape: Shape, path: _Path) -> tuple[tuple[int, Value], ...]:
    setup = ((key, _specialized(value, path)) for key, value in shape.setup)
    return tuple(step for step in setup if step[1] != NONE)
