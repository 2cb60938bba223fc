"""Canonical LR(1) and the scanner's rule, written plainly and apart from the product.

A rule is `(lhs, rhs, token after %prec or None)`; a level is `(associativity, tokens)`.
"""

import re

END = "$end"


class ReferenceParser:
    def __init__(self, rules, levels=()):
        self.rules = [("$start", (rules[0][0],), None), *rules]
        self.nonterminals = {lhs for lhs, _, _ in self.rules}
        symbols = {symbol for _, rhs, _ in rules for symbol in rhs}
        self.terminals = sorted(symbols - self.nonterminals) + [END]
        self.levels = {
            token: (number, associativity)
            for number, (associativity, tokens) in enumerate(levels)
            for token in tokens
        }
        self.first = {symbol: {symbol} for symbol in self.terminals}
        self.first |= {symbol: set() for symbol in self.nonterminals}
        while sum(self._grow_first(lhs, rhs) for lhs, rhs, _ in self.rules):
            pass
        self.start = self._closure({(0, 0, END)})
        self._gotos = {}

    def _grow_first(self, lhs, rhs):
        new = self._first_of(rhs, "") - self.first[lhs]
        self.first[lhs] |= new
        return bool(new)

    def _first_of(self, symbols, then):
        found = set()
        for symbol in symbols:
            found |= self.first[symbol] - {""}
            if "" not in self.first[symbol]:
                return found
        return found | {then}

    def _closure(self, items):
        work, items = list(items), set(items)
        for rule, dot, lookahead in work:
            rest = self.rules[rule][1][dot:]
            for number, (lhs, _, _) in enumerate(self.rules):
                if rest[:1] == (lhs,):
                    new = {(number, 0, t) for t in self._first_of(rest[1:], lookahead)}
                    work += new - items
                    items |= new
        return frozenset(items)

    def _goto(self, state, symbol):
        if (state, symbol) not in self._gotos:
            self._gotos[state, symbol] = self._closure(
                {
                    (rule, dot + 1, lookahead)
                    for rule, dot, lookahead in state
                    if self.rules[rule][1][dot : dot + 1] == (symbol,)
                }
            )
        return self._gotos[state, symbol]

    def _level_of(self, rule):
        _, rhs, explicit = self.rules[rule]
        terminals = [symbol for symbol in rhs if symbol in self.terminals]
        return self.levels.get(explicit or (terminals[-1] if terminals else None))

    def _action(self, state, token):
        """ "shift", a rule's number, or None for an error."""
        shifts = bool(self._goto(state, token))
        complete = (
            r for r, dot, t in state if t == token and dot == len(self.rules[r][1])
        )
        kept = []
        for rule in sorted(complete):
            own, other = self._level_of(rule), self.levels.get(token)
            if shifts and own and other:
                if own == other and own[1] == "nonassoc":
                    return None
                if own[0] < other[0] or (own == other and own[1] == "right"):
                    continue
                shifts = own == other and own[1] == "precedence"
            kept.append(rule)
        return "shift" if shifts else min(kept, default=None)

    def after(self, stack, token, value=None):
        """The stack of (state, value) once `token` is shifted or accepted, or None."""
        for _ in range(500):  # precedence can make a parser reduce for ever
            action = self._action(stack[-1][0], token)
            if action is None:
                return None
            if action == 0:
                return stack
            if action == "shift":
                return [*stack, (self._goto(stack[-1][0], token), value)]
            lhs, rhs, _ = self.rules[action]
            rest = stack[: len(stack) - len(rhs)]
            made = (action, *(value for _, value in stack[len(rest) :]))
            stack = [*rest, (self._goto(rest[-1][0], lhs), made)]
        return None

    def expected(self, stack):
        return tuple(sorted(t for t in self.terminals if self.after(stack, t)))

    def parse(self, next_token):
        """`next_token(expected)` gives a kind, a text and an offset."""
        stack = [(self.start, None)]
        while True:
            expected = self.expected(stack)
            kind, text, offset = next_token(expected)
            if kind not in expected:
                return "error", offset, expected
            stack = self.after(stack, kind, text)
            if kind == END:
                return "value", stack[-1][1]

    def parse_characters(self, text):
        tokens = ((c, c, offset) for offset, c in enumerate([*text, END]))
        return self.parse(lambda _: next(tokens))


class ReferenceScanner:
    """`patterns` maps names to patterns, in the file's order."""

    def __init__(self, literals, patterns, ignored, soft=()):
        self.literals, self.ignored, self.soft = literals, ignored, soft
        self.patterns = patterns
        candidates = [
            name
            for name, pattern in patterns.items()
            if not re.search(r" |\[\^|(?<!\\)\.", pattern) and self._keywords_of(name)
        ]
        self.word = max(
            candidates, key=lambda n: len(self._keywords_of(n)), default=None
        )
        self.keywords = self._keywords_of(self.word) if self.word else []

    def _keywords_of(self, name):
        words = (text for text in self.literals if re.fullmatch(r"[^\W\d]\S*", text))
        return [w for w in words if _end(self.patterns[name], w, 0) == len(w)]

    def reader(self, text):
        position = 0

        def next_token(expected):
            nonlocal position
            while position < len(text):
                start = position
                kind, position = self._longest(text, start, expected)
                if kind != "$ignored":
                    return kind, text[start:position], start
            return END, "", len(text)

        return next_token

    def _longest(self, text, start, expected):
        word_end = _end(self.patterns[self.word], text, start) if self.word else start
        word = text[start:word_end]
        matches = [(None, start)]
        for literal in self.literals:
            end = start + len(literal)
            is_cut = literal in self.keywords and word_end > end
            if literal in expected and text.startswith(literal, start) and not is_cut:
                matches.append((literal, end))
        for name, pattern in self.patterns.items():
            is_reserved = word in self.keywords and word not in self.soft
            if name in expected and not (name == self.word and is_reserved):
                matches.append((name, _end(pattern, text, start)))
        matches += [
            ("$ignored", _end(pattern, text, start)) for pattern in self.ignored
        ]
        return max(matches, key=lambda match: match[1])


def _end(pattern, text, start):
    match = re.compile(pattern).match(text, start)
    return match.end() if match else start
