"""Notes the tokens that a loaded parser takes. Only its own scanner can tell them, since
the choice may depend on the stack and on what actions have done."""

from __future__ import annotations

from collections.abc import Iterator
from types import ModuleType
from typing import Any


def record_tokens(parser: ModuleType) -> list[tuple[str, str]]:
    """From now on, the kind and text of each token taken is added to the result."""
    taken: list[tuple[str, str]] = []
    run = parser._run

    def watched(feed: Iterator[Any]) -> Iterator[Any]:
        for token in feed:
            yield token
            # The parser comes back for more only once it has taken a token.
            taken.append((token[0], getattr(token[1], "text", token[1])))

    def recording_run(stack: Any, feed: Iterator[Any], is_live: Any) -> Any:
        return run(stack, watched(feed) if is_live else feed, is_live)

    vars(parser)["_run"] = recording_run
    return taken
