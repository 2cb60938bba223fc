"""Settles the `if` statements of the runtime that test a switch."""

from __future__ import annotations

import ast
from collections.abc import Container, Sequence

_ENDS = (ast.Return, ast.Raise)


def settled(text: str, switches: Container[str], on: Container[str]) -> str:
    """The text with only the branches that are taken when just the switches `on` are."""
    settler = _Settler(text, switches, on)
    settler.settle_block(ast.parse(text).body)
    return "\n".join(line for line in settler.lines if line is not None)


class _Settler:
    """Edits the lines in place. One that is removed becomes None."""

    def __init__(self, text: str, switches: Container[str], on: Container[str]) -> None:
        self.original = text.split("\n")
        self.lines: list[str | None] = list(self.original)
        self.switches, self.on = switches, on

    def settle_block(self, block: Sequence[ast.stmt]) -> bool:
        """Say whether the block now ends in a `return` or a `raise`."""
        for statement in block:
            if isinstance(statement, ast.If) and self._switch_tests(statement.test):
                if self._settle_if(statement):
                    self._remove(_end(statement), _end(block[-1]))
                    return True
                continue
            for field in ("body", "orelse", "finalbody"):
                self.settle_block(getattr(statement, field, ()))
            for handler in getattr(statement, "handlers", ()):
                self.settle_block(handler.body)
        return bool(block) and isinstance(block[-1], _ENDS)

    def _settle_if(self, statement: ast.If) -> bool:
        """Say whether the branch that is sure to be taken leaves the function."""
        head, body_end = statement.lineno - 1, _end(statement.body[-1])
        tests = self._switch_tests(statement.test)
        others = _operands(statement.test)[len(tests) :]
        if not all(tests):
            self._remove(self._comments_above(head), body_end)
            return self._unindent(statement.orelse, body_end)
        if others:
            line, indent = self.original[head], statement.col_offset
            self.lines[head] = f"{line[:indent]}if {line[others[0].col_offset :]}"
            self.settle_block(statement.body)
            self.settle_block(statement.orelse)
            return False
        self._remove(body_end, _end(statement))
        return self._unindent(statement.body, head)

    def _unindent(self, branch: Sequence[ast.stmt], head: int) -> bool:
        """Put a branch in the place of its `if` or `else`, which is the line `head`."""
        if not branch:
            return False
        has_left = self.settle_block(branch)
        self._remove(head, head + (1 if self.original[head + 1] else 2))
        for number in range(head, _end(branch[-1])):
            if line := self.lines[number]:
                self.lines[number] = line[4:]
        return has_left

    def _switch_tests(self, test: ast.expr) -> list[bool]:
        """The values of the switches that a condition begins with."""
        found = []
        for operand in _operands(test):
            match operand:
                case ast.Name(id=name) if name in self.switches:
                    found.append(name in self.on)
                case ast.UnaryOp(ast.Not(), ast.Name(id=name)) if name in self.switches:
                    found.append(name not in self.on)
                case _:
                    break
        return found

    def _comments_above(self, line: int) -> int:
        while self.original[line - 1].lstrip().startswith("#"):
            line -= 1
        return line

    def _remove(self, start: int, end: int) -> None:
        self.lines[start:end] = [None] * (end - start)


def _operands(test: ast.expr) -> list[ast.expr]:
    is_conjunction = isinstance(test, ast.BoolOp) and isinstance(test.op, ast.And)
    return test.values if isinstance(test, ast.BoolOp) and is_conjunction else [test]


def _end(statement: ast.stmt) -> int:
    assert statement.end_lineno is not None
    return statement.end_lineno
