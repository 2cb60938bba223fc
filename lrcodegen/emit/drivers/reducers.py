"""Plans the functions that a table-driven parser calls to reduce.

Productions whose reducers would be equal share one, which is named for the first.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Iterable
from dataclasses import dataclass

from lrcodegen.emit.naming import spelled_out, unused, words_of
from lrcodegen.emit.reducing.namespace import Namespace
from lrcodegen.emit.reducing.reductions import reducer_steps
from lrcodegen.emit.reducing.steps import Step, tidied
from lrcodegen.grammar import values
from lrcodegen.grammar.model import Grammar

_MOST_WORDS = 4  # that tell a reducer from the others of its rule


@dataclass(frozen=True)
class ReducerPlan:
    name: str
    steps: tuple[Step, ...]
    productions: list[int]


@dataclass(frozen=True)
class Rule:
    reducer: str  # "None" if it only passes a value on
    length: int
    lhs: int
    tree_kind: str  # empty unless it makes a tree


@dataclass(frozen=True)
class RulesPlan:
    rules: dict[int, Rule]  # by production
    reducers: list[ReducerPlan]


def plan_reducers(
    reduced: Iterable[int], namespace: Namespace, need_cells: Container[int] = ()
) -> RulesPlan:
    """The rules in `need_cells` get a reducer even where they only pass a value on."""
    grammar, reduced = namespace.grammar, list(reduced)
    sharers: dict[tuple[Step, ...], list[int]] = {}
    for number in reduced:
        production = grammar.productions[number]
        if steps := reducer_steps(production, namespace, production.lhs in need_cells):
            sharers.setdefault(steps, []).append(number)
    caught = "Exception" if namespace.features.recovers else "ParseError"
    reducers = [
        ReducerPlan(name, tidied(steps, caught=caught), numbers)
        for name, (steps, numbers) in zip(
            _names(grammar, sharers.values()), sharers.items()
        )
    ]
    names = {number: each.name for each in reducers for number in each.productions}
    rules = {}
    for number in reduced:
        production = grammar.productions[number]
        value = production.value
        kind = value.kind if isinstance(value, values.TreeOf) else ""
        reducer = names.get(number, "None")
        rules[number] = Rule(reducer, len(production.rhs), production.lhs, kind)
    return RulesPlan(rules, reducers)


def _names(grammar: Grammar, groups: Iterable[list[int]]) -> list[str]:
    """Name each reducer by the fewest words of its production that tell it apart."""
    all_words = [_words(grammar, numbers) for numbers in groups]
    counts = Counter(words[:n] for words in all_words for n in range(1, len(words) + 1))
    taken: dict[str, None] = {}
    for words in all_words:
        lengths = range(1, len(words) + 1)
        length = next((n for n in lengths if counts[words[:n]] == 1), len(words))
        taken[unused("_reduce_" + "_".join(words[:length]), taken)] = None
    return list(taken)


def _words(grammar: Grammar, numbers: list[int]) -> tuple[str, ...]:
    """The rule of some productions, and then their label or their first symbols."""
    first = grammar.productions[numbers[0]]
    owners = {grammar.productions[number].owner for number in numbers}
    if len(owners) > 1 or (numbers[1:] and grammar.role_of(first) == "list"):
        if isinstance(first.value, values.Append):
            return ("append_after_separator" if len(first.rhs) > 2 else "append",)
        shape = {values.TreeOf: "tree", values.ListOf: "list"}.get(
            type(first.value), "value"
        )
        return (f"{shape}_of_{len(first.rhs)}",)
    words = [words_of(first.owner.partition("(")[0], 24) or "rule"]
    if isinstance(first.value, values.Node):
        words.append(words_of(first.value.label) or "node")
        symbols = first.rhs[1:]
    elif grammar.role_of(first) != "rule":
        words.append(grammar.role_of(first))
        symbols = first.rhs
    else:
        symbols = first.rhs
    for symbol in symbols[:_MOST_WORDS]:
        words.append(word_for(grammar, symbol))
        if len("_".join(words)) > 32:
            break
    return (*words, "empty") if not first.rhs else tuple(words)


def word_for(grammar: Grammar, symbol: int) -> str:
    """A word that stands for a symbol in a Python name."""
    if not grammar.is_terminal(symbol):
        role = grammar.nonterminal(symbol).role
        name = grammar.names[symbol].partition("(")[0]
        return (words_of(name, 16) or "rule") if role == "rule" else role
    terminal = grammar.terminals[symbol]
    if terminal.literal:
        return words_of(spelled_out(terminal.literal), 24)
    return (
        "pattern"
        if terminal.name.startswith("/")
        else words_of(terminal.name, 16) or "token"
    )
