"""Compiles what one statement does: an assignment, a call, or the taking of a loop's next item."""

from __future__ import annotations

import ast
from typing import Any

from graphiter.runtime.kinds import INT, Kind
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.expressions import Expressions
from graphiter.runtime.native.compiler.operators import BINARY
from graphiter.runtime.native.compiler.values import DeadEnd, Refusal, Value
from graphiter.runtime.native.compiler.variables import Bindings
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.rewriting.statements import Statement


class Statements(Expressions):
    statement: Statement
    leaving: list[tuple[int, Any, Bindings]]
    """For each way out of the statement: its number, the block that takes it, and the variables there."""

    def go(self, way: int = 0) -> None:
        """The block in hand ends by going this way, which is emitted once the statement is whole."""
        self.leaving.append((way, self.builder.block, dict(self.bindings)))

    def branch(self, test: Value) -> tuple[Any, Any]:
        blocks = self.builder.append_basic_block(), self.builder.append_basic_block()
        self.builder.cbranch(test.word, *blocks)
        return blocks

    def simple(self, node: ast.AST | None) -> None:
        match node:
            case ast.Delete() if gone := self.program.flow.unsets[self.statement.number]:
                self.bindings = {name: each for name, each in self.bindings.items() if name not in gone}
            case ast.Assign([ast.Name(a)], ast.Name(b)) | ast.Assign(
                [ast.Tuple([ast.Name(a), _])], ast.Tuple([ast.Name(b), _])
            ) if a in self.program.sites:
                self.exchange(a, b)
            case ast.Assign([ast.Name(name)], _) if name in self.program.sites:
                self.make_store(name)
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name("iter()"), [ast.Name(other)])) if self.shares(
                name, other
            ):
                self.assign([(name, Value(("alias", other), []))])
            case ast.Assign([ast.Subscript(owner, index)], value):
                item = self.value(value)
                self.set_item(self.value(owner), self.value(index), item)
            case ast.Assign([ast.Name() | ast.Tuple() | ast.List() as target], value):
                self.assign(self.matched(target, self.value(value)))
            case ast.AugAssign(ast.Name(name), operation, value) if type(operation) in BINARY:
                self.assign([(name, self.binary(BINARY[type(operation)], self.read(name), self.value(value)))])
            case ast.Expr(value):
                self.value(value)
            case ast.Raise() | ast.Assert():
                raise DeadEnd(Reason.RAISE)
            case ast.stmt():
                raise Refusal(
                    f"native code has no form for `{ast.unparse(ast.fix_missing_locations(node)).splitlines()[0]}`"
                )

    def shares(self, name: str, other: str) -> bool:
        """Whether this is a loop over an iterator that its variable goes on holding."""
        return name.startswith("for ") and other in self.live_after and self.is_iterator(other)

    def is_iterator(self, name: str) -> bool:
        return name in self.program.variables and self.present(self.read(name)).kind[0] in ("place", "range")

    def matched(self, target: ast.AST, value: Value) -> list[tuple[str, Value]]:
        if isinstance(target, ast.Name):
            return [(target.id, value)]
        value, names = self.present(value), getattr(target, "elts", ())
        if value.kind[0] != "tuple" or len(names) != len(value.kind) - 1:
            raise Refusal(f"{self.named(value)} does not unpack into {len(names)} variables")
        return [pair for each in zip(names, value.unpacked(), strict=True) for pair in self.matched(*each)]

    def make_store(self, name: str) -> None:
        """It has been made beforehand. A loop that comes here again clears it."""
        flow = self.program.flow
        if flow.around[self.statement.number] or sum(name in each for each in flow.writes) > 1:
            for other in self.live_after & set(self.bindings):
                if name in _roots_of(self.bindings[other].kind):
                    raise Refusal(f"a new store is made while {other!r} still refers to the last")
            made = self.program.sites[name]
            first_items = getattr(self.class_of(Value(("static", (name,)), [])), "_filled_by", None)
            if first_items and len(made.args) + len(made.keywords) > first_items[1]:
                raise Refusal("a store that a loop makes must begin empty")
            for path in (path for path in self.kinds if path[0] == name):
                self.call_method(Value(("static", path), []), "clear", [])
        self.assign([(name, Value(("static", (name,)), []))])

    def exchange(self, a: str, b: str) -> None:
        """Each variable keeps its store, and the contents change places."""
        for name in self.program.flow.reads[self.statement.number]:
            self.read(name)
        for other in self.live_after & set(self.bindings) - {a, b}:
            if {a, b} & _roots_of(self.bindings[other].kind):
                raise Refusal(f"a store passes to another variable while {other!r} still refers to it")
        self.kinds[a,] = self.kinds[b,] = tuple(map(self.join, self.kinds[a,], self.kinds[b,]))
        stores = [Value(("static", (name,)), []) for name in (a, b)]
        if not self.is_trial:
            self.call_method(stores[0], "exchange", stores[1:])
        self.assign(list(zip((a, b), stores, strict=True)))

    def next_item(self, name: str, target: ast.AST) -> None:
        builder, iterator = self.builder, self.present(self.read(name))
        form, record = iterator.kind[0], None
        if form == "range":
            at, stop, step = iterator.words
            rises = builder.icmp_signed(">", step, WORD(0))
            more = builder.select(rises, builder.icmp_signed("<", at, stop), builder.icmp_signed(">", at, stop))
        elif form == "reading":
            store = Value(("static", iterator.kind[1]), [])
            more = builder.icmp_signed("<", iterator.word, self.call_method(store, "__len__", []).word)
        else:
            record = self.spread(iterator)
            more = self.on_record(record, "advance", [], {}).word
        found, ended = self.branch(Value(INT, [more]))
        builder.position_at_end(ended)
        if record:
            self.write_back(self.gathered(iterator, record))
        self.go(1)
        builder.position_at_end(found)
        if record:
            item, moved = self.on_record(record, "item", [], {}), self.gathered(iterator, record)
        elif form == "range":
            pair = builder.sadd_with_overflow(at, step)
            self.leave_if(builder.extract_value(pair, 1), Reason.OVERFLOW)
            item, moved = (
                Value(INT, [at]),
                Value(iterator.kind, [builder.extract_value(pair, 0), stop, step], home=iterator.home),
            )
        else:
            item = self.subscript(store, Value(INT, iterator.words))
            moved = Value(iterator.kind, [builder.add(iterator.word, WORD(1))], home=iterator.home)
        pairs = self.matched(target, item)
        self.write_back(moved)
        self.assign(pairs)
        self.go()


def _roots_of(kind: Kind) -> set[str]:
    """The inputs and sites that a variable of this kind refers to."""
    if kind[0] in ("static", "reading", "slot", "place"):
        return {kind[2 if kind[0] == "place" else 1][0]}
    return {root for each in kind[1:] if isinstance(each, tuple) for root in _roots_of(each)}
