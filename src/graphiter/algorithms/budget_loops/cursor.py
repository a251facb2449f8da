"""A place among a node's edges as a store, which lets a budget loop stop at any edge and go on there."""

from __future__ import annotations

from collections.abc import Iterable
from typing import cast

from graphiter.core.compilable import Native
from graphiter.core.cursors import cursor_over, twin_of
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Slotted
from graphiter.core.slot_iterator import Walk
from graphiter.runtime.encoding import Room
from graphiter.runtime.stores.store import Contents, Store

Arcs = Iterable[tuple[Node, Edge]]


class Cursor(Store):
    """It exports its node and the edges that remain."""

    arcs: Arcs

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph
        self.clear()

    def open(self, v: Node) -> Arcs:
        """Move to `v`, and give its edges."""
        self.node, self.arcs = v, self.graph.cursor(v)
        return self.arcs

    def rest(self) -> Arcs:
        """The edges that have not been passed."""
        return self.arcs

    def at(self) -> Node:
        return self.node

    def export(self) -> Contents:
        return self.node, list(cast(Arcs, twin_of(self.arcs)))

    def take_objects(self, contents: Contents) -> None:
        self.node, self.arcs = contents[0], iter(contents[1])

    def clear(self) -> None:
        self.take_objects((NOWHERE, []))


class IdleWalk(Walk):
    """A walk that has no edges while its `origin` is -1."""

    next_edge = Walk.advance

    def advance(self) -> bool:
        return self.origin >= 0 and self.next_edge()

    def __iter__(self) -> IdleWalk:
        return self

    def __next__(self) -> tuple[Node, Edge]:
        if self.advance():
            return self.item()
        raise StopIteration


class ArrayCursor(Cursor, Native, form_of=Cursor):
    fields = ("walk",)

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.room, self.walk = room, IdleWalk(cast(Slotted, self.graph))
        self.clear() if contents[0] is NOWHERE else self.walk.seek(cursor_over(*contents))

    def open(self, v: Node) -> Arcs:
        self.walk.begin(v)
        return self.walk

    def rest(self) -> Arcs:
        return self.walk

    def native_at(self) -> Node:
        return self.walk.origin

    def at(self) -> Node:
        return NOWHERE if self.walk.origin < 0 else self.walk.origin

    def export(self) -> Contents:
        if self.walk.origin < 0:
            return NOWHERE, []
        ahead = Walk(self.walk.graph)
        ahead.origin, ahead.part, ahead.slot = self.walk.origin, self.walk.part, self.walk.slot
        return self.walk.origin, list(cast(Arcs, ahead.exported(self.room)))

    def clear(self) -> None:
        self.walk.origin = -1
