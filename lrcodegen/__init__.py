"""An LR(1) parser generator that writes fast, standalone Python modules."""

from typing import TYPE_CHECKING

from lrcodegen.grammar.diagnostics import Diagnostic, GrammarError
from lrcodegen.version import __version__

__all__ = [
    "Diagnostic",
    "GrammarError",
    "__version__",
    "generate",
    "generate_file",
    "load",
]

if TYPE_CHECKING:
    from lrcodegen.api import generate, generate_file, load
else:
    # Build tools import the hooks for every project, so the generator waits to be used.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from lrcodegen import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
