"""NetworkX's four graph classes and their views, read in place. An edge is its dict of attributes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

from graphiter.accessors.lookups import EdgeMember, NodeMember
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter, Reader


def adapt(data: Any) -> Adapter:
    return (MultiNetworkX if data.is_multigraph() else NetworkX)(data)


class NetworkX(Adapter):
    steady = ("rows",)

    def __init__(self, data: Any, backward: bool = False) -> None:
        self.data, self.backward = data, backward
        self.directed = data.is_directed()
        self.rows = data._pred if backward else data._adj  # the public views cost a call for each item

    def _saved(self) -> tuple[Any, ...]:
        return self.data, self.backward

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self.rows[v].items()  # type: ignore[no-any-return]

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.rows[v]  # type: ignore[no-any-return]

    def handles(self) -> Iterable[Node]:
        return self.rows  # type: ignore[no-any-return]

    def count_edges(self) -> int:
        return int(self.data.number_of_edges())

    def index_in_edges(self) -> Adapter:
        return type(self)(self.data, not self.backward)

    def refresh(self) -> Hashable:
        return len(self.rows)

    def lengths(self) -> Reader:
        return _WeightOrOne()

    def edge_attribute(self, name: str) -> Reader:
        return EdgeMember(self, name)

    def node_attribute(self, name: str) -> Reader:
        return NodeMember(name, self.data._node)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        of_nodes = dict.fromkeys(name for data in self.data._node.values() for name in data)
        return list(of_nodes), list(dict.fromkeys(name for _, _, e in self.arcs() for name in e))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return v, w

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        return tuple(self.edge_label(v, w, e)[2:])


class MultiNetworkX(NetworkX):
    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return ((w, e) for w, parallel in self.rows[v].items() for e in parallel.values())

    def neighbours(self, v: Node) -> Iterable[Node]:
        return [w for w, parallel in self.rows[v].items() for _ in parallel]

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        for key, data in self.rows.get(v, {}).get(w, {}).items():
            if data is e:
                return v, w, key
        raise GraphError(f"the graph has changed: an edge from {v!r} to {w!r} is gone")


class _WeightOrOne(Reader):
    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return e.get("weight", 1)
