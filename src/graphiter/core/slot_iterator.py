"""Iterators as native code holds them: a few integers beside a graph, which fit into registers, stores and pickles.

`Walk` is what `graph.out(v)` is natively. The public adjacency and edge iterators derive from it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Protocol, Self

from graphiter.core.compilable import Native
from graphiter.core.cursors import cursor_over
from graphiter.core.errors import GraphError, NotNative
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.persistence import Persistent

if TYPE_CHECKING:
    from graphiter.core.protocols import Slotted


class Tags(Protocol):
    """Turn numbers into the handles that the interpreter holds."""

    node: Callable[[int], Node]
    edge: Callable[[int], Edge]


class Place(Native):
    """An iterator whose state is the integers that `mutable` names. A loop calls `advance`, and then `item`.

    Native code goes by the methods' annotations: `Node` and `Edge` mark handles, with -1 for None in `Node | None`,
    and `Self` marks a move. It runs `copy` itself, and a method in `derives` as a copy and the move named there.
    """

    fields: ClassVar[tuple[str, ...]] = ("graph",)
    widths: ClassVar[dict[str, str]] = {}
    """For the integers that need not take 64 bits in a store: "node", "edge" or "slot"."""
    derives: ClassVar[dict[str, str]] = {}
    offers: ClassVar[frozenset[str]] = frozenset()
    """The methods and properties that an algorithm may use, since the interpreter's iterator has them too."""
    identity: ClassVar[tuple[str, ...]] = ()
    """The integers that `==` compares. Without any, an iterator equals only itself."""
    tells_of_nodes: ClassVar[bool] = False
    """Whether the interpreter's iterator tells the observers of a graph of its moves, which native code cannot."""
    named: ClassVar[dict[str, type[Place]]] = {}
    """All classes of places. Cached machine code refers to them by name."""

    def __init_subclass__(cls) -> None:
        Place.named[cls.__name__] = cls

    def __init__(self, graph: Slotted) -> None:
        self.graph = self.owner = graph
        """The graph whose slots it reads, and the one that it was made on. They differ for in-edges."""
        for name in self.mutable + self._scratch:
            setattr(self, name, 0)

    def advance(self) -> bool:
        raise NotImplementedError

    def item(self) -> object:
        raise NotImplementedError

    def exported(self, tags: Tags) -> object:
        """The interpreter's iterator at this place."""
        raise NotImplementedError

    def seek(self, iterator: Any) -> None:
        """Move to the place of the interpreter's iterator, or raise NotNative."""
        raise NotImplementedError


class Walk(Place):
    """Goes through the slots of a node, part by part, and passes over the holes."""

    mutable: ClassVar[tuple[str, ...]] = ("origin", "part", "slot", "stop")
    widths: ClassVar[dict[str, str]] = {"origin": "node", "slot": "slot", "stop": "slot"}
    _scratch: ClassVar[tuple[str, ...]] = ("found", "crossed")
    origin: int
    part: int
    slot: int
    stop: int
    found: int
    crossed: int

    def begin(self, v: Node) -> None:
        self.origin = v
        self.part = 0
        self.slot, self.stop = self.graph.span(v, 0)

    def advance(self) -> bool:
        while True:
            while self.slot < self.stop:
                self.found, self.crossed = self.graph.arc(self.origin, self.part, self.slot)
                self.slot += 1
                if self.found != HOLE:
                    return True
            part = self.graph.next_part(self.origin, self.part)
            if part < 0:
                return False
            self.part = part
            self.slot, self.stop = self.graph.span(self.origin, part)

    def item(self) -> tuple[Node, Edge]:
        return self.found, self.crossed

    def remaining(self) -> Iterator[tuple[int, int]]:
        while Walk.advance(self):
            yield self.found, self.crossed

    def position(self) -> tuple[int, ...]:
        return int(self.origin), int(self.part), int(self.slot), int(self.stop)

    def exported(self, tags: Tags) -> object:
        self.stop = self.graph.span(self.origin, self.part)[1]  # the arrays may have shrunk in a pause
        if getattr(self.graph, "is_live", False):
            return LiveCursor(self.graph, True, self.position())
        return cursor_over(tags.node(self.origin), [(tags.node(w), tags.edge(e)) for w, e in self.remaining()])

    def seek(self, iterator: Any) -> None:
        """A cursor that has read ahead goes by its first edge that remains, since a filter may have changed."""
        if type(iterator) is LiveCursor:
            self.origin, self.part, self.slot, self.stop = iterator.walk.position()
            return
        if not isinstance(getattr(iterator, "node", None), int) or not 0 <= iterator.node < self.graph.size:
            raise NotNative("the run has met a node outside the graph")
        self.begin(iterator.node)
        wanted = set(iterator.rest())
        if any(arc in wanted for arc in self.remaining()):
            self.slot -= 1


class OutWalk(Walk):
    """Natively, the value of `graph.out(v)`."""


class NeighbourWalk(OutWalk):
    """Natively, the value of `graph.neighbours(v)`."""

    def item(self) -> Node:
        return self.found

    def exported(self, tags: Tags) -> object:
        if getattr(self.graph, "is_live", False):
            return LiveCursor(self.graph, False, self.position())
        return cursor_over(tags.node(self.origin), [tags.node(w) for w, _ in self.remaining()])

    def seek(self, iterator: Any) -> None:
        """Parallel edges have the same neighbour, so it goes by how many remain."""
        if type(iterator) is LiveCursor:
            super().seek(iterator)
            return
        rest = iterator.rest()
        super().seek(cursor_over(iterator.node, []))
        self.begin(iterator.node)
        arcs = list(self.remaining())
        arcs = arcs[max(len(arcs) - len(rest), 0) :]
        if [w for w, _ in arcs] != rest:
            raise NotNative("the neighbours of a node have changed while an iterator goes through them")
        super().seek(cursor_over(iterator.node, arcs))


class NodeWalk(Place):
    """Natively, the value of `graph.handles()`. The nodes of an array graph are listed in rising order."""

    mutable: ClassVar[tuple[str, ...]] = ("found",)
    found: int

    def begin(self) -> None:
        self.found = -1

    def advance(self) -> bool:
        while self.found + 1 < self.graph.size:
            self.found += 1
            if self.graph.has_node(self.found):
                return True
        return False

    def item(self) -> Node:
        return self.found

    def exported(self, tags: Tags) -> object:
        return iter([tags.node(v) for v in self.graph.handles() if v > self.found])

    def seek(self, iterator: Any) -> None:
        self.found = next(iter(iterator.rest() if hasattr(iterator, "rest") else iterator), self.graph.size) - 1


class ArcWalk(Walk):
    """Natively, the value of `graph.arcs()`: node by node, with an undirected edge at its first end."""

    def begin(self) -> None:  # type: ignore[override]
        self.origin = -1
        self.part = self.slot = self.stop = 0

    def advance(self) -> bool:
        while True:
            while self.origin >= 0 and self.next_edge():
                if self.graph.directed or self.found >= self.origin:
                    return True
            v = self.origin + 1
            while v < self.graph.size and not self.graph.has_node(v):
                v += 1
            if v >= self.graph.size:
                return False
            self.open(v)

    next_edge, open = Walk.advance, Walk.begin

    def item(self) -> tuple[Node, Node, Edge]:  # type: ignore[override]
        return self.origin, self.found, self.crossed

    def exported(self, tags: Tags) -> object:
        arcs = []
        while self.advance():
            arcs.append((tags.node(self.origin), tags.node(self.found), tags.edge(self.crossed)))
        return iter(arcs)

    def seek(self, iterator: Any) -> None:
        first = next(iter(iterator.rest() if hasattr(iterator, "rest") else iterator), None)
        self.open(max(self.graph.size - 1, 0) if first is None else first[0])
        if any(first and arc == first[1:] for arc in self.remaining()):
            self.slot -= 1


class LiveCursor(Persistent):
    """`graph.out(v)`, or without `edges` its neighbours, in an interpreted algorithm on a filtered array graph.

    The algorithm may change what the filter says. So this is the walk itself, which reads nothing ahead to be saved.
    """

    _follows_a_view = True
    """It has `along` for a copy of the run, and `reopen`."""

    def __init__(self, view: Any, edges: bool, position: tuple[int, ...]) -> None:
        """`view` is a `HandleView`, which lies in a higher layer."""
        self.view, self.edges, self.walk = view, edges, Walk(view)
        self.walk.origin, self.walk.part, self.walk.slot, self.walk.stop = position

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Node | tuple[Node, Edge]:
        view, walk = self.view, self.walk
        if not walk.advance():
            raise StopIteration
        if not 0 <= (w := int(walk.found)) < view.size:
            view.check()
            raise GraphError(f"an edge of node {walk.origin} leads to {w}, outside the graph's {view.size} nodes")
        return (view.node(w), view.edge(walk.origin, w, int(walk.crossed))) if self.edges else view.node(w)

    def reopen(self) -> None:
        """An error leaves it where it was."""

    def along(self, view: object) -> LiveCursor:
        return LiveCursor(view, self.edges, self.walk.position())

    def _outward(self, translate: Callable[[object], object]) -> Iterator[object]:
        return iter([translate(item) for item in self.along(self.view)])

    def _saved(self) -> tuple[object, ...]:
        return self.view.input, self.view, self.edges, self.walk.position()

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        saved[1].input = saved[0]
        return cls(*saved[1:])


def has_slots(graph: Any) -> bool:
    """Whether the graph, and each that it is made of, can be walked."""
    parts = (getattr(graph, name) for name in graph.fields)
    is_indexed = hasattr(graph, "span") and graph.size is not None
    return is_indexed and all(has_slots(part) for part in parts if hasattr(part, "out"))


NATIVE_WALKS: dict[str, type[OutWalk]] = {"out": OutWalk, "neighbours": NeighbourWalk}
"""The methods of a graph that open a walk in native code, whatever their Python text."""
OPENED_BY: dict[str, type[Place]] = {
    **NATIVE_WALKS,
    "cursor": OutWalk,
    "targets_of": NeighbourWalk,
    "handles": NodeWalk,
    "arcs": ArcWalk,
}
"""The same in the text of an algorithm."""


def place_for(cls: object) -> type[Place] | None:
    """What a public iterator class is natively. A user's subclass has no such form, since it may behave otherwise."""
    return vars(cls).get("_native_place") if isinstance(cls, type) else None
