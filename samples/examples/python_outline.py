"""Prints the classes and functions of a Python file.

lrcodegen samples/python.bnf -o build/python_parser.py
PYTHONPATH=build python samples/examples/python_outline.py FILE.py
"""

import sys
from pathlib import Path

import python_parser as python


class Outline(python.Visitor):
    depth = 0

    def visit_ClassDef(self, node: python.ClassDef) -> None:
        self.show(f"class {node.name}", node)

    def visit_FunctionDef(self, node: python.FunctionDef) -> None:
        names = [each.variable.name for each in node.parameters or () if each.variable]
        self.show(f"def {node.name}({', '.join(names)})", node)

    def show(self, heading: str, node: python.Node) -> None:
        print("  " * self.depth + heading)
        self.depth += 1
        self.generic_visit(node)
        self.depth -= 1


if __name__ == "__main__":
    Outline().visit(python.parse(Path(sys.argv[1]).read_bytes(), filename=sys.argv[1]))
