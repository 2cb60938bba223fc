"""Formats a whole grammar file, and checks that its meaning is unchanged."""

from __future__ import annotations

import ast
import dataclasses
from collections.abc import Iterator, Mapping

from lrcodegen.editor.formatting import python
from lrcodegen.editor.formatting.lines import Line, Lines
from lrcodegen.editor.formatting.statements import StatementWriter
from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.notation import outline_of, read_alone, read_bnf
from lrcodegen.grammar.concrete import Statement, comments_in
from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError, Reporter
from lrcodegen.grammar.imports.finding import find_parts
from lrcodegen.grammar.python.code import Block, Code, parse_python
from lrcodegen.grammar.source import Location, Source

_MAX_PADDING = 16  # to align a name with its neighbours
_LAYOUT_FIELDS = ("statements", "heads")  # of a file; formatting may change them
_GRAMMAR_ENDINGS = (".bnf", ".ebnf")


def check_is_grammar(source: Source) -> None:
    """Raise `GrammarError` unless the file's name or text shows that it is a grammar.

    Being readable is no proof: so are a Makefile's `all: a b` and Python's `x = "a"`.
    """
    _check_notation(source)
    if source.name.lower().endswith(_GRAMMAR_ENDINGS):
        return
    file = read_alone(source)
    has_directive = any(
        each.tokens[0].kind in ("directive", "block") for each in file.statements
    )
    separators = {
        each.tokens[each.head_length - 1].kind
        for each in file.statements
        if each.head_length
    }
    if not has_directive and (file.is_textbook or separators != {"::="}):
        hint = "if it is one, name it .bnf, or add %notation plain or %notation ebnf"
        raise _refusal(source, "not formatted, since it may not be a grammar", hint)


def format_grammar(source: Source) -> str:
    """Return the formatted text of a grammar, or of one file of a grammar.

    Raises `GrammarError` if the file has syntax errors.
    """
    _check_notation(source)
    file = _read(source)
    text = _laid_out(file)
    try:
        again = _read(dataclasses.replace(source, text=text))
        is_same = _meaning(again) == _meaning(file) and _comments(again) == _comments(
            file
        )
    except GrammarError:
        is_same = False
    if not is_same:
        hint = "if the file has no quotes, say which notation it has with %notation"
        raise _refusal(source, "laid out, this grammar would be read otherwise", hint)
    return text


def _check_notation(source: Source) -> None:
    if source.is_yacc or source.is_lark:
        raise _refusal(source, "only .bnf files are formatted", "see lrcodegen convert")


def _refusal(source: Source, message: str, hint: str) -> GrammarError:
    place = Source(source.name, "").at(0)
    return GrammarError([Diagnostic("error", place, message, hint)])


def _read(source: Source) -> syntax.GrammarFile:
    parts, reporter = find_parts(source, Reporter()), Reporter()
    heads = {name: has for part in parts for name, has in part.file.heads.items()}
    file = read_bnf(source, reporter, heads if outline_of(source).imports else None)
    reporter.stop_if_failed()
    return file


def _laid_out(file: syntax.GrammarFile) -> str:
    heads = {**dict.fromkeys(("sep", "sep1"), True), **file.heads}
    heads |= {name.name: False for name in file.tokens}
    lines, widths = Lines(), dict(_name_widths(file.statements, heads))
    for statement in file.statements:
        (trivia, first), *_ = statement.with_trivia()
        space = lines.write_comments(trivia, 0)
        if first.kind == "end":
            break
        if first.kind == "block":
            own = [Line(python.block(first))]
        else:
            own = (
                StatementWriter(statement, heads)
                .lines(widths.get(statement.start, 0))
                .all
            )
        if space.count("\n") > 1 and lines.all:
            lines.all.append(Line())
        lines.all += own
    return "".join(f"{line}\n" for line in lines.all)


def _name_widths(
    statements: list[Statement], heads: Mapping[str, bool]
) -> Iterator[tuple[int, int]]:
    """Yield each rule's start and its name's padded width, which adjacent rules share."""
    runs: list[dict[int, int]] = [{}]
    for statement in statements:
        (trivia, _), *_ = statement.with_trivia()
        width = StatementWriter(statement, heads).name_width()
        widths = [width, *runs[-1].values()]
        is_apart = trivia.text.count("\n") > 1 or not width
        if is_apart or max(widths) - min(widths) > _MAX_PADDING:
            runs.append({})
        if width:
            runs[-1][statement.start] = width
    for run in runs:
        yield from dict.fromkeys(run, max(run.values(), default=0)).items()


def _meaning(value: object) -> object:
    """Return a comparable form of `value`: no locations, and Python as syntax trees."""
    if isinstance(value, Code | Block):
        is_expression = isinstance(value, Code) and not value.has_statements
        return _python_meaning(
            parse_python(value.text, "eval" if is_expression else "exec")
        )
    if isinstance(value, Location | Source | Statement):
        return type(value)
    if dataclasses.is_dataclass(value):
        names = (field.name for field in dataclasses.fields(value) if field.compare)
        return type(value), [
            _meaning(getattr(value, n)) for n in names if n not in _LAYOUT_FIELDS
        ]
    return [*map(_meaning, value)] if isinstance(value, list | tuple) else value


def _python_meaning(tree: ast.AST) -> str:
    """Dump a tree, ignoring what black changes: docstring margins, `u""` and `del (a, b)`."""
    for node in ast.walk(tree):
        match node:
            case ast.Expr(value=ast.Constant(value=str(text)) as docstring):
                docstring.value = " ".join(text.split())
            case ast.Constant():
                node.kind = None
            case ast.Delete(targets=[ast.Tuple(elts=targets)]):
                node.targets = targets
    return ast.dump(tree)


def _comments(file: syntax.GrammarFile) -> list[str]:
    gaps = (trivia for each in file.statements for trivia, _ in each.with_trivia())
    return [comment.text.rstrip() for gap in gaps for comment in comments_in(gap)]
