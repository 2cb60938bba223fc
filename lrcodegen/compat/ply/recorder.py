"""Runs the user's code, in a process of its own, and records its lexers and grammars.

The module that is to be written is imported from a draft that has no tables. Its `lex` and
`yacc` then ask a `Recorder`, which makes the tables there and then, so the code can go on
to parse.
"""

from __future__ import annotations

import importlib.abc
import importlib.util
import os
import pickle
import sys
import traceback
from collections.abc import Sequence
from dataclasses import dataclass, field
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from lrcodegen.compat.ply.grammar import FaultyGrammar, Grammar, checked
from lrcodegen.compat.ply.packing import packed
from lrcodegen.compat.ply.tables import Tables, build_tables

_DRAFT = "<the parser's draft>"


@dataclass
class Recording:
    grammars: dict[str, tuple[Grammar, Tables]] = field(default_factory=dict)
    patterns: set[tuple[str, int]] = field(default_factory=set)
    docstrings: dict[str, set[str]] = field(default_factory=dict)  # by qualified name
    failure: str = ""
    was_imported: bool = False
    uses_ply: bool = False
    # The last part of each name that the code has tried to import, found or not.
    imports: set[str] = field(default_factory=set)


class Recorder(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, output: str, draft: str) -> None:
        self.output, self.draft = os.path.realpath(output), draft
        self.recording = Recording()
        self.module: Any = None

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        last_part = name.rpartition(".")[2]
        self.recording.imports.add(last_part)
        for folder in sys.path if path is None else path:
            stem = os.path.join(folder, last_part)
            for file in (f"{stem}.py", os.path.join(stem, "__init__.py")):
                if os.path.realpath(file) == self.output:
                    return importlib.util.spec_from_file_location(
                        name, file, loader=self
                    )
        return None

    def exec_module(self, module: ModuleType) -> None:
        exec(compile(self.draft, _DRAFT, "exec"), vars(module))
        self.attach(module)

    def attach(self, module: ModuleType) -> None:
        self.module, self.recording.was_imported = module, True
        self.module._RECORDED = self

    @property
    def docstrings(self) -> dict[str, str]:
        return {}

    def pattern(self, regex: str, flags: int, owner: Any) -> None:
        self.recording.patterns.add((regex, flags))
        if callable(owner) and not hasattr(owner, "regex"):
            self.recording.docstrings.setdefault(owner.__qualname__, set()).add(regex)

    def tables(self, read: Any) -> tuple[str, Any, list[str]]:
        if read.signature not in self.recording.grammars:
            try:
                grammar = checked(read)
            except FaultyGrammar as fault:
                raise self.module.GrammarError(str(fault)) from None
            self.recording.grammars[read.signature] = grammar, build_tables(grammar)
        names = [rule.function for rule in read.rules]
        rows = vars(packed(self.recording.grammars[read.signature][1]))
        return read.signature, self.module._Tables(functions="", **rows), names


def _failure(error: BaseException, number: int) -> str:
    """With the last place in the user's own files."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [each for each in frames[1:] if not each.filename.startswith("<")]
    own = [each for each in own if each.filename != __file__]
    place = f"{own[-1].filename}:{own[-1].lineno}" if own else "lrcodegen"
    lines = [f"{place}: error: --run {number} raised {type(error).__name__}: {error}"]
    return "\n".join(lines + [f"    {each.line}" for each in own[-1:] if each.line])


def main(job: str) -> None:
    """The file `job` has the output's name, the draft and the codes. It gets the recording."""
    with open(job, "rb") as file:
        output, draft, codes = pickle.load(file)
    recorder = Recorder(output, draft)
    sys.meta_path.insert(0, recorder)
    sys.argv[:] = ["-c"]
    script = sys.modules["__main__"] = ModuleType("__main__")
    for number, code in enumerate(codes, 1):
        try:
            exec(compile(code, "<--run>", "exec", dont_inherit=True), vars(script))
        except (Exception, SystemExit) as error:
            if not isinstance(error, SystemExit) or error.code not in (None, 0):
                recorder.recording.failure = _failure(error, number)
                break
    modules = (
        vars(each) for each in list(sys.modules.values()) if type(each) is ModuleType
    )
    recorder.recording.uses_ply = any("__tabversion__" in each for each in modules)
    with open(job, "wb") as file:
        pickle.dump(recorder.recording, file)
