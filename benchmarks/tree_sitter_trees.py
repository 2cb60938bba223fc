"""Each language beside tree-sitter, which parses in C, with its tree read into Python."""

import importlib
from functools import partial
from typing import Any

from benchmarks.languages import BACKENDS, LANGUAGES
from benchmarks.measuring import best_times, effort, parse_each
from benchmarks.published import Unavailable
from benchmarks.report import SPEEDS, Table

# For each suite, how the name of the grammar's package ends.
GRAMMARS = {
    "json-indented": "json",
    "toml-lock": "toml",
    "toml-pyproject": "toml",
    "requirements": "requirements",
    "graphql": "graphql",
    "c": "c",
    "python": "python",
    "javascript": "javascript",
    "trees-json": "json",
    "trees-lua": "lua",
    "trees-python": "python",
}
_TABLE = Table(("Input",), (*SPEEDS, "tree-sitter, tree unread"))


def compare(name: str) -> None:
    language, parser = LANGUAGES[name], _parser(GRAMMARS[name])
    texts = language.texts(effort.share)
    # Its grammars for files of lines want the last line ended.
    encoded = [f"{text}\n".encode() for text in texts]
    if faulty := sum(parser.parse(data).root_node.has_error for data in encoded):
        print(
            f"(tree-sitter reports errors in {faulty} of {len(texts)} texts of {name})"
        )
    tasks = {"read": partial(parse_each, partial(_read_tree, parser), encoded)}
    tasks |= {b: partial(parse_each, language.load(b).parse, texts) for b in BACKENDS}
    tasks["unread"] = partial(parse_each, parser.parse, encoded)
    read, *others = best_times(tasks, 5).values()
    _TABLE.add(language.title, *(read / seconds for seconds in others))


def _parser(grammar: str) -> Any:
    try:
        import tree_sitter

        package = importlib.import_module(f"tree_sitter_{grammar}")
    except ImportError as error:
        raise Unavailable(f"it needs the package {error.name}") from None
    return tree_sitter.Parser(tree_sitter.Language(package.language()))


def _read_tree(parser: Any, data: bytes) -> object:
    """Every node as a pair: its kind, and its children or else its text."""
    cursor = parser.parse(data).walk()
    siblings: list[object] = []
    above = []
    while True:
        node = cursor.node
        if cursor.goto_first_child():
            children: list[object] = []
            siblings.append((node.type, children))
            above.append(siblings)
            siblings = children
            continue
        siblings.append((node.type, data[node.start_byte : node.end_byte].decode()))
        while not cursor.goto_next_sibling():
            if not cursor.goto_parent():
                return siblings[0]
            siblings = above.pop()
