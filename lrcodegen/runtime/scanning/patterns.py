"""Patterns

A pattern's probe tells whether the input could end inside its token. It is matched on
the text with a null after it, and takes that null if the pattern would look at it.
"""

from __future__ import annotations

import re
from functools import lru_cache

from lrcodegen.runtime.generated import _PATTERNS
from lrcodegen.runtime.scanning.source import _Source, _Starved


class _Pattern:
    """A token or ignored text that has a pattern. Ignored text has the kind None."""

    def __init__(
        self, kind: str | None, name: str, first: str, regex: str, probe: str = ""
    ) -> None:
        self.kind, self.name, self.probe = kind, name, probe
        self.match = re.compile(regex).match

    def end(self, source: _Source, start: int) -> int | None:
        """Where the match at `start` ends, if there is one."""
        if source.is_open and self.probe:
            found = re.compile(self.probe).match(source.padded, start)
        else:
            found = self.match(source.text, start)
        if found and found.end() > len(source.text):
            raise _Starved(start, self.name)
        return found.end() if found else None

    def is_open_at(self, text: str, start: int, end: int) -> bool:
        """Whether a match at `start` would look past `end`."""
        if not self.probe:
            return False
        behind = min(start, 256)
        padded = text[start - behind : end] + "\0"
        found = re.compile(self.probe).match(padded, behind)
        return found is not None and found.end() == len(padded)


@lru_cache
def _patterns_from(character: str) -> list[_Pattern]:
    """The patterns that can begin with the character, in order of rank."""
    return [_Pattern(*each) for each in _PATTERNS if re.match(each[2], character)]
