"""Compiles the expressions of a program."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from functools import partial
from types import ModuleType
from typing import Any

from numba import types

from graphiter.core.cursors import iterator_of, users_iter
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.slot_iterator import OPENED_BY, place_for
from graphiter.runtime.kinds import BOOL, FLOAT, HANDLES, INT, NODE, holds_iterator, nil_of
from graphiter.runtime.native.compiler.buffers import WORD, Buffer
from graphiter.runtime.native.compiler.functions import UserFunction
from graphiter.runtime.native.compiler.iterators import NUMBER_RANGE, Iterators
from graphiter.runtime.native.compiler.operators import BINARY, ORDERS
from graphiter.runtime.native.compiler.structs import method_of
from graphiter.runtime.native.compiler.values import KNOWN, DeadEnd, Refusal, Slot, Value, truth, tuple_of
from graphiter.runtime.native.hand_backs import Reason
from graphiter.runtime.rewriting.scopes import MISSING

Later = Callable[[], Value]

_DROPPED_AT = {"pop": -1, "popleft": 0, "clear": None, "sort": None}
"""The methods that take an item from its place in a store, with that place, or None for all."""
_SHIFTS = {"popleft": -1, "appendleft": 1}
_WORDS = {ast.List: "a list", ast.Dict: "a dict", ast.Set: "a set", ast.JoinedStr: "an f-string", ast.Slice: "a slice"}


class Expressions(Iterators):
    node_inputs: frozenset[str]
    unreadable: dict[str, str]
    """For the outer variables that native code cannot read, why not."""

    def value(self, node: ast.AST) -> Value:
        match node:
            case ast.Constant(constant):
                return self.constant(constant)
            case ast.Name(name):
                return self.name(name)
            case ast.Tuple(items) if not any(isinstance(each, ast.Starred) for each in items):
                return tuple_of([self.value(each) for each in items])
            case ast.Attribute(owner, name):
                return self.attribute(self.value(owner), name)
            case ast.Subscript(owner, index):
                return self.subscript(self.value(owner), self.value(index))
            case ast.BinOp(left, operation, right) if type(operation) in BINARY:
                return self.binary(BINARY[type(operation)], self.value(left), self.value(right))
            case ast.UnaryOp(ast.Not(), operand):
                return self.opposite(self.test(operand))
            case ast.UnaryOp(ast.USub(), operand):
                return self.negated(self.value(operand))
            case ast.UnaryOp(ast.UAdd(), operand):
                return self.binary(operator.sub, self.value(operand), self.constant(0))
            case ast.UnaryOp(ast.Invert(), operand):
                return Value(INT, [self.builder.not_(self.whole(self.value(operand)))])
            case ast.BoolOp(operation, operands):
                return self.chain([partial(self.value, each) for each in operands], isinstance(operation, ast.And))
            case ast.Compare(first, operations, others):
                return self.comparisons(self.value(first), operations, others)
            case ast.IfExp(test, then, otherwise):
                return self.choice(self.test(test), partial(self.value, then), partial(self.value, otherwise))
            case ast.Call(callee, given, keywords) if all(each.arg for each in keywords):
                called = self.value(callee.value if isinstance(callee, ast.Attribute) else callee)
                if getattr(self.program.names.value_of(callee), "python_only", False):
                    raise DeadEnd(Reason.PYTHON_ONLY)
                arguments = [self.value(each) for each in given], {str(k.arg): self.value(k.value) for k in keywords}
                if isinstance(callee, ast.Attribute):
                    return self.method(called, callee.attr, *arguments)
                return self.call(called, *arguments)
        raise Refusal(f"native code has no form for {_WORDS.get(type(node), type(node).__name__)}")

    def name(self, name: str) -> Value:
        if name in self.program.variables:
            return self.read(name)
        if name in self.roots:
            value = self.at_path((name,))
            return Value(NODE, value.words) if name in self.node_inputs and value.kind == INT else value
        if name in self.unreadable:
            raise Refusal(f"it reads {name!r}, and {self.unreadable[name]}")
        if name not in self.program.namespace:
            raise DeadEnd(Reason.NO_VALUE)
        return self.constant(self.program.namespace[name])

    def test(self, node: ast.AST) -> Value:
        if isinstance(node, ast.BoolOp):
            return self.chain([partial(self.test, each) for each in node.values], isinstance(node.op, ast.And))
        return self.truth_of(self.value(node))

    def truth_of(self, value: Value) -> Value:
        if value.constant is not MISSING or value.kind[0] == "tuple":
            return truth(len(value.kind) > 1 if value.constant is MISSING else bool(value.constant))
        if value.kind[0] == "nil":
            return truth(value.kind[1] != "None")
        if nil := nil_of(value.kind):
            return self.choice(
                self.is_nil(value), lambda: truth(nil != "None"), lambda: self.truth_of(self.inner(value))
            )
        if value.kind[0] == "place" and "__bool__" not in self.class_of(value).offers:
            return truth(True)
        if value.kind[0] in ("static", "place"):
            has_own = self.has_method(value, "__bool__")
            return self.truth_of(self.method(value, "__bool__" if has_own else "__len__", [], {}))
        return value if value.kind == BOOL else self.compare("!=", value, self.constant(0))

    def choice(self, test: Value, then: Later, otherwise: Later) -> Value:
        if test.constant is not MISSING:
            return then() if test.constant else otherwise()
        builder, ways = self.builder, []
        blocks = builder.append_basic_block(), builder.append_basic_block()
        builder.cbranch(test.word, *blocks)
        for block, later in zip(blocks, (then, otherwise), strict=True):
            builder.position_at_end(block)
            try:
                value = later()
            except DeadEnd as end:
                self.give_up(end.reason)
                failure = end
            else:
                if holds_iterator(value.kind) and (value.home or value.items):
                    raise Refusal("it chooses between iterators: use an `if` statement")
                ways.append((builder.block, value))
        if not ways:
            builder.position_at_end(builder.append_basic_block())
            raise failure
        return self.merged(ways)

    def give_up(self, reason: Reason) -> None:
        self.leave_if(truth(True).word, reason)
        self.builder.unreachable()

    def chain(self, operands: list[Later], is_and: bool) -> Value:
        first = operands[0]()
        if len(operands) == 1:
            return first
        rest = partial(self.chain, operands[1:], is_and)
        return self.choice(self.truth_of(first), *((rest, lambda: first) if is_and else (lambda: first, rest)))

    def comparisons(self, left: Value, operations: list[ast.cmpop], others: list[ast.expr]) -> Value:
        right = self.value(others[0])
        result = self.comparison(left, operations[0], right)
        if len(operations) == 1:
            return result
        return self.choice(result, lambda: self.comparisons(right, operations[1:], others[1:]), lambda: truth(False))

    def comparison(self, a: Value, operation: ast.cmpop, b: Value) -> Value:
        if isinstance(operation, ast.IsNot | ast.NotIn):
            return self.opposite(self.comparison(a, ast.Is() if isinstance(operation, ast.IsNot) else ast.In(), b))
        if isinstance(operation, ast.In):
            if b.kind[0] == "tuple":
                return self.either(*(self.equal(a, each) for each in b.unpacked()))
            return self.method(b, "__contains__", [self.key(a)], {})
        if isinstance(operation, ast.Is):
            if "nil" not in (a.kind[0], b.kind[0]) and not a.kind == b.kind == BOOL:
                raise Refusal("natively, `is` compares only with None or NOWHERE")
            return self.equal(a, b)
        return self.compare(ORDERS[type(operation)], a, b)

    def key(self, value: Value) -> Value:
        """An array checks a handle of -1 as it does any index, so graphiter's own text needs no further test."""
        return Value(INT, [value.word if self.is_trusted and value.kind[0] in HANDLES else self.whole(value)])

    def attribute(self, owner: Value, name: str) -> Value:
        if isinstance(owner.constant, ModuleType):
            return self.constant(getattr(owner.constant, name))
        owner = self.present(owner)
        if owner.kind[0] == "place":
            if name not in self.class_of(owner).offers or not isinstance(
                method_of(self.class_of(owner), name), property
            ):
                raise Refusal(f"a native iterator has no attribute {name!r}")
            return self.moved(owner, [(name, [], {})])[1]
        if owner.kind[0] == "static" and owner.kind[1] not in self.kinds:
            if name in getattr(self.static(owner.kind[1])[0], "members", ()):
                return self.at_path((*owner.kind[1], name))
            if name in ("nodes", "edges") and issubclass(self.class_of(owner) or object, Adapter):
                return Value(("listing", name, owner.kind[1]), [])
        raise Refusal(f"native code cannot read {name!r} of {self.named(owner)}")

    def subscript(self, owner: Value, index: Value) -> Value:
        owner = self.present(owner)
        if owner.kind[0] == "tuple":
            items = owner.unpacked()
            if type(index.constant) is int and -len(items) <= index.constant < len(items):
                return items[index.constant]
            if holds_iterator(owner.kind):
                raise Refusal("a tuple that holds an iterator needs a constant index")
            at, found = self.whole(index), items[0]
            self.leave_if(self.builder.icmp_unsigned(">=", at, WORD(len(items))), Reason.INDEX)
            for number, item in enumerate(items):
                found = self.selected(Value(BOOL, [self.builder.icmp_signed("==", at, WORD(number))]), item, found)
            return found
        if self.is_array(owner):
            return self.by_numba(operator.getitem, [self.for_numba(owner), self.for_numba(index)])
        value = self.method(owner, "__getitem__", [self.key(index)], {})
        if holds_iterator(value.kind):
            value.home = Slot(owner.kind[1], self.slot_key(owner, index))
        return value

    def slot_key(self, store: Value, index: Value) -> Any:
        if not self.has_method(store, "append"):
            return self.key(index).word
        at, length = self.key(index).word, self.call_method(store, "__len__", []).word
        return self.builder.select(self.builder.icmp_signed("<", at, WORD(0)), self.builder.add(at, length), at)

    def set_item(self, owner: Value, index: Value, value: Value) -> None:
        if self.is_array(owner):
            item = self.static(owner.kind[1])[0].dtype
            value = self.convert(value, FLOAT) if isinstance(item, types.Float) else value
            if isinstance(item, types.Boolean) and value.kind != BOOL:
                raise Refusal("an array of truth values is given a number")
            self.by_numba(operator.setitem, [self.for_numba(owner), self.for_numba(index), self.for_numba(value)])
        elif isinstance(value.home, Slot) and holds_iterator(value.kind) and value.home[::2] == (owner.kind[1], ()):
            elsewhere = self.builder.icmp_signed("!=", self.slot_key(owner, index), value.home.key)
            self.leave_if(elsewhere, Reason.SHARED)  # otherwise it is where it is being put
        else:
            self.guard_slots(owner.kind[-1], partial(self.slot_key, owner, index))
            self.method(owner, "__setitem__", [self.key(index), value], {})

    def is_array(self, value: Value) -> bool:
        return value.kind[0] == "static" and isinstance(self.static(value.kind[1])[0], Buffer)

    def method(self, owner: Value, name: str, given: list[Value], keywords: dict[str, Value]) -> Value:
        if isinstance(owner.constant, ModuleType):
            return self.call(self.attribute(owner, name), given, keywords)
        owner = self.present(owner)
        if owner.kind[0] == "place":
            return self.on_iterator(owner, name, given, keywords)
        if owner.kind[0] != "static":
            raise Refusal(f"native code has no {name!r} of {self.named(owner)}")
        path = owner.kind[1]
        if name in OPENED_BY and issubclass(self.class_of(owner) or object, Adapter):
            if name == "handles" and not (self.is_trusted or given or keywords):  # a list, which loops do not use up
                return Value(("listing", "nodes", path), [])
            return self.open(OPENED_BY[name], owner, given, keywords)
        if name in getattr(self.static(path)[0], "members", ()):
            return self.call(self.attribute(owner, name), given, keywords)
        if path not in self.kinds:
            return self.call_method(owner, name, given, keywords)
        keeper = self.keeper_of(given[-1]) if given and name in ("append", "appendleft", "__setitem__") else None
        if keeper:
            where = self.call_method(owner, "__len__", []) if name == "append" else self.constant(0)
            key = self.slot_key(owner, given[0] if name == "__setitem__" else where)
        else:
            self.hand_on([*given, *keywords.values()])
        if name == "sort":
            self.check_sortable(path)
        if name in _DROPPED_AT:
            at = _DROPPED_AT[name]
            self.guard_slots(path, None if at is None else partial(self.slot_key, owner, self.constant(at)))
        result = self.call_method(owner, name, given, keywords)
        if name in _SHIFTS:
            self.shift_slots(path, _SHIFTS[name])
        if keeper:
            self.borrow(keeper, path, key)
        return result

    def call(self, callee: Value, given: list[Value], keywords: dict[str, Value]) -> Value:
        if callee.kind == KNOWN:
            return self.known_call(callee.constant, given, keywords)
        if issubclass(self.class_of(callee) or object, Reader):
            return self.call_method(callee, "get", given, keywords)
        function, captured = self.static(callee.kind[1]) if callee.kind[0] == "static" else (None, None)
        if not isinstance(function, UserFunction) or keywords:
            raise Refusal(f"native code cannot call {self.named(callee)}{' with keywords' * bool(keywords)}")
        operands = [self.for_numba(each) for each in given]
        kinds, values = tuple(kind for kind, _ in operands), [captured, *(value for _, value in operands)]
        return self.from_numba(function.result(kinds), function.emit(self.context, self.builder, kinds, values))

    def known_call(self, function: Any, given: list[Value], keywords: dict[str, Value]) -> Value:
        if (place := place_for(function)) and given and given[0].kind[0] == "static":
            return self.public_iterator(place, hasattr(function, "_reads_in_edges"), given, keywords)
        match given:
            case _ if keywords or not callable(function):
                pass
            case [value] if function is iterator_of or function is users_iter or function is iter:
                return self.iterator(value)
            case [value, *default] if function is next and len(default) < 2:
                return self.taken_from(self.present(value), *default)
            case [value] if function is len and value.kind[0] == "tuple":
                return self.constant(len(value.kind) - 1)
            case [value] if function is len and self.is_array(value):
                return self.by_numba(len, [self.for_numba(value)])
            case [value] if function is len:
                return self.method(value, "__len__", [], {})
            case [value] if function is bool:
                return self.truth_of(value)
            case [value, kind] if function is isinstance and kind.constant is float and self.is_trusted:
                return truth(value.kind == FLOAT)
            case [_] | [_, _] | [_, _, _] if function is range:
                words = [*[WORD(0)][len(given) - 1 :], *map(self.whole, given), WORD(1)][:3]
                self.leave_if(self.builder.icmp_signed("==", words[2], WORD(0)), Reason.DOMAIN)
                return Value(NUMBER_RANGE, words)
            case _ if (result := self.numeric_call(function, given)) is not None:
                return result
        name = getattr(function, "__name__", repr(function))
        if hasattr(function, "_is_store"):
            raise Refusal(f"a {name} must have a variable to itself, and be made of arguments and constants alone")
        raise Refusal(f"native code cannot call {name} in this way")

    def taken_from(self, iterator: Value, default: Value | None = None) -> Value:
        """`next`"""
        if iterator.kind[0] != "place":
            raise Refusal("natively, `next` takes only an iterator over a graph")
        record = self.spread(iterator)
        more, item = self.on_record(record, "advance", [], {}), partial(self.on_record, record, "item", [], {})
        if default is None:
            self.leave_if(self.opposite(more).word, Reason.RAISE)
        result = item() if default is None else self.choice(more, item, lambda: default)
        self.write_back(self.gathered(iterator, record))
        return result
