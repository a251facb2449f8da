"""What is known of a call before it runs: whether it has effects, and whether its function can be pasted in."""

from __future__ import annotations

import ast
from collections.abc import Set
from types import FunctionType

from graphiter.core.compilable import is_ours
from graphiter.runtime.rewriting.scopes import INNER_SCOPES, MISSING, Names

GENERATOR = 0x20  # of `co_flags`; importing inspect for these would slow the start
_STARRED_OR_ASYNC = 0x04 | 0x08 | 0x80 | 0x200

_PURE_BUILTINS = (abs, bool, divmod, float, int, isinstance, iter, len, max, min, pow, range, round)
_PURE_METHODS = frozenset({"arcs", "cursor", "handles", "has_node", "least", "neighbours", "out", "targets_of"})
_TAKING_METHODS = frozenset({"pop", "popleft", "take", "union"})
"""The methods of graphiter's own stores that have both an effect and a result."""
_NOT_REWRITTEN = {
    ast.AsyncFor: "`async`",
    ast.AsyncWith: "`async`",
    ast.AsyncFunctionDef: "an inner function",
    ast.FunctionDef: "an inner function",
    ast.ClassDef: "an inner class",
    ast.Delete: "`del` of a variable",
    ast.Global: "`global`",
    ast.Nonlocal: "`nonlocal`",
    ast.Import: "`import`",
    ast.ImportFrom: "`import`",
    ast.Match: "`match`",
}


def has_effect(call: ast.Call, names: Names, in_ours: bool, readers: Set[str]) -> bool:
    callee = names.value_of(call.func)
    if callee is MISSING and isinstance(call.func, ast.Attribute):
        return call.func.attr in _TAKING_METHODS if in_ours else call.func.attr not in _PURE_METHODS
    if callee is MISSING:
        return not (in_ours or getattr(call.func, "id", "") in readers)  # a function among the arguments may have one
    module = getattr(callee, "__module__", None)
    pure = module in ("math", "graphiter.core.primitives") or any(callee is each for each in _PURE_BUILTINS)
    return not (pure or getattr(callee, "python_only", False))


def pasteable(call: ast.AST, names: Names, caller: FunctionType, generator: bool) -> FunctionType | None:
    """The function that is called, if it is a generator, or a plain helper from the caller's own package."""
    if not isinstance(call, ast.Call) or any(isinstance(each, ast.Starred) for each in call.args):
        return None
    callee = names.value_of(call.func)
    callee = getattr(callee, "_generator", callee)
    if not isinstance(callee, FunctionType) or any(keyword.arg is None for keyword in call.keywords):
        return None
    flags, module = callee.__code__.co_flags, callee.__module__ or ""
    if flags & _STARRED_OR_ASYNC or bool(flags & GENERATOR) != generator or getattr(callee, "python_only", False):
        return None
    if is_ours(callee):
        return callee if is_ours(caller) and module.startswith("graphiter.algorithms.") else None
    return callee if generator or module.partition(".")[0] == (caller.__module__ or "").partition(".")[0] else None


def obstacle_in(definition: ast.FunctionDef) -> tuple[str, int] | None:
    """What keeps a function from being rewritten, and its line in the tree."""
    passed = {id(each) for node in ast.walk(definition) if isinstance(node, ast.Call) for each in _used_at_once(node)}
    for node in (node for statement in definition.body for node in ast.walk(statement)):
        what = _NOT_REWRITTEN.get(type(node))
        if isinstance(node, ast.Delete) and all(isinstance(each, ast.Subscript) for each in node.targets):
            what = None
        elif isinstance(node, ast.Lambda | ast.GeneratorExp) and id(node) not in passed:
            what = "a lambda or a generator expression that outlives its statement"
        elif isinstance(node, INNER_SCOPES) and any(isinstance(each, ast.NamedExpr) for each in ast.walk(node)):
            what = "`:=` in a comprehension"
        elif isinstance(node, ast.Try | ast.TryStar | ast.With) and _is_left_early(node):
            what = "`try` or `with` around a yield or a jump"
        elif isinstance(node, ast.Name) and node.id in ("locals", "vars", "eval", "exec", "super"):
            what = None if node.id in _parameters_and_variables(definition) else f"`{node.id}`"
        if what:
            return what, getattr(node, "lineno", 2)
    return None


def _used_at_once(call: ast.Call) -> list[ast.expr]:
    """The arguments that are known to be done with when the call returns."""
    name = getattr(call.func, "id", None) or getattr(call.func, "attr", None)
    eager = ("all", "any", "dict", "extend", "frozenset", "fsum", "join", "list", "max", "min", "next", "set")
    if name in (*eager, "sort", "sorted", "sum", "tuple", "update", "Counter", "deque", "Deque", "Stack", "Table"):
        return [*call.args[:1], *(keyword.value for keyword in call.keywords if keyword.arg == "key")]
    return call.args[1:] if name == "NodeSet" else []


def _parameters_and_variables(definition: ast.FunctionDef) -> set[str]:
    nodes = list(ast.walk(definition))
    assigned = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    return assigned | {node.arg for node in nodes if isinstance(node, ast.arg)}


def _is_left_early(block: ast.AST) -> bool:
    jumps = (ast.Yield, ast.YieldFrom, ast.Return, ast.Break, ast.Continue)
    return any(isinstance(node, jumps) for node in ast.walk(block))
