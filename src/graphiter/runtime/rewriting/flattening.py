"""Makes one list of simple statements of a generator, of those that it runs, and of the helpers that they call.

What has an effect gets a statement of its own. So a statement that fails has changed nothing, and a run can go on
at it: after an error has been mended, or when native code has left it to the interpreter.
"""

from __future__ import annotations

import ast
from collections.abc import Callable
from types import FunctionType

from graphiter.runtime.rewriting.calls import has_effect, obstacle_in, pasteable
from graphiter.runtime.rewriting.scopes import INNER_SCOPES, Names, Scope, names_in, rebuilt
from graphiter.runtime.rewriting.source import Origin, Unsupported
from graphiter.runtime.rewriting.statements import HALT, Form, Statement, assign, left_by_label, load

_NONE = ast.Constant(None)
_ROWS = {"out": "cursor", "neighbours": "targets_of"}
"""The methods that give a node's edges, and those that give them as an iterator which can be saved."""


class Flattener:
    """Expressions are renamed as a statement is taken up, so all methods but `statement` get the program's names."""

    def __init__(self, function: FunctionType, silent: bool) -> None:
        self.names, self.silent = Names(), silent
        self.scope = self.top = self.enter(function, ())
        self.functions = [function]
        self.out: list[Statement] = []
        self.defaults: dict[str, tuple[FunctionType, str]] = {}
        """The function and the parameter whose default value each of these inputs stands for."""

    def enter(self, function: FunctionType, callers: tuple[Origin, ...]) -> Scope:
        if any(origin.function is function for origin in callers):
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

    def block(self, body: list[ast.stmt]) -> list[Statement]:
        return self.collected(lambda: [self.statement(each) for each in body])

    def statement(self, node: ast.stmt) -> None:
        scope = self.scope
        scope.move_to(node)
        if isinstance(node, ast.If):
            self.branch(self.value(scope.renamed(node.test)), node)
        elif isinstance(node, ast.While):
            self.repeat(node)
        elif isinstance(node, ast.For):
            self.iterate(node)
        elif isinstance(node, ast.Break | ast.Continue):
            labels, is_break = scope.loops[-1], isinstance(node, ast.Break)
            self.emit("leave", label=labels[is_break]) if labels else self.emit("break" if is_break else "continue")
        elif scope.is_ours and (names := _names_for_stores(node)):
            scope.variables.update({name: scope.renamed(store) for name, store in names.items()})
        elif not isinstance(node, ast.Pass):
            self.simple(scope.renamed(node))

    def simple(self, node: ast.stmt) -> None:
        match node:
            case ast.Assign(targets, value):
                self.assignment(targets, value)
            case ast.AnnAssign(target, _, value):
                self.assignment([target] if value else [], value or _NONE)
            case ast.AugAssign(target, operator, value):
                self.augment(target, operator, value)
            case ast.Expr(value):
                self.assignment([], value)
            case ast.Return(value) if self.scope is self.top:
                self.emit("return", self.value(value or _NONE))
            case ast.Return(value):
                self.assignment([ast.Name(name, ast.Store()) for name in [self.scope.result] if name], value or _NONE)
                self.emit("leave", label=f"{self.scope.prefix}return")
            case ast.Assert(test, message):
                failure = self.emit("if", ast.UnaryOp(ast.Not(), self.value(test)))
                failure.body = self.collected(lambda: self.emit("do", ast.Assert(ast.Constant(False), message)))
            case _:
                if any(isinstance(each, ast.Yield | ast.YieldFrom) for each in ast.walk(node)):
                    raise Unsupported(f"{self.scope.origins[-1]} has a yield inside another kind of statement")
                self.emit("do", self.with_handlers_renamed(node)).is_opaque = not isinstance(node, ast.Raise)

    def with_handlers_renamed(self, node: ast.stmt) -> ast.stmt:
        for each in ast.walk(node):
            if isinstance(each, ast.ExceptHandler) and each.name:
                each.name = self.scope.renamed(load(each.name)).id
        return node

    def assignment(self, targets: list[ast.expr], value: ast.expr) -> None:
        if not targets and isinstance(value, ast.YieldFrom) and not self.function_in(value.value, generator=True):
            self.pass_on(value.value)
            return
        match targets, value:
            case [ast.Name(name)], ast.Call(store, [ast.List(items) | ast.Tuple(items)], []) if self.fills(value, name):
                self.emit("do", assign(name, ast.Call(store, [], [])))
                for item in items:
                    self.assignment([], ast.Call(ast.Attribute(load(name), "append", ast.Load()), [item], []))
                return
            case [ast.Tuple(names)], ast.Tuple(values) if self.are_independent(names, values):
                for name_and_value in zip(names, values, strict=True):
                    self.assignment([name_and_value[0]], name_and_value[1])
                return
        plain = len(targets) <= 1 and all(map(_is_of_variables, targets))
        value = self.value(value, keep_call=plain, wanted=bool(targets))
        if not targets and _is_atom(value):
            return
        if plain or (len(targets) == 1 and isinstance(targets[0], ast.Subscript) and not self.splits(targets[0])):
            done = self.emit("do", ast.Assign(targets, value) if targets else ast.Expr(value))
            done.is_opaque = not self.scope.is_ours and any(map(self.is_effect, ast.walk(value)))
            return
        value = self.spilled(value, surely=True)
        for target in targets:
            if isinstance(target, ast.Tuple | ast.List) and not _is_of_variables(target):
                self.unpack(target, value)
            else:
                self.emit("do", ast.Assign([self.operands(target)], value))

    def fills(self, call: ast.expr, name: str) -> bool:
        """Whether this is like `name = Deque([source])`, which native code runs as an empty store and an `append`."""
        is_store = hasattr(self.names.value_of(getattr(call, "func", call)), "_is_store")
        starred = any(isinstance(each, ast.Starred) for each in ast.walk(call))
        return is_store and not starred and name not in names_in([call], ast.Load)

    def are_independent(self, targets: list[ast.expr], values: list[ast.expr]) -> bool:
        """Whether `a, b = x, y` is `a = x` and then `b = y`, and is worth parting since it makes stores or views."""
        simple = len(targets) == len(values) and all(isinstance(each, ast.Name) for each in targets)
        starred = any(isinstance(each, ast.Starred) for each in values)
        apart = not set(names_in(targets, ast.Store)) & set(names_in(values, ast.Load))
        return simple and not starred and apart and any(map(self.splits, values))

    def unpack(self, target: ast.Tuple | ast.List, value: ast.expr) -> None:
        held = [self.temporary() for _ in target.elts]
        catchers: list[ast.expr] = [ast.Name(name, ast.Store()) for name in held]
        for at, each in enumerate(target.elts):
            catchers[at] = ast.Starred(catchers[at], ast.Store()) if isinstance(each, ast.Starred) else catchers[at]
        self.emit("do", ast.Assign([ast.Tuple(catchers, ast.Store())], value))
        for name, each in zip(held, target.elts, strict=True):
            self.assignment([each.value if isinstance(each, ast.Starred) else each], load(name))

    def augment(self, target: ast.expr, operator: ast.operator, value: ast.expr) -> None:
        if isinstance(target, ast.Name) and not self.splits(value):
            self.emit("do", ast.AugAssign(target, operator, self.value(value)))
            return
        place = rebuilt(target, lambda part: self.spilled(self.value(part)))  # type: ignore[arg-type]
        reading, name = rebuilt(place, lambda part: part), self.temporary()
        reading.ctx = ast.Load()  # type: ignore[attr-defined]
        self.emit("do", assign(name, reading))
        self.emit("do", ast.AugAssign(ast.Name(name, ast.Store()), operator, self.value(value)))
        self.emit("do", ast.Assign([place], load(name)))

    def branch(self, test: ast.expr, node: ast.If) -> None:
        match test:
            case ast.Compare(ast.Constant(a), [ast.Eq()], [ast.Constant(b)]):  # on the item of a pasted generator
                self.out += self.block(node.body if a == b else node.orelse)
            case _:
                branch = self.emit("if", test)
                branch.body, branch.orelse = self.block(node.body), self.block(node.orelse)

    def loop_body(self, loop: Statement, node: ast.While | ast.For) -> None:
        self.scope.loops.append(None)
        loop.body += self.block(node.body)
        self.scope.loops.pop()
        loop.orelse = self.block(node.orelse)

    def repeat(self, node: ast.While) -> None:
        test, label = self.scope.renamed(node.test), f"{self.scope.prefix}while"
        if not self.splits(test):
            self.loop_body(self.emit("while", self.value(test), label), node)
            return
        going = self.temporary()
        self.emit("do", assign(going, ast.Constant(True)))
        loop = self.emit("while", load(going), label)
        loop.body = self.collected(lambda: self.decide(going, test))
        self.loop_body(loop, node)

    def decide(self, going: str, test: ast.expr) -> None:
        self.emit("do", assign(going, ast.IfExp(self.value(test), ast.Constant(True), ast.Constant(False))))
        self.emit("if", ast.UnaryOp(ast.Not(), load(going))).body = self.collected(lambda: self.emit("continue"))

    def iterate(self, node: ast.For) -> None:
        source = self.scope.renamed(node.iter)
        function = None if node.orelse else self.function_in(source, generator=True)
        if function and isinstance(source, ast.Call) and not hasattr(self.names.value_of(source.func), "_generator"):
            self.consume(function, source, node)
            return
        target = self.scope.renamed(node.target)
        loop = self.open(target if _is_of_variables(target) else ast.Name(self.temporary(), ast.Store()), source)
        if loop.node is not target and isinstance(item := loop.node, ast.Name):
            loop.body = self.collected(lambda: self.assignment([target], load(item.id)))
        self.loop_body(loop, node)

    def open(self, target: ast.expr, source: ast.expr) -> Statement:
        iterator = self.names.fresh(f"for {', '.join(names_in([target], ast.Store))}")
        source = self.value(source)
        method = getattr(getattr(source, "func", None), "attr", None)
        opened = source if method in _ROWS.values() else ast.Call(load("iter()"), [source], [])
        self.emit("do", assign(iterator, opened))
        loop = self.emit("for", target, iterator)
        loop.iterator = iterator
        loop.is_short = method in _ROWS.values() or (self.scope.is_ours and isinstance(target, ast.Tuple))
        loop.also_reads = source.id if isinstance(source, ast.Name) else ""
        return loop

    def pass_on(self, source: ast.expr) -> None:
        """`yield from`, of something that cannot be pasted."""
        item = self.temporary()
        loop = self.open(ast.Name(item, ast.Store()), source)
        loop.body = self.collected(lambda: self.pause(load(item)))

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
        self.out += left_by_label(self.collected(lambda: self.paste(function, call, False, paste_body)), end, origins)

    def paste(
        self, function: FunctionType, call: ast.Call, wanted: bool, on_yield: Callable[[ast.expr], None] | None
    ) -> ast.expr:
        """Emit the function's body. Returns what holds its result."""
        call, caller = self.operands(call, every=True), self.scope
        scope = self.enter(function, caller.origins)
        scope.on_yield = on_yield
        self.functions.append(function)
        for name, argument in self.arguments(scope, call).items():
            stays = on_yield is None or scope.is_ours or isinstance(argument, ast.Constant)
            if name not in scope.assigned and stays:
                scope.variables[name] = argument
            else:
                self.emit("do", assign(scope.renamed(load(name)).id, argument))
        scope.result = scope.variable("result()").id if wanted else None
        self.scope = scope
        ending = ast.copy_location(ast.Return(None), scope.definition)
        body = scope.definition.body
        block = self.block(body if _always_returns(body) else [*body, ending])
        self.scope = caller
        self.out += left_by_label(block, f"{scope.prefix}return", caller.origins)
        return load(scope.result) if scope.result else _NONE

    def arguments(self, scope: Scope, call: ast.Call) -> dict[str, ast.expr]:
        signature, function = scope.definition.args, scope.function
        positional = [each.arg for each in (*signature.posonlyargs, *signature.args)]
        every = [*positional, *(each.arg for each in signature.kwonlyargs)]
        given = dict(zip(positional, call.args, strict=False)) | {str(each.arg): each.value for each in call.keywords}
        optional = [*positional[len(positional) - len(function.__defaults__ or ()) :], *(function.__kwdefaults__ or ())]
        if len(given) < len(call.args) + len(call.keywords) or {*given, *optional} != set(every):
            raise Unsupported(f"{scope.callers[-1]} calls {function.__name__} with arguments that do not fit")
        for name in set(every) - set(given):
            given[name] = load(default := f"{scope.prefix}{name}=")
            self.defaults[default] = function, name
        return given

    def function_in(self, call: ast.AST, generator: bool) -> FunctionType | None:
        """The function that a call can be replaced with. One that cannot be rewritten is simply called."""
        function = pasteable(call, self.names, self.scope.function, generator)
        if function is None or self.scope.is_ours:
            return function
        try:
            names, self.names = self.names, Names()
            self.enter(function, self.scope.origins)
        except Unsupported:
            return None
        finally:
            self.names = names
        return function

    def pause(self, event: ast.expr) -> None:
        if self.names.value_of(event) is HALT:
            self.emit("do")
            self.emit("halt")
            return
        event = self.operands(event, every=True) if isinstance(event, ast.Tuple) else self.spilled(self.value(event))
        if self.scope.on_yield:
            self.scope.on_yield(event)
        elif not self.silent:
            if isinstance(event, ast.Tuple) and len(event.elts) > 1 and not self.top.is_ours:
                self.emit("do", assign("current()", event.elts[1]))
            self.emit("do")  # so that the ways which lead here join at a place before the step
            self.emit("yield", event)

    def is_effect(self, node: ast.AST) -> bool:
        return isinstance(node, ast.Call) and has_effect(node, self.names, self.scope.is_ours)

    def splits(self, node: ast.AST) -> bool:
        """Whether a part of the expression needs a statement of its own."""
        if isinstance(node, INNER_SCOPES):
            return any(map(self.is_effect, ast.walk(node)))
        if isinstance(node, ast.Yield | ast.YieldFrom | ast.NamedExpr) or self.is_effect(node):
            return True
        return not isinstance(node, ast.Name | ast.Constant) and any(map(self.splits, ast.iter_child_nodes(node)))

    def value(self, node: ast.expr, keep_call: bool = False, wanted: bool = True) -> ast.expr:
        """Emit what has effects. Returns the rest, which has none, or with `keep_call` one as its last act."""
        if not self.splits(node):
            return _with_cursors(node)
        match node:
            case ast.Yield(event):
                self.pause(event or _NONE)
                return _NONE
            case ast.YieldFrom(call):
                if not (isinstance(call, ast.Call) and (function := self.function_in(call, generator=True))):
                    raise Unsupported(f"{self.scope.origins[-1]} takes the result of a generator that is not known")
                return self.paste(function, call, wanted, self.scope.on_yield)
            case ast.NamedExpr(target, value):
                self.assignment([target], value)
                return load(target.id)
            case ast.BoolOp() | ast.IfExp():
                return self.choice(node)
            case ast.Compare(_, [_, _, *_], [_, *later]) if any(map(self.splits, later)):
                raise Unsupported(f"{self.scope.origins[-1]} has a call late in a chain of comparisons")
            case ast.Call() if function := self.function_in(node, generator=False):
                return self.paste(function, node, wanted, None)
        if not (self.is_effect(node) or isinstance(node, INNER_SCOPES)):
            return _with_cursors(self.operands(node))
        call = node if isinstance(node, INNER_SCOPES) else self.operands(node, calls=True)
        if keep_call:
            return call
        self.emit("do", assign(name := self.temporary(), call)).is_opaque = not self.scope.is_ours
        return load(name)

    def choice(self, node: ast.BoolOp | ast.IfExp) -> ast.expr:
        name = self.temporary()

        def giving(value: ast.expr) -> list[Statement]:
            return self.collected(lambda: self.assignment([ast.Name(name, ast.Store())], value))

        if isinstance(node, ast.IfExp):
            branch = self.emit("if", self.value(node.test))
            branch.body, branch.orelse = giving(node.body), giving(node.orelse)
        else:
            first, *rest = node.values
            self.out += giving(first)
            branch = self.emit("if", load(name) if isinstance(node.op, ast.And) else ast.UnaryOp(ast.Not(), load(name)))
            branch.body = giving(rest[0] if len(rest) == 1 else ast.BoolOp(node.op, rest))
        return load(name)

    def operands(self, node: ast.expr, every: bool = False, calls: bool = False) -> ast.Call:
        """The node with its operands free of effects. Those before the last effect are held, to keep their order."""
        slots = _operand_slots(node)
        last = max((at for at, (operand, _) in enumerate(slots) if self.splits(operand)), default=-1)
        if calls:  # so that an error in a reader is not taken for one in the middle of this call
            held = (at for at, (operand, _) in enumerate(slots) if _has_call(operand) and not self.scope.is_ours)
            last = max(last, max(held, default=-2) + 1)
        rebound = {name for operand, _ in slots for name in names_in([operand], ast.Store)}
        for at, (operand, put) in enumerate(slots):
            value = self.value(operand)
            is_rebound = isinstance(value, ast.Name) and value.id in rebound
            stays = isinstance(value, INNER_SCOPES) or (self.scope.is_ours and _is_field(value))
            put(self.spilled(value, is_rebound) if (every or at < last) and not stays else value)
        return node  # type: ignore[return-value]

    def temporary(self) -> str:
        return self.names.fresh(f"{self.scope.prefix}value()")

    def spilled(self, node: ast.expr, surely: bool = False) -> ast.expr:
        if isinstance(node, ast.Slice):
            return rebuilt(node, lambda part: self.spilled(part))  # type: ignore[arg-type]
        if isinstance(node, ast.Constant) or (_is_atom(node) and not surely):
            return node
        self.emit("do", assign(name := self.temporary(), node))
        return load(name)


def _operand_slots(node: ast.AST) -> list[tuple[ast.expr, Callable[[ast.expr], None]]]:
    """The operands in the order of their evaluation, each with the function that replaces it."""
    if isinstance(node, ast.Dict):
        pairs = [(items, at) for at in range(len(node.keys)) for items in (node.keys, node.values) if items[at]]
        return [(items[at], _setter(items, at)) for items, at in pairs]  # type: ignore[misc,arg-type]
    slots: list[tuple[ast.expr, Callable[[ast.expr], None]]] = []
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
            each.func.attr = _ROWS.get(each.func.attr, each.func.attr)
    return node


def _is_atom(node: ast.AST) -> bool:
    return isinstance(node, ast.Name | ast.Constant)


def _is_field(node: ast.AST) -> bool:
    """In graphiter's own text, an attribute that is passed on is a store, which stays the same object."""
    return isinstance(node, ast.Attribute) and (_is_atom(node.value) or _is_field(node.value))


def _names_for_stores(node: ast.stmt) -> dict[str, ast.expr]:
    """`distance, queue = search.distance, search.queue` in graphiter's own text only gives names to two stores."""
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if all(map(_is_field, values)):
            return dict(zip(names_in(targets, ast.Store), values, strict=True))
    return {}


def _has_call(node: ast.AST) -> bool:
    return any(isinstance(each, ast.Call) for each in ast.walk(node))


def _is_of_variables(target: ast.AST) -> bool:
    if isinstance(target, ast.Tuple | ast.List):
        return all(map(_is_of_variables, target.elts))
    return isinstance(target, ast.Name)


def _always_returns(body: list[ast.stmt]) -> bool:
    match body[-1:]:
        case [ast.Return() | ast.Raise()]:
            return True
        case [ast.If(_, then, otherwise)]:
            return _always_returns(then) and _always_returns(otherwise)
    return False
