"""The graph as a page knows it: nodes and edges by number."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.core.protocols import Adapter

MOST_NODES = 100_000
MOST_EDGES = 600_000
MOST_STEPS = 1_000_000


def too_large(what: str, limit: int, remedy: str = "") -> GraphError:
    return GraphError(
        f"an animation holds at most {limit:,} {what}, and this one has more: "
        f"run the algorithm on a part of the graph, with filtered(graph, nodes=...){remedy}"
    )


class Scene:
    """All of a graph that has a node list. Of any other it holds what has been asked for."""

    is_whole = True

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph
        self.nodes: list[Any] = []
        self.tails: list[int] = []
        self.heads: list[int] = []
        self._numbers: dict[Any, int] = {}
        self._edges: dict[tuple[int, int], int] = {}
        self._parallel: dict[tuple[Any, ...], int] = {}  # all but the first edge between two nodes
        self._named: dict[
            tuple[object, ...], int
        ] = {}  # under `undirected`, only their names tell opposite edges apart
        try:
            nodes = iter(graph.nodes)
        except GraphError:
            self.is_whole = False
            return
        for node in nodes:
            self.node(node)
        for tail, head, name in graph.edges:
            self._add(self.node(tail), self.node(head), name)

    def node(self, label: Any) -> int:
        """The number of a node."""
        if label not in self._numbers:
            if len(self.nodes) == MOST_NODES:
                raise too_large("nodes", MOST_NODES)
            self._numbers[label] = len(self.nodes)
            self.nodes.append(label)
        return self._numbers[label]

    def edge(self, v: int, w: int, name: Any = None) -> int:
        """The number of the edge from `v` to `w`. Of parallel edges it is the one of this name, or else the first."""
        first = self._edges.get(self._ends(v, w))
        if first is None:
            return self._add(v, w, name)
        if isinstance(name, tuple) and name in self._named:
            return self._named[name]
        return self._parallel.get(self._key(v, w, name), first) if self._parallel else first

    def has_node(self, label: Any) -> bool:
        return label in self._numbers

    def joins(self, v: int, w: int) -> bool:
        """Whether there is an edge between two nodes, in either direction."""
        return self._ends(v, w) in self._edges or self._ends(w, v) in self._edges

    def link(self, v: int, w: int, name: Any = None) -> int:
        """The edge from `v` to `w` or, if there is only that, the one from `w` to `v`."""
        if self._ends(v, w) not in self._edges and self._ends(w, v) in self._edges:
            v, w = w, v
        return self.edge(v, w, name)

    def out(self, v: int) -> Iterator[tuple[int, int]]:
        """The edges that leave `v`, as `(target, edge)`, in the order in which algorithms read them."""
        graph = self.graph
        handle = graph.labels.find(self.nodes[v])
        for target, e in graph.out(handle):
            w = self.node(graph.labels.label(target))
            yield w, self.edge(v, w, graph.edge_label(handle, target, e))

    def _add(self, v: int, w: int, name: Any) -> int:
        number = len(self.tails)
        if number == MOST_EDGES:
            raise too_large("edges", MOST_EDGES)
        self.tails.append(v)
        self.heads.append(w)
        if not self.graph.directed and isinstance(name, tuple):
            self._named.setdefault(name, number)
        if self._edges.setdefault(self._ends(v, w), number) != number:
            self._parallel.setdefault(self._key(v, w, name), number)
        return number

    def _ends(self, v: int, w: int) -> tuple[int, int]:
        return (v, w) if self.graph.directed or v < w else (w, v)

    def _key(self, v: int, w: int, name: Any) -> tuple[Any, ...]:
        """A name that is a tuple begins with the edge's ends, in the order in which it was crossed."""
        return *self._ends(v, w), repr(name[2:] if isinstance(name, tuple) else name)
