"""What ten times the grammar costs, and how soon one past a limit is refused."""

import contextlib
import itertools
import random
import re
import string
from collections.abc import Callable
from functools import partial

import lrcodegen
from benchmarks.measuring import best_times
from lrcodegen.grammar import limits


def words(count: int) -> list[str]:
    chance = random.Random(count)
    found: dict[str, None] = {}
    while len(found) < count:
        found[
            "".join(chance.choices(string.ascii_lowercase, k=chance.randint(4, 9)))
        ] = None
    return list(found)


def literals(count: int) -> str:
    return "word ::= " + "\n | ".join(f'"{word}"' for word in words(count))


def numbered_literals(count: int) -> str:
    """Many begin with another, so that the scanner has to choose."""
    return "text ::= (" + "\n | ".join(f'"k{n}"' for n in range(count)) + ")+"


def keywords(count: int) -> str:
    return f"text ::= (word | NAME)*\n{literals(count - 1)}\nNAME ::= /[a-z]+/"


def pattern_of_words(count: int) -> str:
    return f"text ::= WORD+\nWORD ::= /{'|'.join(words(count))}/"


def unit_rules(count: int) -> str:
    chain = "".join(f"r{n} ::= r{n + 1}\n" for n in range(count - 1))
    return f'{chain}r{count - 1} ::= "x" @Leaf'


def productions(count: int) -> str:
    """Each is five tokens, so that they share most of their states."""
    spelled = itertools.product([f'"{digit}"' for digit in range(11)], repeat=5)
    return "s ::= " + "\n|".join(map(" ".join, itertools.islice(spelled, count)))


# With the size of the larger grammar.
SHAPES: dict[str, tuple[Callable[[int], str], int]] = {
    "literals": (literals, limits.MAX_TOKENS),
    "numbered literals": (numbered_literals, limits.MAX_TOKENS),
    "keywords": (keywords, limits.MAX_TOKENS),
    "words in a pattern": (pattern_of_words, 9_990),
    "a chain of unit rules": (unit_rules, 3_000),
    "productions": (productions, limits.MAX_PRODUCTIONS),
}
_PAST_A_LIMIT = {
    "literals": limits.MAX_TOKENS + 1,
    "productions": limits.MAX_PRODUCTIONS + 1,
    "words in a pattern": 14_000,
}


def large_grammars() -> None:
    print(
        f"\nTen times the grammar{'size':>10}{'seconds':>9}{'time':>7}{'refusing':>10}"
    )
    for shape, (make, size) in SHAPES.items():
        tasks = {
            "small": partial(_generate, make(size // 10)),
            "large": partial(_generate, make(size)),
        }
        if shape in _PAST_A_LIMIT:
            tasks["refused"] = partial(_refuse, make(_PAST_A_LIMIT[shape]))
        times = best_times(tasks, rounds=1 if shape == "productions" else 3)
        large = times["large"]
        refusing = f"{times['refused'] / large:10.2f}" if "refused" in times else ""
        print(f"{shape:22}{size:9,}{large:9.2f}{large / times['small']:7.1f}{refusing}")


def _generate(grammar: str) -> None:
    re.purge()
    lrcodegen.generate(grammar, max_states=200_000)


def _refuse(grammar: str) -> None:
    with contextlib.suppress(lrcodegen.GrammarError):
        _generate(grammar)
        raise SystemExit("a grammar past a limit was taken")
