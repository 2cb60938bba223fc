"""What a user's program can see of lrcodegen, as plain data.

Both the recording and the test look through this file, and only at what is public.
"""

import contextlib
import hashlib
import inspect
import io
import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import types
from pathlib import Path

import lrcodegen
from lrcodegen.cli import main

FORMAT = 1
COMMANDS = (
    *("", "generate", "analyze", "parse", "report", "build", "convert"),
    *("format", "lsp", "ply"),
)

_LONGEST_RESULT = 400
_EVERY_FEATURE = 's ::= a="a" => span()\n | b="b" @Label'
_MODULES = {
    "values": {},
    "trees": {"tree": True, "recovery": True, "trivia": True},
    "streams": {"stream": True},
    "lean": {"lean": True},
    "glr": {"algorithm": "glr"},
    "ll1": {"algorithm": "ll1"},
    "operator": {"algorithm": "operator"},
    "precedence": {"algorithm": "precedence"},
}


def load(parser, folder, backend):
    options = {**parser["options"], "backend": backend}
    if options.get("algorithm") in ("glr", "ll1", "operator", "precedence"):
        del options["backend"]
    if "file" not in parser:
        return lrcodegen.load(parser["grammar"], filename="g", **options)
    path = folder / "grammars" / parser["file"]
    return lrcodegen.load(path.read_bytes(), filename=str(path), **options)


def build(folder, scratch):
    """The modules that a release's settings give, by the name of their file."""
    shutil.copytree(folder / "grammars", scratch / "grammars")
    shutil.copy(folder / "settings.toml", scratch / "pyproject.toml")
    output_of("build", scratch)
    output_of("build", scratch, "--check")
    return {
        path.name: types.SimpleNamespace(**runpy.run_path(str(path)))
        for path in sorted((scratch / "out").glob("*.py"))
    }


def printed_by(program, scratch):
    """What a program's `main.py` prints, when it is run in a copy of its folder."""
    shutil.copytree(program, scratch, dirs_exist_ok=True)
    home = Path(lrcodegen.__file__).parents[1]
    done = subprocess.run(
        [sys.executable, "main.py"],
        cwd=scratch,
        env=os.environ | {"PYTHONPATH": str(home), "PYTHONUTF8": "1"},
        capture_output=True,
        encoding="utf-8",
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def result_of(module, function, given, arguments):
    arguments = {k: [] if k == "trivia" else v for k, v in arguments.items()}
    if arguments.pop("bytes", False):
        given = given.encode()
    if function.endswith("_tokens"):
        given = [(kind, kind.lower()) for kind in given.split()]
    try:
        if function == "iterparse":
            value = _streamed(module, given, **arguments)
        else:
            value = getattr(module, function)(given, **arguments)
        if function == "parse_all":
            value = sorted(_described(each, module) for each in value)
        elif function.startswith("recover") and not arguments:
            value = value[1][:1] or value  # what follows depends on the repair chosen
        text = _described(
            (value, arguments["trivia"]) if "trivia" in arguments else value, module
        )
    except module.ParseError as error:
        text = _described(error, module)
    except Exception as error:  # from the grammar's own Python
        text = f"raises {type(error).__name__}"
    if len(text) <= _LONGEST_RESULT:
        return text
    digest = hashlib.sha256(ascii(text).encode()).hexdigest()[:12]
    return f"{text[: _LONGEST_RESULT // 2]}...{digest}"


def _streamed(module, given, cut, on_error=False):
    """The values and errors of an input that comes in chunks of the size `cut`."""
    chunks = (given[start : start + cut] for start in range(0, len(given), cut))
    values, errors = [], []
    try:
        for value in module.iterparse(
            chunks, on_error=errors.append if on_error else None
        ):
            values.append(value)
    except module.ParseError as error:
        errors.append(error)
    return values, errors


def _described(value, module):
    def each(values):
        return ", ".join(_described(item, module) for item in values)

    name = type(value).__name__
    if isinstance(value, module.ParseError):
        place = f"{value.offset} {value.line}:{value.column}"
        ending = " incomplete" if value.incomplete else ""
        return f"{name}({place} {value.found!a} {value.expected!a}{ending})"
    if hasattr(value, "__match_args__") and hasattr(value, "start"):
        fields = [f for f in value.__match_args__ if f not in ("start", "end")]
        parts = (f"{f}={_described(getattr(value, f), module)}" for f in fields)
        if name in ("Tree", "Token"):
            parts = (part.partition("=")[2] for part in parts)
        return f"{name}({', '.join(parts)})@{value.start}:{value.end}"
    if isinstance(value, list):
        return f"[{each(value)}]"
    if isinstance(value, tuple):
        return f"({each(value)})"
    if isinstance(value, dict):
        return f"{{{each(value.items())}}}"
    return ascii(value)


def output_of(*arguments):
    output = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with contextlib.redirect_stdout(output):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as exit:
            assert not exit.code, arguments
    output.flush()
    return output.buffer.getvalue().decode()


def interface(folder):
    """By dotted name, the parameters of a function or class, or else None."""
    found = _members("lrcodegen", lrcodegen, lrcodegen.__all__)
    try:
        lrcodegen.generate("s ::= undefined")
    except lrcodegen.GrammarError as error:
        found |= _attributes("GrammarError()", error)
        found |= _attributes("Diagnostic()", error.diagnostics[0])
    for title, options in _MODULES.items():
        module = lrcodegen.load(_EVERY_FEATURE, **options)
        found |= _members(title, module, public_names(module))
        try:
            module.parse("")
        except module.ParseError as error:
            found |= _attributes(f"{title}.ParseError()", error)
    for command in COMMANDS:
        text = output_of(*command.split(), "--help")
        flags = re.findall(r"(?<![\w-])--?[a-z][a-z-]*[a-z]\b|(?<![\w-])-[a-z]\b", text)
        found |= dict.fromkeys(f"lrcodegen {command} {flag}" for flag in flags)
    analysis = output_of("analyze", folder / "grammars" / "calc.bnf", "--json")
    return found | dict.fromkeys(f"analyze --json: {k}" for k in json.loads(analysis))


def public_names(module):
    """Without what it merely imports."""
    own = module.parse.__module__
    return sorted(
        name
        for name, value in vars(module).items()
        if not name.startswith("_")
        and (getattr(value, "__module__", None) == own or hasattr(value, "__args__"))
    )


def _members(title, owner, names):
    found = {}
    for name in names:
        value = getattr(owner, name)
        found[f"{title}.{name}"] = _parameters(value)
        if inspect.isclass(value):
            bases = [base.__name__ for base in value.__mro__[1:-1]]
            bases = [base for base in bases if base[0] != "_"]
            found |= dict.fromkeys(f"{title}.{name} is a {base}" for base in bases)
            own = (base for base in value.__mro__ if base.__module__ != "builtins")
            public = sorted({n for base in own for n in vars(base) if n[0] != "_"})
            found |= _members(f"{title}.{name}", value, public)
    return found


def _attributes(title, instance):
    names = (name for name in dir(instance) if not hasattr(Exception, name))
    return dict.fromkeys(f"{title}.{name}" for name in names if name[0] != "_")


def _parameters(value):
    """Each as it would be written, with `*` before the ones that need their keyword."""
    if inspect.isclass(value):
        return _parameters(value.__init__)
    if not inspect.isfunction(value):
        return None
    signature = inspect.signature(value)
    plain = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    written = str(inspect.Signature(plain))[1:-1]
    return re.split(r", (?=[\w*/]+(?:[=,]|$))", written) if written else []
