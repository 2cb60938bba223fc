"""Small examples of features that must hold where they meet. Only the public API is used.

tests/properties/test_combinations.py draws such meetings at random.
"""

import builtins
import copy
import keyword
import re
from functools import cache

import pytest
from support.paths import sample
from support.steps import counted_steps
from support.streams import cut_at, singly

import lrcodegen

load = cache(lrcodegen.load)
STRATEGIES = ("repair", "panic", "productions", "global")


def cuttings(text):
    return [singly(text), *(cut_at(text, [cut]) for cut in range(len(text)))]


def skipping(parser, chunks, **options):
    """The values, with the line of each error in its place among them."""
    found = []

    def note(error):
        found.append(f"error on line {error.line}")

    for value in parser.iterparse(chunks, on_error=note, **options):
        found.append(value)
    return found


# --- Streams under GLR, which has no choice of back end

DECLARATIONS = r"""
s ::= NAME "*" NAME ";" %dprec 2 => "declaration"
    | product ";" %dprec 1       => "product"
    | "set" VALUE ";"            => VALUE
product ::= NAME "*" NAME
NAME    ::= /[a-z]+/
VALUE   ::= /[^\s;]+/
"""
NUMBERS = r"""
%raw TEXT
s ::= n=DEC "d"                          => int(n)
    | n=HEX "h"                          => int(n, 16)
    | "'" parts=(TEXT | "{" s "}")* "'"  => parts
DEC  ::= /[0-9]+/
HEX  ::= /[0-9A-F]+/
TEXT ::= /[^'{]+/
"""
STRINGS = r"""
%raw TEXT
s ::= NAME "=" "'" TEXT "'" => NAME, TEXT
NAME ::= /[a-z]+/
TEXT ::= /[^']+/
"""


@pytest.mark.parametrize(
    "grammar, text, wanted",
    [
        (DECLARATIONS, "set x; c*d;", ["x", "declaration"]),
        (
            DECLARATIONS,
            "a*b; set x; set y; c*d;",
            ["declaration", "x", "y", "declaration"],
        ),
        (NUMBERS, "' a {10 h} ' 10 d 1F h", [[" a ", 16, " "], 10, 31]),
        (STRINGS, "a = ' b' cd = 'e'", [("a", " b"), ("cd", "e")]),
    ],
    ids=["one record waits", "several wait", "ties beside raw text", "no conflict"],
)
def test_a_glr_stream_gives_every_record_however_it_is_cut(grammar, text, wanted):
    parser = load(grammar, algorithm="glr", stream=True)
    for chunks in cuttings(text):
        assert list(parser.iterparse(chunks)) == wanted, chunks


def test_a_glr_stream_takes_ties_beside_raw_text_in_one_chunk():
    parser = load(NUMBERS, algorithm="glr", stream=True)
    assert parser.parse("1F h") == 31
    assert list(parser.iterparse(["1F h"])) == [31]


# --- Records that end in a token with no text

ASSIGNMENTS = r"""
s ::= name=NAME "=" values=sep1(NAME, "+") END => (name, *values)
NAME ::= /[a-z]+/
"""
AT_LINE_END = r'"\n" in skipped or after == "$end"'
ENDS = {
    "implied": f"%implied END => {AT_LINE_END}",
    "forced": f'%forced END => before == "NAME" and ({AT_LINE_END})',
}
each_end = pytest.mark.parametrize("end", ENDS.values(), ids=ENDS)
each_junk = pytest.mark.parametrize("junk", ["?", "= c", "?= +"])


@each_end
@each_junk
def test_a_bad_line_does_not_cost_the_record_before_it(end, junk, backend):
    parser = load(end + ASSIGNMENTS, stream=True, backend=backend)
    for chunks in cuttings(f"a = b\n{junk}\nc = d\n"):
        assert skipping(parser, chunks) == [("a", "b"), "error on line 2", ("c", "d")]
        values = parser.iterparse(chunks)
        assert next(values) == ("a", "b")
        with pytest.raises(parser.ParseError) as caught:
            next(values)
        assert caught.value.offset == 6


@each_end
@each_junk
def test_a_prefix_ends_at_the_line_break_before_foreign_text(end, junk, backend):
    parser = load(end + ASSIGNMENTS, stream=True, backend=backend)
    assert parser.parse_prefix(f"<? a = b\n{junk}>", 2) == (("a", "b"), 8)


@each_end
def test_junk_on_the_same_line_still_spoils_a_record(end, backend):
    parser = load(end + ASSIGNMENTS, stream=True, backend=backend)
    assert skipping(parser, ["a = b ?\nc = d"]) == ["error on line 1", ("c", "d")]
    with pytest.raises(parser.ParseError) as caught:
        parser.parse_prefix("a = b ?")
    assert caught.value.offset == 6


NUMBERED = r"""
%ctx => []
s ::= numbered END => numbered
numbered ::= NAME "=" sep1(NAME, "+") => ctx.append(None) or len(ctx)
NAME ::= /[a-z]+/
"""


@each_end
def test_what_a_bad_record_does_to_ctx_does_not_depend_on_the_cuts(end, backend):
    """Its action may run or not, but the values after it must be the same."""
    parser = load(end + NUMBERED, stream=True, backend=backend)
    text = "a = b ?\nc = d e\nf = g\n"
    whole = skipping(parser, [text])
    assert whole[:2] == ["error on line 1", "error on line 2"] and len(whole) == 3
    for chunks in cuttings(text):
        assert skipping(parser, chunks) == whole, chunks


# --- Recovery

PAIR = """
%ctx => []
%due END => len(ctx) == 2
rest ::= pair words=WORD* => words
pair ::= (WORD => ctx.append(WORD))+ END
WORD ::= /[a-z]+/
"""
TYPES = """
%ctx => set()
%when TYPE => token in ctx
program ::= statement*
statement ::= "type" name=NAME ";"  => ctx.add(name)
            | TYPE "*" NAME ";"     => "a pointer"
            | NAME "*" NAME ";"     => "a product"
NAME ::= /[a-z]+/
TYPE ::= /{NAME}/
"""
WIDTHS = """
%ctx => []
%scan FIELD => start + ctx[-1] if ctx else None
row ::= width fields=FIELD+ => fields
width ::= n=/[0-9]/ ":" => ctx.append(int(n))
FIELD ::= /[a-z]/
"""


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize(
    "grammar, text, wanted",
    [
        (PAIR, "a b c", ["c"]),
        (TYPES, "t * x; type t; t * x;", ["a product", None, "a pointer"]),
        (WIDTHS, "2:abcd", ["ab", "cd"]),
    ],
    ids=["due", "when", "scan"],
)
def test_recovery_leaves_valid_input_alone(grammar, text, wanted, strategy, backend):
    parser = load(grammar, recovery=True, backend=backend)
    assert parser.parse(text) == wanted
    assert parser.recover(text, strategy=strategy) == (wanted, [])


PROSE = "this is a line of plain text that someone pasted in here by mistake"


@pytest.mark.sweep
@pytest.mark.parametrize("strategy", ["panic", "repair"])
def test_recovery_gets_past_prose_in_javascript(strategy, backend):
    parser = load(sample("javascript.bnf"), recovery=True, backend=backend)
    text = f"var a = 1 {PROSE}\nf()"
    with counted_steps(10_000_000 if strategy == "repair" else 200_000):
        program, errors = parser.recover(text, strategy=strategy)
    assert errors[0].offset == text.index("this")
    assert isinstance(program, parser.Program)


@each_end
@pytest.mark.parametrize("junk", ["x", "?", "= =", PROSE], ids=lambda junk: junk[:4])
def test_panic_gets_past_a_token_with_no_text(end, junk, backend):
    rules = ASSIGNMENTS.replace("END", '(";" | END)')
    grammar = f'{end}\n%sync ";"\nfile ::= s*{rules}'
    parser = load(grammar, recovery=True, backend=backend)
    text = f"a = b;\nc = d {junk}\ne = f;\ng = h\n"
    with counted_steps(100_000):
        value, errors = parser.recover(text, strategy="panic")
    assert [(error.line, error.column) for error in errors] == [(2, 7)]
    assert (value[0], value[-1]) == (("a", "b"), ("g", "h"))


# --- Many calls on one text


class MeasuredText(str):
    """Adds up how much of it is searched or copied, since such a call is only one step."""

    work = 0

    def count(self, part, start=None, end=None):
        self.work += len(range(len(self))[start:end])
        return super().count(part, start, end)

    def __getitem__(self, place):
        part = super().__getitem__(place)
        self.work += len(part)
        return part


@pytest.mark.parametrize("line_break", ["\n", "\r\n"])
def test_a_loop_of_prefixes_that_ask_for_their_lines_is_linear(line_break, backend):
    grammar = 's ::= /[a-z]+/ ";" => span().line, span().column'
    parser = load(grammar, stream=True, backend=backend)

    def work_for(count):
        text, end = MeasuredText(f" abc;{line_break}" * count), 0
        with counted_steps(10_000_000) as counter:
            for line in range(1, count + 1):
                place, end = parser.parse_prefix(text, end)
                assert place == (line, 2)
        return counter.steps + text.work

    assert work_for(800) < 5 * work_for(200)


def test_prefixes_of_several_texts_each_get_their_own_lines(backend):
    parser = load('s ::= /[a-z]+/ ";" => span().line', stream=True, backend=backend)
    one, other = "a;\nb;\nc;", "a;\n\n\n c;"
    calls = [(one, 5), (other, 2), (one, 0), (one, 2), (other, 5), (one, 5)]
    assert [parser.parse_prefix(*call)[0] for call in calls] == [3, 4, 1, 2, 4, 3]


# --- Names that the module uses too

EVERYTHING = {"stream": True, "recovery": True, "trivia": True}
BUILT_INS = [
    name
    for name in dir(builtins)
    if not name.startswith("_") and not keyword.iskeyword(name)
]
NESTED = """
s ::= e=e ";"          => e, span().line, span(e).text, ctx, {mine}
e ::= "(" inner=e ")"  @Paren
    | word=/[a-z]+/    @{label}
"""


def load_all_it_takes(grammar_with, names, **options):
    """The parser and its names, without those that an error refuses by name."""
    while names:
        try:
            return lrcodegen.load(grammar_with(names), **EVERYTHING, **options), names
        except lrcodegen.GrammarError as error:
            said = " ".join(each.message for each in error.diagnostics)
            refused = set(re.findall(r"\w+", said)) & set(names)
            assert refused, error
            names = [name for name in names if name not in refused]
    return None, names


def check_whole_api(parser, label, mine):
    node = parser.Paren(getattr(parser, label)("a"))
    wanted = (node, 2, "(a)", "state", mine)
    value = parser.parse("\n(a);", ctx="state", trivia=[])
    assert value == copy.deepcopy(value) == wanted
    assert repr(value[0]) == f"Paren(inner={label}(word='a'))"
    assert parser.to_dict(value[0])["inner"]["_type"] == label
    assert list(parser.walk(value[0])) == [node, node.inner]
    assert list(parser.iterparse(singly(b"\n(a);"), ctx="state")) == [wanted]
    assert parser.parse_prefix("\n(a);?", ctx="state") == (wanted, 5)
    assert parser.expected_after("(a") == (")",)
    with pytest.raises(parser.ParseError, match="1:3: error: expected '\\)'"):
        parser.parse("(a;")
    value, errors = parser.recover("\n(a)", ctx="state")
    assert value == wanted and len(errors) == 1


@pytest.mark.parametrize(
    "name",
    [
        "super",
        *(
            pytest.param(name, marks=pytest.mark.sweep)
            for name in ("len", "isinstance", "type", "ValueError")
        ),
    ],
)
def test_a_label_may_be_named_as_a_built_in_or_is_refused(name, backend):
    grammar = NESTED.format(label=name, mine=0)
    parser, _ = load_all_it_takes(lambda _: grammar, [name], backend=backend)
    if parser:
        check_whole_api(parser, name, 0)


@pytest.mark.sweep
def test_labels_named_as_all_the_built_ins(backend):
    def grammar_with(names):
        others = "".join(f'    | "#{n}" @{name}\n' for n, name in enumerate(names))
        return NESTED.format(label="Word", mine=0) + others

    parser, names = load_all_it_takes(grammar_with, BUILT_INS, backend=backend)
    assert len(names) > 0.9 * len(BUILT_INS)
    check_whole_api(parser, "Word", 0)
    for n, name in enumerate(names):
        assert repr(parser.parse(f"#{n};")[0]) == f"{name}()"


def grammar_defining(names):
    block = "".join(f"{name} = {name!r}\n" for name in names)
    block += f"def mine():\n    return [{', '.join(names)}]\n"
    return "%{\n" + block + "%}" + NESTED.format(label="Word", mine="mine()")


@pytest.mark.parametrize("name", ["_span", "super", "len"])
def test_a_block_may_define_a_name_of_the_module_or_is_refused(name, backend):
    parser, names = load_all_it_takes(grammar_defining, [name], backend=backend)
    if parser:
        check_whole_api(parser, "Word", names)


def test_a_block_that_defines_every_private_name_of_the_module(backend):
    """They are found in its text, so this test needs to know none of them."""
    code = lrcodegen.generate(grammar_defining([]), backend=backend, **EVERYTHING)
    private = sorted(set(re.findall(r"(?<![\w.])_[A-Za-z]\w*", code)))
    parser, names = load_all_it_takes(grammar_defining, private, backend=backend)
    assert len(names) > 0.5 * len(private) > 10
    check_whole_api(parser, "Word", names)


def test_a_stream_does_not_wait_for_a_token_that_cannot_come(backend):
    grammar = """
    %raw TEXT
    entry ::= NAME "=" "'" t=TEXT "'" => t
    NAME  ::= /[a-z]+/
    TEXT  ::= /[^\\n;]+;/
    """
    parser = load(grammar, stream=True, backend=backend)
    with pytest.raises(parser.ParseError, match="expected NAME"):
        parser.Stream().feed(" =")
