"""The view that changes nothing, from which the others derive."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, ClassVar

from graphiter.core.compilable import Native
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.opposites import Opposites, opposites_of


class View(Adapter, Native):
    """It keeps the handles of the graph beneath. It runs natively if that graph does."""

    fields: ClassVar[tuple[str, ...]] = ("base",)
    _shows_all: ClassVar[bool] = False
    """Whether it has exactly the edges of the graph beneath."""

    def __init__(self, base: Adapter) -> None:
        self.base = base
        self.directed, self.symmetric = base.directed, base.symmetric
        self.follow()

    def follow(self) -> None:
        self.labels, self.size, self.edge_count = self.base.labels, self.base.size, self.base.edge_count

    def refresh(self) -> Hashable:
        stamp = self.base.refresh()
        self.follow()
        return stamp

    def span(self, v: int, part: int) -> tuple[int, int]:
        return self.base.span(v, part)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        return self.base.arc(v, part, slot)

    def next_part(self, v: int, part: int) -> int:
        return self.base.next_part(v, part)

    def prefetch(self, v: Node) -> int:
        return self.base.prefetch(v)

    def prefetch_around(self, v: Node) -> None:
        self.base.prefetch_around(v)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self.base.out(v)

    def _slot_count(self) -> int:
        return self.base._slot_count()

    def _opposites(self) -> Opposites | None:
        return opposites_of(self.base) if self.base.symmetric else None

    def handles(self) -> Iterable[Node]:
        return self.base.handles()

    def has_node(self, v: Node) -> bool:
        return bool(self.base.has_node(v))

    def transposed(self, exact: bool = False) -> Adapter:
        return self.base.transposed(exact)

    def _forget_unwatched(self) -> None:
        self._pairs = None
        self.base._forget_unwatched()

    def check(self) -> None:
        self.base.check()

    def lengths(self) -> Reader:
        return self.base.lengths()

    def heuristic(self) -> Reader | None:
        return self.base.heuristic()

    def edge_attribute(self, name: str) -> Reader:
        return self.base.edge_attribute(name)

    def node_attribute(self, name: str) -> Reader:
        return self.base.node_attribute(name)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return self.base.attribute_names()

    def array_shapes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return self.base.array_shapes()

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return self.base.edge_label(v, w, e)

    def edge_value(self, e: Edge) -> Any:
        return self.base.edge_value(e)


def layers_of(graph: Adapter) -> Iterator[Adapter]:
    """The graph, and each that lies beneath it."""
    yield graph
    while isinstance(graph, View):
        graph = graph.base
        yield graph
