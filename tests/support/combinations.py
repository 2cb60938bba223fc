"""Draws a language of records from `features`, and texts whose values are known."""

import random
import re
import textwrap
from dataclasses import dataclass
from types import SimpleNamespace

from support.features import COMMON, ENDINGS, FEATURES

STYLES = ("actions", "labels", "trees")
HELPERS = """
%{
def text_of(data):
    return data if isinstance(data, str) else data.decode("latin-1")

def noted(ctx, value):
    ctx.log.append(value)
    return value

def placed(span):
    return span.start, span.end, span.line, span.column, len(span.text)
%}
"""
LAYOUT = ("NEWLINE", "INDENT", "DEDENT")
JUNK = ("?", "? a = b", "= =", ") a")
PROSE = "this is a line of plain text that someone pasted in here by mistake"


def new_ctx():
    return SimpleNamespace(log=[], types=set(), counts=[])


@dataclass(frozen=True)
class Record:
    text: str
    outline: tuple  # the forms and words of its value, in order


@dataclass(frozen=True)
class Case:
    text: str | bytes
    first: list  # the outlines of the records that are finished before any damage
    later: list | None = None  # and of those after it, if it is just a line of junk


class Language:
    """The start rule `record` is for streams, and `file` is a list of records."""

    def __init__(self, seed):
        rng = self.rng = random.Random(seed)
        self.ending_name = list(ENDINGS)[seed % len(ENDINGS)]
        self.ending = ENDINGS[self.ending_name]
        self.style = rng.choice(STYLES)
        share, allows_glr = rng.choice([0.2, 0.4, 0.7]), rng.random() < 0.35
        # Each feature has a draw of its own, so that a new one moves no other.
        self.names = [
            name
            for name, feature in FEATURES.items()
            if random.Random(f"{seed} {name}").random()
            < (0.7 if feature.needs_glr else share)
            and (allows_glr or not feature.needs_glr)
            and (self.style != "trees" or not feature.needs_actions)
            and self.ending_name not in feature.clashes
        ]
        self.features = [COMMON, self.ending.feature, *map(FEATURES.get, self.names)]
        self.needs_glr = any(feature.needs_glr for feature in self.features)
        self.forms = {k: v for each in self.features for k, v in each.forms.items()}
        self.blocks = {k: v for each in self.features for k, v in each.blocks.items()}
        self.options = {
            "start": ("file", "record"),
            "tree": self.style == "trees",
            "trivia": "trivia" in self.names,
        }
        self.grammar = "\n".join(self.grammar_lines()) + "\n"

    def __repr__(self):
        return f"{self.ending_name}, {self.style}: {', '.join(self.names)}"

    def grammar_lines(self):
        end = self.ending.symbols
        yield " ".join(
            ["%ignore", self.ending.blank, *self.all_of("ignored", str.split)]
        )
        yield self.ending.grammar
        yield "file ::= a=record+ => a"
        if self.style == "labels":
            yield f"record ::= a=statement {end} => noted(ctx, (a, placed(span(a))))"
        else:
            yield f"record ::= a=statement {end} => a"
        for form, symbols in (self.forms | self.blocks).items():
            symbols, *dprec = re.split(" (?=%dprec)", symbols)
            owner = "record" if form in self.blocks else "statement"
            yield " ".join([owner, "::=", f"{form.lower()}_form", *dprec])
            yield f"{form.lower()}_form ::= {symbols} {self.value_of(form, symbols)}"
        for feature in self.features:
            yield textwrap.dedent(feature.grammar).replace("{end}", end)
        yield HELPERS

    def value_of(self, form, symbols):
        if self.style == "labels":
            return f"@{form}"
        bindings = ", ".join(re.findall(r"\b([abc])=", symbols))
        return f'=> noted(ctx, ("{form}", {bindings}))'

    def all_of(self, field, split=tuple):
        return [x for each in self.features for x in split(getattr(each, field))]

    def records(self, count, depth=0):
        """Each takes whole lines."""
        examples = [e for e in self.all_of("examples") if depth < 2 or "%s" not in e]
        drawn = (self.rng.choice(examples) for _ in range(count))
        return [self.record(part, depth) for e in drawn for part in e.split("|")]

    def record(self, example, depth):
        rng, text, outline = self.rng, "", []
        example = re.sub("%t", lambda _: rng.choice(self.all_of("terms")), example)
        is_block = any(f"<{form}>" in example for form in self.blocks)
        if self.ending_name == "indent":
            text = "  " * depth
        for part in re.findall(r"<\w+>|`[^`]*`|%s|.", example, re.DOTALL):
            if part == "~":
                text += rng.choice([" ", " \t", *self.all_of("gaps")])
            elif part == "%s":
                for inner in self.records(1, depth + 1):
                    text, outline = text + inner.text, [*outline, *inner.outline]
            elif len(part) > 1:
                outline.append(part[1:-1])
                text += part[1:-1] if part[0] == "`" else ""
            else:
                text += part
        if not is_block:
            remark = rng.choice(["", "", *self.all_of("remarks")])
            text += re.sub(r"(?=\r?\n)", remark, rng.choice(self.ending.texts), count=1)
        return Record(text, tuple(outline))

    def encoded(self, text):
        return text.encode() if "bytes" in self.names else text

    def case(self, text, first, later=None):
        outlines = [[each.outline for each in part or ()] for part in (first, later)]
        return Case(self.encoded(text), outlines[0], later and outlines[1])

    def valid_case(self, count):
        records = self.records(count)[:count]
        text = joined(records)
        if self.ending_name != "line" and self.rng.random() < 0.5:
            text = text.rstrip()
        return self.case(text, records)

    def full_case(self):
        """It has every example."""
        examples = self.all_of("examples")
        self.rng.shuffle(examples)
        records = [self.record(part, 0) for e in examples for part in e.split("|")]
        return self.case(joined(records), records)

    def long_case(self):
        """A stream drops the text that it is done with only when there is much of it."""
        first, later = self.records(2), self.records(3)
        padded = self.record(f"<Assign>`a` = `{'b' * 70_000}`", 0)
        records = [*first, padded, *later]
        return self.case(joined(records), records)

    def junk_case(self, junk):
        """A line of junk stands between two records."""
        first, later = self.records(self.rng.randint(1, 2)), self.records(2)
        line = junk + (";\n" if "sync" in self.names else "\n")
        return self.case(joined(first) + line + joined(later), first, later)

    def slip_case(self):
        """A character is lost, added or changed, or the text is cut short. That may
        leave it valid, or join the damaged record to the one before."""
        rng, first, later = self.rng, self.records(2), joined(self.records(2))
        place = rng.randrange(len(later))
        added = rng.choice(["", "", rng.choice(later), rng.choice("?'(=\n")])
        rest = later[place + rng.randint(0, 1) :] if rng.random() < 0.8 else ""
        text = joined(first) + later[:place] + added + rest
        return self.case(text, first if self.ending.is_written else first[:-1])

    def stray_case(self):
        """Tokens follow a record on its line."""
        first, later = self.records(2), self.records(2)
        line = later[0].text.rstrip(" ;\r\n") + " 0 x\n"
        text = joined(first) + line + joined(later[1:])
        return self.case(text, first if self.ending.is_written else first[:-1])

    def flood_case(self):
        """A run of junk that is too long to repair begins inside a record."""
        words = re.findall(r"\w+|\S", joined(self.records(6)))
        soup = " ".join(self.rng.choices(words, k=30))
        junk = self.rng.choice([PROSE, PROSE, soup, "? ) = " * 10])
        first, later = self.records(1), self.records(2)
        return self.case(f"{joined(first)}a = 1 {junk}\n{joined(later)}", first)

    def outline(self, value):
        """The forms and words of a value, in whichever style it is."""
        if isinstance(value, bytes):
            return (value.decode(errors="replace"),)
        if isinstance(value, str):
            return (value,)
        if isinstance(value, (list, tuple)):
            return tuple(word for each in value for word in self.outline(each))
        if hasattr(value, "children"):
            form = value.kind.removesuffix("_form").title()
            own = (form,) if value.kind.endswith("_form") else ()
            return own + self.outline(value.children)
        if hasattr(value, "kind"):
            is_held = value.kind.isupper() and value.text and value.kind not in LAYOUT
            return self.outline(value.text) if is_held else ()
        if hasattr(value, "start"):
            fields = [getattr(value, name, None) for name in "abc"]
            return (type(value).__name__, *self.outline(fields))
        return ()


def joined(records):
    return "".join(record.text for record in records)
