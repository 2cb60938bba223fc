"""Reads the `%` lines of a .bnf file."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from lrcodegen.grammar import syntax
from lrcodegen.grammar.bnf.cursor import IN_RULES, Cursor, code_of
from lrcodegen.grammar.concrete import Token
from lrcodegen.grammar.diagnostics import DiagnosticError, did_you_mean
from lrcodegen.grammar.python.code import Code, read_expression

ASSOCIATIVITIES = ("%left", "%right", "%nonassoc", "%precedence")

EXAMPLES = {
    **{name: f'{name} "+" "-"' for name in ASSOCIATIVITIES},
    "%start": "%start program",
    "%import": '%import "other.bnf", or %import common',
    "%replace": "%replace statement",
    "%token": "%token NAME NUMBER",
    "%expect": "%expect 1",
    "%expect-rr": "%expect-rr 1",
    "%ignore": r"%ignore /\s+/",
    "%notation": "%notation ebnf",
    "%type": "%type expr float",
    "%word": "%word NAME",
    "%soft": '%soft "match" "case"',
    "%raw": "%raw TEXT",
    "%sync": '%sync ";" "}"',
    "%caseless": "%caseless",
    "%bytes": "%bytes",
    "%indent": "%indent, or %indent brackets",
    "%inline": "%inline operator",
    "%prefer": "%prefer DATE NUMBER",
    "%implied": r'%implied SEMICOLON => "\n" in skipped',
    "%forced": r'%forced SEMICOLON => "\n" in skipped and before == "NAME"',
    "%due": "%due END => ctx.missing == 0",
    "%describe": '%describe NUMBER "a number"',
    "%scan": "%scan COMMENT => end_of_comment(text, end)",
    "%when": "%when TYPE_NAME => token in ctx.types",
    "%ctx": "%ctx => Scope()",
    "%no-default-prec": "%no-default-prec",
}

_Kind = TypeVar("_Kind", syntax.Name, syntax.Literal)


def read_directive(cursor: Cursor, file: syntax.GrammarFile) -> None:
    directive = cursor.advance()
    if directive.text not in EXAMPLES:
        raise _unknown_directive(directive)
    _Directive(directive, cursor, file).read()


def _unknown_directive(directive: Token) -> DiagnosticError:
    if directive.text in IN_RULES:
        hint = "write it at the end of an alternative, before the action"
        return DiagnosticError(
            directive.location, f"{directive.text} stands outside a rule", hint
        )
    return DiagnosticError(
        directive.location,
        f"unknown directive {directive.text}",
        did_you_mean(directive.text, EXAMPLES, "there are " + ", ".join(EXAMPLES)),
    )


class _Directive:
    def __init__(self, token: Token, cursor: Cursor, file: syntax.GrammarFile) -> None:
        self.token = token
        self.cursor = cursor
        self.file = file
        self.hint = f"write it like this: {EXAMPLES[token.text]}"

    def read(self) -> None:
        cursor, file = self.cursor, self.file
        match self.token.text:
            case name if name in ASSOCIATIVITIES:
                file.levels.append(syntax.Level(name[1:], tuple(self._symbols())))
            case "%start":
                file.starts += self._only(syntax.Name, "a rule's name")
            case "%import":
                self._import()
            case "%replace":
                file.replaced += self._only(syntax.Name, "a rule's name")
            case "%token":
                file.tokens += self._only(syntax.Name, "a token's name")
            case "%expect":
                file.expect = self._expectation(file.expect)
            case "%expect-rr":
                file.expect_rr = self._expectation(file.expect_rr)
            case "%ignore":
                none = syntax.Name(self.token.location, "none")
                symbols = self._symbols()
                added = [symbol for symbol in symbols if symbol != none]
                file.ignore_directives.append(none.location)
                file.ignores_afresh |= none in symbols
                file.ignored = (file.ignored or []) + added
            case "%notation":
                self._notation()
            case "%type":
                rule = cursor.name("a rule's name", self.hint)
                written = cursor.expect("annotation", "a type", self.hint)
                file.types.append((rule, read_expression(written.location, "the type")))
            case "%word":
                self._once(file.word)
                file.word = cursor.name("a token's name or none", self.hint)
            case "%soft":
                file.soft += self._only(syntax.Literal, "a keyword in quotes")
            case "%raw":
                file.raw += self._symbols()
            case "%sync":
                file.synchronising += self._symbols()
            case "%caseless":
                file.caseless = True
            case "%bytes":
                file.is_bytes = True
            case "%indent":
                file.indent = self.token.location
                if cursor.token.text == "brackets" and not cursor.token.starts_line:
                    file.indents_in_brackets = bool(cursor.advance())
            case "%inline":
                file.inlined += self._only(syntax.Name, "a rule's name")
            case "%prefer":
                file.preferences.append(tuple(self._symbols()))
                if len(file.preferences[-1]) < 2:
                    raise cursor.unexpected(
                        "the token that it is preferred to", self.hint
                    )
            case "%implied" | "%forced" | "%due" as name:
                token = cursor.name("a token's name", self.hint)
                code = self._expression()
                file.implied.append(syntax.Implication(token, code, name))
            case "%no-default-prec":
                file.default_precedence = False
            case "%describe":
                self._each(self._description)
            case "%scan" | "%when" as name:
                token = cursor.name("a token's name", self.hint)
                code = self._expression()
                (file.scans if name == "%scan" else file.guards).append((token, code))
            case "%ctx":
                self._once(file.context)
                file.context = self._expression()
        if not cursor.accept(";") and not cursor.at_statement():
            raise cursor.unexpected(f"the end of {self.token.text}", self.hint)

    def _expression(self) -> Code:
        action = self.cursor.expect("action", "=>", self.hint)
        if action.flags:
            message = f"{self.token.text} takes an expression, not statements"
            hint = "put them in a function between %{ and %}, and call it after =>"
            raise DiagnosticError(action.location, message, hint)
        return code_of(action, self.token.text)

    def _each(self, read_one: Callable[[], None]) -> None:
        read_one()
        while self.cursor.token.kind != ";" and not self.cursor.at_statement():
            read_one()

    def _symbol(self) -> syntax.Symbol:
        symbol = self.cursor.symbol()
        if symbol is None:
            raise self.cursor.unexpected("a name, a literal or a pattern", self.hint)
        self.cursor.accept(",")
        return symbol

    def _symbols(self) -> list[syntax.Symbol]:
        symbols: list[syntax.Symbol] = []
        self._each(lambda: symbols.append(self._symbol()))
        return symbols

    def _only(self, kind: type[_Kind], what: str) -> list[_Kind]:
        found = []
        for symbol in self._symbols():
            if not isinstance(symbol, kind):
                message = f"expected {what}, found {symbol}"
                raise DiagnosticError(symbol.location, message, self.hint)
            found.append(symbol)
        return found

    def _import(self) -> None:
        cursor = self.cursor
        named = None if cursor.token.kind == "pattern" else cursor.symbol()
        if not isinstance(named, syntax.Literal | syntax.Name):
            raise cursor.unexpected("a path in quotes", self.hint)
        if cursor.token.kind == ";" or cursor.at_statement():
            self.file.imports.append(named)
        elif isinstance(named, syntax.Name):
            raise DiagnosticError(named.location, "a path needs quotes", self.hint)

    def _description(self) -> None:
        symbol = self._symbol()
        tokens = self.cursor.expect("literal", "a description in quotes", self.hint)
        self.file.descriptions.append((symbol, tokens.text))

    def _expectation(self, earlier: object) -> syntax.Expectation:
        self._once(earlier)
        number = self.cursor.expect("number", "a number", self.hint)
        location = self.token.location.through(number.location)
        return syntax.Expectation(location, int(number.text[:18]))

    def _notation(self) -> None:
        name = self.cursor.name("plain or ebnf", self.hint)
        if name.name not in ("plain", "ebnf"):
            message = f"expected plain or ebnf, found {name}"
            raise DiagnosticError(name.location, message, self.hint)

    def _once(self, earlier: object) -> None:
        if earlier is not None:
            message = f"{self.token.text} is given twice"
            raise DiagnosticError(self.token.location, message, "keep one of the two")
