"""Warns where an imported `%ignore` ends the default skipping of white space."""

from __future__ import annotations

import re

from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import Grammar, Terminal
from lrcodegen.grammar.patterns import of_beginnings


def warn_of_imported_ignore(grammar: Grammar, reporter: Reporter) -> None:
    """Warn unless the main file, or one that defines a start rule, has an `%ignore`."""
    file = grammar.file
    stating = {directive.source for directive in file.ignore_directives}
    starts = (rule.name for rule in file.rules if rule.name.name in grammar.starts)
    deciding = {file.source, *(name.location.source for name in starts)}
    if not stating or stating & deciding:
        return
    skipped_by_default = {"spaces": " "}
    if file.indent is None:
        skipped_by_default["line breaks"] = "\n"
    lost = [
        name
        for name, character in skipped_by_default.items()
        if not any(_skips(each, character) for each in grammar.ignored or ())
        and not any(_can_begin_with(each, character) for each in grammar.terminals)
    ]
    if lost:
        reporter.warning(
            file.ignore_directives[-1],
            f"this %ignore also holds in {file.source.name}, "
            f"where {' and '.join(lost)} are no longer skipped",
            rf"to skip white space, add %ignore /\s+/ to {file.source.name}; "
            "if this is meant, repeat this %ignore there",
        )


def _skips(ignored: Terminal, character: str) -> bool:
    if ignored.pattern is None:
        return ignored.literal == character
    return re.compile(ignored.pattern).match(f"a{character}b", 1) is not None


def _can_begin_with(token: Terminal, character: str) -> bool:
    """Whether the token keeps the default from skipping the character anyway."""
    if token.is_raw:
        return False
    if token.pattern is None:
        return (token.literal or "").startswith(character)
    return re.fullmatch(of_beginnings(token.pattern), character) is not None
