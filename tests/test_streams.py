"""`--stream`: when values are handed out, limits, errors, sources, and the command."""

import io
import json
import os
import subprocess
import sys
import tracemalloc

import pytest
from support.paths import SAMPLES, sample
from support.sample_inputs import INPUTS
from support.streams import cut_at, load_stream, outcome, singly

import lrcodegen

JSON, CALC = sample("json.bnf"), sample("calc.bnf")
BLOCKS = """%indent
%ignore / +/ /#.*/
item ::= name=/[a-z]+/ NEWLINE                          => name
       | name=/[a-z]+/ ":" NEWLINE INDENT item+ DEDENT  => {name: item}
"""
SEMICOLONS = """%implied END => "\\n" in skipped or after == "$end"
s ::= names=sep1(/[a-z]/, "+") (";" | END) => "".join(names)
"""
GO = """%forced END => before == "NAME" and ("\\n" in skipped or after == "$end")
s ::= names=sep1(NAME, "+") END => "".join(names)
NAME ::= /[a-z]/
"""
COUNTED = """%scan T => end + int(text[start : end - 1])
s ::= t=T => t[2:]
T ::= /[0-9]:/
"""
KEYWORDS = """s ::= "go" NAME "is not"? ";" => NAME
    | "<" "<<"? => 0
NAME ::= /[a-z]+/
"""


@pytest.mark.parametrize(
    "grammar, text, wanted",
    [
        (JSON, '[1] "a"true', [(3, [1]), (7, "a"), (11, True)]),
        (JSON, "12 1.5e3 7", [(3, 12), (9, 1500.0), ("close", 7)]),
        (CALC, "1 + 2 3-4(5)", [(7, 3.0), (10, -1.0), ("close", 5.0)]),
        (
            BLOCKS,
            "a\r\nb:\n c\n\n# d\ne",
            [(3, "a"), (15, {"b": ["c"]}), ("close", "e")],
        ),
        (SEMICOLONS, "a\n+b;c\nd", [(5, "ab"), (8, "c"), ("close", "d")]),
        (GO, "a+\nb\nc", [(6, "ab"), ("close", "c")]),
        (COUNTED, "2:ab0:", [(4, "ab"), (6, "")]),
        (KEYWORDS, "go a is not;<<<", [(12, "a"), (15, 0)]),
        ("s ::= t=/<(=*)<.*?>\\1>/ => len(t)", "<=<>>=><<>>", [(7, 7), (11, 4)]),
        ("s ::= t=/a(?!bc)|abc|b|d/ => t", "abd", [(3, "a"), (3, "b"), (3, "d")]),
    ],
)
def test_a_value_comes_as_soon_as_nothing_could_change_it(
    grammar, text, wanted, backend
):
    stream = load_stream(grammar, backend=backend).Stream()
    found = [(n, v) for n, c in enumerate(text, 1) for v in stream.feed(c)]
    assert found + [("close", value) for value in stream.close()] == wanted


def test_spans_count_from_the_start_of_the_input(backend):
    grammar = """s ::= e=nothing "(" w=/[a-zé]+/* ")" => e, place(span()), span().text
        nothing ::= => place(span())
        %{\ndef place(span): return span.start, span.end, span.line, span.column\n%}"""
    parser = load_stream(grammar, backend=backend)
    first, gap, second = "(" + "é\r\n" * 200 + ")", "\n" * 300 + " ", "(b\rc)"
    text = first + gap + second
    wanted = [
        ((0, 0, 1, 1), (0, 602, 1, 1), first),
        ((602, 602, 201, 2), (903, 908, 501, 2), second),
    ]
    for chunks in ([text], text, singly(text.encode()), singly(text.encode("utf-16"))):
        assert list(parser.iterparse(chunks)) == wanted


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_a_byte_order_mark_counts_as_in_parse(encoding):
    parser = load_stream(JSON)
    for text in ('["é"?', '\ufeff["é"?', '["é"?'.encode(encoding)):
        with pytest.raises(parser.ParseError) as raised:
            parser.parse(text)
        assert outcome(parser, singly(text))[0][-1] == str(raised.value)


def test_values_before_an_error_are_not_lost():
    parser = load_stream(JSON)
    stream = parser.Stream()
    assert stream.feed("1 [2] ] 3") == [1, [2]]
    assert stream.error.offset == 6
    for call in (lambda: stream.feed("4"), stream.close):
        with pytest.raises(parser.ParseError, match="found ']'"):
            call()
    stream = parser.Stream()
    assert stream.feed("1.") == []
    with pytest.raises(parser.ParseError):
        stream.close()
    assert stream.values == [1]


def test_a_closed_stream_takes_no_more():
    stream = load_stream(JSON).Stream()
    assert (stream.feed("1"), stream.close(), stream.close()) == ([], [1], [])
    with pytest.raises(ValueError, match="closed"):
        stream.feed("2")


def test_an_error_of_an_action_or_a_scanner_function_has_its_place(backend):
    grammar = """%scan N => fail(start) if text[start] == "9" else end
        s ::= "(" n=N ")" =>:
            if n == "0":
                raise ParseError("zero")
            return n
        N ::= /[0-9]/
        %{\ndef fail(at): raise ParseError("nine", offset=at)\n%}"""
    parser = load_stream(grammar, backend=backend)
    for end, place in (("( 0)", (400, 101, 1)), ("( 9)", (402, 101, 3))):
        text = "(1)\n" * 100 + end
        *values, error = outcome(parser, [text])
        assert (len(values), error[:3]) == (100, place)
        assert outcome(parser, singly(text)) == [*values, error]


def test_bytes_that_do_not_decode():
    parser = load_stream(JSON)
    for data, offset in ((b'1 "\xc3("', 3), (b'1 "a\xc3', 4)):
        value, error = outcome(parser, singly(data))
        assert (value, error[0]) == ("1", offset) and "byte 0xC3" in error[-1]


def test_limits(backend):
    parser = load_stream(JSON, backend=backend)
    assert outcome(parser, ['"abc" ' * 50], max_token=5) == ["'abc'"] * 50
    value, error = outcome(parser, ['1 "abcdefgh"'], max_token=5)
    assert (value, error[0]) == ("1", 2) and "a string does not end" in error[-1]
    assert outcome(parser, ["[[[]]]" * 9], max_depth=4) == ["[[[]]]"] * 9
    (error,) = outcome(parser, ["[" * 99], max_depth=4)
    assert error[0] == 4 and "max_depth, 4" in error[-1]


@pytest.mark.parametrize(
    "grammar, text",
    [
        (JSON, '"' + 'é\\"' * 2000 + '"'),
        (JSON, "[" + " " * 6000 + "]"),
        ("s ::= n=/\\w+\\b/ ';' => 0", "é1" * 3000 + ";"),
        ("s ::= n=/«[^»]*»/ => 0", "«" + "é" * 6000 + "»"),
        ("s ::= n=/<(?:(?!->).)*->/ => 0", "<" + "a- " * 2000 + "->"),
        ("s ::= n=/#(?!!!).*/ /\\n/ => 0", "#" + "a!" * 3000 + "\n"),
        ("s ::= n=/<(=*)<.*?>\\1>/ => 0", "<=<" + "a > " * 1500 + ">=>"),
        ("%scan T => end + 6000\ns ::= T => 0\nT ::= /:/", ":" * 6001),
    ],
)
def test_a_long_token_is_not_scanned_anew_for_each_chunk(grammar, text, monkeypatch):
    parser, scans = load_stream(grammar), []
    stream, resumed = parser.Stream(), parser._Reader.resumed
    monkeypatch.setattr(
        parser._Reader, "resumed", lambda self: scans.append(0) or resumed(self)
    )
    assert [len(stream.feed(c)) for c in text] == [0] * (len(text) - 1) + [1]
    assert len(scans) < 400


@pytest.mark.parametrize("tree", [False, True])
@pytest.mark.parametrize(
    "grammar, chunk", [(JSON, "[1]\n"), (JSON, " "), (BLOCKS, "#\n"), (JSON, "?")]
)
def test_text_that_is_done_with_is_dropped(grammar, chunk, tree):
    grammar = grammar.replace(r"/[ \t\n\r]+/", r"/[ \t\n\r]/")
    stream = load_stream(grammar, tree=tree).Stream(on_error=bool)
    chunk = chunk.rjust(1000)
    stream.feed("a\n" * (grammar == BLOCKS) + chunk)
    tracemalloc.start()
    for _ in range(100):
        stream.feed(chunk)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert held < 40_000


def test_a_bad_record_is_reported_and_skipped(backend):
    def results(grammar, text):
        parser = load_stream(grammar, backend=backend)
        found = outcome(parser, [text], recovers=True)
        assert outcome(parser, singly(text), recovers=True) == found
        return [each if isinstance(each, str) else each[1:3] for each in found]

    lines = b'[1]\n{"a": ? 2}\r\n{"cut": 1\n[3]\n"\xff" 4\n]\n5'
    assert results(JSON, lines) == ["[1]", (2, 7), (4, 1), "[3]", (5, 2), (6, 1), "5"]
    grammar = '%sync ";"\ns ::= n=/[0-9]/ m=/[0-9]/ ";" => n + m'
    assert results(grammar, "1\n2; 3 x\n4 5; 6 7;") == ["'12'", (2, 6), "'67'"]


@pytest.mark.parametrize(
    "grammar, text, wanted",
    [
        (GO, b"a\n\xff\nb", ["'a'", 2, "'b'"]),
        (BLOCKS, b"a:\n b\n\xff\nc", ["{'a': ['b']}", 6, "'c'"]),
        (BLOCKS, b"a # \xff\nb", [4, "'b'"]),
        (BLOCKS, b"a:\n b\n ?\n c\nd", [7, "'d'"]),
        (JSON, b'[1,\n?\n2 "\xff\xff"\n3', [4, "2", 9, "3"]),
        ("%ignore /\\s/ /(?s)<.*?>/\ns ::= 'a' => 0", b"<\na\n" * 3, [0, "0", 4]),
    ],
)
def test_one_fault_is_one_error_and_loses_one_record(grammar, text, wanted):
    for chunks in ([text], singly(text)):
        found = outcome(load_stream(grammar), chunks, recovers=True)
        assert [each if isinstance(each, str) else each[0] for each in found] == wanted


@pytest.mark.parametrize("grammar", [JSON, BLOCKS, GO])
def test_a_limit_on_ignored_text_does_not_depend_on_the_chunks(grammar):
    parser = load_stream(grammar)
    for gap in (" " * 12, "\n" * 9, " \n" * 7, "\n" * 12):
        for text in (gap + "abc\n", "[" + gap, "a:\n" + gap + " b"):
            options = {"max_token": 10, "max_depth": 4, "recovers": True}
            whole = outcome(parser, [text], **options)
            assert outcome(parser, singly(text), **options) == whole, text


def test_sources():
    parser, text = load_stream(JSON), '"é"\n[2]'
    files = (io.StringIO(text), io.BytesIO(text.encode()))
    for source in (*files, text, text.encode(), iter(cut_at(text.encode(), [2]))):
        assert list(parser.iterparse(source)) == ["é", [2]]
    assert list(parser.iterparse([" ", ""])) == []
    with pytest.raises(TypeError, match="not int"):
        list(parser.iterparse([1]))


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_a_pipe_is_not_asked_for_more_than_it_has(mode):
    reading, writing = os.pipe()
    with open(reading, mode) as source, open(writing, "wb", 0) as sink:
        sink.write(b"[1]\n[")
        assert next(load_stream(JSON).iterparse(source)) == [1]


def test_parse_prefix(backend):
    parser = load_stream(CALC, backend=backend)
    assert parser.parse_prefix("x = 1 + 2 , y", 3) == (3.0, 9)
    assert parser.parse_prefix("(1) ") == (1.0, 3)
    with pytest.raises(parser.ParseError) as raised:
        parser.parse_prefix("a\nb 1 + ,", 4)
    assert (raised.value.offset, raised.value.line) == (8, 2)
    blocks = load_stream(BLOCKS, backend=backend)
    assert blocks.parse_prefix("a:\n b\n\nc") == ({"a": ["b"]}, 6)
    assert load_stream("s ::= xs='a'* => xs").parse_prefix("b a", 0) == ([], 0)


def test_an_end_in_a_rule_is_the_end_of_all_input():
    parser = load_stream('s ::= n=/[a-z]/ (";" | $) => n')
    assert outcome(parser, ["a; b"]) == ["'a'", "'b'"]
    assert outcome(parser, ["a b"])[0][0] == 2


def test_glr():
    grammar = 'e ::= a=e "-" b=e => a - b\n | n=/[0-9]/ => int(n)'
    *values, error = outcome(
        load_stream(grammar, algorithm="glr"), "3-1 " * 99 + "4-3-2"
    )
    assert values == ["2"] * 99
    assert error[0] == 396 and "[4-3] - 2" in error[-1]


def test_other_methods_are_refused():
    with pytest.raises(ValueError, match="not ll1"):
        lrcodegen.generate(JSON, stream=True, algorithm="ll1")


def test_the_command_prints_a_line_for_each_value(run, tmp_path):
    (tmp_path / "log").write_text(f"{INPUTS['access_log']}oops\n{INPUTS['access_log']}")
    grammar = SAMPLES / "access_log.bnf"
    status, output, errors = run("parse", grammar, "log", "--stream")
    assert (status, output.count("\n")) == (1, 1) and errors.startswith("log:2:5: ")
    status, output, errors = run("parse", grammar, "log", "--stream", "--recover")
    assert [json.loads(line)[4:] for line in output.splitlines()] == [
        ["GET /é", 200, 23, None, 'a "b"']
    ] * 2
    assert (status, errors.count("error:")) == (1, 1)


def test_the_calculator_asks_for_more_lines(tmp_path):
    lrcodegen.generate_file(
        SAMPLES / "repl.bnf", tmp_path / "repl_parser.py", stream=True
    )
    done = subprocess.run(
        [sys.executable, SAMPLES / "examples" / "calculator.py"],
        input="x = (1\n+ 2) *\n3\n\ny\nx - 1\n",
        env={**os.environ, "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    error = "<input>:5:1: error: y has no value\n    y\n    ^\n"
    assert done.stdout == f">>> ... ... 9\n>>> >>> {error}>>> 8\n>>> "
