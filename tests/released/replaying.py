"""Reads the recorded releases, and compares today's code with them."""

import json
from pathlib import Path

from released import observing

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/results.jsonl"))
PROGRAMS = [path for folder in RELEASES for path in sorted(folder.glob("programs/*"))]


def recorded_parsers(folder):
    parsers = []
    for line in (folder / "results.jsonl").read_text("ascii").splitlines():
        entry = json.loads(line)
        if isinstance(entry, dict):
            parsers.append({**entry, "folder": folder, "calls": []})
        else:
            parsers[-1]["calls"].append(entry)
    return parsers


def recorded_grammars():
    return [p for f in RELEASES for p in recorded_parsers(f) if "output" not in p]


def title_of(parser):
    return f"{parser['folder'].name} {parser['name']}"


def check_results(parser, module):
    assert [name for name in parser["names"].split() if not hasattr(module, name)] == []
    for *call, result in parser["calls"]:
        assert observing.result_of(module, *call) == result, call


def extends(new, old):
    """Whether every call that fits the `old` parameters means the same with the `new`."""
    if old is None or new is None:
        return old is None
    positional = next((n for n, p in enumerate(old) if p[0] == "*"), len(old))
    added = set(new) - set(old)
    return (
        new[:positional] == old[:positional]
        and set(old) - {"*"} <= set(new)
        and all("=" in parameter or parameter[0] == "*" for parameter in added)
    )
