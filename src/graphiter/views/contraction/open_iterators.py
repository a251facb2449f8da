"""Finds where an algorithm's text changes a `ContractedGraph` while an iterator over that may still go on.

Such an iterator would give other edges in a copy of the run, and on each engine.
"""

from __future__ import annotations

import ast
from typing import TYPE_CHECKING

from graphiter.core.slot_iterator import OPENED_BY

if TYPE_CHECKING:
    from graphiter.runtime.rewriting.program import Program

_CHANGING = ("contract", "contract_cycle", "contract_paths", "expand")
_READ_AT_ONCE = (all, any, bool, dict, frozenset, len, list, max, min, next, set, sorted, sum, tuple)


def change_under_an_iterator(program: Program, site: str) -> str | None:
    """What is wrong, if anything. The view lies in the variable `site`."""
    text = _Text(program, site)
    for statement in program.statements:
        for node in ast.walk(statement.node) if statement.node else ():
            match node:
                case ast.Call(ast.Attribute(ast.Name(owner), method)) if owner in text.views and method in _CHANGING:
                    if text.holders & program.flow.live_after(statement.number):
                        return f"{statement.origins[-1]} changes {site!r} while an iterator over it may go on"
    return None


class _Text:
    """`views` are the variables that may hold the view, and `holders` those that may hold an iterator over it."""

    def __init__(self, program: Program, site: str) -> None:
        self.names, self.views, self.holders = program.names, {site}, set[str]()
        known = 0
        while known < (known := len(self.views) + len(self.holders)):
            for statement in program.statements:
                self.follow(statement.node, set(program.flow.writes[statement.number]))

    def follow(self, node: ast.AST | None, written: set[str]) -> None:
        match node:
            case ast.Assign([ast.Name(name)], ast.Name(other)) if other in self.views:
                self.views.add(name)
            case ast.Assign([ast.Subscript(ast.Name(store))], value) if self.holds(value):
                self.holders.add(store)
            case ast.Assign(_, value) if self.holds(value):
                self.holders |= written
            case ast.Expr(ast.Call(ast.Attribute(ast.Name(store)), given)) if any(map(self.holds, given)):
                self.holders.add(store)

    def holds(self, node: ast.expr) -> bool:
        match node:
            case ast.Name(name):
                return name in self.holders
            case ast.Attribute(ast.Name(owner), name) if owner in self.views:
                return name in (*OPENED_BY, "nodes", "edges")
            case ast.Tuple(items) | ast.List(items):
                return any(map(self.holds, items))
            case ast.Subscript(owner):
                return self.holds(owner)
            case ast.IfExp(_, then, otherwise):
                return self.holds(then) or self.holds(otherwise)
            case ast.Call(callee, given):
                function = self.names.value_of(callee)
                if any(function is each for each in _READ_AT_ONCE):
                    return False
                if hasattr(function, "_native_place") and any(getattr(a, "id", None) in self.views for a in given):
                    return True
                is_method = isinstance(callee, ast.Attribute) and self.holds(callee.value)
                return is_method or any(map(self.holds, [callee, *given]))
        return False
