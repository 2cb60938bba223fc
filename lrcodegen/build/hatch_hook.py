"""The build hook that `[tool.hatch.build.hooks.lrcodegen]` turns on."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.plugin import hookimpl

from lrcodegen.build.settings import SettingsError, read_targets


class ParserHook(BuildHookInterface):  # type: ignore[type-arg]
    PLUGIN_NAME = "lrcodegen"

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        from lrcodegen.build.hooks import (
            generate_targets,  # other projects never pay for it
        )

        try:
            targets = read_targets(Path(self.root, "pyproject.toml"))
        except SettingsError as error:
            raise SystemExit(str(error)) from None
        generate_targets(targets)
        # Named as artifacts, they are packed even if version control ignores them.
        paths = (Path(os.path.relpath(target.output, self.root)) for target in targets)
        build_data["artifacts"] += [f"/{path.as_posix()}" for path in paths]


@hookimpl
def hatch_register_build_hook() -> type[ParserHook]:
    return ParserHook
