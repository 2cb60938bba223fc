"""Counts a call's work without a clock, and stops one that would never end."""

import sys
from contextlib import contextmanager
from types import SimpleNamespace


class TooManySteps(BaseException):
    """It is no `Exception`, since recovery drops those that actions raise."""


@contextmanager
def counted_steps(limit):
    """A step is a call of a function, whether it is written in Python or built in."""
    counter = SimpleNamespace(steps=0)

    def count(frame, event, argument):
        if event in ("call", "c_call"):
            counter.steps += 1
            if counter.steps > limit:
                raise TooManySteps(f"no end within {limit:,} steps")

    earlier = sys.getprofile()
    sys.setprofile(count)
    try:
        yield counter
    finally:
        sys.setprofile(earlier)
