"""`Graph`: a multigraph to build and change. An edge's handle is a serial number that is never used again."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping
from numbers import Number
from typing import Any, Self

from graphiter.accessors.lookups import NodeMember, lacks
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.editing import Editor, Entry, Mutable

_Rows = dict[Node, dict[int, Node]]
"""For each node, the other end of each of its edges."""


class Graph(Mutable, Adapter):
    """A directed or undirected multigraph, in which an edge is added or removed in constant time.

    `edges` holds pairs, or triples whose third item is a weight or a dict of attributes. An edge is named
    `(source, target, key)`, and keeps that name whatever else is added or removed.

    >>> import graphiter as gi
    >>> roads = Graph([("a", "b", 2), ("b", "c", 3)])
    >>> ferry = roads.add_edge("a", "c", weight=4)
    >>> gi.shortest_path(roads, "a", "c").edges == [ferry]
    True
    >>> roads.remove_edge(*ferry)
    >>> gi.shortest_path(roads, "a", "c").length
    5
    """

    def __init__(self, edges: Iterable[Any] = (), *, directed: bool = True) -> None:
        self.directed = bool(directed)
        self._nodes: dict[Node, dict[str, Any]] = {}
        self._edges: dict[int, tuple[Node, Node, dict[str, Any]]] = {}
        self._out: _Rows = {}
        self._in: _Rows = {} if directed else self._out
        self._next_key = 0
        self._editor = _GraphEditor(self)
        if not isinstance(edges, Iterable) or isinstance(edges, Mapping) or hasattr(edges, "nodes"):
            raise GraphError(f"Graph takes a list of edges, not a {type(edges).__name__}")
        for edge in edges:
            self._editor.add_edge(*_parsed(edge))

    def node_data(self, node: Any, /) -> dict[str, Any]:
        """The node's attributes, to read or to change."""
        return self._nodes[self.handle(node)]

    def edge_data(self, source: Any, target: Any, key: Any = NOWHERE, /) -> dict[str, Any]:
        """The attributes of an edge, given as for `remove_edge`, to read or to change."""
        return self.edge_value(self._editor.require(source, target, key)[2])

    def copy(self) -> Self:
        """A graph with the same nodes, edges and keys, and its own dicts of attributes."""
        return self._restored(*self._saved())

    def _saved(self) -> tuple[Any, ...]:
        edges = [(key, *edge) for key, edge in self._edges.items()]
        return self.directed, list(self._nodes.items()), edges, self._next_key

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        directed, nodes, edges, next_key = saved
        self = cls.__new__(cls)
        Graph.__init__(self, directed=directed)
        for v, attributes in nodes:
            self._editor.put_node(v, attributes)
        for key, v, w, attributes in edges:
            self._next_key = key
            self._editor.put_edge(v, w, attributes)
        self._next_key = next_key
        return self

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return zip((row := self._out[v]).values(), row)  # noqa: B905

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self._out[v].values()

    def cursor(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self.out(v)

    def handles(self) -> Iterable[Node]:
        return self._nodes

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        """In the order in which they were added."""
        return ((v, w, e) for e, (v, w, _) in self._edges.items())

    def count_edges(self) -> int:
        return len(self._edges)

    def transposed(self, exact: bool = False) -> Adapter:
        return _InEdges(self._in) if self.directed else self

    def refresh(self) -> Hashable:
        return self._editor.changes

    def lengths(self) -> Reader:
        return _WeightOrOne(self, "weight")

    def edge_attribute(self, name: str) -> Reader:
        return _Attribute(self, name)

    def node_attribute(self, name: str) -> Reader:
        return NodeMember(name, self._nodes)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        of_nodes = dict.fromkeys(name for data in self._nodes.values() for name in data)
        return list(of_nodes), list(dict.fromkeys(name for _, _, data in self._edges.values() for name in data))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return *self._edges.get(e, (v, w))[:2], e  # a path may outlive its edges

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        return int(e)

    def edge_value(self, e: Edge) -> dict[str, Any]:
        return self._edges[e][2]

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        return f"<graphiter {kind} Graph: {len(self._nodes)} nodes, {len(self._edges)} edges>"


def _parsed(edge: Any) -> tuple[Node, Node, dict[str, Any]]:
    match edge.tolist() if hasattr(edge, "tolist") else edge:
        case [v, w]:
            return v, w, {}
        case [v, w, Mapping() as attributes]:
            return v, w, dict(attributes)
        case [v, w, Number() as weight]:
            return v, w, {"weight": weight}
    raise GraphError(f"an edge is (u, v), (u, v, weight) or (u, v, attributes), not {edge!r:.80}")


class _InEdges(Adapter):
    def __init__(self, rows: _Rows) -> None:
        self.rows = rows

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return zip((row := self.rows[v]).values(), row)  # noqa: B905

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.rows[v].values()


class _Attribute(Reader):
    def __init__(self, graph: Graph, name: str) -> None:
        self.graph, self.edges, self.name = graph, graph._edges, name

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        data = self.edges[e][2]
        return data[self.name] if self.name in data else lacks(self.graph.describe(v, w, e), self.name, list(data))

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.edges[e][2][self.name] = value


class _WeightOrOne(_Attribute):
    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.edges[e][2].get("weight", 1)


class _GraphEditor(Editor):
    graph: Graph

    def outline(self) -> Hashable:
        return None

    def has_node(self, v: Node) -> bool:
        return v in self.graph._nodes

    def entries(self) -> Iterator[Entry]:
        return self.graph.arcs()

    def entries_from(self, v: Node) -> Iterable[Entry]:
        return [(v, w, e) for e, w in self.graph._out[v].items()]

    def entries_into(self, v: Node) -> Iterable[Entry]:
        return [(u, v, e) for e, u in self.graph._in[v].items()]

    def find(self, v: Node, w: Node, key: Any) -> Entry | None:
        row = self.graph._out[v]
        keys = reversed(row) if key is NOWHERE else [key]
        return next(((v, w, e) for e in keys if row.get(e, NOWHERE) in (w,)), None)

    def fetch(self, entry: Entry) -> Edge:
        return entry[2]

    def put_node(self, v: Node, attributes: dict[str, Any]) -> None:
        graph = self.graph
        if v not in graph._nodes:
            graph._nodes[v], graph._out[v], graph._in[v] = {}, {}, {}
        graph._nodes[v].update(attributes)

    def put_edge(self, v: Node, w: Node, attributes: dict[str, Any]) -> tuple[Hashable, bool]:
        graph, e = self.graph, self.graph._next_key
        graph._edges[e], graph._out[v][e], graph._in[w][e] = (v, w, dict(attributes)), w, v
        graph._next_key += 1
        return e, True

    def drop_node(self, v: Node) -> None:
        for table in (self.graph._nodes, self.graph._out, self.graph._in):
            table.pop(v, None)

    def drop_edge(self, entry: tuple[Node, Node, Any]) -> None:
        graph, (v, w, e) = self.graph, entry
        del graph._edges[e], graph._out[v][e]
        graph._in[w].pop(e, None)  # an undirected loop is in one row only
