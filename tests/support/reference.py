"""Canonical LR(1) and the scanner's rule, written plainly and apart from the product.

A rule is `(lhs, rhs, token after %prec or GREEDY or None)`; a level is
`(associativity, tokens)`.
"""

import re
import string

END = "$end"
GREEDY = "%greedy"
CHARACTERS = string.printable + "é"
# Enough to complete a match of each pattern in the tests, after its first character.
RESTS = [".", "0", "a", "'", "''", "=", "f", "i", "B", "b"]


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

    def follow(self):
        found = {symbol: set() for symbol in self.first}
        for _ in self.rules:
            for lhs, rhs, _ in self.rules:
                for place, symbol in enumerate(rhs, 1):
                    first = self._first_of(rhs[place:], "")
                    found[symbol] |= first - {""} | (
                        found[lhs] if "" in first else set()
                    )
        return found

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
            if shifts and self.rules[rule][2] == GREEDY:
                continue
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
    """`patterns` maps names to patterns, in the file's order. `spelled` has the texts of
    the patterns that only list words, and `follow` what can follow each token."""

    def __init__(self, literals, patterns, ignored, soft=(), spelled=(), follow=()):
        self.literals, self.ignored, self.soft = literals, ignored, soft
        self.patterns, self.follow = dict(patterns), follow
        names = [
            name
            for name, pattern in patterns.items()
            if not re.search(r" |\[\^|(?<!\\)\.", pattern)
        ]
        self.word = max(
            filter(self._keywords_of, names),
            key=lambda name: len(self._keywords_of(name)),
            default=None,
        )
        self.keywords = self._keywords_of(self.word) if self.word else []
        self.names = [name for name in names if name not in spelled]
        self.endings = {
            literal: self._ending(literal, self._going_on(literal))
            for literal in literals
            if literal not in self.keywords
        }
        endings = {name: self._endings(name, spelled[name]) for name in spelled}
        for name, ending in endings.items():
            self.patterns[name] = f"(?:{patterns[name]}){ending}"

    def _keywords_of(self, name):
        words = (text for text in self.literals if re.fullmatch(r"[^\W\d]\S*", text))
        return [w for w in words if _end(self.patterns[name], w, 0) == len(w)]

    def _endings(self, kind, texts):
        """Each text has its own ending. Among words, a lone letter is a word too."""
        cuts = {text: self._going_on(text) for text in texts}
        if any(cuts.values()):
            for text in (text for text in texts if len(text) == 1):
                cuts[text] = set(filter(str.isalpha, self._going_on(text, 1)))
        options = (f"(?<={re.escape(t)}){self._ending(kind, cuts[t])}" for t in texts)
        return f"(?:{'|'.join(options)})"

    def _ending(self, kind, cuts):
        """A pattern that fails where a name, begun at the last word, would go on."""
        if not self.ignored:
            cuts -= {c for later in self.follow[kind] for c in self._firsts(later)}
        for earlier in (*self.literals, *self.patterns):
            firsts = "".join(self._firsts(earlier))
            is_number = re.search("[0-9]", firsts) and not re.search("[A-Za-z]", firsts)
            if is_number and kind in self.follow[earlier]:
                cuts -= set(string.digits)
        return f"(?![{re.escape(''.join(cuts))}])" if cuts else ""

    def _going_on(self, text, fewest_letters=2):
        if sum(map(str.isalpha, text)) < fewest_letters or not re.search(r"\w$", text):
            return set()
        starts = (n for n in range(len(text)) if not text[:n][-1:].isalnum())
        words = [text[n:] for n in starts if any(map(str.isalpha, text[n:]))]
        by_name = {
            name: {
                character
                for word in words
                for character in CHARACTERS
                if re.fullmatch(self.patterns[name], word)
                and re.fullmatch(self.patterns[name], word + character)
            }
            for name in self.names
        }
        return by_name.get(self.word) or set().union(*by_name.values())

    def _firsts(self, kind):
        if kind not in self.patterns:
            return {kind[0]}
        return {
            character
            for character in CHARACTERS
            for rest in ("", *RESTS, character)
            if re.match(self.patterns[kind], character + rest)
        }

    def sentences(self, parser, text):
        """Each is as long as a token can continue it."""
        end = 0
        while True:
            stack, read, begin = [(parser.start, None)], self.reader(text, end), end
            while True:
                expected = parser.expected(stack)
                kind, piece, offset = read(expected)
                if kind == END or kind not in expected:
                    break
                stack, end = parser.after(stack, kind, piece), offset + len(piece)
            if end == begin and kind == END:
                return
            if end == begin or END not in expected:
                yield "error", offset, expected
                return
            yield "value", parser.after(stack, END)[-1][1]

    def reader(self, text, position=0):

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
            if literal in self.keywords:
                is_cut = word_end > end
            else:
                is_cut = not re.compile(self.endings[literal]).match(text, end)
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
