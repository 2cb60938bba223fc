"""Choosing the cheapest way to call a rule's function

Each `p[1]` on a `YaccProduction` is a call in Python. So a function that only counts and
indexes `p` gets a plain list, and one that only copies `p[1]` is not called. Where a
function has several rules, only the branch for each counts. This is read from the function's
code at run time, so an edit cannot make it stale. Any use of `p` that is not known here
means that the function gets a `YaccProduction`.
"""

from __future__ import annotations

import dis
import re
from functools import lru_cache
from operator import eq, ge, gt, le, lt, ne
from types import CodeType, MethodType
from typing import Any

_COPIES, _TAKES_LIST, _TAKES_PRODUCTION = range(3)
_HAS_MORE_ARGUMENTS = 0x0C  # *args or **kwargs
_FINDING_NAMES = {"locals", "vars", "eval", "exec", "_getframe", "currentframe"}
_BRANCH = r"POP_JUMP_(FORWARD_)?IF_(TRUE|FALSE)"
_TESTS = {"==": eq, "!=": ne, "<": lt, "<=": le, ">": gt, ">=": ge}
_WORDS = {
    "BINARY_SUBSCR": "[]",
    "STORE_SUBSCR": "[]=",
    **dict.fromkeys(("CALL", "CALL_FUNCTION"), "call"),
    **dict.fromkeys(("RESUME", "NOP", "NOT_TAKEN", "EXTENDED_ARG", "PRECALL"), ""),
}


def _copy(p: Any) -> None:
    """Copy the only symbol. Other functions are compared with this one."""
    p[0] = p[1]


def _need_of(function: Any, size: int) -> int:
    """Say what a function must be given for a rule with `size` symbols."""
    code = getattr(function, "__code__", None)
    count = 2 if isinstance(function, MethodType) else 1
    if code is None or code.co_argcount != count or code.co_flags & _HAS_MORE_ARGUMENTS:
        return _TAKES_PRODUCTION
    return _need_of_code(code, size + 1)


@lru_cache(maxsize=4096)
def _need_of_code(code: CodeType, length: int) -> int:
    name = code.co_varnames[code.co_argcount - 1]
    if name in code.co_cellvars or _FINDING_NAMES.intersection(code.co_names):
        return _TAKES_PRODUCTION
    words = _executed_words(code, length) or [step[0] for step in _instructions(code)]
    if words == _executed_words(_copy.__code__, length):
        return _COPIES
    words = ["", *words, "", ""]
    for number in (n for n, word in enumerate(words) if word == "p"):
        before, _, second, third = words[number - 1 : number + 3]
        is_indexed = second.isdigit() and third in ("[]", "[]=")
        if not is_indexed and (before, second) != ("len", "call"):
            return _TAKES_PRODUCTION
    return _TAKES_LIST


def _executed_words(code: CodeType, length: int) -> list[str] | None:
    """Return the instructions that run, or None unless tests of `len(p)` decide that."""
    if getattr(code, "co_exceptiontable", None):
        return None
    words: list[str] = []
    resume = 0
    for word, offset, target in _instructions(code):
        if offset < resume:
            continue
        if target is None:
            words.append(word)
            if word.startswith("RETURN"):
                return words
            continue
        if target <= offset:
            return None
        if word != "JUMP_FORWARD":
            test, words = words[-5:], words[:-5]
            is_known = test[:-2] == ["len", "p", "call"] and test[3].isdigit()
            if not (is_known and test[4] in _TESTS and re.fullmatch(_BRANCH, word)):
                return None
            if _TESTS[test[4]](length, int(test[3])) != word.endswith("TRUE"):
                continue
        resume = target
    return None


@lru_cache(maxsize=64)
def _instructions(code: CodeType) -> list[tuple[str, int, int | None]]:
    """Return each instruction's version-independent name, offset and jump target."""
    name, steps = code.co_varnames[code.co_argcount - 1], []
    for each in dis.get_instructions(code):
        target = each.argval if each.opcode in (*dis.hasjrel, *dis.hasjabs) else None
        steps += [(word, each.offset, target) for word in _words(each, name)]
    return steps


def _words(instruction: dis.Instruction, name: str) -> list[str]:
    operation, value = instruction.opname, instruction.argval
    if "_FAST" in operation:  # one instruction may stand for two
        names = value if isinstance(value, tuple) else (value,)
        return ["p" if used == name else "local" for used in names]
    if operation in ("LOAD_CONST", "LOAD_SMALL_INT", "RETURN_CONST", "COMPARE_OP"):
        word = (
            str(value)
            if type(value) is int or operation == "COMPARE_OP"
            else "constant"
        )
        return [word, "RETURN_VALUE"] if operation == "RETURN_CONST" else [word]
    if operation == "LOAD_GLOBAL" and value == "len":
        return ["len"]
    if operation == "BINARY_OP" and instruction.argrepr == "[]":
        return ["[]"]
    return _WORDS.get(operation, operation).split()
