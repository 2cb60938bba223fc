"""What ten times the input costs."""

import gc
import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial

import lrcodegen
from benchmarks import modules
from benchmarks.languages import BACKENDS, JSON, Language, sample
from benchmarks.measuring import (
    Task,
    attempt,
    best_times,
    effort,
    import_file,
    peak_bytes,
    seconds_of,
)
from benchmarks.peers import Parse
from benchmarks.report import Table, at_most

_TABLE = Table(
    ("Ten times",),
    tuple(f"{what}, `{each}`" for what in ("Time", "Memory") for each in BACKENDS),
)
_MOST = 13
_LONGEST = 1_000_000  # characters, in the smaller text of a pair


@dataclass(frozen=True)
class Shape:
    grammar: str
    make: Callable[[int], str]
    is_valid: bool = True


_C, _TEMPLATE = sample("c"), sample("template")
_FREE_TEXT = r"""
%ignore / +/ /\n+/
s ::= (N | '"' D '"')+
N ::= /[a-z]+/
D ::= /(?:[$](?=[^{])|[^"$])+/
"""
# Only the bottom of the stack tells whether ">>" can end the list.
_RIGHT_RECURSION = """
s    ::= list | "<" list ">>"
list ::= item list | item
item ::= ">" | /[a-z]+/
"""

SHAPES = {
    "json-list": Shape(JSON, lambda n: "[" + "12,\n" * n + "0]"),
    "json-nesting": Shape(JSON, lambda n: "[" * n + "]" * n),
    "json-strings": Shape(JSON, lambda n: "[" + '"ab", ' * n + "0]"),
    "json-late-error": Shape(JSON, lambda n: "[" + "12, " * n + "]", is_valid=False),
    "free-text": Shape(_FREE_TEXT, lambda n: "ab " * n),
    "c-scopes": Shape(_C, lambda n: "int f()" + "{a;" * n + "}" * n),
    "c-bad-number": Shape(_C, lambda n: "int a=0x" + "1" * n + "z;", is_valid=False),
    "c-open-comments": Shape(_C, lambda n: "int a = b" + " /*c" * n + ";"),
    "right-list": Shape(_RIGHT_RECURSION, lambda n: "ab " * n),
    "right-list-overlap": Shape(_RIGHT_RECURSION, lambda n: "a >>" * n),
    "template-text": Shape(_TEMPLATE, lambda n: "plain text " * n),
}


def of_language(name: str, language: Language) -> None:
    texts = language.texts(effort.share / 20)
    parsers = [language.load(backend).parse for backend in BACKENDS]
    _add_row(name, parsers, partial(language.repeat, texts))


def of_shape(name: str, shape: Shape) -> None:
    files = (modules.current(shape.grammar, backend=b, tree=False) for b in BACKENDS)
    parsers = [
        parser.parse if shape.is_valid else partial(attempt, parser)
        for parser in map(import_file, files)
    ]
    _add_row(f"shape-{name}", parsers, shape.make)


def _add_row(name: str, parsers: list[Parse], make: Callable[[int], str]) -> None:
    times, peaks = zip(*(_tenfold(name, parse, make) for parse in parsers))
    _TABLE.add(f"`{name}`", *(f"{ratio:.1f}" for ratio in times + peaks))
    at_most(_MOST, max(times + peaks), f"{name}, the most for ten times the input")


def _tenfold(
    name: str, parse: Parse, make: Callable[[int], str]
) -> tuple[float, float]:
    """The ratios of time and of memory."""
    count = _count_within_budget(parse, make)
    small, large = make(count), make(10 * count)
    tasks = {"small": partial(parse, small), "large": partial(parse, large)}
    time = _time_ratio(tasks)
    if time > 4 * _MOST:
        return time, math.nan  # tracing a quadratic parser would take minutes
    if time > _MOST:
        gc.disable()
        print(
            f"({name}: {time:.1f}, and {_time_ratio(tasks):.1f} with the collector off)"
        )
        gc.enable()
    return time, peak_bytes(tasks["large"]) / peak_bytes(tasks["small"])


def _count_within_budget(parse: Parse, make: Callable[[int], str]) -> int:
    """The first that takes long enough to be timed. Small steps keep a quadratic one near it."""
    budget = 0.004 if effort.quick else 0.01
    count = 1
    while len(text := make(count)) < _LONGEST:
        # Twice, since a parser's first use may compile patterns.
        if all(seconds_of(partial(parse, text)) > budget for _ in range(2)):
            break
        count += count // 3 + 1
    return count


def _time_ratio(tasks: Mapping[str, Task]) -> float:
    times = best_times(tasks, rounds=3)
    return times["large"] / times["small"]


_KEEPS_NOTHING = """
%token NAME
lines ::= ε => None
        | lines NAME "=" NAME ";" => None
"""


def token_streams() -> None:
    """The peak should not depend on the number of tokens."""
    counts = (100_000, 1_000_000) if effort.quick else (1_000_000, 10_000_000)
    print("\nPeak memory of parse_tokens, with actions that keep nothing")
    for backend in BACKENDS:
        parser = lrcodegen.load(_KEEPS_NOTHING, backend=backend)
        peaks = {
            n: peak_bytes(partial(parser.parse_tokens, _tokens(n))) for n in counts
        }
        print(
            f"{backend:8}",
            ", ".join(
                f"{peak / 1e3:,.1f} kB for {n:,} tokens" for n, peak in peaks.items()
            ),
        )


def _tokens(count: int) -> Iterator[tuple[str, str]]:
    line = [("NAME", "a"), ("=", "="), ("NAME", "b"), (";", ";")]
    return itertools.islice(itertools.cycle(line), count)
