"""The tree of a path search: for each node, the node and the edge by which it was reached."""

from __future__ import annotations

from itertools import chain, count
from typing import Any

from graphiter.core.buffers import as_list
from graphiter.core.compilable import Native
from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import Edge, Node
from graphiter.core.primitives import prefetch
from graphiter.runtime.encoding import Column, Room
from graphiter.runtime.kinds import EDGE
from graphiter.runtime.stores.store import Contents, Store, filled


class Tree(Store):
    """Links are only logged, and indexed when one is asked for.

    That is faster than a `NodeMap` of pairs, and leaves the garbage collector nothing to visit.
    """

    steady = ("log",)

    def __init__(self) -> None:
        self.log: list[Any] = []
        self.places: dict[Node, int] = {}
        self.indexed = 0

    def link(self, w: Node, v: Node, e: Edge) -> None:
        self.log.extend((w, v, e))

    def index(self) -> dict[Node, int]:
        """Where each node's last link is in the log."""
        if self.indexed < len(self.log):
            self.places.update(zip(self.log[self.indexed :: 3], count(self.indexed, 3)))
            self.indexed = len(self.log)
        return self.places

    def parent(self, w: Node) -> tuple[Node, Edge] | None:
        at = self.index().get(w)
        return None if at is None else (self.log[at + 1], self.log[at + 2])

    def take(self, nodes: Column) -> tuple[Column, Column]:
        """The parents and the edges of many nodes that have them."""
        places = list(map(self.index().__getitem__, as_list(nodes)))
        return [self.log[at + 1] for at in places], [self.log[at + 2] for at in places]

    def route(self, w: Node) -> tuple[list[Node], list[Edge]]:
        """The nodes and the edges from the root to `w`."""
        nodes, edges = {w: None}, []
        while (link := self.parent(w)) is not None:
            w = link[0]
            if w in nodes:
                raise InvalidWeight("a distance fell along a path: floats were added to integers that they cannot hold")
            nodes[w] = None
            edges.append(link[1])
        return list(reversed(nodes)), edges[::-1]

    def export(self) -> Contents:
        """A node may come several times, and then its last link counts."""
        return self.log[0::3], self.log[1::3], self.log[2::3]

    def take_objects(self, contents: Contents) -> None:
        self.log = list(chain.from_iterable(zip(*map(as_list, contents), strict=True)))
        self.places, self.indexed = {}, 0

    def clear(self) -> None:
        self.log.clear()
        self.places, self.indexed = {}, 0


class ArrayTree(Tree, Native, form_of=Tree):
    """A node's parent and edge lie side by side, in one cache line. Parents are stored plus one, so 0 is none."""

    fields = ("links",)
    extents = (("links", "nodes", 2, 0),)

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.links, self.log, self.places = filled(2 * room.size, 0, room.dtypes["edge"]), [], {}
        if len(contents[0]):
            links, nodes = self.links.obj, room.positions(contents[0])
            links[0::2][nodes], links[1::2][nodes] = room.positions(contents[1]), room.array(EDGE, contents[2])
            links[0::2][nodes] += 1

    def link(self, w: Node, v: Node, e: Edge) -> None:
        self.links[2 * w + 1] = e
        self.links[2 * w] = v + 1
        prefetch(self.links, 2 * w + 16)  # as in ArrayLengths
        prefetch(self.links, 2 * w - 16)

    def parent(self, w: Node) -> tuple[Node, Edge] | None:
        return (self.links[2 * w] - 1, self.links[2 * w + 1]) if self.links[2 * w] else None

    def take(self, nodes: Column) -> tuple[Column, Column]:
        pairs = self.links.obj.reshape(-1, 2)[nodes]
        return pairs[:, 0] - 1, pairs[:, 1]

    def export(self) -> Contents:
        (nodes,) = self.links.obj[::2].nonzero()
        return nodes, *self.take(nodes)

    def clear(self) -> None:
        self.links.obj.fill(0)

    def forget(self, nodes: Column) -> None:
        self.links.obj[::2][nodes] = 0
