"""Places among a node's edges, which let a loop stop at any edge and go on there.

In the object form a place is a live iterator; in the array form it is a slot. Exported, it is the list of
the edges that remain, or None if none has been read yet.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

from graphiter.core.buffers import as_list, buffer
from graphiter.core.compilable import Native, python_only
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.core.slot_iterator import Walk
from graphiter.runtime.stores.store import Store, positions

Arcs = Iterator[tuple[Node, Edge]]

_UNREAD = -2  # as a part: the node's edges have not been asked for


class Cursor(Store):
    fields = ("graph",)
    arcs: Arcs | None

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph
        self.clear()

    def hold(self, v: Node) -> None:
        """Move to before the first edge of `v`, and read nothing yet."""
        self.node = v
        self.arcs = None

    def open(self, v: Node) -> Arcs:
        """Move to `v`, and give its edges."""
        self.node = v
        edges = self.graph.out(v)
        self.arcs = arcs = iter(edges)
        return arcs

    def rest(self) -> Arcs:
        """The edges that have not been passed."""
        if self.arcs is None:
            self.open(self.node)
        return self.arcs  # type: ignore[return-value]

    def at(self) -> Node:
        return self.node

    def rewind(self) -> None:
        if self.at() != NOWHERE:
            self.hold(self.at())

    def export(self) -> Any:
        if self.arcs is None:
            return self.node, None
        rest = list(self.arcs)
        self.arcs = iter(rest)
        return self.node, rest

    def load(self, exported: Any) -> None:
        self.node, rest = exported
        self.arcs = None if rest is None else iter(rest)

    def clear(self) -> None:
        self.node = NOWHERE
        self.arcs = iter(())


class ArrayCursor(Cursor, Native):
    fields = ("walk",)

    def __init__(self, graph: Adapter) -> None:
        self.walk = Walk(graph)

    def hold(self, v: Node) -> None:
        self.walk.node = v
        self.walk.part = _UNREAD

    def open(self, v: Node) -> Arcs:
        self.walk.begin(v)
        return self.walk

    def rest(self) -> Arcs:
        return self.open(self.walk.node) if self.walk.part == _UNREAD else self.walk

    def at(self) -> Node:
        return self.walk.node

    def rewind(self) -> None:
        if self.walk.node >= 0:
            self.hold(self.walk.node)

    def export(self) -> Any:
        walk = self.walk
        return (NOWHERE, []) if walk.node < 0 else (walk.node, _remaining(walk.graph, walk.node, walk.part, walk.slot))

    def load(self, exported: Any) -> None:
        if exported[0] is not NOWHERE:
            _seek(self.walk, *exported)

    def clear(self) -> None:
        self.walk.close()


class CursorStack(Store):
    """The stack of a depth-first search: a cursor for each node on the path from the root."""

    fields: ClassVar[tuple[str, ...]] = ("graph",)
    steady = ("entries",)

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph
        self.entries: Any = []  # nodes and their iterators in turn: tuples would burden the garbage collector

    def push(self, v: Node) -> Arcs:
        """Put `v` on top, and give its edges."""
        edges = self.graph.out(v)
        arcs = iter(edges)
        self.entries.append(v)
        self.entries.append(arcs)
        return arcs

    def pop(self) -> None:
        self.entries.pop()
        self.entries.pop()

    def top(self) -> tuple[Node, Arcs]:
        """The node on top, and those of its edges that have not been passed."""
        return self.entries[-2], self.entries[-1]

    def size(self) -> int:
        return len(self.entries) >> 1

    def nodes(self) -> Any:
        return self.entries[::2]

    def export(self) -> Any:
        exported = [(v, list(arcs)) for v, arcs in zip(self.entries[::2], self.entries[1::2], strict=True)]
        self.load(exported)
        return exported

    def load(self, exported: Any) -> None:
        self.entries[:] = [item for v, rest in exported for item in (v, iter(rest))]

    def clear(self) -> None:
        self.entries.clear()


class ArrayCursorStack(CursorStack, Native):
    """The top cursor is a walk. Each one beneath it is four numbers: node, part, slot and stop."""

    fields = ("walk", "entries")
    mutable = ("count",)
    extents = (("entries", "nodes", 4, 0),)
    unchecked = ("entries",)  # `count` is tested, and the array's type is chosen to hold any slot

    def __init__(self, graph: Adapter, array: Any) -> None:
        self.walk, self.entries = Walk(graph), buffer(array)
        self.count = 0

    def save_top(self) -> None:
        walk, at = self.walk, 4 * self.count
        if at >= len(self.entries):
            _refuse()
        self.entries[at + 3] = walk.stop
        self.entries[at + 2] = walk.slot
        self.entries[at + 1] = walk.part
        self.entries[at] = walk.node
        self.count += 1

    def push(self, v: Node) -> Arcs:
        self.save_top()  # beneath the first node this saves an idle walk, which spares a test here and in pop
        self.walk.begin(v)
        self.walk.graph.prefetch_around(v)
        return self.walk

    def pop(self) -> None:
        walk, at = self.walk, 4 * (self.count - 1)
        if at < 0:
            _refuse()
        walk.stop = self.entries[at + 3]
        walk.slot = self.entries[at + 2]
        walk.part = self.entries[at + 1]
        walk.node = self.entries[at]
        self.count -= 1

    def top(self) -> tuple[Node, Arcs]:
        return self.walk.node, self.walk

    def size(self) -> int:
        return self.count

    def places(self) -> list[list[int]]:
        beneath = as_list(self.entries.obj[4 : 4 * self.count].reshape(-1, 4)[:, :3])
        return [*beneath, [self.walk.node, self.walk.part, self.walk.slot]] if self.count else []

    def nodes(self) -> Any:
        return [v for v, _, _ in self.places()]

    def export(self) -> Any:
        return [(place[0], _remaining(self.walk.graph, *place)) for place in self.places()]

    def load(self, exported: Any) -> None:
        for v, rest in exported:
            self.save_top()
            _seek(self.walk, v, rest)

    def clear(self) -> None:
        self.count = 0


@python_only
def _refuse() -> None:
    raise IndexError("the stack of cursors is empty or full")


def _remaining(graph: Adapter, v: int, part: int, slot: int) -> list[tuple[int, int]] | None:
    if part == _UNREAD:
        return None
    walk = Walk(graph)
    walk.node, walk.part, walk.slot, walk.stop = v, part, slot, walk.graph.span(v, part)[1]
    return list(walk)


def _seek(walk: Walk, v: int, rest: list[tuple[int, int]] | None) -> None:
    """Put the walk before the first of the remaining edges."""
    positions([v], walk.graph.size)
    if rest is None:
        walk.node, walk.part = v, _UNREAD
        return
    walk.begin(v)
    remaining = set(rest)
    if any(arc in remaining for arc in walk):
        walk.slot -= 1
