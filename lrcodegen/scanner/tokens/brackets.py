"""The tokens between which `%indent` passes over line breaks.

A token of fixed text counts the brackets that it holds. Where the rules do not pair those
up, a pattern such as `[a-z]+\\(` counts too, and a token such as `":)"` is left out.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterator

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import LAYOUT_KINDS, Grammar, Production, bits
from lrcodegen.scanner.patterns.tree import Character, items_of
from lrcodegen.scanner.tokens.lexemes import Lexeme, Lexemes

_OPENING, _CLOSING = bits(map(ord, "([{")), bits(map(ord, ")]}"))
_DEEPEST = 4  # any greater imbalance counts as this
_MAX_ATTEMPTS = 64

Depths = dict[int, int]  # by token, the brackets that it opens less those it closes


def find_brackets(lexemes: Lexemes, reporter: Reporter) -> Depths:
    grammar = lexemes.grammar
    layout = sum(1 << n for n, kind in enumerate(grammar.kinds) if kind in LAYOUT_KINDS)
    fixed, held = {}, {}
    for lexeme in lexemes:
        if lexeme.token is None or not (depth := _depth_of(lexeme)):
            continue
        if _is_fixed(lexeme):
            fixed[lexeme.token] = held[lexeme.token] = depth
        elif depth < 0 or not grammar.follow[lexeme.token] & layout:
            held[lexeme.token] = depth
    paired = {token for each in grammar.productions for token in _paired(each, held)}
    doubtful = [token for token in held if token not in paired]
    without = (
        {token: depth for token, depth in held.items() if token not in left_out}
        for count in range(len(doubtful) + 1)
        for left_out in itertools.combinations(doubtful, count)
    )
    starts = grammar.productions[: len(grammar.starts)]
    for depths in (fixed, *itertools.islice(without, _MAX_ATTEMPTS)):
        balances = _balances(grammar, depths)
        if all(balances[start.lhs] <= {0} for start in starts):
            return depths
    depths = fixed | {token: held[token] for token in sorted(paired)}
    _warn_of_unpaired(grammar, depths, reporter)
    return depths


def _is_fixed(lexeme: Lexeme) -> bool:
    items = items_of(lexeme.as_written)
    return lexeme.is_literal or all(
        isinstance(x, Character) and x.literal for x in items
    )


def _depth_of(lexeme: Lexeme) -> int:
    """The brackets that each match opens less those it closes, or 0 if that varies."""
    nfa = lexeme.nfa
    depths, work, found = {nfa.start: 0}, [nfa.start], set()
    for state in work:  # grows
        accepts, moves = nfa.at(state)
        if accepts:
            found.add(depths[state])
        for classes, target in moves:
            step = 1 if not classes & ~_OPENING else 0 if classes & ~_CLOSING else -1
            if target not in depths:
                work.append(target)
            if depths.setdefault(target, depths[state] + step) != depths[state] + step:
                return 0
    return found.pop() if len(found) == 1 else 0


def _paired(production: Production, depths: Depths) -> Iterator[int]:
    """The tokens that open and close a bracket within the production."""
    opened: list[int] = []
    for symbol in production.rhs:
        depth = depths.get(symbol, 0)
        opened += [symbol] * depth
        for _ in range(min(-depth, len(opened))):
            yield from (opened.pop(), symbol)


def _balances(grammar: Grammar, depths: Depths) -> list[set[int]]:
    """For each symbol, the numbers of brackets that its texts can leave open."""
    found = [{depths.get(token, 0)} for token in range(len(grammar.terminals))]
    found += [set() for _ in grammar.nonterminals]
    rules = [x for x in grammar.productions if grammar.error_token not in x.rhs]
    size = 0
    while size < (size := sum(map(len, found))):
        for production in reversed(rules):
            found[production.lhs] |= _balance_of(production.rhs, found)
    return found


def _balance_of(symbols: tuple[int, ...], balances: list[set[int]]) -> set[int]:
    sums = {0}
    for symbol in symbols:
        sums = {one + other for one in sums for other in balances[symbol]}
    return {max(-_DEEPEST, min(_DEEPEST, each)) for each in sums}


def _warn_of_unpaired(grammar: Grammar, depths: Depths, reporter: Reporter) -> None:
    """Warn of the first production with a bracket that has no partner.

    An extra closing bracket does no harm outside all brackets, as in a shell's `case`
    labels.
    """
    balances = _balances(grammar, depths)
    starts = grammar.productions[: len(grammar.starts)]
    stays_open = any(each > 0 for start in starts for each in balances[start.lhs])
    closes_early = any(
        each < 0
        for production in grammar.productions
        for place, symbol in enumerate(production.rhs)
        if any(depths.get(before, 0) > 0 for before in production.rhs[:place])
        and any(depths.get(after, 0) < 0 for after in production.rhs[place + 1 :])
        and len(balances[symbol]) > 1
        for each in balances[symbol]
    )
    for production in grammar.productions:
        balance = sum(depths.get(symbol, 0) for symbol in production.rhs)
        is_error = grammar.error_token in production.rhs
        if not is_error and (stays_open if balance > 0 else balance and closes_early):
            name = next(
                grammar.names[symbol]
                for symbol in production.rhs
                if depths.get(symbol, 0) * balance > 0
            )
            effect = "no later line ends" if balance > 0 else "an outer bracket ends"
            reporter.warning(
                production.origin.location,
                f"%indent counts {name} as a bracket, but it has no partner here: "
                f"after {grammar.spell(production.rhs)}, {effect}",
                "join it to its neighbour in one token, which then counts as no bracket",
            )
            return
