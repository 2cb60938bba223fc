"""The speed of generated parsers."""

import gc
import json
import json.decoder
import json.scanner
import re
from collections import Counter
from functools import partial
from types import ModuleType
from typing import Any
from unittest import mock

import lrcodegen
from benchmarks import inputs, peers, translating
from benchmarks.measuring import (
    attempt,
    check_equal,
    median_times,
    peak_bytes,
    print_speeds,
)
from lrcodegen.grammar.model import Grammar

JSON = (inputs.ROOT / "samples/json.bnf").read_text("utf-8")
_LONG = "|".join(rf"\[{'=' * n}\[[\s\S]*?\]{'=' * n}\]" for n in range(4))


def both_back_ends(grammar: str, **options: Any) -> dict[str, ModuleType]:
    return {
        b: lrcodegen.load(grammar, backend=b, **options) for b in ("tables", "direct")
    }


def _compare(
    title: str,
    parsers: dict[str, peers.Parse],
    text: str,
    tokens: int,
    rounds: int = 21,
) -> None:
    times = median_times(
        {name: partial(parse, text) for name, parse in parsers.items()}, rounds
    )
    print_speeds(
        f"{title}: {len(text):,} characters, {tokens:,} tokens", times, tokens, "token"
    )


def token_count(grammar: str, text: str) -> int:
    parser = lrcodegen.load(grammar, tree=True)
    return sum(
        isinstance(node, parser.Token) for node in parser.walk(parser.parse(text))
    )


def _json_parsers() -> tuple[dict[str, peers.Parse], ModuleType]:
    ours = both_back_ends(JSON)
    patterns = translating.patterns_of(translating.grammar_of(JSON))
    parsers = {"Lark": peers.lark_json(patterns, ours["direct"])}
    parsers["PLY"] = peers.ply_json(patterns, ours["direct"])
    return (
        parsers | {name: module.parse for name, module in ours.items()},
        ours["direct"],
    )


def _pure_python_decoder(text: str) -> Any:
    with mock.patch("json.decoder.scanstring", json.decoder.py_scanstring):
        decoder = json.JSONDecoder()
        decoder.scan_once = json.scanner.py_make_scanner(decoder)
        return decoder.decode(text)


def json_values() -> None:
    indented = inputs.json_records(2500)
    value = json.loads(indented)
    parsers, ours = _json_parsers()
    parsers["json, in pure Python"] = _pure_python_decoder
    for layout, text in (("indented", indented), ("on one line", json.dumps(value))):
        check_equal({"json.loads": value} | {n: p(text) for n, p in parsers.items()})
        limit = {"findall alone": ours._TOKEN.findall}
        title = f"JSON to values, {layout}"
        _compare(title, parsers | limit, text, token_count(JSON, text))


def arithmetic() -> None:
    grammar = (inputs.ROOT / "benchmarks/grammars/arithmetic.bnf").read_text("utf-8")
    parsers = {"Lark": peers.lark_arithmetic()}
    parsers |= {name: module.parse for name, module in both_back_ends(grammar).items()}
    small = [inputs.arithmetic(size) for size in range(1, 60)]
    check_equal(
        {name: [parse(text) for text in small] for name, parse in parsers.items()}
    )
    text = inputs.arithmetic(30_000)
    check_equal({name: parse(text) for name, parse in parsers.items()})
    _compare("Arithmetic in ten levels", parsers, text, token_count(grammar, text))


def short_inputs() -> None:
    texts = inputs.short_json(100_000)
    parsers, _ = _json_parsers()
    check_equal({name: [*map(parse, texts[:1000])] for name, parse in parsers.items()})

    def parse_all(parse: peers.Parse) -> None:
        for text in texts:
            parse(text)

    times = median_times(
        {name: partial(parse_all, p) for name, p in parsers.items()}, rounds=3
    )
    print_speeds(
        f"{len(texts):,} JSON texts of 7 to 9 tokens", times, len(texts), "input"
    )


def _contents(tree: Any, grammar: Grammar) -> tuple[list[str], Counter[str]]:
    """The tokens, and how often each rule is used. Without precedence, Lark's operators
    nest differently."""
    texts, rules, work = [], Counter[str](), [tree]
    while work:
        node = work.pop()
        if hasattr(node, "children"):
            number = str(getattr(node, "data", ""))[1:]
            rules[grammar.nonterminals[int(number)].name if number else node.kind] += 1
            work += node.children
        else:
            texts.append(getattr(node, "text", None) or node.value)
    return texts, rules


def trees() -> None:
    for name, text in (
        ("json", inputs.json_records(2500)),
        ("lua", inputs.lua_program()),
    ):
        if text is None:
            print("\nLua trees were not measured: install Debian's lua-penlight")
            continue
        source = (inputs.ROOT / f"samples/{name}.bnf").read_text("utf-8")
        # lark-rust has neither back-references nor \A, so all go without them.
        source = source.replace(" SHEBANG\n", "\n")
        source = re.sub(r"(?m)^LONG ::= .*", lambda _: f"LONG ::= /{_LONG}/", source)
        grammar = translating.grammar_of(source)
        parsers = {
            n: translating.lark_trees(grammar, n, **plugin)
            for n, plugin in translating.lark_plugins()
        }
        parsers |= {n: m.parse for n, m in both_back_ends(source, tree=True).items()}
        check_equal(
            {n: _contents(parse(text), grammar) for n, parse in parsers.items()}
        )
        tokens = token_count(source, text)
        _compare(f"Parse trees of {name}", parsers, text, tokens, 9)
        gc.disable()
        _compare("The same, with the collector off for all", parsers, text, tokens, 9)
        gc.enable()
        peaks = {
            n: peak_bytes(partial(parsers[n], text))
            for n in ("Lark", "tables", "direct")
        }
        print(
            "peak memory:",
            ", ".join(
                f"{n} {b / 1e6:.1f} MB ({b / peaks['Lark']:.2f})"
                for n, b in peaks.items()
            ),
        )


def glr() -> None:
    text = inputs.json_records(2500)
    parsers = {
        "tables": lrcodegen.load(JSON).parse,
        "glr": lrcodegen.load(JSON, algorithm="glr").parse,
    }
    check_equal({name: parse(text) for name, parse in parsers.items()})
    _compare("GLR without a conflict", parsers, text, token_count(JSON, text))
    for name, sizes, make in (
        ("unbounded_lookahead", (5_000, 50_000), lambda n: "b" * n + "d"),
        ("ambiguous", (50, 100), lambda n: "+".join("i" * n)),
    ):
        grammar = (inputs.ROOT / f"samples/textbook/{name}.bnf").read_text("utf-8")
        parser = lrcodegen.load(grammar, algorithm="glr")
        times = median_times(
            {str(n): partial(attempt, parser, make(n)) for n in sizes}, rounds=3
        )
        (_, small), (size, large) = times.items()
        print(
            f"{name}: {size} take {large:.2f} s, {large / small:.1f} times what {sizes[0]} take"
        )
