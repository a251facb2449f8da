"""The accessors that choose an item, and the one that combines others."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from graphiter.accessors.binding import edge_reader, node_reader
from graphiter.accessors.functions import Calculation
from graphiter.accessors.wrappers import Flipped, widened
from graphiter.core.errors import InvalidWeight
from graphiter.core.protocols import Accessor, Adapter, Reader


@dataclass(eq=False)
class OnEdge(Accessor):
    values: Any

    def _saved(self) -> tuple[Any, ...]:
        return (self.values,)

    def bind(self, graph: Adapter) -> Reader:
        return edge_reader(self.values, graph)


class OnSource(OnEdge):
    def bind(self, graph: Adapter) -> Reader:
        return node_reader(self.values, graph)


class OnTarget(OnEdge):
    def bind(self, graph: Adapter) -> Reader:
        return Flipped(node_reader(self.values, graph))


class Calc(Accessor):
    def __init__(self, function: Callable[..., Any], *operands: Any) -> None:
        self.function, self.operands = function, operands

    def _saved(self) -> tuple[Any, ...]:
        return self.function, *self.operands

    def bind(self, graph: Adapter) -> Reader:
        return Calculation(graph, self.function, [widened(edge_reader(each, graph)) for each in self.operands])


def on_edge(values: Any) -> Accessor:
    """The edge's own value: from a name, an array by edge, a mapping, a number or a function `(u, v, edge)`."""
    return OnEdge(values)


def on_source(values: Any) -> Accessor:
    """The value of the node that the edge leaves: from a name, an array, a mapping, a number or a function `(node)`."""
    return OnSource(values)


def on_target(values: Any) -> Accessor:
    """The value of the node that the edge enters, given as for `on_source`."""
    return OnTarget(values)


def calc(function: Callable[..., Any], *accessors: Any) -> Accessor:
    """`function` of the values of the accessors, computed each time that an edge is read.

    >>> import graphiter as gi
    >>> roads = {"a": {"b": {"km": 90, "kmh": 60}}}
    >>> hours = calc(lambda km, kmh: km / kmh, on_edge("km"), on_edge("kmh"))
    >>> gi.shortest_path(roads, "a", "b", weight=hours).length
    1.5
    """
    if not callable(function):
        raise InvalidWeight(f"calc takes a function first, not {function!r:.80}")
    return Calc(function, *accessors)
