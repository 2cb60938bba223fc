"""The `Lark` class, which `Lark_StandAlone` returns"""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterator
from functools import cached_property, partial
from typing import Any

from lrcodegen.compat.lark.runtime.automaton import _Grammar
from lrcodegen.compat.lark.runtime.building import _build_by, _place, _place_by
from lrcodegen.compat.lark.runtime.errors import (
    ConfigurationError,
    UnexpectedCharacters,
    UnexpectedInput,
)
from lrcodegen.compat.lark.runtime.nodes import Token, Tree
from lrcodegen.compat.lark.runtime.options import _merge_options
from lrcodegen.compat.lark.runtime.parser import InteractiveParser
from lrcodegen.compat.lark.runtime.scanner import _Mode
from lrcodegen.compat.lark.runtime.terminals import _Lexicon

# Trees form no cycles, yet the collector would scan a growing one again and again.
# Set this to False to have `parse` leave the collector alone.
PAUSE_COLLECTOR = True

# Only the thread that pops this item pauses the collector, so none undoes another's pause.
_PERMIT = [True]


class Lark:
    """Holds a grammar and its options, and keeps no state from one parse to the next."""

    def __init__(self, grammar: object, **given: Any) -> None:
        if not isinstance(grammar, _Grammar):
            raise ConfigurationError(
                "this module has its grammar built in: "
                "call Lark_StandAlone(**options) instead of Lark(grammar, **options)"
            )
        options = _merge_options(grammar.options, given)
        self.options, self._grammar = options, grammar
        self._prepare_scanning(options)
        self._prepare_building(options)

    def parse(
        self,
        text: str | bytes,
        start: str | None = None,
        on_error: Callable[[UnexpectedInput], object] | None = None,
    ) -> Any:
        """Return the tree, or the transformer's value. Raises `UnexpectedInput`.

        If `on_error` returns true for an error, the faulty token or character is
        skipped.
        """
        parser = self.parse_interactive(self._checked_text(text), start)
        run = (
            parser.resume_parse
            if on_error is None
            else partial(_parse_past_errors, parser, on_error)
        )
        is_long = len(text) > 2_000 and self.options.transformer is None
        return _without_collector(run) if is_long and PAUSE_COLLECTOR else run()

    def parse_interactive(self, text: Any = None, start: str | None = None) -> Any:
        """Return an `InteractiveParser` at the start of the text."""
        text = self._text_type() if text is None else self._checked_text(text)
        starts = self._grammar.options["start"]
        if start is None and len(self.options.start) == 1:
            start = self.options.start[0]
        if start not in starts:
            message = f"start is {start!r}; it must be one of {starts}"
            if start is not None:
                message += f", unless you generate the module with --start {start}"
            raise ConfigurationError(message)
        return InteractiveParser(self, text, (starts.index(start), None, None))

    def lex(self, text: str | bytes, dont_ignore: bool = False) -> Iterator[Token]:
        """Iterate over the tokens without parsing, trying every terminal for each."""
        parser = InteractiveParser(self, self._checked_text(text), (0, None, None))
        parser.modes = [self._mode_with_ignored if dont_ignore else self._every_token]
        return parser._stream()

    @cached_property
    def _mode_with_ignored(self) -> _Mode:
        usual = self._lexicon
        lexicon = _Lexicon(self._grammar, usual.everywhere, usual.callbacks)
        lexicon.ignored = ()
        return _Mode(lexicon, self._grammar.kinds)

    def _checked_text(self, text: Any) -> Any:
        if not isinstance(text, self._text_type):
            wanted, found = self._text_type.__name__, type(text).__name__
            raise TypeError(f"the text must be {wanted}, not {found}")
        return text

    def _prepare_scanning(self, options: Any) -> None:
        grammar = self._grammar
        kept = options.postlex.always_accept if options.postlex is not None else ()
        callbacks = options.lexer_callbacks or {}
        self._text_type = bytes if options.use_bytes else str
        self._lexicon = _Lexicon(grammar, kept, callbacks)
        self._every_token = _Mode(self._lexicon, grammar.kinds)
        if options.lexer == "basic":
            self._modes = [self._every_token] * len(grammar.actions)
        else:
            self._modes = [_Mode(self._lexicon, each) for each in grammar.actions]

    def _prepare_building(self, options: Any) -> None:
        transformer, positions = options.transformer, options.propagate_positions
        self._build = options.tree_class or Tree
        self._converters: dict[str, Any] = {}
        if transformer is not None:
            self._build = _build_by(transformer, self._build, self._grammar.tree_names)
            for kind in self._lexicon.by_name:
                if (method := getattr(transformer, kind, None)) is not None:
                    self._converters[kind] = method
        self._place: Any = _place if positions else None
        if callable(positions):
            self._place = partial(_place_by, positions)


def _parse_past_errors(
    parser: InteractiveParser, on_error: Callable[[Any], object]
) -> Any:
    """Parse to the end, skipping each error for which `on_error` returns true."""
    at_end = None  # how far the parser had come when it last refused the end
    while True:
        try:
            return parser.resume_parse()
        except UnexpectedInput as error:
            position = parser.position
            is_end = getattr(error, "token", None) == Token("$END", "")
            if (is_end and error.state == at_end) or not on_error(error):
                raise
            at_end = error.state if is_end else None
            if isinstance(error, UnexpectedCharacters) and parser.position == position:
                parser._skip_character()


def _without_collector(run: Callable[[], Any]) -> Any:
    try:
        _PERMIT.pop()
    except IndexError:
        return run()
    was_enabled = gc.isenabled()
    try:
        gc.disable()
        return run()
    finally:
        if was_enabled:
            gc.enable()
        _PERMIT.append(True)
