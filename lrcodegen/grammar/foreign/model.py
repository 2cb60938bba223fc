"""What describes a notation. The descriptions themselves are in `notations.py`."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from lrcodegen.grammar.source import Location

Match = re.Match[str]
Names = Collection[str]  # of the rules that the file defines


class Count(NamedTuple):
    """Repeats the item after it, or the one before it. `most` None is no limit."""

    least: int
    most: int | None
    is_prefix: bool


@dataclass(frozen=True)
class Idiom:
    """One kind of token of a foreign notation, and how we spell the same."""

    pattern: str
    ours: str | Callable[[Match], str | Count] = r"\g<0>"
    # Whether it gives the notation away, in a rule that we cannot read.
    tells: bool = False
    # What to do instead, if we have nothing that says the same.
    lacking: str = ""
    applies: Callable[[Match, Names], bool] = lambda match, names: True

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern)


@dataclass(frozen=True)
class Trap:
    """Text that is valid in both notations but means something else in ours, as `a / b
    / c` is a choice in PEG and holds a pattern here.
    """

    pattern: str
    reading: str  # ours, with {} for the text
    otherwise: str  # how to say that our reading is meant
    in_ebnf: bool = True
    in_textbook: bool = False
    applies: Callable[[Match, Names], bool] = lambda match, names: True

    @cached_property
    def regex(self) -> re.Pattern[str]:
        return re.compile(self.pattern)


@dataclass(frozen=True)
class Notation:
    """A statement is in this notation if it is one of `heads` and then only `idioms`.
    The first that matches is taken. The head of a rule has a group `name`."""

    name: str
    heads: tuple[Idiom, ...]
    idioms: tuple[Idiom, ...]
    advice: str
    traps: tuple[Trap, ...] = ()
    closer: str = ""  # a mark that every rule has
    # Whether it reads a rule of this name as one token.
    is_token: Callable[[str, Names], bool] = lambda name, names: False
    predefined: tuple[tuple[str, str], ...] = ()  # names, with our spelling of each
    as_it_is: str = ""  # how to have a whole file read without rewriting it


@dataclass
class Statement:
    """A rule or directive in a notation, and the same in ours."""

    location: Location
    name: str  # empty for a directive
    ours: str
    words: list[tuple[Idiom, Location]]
    is_changed: bool

    @property
    def lacking(self) -> list[tuple[Idiom, Location]]:
        return [word for word in self.words if word[0].lacking]
