"""The iterators over the edges of one node (thesis, definitions 2.4 and 2.5, and section 7.3.2)."""

from __future__ import annotations

from typing import Any, ClassVar, Self

from graphiter.accessors.item_accessors import items_read
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.user_types import GraphLike
from graphiter.graphs.editing import IN, OUT
from graphiter.graphs.linked_lists import FORWARD
from graphiter.iterators.graph_iterator import Escape, OverEdges
from graphiter.iterators.places import InPlace, OutPlace
from graphiter.iterators.positions import open_track
from graphiter.iterators.sequences import Arc, Track


class _Adjacency(OverEdges):
    """Marks a fixed node and, while it is valid, one of that node's edges."""

    _near: ClassVar[int]
    """Which end of the edges the fixed node is: 0 for the source, 1 for the target."""

    def __init__(self, graph: GraphLike, node: Any = NOWHERE, edge: Any = NOWHERE, *, escape: Escape = NOWHERE) -> None:
        super().__init__(graph, escape)
        if node is not NOWHERE or edge is not NOWHERE:
            self.update(node, edge)
        elif (v := next(iter(self._graph.handles()), NOWHERE)) is not NOWHERE:
            self._fix(v)

    @property
    def has_node(self) -> bool:
        """Whether it has a fixed node. It keeps that when it runs out of edges."""
        return self._fixed_node() is not NOWHERE

    @property
    def node(self) -> Any:
        """The fixed node, or None."""
        return self._graph.labels.label(self._fixed_node()) if self.has_node else None

    @property
    def neighbour(self) -> Any:
        """The other end of the marked edge, or None."""
        return self.source if self._near else self.target

    def follow(self) -> Self:
        """A new iterator at the first edge of `neighbour`, with the same filters, observers and escape."""
        return self.copy()._fix(self._arc()[1 - self._near])

    def update(self, node: Any = NOWHERE, edge: Any = NOWHERE) -> Self:
        """Move to `node`, and to its first edge or to `edge`. Given only `edge`, it keeps its node."""
        if node is NOWHERE and edge is NOWHERE:
            raise GraphError("give a node, an edge or both")
        if node is NOWHERE:
            track = self._present_track()
        else:
            self._graph.refresh()
            track = open_track(self._graph, self._sequence, self._graph.handle(node))
        if edge is NOWHERE:
            return self._move(track, track.end(FORWARD), FORWARD)
        return self._jump(track, edge, f"edge {edge!r:.80} at node {self._graph.labels.label(track.node)!r}")

    def insert(self, neighbour: Any, /, **attributes: Any) -> Self:
        """Add an edge between the fixed node and `neighbour`, and move to it."""
        v = self._present_track().node
        source, target = (neighbour, v) if self._near else (v, neighbour)
        return self._insert(source, target, attributes)

    def _fix(self, v: Node) -> Self:
        track = open_track(self._graph, self._sequence, v)
        return self._move(track, track.end(FORWARD), FORWARD)

    def _present_track(self) -> Track:
        if self._track is not None and self._track.is_current():
            self._here()
        return super()._present_track()

    def _open(self) -> Track:
        track = self._track
        if track is not None and track.is_current():
            track = self._here()[0]
        elif track is not None:
            self._graph.handle(self._graph.labels.label(track.node))  # the change may have removed it
        if track is None:
            raise GraphError(f"this {type(self).__name__} has no node: give it one")
        return open_track(self._graph, self._sequence, track.node)

    def _sequence_exists(self) -> bool:
        return self.has_node

    def _arc_for(self, values: Any) -> Arc:
        """A value of the fixed node needs no edge."""
        if not self and self.has_node and items_read(values) <= {("source", "target")[self._near]}:
            return self._fixed_node(), self._fixed_node(), NOWHERE
        return self._arc()

    def _marks(self) -> tuple[Any, ...]:
        return (self.node, *super()._marks()) if self.has_node else ()


class OutIterator(_Adjacency):
    """Goes through the edges that leave `node`, from `edge` or from the first. Without `node` it takes the first.

    A loop over it yields `(source, target, edge)`. On a `SafeGraph`, `escape` says where it goes when its edge or
    its node is deleted: "forward", which is the default, "backward" or "none".

    >>> it = OutIterator({"a": ["b", "c"], "c": ["d"]}, "a")
    >>> it.neighbour, it.forward().neighbour, it.follow().neighbour
    ('b', 'c', 'd')
    """

    _sequence = OUT
    _near = 0
    _native_place = OutPlace


class InIterator(_Adjacency):
    """Like `OutIterator`, for the edges that enter `node`. It follows them backwards.

    >>> [source for source, _, _ in InIterator({"a": ["c"], "b": ["c"]}, "c")]
    ['a', 'b']
    """

    _sequence = IN
    _near = 1
    _native_place = InPlace
    _reads_in_edges = True
