"""Compiles the making and the moving of iterators."""

from __future__ import annotations

import ast

from graphiter.core.slot_iterator import OPENED_BY, Place
from graphiter.runtime.kinds import RANGE, Kind
from graphiter.runtime.native.compiler.buffers import WORD
from graphiter.runtime.native.compiler.structs import method_of
from graphiter.runtime.native.compiler.values import Refusal, Value
from graphiter.runtime.native.compiler.variables import Variables

NUMBER_RANGE: Kind = ("numbers",)
"""The kind of a range, which is not an iterator yet."""


class Iterators(Variables):
    def public_iterator(self, cls: type[Place], inward: bool, given: list[Value], keywords: dict[str, Value]) -> Value:
        graph, name = given[0], given[0].kind[1][0]
        match self.program.derived.get(name):
            case ast.Call(ast.Attribute(_, "transposed")):
                raise Refusal("in-edges have no node list of their own: use an InIterator, or `reverse`")
        if inward and name not in self.program.inward:
            raise Refusal("natively, in-edges are read only of a graph that is an argument or a view of one")
        return self.open(cls, self.at_path((self.program.inward[name],)) if inward else graph, given[1:], keywords)

    def iterator(self, value: Value) -> Value:
        value = self.present(value)
        if value.kind == NUMBER_RANGE:
            return Value(RANGE, value.words)
        if value.kind[0] == "listing":
            graph = Value(("static", value.kind[2]), [])
            return self.open(OPENED_BY["handles" if value.kind[1] == "nodes" else "arcs"], graph, [], {})
        if value.kind[0] in ("place", "range"):
            return value
        path = value.kind[-1] if value.kind[0] == "static" else ()
        is_list = path in self.kinds and self.has_method(value, "__iter__") and self.has_method(value, "__len__")
        if not (is_list and self.has_method(value, "__getitem__")):
            raise Refusal(f"native code cannot loop over {self.named(value)}")
        return Value(("reading", path), [WORD(0)])

    def on_iterator(self, iterator: Value, name: str, given: list[Value], keywords: dict[str, Value]) -> Value:
        cls = self.class_of(iterator)
        if name not in cls.offers or isinstance(method_of(cls, name), property):
            raise Refusal(f"a native iterator has no method {name!r}")
        if name == "copy" and not (given or keywords):
            return Value(iterator.kind, iterator.words)
        moved, result = self.moved(iterator, [(cls.derives.get(name, name), given, keywords)])
        if name in cls.derives:
            return Value(moved.kind, moved.words)
        if method_of(cls, name).__annotations__.get("return") != "Self":
            return result
        self.write_back(moved)
        return moved
