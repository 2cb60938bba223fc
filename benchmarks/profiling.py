"""Profiles one language's parser on its benchmark's input.

For another profiler, `workload(name)` gives the module and its texts, and --plain runs
them without cProfile. The module is written to build/profiled/, to be read beside a profile.
"""

import argparse
import cProfile
import pstats
import sys
from types import ModuleType

import lrcodegen
from benchmarks.inputs import ROOT
from benchmarks.languages import BACKENDS, WITH_SHORT
from benchmarks.measuring import effort, parse_each


def workload(name: str, backend: str = "direct") -> tuple[ModuleType, list[str]]:
    language = WITH_SHORT[name]
    path = ROOT / "build/profiled" / f"{name.replace('-', '_')}_{backend}.py"
    path.parent.mkdir(parents=True, exist_ok=True)
    code = lrcodegen.generate(language.grammar, backend=backend, tree=language.tree)
    path.write_text(code, "utf-8")
    module = sys.modules[path.stem] = ModuleType(path.stem)
    exec(compile(code, path, "exec"), vars(module))
    return module, language.texts(effort.share)


def main() -> None:
    command = argparse.ArgumentParser(
        "python -m benchmarks.profiling", description=__doc__
    )
    command.add_argument("language", choices=WITH_SHORT)
    command.add_argument("--backend", choices=BACKENDS, default="direct")
    command.add_argument("--quick", action="store_true", help="a smaller input")
    command.add_argument("--rounds", type=int, default=3)
    command.add_argument("--plain", action="store_true", help="only run it")
    arguments = command.parse_args()
    effort.quick = arguments.quick
    module, texts = workload(arguments.language, arguments.backend)
    texts *= arguments.rounds
    if arguments.plain:
        parse_each(module.parse, texts)
        return
    profile = cProfile.Profile()
    profile.runcall(parse_each, module.parse, texts)
    pstats.Stats(profile).strip_dirs().sort_stats("tottime").print_stats(30)


if __name__ == "__main__":
    main()
