"""What can be known of a grammar's tokens without its table."""

from __future__ import annotations

from dataclasses import dataclass

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import Grammar
from lrcodegen.scanner.checks.lexemes import check_lexemes
from lrcodegen.scanner.checks.skipping import warn_of_imported_ignore
from lrcodegen.scanner.tokens.brackets import Depths, find_brackets
from lrcodegen.scanner.tokens.endings import find_endings
from lrcodegen.scanner.tokens.keywords import Words, find_words
from lrcodegen.scanner.tokens.lexemes import Lexemes
from lrcodegen.scanner.tokens.rivalry import Rivalry


@dataclass(frozen=True)
class ScannerPlan:
    lexemes: Lexemes
    words: Words
    rivalry: Rivalry
    brackets: Depths  # empty without %indent


def plan_scanner(grammar: Grammar, reporter: Reporter) -> ScannerPlan:
    lexemes = Lexemes(grammar)
    words = find_words(lexemes)
    if endings := find_endings(lexemes, words):
        lexemes = Lexemes(grammar, endings)
        words = find_words(lexemes)
    check_lexemes(lexemes, words, reporter)
    warn_of_imported_ignore(lexemes, reporter)
    has_brackets = grammar.file.indent and not grammar.file.indents_in_brackets
    brackets = find_brackets(lexemes, reporter) if has_brackets else {}
    return ScannerPlan(lexemes, words, Rivalry(lexemes, words), brackets)
