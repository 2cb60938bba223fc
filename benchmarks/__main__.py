"""Runs lrcodegen beside its peers, checks that results agree, and prints ratios."""

import argparse
import gc
import platform
import sys
import time
from functools import partial
from pathlib import Path

from benchmarks import (
    editor,
    freshness,
    generation,
    lark_modules,
    limits,
    linearity,
    other_pythons,
    parsing,
    ply_modules,
    recovery,
    redis_replies,
    release,
    report,
    scaling,
    speed,
    startup,
    streams,
    tree_sitter_trees,
)
from benchmarks.languages import LANGUAGES, WITH_SHORT
from benchmarks.measuring import Task, effort
from benchmarks.published import Unavailable


def _suites(arguments: argparse.Namespace) -> dict[str, Task]:
    suites: dict[str, Task] = {}
    suites["prepare"] = release.prepare
    for name in WITH_SHORT:
        suites[f"release-{name}"] = partial(release.compare, name)
    suites["release-mean"] = release.mean
    for name, language in WITH_SHORT.items():
        suites[name] = partial(speed.against_peers, language)
        if language.tree:
            suites[f"memory-{name}"] = partial(speed.memory_of_trees, language)
    for name in tree_sitter_trees.GRAMMARS:
        suites[f"tree-sitter-{name}"] = partial(tree_sitter_trees.compare, name)
    for name, language in LANGUAGES.items():
        suites[f"scaling-{name}"] = partial(scaling.of_language, name, language)
    for name, shape in scaling.SHAPES.items():
        suites[f"scaling-shape-{name}"] = partial(scaling.of_shape, name, shape)
    return suites | {
        "lark-speed": lark_modules.speed,
        "lark-startup": lark_modules.first_parse,
        "ply": ply_modules.against_ply,
        "editor": editor.after_an_edit,
        "linearity": linearity.search,
        "tokens": scaling.token_streams,
        "streams-log": streams.beside_parse,
        "streams-memory": streams.large_log,
        "streams-chunks": streams.small_chunks,
        "redis": redis_replies.against_redis_py,
        "glr": parsing.glr,
        "startup": startup.first_parse,
        "pythons": lambda: other_pythons.compare(
            arguments.python or other_pythons.DEFAULT
        ),
        "recovery-tokens": recovery.one_wrong_token,
        "recovery-characters": recovery.one_wrong_character,
        "limits": limits.large_grammars,
        "generation-bison": lambda: generation.beside_bison(arguments.corpus),
        "generation-footprint": lambda: generation.footprint(arguments.corpus),
        "generation-lark-ply": lambda: generation.beside_lark_and_ply(arguments.corpus),
        "freshness": lambda: freshness.postgresql(arguments.corpus),
    }


def main() -> None:
    command = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    command.add_argument("--corpus", type=Path, default=Path("../shared/corpus"))
    command.add_argument(
        "--python",
        action="append",
        help=f"for `pythons`; default: {' and '.join(other_pythons.DEFAULT)}",
    )
    command.add_argument(
        "--seconds",
        type=float,
        default=effort.seconds,
        help="for each comparison, which has three rounds in any case",
    )
    purpose = command.add_mutually_exclusive_group()
    purpose.add_argument(
        "--write", action="store_true", help="put the figures into docs/performance.md"
    )
    purpose.add_argument(
        "--quick", action="store_true", help="few rounds and smaller inputs, for tuning"
    )
    command.add_argument("--list", action="store_true", help="print the suites' names")
    command.add_argument(
        "suites",
        nargs="*",
        help="`toml` is every `toml-...`, and `languages` the speed of each language; "
        "all of them, if none is named",
    )
    arguments = command.parse_args()
    suites = _suites(arguments)
    chosen = [] if arguments.suites else list(suites)
    for wanted in arguments.suites:
        names = [name for name in suites if f"{name}-".startswith(f"{wanted}-")]
        if wanted == "languages":
            names = list(LANGUAGES)
        if not names:
            command.error(f"no suite {wanted}; there are {', '.join(suites)}")
        chosen += names
    if arguments.list:
        print(*chosen, sep="\n")
        return
    effort.quick, effort.seconds = arguments.quick, arguments.seconds
    sys.stdout.reconfigure(line_buffering=True)  # type: ignore[union-attr]
    print(platform.python_implementation(), platform.python_version())
    gc.freeze()  # or every pass of the collector would visit the generator and all peers
    began = time.monotonic()
    try:
        for name in chosen:
            try:
                suites[name]()
            except Unavailable as reason:
                print(f"({name} was not measured: {reason})")
    finally:
        report.print_summary()
        print(f"\n{time.monotonic() - began:.0f} s in all")
        if arguments.write:
            report.write_page()


main()
