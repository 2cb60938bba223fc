"""`lrcodegen ply`, and what the programs that use PLY call."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.ply_modules import QUIET, REAL, program, recorded, recording_module
from support.pythons import cpythons

CALCULATOR = '''
tokens = ("NUMBER",)
literals = "+-*();"
t_ignore = " "
precedence = (("left", "+", "-"), ("left", "*"), ("right", "NEGATIVE"))

def t_NUMBER(t):
    r"\\d+"
    t.value = int(t.value)
    return t

def t_error(t):
    t.lexer.skip(1)

def p_binary(p):
    """expression : expression '+' expression
                  | expression '-' expression
                  | expression '*' expression"""
    p[0] = {"+": p[1] + p[3], "-": p[1] - p[3], "*": p[1] * p[3]}[p[2]]

def p_negative(p):
    "expression : '-' expression %prec NEGATIVE"
    p[0] = -p[2]

def p_group(p):
    "expression : '(' expression ')'"
    p[0] = p[2]

def p_number(p):
    "expression : NUMBER"
    p[0] = p[1]

def p_error(t):
    raise ValueError(t)
'''
PROGRAM = f"from app._ply import lex, yacc\n{CALCULATOR}\nlex.lex()\nyacc.yacc(write_tables=True)\n"
COMMAND = ("ply", "-o", "app/_ply.py", "--run", "import app.calc")
USE = "import app.calc as c; print(c.yacc.parse('-2 * (3 + 4) - 1'))"


@pytest.fixture
def app(run):
    Path("app").mkdir()
    Path("app/__init__.py").touch()
    Path("app/calc.py").write_text(PROGRAM)
    return Path("app/calc.py")


def python(*arguments, executable=sys.executable):
    command = [executable, "-S", "-E", "-B", "-Werror", *arguments]
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stdout + done.stderr


def test_the_module_stands_in_and_writes_nothing(run, app):
    assert run(*COMMAND) == (0, "", "")
    before = sorted(Path().rglob("*"))
    for executable in cpythons().values():
        assert python("-c", USE, executable=executable) == "-15\n"
    assert python("-OO", "-c", USE) == "-15\n"
    assert sorted(Path().rglob("*")) == before
    assert python("-c", "from app._ply.lex import TOKEN; import app._ply.yacc") == ""


def test_a_changed_grammar_gives_the_command(run, app):
    run(*COMMAND)
    app.write_text(PROGRAM.replace("-p[2]", "p[2]").replace("\ndef p_", "\n\ndef p_"))
    assert python("-c", USE) == "13\n" and run(*COMMAND, "--check")[0] == 0
    app.write_text(PROGRAM.replace(": NUMBER", ": NUMBER ';'"))
    error = python("-c", USE)
    assert (
        "YaccError: this grammar has changed" in error and "NUMBER ';'` is new" in error
    )
    assert f"lrcodegen ply --run 'import app.calc' -o {Path.cwd()}/app/_ply.py" in error
    status, _, err = run(*COMMAND, "--check")
    assert status == 1 and "stale" in err
    assert run(*COMMAND)[0] == run(*COMMAND, "--check")[0] == 0


def test_a_changed_pattern_works_and_is_stale(run, app):
    run(*COMMAND)
    app.write_text(PROGRAM.replace(r"\d+", r"-?\d+"))
    assert python("-c", USE.replace(" - 1", " * -1")) == "14\n"
    assert run(*COMMAND, "--check")[0] == 1


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("import app.calc; 1 / 0", "--run 1 raised ZeroDivisionError"),
        ("import (", "raised SyntaxError"),
        ("import app.calc, sys; sys.exit(3)", "raised SystemExit: 3"),
        ("import os; os._exit(0)", "ended its process"),
        ("import app._ply", "called neither lex() nor yacc()"),
        ("import app", "first change the imports"),
    ],
)
def test_code_that_fails_leaves_the_old_file(run, app, code, message):
    Path("app/_ply.py").write_text("")
    status, _, err = run(*COMMAND[:-1], code)
    assert status == 1 and message in err and "Traceback" not in err
    assert Path("app/_ply.py").read_text() == ""


def test_a_file_of_the_users_is_kept(run, app):
    Path("app/_ply.py").write_text("mine = 1\n")
    assert "not overwritten" in run(*COMMAND)[2]


def test_an_import_that_was_missed(run, app):
    status, _, err = run(*COMMAND, "--run", "import ply.yacc")
    assert status == 0 and "still imports PLY itself" in err


@pytest.mark.parametrize(
    ("code", "hint"),
    [
        ("import sly", "SLY, which is not supported"),
        ("import app.sly", "SLY, which is not supported"),
        ("import ply.lex", "first change the imports"),
        ("import app.ply", "first change the imports"),
    ],
)
@pytest.mark.parametrize("is_installed", [True, False])
def test_code_that_asks_for_ply_itself_or_for_sly(run, app, code, hint, is_installed):
    if is_installed:
        for name in ("sly.py", "app/sly.py", "app/ply.py"):
            Path(name).touch()
    status, _, err = run(*COMMAND[:-1], code)
    assert status == 1 and hint in err
    assert ("SLY" in err) != ("change the imports" in err)


def test_each_parser_has_its_own_tables(tmp_path):
    source = CALCULATOR + """
def main():
    lexer = lex.lex()
    edited, other = (yacc.yacc(**QUIET) for _ in range(2))
    del edited.action[0]["("]
    edited.goto[1]["extra"] = 0
    found = [
        ("(" in each.action[0], [s for s, row in each.goto.items() if "extra" in row])
        for each in (edited, other, yacc.yacc(**QUIET))
    ]
    edited.action[0] = {"NUMBER": -1}
    edited.set_defaulted_states()
    return found, edited.defaulted_states, other.parse("(1)", lexer)
"""
    found = [(False, [1]), (True, []), (True, [])]
    assert agree(source, tmp_path) == (found, {0: -1}, 1)


def test_no_class_is_made_of_more_than_three():
    module, _ = recording_module()
    classes = [each for each in vars(module).values() if isinstance(each, type)]
    own = {each for each in classes if each.__module__ == module.__name__}
    assert max(len(own.intersection(each.__mro__)) for each in own) <= 3


def test_the_rules_as_bnf(run, app):
    extra = "def p_pair(p):\n    \"expression : expression ';' expression\"\n"
    app.write_text(PROGRAM.replace("def p_error", extra + "def p_error"))
    assert run(*COMMAND, "--bnf", "rules")[0] == 0
    assert os.listdir("rules") == ["calc_expression.bnf"]
    text = Path("rules/calc_expression.bnf").read_text()
    assert '%right ";"\n%left "+" "-"' in text and "%prec NEGATIVE" in text
    out = run(
        "parse",
        "rules/calc_expression.bnf",
        "--right-parse",
        "--text",
        "NUMBER + NUMBER ; NUMBER",
    )[1]
    assert out == "6 6 1 6 7\n"  # as in PLY, the sum is reduced before the ";"


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            ": NUMBER",
            ": NUMBERS",
            "program.py:30: NUMBERS is neither a token nor a rule",
        ),
        (": NUMBER", "NUMBER", "program.py:30: a rule begins with"),
        ("'(' expression ')'", "NUMBER", "this rule is also at"),
        ("'('", "'(('", "not one character"),
        ("%prec NEGATIVE", "%prec MINUS", "a name from precedence"),
        (": NUMBER", ": expression NUMBER", "never ends"),
        ('("left", "*")', '("left", "*", "POWER")', "'POWER', which is no token"),
        ('t_ignore = " "', 't_NUMBER2 = "x"', "not in tokens"),
        (r"\d+", r"\d*", "matches the empty string"),
        (r"\d+", r"#\d+", "write # as"),
    ],
)
def test_what_ply_refuses_is_refused(tmp_path, old, new, message):
    def use(ply, module):
        ply.lex.lex(module=module, errorlog=QUIET["errorlog"])
        ply.yacc.yacc(module=module, **QUIET)

    ours, _ = recording_module()
    with program(CALCULATOR.replace(old, new), tmp_path) as module:
        with pytest.raises((SyntaxError, REAL.yacc.YaccError)):
            use(REAL, module)
        with pytest.raises((SyntaxError, ours.yacc.YaccError), match=message):
            use(ours, module)


def agree(source, tmp_path):
    """`source` defines `main`, and has `lex` and `yacc`."""

    def use(ply):
        with program(
            source, tmp_path, lex=ply.lex, yacc=ply.yacc, QUIET=QUIET
        ) as module:
            return module.main()

    found = use(recorded(use))
    assert found == use(REAL)
    return found


def test_classes_subclasses_and_generated_rules(tmp_path):
    source = '''
class Words:
    tokens = ["WORD", "END"]
    t_ignore = " "
    def __init__(self, mark): self.mark = mark
    @lex.TOKEN("[a-z]+")
    def t_WORD(self, t):
        t.value += self.mark
        return t
    def t_eof(self, t):
        if self.mark:
            self.mark = ""
            t.lexer.input("more")
            return t.lexer.token()
    def t_error(self, t): t.lexer.skip(1)
    def p_list(self, p):
        """list : item
                | list item"""
        p[0] = p[1:]
    def p_error(self, t): pass

class Grammar(Words): pass
def item(self, p): p[0] = p[1].upper()
item.__doc__, Grammar.p_item = "item : WORD", item

def main():
    parser = yacc.yacc(module=Grammar(""), start="list", **QUIET)
    inner = yacc.yacc(module=Grammar(""), start="item", **QUIET)
    lexer = lex.lex(object=Grammar("!"))
    twin = lexer.clone(Grammar("?"))
    twin.begin("INITIAL")
    return parser.parse("a b"), inner.parse("c", lexer), next(iter(twin.input("d") or twin)).value
'''
    assert agree(source, tmp_path) == ([[["A!"], "B!"], "MORE"], "C", "d?")


def test_values_below_and_places(tmp_path):
    source = """
tokens = ["A"]
t_A = "a"
def t_error(t): pass
def below(p): return p[-1]
def p_s(p):
    "s : A one A two three"
    p[0] = p[2], p[4], p[5], p.lineno(2), p.slice[2].note, p.lineno(5)
def p_one(p):
    "one :"
    p[0] = p[-1]
    p.set_lineno(0, 7)
    p.slice[0].note = "noted"
def p_two(p):
    "two :"
    p[0] = below(p), [p[n] for n in (-2, -3)]
def p_three(p):
    "three : one"
    p[0] = p[1]
def p_error(t): pass
def main():
    return yacc.yacc(**QUIET).parse("aa", lex.lex())
"""
    below = ("a", ["a", "a"])
    assert agree(source, tmp_path) == ("a", below, below, 7, "noted", 0)


def test_p_error_reads_the_drivers_locals(tmp_path):
    source = CALCULATOR + """
import sys
def p_error(t):
    driver = sys._getframe(2).f_locals
    seen.append((t.value, sorted(driver["actions"][driver["state"]])))
    parser.errok()
    return parser.token()
def main():
    global parser, seen
    lex.lex()
    parser, seen = yacc.yacc(**QUIET), []
    return parser.parse("1 + * 2"), seen
"""
    assert agree(source, tmp_path) == (3, [("*", ["(", "-", "NUMBER"])])


def test_numbered_groups_count_through_all_the_rules(tmp_path):
    source = r"""
tokens = ["FIRST", "TWICE", "OTHER"]
def t_FIRST(t):
    r"(x)(y)"
    return t
def t_TWICE(t):
    r"([a-z])\5"
    t.value = t.lexer.lexmatch.group(5)
    return t
t_OTHER = "."
def t_error(t): pass
def main():
    lexer = lex.lex(optimize=True, lextab="")
    lexer.input("xyaab")
    return [(t.type, t.value) for t in lexer]
"""
    assert agree(source, tmp_path) == [("FIRST", "xy"), ("TWICE", "a"), ("OTHER", "b")]


NEEDS = """
def copies(p): "e : t"; p[0] = p[1]
def indexes(p):
    if len(p) == 2: p[0] = p[1]
    else: other = p[3]; p[0] = other, p[1][0]
def looks_below(p): p[0] = p[-1]
def computes(p): n = 1; p[0] = p[n]
def slices(p): p[0] = p[1:]
def hands_on(p): print(p, 1)
def closes(p): return lambda: p[-1]
def asks(p): p[0] = p.lineno(1)
def rebinds(p): p = [1, 2]; p[0] = p[1]
def wraps(*arguments): pass
def branches(p):
    if len(p) > 3: print(p)
    elif len(p) != 2: p[0] = p[2]
    else: p[0] = p[1]
def depends(p):
    if len(p) == 2 and p[1]: p[0] = p[1]
    else: print(p)
def catches(p):
    try: p[0] = p[1]
    except KeyError: print(p)
class Owner:
    def copies(self, q): q[0] = q[1]
print(*(_need_of(branches, size) for size in (1, 2, 3)))
print(*(_need_of(each, 1) for each in [copies, Owner().copies, indexes]), _need_of(indexes, 3))
others = [looks_below, computes, slices, hands_on, closes, asks, rebinds, wraps, depends, catches]
print({_need_of(each, 1) for each in others})
"""


def test_only_a_function_that_cannot_tell_gets_a_list(run, app):
    run(*COMMAND)
    for executable in cpythons().values():
        found = python(
            "-c", "from app._ply import _need_of" + NEEDS, executable=executable
        )
        assert found == "0 1 2\n0 0 0 1\n{2}\n", executable


def test_p_error_finds_the_locals_in_its_own_caller_too(run, app):
    look = "import sys; near = sys._getframe(1).f_locals; "
    look += "print(sorted(near['actions'][near['state']]))"
    app.write_text(PROGRAM.replace("raise ValueError(t)", look))
    run(*COMMAND)
    found = python("-c", "import app.calc as c; c.yacc.parse('1 +')")
    assert found == "['(', '-', 'NUMBER']\n"


def test_a_wrapper_says_where_the_rules_are_and_errors_are_counted(tmp_path):
    source = '''
from unittest.mock import patch
def made(api, make, **options):
    usual = api.get_caller_module_dict
    with patch.object(api, "get_caller_module_dict", lambda n: usual(n + 2)):
        return make(**options)
def main():
    tokens, literals, t_A, seen = ["A"], ";?", "a", []
    def t_error(t): pass
    def p_list(p):
        """list : A ';'
                | list A ';'
                | list error ';'"""
    def p_error(t): seen.append(t.lexpos)
    lexer, parser = made(lex, lex.lex), made(yacc, yacc.yacc, **QUIET)
    for count in (3, 1):
        with patch.object(yacc, "error_count", count):
            parser.parse("a;?;?;", lexer)
    return seen
'''
    assert agree(source, tmp_path) == [2, 2, 2, 4, 4]


def test_a_clone_shares_the_stack_of_states(tmp_path):
    source = CALCULATOR + """
def main():
    lexer = lex.lex()
    lexer.clone().push_state("INITIAL")
    return lexer.lexstatestack
"""
    assert agree(source, tmp_path) == ["INITIAL"]


def test_a_character_that_begins_no_rule_is_looked_up_once(run, app):
    run(*COMMAND)
    again = "; c.lex.lexer._state.learn = None; print(c.yacc.parse('(1 - 2)'))"
    assert python("-c", USE + again) == "-15\n-1\n"


def test_copies_and_pickles(run, app):
    run(*COMMAND)
    made = "both = c.yacc.yacc(module=c), c.lex.lexer"
    for copy in ("copy.deepcopy(both)", "pickle.loads(pickle.dumps(both))"):
        use = f"parser, lexer = {copy}; print(parser.parse('2 * 3', lexer))"
        assert python("-c", f"import copy, pickle; {USE}; {made}; {use}") == "-15\n6\n"
