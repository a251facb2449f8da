"""Tracks: the sequences along which iterators move. A place on a track is a value that never changes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import count
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.editing import EDGES, NODES, OUT, Editor, Mutable
from graphiter.graphs.linked_lists import FORWARD, Chain
from graphiter.graphs.wrapper import View
from graphiter.iterators.seekable import Tape

Arc = tuple[Node, Node, Edge]
"""Source, target and edge. A node is `(v, v, NOWHERE)`, as readers take it."""
Place = Any
"""None is no place."""

_CHANGED = "the graph has changed since the iterator was placed: reset it, or make changes through its SafeGraph"


class Track:
    node: Node
    """The node whose edges these are, or NOWHERE."""

    def is_current(self) -> bool:
        """False once the graph is seen to have changed in a way that the track cannot follow."""
        raise NotImplementedError

    def require_current(self) -> None:
        if not self.is_current():
            raise GraphError(_CHANGED)

    def end(self, direction: int) -> Place:
        """Where a pass in this direction begins."""
        raise NotImplementedError

    def beside(self, place: Place, direction: int) -> Place:
        raise NotImplementedError

    def arc(self, place: Place) -> Arc:
        raise NotImplementedError

    def find(self, name: Any) -> Place:
        """The place of the node that has this handle, or of the edge that has this name."""
        raise NotImplementedError

    def escape(self, place: Place, direction: int) -> tuple[Track | None, Place]:
        """Where deletions have moved an iterator. The track is None if it has lost its node."""
        return self, place


def open_track(graph: Adapter, sequence: str, v: Node = NOWHERE) -> Track:
    if isinstance(graph, Mutable):
        return _Chained(graph._editor, sequence, graph._editor.chain(sequence, v))
    return (_NodeList if sequence == NODES else _Listed)(graph, sequence, v)


class _Listed(Track):
    """Edges as any graph lists them. A place is a position and the arc that was read there."""

    def __init__(self, graph: Adapter, sequence: str, v: Node) -> None:
        self.graph, self.sequence, self.node = graph, sequence, v
        self.tape = Tape(self.read)
        self.positions: dict[Any, int] | None = None
        self.searched = False
        self.root = graph  # most views only pass on the stamp of the graph beneath, at some cost
        while isinstance(self.root, View) and type(self.root).refresh is View.refresh:
            self.root = self.root.base
        self.stamp = self.root.refresh()

    def read(self) -> Iterable[Any]:
        graph, v = self.graph, self.node
        if self.sequence == EDGES:
            return graph.arcs()
        if self.sequence == OUT:
            return ((v, w, e) for w, e in graph.out(v))
        return ((u, v, e) for u, e in (graph.transposed(exact=True) if graph.directed else graph).out(v))

    def is_current(self) -> bool:
        return self.root.refresh() == self.stamp

    def at(self, position: int) -> Place:
        try:
            item = self.tape.get(position)
        except RuntimeError as error:
            if "during iteration" not in str(error):
                raise
            self.stamp = object()
            raise GraphError(_CHANGED) from error
        return None if item is NOWHERE else (position, item)

    def end(self, direction: int) -> Place:
        return self.at(0 if direction == FORWARD else self.tape.length() - 1)

    def beside(self, place: Place, direction: int) -> Place:
        return self.at(place[0] + direction)

    def arc(self, place: Place) -> Arc:
        arc: Arc = place[1]
        if self.graph.size is not None and not 0 <= arc[1] < self.graph.size:
            self.graph.check()
        return arc

    def find(self, name: Any) -> Place:
        position = self.position_of(name)
        if position < 0 and not self.graph.directed and isinstance(name, tuple):  # it may be named from its other end
            position = self.position_of(name[1::-1] + name[2:])
        return self.at(position)

    def position_of(self, name: Any) -> int:
        """Or -1. The first search reads no further than it must, and the second builds an index."""
        if not self.searched:
            self.searched = True
            return next((position for position, other in enumerate(self.names()) if other == name), -1)
        if self.positions is None:
            self.positions = dict(zip(self.names(), count()))
        try:
            return self.positions.get(name, -1)
        except TypeError:
            return -1

    def names(self) -> Iterator[Any]:
        places = iter(map(self.at, count()).__next__, None)
        return (self.name_of(item) for _, item in places)

    def name_of(self, item: Any) -> Any:
        return self.graph.edge_label(*item)


class _NodeList(_Listed):
    """The position of a node that was jumped to is None until it is needed, so a jump needs no node list."""

    def read(self) -> Iterable[Any]:
        return self.graph.handles()

    def beside(self, place: Place, direction: int) -> Place:
        position, v = place
        if position is None:
            self.at(0)
            items = self.tape.items
            position = items.index(v) if isinstance(items, range) else self.position_of(v)
            if position < 0:
                raise GraphError(_CHANGED)
        return self.at(position + direction)

    def arc(self, place: Place) -> Arc:
        return place[1], place[1], NOWHERE

    def find(self, name: Any) -> Place:
        return None, name

    def name_of(self, item: Any) -> Any:
        return item


class _Chained(Track):
    """A sequence of a mutable graph. A place is a link, so every move takes constant time."""

    def __init__(self, editor: Editor, sequence: str, chain: Chain) -> None:
        self.editor, self.sequence, self.chain, self.node = editor, sequence, chain, chain.node
        self.chains = editor.chains

    def is_current(self) -> bool:
        self.editor.stamp()
        return self.editor.chains is self.chains

    def end(self, direction: int) -> Place:
        return self.chain.beside(self.chain.head, direction)

    def beside(self, place: Place, direction: int) -> Place:
        return self.chain.beside(place, direction)

    def arc(self, place: Place) -> Arc:
        item = place.item
        return (item, item, NOWHERE) if self.sequence == NODES else (item[0], item[1], self.editor.handle(item))

    def find(self, name: Any) -> Place:
        links = self.chain.links
        if self.sequence == NODES:
            return links.get(name)
        entry = self.editor.look_up(*name) if isinstance(name, tuple) and len(name) in (2, 3) else None
        return entry and next((links[item] for item in self.editor.spellings(entry) if item in links), None)

    def escape(self, place: Place, direction: int) -> tuple[Track | None, Place]:
        chain, place = self.chain.escape(place, direction)
        if chain is self.chain:
            return self, place
        return None if chain is None else _Chained(self.editor, self.sequence, chain), place
