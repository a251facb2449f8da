"""Tracks: the sequences along which iterators move. A place on a track is a value that never changes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Set
from itertools import count
from typing import Any, ClassVar

from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.dicts import DictOfLists
from graphiter.graphs.editing import EDGES, NODES, OUT, Editor
from graphiter.graphs.linked_lists import BACKWARD, FORWARD, Chain, Link
from graphiter.graphs.multigraph import Graph
from graphiter.graphs.wrapper import View
from graphiter.iterators.seekable import Tape

Arc = tuple[Node, Node, Edge]
"""Source, target and edge. A node is `(v, v, NOWHERE)`, as readers take it."""
Place = Any
"""None is no place."""

_CHANGED = "the graph has changed since the iterator was placed: reset it, or make changes through its SafeGraph"


class Track:
    form: ClassVar[str] = "listed"
    """What pickles call this kind of track."""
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

    def search(self, is_wanted: Callable[[Arc], bool]) -> Place:
        """The first place with such an item."""
        place = self.end(FORWARD)
        while place is not None and not is_wanted(self.arc(place)):
            place = self.beside(place, FORWARD)
        return place

    def order(self) -> list[object]:
        """The names of the items, if a copy of the graph may list them otherwise until it is `arrange`d."""
        return []

    def arrange(self, order: list[object]) -> None:
        pass

    def saved(self, place: Place) -> object:
        """Plain values, from which the same track on a copy of the graph finds the place."""
        raise NotImplementedError

    def restored(self, saved: Any) -> Place:
        raise NotImplementedError

    def saved_loop(self, place: Place) -> object:
        """The same for where a loop last took an item. Unless items can be deleted, the iterator is still there."""

    def restored_loop(self, saved: Any, place: Place) -> tuple[Track, Place]:
        return self, place


class Stale(Track):
    """What a pickle keeps of a track on a graph that has changed."""

    form = "stale"

    def __init__(self, v: Node) -> None:
        self.node = v

    def is_current(self) -> bool:
        return False


class Stamped(Track):
    """A track that holds for as long as the graph's stamp stays the same."""

    def __init__(self, graph: Adapter, sequence: str, v: Node) -> None:
        self.graph, self.sequence, self.node = graph, sequence, v
        self.root = graph  # most views only pass on the stamp of the graph beneath, at some cost
        while isinstance(self.root, View) and type(self.root).refresh is View.refresh:
            self.root = self.root.base
        self.stamp = self.root.refresh()

    def is_current(self) -> bool:
        return self.root.refresh() == self.stamp


def spellings(graph: Adapter, name: object) -> list[object]:
    """An undirected edge may be named from its other end."""
    return [name, name[1::-1] + name[2:]] if not graph.directed and isinstance(name, tuple) else [name]


class Listed(Stamped):
    """Edges as any graph lists them. A place is a position and the arc that was read there."""

    def __init__(self, graph: Adapter, sequence: str, v: Node) -> None:
        super().__init__(graph, sequence, v)
        self.tape = Tape(self.read)
        self.positions: dict[Any, int] | None = None
        self.searched = False

    def read(self) -> Iterable[Any]:
        graph, v = self.graph, self.node
        if self.sequence == EDGES:
            return graph.arcs()
        if self.sequence == OUT:
            return ((v, w, e) for w, e in graph.out(v))
        return ((u, v, e) for u, e in (graph.transposed(exact=True) if graph.directed else graph).out(v))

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
        positions = map(self.position_of, spellings(self.graph, name))
        return self.at(next((position for position in positions if position >= 0), -1))

    def saved(self, place: Place) -> object:
        return place[0], self.name_of(place[1]), self.passed(place[0])

    def restored(self, saved: tuple[int, object, set[object] | None]) -> Place:
        position, name, passed = saved
        place = self.at(position)
        if place is None or self.name_of(place[1]) != name:  # a filter has changed
            place = self.find(name)
        return place if place is None or self.passed(place[0]) == passed else None

    def passed(self, position: int) -> set[object] | None:
        """The ends of the edges so far, where they lie in sets: the copy of a set may have another order."""
        if isinstance(self.root, DictOfLists) and isinstance(next(iter(self.root.rows.values()), None), Set):
            return {self.tape.get(at)[:2] for at in range(position + 1)}
        return None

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


class NodeList(Listed):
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

    def saved(self, place: Place) -> object:
        return (place[1],)

    def restored(self, saved: tuple[Node, ...]) -> Place:
        return self.find(saved[0])

    def name_of(self, item: Any) -> Any:
        return item


class Chained(Track):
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
        return None if chain is None else Chained(self.editor, self.sequence, chain), place

    def name_of(self, link: Link) -> object:
        return link.item if self.sequence == NODES else self.editor.name(link.item)

    def order(self) -> list[object]:
        """What has been added comes last in a chain. Only a `Graph` keeps that order itself."""
        links = () if isinstance(self.editor.graph, Graph) else map(self.chain.links.__getitem__, self.chain)
        return [self.name_of(link) for link in links]

    def arrange(self, order: list[object]) -> None:
        head = self.chain.head
        for link in filter(None, map(self.find, order)):
            link.before.after, link.after.before = link.after, link.before
            link.before, link.after = head.before, head
            link.before.after = head.before = link

    def saved(self, place: Place) -> object:
        return (self.name_of(place),)

    def restored(self, saved: tuple[object]) -> Place:
        return self.find(saved[0])

    def saved_loop(self, place: Place) -> object:
        if self.chain.heirs is not None:
            return "ended"
        link = place.survivor(BACKWARD)
        return "at the start" if link is self.chain.head else self.saved(link)

    def restored_loop(self, saved: Any, place: Place) -> tuple[Track, Place]:
        if saved == "ended":
            gone = Chain(())
            gone.heirs = {}
            return Chained(self.editor, self.sequence, gone), gone.head
        return self, self.chain.head if saved == "at the start" else self.restored(saved)
