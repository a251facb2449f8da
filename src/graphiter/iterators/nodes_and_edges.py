"""The iterators over all nodes and over all edges (thesis, definitions 2.2 and 2.3, and section 7.3.1)."""

from __future__ import annotations

from collections.abc import Set
from types import SimpleNamespace
from typing import Any, Self

from graphiter.accessors.binding import node_reader
from graphiter.accessors.item_accessors import items_read
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Accessor, Reader
from graphiter.graphs.editing import EDGES, NODES
from graphiter.graphs.wrapper import View
from graphiter.iterators.graph_iterator import Escape, GraphIterator, Layer, OverEdges
from graphiter.views.observing import Notifier, Observed


class NodeIterator(GraphIterator):
    """Goes through the nodes of a graph, from `node` or from the first. A loop over it yields nodes.

    On a `SafeGraph`, `escape` says where it goes when its node is deleted: "forward", which is the default,
    "backward" or "none".

    >>> it = NodeIterator({"a": ["b"], "b": ["c"]})
    >>> it.node, it.forward().node, it.reset_end().node, it.forward().valid
    ('a', 'b', 'c', False)
    >>> list(it.update("b"))
    ['b', 'c']
    """

    _sequence = NODES

    def __init__(self, graph: Any, node: Any = NOWHERE, *, escape: Escape = NOWHERE) -> None:
        super().__init__(graph, escape)
        view = self._graph
        while isinstance(view, View):  # an observed graph hears of edges as they are read, but not of its node list
            if isinstance(view, Observed):
                self._layers += (_telling(view.notifier),)
            view = view.base
        if node is NOWHERE:
            self.reset()
        else:
            self.update(node)

    @property
    def node(self) -> Any:
        """The marked node, or None."""
        return self._item() if self else None

    def update(self, node: Any) -> Self:
        """Move to this node."""
        return self._jump(self._present_track(), self._graph.handle(node), f"node {node!r}")

    def insert(self, node: Any, /, **attributes: Any) -> Self:
        """Add a node to the graph, and move to it."""
        self._editor().add_node(node, attributes)
        track = self._present_track()
        return self._move(track, track.find(node), 0)

    def delete(self) -> None:
        """Remove the marked node and its edges. The iterator escapes as any other would, and a loop goes on."""
        self._editor().remove_node(self._arc()[0])

    def filtered(self, test: Any) -> Self:
        """A copy that passes over the nodes for which `test`, a set or given as for `get`, is false."""
        return super().filtered(test.__contains__ if isinstance(test, Set) else test)

    def observed(self, observer: Any) -> Self:
        """A copy that tells an `Observer`, or a function `(node)`, of the marked node and of each that it comes to."""
        if callable(observer) and not hasattr(observer, "on_node"):
            observer = SimpleNamespace(on_node=observer)
        return self._wrapped(_telling(Notifier(self._graph, observer)))

    def _reader(self, values: Any) -> Reader:
        if values is None or (isinstance(values, Accessor) and "edge" in items_read(values)):
            raise GraphError("this reads an edge, and a NodeIterator marks none: use on_source for a node's value")
        return node_reader(values, self._graph)

    def _item(self) -> Any:
        return self._graph.labels.label(self._arc()[0])


def _telling(notifier: Any) -> Layer:
    def tell(v: Node, w: Node, e: Edge) -> bool:
        notifier.on_node(v)
        return True

    return tell


class EdgeIterator(OverEdges):
    """Goes through the edges of a graph, each once, from `edge` or from the first.

    A loop over it yields `(source, target, edge)`. `escape` is as for `NodeIterator`.

    >>> it = EdgeIterator({"a": {"b": {"km": 2}}, "b": {"c": {"km": 3}}})
    >>> it.source, it.target, it.edge, it.get("km")
    ('a', 'b', ('a', 'b'), 2)
    >>> sum(it.values("km"))
    5
    """

    _sequence = EDGES

    def __init__(self, graph: Any, edge: Any = NOWHERE, *, escape: Escape = NOWHERE) -> None:
        super().__init__(graph, escape)
        if edge is NOWHERE:
            self.reset()
        else:
            self.update(edge)

    def update(self, edge: Any) -> Self:
        """Move to this edge, named as in a path."""
        return self._jump(self._present_track(), edge, f"edge {edge!r:.80}")

    def insert(self, source: Any, target: Any, /, **attributes: Any) -> Self:
        """Add an edge to the graph, and move to it."""
        return self._insert(source, target, attributes)
