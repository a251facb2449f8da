"""Puts the text of a helper, or of another generator, in place of its call."""

from __future__ import annotations

import ast
from collections.abc import Callable, Collection
from types import FunctionType
from typing import NamedTuple

from graphiter.runtime.rewriting.calls import pasteable
from graphiter.runtime.rewriting.emitting import NONE, Emitter
from graphiter.runtime.rewriting.scopes import Names, Scope, names_in
from graphiter.runtime.rewriting.source import Unsupported
from graphiter.runtime.rewriting.statements import assign, left_by_label, load, unset


class Default(NamedTuple):
    """An argument of a pasted function that is bound outside the text: its default, or the name of a weight."""

    function: FunctionType
    parameter: str
    given: ast.Constant | None
    is_weight: bool


class Paster(Emitter):
    def __init__(self, function: FunctionType, silent: bool, readers: Collection[str]) -> None:
        super().__init__(function, silent, readers)
        self.defaults: dict[str, Default] = {}
        """By the input that stands for each."""

    def operands(self, node: ast.expr, every: bool = False, calls: bool = False) -> ast.Call:
        """The node with its operands free of effects. Those before the last effect are held, to keep their order."""
        raise NotImplementedError

    def function_in(self, call: ast.AST, generator: bool) -> FunctionType | None:
        """The function that a call can be replaced with. One that cannot be rewritten is simply called."""
        function = pasteable(call, self.names, self.scope.function, generator)
        if function is None or self.scope.is_ours:
            return function
        return None if self.obstacle_to(function) else function

    def obstacle_to(self, function: FunctionType) -> str:
        names, self.names = self.names, Names()
        try:
            self.enter(function, self.scope.origins)
        except Unsupported as error:
            return str(error)
        finally:
            self.names = names
        return ""

    def consume(self, function: FunctionType, call: ast.Call, node: ast.For) -> None:
        """A loop over a generator is that generator, with the loop's body in place of each yield."""
        consumer, end = self.scope, self.names.fresh(f"{self.scope.prefix}break")

        def paste_body(item: ast.expr) -> None:
            producer, self.scope = self.scope, consumer
            variables, again = dict(consumer.variables), self.names.fresh(f"{consumer.prefix}continue")
            if consumer.is_ours and isinstance(node.target, ast.Tuple) and isinstance(item, ast.Tuple):
                consumer.variables.update(zip(names_in([node.target], ast.Store), item.elts, strict=True))
            else:
                consumer.move_to(node)
                self.assignment([consumer.renamed(node.target)], item)
            consumer.loops.append((again, end))
            self.out += left_by_label(self.block(node.body), again, consumer.origins)
            consumer.loops.pop()
            self.scope, consumer.variables = producer, variables

        origins = consumer.origins
        whole = self.collected(lambda: self.paste(function, call, False, paste_body))
        if not node.orelse:
            self.out += left_by_label(whole, end, origins)
            return
        # The `else` stays outside what `end` leaves, since a jump in it belongs to an outer loop.
        ended = self.held(ast.Constant(False))
        whole += self.collected(lambda: self.emit("do", assign(ended, ast.Constant(True))))
        self.out += left_by_label(whole, end, origins)
        self.emit("if", load(ended)).body = self.block(node.orelse)

    def paste(
        self, function: FunctionType, call: ast.Call, wanted: bool, on_yield: Callable[[ast.expr], None] | None
    ) -> ast.expr:
        """Emit the function's body. Returns what holds its result."""
        call, caller = self.operands(call, every=True), self.scope
        scope = self.enter(function, caller.origins)
        scope.on_yield = on_yield
        self.functions.append(function)
        if not scope.is_ours:  # a call does not see what the last one has assigned
            self.emit("do", unset([scope.renamed(load(name)).id for name in sorted(scope.assigned)]))
        for name, argument in self.arguments(scope, call).items():
            stays = on_yield is None or scope.is_ours or self.is_input(argument)
            if name not in scope.assigned and stays:
                scope.variables[name] = argument
            else:
                self.assignment([ast.Name(scope.renamed(load(name)).id, ast.Store())], argument)
        scope.result = scope.variable("result()").id if wanted else None
        self.scope = scope
        ending = ast.copy_location(ast.Return(None), scope.definition)
        body = scope.definition.body
        block = self.block(body if _always_returns(body) else [*body, ending])
        self.scope = caller
        self.out += left_by_label(block, f"{scope.prefix}return", caller.origins)
        return load(scope.result) if scope.result else NONE

    def is_input(self, node: ast.expr) -> bool:
        if not isinstance(node, ast.Name):
            return isinstance(node, ast.Constant)
        return node.id in self.defaults or (node.id in self.top.variables and node.id not in self.top.assigned)

    def arguments(self, scope: Scope, call: ast.Call) -> dict[str, ast.expr]:
        signature, function = scope.definition.args, scope.function
        positional = [each.arg for each in (*signature.posonlyargs, *signature.args)]
        every = [*positional, *(each.arg for each in signature.kwonlyargs)]
        given = dict(zip(positional, call.args, strict=False)) | {str(each.arg): each.value for each in call.keywords}
        optional = [*positional[len(positional) - len(function.__defaults__ or ()) :], *(function.__kwdefaults__ or ())]
        if len(given) < len(call.args) + len(call.keywords) or {*given, *optional} != set(every):
            raise Unsupported(f"{scope.callers[-1]} calls {function.__name__} with arguments that do not fit")
        weights = getattr(self.names.value_of(call.func), "_readers", ())
        for name in every:
            constant = given.get(name)
            if constant is None or (name in weights and isinstance(constant, ast.Constant)):
                given[name] = load(default := f"{scope.prefix}{name}=")
                self.defaults[default] = Default(function, name, constant, name in weights)
                self.readers.update([default] if name in weights else ())
        return given


def _always_returns(body: list[ast.stmt]) -> bool:
    match body[-1:]:
        case [ast.Return() | ast.Raise()]:
            return True
        case [ast.If(_, then, otherwise)]:
            return _always_returns(then) and _always_returns(otherwise)
    return False
