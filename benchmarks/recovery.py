"""How well recovery does when one token, or one character, of a real file is wrong."""

import random
import time
from collections.abc import Iterator
from functools import partial
from types import ModuleType

import lrcodegen
from benchmarks import inputs, published
from benchmarks.languages import sample
from benchmarks.measuring import effort, seconds_of
from tests.support import formats

_TRIALS = 1000
_SLIPS = 300  # for each language
_TYPED = "\"\"\"'''()[]{}=,.:#- \nxe1\\"
_FIXED_START = 1.0  # seconds that a repair may take, however short the file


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


def _slips(texts: list[str]) -> Iterator[tuple[str, str]]:
    """Each text with one character inserted or deleted. A third of them are quotes."""
    rng = random.Random(8)
    while True:
        text = rng.choice(texts)
        quotes = [n for n, character in enumerate(text) if character in "\"'"]
        place = rng.randrange(len(text))
        if rng.random() < 0.5:
            yield text, text[:place] + rng.choice(_TYPED) + text[place:]
        else:
            place = rng.choice(quotes) if quotes and rng.random() < 0.33 else place
            yield text, text[:place] + text[place + 1 :]


def _toml_files() -> list[str]:
    texts = published.texts("poetry", "**/*.toml") + published.texts("flask", "*.toml")
    return [text for text in texts if len(text) > 500 and _is_toml(text)]


def _is_toml(text: str) -> bool:
    try:
        formats.tomllib.loads(text)
    except formats.tomllib.TOMLDecodeError:
        return False
    return True


def one_wrong_character() -> None:
    count = _SLIPS // 5 if effort.quick else _SLIPS
    print(
        f"\nOne wrong character, {count} broken files{'a value':>10}{'one error':>11}"
        f"{'slowest':>10}  over 100 clean parses + {_FIXED_START:.0f} s"
    )
    python = [text for text in inputs.python_modules(1) if 500 < len(text) < 20_000]
    lua = [text for text in inputs.lua_files() if len(text) < 20_000]
    for name, texts in (("python", python), ("lua", lua), ("toml", _toml_files())):
        parser = lrcodegen.load(sample(name), recovery=True)
        results = []
        for clean, broken in _slips(texts):
            try:
                parser.parse(broken)
                continue
            except parser.ParseError:
                began = time.process_time()
            value, errors = parser.recover(broken)
            seconds = time.process_time() - began
            allowed = 100 * seconds_of(partial(parser.parse, clean)) + _FIXED_START
            results.append((value is not None, len(errors) == 1, seconds, allowed))
            if len(results) == count:
                break
        values, single, times, limits = zip(*results)
        print(
            f"{name:37}{sum(values) / count:10.1%}{sum(single) / count:11.1%}"
            f"{max(times):8.2f} s{sum(map(float.__gt__, times, limits)):6}"
        )
