"""The graph as a user's algorithm sees it: its handles are its labels, and each edge is one key from both its ends."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator
from functools import cached_property
from typing import Any

from graphiter.accessors.lookups import EdgeMapping
from graphiter.core.compilable import Native, is_ours
from graphiter.core.cursors import Cursor
from graphiter.core.errors import GraphError
from graphiter.core.graph_collections import Edges
from graphiter.core.handles import HOLE, NOWHERE, Edge, EdgeNumber, Node, NodeNumber
from graphiter.core.labels import POSITIONS, SAME, Labels, Numbered
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.slot_iterator import LiveCursor, has_slots
from graphiter.graphs.opposites import UNPAIRED, Opposites, opposites_of
from graphiter.graphs.symmetric import Symmetric
from graphiter.graphs.wrapper import View, layers_of
from graphiter.runtime.machine import parts_within
from graphiter.views.edge_keys import EdgeKey, EdgeKeys
from graphiter.views.filtering import Hiding
from graphiter.views.reversal import Reversed
from graphiter.views.sifted_cursor import SiftedCursor


class _Tagging(Labels):
    def label(self, v: Node) -> Any:
        return NodeNumber(v)

    def many(self, handles: Iterable[Node]) -> list[Any]:
        return list(map(NodeNumber, handles))


class _Arcs(Edges):
    def __iter__(self) -> Iterator[tuple[Node, Node, Edge]]:
        return self._graph.arcs()


class HandleView(View):
    """Where the graph's labels are not its handles, it `tags_handles`, so that results can be given in labels.

    An edge is a number if the graph `numbers_edges`, and otherwise an `EdgeKey`, which native code cannot hold.
    """

    fields = ("base", "pairs", "keys")
    _is_exact = True
    input = ""
    """Its name among the inputs of a run. An iterator finds its graph by this in a copy of the run."""
    opposite: HandleView | None = None
    """The view that it is the `transposed` of."""
    edited: tuple[Hashable, Hashable] | None = None
    """The stamps before and after the latest changes that the run's own iterators have made."""

    def __init__(self, base: Adapter) -> None:
        *views, innermost = layers_of(base)
        self.is_renamed = type(innermost).edge_label is not Adapter.edge_label
        self.names_need_ends = self.is_renamed and not is_ours(type(innermost))
        self.paired = next((each for each in views if isinstance(each, Symmetric) and not each.directed), None)
        super().__init__(base)

    def _saved(self) -> tuple[object, ...]:
        return (self.base,)

    def follow(self) -> None:
        base, labels = self.base, self.base.labels
        self.size, self.edge_count = base.size, base.edge_count
        self.numbers_edges = base.size is not None and base.edge_count is not None
        is_plain = type(labels).label is Labels.label or (isinstance(labels, Numbered) and not labels.first)
        self.tags_handles = base.size is not None and (self.is_renamed or not is_plain)
        self.labels = _Tagging() if self.tags_handles else POSITIONS if self.size is not None else SAME
        self.pairs = opposites_of(self.paired) if self.paired and self.numbers_edges else UNPAIRED
        if self.numbers_edges:
            self.keys: EdgeKeys | None = None
        elif getattr(self, "keys", None) is None:
            self.keys = EdgeKeys(base)

    def as_given(self) -> Adapter:
        """The user's own graph, for the views that an algorithm makes of it. Those must keep each edge itself."""
        return Symmetric(self.base, exact=True) if self.base.symmetric else self.base

    def node(self, v: Node) -> Node:
        return NodeNumber(v) if self.tags_handles else v

    def edge(self, v: Node, w: Node, e: Edge) -> Edge:
        """An edge of the graph beneath, as one of this view."""
        if self.keys is not None:
            return self.keys.key_of(v, w, e)
        return EdgeNumber(self.pairs.first(e)) if self.tags_handles else self.pairs.first(e)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        w, e = self.base.arc(v, part, slot)
        return w, e if w == HOLE else self.pairs.first(e)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        if self.keys is not None:
            keyed = self.keys.out(v)
            return ((NodeNumber(w), e) for w, e in keyed) if self.tags_handles else keyed
        edges = self.base.out(v)
        if self.pairs is not UNPAIRED:
            first = self.pairs.first
            edges = ((w, first(e)) for w, e in edges)
        return ((NodeNumber(w), EdgeNumber(e)) for w, e in edges) if self.tags_handles else edges

    def neighbours(self, v: Node) -> Iterable[Node]:
        targets = self.base.neighbours(v)
        return map(NodeNumber, targets) if self.tags_handles else targets

    @cached_property
    def is_live(self) -> bool:
        """Whether it lies in arrays and has a filter, which the algorithm may change while it holds an iterator."""
        return self.numbers_edges and has_slots(self) and any(isinstance(each, Hiding) for each in parts_within([self]))

    @cached_property
    def is_sifted(self) -> bool:
        """The same for an object graph."""
        return not self.numbers_edges and any(isinstance(each, Hiding) for each in layers_of(self))

    def cursor(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        if self.is_sifted:
            return SiftedCursor(self, True, v)
        return self._walk(v, True) if self.is_live else super().cursor(v)

    def targets_of(self, v: Node) -> Iterable[Node]:
        """On arrays it knows its node, so that native code can take it over."""
        if self.is_sifted:
            return SiftedCursor(self, False, v)
        if self.is_live:
            return self._walk(v, False)
        return super().targets_of(v) if self.size is None else Cursor(self.neighbours, v, iter(self.neighbours(v)))

    def _walk(self, v: Node, edges: bool) -> LiveCursor:
        if not 0 <= v < self.size:
            raise GraphError(f"the graph has no node {v!r}")
        return LiveCursor(self, edges, (int(v), 0, *self.span(v, 0)))

    @property
    def edges(self) -> Edges:
        return _Arcs(self)

    def handles(self) -> Iterable[Node]:
        handles = self.base.handles()
        if self.tags_handles:
            return list(map(NodeNumber, handles))
        return handles if type(handles) in (range, list, dict) else list(handles)  # a loop over these can be saved

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return saveable_arcs(self)

    def has_node(self, v: Node) -> bool:
        return type(v) is not EdgeKey and bool(self.base.has_node(v))

    native_has_node = View.has_node

    def transposed(self, exact: bool = False) -> Adapter:
        if not self.directed:
            return self
        view = type(self)(self.base.base if isinstance(self.base, Reversed) else Reversed(self.base, exact=True))
        view.opposite = self
        return view

    def reading(self, reader: Reader, is_stored: bool = False) -> Reader:
        """A reader of the graph beneath, as one of this view. If its value `is_stored`, the edge alone decides it."""
        if self.keys is not None:
            return (_AtOwnEnds if is_stored or isinstance(reader, EdgeMapping) else _ByKey)(reader, self.keys)
        return reader if self.pairs is UNPAIRED else _ByDirection(reader, self.pairs)

    def lengths(self) -> Reader:
        return self.reading(self.base.lengths(), is_stored=True)

    def edge_attribute(self, name: str) -> Reader:
        return self.reading(self.base.edge_attribute(name), is_stored=True)

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return e

    def edge_value(self, e: Edge) -> Any:
        return e.graph.edge_value(e.handle) if type(e) is EdgeKey else self.base.edge_value(e)

    def native_edge_value(self, e: Edge) -> Any:
        return self.base.edge_value(e)

    def describe(self, v: Node, w: Node, e: Edge) -> str:
        return e.graph.describe(e.v, e.w, e.handle) if type(e) is EdgeKey else self.base.describe(v, w, e)

    def by_name(self, edges: Iterable[Edge], name_of: Callable[[Edge], Any]) -> dict[Any, Edge]:
        """If the graph's names do not tell these edges apart, each is called `(source, target, count)`."""
        edges = list(edges)
        try:
            named = {name_of(e): e for e in edges}
        except TypeError:  # a name that cannot be hashed
            named = {}
        if len(named) == len(edges) or self.keys is None:
            return named
        counts, named = Counter[tuple[Any, ...]](), {}
        for e in edges:
            ends = tuple(e.graph.labels.many([e.v, e.w]))
            ends = ends[::-1] if not e.graph.directed and ends[::-1] in counts else ends
            named[*ends, counts[ends]] = e
            counts[ends] += 1
        return named


def saveable_arcs(graph: Adapter) -> Iterator[tuple[Node, Node, Edge]]:
    """Node by node, as in native code."""
    return Cursor(lambda _: Adapter.arcs(graph), NOWHERE, Adapter.arcs(graph))


def handle_view_in(graph: Adapter) -> HandleView | None:
    """For the graph of a user's algorithm, or a view that its text has stacked on that."""
    return next((each for each in layers_of(graph) if isinstance(each, HandleView)), None)


class _ByDirection(Reader, Native):
    """Of the two entries of an edge, it reads the one that leads from `v` to `w`."""

    fields = ("inner", "pairs")

    def __init__(self, inner: Reader, pairs: Opposites) -> None:
        self.inner, self.pairs, self.kind = inner, pairs, inner.kind

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(v, w, e if v <= w else self.pairs.opposite(e))

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(v, w, e if v <= w else self.pairs.opposite(e), value)
        self.inner.set(w, v, self.pairs.opposite(e) if v <= w else e, value)


class _ByKey(Reader):
    """It passes on the ends that it is given."""

    fields = ("inner",)
    steady = ("direct",)

    def __init__(self, inner: Reader, keys: EdgeKeys) -> None:
        self.inner, self.keys, self.kind = inner, keys, inner.kind
        self.direct = None if keys.turns else keys.naming
        """The keys of this naming hold the very handle that the reader takes."""

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(v, w, e.handle) if type(e) is EdgeKey and e.naming is self.direct else self.far(v, w, e)

    def far(self, v: Node, w: Node, e: Edge) -> Any:
        return self.inner.get(*self.arc(v, w, e))

    def arc(self, v: Node, w: Node, e: Edge) -> tuple[Node, Node, Edge]:
        return v, w, self.keys.arc_of(e)[2] if type(e) is EdgeKey else e

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.inner.set(*self.arc(v, w, e), value)


class _AtOwnEnds(_ByKey):
    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return (
            self.inner.get(e.v, e.w, e.handle) if type(e) is EdgeKey and e.naming is self.direct else self.far(v, w, e)
        )

    def arc(self, v: Node, w: Node, e: Edge) -> tuple[Node, Node, Edge]:
        return self.keys.arc_of(e) if type(e) is EdgeKey else (v, w, e)
