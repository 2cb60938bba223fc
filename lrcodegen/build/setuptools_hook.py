"""The entry points that setuptools calls.

It calls them for every project that is built where lrcodegen is installed, so they do
nothing, and import little, unless the project asks for lrcodegen.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from lrcodegen.build.settings import (
    SettingsError,
    Target,
    read_project,
    targets_of,
)

_from_setup_py: list[Target] = []


def finalize(distribution: Any) -> None:
    _generate(_from_pyproject())


def keyword(distribution: Any, name: str, parsers: object) -> None:
    """For `setup(lrcodegen=[{"grammar": ..., "output": ...}])`."""
    try:
        _from_setup_py[:] = targets_of({"parsers": parsers}, Path("setup.py"))
    except SettingsError as error:
        raise SystemExit(str(error)) from None
    _generate(_from_setup_py)


def grammar_files(folder: str = "") -> Iterator[str]:
    """Puts the grammars into an sdist, so that a wheel can be built from it."""
    return (
        target.grammar.as_posix() for target in (*_from_pyproject(), *_from_setup_py)
    )


def _from_pyproject() -> list[Target]:
    file = Path("pyproject.toml")
    try:
        project = read_project(file)
    except SettingsError:
        return []
    requires = project.get("build-system", {}).get("requires", ())
    is_required = any(re.match(r"lrcodegen(?![\w.-])", each) for each in requires)
    if not is_required or "lrcodegen" not in project.get("tool", ()):
        return []
    try:
        return targets_of(project["tool"]["lrcodegen"], file)
    except SettingsError as error:
        raise SystemExit(str(error)) from None


def _generate(targets: list[Target]) -> None:
    if targets:
        from lrcodegen.build.hooks import generate_targets

        generate_targets(targets)
