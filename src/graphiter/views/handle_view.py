"""The graph as a user's algorithm sees it: its handles are its labels, and each edge is one key from both its ends."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

from graphiter.core.compilable import is_ours
from graphiter.core.cursors import Cursor
from graphiter.core.errors import GraphError
from graphiter.core.graph_collections import Edges
from graphiter.core.handles import Edge, EdgeNumber, Node, NodeNumber
from graphiter.core.labels import POSITIONS, SAME, Labels, Numbered
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.slot_iterator import LiveCursor, has_slots
from graphiter.graphs.wrapper import View
from graphiter.runtime.machine import parts_within
from graphiter.views.filtering import Hiding


class EdgeKey(Persistent):
    """An edge of a graph that does not number its edges. It was met as `handle`, on the way from `v` to `w`."""

    __slots__ = ("graph", "handle", "v", "w")

    def __init__(self, graph: Adapter, v: Node, w: Node, handle: Edge) -> None:
        self.graph, self.v, self.w, self.handle = graph, v, w, handle

    def _saved(self) -> tuple[object, ...]:
        return self.graph, self.v, self.w, self.handle

    def key(self) -> Hashable:
        ends = (self.v, self.w) if self.graph.directed else frozenset((self.v, self.w))
        name = self.graph.edge_label(self.v, self.w, self.handle)
        return ends, name[2:] if isinstance(name, tuple) else name

    def __hash__(self) -> int:
        return hash(self.key())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, EdgeKey) and self.key() == other.key()

    def __deepcopy__(self, _: object) -> EdgeKey:
        return self

    def __repr__(self) -> str:
        return f"<{self.graph.describe(self.v, self.w, self.handle)}>"


class _Tagging(Labels):
    def label(self, v: Node) -> Any:
        return NodeNumber(v)

    def many(self, handles: Iterable[Node]) -> list[Any]:
        return list(map(NodeNumber, handles))


class _Arcs(Edges):
    def __iter__(self) -> Iterator[tuple[Node, Node, Edge]]:
        return self._graph.arcs()


class HandleView(View):
    """Where the graph's labels are not its handles, it `tags_handles`, so that results can be given in labels."""

    input = ""
    """Its name among the inputs of a run. An iterator finds its graph by this in a copy of the run."""
    opposite: HandleView | None = None
    """The view that it is the `transposed` of."""
    edited: tuple[Hashable, Hashable] | None = None
    """The stamps before and after the latest changes that the run's own iterators have made."""

    def __init__(self, base: Adapter, is_backward: bool = False, named: Adapter | None = None) -> None:
        """With `is_backward`, `base` is the in-edges of the graph `named`."""
        self.is_backward, self.named = is_backward, named or base
        super().__init__(base)

    def _saved(self) -> tuple[object, ...]:
        return self.base, self.is_backward, self.named

    def follow(self) -> None:
        super().follow()
        named, labels = self.named, self.named.labels
        self.size, self.edge_count = named.size, named.edge_count
        self.numbers_edges = named.size is not None and named.edge_count is not None
        is_plain = type(labels).label is Labels.label or (isinstance(labels, Numbered) and not labels.first)
        innermost = named
        while isinstance(innermost, View):
            innermost = innermost.base
        is_renamed = type(innermost).edge_label is not Adapter.edge_label
        self.names_need_ends = is_renamed and not is_ours(type(innermost))
        self.tags_handles = self.numbers_edges and (is_renamed or not is_plain)
        self.labels = _Tagging() if self.tags_handles else POSITIONS if self.size is not None else SAME

    def node(self, v: Node) -> Node:
        return NodeNumber(v) if self.tags_handles else v

    def edge(self, v: Node, w: Node, e: Edge) -> Edge:
        if self.numbers_edges:
            return EdgeNumber(e) if self.tags_handles else e
        return EdgeKey(self.named, w, v, e) if self.is_backward else EdgeKey(self.named, v, w, e)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        edges = self.base.out(v)
        if self.numbers_edges and not self.tags_handles:
            return edges  # type: ignore[no-any-return]
        return ((self.node(w), self.edge(v, w, e)) for w, e in edges)

    def neighbours(self, v: Node) -> Iterable[Node]:
        targets = self.base.neighbours(v)
        return map(NodeNumber, targets) if self.tags_handles else targets  # type: ignore[no-any-return]

    @cached_property
    def is_live(self) -> bool:
        """Whether it lies in arrays and has a filter, which the algorithm may change while it holds an iterator."""
        return has_slots(self) and any(isinstance(part, Hiding) for part in parts_within([self]))

    def cursor(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return self._walk(v, True) if self.is_live else super().cursor(v)

    def targets_of(self, v: Node) -> Iterable[Node]:
        """On arrays it knows its node, so that native code can take it over."""
        if self.is_live:
            return self._walk(v, False)
        return super().targets_of(v) if self.size is None else Cursor(self.neighbours, v, iter(self.neighbours(v)))

    def _walk(self, v: Node, edges: bool) -> LiveCursor:
        if not 0 <= v < self.size:
            raise GraphError(f"the graph has no node {v!r}")
        return LiveCursor(self, edges, (int(v), 0, *self.span(v, 0)))

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        """As a cursor, since a generator cannot be saved."""
        return Cursor(lambda _: Adapter.arcs(self), None, Adapter.arcs(self))

    @property
    def edges(self) -> Edges:
        return _Arcs(self)

    def handles(self) -> Iterable[Node]:
        handles = self.named.handles()
        return list(map(NodeNumber, handles)) if self.tags_handles else handles

    def transposed(self, exact: bool = False) -> Adapter:
        if self.is_backward or not self.directed:
            view = HandleView(self.named)
        else:
            view = HandleView(self.base.transposed(exact=True), True, self.named)
        view.opposite = self
        return view

    def reading(self, reader: Reader) -> Reader:
        """A reader of the graph beneath, as one of this view."""
        return reader if self.numbers_edges else _ByKey(reader)

    def lengths(self) -> Reader:
        return self.reading(self.named.lengths())

    def edge_attribute(self, name: str) -> Reader:
        return self.reading(self.named.edge_attribute(name))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return e

    def edge_value(self, e: Edge) -> Any:
        return self.named.edge_value(handle_of(e))

    def describe(self, v: Node, w: Node, e: Edge) -> str:
        return self.named.describe(v, w, handle_of(e))


class _ByKey(Reader):
    fields = ("inner",)

    def __init__(self, inner: Reader) -> None:
        self.inner, self.kind = inner, inner.kind

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(v, w, e.handle if type(e) is EdgeKey else e)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(v, w, handle_of(e), value)


def handle_of(e: Edge) -> Edge:
    return e.handle if type(e) is EdgeKey else e
