"""Warnings about tokens that do what the manual says, but hardly what was meant.

Each warning shows an input, on which the patterns are first run to confirm it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import END, LAYOUT_KINDS, members
from lrcodegen.grammar.text.unicode import portable_repr
from lrcodegen.lr.table import Table
from lrcodegen.scanner.automata.dfa import Dfa
from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.automata.overlaps import overlap_of
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.patterns.tree import (
    Anchor,
    Capture,
    Choice,
    Lookaround,
    Pattern,
    Position,
    Scope,
    Sequence,
)
from lrcodegen.scanner.tokens.lexemes import LINE_BREAK, Lexeme, Lexemes


def warn_of_pitfalls(table: Table, lexemes: Lexemes, reporter: Reporter) -> None:
    _Pitfalls(table, lexemes, reporter).check()


class _Pitfalls:
    def __init__(self, table: Table, lexemes: Lexemes, reporter: Reporter) -> None:
        self.table, self.lexemes, self.reporter = table, lexemes, reporter
        self.grammar, self.classes_of = lexemes.grammar, lexemes.alphabet.of_characters
        plain = [x for x in lexemes if not (x.terminal.scan or x.terminal.guard)]
        self.tokens = {x.token: x for x in plain if x.token is not None}
        self.ignored = [x for x in plain if x.is_ignored and x.kind != LINE_BREAK]
        raw = sum(lexeme.bit for lexeme in lexemes if lexeme.terminal.is_raw)
        offered = map(table.tokens_of, range(table.state_count))
        self.beside_ignored = 0  # the tokens that can come where text is skipped
        for tokens in offered:
            self.beside_ignored |= 0 if tokens & raw else tokens

    def check(self) -> None:
        if self.grammar.ignored is None:
            self._check_spaces()
        for token in self.tokens.values():
            if not token.is_literal:
                self._check_anchors(token)
            for ignored in self.ignored if token.bit & self.beside_ignored else ():
                self._check_line_break(token, ignored)
                self._check_comment(token, ignored)

    def _check_spaces(self) -> None:
        """Warn if a token that can begin with a space stops the skipping of spaces."""
        space = self.classes_of(" ")
        takers = [x for x in self.lexemes if x.first & space and not x.terminal.is_raw]
        if not takers or not all(x.is_free_text for x in takers):
            return  # spaces are skipped, or the grammar spells them out
        for text in self._spaced_pairs(sum(x.bit for x in takers)):
            terminal = takers[0].terminal
            self.reporter.warning(
                terminal.location,
                f"{terminal.name} can begin with a space, so spaces are skipped nowhere: "
                f"the one in {portable_repr(text)} is an error",
                r"to skip spaces, add %ignore /[ \t]+/; if none may stand there, "
                "add %ignore none",
            )
            return

    def _spaced_pairs(self, takers: int) -> Iterator[str]:
        """Yield two tokens with a customary space between them, which is refused."""
        raw = sum(lexeme.bit for lexeme in self.lexemes if lexeme.terminal.is_raw)
        texts = {
            token: text
            for token, lexeme in self.tokens.items()
            if not lexeme.is_free_text and (text := self._sample_of(lexeme))
        }
        for state, shifts in enumerate(self.table.automaton.shifts):
            rivals = self._lexemes_of(self.table.tokens_of(state) & takers)
            for token in sorted(shifts.keys() & texts.keys()):
                following = self.table.tokens_of(shifts[token])
                for other in () if following & (takers | raw) else members(following):
                    text = f"{texts[token]} {texts.get(other, '')}"
                    end = len(texts[token])
                    if (
                        re.match(r"\S*[\w\"'=,] [\w\"'=+*<>{]", text, re.ASCII)
                        and _match_end(self.tokens[token], text) == end
                        and all(_match_end(rival, text) <= end for rival in rivals)
                    ):
                        yield text

    def _check_line_break(self, token: Lexeme, ignored: Lexeme) -> None:
        """Warn if ignored text takes a line break that was meant to be this token."""
        if not token.first & self.classes_of("\r\n") or token.is_free_text:
            return
        breaks = [text for text in ("\n", "\r\n") if token.matches_all_of(text)]
        if not breaks:
            return
        # After a backslash, a line break is meant to be skipped.
        texts = [" " + breaks[0], self._sample_of(ignored, r"[^\\\r\n][^\n]*\n")]
        if ignored.matches_all_of(" "):
            texts.append(breaks[0] + " ")
        for text in filter(None, texts):
            # A pattern may skip whole lines only, so there is something before.
            is_skipped = _match_end(ignored, "a" + text, 1) == len(text) + 1
            if is_skipped and not any(
                x.matches_all_of(text) for x in self.tokens.values()
            ):
                self.reporter.warning(
                    ignored.terminal.location,
                    f"{ignored.terminal.name} skips all of {portable_repr(text)}, "
                    f"so that line break is never {token.terminal.name}",
                    r"stop it before the break: /[ \t]+/ for spaces, /#[^\r\n]*/ for "
                    r"comments; %ignore /\r?\n/ then skips the breaks that cannot come",
                )
                return

    def _check_comment(self, token: Lexeme, comment: Lexeme) -> None:
        """Warn if the token ties with a comment, which is then skipped only if longer."""
        if token.is_literal or not token.first & comment.first:
            return
        tie = self.lexemes.overlap(token, comment).tie or ""
        signs = re.match(r"[^\w\s]{1,2}", tie, re.ASCII)
        if not (signs and any(map(token.matches_all_of, ("ab", "AB")))):
            return
        opener, rest = signs[0], tie[signs.end() :]
        short = [f"{opener}a{rest}", f"{opener}A{rest}", tie]
        tied = (
            x for x in short if token.matches_all_of(x) and comment.matches_all_of(x)
        )
        longer = [f"{opener} a{rest}"]
        if found := self.lexemes.overlap(comment, token).first_longer:
            longer.append(found.sample + self.lexemes.alphabet.sample(found.classes))
        skipped = (
            x for x in longer if _match_end(token, x) < _match_end(comment, x) == len(x)
        )
        word, other = next(tied, None), next(skipped, None)
        if word and other:
            name = token.terminal.name
            self.reporter.warning(
                token.terminal.location,
                f"{name} ties with {comment.terminal.name}: {portable_repr(other)} is "
                f"skipped, but {portable_repr(word)} is {name}",
                f"begin the pattern with (?!{_as_pattern(opener)}) to leave such "
                "text to the comment",
            )

    def _check_anchors(self, token: Lexeme) -> None:
        """Warn if `^` or `$` is written as if it meant an end of the token."""
        assert token.token is not None
        begins, ends = (_is_anchored(token.as_written, side) for side in (0, -1))
        text = self._sample_of(token) if begins or ends else None
        if not text:
            return
        grammar = self.grammar
        starts = grammar.productions[: len(grammar.starts)]
        can_be_first = any(grammar.first[each.lhs] & token.bit for each in starts)
        is_ever_later = any(
            grammar.follow[other] & token.bit for other in range(len(grammar.terminals))
        )
        following = grammar.follow[token.token]
        can_be_last = any(
            other == END or grammar.kinds[other] in LAYOUT_KINDS
            for other in members(following)
        ) or any(x.first & self.classes_of("\n") for x in self._lexemes_of(following))
        # One anchor may be meant, as in a #! line. Both come from checking whole strings.
        both = begins and ends
        if begins and (not can_be_first or (both and is_ever_later)):
            where, start, shown = "after another token: ^ is the start", 1, " " + text
        elif ends and (not can_be_last or (both and following & ~(1 << END))):
            where, start, shown = "before another token: $ is the end", 0, text + " a"
        else:
            return
        if not _match_end(token, shown, start):
            self.reporter.warning(
                token.terminal.location,
                f"{token.terminal.name} can never match {where} of the whole input, "
                f"so it fails on {portable_repr(shown)}",
                "leave out ^ and $: a pattern is matched where its token begins",
            )

    def _lexemes_of(self, tokens: int) -> list[Lexeme]:
        return [self.tokens[token] for token in members(tokens) if token in self.tokens]

    def _sample_of(self, lexeme: Lexeme, form: str = "") -> str | None:
        """A shortest text that the lexeme matches, and that `form` matches too."""
        if lexeme.is_literal and not form:
            return lexeme.terminal.literal
        other = lexeme.dfa
        if form:
            other = Dfa(Nfa.of_pattern(parse_pattern(form), self.lexemes.alphabet))
        text = overlap_of(lexeme.dfa, other).tie
        return text if text and lexeme.matches_all_of(text) else None


def _match_end(lexeme: Lexeme, text: str, start: int = 0) -> int:
    match = lexeme.compiled.match(text, start)
    return match.end() if match else 0


def _as_pattern(text: str) -> str:
    return re.sub(r"[\\/.^$*+?{}\[\]|()]", r"\\\g<0>", text)


def _is_anchored(
    pattern: Pattern, side: int, flags: frozenset[str] = frozenset()
) -> bool:
    """Whether every match begins (side 0) or ends (side -1) where the whole text does."""
    match pattern:
        case Anchor(Position.TEXT_START | Position.TEXT_END as position):
            return position is (Position.TEXT_END if side else Position.TEXT_START)
        case Anchor(position) if "m" not in flags:
            return position is (Position.END if side else Position.START)
        case Sequence(items) if items:
            return _is_anchored(items[side], side, flags)
        case Choice() | Capture():
            return all(_is_anchored(child, side, flags) for child in pattern.children)
        case Scope(body):
            return _is_anchored(body, side, pattern.flags_inside(flags))
        case Lookaround(body, is_negative=False, is_behind=True):
            # This is how `^` is made to pass over a byte-order mark.
            return side == 0 and _is_anchored(body, side, flags)
    return False
