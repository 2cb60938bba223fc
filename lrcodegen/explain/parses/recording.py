"""Records the tokens and reductions of a loaded parser, for a trace.

The text cannot simply be scanned again: which token is read may depend on the stack,
and on what actions have done.
"""

from __future__ import annotations

from types import ModuleType
from typing import Any, NamedTuple


class Reduction(NamedTuple):
    rule: int  # its place among the module's rules
    ends: list[int]  # for each symbol, or for an empty rule, the tokens up to its end


class Recording:
    """Parses with a scanner that notes each token that was taken."""

    def __init__(self, module: ModuleType) -> None:
        self._module = module
        self._taken: list[Any] = []
        self._reduced: list[tuple[int, list[int]]] | None = None
        if hasattr(module, "_CONFLICTS"):
            self._reduced = []
            for number, name in enumerate(module._RULES):
                rule = module._rule(name)
                rule.reduce = self._noting_reducer(number, rule.reduce)

    def parse(self, data: str | bytes, filename: str, ctx: object) -> Any:
        module, scanner = self._module, self._module._SCANNER

        def note_and_guess(source: Any, mode: Any, position: int, last: Any) -> Any:
            if last[0] and not (self._taken and self._taken[-1] is last):
                self._taken.append(last)
            return scanner.guess(source, mode, position, last)

        if ctx is None and hasattr(module, "_default_ctx"):
            ctx = module._default_ctx()
        noting = module._Scanner(note_and_guess, scanner.choose)
        return module._Parser(noting, module._Source(data, filename, ctx), None).parse()

    def tokens(self) -> list[tuple[str, str]]:
        """The kind and the text of each token that was shifted."""
        return [(str(token[0]), token[1]) for token in self._taken]

    def reductions(self) -> list[Reduction] | None:
        """Under GLR, the reductions of the reading that has survived."""
        if self._reduced is None:
            return None
        counts = {token[3]: count for count, token in enumerate(self._taken, 1)}
        return [
            Reduction(rule, [counts.get(end, 0) for end in ends])
            for rule, ends in self._reduced
        ]

    def _noting_reducer(self, number: int, reduce: Any) -> Any:
        def note_and_reduce(stack: Any, rule: Any, source: Any) -> Any:
            assert self._reduced is not None
            cell, ends = stack, list[int]()
            for _ in range(rule.length or 1):
                cell, ends = cell[1], [cell[-1], *ends]
            self._reduced.append((number, ends))
            if reduce is None:
                return rule.goto[stack[1][0]], *stack[1:]
            return reduce(stack, rule, source)

        return note_and_reduce
