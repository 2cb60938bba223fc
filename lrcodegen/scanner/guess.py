"""One pattern that guesses the next token without asking the parser.

Python's `re` takes the first alternative that matches, not the longest. So the
alternatives are put in an order in which the first is the longest; where no order can
promise that, the pattern says that it is in doubt.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce
from operator import or_

from lrcodegen.grammar.patterns import has_top_level_choice, with_group_names
from lrcodegen.scanner import regexes
from lrcodegen.scanner.alphabet import ASCII
from lrcodegen.scanner.keywords import Words
from lrcodegen.scanner.lexemes import LINE_BREAK, Lexeme, Lexemes
from lrcodegen.scanner.nfa import ATOMS

DOUBT = ""
LITERAL = "$literal"


@dataclass(frozen=True)
class Branch:
    """`kind` is a token's, None for ignored text, DOUBT, LITERAL or LINE_BREAK."""

    regex: str
    kind: str | None
    comment: str
    lexemes: tuple[Lexeme, ...]


@dataclass(frozen=True)
class Guess:
    skip: str  # for the ignored text that no token competes with
    branches: tuple[Branch, ...]


def plan_guess(lexemes: Lexemes, words: Words) -> Guess:
    guessed = [x for x in lexemes if x not in words.covered and not x.terminal.is_raw]
    scanned = [lexeme for lexeme in guessed if _needs_call(lexeme)]
    others = dict.fromkeys(lexeme for lexeme in guessed if not _needs_call(lexeme))
    beaten_by = {
        lexeme: [
            other
            for other in lexemes.neighbours(lexeme)
            if other in others and _can_beat(other, lexeme, lexemes, words)
        ]
        for lexeme in others
    }
    order = _ordered(beaten_by)
    skipped: list[Lexeme] = []
    for lexeme in order:
        if (
            lexeme.is_ignored
            and lexeme.kind != LINE_BREAK
            and set(beaten_by[lexeme]) <= set(skipped)
            and not any(_can_meet(lexeme, other, lexemes) for other in scanned)
        ):
            skipped.append(lexeme)
    names = (f"p{number}_" for number in itertools.count(1))
    branches = [
        Branch(_copy(x, names), DOUBT, f"perhaps {x.terminal.name}", (x,))
        for x in scanned
    ]
    places = {lexeme: n for n, lexeme in enumerate(order) if lexeme not in skipped}
    for lexeme, place in places.items():
        if rivals := [x for x in beaten_by[lexeme] if places.get(x, -1) > place]:
            either = "|".join(_copy(rival, names) for rival in rivals)
            regex = f"(?={either}){_copy(lexeme, names)}"
            comment = f"{lexeme.terminal.name}, unless another is longer"
            branches.append(Branch(regex, DOUBT, comment, (lexeme,)))
        branches.append(_branch(lexeme, names))
    return Guess(_skip(skipped, names), tuple(_with_literals_joined(branches)))


def _needs_call(lexeme: Lexeme) -> bool:
    terminal = lexeme.terminal
    return terminal.scan is not None or (
        lexeme.is_ignored and terminal.guard is not None
    )


def _can_meet(one: Lexeme, other: Lexeme, lexemes: Lexemes) -> bool:
    overlap = lexemes.overlap(one, other)
    return bool(overlap.tie or overlap.first_longer or overlap.second_longer)


def _can_beat(one: Lexeme, other: Lexeme, lexemes: Lexemes, words: Words) -> bool:
    """Whether `one` must be tried before `other`."""
    if one is other or (one in words.whole and other in words.word_like):
        return False
    if one in words.word_like and other in words.word_like:
        return lexemes.rank[one] < lexemes.rank[other]
    overlap = lexemes.overlap(one, other)
    if overlap.first_longer:
        return True
    if one.is_ignored and other.is_ignored:
        return bool(overlap.tie) and one.kind == LINE_BREAK
    # A token's text is looked up among the literals, which settles their ties.
    is_looked_up = one.is_literal and not other.is_ignored
    return (
        bool(overlap.tie)
        and lexemes.rank[one] < lexemes.rank[other]
        and not is_looked_up
    )


def _ordered(beaten_by: dict[Lexeme, list[Lexeme]]) -> list[Lexeme]:
    """Each after all that can beat it, as far as cycles allow."""
    waiting = {lexeme: set(others) for lexeme, others in beaten_by.items()}
    order: list[Lexeme] = []
    while waiting:
        ready = [lexeme for lexeme, others in waiting.items() if not others]
        # Literals go together while they can, to share one branch.
        chosen = [lexeme for lexeme in ready if lexeme.is_literal] or ready
        chosen = chosen or [
            max(waiting, key=lambda x: (not x.is_literal, -len(waiting[x])))
        ]
        order += chosen
        for lexeme in chosen:
            del waiting[lexeme]
        for others in waiting.values():
            others.difference_update(chosen)
    return order


def _copy(lexeme: Lexeme, names: Iterator[str]) -> str:
    regex = lexeme.fast_regex
    regex = with_group_names(regex, next(names)) if "(?P<" in regex else regex
    return f"(?:{regex})" if has_top_level_choice(regex) else regex


def _branch(lexeme: Lexeme, names: Iterator[str]) -> Branch:
    kind: str | None = LITERAL if lexeme.is_literal else lexeme.kind
    if lexeme.is_ignored and kind != LINE_BREAK:
        kind = None
    comment = "a line break" if kind == LINE_BREAK else lexeme.terminal.name
    return Branch(_copy(lexeme, names), kind, comment, (lexeme,))


def _with_literals_joined(branches: list[Branch]) -> Iterator[Branch]:
    for is_literal, run in itertools.groupby(branches, lambda b: b.kind == LITERAL):
        if is_literal:
            joined = tuple(lexeme for branch in run for lexeme in branch.lexemes)
            regex = regexes.of_choice([lexeme.regex for lexeme in joined])
            yield Branch(regex, LITERAL, "literals", joined)
        else:
            yield from run


def _skip(skipped: list[Lexeme], names: Iterator[str]) -> str:
    """`\\s*(?:comment\\s*)*` is the same as `(?:\\s+|comment)*`, and much faster."""
    for lexeme in skipped:
        others = [other for other in skipped if other is not lexeme]
        run = run_of_characters(lexeme)
        if run and not any(other.first & lexeme.first for other in others):
            if not others:
                return run
            either = "|".join(_copy(other, names) for other in others)
            either = f"(?:{either})" if len(others) > 1 else either
            loop = f"(?:{either}{run})*"
            first = reduce(or_, (other.first for other in others))
            if first <= ASCII:  # most tokens are spared the cost of entering the loop
                loop = f"(?:(?!{regexes.of_classes(first)})|{loop})"
            return run + loop
    return f"(?:{'|'.join(_copy(x, names) for x in skipped)})*" if skipped else ""


def run_of_characters(lexeme: Lexeme) -> str | None:
    """`x*`, if the pattern is `x` or `x+` for a single character `x`."""
    atom = re.sub(r"(?<!\\)\+$", "", lexeme.regex)
    (operator, argument), *rest = lexeme.tree
    if atom != lexeme.regex and str(operator) == "MAX_REPEAT" and len(argument[2]) == 1:
        operator = argument[2][0][0]
    is_atom = not rest and str(operator) in ATOMS and not has_top_level_choice(atom)
    return f"{atom}*" if is_atom else None
