"""Lark's options, from `--lark NAME=VALUE`."""

from __future__ import annotations

import ast
import contextlib
import keyword
import re
from dataclasses import dataclass, fields
from typing import Any

from lrcodegen.grammar.diagnostics import did_you_mean
from lrcodegen.options import Options

_SWITCH = (True, False)
_CHOICES: dict[str, tuple[object, ...]] = {
    "parser": ("lalr", "earley", "cyk"),
    "lexer": ("contextual", "basic", "auto", "dynamic", "dynamic_complete"),
    "ambiguity": ("auto", "resolve", "explicit", "forest"),
    "priority": ("normal", "invert", None, "auto"),
    "keep_all_tokens": _SWITCH,
    "maybe_placeholders": _SWITCH,
    "propagate_positions": _SWITCH,
    "regex": _SWITCH,
    "strict": _SWITCH,
    "use_bytes": _SWITCH,
}
_LISTS = ("start", "import_paths")
_OBJECTS = ("transformer", "postlex", "lexer_callbacks", "tree_class")
# They change how Lark works, and nothing that it gives.
_WITHOUT_EFFECT = ("debug", "cache", "cache_grammar", "ordered_sets", "source_path")
_FLAGS = re.I | re.M | re.S | re.X | re.A | re.U


@dataclass(frozen=True)
class Settings:
    start: tuple[str, ...] = ("start",)
    parser: str | None = None  # None if the user has not said which one they use
    lexer: str = "contextual"
    ambiguity: str = "auto"
    priority: str | None = "normal"
    keep_all_tokens: bool = False
    maybe_placeholders: bool = True
    propagate_positions: bool = False
    regex: bool = False
    g_regex_flags: int = 0
    strict: bool = False
    use_bytes: bool = False
    import_paths: tuple[str, ...] = ()
    classes: str = ""  # the module to take them from

    @property
    def beyond_lalr(self) -> str | None:
        """An option that only another of Lark's parsers has, as it was written."""
        if self.parser not in (None, "lalr"):
            return f"parser={self.parser}"
        if self.lexer.startswith("dynamic"):
            return f"lexer={self.lexer}"
        return None if self.ambiguity == "auto" else f"ambiguity={self.ambiguity}"

    def rank(self, priority: int | None) -> int:
        """A priority as written, under the option `priority`."""
        sign = {"normal": 1, "invert": -1, None: 0}[self.priority]
        return sign * (priority or 0)


def settings_of(options: Options) -> Settings:
    """Raises `ValueError` for an option that is wrong."""
    given: dict[str, Any] = {"start": options.start} if options.start else {}
    for word in options.lark:
        name, equals, text = (part.strip() for part in word.partition("="))
        if not equals:
            raise ValueError(f"--lark takes NAME=VALUE, as in {word}=True")
        if name in _LISTS:
            given[name] = tuple(dict.fromkeys([*given.get(name, ()), *_names(text)]))
        elif name == "g_regex_flags":
            given[name] = _flags(text)
        elif name == "classes":
            given[name] = _module(text)
        elif name in _CHOICES:
            given[name] = _choice(name, text)
        elif name not in _WITHOUT_EFFECT:
            raise ValueError(_unknown(name))
    return Settings(**{k: v for k, v in given.items() if v not in ("auto", ())})


def _evaluated(text: str) -> object:
    with contextlib.suppress(ValueError, SyntaxError, TypeError):
        return ast.literal_eval(text)
    return {"true": True, "false": False, "none": None}.get(text, text)


def _names(text: str) -> list[str]:
    value = _evaluated(text)
    if isinstance(value, (list, tuple)):
        return [str(each) for each in value]
    text = value if isinstance(value, str) else text
    return [each.strip() for each in text.split(",") if each.strip()]


def _choice(name: str, text: str) -> object:
    value, choices = _evaluated(text), _CHOICES[name]
    if value not in choices:
        listed = ", ".join(map(str, choices))
        raise ValueError(f"Lark's option {name} is {text!r}, not one of {listed}")
    return choices[choices.index(value)]


def _module(text: str) -> str:
    parts = text.lstrip(".").split(".")
    if not all(part.isidentifier() and not keyword.iskeyword(part) for part in parts):
        raise ValueError(f"classes is {text!r}: name lark, or another generated module")
    return text


def _flags(text: str) -> int:
    flags = 0
    for word in (each.strip().removeprefix("re.") for each in text.split("|")):
        flags |= (
            int(word) if word.isdecimal() else re.RegexFlag.__members__.get(word, -1)
        )
    if flags & ~int(_FLAGS) or (flags & re.A and flags & re.U):
        raise ValueError(
            f"g_regex_flags is {text!r}: write a number, or as in re.I|re.M"
        )
    return int(flags)


def _unknown(name: str) -> str:
    if name in _OBJECTS:
        return f"{name} is an object: give it to Lark_StandAlone({name}=...)"
    if name == "edit_terminals":
        return "edit_terminals cannot be carried out: use %override in the grammar"
    known = [each.name for each in fields(Settings)]
    hint = did_you_mean(name, known, f"there are {', '.join(known)}")
    return f"Lark has no option {name}: {hint}"
