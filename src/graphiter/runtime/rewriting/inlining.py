"""Specialises a program for the interpreter, by putting the bodies of its parts' methods in place of their calls.

A call costs CPython more than most of these methods do, and `distance[v]` or `while queue` is a call too. Only
graphiter's own methods are inlined, and only the simple ones: a single `return` anywhere, or statements with at most
a final `return` where the call is all of a statement's expression. Everything else stays a call, so the result never
depends on what was inlined.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import count
from types import FunctionType

from graphiter.core.compilable import Part, is_ours
from graphiter.core.protocols import Reader
from graphiter.runtime.rewriting.scopes import INNER_SCOPES, names_in, outer_value, rebuilt
from graphiter.runtime.rewriting.source import Unsupported, definition_of
from graphiter.runtime.rewriting.statements import Statement, assign, load

_NOT_INLINED = (*INNER_SCOPES, ast.Yield, ast.YieldFrom, ast.Import, ast.ImportFrom, ast.Return, ast.Try)
_STARRED = 0x04 | 0x08  # of `co_flags`
_EXPRESSION_OF = {ast.Expr: "value", ast.Assign: "value", ast.If: "test", ast.For: "iter"}

_serial = count()


@cache
def _inlinable(function: object) -> tuple[list[str], list[ast.stmt], ast.expr] | None:
    """The parameters, the statements and the result."""
    if not (isinstance(function, FunctionType) and is_ours(function)) or getattr(function, "python_only", False):
        return None
    if function.__closure__ or function.__defaults__ or function.__code__.co_flags & _STARRED:
        return None
    if function.__code__.co_kwonlyargcount:
        return None
    try:
        definition = definition_of(function)
    except Unsupported:
        return None
    body = definition.body
    last = body.pop() if body and isinstance(body[-1], ast.Return) else None
    result = getattr(last, "value", None) or ast.Constant(None)
    if definition.decorator_list or any(isinstance(node, _NOT_INLINED) for node in _walk([*body, result])):
        return None
    return [each.arg for each in definition.args.args], body, result


def _walk(body: Sequence[ast.AST]) -> list[ast.AST]:
    return [node for statement in body for node in ast.walk(statement)]


def _copy(node: ast.AST) -> ast.AST:
    return rebuilt(node, _copy)


class Inliner:
    """`parts` gives an example of what each variable holds. What inlined code reads is added to `namespace`."""

    def __init__(self, parts: Mapping[str, object], namespace: dict[str, object]) -> None:
        self.parts, self.namespace = parts, namespace
        self.active: list[object] = []
        self.hoisted: dict[str, list[ast.stmt]] = {}
        self._held: set[str] = set()

    def rewritten(self, statement: Statement) -> tuple[list[ast.stmt], ast.AST | None]:
        """The statements to put before it, and what takes the place of its node."""
        node = statement.node and _copy(statement.node)
        before: list[ast.stmt] = []
        if statement.form == "while" and isinstance(node, ast.expr):
            node = self.expression(node, is_test=True)
        elif statement.form == "if" and isinstance(node, ast.expr):
            *before, test = self.statements([ast.If(node, [], [])])
            node = test.test  # type: ignore[attr-defined]
        elif isinstance(node, ast.Assign | ast.AugAssign | ast.Expr):
            done = self.statements([node])
            before, node = done[:-1], done[-1] if done else None
        return [self.hoist(each) for each in before], node and self.hoist(node)  # type: ignore[misc]

    def hoist(self, node: ast.AST) -> ast.AST:
        """Reads into variables the attributes of parts that stay the same objects while a program runs."""
        if isinstance(node, ast.Attribute) and (owner := self.part(node.value)) is not None:
            is_steady = node.attr in owner.steady or (self.part(node) is not None and is_ours(type(owner)))
            if is_steady and isinstance(node.ctx, ast.Load):
                if (name := f"({_path(node)})") not in self._held:
                    self._held.add(name)
                    self.hoisted.setdefault(names_in([node], ast.Load)[0], []).append(assign(name, node))
                return load(name)
        return node if isinstance(node, INNER_SCOPES) else rebuilt(node, self.hoist)

    def part(self, node: ast.AST) -> Part | None:
        """The part that an expression such as `weight.inner` stands for."""
        found = None
        if isinstance(node, ast.Name):
            found = self.parts.get(node.id)
        elif isinstance(node, ast.Attribute) and (owner := self.part(node.value)) is not None:
            found = getattr(owner, node.attr) if node.attr in owner.fields else None
        return found if isinstance(found, Part) else None

    def as_call(self, node: ast.AST, is_test: bool = False) -> tuple[object, list[ast.expr]] | None:
        """The function and the arguments that an expression or an assignment amounts to, if they are known."""
        method, arguments = "", []
        match node:
            case ast.Call(ast.Name(name), [owner], []) if self.namespace.get(name) is len:
                method, arguments = "__len__", [owner]
            case ast.Call(ast.Name("iter()"), [owner], []) if self.part(owner) is not None:
                method, arguments = "__iter__", [owner]
            case ast.Call(owner, rest, []) if isinstance(self.part(owner), Reader):
                method, arguments = "get", [owner, *rest]
            case ast.Call(ast.Name(name), rest, []):
                return self.namespace.get(name), rest
            case ast.Call(ast.Attribute(owner, name), rest, []):
                method, arguments = name, [owner, *rest]
            case ast.Subscript(owner, index, ast.Load()):
                method, arguments = "__getitem__", [owner, index]
            case ast.Assign([ast.Subscript(owner, index)], value):
                method, arguments = "__setitem__", [owner, index, value]
            case ast.Compare(item, [ast.In()], [owner]):
                method, arguments = "__contains__", [owner, item]
            case ast.Name() | ast.Attribute() if is_test:
                method, arguments = "__bool__", [node]
        part = self.part(arguments[0]) if arguments else None
        return None if part is None else (getattr(type(part), method, None), arguments)

    def expand(self, node: ast.AST, as_statement: bool, is_test: bool) -> tuple[list[ast.stmt], ast.expr] | None:
        """The statements and the expression that do what the node does."""
        function, arguments = self.as_call(node, is_test) or (None, [])
        found = _inlinable(function) if isinstance(function, FunctionType) and function not in self.active else None
        if found is None or len(arguments) != len(found[0]) or any(isinstance(a, ast.Starred) for a in arguments):
            return None
        parameters, body, result = found
        assigned, suffix = set(names_in([*body, result], ast.Store)), f"/{next(_serial)}"
        names: dict[str, ast.expr] = {name: load(name + suffix) for name in assigned}
        prelude: list[ast.stmt] = []
        complicated = [each for each in arguments if not self.is_simple(each)]
        for name, argument in zip(parameters, arguments, strict=True):
            movable = len(complicated) == 1 and len(body) <= 1 and _is_read_once(name, _walk([*body, result]))
            if name not in assigned and (self.is_simple(argument) or movable):
                names[name] = argument
            else:
                names[name] = load(name + suffix)
                prelude.append(assign(name + suffix, argument))
        if (prelude or body) and not as_statement:
            return None

        def renamed(node: ast.AST) -> ast.AST:
            if not isinstance(node, ast.Name):
                return rebuilt(node, renamed)
            if node.id not in names:
                self.namespace[node.id + suffix] = outer_value(function, node.id)  # type: ignore[arg-type]
                names[node.id] = load(node.id + suffix)
            new = names[node.id]
            return ast.Name(new.id, node.ctx) if isinstance(new, ast.Name) else _copy(new)

        statements = [*prelude, *map(renamed, body)]
        self.active.append(function)
        if as_statement:
            last = ast.If(renamed(result), [], []) if is_test else assign("", renamed(result))  # type: ignore[arg-type]
            *inlined, last = self.statements([*statements, last])  # type: ignore[list-item,assignment]
            outcome = getattr(last, _EXPRESSION_OF[type(last)])
        else:
            inlined, outcome = [], self.expression(renamed(result), is_test)  # type: ignore[arg-type]
        self.active.pop()
        return inlined, outcome

    def is_simple(self, node: ast.expr) -> bool:
        return isinstance(node, ast.Name | ast.Constant) or self.part(node) is not None

    def expression(self, node: ast.expr, is_test: bool = False) -> ast.expr:
        match node:
            case ast.Compare(item, [ast.NotIn()], [owner]) if self.part(owner) is not None:
                return ast.UnaryOp(ast.Not(), self.expression(ast.Compare(item, [ast.In()], [owner]), True))
            case ast.UnaryOp(ast.Not(), operand):
                return ast.UnaryOp(ast.Not(), self.expression(operand, True))
            case ast.BoolOp(operator, values):
                return ast.BoolOp(operator, [self.expression(each, is_test) for each in values])
            case ast.IfExp(test, then, otherwise):
                return ast.IfExp(self.expression(test, True), self.expression(then), self.expression(otherwise))
            case ast.Call(ast.Name(name), [value], []) if is_test and self.namespace.get(name) is bool:
                return self.expression(value, True)
        if isinstance(node, INNER_SCOPES):
            return node
        node = rebuilt(node, lambda each: self.expression(each) if isinstance(each, ast.expr) else each)
        expanded = self.expand(node, False, is_test)
        return expanded[1] if expanded else node

    def statements(self, body: list[ast.stmt]) -> list[ast.stmt]:
        result: list[ast.stmt] = []
        for statement in body:
            field = _EXPRESSION_OF.get(type(statement), "")
            value = getattr(statement, field, None)
            if isinstance(statement, ast.Expr) and self.is_hint(value):
                continue
            if isinstance(statement, ast.Assign) and (expanded := self.expand(statement, True, False)):
                result += expanded[0]
                continue
            expanded = self.expand(value, True, isinstance(statement, ast.If)) if value else None
            for name, child in ast.iter_fields(statement):
                if name in ("body", "orelse"):
                    setattr(statement, name, self.statements(child) or ([ast.Pass()] if child else []))
                elif name == field and expanded:
                    result += expanded[0]
                    setattr(statement, name, expanded[1])
                elif isinstance(child, ast.expr):
                    setattr(statement, name, self.expression(child, name == "test"))
            if not (isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)):
                result.append(statement)
        return result

    def is_hint(self, call: object) -> bool:
        """Only native code gains by a prefetch."""
        match call:
            case ast.Call(ast.Attribute(owner, "prefetch" | "prefetch_around")):
                return self.part(owner) is not None
        return False


def _path(node: ast.AST) -> str:
    return f"{_path(node.value)}.{node.attr}" if isinstance(node, ast.Attribute) else getattr(node, "id", "")


def _is_read_once(name: str, nodes: list[ast.AST]) -> bool:
    """Whether an expression may take the parameter's place, and still be evaluated exactly once."""
    reads = sum(isinstance(node, ast.Name) and node.id == name for node in nodes)
    return reads == 1 and not any(isinstance(node, ast.IfExp | ast.BoolOp | ast.If | ast.While) for node in nodes)
