"""Following conflicts

At a conflict the stack becomes a graph (Tomita). Its top cell then has the state
`_FORKED`, and for its value the top vertices and whether any text was read in two ways.
A vertex is a plain cell, or a list: a state, and its edges (vertex below, forest).
No action runs until one way is left; the graph then becomes a plain stack again.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from lrcodegen.runtime.generated import _CONFLICTS, _KINDS, _STATELESS_MODE
from lrcodegen.runtime.parsing.forests import _check_unambiguous, _evaluated, _readings
from lrcodegen.runtime.parsing.ranking import _keep_highest_dprec, _keep_winners_of_ties
from lrcodegen.runtime.parsing.states import (
    _rule,
    _settled_dry,
    _State,
    _state,
    _tried_by_tables,
)
from lrcodegen.runtime.parsing.tables import _run_tables
from lrcodegen.runtime.results.leaves import _leaf
from lrcodegen.runtime.scanning.ties import _Tie
from lrcodegen.runtime.switches import BUILDS_TREE, HAS_DPREC, HAS_TIES

if TYPE_CHECKING:
    from lrcodegen.runtime.shapes import _Stack, _Token


def _forked_state() -> _State:
    """A state that reads a token and refuses it, which leaves it to `_run_glr`."""
    state = _State("")
    state.reductions, state.mode = dict.fromkeys((*_KINDS, "", None)), _STATELESS_MODE
    state.reads = True
    return state


_FORKED = _forked_state()


def _every_reading(parser: Any) -> Iterator[Any]:
    """Parse with a graph from the start, since each reading needs values of its own."""
    parser.wants_all = True
    tops = [parser.stack], True
    parser.stack = parser.before = (_FORKED, None, tops, None, parser.stack[4])
    readings: Iterator[Any] = parser.parse_whole()
    return readings


def _run_glr(parser: Any, token: Any) -> _Token | None:
    while True:
        is_tie = False
        if HAS_TIES:
            is_tie = token is not None and isinstance(token[0], _Tie)
        if not is_tie and (token := _run_tables(parser, token)) is None:
            return None
        after = _forked(parser.stack, token, parser) if token[0] else None
        if after is None:
            refused: _Token = token
            return refused
        parser.stack = parser.before = after
        if after[0] is None:
            return None
        parser.last, token = token, None


def _tried_by_glr(stack: _Stack, kind: str) -> _Stack | None:
    is_tie = False
    if HAS_TIES:
        is_tie = isinstance(kind, _Tie)
    if not is_tie:
        stack = _settled_dry(stack, kind)
        if after := _tried_by_tables(stack, kind):
            return after
    after = _forked(stack, (kind, "", 0, 0), None)
    return _settled_dry(after, None) if after and after[0] else after


@cache
def _actions(state: _State, kind: str) -> tuple[Any, list[Any]]:
    """The state that a kind is shifted to, if any, and the rules that it calls for."""
    rule = state.reductions[kind]
    if conflict := _CONFLICTS.get(state.name, {}).get(kind):
        return conflict[0] and _state(conflict[0]), [*map(_rule, conflict[1:])]
    return state.moves.get(kind), [rule] if rule else []


def _edges(vertex: Any) -> Any:
    return vertex[1] if isinstance(vertex, list) else [(vertex[1], vertex)]


def _forked(stack: _Stack, token: _Token, parser: Any) -> Any:
    """The stack after a token, on every way that takes it. Actions need a `parser`."""
    tops, is_ambiguous = stack[2] if stack[0] is _FORKED else ([stack], False)
    base = parser.source.base if parser else 0
    start, end = base + token[2], base + token[3]
    shifted: dict[_State, list[Any]] = {}
    for rank, kind in enumerate(getattr(token[0], "kinds", token[:1])):
        losses, value = (1, -start, rank) if rank else (), token[1]
        if BUILDS_TREE:
            value = _leaf(kind, value, start, end)
        leaf = losses, None, value, start, end
        made, is_packed = _reduced_everywhere(tops, kind, stack[-1])
        is_ambiguous |= is_packed
        for vertex in (*tops, *made):
            target, _ = _actions(vertex[0], kind)
            if kind == "$end" and vertex[0].accepts:
                forest = _edges(vertex)[0][1]
                return None, None, parser and _result(forest, is_ambiguous, parser)
            if target:
                shifted.setdefault(target, [target, []])[1].append((vertex, leaf))
    tops = list(shifted.values())
    if len(tops) == 1 and not is_ambiguous and (plain := _plain(tops[0], parser)):
        return plain
    return (_FORKED, None, (tops, is_ambiguous), None, end) if tops else None


def _reduced_everywhere(tops: list[Any], kind: str, end: Any) -> tuple[list[Any], bool]:
    """The vertices that reductions add, and whether two of them read the same text."""
    made: dict[_State, list[Any]] = {}
    forests: dict[tuple[_State, int], list[Any]] = {}
    empty_edges: list[tuple[Any, Any, bool]] = []
    work = [(top, _edges(top), True) for top in tops]
    while work:
        vertex, edges, is_new = work.pop()
        for rule in _actions(vertex[0], kind)[1]:
            paths: list[Any] = [(vertex, ())] if is_new else []
            if rule.length:
                paths = [(below, (forest,)) for below, forest in edges]
            for _ in range(rule.length - 1):
                paths = [(b, (f, *rest)) for v, rest in paths for b, f in _edges(v)]
            for below, children in paths:
                state = rule.goto[below[0]]
                if (state, id(below)) not in forests:
                    start = next((c[-2] for c in children if c[-2] is not None), None)
                    forest: list[Any] = [None, {}, start, end]
                    forests[state, id(below)] = forest
                    # Paths that begin with an empty rule may run through the new edge.
                    work += empty_edges if state in made else ()
                    target = made.setdefault(state, [state, []])
                    work.append((target, [(below, forest)], not target[1]))
                    target[1].append((below, forest))
                    if made.get(below[0]) is below:
                        empty_edges.append((target, [(below, forest)], False))
                readings = forests[state, id(below)][1]
                readings[(rule, *map(id, children))] = (rule, children)
    new = list(forests.values())
    if HAS_DPREC:
        _keep_highest_dprec(new)
    if HAS_TIES:
        _keep_winners_of_ties(new)
    return list(made.values()), any(len(forest[1]) > 1 for forest in new)


def _plain(vertex: Any, parser: Any) -> _Stack | None:
    """The graph as a plain stack, its actions run, if there is but one way down."""
    way = []
    while isinstance(vertex, list) and len(vertex) == 2 and len(vertex[1]) == 1:
        way.append(vertex)
        vertex = vertex[1][0][0]
    if isinstance(vertex, list):
        for each in way:
            each.append("forks below")  # so that no later walk comes this far
        return None
    stack: _Stack = vertex
    for state, ((_, forest),) in reversed(way):
        cell = _evaluated(forest, parser.source, []) if parser else (None, None, None)
        stack = (state, stack, *cell[2:])
    return stack


def _result(forest: Any, is_ambiguous: bool, parser: Any) -> Any:
    if parser.wants_all:
        return _readings(forest, parser.source)
    if is_ambiguous:
        _check_unambiguous(forest, parser.source)
    return _evaluated(forest, parser.source, [])[2]
