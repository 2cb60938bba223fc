"""Prints the tables that each statement of an SQL file names.

lrcodegen samples/sql.bnf -o build/sql_parser.py
PYTHONPATH=build python samples/examples/sql_tables.py FILE.sql
"""

import sys
from pathlib import Path

import sql_parser as sql

if __name__ == "__main__":
    script = sql.parse(Path(sys.argv[1]).read_bytes(), filename=sys.argv[1])
    for statement in script.statements:
        tables = [node for node in sql.walk(statement) if isinstance(node, sql.Table)]
        print(f"{type(statement).__name__}:", *(".".join(each.path) for each in tables))
