"""Modules made from published Lark grammars, beside Lark on the same grammars."""

import contextlib
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from typing import Any

import lrcodegen
from benchmarks.languages import BACKENDS
from benchmarks.lark_projects import PROJECTS, Project
from benchmarks.measuring import best_times, check_equal, effort, parse_each

_FIRST_PARSE = """
import time
began = time.perf_counter()
import {module}, postlex_{module}
{module}.Lark_StandAlone(postlex=postlex_{module}.postlex).parse({text!r})
print(time.perf_counter() - began)
"""


def speed() -> None:
    print(f"\n{'As a multiple of Lark':28}{'characters':>12}{'tables':>8}{'direct':>8}")
    ratios: dict[str, list[float]] = {backend: [] for backend in BACKENDS}
    for name, project in PROJECTS.items():
        parsers = {"Lark": project.with_lark()}
        parsers |= {b: project.with_module(project.module(b)) for b in BACKENDS}
        texts = _valid_texts(project, parsers["Lark"])
        check_equal(
            {n: [_outline(p.parse(t)) for t in texts] for n, p in parsers.items()}
        )
        tasks = {n: partial(parse_each, p.parse, texts) for n, p in parsers.items()}
        times = best_times(tasks, 7)
        for backend in BACKENDS:
            ratios[backend].append(times["Lark"] / times[backend])
        shown = "".join(f"{each[-1]:8.2f}" for each in ratios.values())
        print(f"{name:28}{sum(map(len, texts)):12,}{shown}")
    means = "".join(f"{geometric_mean(each):8.2f}" for each in ratios.values())
    print(f"{'geometric mean':40}{means}")


def first_parse() -> None:
    """In a new process, from a cached .pyc, on the text at the lower quartile of size."""
    title = "Import and first parse"
    print(f"\n{title:28}{'Lark, ms':>12}{'tables':>8}{'direct':>8}")
    for name, project in PROJECTS.items():
        theirs = project.with_lark()
        texts = sorted(_valid_texts(project, theirs), key=len)
        with tempfile.TemporaryDirectory() as folder:
            _write_modules(project, theirs, Path(folder))
            times = _times_of_processes(folder, texts[len(texts) // 4])
        shown = "".join(f"{times['standalone'] / times[b]:8.2f}" for b in BACKENDS)
        print(f"{name:28}{times['standalone'] * 1e3:12.1f}{shown}")


def _outline(tree: Any) -> list[object]:
    return [
        (str(each.data), [repr(c) for c in each.children if isinstance(c, str)])
        for each in tree.iter_subtrees()
    ]


def _valid_texts(project: Project, parser: Any) -> list[str]:
    import lark

    valid = []
    for text in project.texts():
        with contextlib.suppress(lark.LarkError):
            parser.parse(text)
            valid.append(text)
    return valid


def _write_modules(project: Project, theirs: Any, folder: Path) -> None:
    from lark.tools.standalone import gen_standalone

    theirs.options.postlex = theirs.lexer_conf.postlex = (
        None  # it cannot be written out
    )
    with (folder / "standalone.py").open("w", encoding="utf-8") as file:
        gen_standalone(theirs, out=file)
        file.write("import regex\n_has_regex = True\n" * theirs.options.regex)
    for backend in BACKENDS:
        output = folder / f"{backend}.py"
        lrcodegen.generate_file(
            project.path, output, backend=backend, lark=project.options
        )
    for module in ("standalone", *BACKENDS):
        source = project.postlexer_source(module)
        (folder / f"postlex_{module}.py").write_text(source, "utf-8")


def _times_of_processes(folder: str, text: str) -> dict[str, float]:
    samples: dict[str, list[float]] = {name: [] for name in ("standalone", *BACKENDS)}
    # Without `site`, whose hooks may have imported much; but packages must be found.
    path = f"import sys; sys.path += {sys.path[1:]!r}"
    for _ in range(effort.rounds(11)):
        for module, times in samples.items():
            program = path + _FIRST_PARSE.format(module=module, text=text)
            command = [sys.executable, "-E", "-S", "-c", program]
            times.append(float(subprocess.check_output(command, cwd=folder)))
    return {module: median(times) for module, times in samples.items()}
