"""Prints each function of a preprocessed C file, with the functions that it calls.

lrcodegen samples/c.bnf -o build/c_parser.py
cc -E program.c > program.i
PYTHONPATH=build python samples/examples/c_functions.py program.i
"""

import sys
from pathlib import Path

import c_parser as c

if __name__ == "__main__":
    unit = c.parse(Path(sys.argv[1]).read_bytes(), filename=sys.argv[1])
    for function in unit.declarations:
        if isinstance(function, c.FunctionDefinition):
            called = {
                node.function.name
                for node in c.walk(function.body)
                if isinstance(node, c.Call) and isinstance(node.function, c.Name)
            }
            print(f"{c.layers(function.declarator)[-1].name}:", *sorted(called))
