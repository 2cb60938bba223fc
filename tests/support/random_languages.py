"""Seeded random grammars whose tokens overlap, and texts for them."""

from support.random_grammars import grammar_text, random_inputs, random_rules, table_of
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
    "#if",
    "a b",
    "if a",
    "AB",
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
    r"(?i)AB*": ["a", "Ab"],
    r"é+|\.": ["éé", "."],
    r"[A-Z]+": ["A", "AB", "ABA"],
}
# Keywords written as patterns, with all their texts.
SPELLED = {"fi|ab": ["fi", "ab"], "if( a)?": ["if", "if a"], "ab?|-": ["a", "ab", "-"]}
PATTERNS |= SPELLED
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
            spelled = {name: SPELLED[p] for name, p in patterns.items() if p in SPELLED}
            follow = ReferenceParser(rules).follow()
            scanner = ReferenceScanner(
                literals, patterns, ignored, soft, spelled, follow
            )
            return text, rules, scanner, patterns


def random_texts(rng, rules, scanner, patterns, count):
    terminals = [*scanner.literals, *scanner.patterns]
    for kinds in random_inputs(rng, rules, terminals, count):
        pieces = [rng.choice(PATTERNS.get(patterns.get(k), [k])) for k in kinds]
        yield "".join(piece + rng.choice(["", "", " "]) for piece in pieces)
