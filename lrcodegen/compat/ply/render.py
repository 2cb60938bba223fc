"""Renders the module that stands in for PLY: the runtime, and then what was recorded."""

from __future__ import annotations

import re
import warnings
from pathlib import Path

from lrcodegen.compat.bundling import bundle
from lrcodegen.compat.ply.packing import packed
from lrcodegen.compat.ply.recorder import Recording
from lrcodegen.compat.spelling import first_characters, pattern_lines, spans, word_lines
from lrcodegen.emit.module import exports
from lrcodegen.emit.module.render import render_template
from lrcodegen.grammar.patterns import parse_regex
from lrcodegen.grammar.syntax import quoted
from lrcodegen.version import __version__

_RUNTIME = Path(__file__).with_name("runtime")
_FILES = (
    *("basics", "recorded", "token_rules", "lexer", "grammar_rules"),
    *("symbols", "calling", "parser", "modules"),
)


def render_module(recording: Recording, command: str) -> str:
    """`command` is that which writes the module."""
    runtime = bundle(_RUNTIME, _FILES)
    head = {
        "grammar_name": "the rules of a PLY project",
        "version": __version__,
        "command": command,
        "remarks": ["Import lex and yacc from here, in place of those of PLY."],
        "imports": [runtime.run_time_imports],
        "type_imports": runtime.type_imports,
        "type_aliases": "",
        "exported": exports.exported(runtime.public_names, ()),
    }
    body = {
        "runtime": runtime.text,
        "command": command,
        "patterns": [_pattern(*each) for each in sorted(recording.patterns)],
        "docstrings": {
            name: pattern_lines(min(regexes))
            for name, regexes in sorted(recording.docstrings.items())
            if len(regexes) == 1
        },
        "grammars": [
            (grammar, packed(tables))
            for _, (grammar, tables) in sorted(recording.grammars.items())
        ],
        "word_lines": word_lines,
        "text_lines": _text_lines,
    }
    text = render_template("module/head.py.jinja", head)
    return text + render_template("compat/ply/body.py.jinja", body)


def _pattern(regex: str, flags: int) -> tuple[list[str], int, str, str]:
    return (
        pattern_lines(regex),
        flags,
        quoted(_literal_text(regex, flags)),
        spans(first_characters(f"(?:{regex})", flags)),
    )


def _literal_text(regex: str, flags: int) -> str:
    """The one text that it matches, or "" if there are others."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            tree = parse_regex(("(?x)" if flags & re.VERBOSE else "") + f"(?:{regex})")
        except re.error:
            return ""
    if any(str(operator) != "LITERAL" for operator, _ in tree):
        return ""
    text = "".join(chr(code) for _, code in tree)
    has_case = text.lower() != text.upper()
    return "" if has_case and (flags | tree.state.flags) & re.IGNORECASE else text


def _text_lines(text: str) -> list[str]:
    """Strings that Python joins into the text, at least one for each of its lines."""
    return [
        quoted(part)
        for part in re.findall(r"(?s)[^\n]{0,72}(?:\n|\Z| )|.{1,72}", text)
        if part
    ]
