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
from lrcodegen.emit.features import Features, features_of
from lrcodegen.emit.module import exports
from lrcodegen.emit.module.blocks import must_come_last
from lrcodegen.emit.module.definitions import read_runtime
from lrcodegen.emit.module.hygiene import Hygiene
from lrcodegen.emit.module.imports import import_lines, split_user_code
from lrcodegen.emit.module.linker import Linker
from lrcodegen.emit.recovery import plan_recovery
from lrcodegen.emit.reducing.namespace import Namespace, Outlined
from lrcodegen.emit.reducing.node_types import infer_types
from lrcodegen.emit.scanning import Scanning
from lrcodegen.emit.streaming import Streaming
from lrcodegen.emit.switches import switches_of
from lrcodegen.grammar.model import END_KIND, Grammar, members
from lrcodegen.grammar.scoping import HELPER_NAMES
from lrcodegen.grammar.syntax import quoted
from lrcodegen.grammar.text.unicode import portable_repr, printable
from lrcodegen.options import Options
from lrcodegen.output.templating import environment
from lrcodegen.scanner.machine import Machine
from lrcodegen.scanner.plan import ScannerPlan
from lrcodegen.version import __version__


def render_module(
    machine: Machine,
    method: ClassicTable | None,
    scanner: ScannerPlan,
    options: Options,
) -> str:
    grammar = machine.table.grammar
    features = features_of(grammar, options)
    blocks = grammar.file.blocks if features.has_python else ()
    user = split_user_code(blocks)
    hygiene = Hygiene({*user.defined, *grammar.labels}, user.may_clash)
    namespace = Namespace(grammar, features, hygiene, options.cites_lines)
    model = _model(Scanning(scanner, machine, namespace, options), method, options)
    from_runtime = exports.runtime_names(features, options)
    public = [
        *model["functions"],
        *from_runtime,
        *grammar.labels,
        *model["types"].aliases,
    ]
    linker = Linker(read_runtime(model["switches"]))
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
        "blocks_come_last": must_come_last(blocks, (*public, *HELPER_NAMES)),
    }
    words = _words_in_python(grammar, features)
    foreign = {*words, *map(hygiene.protect, words)}
    body = linker.linked(render_template("module/body.py.jinja", model), roots, foreign)
    body = hygiene.separate("\n".join([*linker.type_aliases(), "\0", body]))
    type_aliases, body = body.split("\0\n", 1)
    used = linker.names | (
        {"_builtins"} if hygiene.clashing and "_builtins." in body else set()
    )
    imports, type_imports = import_lines(used, user.imports, hygiene)
    name = printable(PurePath(grammar.file.source.name).name)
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
    scanning: Scanning, method: ClassicTable | None, options: Options
) -> dict[str, Any]:
    namespace, features = scanning.namespace, scanning.features
    grammar = namespace.grammar
    driver = plan_driver(scanning, method, options)
    is_direct = options.is_lr and options.backend == "direct"
    switches = switches_of(scanning, options, is_direct)
    direct = None
    if is_direct and driver.tables:
        # Slow to import, and the default back end never needs it.
        from lrcodegen.emit.direct.plan import plan_direct

        direct = plan_direct(scanning, driver.tables, switches)
    outlined = sorted(namespace.outlined.values(), key=lambda each: each.name)
    if grammar.file.context is not None and features.makes_ctx:
        context = namespace.expression(grammar.file.context, "%ctx")
        outlined.append(Outlined("_default_ctx", (), context))
    return {
        "grammar": grammar,
        "options": options,
        "features": features,
        "switches": switches,
        "functions": exports.functions_of(features, options),
        "scanning": scanning,
        "streaming": Streaming(
            scanning, driver.tables.names if driver.tables else None
        ),
        "driver": driver,
        "direct": direct,
        "method": method,
        "recovery": features.recovers and plan_recovery(grammar, scanning.plan),
        "outlined": outlined,
        "types": infer_types(grammar, namespace.hygiene),
        "kinds": [quoted(terminal.kind) for terminal in grammar.terminals],
        "descriptions": _descriptions(grammar),
    }


def _words_in_python(grammar: Grammar, features: Features) -> set[str]:
    """Every word in the Python that the grammar's author wrote."""
    file = grammar.file
    codes = [
        *(action.code for action in features.actions),
        *features.hooks,
        file.context,
    ]
    codes += (nonterminal.annotation for nonterminal in grammar.nonterminals)
    texts = [*(code.text for code in codes if code), *(b.text for b in file.blocks)]
    texts += (
        name for label in grammar.labels.items() for name in (label[0], *label[1])
    )
    texts += (name for action in features.actions for name in action.names)
    return set(re.findall(r"\w+", " ".join(texts)))


def _descriptions(grammar: Grammar) -> dict[str, str]:
    """What messages call each kind of token."""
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
        string_lines=layout.string_lines,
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
        entries=lambda pairs: [
            f"{_literal(k)}: {_literal(v)}" for k, v in pairs.items()
        ],
    )
    made.globals.update(
        statement=layout.statement,
        returning=layout.returning,
        header=layout.header,
        filled_statement=layout.filled_statement,
        filled_header=layout.filled_header,
        signature=layout.signature,
        formatted=layout.module,
        collection=layout.collection,
        table_entry=layout.table_entry,
        table_call=layout.table_call,
        row=layout.row,
        as_item=layout.as_item,
        strings=layout.strings,
        remark_on=layout.remark_on,
    )
    return made


def _literal(value: object) -> str:
    if isinstance(value, tuple):
        return layout.as_tuple(map(_literal, value))
    return quoted(value) if isinstance(value, str) else repr(value)
