"""`freeze`: a compact copy of a graph, or of the part that some nodes reach."""

from __future__ import annotations

from collections.abc import Iterable

from graphiter.algorithms.traversal.bfs import bfs_order
from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N
from graphiter.graphs import dispatch
from graphiter.graphs.freezing import compact_copy
from graphiter.graphs.wrapper import View


def freeze(graph: GraphLike[N], *, sources: Iterable[N] | None = None) -> Adapter:
    """A compact copy of the graph, on which algorithms run natively. It keeps labels, attributes and lengths.

    Nodes and edges keep their order, and an edge is named by its position in it. With `sources`, only what
    they reach is copied, which needs no node list.

    >>> import graphiter as gi
    >>> roads = freeze({"a": {"b": {"km": 2}}, "b": {"c": {"km": 3}}})
    >>> list(roads.edges)
    [('a', 'b', 0), ('b', 'c', 1)]
    >>> gi.Dijkstra(roads, "a", "km", engine="native").run().distances["c"]
    5
    """
    original = dispatch.graph(graph)
    original.refresh()
    original.check()
    if sources is not None:
        original = _Reached(original, sources)
    return compact_copy(original)


class _Reached(View):
    """The part of a graph that some nodes reach."""

    def __init__(self, base: Adapter, sources: Iterable[N]) -> None:
        super().__init__(base)
        self.reached = [base.labels.find(label) for label in bfs_order(base, sources=sources)]

    def handles(self) -> Iterable[Node]:
        return self.reached
