"""Reads `[tool.lrcodegen]`."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from lrcodegen.grammar.diagnostics import did_you_mean
from lrcodegen.options import Options, lark_words

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_OPTIONS = {
    "backend": str,
    "algorithm": str,
    "tree": bool,
    "start": list,
    "recovery": bool,
    "trivia": bool,
    "stream": bool,
    "lean": bool,
    "max-states": int,
    "lark": dict,
}
_PATHS = {"grammar": str, "output": str}
_TYPE_NAMES = {
    str: "a string",
    bool: "true or false",
    list: "a list of names",
    int: "a number",
    dict: "a table",
}
_EXAMPLE = 'add [[tool.lrcodegen.parsers]] with grammar = "..." and output = "..."'


class SettingsError(Exception):
    def __init__(self, file: Path, message: str, hint: str) -> None:
        super().__init__(f"{file}: error: {message}\n  hint: {hint}")


@dataclass(frozen=True)
class Target:
    grammar: Path
    output: Path
    options: Options

    @property
    def grammar_files(self) -> list[Path]:
        """The grammar, and those that it imports."""
        # Not at the top: setuptools loads this file for every project that it builds.
        from lrcodegen.dialects import files_of

        return files_of(self.grammar, self.options)


def read_project(file: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(file.read_text("utf-8-sig"))
    except OSError as error:
        message = f"cannot read it: {error.strerror}"
        raise SettingsError(file, message, "run this in the project's folder") from None
    except ValueError as error:
        raise SettingsError(file, str(error), "it must be TOML, in UTF-8") from None


def read_targets(file: Path) -> list[Target]:
    tools = read_project(file).get("tool")
    return targets_of(tools.get("lrcodegen") if isinstance(tools, dict) else None, file)


def targets_of(settings: object, file: Path) -> list[Target]:
    """Options beside `parsers` hold for all of them. Paths are relative to `file`."""
    from lrcodegen.dialects import check_options

    shared = _checked(
        settings or {}, {"parsers": list, **_OPTIONS}, "tool.lrcodegen", file
    )
    parsers = shared.pop("parsers", None)
    if not parsers:
        raise SettingsError(file, "no parser is listed", _EXAMPLE)
    targets: list[Target] = []
    for number, entry in enumerate(parsers, 1):
        where = f"parser {number} of tool.lrcodegen"
        given = shared | _checked(entry, _PATHS | _OPTIONS, where, file)
        if missing := [key for key in _PATHS if key not in given]:
            raise SettingsError(file, f"{where} has no {missing[0]}", _EXAMPLE)
        grammar, output = (_path(given.pop(key), where, file) for key in _PATHS)
        given["start"] = tuple(map(str, given.get("start", ())))
        given["lark"] = lark_words(given.get("lark"))
        try:
            options = Options(**{key.replace("-", "_"): given[key] for key in given})
            check_options(options)
        except ValueError as error:
            raise SettingsError(
                file, f"in {where}, {error}", "change that setting"
            ) from None
        targets.append(Target(grammar, output, options))
    check_outputs(targets, file)
    return targets


def check_outputs(targets: Sequence[Target], file: Path) -> None:
    """No output may replace another, or a file that the parsers are made from."""
    grammars = (path for target in targets for path in target.grammar_files)
    uses = {_identity(path): "a grammar" for path in grammars}
    uses[_identity(file)] = "the file of these settings"
    for target in targets:
        identity = _identity(target.output)
        if identity in uses:
            message = f"{target.output} is {uses[identity]}"
            raise SettingsError(file, message, "choose another output")
        uses[identity] = "the output of two parsers"


def _identity(path: Path) -> object:
    """The same for every spelling of one file, also where case does not count."""
    real = os.path.realpath(path)
    try:
        status = os.stat(real)
    except OSError:
        return os.path.normcase(real)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)


def _path(name: str, where: str, file: Path) -> Path:
    with contextlib.suppress(UnicodeError):
        if name and b"\0" not in os.fsencode(name):
            return file.parent / name
    hint = "a path is not empty, has no NUL, and can be spelled in the locale"
    raise SettingsError(file, f"in {where}, {name!r} cannot name a file", hint)


def _checked(
    table: object, types: dict[str, type], where: str, file: Path
) -> dict[str, Any]:
    if not isinstance(table, dict):
        raise SettingsError(file, f"{where} must be a table", _EXAMPLE)
    checked = {}
    for key, value in table.items():
        if key not in types:
            hint = did_you_mean(key, types, f"there are {', '.join(types)}")
            raise SettingsError(file, f"{where} has an unknown key {key}", hint)
        checked[key] = _as_in_toml(key, value)
        if type(checked[key]) is not types[key]:
            wanted = "a list of tables" if key == "parsers" else _TYPE_NAMES[types[key]]
            raise SettingsError(
                file, f"in {where}, {key} is {value!r}", f"it must be {wanted}"
            )
    return checked


def _as_in_toml(key: str, value: object) -> object:
    """A setup.py may also give tuples and `Path`s."""
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, tuple):
        return list(value)
    return [value] if key == "start" and isinstance(value, str) else value
