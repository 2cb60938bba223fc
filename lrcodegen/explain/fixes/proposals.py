"""Each kind of fix yields edits to be checked, or the reason why it has none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lrcodegen.explain.counterexamples.search import ConflictPair
from lrcodegen.explain.fixes.customs import Winner
from lrcodegen.explain.fixes.edits import Edit


@dataclass(frozen=True)
class Proposal:
    """Edits that have yet to be checked.

    With `winners`, they declare precedence that settles each conflict for the action
    given there. Without, they rewrite rules, which must derive the same sentences.
    """

    edits: Sequence[Edit]
    reading: str
    shown: Sequence[ConflictPair] = ()  # the conflicts whose examples show the reading
    winners: Mapping[ConflictPair, Winner] = field(default_factory=dict)


@dataclass(frozen=True)
class Choice:
    """A decision that is left to the user, with the reason and how to declare it."""

    reason: str
    advice: str
