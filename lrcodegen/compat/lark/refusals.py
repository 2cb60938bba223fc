"""What a Lark module cannot do, or does otherwise than its grammar's author may think."""

from __future__ import annotations

from lrcodegen.compat.lark.conflicts import Conflicts
from lrcodegen.compat.lark.model import LarkGrammar
from lrcodegen.grammar.diagnostics import Diagnostic, Reporter, counted
from lrcodegen.grammar.patterns import pieces_of
from lrcodegen.grammar.source import Source
from lrcodegen.lr.table import Table
from lrcodegen.options import Options

_CONVERT = "lrcodegen convert writes a .bnf file"


def check_options(
    lark: LarkGrammar, options: Options, conflicts: Conflicts, reporter: Reporter
) -> None:
    whole_file = Source(lark.sources[0].name, "").at(0)  # no line is at fault
    if option := lark.settings.beyond_lalr:
        count = len(conflicts.table.conflicts)
        hint = "the grammar has no conflict, so leave the option out"
        if count:
            hint = f"lrcodegen analyze shows its conflicts; {conflicts.glr_verdict()}"
        message = f"{option} needs Earley or CYK, and the module is Lark's LALR parser"
        reporter.error(whole_file, message, hint)
    if options.algorithm not in (Options.algorithm, "lalr"):
        message = f"a .lark file is parsed by lalr, not by {options.algorithm}"
        hint = f"{_CONVERT}, for any algorithm"
        is_glr = options.algorithm == "glr"
        reporter.error(whole_file, message, conflicts.glr_verdict() if is_glr else hint)
    for name in ("recovery", "trivia", "stream"):
        if getattr(options, name):
            message = f"a module made from a .lark file has no --{name}"
            reporter.error(whole_file, message, f"{_CONVERT}, which can have it")


def note_conflicts(lark: LarkGrammar, table: Table, reporter: Reporter) -> None:
    """Note that Earley may settle the conflicts differently, unless the user uses LALR."""
    if lark.settings.parser == "lalr" or not table.conflicts or reporter.failed:
        return
    count = counted(table.shift_reduce + table.reduce_reduce, "conflict")
    message = (
        f"the module settles {count} as Lark's LALR parser does; Earley, which is "
        "Lark's default, may give other trees and accept more inputs"
    )
    hint = (
        "lrcodegen analyze shows each conflict. If LALR is what you want, give "
        '--lark parser=lalr, or in pyproject.toml lark = { parser = "lalr" }'
    )
    first = table.grammar.productions[table.conflicts[0].productions[-1]]
    reporter.add(Diagnostic("note", first.origin.location, message, hint))


def warn_of_patterns(lark: LarkGrammar, reporter: Reporter) -> None:
    used = lark.used
    for terminal in (each for each in lark.terminals if each.name in used):
        pieces = list(pieces_of(terminal.regex))
        if any(kind == "reference" and text[0] == "\\" for kind, text in pieces):
            reporter.warning(
                terminal.location,
                f"in {terminal.name}, a group's number counts within this pattern",
                "Lark counts the groups of all the terminals that it tries together: "
                "name the group, as in (?P<quote>.) and (?P=quote), and both agree",
            )
        is_newer = any(
            text == "(?>" or (before == "repeat" and text == "+")
            for (before, _), (_, text) in zip([("", ""), *pieces], pieces)
        )
        if is_newer and not lark.settings.regex:
            reporter.warning(
                terminal.location,
                f"{terminal.name} needs Python 3.11 or later",
                "older ones have no atomic groups and no possessive repeats",
            )
