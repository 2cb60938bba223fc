"""Writes a grammar for Lark and PLY: the same productions, the very same patterns."""

import importlib
import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

from benchmarks.peers import Parse, lark_parser
from lrcodegen.grammar.assembly import assemble
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.reading import read_grammar_file
from lrcodegen.grammar.source import Source
from lrcodegen.scanner.tokens.keywords import find_words
from lrcodegen.scanner.tokens.lexemes import Lexemes


def grammar_of(text: str, name: str = "grammar.bnf") -> Grammar:
    reporter = Reporter()
    return assemble(
        read_grammar_file(Source.of(text, name), reporter), reporter, tree=True
    )


def lark_plugins() -> Iterator[tuple[str, dict[str, Any]]]:
    yield "Lark", {}
    for name in ("lark-cython", "lark-rust"):
        try:
            yield name, {
                "_plugins": importlib.import_module(name.replace("-", "_")).plugins
            }
        except ImportError:
            print(f"({name} is not installed for this Python)")


def patterns_of(grammar: Grammar) -> dict[str, str]:
    return {each.kind: each.pattern for each in grammar.terminals if each.pattern}


def lark_rules(grammar: Grammar, keyword_patterns: bool = False) -> str:
    """The same productions. Lark has no precedence, and shifts at every conflict."""
    names = [f"T{number}" for number in range(len(grammar.terminals))]
    for number, each in enumerate(grammar.nonterminals):
        names.append(f"r{number}" if each.role == "rule" else f"_helper{number}")
    lines = [f"?start: {names[grammar.productions[0].rhs[0]]}"]
    for symbol, numbers in grammar.productions_of.items():
        if numbers and not grammar.is_start_production(numbers[0]):
            bodies = (
                " ".join(names[s] for s in grammar.productions[n].rhs) for n in numbers
            )
            lines.append(f"{names[symbol]}: {' | '.join(bodies)}")
    # lark-rust needs priorities to find the longest match, and keywords as patterns. For
    # the others keywords have the word token's priority, and are found by their text.
    word = find_words(Lexemes(grammar)).word
    for number, each in list(enumerate(grammar.terminals))[1:]:
        if (
            keyword_patterns
            and (each.literal or "").isidentifier()
            and word is not None
        ):
            lines.append(f"T{number}.1: /{each.literal}\\b/")
        elif each.literal:
            priority = 0 if each.literal.isidentifier() else len(each.literal) - 1
            lines.append(f"T{number}.{priority}: {json.dumps(each.literal)}")
        else:
            priority = 0 if word is None or word.token == number else 9
            if number in _raw_tokens(grammar):
                priority = 10  # before ignored text
            lines.append(f"T{number}.{priority}: /T{number}/")
    for number, _ in enumerate(grammar.ignored or ()):
        priority = 0 if word is None else 9
        lines += [f"SKIP{number}.{priority}: /SKIP{number}/", f"%ignore SKIP{number}"]
    return "\n".join(lines) + "\n"


def lark_trees(grammar: Grammar, name: str, **options: Any) -> Parse:
    patterns = {
        f"T{n}": each.pattern
        for n, each in enumerate(grammar.terminals)
        if each.pattern
    }
    patterns |= {
        f"SKIP{n}": each.pattern or "" for n, each in enumerate(grammar.ignored or ())
    }
    return lark_parser(
        lark_rules(grammar, name == "lark-rust"),
        patterns,
        keep_all_tokens=True,
        **options,
    )


def lark_tree_parsers(source: str) -> dict[str, Parse]:
    grammar = grammar_of(source)
    if _raw_tokens(grammar):
        # Only Lark's contextual lexer knows when it is inside a string.
        return {"Lark": lark_trees(grammar, "Lark", lexer="contextual")}
    return {
        name: lark_trees(grammar, name, **plugin) for name, plugin in lark_plugins()
    }


def _raw_tokens(grammar: Grammar) -> set[int]:
    return {number for number, each in enumerate(grammar.terminals) if each.is_raw}


def tree_contents(source: str, tree: Any) -> tuple[list[str], Counter[str]]:
    """The tokens, and how often each rule is used. Without precedence, Lark's operators
    nest differently."""
    grammar = grammar_of(source)
    texts, rules, work = [], Counter[str](), [tree]
    while work:
        node = work.pop()
        if hasattr(node, "children"):
            number = str(getattr(node, "data", ""))[1:]
            rules[grammar.nonterminals[int(number)].name if number else node.kind] += 1
            work += node.children
        else:
            texts.append(getattr(node, "text", None) or node.value)
    return texts, rules


def ply_module(grammar: Grammar) -> str:
    """A PLY program that builds the tables for the same productions and precedence."""
    names = [f"S{number}" for number in range(grammar.symbol_count)]
    levels: dict[int, list[str]] = {}
    for name, each in zip(names, grammar.terminals):
        if each.precedence:
            levels.setdefault(each.precedence.level, []).append(name)
    precedence = [
        (
            level.associativity.replace("precedence", "nonassoc"),
            f"L{n}",
            *levels.get(n, ()),
        )
        for n, level in enumerate(grammar.file.levels, 1)
    ]
    lines = ["from ply import yacc", f"precedence = {precedence}"]
    lines.append(f"tokens = {names[1 : len(grammar.terminals)]}")
    for number, rule in enumerate(grammar.productions):
        level = f" %prec L{rule.precedence.level}" if rule.precedence else ""
        body = " ".join(names[symbol] for symbol in rule.rhs)
        lines.append(f'def p_{number}(p): "{names[rule.lhs]} : {body}{level}"')
    lines.append(
        "yacc.yacc(debug=False, write_tables=False, errorlog=yacc.NullLogger())"
    )
    return "\n".join(lines)
