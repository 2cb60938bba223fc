"""How a grammar is scanned, what `analyze` says of it, and what long inputs cost."""

import itertools
import json
import sys
import tracemalloc
from functools import cache
from pathlib import Path

import pytest
from support.paths import sample
from support.random_grammars import outcome, table_of

import lrcodegen
from lrcodegen.grammar.model import members
from lrcodegen.lr.pslr import prospects_of, split_by

HEADERS = 's ::= "(" "[" key "]" "]" | "[[" key "]]"\nkey ::= "k"\n'
NAMES = "N ::= /[a-z]+/\n"


def unsure_of(prospects):
    kinds = prospects.table.grammar.kinds
    pairs = zip(prospects.possible, prospects.sure)
    return {kinds[t] for possible, sure in pairs for t in members(possible & ~sure)}


def test_states_are_split_until_each_knows_whether_a_token_can_come():
    table = table_of(HEADERS)
    before = prospects_of(table, -1)
    after = split_by(before, 1 << table.grammar.kinds.index("]]"), -1)
    assert "]]" in unsure_of(before) - unsure_of(after)
    assert after.table.state_count == table.state_count + 1


def test_split_states_scan_without_asking_the_parser(backend):
    grammar = HEADERS + '  | "k" "." key\n'
    parser = lrcodegen.load(grammar, backend=backend, trivia=True)  # rules bulk out
    parser._SCANNER.choose = None
    assert [leaf.kind for leaf in parser.parse("([k.k]]").children[-2:]] == ["]", "]"]
    assert parser.parse("[[k.k]]").children[-1].kind == "]]"


def analyzed(run, grammar):
    Path("g.bnf").write_text(grammar, "utf-8")
    scanning = json.loads(run("analyze", "g.bnf", "--json")[1])["scanning"]
    return scanning, run("analyze", "g.bnf")[1]


def test_analyze_says_that_a_grammar_is_scanned_in_bulk(run):
    scanning, text = analyzed(run, sample("json.bnf"))
    rest = {"reason": None, "token": None, "modes": 1, "doubted": []}
    assert scanning == {"method": "in bulk", **rest}
    assert "scanned in bulk" in text


@pytest.mark.parametrize(
    ("grammar", "token", "reason"),
    [
        ("s ::= N => span()", None, "span() needs the offsets"),
        ("s ::= name=N @Name", None, "labels need the offsets"),
        ("%indent\ns ::= N NEWLINE", None, "%indent needs"),
        ("%raw N\ns ::= N", "N", "N is under %raw"),
        ("%when N => token\ns ::= N", "N", "N is under %when"),
        ("%scan N => end\ns ::= N", "N", "N is under %scan"),
        ("s ::= N Q => 0\nQ ::= /(['`]).*?\\1/", "Q", "Q refers back to a group"),
        ('s ::= N "=" V\nV ::= /[^\\s=]+/', "V", "V can take another token's text"),
    ],
)
def test_analyze_names_the_obstacle(run, grammar, token, reason):
    scanning, text = analyzed(run, f"{grammar}\n{NAMES}")
    assert (scanning["method"], scanning["token"]) == ("by state", token)
    assert scanning["reason"].startswith(reason)
    assert f"not in bulk, since {reason}" in text


FREE_TEXT = r"""
%ignore / +/ /\n+/
s ::= (N | '"' D '"')+
N ::= /[a-z]+/
D ::= /(?:[$](?=[^{])|[^"$])+/
"""


@pytest.mark.parametrize(("text", "found"), [("ab ?c d", "?"), ("ab 12", "1")])
def test_an_error_does_not_find_free_text(backend, text, found):
    parser = lrcodegen.load(FREE_TEXT, backend=backend)
    with pytest.raises(parser.ParseError, match=f"found '[{found}]'") as caught:
        parser.parse(text)
    assert (caught.value.offset, caught.value.found) == (3, found)


@pytest.mark.parametrize("action", ["ctx(0)", "ctx(span().start)"])
def test_an_error_from_a_helper_elsewhere_gets_its_place(backend, action):
    parser = lrcodegen.load(f's ::= "a" b\nb ::= "b" => {action}', backend=backend)

    def helper(_):
        raise parser.ParseError("not here", offset=3)

    with pytest.raises(parser.ParseError, match="f.txt:2:2: error: not here\n +b"):
        parser.parse("a\n b", ctx=helper, filename="f.txt")


def peak_of(task):
    tracemalloc.start()
    try:
        task()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("action", ["None", "ctx", "span() and None"])
def test_parse_tokens_keeps_nothing_for_each_token(backend, action):
    grammar = f'%token N\ns ::= ε => None\n  | s N "=" N ";" => {action}'
    parser = lrcodegen.load(grammar, backend=backend)
    line = itertools.cycle([("N", "a"), ("=", "="), ("N", "b"), (";", ";")])
    count = 20_000
    assert peak_of(lambda: parser.parse_tokens(itertools.islice(line, count))) < count


def test_plain_text_of_a_template_takes_little_memory():
    parser, text = load(sample("template.bnf"), "tables"), "plain text " * 10_000
    parser.parse("plain")
    assert peak_of(lambda: parser.parse(text)) < 4 * len(text)


RIGHT_LIST = """
s    ::= list | "<" list ">>"
list ::= item list | item
item ::= ">" | /[a-z]+/
"""
C = sample("c.bnf")
SHAPES = {
    "free text": (FREE_TEXT, lambda n: "ab " * n),
    "scopes": (C, lambda n: "int f()" + "{a;" * n + "}" * n),
    "bad number": (C, lambda n: "int a=0x" + "1" * n + "z;"),
    "open comments": (C, lambda n: "int a = b" + " /*c" * n + ";"),
    "right list": (RIGHT_LIST, lambda n: "ab " * n),
    "right list with overlap": (RIGHT_LIST, lambda n: "a >>" * n),
}


@cache
def load(grammar, backend):
    return lrcodegen.load(grammar, backend=backend)


def lines_run(parser, text):
    """This misses the time inside `re`, which only the benchmarks can tell."""
    counter = itertools.count()

    def trace(frame, event, argument):
        next(counter)
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        outcome(parser, text)
    finally:
        sys.settrace(previous)
    return next(counter)


@pytest.mark.parametrize("shape", SHAPES)
def test_four_times_the_input_runs_four_times_the_lines(shape, backend):
    grammar, make = SHAPES[shape]
    parser = load(grammar, backend)
    outcome(parser, make(100))  # compiles the patterns
    assert lines_run(parser, make(400)) < 4.4 * lines_run(parser, make(100))


COUNTED = r"""
%scan DATA => {"0": None, "1": start, "2": end + 2, "3": end + 3, "4": end}[text[start]]
s ::= ("(" s ")" | DATA "!" | "x" DATA? ";")*
DATA ::= /[0-4]/
"""


def test_a_scan_without_rivals_needs_no_exact_choice(backend):
    parser = lrcodegen.load(COUNTED, backend=backend)
    parser._SCANNER.choose = None
    tokens = parser.parse("2)(! x 3 ;;; 4!").children
    assert [each.text for each in tokens] == ["2)(", "!", "x", "3 ;;", ";", "4", "!"]


@pytest.mark.parametrize("algorithm", ["lr1", "glr", "ll1"])
def test_a_scan_gives_what_the_exact_choice_would(algorithm):
    def outcome(parser, text):
        try:
            return repr(parser.parse(text))
        except parser.ParseError as error:
            return str(error), error.incomplete

    quick, exact = (lrcodegen.load(COUNTED, algorithm=algorithm) for _ in range(2))
    exact._SCANNER.guess = lambda source, mode, at, last: ("", "", at, at)
    for letters in itertools.product("0124x;!(", repeat=4):
        assert outcome(quick, "".join(letters)) == outcome(exact, "".join(letters))
