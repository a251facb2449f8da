"""For views in which an edge may be met from other nodes than its own ends."""

from __future__ import annotations

from typing import Any

from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Reader
from graphiter.graphs.wrapper import View


class WithEnds(View):
    """An edge is `(source, target, edge)` of the graph beneath, since an object graph names an edge by its ends.

    An array graph needs none of this: there an edge's position says it all.
    """

    def lengths(self) -> Any:
        return _Beneath(self.base.lengths())

    def edge_attribute(self, name: str) -> Any:
        return _Beneath(self.base.edge_attribute(name))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return self.base.edge_label(*e)

    def edge_value(self, e: Edge) -> Any:
        return self.base.edge_value(e[2])


class _Beneath(Reader):
    fields = ("inner",)

    def __init__(self, inner: Reader) -> None:
        self.inner, self.kind = inner, inner.kind

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(*e)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(*e, value)  # type: ignore[call-arg]
