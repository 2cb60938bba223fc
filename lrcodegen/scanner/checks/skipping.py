"""Warns where an imported `%ignore` ends the default skipping of white space."""

from __future__ import annotations

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.scanner.tokens.lexemes import Lexemes


def warn_of_imported_ignore(lexemes: Lexemes, reporter: Reporter) -> None:
    """Warn unless the main file, or one that defines a start rule, has an `%ignore`."""
    grammar, file = lexemes.grammar, lexemes.grammar.file
    stating = {directive.source for directive in file.ignore_directives}
    starts = (rule.name for rule in file.rules if rule.name.name in grammar.starts)
    deciding = {file.source, *(name.location.source for name in starts)}
    if not stating or stating & deciding:
        return
    skipped_by_default = {"spaces": " "}
    if file.indent is None:
        skipped_by_default["line breaks"] = "\n"
    lost = [
        name for name, sample in skipped_by_default.items() if _loses(lexemes, sample)
    ]
    if lost:
        reporter.warning(
            file.ignore_directives[-1],
            f"this %ignore also holds in {file.source.name}, "
            f"where {' and '.join(lost)} are no longer skipped",
            rf"to skip white space, add %ignore /\s+/ to {file.source.name}; "
            "if this is meant, repeat this %ignore there",
        )


def _loses(lexemes: Lexemes, character: str) -> bool:
    """Whether the default would skip the character, and the grammar does not."""
    for lexeme in lexemes:
        if lexeme.is_ignored:
            if lexeme.compiled.match(f"a{character}b", 1):
                return False
        elif lexeme.first >> ord(character) & 1 and not lexeme.terminal.is_raw:
            return False
    return True
