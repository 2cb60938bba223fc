"""Writes the body of a state function as statements."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from lrcodegen.emit.direct import nodes
from lrcodegen.emit.direct.blocks import inlined_blocks, write_blocks
from lrcodegen.emit.direct.conditions import Told, negated
from lrcodegen.emit.direct.context import Context
from lrcodegen.emit.direct.nodes import Arm, Function, Node
from lrcodegen.emit.direct.places import (
    Ahead,
    Draft,
    Edge,
    Held,
    Known,
    Level,
    Place,
    finished,
)
from lrcodegen.emit.direct.reading import Reader
from lrcodegen.emit.drivers.reducers import word_for
from lrcodegen.emit.naming import unused
from lrcodegen.emit.reducing.steps import (
    Assign,
    Branches,
    Case,
    Comment,
    Expression,
    Return,
    Step,
    Unpack,
    tidied,
)
from lrcodegen.emit.reducing.writer import CONSTANTS, Extent, ValueWriter
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.patterns.alphabet import ASCII

_DEEPEST_INDENT = 40  # Python allows 100, and 20 loops
_MOST_LOOPS = 14
_DEEPEST_NODE = 70  # so that writing stays within Python's own stack
_LONGEST_RETURNED = 50  # columns of a value that gets no local of its own
_MOST_NODES = 3_000  # in one function: a node is written once for each way to it

_Body = Callable[[Place, Draft], list[Edge]]


class FunctionWriter:
    def __init__(self, context: Context, function: Function) -> None:
        self.context, self.function = context, function
        self.conditions, self.names = context.conditions, context.names
        self.lookaheads, self.namespace = (
            context.flow.lookaheads,
            context.flow.namespace,
        )
        self.grammar, self.switches = context.flow.grammar, context.switches
        self.has_positions = "HAS_POSITIONS" in context.switches
        self._labels: dict[tuple[int, int], str] = {}
        self.reader = Reader(context)
        self._makes_calls = False
        self._nodes_left = _MOST_NODES

    def steps(self) -> tuple[Step, ...]:
        assert self.function.body is not None
        out: Draft = []
        out.append(Assign("text", Expression("source.padded")))
        place = Place()
        if self.function.takes_token:
            out.append(Assign("kind", Expression("token[0]")))
            place = place.knowing(ahead=Ahead.READ)
        self.write(self.function.body, place, out)
        if self._makes_calls:
            test = "depth > source.safe_depth and not _may_go_deeper(source, depth)"
            stop = Return(
                Expression(f"_hand_over(source, {self.context.cursor}, token)")
            )
            out.insert(0, Branches((Case(test, (stop,)),)))
        return tidied(list(finished(out)), (*self.context.parameters, "char"))

    def write(self, node: Node, place: Place, out: Draft) -> list[Edge]:
        """Add a node's statements to `out`, and give the jumps that lead out of them."""
        self._nodes_left -= 1
        is_deep = place.indent > _DEEPEST_INDENT or place.loops > _MOST_LOOPS
        if is_deep or place.nesting > _DEEPEST_NODE or self._nodes_left < 0:
            return self._hand_over(place, out)
        place = replace(place, nesting=place.nesting + 1)
        match node:
            case nodes.Return(symbol):
                return self._return(symbol, Expression(place.held[0].value), place, out)
            case nodes.Jump():
                return self._jump(node, place, out)
            case nodes.Reduce():
                return self._reduce(node, place, out)
            case nodes.Call():
                return self._call(node, place, out)
            case nodes.Decide():
                return self._decide(node, place, out)
            case nodes.Scope():
                return self._scope(node, place, out)
            case nodes.KeepEnd(then):
                end = self.context.local("end", len(place.held))
                out.append(Assign(end, Expression(self.context.end(place))))
                if place.held:
                    held = (*place.held[:-1], replace(place.held[-1], end=end))
                    place = replace(place, held=held)
                return self.write(then, place, out)
        return self._hand_over(place, out)

    def label(self, level: int, symbol: int) -> str:
        if (level, symbol) not in self._labels:
            name = self.namespace.name_of(symbol).rstrip("_")
            self._labels[level, symbol] = unused(name, self._labels.values())
        return quoted(self._labels[level, symbol])

    # Leaving the function

    def _hand_over(self, place: Place, out: Draft) -> list[Edge]:
        arguments = ["source", self.context.cursor, place.known.token]
        arguments += map(str, place.held)
        out.append(Return(Expression(f"_hand_over({', '.join(arguments)})")))
        return []

    def _return(
        self, symbol: int, value: Expression, place: Place, out: Draft
    ) -> list[Edge]:
        if len(self.function.exits) > 1:
            name = Expression(quoted(self.names.symbols[symbol]))
            out.append(Assign("source.symbol", name))
        start = [place.held[0].start] if self.has_positions else []
        progress = [*self.context.progress[:-1], place.known.token]
        text = ", ".join([value.operand, *start, *progress])
        out.append(Return(replace(value, text=text, binds_loosely=False)))
        return []

    def _call(self, call: nodes.Call, place: Place, out: Draft) -> list[Edge]:
        self._makes_calls = True
        callee, level = call.function, len(place.held)
        token = place.known.token
        if call.reading:
            self.reader.read_token(call.reading, place, out)
            token = "token"
        arguments = ["source", self.context.cursor, token, "depth + 1"]
        if isinstance(call.operators, int):
            arguments += self.context.operators(callee, call.operators)
        else:
            table = self.context.operands(callee, call.operators)
            arguments.append(f"{table}[{place.held[-1].symbol}]")
        name = self.context.function_names[callee]
        made = Expression(f"{name}({', '.join(arguments)})", is_pure=False)
        if call.item >= 0:
            out.append(Comment(self.names.items.show(call.item)))
        only_returns = all(isinstance(each, nodes.Return) for each in call.exits)
        if only_returns and (len(callee.exits) > 1 or len(self.function.exits) == 1):
            out.append(Return(made))
            return []
        value = self._variable_for(call.exits[0], callee.exits[0], place)
        start = [self.context.local("start", level + 1)] if self.has_positions else []
        out.append(Unpack((value, *start, *self.context.progress), made))
        held = ", ".join(["source", *map(str, place.held)])
        stop = Return(Expression(f"_holding({held})"))
        out.append(Branches((Case(f"{self.context.progress[0]} is None", (stop,)),)))
        cases = []
        for symbol, then in zip(callee.exits, call.exits):
            rule = quoted(self.names.symbols[symbol])
            push = partial(self._push, Held(rule, value, *start), then)
            cases.append((f"source.symbol == {rule}", push))
        return self._branch(
            cases[:-1], cases[-1][1], replace(place, known=Known()), out
        )

    def _push(self, held: Held, then: Node, place: Place, out: Draft) -> list[Edge]:
        return self.write(then, replace(place, held=(*place.held, held)), out)

    # Reductions and blocks

    def _variable_for(self, then: Node, symbol: int, below: Place) -> str:
        """The local for a rule's value. That of its block spares a copy."""
        level = below.levels.get(len(below.held))
        if level and isinstance(then, nodes.Jump):
            return level.variable
        return self.context.fresh(self.namespace.name_of(symbol), below)

    def _reduce(self, node: nodes.Reduce, place: Place, out: Draft) -> list[Edge]:
        production, nullable = (
            self.grammar.productions[node.production],
            self.grammar.nullable,
        )
        level = len(place.held) - len(production.rhs)
        popped, end = place.held[level:], self.context.end(place)
        writer = ValueWriter(self.namespace, production.owner, self.context.busy(place))
        writer.children = {index: each.value for index, each in enumerate(popped)}
        writer.extents = [
            Extent(
                each.start,
                end if index == len(popped) else each.end,
                symbol in nullable,
            )
            for index, (each, symbol) in enumerate(zip(popped, production.rhs), 1)
        ]
        writer.before = self.context.local("end", level) if popped else end
        value = writer.value_of(production)
        start = writer.between(0, len(popped)).start if self.has_positions else "None"
        levels = {n: each for n, each in place.levels.items() if n <= level}
        below = replace(place, held=place.held[:level], levels=levels)
        is_plain = value.text.isidentifier() and not value.origin and value.is_pure
        if writer.steps or not (is_plain or value.text in writer.children.values()):
            out.append(
                Comment(self.grammar.show(self._as_held(node.production, popped)))
            )
        out += writer.steps
        symbol, name = quoted(self.names.symbols[production.lhs]), value.text
        is_short = len(value.text) + 4 * place.indent < _LONGEST_RETURNED
        returns = isinstance(node.then, nodes.Return) and len(self.function.exits) == 1
        if returns and is_short and not (value.place or value.origin):
            after = replace(below, held=(Held(symbol, "", start),))
            return self._return(production.lhs, value, after, out)
        if not (name in writer.children.values() or name in CONSTANTS) or value.origin:
            name = self._variable_for(node.then, production.lhs, below)
            out.append(Assign(name, value))
        own_start = self.context.local("start", level + 1)
        if start not in ("None", own_start):
            out.append(Assign(own_start, Expression(start)))
            start = own_start
        return self._push(Held(symbol, name, start), node.then, below, out)

    def _as_held(self, number: int, popped: tuple[Held, ...]) -> int:
        """Of the productions that share this one's code, one with the tokens held."""
        flow, symbols = self.context.flow, self.names.symbols
        for other in self.grammar.productions_of[self.grammar.productions[number].lhs]:
            names = (quoted(symbols[s]) for s in self.grammar.productions[other].rhs)
            if flow.representative(other) == number and all(
                each.symbol == name or each.symbol.isidentifier()
                for each, name in zip(popped, names)
            ):
                return other
        return number

    def _scope(self, scope: nodes.Scope, place: Place, out: Draft) -> list[Edge]:
        regions = self.context.flow.regions.of_rule
        widest = max((s for s, _ in scope.blocks), key=lambda s: regions[s].bit_count())
        variable = self.context.fresh(self.namespace.name_of(widest), place)
        level = Level(variable, inlined_blocks(scope))
        place = replace(place, levels={**place.levels, scope.level: level})
        return write_blocks(
            self, scope, self.write(scope.first, place, out), place, out
        )

    def _jump(self, jump: nodes.Jump, place: Place, out: Draft) -> list[Edge]:
        level, top = place.levels[jump.level], place.held[-1]
        if block := level.inlined.get(jump.symbol):
            return self.write(block, place, out)
        wanted = self.entering(place, jump.level, jump.symbol, place.known).held[-1]
        for local, value in ((wanted.value, top.value), (wanted.start, top.start)):
            if local != value:
                out.append(Assign(local, Expression(value)))
        edge = Edge(jump.level, jump.symbol, place)
        out += edge.preparation, edge.label, edge.ending
        return [edge]

    def entering(self, place: Place, level: int, symbol: int, known: Known) -> Place:
        """The place at which the block of a rule begins."""
        start = self.context.local("start", level + 1) if self.has_positions else "None"
        held = Held(
            quoted(self.names.symbols[symbol]), place.levels[level].variable, start
        )
        return replace(place, held=(*place.held[:level], held), known=known)

    # Decisions

    def _decide(self, node: nodes.Decide, place: Place, out: Draft) -> list[Edge]:
        if not node.reading.by_character:
            return self._by_kind(node, place, out)
        conditions = {
            c.kind: c.function for c in self.lookaheads.scanning.conditions("%due")
        }
        cases = []
        for arm in node.due:
            kind = self.grammar.kinds[arm.tokens.bit_length() - 1]
            no_text = 'b""' if self.grammar.file.is_bytes else '""'
            told = Told(
                f"{conditions[kind]}(source.ctx)", quoted(kind), no_text, "position"
            )
            cases.append((told.condition, partial(self._arm, arm, told)))
        return self._branch(cases, partial(self._by_character, node), place, out)

    def _by_character(self, node: nodes.Decide, place: Place, out: Draft) -> list[Edge]:
        may_return = node.otherwise and 0 <= node.continuing <= ASCII
        if not node.by_character and not may_return:
            return self._by_kind(node, place, out)
        place = self.reader.read_character(node.reading, place, out)
        cases: list[tuple[str, _Body]] = []
        shared = self.function.shared_operators if node.otherwise else None
        for arm in node.by_character:
            if arm.tests:
                told = self.conditions.of_tests(arm.tests)
                condition, kind = told.condition, told.kind
                if shared is not None and arm.tokens & ~shared:
                    condition += f" and {kind} in operators"
                cases.append((condition, partial(self._arm, arm, told)))
            else:
                condition = self.conditions.at_characters(
                    arm.characters, self._purpose(arm)
                )
                cases.append((condition, partial(self._arm, arm, None)))
        rest: _Body = partial(self._by_kind, node) if node.by_kind else self._hand_over
        if node.otherwise and may_return:
            if node.by_kind:
                condition = self.conditions.at_characters(node.continuing, "operator")
                cases.append((condition, rest))
            rest = partial(self.write, node.otherwise)
        return self._branch(cases, rest, place, out)

    def _by_kind(self, node: nodes.Decide, place: Place, out: Draft) -> list[Edge]:
        place = self.reader.read_kind(node.reading, place, out)
        cases: list[tuple[str, _Body]] = [
            (
                self.conditions.of_kinds(arm, self._purpose(arm)),
                partial(self._arm, arm, None),
            )
            for arm in node.by_kind
        ]
        if node.otherwise is None:
            return self._branch(cases, self._hand_over, place, out)
        otherwise = partial(self.write, node.otherwise)
        if self.function.shared_operators is not None:
            cases.insert(0, ("kind not in operators", otherwise))
            return self._branch(cases, self._hand_over, place, out)
        if len(cases) > 2 and not node.by_kind[0].is_default:
            tokens = sum(arm.tokens for arm in node.by_kind)
            after = self.namespace.name_of(self.function.exits[0])
            cases.insert(
                0,
                (
                    f"kind not in {self.conditions.sets.text(tokens, f'after {after}')}",
                    otherwise,
                ),
            )
            return self._branch(cases[:-1], cases[-1][1], place, out)
        return self._branch(cases, otherwise, place, out)

    def _purpose(self, arm: Arm) -> str:
        """Words for the name of an arm's set of tokens."""
        match arm.then:
            case nodes.Call(function):
                return f"of {self.namespace.name_of(function.goals.bit_length() - 1)}"
            case nodes.Reduce(_, production):
                return f"after {self.grammar.productions[production].owner}"
        return f"like {word_for(self.grammar, next(members(arm.tokens)))}"

    def _branch(
        self, cases: Sequence[tuple[str, _Body]], rest: _Body, place: Place, out: Draft
    ) -> list[Edge]:
        if not cases:
            return rest(place, out)
        otherwise: Any = []
        if len(cases) == 1 and rest == self._hand_over:
            self._hand_over(place, otherwise)
            out.append(Branches((Case(negated(cases[0][0]), otherwise),)))
            return cases[0][1](place, out)
        edges, written = [], []
        for condition, write in cases:
            body: Any = []
            edges += write(place.inside, body)
            written.append(Case(condition, body))
        out.append(Branches(tuple(written), otherwise))
        return edges + rest(place.inside, otherwise)

    def _arm(self, arm: Arm, told: Told | None, place: Place, out: Draft) -> list[Edge]:
        if not isinstance(arm.then, nodes.Shift):
            return self.write(arm.then, place, out)
        shift = arm.then
        if self.context.is_fed:
            held, place = self.reader.shift_from_feed(arm.tokens, shift, place, out)
        else:
            held, place = self.reader.shift(arm.tokens, shift, told, place, out)
        return self._push(held, shift.then, place, out)
