"""A fix means what is customary, and no advice changes the language in silence."""

import itertools
import random
import re

import pytest
from support.random_grammars import table_of

import lrcodegen
from lrcodegen.explain.conflicts.causes import find_causes, group_conflicts
from lrcodegen.explain.conflicts.messages import describe
from lrcodegen.grammar.diagnostics import Reporter
from lrcodegen.grammar.reading import read_grammar_file
from lrcodegen.grammar.source import Source
from lrcodegen.options import Options
from lrcodegen.pipeline import analyze_grammar

NAMES = "\nN ::= /[a-z]/\n"
C_OPERATORS = """e ::= e "+=" e | e "?" e ":" e | e "||" e | e "&&" e | e "==" e
    | e "<<" e | e ("+" | "-") e | e "*" e | ("-" | "!" | "*") e | e "++"
    | e "[" sep(e, ",") "]" | N"""
SQL = """c ::= c "AND" c | c "OR" c | "NOT" c | c "<>" c | c "+" c
    | c "NOT"? "LIKE" c | N"""
SCHEMA = """document ::= definition+
definition ::= query | type | interface | enum | extension
query ::= ("query" N?)? "{" N+ "}"
type ::= "type" N ("implements" N)? directive* fields?
interface ::= "interface" N directive* fields?
enum ::= "enum" N directive* ("{" N+ "}")?
extension ::= "extend" "type" N directive+ fields?
fields ::= "{" (N ":" N)+ "}"
directive ::= "@" N"""


def explained(grammar):
    """Each cause, with its message."""
    table = table_of(grammar + NAMES)
    causes = find_causes(table, group_conflicts(table), 3)
    return [(cause, str(describe(cause, table, "error"))) for cause in causes]


def nested(tree):
    parts = [getattr(child, "text", None) or nested(child) for child in tree.children]
    return parts[0] if len(parts) == 1 else f"({' '.join(parts)})"


@pytest.mark.parametrize(
    ("grammar", "readings"),
    [
        (
            C_OPERATORS,
            [
                "(a += (b += (c ? d : (e ? f : g))))",
                "(a || (b && (f == (h << (i + (j * k))))))",
                "((- (* (a ++))) - (! (b [ c ])))",
            ],
        ),
        (
            SQL,
            [
                "((NOT (a <> (b + c))) OR ((d LIKE e) AND (e NOT LIKE f)))",
                "((a <> b) AND (c <> d))",
            ],
        ),
        ('e ::= e ":=" e | e "==" e | e "or" e | N', ["(a := (b := (c or (d == e))))"]),
        ('e ::= N "=" e | e "+" e | N', ["(a + (b = (c + d)))"]),
        ('e ::= e "**" e | e "*" e | "-" e | N', ["((- (a ** (b ** c))) * d)"]),
        ('e ::= e "|" e | e "&" e | e "<<" e | N', ["(a | (b & (c << d)))"]),
        ('%right "^"\ne ::= e "^" e | e "and" e | N', ["((a ^ (b ^ c)) and d)"]),
        ('r ::= r "|" r | r r | r "*" | r "?" | N', ["(((a (b *)) (c ?)) | d)"]),
        ('r ::= r "+" r | r r | r "*" | N', ["(a + (b (c *)))"]),
        ('t ::= t t | "λ" N "." t | N', ["(f (λ x . ((a b) c)))"]),
        (
            't ::= t t | t "+" t | "let" N "=" t "in" t | N',
            ["(let a = b in ((f x) + (g y)))"],
        ),
        ('t ::= t "=>" t | t "*" t | t "[" "]" | N', ["((a * b) => (c => (d [ ])))"]),
        ('p ::= p "∧" p | p "∨" p | p "→" p | "¬" p | N', ["((a ∨ ((¬ b) ∧ c)) → d)"]),
        (
            'e ::= "if" e "then" e | "if" e "then" e "else" e | e "+" e | N',
            ["(if a then (if b then (c + d) else (e + f)))"],
        ),
        ('s ::= "if" s | both | N\nboth ::= "if" s "else" s', ["(if (if a else b))"]),
        (
            "e ::= e A e | e B e | N\nA ::= /\\*|\\//\nB ::= /[-+]/",
            ["((a - (b / c)) + d)"],
        ),
        (
            "e ::= e STAR e | e PLUS e | N\nSTAR ::= /\\+/\nPLUS ::= /\\*/",
            ["(a + (b * c))"],
        ),
        (
            'e ::= e mul e | e add e | N\nadd ::= "+" | "-"\nmul ::= "*" | "/"',
            ["((a - (b * c)) + d)"],
        ),
        (
            'e ::= sum | product | N\nsum ::= e "+" e\nproduct ::= e "*" e',
            ["((a + (b * c)) + d)"],
        ),
        (
            '%left "*"\n%left "+"\ne ::= e add e | e mul e | N\nadd ::= "+"\nmul ::= "*"',
            ["((a + b) * c)"],
        ),
        ('%right "+"\ne ::= e ("+" | "-" | "*") e | N', ["(a - ((b * c) - d))"]),
        ('%left "-"\ne ::= e ("-" | "*") e | "-" e | N', ["(((- a) * b) - c)"]),
        ('e ::= e op e | "-" e | N\nop ::= "*" | "-"', ["(((- a) * b) - (c * d))"]),
        ('%left "*"\n%left "+"\ne ::= e op e | N\nop ::= "+" | "*"', ["((a + b) * c)"]),
        ('s ::= !"1" e\ne ::= e "*" e | e "+" e | N | "1"', ["((a + (1 * c)) + d)"]),
        ('s ::= !"1" e\ne ::= e op e | N | "1"\nop ::= "*" | "+"', ["(a + (1 * c))"]),
        ('%no-default-prec\ne ::= e "*" e | e "+" e | N', ["(a + (b * c))"]),
    ],
)
def test_a_fix_reads_as_is_customary(grammar, readings):
    ((cause, _),) = explained(grammar)
    parser = lrcodegen.load(*cause.fix.texts.values(), tree=True)
    for reading in readings:
        assert (
            nested(parser.parse(reading.replace("(", "").replace(")", ""))) == reading
        )


@pytest.mark.parametrize(
    ("grammar", "amended"),
    [
        ('s ::= "if" s ("else" s)? | N', '("else" s)? %greedy |'),
        ('s ::= "if" s rest | N\nrest ::= ε | "else" s', "ε %greedy |"),
        ('%left N\ns ::= "if" s %prec N | "if" s "else" s | N', 's !"else" %prec N'),
        ('e ::= e op e | N\nop ::= "+" | "*"', '%inline op\n%left "+"\n%left "*"'),
    ],
)
def test_a_fix_stands_where_the_conflict_arises(grammar, amended):
    ((cause, message),) = explained(grammar)
    (text,) = cause.fix.texts.values()
    assert amended in text and not cause.fix.conflicts_left
    assert "is read as" in message


def test_the_copy_of_a_rule_adds_no_message_and_spoils_no_reading():
    ((_, message),) = explained('s ::= !"1" e\ne ::= e "+" e | N | "1"')
    assert 'e "+" e "+" e  is read as  (e "+" e) "+" e' in message


@pytest.mark.parametrize("command", ["analyze", "parse"])
def test_a_name_does_not_say_what_a_token_means(run, tmp_path, command):
    (tmp_path / "g.bnf").write_text("%token N AND OR\ne ::= e AND e | e OR e | N")
    arguments = ["--text", "N"] if command == "parse" else []
    errors = run(command, "g.bnf", *arguments)[2]
    assert "the grammar gives AND no fixed text" in errors and "fix:" not in errors


@pytest.mark.parametrize(
    "rest",
    [
        '| e "^" e | N  # ask Maxor',
        '| a=e "^" b=e => a ** b\n | N',
        '| a=e "^" b=e => a ^ b\n | N',
        '| e "^" e @Power\n | N @Xor',
        '| e "^" e | N\n%{\nfrom operator import xor\n%}',
    ],
)
def test_a_doubtful_operator_is_explained_whatever_surrounds_it(rest):
    ((cause, message),) = explained(f'%left "+"\ne ::= e "+" e {rest}')
    assert cause.fix is None
    assert (
        'No fix is offered: no one custom says whether "+" or "^" binds tighter, '
        "since \"^\" could mean 'bit xor' or 'power'."
    ) in message
    assert (
        'the later line for "+" gives (e "+" e) "^" e, '
        'and the later line for "^" gives e "+" (e "^" e)'
    ) in message


@pytest.mark.parametrize(
    ("levels", "reading"),
    [
        ('%left "^"\n%left "+"', "((a + b) ^ c)"),
        ('%left "+"\n%left "^"', "(a + (b ^ c))"),
    ],
)
def test_the_later_line_binds_tighter_as_the_hint_says(levels, reading):
    parser = lrcodegen.load(f'{levels}\ne ::= e "+" e | e "^" e | N{NAMES}')
    assert nested(parser.parse("a + b ^ c")) == reading


# The words and marks that a search of the file's text could mistake for the grammar's.
REMARK = "xor pow assign UNARY SEQUENCE NO_ELSE 5% %prec %left | ; {}"
COMMENTS = [f"/*{REMARK}*/", f"/* {REMARK}\n%%\n*/", f"// {REMARK}\n"]


def diagnosis(text, name):
    """The messages without their places and diffs, and the amended rules and levels."""
    reporter = Reporter()
    source = Source.of(text, name)
    causes = analyze_grammar(source, Options(), reporter, in_full=True).causes
    said = (f"{each.message}: {each.hint}" for each in reporter.diagnostics)
    found = [re.sub(r"line \d+", "line", each) for each in said]
    for cause in causes:
        found.append(cause.choice and cause.choice.reason)
        if fix := cause.fix:
            (amended,) = fix.texts.values()
            file = read_grammar_file(Source.of(amended, name), Reporter())
            rules = [
                (str(each), each.precedence, each.is_greedy)
                for rule in file.rules
                for each in rule.alternatives
            ]
            found += [fix.reading, fix.samples, fix.conflicts_left]
            found += [rules, file.levels, file.inlined, file.expect]
    return found


@pytest.mark.parametrize("comment", COMMENTS, ids=["inline", "block", "line"])
@pytest.mark.parametrize(
    ("name", "grammar", "has_fix"),
    [  # A comment is tried at each ¶.
        ("g.bnf", '¶%left ¶"+"¶\ne ::= e "+" e ¶| e "^" e | "n"¶', False),
        ("g.bnf", '¶%left ¶"+"¶\ne ::= e "+" e | e "*" e | e "<" e | "n"', True),
        ("g.bnf", '¶%precedence ¶"+"\ne ::= e "+" e¶| "n"', True),
        ("g.bnf", '¶e ::= e "-" e | "-" e¶| e "*" e | "n"', True),
        ("g.bnf", '¶e ::= e e¶| e "*" | "n"', True),
        ("g.bnf", '¶e ::= e op e | "n"\n¶op ::= "+"¶| "*"', True),
        ("g.bnf", '%expect¶2\ne ::= e "+" e | "n"', True),
        ("g.bnf", '%left "n"\ns ::= "f" s¶%prec ¶"n" | "f" s "e" s | "n"', True),
        ("g.bnf", 's ::= "a" "b"¶|¶"a"¶"b"¶|¶"c"', True),
        ("g.bnf", 's ::= "a"¶=> 1\n¶| "c" => 2\n¶|¶"a"¶=> 1\n¶| "d" => 3', True),
        ("g.bnf", 's ::= "a" ¶=> 1\n | "a" ¶=> 2', False),
        ("g.bnf", 'l ::=¶"x" l¶|¶l "x"¶|¶"x"', True),
        ("g.y", "%token IF ELSE¶\n%%¶s: IF s¶| IF s ELSE s | 'x';", True),
        ("g.y", "%left ¶'*'¶\n%%\ne: e '*' e | e '+' e | '-' e | 'x';", True),
        ("g.y", "%%\ns: 'a' { f(¶); }¶|¶'a' {¶f(); }¶| 'b';", True),
        ("g.y", "%%\ns: 'a' { f(\"//\", 1);¶} | 'a' { f(\"//\", 2); };", False),
    ],
)
def test_a_comment_never_changes_a_diagnosis(name, grammar, has_fix, comment):
    pieces = grammar.split("¶")
    wanted = diagnosis(" ".join(pieces), name)
    assert any(isinstance(each, list) for each in wanted) is has_fix
    for cut in range(1, len(pieces)):
        before, after = " ".join(pieces[:cut]), " ".join(pieces[cut:])
        assert diagnosis(f"{before} {comment} {after}", name) == wanted, before


@pytest.mark.parametrize(
    "grammar",
    ["%left +\n¶E -> E + E\n¶ | E * E | - E | E - E | i", "S -> a\n¶ | a | b"],
)
def test_a_comment_changes_no_diagnosis_in_the_textbook_notation(grammar):
    wanted = diagnosis(grammar.replace("¶", ""), "g.bnf")
    assert diagnosis(grammar.replace("¶", f"# {REMARK}\n"), "g.bnf") == wanted


def test_a_comment_in_an_action_makes_no_other_action():
    action = '"a" =>:\n    x = 1{}\n    return x\n'
    ((cause, _),) = explained(f"s ::= {action.format('')} | {action.format('  # one')}")
    assert cause.fix.reading == "the alternative that stays does the same"


@pytest.mark.parametrize(
    ("grammar", "reason"),
    [
        ('e ::= e op e | op N | N\nop ::= "+" | "*"', "can have only one level"),
        ('e ::= e op e | N\nop ::= "+" => ctx\n | "*"', "can have only one level"),
        ('e ::= e op e | N\nop ::= "&" | "=="', "add %inline op, and say what"),
        (
            's ::= e ";" | "{" s* "}" | ";"\ne ::= N | "{" "}"',
            'write !"{" at its start',
        ),
        ('s ::= !"1" e ";" | e "."\ne ::= e "+" N | N | "1"', "both after a ! and"),
        ('s ::= t+\nt ::= "do" N* | N', "%greedy on this alternative or %expect"),
        ("e ::= e OP e | N\nOP ::= /[+*]/", "OP stands for operators that bind"),
        ("e ::= e OP e | N\nOP ::= /[+*]+/", "how OP groups with itself"),
        ('e ::= e "::" e | N', 'how "::" groups with itself'),
        ('e ::= e "=" e | e "+" e | N', "'assignment' or 'comparison'"),
        ('e ::= e "=" e | e "or" e | N', "'assignment' or 'comparison'"),
        ('e ::= e ("^" | "+" | "&") e | N', "'bit xor' or 'power'"),
        (
            '%{\nOPS = {"^": lambda a, b: a ^ b}\n%}\ne ::= e ("^" | "+") e | N',
            "'bit xor' or 'power'",
        ),
        ('e ::= e "&" e | e "==" e | N', 'whether "&" or "==" binds tighter'),
        ('e ::= e "||" e | e "AND" e | N', 'whether "||" or "AND" binds tighter'),
        ('e ::= e "^" e | N', '%left gives (e "^" e) "^" e, %right gives e "^" (e'),
        ('e ::= "not" e | e "::" e | N', "%prec on an alternative that needs its own"),
        ('e ::= e "->" e | e "-" e | N', "'arrow' or 'postfix'"),
        ('e ::= e e | e "/" e | N', "binds tighter"),
        ('e ::= "print" e | e "+" e | N', 'whether "print" e or "+" binds tighter'),
        (
            '%left "*"\n%left "+"\ne ::= e ("+" | "-" | "*") e | N',
            "does not fit the levels that are declared",
        ),
        ('c ::= c "AND" c | c "BETWEEN" c "AND" c | N', "might reject sentences"),
        ('e ::= e "|" e | "|" e "|" | "-" e | N', "how other rules are read"),
        ("s ::= N => 1\n | N => 2", "do different things"),
    ],
)
def test_a_choice_is_explained_and_left_to_the_user(grammar, reason):
    causes, messages = zip(*explained(grammar))
    assert not any(cause.fix for cause in causes)
    assert reason in "\n".join(messages)


def test_a_list_is_not_rewritten_if_that_loses_sentences():
    causes = explained('l ::= N l | l N | N | "(" l ")"')
    assert causes and not any(cause.fix for cause, _ in causes)


def test_a_fix_says_that_comparisons_no_longer_chain():
    ((cause, message),) = explained('e ::= e "<" e | e "+" e | N')
    assert 'e "<" e "<" e  becomes a syntax error' in message
    assert 'e "<" e "+" e  is read as  e "<" (e "+" e)' in message
    assert not accepts(lrcodegen.load(*cause.fix.texts.values()), "a < b < c")


def test_a_repeated_cause_is_one_message_that_shows_the_cost_of_expect():
    ((cause, message),) = explained(SCHEMA)
    assert cause.fix is None and len(message.split("\n")) < 30
    assert "The same happens in type (line 4), interface (line 5)" in message
    assert 'If the shift wins, this is rejected: "type" N "{" N "}"' in message
    assert "%expect 9 lets the shift win, which rejects sentences" in message
    assert not accepts(lrcodegen.load(f"%expect 9\n{SCHEMA}{NAMES}"), "type a { b }")


def test_rules_that_share_many_alternatives_are_one_message():
    assert len(explained('s ::= a | b\na ::= N | "1" | "2"\nb ::= N | "1" | "2"')) == 1


def accepts(parser, text):
    try:
        parser.parse(text)
    except parser.ParseError:
        return False
    return True


FORMS = "e+e e-e e*e e|e e,e ee -e *e e* e! e?e:e e:e |e| [e] e[e] -e! fe fege ege λn.e"


def sentences(forms, longest):
    """All that the rules derive, whatever a parser would make of them."""
    by_length = [{"n"}]
    for length in range(2, longest + 1):
        found = set()
        for form in forms:
            choices = [by_length if symbol == "e" else [{symbol}] for symbol in form]
            for parts in itertools.product(*choices):
                if all(parts) and sum(len(next(iter(p))) for p in parts) == length:
                    found.update(map("".join, itertools.product(*parts)))
        by_length.append(found)
    return sorted(set().union(*by_length))


@pytest.mark.seeds(15)
def test_what_is_said_to_keep_every_sentence_does(seed):
    rng = random.Random(seed)
    while True:
        forms = rng.sample(FORMS.split(), rng.randint(2, 4))
        spelled = (" ".join(s if s == "e" else f'"{s}"' for s in f) for f in forms)
        grammar = f'%word none\ne ::= {" | ".join(spelled)} | "n"\n'
        table = table_of(grammar)
        causes = find_causes(table, group_conflicts(table), 3)
        fixes = (cause.fix for cause in causes if cause.fix)
        texts = [t for f in fixes if not f.conflicts_left for t in f.texts.values()]
        texts += [grammar] * all(cause.loses_nothing for cause in causes)
        if causes and texts:
            break
    for text in texts:
        amended = table_of(text)
        counts = f"%expect {amended.shift_reduce}\n%expect-rr {amended.reduce_reduce}\n"
        parser = lrcodegen.load(counts + text)
        assert [each for each in sentences(forms, 7) if not accepts(parser, each)] == []
