"""A graph that tells an observer what is read from it (thesis, section 2.3.3)."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Self

from graphiter.core.compilable import Native, Part
from graphiter.core.errors import GraphError
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.labels import Labels
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.core.stable_names import top_level
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.graphs.opposites import Opposites, opposites_of
from graphiter.graphs.wrapper import View
from graphiter.runtime.machine import IS_UNCOUNTED


@top_level
class Observer:
    """Override the methods that you need. They get the user's labels, and edges as a path names them."""

    def on_node(self, node: Any) -> None:
        """A node is visited: by a node iterator, or by an algorithm that begins to read its edges."""

    def on_edge(self, source: Any, target: Any, edge: Any) -> None:
        """An edge is read."""


class CountingObserver(Observer, Native, Persistent):
    """Counts the `nodes` visited and the `edges` read. It does so in native code too."""

    mutable = ("nodes", "edges")

    def __init__(self) -> None:
        self.nodes = self.edges = 0

    def on_node(self, node: Any) -> None:
        self.nodes += 1

    def on_edge(self, source: Any, target: Any, edge: Any) -> None:
        self.edges += 1

    def _saved(self) -> tuple[object, ...] | None:
        return (self.nodes, self.edges) if type(self) is CountingObserver else None

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls()
        self.nodes, self.edges = saved
        return self

    def __repr__(self) -> str:
        return f"<CountingObserver: {self.nodes} nodes, {self.edges} edges>"


class Notifier(Part):
    """Passes on handles as labels. With `backward`, an edge was read from its target."""

    def __init__(self, graph: Adapter, observer: Any, backward: bool = False) -> None:
        self.graph, self.backward = graph, backward
        self.tell_node = getattr(observer, "on_node", None)
        self.tell_edge = getattr(observer, "on_edge", observer if callable(observer) else None)
        if not (self.tell_node or self.tell_edge):
            raise GraphError("an observer needs on_node or on_edge, or must be a function (source, target, edge)")

    def on_node(self, v: Node) -> None:
        if self.tell_node:
            self.tell_node(self.graph.labels.label(v))

    def on_edge(self, v: Node, w: Node, e: Edge) -> None:
        if self.tell_edge:
            v, w = (w, v) if self.backward else (v, w)
            label = self.graph.labels.label
            self.tell_edge(label(v), label(w), self.graph.edge_label(v, w, e))


class _Deaf(Observer, Native):
    pass


class _NativeNotifier(Notifier, Native):
    """For an observer that is a `Native` part. It is silent while an iterator is moved between the engines."""

    fields = ("graph", "labels", "backward", "of_nodes", "of_edges")

    def __init__(self, graph: Adapter, observer: Observer, backward: bool) -> None:
        super().__init__(graph, observer, backward)
        self.of_nodes, self.of_edges = observer if self.tell_node else _Deaf(), observer if self.tell_edge else _Deaf()

    @property
    def labels(self) -> Labels:
        return self.graph.labels

    def on_node(self, v: Node) -> None:
        if not IS_UNCOUNTED.get():
            self.native_on_node(v)

    def on_edge(self, v: Node, w: Node, e: Edge) -> None:
        if not IS_UNCOUNTED.get():
            self.native_on_edge(v, w, e)

    def native_on_node(self, v: Node) -> None:
        self.of_nodes.on_node(self.labels.label(v))

    def native_on_edge(self, v: Node, w: Node, e: Edge) -> None:
        source, target = (w, v) if self.backward else (v, w)
        edge = self.graph.edge_label(source, target, e)
        self.of_edges.on_edge(self.labels.label(source), self.labels.label(target), edge)


def _notifier(graph: Adapter, observer: Any, backward: bool) -> Notifier | CountingObserver:
    cls = type(observer)
    if cls is CountingObserver:  # it needs no labels
        return observer  # type: ignore[no-any-return]
    # A subclass of CountingObserver is Native without asking for it, unless it lists fields of its own.
    by_descent = isinstance(observer, CountingObserver) and (cls.fields, cls.mutable) == ((), CountingObserver.mutable)
    is_native = isinstance(observer, Native) and not by_descent and not callable(observer)
    return (_NativeNotifier if is_native else Notifier)(graph, observer, backward)


class Observed(View):
    fields = ("base", "notifier")
    _shows_all = True

    def __init__(self, base: Adapter, observer: Any, forward: Adapter | None = None) -> None:
        """With `forward`, `base` is the in-edges of that graph."""
        super().__init__(base)
        self.observer = observer
        self.notifier = _notifier(forward or base, observer, forward is not None)

    def _saved(self) -> tuple[object, ...]:
        return self.base, self.observer

    def span(self, v: int, part: int) -> tuple[int, int]:
        if part == 0:
            self.notifier.on_node(v)
        return self.base.span(v, part)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        w, e = self.base.arc(v, part, slot)
        if w != HOLE:
            self.notifier.on_edge(v, w, e)
        return w, e

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        self.notifier.on_node(v)
        return self.telling(v)

    def telling(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        for w, e in self.base.out(v):
            self.notifier.on_edge(v, w, e)
            yield w, e

    def _opposites(self) -> Opposites:
        return opposites_of(self.base)

    def transposed(self, exact: bool = False) -> Adapter:
        inward = self.base.transposed(exact)
        return self if inward is self.base else Observed(inward, self.observer, self.base)


def observed(graph: GraphLike, observer: Observer | Callable[[Any, Any, Any], object]) -> Adapter:
    """The graph, telling `observer` of each node that is visited and each edge that is read.

    A plain function stands for `on_edge`.

    >>> import graphiter as gi
    >>> counter = CountingObserver()
    >>> _ = gi.distances(observed({"a": ["b", "c"], "b": ["c"]}, counter), "a")
    >>> counter.nodes, counter.edges
    (3, 3)
    """
    return Observed(dispatch.graph(graph), observer)
