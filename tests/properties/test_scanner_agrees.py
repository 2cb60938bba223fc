"""The scanner's guesses and second choices, against trying every token at each step."""

import random

import pytest
from support.random_grammars import (
    grammar_text,
    load_despite_conflicts,
    outcome,
    random_inputs,
    random_rules,
    table_of,
)
from support.reference import ReferenceParser, ReferenceScanner

LITERALS = [
    "a",
    "ab",
    "if",
    "iff",
    "0",
    "-",
    "--",
    "-=",
    "=",
    "==",
    ".",
    "..",
    "#",
    "a-",
]
# With texts that each one matches.
PATTERNS = {
    r"[a-z]+": ["a", "b", "ab", "if", "fi"],
    r"[a-z][a-z0-9]*": ["a0", "iff", "b"],
    r"(?!0)\w+\b": ["a0", "if", "1"],
    r"[a-f0-9]+": ["0", "ab", "f1"],
    r"\d+": ["0", "10"],
    r"-?\d+": ["-1", "0"],
    r"\d+\.\d*": ["0.", "1.0"],
    r"\d+(\.\d+)?": ["0", "1.1"],
    r"=|==|-=": ["=", "-="],
    r"a?'[^']*'": ["''", "a'- '"],
    r"'([^'-]|-.)*'": ["''", "'a-'b'"],
    r"([-=])\1": ["--", "=="],
    r"[^=#]+": ["a b", " ", "-"],
    r"#[a-z]+": ["#if"],
    r"b(?=\.)": ["b"],
    r"(?i)AB?": ["a", "Ab"],
    r"é+|\.": ["éé", "."],
}
IGNORED = [[" +"], [" +"], [" "], [" +", "#[^.]*"], [" +", "--[a-z]*"], ["[ .]+"], []]


def random_language(rng):
    while True:
        literals = rng.sample(LITERALS, rng.randint(0, 4))
        chosen = rng.sample(list(PATTERNS), rng.randint(1, 3))
        patterns = {f"P{n}": pattern for n, pattern in enumerate(chosen)}
        rules = random_rules(rng, [*literals, *patterns])
        used = {symbol for _, rhs, _ in rules for symbol in rhs}
        literals = [text for text in literals if text in used]
        patterns = {name: pattern for name, pattern in patterns.items() if name in used}
        ignored = rng.choice(IGNORED)
        soft = [text for text in literals if rng.random() < 0.2]
        lines = [f"{name} ::= /{pattern}/" for name, pattern in patterns.items()]
        lines += [f"%ignore /{pattern}/" for pattern in ignored] or ["%ignore none"]
        lines += [f'%soft "{text}"' for text in soft]
        text = grammar_text(rules, names=patterns) + "\n".join(lines)
        table = table_of(text)
        if (
            table is not None
            and len(literals) + len(patterns) > 1 < table.state_count - 4
        ):
            return text, rules, ReferenceScanner(literals, patterns, ignored, soft)


def flattened(value):
    if isinstance(value, str):
        return [value]
    if hasattr(value, "text"):
        return [value.text]
    parts = value.children if hasattr(value, "children") else value[1:]
    return [text for part in parts for text in flattened(part)]


@pytest.mark.seeds(100)
def test_same_tokens_and_errors(seed):
    rng = random.Random(seed)
    text, rules, scanner = random_language(rng)
    reference = ReferenceParser(rules)
    parsers = [load_despite_conflicts(text, backend=b) for b in ("tables", "direct")]
    algorithm = "lr1" if table_of(text, "slr").conflicts else "slr"
    trees = load_despite_conflicts(text, algorithm, backend="direct", tree=True)
    for kinds in random_inputs(rng, rules, [*scanner.literals, *scanner.patterns], 60):
        pieces = [rng.choice(PATTERNS.get(scanner.patterns.get(k), [k])) for k in kinds]
        sentence = "".join(piece + rng.choice(["", "", " "]) for piece in pieces)
        wanted = reference.parse(scanner.reader(sentence))
        for parser in parsers:
            assert outcome(parser, sentence) == wanted, (text, sentence)
        got = outcome(trees, sentence)
        if wanted[0] == "value":
            assert flattened(got[1]) == flattened(wanted[1]), (text, sentence)
        else:
            assert got == wanted, (text, sentence)
