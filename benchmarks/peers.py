"""Lark and PLY, given the same languages and the very same patterns."""

import importlib
import re
from collections.abc import Callable, Iterator
from types import ModuleType, SimpleNamespace
from typing import Any

import lark
from ply import lex, yacc

from lrcodegen.grammar.assembly import assemble
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.reading import read_grammar_file
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.syntax import quoted
from lrcodegen.scanner.keywords import find_words
from lrcodegen.scanner.lexemes import Lexemes

Parse = Callable[[str], Any]

LARK_JSON = r"""
?start: object | array | string
      | NUMBER -> number | "true" -> true | "false" -> false | "null" -> null
object: "{" (member ("," member)*)? "}"
array: "[" (start ("," start)*)? "]"
member: string ":" start
string: STRING
STRING: /"[^"\\]*(?:\\.[^"\\]*)*"/
NUMBER: /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?/
%ignore /[ \t\n\r]+/
"""
_LARK_ARITHMETIC = r"""
?start: start "||" both -> either | both
?both: both "&&" bit_or | bit_or
?bit_or: bit_or "|" bit_xor | bit_xor
?bit_xor: bit_xor "^" bit_and | bit_and
?bit_and: bit_and "&" equality | equality
?equality: equality "==" order -> same | equality "!=" order -> differs | order
?order: order "<" shift -> less | order ">" shift -> more | shift
?shift: shift ">>" sum | sum
?sum: sum "+" product | sum "-" product -> minus | product
?product: product "*" atom | atom
?atom: NUMBER -> number | "(" start ")"
NUMBER: /[0-9]+/
%ignore /\s+/
"""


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


def _patterns_of(grammar: Grammar) -> dict[str, str]:
    return {each.kind: each.pattern for each in grammar.terminals if each.pattern}


def _lark(text: str, patterns: dict[str, str], **options: Any) -> Parse:
    def put_in(terminal: Any) -> None:  # past Lark's own reading of escapes
        if terminal.name in patterns:
            terminal.pattern = lark.lexer.PatternRE(patterns[terminal.name])

    # Of Lark's two lexers for LALR, this one is the faster on these languages.
    return lark.Lark(
        text,
        parser="lalr",
        lexer="basic",
        maybe_placeholders=False,
        edit_terminals=put_in,
        **options,
    ).parse


def lark_json(grammar: Grammar, ours: ModuleType, **options: Any) -> Parse:
    def string(children: Any) -> Any:
        s = children[0].value
        return ours.unescape(s) if "\\" in s else s[1:-1]

    def number(children: Any) -> Any:
        n = children[0].value
        return float(n) if "." in n or "e" in n or "E" in n else int(n)

    actions = SimpleNamespace(
        string=string,
        number=number,
        object=dict,
        array=list,
        member=tuple,
        true=lambda _: True,
        false=lambda _: False,
        null=lambda _: None,
    )
    return _lark(LARK_JSON, _patterns_of(grammar), transformer=actions, **options)


def lark_arithmetic() -> Parse:
    actions = SimpleNamespace(
        either=lambda c: c[0] or c[1],
        both=lambda c: c[0] and c[1],
        bit_or=lambda c: c[0] | c[1],
        bit_xor=lambda c: c[0] ^ c[1],
        bit_and=lambda c: c[0] & c[1],
        same=lambda c: c[0] == c[1],
        differs=lambda c: c[0] != c[1],
        less=lambda c: c[0] < c[1],
        more=lambda c: c[0] > c[1],
        shift=lambda c: c[0] >> (c[1] & 3),
        sum=lambda c: c[0] + c[1],
        minus=lambda c: c[0] - c[1],
        product=lambda c: c[0] * c[1],
        number=lambda c: int(c[0]),
    )
    return _lark(_LARK_ARITHMETIC, {}, transformer=actions)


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
            lines.append(f"T{number}.{priority}: {quoted(each.literal)}")
        else:
            priority = 0 if word is None or word.token == number else 9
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
    return _lark(
        lark_rules(grammar, name == "lark-rust"),
        patterns,
        keep_all_tokens=True,
        **options,
    )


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


def ply_json(grammar: Grammar, ours: ModuleType) -> Parse:
    patterns = _patterns_of(grammar)

    class Json:
        tokens = ("STRING", "NUMBER", "TRUE", "FALSE", "NULL")
        literals = "{}[],:"
        t_ignore = " \t\r\n"
        t_STRING, t_NUMBER = patterns["STRING"], patterns["NUMBER"]
        t_TRUE, t_FALSE, t_NULL = "true", "false", "null"

        def p_object(self, p: Any) -> None:
            """value : '{' members '}'
            | '{' '}'"""
            p[0] = dict(p[2]) if len(p) == 4 else {}

        def p_array(self, p: Any) -> None:
            """value : '[' values ']'
            | '[' ']'"""
            p[0] = p[2] if len(p) == 4 else []

        def p_first(self, p: Any) -> None:
            """values : value
            members : member"""
            p[0] = [p[1]]

        def p_next(self, p: Any) -> None:
            """values : values ',' value
            members : members ',' member"""
            p[0] = items = p[1]
            items.append(p[3])

        def p_member(self, p: Any) -> None:
            "member : STRING ':' value"
            s = p[1]
            p[0] = (ours.unescape(s) if "\\" in s else s[1:-1]), p[3]

        def p_string(self, p: Any) -> None:
            "value : STRING"
            s = p[1]
            p[0] = ours.unescape(s) if "\\" in s else s[1:-1]

        def p_number(self, p: Any) -> None:
            "value : NUMBER"
            n = p[1]
            p[0] = float(n) if "." in n or "e" in n or "E" in n else int(n)

        def p_constant(self, p: Any) -> None:
            """value : TRUE
            | FALSE
            | NULL"""
            p[0] = None if p[1] == "null" else p[1] == "true"

    rules, quiet = Json(), yacc.NullLogger()
    lexer = lex.lex(module=rules, reflags=re.UNICODE, errorlog=quiet)
    parser = yacc.yacc(module=rules, debug=False, write_tables=False, errorlog=quiet)
    return lambda text: parser.parse(text, lexer=lexer)
