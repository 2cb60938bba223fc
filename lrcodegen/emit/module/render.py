"""Puts the plans through the templates, and links the result."""

from __future__ import annotations

import operator
import re
import shlex
from functools import cache
from pathlib import PurePath
from typing import Any

import jinja2

from lrcodegen.classic.methods import ClassicTable
from lrcodegen.emit import layout
from lrcodegen.emit.drivers.choice import plan_driver
from lrcodegen.emit.features import Features, Result, features_of
from lrcodegen.emit.module import exports
from lrcodegen.emit.module.hygiene import Hygiene
from lrcodegen.emit.module.imports import import_lines, split_user_code
from lrcodegen.emit.module.linker import Linker
from lrcodegen.emit.recovery import plan_recovery
from lrcodegen.emit.reducing.actions import user_expression
from lrcodegen.emit.reducing.namespace import Namespace, Outlined
from lrcodegen.emit.reducing.node_types import infer_types
from lrcodegen.emit.reducing.reductions import Reducer
from lrcodegen.emit.scanning import Scanning
from lrcodegen.emit.streaming import Streaming
from lrcodegen.grammar.model import END_KIND, Grammar, members
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.unicode import portable_repr, printable
from lrcodegen.options import Options
from lrcodegen.output.templating import environment
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.scanner.planning.bulk import Bulk
from lrcodegen.version import __version__


def render_module(
    machine: Machine,
    method: ClassicTable | None,
    scanner: ScannerPlan,
    options: Options,
) -> str:
    grammar = machine.table.grammar
    features = features_of(grammar, options, isinstance(machine.bulk, Bulk))
    blocks = grammar.file.blocks if features.has_python else ()
    user = split_user_code(blocks)
    hygiene = Hygiene({*user.defined, *grammar.labels}, user.may_clash)
    model = _model(machine, method, scanner, options, features, hygiene)
    from_runtime = exports.runtime_names(features, options)
    withheld = [] if features.recovers else ["Token.missing", "ParseError.repairs"]
    if "_LookingBack" not in model["bases"]:
        withheld += ["ParseError.incomplete", "ParseError.__reduce__"]
    linker = Linker(model["bases"], withheld, grammar.file.is_bytes)
    roots = {*from_runtime, "Any", "re"}

    def need(*names: str) -> str:
        """Templates call this for a name of the standard library's."""
        roots.update(names)
        return ""

    model |= {
        "need": need,
        "runtime": linker.runtime,
        "table": linker.table,
        "blocks": [layout.module(hygiene.protect(block)) for block in user.blocks],
    }
    body = linker.linked(render_template("module/body.py.jinja", model), roots)
    body = hygiene.separate("\n".join([*linker.type_aliases(), "\0", body]))
    type_aliases, body = body.split("\0\n", 1)
    used = linker.names | (
        {"_builtins"} if hygiene.clashing and "_builtins." in body else set()
    )
    imports, type_imports = import_lines(used, user.imports, hygiene)
    name = printable(PurePath(grammar.file.source.name).name)
    public = [
        *model["functions"],
        *from_runtime,
        *grammar.labels,
        *model["types"].aliases,
    ]
    head = {
        "grammar_name": name,
        "version": __version__,
        "command": shlex.join(["lrcodegen", name, *options.arguments()]),
        "remarks": [],
        "imports": imports,
        "type_imports": type_imports,
        "type_aliases": type_aliases,
        "exported": exports.exported(public, blocks),
    }
    text = render_template("module/head.py.jinja", head) + body
    return layout.module(text) + "\n" if hygiene.clashing else text


def _model(
    machine: Machine,
    method: ClassicTable | None,
    scanner: ScannerPlan,
    options: Options,
    features: Features,
    hygiene: Hygiene,
) -> dict[str, Any]:
    grammar = machine.table.grammar
    namespace = Namespace(grammar, features, hygiene)
    scanning = Scanning(scanner, machine, features, options, hygiene)
    driver = plan_driver(
        machine, method, options, Reducer(namespace), scanning.mode_names
    )
    outlined = sorted(namespace.outlined.values(), key=lambda each: each.name)
    if grammar.file.context is not None and features.makes_ctx:
        context = user_expression(grammar.file.context, hygiene)
        outlined.append(Outlined("_default_ctx", (), context))
    around = {
        "_Trivia": options.trivia,
        "_PausedCollector": features.result is not Result.VALUES,
    }
    return {
        "grammar": grammar,
        "options": options,
        "features": features,
        "tokens": features.tokens,
        "functions": exports.functions_of(features, options),
        "bases": [name for name, is_chosen in around.items() if is_chosen]
        + scanning.classes,
        "scanning": scanning,
        "streaming": Streaming(scanning, driver.states),
        "driver": driver,
        "method": method,
        "plan": driver.plan,
        "recovery": features.recovers
        and plan_recovery(machine, scanner, driver.states),
        "outlined": outlined,
        "types": infer_types(grammar, hygiene),
        "kinds": [*(quoted(terminal.kind) for terminal in grammar.terminals), '""'],
        "descriptions": _descriptions(grammar),
    }


def _descriptions(grammar: Grammar) -> dict[str, str]:
    """By kind, what messages call it."""
    shown = ascii if grammar.file.is_bytes else portable_repr
    found = {
        terminal.kind: terminal.description
        or (terminal.name if terminal.literal is None else shown(terminal.literal))
        for number, terminal in enumerate(grammar.terminals)
        if number != grammar.error_token
    }
    return found | {END_KIND: "end of input"}


def render_template(template: str, model: dict[str, Any]) -> str:
    return _environment().get_template(template).render(model)


@cache
def _environment() -> jinja2.Environment:
    made = environment()
    made.filters.update(
        quoted=_literal,
        raw=layout.raw,
        printable=printable,
        in_docstring=lambda text: re.sub(r'[\\"]', r"\\\g<0>", printable(text)),
        members=lambda tokens: list(members(tokens)),
        filled=layout.filled,
        as_tuple=layout.as_tuple,
        suffixed=operator.add,
        looked_up_in=lambda key, table: table[key],
        pairs=lambda entries, keys=None: [
            f"{key if keys is None else keys[key]}: {value}"
            for key, value in entries.items()
        ],
        entries=lambda pairs: [f"{quoted(k)}: {_literal(v)}" for k, v in pairs.items()],
    )
    made.globals.update(
        statement=layout.statement,
        returning=layout.returning,
        header=layout.header,
        formatted=layout.module,
        collection=layout.collection,
        table_entry=layout.table_entry,
        table_call=layout.table_call,
        row=layout.row,
        rule_entry=layout.rule_entry,
        strings=layout.strings,
        pushing=layout.pushing,
        remark_on=layout.remark_on,
    )
    return made


def _literal(value: object) -> str:
    if isinstance(value, tuple):
        return layout.as_tuple(map(_literal, value))
    return quoted(value) if isinstance(value, str) else repr(value)
