"""What the users of a Lark module call, held against the lark package's own classes."""

import copy
import pickle
import re
import runpy
import subprocess
import sys
from functools import cache, partial, partialmethod
from operator import add
from pathlib import Path

import lark
import lark.indenter
import pytest
from support.lark_results import described, outcome
from support.pythons import cpythons

import lrcodegen

GRAMMAR = r"""
start: statement (";" statement)*
?statement: NAME "=" sum -> assign
          | "print"i [sum] -> show
?sum: product | sum "+" product -> add
?product: atom | product "*" atom -> multiply
?atom: NUMBER -> number | NAME | "(" sum ")" | "[" _items? "]" -> list
_items: sum ("," sum)*
COMMENT: /#.*/
%import common (NUMBER, WS)
%import common.CNAME -> NAME
%ignore WS
%ignore COMMENT
"""
TEXT = "a = (1 + 2) * 3; # note\nPRINT [a, 4 + a, []];\n print"
BLOCKS = r"""
start: _NL? line+
line: NAME ("(" NAME* ")")? _NL [_INDENT line+ _DEDENT]
NAME: /\w+/
_NL: /(\n *)+/
%ignore " "
%declare _INDENT _DEDENT
"""


class Package:
    """The lark package, in the shape of a generated module."""

    def __init__(self, grammar):
        self.Lark_StandAlone = partial(lark.Lark, grammar, parser="lalr")

    def __getattr__(self, name):
        homes = (lark, lark.visitors, lark.exceptions, lark.indenter)
        return next(getattr(home, name) for home in homes if hasattr(home, name))


@cache
def load(grammar, backend="direct", **options):
    return lrcodegen.load(grammar, backend=backend, lark=options)


def agree(use, grammar=GRAMMAR, backend="direct"):
    ours = use(load(grammar, backend))
    assert repr(ours) == repr(use(Package(grammar)))
    return ours


def tree_of(module, **options):
    return module.Lark_StandAlone(**options).parse(TEXT)


def test_trees(backend):
    def use(module):
        tree = tree_of(module, propagate_positions=True)
        first = copy.deepcopy(tree.children[0])
        changed = first.expand_kids_by_data("multiply"), first.expand_kids_by_data("x")
        return (
            described(tree),
            tree.pretty(),
            tree.pretty("."),
            [each.data for each in tree.iter_subtrees()],
            [each.data for each in tree.iter_subtrees_topdown()],
            list(tree.find_data("add")),
            list(tree.find_pred(lambda each: not each.children)),
            list(tree.find_token("NAME")),
            list(tree.scan_values(lambda leaf: leaf is None)),
            (changed, first, first == tree.children[0], first != tree.children[0]),
            (tree == tree_of(module), hash(tree) == hash(tree_of(module)), tree == 1),
            tree.copy().children is tree.children,
        )

    assert "assign\n    a\n" in agree(use, backend=backend)[1]


def test_tokens():
    def use(module):
        token = module.Token("A", "text", 1, 2, 3, 4, 5, 6)
        made = token.update("B"), token.update(value=7), module.Token("A", "text")
        facts = [(described(each), each == token, each == "text") for each in made]
        return facts, token.upper(), {token: 1}["text"]

    agree(use)


def test_pickling_keeps_every_place():
    tree = tree_of(load(GRAMMAR), propagate_positions=True)
    assert described(pickle.loads(pickle.dumps(tree))) == described(tree)
    assert described(copy.deepcopy(tree)) == described(tree)
    with pytest.raises(load(GRAMMAR).UnexpectedToken) as raised:
        load(GRAMMAR).Lark_StandAlone().parse("a = =")
    assert pickle.loads(pickle.dumps(raised.value)).column == 5


def calculator(module, base="Transformer"):
    @module.v_args(inline=True)
    class Calculator(getattr(module, base)):
        number, add = float, add
        multiply = partialmethod(lambda self, sign, a, b: sign * a * b, -1)

        def NAME(self, token):
            return 10 + len(token)

        @staticmethod
        def assign(name, value):
            return name, value

        @module.v_args(tree=True)
        def list(self, tree):
            return tree.data, tree.children

        @module.v_args()
        def show(self, children):
            return children

    return Calculator


@pytest.mark.parametrize(
    "base",
    [
        "Transformer",
        "Transformer_InPlace",
        "Transformer_InPlaceRecursive",
        "Transformer_NonRecursive",
    ],
)
def test_transformers(base):
    value = agree(lambda m: calculator(m, base)().transform(tree_of(m)))
    assert value.children[0] == (11, -9.0)


@pytest.mark.parametrize("placed", [False, True])
def test_a_transformer_while_parsing(backend, placed):
    def use(module):
        made = calculator(module)()
        return described(tree_of(module, transformer=made, propagate_positions=placed))

    agree(use, backend=backend)


def test_discarding_defaults_chains_and_meta():
    def use(module):
        class First(module.Transformer):
            def number(self, children):
                return module.Discard

            @module.v_args(meta=True, inline=True)
            def assign(self, meta, name, value):
                return meta.line, meta.end_column, name

            @module.v_args(meta=True)
            def show(self, meta, children):
                return module.Tree("shown", [meta.column, *children])

        class Second(module.Transformer):
            def __default__(self, data, children, meta):
                return {str(data): children}

            def __default_token__(self, token):
                return token.type

        tree = tree_of(module, propagate_positions=True)
        merged = module.merge_transformers(First(), file=First())
        return (
            (First() * Second()).transform(tree),
            Second(visit_tokens=False).transform(tree),
            First().transform(module.Tree("number", [])),
            merged.transform(module.Tree("x", [module.Tree("file__number", [])])),
        )

    agree(use)


def test_an_error_in_a_transformer():
    def use(module):
        class Faulty(module.Transformer):
            def add(self, children):
                raise KeyError(len(children))

        with pytest.raises(module.VisitError) as raised:
            Faulty().transform(tree_of(module))
        return raised.value.rule, raised.value.obj, raised.value.orig_exc

    assert agree(use)[0] == "add"


def test_meta_is_refused_while_parsing():
    module = load(GRAMMAR)
    for home in (module, lark):
        methods = {"add": home.v_args(meta=True)(lambda self, meta, children: 0)}
        with pytest.raises(NotImplementedError, match="add takes meta"):
            module.Lark_StandAlone(
                transformer=type("T", (home.Transformer,), methods)()
            )


def test_visitors():
    def use(module):
        seen = []

        def note(self, tree):
            seen.append(tree.data)

        for base in (module.Visitor, module.Visitor_Recursive):
            visitor = type("V", (base,), {"__default__": note, "add": lambda *_: 0})()
            visitor.visit(tree_of(module))
            visitor.visit_topdown(tree_of(module))

        class Counter(module.Interpreter):
            number = module.v_args(inline=True)(int)

            @module.visit_children_decor
            def add(self, values):
                return tuple(values)

        return seen, Counter().visit(tree_of(module))

    agree(use)


def test_callbacks_tree_class_and_a_filter_of_places(backend):
    def use(module):
        comments, own = [], type("Own", (module.Tree,), {})
        tree = tree_of(
            module,
            lexer_callbacks={
                "COMMENT": comments.append,
                "NAME": lambda token: token.update(value=token.upper()),
            },
            tree_class=own,
            propagate_positions=lambda node: node not in ("(", ")"),
        )
        return [*map(described, comments)], described(tree), type(tree) is own

    assert agree(use, backend=backend)[0][0][0][1] == "# note"


def indenter(module):
    names = {"NL_type": "_NL", "OPEN_PAREN_types": ["LPAR"], "tab_len": 8}
    names |= {"CLOSE_PAREN_types": ["RPAR"], "INDENT_type": "_INDENT"}
    return type("I", (module.Indenter,), names | {"DEDENT_type": "_DEDENT"})()


@pytest.mark.parametrize(
    "text", ["a\n  b (c\nd)\n    e\nf\n  g\n", "a\n    b\n  c\n", "a\n  b", " \n a\n"]
)
def test_indentation(text):
    def use(module, home=None):
        postlex = indenter(home or module)
        parser = module.Lark_StandAlone(postlex=postlex, propagate_positions=True)
        found = outcome(parser, text)
        return found if isinstance(found, (list, str)) else found[:5]

    assert agree(use, BLOCKS) == use(load(BLOCKS), home=Package(BLOCKS))


def test_a_postlexer_may_ask_for_a_terminal_that_no_rule_has():
    class Dropping:
        always_accept = ["NOISE"]

        def process(self, stream):
            return (token for token in stream if token.type != "NOISE")

    grammar = 'start: "a"+\nNOISE: "!"\n'
    agree(lambda m: m.Lark_StandAlone(postlex=Dropping()).parse("a!a"), grammar)
    agree(lambda m: outcome(m.Lark_StandAlone(), "a!a")[:5], grammar)


def test_a_parser_fed_by_hand(backend):
    def use(module):
        parser = module.Lark_StandAlone().parse_interactive("a = [1, 2")
        tokens, before = parser.exhaust_lexer(), sorted(parser.accepts())
        twin = parser.copy()
        for each, text in ((parser, "3"), (twin, "4")):
            for kind, value in (("COMMA", ","), ("NUMBER", text), ("RSQB", "]")):
                each.feed_token(module.Token(kind, value))
        top = twin.parser_state.value_stack[-1]
        return tokens, before, top, parser.feed_eof(), twin.resume_parse()

    assert agree(use, backend=backend)[1] == ["COMMA", "PLUS", "RSQB", "STAR"]


@pytest.mark.parametrize("text", ["a = 1 $ + = 2", "a = ?\n? [1 ; ]", "a = (1"])
def test_going_on_past_errors(text):
    def use(module):
        places = []

        def on_error(error):
            places.append((type(error).__name__, error.line, error.column))
            return True

        try:
            return (
                described(module.Lark_StandAlone().parse(text, on_error=on_error)),
                places,
            )
        except module.UnexpectedToken as error:
            return error.token, places

    assert agree(use)[1]


def test_matching_examples_and_lexing():
    examples = {"no value": ["a =", "a = ;"], "unclosed": ["a = (1"], "odd": ["?"]}

    def use(module):
        parser, labels = module.Lark_StandAlone(), []
        for text in ("b =", "b = (7", "%", "b b"):
            with pytest.raises(module.UnexpectedInput) as raised:
                parser.parse(text)
            labels.append(raised.value.match_examples(parser.parse, examples))
        return labels, [*map(described, parser.lex(TEXT))]

    assert agree(use)[0] == ["no value", "unclosed", "odd", None]


def test_an_error_says_what_could_come():
    with pytest.raises(load(GRAMMAR).ParseError) as raised:
        load(GRAMMAR).Lark_StandAlone().parse("a =\n\t1 2")
    assert str(raised.value).split("\n") == [
        "Unexpected token NUMBER '2' at line 2, column 4",
        "Expected one of:",
        *(f"  * {each}" for each in ("$END", "PLUS", "SEMICOLON", "STAR")),
    ]


def test_nesting_is_limited_by_memory_alone(backend):
    module, text = load(GRAMMAR, backend), "a = " + "[" * 3000 + "]" * 3000
    tree, again = (module.Lark_StandAlone().parse(text) for _ in range(2))
    assert tree == again == module.Transformer().transform(tree)
    assert repr(tree).count("list") == tree.pretty().count("list") == 3000
    assert hash(tree) == hash(again) and not list(tree.find_token("NUMBER"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"maybe_placeholders": False}, "--lark maybe_placeholders=False"),
        ({"transformers": None}, "there is no option transformers"),
        ({"start": "sum"}, "must be one of .* --start sum"),
        ({"parser": "earley"}, "leave parser out, or give 'lalr'$"),
        ({"parser": "cyk"}, "leave parser out"),
        ({"lexer": "dynamic"}, "leave lexer out"),
        ({"lexer": lark.lexer.BasicLexer}, "leave lexer out"),
        ({"ambiguity": "explicit"}, "leave ambiguity out$"),
        ({"priority": "high"}, "or give 'invert'"),
        ({"edit_terminals": print}, "%override"),
    ],
)
def test_options_that_cannot_be_given_late(options, message):
    module = load(GRAMMAR)
    assert module.Lark_StandAlone(parser="lalr", debug=True).parse("print")
    with pytest.raises(module.ConfigurationError, match=message):
        module.Lark_StandAlone(**options).parse("print")


def test_each_of_larks_defaults_is_accepted():
    defaults = lark.lark.LarkOptions._defaults | {"parser": "lalr"}
    agree(lambda module: described(tree_of(module, **defaults)))
    agree(lambda module: described(tree_of(module, import_paths=["grammars"])))


@pytest.mark.parametrize("lexer", ["auto", "basic", "contextual"])
def test_the_lexer_can_be_chosen_late(lexer):
    agree(
        lambda module: outcome(module.Lark_StandAlone(lexer=lexer), "x x"),
        'start: "x" /[a-z]/\n%ignore " "',
    )


@pytest.mark.parametrize(
    "options",
    [
        {"priority": None},
        {"priority": "invert"},
        {"keep_all_tokens": "yes"},
        {"maybe_placeholders": None},
        {"strict": True},
        {"use_bytes": True},
        {"g_regex_flags": re.I | re.M},
    ],
    ids=str,
)
def test_the_advice_on_an_option_works(run, options):
    with pytest.raises(ValueError) as raised:
        load(GRAMMAR).Lark_StandAlone(**options)
    advice = re.search(r"--lark \w+=\w+$", str(raised.value))[0]
    Path("g.lark").write_text(GRAMMAR)
    assert run("g.lark", "-o", "p.py", *advice.split())[0] == 0
    assert runpy.run_path("p.py")["Lark_StandAlone"](**options)


def test_calling_lark_with_a_grammar_says_what_to_call():
    with pytest.raises(ValueError, match="call Lark_StandAlone"):
        load(GRAMMAR).Lark(GRAMMAR, parser="lalr")


def test_the_names_of_the_package_are_there():
    module = load(GRAMMAR)
    assert set(lark.__all__) - set(module.__all__) == {"TextSlice"}
    assert module.logger is lark.logger and not hasattr(module, "TextSlice")


def test_a_parser_has_its_own_options():
    load(GRAMMAR).Lark_StandAlone().options.start.clear()
    assert load(GRAMMAR).Lark_StandAlone().parse("print")


def test_only_larks_own_hierarchy_of_errors_has_more_than_three_classes():
    classes = [each for each in vars(load(GRAMMAR)).values() if isinstance(each, type)]
    own = {each for each in classes if each.__module__ == load(GRAMMAR).__name__}
    deep = {each.__name__ for each in own if len(own.intersection(each.__mro__)) > 3}
    assert deep == {"UnexpectedCharacters", "UnexpectedEOF", "UnexpectedToken"}


def test_several_starts():
    module = load(GRAMMAR, start=("start", "sum"))
    assert module.Lark_StandAlone().parse("x", start="sum") == "x"
    assert module.Lark_StandAlone(start="sum").parse("1").data == "number"
    with pytest.raises(module.ConfigurationError):
        module.Lark_StandAlone().parse("x")


def test_the_classes_of_the_lark_package(backend):
    module = load(GRAMMAR, backend, classes="lark", propagate_positions=True)
    tree = tree_of(module)
    assert type(tree) is lark.Tree and type(tree.children[0].children[0]) is lark.Token
    assert described(tree) == described(
        tree_of(Package(GRAMMAR), propagate_positions=True)
    )
    for text in ("a = =", "a = ?"):
        with pytest.raises(lark.UnexpectedInput, match="NUMBER"):
            module.Lark_StandAlone().parse(text)


def test_the_classes_of_another_module():
    first = load(GRAMMAR)
    second = load('start: "a"', classes=first.__name__)
    assert type(second.Lark_StandAlone().parse("a")) is first.Tree


def test_a_tree_of_the_lark_package_is_not_passed_over():
    with pytest.raises(TypeError, match="another parser"):
        load(GRAMMAR).Transformer().transform(lark.Tree("a", []))


@pytest.mark.filterwarnings("ignore:Possible nested set")  # from Lark
def test_the_regex_package():
    grammar = r'start: (WORD | "é" | /[[:digit:]]+/)+' + "\nWORD: /\\p{Lu}\\p{Ll}*/\n"
    assert "It needs the regex package." in lrcodegen.generate(
        grammar, lark={"regex": 1}
    )
    ours = load(grammar, regex=True).Lark_StandAlone()
    theirs = lark.Lark(grammar, parser="lalr", regex=True)
    for text in ("ÉtéAb12é", "ab"):
        assert outcome(ours, text) == outcome(theirs, text)


@pytest.mark.parametrize("version", ["3.9", None])
def test_it_needs_only_the_standard_library(version, backend, tmp_path):
    python = cpythons().get(9) if version else sys.executable
    if python is None:
        pytest.skip(f"there is no Python {version}")
    code = lrcodegen.generate(GRAMMAR, backend=backend, lark={}, lean=version is None)
    (tmp_path / "made.py").write_text(code, "utf-8")
    program = f"import made; print(made.Lark_StandAlone().parse({TEXT!r}).pretty())"
    command = [python, "-S", "-E", "-OO", "-Werror", "-c", program]
    printed = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert printed == tree_of(Package(GRAMMAR)).pretty() + "\n"


@pytest.mark.parametrize(
    "hook",
    [
        "_call_userfunc",
        "_call_userfunc_token",
        "_transform_tree",
        "_transform_children",
    ],
)
@pytest.mark.parametrize("base", ["", "_InPlace", "_InPlaceRecursive"])
def test_a_transformers_private_methods_can_be_overridden(hook, base):
    def use(module):
        seen, parent = [], calculator(module, f"Transformer{base}")

        def spy(self, *arguments):
            seen.append(repr(arguments))
            return getattr(parent, hook)(self, *arguments)

        return type("Spy", (parent,), {hook: spy})().transform(tree_of(module)), seen

    assert len(agree(use)[1]) > 5


def test_other_private_methods_can_be_overridden():
    def use(module):
        seen = []
        note = {"_call_userfunc": lambda self, tree: seen.append(tree.data)}
        for base in (module.Visitor, module.Visitor_Recursive):
            type("V", (base,), note)().visit(tree_of(module))
        names = type("I", (module.Interpreter,), {"_visit_tree": lambda _, t: t.data})
        loud = type("T", (module.Tree,), {"_pretty_label": lambda t: t.data.upper()})
        outline = tree_of(module, tree_class=loud).pretty()
        return seen, names().visit_children(tree_of(module)), outline

    assert agree(use)[1] == ["assign", "show", "show"]


def test_an_immutable_parser():
    def use(module):
        before = module.Lark_StandAlone().parse_interactive("a = 1").as_immutable()
        whole = before.exhaust_lexer()
        longer = whole.feed_token(module.Token("PLUS", "+"))
        accepted = [sorted(each.accepts()) for each in (before, whole, longer)]
        return accepted, whole.feed_eof().result, whole.as_mutable().feed_eof()

    assert agree(use)[0][0] == ["NAME", "PRINT"]
    assert "* PRINT" in load(GRAMMAR).Lark_StandAlone().parse_interactive().pretty()


def test_lexing_what_is_ignored_too():
    tokens = agree(lambda m: list(m.Lark_StandAlone().lex(TEXT, dont_ignore=True)))
    assert "".join(tokens) == TEXT


@pytest.mark.parametrize("classes", [{}, {"classes": "lark"}])
def test_bytes(backend, classes):
    grammar = GRAMMAR + '%extend atom: "\\xff\\x00" | /<\\S/ | /\\xe9+/i | "<" /\\W/\n'
    module = load(grammar, backend, use_bytes=True, **classes)
    ours = module.Lark_StandAlone(propagate_positions=True)
    theirs = lark.Lark(grammar, parser="lalr", use_bytes=True, propagate_positions=True)
    ends = (b"", b" \xff\0", b" <\x1c", b" \xe9\xe9", b" \xc9", b" 1\n2", b" ?", b" (")
    for text in (TEXT.encode() + end for end in ends):
        assert outcome(ours, text) == outcome(theirs, text)
    with pytest.raises(TypeError, match="must be bytes, not str"):
        ours.parse(TEXT)
