"""A graph with every edge turned round."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property
from typing import Any

from graphiter.accessors.wrappers import Flipped
from graphiter.core.compilable import binds
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.graphs.wrapper import View, layers_of


class WithInEdges(View):
    """`inward` holds the in-edges of the graph beneath. They are asked for when first read."""

    exact = False

    @cached_property
    def inward(self) -> Adapter:
        return self.base.transposed(self.exact)

    def follow(self) -> None:
        super().follow()
        self.__dict__.pop("inward", None)


class Reversed(WithInEdges):
    fields = ("base", "inward")

    def __init__(self, base: Adapter, exact: bool = False) -> None:
        super().__init__(base)
        self.exact = exact

    def _saved(self) -> tuple[object, ...]:
        return self.base, self.exact

    def span(self, v: int, part: int) -> tuple[int, int]:
        return self.inward.span(v, part)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        return self.inward.arc(v, part, slot)

    def next_part(self, v: int, part: int) -> int:
        return self.inward.next_part(v, part)

    def prefetch(self, v: Node) -> int:
        return self.inward.prefetch(v)

    def prefetch_around(self, v: Node) -> None:
        self.inward.prefetch_around(v)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self.inward.out(v)

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.inward.neighbours(v)

    def transposed(self, exact: bool = False) -> Adapter:
        return self.base

    def lengths(self) -> Reader:
        return Flipped(self.base.lengths())

    def heuristic(self) -> Reader | None:
        estimate = self.base.heuristic()
        return estimate and Flipped(estimate)

    def edge_attribute(self, name: str) -> Reader:
        return Flipped(self.base.edge_attribute(name))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return self.base.edge_label(w, v, e)


@binds
def reverse(graph: GraphLike) -> Adapter:
    """The graph with every edge turned round. Edges keep their names and values.

    >>> import graphiter as gi
    >>> gi.shortest_path(reverse({"a": ["b"], "b": ["c"]}), "c", "a").nodes
    ['c', 'b', 'a']
    """
    base = dispatch.graph(graph)
    if isinstance(base, Reversed):
        return base.base
    if base.symmetric and any(each._is_exact for each in layers_of(base)):
        return Reversed(base, exact=True)
    return base if base.symmetric or not base.directed else Reversed(base)
