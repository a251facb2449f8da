"""A directed graph whose edges can be crossed both ways."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import chain

from graphiter.core.compilable import binds
from graphiter.core.errors import GraphError
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.graphs.symmetric import Symmetric
from graphiter.views.edge_ends import WithEnds, without_ends
from graphiter.views.handle_view import HandleView, handle_view_in
from graphiter.views.reversal import WithInEdges


class Undirected(WithInEdges):
    """A node's out-edges, then its in-edges less the loops. The lowest bit of a part says which of the two."""

    fields = ("base", "inward")
    _joins_parts = True

    def __init__(self, base: Adapter) -> None:
        super().__init__(WithEnds(base) if base.edge_count is None and not handle_view_in(base) else base)
        self.directed = False

    def _saved(self) -> tuple[object, ...]:
        return (without_ends(self.base),)

    def span(self, v: int, part: int) -> tuple[int, int]:
        return self.inward.span(v, part >> 1) if part & 1 else self.base.span(v, part >> 1)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        if not part & 1:
            return self.base.arc(v, part >> 1, slot)
        w, e = self.inward.arc(v, part >> 1, slot)
        return HOLE if w == v else w, e

    def next_part(self, v: int, part: int) -> int:
        if part & 1:
            following = self.inward.next_part(v, part >> 1)
            return 2 * following + 1 if following >= 0 else -1
        following = self.base.next_part(v, part >> 1)
        return 2 * following if following >= 0 else 1

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        base, inward = self.base, self.inward
        if type(base) is WithEnds:
            return _with_ends(base.base, without_ends(inward), v)
        return chain(base.out(v), (arc for arc in inward.out(v) if arc[0] != v))

    def neighbours(self, v: Node) -> Iterable[Node]:
        return chain(self.base.neighbours(v), [w for w in self.inward.neighbours(v) if w != v])

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return self.base.arcs()

    def transposed(self, exact: bool = False) -> Adapter:
        return self

    def heuristic(self) -> Reader | None:
        return None


def _with_ends(outward: Adapter, inward: Adapter, v: Node) -> Iterator[tuple[Node, Edge]]:
    """One generator in place of three, which would cost a search a tenth of its speed."""
    for w, e in outward.out(v):
        yield w, (v, w, e)
    for w, e in inward.out(v):
        if w != v:
            yield w, (w, v, e)


@binds
def undirected(graph: GraphLike) -> Adapter:
    """The graph with every edge open both ways. Edges keep their names and values.

    >>> import graphiter as gi
    >>> gi.shortest_path(undirected({"a": {"b": 2}, "c": {"b": 3}}), "a", "c").edges
    [('a', 'b'), ('c', 'b')]
    """
    base = dispatch.graph(graph)
    if not base.directed:
        return base
    if not base.symmetric:
        return Undirected(base)
    if isinstance(base, HandleView):
        return HandleView(undirected(base.base))
    if handle_view_in(base):
        raise GraphError("inside an algorithm, make a symmetric graph undirected before you filter or contract it")
    return Symmetric(base, directed=False)
