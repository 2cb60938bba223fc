"""A grammar file as written, whatever its notation.

Expressions compare without their locations, so equal sugar can share a helper rule.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from lrcodegen.grammar.concrete import Statement
from lrcodegen.grammar.python.code import Block, Code
from lrcodegen.grammar.source import Location, Source
from lrcodegen.grammar.text.unicode import printable


@dataclass(frozen=True)
class Located:
    location: Location = field(compare=False, repr=False)


@dataclass(frozen=True)
class Name(Located):
    name: str

    def __str__(self) -> str:
        plain = self.name.rstrip("'").replace("-", "_").isidentifier()
        return self.name if plain or "(" in self.name else f"<{self.name}>"


@dataclass(frozen=True)
class Literal(Located):
    text: str
    caseless: bool = False

    def __str__(self) -> str:
        text, written = quoted(self.text), self.location.text
        if "\\x" in written and written.isascii():  # it may be a byte, and no letter
            text = text.encode("ascii", "backslashreplace").decode()
        return text + "i" * self.caseless


@dataclass(frozen=True)
class Pattern(Located):
    source: str
    flags: str = ""

    def __str__(self) -> str:
        return f"/{self.source}/{self.flags}"


@dataclass(frozen=True)
class EndOfInput(Located):
    def __str__(self) -> str:
        return "$"


@dataclass(frozen=True)
class Group(Located):
    alternatives: tuple[Alternative, ...]

    def __str__(self) -> str:
        return f"({' | '.join(map(str, self.alternatives))})"


@dataclass(frozen=True)
class Option(Located):
    item: Expression

    def __str__(self) -> str:
        return f"{self.item}?"


@dataclass(frozen=True)
class Repeat(Located):
    item: Expression
    may_be_empty: bool
    separator: Expression | None = None
    counts: tuple[int, int | None] | None = None  # the least, and the most if any

    def __str__(self) -> str:
        if self.counts is not None:
            least, most = self.counts
            return f"{self.item}{{{least}{'' if least == most else ',' + str(most or '')}}}"
        if self.separator is None:
            return f"{self.item}{'*' if self.may_be_empty else '+'}"
        name = "sep" if self.may_be_empty else "sep1"
        return f"{name}({self.item}, {self.separator})"


@dataclass(frozen=True)
class Not(Located):
    """`!x`: the next token must be none of `tokens`."""

    tokens: tuple[Expression, ...]

    def __str__(self) -> str:
        listed = " | ".join(map(str, self.tokens))
        return f"!({listed})" if self.tokens[1:] else f"!{listed}"


@dataclass(frozen=True)
class Call(Located):
    """A use of a rule with parameters."""

    name: str
    arguments: tuple[Expression, ...]

    def __str__(self) -> str:
        return f"{self.name}({', '.join(map(str, self.arguments))})"


Symbol = Name | Literal | Pattern
Expression = Symbol | EndOfInput | Group | Option | Repeat | Not | Call


@dataclass(frozen=True)
class Element:
    item: Expression
    binding: Name | None = None


@dataclass(frozen=True)
class Alternative(Located):
    elements: tuple[Element, ...]
    precedence: Symbol | None = None
    action: Code | None = None
    label: Name | None = None
    is_greedy: bool = False
    dprec: int = 0  # of two GLR readings, the higher wins
    # Its place among the file's alternatives, from 1; 0 inside a group.
    number: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)  # the offset after its action or label

    @property
    def has_own_value(self) -> bool:
        return self.action is not None or self.label is not None

    def __str__(self) -> str:
        return " ".join(str(element.item) for element in self.elements) or "ε"


@dataclass(frozen=True)
class Rule:
    name: Name
    alternatives: tuple[Alternative, ...]
    parameters: tuple[Name, ...] = ()


@dataclass(frozen=True)
class Level:
    """One line of precedence. `associativity` is its directive without the `%`."""

    associativity: str
    symbols: tuple[Symbol, ...]


@dataclass(frozen=True)
class Expectation(Located):
    count: int


@dataclass(frozen=True)
class Implication:
    """A token with no text, which `%implied`, `%forced` or `%due` supplies."""

    name: Name
    condition: Code
    directive: str


@dataclass
class GrammarFile:
    """What a reader found. Only the reader changes it."""

    source: Source
    is_yacc: bool = False
    is_textbook: bool = False
    statements: list[Statement] = field(default_factory=list)  # of a .bnf file
    spells_tokens: bool = False  # a token without a pattern is read as its name
    rules: list[Rule] = field(default_factory=list)
    starts: list[Name] = field(default_factory=list)
    tokens: list[Name] = field(default_factory=list)
    levels: list[Level] = field(default_factory=list)
    default_precedence: bool = True
    expect: Expectation | None = None
    expect_rr: Expectation | None = None
    # Those in a yacc file's rules, by the alternative's number and the directive.
    rule_expectations: dict[tuple[int, str], Expectation] = field(default_factory=dict)
    ignored: list[Symbol] | None = None  # None: the default; empty: %ignore none
    ignore_directives: list[Location] = field(default_factory=list)
    word: Name | None = None
    soft: list[Literal] = field(default_factory=list)
    raw: list[Symbol] = field(default_factory=list)
    inlined: list[Name] = field(default_factory=list)
    preferences: list[tuple[Symbol, ...]] = field(default_factory=list)  # best first
    implied: list[Implication] = field(default_factory=list)
    synchronising: list[Symbol] = field(default_factory=list)
    caseless: bool = False
    is_bytes: bool = False
    indent: Location | None = None
    indents_in_brackets: bool = False
    descriptions: list[tuple[Symbol, str]] = field(default_factory=list)
    scans: list[tuple[Name, Code]] = field(default_factory=list)
    guards: list[tuple[Name, Code]] = field(default_factory=list)
    types: list[tuple[Name, Code]] = field(default_factory=list)
    context: Code | None = None
    blocks: list[Block] = field(default_factory=list)
    # Directives of a yacc file that bear on its meaning, and are not carried out.
    left_out: list[Location] = field(default_factory=list)
    # Names in text that could not be read: neither undefined nor unused.
    unread_names: set[str] = field(default_factory=set)

    imports: list[Literal | Name] = field(default_factory=list)  # a name: the library's
    replaced: list[Name] = field(default_factory=list)
    ignores_afresh: bool = False  # by %ignore none, which drops what is imported
    # Every rule's name, even if it could not be read, and whether it has parameters.
    heads: dict[str, bool] = field(default_factory=dict)
    # These are set when files are joined.
    imported: list[Source] = field(default_factory=list)
    stand_ins: dict[Location, Location] = field(default_factory=dict)  # by %replace
    spare_names: list[str] = field(default_factory=list)  # imported, and not used

    def is_own(self, place: Location) -> bool:
        return place.source not in self.imported

    def rank_of(self, place: Location) -> tuple[int, int]:
        """Orders places, for ties. A file comes before those that it imports, and a
        replacement stands where that did which it replaces."""
        place = self.stand_ins.get(place, place)
        number = -1 if self.is_own(place) else self.imported.index(place.source)
        return number, place.start

    def has_word(self, word: str) -> bool:
        sources = (self.source, *self.imported)
        return any(re.search(rf"\b{word}\b", source.text) for source in sources)


def token_rules(rules: list[Rule]) -> dict[str, tuple[Name, Pattern]]:
    """The rules whose whole body is one pattern."""
    counts = Counter(rule.name.name for rule in rules)
    found = {}
    for rule in rules:
        match rule:
            case Rule(
                parameters=(),
                alternatives=(
                    Alternative(
                        elements=(Element(item=Pattern() as pattern),),
                        has_own_value=False,
                    ),
                ),
            ) if (
                counts[rule.name.name] == 1
            ):
                found[rule.name.name] = (rule.name, pattern)
    return found


def subject_of(entry: Symbol | Implication | tuple[Symbol, object]) -> Symbol:
    """The symbol that an entry in one of a `GrammarFile`'s lists is about."""
    if isinstance(entry, tuple):
        return entry[0]
    return entry.name if isinstance(entry, Implication) else entry


def quoted(text: str) -> str:
    """`text` as a literal of a grammar file, which is also a Python string."""
    mark = "'" if text.count('"') > text.count("'") else '"'
    body = text.replace("\\", "\\\\").replace(mark, "\\" + mark)
    return mark + printable(body) + mark


def children_of(expression: Expression) -> tuple[Expression, ...]:
    match expression:
        case Group(alternatives=alternatives):
            return tuple(e.item for each in alternatives for e in each.elements)
        case Option(item=item) | Repeat(item=item, separator=None):
            return (item,)
        case Repeat(item=item, separator=separator) if separator is not None:
            return item, separator
        case Call(arguments=inner) | Not(tokens=inner):
            return inner
    return ()


def parts_of(expression: Expression) -> Iterator[Expression]:
    """`expression` and all inside it, in the order written."""
    yield expression
    if not isinstance(expression, Symbol):
        for child in children_of(expression):
            yield from parts_of(child)


def alternatives_in(alternative: Alternative) -> Iterator[Alternative]:
    """`alternative` and those of all groups inside it."""
    yield alternative
    for element in alternative.elements:
        for part in parts_of(element.item):
            if isinstance(part, Group):
                yield from part.alternatives
