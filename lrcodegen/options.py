"""What can be chosen about a parser, apart from its grammar."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from lrcodegen.grammar.limits import MAX_STATES

BACKENDS = ("tables", "direct")
LR_ALGORITHMS = ("lr1", "canonical", "lalr", "slr", "lr0")
CLASSIC_ALGORITHMS = ("ll1", "operator", "precedence")
ALGORITHMS = (*LR_ALGORITHMS, "glr", *CLASSIC_ALGORITHMS)


@dataclass(frozen=True)
class Options:
    backend: str = "tables"
    algorithm: str = "lr1"
    tree: bool = False
    start: tuple[str, ...] = ()
    recovery: bool = False
    trivia: bool = False
    max_states: int = MAX_STATES
    lean: bool = False
    stream: bool = False
    lark: tuple[str, ...] = ()  # each is NAME=VALUE
    # For `lrcodegen parse` alone: tokens without a pattern are read as their names.
    spells_tokens: bool = False
    # For it too: an action's comment cites its line, where it would cite its rule.
    cites_lines: bool = False

    def __post_init__(self) -> None:
        for name, choices in (("backend", BACKENDS), ("algorithm", ALGORITHMS)):
            if getattr(self, name) not in choices:
                raise ValueError(
                    f"{name} is {getattr(self, name)!r}, not one of {', '.join(choices)}"
                )
        if self.recovery and self.lean:
            raise ValueError("lean leaves recover() out, so it cannot go with recovery")
        if self.recovery and not self.is_lr:
            raise ValueError(
                f"recovery needs one of {', '.join(LR_ALGORITHMS)}, not {self.algorithm}"
            )
        if self.stream and self.algorithm in CLASSIC_ALGORITHMS:
            raise ValueError(
                f"stream needs one of {', '.join(LR_ALGORITHMS)} or glr, "
                f"not {self.algorithm}"
            )

    @property
    def is_lr(self) -> bool:
        """Only these have two back ends, and error recovery."""
        return self.algorithm in LR_ALGORITHMS

    def arguments(self) -> list[str]:
        """The command-line arguments that choose these options."""
        words = []
        for name, default in vars(Options()).items():
            value, flag = getattr(self, name), "--" + name.replace("_", "-")
            if isinstance(value, tuple):
                words += [word for each in value for word in (flag, each)]
            elif value != default:
                words += [flag] if value is True else [flag, str(value)]
        return words


def lark_words(values: Mapping[str, object] | None) -> tuple[str, ...]:
    """Lark's options from Python or TOML, as the command line has them."""
    if values is None:
        return ()
    # An empty table still says that the grammar is Lark's, so it stands for a default.
    values = values or {"lexer": "auto"}

    def spelled(value: object) -> str:
        if isinstance(value, (list, tuple)):
            return repr([str(each) for each in value])
        return str(value.value if isinstance(value, re.RegexFlag) else value)

    return tuple(f"{name}={spelled(value)}" for name, value in values.items())
