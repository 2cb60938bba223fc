"""What GLR costs, with and without conflicts."""

from functools import partial

import lrcodegen
from benchmarks import inputs
from benchmarks.languages import JSON
from benchmarks.measuring import (
    attempt,
    best_times,
    check_equal,
    effort,
    print_speeds,
)


def token_count(grammar: str, text: str) -> int:
    parser = lrcodegen.load(grammar, tree=True)
    return sum(
        isinstance(node, parser.Token) for node in parser.walk(parser.parse(text))
    )


def glr() -> None:
    text = inputs.json_records(round(2500 * effort.share))
    parsers = {
        "tables": lrcodegen.load(JSON).parse,
        "glr": lrcodegen.load(JSON, algorithm="glr").parse,
    }
    check_equal({name: parse(text) for name, parse in parsers.items()})
    times = best_times({n: partial(parse, text) for n, parse in parsers.items()})
    print_speeds("GLR without a conflict", times, token_count(JSON, text), "token")
    for name, sizes, make in (
        ("unbounded_lookahead", (5_000, 50_000), lambda n: "b" * n + "d"),
        ("ambiguous", (50, 100), lambda n: "+".join("i" * n)),
    ):
        grammar = (inputs.ROOT / f"samples/textbook/{name}.bnf").read_text("utf-8")
        parser = lrcodegen.load(grammar, algorithm="glr")
        times = best_times(
            {str(n): partial(attempt, parser, make(n)) for n in sizes}, rounds=3
        )
        (_, small), (size, large) = times.items()
        print(
            f"{name}: {size} take {large:.2f} s, {large / small:.1f} times what {sizes[0]} take"
        )
