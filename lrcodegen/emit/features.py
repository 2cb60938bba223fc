"""What a grammar asks of its module, so that the module holds nothing else."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

from lrcodegen.grammar import values
from lrcodegen.grammar.model import Grammar
from lrcodegen.grammar.python.code import Code
from lrcodegen.options import Options
from lrcodegen.scanner.planning.bulk import Obstacle

_NAMES_OF_RECOVERY = {"recover", "recover_tokens", "Missing"}


class Result(Enum):
    """What a parser builds."""

    VALUES = auto()
    NODES = auto()
    TREE = auto()


@dataclass(frozen=True)
class Features:
    result: Result
    has_positions: bool  # each cell of the stack has its start and its end
    actions: tuple[values.Action, ...]
    hooks: tuple[Code, ...]  # of %scan, %when, %implied, %forced and %due
    has_spans: bool
    rejecting: frozenset[Code]  # actions that may raise an error with no offset
    uses_ctx: bool  # in an action
    makes_ctx: bool
    hooks_see_actions: bool  # the scanner depends on what actions have done
    recovers: bool
    only_names: frozenset[str] | None  # under --lean, those that the grammar uses

    def keeps(self, name: str) -> bool:
        """Whether to define a public name that `parse` does not need."""
        return self.only_names is None or name in self.only_names

    @property
    def has_python(self) -> bool:
        return bool(self.actions or self.hooks) or self.result is Result.NODES


def features_of(grammar: Grammar, options: Options) -> Features:
    actions = [action for each in grammar.productions for action in each.actions]
    terminals = (*grammar.terminals, *(grammar.ignored or ()))
    hooks = tuple(code for t in terminals for code in (t.scan, t.guard) if code)
    hooks += tuple(each.condition for each in grammar.file.implied)
    uses_ctx = any("ctx" in a.code.free_names and "ctx" not in a.names for a in actions)
    has_spans = any(name.startswith("span(") for a in actions for name in a.names)
    rejecting = frozenset(a.code for a in actions if values.ORIGIN in a.names)
    result = Result.NODES if grammar.labels else Result.VALUES
    result = Result.TREE if grammar.builds_tree else result
    is_located = (
        has_spans or rejecting or result is not Result.VALUES or not options.is_lr
    )
    may_recover = options.recovery or grammar.error_token is not None
    used = _names_used(grammar, [*(a.code for a in actions), *hooks])
    wants_recovery = not options.lean or bool(used & _NAMES_OF_RECOVERY)
    return Features(
        result,
        bool(is_located),
        tuple(actions),
        hooks,
        has_spans,
        rejecting,
        uses_ctx,
        makes_ctx=grammar.file.context is not None and (uses_ctx or bool(hooks)),
        hooks_see_actions=bool(actions) and any("ctx" in c.free_names for c in hooks),
        recovers=may_recover and options.is_lr and wants_recovery,
        only_names=used if options.lean else None,
    )


def _names_used(grammar: Grammar, expressions: list[Code]) -> frozenset[str]:
    """The names that the grammar's Python reads, and does not define."""
    if not expressions and (grammar.builds_tree or not grammar.labels):
        return frozenset()
    file, names = grammar.file, set[str]()
    for code in filter(None, (*expressions, file.context)):
        names |= code.free_names
    names.update(*(block.read_names for block in file.blocks))
    defined = (block.defined_names for block in file.blocks)
    return frozenset(names.difference(grammar.labels, *defined))


def steps_see_every_token(grammar: Grammar) -> bool:
    """Whether a step of the scanner must see each token, so that no fast path may pass it."""
    return grammar.file.indent is not None or bool(grammar.supplied_by("%forced"))


def obstacle_in_features(grammar: Grammar, options: Options) -> Obstacle | None:
    """What needs the offsets of tokens, which a bulk scan finds no faster."""
    features = features_of(grammar, options)
    is_tree = features.result is Result.TREE
    needs = {
        f"{options.algorithm} needs": not options.is_lr,
        "%bytes needs": grammar.file.is_bytes,
        "--stream needs": options.stream,
        "--trivia needs": options.trivia,
        "labels need": features.result is Result.NODES,
        "span() needs": features.has_spans,
        "an action that may raise a ParseError with no offset needs": features.rejecting,
        "recovery in a parse tree needs": is_tree and features.recovers,
    }
    found = (f"{what} the offsets of tokens" for what, holds in needs.items() if holds)
    return next(map(Obstacle, found), None)
