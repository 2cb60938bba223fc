"""The rules of a lexer

Functions are tried in the order of their lines, and then strings from the longest; the
first that matches wins. Only those that can begin with the next character are tried, so
most strings need no pattern, and a pattern is compiled when it is first needed.
"""

from __future__ import annotations

import re
from functools import cached_property, lru_cache
from typing import Any

from lrcodegen.compat.ply.runtime.basics import _location_of
from lrcodegen.compat.ply.runtime.recorded import _RECORDED


def TOKEN(regex: Any) -> Any:
    """Give the decorated function its pattern, instead of a docstring."""

    def decorate(function: Any) -> Any:
        function.regex = _regex_of(regex) if callable(regex) else regex
        return function

    return decorate


def _regex_of(function: Any) -> Any:
    regex = getattr(function, "regex", function.__doc__)
    return _RECORDED.docstrings.get(function.__qualname__) if regex is None else regex


class _TokenRule:
    """Holds one `t_` rule. `kind` is its token type, or None if matches are dropped."""

    def __init__(self, name: str, kind: str | None, regex: str, flags: int, known: Any):
        self.name, self.kind, self.flags = name, kind, flags
        self.regex = regex
        self.text: str = known[0] if known else ""
        self.starts: str = known[1] if known else "\0\x7f"
        # A reference to a group by number counts the groups of all the rules.
        self.has_numbers = bool(re.search(r"(?<!\\)(\\\\)*(\\[1-9]|\(\?\(\d)", regex))

    @cached_property
    def match(self) -> Any:
        return re.compile(f"(?:{self.regex})", self.flags).match

    def can_begin(self, character: str) -> bool:
        if self.text:
            return self.text[0] == character
        spans = zip(self.starts[::2], self.starts[1::2])
        return character > "\x7f" or any(a <= character <= z for a, z in spans)


class _State:
    """Holds a lexer state's rules. `groups` has its own, and then any that it includes."""

    def __init__(self, groups: tuple[tuple[_TokenRule, ...], ...]) -> None:
        self.groups = groups
        self.by_character: dict[str, Any] = {}

    def learn(self, character: str) -> Any:
        """Return the rules to try at a character, and remember them.

        Each is a tuple of its literal text, its pattern's `match`, its name and its
        type.
        """
        rules = (rule for group in self.groups for rule in group)
        found = self.by_character[character] = [
            (
                rule.text,
                None if rule.text else self._match_of(rule),
                rule.name,
                rule.kind,
            )
            for rule in rules
            if rule.can_begin(character)
        ]
        return found

    def match(self, data: str, position: int) -> Any:
        """Match all the rules as one pattern, so that groups have PLY's numbers."""
        for pattern in self._joined:
            if found := pattern.match(data, position):
                return found
        return None

    @cached_property
    def _joined(self) -> list[Any]:
        return [each for group in self.groups if group for each in _joined(group)]

    def _match_of(self, rule: _TokenRule) -> Any:
        def by_all(data: str, position: int) -> Any:
            found = self.match(data, position)
            return found if found and found.lastgroup == rule.name else None

        return by_all if rule.has_numbers else rule.match


def _joined(rules: tuple[_TokenRule, ...]) -> list[Any]:
    regex = "|".join(f"(?P<{rule.name}>{rule.regex})" for rule in rules)
    try:
        return [re.compile(regex, rules[0].flags)]
    except re.error:  # two have a group of one name
        if len(rules) == 1:
            raise
        half = len(rules) // 2
        return [*_joined(rules[:half]), *_joined(rules[half:])]


class _Specification:
    """Checks and groups a lexer's definitions. As in PLY, a fault is a `SyntaxError`."""

    def __init__(self, definitions: dict[str, Any], flags: int, checks: bool) -> None:
        self.definitions, self.flags, self.checks = definitions, flags, checks
        self.tokens = set(definitions.get("tokens") or ())
        self.literals = "".join(definitions.get("literals") or "")
        self.sorts = {"INITIAL": "inclusive", **dict(definitions.get("states") or ())}
        if not {"inclusive", "exclusive"}.issuperset(self.sorts.values()):
            raise SyntaxError("in states, each is either inclusive or exclusive")
        if checks and not self.tokens:
            raise SyntaxError("the lexer has no list named tokens")
        self.functions: dict[str, Any] = {}
        self.special: dict[str, dict[str, Any]] = {"ignore": {}, "error": {}, "eof": {}}
        self._rules: dict[str, list[Any]] = {state: [] for state in self.sorts}
        for name, value in definitions.items():
            if name.startswith("t_"):
                self._add(name, value)
        if checks and (idle := [s for s, rules in self._rules.items() if not rules]):
            raise SyntaxError(f"the lexer has no rule t_... for the state {idle[0]}")

    def states(self) -> dict[str, _State]:
        own = {
            state: tuple(rule for _, rule in sorted(rules, key=lambda pair: pair[0]))
            for state, rules in self._rules.items()
        }
        return {
            state: _state_of(
                (rules, own["INITIAL"]) if self._includes(state) else (rules,)
            )
            for state, rules in own.items()
        }

    def by_state(self, sort: str) -> dict[str, Any]:
        """Return each state's `t_ignore` or `t_error`, which inclusive states inherit."""
        own = self.special[sort]
        heirs = filter(self._includes, self.sorts) if "INITIAL" in own else ()
        return {**dict.fromkeys(heirs, own.get("INITIAL")), **own}

    def _includes(self, state: str) -> bool:
        return state != "INITIAL" and self.sorts[state] == "inclusive"

    def _add(self, name: str, value: Any) -> None:
        states, kind = _split_rule_name(name, tuple(self.sorts))
        is_string = isinstance(value, str)
        if kind in self.special and not (kind == "eof" and is_string):
            if is_string != (kind == "ignore"):
                raise SyntaxError(
                    f"{name} must be a {'function' if is_string else 'string'}"
                )
            self.special[kind].update(dict.fromkeys(states, value))
            return
        if is_string:
            is_dropped = "ignore_" in name
            if self.checks and not is_dropped and kind not in self.tokens:
                raise SyntaxError(f"{name} is for {kind}, which is not in tokens")
            order, regex = (1, -len(value)), value
        elif hasattr(value, "__code__"):
            is_dropped, self.functions[name] = False, value
            order, regex = (0, value.__code__.co_firstlineno), _regex_of(value)
            if not regex:
                raise SyntaxError(f"{_location_of(value)}: {name} has no pattern")
        else:
            raise SyntaxError(f"{name} is neither a function nor a string")
        known = _RECORDED.pattern(regex, self.flags, value)
        rule = _rule_of(name, None if is_dropped else kind, regex, self.flags, known)
        for state in states:
            self._rules[state].append((order, rule))


# These three are cached, since many programs call `lex` for each text.
@lru_cache(maxsize=4096)
def _split_rule_name(name: str, states: tuple[str, ...]) -> tuple[tuple[str, ...], str]:
    """Return the states and the token type in a name such as `t_one_two_NAME`."""
    words, count = name.split("_")[1:], 0
    while words[count + 1 :] and words[count] in (*states, "ANY"):
        count += 1
    named = states if "ANY" in words[:count] else tuple(words[:count])
    return named or ("INITIAL",), "_".join(words[count:])


@lru_cache(maxsize=4096)
def _rule_of(name: str, kind: Any, regex: str, flags: int, known: Any) -> _TokenRule:
    rule = _TokenRule(name, kind, regex, flags, known)
    try:
        if known is None and not rule.has_numbers and rule.match(""):
            raise SyntaxError(f"the pattern of {name} matches the empty string")
    except re.error as error:
        advice = "; write # as \\#" if "#" in regex and flags & re.VERBOSE else ""
        raise SyntaxError(f"the pattern of {name} is faulty: {error}{advice}") from None
    return rule


_state_of = lru_cache(maxsize=256)(_State)
