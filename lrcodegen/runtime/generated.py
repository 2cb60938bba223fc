"""What the templates write for each grammar. None of this file is copied."""

from __future__ import annotations

from typing import Any

_SUPPLIED: Any = None
_Item = Any  # what `walk` yields
_Text = str  # or bytes
_NO_TEXT = ""

# Tokens
_KINDS: dict[str, str] = {}  # every kind of token, and what messages call it
_IGNORED: dict[str, str] = {}  # the same for ignored text, by its name
_LITERALS: dict[str, str] = {}  # by text, the kind
_CASELESS: dict[str, str] = {}  # the same, by folded text
_CASES: list[str] = []  # the cases of each letter of those, the folded first
_PATTERNS: list[tuple[Any, ...]] = []  # the arguments of each `_Pattern`
_FREE_TEXT: list[str] = []  # the kinds that match nearly anything
_WORD_KINDS: list[str] = []  # the word token, and then its twins under %when
_KEYWORDS: dict[str, bool] = {}  # by kind, whether it is reserved
_ENDINGS: dict[str, str] = {}  # by kind, a pattern that must match after it
_TIES: dict[str, list[str]] = {}  # by kind, those that lose a tie to it
_RAW: list[str] = []
_HOOKS: dict[str, Any] = {}  # by name, the function of its %when and %scan
_IMPLIED: dict[str, Any] = {}  # by kind, the function of its condition
_FORCED: dict[str, Any] = {}
_DUE: dict[str, Any] = {}
_PREFERRED: dict[str, list[str]] = {}  # by name, those that it wins over
_AUTOMATA: dict[str, list[Any]] = {}  # by name: see `scanning/runaways.py`
_BRACKETS: dict[str, int] = {}  # by kind, how many it opens
_MAYBE_BLANK: Any = _SUPPLIED  # the pattern for what can begin ignored text
_STATELESS_MODE: Any = _SUPPLIED  # for a parser that is in no one LR state

# Scanning in bulk
_TOKEN: str = _SUPPLIED  # the pattern for one token and what is skipped beside it
_LEADING: str = _SUPPLIED  # the pattern for what is skipped before the first token
_CUT: str = _SUPPLIED  # the pattern for a character at which a text may be cut
_kinds_of: Any = _SUPPLIED  # from the texts of tokens, their kinds

# The parsing method: see `parsing/parser.py`
_run: Any = _SUPPLIED
_tried: Any = _SUPPLIED
_STARTS: dict[str | None, tuple[Any, ...]] = {}  # by start rule, its first cell

# LR tables: see `parsing/states.py`
_RULES: dict[Any, tuple[Any, ...]] = {}
_ROWS: dict[str, dict[str, Any]] = {}
_STATES: dict[str, tuple[Any, ...]] = {}
_FUNCTIONS: dict[str, tuple[Any, ...]] = {}  # see `parsing/functions.py`
_CONFLICTS: dict[str, dict[str, Any]] = {}  # see `parsing/glr.py`
_PRODUCTIONS: dict[str, str] = {}  # by rule, as the grammar would write it
_DPRECS: dict[str, int] = {}  # by rule

# The classic methods
_PREDICTIONS: dict[Any, dict[Any, Any]] = {}
_RELATIONS: dict[tuple[str, str], str] = {}
_HANDLES: dict[tuple[Any, ...], Any] = {}
_CHAINS: dict[tuple[Any, Any], tuple[int, ...]] = {}
_SHIFTS: dict[Any, set[str]] = {}
_REDUCES: dict[Any, set[str]] = {}
_LONGEST_HANDLE: int = _SUPPLIED

# Recovery
_FILLERS: dict[str, str] = {}  # what may be inserted, and a text for each
_DELIMITERS: list[str] = []  # the signs that open strings and comments
_SYNCHRONISING: list[str] = []
_DELAY: int = _SUPPLIED  # how many tokens actions wait for

# Streams
_FINAL: dict[str | None, str] = {}  # by start rule, a state that only accepts
_RECORD_END: str = _SUPPLIED  # the probe for where a bad record ends
_OPEN_STATES: dict[str, list[Any]] = {}  # by name: see `streams/waiting.py`
