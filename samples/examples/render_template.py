"""Fills a template in with the environment's variables.

lrcodegen samples/template.bnf -o build/template_parser.py
PYTHONPATH=build python samples/examples/render_template.py FILE
"""

import os
import re
import sys
from collections.abc import Callable, Mapping
from pathlib import Path

import template_parser as template

FILTERS: dict[str, Callable[[str], str]] = {"upper": str.upper, "lower": str.lower}


def render(node: template.Expression | template.Text, names: Mapping[str, str]) -> str:
    match node:
        case template.Template(parts):
            return "".join(render(part, names) for part in parts)
        case template.Text(text):
            return re.sub(r'\$(\$)|\\(")', r"\1\2", text)
        case template.Variable(name):
            return names.get(name, "")
        case template.Number(digits):
            return digits
        case template.Attribute(value, name):
            return str(getattr(Path(render(value, names)), name))
        case template.Filter(value, name):
            return FILTERS[name](render(value, names))
        case template.Add(left, right):
            return render(left, names) + render(right, names)
        case template.Conditional(test, then, orelse):
            return render(then if render(test, names) else orelse, names)


if __name__ == "__main__":
    parsed = template.parse(Path(sys.argv[1]).read_bytes(), filename=sys.argv[1])
    print(render(parsed, os.environ), end="")
