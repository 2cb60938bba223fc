"""Random sugar in which no literal repeats, so every sentence has one right value."""

import itertools
import random

import pytest

import lrcodegen


class Sugar:
    """Each method gives a piece of a grammar, and a function that draws tokens of it
    along with their value."""

    def __init__(self, rng):
        self.rng = rng
        self.literals = (f"t{number}" for number in itertools.count())

    def literal(self):
        text = next(self.literals)
        return f'"{text}"', lambda: ([text], text)

    def piece(self, depth):
        kinds = [
            self.literal,
            self.option,
            self.option,
            self.choice,
            self.repetition,
            self.count,
        ]
        make = self.rng.choice(kinds) if depth else self.literal
        return make() if make == self.literal else make(depth - 1)

    def sequence(self, depth, most=3):
        """Never empty, so that it can be repeated."""
        parts = [self.piece(depth) for _ in range(self.rng.randint(0, most))]
        parts.insert(self.rng.randint(0, len(parts)), self.literal())
        has_action = self.rng.random() < 0.3
        names = [f"x{n}" for n in range(len(parts))]
        kept = [n for n, (text, _) in enumerate(parts) if not text.endswith('"')]

        def draw():
            drawn = [each() for _, each in parts]
            tokens = [token for some, _ in drawn for token in some]
            values = [value for _, value in drawn]
            if has_action:
                return tokens, {"all": values}
            values = [values[n] for n in kept] if len(parts) > 1 else values
            return tokens, (
                tuple(values) if len(values) > 1 else next(iter(values), None)
            )

        if not has_action:
            return " ".join(text for text, _ in parts), draw
        bound = " ".join(f"{name}={text}" for name, (text, _) in zip(names, parts))
        return f"{bound} => dict(all=[{', '.join(names)}])\n", draw

    def option(self, depth):
        text, draw = self.sequence(depth)
        return f"[ {text} ]", lambda: draw() if self.rng.random() < 0.6 else ([], None)

    def choice(self, depth):
        options = [self.sequence(depth, 1) for _ in range(self.rng.choice([2, 2, 6]))]
        text = " | ".join(text for text, _ in options)
        return f"( {text} )", lambda: self.rng.choice(options)[1]()

    def count(self, depth):
        text, draw_item = self.sequence(0, 1)
        least = self.rng.randint(0, 2)
        most = least + self.rng.choice([1, 2, 17])

        def draw():
            drawn = [draw_item() for _ in range(self.rng.randint(least, most))]
            return [t for some, _ in drawn for t in some], [value for _, value in drawn]

        return f"( {text} ){{{least},{most}}}", draw

    def repetition(self, depth):
        text, draw_item = self.sequence(depth, 2)
        least, separator = self.rng.randint(0, 1), self.rng.choice(
            [None, next(self.literals)]
        )

        def draw():
            drawn = [draw_item() for _ in range(self.rng.randint(least, 3))]
            tokens = [t for some, _ in drawn for t in (separator, *some) if t]
            return tokens[bool(separator) :], [value for _, value in drawn]

        if separator:
            return f'{"sep1" if least else "sep"}(({text}), "{separator}")', draw
        return f"( {text} ){'+' if least else '*'}", draw


@pytest.mark.seeds(25)
def test_values_and_trees(seed, backend):
    sugar = Sugar(random.Random(seed))
    while True:
        text, draw = sugar.sequence(depth=2, most=8)
        grammar = f"top ::= value=s => value\ns ::= {text}\n"
        try:
            parser = lrcodegen.load(grammar, backend=backend)
            break
        except lrcodegen.GrammarError as error:  # a list inside a list can be ambiguous
            assert "conflict" in str(error) and grammar.count(")*") + grammar.count(
                ")+"
            )
    trees = lrcodegen.load(grammar, backend=backend, tree=True)
    for _ in range(30):
        tokens, value = draw()
        assert parser.parse(" ".join(tokens)) == value, grammar
        (rule,) = trees.parse(" ".join(tokens)).children
        assert [token.text for token in rule.children] == tokens, grammar
