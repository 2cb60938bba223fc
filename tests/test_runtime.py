"""The runtime, imported as it is and given small tables that are written by hand."""

import copy
import gc
import pickle

import pytest

from lrcodegen.runtime.parsing import diagnosis, parser, states, tables
from lrcodegen.runtime.results import nodes, tools
from lrcodegen.runtime.results.collector import _without_collector
from lrcodegen.runtime.results.errors import ParseError, _locate
from lrcodegen.runtime.results.positions import Lines, Span, _span
from lrcodegen.runtime.scanning import choice, literals, modes, patterns
from lrcodegen.runtime.scanning.source import _decoded, _Source


@pytest.mark.parametrize(
    ("text", "offset", "wanted"),
    [
        ("ab", 1, (1, 2, "b")),
        ("a\nb", 2, (2, 1, "b")),
        ("a\r\nb\rcd", 6, (3, 2, "d")),
        ("\ufeffab", 2, (1, 2, "b")),
        ("a\n", 2, (2, 1, "$end")),
    ],
)
def test_errors_and_lines_agree_on_a_place(text, offset, wanted):
    error = _locate(ParseError("no", offset=offset), text, "f")
    assert (error.line, error.column, error.found) == wanted
    assert error.incomplete == (offset == len(text))
    assert Lines(text).locate(offset) == wanted[:2]


def test_excerpt_of_a_long_line_has_the_caret_under_the_fault():
    text = "a\t" * 100 + "?" + "b" * 100 + "\nnext"
    head, line, caret = str(_locate(ParseError("no", offset=200), text, "f")).split(
        "\n"
    )
    assert head == "f:1:201: error: no"
    assert line[caret.index("^")] == "?"
    assert len(line) < 130 and "\t" not in line


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32"])
def test_bytes_are_decoded_by_their_mark(encoding):
    assert _decoded("é€".encode(encoding), "f") == "é€"


def test_bytes_that_do_not_decode():
    with pytest.raises(ParseError, match="f:2:2: error: byte 0xFF is not valid utf-8"):
        _decoded("a\né".encode() + b"\xff", "f")
    with pytest.raises(TypeError, match="not int"):
        _decoded(3, "f")


def add(stack, rule, source):
    _, stack, number = stack
    _, stack, total = stack[1]
    return rule.goto[stack[0]], stack, total + int(number)


def begin(stack, rule, source):
    _, stack, number = stack
    return rule.goto[stack[0]], stack, int(number)


@pytest.fixture
def sums(monkeypatch):
    """The tables of `sum ::= sum "+" NUMBER | NUMBER`, with spaces skipped."""
    number = r"[0-9]+"
    mode = modes._Mode("+ ", ("NUMBER", "[0-9]", number))
    for name in ("_MADE_STATES", "_MADE_RULES", "_GOTOS"):
        monkeypatch.setattr(states, name, {})
    supplied = {
        "_KINDS": {"$end": "end of input", "+": "'+'", "NUMBER": "a number"},
        "_LITERALS": {"+": "+"},
        "_PATTERNS": [("NUMBER", "NUMBER", "[0-9]", number), (None, "gap", " ", " +")],
        "_RULES": {
            "sum: sum + NUMBER": ("sum", 3, add),
            "sum: NUMBER": ("sum", 1, begin),
        },
        "_ROWS": {"sum:": {"NUMBER": ...}},
        "_STATES": {
            "start": (mode, {"sum": "sum: sum"}, {}),
            "sum: sum": (mode, {"+": ...}, {"accept": {"$end"}}),
            "sum: sum +": (mode, {"NUMBER": ...}, {}),
        },
        "_STARTS": {None: (states._state("start"), None, None)},
        "_run": tables._run_tables,
        "_tried": states._tried_by_tables,
    }
    for module in (choice, diagnosis, literals, modes, parser, patterns, states):
        for name in vars(module).keys() & supplied.keys():
            monkeypatch.setattr(module, name, supplied[name])
    yield lambda text: parser._Parser(parser._SCANNER, _Source(text, "f", None), None)
    literals._literals_from.cache_clear()
    patterns._patterns_from.cache_clear()


def guessed(text, mode):
    return modes._guess_by_mode(_Source(text, "f", None), mode, 0, ())


def test_table_loop_and_scanner_parse(sums):
    assert sums(" 1 + 20+300 ").parse() == 321


@pytest.mark.parametrize(
    ("text", "offset", "message"),
    [
        ("1 2", 2, "expected '+' or end of input, found a number '2'"),
        ("1 + +", 4, "expected a number, found '+'"),
        ("1 + ?", 4, "expected a number, found '?'"),
        ("1 + ", 4, "expected a number, found end of input"),
    ],
)
def test_errors_come_from_trials(sums, text, offset, message):
    with pytest.raises(ParseError) as caught:
        sums(text).parse()
    assert (caught.value.offset, caught.value.message) == (offset, message)


def test_trial_leaves_its_stack_usable(sums):
    start = sums("").stack
    after = parser._tried(start, "NUMBER")
    assert parser._tried(start, "+") is None
    assert parser._tried(after, "+") and parser._tried(after, "$end")
    assert parser._tried(after, "NUMBER") is None


def test_mode_matches_only_the_branches_of_a_character(sums):
    mode = modes._Mode(
        "",
        ("FLOAT", "[0-9]", r"[0-9]+\.[0-9]+"),
        ("INT", "[0-9]", "[0-9]+", "[a-f]"),
        ("NAME", "[a-z]", "[a-z]+"),
        (None, " ", " +"),
    )
    assert guessed("a", mode) == ("NAME", "a", 0, 1)
    assert mode.entries["a"][1:] == ("NAME", None, None)
    wanted = {
        "1.5": ("FLOAT", "1.5", 0, 3),
        "  12.": ("INT", "12", 2, 4),
        "12f": ("", "12", 0, 2),  # in doubt
        "?": ("", "", 0, 0),
        " ": ("$end", "", 0, 0),
    }
    assert {text: guessed(text, mode) for text in wanted} == wanted


@pytest.mark.parametrize(
    ("options", "kind"),
    [({}, "+"), ({"without": {"+"}}, "SIGNS"), ({"doubts": {"+"}}, "")],
)
def test_mode_tells_a_literal_from_the_pattern_that_matches_it(sums, options, kind):
    mode = modes._Mode("", ("SIGNS", "[+-]", "[+-]+"), **options)
    assert [guessed(text, mode)[0] for text in ("+", "++")] == [kind, "SIGNS"]


def test_span_finds_its_line_when_asked():
    source = _Source("1 +\n 2", "f", None)
    span = _span(source, 5, 6)
    assert "starts" not in vars(source.lines)
    assert span == Span(5, 6, 2, 2) == pickle.loads(pickle.dumps(span))
    assert _span(source, None, 3) == Span(3, 3, 1, 4)


def test_collector_is_paused_only_for_a_long_text(sums, monkeypatch):
    monkeypatch.setattr(parser, "PAUSES_COLLECTOR", True)
    monkeypatch.setattr(parser._Parser, "parse", lambda *_: gc.isenabled())
    assert sums(" " * 30_000).parse_whole() is False
    assert sums(" ").parse_whole() is True


def test_collector_goes_on_after_a_failure():
    with pytest.raises(ZeroDivisionError):
        _without_collector(lambda: 1 / 0)
    assert gc.isenabled()
    assert _without_collector(gc.isenabled) is False


def test_collector_that_was_off_stays_off():
    gc.disable()
    try:
        _without_collector(list)
        assert not gc.isenabled()
    finally:
        gc.enable()


def test_overlapping_parse_does_not_end_the_pause():
    def during():
        _without_collector(list)
        return gc.isenabled()

    assert _without_collector(during) is False
    assert gc.isenabled()


class Pair(nodes.Node):
    __slots__ = __match_args__ = ("left", "right")

    def __init__(self, left, right, start=0):
        self.left, self.right, self.start, self.end = left, right, start, start + 1


def test_tools_for_nodes():
    root = Pair([Pair(1, (2,), 5)], Pair(None, "x", 7))
    assert repr(root.left) == "[Pair(left=1, right=(2,))]"
    assert [node.start for node in tools.walk(root)] == [0, 5, 7]
    wanted = {"_type": "Pair", "left": 1, "right": [2], "start": 5, "end": 6}
    assert tools.to_dict(root)["left"] == [wanted]
    assert root == Pair([Pair(1, (2,))], Pair(None, "x"))
    assert root != Pair([Pair(1, [2])], Pair(None, "x"))


def test_deep_nodes_need_no_recursion():
    root = None
    for number in range(3000):
        root = Pair([root], number, number)
    for twin in (copy.deepcopy(root), pickle.loads(pickle.dumps(root))):
        assert twin == root
        assert [node.start for node in tools.walk(twin)] == list(range(3000))[::-1]
    assert repr(root).count("Pair") == 3000
