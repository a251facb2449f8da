"""A directed graph whose edges can be crossed both ways."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import chain
from typing import Any

from graphiter.core.compilable import binds
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs import dispatch
from graphiter.graphs.symmetric import Symmetric
from graphiter.views.edge_ends import WithEnds
from graphiter.views.reversal import WithInEdges


class Undirected(WithInEdges):
    """A node's out-edges, then its in-edges less the loops. The lowest bit of a part says which of the two."""

    fields = ("base", "inward")
    _joins_parts = True

    def __init__(self, base: Any) -> None:
        super().__init__(base)
        self.directed = False

    def _saved(self) -> tuple[Any, ...]:
        return (self.base,)

    def span(self, v: int, part: int) -> Any:
        return self.inward.span(v, part >> 1) if part & 1 else self.base.span(v, part >> 1)

    def arc(self, v: int, part: int, slot: int) -> Any:
        if not part & 1:
            return self.base.arc(v, part >> 1, slot)
        w, e = self.inward.arc(v, part >> 1, slot)
        return HOLE if w == v else w, e

    def next_part(self, v: int, part: int) -> Any:
        if part & 1:
            following = self.inward.next_part(v, part >> 1)
            return 2 * following + 1 if following >= 0 else -1
        following = self.base.next_part(v, part >> 1)
        return 2 * following if following >= 0 else 1

    def out(self, v: Node) -> Any:
        return chain(self.base.out(v), (arc for arc in self.inward.out(v) if arc[0] != v))

    def neighbours(self, v: Node) -> Any:
        return chain(self.base.neighbours(v), [w for w in self.inward.neighbours(v) if w != v])

    def arcs(self) -> Any:
        return self.base.arcs()

    def transposed(self, exact: bool = False) -> Any:
        return self

    def heuristic(self) -> Any:
        return None


class UndirectedObjects(WithEnds, Undirected):
    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        for w, e in self.base.out(v):
            yield w, (v, w, e)
        for w, e in self.inward.out(v):
            if w != v:
                yield w, (w, v, e)

    def arcs(self) -> Any:
        return ((arc[0], arc[1], arc) for arc in self.base.arcs())


@binds
def undirected(graph: Any) -> Adapter:
    """The graph with every edge open both ways. Edges keep their names and values.

    >>> import graphiter as gi
    >>> gi.shortest_path(undirected({"a": {"b": 2}, "c": {"b": 3}}), "a", "c").edges
    [('a', 'b'), ('c', 'b')]
    """
    base = dispatch.graph(graph)
    if not base.directed:
        return base
    if base.symmetric:
        return Symmetric(base, directed=False)
    return (UndirectedObjects if base.edge_count is None else Undirected)(base)
