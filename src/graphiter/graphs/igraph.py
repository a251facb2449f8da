"""igraph's graphs, read in place. Nodes and edges are its ids; as in igraph, a vertex may be asked for by name."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from graphiter.accessors.lookups import lacks
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.labels import Numbered
from graphiter.core.protocols import Adapter, Constant, Reader


def adapt(data: Any) -> Adapter:
    return Igraph(data)


class _Ids(Numbered):
    def __init__(self, data: Any) -> None:
        super().__init__(0)
        self.data = data

    def _saved(self) -> tuple[Any, ...]:
        return (self.data,)

    def find(self, label: Any) -> Node:
        if not isinstance(label, str):
            return super().find(label)
        try:
            return self.data.vs.find(name=label).index
        except (KeyError, ValueError):
            return NOWHERE


class Igraph(Adapter):
    size: int

    def __init__(self, data: Any, backward: bool = False) -> None:
        self.data, self.backward = data, backward
        self.labels, self.mode = _Ids(data), "in" if backward else "out"
        self.refresh()

    def _saved(self) -> tuple[Any, ...]:
        return self.data, self.backward

    def refresh(self) -> Hashable:
        data = self.data
        self.size, self.edge_count, self.directed, self.es = data.vcount(), data.ecount(), data.is_directed(), data.es
        return self.size, self.edge_count, self.directed

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        edges = dict.fromkeys(self.data.incident(v, self.mode))  # an undirected loop is listed twice
        return [(sum(self.es[e].tuple) - v, e) for e in edges]

    def handles(self) -> Iterable[Node]:
        return range(self.data.vcount())

    def has_node(self, v: Node) -> bool:
        return bool(0 <= v < self.data.vcount())

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return ((w, v, e) if self.backward else (v, w, e) for e, (v, w) in enumerate(self.data.get_edgelist()))

    def count_edges(self) -> int:
        return int(self.data.ecount())

    def index_in_edges(self) -> Adapter:
        return Igraph(self.data, not self.backward)

    def lengths(self) -> Reader:
        return _Attribute(self, "weight", False, 1) if "weight" in self.data.edge_attributes() else Constant(1)

    def edge_attribute(self, name: str) -> Reader:
        return _Attribute(self, name, False)

    def node_attribute(self, name: str) -> Reader:
        return _Attribute(self, name, True)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return self.data.vertex_attributes(), self.data.edge_attributes()


class _Attribute(Reader):
    """igraph gives None for an attribute that only other vertices or edges have."""

    def __init__(self, graph: Igraph, name: str, by_node: bool, default: Any = None) -> None:
        self.graph, self.name, self.by_node, self.default = graph, name, by_node, default
        self.items = graph.data.vs if by_node else graph.data.es

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        item = self.items[v if self.by_node else e]
        try:
            value = item[self.name]
        except KeyError:
            value = None
        if value is None and self.default is None:
            present = [name for name, other in item.attributes().items() if other is not None]
            lacks(f"node {v}" if self.by_node else self.graph.describe(v, w, e), self.name, present)
        return self.default if value is None else value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.items[v if self.by_node else e][self.name] = value
