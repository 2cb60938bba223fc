"""The rules of a parser"""

from __future__ import annotations

from functools import lru_cache
from types import FunctionType, MethodType, SimpleNamespace
from typing import Any

from lrcodegen.compat.ply.runtime.basics import GrammarError, YaccError


class _Grammar:
    """Holds everything that the tables depend on.

    The `signature` is the same as text: the `heading`, and then a line for each rule.
    """

    def __init__(
        self, method: str, start: Any, tokens: Any, levels: Any, functions: Any
    ) -> None:
        self.method, self.start, self.tokens, self.levels = (
            method,
            start,
            tokens,
            levels,
        )
        self.functions = [name for _, _, name, _, _ in functions]
        self.rules = [rule for each in functions for rule in _rules_in(*each)]
        lines = [f"%method {method}", f"%start {start or '(the first rule)'}"]
        lines += [f"%{' '.join(level)}" for level in (("token", *tokens), *levels)]
        self.heading = "\n".join(lines) + "\n%%\n"
        lines = [" ".join([rule.name, ":", *rule.words]) for rule in self.rules]
        # Of two reductions, that on the lower line wins, whatever their files.
        numbers = [rule.line for rule in self.rules]
        if numbers != (distinct := sorted(set(numbers))):
            ranks = {number: str(rank) for rank, number in enumerate(distinct)}
            lines.append(f"%lines {' '.join(ranks[number] for number in numbers)}")
        self.signature = self.heading + "\n".join(lines)


_grammar_of = lru_cache(maxsize=64)(_Grammar)  # some programs call `yacc` for each text


def _read_grammar(definitions: dict[str, Any], method: str, start: Any) -> _Grammar:
    functions = sorted(
        (
            getattr(each, "co_firstlineno", each.__code__.co_firstlineno),
            each.__module__ or "",
            name,
            each.__code__.co_filename,
            each.__doc__ or "",
        )
        for name, each in definitions.items()
        if name.startswith("p_") and name != "p_error"
        if isinstance(each, (FunctionType, MethodType))
    )
    if not definitions.get("tokens") or not functions:
        raise YaccError("a parser needs a list named tokens, and functions named p_...")
    levels = tuple(map(tuple, definitions.get("precedence") or ()))
    tokens = tuple(sorted(set(definitions["tokens"])))
    start = start or definitions.get("start")
    if not all(isinstance(w, str) for w in (start or "", *tokens, *sum(levels, ()))):
        raise YaccError("start, tokens and precedence must hold only strings")
    return _grammar_of(method, start, tokens, levels, tuple(functions))


def _rules_in(first: int, module: str, function: str, file: str, text: str) -> Any:
    name = None
    for line, words in enumerate(map(str.split, text.splitlines()), first + 1):
        if words[:1] == ["|"] and name is not None:
            words = words[1:]
        elif words[1:2] in ([":"], ["::="]):
            name, words = words[0], words[2:]
        elif words:
            raise GrammarError(
                f"{file}:{line}: a rule begins with `name :`, or with `|`"
            )
        else:
            continue
        yield SimpleNamespace(
            name=name, words=words, function=function, file=file, line=line
        )


class Production:
    """Describes one rule in `LRParser.productions`."""

    def __init__(
        self, line: str, func: str | None = None, function: Any = None
    ) -> None:
        self.name, _, *words = line.partition(" %prec ")[0].split(" ")
        symbols = [word[1:-1] if word[0] in "'\"" else word for word in words]
        self.len, self.func, self.callable = len(symbols), func, function
        self.str = f"{self.name} -> {' '.join(symbols) or '<empty>'}"

    def __str__(self) -> str:
        return f"{self.str}"
