"""Turns whatever a user passes for a value into a reader on a graph."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from typing import Any

from graphiter.accessors.arrays import array_reader
from graphiter.accessors.functions import EdgeFunction, NodeFunction, PairFunction
from graphiter.accessors.lookups import EdgeMapping, NodeMapping
from graphiter.accessors.wrappers import numeric
from graphiter.core.buffers import plain
from graphiter.core.compilable import binds
from graphiter.core.labels import POSITIONS
from graphiter.core.protocols import Accessor, Adapter, Constant, Reader


@binds
def edge_reader(values: Any, graph: Adapter) -> Reader:
    """From a name, an array by edge, a mapping, a number, a function `(u, v, edge)` or an accessor."""
    if isinstance(values, str):
        return graph.edge_attribute(values)
    if isinstance(values, Mapping):
        return EdgeMapping(graph, values)
    return _common(values, graph, EdgeFunction) or array_reader(values, graph, by_node=False)


@binds
def node_reader(values: Any, graph: Adapter) -> Reader:
    """From a name, an array by node, a mapping, a number, a function `(node)` or an accessor."""
    if isinstance(values, str):
        return graph.node_attribute(values)
    if isinstance(values, Mapping) or _is_indexed_by_label(values, graph):
        return NodeMapping(graph, values)
    return _common(values, graph, NodeFunction) or array_reader(values, graph, by_node=True)


@binds
def length_reader(weight: Any, graph: Adapter) -> Reader:
    """What `weight=` means."""
    return numeric(graph.lengths() if weight is None else edge_reader(weight, graph), graph)


def heuristic_reader(heuristic: Any, graph: Adapter) -> Reader:
    """What `heuristic=` means. It is read as `get(node, target, NOWHERE)`."""
    return numeric(PairFunction(graph, heuristic) if _is_function(heuristic) else node_reader(heuristic, graph), graph)


def _is_function(values: object) -> bool:
    """Every reader can be called, but with handles. An accessor may be its own reader."""
    return callable(values) and type(values).__call__ is not Reader.__call__


def _common(values: Any, graph: Adapter, calling: type[EdgeFunction | NodeFunction]) -> Reader | None:
    if isinstance(values, Accessor):
        return values.bind(graph)
    if isinstance(plain(values), numbers.Number):
        return Constant(plain(values))
    return calling(graph, values) if _is_function(values) else None


def _is_indexed_by_label(values: Any, graph: Adapter) -> bool:
    """A pandas Series is a mapping, unless its index and the graph's nodes are both just positions."""
    index = getattr(values, "index", None) if hasattr(values, "loc") else None
    if index is None:
        return False
    return graph.labels is not POSITIONS or (getattr(index, "start", None), getattr(index, "step", None)) != (0, 1)
