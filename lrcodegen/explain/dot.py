"""Quotes text for Graphviz."""

from __future__ import annotations

from lrcodegen.grammar.text.unicode import printable


def dot_string(*lines: str) -> str:
    """Quote lines as one label. Several lines are aligned to the left."""
    escaped = [
        printable(line).replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;")
        for line in lines
    ]
    if len(lines) == 1:
        return f'"{escaped[0]}"'
    return '"' + "".join(line + r"\l" for line in escaped) + '"'
