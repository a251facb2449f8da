"""Copies any finite graph into the compact form of the thesis's section 5.5.1."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import graphiter
from graphiter.core.buffers import index_type
from graphiter.core.errors import GraphError, InvalidWeight
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.columns import array_of, labels_of
from graphiter.graphs.compact import Columns, compact

_Arcs = tuple[Sequence[Node], Sequence[Node], Sequence[Edge]]
"""Sources, targets and edges."""


def compact_copy(original: Adapter) -> Adapter:
    """The graph must have been refreshed and checked."""
    nodes = list(original.handles())
    arcs = _arcs_of(original)
    node_names, edge_names = original.attribute_names()
    at_nodes = nodes, nodes, [NOWHERE] * len(nodes)
    of_nodes = {name: _read(original.node_attribute(name), at_nodes) for name in node_names}
    of_edges = {name: _read(original.edge_attribute(name), arcs) for name in edge_names}
    length = _place_lengths(_read(original.lengths(), arcs), of_edges)
    columns = Columns(
        labels_of(original.labels.many(nodes)),
        original.directed,
        {name: array_of(values) for name, values in of_edges.items()},
        {name: array_of(values) for name, values in of_nodes.items()},
        length,
    )
    tails, heads = _positions(nodes, arcs)
    return compact(len(nodes), tails, heads, columns)


def _arcs_of(graph: Adapter) -> _Arcs:
    sources, targets, edges = [], [], []
    for v, w, e in graph.arcs():
        sources.append(v)
        targets.append(w)
        edges.append(e)
    return sources, targets, edges


def _positions(nodes: list[Node], arcs: _Arcs) -> list[Any]:
    """The sources and the targets, as arrays of positions in `nodes`."""
    position = dict(zip(nodes, range(len(nodes)), strict=True))
    try:
        return [np.fromiter(map(position.__getitem__, ends), index_type(len(nodes)), len(ends)) for ends in arcs[:2]]
    except KeyError as error:
        raise GraphError(f"an edge ends at {error.args[0]!r}, which is not in the graph's node list") from None


def _read(reader: Reader, arcs: _Arcs) -> list[Any]:
    """The value at each arc, and None where it is missing."""

    def value_or_none(v: Node, w: Node, e: Edge) -> Any:
        try:
            return reader.get(v, w, e)
        except InvalidWeight:
            return None

    return list(map(value_or_none, *arcs))


def _place_lengths(lengths: list[Any], of_edges: dict[str, list[Any]]) -> str | None:
    """The column that holds the graph's own lengths, which is added if there is none. None means the usual rule."""
    usual = (1 if value is None else value for value in of_edges.get("weight", [None] * len(lengths)))
    if all(map(_same, lengths, usual)):
        return None
    for name, values in of_edges.items():
        if all(map(_same, lengths, values)):
            return name
    name = "weight"
    while name in of_edges:
        name += "_"
    of_edges[name] = lengths
    return name


def _same(a: Any, b: Any) -> bool:
    return a is b or (type(a) is type(b) and type(a) in (int, float, str) and (a == b or (a != a and b != b)))


if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        """Pickles of 0.1.0 look for `freeze` here, and `migration` can stand in only for modules that are gone."""
        if name != "freeze":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return graphiter.freeze
