"""Lets a grammar define any name, even one that the generated code uses.

The grammar's name stays, since it is public. While the module is rendered it carries a
mark; then the generated code's own uses are renamed, and the mark is taken off.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cache

from lrcodegen.emit.module.definitions import runtime_texts
from lrcodegen.grammar.python.library import BUILTINS
from lrcodegen.grammar.python.pieces import without_strings
from lrcodegen.grammar.scoping import HELPER_NAMES
from lrcodegen.output.templating import template_words

_MARK = "__of_the_grammar"
_KEPT = ("_", "None", "True", "False")  # these mean nothing under another name
# The names that are made from those of the grammar's rules and tokens.
_DERIVED = re.compile(
    r"_(state|rule|reduce|action|scan|match|RE|PROBE|SET|MODE|TOKENS|FIRST|USUAL)(_\w+)?"
)


class Hygiene:
    """`imported` are the names that the generated code may import."""

    def __init__(self, defined: Iterable[str], imported: frozenset[str]) -> None:
        self.clashing = {
            name
            for name in defined
            if name in imported
            or name in HELPER_NAMES
            or _DERIVED.fullmatch(name)
            or (
                name in _own_words() and name not in _KEPT and not name.startswith("__")
            )
            and (name.startswith("_") or name in BUILTINS)
        }
        self._names = "|".join(sorted(self.clashing))

    def protect(self, user_code: str) -> str:
        if not self.clashing:
            return user_code
        return re.sub(rf"\b(?:{self._names})\b", rf"\g<0>{_MARK}", user_code)

    def own_name(self, name: str) -> str:
        """What the generated code calls something of its own."""
        if name not in self.clashing:
            return name
        return f"_builtins.{name}" if name in BUILTINS else f"_own_{name}"

    def separate(self, code: str) -> str:
        if not self.clashing:
            return code
        name = rf"(?<![\w.])(?:{self._names})\b(?!=[^=])"
        parts, done = [], 0
        for found in re.finditer(name, without_strings(code)):
            parts += [code[done : found.start()], self.own_name(found[0])]
            done = found.end()
        return "".join([*parts, code[done:]]).replace(_MARK, "")


@cache
def _own_words() -> frozenset[str]:
    """Every name that the runtime or a template could define or use."""
    codes = (without_strings(text) for text, _ in runtime_texts().values())
    return template_words().union(*(re.findall(r"(?<![\w.])\w+", c) for c in codes))
