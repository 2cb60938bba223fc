"""The scanner's features hold in combination, under each algorithm, back end, cut of a
stream and strategy of recovery. Only the public API is used.

A failure shows the grammar, the options and the text among the test's output.
"""

import random
from collections import Counter, namedtuple
from contextlib import contextmanager, suppress

import pytest
from support.combinations import JUNK, STYLES, Language, new_ctx
from support.features import ENDINGS, FEATURES
from support.steps import counted_steps
from support.streams import cut_at, singly

import lrcodegen

SEEDS = 50
LR = ("lr1", "canonical", "lalr", "slr")
# These refuse many grammars, and two of them any list of records.
WEAK = (
    {"algorithm": "ll1"},
    {"algorithm": "precedence"},
    {"algorithm": "operator", "start": "record"},
    {"algorithm": "lr0", "start": "record", "stream": True},
)
NOTICE_LATE = ("operator", "precedence")
BACKENDS = ("tables", "direct")
STRATEGIES = ("repair", "panic", "productions", "global")
# A step here is any call, and one step of a search in the manual makes dozens.
STEPS_FOR_A_CHARACTER = 2000
STEPS_FOR_SEARCHES = {"repair": 40_000 * 100, "global": 300_000 * 100}

Fault = namedtuple("Fault", "offset line column found expected incomplete message")
Value = namedtuple("Value", "outline shown")
Outcome = namedtuple("Outcome", "events actions trivia", defaults=[None])


def fault_of(error):
    return Fault(*(getattr(error, name) for name in Fault._fields))


def shown(value):
    """Unlike `repr`, it has the positions of nodes, and no module's name."""
    if isinstance(value, (list, tuple)):
        return [shown(each) for each in value]
    if hasattr(value, "start") and not hasattr(value, "kind"):
        fields = [shown(getattr(value, name, None)) for name in "abc"]
        return [type(value).__name__, value.start, value.end, *fields]
    return repr(value)


def outlines(events):
    """Those of the values that come before any error."""
    found = []
    for event in events:
        if isinstance(event, Fault):
            break
        found.append(event.outline)
    return found


def faults(events):
    return [event for event in events if isinstance(event, Fault)]


def is_start_of(short, long):
    return long[: len(short)] == short


def is_part_of(short, long):
    """Whether the longer has the items of the shorter, in their order."""
    rest = iter(long)
    return all(each in rest for each in short)


class Parser:
    """A generated module, whose results are given in a form that can be compared."""

    def __init__(self, language, **options):
        self.language, self.options = language, options
        self.algorithm = options["algorithm"]
        self.module = lrcodegen.load(language.grammar, **language.options | options)

    def value(self, value):
        return Value(self.language.outline(value), shown(value))

    def values(self, file):
        return [self.value(each) for each in getattr(file, "children", file)]

    @contextmanager
    def watched(self, outcome):
        """Gives a `ctx`, and adds its actions and any error to the outcome."""
        ctx = new_ctx()
        try:
            yield ctx
        except self.module.ParseError as error:
            outcome.events.append(fault_of(error))
        outcome.actions.extend(shown(ctx.log))

    def parse(self, text, start="file"):
        outcome, skipped = Outcome([], [], []), []
        extra = {"trivia": skipped} if self.language.options["trivia"] else {}
        with self.watched(outcome) as ctx:
            value = self.module.parse(text, start=start, ctx=ctx, **extra)
            outcome.events.extend(self.values(value if start == "file" else [value]))
            outcome.trivia.extend((t.kind, t.text, t.start, t.end) for t in skipped)
        return outcome

    def stream_options(self, outcome, ctx, skips):
        def note(error):
            outcome.events.append(fault_of(error))
            assert len(outcome.events) < 1000, "the errors never end"

        return {"start": "record", "ctx": ctx, "on_error": note if skips else None}

    def iterparse(self, chunks, skips=False):
        outcome = Outcome([], [])
        with self.watched(outcome) as ctx:
            options = self.stream_options(outcome, ctx, skips)
            for value in self.module.iterparse(chunks, **options):
                outcome.events.append(self.value(value))
        return outcome

    def feed(self, chunks):
        outcome = Outcome([], [])
        with self.watched(outcome) as ctx:
            stream = self.module.Stream(start="record", ctx=ctx)
            for chunk in chunks:
                outcome.events.extend(map(self.value, stream.feed(chunk)))
            if stream.error:
                raise stream.error
            try:
                outcome.events.extend(map(self.value, stream.close()))
            except self.module.ParseError:
                outcome.events.extend(map(self.value, stream.values))
                raise
        return outcome

    def parse_prefixes(self, text, count):
        outcome, end = Outcome([], []), 0
        with self.watched(outcome) as ctx:
            for _ in range(count):
                value, end = self.module.parse_prefix(
                    text, end, start="record", ctx=ctx
                )
                outcome.events.append(self.value(value))
        return outcome

    def recover(self, text, strategy):
        """The records, or None if there is no value; the errors; and the actions."""
        ctx = new_ctx()
        file, errors = self.module.recover(
            text, strategy=strategy, start="file", ctx=ctx
        )
        values = None if file is None else self.values(file)
        return values, [fault_of(error) for error in errors], shown(ctx.log)


def parsers_of(language, rng):
    """Some with streams and some without, since those are scanned in other ways."""
    if language.needs_glr:
        yield Parser(language, algorithm="glr")
    else:
        backend, recovery = rng.choice(BACKENDS), rng.random() < 0.5
        yield Parser(language, algorithm="lr1", backend=backend, recovery=recovery)
        options = {"algorithm": rng.choice(LR), "recovery": True, "stream": True}
        for backend in BACKENDS:
            yield Parser(language, backend=backend, **options)
        for options in WEAK:
            if options["algorithm"] in NOTICE_LATE and "raw" in language.names:
                continue  # they take a closing quote for an opening one, and warn of it
            with suppress(lrcodegen.GrammarError):
                yield Parser(language, **options)
    yield Parser(language, algorithm="glr", stream=True)


class Trial:
    """One seed's language, with its parsers and its texts."""

    def __init__(self, seed):
        language = self.language = Language(seed)
        self.rng = random.Random(f"{seed} trial")
        self.valid = [language.full_case(), language.valid_case(4)]
        self.single = [language.valid_case(1) for _ in range(4)]
        self.long = language.long_case()
        self.junk = [language.junk_case(junk) for junk in JUNK]
        self.slips = [language.slip_case() for _ in range(3)]
        self.slips += [language.stray_case() for _ in range(2)]
        self.flood = language.flood_case()
        self.parsers = list(parsers_of(language, self.rng))
        self.reference = self.parsers[0]
        self.for_files = [p for p in self.parsers if "start" not in p.options]
        self.streaming = [p for p in self.parsers if p.options.get("stream")]
        self.recovering = [p for p in self.parsers if p.options.get("recovery")]

    @contextmanager
    def showing(self, parser, text, *details):
        try:
            yield
        except BaseException:
            print(self.language.grammar, self.language.options | parser.options)
            print(repr(text)[:2000], *details)
            raise

    def cuttings(self, text):
        """Cuts after every byte are all the cuts at once; some are also tried alone."""
        if len(text) < 1000:
            yield singly(text if isinstance(text, bytes) else text.encode())
        for count in (1, 8):
            yield cut_at(text, self.rng.choices(range(len(text) + 1), k=count))


def check_values(trial):
    """Valid texts give the values that they were drawn with, and run each action once."""
    language = trial.language
    for case in (*trial.valid, trial.long):
        wanted = trial.reference.parse(case.text)
        with trial.showing(trial.reference, case.text):
            assert not faults(wanted.events)
            assert outlines(wanted.events) == case.first
            if language.style != "trees":
                forms = {*language.forms}
                forms |= {*language.blocks} if language.style == "actions" else set()
                count = sum(word in forms for each in case.first for word in each)
                assert len(wanted.actions) == count
            assert all(case.text[a:b] == text for _, text, a, b in wanted.trivia)
            if case is trial.valid[0]:
                assert bool(wanted.trivia) == language.options["trivia"]
        for parser in trial.for_files[1:]:
            with trial.showing(parser, case.text):
                assert parser.parse(case.text) == wanted


def check_single_records(trial):
    for case in trial.single:
        wanted = trial.reference.parse(case.text)
        for parser in trial.parsers:
            with trial.showing(parser, case.text):
                found = parser.parse(case.text, "record")
                assert outlines(found.events) == case.first
                assert found == wanted


def check_errors(trial):
    """A parser may run an action or two that another leaves out before an error."""
    for case in (*trial.junk, *trial.slips, trial.flood):
        wanted = trial.reference.parse(case.text)
        assert faults(wanted.events) or case not in trial.junk
        for parser in trial.for_files[1:]:
            found = parser.parse(case.text)
            with trial.showing(parser, case.text):
                if parser.algorithm in NOTICE_LATE and faults(wanted.events):
                    assert faults(found.events)[0].offset >= wanted.events[0].offset
                    continue
                assert found.events == wanted.events
                assert is_start_of(*sorted([found.actions, wanted.actions], key=len))


def check_streams_of_valid_texts(trial):
    for case in (*trial.valid, trial.long):
        wanted = trial.reference.parse(case.text)._replace(trivia=None)
        for parser in trial.streaming:
            for chunks in ([case.text], *trial.cuttings(case.text)):
                read = trial.rng.choice([parser.iterparse, parser.feed])
                with trial.showing(parser, chunks, read.__name__):
                    assert read(chunks) == wanted
            with trial.showing(parser, case.text, "parse_prefix"):
                assert parser.parse_prefixes(case.text, len(case.first)) == wanted


def check_streams_of_damaged_texts(trial):
    """A stream has ended the record before an error, so it may expect less than `parse`."""
    for case in (*trial.junk, *trial.slips):
        parsed = trial.reference.parse(case.text).events
        for skips in (False, True):
            wanted = trial.streaming[0].iterparse([case.text], skips)
            with trial.showing(trial.streaming[0], case.text, f"{skips=}"):
                assert is_start_of(case.first, outlines(wanted.events))
                if faults(parsed):
                    assert faults(wanted.events)[0][:4] == parsed[0][:4]
                else:
                    assert wanted.events == parsed
                if skips and case.later:
                    later = wanted.events[len(case.first) + 1 :]
                    assert outlines(later) == case.later and not faults(later)
            for parser in trial.streaming:
                whole = parser.iterparse([case.text], skips)
                with trial.showing(parser, case.text, f"{skips=}"):
                    assert whole.events == wanted.events
                chunks = trial.rng.choice(list(trial.cuttings(case.text)))
                with trial.showing(parser, chunks, f"{skips=}"):
                    if skips or trial.rng.random() < 0.5:
                        found = parser.iterparse(chunks, skips)
                    else:
                        found = parser.feed(chunks)
                    assert found.events == whole.events
                    # A faulty token may cause a reduction only if it comes in one piece.
                    assert is_part_of(found.actions, whole.actions)
                    assert faults(whole.events) or found == whole


def check_prefixes_of_damaged_texts(trial):
    for case in (*trial.junk, *trial.slips):
        for parser in trial.streaming:
            wanted = parser.iterparse([case.text]).events
            found = parser.parse_prefixes(case.text, len(wanted)).events
            with trial.showing(parser, case.text, "parse_prefix"):
                assert is_start_of(case.first, outlines(found))
                assert [each[:4] for each in found] == [each[:4] for each in wanted]


def check_recovery_of_valid_texts(trial):
    for case in trial.valid:
        wanted = trial.reference.parse(case.text)
        for strategy in STRATEGIES if trial.recovering else ():
            parser = trial.rng.choice(trial.recovering)
            with trial.showing(parser, case.text, strategy):
                found = parser.recover(case.text, strategy)
                assert found == (wanted.events, [], wanted.actions)


def check_recovery_of_damaged_texts(trial):
    """A search may use up the budget that the manual gives it. Skipping has none."""
    rng, short = trial.rng, trial.single[0].text
    damaged = [case.text for case in (*trial.junk, *trial.slips, trial.flood)]
    tasks = [(text, way) for text in damaged for way in ("panic", "productions")]
    tasks += [(text, "repair") for text in (*rng.sample(damaged[:-1], 2), damaged[-1])]
    tasks += [(trial.language.encoded("?") + short, "global")]
    for text, strategy in tasks if trial.recovering else ():
        parsed = faults(trial.reference.parse(text).events)
        limit = STEPS_FOR_A_CHARACTER * len(text) + STEPS_FOR_SEARCHES.get(strategy, 0)
        counted = rng.choice(trial.recovering)
        with trial.showing(counted, text, strategy):
            with counted_steps(limit):
                found = counted.recover(text, strategy)
            offsets = [fault.offset for fault in found[1]]
            assert bool(offsets) == bool(parsed)
            assert offsets == sorted(offsets)
            assert all(0 <= offset <= len(text) for offset in offsets)
            for other in trial.recovering:
                if other.options | {"backend": ""} == counted.options | {"backend": ""}:
                    assert other is counted or other.recover(text, strategy) == found


CHECKS = (
    check_values,
    check_single_records,
    check_errors,
    check_streams_of_valid_texts,
    check_streams_of_damaged_texts,
    check_prefixes_of_damaged_texts,
    check_recovery_of_valid_texts,
    check_recovery_of_damaged_texts,
)


@pytest.mark.seeds(SEEDS)
def test_features_in_combination(seed):
    trial = Trial(seed)
    for check in CHECKS:
        check(trial)


def test_the_draws_reach_every_feature():
    """No grammar is passed over: the test above fails if LR or GLR refuses one."""
    languages = [Language(seed) for seed in range(SEEDS)]
    drawn = Counter()
    for each in languages:
        drawn.update([each.ending_name, each.style, *each.names])
    assert min(drawn[name] for name in (*ENDINGS, *STYLES, *FEATURES)) >= 3
    pairs = {(a, b) for each in languages for a in each.names for b in each.names}
    assert len(pairs) > 0.9 * len(FEATURES) ** 2


@pytest.mark.parametrize("options", WEAK, ids=lambda options: options["algorithm"])
def test_the_draws_reach_the_weak_algorithms(options):
    for language in sorted(map(Language, range(SEEDS)), key=lambda x: len(x.names)):
        with suppress(lrcodegen.GrammarError):
            Parser(language, **options)
            return
    pytest.fail("it takes none of the grammars")
