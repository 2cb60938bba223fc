"""The options of `Lark_StandAlone`"""

from __future__ import annotations

from types import SimpleNamespace
from typing import Any

from lrcodegen.compat.lark.runtime.errors import ConfigurationError

_OBJECT_OPTIONS = ("transformer", "postlex", "lexer_callbacks", "tree_class")
_RUN_TIME_OPTIONS = (*_OBJECT_OPTIONS, "propagate_positions", "start", "lexer")
# These steer how Lark finds and compiles a grammar, which has been done already.
_IGNORED_OPTIONS = (
    *("debug", "cache", "cache_grammar", "import_paths", "source_path"),
    *("ordered_sets", "edit_terminals", "_plugins"),
)
# The values that Lark's LALR parser has, apart from "auto".
_LALR_VALUES = {
    "parser": ("lalr",),
    "lexer": ("contextual", "basic"),
    "priority": ("normal", "invert", None),
    "ambiguity": (),
}


def _merge_options(built_in: dict[str, Any], given: dict[str, Any]) -> Any:
    """Return the options that the module was generated with, updated by those given."""
    options: dict[str, Any] = dict.fromkeys(_OBJECT_OPTIONS) | built_in
    for name, value in given.items():
        if name in _LALR_VALUES and value == "auto":
            continue
        _check_supported(name, value)
        if name in _RUN_TIME_OPTIONS or name in _IGNORED_OPTIONS:
            options[name] = value
        else:
            _check_built_in(name, value, built_in)
    start = options["start"]
    options["start"] = [start] if isinstance(start, str) else list(start)
    return SimpleNamespace(**options)


def _check_supported(name: str, value: Any) -> None:
    """Raise `ConfigurationError` for a value that no generated module can have."""
    if name == "edit_terminals" and value is not None:
        raise ConfigurationError(
            "edit_terminals is not supported: use %override in the grammar"
        )
    if name in _LALR_VALUES and value not in _LALR_VALUES[name]:
        choices = "".join(f", or give {each!r}" for each in _LALR_VALUES[name])
        raise ConfigurationError(
            f"{name}={value!r} is not supported, since this module is Lark's LALR "
            f"parser: leave {name} out{choices}"
        )


def _check_built_in(name: str, value: Any, built_in: dict[str, Any]) -> None:
    """Raise `ConfigurationError` unless the module was generated with this value."""
    if name not in built_in:
        known = ", ".join(_RUN_TIME_OPTIONS)
        raise ConfigurationError(f"there is no option {name}; there are {known}")
    if isinstance(built_in[name], bool):
        value = bool(value)
    elif name == "g_regex_flags":
        value = int(value)
    if value != built_in[name]:
        fix = f"generate the module with --lark {name}={value}"
        raise ConfigurationError(f"{name} is built into the tables: {fix}")
