"""Spells out Python's idioms as plain loops, which can be compiled, saved half way, and stopped by Ctrl-C.

They are `next`, the functions that reduce a generator expression, the filling of a store, and loops over `enumerate`,
`reversed` or a tuple. graphiter's own text is left as it is.
"""

from __future__ import annotations

import ast
import sys
from collections.abc import Callable, Collection
from functools import partial
from types import FunctionType

from graphiter.runtime.rewriting.pasting import Paster
from graphiter.runtime.rewriting.scopes import names_in
from graphiter.runtime.rewriting.statements import Statement, assign, left_by_label, load

_TRUE, _FALSE, _ZERO, _ONE = map(ast.Constant, (True, False, 0, 1))
_SUM_IS_PLAIN = sys.version_info < (3, 12)  # since then, it makes up for the rounding of floats

Take = Callable[[ast.expr], object]


class Idioms(Paster):
    def __init__(self, function: FunctionType, silent: bool, readers: Collection[str]) -> None:
        super().__init__(function, silent, readers)
        self.stores: dict[str, type] = {}
        """The class of the store that each variable was last given."""

    def idiom(self, node: ast.AST) -> Callable[[], ast.expr] | None:
        """If the node is one, what emits it and gives its value."""
        if self.scope.is_ours or not isinstance(node, ast.Call):
            return None
        if any(isinstance(each, ast.Starred) for each in node.args):
            return None
        callee = self.names.value_of(node.func)
        match node.args, node.keywords:
            case [items, *default], [] if callee is next and len(default) < 2:
                return partial(self.first, node.func, items, default)
            case [ast.GeneratorExp() as items], [] if callee is any or callee is all:
                return partial(self.search, items, callee is any)
            case [ast.GeneratorExp(item) | ast.ListComp(item) as items], [] if callee is sum:
                return partial(self.total, items) if _SUM_IS_PLAIN or _is_whole(item) else None
            case [ast.Call(inner, [items], [])], [] if callee is len and self.names.value_of(inner) is list:
                return partial(self.total, items, _ONE)
            case [ast.GeneratorExp() | ast.ListComp() as items], [] | [ast.keyword("default")]:
                if callee is min or callee is max:
                    return partial(self.extreme, node.func, items, [each.value for each in node.keywords])
        match node:
            case ast.Call(ast.Attribute(ast.Name(store), "extend"), [items], []) if self.takes_items(store, items):
                return partial(self.fill, store, items)
        return None

    def each(self, items: ast.expr, take: Take) -> None:
        """Emit loops that do `take` with each item."""
        if isinstance(items, ast.GeneratorExp | ast.ListComp):
            own = dict.fromkeys(names_in([each.target for each in items.generators], ast.Store))
            fresh = {name: self.names.fresh(f"{self.scope.prefix}{name}") for name in own}
            outside = set(ast.walk(items.generators[0].iter))
            for node in ast.walk(items):
                if isinstance(node, ast.Name) and node not in outside:
                    node.id = fresh.get(node.id, node.id)
                elif isinstance(node, ast.arg) and node not in outside:
                    node.arg = fresh.get(node.arg, node.arg)
            clauses: list[ast.comprehension | ast.expr] = []
            for generator in items.generators:
                clauses += [generator, *generator.ifs]
            self.clauses(clauses, partial(take, items.elt))
        else:
            item = self.temporary()
            self.open(_variable(item), items).body += self.collected(lambda: take(load(item)))

    def clauses(self, clauses: list[ast.comprehension | ast.expr], innermost: Callable[[], object]) -> None:
        if not clauses:
            innermost()
            return
        clause = clauses[0]
        if isinstance(clause, ast.comprehension):
            head = self.open(clause.target, clause.iter)
        else:
            head = self.emit("if", self.test(clause))
        head.body += self.collected(lambda: self.clauses(clauses[1:], innermost))

    def until_left(self, items: ast.expr, take: Callable[[ast.expr, str], object]) -> None:
        """`each`, where `take` is also given the label that leaves the loops."""
        label = self.names.fresh(f"{self.scope.prefix}found()")
        loops = self.collected(lambda: self.each(items, lambda item: take(item, label)))
        self.out += left_by_label(loops, label, self.scope.origins)

    def first(self, callee: ast.expr, items: ast.expr, default: list[ast.expr]) -> ast.expr:
        result, nothing = self.temporary(), ast.Call(load("iter()"), [ast.Tuple([], ast.Load())], [])
        if isinstance(items, ast.GeneratorExp):
            source = items.generators[0]
            source.iter = self.in_order(source.iter, default)
            missing = self.held(_TRUE)

            def take(item: ast.expr, label: str) -> None:
                self.assignment([_variable(result)], item)
                self.emit("do", assign(missing, _FALSE))
                self.emit("leave", label=label)

            self.until_left(items, take)
            self.emit("if", load(missing)).body = self.otherwise(result, default, ast.Call(callee, [nothing], []))
        else:
            loop = self.open(_variable(result), self.in_order(items, default))
            loop.is_short = True
            loop.body += self.collected(lambda: self.emit("break"))
            loop.orelse = self.otherwise(result, default, ast.Call(callee, [nothing], []))
        return load(result)

    def in_order(self, source: ast.expr, default: list[ast.expr]) -> ast.expr:
        """Evaluates the source, and then the default in place, as the arguments of a call are."""
        source, *rest = self.operands(ast.Call(load("len()"), [source, *default], [])).args
        default[:] = map(self.spilled, rest)
        return source

    def otherwise(self, result: str, default: list[ast.expr], failing: ast.Call) -> list[Statement]:
        """Without a default, the function is left to word its own error."""
        return self.collected(lambda: self.emit("do", assign(result, default[0]) if default else ast.Raise(failing)))

    def search(self, items: ast.expr, wanted: bool) -> ast.expr:
        result = self.held(ast.Constant(not wanted))

        def found(label: str) -> None:
            self.emit("do", assign(result, ast.Constant(wanted)))
            self.emit("leave", label=label)

        def take(item: ast.expr, label: str) -> None:
            test = self.test(item if wanted else ast.UnaryOp(ast.Not(), item))
            self.emit("if", test).body = self.collected(lambda: found(label))

        self.until_left(items, take)
        return load(result)

    def total(self, items: ast.expr, count: ast.expr | None = None) -> ast.expr:
        result = self.held(_ZERO)

        def take(item: ast.expr) -> None:
            item = self.value(item) if count is None else self.spilled(self.value(item))
            self.emit("do", assign(result, ast.BinOp(load(result), ast.Add(), count or item)))

        self.each(items, take)
        return load(result)

    def extreme(self, callee: ast.expr, items: ast.GeneratorExp | ast.ListComp, default: list[ast.expr]) -> ast.expr:
        items.generators[0].iter = self.in_order(items.generators[0].iter, default)
        best, missing = self.temporary(), self.held(_TRUE)
        order = ast.Lt() if self.names.value_of(callee) is min else ast.Gt()

        def take(item: ast.expr) -> None:
            item = self.spilled(self.value(item))
            better = self.emit("if", ast.BoolOp(ast.Or(), [load(missing), ast.Compare(item, [order], [load(best)])]))
            better.body = self.collected(lambda: self.emit("do", assign(best, item)))
            self.emit("do", assign(missing, _FALSE))

        self.each(items, take)
        failing = ast.Call(callee, [ast.Tuple([], ast.Load())], [])
        self.emit("if", load(missing)).body = self.otherwise(best, default, failing)
        return load(best)

    def takes_items(self, store: str, items: ast.expr) -> bool:
        """Whether the store may be filled item by item: they do not depend on what it holds."""
        return hasattr(self.stores.get(store), "_filled_by") and store not in names_in([items], ast.Load)

    def made_and_filled(self, name: str, call: ast.Call) -> bool:
        """Emit `name = Deque([source])` or the like as an empty store and what fills it, if it is that."""
        cls = self.names.value_of(call.func)
        if not (isinstance(cls, type) and hasattr(cls, "_is_store")):
            return False
        self.stores[name] = cls
        at = getattr(cls, "_filled_by", ("", -2))[1]
        if len(call.args) != at + 1 or call.keywords or any(isinstance(each, ast.Starred) for each in call.args):
            return False
        if not self.takes_items(name, call):
            return False
        self.emit("do", assign(name, ast.Call(call.func, [self.value(each) for each in call.args[:at]], [])))
        self.fill(name, call.args[at])
        return True

    def fill(self, store: str, items: ast.expr) -> ast.expr:
        def take(item: ast.expr) -> None:
            method = self.stores[store]._filled_by[0]  # type: ignore[attr-defined]
            self.assignment([], ast.Call(ast.Attribute(load(store), method, ast.Load()), [item], []))

        if isinstance(items, ast.List | ast.Tuple) and not any(isinstance(each, ast.Starred) for each in items.elts):
            for item in items.elts:
                take(item)
        else:
            self.each(items, take)
        return ast.Constant(None)

    def spelt_loop(self, target: ast.expr, source: ast.expr) -> Statement | None:
        """`open`, if the source is an idiom."""
        callee = self.names.value_of(source.func) if isinstance(source, ast.Call) else None
        if any(isinstance(each, ast.Starred) for each in ast.iter_child_nodes(source)):
            return None
        match source:
            case ast.Call(_, [items, *start], keywords) if callee is enumerate:
                match target, [*start, *(each.value for each in keywords if each.arg == "start")] or [_ZERO]:
                    case ast.Tuple([ast.Name() as number, item]), [ast.Constant(int()) as first]:
                        return None if isinstance(item, ast.Starred) else self.numbered(number, item, items, first)
            case ast.Call(_, [ast.Call(inner, [_] | [_, _] as ends, [])], []) if callee is reversed:
                if self.names.value_of(inner) is range and not any(isinstance(each, ast.Starred) for each in ends):
                    ends = self.operands(ast.Tuple(ends, ast.Load()), every=True).elts  # type: ignore[attr-defined]
                    low, high = (ast.BinOp(each, ast.Sub(), _ONE) for each in [_ZERO, *ends][-2:])
                    return self.open(target, ast.Call(inner, [high, low, ast.Constant(-1)], []))
            case ast.Call(_, [ast.Name(store)], []) if callee is reversed:
                if hasattr(self.stores.get(store), "sort"):
                    return self.by_position(target, source.args[0], backwards=True)
            case ast.Tuple([_, *_] as items) | ast.List([_, *_] as items):
                return self.by_position(target, self.value(ast.Tuple(items, ast.Load())), backwards=False)
            case ast.Name() if type(outer := self.names.value_of(source)) is tuple and outer:
                return self.by_position(target, source, backwards=False)
        return None

    def numbered(self, number: ast.Name, item: ast.expr, items: ast.expr, first: ast.expr) -> Statement:
        count, taken = self.held(first), self.temporary()
        loop = self.open(_variable(taken), items)

        def begin() -> None:
            self.emit("do", assign(number.id, load(count)))
            self.emit("do", ast.AugAssign(_variable(count), ast.Add(), _ONE))
            self.assignment([item], load(taken))

        loop.body += self.collected(begin)
        return loop

    def by_position(self, target: ast.expr, items: ast.expr, backwards: bool) -> Statement:
        sequence = self.held(items)
        length = ast.Call(load("len()"), [load(sequence)], [])
        at = self.held(ast.BinOp(length, ast.Sub(), _ONE) if backwards else _ZERO)
        loop = self.emit("while", ast.Compare(_ZERO, [ast.LtE(), ast.Lt()], [load(at), length]), f"for {at}")
        loop.is_short = not backwards

        def begin() -> None:
            self.assignment([target], ast.Subscript(load(sequence), load(at), ast.Load()))
            self.emit("do", ast.AugAssign(_variable(at), ast.Sub() if backwards else ast.Add(), _ONE))

        loop.body = self.collected(begin)
        return loop


def _variable(name: str) -> ast.Name:
    return ast.Name(name, ast.Store())


def _is_whole(node: ast.expr) -> bool:
    return isinstance(node, ast.Compare) or (isinstance(node, ast.Constant) and isinstance(node.value, int))
