"""Waiting for a long token to end"""

from __future__ import annotations

import re
from typing import Any

from lrcodegen.runtime.generated import _OPEN_STATES


class _Wait:
    """Says when an open token may have closed, by reading each new chunk just once.

    To probe the token anew for each small chunk would take quadratic time.
    """

    def __init__(self, name: str = "", text: str = "", lacking: int = 0) -> None:
        is_long = len(text) > 256 and not lacking
        self.name, self.states = name, _OPEN_STATES.get(name) if is_long else None
        self.left, self.state = lacking, 0  # at the latest, it ends after `left`
        if self.states:
            # The automaton knows nothing of assertions. One may be looking ahead now,
            # or may fail later.
            self.stays_open(text[:-32])
            self.left = len(text) if self.stays_open(text[-32:]) else 0

    def ends_with(self, text: str) -> bool:
        self.left -= len(text)
        return self.left <= 0 or bool(self.states and not self.stays_open(text))

    def stays_open(self, text: str) -> bool:
        """Run the automaton over more of the token.

        A state says whether it is surely open. It has a pattern for its loop with a
        group for each way out, and the states that those lead to.
        """
        position, stays_open = 0, True
        while self.states and position < len(text):
            _, pattern, *targets = self.states[self.state]
            match: Any = re.compile(pattern).match(text, position)
            position = match.end()
            if match.lastindex:
                self.state = targets[match.lastindex - 1]
            elif position < len(text):
                self.states = None
            stays_open &= bool(self.states and self.states[self.state][0])
        return stays_open and bool(self.states)
