"""What the four iterators have in common."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, Literal, Self

from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.graphs.editing import NODES, Editor, Mutable
from graphiter.graphs.linked_lists import BACKWARD, FORWARD
from graphiter.iterators.inside import arc_in, beneath, find_edge, own_edit
from graphiter.iterators.layers import Layer, reader_of
from graphiter.iterators.positions import open_track
from graphiter.iterators.sequences import Arc, Place, Track
from graphiter.iterators.standing import Standing
from graphiter.views.safe import SafeGraph

Escape = Literal["forward", "backward", "none"]

_DIRECTIONS = {"forward": FORWARD, "backward": BACKWARD, "none": 0}


class GraphIterator(Standing):
    """Marks one item of a sequence, or none. A move that fails leaves it where it was."""

    def __init__(self, graph: GraphLike, escape: Escape) -> None:
        self._graph = dispatch.graph(graph)
        self._graph.refresh()
        self._escape = _direction_of(escape, beneath(self._graph))
        self._layers = ()
        self._track = self._place = self._given = None

    @property
    def graph(self) -> Adapter:
        """The graph, as `graphiter.graph` gives it."""
        return self._graph

    @property
    def valid(self) -> bool:
        """Whether it marks an item. This is also its truth value."""
        return self._here()[1] is not None

    def __bool__(self) -> bool:
        return self.valid

    def forward(self) -> Self:
        """Move to the next item. After the last, it is invalid."""
        return self._step(FORWARD)

    def backward(self) -> Self:
        """Move to the previous item. Before the first, it is invalid."""
        return self._step(BACKWARD)

    def reset(self) -> Self:
        """Move to the first item, of the graph as it is now."""
        return self._begin(FORWARD)

    def reset_end(self) -> Self:
        """Move to the last item, of the graph as it is now."""
        return self._begin(BACKWARD)

    def invalidate(self) -> Self:
        """Mark nothing."""
        self._track = self._place = self._given = None
        return self

    def delete(self) -> None:
        """Remove the marked item from the graph. The iterator escapes as any other would, and a loop goes on."""
        with own_edit(self._graph):
            self._editor().remove_edge(self._marked()[1].item)

    def get(self, values: Any = None) -> Any:
        """The value here of an accessor, a name, an array, a mapping or a function; by default, the edge's length."""
        return self._reader(values).get(*self._arc_for(values))

    def set(self, values: Any, value: Any) -> None:
        """Write `value` to where `get` would read it."""
        self._reader(values).set(*self._arc_for(values), value)

    def values(self, values: Any = None) -> Iterator[Any]:
        """A loop that yields `get(values)` in place of each item."""
        reader = self._reader(values)
        return (reader.get(*self._arc()) for _ in self)

    def filtered(self, test: Any) -> Self:
        """A copy that passes over the items for which `test`, given as for `get`, is false."""
        return self._wrapped(Layer("edge filter", self._graph, test))

    def observed(self, observer: Any) -> Self:
        """A copy that tells an `Observer`, or a function, of the marked item and of each that it comes to."""
        layer = Layer("edge observer", self._graph, observer)
        if self._fixed_node() is not NOWHERE:
            layer.enter(self._fixed_node())
        return self._wrapped(layer)

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Any:
        if not self._take(FORWARD):
            raise StopIteration
        return self._item()

    def __reversed__(self) -> Iterator[Any]:
        """A loop that moves the iterator from the last item to the first."""
        if self._sequence_exists():
            self.reset_end()
        while self._take(BACKWARD):
            yield self._item()

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, GraphIterator) or other._sequence != self._sequence:
            return NotImplemented
        return self._marks() == other._marks()

    def __repr__(self) -> str:
        if self._track is not None and not self._track.is_current():
            return f"<{type(self).__name__} on a graph that has changed>"
        return f"<{type(self).__name__} at {self._item()!r}>" if self else f"<{type(self).__name__}, invalid>"

    def _here(self) -> tuple[Track | None, Place]:
        """The track and the place, after any escape that is due."""
        if self._track is not None:
            self._track.require_current()
            track, place = self._track.escape(self._place, self._escape)
            if track is not self._track or place is not self._place:
                given = self._given
                self._move(track, place, self._escape)
                self._given = given
        return self._track, self._place

    def _marked(self) -> tuple[Track, Place]:
        track, place = self._here()
        if track is None or place is None:
            raise GraphError(f"this {type(self).__name__} is invalid: it marks no item")
        return track, place

    def _move(self, track: Track | None, place: Place, direction: int) -> Self:
        """Go to the place or, if a filter rejects that, on in this direction."""
        if self._layers and track is not None and track is not self._track and track.node is not NOWHERE:
            for layer in self._layers:
                layer.enter(track.node)
        while self._layers and track is not None and place is not None and not self._admits(track.arc(place)):
            place = track.beside(place, direction) if direction else None
        self._track, self._place, self._given = track, place, None
        return self

    def _admits(self, arc: Arc) -> bool:
        return all(layer.admits(arc) for layer in self._layers)

    def _step(self, direction: int) -> Self:
        track, place = self._marked()
        return self._move(track, track.beside(place, direction), direction)

    def _begin(self, direction: int) -> Self:
        self._graph.refresh()
        track = self._open()
        return self._move(track, track.end(direction), direction)

    def _open(self) -> Track:
        return open_track(self._graph, self._sequence)

    def _present_track(self) -> Track:
        """The track, which keeps what it has learnt of positions, or a new one if the graph has changed."""
        if self._track is not None and self._track.is_current():
            return self._track
        self._graph.refresh()
        return self._open()

    def _jump(self, track: Track, name: Any, what: str) -> Self:
        place = track.find(name) if self._sequence == NODES else find_edge(self._graph, track, name)
        if place is None:
            raise GraphError(f"the iterator cannot mark {what}: its sequence has no such item")
        twin = self.copy()._move(track, place, 0)
        if twin._place is None:
            raise GraphError(f"the iterator cannot mark {what}: its filter rejects it")
        self._track, self._place, self._given = track, place, None
        return self

    def _take(self, direction: int) -> bool:
        """Move to the item that a loop is to yield next, if there is one."""
        if self._given is not None:
            track, place = self._given
            track.require_current()
            following = track.beside(place, direction)
            if following is None and track.escape(None, 0)[0] is None:
                return False  # its node is gone, and a loop over one node's edges must not stray to another's
            self._move(track, following, direction)
        else:
            self._here()
        if self._track is None or self._place is None:
            return False
        self._given = self._track, self._place
        return True

    def _wrapped(self, layer: Layer) -> Self:
        _ = layer.ask  # a wrong argument is reported now, even if there is no item to ask about
        track, place = self._here()
        twin = self.copy()
        twin._layers += (layer,)
        if track is not None and place is not None and not layer.admits(track.arc(place)):
            twin._step(FORWARD)
        return twin

    def _editor(self) -> Editor:
        graph = beneath(self._graph)
        if not isinstance(graph, Mutable):
            raise GraphError(
                f"this needs a graph that can be changed, which {type(graph).__name__} is not: "
                "use a Graph, or a SafeGraph around a NetworkX graph or a dict"
            )
        return graph._editor

    def _arc(self) -> Arc:
        track, place = self._marked()
        return arc_in(self._graph, track.arc(place))

    def _arc_for(self, values: Any) -> Arc:
        return self._arc()

    def _fixed_node(self) -> Node:
        track = self._here()[0]
        return NOWHERE if track is None else track.node

    def _sequence_exists(self) -> bool:
        return True

    def _reader(self, values: Any) -> Reader:
        return reader_of(values, self._graph, by_node=self._sequence == NODES)

    def _item(self) -> Any:
        """What a loop yields."""
        (v, w, e), label = self._arc(), self._graph.labels.label
        return label(v), label(w), self._graph.edge_label(v, w, e)

    def _marks(self) -> tuple[Any, ...]:
        """What equal iterators have in common."""
        return (self._item(),) if self else ()


class OverEdges(GraphIterator):
    """An iterator that marks an edge. A loop over it yields `(source, target, edge)`."""

    @property
    def source(self) -> Any:
        """The node that the marked edge leaves, or None."""
        return self._graph.labels.label(self._arc()[0]) if self else None

    @property
    def target(self) -> Any:
        """The node that the marked edge enters, or None."""
        return self._graph.labels.label(self._arc()[1]) if self else None

    @property
    def edge(self) -> Any:
        """The marked edge, named as in a path, or None."""
        return self._graph.edge_label(*self._arc()) if self else None

    def _insert(self, v: Node, w: Node, attributes: dict[str, Any]) -> Self:
        editor = self._editor()
        with own_edit(self._graph):
            name = editor.name(editor.add_edge(v, w, attributes))
        track = self._present_track()
        return self._move(track, track.find(name), 0)


def _direction_of(escape: Escape, graph: Adapter) -> int:
    safe = isinstance(graph, SafeGraph)
    if escape is NOWHERE:
        return FORWARD if safe else 0
    if not isinstance(escape, str) or escape not in _DIRECTIONS:
        raise GraphError(f"escape must be 'forward', 'backward' or 'none', not {escape!r}")
    if escape != "none" and not safe:
        raise GraphError(f"only an iterator on a SafeGraph can escape {escape}")
    return _DIRECTIONS[escape]
