"""How well recovery does when one token of a real file is wrong."""

import random
from collections.abc import Iterator
from types import ModuleType

import lrcodegen
from benchmarks import inputs

_TRIALS = 1000


def _damaged(parser: ModuleType, texts: list[str]) -> Iterator[str]:
    """A token is deleted, or one from elsewhere in the file is inserted or put for it."""
    rng = random.Random(7)
    trees = ((text, parser.walk(parser.parse(text))) for text in texts)
    files = [
        (t, [n for n in nodes if isinstance(n, parser.Token)]) for t, nodes in trees
    ]
    for _ in range(_TRIALS):
        text, tokens = rng.choice(files)
        token, other = rng.choice(tokens), rng.choice(tokens).text
        put = rng.choice(["", f"{other} {token.text}", other])
        yield f"{text[: token.start]} {put} {text[token.end :]}"


def one_wrong_token() -> None:
    print(
        f"\nOne wrong token, {_TRIALS:,} trials{'invalid':>12}{'a value':>10}{'one error':>11}{'errors':>8}"
    )
    for name, texts in (("json", inputs.json_files()), ("lua", inputs.lua_files())):
        if not texts:
            print(f"{name}: not measured, for want of real files")
            continue
        grammar = (inputs.ROOT / f"samples/{name}.bnf").read_text("utf-8")
        parser = lrcodegen.load(grammar, tree=True, recovery=True)
        damaged = list(_damaged(parser, texts))
        for strategy in ("repair", "panic"):
            results = (parser.recover(text, strategy=strategy) for text in damaged)
            invalid = [
                (value is not None, len(errors)) for value, errors in results if errors
            ]
            values = sum(has_value for has_value, _ in invalid) / len(invalid)
            single = sum(count == 1 for _, count in invalid) / len(invalid)
            total = sum(count for _, count in invalid)
            print(
                f"{name + ', ' + strategy:29}{len(invalid):12}{values:10.1%}{single:11.1%}{total:8}",
                flush=True,
            )
