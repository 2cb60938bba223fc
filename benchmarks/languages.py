"""The table of languages: for each a grammar, inputs, and the peers to measure against."""

import re
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from types import ModuleType
from typing import Any

import esprima
import graphql
import lark
import pycparser
from packaging._parser import parse_requirement
from pycparser import c_ast

from benchmarks import inputs, modules, peers, translating
from benchmarks.measuring import import_file
from benchmarks.peers import Parse
from benchmarks.report import Table
from tests.support import formats, javascript

BACKENDS = ("tables", "direct")
Digest = Callable[[Any], object]
_REAL = Table(("Language", "Beside"))
_SEEDED = Table(("Input", "Beside"))
_TREES = Table(("Result", "Beside"))


def _itself(result: object) -> object:
    return result


@dataclass(frozen=True)
class Language:
    title: str
    grammar: str
    # From a share of the whole input, up to 1, to the texts that one round parses.
    texts: Callable[[float], list[str]]
    # From our own parser, whose helpers a peer's actions may use. Targets go by the first.
    peers: Callable[[ModuleType], dict[str, Parse]]
    # What of our result must equal what of a peer's.
    our_digest: Digest = _itself
    their_digest: Digest = _itself
    # One text that holds the texts so many times.
    repeat: Callable[[list[str], int], str] = inputs.repeat_lines
    targets: dict[str, float] = field(default_factory=dict)
    tree: bool = False
    table: Table = _REAL

    def load(self, backend: str) -> ModuleType:
        return import_file(
            modules.current(self.grammar, backend=backend, tree=self.tree)
        )


def sample(name: str) -> str:
    return (inputs.ROOT / f"samples/{name}.bnf").read_text("utf-8")


def _edited(grammar: str, pattern: str, replacement: str) -> str:
    edited, count = re.subn(pattern, lambda _: replacement, grammar)
    if count != 1:
        raise SystemExit(f"a sample has changed: {pattern} matches {count} times")
    return edited


# --- Values

JSON = sample("json")


def json_peers(ours: ModuleType) -> dict[str, Parse]:
    patterns = translating.patterns_of(translating.grammar_of(JSON))
    return {
        "Lark": peers.lark_json(patterns, ours),
        "PLY": peers.ply_json(patterns, ours),
    }


def _json(layout: str, indent: int | None) -> Language:
    return Language(
        f"JSON to values, {layout}",
        JSON,
        lambda share: [inputs.json_records(round(2500 * share), indent)],
        lambda ours: json_peers(ours) | {"json in pure Python": peers.pure_python_json},
        repeat=inputs.repeat_json,
        table=_SEEDED,
    )


def _toml(
    title: str,
    texts: Callable[[float], list[str]],
    target: float | None = None,
    spans: bool = False,
) -> Language:
    grammar = sample("toml")
    if spans:
        # As a tool would that reports on values later: it keeps where each pair is.
        for table in ("ctx.table", "{}", "t"):
            action = f"ctx.assign({table}, k, v)"
            kept = f"ctx.spans.append(span()) or {action}"
            grammar = _edited(grammar, re.escape(action), kept)
        grammar = _edited(
            grammar, r'self\.problem = ""', 'self.problem, self.spans = "", []'
        )
    return Language(
        f"TOML, {title}" + (", with span() on every pair" if spans else ""),
        grammar,
        texts,
        lambda _: {"tomllib": formats.tomllib.loads},
        our_digest=repr,
        their_digest=repr,
        repeat=inputs.repeat_toml,
        targets={"tables": 1, "direct": target} if target else {},
    )


# --- Nodes


def _our_c(unit: Any) -> object:
    """The names of the functions that are defined, and of those that are called."""
    defined, called = [], Counter[str]()
    for node in _nodes(unit):
        kind = type(node).__name__
        if kind == "FunctionDefinition":
            inner = node.declarator
            while hasattr(inner, "inner"):
                inner = inner.inner
            defined.append(inner.name)
        elif kind == "Call" and type(node.function).__name__ == "Name":
            called[node.function.name] += 1
    return sorted(defined), called


def _their_c(unit: c_ast.FileAST) -> object:
    defined, called, work = [], Counter[str](), [unit]
    for node in work:
        work += node
        if isinstance(node, c_ast.FuncDef):
            defined.append(node.decl.name)
        elif isinstance(node, c_ast.FuncCall) and isinstance(node.name, c_ast.ID):
            called[node.name.name] += 1
    return sorted(defined), called


def _nodes(root: Any) -> list[Any]:
    work = [root]
    for each in work:
        if isinstance(each, list | tuple):
            work += each
        else:
            work += (
                getattr(each, name) for name in getattr(each, "__match_args__", ())
            )
    return work


def _python_modules(share: float) -> list[str]:
    """Without any that Lark's grammar rejects."""
    parse, texts = peers.lark_python(), []
    for text in inputs.python_modules(share):
        with suppress(lark.UnexpectedInput):
            parse(text)
            texts.append(text)
    return texts


def _our_python(module: Any) -> object:
    """The names of functions and classes, and the number of calls."""
    nodes = [(type(node).__name__, node) for node in _nodes(module)]
    names = [node.name for kind, node in nodes if kind in ("FunctionDef", "ClassDef")]
    return sorted(names), sum(kind == "Call" for kind, _ in nodes)


def _their_python(tree: Any) -> object:
    definitions = tree.find_pred(lambda node: node.data in ("funcdef", "classdef"))
    names = [node.children[0].children[0].value for node in definitions]
    return sorted(names), sum(1 for _ in tree.find_data("funccall"))


# --- Trees


def _our_names(tree: Any) -> object:
    return [node.text for node in _leaves(tree) if node.kind == "NAME"]


def _their_names(tree: Any) -> object:
    kinds = ("NAME", "MATCH", "CASE")
    return [
        token.value for token in _leaves(tree) if getattr(token, "type", "") in kinds
    ]


def _leaves(tree: Any) -> list[Any]:
    leaves, work = [], [tree]
    while work:
        node = work.pop()
        if hasattr(node, "children"):
            work += node.children
        else:
            leaves.append(node)
    return leaves


def _trees(
    title: str,
    source: str,
    texts: Callable[[float], list[str]],
    repeat: Callable[[list[str], int], str] = inputs.repeat_lines,
) -> Language:
    """Against Lark with the same productions."""
    digest = partial(translating.tree_contents, source)
    return Language(
        f"Parse trees of {title}",
        source,
        texts,
        lambda _: translating.lark_tree_parsers(source),
        our_digest=digest,
        their_digest=digest,
        repeat=repeat,
        table=_TREES,
        tree=True,
    )


def _portable_lua() -> str:
    """lark-rust has neither back-references nor \\A, so all go without them."""
    long = "|".join(rf"\[{'=' * n}\[[\s\S]*?\]{'=' * n}\]" for n in range(4))
    source = _edited(sample("lua"), r" SHEBANG\n", "\n")
    return _edited(source, r"(?m)^LONG +::= .*", f"LONG ::= /{long}/")


LANGUAGES = {
    "json-indented": _json("indented", 1),
    "json-line": _json("on one line", None),
    "arithmetic": Language(
        "Arithmetic in ten levels",
        (inputs.ROOT / "benchmarks/grammars/arithmetic.bnf").read_text("utf-8"),
        # The short ones make the check of results a real one: a long one's value is 0 or 1.
        lambda share: [*map(inputs.arithmetic, [*range(1, 60), round(30_000 * share)])],
        lambda _: {"Lark": peers.lark_arithmetic()},
        repeat=lambda texts, copies: " || ".join(texts * copies),
        table=_SEEDED,
    ),
    "toml-lock": _toml("Flask's uv.lock", inputs.lock_file, target=2.5),
    "toml-lock-spans": _toml("Flask's uv.lock", inputs.lock_file, spans=True),
    "toml-pyproject": _toml("Poetry's pyproject.toml", inputs.pyproject, target=1.8),
    "toml-pyproject-spans": _toml(
        "Poetry's pyproject.toml", inputs.pyproject, spans=True
    ),
    "requirements": Language(
        "PEP 508, lines of Requires-Dist",
        sample("requirements"),
        inputs.requirements,
        lambda _: {"packaging": parse_requirement},
        our_digest=formats.our_requirement,
        their_digest=formats.their_requirement,
        repeat=inputs.repeat_markers,
        targets={"direct": 3},
    ),
    "graphql": Language(
        "GraphQL, GitHub's schema",
        sample("graphql"),
        inputs.graphql_schema,
        lambda _: {"graphql-core": graphql.parse},
        our_digest=formats.our_graphql,
        their_digest=formats.their_graphql,
    ),
    "c": Language(
        "C, Lua's interpreter after the preprocessor",
        sample("c"),
        inputs.c_program,
        lambda _: {"pycparser": pycparser.CParser().parse},
        our_digest=_our_c,
        their_digest=_their_c,
    ),
    "python": Language(
        "Python, modules of graphql-core",
        sample("python"),
        _python_modules,
        lambda _: {"Lark": peers.lark_python()},
        our_digest=_our_python,
        their_digest=_their_python,
    ),
    "javascript": Language(
        "JavaScript, jQuery",
        sample("javascript"),
        inputs.javascript_libraries,
        lambda _: {"esprima": esprima.parseScript},
        our_digest=javascript.our_shape,
        their_digest=javascript.their_shape,
    ),
    "trees-json": _trees(
        "JSON",
        JSON,
        lambda share: [inputs.json_records(round(2500 * share))],
        inputs.repeat_json,
    ),
    "trees-lua": _trees("Lua, Penlight", _portable_lua(), inputs.lua_program),
    "trees-python": Language(
        "Parse trees of Python, modules of graphql-core",
        sample("python"),
        _python_modules,
        lambda _: {"Lark": peers.lark_python()},
        our_digest=_our_names,
        their_digest=_their_names,
        table=_TREES,
        tree=True,
    ),
    "trees-configuration": _trees(
        "the configuration language", sample("configuration"), inputs.configuration
    ),
}
# This measures what a call costs, so it is in no mean and has no tenfold input.
_SHORT = replace(
    LANGUAGES["json-line"],
    title="JSON texts of 7 to 9 tokens",
    texts=lambda share: inputs.short_json(round(10_000 * share)),
    peers=json_peers,
)
WITH_SHORT = LANGUAGES | {"short": _SHORT}
