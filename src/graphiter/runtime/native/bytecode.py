"""What a function reads from outside itself."""

from __future__ import annotations

import dis
from functools import lru_cache
from types import CodeType
from typing import NamedTuple


class Reads(NamedTuple):
    outer: dict[str, set[tuple[str, ...]]]
    """For each global and closure variable, the chains of attributes read from it; () for a bare use."""
    local: frozenset[str]
    """The parameters and local variables that are used."""
    obstacle: str | None
    """Why the function cannot be given its outer values as arguments, if so."""


@lru_cache(maxsize=1024)
def reads(code: CodeType) -> Reads:
    outer: dict[str, set[tuple[str, ...]]] = {}
    local = set(code.co_cellvars)
    obstacle = "it handles exceptions" if code.co_exceptiontable else None
    instructions = [i for i in dis.get_instructions(code) if i.opname != "EXTENDED_ARG"]
    for at, instruction in enumerate(instructions):
        operation, name = instruction.opname, instruction.argval
        if operation == "LOAD_GLOBAL" or (operation == "LOAD_DEREF" and name in code.co_freevars):
            end = at + 1
            while instructions[end].opname in ("LOAD_ATTR", "LOAD_METHOD") and not instructions[end].is_jump_target:
                end += 1
            outer.setdefault(name, set()).add(tuple(i.argval for i in instructions[at + 1 : end]))
        elif "LOAD_FAST" in operation:
            local.update(name if isinstance(name, tuple) else [name])
        elif operation in ("STORE_GLOBAL", "STORE_DEREF", "STORE_ATTR", "IMPORT_NAME"):
            obstacle = f"it assigns to {name!r}"
    if any(isinstance(constant, CodeType) for constant in code.co_consts):
        obstacle = "it holds an inner function, a comprehension or a generator"
    return Reads(outer, frozenset(local), obstacle)
