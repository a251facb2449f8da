"""What lies beneath a view in which an edge may be met from other nodes than its own ends."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.wrapper import View


class WithEnds(View):
    """An edge is `(source, target, edge)` of the graph beneath, since an object graph names an edge by its ends.

    An array graph needs none of this: there an edge's position says it all.
    """

    def __init__(self, base: Adapter) -> None:
        super().__init__(base)
        self.neighbours = base.neighbours  # type: ignore[method-assign]  # it saves a call for each node

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        for w, e in self.base.out(v):
            yield w, (v, w, e)

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return ((arc[0], arc[1], arc) for arc in self.base.arcs())

    def handle(self, label: Any) -> Node:
        return self.base.handle(label)

    def transposed(self, exact: bool = False) -> Adapter:
        inward = self.base.transposed(exact)
        return self if inward is self.base else _Inward(inward)

    def lengths(self) -> Reader:
        return _Beneath(self.base.lengths())

    def edge_attribute(self, name: str) -> Reader:
        return _Beneath(self.base.edge_attribute(name))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return self.base.edge_label(*e)

    def edge_value(self, e: Edge) -> Any:
        return self.base.edge_value(e[2])


class _Inward(WithEnds):
    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        for u, e in self.base.out(v):
            yield u, (u, v, e)


class _Beneath(Reader):
    fields = ("inner",)

    def __init__(self, inner: Reader) -> None:
        self.inner, self.kind = inner, inner.kind

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(*e)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(e[0], e[1], e[2], value)


def without_ends(graph: Adapter) -> Adapter:
    return graph.base if isinstance(graph, WithEnds) else graph
