"""An LR(1) parser generator that writes fast, standalone Python modules."""

from lrcodegen.api import generate, generate_file, load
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
