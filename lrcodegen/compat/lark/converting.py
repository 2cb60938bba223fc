"""Writes a Lark grammar as a .bnf file, with a note wherever the meaning may differ.

A first draft is analysed as any .bnf file is. That gives its conflicts, and the tokens
between which the longest match would choose otherwise than Lark.
"""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator

from lrcodegen.compat.lark.model import LarkGrammar, LarkTerminal, WrittenRule
from lrcodegen.compat.lark.patterns import keywords_of
from lrcodegen.compat.lark.respelling import as_bnf_pattern
from lrcodegen.compat.lark.written import with_names_replaced
from lrcodegen.emit.naming import unused
from lrcodegen.grammar import syntax
from lrcodegen.grammar.diagnostics import GrammarError, Reporter
from lrcodegen.grammar.model import bits
from lrcodegen.grammar.source import Location, Source
from lrcodegen.grammar.text.unicode import printable
from lrcodegen.grammar.yacc.writer import wrapped
from lrcodegen.options import Options
from lrcodegen.pipeline import Analysis, analyze_grammar
from lrcodegen.scanner.tokens.lexemes import Lexeme

_RESERVED = {"error", "sep", "sep1", "none"}
_TREES = (
    "the tree has a node for every rule and a leaf for every token. To shape it as Lark "
    "does, add labels or actions; the notes below say where Lark differs."
)


def write_bnf(lark: LarkGrammar, is_lalr: bool, options: Options) -> str:
    """`is_lalr` says whether Lark's LALR parser takes the grammar."""
    writer = _Writer(lark)
    draft = Source("converted.bnf", writer.text())
    settled = Options(
        algorithm="glr", max_states=options.max_states
    )  # explains nothing
    try:
        analysis = analyze_grammar(draft, settled, Reporter())
    except GrammarError as error:
        for fault in (each for each in error.diagnostics if each.severity == "error"):
            before = draft.text[: fault.location.start + 1].rpartition("\n")[2]
            owner = re.match(r"(\w+) ::= ", before)
            place = f" in {owner[1]}" if owner else ""
            writer.settings += _note(f"to mend{place}: {fault.message}")
    else:
        writer.add_token_choices(analysis)
        if options.algorithm != "glr":
            writer.add_conflicts(analysis, is_lalr)
    return writer.text()


def _note(text: str) -> list[str]:
    return textwrap.wrap(
        printable(text), 88, initial_indent="# note: ", subsequent_indent="#       "
    )


class _Writer:
    def __init__(self, lark: LarkGrammar) -> None:
        self.lark, used = lark, lark.used
        bases = {rule.name.partition("{")[0] for rule in lark.rules}
        self.rules = [each for each in lark.written if each.rule.name.name in bases]
        self.terminals = [each for each in lark.terminals if each.name in used]
        self.declared = [name for name in lark.declared if name in used]
        taken = {*bases, *used}
        self.names = {name: unused(name + "_", taken) for name in bases & _RESERVED}
        self.symbols: dict[str, syntax.Symbol] = {}
        for terminal in self.terminals:
            self.symbols[terminal.name] = symbol = self._symbol(terminal, taken)
            taken.add(str(symbol))
        self.settings: list[str] = []

    def text(self) -> str:
        lark = self.lark
        ignored = [str(self.symbols[n]) for n in lark.ignored if n in self.symbols]
        starts = (self.names.get(name, name) for name in lark.settings.start)
        name = printable(lark.sources[0].label)
        sections = [
            [f"# Converted from {name}. Each note marks a difference.", *_note(_TREES)],
            [
                "%notation ebnf",
                *(["%bytes"] if lark.settings.use_bytes else []),
                f"%start {' '.join(starts)}",
                "%word none  # as in Lark, no word is reserved",
                *wrapped("%ignore ", dict.fromkeys(ignored) or ["none"]),
            ],
            list(self._scanning_notes()),
            self.settings,
            *map(self._rule, self.rules),
            [line for each in self.terminals for line in self._token(each)],
        ]
        return "\n\n".join("\n".join(lines) for lines in sections if lines) + "\n"

    def add_conflicts(self, analysis: Analysis, is_lalr: bool) -> None:
        table = analysis.table
        if table.shift_reduce:
            self.settings += _note(
                "Lark shifts in each of these conflicts. lrcodegen analyze explains them."
            )
            self.settings.append(f"%expect {table.shift_reduce}")
        if table.reduce_reduce and is_lalr:
            self.rules.sort(key=lambda each: -each.priority)
            self.settings += _note(
                "Lark settles these by priority, or makes one of equal alternatives. "
                "Here the earlier rule wins, so rules are in the order of their priorities."
            )
            self.settings.append(f"%expect-rr {table.reduce_reduce}")
        elif table.reduce_reduce:
            self.settings += _note(
                "there are reduce/reduce conflicts: mend them, or use --algorithm glr."
            )

    def add_token_choices(self, analysis: Analysis) -> None:
        """Lark takes the first terminal that matches, and a .bnf file the longest."""
        lexemes = analysis.scanner.lexemes
        by_spelling = {str(self.symbols[t.name]): t for t in reversed(self.terminals)}
        known = {
            x: by_spelling[x.terminal.name]
            for x in lexemes
            if x.terminal.name in by_spelling
        }
        order, table = self.terminals.index, analysis.table
        token_sets = {table.tokens_of(state) for state in range(table.state_count)}

        def can_meet(*pair: Lexeme) -> bool:
            both = bits(each.token for each in pair if each.token is not None)
            return any(not both & ~tokens for tokens in token_sets)

        for one in sorted(known, key=lambda lexeme: order(known[lexeme])):
            for other in (each for each in lexemes.neighbours(one) if each in known):
                first, second = known[one], known[other]
                if order(first) >= order(second) or not can_meet(one, other):
                    continue
                if (
                    second.text
                    and not second.flags
                    and not _may_match(first, second.text)
                ):
                    continue
                if second in keywords_of(first, [second], self.lark.settings):
                    continue
                overlap = lexemes.overlap(one, other)
                names = one.terminal.name, other.terminal.name
                is_ranked = first.priority != second.priority
                loses_tie = overlap.tie and lexemes.rank[other] < lexemes.rank[one]
                if is_ranked and (overlap.second_longer or loses_tie):
                    self.settings.append(f"%prefer {' '.join(names)}  # by priority")
                elif overlap.second_longer:
                    self.settings += _note(
                        f"where both match, Lark takes {names[0]}; here {names[1]} wins if "
                        f"it is longer. For Lark's choice: %prefer {' '.join(names)}"
                    )

    def _symbol(self, terminal: LarkTerminal, taken: set[str]) -> syntax.Symbol:
        place, flags = terminal.location, self.lark.settings.g_regex_flags
        if terminal.text is not None:
            is_caseless = bool(terminal.flags or flags & re.IGNORECASE)
            return syntax.Literal(place, terminal.text, is_caseless)
        if terminal.name.startswith("__"):
            kind = "SKIPPED" if terminal.name in self.lark.ignored else "TOKEN"
            return syntax.Name(place, unused(kind, taken))
        return syntax.Name(place, terminal.name)

    def _scanning_notes(self) -> Iterator[str]:
        if self.lark.settings.lexer == "basic":
            yield from _note("only the tokens that can come next are scanned for.")
        if self.lark.settings.regex:
            yield from _note(
                "patterns are for re here, and were for the regex package."
            )
        if self.declared:
            yield from _note(
                "a postlexer made these. For an Indenter, use %indent, which supplies "
                "NEWLINE, INDENT and DEDENT; else feed parse_tokens."
            )
            yield from wrapped("%token ", self.declared)

    def _rule(self, written: WrittenRule) -> list[str]:
        rule = with_names_replaced(written.rule, self._renamed)
        name = self._renamed(rule.name)
        parameters = ", ".join(map(str, rule.parameters))
        head = f"{name}({parameters}) ::= " if parameters else f"{name} ::= "
        lines = [*_comments_above(rule.name.location), *_tree_notes(written)]
        for number, alternative in enumerate(rule.alternatives):
            words = [str(each.item) for each in alternative.elements] or ["ε"]
            lines += wrapped("| ".rjust(len(head)) if number else head, words)
            if alternative.label:
                lines[-1] += f"  # note: Lark names its tree {alternative.label.name}"
        return lines

    def _renamed(self, name: syntax.Name) -> syntax.Expression:
        spelled = syntax.Name(name.location, self.names.get(name.name, name.name))
        return self.symbols.get(name.name, spelled)

    def _token(self, terminal: LarkTerminal) -> list[str]:
        symbol = self.symbols[terminal.name]
        if isinstance(symbol, syntax.Literal):
            return []
        pattern = as_bnf_pattern(terminal, self.lark.settings.g_regex_flags)
        is_named = terminal.location.text == terminal.name
        comments = _comments_above(terminal.location) if is_named else []
        return [*comments, f"{symbol} ::= {pattern}"]


def _may_match(terminal: LarkTerminal, text: str) -> bool:
    """Overlaps leave assertions out of account, which a literal's text can be held to."""
    if re.search(r"\(\?<[=!]|\\[bBpP]", terminal.regex):  # it looks at what went before
        return True
    texts = (text + chr(code) for code in range(128))
    return any(re.match(terminal.regex, each, re.IGNORECASE) for each in (text, *texts))


def _tree_notes(written: WrittenRule) -> list[str]:
    facts = []
    if written.rule.name.name.startswith("_"):
        facts.append("its children take its place")
    elif written.passes_one:
        facts.append("an only child takes its place")
    if written.has_placeholders:
        facts.append("a missing [part] leaves None")
    if written.priority:
        facts.append(f"it has the priority {written.priority}")
    return _note(f"in Lark, {'; '.join(facts)}.") if facts else []


def _comments_above(place: Location) -> list[str]:
    lines = place.source.text[: place.start].split("\n")[:-1]
    comments: list[str] = []
    while lines and (found := re.match(r"\s*(?://+|#+)(.*)", lines.pop())):
        comments.insert(0, printable(f"#{found[1]}".rstrip().expandtabs()))
    return comments
