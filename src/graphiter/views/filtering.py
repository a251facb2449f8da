"""A graph with some nodes and edges hidden."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Set
from typing import Any

from graphiter.accessors.binding import edge_reader, node_reader
from graphiter.accessors.wrappers import Flipped
from graphiter.core.compilable import Native, binds
from graphiter.core.handles import HOLE, NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike, Values
from graphiter.graphs import dispatch
from graphiter.graphs.wrapper import View


class _All(Reader, Native):
    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return True


class _Members(Reader):
    def __init__(self, graph: Adapter, nodes: Set[Any]) -> None:
        self.label, self.nodes = graph.labels.label, nodes

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.label(v) in self.nodes


class Hiding(View):
    """Turns into holes the edges that `keep_edge` rejects, and those into nodes that `keep_node` rejects."""

    fields = ("base", "keep_node", "keep_edge")

    def __init__(self, base: Adapter, keep_node: Reader, keep_edge: Reader) -> None:
        self.keep_node, self.keep_edge = keep_node, keep_edge
        super().__init__(base)

    def keeps(self, v: Node, w: Node, e: Edge) -> bool:
        return bool(self.keep_node.get(w, w, NOWHERE)) and bool(self.keep_edge.get(v, w, e))

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        w, e = self.base.arc(v, part, slot)
        return w if w != HOLE and self.keeps(v, w, e) else HOLE, e

    def prefetch(self, v: Node) -> int:
        first = self.base.prefetch(v)
        self.keep_edge.prefetch(first)
        return first

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        return ((w, e) for w, e in self.base.out(v) if self.keeps(v, w, e))


class Filtered(Hiding):
    def __init__(self, base: Adapter, nodes: Any, edges: Any) -> None:
        self.node_test, self.edge_test = nodes, edges
        super().__init__(base, _All(), _All())
        self.symmetric = base.symmetric and edges is None

    def _saved(self) -> tuple[object, ...]:
        return self.base, self.node_test, self.edge_test

    def follow(self) -> None:
        super().follow()
        if isinstance(self.node_test, Set):
            self.keep_node = _Members(self.base, self.node_test)
        elif self.node_test is not None:
            self.keep_node = node_reader(self.node_test, self.base)
        if self.edge_test is not None:
            self.keep_edge = edge_reader(self.edge_test, self.base)

    def handles(self) -> Iterable[Node]:
        handles = self.base.handles()
        return handles if self.node_test is None else [v for v in handles if self.keep_node.get(v, v, NOWHERE)]

    def has_node(self, v: Node) -> bool:
        return bool(self.base.has_node(v) and self.keep_node.get(v, v, NOWHERE))

    def transposed(self, exact: bool = False) -> Adapter:
        if not self.directed:
            return self
        inward = self.base.transposed(exact or self.edge_test is not None)
        return Hiding(inward, self.keep_node, Flipped(self.keep_edge))


@binds
def filtered(graph: GraphLike, nodes: Set[Any] | Values | None = None, edges: Values | None = None) -> Adapter:
    """The graph with only the nodes and edges for which the tests are true. They are asked as edges are read.

    `nodes` is a set, a name, an array by node, a mapping, a function `(node)` or an accessor. `edges` is a name,
    an array by edge, a mapping, a function `(u, v, edge)` or an accessor; on an undirected graph it must give
    the same answer from both ends.

    >>> import graphiter as gi
    >>> roads = {"a": {"b": 1, "c": 5}, "b": {"c": 1}}
    >>> gi.shortest_path(filtered(roads, nodes=lambda v: v != "b"), "a", "c").length
    5
    """
    return Filtered(dispatch.graph(graph), nodes, edges)
