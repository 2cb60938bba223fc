"""The samples over real programs: Python's library, Penlight, and the C headers."""

import ast
import subprocess
import sys
import sysconfig
import warnings
from collections import Counter
from pathlib import Path

import pytest
from support.paths import sample

import lrcodegen

SHARDS = 4
C_HEADERS = [
    "assert",
    "complex",
    "ctype",
    "errno",
    "fenv",
    "float",
    "inttypes",
    "limits",
    "locale",
    "math",
    "setjmp",
    "signal",
    "stdalign",
    "stdarg",
    "stdatomic",
    "stdbool",
    "stddef",
    "stdint",
    "stdio",
    "stdlib",
    "stdnoreturn",
    "string",
    "threads",
    "time",
    "uchar",
    "wchar",
    "wctype",
    "pthread",
    "unistd",
    "sys/socket",
    "netinet/in",
]
C_PROGRAMS = sorted(Path("/usr/share/doc").glob("*/examples/**/*.c"))


def definitions_in(nodes):
    names = Counter(type(node).__name__.removeprefix("Async") for node in nodes)
    return [
        names[name] for name in ("FunctionDef", "ClassDef", "Call", "Match", "Lambda")
    ]


def without_f_strings(tree):
    work = [tree]
    for node in work:
        work += (
            n for n in ast.iter_child_nodes(node) if not isinstance(n, ast.JoinedStr)
        )
    return work


@pytest.mark.skipif(sys.version_info[:2] > (3, 11), reason="the sample is Python 3.11")
@pytest.mark.parametrize("shard", range(SHARDS))
def test_python_standard_library(shard):
    parser = lrcodegen.load(
        sample("python.bnf"), backend=["tables", "direct"][shard % 2]
    )
    paths = sorted(Path(sysconfig.get_path("stdlib")).rglob("*.py"))
    checked = 0
    for path in [p for p in paths if "site-packages" not in p.parts][shard::SHARDS]:
        try:
            text = path.read_bytes().decode("utf-8-sig")
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                theirs = ast.parse(text)
        except (SyntaxError, ValueError):
            continue
        ours = parser.parse(text, filename=str(path))
        assert definitions_in(parser.walk(ours)) == definitions_in(
            without_f_strings(theirs)
        ), path
        checked += 1
    assert checked > 100


def test_penlight(backend):
    parser = lrcodegen.load(sample("lua.bnf"), backend=backend)
    paths = sorted(Path("/usr/share/lua/5.1/pl").rglob("*.lua"))
    assert len(paths) > 30, "install Debian's lua-penlight"
    for path in paths:
        block = parser.parse(path.read_bytes(), filename=str(path))
        assert block.statements or block.result


@pytest.mark.parametrize("flags", [["-std=c11"], ["-O2", "-D_GNU_SOURCE"]])
def test_preprocessed_c(backend, flags):
    parser = lrcodegen.load(sample("c.bnf"), backend=backend)
    headers = "".join(f"#include <{name}.h>\n" for name in C_HEADERS)
    python = f'#include "{sysconfig.get_path("include")}/Python.h"\n'
    programs = [f'#include "{path}"\n' for path in C_PROGRAMS]
    parsed = []
    for text in (headers, python, *programs):

        def gcc(mode, text=text):
            command = ["gcc", *flags, mode, "-x", "c", "-"]
            return subprocess.run(command, input=text.encode(), capture_output=True)

        if gcc("-fsyntax-only").returncode == 0:
            parsed.append(parser.parse(gcc("-E").stdout))
    assert len(parsed[0].declarations) > 1000
