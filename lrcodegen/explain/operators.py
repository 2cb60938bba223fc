"""Proposes precedence for operators, in the order that most languages have."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

from lrcodegen.explain.counterexamples import Clash
from lrcodegen.explain.edits import Edit, Editor
from lrcodegen.grammar.model import END, Grammar, Production
from lrcodegen.lr.items import Items

_CUSTOMARY = (
    ("%left", "; ,"),
    ("%right", "= := += -= *= /= assign"),
    ("%right", "-> => → implies"),
    ("%right", "? : if else"),
    ("%left", "|| or ∨"),
    ("%left", "&& and ∧"),
    ("%right", "not ¬"),
    ("%left", "== != <> eq ne"),
    ("%left", "< > <= >= lt gt le ge in is"),
    ("%left", "|"),
    ("%left", "xor"),
    ("%left", "&"),
    ("%left", "<< >>"),
    ("%left", "+ - plus minus"),
    ("%left", "* / % // × ÷ times star mul div divide slash mod"),
    ("%left", "$unknown"),
    ("%right", "$prefix"),
    ("%right", "^ ** pow power"),
    ("%left", "$juxtaposed"),
    ("%left", "$postfix . ( ["),
)
_RANKS = {
    word: rank for rank, (_, words) in enumerate(_CUSTOMARY) for word in words.split()
}


def is_between_operators(clash: Clash, items: Items) -> bool:
    """An operand has been read: does it belong to what came before, or to the token?"""
    grammar = items.grammar
    rule = items.rule(clash.reduced)
    if not clash.is_shift or clash.token == END or len(rule.rhs) < 2:
        return False
    kernel = [item for item in clash.rivals if items.dot(item)]
    is_open = not grammar.is_terminal(rule.rhs[-1])
    if kernel:
        return is_open and any(items.dot(item) == 1 for item in kernel)
    return rule.rhs[0] == rule.rhs[-1] == rule.lhs  # the operator is a rule, or absent


def operator_edits(
    clashes: Sequence[Clash], items: Items, editor: Editor
) -> tuple[list[Edit], str]:
    """The edits, and the reading that they pick."""
    grammar = items.grammar
    wanted: dict[str, int] = {}
    edits: list[Edit] = []
    for clash in clashes:
        terminal = grammar.terminals[clash.token]
        if terminal.precedence is None:
            wanted[editor.spelling(clash.token)] = _rank_of_lookahead(clash, items)
    infixes = {clash.token for clash in clashes}
    prefix_name = editor.unused_name("UNARY")
    rules = (items.rule(clash.reduced) for clash in clashes)
    for rule in dict.fromkeys(rules):
        tokens = [symbol for symbol in rule.rhs if grammar.is_terminal(symbol)]
        rank = _rank_of_rule(rule, grammar)
        name = prefix_name if tokens else editor.unused_name("SEQUENCE")
        if rule.origin.precedence is not None:
            if rule.precedence is None:
                wanted.setdefault(rule.origin.precedence.location.text, rank)
        elif not tokens or (rank == _RANKS["$prefix"] and tokens[-1] in infixes):
            edits.append(editor.with_precedence(rule.origin, name))
            wanted[name] = rank if tokens else max([rank, *wanted.values()])
        elif rule.precedence is None:
            wanted.setdefault(editor.spelling(tokens[-1]), rank)
    edits = [
        *dict.fromkeys(edits),
        *_level_edits(wanted, editor),
        *_associativity_edits(clashes, items, editor),
    ]
    return edits, _reading(wanted)


def _customary(token: int, grammar: Grammar) -> int | None:
    return _RANKS.get(grammar.terminals[token].kind.lower())


def _rank_of_lookahead(clash: Clash, items: Items) -> int:
    is_postfix = all(
        items.dot(item) and items.grammar.is_terminal(items.rest(item)[-1])
        for item in clash.rivals
    )
    known = _customary(clash.token, items.grammar)
    return (
        _RANKS["$postfix"]
        if is_postfix
        else _RANKS["$unknown"] if known is None else known
    )


def _rank_of_rule(rule: Production, grammar: Grammar) -> int:
    tokens = [symbol for symbol in rule.rhs if grammar.is_terminal(symbol)]
    if not tokens:
        return _RANKS["$juxtaposed"]
    known = _customary(tokens[0], grammar)
    if not grammar.is_terminal(rule.rhs[0]):
        return _RANKS["$unknown"] if known is None else known
    if known == _RANKS["not"]:
        return known
    # `if … then e` or `let … in e` reaches as far to the right as it can.
    is_keyword_form = (
        len(tokens) > 1 and grammar.terminals[tokens[0]].kind.isidentifier()
    )
    return _RANKS["="] if is_keyword_form else _RANKS["$prefix"]


def _level_edits(wanted: dict[str, int], editor: Editor) -> list[Edit]:
    levels = [level for level in editor.file.levels if level.symbols]
    ranks = [_RANKS.get(str(level.symbols[0]).strip("\"'").lower()) for level in levels]
    edits = []
    for rank, group in itertools.groupby(
        sorted(wanted, key=wanted.__getitem__), wanted.__getitem__
    ):
        if rank in ranks:
            edits.append(editor.added_to(levels[ranks.index(rank)], group))
        else:
            looser = [
                n for n, own in enumerate(ranks, 1) if own is not None and own < rank
            ]
            is_last = (
                all(own is None or own < rank for own in ranks)
                and rank >= _RANKS["$prefix"]
            )
            above = len(levels) if is_last else max(looser, default=0)
            edits.append(editor.new_level(above, _CUSTOMARY[rank][0], group))
    return edits


def _associativity_edits(
    clashes: Sequence[Clash], items: Items, editor: Editor
) -> list[Edit]:
    """`%precedence` does not say how an operator groups with itself."""
    grammar = items.grammar
    own = (grammar.terminals[clash.token].precedence for clash in clashes)
    rivals = (items.rule(clash.reduced).precedence for clash in clashes)
    levels = sorted({a.level for a, b in zip(own, rivals) if a is not None and a == b})
    return [
        editor.with_associativity(editor.file.levels[n - 1], "%left") for n in levels
    ]


def _reading(wanted: dict[str, int]) -> str:
    by_rank = itertools.groupby(
        sorted(wanted, key=wanted.__getitem__), wanted.__getitem__
    )
    parts = [
        f"{' '.join(group)} ({_CUSTOMARY[rank][0][1:]})" for rank, group in by_rank
    ]
    if not parts:
        return "equal operators group to the left"
    if len(parts) == 1:
        symbols, _, side = parts[0].rpartition(" ")
        return f"{symbols} groups to the {side[1:-1]}"
    return "from loosest to tightest, " + ", ".join(parts)
