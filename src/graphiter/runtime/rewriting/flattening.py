"""Makes one list of simple statements of a generator, of those that it runs, and of the helpers that they call.

What has an effect gets a statement of its own. So a statement that fails has changed nothing, and a run can go on
at it: after an error has been mended, or when native code has left it to the interpreter.
"""

from __future__ import annotations

import ast

from graphiter.runtime.rewriting.emitting import NONE, is_atom, is_field
from graphiter.runtime.rewriting.scopes import names_in, rebuilt
from graphiter.runtime.rewriting.source import Unsupported
from graphiter.runtime.rewriting.splitting import Splitter
from graphiter.runtime.rewriting.statements import ROWS, Statement, assign, load


class Flattener(Splitter):
    def block(self, body: list[ast.stmt]) -> list[Statement]:
        return self.collected(lambda: self.statements(body))

    def statements(self, body: list[ast.stmt]) -> None:
        for each in body:
            self.statement(each)

    def statement(self, node: ast.stmt) -> None:
        scope = self.scope
        scope.move_to(node)
        if isinstance(node, ast.If):
            self.branch(self.test(scope.renamed(node.test)), node)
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
                self.assignment([target] if value else [], value or NONE)
            case ast.AugAssign(target, operator, value):
                self.augment(target, operator, value)
            case ast.Expr(value):
                self.assignment([], value)
            case ast.Return(value) if self.scope is self.top:
                self.emit("return", self.value(value or NONE))
            case ast.Return(value):
                self.assignment([ast.Name(name, ast.Store()) for name in [self.scope.result] if name], value or NONE)
                self.emit("leave", label=f"{self.scope.prefix}return")
            case ast.Assert(test, message):
                failure = self.emit("if", ast.UnaryOp(ast.Not(), self.test(test)))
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
            case [ast.Name(name)], ast.Call() as call if self.made_and_filled(name, call):
                return
            case [ast.Name(name)], ast.Name(other):
                self.readers.update([name] if other in self.readers else ())
                self.stores.update({name: self.stores[other]} if other in self.stores else {})
            case [ast.Name(name)], ast.Call(callee) if hasattr(self.names.value_of(callee), "_binds"):
                self.readers.add(name)
            case [ast.Tuple(names)], ast.Tuple(values) if self.are_independent(names, values):
                for name_and_value in zip(names, values, strict=True):
                    self.assignment([name_and_value[0]], name_and_value[1])
                return
        plain = len(targets) <= 1 and all(map(_is_of_variables, targets))
        can_fail = any(not isinstance(each, ast.Name) for each in targets) and not self.scope.is_ours
        value = self.value(value, keep_call=plain and not can_fail, wanted=bool(targets))
        if not targets and is_atom(value):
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

    def are_independent(self, targets: list[ast.expr], values: list[ast.expr]) -> bool:
        """Whether `a, b = x, y` is `a = x` and then `b = y`, and is worth parting since it makes stores or views."""
        simple = len(targets) == len(values) and all(isinstance(each, ast.Name) for each in targets)
        starred = any(isinstance(each, ast.Starred) for each in values)
        mentions = [{*names_in([each], ast.Load), *names_in([each], ast.Store)} for each in values]
        later = [mentions if self.scope.is_ours else mentions[at + 1 :] for at in range(len(targets))]
        apart = not any(
            getattr(name, "id", "") in each for name, rest in zip(targets, later, strict=True) for each in rest
        )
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
        place: ast.expr = target if isinstance(target, ast.Name) else self.operands(target, every=True)
        if names_in([value], ast.Store):  # `:=` may assign a variable of the index
            place = rebuilt(place, lambda part: self.spilled(part, surely=True))  # type: ignore[arg-type]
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
        self.emit("do", assign(going, ast.IfExp(self.test(test), ast.Constant(True), ast.Constant(False))))
        self.emit("if", ast.UnaryOp(ast.Not(), load(going))).body = self.collected(lambda: self.emit("continue"))

    def iterate(self, node: ast.For) -> None:
        source = self.scope.renamed(node.iter)
        if isinstance(source, ast.Call) and (function := self.function_in(source, generator=True)):
            self.consume(function, source, node)
        else:
            self.loop_body(self.open(self.scope.renamed(node.target), source), node)

    def open(self, target: ast.expr, source: ast.expr) -> Statement:
        if not self.scope.is_ours and (loop := self.spelt_loop(target, source)):
            return loop
        if not _is_of_variables(target):
            loop = self.open(ast.Name(item := self.temporary(), ast.Store()), source)
            loop.body += self.collected(lambda: self.assignment([target], load(item)))
            return loop
        iterator = self.names.fresh(f"for {', '.join(names_in([target], ast.Store))}")
        source = self.value(source)
        is_row = getattr(getattr(source, "func", None), "attr", None) in ROWS.values()
        self.emit("do", assign(iterator, source if is_row else ast.Call(load("iter()"), [source], [])))
        loop = self.emit("for", target, iterator)
        loop.iterator = iterator
        loop.is_short = is_row or (self.scope.is_ours and isinstance(target, ast.Tuple))
        if isinstance(source, ast.Name) and (self.scope.is_ours or "value()" not in source.id):
            loop.also_reads = source.id
        return loop

    def pass_on(self, source: ast.expr) -> None:
        """`yield from`, of something that cannot be pasted."""
        item = self.temporary()
        loop = self.open(ast.Name(item, ast.Store()), source)
        loop.body += self.collected(lambda: self.pause(load(item)))


def _names_for_stores(node: ast.stmt) -> dict[str, ast.expr]:
    """`distance, queue = search.distance, search.queue` in graphiter's own text only gives names to two stores."""
    match node:
        case ast.Assign([ast.Tuple(targets)], ast.Tuple(values)) if all(map(is_field, values)):
            return dict(zip(names_in(targets, ast.Store), values, strict=True))
    return {}


def _is_of_variables(target: ast.AST) -> bool:
    if isinstance(target, ast.Tuple | ast.List):
        return all(map(_is_of_variables, target.elts))
    return isinstance(target, ast.Name)
