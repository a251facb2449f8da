"""The other accessors of the thesis's table 5.1, top and bottom values, and a check of values as they are read.

Wherever one takes another accessor, it also takes what `on_edge` does. For `bounded` and `checked`, None stands for
the graph's own lengths.
"""

from __future__ import annotations

from collections.abc import Callable
from math import inf
from numbers import Number
from typing import Any

from graphiter.accessors.binding import edge_reader
from graphiter.accessors.item_readers import (
    AtLeast,
    AtMost,
    Check,
    EdgeItself,
    MemberOf,
    MethodOf,
    NodeItself,
    WritableNumbers,
    looked_up,
)
from graphiter.accessors.lookups import lacks
from graphiter.accessors.selectors import Calc, OnEdge, OnSource, OnTarget
from graphiter.accessors.wrappers import Flipped, widened
from graphiter.core.buffers import plain
from graphiter.core.errors import InvalidWeight
from graphiter.core.protocols import Accessor, Adapter, Constant, Reader

_ITEMS = ("node", "source", "target", "edge")


class _Kind(Accessor):
    """It is made of its arguments, of which the first says where the item or the value comes from."""

    def __init__(self, *arguments: Any) -> None:
        self._arguments = arguments

    def _saved(self) -> tuple[Any, ...]:
        return self._arguments

    def _items_read(self) -> set[str]:
        return items_read(self._arguments[0])


class Fixed(_Kind):
    def bind(self, graph: Adapter) -> Reader:
        return Constant(plain(self._arguments[0]))

    def _items_read(self) -> set[str]:
        return set()


class Item(_Kind):
    def bind(self, graph: Adapter) -> Reader:
        (which,) = self._arguments
        if which == "edge":
            return EdgeItself(graph)
        return Flipped(NodeItself(graph)) if which == "target" else NodeItself(graph)

    def _items_read(self) -> set[str]:
        return {"source"} if self._arguments == ("node",) else set(self._arguments)


class Handler(_Kind):
    def bind(self, graph: Adapter) -> Reader:
        key, container = self._arguments
        return looked_up(graph, widened(edge_reader(key, graph)), container)


class Member(_Kind):
    def bind(self, graph: Adapter) -> Reader:
        of, name = self._arguments
        column = _field(of, name)
        return MemberOf(graph, edge_reader(of, graph), name) if column is None else edge_reader(column, graph)


class Method(_Kind):
    def bind(self, graph: Adapter) -> Reader:
        of, name, setter = self._arguments
        return MethodOf(graph, edge_reader(of, graph), name, setter)


class Bounded(_Kind):
    @property
    def bottom(self) -> Any:
        return self._arguments[1]

    @property
    def top(self) -> Any:
        return self._arguments[2]

    def bind(self, graph: Adapter) -> Reader:
        reader = reader_or_lengths(self._arguments[0], graph)
        reader = reader if reader.kind else WritableNumbers(reader, graph)
        if self.bottom != -inf:  # native code would turn integers into floats to compare them with an infinity
            reader = AtLeast(reader, self.bottom)
        return reader if self.top == inf else AtMost(reader, self.top)


class Checked(_Kind):
    def bind(self, graph: Adapter) -> Reader:
        values, test = self._arguments
        return Check(graph, test, reader_or_lengths(values, graph))


def reader_or_lengths(values: Any, graph: Adapter) -> Reader:
    """None stands for the graph's own lengths, as it does for `weight=`."""
    return graph.lengths() if values is None else edge_reader(values, graph)


def _field(records: Any, name: str) -> Any:
    """If the records lie in a structured array: the same way to the values, through a view of one field."""
    if isinstance(records, OnEdge):
        column = _field(records.values, name)
        return None if column is None else type(records)(column)
    if isinstance(records, Handler):
        column = _field(records._arguments[1], name)
        return None if column is None else Handler(records._arguments[0], column)
    if isinstance(records, Member):
        return _field(_field(*records._arguments), name)
    names = getattr(getattr(records, "dtype", None), "names", None)
    if names and name not in names:
        lacks("each record of the array", name, list(names))
    return records[name] if names else None


def items_read(values: Any) -> set[str]:
    """Which of an edge's "source", its "target" and the "edge" itself an accessor is known to read."""
    if isinstance(values, _Kind):
        return values._items_read()
    if isinstance(values, OnSource | OnTarget):
        return {"source" if isinstance(values, OnSource) else "target"}
    if isinstance(values, OnEdge):
        return items_read(values.values)
    if isinstance(values, Calc):
        return set().union(*map(items_read, values.operands))
    return set() if isinstance(values, Accessor | int | float) else {"edge"}


def constant(value: Any) -> Accessor:
    """The same value everywhere. Unlike a bare argument it may be anything, text and functions included."""
    return Fixed(value)


def item(which: str) -> Accessor:
    """The item itself: an edge's "source" or "target", the "node" whose value is asked for, or the "edge".

    The edge is what a function `(u, v, edge)` gets: its data or, on an array graph, its position.
    """
    if not isinstance(which, str) or which not in _ITEMS:
        raise InvalidWeight(f"item takes one of {', '.join(map(repr, _ITEMS))}, not {which!r:.80}")
    return Item(which)


def handler(container: Any, key: Any) -> Accessor:
    """`container[k]`, where `k` is the value of the accessor `key`.

    >>> import graphiter as gi
    >>> minutes = handler({"lane": 9, "motorway": 2}, "kind")
    >>> gi.distances({"a": {"b": {"kind": "lane"}}}, "a", minutes)["b"]
    9
    """
    if not hasattr(container, "__getitem__") or isinstance(container, str):
        raise InvalidWeight(f"handler takes an array, a list or a mapping first, not {container!r:.80}")
    return Handler(key, container)


def member(name: str, of: Any = None) -> Accessor:
    """A member of the object, an entry of the dict or a field of the record that `of` gives; by default, the edge.

    >>> import graphiter as gi
    >>> import numpy as np
    >>> towns = np.array([(0, 2.5), (7, 4.0)], [("toll", int), ("height", float)])
    >>> gi.distances({0: [1]}, 0, member("toll", gi.on_target(towns)))[1]
    7
    """
    return Member(Item("edge") if of is None else of, _name("member", name))


def method(name: str, of: Any = None, *, setter: str | None = None) -> Accessor:
    """What a method of the object that `of` gives returns. Writing calls the method `setter` with the value.

    >>> import graphiter as gi
    >>> gi.distances({"a": {"b": -3}}, "a", method("__abs__"))["b"]
    3
    """
    return Method(Item("edge") if of is None else of, _name("method", name), setter and _name("method", setter))


def bounded(values: Any, bottom: Any, top: Any) -> Bounded:
    """The numbers with a `bottom` and a `top`, which stand in for any beyond them that are read or written.

    >>> import graphiter as gi
    >>> capped = bounded("km", 0, 100)
    >>> gi.distances({"a": {"b": {"km": 250}}}, "a", capped)["b"], capped.top
    (100, 100)
    """
    bottom, top = plain(bottom), plain(top)
    if not (isinstance(bottom, Number) and isinstance(top, Number) and bottom <= top):  # type: ignore[operator]
        raise InvalidWeight(f"bounded takes two numbers, the bottom first, not {bottom!r:.80} and {top!r:.80}")
    return Bounded(values, bottom, top)


def checked(values: Any, test: Callable[[Any], object]) -> Accessor:
    """The same values, but one for which `test(value)` is false raises `InvalidWeight` as it is read or written.

    >>> import graphiter as gi
    >>> gi.distances({"a": {"b": {"km": 250}}}, "a", checked("km", lambda km: km <= 100))
    Traceback (most recent call last):
    graphiter.InvalidWeight: the value 250 of edge 'a' -> 'b' fails its check
    """
    if not callable(test):
        raise InvalidWeight(f"checked takes a function of the value second, not {test!r:.80}")
    return Checked(values, test)


def _name(maker: str, name: Any) -> str:
    if not isinstance(name, str):
        raise InvalidWeight(f"{maker} takes a name, not {name!r:.80}")
    return name
