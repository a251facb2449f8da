"""rustworkx's graphs, read in place. Nodes and edges are its indices, and their payloads hold the attributes."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any

from graphiter.accessors.lookups import NodeMember, lacks, member, names_of, set_member
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.labels import POSITIONS
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.dicts import own_length


def adapt(data: Any) -> Adapter:
    return Rustworkx(data)


class Rustworkx(Adapter):
    """It offers no dense index: removals leave gaps, and only a pass over all indices could find their bound."""

    labels = POSITIONS

    def __init__(self, data: Any) -> None:
        self.data, self.directed = data, hasattr(data, "predecessor_indices")

    def _saved(self) -> tuple[Any, ...]:
        return (self.data,)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return [(w, e) for e, (_, w, _) in self.data.incident_edge_index_map(v).items()]

    def handles(self) -> Iterable[Node]:
        return list(self.data.node_indices())

    def has_node(self, v: Node) -> bool:
        return 0 <= v < 2**32 and bool(self.data.has_node(v))

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return ((v, w, e) for e, (v, w, _) in self.data.edge_index_map().items())

    def count_edges(self) -> int:
        return int(self.data.num_edges())

    def index_in_edges(self) -> Adapter:
        return _Inward(self.data)

    def refresh(self) -> Hashable:
        return self.data.num_nodes(), self.data.num_edges()

    def lengths(self) -> Reader:
        return _OfPayload(self.data)

    def edge_attribute(self, name: str) -> Reader:
        return _Named(self, name)

    def node_attribute(self, name: str) -> Reader:
        return NodeMember(name, self.data)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return _names(self.data.nodes()), _names(self.data.edges())

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        return int(e)

    def edge_value(self, e: Edge) -> Any:
        return self.data.get_edge_data_by_index(e)


class _Inward(Adapter):
    def __init__(self, data: Any) -> None:
        self.data = data

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return [(self.data.get_edge_endpoints_by_index(e)[0], e) for e in self.data.in_edge_indices(v)]


def _names(payloads: Iterable[Any]) -> list[str]:
    rich = (item for item in payloads if not (item is None or is_plain(item) or isinstance(item, str)))
    return list(dict.fromkeys(name for item in rich for name in names_of(item)))


class _OfPayload(Reader):
    def __init__(self, data: Any) -> None:
        self.payload = data.get_edge_data_by_index

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        payload = self.payload(e)
        return payload if is_plain(payload) else own_length(payload)


class _Named(Reader):
    def __init__(self, graph: Rustworkx, name: str) -> None:
        self.graph, self.name, self.payload = graph, name, graph.data.get_edge_data_by_index

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        payload = self.payload(e)
        value = payload[self.name] if type(payload) is dict and self.name in payload else member(payload, self.name)
        if value is NOWHERE:
            lacks(self.graph.describe(v, w, e), self.name, names_of(payload))
        return value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        set_member(self.payload(e), self.name, value)
