"""The iterators over all nodes and over all edges (thesis, definitions 2.2 and 2.3, and section 7.3.1)."""

from __future__ import annotations

from typing import Any, Self

from graphiter.core.handles import NOWHERE
from graphiter.core.user_types import GraphLike
from graphiter.graphs.editing import EDGES, NODES
from graphiter.iterators.graph_iterator import Escape, GraphIterator, OverEdges
from graphiter.iterators.inside import own_edit
from graphiter.iterators.layers import Layer, notifiers_in
from graphiter.iterators.places import EdgePlace, NodePlace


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
    _native_place = NodePlace

    def __init__(self, graph: GraphLike, node: Any = NOWHERE, *, escape: Escape = NOWHERE) -> None:
        super().__init__(graph, escape)
        if notifiers_in(self._graph):  # an observed graph hears of edges as they are read, but not of its node list
            self._layers = (Layer("observed graph", self._graph),)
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
        with own_edit(self._graph):
            self._editor().add_node(node, attributes)
        track = self._present_track()
        return self._move(track, track.find(node), 0)

    def delete(self) -> None:
        """Remove the marked node and its edges. The iterator escapes as any other would, and a loop goes on."""
        with own_edit(self._graph):
            self._editor().remove_node(self._arc()[0])

    def filtered(self, test: Any) -> Self:
        """A copy that passes over the nodes for which `test`, a set or given as for `get`, is false."""
        return self._wrapped(Layer("node filter", self._graph, test))

    def observed(self, observer: Any) -> Self:
        """A copy that tells an `Observer`, or a function `(node)`, of the marked node and of each that it comes to."""
        return self._wrapped(Layer("node observer", self._graph, observer))

    def _item(self) -> Any:
        return self._graph.labels.label(self._arc()[0])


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
    _native_place = EdgePlace

    def __init__(self, graph: GraphLike, edge: Any = NOWHERE, *, escape: Escape = NOWHERE) -> None:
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
