"""Chooses the reader for a grammar's text, and reads what it imports."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from dataclasses import replace

from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.notation import read_bnf
from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError, Reporter
from lrcodegen.grammar.foreign.notations import LARK
from lrcodegen.grammar.imports.blocks import warn_of_replaced_names
from lrcodegen.grammar.imports.finding import find_parts
from lrcodegen.grammar.imports.merging import merged
from lrcodegen.grammar.imports.pruning import without_unused
from lrcodegen.grammar.limits import MAX_CHARACTERS
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.yacc.reader import read_yacc

_LEX_ENDINGS = (".l", ".ll", ".lex", ".flex")


def read_grammar_file(
    source: Source,
    reporter: Reporter,
    algorithm: str = "",
    starts: Iterable[str] = (),
    amended: Iterable[Source] = (),
) -> syntax.GrammarFile:
    """Read a grammar, with the imported rules that it or `starts` use.

    For `amended`, see `find_parts`. A yacc file that asks for another method than
    `algorithm` gets a message.
    """
    if len(source.text) > MAX_CHARACTERS:
        message = f"the file has more than {MAX_CHARACTERS:,} characters"
        reporter.error(source.at(0), message, "is it a grammar? If so, split it")
        reporter.stop_if_failed()
    if source.is_yacc:
        return read_yacc(source, reporter, algorithm)
    parts = find_parts(source, reporter, amended)
    if not parts:
        file = read_bnf(source, reporter)
        for named in file.imports:  # only the reader of textbooks could make it out
            message = "with %import, a textbook's grammar must say that it is one"
            reporter.error(named.location, message, "add a line: %notation plain")
        for name in file.replaced:
            hint = "%replace is for a rule or a token that comes by %import"
            reporter.error(name.location, f"no imported file defines {name}", hint)
        return file
    reporter.stop_if_failed()
    heads = {name: has for p in reversed(parts) for name, has in p.file.heads.items()}
    for part in parts:
        part.file = read_bnf(part.file.source, reporter, heads)
    reporter.stop_if_failed()
    file = merged(parts, reporter)
    reporter.stop_if_failed()
    file = without_unused(file, starts)
    warn_of_replaced_names(file, parts, reporter)
    return file


def read_for_conversion(source: Source, reporter: Reporter) -> syntax.GrammarFile:
    """Reads a yacc file. Any other is refused, with what can be done with it instead."""
    if source.name.lower().endswith(_LEX_ENDINGS):
        hint = "convert the .y file, then give each token a pattern: NUM ::= /[0-9]+/"
        message = "this is a lex file, not a yacc grammar"
        raise GrammarError([Diagnostic("error", source.at(0), message, hint)])
    if source.is_yacc:
        return read_grammar_file(source, reporter)
    as_bnf = Reporter()
    with contextlib.suppress(GrammarError):
        read_grammar_file(source, as_bnf)
    rewritings = [each for each in as_bnf.diagnostics if each.details][:1]
    in_lark = [each for each in as_bnf.diagnostics if each.hint == LARK.as_it_is]
    hint = "convert reads only yacc, Bison and .lark files"
    if in_lark:
        hint += "; this one may only have the wrong name"
    elif rewritings:
        hint += "; rewrite this one by hand, as shown below"
    elif as_bnf.failed:
        hint += ", which are named .y or .yy and have a line %% before their rules"
    else:
        hint += (
            f"; this one reads as .bnf already, so try: lrcodegen analyze {source.name}"
        )
    refusal = Diagnostic("error", source.at(0), "this is not a yacc grammar", hint)
    raise GrammarError([refusal, *(in_lark or rewritings)])


def with_tokens_spelled(file: syntax.GrammarFile) -> syntax.GrammarFile:
    """For trying a grammar out without its lexer: `%token NUM` is read as `NUM`."""
    if not file.tokens:
        return file
    file = replace(file, spells_tokens=True)
    items = (e.item for r in file.rules for a in r.alternatives for e in a.elements)
    if any(
        isinstance(part, syntax.Pattern) for i in items for part in syntax.parts_of(i)
    ):
        return file
    # A word token makes the names keywords, so that IN is never read out of INT.
    place = file.source.at(len(file.source.text))
    name = syntax.Name(place, "word")
    while file.has_word(name.name):
        name = syntax.Name(place, name.name + "_")
    pattern = syntax.Element(syntax.Pattern(place, r"[^\W\d]\w*"))
    rule = syntax.Rule(name, (syntax.Alternative(place, (pattern,)),))
    return replace(file, rules=[*file.rules, rule], word=name)
