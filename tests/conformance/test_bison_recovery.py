"""`"productions"` against a parser that Bison makes of the same file."""

import random
import subprocess

import pytest

import lrcodegen

PROLOGUE = r"""%{
#include <stdio.h>
static char line[200], *next;
static int yylex(void) { return *next++ == '\n' ? 0 : next[-1]; }
static void yyerror(const char *message) { printf("%d ", (int)(next - line) - 1); }
%}
%define lr.type ielr
%left '+'
%%
"""
EPILOGUE = r"""
%%
int main(void) {
  while ((next = fgets(line, sizeof line, stdin))) puts(yyparse() ? "fails" : "ends");
}
"""
RULES = [
    "p: %empty | p s; s: e ';' | error ';' | '{' p '}' | '{' error '}'; e: 'n' | e '+' e | '(' e ')' | '(' error ')';",
    "p: s | p ';' s; s: error | e | '{' p '}'; e: 'n' | e '+' 'n' | '(' l ')'; l: %empty | l 'n' | l error 'n';",
]


@pytest.mark.parametrize("rules", RULES)
def test_errors_stand_where_bisons_do(rules, backend, tmp_path):
    (tmp_path / "g.y").write_text(PROLOGUE + rules + EPILOGUE)
    subprocess.run(
        "bison g.y && gcc g.tab.c",
        shell=True,
        cwd=tmp_path,
        check=True,
        capture_output=True,
    )
    rng = random.Random(0)
    pieces = [*"n+;{}()", "n;", "n+n;", "(n)", "{n;}"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(0, 14))) for _ in range(1500)]
    theirs = subprocess.check_output(
        "./a.out", input="\n".join(texts) + "\n", cwd=tmp_path, text=True
    )
    parser = lrcodegen.load((tmp_path / "g.y").read_text(), backend=backend)
    for text, line in zip(texts, theirs.splitlines(), strict=True):
        value, errors = parser.recover(text)
        ours = [
            *(str(error.offset) for error in errors),
            "fails" if value is None else "ends",
        ]
        assert ours == line.split(), text
