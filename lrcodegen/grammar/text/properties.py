r"""Writes out `\p{NAME}` and `\P{NAME}`, which Python's patterns lack, as ranges."""

from __future__ import annotations

import re
from bisect import bisect
from collections.abc import Container, Iterable, Iterator
from functools import cache
from pathlib import Path

from lrcodegen.grammar.diagnostics import DiagnosticError, did_you_mean
from lrcodegen.grammar.source import Location
from lrcodegen.grammar.text.case import case_groups

_MEMBER = re.compile(
    r"(?P<property>\\[pP](?:\{[^{}]*\}|[A-Z])?)|\\(?P<octal>[0-7]{1,2}(?![0-7]))|\\[\s\S]|[\s\S]"
)
_PREFIXES = {"gc": ("gc", "General_Category"), "sc": ("sc", "Script"), "binary": ()}
_LIMIT = 0x110000

_Range = tuple[int, int]  # half-open


def has_property(text: str) -> bool:
    return any(member["property"] for member in _MEMBER.finditer(text))


def with_properties_written_out(
    text: str, place: Location, flags: Container[str] = ""
) -> str:
    """Turn a property, or a set that holds properties, into a set of plain ranges.

    `flags` are those in force where it stands in its pattern.
    """
    opening = re.match(r"\[\^?|", text)
    assert opening is not None
    start = opening.end()
    members = list(_MEMBER.finditer(text, start, len(text) - bool(start)))
    ranges: list[_Range] = []
    others = []
    for number, member in enumerate(members):
        if member["property"]:
            spot = place.source.at(*(place.start + n for n in member.span()))
            _check_neighbours([each[0] for each in members], number, spot)
            ranges += _ranges_of(member[0], spot, flags)
        elif member["octal"]:  # it could fuse with a digit after the property
            others.append(rf"\x{int(member['octal'], 8):02x}")
        else:
            others.append(member[0])
    # With the ranges in front, only these could be taken for something else.
    for end in (0, -1):
        if others and others[end] in "-]":
            others[end] = "\\" + others[end]
    return f"{opening[0] or '['}{''.join(_spelled(ranges))}{''.join(others)}]"


def _check_neighbours(members: list[str], number: int, place: Location) -> None:
    if re.search(r"&&|--", "".join(m if len(m) == 1 else " " for m in members)):
        hint = r"to leave characters out, look ahead: (?![a-z])\p{L}"
        raise DiagnosticError(place, "Python's sets have no && and no --", hint)
    if any(
        members[n] == "-" for n in (number - 1, number + 1) if 0 < n < len(members) - 1
    ):
        message = "a property cannot be an end of a range"
        raise DiagnosticError(place, message, r"for a hyphen, write \-")


def _ranges_of(escape: str, place: Location, flags: Container[str]) -> Iterator[_Range]:
    name = escape[2:].strip("{}")
    if not name or name.startswith("^"):
        hint = r"write \p{L} for a letter, and \P{L} for any other character"
        raise DiagnosticError(place, f"{escape[:2]} needs a property's name", hint)
    if _loose(name) not in _by_loose_name():
        known = r"there are categories (Lu), scripts (Greek) and others (ID_Start)"
        hint = did_you_mean(name, _table(), known)
        raise DiagnosticError(place, f"unknown Unicode property {name}", hint)
    bounds = [int(bound, 16) for bound in _by_loose_name()[_loose(name)].split()]
    if escape[1] == "P":
        if "i" in flags:  # or the long s in \P{ASCII} would match an s
            bounds = _with_all_cases(bounds, ascii_only="a" in flags)
        bounds = sorted({0, _LIMIT}.symmetric_difference(bounds))
    if not bounds:
        raise DiagnosticError(place, f"{escape} matches nothing", "remove it")
    return zip(bounds[::2], bounds[1::2])


def _with_all_cases(bounds: list[int], ascii_only: bool) -> list[int]:
    """Add the other cases of each character in the ranges that `bounds` delimit."""
    extended = set(bounds)
    for group in case_groups(ascii_only):
        missing = [code for code in map(ord, group) if bisect(bounds, code) % 2 == 0]
        if len(missing) < len(group):
            for code in missing:
                extended ^= {code, code + 1}
    return sorted(extended)


def _loose(name: str) -> str:
    """Normalise a name as Unicode's loose matching does."""
    return re.sub(r"[ _-]", "", name).lower()


@cache
def _by_loose_name() -> dict[str, str]:
    return {_loose(name): bounds for name, bounds in _table().items()}


@cache
def _table() -> dict[str, str]:
    """Map each name of a property to the code points at which its ranges start and end."""
    text = Path(__file__).with_suffix(".txt").read_text("utf-8")
    found: dict[str, str] = {}
    for paragraph in text.split("\n\n")[1:]:
        heading, _, bounds = paragraph.partition("\n")
        kind, *names = heading.split()
        names += [f"{prefix}={name}" for prefix in _PREFIXES[kind] for name in names]
        found |= dict.fromkeys(names, bounds)
    return found


def _spelled(ranges: Iterable[_Range]) -> Iterator[str]:
    joined: list[_Range] = []
    for low, high in sorted(ranges):
        if joined and low <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(high, joined[-1][1])
        else:
            joined.append((low, high))
    for low, high in joined:
        last = "-" * (high - low > 2) + _escaped(high - 1)
        yield _escaped(low) + last * (high - low > 1)


def _escaped(code: int) -> str:
    if code < 128 and not chr(code).isalnum():
        return rf"\x{code:02x}"
    return ascii(chr(code))[1:-1]
