"""Takes what has an effect out of an expression, into statements of its own, in Python's order of evaluation."""

from __future__ import annotations

import ast
from collections.abc import Callable

from graphiter.runtime.rewriting.calls import has_effect, pasteable
from graphiter.runtime.rewriting.emitting import NONE, is_field
from graphiter.runtime.rewriting.idioms import Idioms
from graphiter.runtime.rewriting.scopes import INNER_SCOPES, names_in
from graphiter.runtime.rewriting.source import Unsupported
from graphiter.runtime.rewriting.statements import CURRENT, HALT, ROWS, Statement, assign, load

_Slot = tuple[ast.expr, Callable[[ast.expr], None]]


class Splitter(Idioms):
    def is_effect(self, node: ast.AST) -> bool:
        if not isinstance(node, ast.Call):
            return False
        return has_effect(node, self.names, self.scope.is_ours, self.readers) or self.idiom(node) is not None

    def splits(self, node: ast.AST) -> bool:
        """Whether a part of the expression needs a statement of its own."""
        if isinstance(node, INNER_SCOPES):
            return any(map(self.is_effect, ast.walk(node)))
        if isinstance(node, ast.Yield | ast.YieldFrom | ast.NamedExpr) or self.is_effect(node):
            return True
        return not isinstance(node, ast.Name | ast.Constant) and any(map(self.splits, ast.iter_child_nodes(node)))

    def value(self, node: ast.expr, keep_call: bool = False, wanted: bool = True) -> ast.expr:
        if not self.splits(node):
            return _with_cursors(node)
        match node:
            case ast.Yield(event):
                self.pause(event or NONE)
                return NONE
            case ast.YieldFrom(call):
                if not (isinstance(call, ast.Call) and (function := self.function_in(call, generator=True))):
                    known = pasteable(call, self.names, self.scope.function, True)
                    why = f": {self.obstacle_to(known)}" if known else ""
                    raise Unsupported(
                        f"{self.scope.origins[-1]} takes the result of a generator that is not known{why}"
                    )
                return self.paste(function, call, wanted, self.scope.on_yield)
            case ast.NamedExpr(target, value):
                self.assignment([target], value)
                return load(target.id)
            case ast.BoolOp() | ast.IfExp():
                return self.choice(node)
            case ast.Compare(left, [first, *operators], [middle, *later]) if any(map(self.splits, later)):
                left, middle = (self.spilled(self.value(each), surely=True) for each in (left, middle))
                tests: list[ast.expr] = [ast.Compare(left, [first], [middle]), ast.Compare(middle, operators, later)]
                return self.choice(ast.BoolOp(ast.And(), tests))
            case ast.Call() if spell_out := self.idiom(node):
                return spell_out()
            case ast.Call() if function := self.function_in(node, generator=False):
                return self.paste(function, node, wanted, None)
        if not (self.is_effect(node) or isinstance(node, INNER_SCOPES)):
            rest: ast.expr = _with_cursors(self.operands(node))
            if not self.splits(rest):
                return rest
        call = self.operands(node, calls=True) if self.is_effect(node) else node
        if keep_call:
            return call
        name = self.held(call)
        self.out[-1].is_opaque = not self.scope.is_ours
        return load(name)

    def test(self, node: ast.expr) -> ast.expr:
        return self.value(node if self.scope.is_ours else self.as_truth(node))

    def as_truth(self, node: ast.expr) -> ast.expr:
        """The operands of `and` and `or` become truth values, so that one variable can hold any of them."""
        match node:
            case ast.BoolOp(operator, values) if self.splits(node):
                negations = (ast.UnaryOp(ast.Not(), self.as_truth(each)) for each in values)
                return ast.BoolOp(operator, [ast.UnaryOp(ast.Not(), each) for each in negations])
            case ast.UnaryOp(ast.Not(), operand):
                return ast.UnaryOp(ast.Not(), self.as_truth(operand))
        return node

    def choice(self, node: ast.BoolOp | ast.IfExp) -> ast.expr:
        name = self.temporary()

        def giving(value: ast.expr) -> list[Statement]:
            return self.collected(lambda: self.assignment([ast.Name(name, ast.Store())], value))

        if isinstance(node, ast.IfExp):
            branch = self.emit("if", self.test(node.test))
            branch.body, branch.orelse = giving(node.body), giving(node.orelse)
        else:
            first, *rest = node.values
            self.out += giving(first)
            branch = self.emit("if", load(name) if isinstance(node.op, ast.And) else ast.UnaryOp(ast.Not(), load(name)))
            branch.body = giving(rest[0] if len(rest) == 1 else ast.BoolOp(node.op, rest))
        return load(name)

    def operands(self, node: ast.expr, every: bool = False, calls: bool = False) -> ast.Call:
        slots = _operand_slots(node)
        last = max((at for at, (operand, _) in enumerate(slots) if self.splits(operand)), default=-1)
        if calls:  # so that an error in a reader is not taken for one in the middle of this call
            held = (at for at, (operand, _) in enumerate(slots) if _has_call(operand) and not self.scope.is_ours)
            last = max(last, max(held, default=-2) + 1)
        rebound = {name for operand, _ in slots for name in names_in([operand], ast.Store)}
        for at, (operand, put) in enumerate(slots):
            if isinstance(operand, ast.GeneratorExp | ast.Lambda):  # it does nothing until the call runs it
                continue
            value = self.value(operand)
            is_rebound = isinstance(value, ast.Name) and value.id in rebound
            stays = self.scope.is_ours and is_field(value)
            put(self.spilled(value, is_rebound) if (every or at < last) and not stays else value)
        return node  # type: ignore[return-value]

    def pause(self, event: ast.expr) -> None:
        if self.names.value_of(event) is HALT:
            self.emit("do")
            self.emit("halt")
            return
        is_listed = isinstance(event, ast.Tuple) and not any(isinstance(each, ast.Starred) for each in event.elts)
        event = self.operands(event, every=True) if is_listed else self.spilled(self.value(event))
        if self.scope.on_yield:
            self.scope.on_yield(event)
        elif not self.silent:
            if isinstance(event, ast.Tuple) and len(event.elts) > 1 and not self.top.is_ours:
                self.emit("do", assign(CURRENT, event.elts[1]))
            self.emit("do")  # so that the ways which lead here join at a place before the step
            self.emit("yield", event)


def _operand_slots(node: ast.AST) -> list[_Slot]:
    """The operands in the order of their evaluation, each with the function that replaces it."""
    if isinstance(node, ast.Dict):
        pairs = [(items, at) for at in range(len(node.keys)) for items in (node.keys, node.values) if items[at]]
        return [(items[at], _setter(items, at)) for items, at in pairs]  # type: ignore[misc,arg-type]
    slots: list[_Slot] = []
    for field, value in ast.iter_fields(node):
        for at, child in enumerate(value if isinstance(value, list) else [value]):
            is_method = field == "func" and isinstance(child, ast.Attribute)
            if is_method or isinstance(child, ast.keyword | ast.Starred | ast.FormattedValue | ast.Slice):
                slots += _operand_slots(child)
            elif isinstance(child, ast.expr):
                slots.append((child, _setter(value, at) if isinstance(value, list) else _field_setter(node, field)))
    return slots


def _setter(items: list[ast.expr], at: int) -> Callable[[ast.expr], None]:
    return lambda value: items.__setitem__(at, value)


def _field_setter(node: ast.AST, field: str) -> Callable[[ast.expr], None]:
    return lambda value: setattr(node, field, value)


def _with_cursors(node: ast.expr) -> ast.expr:
    """`graph.out(v)` becomes `graph.cursor(v)`, which is an iterator whatever the adapter gives."""
    for each in ast.walk(node):
        if isinstance(each, ast.Call) and isinstance(each.func, ast.Attribute) and len(each.args) == 1:
            each.func.attr = ROWS.get(each.func.attr, each.func.attr)
    return node


def _has_call(node: ast.AST) -> bool:
    return any(isinstance(each, ast.Call) for each in ast.walk(node))
