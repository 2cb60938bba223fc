"""The stand-ins for ply.lex and ply.yacc"""

from __future__ import annotations

import re
import sys
from typing import Any

from lrcodegen.compat.ply.runtime.basics import (
    GrammarError,
    LexError,
    LexToken,
    NullLogger,
    PlyLogger,
    YaccError,
    _definitions,
    _names_of_caller,
    lex,
    yacc,
)
from lrcodegen.compat.ply.runtime.grammar_rules import _read_grammar
from lrcodegen.compat.ply.runtime.lexer import Lexer
from lrcodegen.compat.ply.runtime.parser import _LATEST, LRParser
from lrcodegen.compat.ply.runtime.symbols import YaccProduction, YaccSymbol
from lrcodegen.compat.ply.runtime.token_rules import TOKEN, _Specification

__version__ = "3.11"  # the PLY that it behaves as


def _lex(
    module: Any = None,
    object: Any = None,
    debug: Any = False,
    optimize: Any = False,
    lextab: Any = None,
    reflags: int = re.VERBOSE,
    nowarn: Any = False,
    outputdir: Any = None,
    debuglog: Any = None,
    errorlog: Any = None,
) -> Lexer:
    """Make a lexer from the `t_` rules of `module` or `object`, or else of the caller.

    `optimize` leaves the types of tokens unchecked. Nothing is logged or written.
    """
    owner = module if object is None else object
    definitions = _definitions(lex, owner, "t_", "tokens", "literals", "states")
    made = _LATEST.lexer = Lexer(
        _Specification(definitions, int(reflags), not optimize)
    )
    vars(lex).update(lexer=made, input=made.input, token=made.token)
    return made


def _yacc(
    method: str = "LALR",
    debug: Any = True,
    module: Any = None,
    tabmodule: Any = None,
    start: str | None = None,
    check_recursion: Any = True,
    optimize: Any = False,
    write_tables: Any = True,
    debugfile: Any = None,
    outputdir: Any = None,
    debuglog: Any = None,
    errorlog: Any = None,
    picklefile: Any = None,
) -> LRParser:
    """Make a parser from the `p_` rules of `module`, or else of the caller.

    Raises `YaccError` if the grammar was not recorded. Nothing is logged or written.
    """
    definitions = _definitions(yacc, module, "p_", "tokens", "precedence", "start")
    made = LRParser(_read_grammar(definitions, method, start), definitions)
    vars(yacc).update(parse=made.parse)
    return made


def _runmain(lexer: Any = None, data: str | None = None) -> None:
    """Print the tokens of `data`, of the command line's file, or of standard input."""
    if not data and sys.argv[1:]:
        with open(sys.argv[1]) as file:
            data = file.read()
    lexer = lexer or _LATEST.lexer
    lexer.input(data or sys.stdin.read())
    for token in iter(lexer.token, None):
        print(repr(token).removeprefix("LexToken"))


def _fill_module(module: Any, *classes: Any, **others: Any) -> None:
    """Give `lex` or `yacc` its contents, and make it importable by its dotted name."""
    sys.modules[module.__name__] = module
    named = {each.__name__: each for each in (*classes, NullLogger, PlyLogger)}
    vars(module).update(named, **others, __version__=__version__)
    vars(module).update(get_caller_module_dict=_names_of_caller)


_fill_module(
    lex, Lexer, LexError, LexToken, TOKEN, lex=_lex, Token=TOKEN, runmain=_runmain
)
_fill_module(
    yacc,
    *(GrammarError, LRParser, YaccError, YaccProduction, YaccSymbol),
    yacc=_yacc,
    error_count=3,  # the shifts after an error, before another is reported
    errok=lambda: _LATEST.parser.errok(),
    restart=lambda: _LATEST.parser.restart(),
    token=lambda: _LATEST.parser.token(),
)
