"""The four iterators on array graphs, as a few integers each. Both engines move them with these methods.

Native code raises no errors. Where one is due it calls `refuse`, and the interpreter repeats the statement.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, ClassVar, NoReturn, Self

from graphiter.core.compilable import python_only
from graphiter.core.errors import GraphError, NotNative
from graphiter.core.handles import HOLE, NOWHERE, Edge, Node
from graphiter.core.protocols import Reader
from graphiter.core.slot_iterator import ArcWalk, NodeWalk, Place, Tags, Walk

if TYPE_CHECKING:
    from graphiter.iterators.standing import Standing

_COMMON = frozenset("__bool__ valid forward backward reset reset_end invalidate update copy get".split())  # noqa: SIM905


class Marker(Place):
    """Marks an item, unless `found` is -1. `given` is 1 from when a loop takes that item until the next move."""

    iterator: ClassVar[type[Standing]]
    """The public class that stands for it in the interpreter."""
    found: int
    given: int

    def first(self) -> None:
        raise NotImplementedError

    def last(self) -> None:
        raise NotImplementedError

    def ahead(self) -> None:
        raise NotImplementedError

    def back(self) -> None:
        raise NotImplementedError

    def invalidate(self) -> Self:
        raise NotImplementedError

    def ends(self) -> tuple[Node, Node, Edge]:
        """The marked item, as a reader takes it."""
        raise NotImplementedError

    @python_only
    def refuse(self) -> NoReturn:
        self.graph.check()  # type: ignore[attr-defined]
        raise GraphError("the graph is malformed: an edge leads outside it")

    def require_item(self) -> None:
        if self.found < 0:
            self.refuse()

    def __bool__(self) -> bool:
        return self.found >= 0

    valid = property(__bool__)

    def forward(self) -> Self:
        self.require_item()
        self.given = 0
        self.ahead()
        return self

    def backward(self) -> Self:
        self.require_item()
        self.given = 0
        self.back()
        return self

    def reset(self) -> Self:
        self.given = 0
        self.first()
        return self

    def reset_end(self) -> Self:
        self.given = 0
        self.last()
        return self

    def advance(self) -> bool:
        if self.given:
            self.ahead()
        self.given = 1 if self.found >= 0 else 0
        return self.found >= 0

    def get(self, values: Reader) -> object:
        self.require_item()
        v, w, e = self.ends()
        return values.get(v, w, e)

    def exported(self, tags: Tags) -> object:
        return self.iterator._at(self)

    def seek(self, iterator: object) -> None:
        if type(iterator) is not self.iterator or not iterator._put_into(self):
            raise NotNative(f"the run holds {iterator!r:.80}, which native code cannot hold in its place")


class NodePlace(Marker, NodeWalk):
    mutable = ("found", "given")
    widths: ClassVar[dict[str, str]] = {"found": "node", "given": "count"}
    offers = _COMMON | {"node"}
    identity = ("found",)
    tells_of_nodes = True
    next_node = NodeWalk.advance

    def begin(self, node: Node = NOWHERE) -> None:
        if node < 0:
            self.first()
        else:
            self.update(node)

    def first(self) -> None:
        self.found = -1
        self.ahead()

    def last(self) -> None:
        self.found = self.graph.size
        self.back()

    def ahead(self) -> None:
        if not self.next_node():
            self.found = -1

    def back(self) -> None:
        self.found -= 1
        while self.found >= 0 and not self.graph.has_node(self.found):
            self.found -= 1

    def ends(self) -> tuple[Node, Node, Edge]:
        return self.found, self.found, NOWHERE

    @property
    def node(self) -> Node | None:
        return self.found

    def update(self, node: Node) -> Self:
        if not self.graph.has_node(node):
            self.refuse()
        self.found, self.given = node, 0
        return self

    def invalidate(self) -> Self:
        self.found, self.given = -1, 0
        return self


class EdgeMarker(Marker, Walk):
    """The marked edge lies in the slot before `slot`. It is read once, so a filter or an observer is asked once."""

    mutable: ClassVar[tuple[str, ...]] = (*Walk.mutable, "found", "crossed", "given")
    widths: ClassVar[dict[str, str]] = Walk.widths | {"found": "node", "crossed": "edge", "given": "count"}
    _scratch = ()
    offers = _COMMON | {"source", "target", "edge"}
    identity: ClassVar[tuple[str, ...]] = ("origin", "found", "crossed")
    next_edge, open = Walk.advance, Walk.begin

    def arrive(self, has_edge: bool) -> None:
        if not has_edge:
            self.found = self.crossed = -1
        elif not 0 <= self.found < self.graph.size:
            self.refuse()

    def open_at_end(self, v: Node) -> None:
        """Stand as if at an edge after the last."""
        self.origin = v
        self.part = self.part_before(-1)
        self.stop = self.graph.span(v, self.part)[1]
        self.slot = self.stop + 1

    def part_before(self, part: int) -> int:
        before = 0
        while self.graph.next_part(self.origin, before) not in (part, -1):
            before = self.graph.next_part(self.origin, before)
        return before

    def previous_edge(self) -> bool:
        start = self.graph.span(self.origin, self.part)[0]
        while True:
            while self.slot - 1 > start:
                self.slot -= 1
                self.found, self.crossed = self.graph.arc(self.origin, self.part, self.slot - 1)
                if self.found != HOLE:
                    return True
            if self.part == 0:
                return False
            self.part = self.part_before(self.part)
            start, self.stop = self.graph.span(self.origin, self.part)
            self.slot = self.stop + 1

    def jump(self, edge: Edge) -> None:
        """From the first edge."""
        while self.found >= 0 and self.crossed != edge:
            self.ahead()
        self.require_item()

    def ends(self) -> tuple[Node, Node, Edge]:
        return self.origin, self.found, self.crossed

    def item(self) -> tuple[Node, Node, Edge]:  # type: ignore[override]
        return self.ends()

    @property
    def source(self) -> Node | None:
        return self.ends()[0] if self.found >= 0 else -1

    @property
    def target(self) -> Node | None:
        return self.ends()[1] if self.found >= 0 else -1

    @property
    def edge(self) -> Edge | None:
        return self.crossed

    def invalidate(self) -> Self:
        self.origin = self.found = self.crossed = -1
        self.given = 0
        return self


class EdgePlace(EdgeMarker, ArcWalk):
    next_arc = ArcWalk.advance

    def begin(self, edge: Edge = NOWHERE) -> None:
        self.first()
        if edge >= 0:
            self.jump(edge)

    def arrive_at_arc(self, has_edge: bool) -> None:
        self.arrive(has_edge)
        if not has_edge:
            self.origin = -1

    def first(self) -> None:
        self.origin = -1
        self.ahead()

    def last(self) -> None:
        self.origin = self.graph.size
        self.back()

    def ahead(self) -> None:
        self.arrive_at_arc(self.next_arc())

    def back(self) -> None:
        self.arrive_at_arc(self.previous_arc())

    def previous_arc(self) -> bool:
        while True:
            while self.origin < self.graph.size and self.previous_edge():
                if self.graph.directed or self.found >= self.origin:
                    return True
            v = self.origin - 1
            while v >= 0 and not self.graph.has_node(v):
                v -= 1
            if v < 0:
                return False
            self.open_at_end(v)

    def update(self, edge: Edge) -> Self:
        self.reset()
        self.jump(edge)
        return self


class OutPlace(EdgeMarker):
    """`origin` is the fixed node, or -1."""

    offers = EdgeMarker.offers | {"node", "has_node", "neighbour", "follow"}
    derives: ClassVar[dict[str, str]] = {"follow": "descend"}

    def begin(self, node: Node = NOWHERE, edge: Edge = NOWHERE) -> None:
        if node >= 0 or edge >= 0:
            self.origin = -1
            self.update(node, edge)
            return
        self.invalidate()
        for v in range(self.owner.size):
            if self.owner.has_node(v):
                self.origin = v
                self.first()
                break

    def first(self) -> None:
        if self.origin < 0:
            self.refuse()
        self.open(self.origin)
        self.ahead()

    def last(self) -> None:
        if self.origin < 0:
            self.refuse()
        self.open_at_end(self.origin)
        self.back()

    def ahead(self) -> None:
        self.arrive(self.next_edge())

    def back(self) -> None:
        self.arrive(self.previous_edge())

    @property
    def has_node(self) -> bool:
        return self.origin >= 0

    @property
    def node(self) -> Node | None:
        return self.origin

    @property
    def neighbour(self) -> Node | None:
        return self.found

    def descend(self) -> None:
        self.origin = self.found
        self.reset()

    def update(self, node: Node = NOWHERE, edge: Edge = NOWHERE) -> Self:
        if node >= 0:
            if not self.owner.has_node(node):
                self.refuse()
            self.origin = node
        elif edge < 0:
            self.refuse()
        self.reset()
        if edge >= 0:
            self.jump(edge)
        return self


class InPlace(OutPlace):
    """Its `graph` is the in-edges of its `owner`."""

    def ends(self) -> tuple[Node, Node, Edge]:
        return self.found, self.origin, self.crossed
