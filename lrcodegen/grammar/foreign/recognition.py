"""Decides whether a file is in another notation, and says so.

A statement counts as evidence only if it is wholly in that notation, if its translation
reads without a fault, and if our own reading of it either failed or fell into a trap.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.reader import read_ebnf
from lrcodegen.grammar.diagnostics import Diagnostic, Reporter, Severity, counted
from lrcodegen.grammar.foreign import spelling, tokens
from lrcodegen.grammar.foreign.model import Notation, Statement, Trap
from lrcodegen.grammar.foreign.notations import NOTATIONS
from lrcodegen.grammar.foreign.translation import statements_of
from lrcodegen.grammar.model import ERROR_KIND, LAYOUT_KINDS
from lrcodegen.grammar.source import Location, Source
from lrcodegen.grammar.text.unicode import printable

_MOST_SHOWN = 12  # statements
_CAPITAL_RULE = re.compile(r"^[^\S\n]*_?[A-Z][A-Z_0-9]*\s*:(?!:)", re.MULTILINE)
_OUR_SEPARATOR = re.compile(r"\s*::=")
_REPEATED_CLASS = re.compile(r"(?<![^\s(|=])/(\[(?:[^\]\\]|\\.)+\])/([+*])(?!\?)")


@dataclass(frozen=True)
class _Evidence:
    location: Location
    is_refused: bool
    reading: str = ""  # ours, where we have one
    otherwise: str = ""


def with_notation_named(
    file: syntax.GrammarFile,
    found: Sequence[Diagnostic],
    is_textbook: bool,
    imported: Iterable[str],
) -> Sequence[Diagnostic]:
    """`found` with a message that names a foreign notation, if there is one. An error
    takes the place of those that the notation caused."""
    ours = _OurReading(file, found, is_textbook, imported)
    readings = (_Reading(ours, each) for each in NOTATIONS if ours.may_be(each))
    best = max(
        (reading for reading in readings if reading.evidence),
        key=lambda reading: (len(reading.evidence), len(reading.statements)),
        default=None,
    )
    if best is None:
        return found
    diagnostic = best.diagnostic()
    if diagnostic.severity == "warning":
        return [diagnostic, *found]
    places = [statement.location for statement in best.statements]
    starts = [place.start for place in places]

    def is_explained(fault: Diagnostic) -> bool:
        index = bisect_left(starts, fault.location.start + 1) - 1
        return index >= 0 and fault.location.start < places[index].end

    kept = [each for each in found if not is_explained(each)]
    if len(best.evidence) == 1 and len(file.rules) > len(best.statements):
        kept += [*filter(is_explained, found)][:1]  # it may be a mere slip in ours
    return [diagnostic, *kept]


class _OurReading:
    def __init__(
        self,
        file: syntax.GrammarFile,
        found: Sequence[Diagnostic],
        is_textbook: bool,
        imported: Iterable[str],
    ) -> None:
        self.source = file.source
        self.is_textbook = is_textbook
        self.names = {rule.name.name for rule in file.rules}
        self.names.update(token.name for token in file.tokens)
        self.names.update(imported)
        self.rule_starts = sorted(rule.name.location.start for rule in file.rules)
        self.unread_names = file.unread_names - {""}
        # A file may be rewritten in part, by an earlier message's advice.
        self.rewritten = {
            rule.name.name: rule
            for rule in file.rules
            if _OUR_SEPARATOR.match(file.source.text, rule.name.location.end)
        }
        self.faults = sorted(d.location.start for d in found if d.severity == "error")
        known = {*self.names, *file.unread_names, ERROR_KIND, *LAYOUT_KINDS}
        self.undefined = sorted(
            part.location.start
            for rule in file.rules
            for part in syntax.parts_of(tokens.body_of(rule))
            if isinstance(part, syntax.Name)
            and part.name not in known
            and part not in rule.parameters
        )

    def may_be(self, notation: Notation) -> bool:
        """A quick test, which spares most sound grammars the translation."""
        text = self.source.text
        return bool(
            self.faults
            or self.undefined
            or any(trap.regex.search(text) for trap in self.traps_of(notation))
            or (notation.is_token("A", ()) and _CAPITAL_RULE.search(text))
        )

    def traps_of(self, notation: Notation) -> list[Trap]:
        return [
            trap
            for trap in notation.traps
            if (trap.in_textbook if self.is_textbook else trap.in_ebnf)
        ]


def _holds(place: Location, offsets: list[int]) -> bool:
    return bisect_left(offsets, place.start) < bisect_left(offsets, place.end)


class _Reading:
    """The file as one notation has it."""

    def __init__(self, ours: _OurReading, notation: Notation) -> None:
        self.ours = ours
        self.notation = notation
        self.statements: list[Statement] = []
        self.rules: dict[str, syntax.Rule] = {}
        for statement in statements_of(ours.source, notation, ours.names):
            self._add(statement)
        self.names = {*ours.names, *self.rules}
        self.all_rules = {**ours.rewritten, **self.rules}
        lexical = {
            name: rule for name, rule in self.rules.items() if self._is_lexical(rule)
        }
        patterns = {
            name: rule
            for name, rule in ours.rewritten.items()
            if tokens.is_pattern(rule)
        }
        self.tokens = tokens.as_tokens(patterns | lexical)
        self.has_phrases = any(name.islower() for name in self.all_rules)
        found = (next(self._evidence(each), None) for each in self.statements)
        self.evidence = [each for each in found if each is not None]

    def _add(self, statement: Statement) -> None:
        reporter = Reporter()
        file = read_ebnf(Source("", statement.ours), reporter, {})
        if reporter.failed:
            return
        self.statements.append(statement)
        for rule in file.rules:
            earlier = self.rules.get(rule.name.name, syntax.Rule(rule.name, ()))
            alternatives = earlier.alternatives + rule.alternatives
            self.rules[rule.name.name] = syntax.Rule(rule.name, alternatives)

    def _is_lexical(self, rule: syntax.Rule) -> bool:
        if self.notation.is_token(rule.name.name, self.all_rules):
            return True
        parts = syntax.parts_of(tokens.body_of(rule))
        kinds = {type(part) for part in parts}
        return syntax.Pattern in kinds and syntax.Name not in kinds

    def _evidence(self, statement: Statement) -> Iterator[_Evidence]:
        ours, place = self.ours, statement.location
        is_read = _holds(place, ours.rule_starts)
        is_passed_over = not is_read and statement.name in ours.unread_names
        is_faulty = is_passed_over or _holds(place, ours.faults)
        for idiom, word in statement.words:
            if idiom.tells and (is_faulty or _holds(word, ours.undefined)):
                yield _Evidence(word, is_refused=True)
        # What begins no rule of ours is inside a comment or an action, unless a
        # textbook rule has run on into it.
        if is_faulty or not (is_read or ours.is_textbook):
            return
        word_starts = {word.start for _, word in statement.words}
        for trap in ours.traps_of(self.notation):
            for match in trap.regex.finditer(place.source.text, place.start, place.end):
                at = place.source.at(*match.span("at"))
                is_word = at.start in word_starts or at.end == statement.words[0][1].end
                if is_word and trap.applies(match, self.names):
                    reading = trap.reading.format(at.text)
                    yield _Evidence(at, False, reading, trap.otherwise)
        if self._is_token_of_parts(statement.name):
            yield _Evidence(
                place.source.at(place.start, place.start + len(statement.name)),
                False,
                f"{statement.name} is a rule, so white space may stand between its parts",
                "write ::= after its name",
            )

    def _is_token_of_parts(self, name: str) -> bool:
        """Capitals alone prove nothing, for we let a rule have any name."""
        return (
            name.isupper()
            and name in self.tokens
            and self.notation.is_token(name, self.all_rules)
            and tokens.joins_parts(self.rules[name])
            and self.has_phrases
            and not self.ours.is_textbook
            and ("start" in self.all_rules or self._is_spelled_out(name))
        )

    def _is_spelled_out(self, name: str) -> bool:
        return self.tokens[name].is_spelled_out and self.tokens[name].most > 9

    def diagnostic(self) -> Diagnostic:
        refusals = [each for each in self.evidence if each.is_refused]
        first = (refusals or self.evidence)[0]
        message = f"this looks like {self.notation.name}"
        hint = self.notation.advice
        if first.reading:
            message += f", but here {first.reading}"
            hint += f". If you mean it as it is read, {first.otherwise}"
        else:
            message += ", which is not the notation of a .bnf file"
        if self.ours.is_textbook and not refusals:
            hint += ". Once a file has a pattern or a quote, all literals need quotes"
        severity: Severity = "error" if refusals else "warning"
        details = tuple(map(printable, self._details(first.location)))
        if self.notation.as_it_is and not self.ours.rewritten:
            if self.ours.source.assumed_path.suffix.lower() in ("", ".bnf"):
                hint += f". Or, {self.notation.as_it_is}"
            else:  # nothing suggests that it was meant as a .bnf file
                hint, details = self.notation.as_it_is, ()
        return Diagnostic(severity, first.location, printable(message), hint, details)

    def _details(self, first: Location) -> Iterator[str]:
        parts = {
            part
            for name in self.tokens.keys() & self.rules.keys()
            for part in tokens.names_in(self.rules[name])
        }
        counts = Counter(statement.name for statement in self.statements)
        changes = []
        for statement in self.statements:
            text = self._rewritten(statement, parts, counts[statement.name] == 1)
            if statement.is_changed or statement.lacking or text != statement.ours:
                changes.append((statement, text))
        # The statement under the caret comes first, however long the file.
        changes.sort(key=lambda change: change[0].location.end <= first.start)
        shown = sorted(
            changes[:_MOST_SHOWN], key=lambda change: change[0].location.start
        )
        for statement, text in shown:
            line = f"line {statement.location.line}"
            if statement.lacking:
                idiom, word = statement.lacking[0]
                yield f"for {line}, {word.text.strip()} has no counterpart: {idiom.lacking}"
            elif text.strip():
                yield f"for {line}, write:"
                lines = text.expandtabs(4).splitlines()
                yield from ("  " + each for each in lines if each.strip())
            else:
                yield f"remove {line}"
        if len(changes) > len(shown):
            yield f"and likewise in {counted(len(changes) - len(shown), 'more rule')}"
        used = {name for rule in self.rules.values() for name in tokens.names_in(rule)}
        missing = used - self.names
        if added := [pair for pair in self.notation.predefined if pair[0] in missing]:
            yield "and add:"
            yield from (f"  {name} ::= {body}" for name, body in added)

    def _rewritten(self, statement: Statement, parts: set[str], is_whole: bool) -> str:
        """`parts` are the names that tokens are made of, which have to be patterns."""
        name, text = statement.name, statement.ours
        is_skipped = spelling.SKIP in text
        token = self.tokens.get(name) if is_whole else None
        if token and (token.least or name in parts):
            rule = self.rules[name]
            symbols = [*syntax.parts_of(tokens.body_of(rule))][1:]
            is_words = all(isinstance(each, syntax.Literal) for each in symbols)
            stays = is_words and not (name in parts or tokens.joins_parts(rule))
            if is_skipped or not (stays or tokens.is_pattern(rule)):
                text = f"{name} ::= /{token.pattern}/"
        else:
            text = _REPEATED_CLASS.sub(_as_one_token, text)
        if is_skipped:
            return f"{text.replace(spelling.SKIP, '')}\n%ignore {name}"
        return text


def _as_one_token(repeated: re.Match[str]) -> str:
    return f"/{repeated[1]}+/" + "?" * (repeated[2] == "*")
