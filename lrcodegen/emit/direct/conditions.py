"""Writes the conditions by which a state function tells tokens, and the tables they need."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.emit.direct.lookahead import Lookaheads, Test
from lrcodegen.emit.direct.nodes import Arm
from lrcodegen.emit.drivers.table_text import TokenSets
from lrcodegen.emit.naming import spelled_out, unused, words_of
from lrcodegen.emit.scanning import name_of
from lrcodegen.grammar.model import members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.patterns.alphabet import ASCII
from lrcodegen.scanner.patterns.building import literal
from lrcodegen.scanner.patterns.tree import (
    Pattern,
    choice,
    negative_lookahead,
    sequence,
)
from lrcodegen.scanner.tokens.lexemes import Lexeme

_LONGEST_UNNAMED = 20  # characters in a set
_MOST_SECONDS = 4


@dataclass(frozen=True)
class Told:
    """A condition that holds at a token, and expressions for that token once it does."""

    condition: str
    kind: str
    text: str
    end: str

    @property
    def is_slice(self) -> bool:
        """Whether the text must be taken before the position moves on."""
        return self.text.startswith("source.data[")


class Conditions:
    def __init__(self, lookaheads: Lookaheads, sets: TokenSets) -> None:
        self.lookaheads, self.sets = lookaheads, sets
        self.scanning, self.grammar = lookaheads.scanning, lookaheads.grammar
        self.matchers: dict[Pattern, str] = {}
        self.character_sets: dict[str, str] = {}
        self.operand_tables: dict[tuple[str, ...], str] = {}

    def matcher(self, pattern: Pattern, words: str) -> str:
        """The name of a function that matches the pattern."""
        if pattern not in self.matchers:
            taken = self.matchers.values()
            self.matchers[pattern] = unused(
                f"_match_{words_of(words, 24) or 'token'}", taken
            )
        return self.matchers[pattern]

    def at_characters(self, classes: int, purpose: str) -> str:
        """Holds if `char` is of these ASCII classes."""
        characters = "".join(map(chr, members(classes & ASCII)))
        if len(characters) == 1:
            return f"char == {quoted(characters)}"
        if len(characters) <= _LONGEST_UNNAMED:
            return f"char in {quoted(characters)}"
        if characters not in self.character_sets:
            name = f"_FIRST_OF_{words_of(purpose.removeprefix('of '), 24).upper() or 'TOKEN'}"
            self.character_sets[characters] = unused(name, self.character_sets.values())
        return f"char in {self.character_sets[characters]}"

    def of_kinds(self, arm: Arm, purpose: str) -> str:
        if arm.is_default:
            return self.of_other_kinds(self.lookaheads.guessed & ~arm.tokens, purpose)
        if arm.tokens.bit_count() == 1:
            return f"kind == {self.sets.kinds[arm.tokens.bit_length() - 1]}"
        return f"kind in {self.sets.text(arm.tokens, purpose)}"

    def of_other_kinds(self, tokens: int, purpose: str) -> str:
        """Holds for any known kind but these."""
        if not tokens:
            return "kind"
        return (
            f"kind not in {self.sets.text(tokens, 'not ' + purpose, with_doubt=True)}"
        )

    def of_tests(self, tests: tuple[Test, ...]) -> Told:
        if tests[0].pattern is not None:
            return self._of_pattern(tests[0], tests[0].pattern)
        firsts = self.lookaheads.firsts(sum(test.lexeme.bit for test in tests))
        texts = [test.lexeme.kind for test in tests]
        if len(tests) == 1:
            return self._of_literal(tests[0])
        if (
            all(len(t.lexeme.kind) == 1 and not t.longer for t in tests)
            and firsts <= ASCII
        ):
            condition = self.at_characters(firsts, "signs")
            return Told(condition, "char", self._data("char", 1), "position + 1")
        pattern = choice(*map(self._literal_pattern, tests))
        name = self.matcher(pattern, " or ".join(map(spelled_out, texts[:2])))
        condition = self._matching(firsts, "signs", name)
        if self.scanning.is_streamed and (
            longer := [t for x in tests for t in x.longer]
        ):
            condition += f" and position + {max(map(len, longer))} <= source.settled"
        return Told(condition, "match[0]", self._matched("match.end()"), "match.end()")

    def _literal_pattern(self, test: Test) -> Pattern:
        text = test.lexeme.kind
        rests = (literal(longer.removeprefix(text)) for longer in test.longer)
        guards = [negative_lookahead(choice(*rests))] if test.longer else []
        return sequence(literal(text), *guards)

    def _of_literal(self, test: Test) -> Told:
        text, parts = test.lexeme.kind, [f"char == {quoted(test.lexeme.kind[0])}"]
        if len(text) == 2:
            parts.append(f"text[position + 1] == {quoted(text[1])}")
        elif len(text) > 2:
            parts.append(f"text.startswith({quoted(text)}, position)")
        following = {longer[len(text)] for longer in test.longer}
        if following and self.scanning.is_streamed:
            following.add("\0")
        if following:
            relation = "!=" if len(following) == 1 else "not in"
            after = quoted("".join(sorted(following)))
            parts.append(f"text[position + {len(text)}] {relation} {after}")
        value = self._data(quoted(text), len(text))
        return Told(" and ".join(parts), quoted(text), value, f"position + {len(text)}")

    def _of_pattern(self, test: Test, pattern: Pattern) -> Told:
        lexeme, end = test.lexeme, "match.end()"
        name = self.matcher(pattern, "" if lexeme.kind[0] == "/" else lexeme.kind)
        parts = [self._matching(lexeme.first, lexeme.kind, name, self._second(lexeme))]
        if test.reserved:
            parts.append(f"match[0] not in {self.sets.text(test.reserved, 'reserved')}")
        if test.overrun:
            parts.append(f"match.end() + {test.overrun} <= source.settled")
        if hook := self.scanning.hooks.get(name_of(lexeme)):
            parts.append(
                f"(stop := {hook.name}(source.data, position, {end}, source.ctx))"
            )
            parts.append("position < stop <= source.length")
            return Told(
                " and ".join(parts),
                quoted(lexeme.kind),
                "source.data[position:stop]",
                "stop",
            )
        return Told(" and ".join(parts), quoted(lexeme.kind), self._matched(end), end)

    def _second(self, lexeme: Lexeme) -> str:
        """A test that spares most matches that would fail, where tokens begin alike."""
        classes = lexeme.nfa.following([lexeme.first])
        if not classes or classes > ASCII or classes.bit_count() > _MOST_SECONDS:
            return ""
        # Nothing follows the null at the end of the text.
        if lexeme.first & 1 or not any(self.scanning.lexemes.neighbours(lexeme)):
            return ""
        return (
            f"text[position + 1] in {quoted(''.join(map(chr, members(classes))))} and "
        )

    def _matching(self, firsts: int, purpose: str, matcher: str, test: str = "") -> str:
        match = f"{test}(match := {matcher}(source.text, position))"
        if firsts <= ASCII:
            return f"{self.at_characters(firsts, purpose)} and {match}"
        others = self.at_characters(ASCII & ~firsts, f"other than {purpose}")
        return f"{negated(others)} and {match}" if ASCII & ~firsts else match

    def _matched(self, end: str) -> str:
        return (
            f"source.data[position : {end}]"
            if self.grammar.file.is_bytes
            else "match[0]"
        )

    def _data(self, text: str, length: int) -> str:
        """The value of a literal, which under %bytes is not its text."""
        if self.grammar.file.is_bytes:
            return f"source.data[position : position + {length}]"
        return text


def negated(condition: str) -> str:
    """The opposite of a condition that this file has written."""
    name, _, rest = condition.partition(" ")
    if " and " not in condition and name in ("char", "kind"):
        for relation, opposite in (
            ("== ", "!= "),
            ("in ", "not in "),
            ("not in ", "in "),
        ):
            if rest.startswith(relation):
                return f"{name} {opposite}{rest.removeprefix(relation)}"
    is_bare = condition.isidentifier() or (
        " and " not in condition and name == "(match"
    )
    return f"not {condition}" if is_bare else f"not ({condition})"
