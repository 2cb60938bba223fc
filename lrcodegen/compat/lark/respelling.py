"""Spells a pattern that Lark has put together as a person would write it."""

from __future__ import annotations

import contextlib
import re
import warnings

from lrcodegen.compat.lark.model import LarkTerminal
from lrcodegen.grammar.diagnostics import DiagnosticError, Reporter
from lrcodegen.grammar.patterns import (
    opens_group,
    parse_regex,
    pieces_of,
    self_contained,
)
from lrcodegen.grammar.syntax import Pattern
from lrcodegen.grammar.text.unicode import printable

_LETTERS = {re.A: "a", re.I: "i", re.M: "m", re.S: "s", re.X: "x"}
# What can stand in a set and mean the same.
_MEMBER = re.compile(r"\[(?![\^\]-])((?:[^\\\[\]]|\\.)*[^\\\[\]-])\]|(\w|\\\W|\\[dsw])")
_KEPT_OR_LAYOUT = re.compile(r"(\\.|\[(?:\\.|[^\]])*\])|\s+|#.*")


def as_bnf_pattern(terminal: LarkTerminal, flags: int) -> str:
    letters = "".join(letter for flag, letter in _LETTERS.items() if flags & flag)
    regex = "".join(
        "\\" + text if kind == "other" else text  # here, {NAME} is another token
        for kind, text in pieces_of(terminal.regex)
    )
    if "x" in letters or re.search(r"\(\?\w*x", regex):  # a pattern has one line here
        try:
            pattern = Pattern(terminal.location, regex, letters)
            regex, letters = self_contained(pattern, str, Reporter()), ""
        except DiagnosticError:  # analysing the converted file says why
            if "x" in letters or regex.startswith("(?x:"):
                regex = _KEPT_OR_LAYOUT.sub(r"\1", regex)
    plain = tidied(regex, flags)
    spelled = re.sub(r"(?s)\\.|.", _on_one_line, plain)
    return f"/{spelled}/{letters}"


def tidied(regex: str, flags: int) -> str:
    """Without idle groups, if `re` reads it just the same so."""
    shorter = _without_idle_groups(regex)
    prefix = "(?x)" if flags & re.VERBOSE else ""
    with contextlib.suppress(re.error, Warning), warnings.catch_warnings():
        warnings.simplefilter("error")
        if repr(parse_regex(prefix + shorter)) == repr(parse_regex(prefix + regex)):
            return shorter
    return regex


def _on_one_line(found: re.Match[str]) -> str:
    character = found[0][-1]
    if character == "/":
        return "\\/"
    return found[0] if printable(character) == character else printable(character)


def _without_idle_groups(regex: str) -> str:
    """`(?:(?:[a-z]|_))+` becomes `[a-z_]+`."""
    groups: list[list[str]] = [[]]
    for kind, text in pieces_of(regex):
        if opens_group(kind):
            groups.append([text])
        elif text == ")" and groups[1:]:
            opener, *inside = groups.pop()
            groups[-1].append(_closed(opener, inside))
        else:
            groups[-1].append(text)
    return "".join(text for group in groups for text in group)


def _closed(opener: str, inside: list[str]) -> str:
    members = [_MEMBER.fullmatch(each) for each in inside[::2]]
    if opener == "(?:" and len(inside) == 1 and inside[0] not in "|^$":
        return inside[0]
    is_choice = len(inside) % 2 and set(inside[1::2]) == {"|"}
    if opener == "(?:" and is_choice and all(members):
        return f"[{''.join(each[1] or each[2] for each in members if each)}]"
    return f"{opener}{''.join(inside)})"
