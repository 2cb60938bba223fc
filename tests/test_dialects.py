"""The rest of lrcodegen reaches Lark and PLY through two files alone."""

import ast

from support.paths import ROOT

PACKAGE = ROOT / "lrcodegen"


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{each.name}" for each in node.names)


def test_only_the_dispatcher_and_the_ply_command_import_compat():
    importers = {
        path.relative_to(PACKAGE).as_posix()
        for path in PACKAGE.rglob("*.py")
        if not path.is_relative_to(PACKAGE / "compat")
        and any("compat" in name.split(".") for name in imported_by(path))
    }
    assert importers == {"dialects.py", "cli/ply.py"}
