"""Faults of a grammar that show only once its tokens are compared."""

from __future__ import annotations

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.scanner.automata.backtracking import is_exponential
from lrcodegen.scanner.automata.dfa import Dfa
from lrcodegen.scanner.automata.nfa import Nfa
from lrcodegen.scanner.automata.overlaps import overlap_of
from lrcodegen.scanner.patterns.parsing import parse_pattern
from lrcodegen.scanner.tokens.keywords import Words
from lrcodegen.scanner.tokens.lexemes import LINE_BREAK, Lexemes


def check_lexemes(lexemes: Lexemes, words: Words, reporter: Reporter) -> None:
    for lexeme in lexemes:
        terminal = lexeme.terminal
        if not lexeme.is_literal and is_exponential(lexeme.nfa):
            reporter.warning(
                terminal.location,
                f"{terminal.name} is open to exponential backtracking",
                "a repetition can read the same text in two ways, and tries them all "
                "when the match then fails: write (a|b)* for (a+|b)*",
            )
        if terminal.is_soft and lexeme not in words.keywords:
            reporter.warning(
                terminal.location,
                f"{terminal.name} is no keyword, so %soft does nothing for it",
                "a keyword is a literal that the word token matches: see %word",
            )
    if lexemes.grammar.file.indent is not None:
        _check_line_breaks(lexemes, reporter)


def _check_line_breaks(lexemes: Lexemes, reporter: Reporter) -> None:
    """Refuse ignored text that ends with a line break, which `%indent` must see.

    It may hold one, as a block comment does, or end with one after a backslash.
    """
    pattern = parse_pattern(r"\n|[^\\][^\n]*\n")
    ends_line = Dfa(Nfa.of_pattern(pattern, lexemes.alphabet))
    for lexeme in lexemes:
        if not lexeme.is_ignored or lexeme.kind == LINE_BREAK:
            continue
        sample = overlap_of(lexeme.dfa, ends_line).tie
        if sample and lexeme.matches_all_of(sample):
            reporter.error(
                lexeme.terminal.location,
                f"{lexeme.terminal.name} skips line breaks, which %indent must see",
                r"stop it before the break: /[ \t]+/ for spaces, /#[^\r\n]*/ for comments",
            )
