"""Import and first parse in a new process, from a cached .pyc."""

import subprocess
import sys
import tempfile
from pathlib import Path

import lrcodegen
from benchmarks import inputs, peers

_PROGRAM = """
import time
began = time.process_time()
import {module} as m
{parse}('{{"a": [1, 2.5, true]}}')
print(time.process_time() - began)
"""
_PARSE = {
    "lark_json": "m.Lark_StandAlone().parse",
    "tables": "m.parse",
    "direct": "m.parse",
}


def first_parse() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)

        def python(*arguments: str) -> str:
            command = [sys.executable, "-E", *arguments]
            return subprocess.check_output(command, cwd=folder, text=True)

        (folder / "json.lark").write_text(peers.LARK_JSON)
        python(
            "-m",
            "lark.tools.standalone",
            "-l",
            "basic",
            "json.lark",
            "-o",
            "lark_json.py",
        )
        for backend in ("tables", "direct"):
            lrcodegen.generate_file(
                inputs.ROOT / "samples/json.bnf",
                folder / f"{backend}.py",
                backend=backend,
            )
        # Most programs have imported `re` already, which is then neither's cost.
        for title, prelude in (
            ("bare interpreter", ""),
            ("after import re", "import re"),
        ):
            samples: dict[str, list[float]] = {module: [] for module in _PARSE}
            for _ in range(25):
                for module, parse in _PARSE.items():
                    program = prelude + _PROGRAM.format(module=module, parse=parse)
                    samples[module].append(float(python("-S", "-c", program)))
            times = {module: min(each) for module, each in samples.items()}
            print(f"\nImport and first parse of JSON, {title}")
            for module, seconds in times.items():
                label = module.replace("lark_json", "Lark standalone")
                print(
                    f"{label:24}{seconds * 1e3:8.2f} ms{times['lark_json'] / seconds:8.2f} x Lark"
                )
