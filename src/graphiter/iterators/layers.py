"""The filters and observers around an iterator."""

from __future__ import annotations

from collections.abc import Callable, Set
from functools import cached_property
from types import SimpleNamespace
from typing import Literal

from graphiter.accessors.binding import node_reader
from graphiter.accessors.item_accessors import items_read, reader_or_lengths
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Accessor, Adapter, Reader
from graphiter.graphs.wrapper import View
from graphiter.iterators.inside import arc_in
from graphiter.iterators.sequences import Arc
from graphiter.views.observing import CountingObserver, Notifier, Observed

Role = Literal["node filter", "edge filter", "node observer", "edge observer", "observed graph"]


def reader_of(values: object, graph: Adapter, by_node: bool) -> Reader:
    """For what `get` takes. In an algorithm that may be a reader already."""
    if isinstance(values, Reader):
        return values
    if not by_node:
        return reader_or_lengths(values, graph)
    if values is None or (isinstance(values, Accessor) and "edge" in items_read(values)):
        raise GraphError("this reads an edge, and a NodeIterator marks none: use on_source for a node's value")
    return node_reader(values, graph)


def notifiers_in(graph: Adapter) -> list[Notifier | CountingObserver]:
    """Those of the observed graphs in a stack of views."""
    found = []
    while isinstance(graph, View):
        if isinstance(graph, Observed):
            found.append(graph.notifier)
        graph = graph.base
    return found


class Layer(Persistent):
    """It is asked about each item that the iterator comes to. `subject` is the test or the observer, as given."""

    def __init__(self, role: Role, graph: Adapter, subject: object = None) -> None:
        self.role, self.graph, self.subject = role, graph, subject

    def _saved(self) -> tuple[object, ...]:
        return self.role, self.graph, self.subject

    def admits(self, arc: Arc) -> bool:
        answer = self.ask(*arc_in(self.graph, arc))
        return bool(answer) or not self.role.endswith("filter")

    def enter(self, v: Node) -> None:
        """An adjacency iterator has come to a new fixed node."""
        if self.role == "edge observer":
            self.notifier.on_node(v)

    @cached_property
    def notifier(self) -> Notifier:
        observer = self.subject
        if self.role == "node observer" and callable(observer) and not hasattr(observer, "on_node"):
            observer = SimpleNamespace(on_node=observer)
        return Notifier(self.graph, observer)

    @cached_property
    def ask(self) -> Callable[[Node, Node, Edge], object]:
        """It is made when first needed, since in the saved state of a run `subject` may only stand for an argument."""
        test = self.subject
        if self.role == "edge filter":
            return reader_of(test, self.graph, by_node=False).get
        if self.role == "node filter":
            return reader_of(test.__contains__ if isinstance(test, Set) else test, self.graph, by_node=True).get
        if self.role == "edge observer":
            return self.notifier.on_edge
        notifiers = (self.notifier,) if self.role == "node observer" else notifiers_in(self.graph)

        def tell(v: Node, w: Node, e: Edge) -> None:
            for notifier in notifiers:
                notifier.on_node(v)

        return tell
