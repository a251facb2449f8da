"""Specialises a loop for the interpreter, by putting the bodies of its parts' methods in place of their calls.

A call costs CPython more than most of these methods do. Only graphiter's own functions are inlined, and only
the simple ones: a single `return` anywhere, or statements with at most a final `return` where the call is all
of a statement's expression. Everything else stays a call, so the result never depends on what was inlined.
"""

from __future__ import annotations

import ast
import builtins
import copy
import inspect
import textwrap
from collections.abc import Callable, Sequence
from functools import cache
from types import FunctionType
from typing import Any

from graphiter.core.compilable import Part, is_ours

_SCOPES = (ast.Lambda, ast.GeneratorExp, ast.ListComp, ast.SetComp, ast.DictComp, ast.Yield, ast.YieldFrom, ast.Import)
_STARRED = inspect.CO_VARARGS | inspect.CO_VARKEYWORDS
_EXPRESSION_OF = {ast.Expr: "value", ast.Assign: "value", ast.Return: "value", ast.If: "test", ast.For: "iter"}


def specialise(loop: Any, arguments: Sequence[Any]) -> Callable[..., int]:
    """The loop for parts of the same classes as these arguments."""
    definition = _definition(loop)
    if definition is None:
        return loop  # type: ignore[no-any-return]
    definition = copy.deepcopy(definition)
    assigned = _assigned(definition.body)
    names = (parameter.arg for parameter in definition.args.args)
    inliner = _Inliner({n: a for n, a in zip(names, arguments, strict=False) if n not in assigned}, loop.__globals__)
    body = [inliner.hoist(statement) for statement in inliner.statements(definition.body)]
    hoisted = [ast.Assign([ast.Name(name, ast.Store())], value) for name, value in inliner.hoisted.values()]
    definition.body = [*(ast.copy_location(each, definition) for each in hoisted), *body]
    module = ast.fix_missing_locations(ast.Module([definition], []))
    exec(compile(module, loop.__code__.co_filename, "exec"), inliner.globals)
    specialised: Any = inliner.globals[definition.name]
    specialised.__module__ = "<specialised>"  # not ours: its source is not its text, so it must never be inlined
    return specialised  # type: ignore[no-any-return]


@cache
def _definition(function: Any) -> ast.FunctionDef | None:
    if not (isinstance(function, FunctionType) and is_ours(function)) or getattr(function, "python_only", False):
        return None
    if function.__closure__ or function.__defaults__ or function.__code__.co_flags & _STARRED:
        return None
    try:
        lines, first = inspect.getsourcelines(function)
        (definition,) = ast.parse(textwrap.dedent("".join(lines))).body
    except (OSError, SyntaxError, ValueError):  # there is no source, or it has changed since the import
        return None
    if not isinstance(definition, ast.FunctionDef) or definition.name != function.__name__ or definition.decorator_list:
        return None
    if ast.get_docstring(definition) is not None:
        del definition.body[0]
    return ast.increment_lineno(definition, first - 1)


def _walk(body: Sequence[ast.AST]) -> list[ast.AST]:
    return [node for statement in body for node in ast.walk(statement)]


def _assigned(body: Sequence[ast.AST]) -> set[str]:
    return {node.id for node in _walk(body) if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}


class _Renamer(ast.NodeTransformer):
    def __init__(self, replace: Callable[[str], ast.expr]) -> None:
        self.replace = replace

    def visit_Name(self, node: ast.Name) -> ast.expr:
        new = copy.deepcopy(self.replace(node.id))
        return ast.Name(new.id, node.ctx) if isinstance(new, ast.Name) else new


class _Inliner(ast.NodeTransformer):
    def __init__(self, arguments: dict[str, Any], loop_globals: dict[str, Any]) -> None:
        self.arguments, self.globals = arguments, dict(loop_globals)
        self.serial = 0
        self.active: list[Any] = []
        self.hoisted: dict[str, tuple[str, ast.expr]] = {}

    def hoist(self, node: Any) -> Any:
        """Reads into local variables the attributes of parts that stay the same objects while a loop runs."""
        owner = self.part(node.value) if isinstance(node, ast.Attribute) else None
        if owner and (node.attr in owner.steady or (self.part(node) and is_ours(type(owner)))):
            name, _ = self.hoisted.setdefault(ast.unparse(node), (f"held_{len(self.hoisted)}", node))
            return ast.copy_location(ast.Name(name, ast.Load()), node)
        if isinstance(node, list):
            return [self.hoist(item) for item in node]
        if isinstance(node, ast.AST):
            for field, value in ast.iter_fields(node):
                setattr(node, field, self.hoist(value))
        return node

    def part(self, node: ast.expr) -> Part | None:
        """The part that an expression such as `weight.inner` stands for."""
        found = None
        if isinstance(node, ast.Name):
            found = self.arguments.get(node.id)
        elif isinstance(node, ast.Attribute) and (owner := self.part(node.value)) and node.attr in owner.fields:
            found = getattr(owner, node.attr)
        return found if isinstance(found, Part) else None

    def expand(self, call: ast.Call, as_statement: bool) -> tuple[list[ast.stmt], ast.expr] | None:
        """The statements and the expression that do what the call does."""
        function, arguments = None, call.args
        if isinstance(call.func, ast.Name):
            function = self.globals.get(call.func.id)
        elif isinstance(call.func, ast.Attribute) and (owner := self.part(call.func.value)):
            function, arguments = getattr(type(owner), call.func.attr, None), [call.func.value, *arguments]
        definition = _definition(function) if isinstance(function, FunctionType) else None
        if definition is None or function in self.active or len(arguments) != len(definition.args.args):
            return None
        body = copy.deepcopy(definition.body)
        last = body.pop() if body and isinstance(body[-1], ast.Return) else None
        result = getattr(last, "value", None) or ast.Constant(None)
        nodes = _walk([*body, result])
        if call.keywords or any(isinstance(n, (*_SCOPES, ast.Return)) for n in nodes):
            return None
        if any(isinstance(argument, ast.Starred) for argument in arguments):
            return None

        self.serial += 1
        assigned, suffix = _assigned([*body, result]), f"_{self.serial}"
        names: dict[str, ast.expr] = {name: ast.Name(name + suffix, ast.Load()) for name in assigned}
        prelude: list[ast.stmt] = []
        for parameter, argument in zip(definition.args.args, arguments, strict=True):
            name = parameter.arg
            simple = isinstance(argument, ast.Name | ast.Constant) or self.part(argument)
            movable = len(arguments) == 1 or (isinstance(argument, ast.Attribute) and self.part(argument.value))
            if name not in assigned and (simple or (not body and movable and _is_read_once(name, nodes))):
                names[name] = argument
            else:
                names[name] = ast.Name(name + suffix, ast.Load())
                prelude.append(ast.Assign([ast.Name(name + suffix, ast.Store())], argument))
        if (prelude or body) and not as_statement:
            return None

        def replace(name: str) -> ast.expr:
            if name not in names:
                self.globals[name + suffix] = function.__globals__.get(name, getattr(builtins, name, None))  # type: ignore[union-attr]
                names[name] = ast.Name(name + suffix, ast.Load())
            return names[name]

        renamer = _Renamer(replace)
        statements = [*prelude, *map(renamer.visit, body), ast.Expr(renamer.visit(result))]
        for node in _walk(statements):  # a traceback points at the call in the loop
            ast.copy_location(node, call)
        self.active.append(function)
        *statements, outcome = self.statements(statements) if as_statement else [self.visit(statements[0])]
        self.active.pop()
        return statements, outcome.value  # type: ignore[union-attr]

    def visit_Call(self, node: ast.Call) -> ast.expr:
        self.generic_visit(node)
        expanded = self.expand(node, as_statement=False)
        return expanded[1] if expanded else self.specialised(node)

    def specialised(self, call: ast.Call) -> ast.Call:
        """A function that is given parts but cannot be inlined is called in a version for those parts."""
        function = self.globals.get(call.func.id) if isinstance(call.func, ast.Name) else None
        parts = [self.part(argument) for argument in call.args]
        plain = not call.keywords and not any(isinstance(argument, ast.Starred) for argument in call.args)
        if plain and any(parts) and isinstance(function, FunctionType) and _definition(function):
            self.serial += 1
            call.func = ast.copy_location(ast.Name(f"specialised_{self.serial}", ast.Load()), call)
            self.globals[call.func.id] = specialise(function, parts)
        return call

    def statements(self, body: list[ast.stmt]) -> list[ast.stmt]:
        result: list[ast.stmt] = []
        for statement in body:
            field = _EXPRESSION_OF.get(type(statement), "")
            call = getattr(statement, field, None)
            if isinstance(statement, ast.Expr) and getattr(getattr(call, "func", None), "attr", "") == "prefetch":
                statement, field = (
                    ast.copy_location(ast.Expr(ast.Constant(None)), statement),
                    "",
                )  # only native code gains
            elif isinstance(call, ast.Call) and (expanded := self.expand(call, as_statement=True)):
                result += expanded[0]
                setattr(statement, field, expanded[1])
            else:
                field = ""
            for name, value in ast.iter_fields(statement):
                if name in ("body", "orelse"):
                    setattr(statement, name, self.statements(value))
                elif isinstance(value, ast.expr) and name != field:
                    setattr(statement, name, self.visit(value))
            result.append(statement)
        return result


def _is_read_once(name: str, nodes: list[ast.AST]) -> bool:
    """Whether an expression may take the parameter's place, and still be evaluated exactly once."""
    reads = sum(isinstance(node, ast.Name) and node.id == name for node in nodes)
    return reads == 1 and not any(isinstance(node, ast.IfExp | ast.BoolOp) for node in nodes)
