"""This tree's modules beside those that the release generates from the same grammars."""

import re
from dataclasses import astuple, dataclass
from functools import cache, partial
from pathlib import Path
from statistics import geometric_mean

from benchmarks import modules
from benchmarks.languages import BACKENDS, LANGUAGES, WITH_SHORT, Language
from benchmarks.measuring import (
    best_times,
    check_equal,
    effort,
    import_file,
    parse_each,
)
from benchmarks.report import SPEEDS, Table, at_least, at_most

_TABLE = Table(("Suite",), (*SPEEDS, "Lines", "Import time", "`direct` / `tables`"))
_LEAST_GAIN = 1.15
_GAINS = {"json-indented": 1.3, "json-line": 1.3, "short": 1.8}


@dataclass(frozen=True)
class Ratios:
    tables: float
    direct: float
    lines: float
    import_time: float
    direct_over_tables: float


def files_of(language: Language) -> dict[str, Path]:
    return {
        prefix
        + backend: generate(language.grammar, backend=backend, tree=language.tree)
        for backend in BACKENDS
        for prefix, generate in (("old ", modules.released), ("", modules.current))
    }


def prepare() -> None:
    for language in LANGUAGES.values():
        files_of(language)


@cache
def compare(name: str) -> Ratios:
    language = WITH_SHORT[name]
    texts, files = language.texts(effort.share), files_of(language)
    parsers = {each: import_file(path).parse for each, path in files.items()}
    check_equal(
        {
            each: [language.our_digest(parse(text)) for text in texts]
            for each, parse in parsers.items()
        }
    )
    times = best_times({n: partial(parse_each, p, texts) for n, p in parsers.items()})
    direct = {each: files[each] for each in ("old direct", "direct")}
    old_lines, lines = (path.read_bytes().count(b"\n") for path in direct.values())
    imports = best_times({n: partial(_import, path) for n, path in direct.items()}, 7)
    ratios = Ratios(
        times["old tables"] / times["tables"],
        times["old direct"] / times["direct"],
        lines / old_lines,
        imports["direct"] / imports["old direct"],
        times["tables"] / times["direct"],
    )
    _TABLE.add(f"`{name}`", *astuple(ratios))
    gain = _GAINS.get(name, _LEAST_GAIN)
    at_least(gain, ratios.direct, f"{name}, direct, over the release's speed")
    return ratios


def _import(path: Path) -> object:
    re.purge()
    return import_file(path)


def mean() -> None:
    columns = zip(*(astuple(compare(name)) for name in LANGUAGES))
    ratios = Ratios(*map(geometric_mean, columns))
    _TABLE.add("geometric mean, without `short`", *astuple(ratios))
    at_least(1.5, ratios.direct, "the mean, direct, over the release's speed")
    at_least(1.1, ratios.tables, "the mean, tables, over the release's speed")
    at_most(1.25, ratios.lines, "the mean, direct, over the release's lines")
    at_most(1.25, ratios.import_time, "the mean, direct, over the release's import")
