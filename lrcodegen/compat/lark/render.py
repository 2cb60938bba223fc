"""Renders a Lark module: the runtime, and then the grammar's tables."""

from __future__ import annotations

import shlex
from dataclasses import replace
from pathlib import Path

from lrcodegen.compat.bundling import bundle
from lrcodegen.compat.lark.plan import Plan
from lrcodegen.compat.lark.settings import Settings
from lrcodegen.compat.spelling import word_lines
from lrcodegen.emit.module import exports
from lrcodegen.emit.module.imports import Import, lines_of
from lrcodegen.emit.module.render import render_template
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.unicode import printable
from lrcodegen.options import Options
from lrcodegen.version import __version__

_RUNTIME = Path(__file__).with_name("runtime")
_RESULTS = ("nodes", "errors")
_TOOLS = ("transformers", "visitors", "indenter")
_ENGINE = (
    *("building", "terminals", "automaton", "scanner", "parser"),
    *("options", "standalone"),
)
# Under classes=lark, where that package has the names of each file.
_HOMES = {
    "nodes": "lark.tree",
    "errors": "lark.exceptions",
    "transformers": "lark.visitors",
    "visitors": "lark.visitors",
    "indenter": "lark.indenter",
    "Token": "lark.lexer",
    "PostLex": "lark.lark",
}


def render_module(plan: Plan, options: Options) -> str:
    lark = plan.lowered.lark
    settings = lark.settings
    classes = (*_RESULTS, *(() if options.lean else _TOOLS))
    own, borrowed = ((), classes) if settings.classes else (classes, ())
    reducing = ["reducing"] if options.backend == "tables" else []
    runtime = bundle(_RUNTIME, [*own, *_ENGINE, *reducing])
    packages = {
        Import(_home_of(name, stem, settings.classes), name)
        for stem in borrowed
        for name in bundle(_RUNTIME, [stem]).public_names
    }
    exported = [*runtime.public_names, *(each.name for each in packages)]
    if settings.regex:
        packages.add(Import("regex"))
    else:
        runtime = replace(runtime, imports=runtime.imports | {Import("re")})
    near = {each for each in packages if each.module.startswith(".")}
    name = printable(lark.sources[0].label)
    head = {
        "grammar_name": name,
        "version": __version__,
        "command": shlex.join(["lrcodegen", name, *options.arguments()]),
        "remarks": _remarks(settings),
        "imports": [
            *filter(
                None,
                [runtime.run_time_imports, *map(lines_of, (packages - near, near))],
            )
        ],
        "type_imports": runtime.type_imports,
        "type_aliases": "",
        "exported": exports.exported([*exported, "Lark_StandAlone", "logger"], ()),
    }
    body = {
        "runtime": runtime.text,
        "plan": plan,
        "backend": options.backend,
        "engine": "regex" if settings.regex else "re",
        "ignored": sorted(map(quoted, set(lark.ignored))),
        "options": _built_in(settings),
        "word_lines": word_lines,
    }
    text = render_template("module/head.py.jinja", head)
    return text + render_template("compat/lark/body.py.jinja", body)


def _home_of(name: str, stem: str, module: str) -> str:
    return _HOMES.get(name, _HOMES[stem]) if module == "lark" else module


def _remarks(settings: Settings) -> list[str]:
    remarks = ["Call Lark_StandAlone().parse(text)."]
    if settings.classes == "lark":
        remarks.append("It needs the lark package, whose classes it builds.")
    elif settings.classes:
        remarks.append(f"It builds the classes of {settings.classes}.")
    else:
        remarks.append(
            "Use the Transformer and the visitors of this module on its trees:"
        )
        remarks.append("those of the lark package would pass them over.")
    if settings.regex:
        remarks.append("It needs the regex package.")
    return remarks


def _built_in(settings: Settings) -> list[str]:
    """The entries of the module's options."""
    names = (
        "lexer priority keep_all_tokens maybe_placeholders regex g_regex_flags "
        "use_bytes strict propagate_positions"
    )
    values = {name: getattr(settings, name) for name in names.split()}
    values |= {"parser": "lalr", "start": list(settings.start)}
    return [
        repr({name: value})[1:-1].replace("'", '"') for name, value in values.items()
    ]
