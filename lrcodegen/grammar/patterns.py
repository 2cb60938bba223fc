"""Rewrites a pattern so that it can be joined with others and mean the same.

Flags become scoped, `{OTHER}` and `\\p{L}` are written out, and a group stays a capturing
one only if a back-reference needs it. Comments and the white space of verbose mode go, so
each piece is spelled in a way that no neighbour can extend:
`\\0` and `1` must not become `\\01`.
"""

from __future__ import annotations

import itertools
import re
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

from lrcodegen.grammar import syntax
from lrcodegen.grammar.checks import bytes_only
from lrcodegen.grammar.diagnostics import DiagnosticError, Reporter
from lrcodegen.grammar.limits import MAX_NESTING, MAX_PATTERN_LENGTH
from lrcodegen.grammar.source import Location
from lrcodegen.grammar.text.character_names import with_portable_names
from lrcodegen.grammar.text.properties import has_property, with_properties_written_out

if sys.version_info >= (3, 11):
    from re import _parser as sre_parse  # type: ignore[attr-defined, unused-ignore]
else:
    import sre_parse

_FLAGS = "aimsux"
_PIECE = re.compile(
    r"""
      (?P<octal>     \\0[0-7]{0,2} | \\[1-3][0-7]{2} )
    | (?P<reference> \\[1-9][0-9]? | \(\?P=\w+\) )
    | (?P<property>  \\[pP] (?: \{[^{}\]\n]*\} | [A-Z] )? )
    | (?P<escape>    \\N\{[^}]*\} | \\x\w{2} | \\u\w{4} | \\U\w{8} | \\[\s\S] )
    | (?P<set>       \[\^?\]?(?:[^\]\\]|\\[\s\S])*\] )
    | (?P<comment>   \(\?\#[^)]*\) )
    | (?P<flags>     \(\?[a-zA-Z]+\) )
    | (?P<scope>     \(\?[a-zA-Z]*(?:-[a-zA-Z]+)?: )
    | (?P<condition> \(\?\(\w+\) )
    | (?P<group>     \(\?P<\w+> | \((?!\?) )
    | (?P<other>     \{[^\W\d][\w-]*\} )
    | (?P<repeat>    [*+?] | \{(?:[0-9]+|[0-9]*,[0-9]*)\} )
    | (?P<open>      \(\?<?[\s\S]? )
    | (?P<plain>     [\s\S] )
    """,
    re.VERBOSE,
)
_NEWER_SYNTAX = re.compile(r"\(\?>|\\z")
_SPACED_REPEAT = re.compile(r"\{ *(?:[0-9]+ *(?:, *[0-9]* *)?|, *[0-9]+ *)\}")
_NOTHING = "(?#)"  # keeps two pieces apart

Expand = Callable[[syntax.Name], str]


def parse_regex(regex: str) -> Any:
    """The tree that Python's own parser of patterns makes."""
    return sre_parse.parse(regex)


def self_contained(
    pattern: syntax.Pattern, expand: Expand, reporter: Reporter, is_bytes: bool = False
) -> str:
    """`expand` gives the self-contained pattern that `{NAME}` stands for."""
    pieces = list(_pieces(pattern))
    flags = pattern.flags + "".join(t[2:-1] for kind, t, _ in pieces if kind == "flags")
    if unknown := sorted(set(flags) - set(_FLAGS)):
        hint = f"the flags are {', '.join(_FLAGS)}; put a space before a name"
        raise DiagnosticError(pattern.location, f"unknown flag {unknown[0]}", hint)
    flags += _flags_for_bytes(pattern, pieces, flags) if is_bytes else ""
    _check_as_written(pattern, pieces)
    _warn_of_spaced_repeats(pieces, reporter)
    flags = "".join(sorted(set(flags) - set("xu")))
    regex = "".join(_rewritten(pieces, flags, expand))
    if len(regex) > MAX_PATTERN_LENGTH:
        message = (
            f"written out, this pattern has over {MAX_PATTERN_LENGTH:,} characters"
        )
        raise DiagnosticError(
            pattern.location, message, "use fewer copies of other patterns"
        )
    regex = _with_group_names(f"(?{flags}:{regex})" if flags else regex, "g")
    if _nesting_of(regex) > MAX_NESTING:
        message = f"this pattern is nested more than {MAX_NESTING} deep"
        raise DiagnosticError(
            pattern.location, message, "use fewer groups inside one another"
        )
    _compile(regex, lambda _: pattern.location)
    return regex


def _with_group_names(regex: str, prefix: str) -> str:
    """A self-contained pattern, its groups renamed so that it can be used again."""
    names: dict[str, str] = {}

    def rename(piece: re.Match[str]) -> str:
        if piece.lastgroup not in ("group", "reference", "condition"):
            return piece[0]
        opener = 3 if piece.lastgroup == "condition" else 4
        name = names.setdefault(piece[0][opener:-1], f"{prefix}{len(names) + 1}")
        return piece[0][:opener] + name + piece[0][-1]

    return _PIECE.sub(rename, regex) if "(?P<" in regex else regex


def pieces_of(regex: str) -> Iterator[tuple[str, str]]:
    """The kind and text of each piece of a self-contained pattern."""
    return ((piece.lastgroup or "", piece[0]) for piece in _PIECE.finditer(regex))


def names_in(pattern: syntax.Pattern) -> list[str]:
    """Those of its `{OTHER}`s. Faults are left for `self_contained` to report."""
    try:
        return [text[1:-1] for kind, text, _ in _pieces(pattern) if kind == "other"]
    except DiagnosticError:
        return []


def _has_top_level_choice(regex: str) -> bool:
    return any(piece == "|" and not depth for piece, depth in _with_depths(regex))


def _nesting_of(regex: str) -> int:
    return max((depth for _, depth in _with_depths(regex)), default=0)


def _with_depths(regex: str) -> Iterator[tuple[str, int]]:
    depth = 0
    for kind, text in pieces_of(regex):
        depth += opens_group(kind) - (text == ")")
        yield text, depth


def opens_group(kind: str) -> bool:
    return kind in ("scope", "condition", "group", "open")


_Piece = tuple[str, str, Location]


def _pieces(pattern: syntax.Pattern) -> Iterator[_Piece]:
    """The pattern's pieces, without comments and the white space of verbose mode."""
    source, first = pattern.location.source, pattern.location.start + 1
    verbose = ["x" in pattern.flags]
    position = 0
    while piece := _PIECE.match(pattern.source, position):
        kind, text, position = piece.lastgroup or "", piece[0], piece.end()
        if verbose[-1] and text == "#":
            position = (pattern.source + "\n").index("\n", position)
            continue
        if kind == "comment" or (verbose[-1] and text in " \t\n\r\f\v"):
            continue
        if kind == "flags":
            verbose[-1] |= "x" in text
        elif opens_group(kind):
            on, _, off = text.partition("-") if kind == "scope" else ("", "", "")
            verbose.append("x" in on or (verbose[-1] and "x" not in off))
        elif text == ")" and len(verbose) > 1:
            verbose.pop()
        place = source.at(first + piece.start(), first + position)
        if kind in ("property", "set") and has_property(text):
            kind, text = "set", with_properties_written_out(text, place)
        yield kind, _standing_alone(kind, text, place), place


def _flags_for_bytes(pattern: syntax.Pattern, pieces: list[_Piece], flags: str) -> str:
    """Under the flag `a`, a pattern means for Latin-1 what it would for bytes."""
    for kind, _, place in pieces:
        bytes_only.check_piece(kind, place)
    flags += "".join(text for kind, text, _ in pieces if kind == "scope")
    if "u" in flags:
        message = "the flag u has no meaning for bytes"
        raise DiagnosticError(pattern.location, message, "remove it")
    has_class = any(re.search(r"\\[bBdDsSwW]", text) for _, text, _ in pieces)
    return "a" if has_class or "i" in flags else ""


def _standing_alone(kind: str, text: str, place: Location) -> str:
    """A spelling that means the same beside any other piece, and on any Python."""
    if text == "{":
        return r"\{"
    if kind == "octal" and len(text) < 4:
        return rf"\x{int(text[1:], 8):02x}"
    if kind == "scope" and "x" in text:  # it would reach into an {OTHER}
        return text.replace("x", "").replace("-:", ":")
    if kind == "set":
        text = _unambiguous_set(text)
    return with_portable_names(text, place)


def _unambiguous_set(text: str) -> str:
    """Escapes what Python warns may one day mean a nested set or an operator."""
    body = re.sub(
        r"\\[\s\S]|(^\[|([&~|])(?=\2))",
        lambda found: "\\" + found[0] if found[1] else found[0],
        text[1:],
    )
    return "[" + body


def _check_as_written(pattern: syntax.Pattern, pieces: list[_Piece]) -> None:
    """Compiles the pattern nearly as written, so that an error points into it."""
    texts = []
    for number, (kind, text, place) in enumerate(pieces):
        is_apart = number > 0 and pieces[number - 1][2].end < place.start
        is_suffix = _follows_greedy_repeat(pieces, number)
        if (text == "+" and is_suffix and not is_apart) or _NEWER_SYNTAX.fullmatch(
            text
        ):
            raise DiagnosticError(
                place,
                "this needs a newer Python than 3.9, on which generated modules run",
                r"write (?=(x))\1 for the atomic group (?>x) or x++, and \Z for \z",
            )
        if kind == "set" and re.search(r"\[:[a-z]+:\]", text):
            hint = r"write \w, \d, \s or a range such as [a-z]"
            raise DiagnosticError(
                place, "Python's patterns have no POSIX classes", hint
            )
        gap = _NOTHING if is_apart and not (text == "?" and is_suffix) else ""
        texts.append(gap + {"flags": _NOTHING, "other": "x"}.get(kind, text))
    ends = list(itertools.accumulate(map(len, texts)))

    def place_of(offset: int | None) -> Location:
        later = (p[2] for p, end in zip(pieces, ends) if end > (offset or 0))
        return pattern.location if offset is None else next(later, pattern.location)

    _compile("".join(texts), place_of)


def _follows_greedy_repeat(pieces: list[_Piece], number: int) -> bool:
    kinds = [kind for kind, _, _ in pieces[max(0, number - 2) : number]]
    return kinds[-1:] == ["repeat"] and kinds != ["repeat", "repeat"]


def _warn_of_spaced_repeats(pieces: list[_Piece], reporter: Reporter) -> None:
    for (kind, before, earlier), (_, text, place) in itertools.pairwise(pieces):
        source = place.source
        if text == "?" and kind == "repeat" and earlier.end < place.start:
            hint = (
                f"write {before}? for that; for an optional part, write (...{before})?"
            )
            reporter.warning(place, f"this ? makes the {before} before it lazy", hint)
        elif text == r"\{" and (
            braces := _SPACED_REPEAT.match(source.text, place.start)
        ):
            reporter.warning(
                source.at(*braces.span()),
                "with a space inside, this is plain text and not a repeat",
                rf"write {braces[0].replace(' ', '')}; for the text, begin with \{{",
            )


def _compile(regex: str, place_of: Callable[[int | None], Location]) -> None:
    hint = r"patterns use Python's re syntax; write \ before a special character"
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            parse_regex(regex)  # `re.compile` would not warn again for a cached one
            re.compile(regex)
    except re.error as error:
        raise DiagnosticError(
            place_of(error.pos), f"faulty pattern: {error.msg}", hint
        ) from None
    except (Warning, OverflowError, RecursionError, ValueError) as error:
        raise DiagnosticError(
            place_of(None), f"faulty pattern: {error}", hint
        ) from None


def _rewritten(pieces: list[_Piece], flags: str, expand: Expand) -> Iterator[str]:
    openers = [text for kind, text, _ in pieces if kind == "group"]
    numbers = {text[4:-1]: str(n) for n, text in enumerate(openers, 1) if text != "("}

    def group_of(text: str) -> str:
        name = re.sub(r"^\\|^\(\?P=|^\(\?\(|\)$", "", text)
        return numbers.get(name, name)

    needed = {
        group_of(t) for kind, t, _ in pieces if kind in ("reference", "condition")
    }
    groups, copies = itertools.count(1), itertools.count(1)
    scopes = [set(flags)]
    for (kind, text, place), following in zip(pieces, [*pieces[1:], ("",)]):
        if opens_group(kind):
            on, _, off = text[2:-1].partition("-") if kind == "scope" else ("", "", "")
            scopes.append((scopes[-1] | set(on)) - set(off))
        elif text == ")":
            scopes.pop()
        elif kind == "set" and "i" in scopes[-1] and has_property(place.text):
            text = with_properties_written_out(place.text, place, scopes[-1])
            text = _standing_alone(kind, text, place)
        if kind == "group":
            number = str(next(groups))
            yield f"(?P<g{number}>" if number in needed else "(?:"
        elif kind == "reference":
            yield f"(?P=g{group_of(text)})"
        elif kind == "condition":
            yield f"(?(g{group_of(text)})"
        elif kind == "other":
            other = expand(syntax.Name(place, text[1:-1]))
            other = _with_group_names(other, f"c{next(copies)}_")
            yield _embedded(other, scopes[-1], is_repeated=following[0] == "repeat")
        elif text in ("^", r"\A"):  # a byte-order mark is skipped, so it is no text
            yield rf"(?:{text}|(?<=\A\ufeff))"
        elif kind != "flags":
            yield re.sub(r"\\(/)|(\\.)", r"\1\2", text)


def _embedded(regex: str, flags: set[str], is_repeated: bool) -> str:
    """A pattern made fit to stand inside another: `flags` do not apply to it, and it is
    in a group if it needs one.
    """
    off = "".join(sorted(flags & set("ims")))
    scope = f"{'u' * ('a' in flags)}{'-' * bool(off)}{off}"
    is_split = is_repeated and not _PIECE.fullmatch(regex)
    if scope or is_split or _has_top_level_choice(regex):
        return f"(?{scope}:{regex})"
    return regex
