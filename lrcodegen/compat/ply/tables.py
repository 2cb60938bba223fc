"""PLY's tables, cell for cell. They are LALR's, but for three things that programs can see.

- A state is known by the *order* of its items, so one LR(0) state may stand several times,
  each with lookaheads of its own.
- The relation `includes` also starts from items whose dot has moved. That gives a few
  reductions a token that cannot follow them.
- Conflicts are settled pair by pair, in the order of the items.

Which states reduce without reading a token depends on all three, and a lexer that the
parser's actions steer depends on that.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from lrcodegen.compat.ply.grammar import END, NO_PRECEDENCE, Grammar, deriving_only
from lrcodegen.grammar.graphs import least_sets
from lrcodegen.grammar.model import members

Item = tuple[int, int]  # a rule, and the place of the dot
Row = dict[str, int | None]


@dataclass(frozen=True)
class Tables:
    """An action above 0 shifts, one below reduces, 0 accepts, and None is an error."""

    actions: list[Row]
    gotos: list[dict[str, int]]
    # The tokens without a precedence that lose to a rule which has one.
    outranked: frozenset[str]


def build_tables(grammar: Grammar) -> Tables:
    automaton = _Automaton(grammar)
    resolver = _Resolver(grammar, automaton)
    actions = [resolver.row(state) for state in range(len(automaton.states))]
    gotos = [
        {symbol: to for symbol, to in moves.items() if symbol in automaton.rules_of}
        for moves in automaton.moves
    ]
    return Tables(actions, gotos, frozenset(resolver.outranked))


class _Automaton:
    def __init__(self, grammar: Grammar) -> None:
        self.grammar = grammar
        self.rules_of: dict[str, list[int]] = {}
        for number, each in enumerate(grammar.rules):
            self.rules_of.setdefault(each.name, []).append(number)
        self.states = [self._closure([(0, 0)])]
        self.moves: list[dict[str, int]] = []
        numbers: dict[tuple[Item, ...], int] = {}
        for items in self.states:  # grows as states are found
            # Targets are numbered in the order of all the symbols in the items' rules.
            symbols = (s for rule, _ in items for s in grammar.rules[rule].symbols)
            kernels: dict[str, list[Item]] = {symbol: [] for symbol in symbols}
            for rule, dot in items:
                if symbol := self.next_symbol((rule, dot)):
                    kernels[symbol].append((rule, dot + 1))
            self.moves.append({})
            for symbol, kernel in kernels.items():
                if kernel:
                    target = numbers.setdefault(tuple(kernel), len(self.states))
                    self.moves[-1][symbol] = target
                    if target == len(self.states):
                        self.states.append(self._closure(kernel))

    def next_symbol(self, item: Item) -> str | None:
        symbols = self.grammar.rules[item[0]].symbols
        return symbols[item[1]] if item[1] < len(symbols) else None

    def _closure(self, kernel: list[Item]) -> list[Item]:
        items, predicted = list(kernel), set()
        for item in items:
            symbol = self.next_symbol(item)
            if symbol in self.rules_of and symbol not in predicted:
                predicted.add(symbol)
                items += ((rule, 0) for rule in self.rules_of[symbol])
        return items

    def lookaheads(self) -> dict[tuple[int, int], int]:
        """By state and rule, as bits. This is DeRemer and Pennello's method:

        Read(p, A)   = DR(p, A)   ∪ ⋃ { Read(r, C)    | (p, A) reads (r, C) }
        Follow(p, A) = Read(p, A) ∪ ⋃ { Follow(p', B) | (p, A) includes (p', B) }
        LA(q, A → ω) =              ⋃ { Follow(p, A)  | (q, A → ω) lookback (p, A) }
        """
        grammar, moves = self.grammar, self.moves
        nullable = deriving_only(grammar.rules, ())
        bit = {token: 1 << number for number, token in enumerate(grammar.terminals)}
        gotos = ((p, s) for p, row in enumerate(moves) for s in row if s not in bit)
        nodes = {goto: number for number, goto in enumerate(gotos)}
        targets = [moves[p][symbol] for p, symbol in nodes]
        shifted = [sum(bit.get(symbol, 0) for symbol in row) for row in moves]
        direct = [shifted[target] for target in targets]
        direct[nodes[0, grammar.start]] |= bit[END]
        reads = [[nodes[r, c] for c in moves[r] if c in nullable] for r in targets]
        includes: list[list[int]] = [[] for _ in nodes]
        lookback = []
        for node, state, (rule, dot) in self._items_by_goto(nodes):
            symbols = grammar.rules[rule].symbols
            for place in range(dot, len(symbols)):
                step = state, symbols[place]
                if step in nodes and nullable.issuperset(symbols[place + 1 :]):
                    includes[nodes[step]].append(node)
                state = moves[state][symbols[place]]
            if dot == 0:
                lookback.append((state, rule, node))
        follow = least_sets(least_sets(direct, reads), includes)
        if grammar.method == "SLR":
            anywhere = dict.fromkeys(self.rules_of, 0)
            for (_, symbol), node in nodes.items():
                anywhere[symbol] |= follow[node]
            follow = [anywhere[symbol] for _, symbol in nodes]
        found: dict[tuple[int, int], int] = {}
        for state, rule, node in lookback:
            found[state, rule] = found.get((state, rule), 0) | follow[node]
        return found

    def _items_by_goto(
        self, nodes: dict[tuple[int, str], int]
    ) -> Iterator[tuple[int, int, Item]]:
        for state, items in enumerate(self.states):
            for item in items:
                node = nodes.get((state, self.grammar.rules[item[0]].name))
                if node is not None:
                    yield node, state, item


class _Resolver:
    def __init__(self, grammar: Grammar, automaton: _Automaton) -> None:
        self.grammar, self.automaton = grammar, automaton
        self.lookaheads = automaton.lookaheads()
        self.outranked: set[str] = set()

    def row(self, state: int) -> Row:
        row: Row = {}
        for token, action in self._offers(state):
            held = row.get(token)
            row[token] = action if held is None else self._winner(token, held, action)
        return row

    def _offers(self, state: int) -> Iterator[tuple[str, int]]:
        automaton, terminals = self.automaton, self.grammar.terminals
        for item in automaton.states[state]:
            symbol, rule = automaton.next_symbol(item), item[0]
            if symbol is None and rule == 0:
                yield END, 0
            elif symbol is None:
                tokens = members(self.lookaheads[state, rule])
                yield from ((terminals[token], -rule) for token in tokens)
            elif symbol not in automaton.rules_of:
                yield symbol, automaton.moves[state][symbol]

    def _winner(self, token: str, held: int, offered: int) -> int | None:
        rules = self.grammar.rules
        if held == 0 or offered == 0:
            return 0
        if held < 0 and offered < 0:
            return offered if rules[-offered].line < rules[-held].line else held
        if held == offered:
            return held
        reduction, shift = sorted((held, offered))
        associativity, level = rules[-reduction].precedence
        _, token_level = self.grammar.precedence.get(token, NO_PRECEDENCE)
        if level and not token_level:
            self.outranked.add(token)
        if level != token_level:
            return reduction if level > token_level else shift
        return {"left": reduction, "right": shift, "nonassoc": None}[associativity]
