"""What Python 3.9 lacks gets one message, whichever Python runs the generator."""

import subprocess
import sys
import unicodedata

import pytest
from support.pythons import cpythons

import lrcodegen
from lrcodegen.dialects import compile_grammar
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.python.code import parse_python
from lrcodegen.grammar.python.pieces import without_strings
from lrcodegen.grammar.python.scopes import defined_names, free_names
from lrcodegen.grammar.source import Source
from lrcodegen.grammar.text import unicode
from lrcodegen.options import Options
from lrcodegen.scanner.patterns.alphabet import Alphabet

# The code with ^ at the place, the start of the message, and the first Python to take it.
SYNTAX = [
    ('f"^{a["k"]}"', "the string's own quote", 12),
    ('f"^{a["#)"]}"', "the string's own quote", 12),
    ("f\"{f'^{a['k']}'}\"", "the string's own quote", 12),
    ('f"{a:^{a["k"]}}"', "the string's own quote", 12),
    ("f\"^{'\\n'.join(a)}\"", "a backslash", 12),
    ('f"""^{a # why\n}"""', "a comment", 12),
    ('f"^{a +\n a}"', "a line break", 12),
    ('f"^{a!r }"', "a space after !r", 12),
    ('f"{a:{a:^{a}}}"', "a third level", 12),
    ('^t"{a}"', "a t-string", 14),
    ("a[^*a]", "* in a subscript", 11),
    ("f'{a[0, ^*a]}'", "* in a subscript", 11),
    ("a[b ^:= 0]", ":= in a subscript", 10),
    ("lambda ^\U00010570: 0", "the name \\U00010570", 11),
]
STATEMENTS = [
    ("^match 1:\n  case [*_]: pass", "a match statement", 10),
    ("try: pass\nexcept^* OSError: pass", "except*", 11),
    ("try: pass\nexcept OSError^, KeyError: pass", "except without parentheses", 14),
    ("type X ^= int", "a type statement", 12),
    ("def f^[T](x: T): pass", "a list of type parameters", 12),
    ("class C^[T]: pass", "a list of type parameters", 12),
    ("def f(*a: ^*tuple[int]): pass", "* in an annotation", 11),
    ("lazy ^import json", "a lazy import", 15),
    ("a = 1; lazy ^from json import loads", "a lazy import", 15),
]
LIBRARY = [
    ("^import tomllib", "tomllib", 11),
    ("^from itertools import chain, pairwise", "itertools.pairwise", 10),
    ("import typing as t\né = ^t.Self", "typing.Self", 11),
    ("def f(a): raise ^ExceptionGroup('', a)", "ExceptionGroup", 11),
    ("Maybe = ^list[int] | None", "| between types", 10),
    ("def f(a): return isinstance(a, ^int | str)", "| between types", 10),
    ("a = ^zip([], [], strict=True)", "strict= in zip()", 10),
    (
        "from dataclasses import dataclass\n@^dataclass(slots=True)\nclass C: 0",
        "slots=",
        10,
    ),
]
PORTABLE = r'''
import sys
if not sys:
    from lazy import lazy
    raise lazy from None
from typing import TYPE_CHECKING
a = type = match = case = {"k": 1, (1,): 2, "#": 3}
b = f"{a['k']!r:>{a['k']}} {{ {a['#']} \n {a != 1} {(c := 1)} {c:=3} {c=}", rf"\{c}"
d = f"""{a["k"] +
  1}""", a[(e := "k")], a[(*[1],)], [*a], {f := 1}, [g := 1], "a[*b] except* type X ="
type["k"] = 1 if type in [a] else [*a]
def h(x: int | None, *y: "int", anext=0, set=0) -> int | str:
    for z in [*y]: return anext | set
try:
    import tomllib
except (ImportError, KeyError) as i:
    pass
if sys.version_info >= (3, 10):
    from itertools import pairwise
if TYPE_CHECKING:
    from typing import Self
'''


def diagnostics_of(grammar):
    reporter = Reporter()
    try:
        compile_grammar(Source.of(grammar, "g"), Options(), reporter)
    except lrcodegen.GrammarError as error:
        return error.diagnostics
    return reporter.diagnostics


def check(marked, what, minor, is_syntax=True):
    (found,) = diagnostics_of(marked.replace("^", ""))
    assert found.message.startswith(what) and found.hint
    assert f"needs Python 3.{minor} or later" in found.message
    assert found.location.start == marked.index("^")
    is_readable = not is_syntax or sys.version_info.minor >= minor
    assert found.severity == ("warning" if is_readable else "error")


def run_on_the_oldest(code):
    subprocess.run([cpythons()[min(cpythons())], "-"], input=code.encode(), check=True)


def in_block(code):
    return 's ::= "a" => 1\n%{\n  ' + code.replace("\n", "\n  ") + "\n%}"


@pytest.mark.parametrize("code, what, minor", SYNTAX)
def test_in_an_action(code, what, minor):
    check(f's ::= a="a" => {code}\n  | "b" => 0', what, minor)


@pytest.mark.parametrize("code, what, minor", STATEMENTS)
def test_in_a_block(code, what, minor):
    check(in_block(code), what, minor)


@pytest.mark.parametrize("code, what, minor", LIBRARY)
def test_in_the_library(code, what, minor):
    check(in_block(code), what, minor, is_syntax=False)


@pytest.mark.parametrize(
    "line",
    [
        "%type s tuple[^*tuple[int]]",
        "%when A => token[^*token]",
        "%due END => [0][^*[0]]\ns ::= A END",
        "%ctx => [0][^*[0]]",
    ],
)
def test_in_a_directive(line):
    check(f"s ::= A => ctx\nA ::= /a/\n{line}", "* in a subscript", 11)


def test_a_newer_built_in_name_is_not_called_undefined():
    check('s ::= "a" => ^PythonFinalizationError', "Python", 13, is_syntax=False)


@pytest.mark.skipif(sys.version_info < (3, 15), reason="needs lazy imports")
def test_a_lazy_import_stays_lazy():
    block = "import os\nlazy import absent\nlazy from absent import name"
    assert lrcodegen.load(in_block(block)).parse("a") == 1


@pytest.mark.skipif(sys.version_info < (3, 15), reason="needs the syntax")
@pytest.mark.parametrize("code", ["^[*b for b in a]", "^{**b for b in a}"])
def test_unpacking_in_a_comprehension(code):
    check(f's ::= a="a" => {code}', "unpacking in a comprehension", 15)


@pytest.mark.parametrize(
    "block",
    [
        "from __future__ import annotations; A = 1",
        '"é"; from __future__ import (\n    annotations); A = 1',
        "from __future__ import annotations; import os\nA = len(os.curdir)",
    ],
)
def test_a_statement_beside_a_future_import_stays(block):
    assert lrcodegen.load(in_block(block)).A == 1


def test_no_warning_for_what_3_9_runs():
    grammar = '%type s int | None\ns ::= aiter="a" => aiter\n%{' + PORTABLE + "%}"
    assert diagnostics_of(grammar) == ()
    run_on_the_oldest("from __future__ import annotations" + PORTABLE)


def test_an_unclosed_field_is_no_newer_syntax():
    (found,) = diagnostics_of('s ::= a="a" => f"{a"\n  | b="b" => f"{b}"')
    assert "not valid Python" in found.message and found.location.line == 1


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs nested quotes")
def test_span_among_nested_quotes(backend):
    grammar = 's ::= a="a" => f"{"<"}{span().end}{"span()"}"'
    assert lrcodegen.load(grammar, backend=backend).parse("a") == "<1span()"


@pytest.mark.parametrize(
    "code, wanted",
    [
        ('f"{"""a\n b"""}", _x  # _y', "  (          ) , _x      "),
        ('F"_a{_b!r:{_c}}" "\\\n_d"', "    (_b)  (_c)         "),
        ('"""\n_a\n"""\n_a\n', "          \n_a\n"),
    ],
)
def test_strings_are_told_from_code(code, wanted):
    assert without_strings(code) == wanted


@pytest.mark.skipif(sys.version_info < (3, 12), reason="needs nested quotes")
def test_lines_of_a_string_in_a_field_stay(backend):
    string = 'f"{"""a\n  b"""}"'
    grammar = f's ::= "a" => {string}, TEXT\n%{{\n  TEXT = {string}\n%}}'
    assert lrcodegen.load(grammar, backend=backend).parse("a") == ("a\n  b",) * 2


@pytest.mark.parametrize(
    "rule",
    [
        r"s ::= x=/\N{MELTING FACE}/ => x",
        r"s ::= x=/[a\N{melting face}]/ => x",
        r's ::= x="\N{MELTING FACE}" => x',
        r's ::= /./ => "\N{MELTING FACE}"',
        r's ::= x=/./ => f"{x[:0]}\N{MELTING FACE}"',
        's ::= /./ => FACE\n%{ FACE = "\\N{MELTING FACE}" %}',
    ],
)
def test_newer_names_of_characters(rule):
    if sys.version_info < (3, 11):
        (found,) = diagnostics_of(rule)
        assert "in Unicode 13.0.0" in found.message and "by its code" in found.hint
    else:
        code = lrcodegen.generate(rule).replace('"__main__"', '""')
        run_on_the_oldest(code + 'assert parse("\\U0001fae0") == "\\U0001fae0"')


def test_names_that_are_no_escapes_stay():
    grammar = r's ::= "a" => r"\N{LF}", "\\N{LF}", "\N{LF}\N{BULLET}"'
    assert lrcodegen.load(grammar).parse("a") == (r"\N{LF}", r"\N{LF}", "\n•")


@pytest.mark.parametrize("token", ['"\U00010570"i', "/\U00010570/i"])
def test_case_of_a_later_letter(token):
    (found,) = diagnostics_of(f"s ::= {token}")
    assert "Python 3.9 does not know" in found.message


@pytest.mark.skipif(sys.version_info < (3, 11), reason="needs Unicode 14")
def test_a_later_letter_in_a_label():
    check('s ::= ^\U00010597="a" @Node1', "the name", 11)


@pytest.mark.parametrize(
    "code, names",
    [
        ("[x for x in y if x > z]", "y z"),
        ("[x for x in x]", "x"),
        ("{k: w for k, v in d for w in v}, k", "d k"),
        ("[[y for y in x] for x in z]", "z"),
        ("lambda a, *b, c=a, **d: (a, b, c, d, e, (f := 1), f)", "a e"),
        ("(a := a + 1)", "a"),
        ("f'{a:{b}}'", "a b"),
    ],
)
def test_free_names(code, names):
    assert free_names(parse_python(code, "eval")) == set(names.split())


def test_defined_names():
    code = """
import a.b, c as d
e = [x for x in () if (f := x)]  # global y
def g(z=(h := 1)):
    global i
    w = lambda: (v := 1)
class j: u = 1
try: pass
except OSError as k: pass
match e:
    case {1: [m, *n], **o}: pass
"""
    assert defined_names(parse_python(code)) == set("adefghijkmno")


def test_later_characters_are_spelled_and_measured_alike():
    assert (
        unicode.printable("é\U0001f600\U0001fae0\u0870")
        == "é\U0001f600\\U0001fae0\\u0870"
    )
    assert unicode.portable_repr("'\U0001fae0") == '"\'\\U0001fae0"'
    assert unicode.display_width("e\u0301\u4e00\u2630\U0001fae0") == 6


def test_a_later_character_in_a_token_is_written_as_its_code():
    code = lrcodegen.generate('s ::= "\U0001fae0" | /\U0001fae8+/', recovery=True)
    assert "\U0001fae0" not in code and "\U0001fae8" not in code


def test_a_later_character_may_be_a_letter_or_not():
    alphabet = Alphabet([(0x870, 0x870), (0x1FAE0, 0x1FAE0)])
    word = alphabet.of_category(r"\w")
    letter = alphabet.of_characters("\u0870")
    assert letter & word and letter & ~word
    assert not alphabet.of_characters("\U0001fae0") & word


def test_the_table_has_what_this_python_lacks():
    unassigned = (
        c for c in map(chr, range(0x20000)) if unicodedata.category(c) == "Cn"
    )
    assert all(map(unicode.is_later, unassigned))
