"""Chooses the reader for a grammar's text."""

from __future__ import annotations

import re

from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.notation import read_bnf
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.yacc.reader import read_yacc

_YACC_ENDINGS = (".y", ".yy", ".ypp", ".y++", ".yxx", ".yacc")
_SECTION_MARK = re.compile(r"^[^\S\n]*%%(?!\S)", re.MULTILINE)


def read_grammar_file(source: Source, reporter: Reporter) -> syntax.GrammarFile:
    """By the file's ending; for other text, a line that begins with `%%` means yacc."""
    name = source.name.lower()
    is_yacc = name.endswith(_YACC_ENDINGS) or (
        not name.endswith(".bnf") and _SECTION_MARK.search(source.text)
    )
    return (read_yacc if is_yacc else read_bnf)(source, reporter)
