"""The Python API."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

from lrcodegen.dialects import compile_grammar
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.limits import MAX_STATES
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.text.decoding import decode_source, read_source
from lrcodegen.options import Options, lark_words
from lrcodegen.output.files import write_output
from lrcodegen.output.freshness import read_module
from lrcodegen.output.loading import module_from


def generate(
    grammar_text: str | bytes,
    *,
    backend: str = "tables",
    algorithm: str = "lr1",
    tree: bool = False,
    start: str | Iterable[str] | None = None,
    recovery: bool = False,
    trivia: bool = False,
    stream: bool = False,
    lean: bool = False,
    max_states: int = MAX_STATES,
    filename: str = "<grammar>",
    lark: Mapping[str, object] | None = None,
) -> str:
    """The text of a parser module. Raises `GrammarError` if the grammar is at fault.

    `filename` is the grammar's name in messages and in the module's header. Imports
    are relative to its folder, which is the current one by default.

    The grammar is Lark's if `filename` ends in .lark, or if `lark` gives Lark's options.
    """
    if isinstance(grammar_text, bytes):
        source = decode_source(grammar_text, filename)
    elif isinstance(grammar_text, str):
        source = Source.of(grammar_text, filename)
    else:
        raise TypeError("give the grammar's text; for a path, use generate_file")
    options = _options(
        backend=backend,
        algorithm=algorithm,
        tree=tree,
        start=start,
        recovery=recovery,
        trivia=trivia,
        stream=stream,
        lean=lean,
        max_states=max_states,
        lark=lark,
    )
    return compile_grammar(source, options, Reporter())


def generate_file(
    grammar_path: str | os.PathLike[str],
    output_path: str | os.PathLike[str],
    *,
    force: bool = False,
    **options: Any,
) -> bool:
    """Write the parser for a grammar file, and say whether the output changed.

    The options are those of `generate`. A failure leaves the old output as it was.
    Without `force`, a file that is no generated parser raises `FileExistsError`.
    """
    source = read_source(grammar_path, options.pop("filename", None))
    output = Path(output_path)
    previous = "" if force else read_module(output)
    code = compile_grammar(source, _options(**options), Reporter(), previous=previous)
    return write_output(output, code, "parser", source, force)


def load(grammar_text: str | bytes, **options: Any) -> ModuleType:
    """The parser as a module, written nowhere. This runs the grammar's Python.

    The options are those of `generate`.
    """
    return module_from(generate(grammar_text, **options))


def _options(
    start: str | Iterable[str] | None = None,
    lark: Mapping[str, object] | None = None,
    **others: Any,
) -> Options:
    starts = (start,) if isinstance(start, str) else tuple(start or ())
    return Options(start=starts, lark=lark_words(lark), **others)
