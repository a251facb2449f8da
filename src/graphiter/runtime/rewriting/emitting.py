"""What the parts of the flattener share: the statements so far, the function in hand, and temporary variables."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection
from types import FunctionType

from graphiter.runtime.rewriting.calls import obstacle_in
from graphiter.runtime.rewriting.scopes import Names, Scope, rebuilt
from graphiter.runtime.rewriting.source import Origin, Unsupported
from graphiter.runtime.rewriting.statements import Form, Statement, assign, load

NONE = ast.Constant(None)


class Emitter:
    """Expressions are renamed as a statement is taken up, so all methods but `block` get the program's names."""

    def __init__(self, function: FunctionType, silent: bool, readers: Collection[str]) -> None:
        self.names, self.silent = Names(), silent
        self.scope = self.top = self.enter(function, ())
        self.functions = [function]
        self.out: list[Statement] = []
        self.readers = set(readers)
        """The variables that hold readers, whose calls have no effects."""

    def block(self, body: list[ast.stmt]) -> list[Statement]:
        raise NotImplementedError

    def assignment(self, targets: list[ast.expr], value: ast.expr) -> None:
        raise NotImplementedError

    def value(self, node: ast.expr, keep_call: bool = False, wanted: bool = True) -> ast.expr:
        """Emit what has effects. Returns the rest, which has none, or with `keep_call` one as its last act."""
        raise NotImplementedError

    def test(self, node: ast.expr) -> ast.expr:
        """`value`, where only its truth matters."""
        raise NotImplementedError

    def open(self, target: ast.expr, source: ast.expr) -> Statement:
        """Emit the head of a loop. Its body begins with what gives the target its value, if the head does not."""
        raise NotImplementedError

    def enter(self, function: FunctionType, callers: tuple[Origin, ...]) -> Scope:
        if any(other is function for other, _ in callers):
            raise Unsupported(f"{callers[-1]} is recursive")
        scope = Scope(function, self.names, callers)
        if not scope.is_ours and (obstacle := obstacle_in(scope.definition)):
            line = function.__code__.co_firstlineno + obstacle[1] - 2
            raise Unsupported(f"{Origin(function, line)} has {obstacle[0]}")
        return scope

    def emit(self, form: Form, node: ast.AST | None = None, label: str = "") -> Statement:
        self.out.append(statement := Statement(form, node, self.scope.origins))
        statement.label = label
        return statement

    def collected(self, fill: Callable[[], object]) -> list[Statement]:
        outside, self.out = self.out, []
        try:
            fill()
            return self.out
        finally:
            self.out = outside

    def temporary(self) -> str:
        return self.names.fresh(f"{self.scope.prefix}value()")

    def held(self, node: ast.expr) -> str:
        """A new variable with this value."""
        self.emit("do", assign(name := self.temporary(), node))
        return name

    def spilled(self, node: ast.expr, surely: bool = False) -> ast.expr:
        if isinstance(node, ast.Slice):
            return rebuilt(node, lambda part: self.spilled(part, surely))  # type: ignore[arg-type]
        if isinstance(node, ast.Constant) or (is_atom(node) and not surely):
            return node
        return load(self.held(node))


def is_atom(node: ast.AST) -> bool:
    return isinstance(node, ast.Name | ast.Constant)


def is_field(node: ast.AST) -> bool:
    """In graphiter's own text, an attribute that is passed on is a store, which stays the same object."""
    return isinstance(node, ast.Attribute) and (is_atom(node.value) or is_field(node.value))
