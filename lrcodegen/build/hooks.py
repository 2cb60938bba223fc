"""What the setuptools and hatch hooks share."""

from __future__ import annotations

import sys
from collections.abc import Iterable

from lrcodegen.build.settings import Target
from lrcodegen.files import write_parser
from lrcodegen.grammar.decoding import read_source
from lrcodegen.grammar.diagnostics import GrammarError, Reporter
from lrcodegen.pipeline import compile_grammar


def generate_targets(targets: Iterable[Target]) -> None:
    """Writes into the source tree, where wheels, sdists and editable installs all look.

    A fault ends the build with its diagnostics alone, not with a traceback.
    """
    for target in targets:
        reporter = Reporter()
        try:
            code = compile_grammar(
                read_source(target.grammar), target.options, reporter
            )
            write_parser(target.output, code, target.grammar)
        except (GrammarError, OSError) as error:
            raise SystemExit(str(error)) from None
        for diagnostic in reporter.diagnostics:
            print(diagnostic, file=sys.stderr)
