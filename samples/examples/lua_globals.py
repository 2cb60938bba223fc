"""Lists the global names that a Lua file assigns to.

lrcodegen samples/lua.bnf -o build/lua_parser.py
PYTHONPATH=build python samples/examples/lua_globals.py FILE.lua
"""

import sys
from collections.abc import Iterator
from pathlib import Path

import lua_parser as lua


def assigned_globals(chunk: lua.Block) -> Iterator[lua.Name]:
    """A name that is local anywhere in the file is taken to be local everywhere."""
    local_names: set[str] = set()
    for node in lua.walk(chunk):
        match node:
            case lua.LocalName(name=name) | lua.LocalFunction(name=name):
                local_names.add(name)
            case lua.Function(parameters=names) | lua.GenericFor(names=names):
                local_names.update(names)
            case lua.Assign(targets=targets):
                for target in targets:
                    if isinstance(target, lua.Name) and target.name not in local_names:
                        yield target


if __name__ == "__main__":
    text = Path(sys.argv[1]).read_text("utf-8")
    lines = lua.Lines(text)
    for found in assigned_globals(lua.parse(text, filename=sys.argv[1])):
        line, column = lines.locate(found.start)
        print(f"{line}:{column}: {found.name}")
