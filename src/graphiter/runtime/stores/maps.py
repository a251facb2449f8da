"""Stores that hold something for each node."""

from __future__ import annotations

from itertools import chain, count
from typing import Any

from graphiter.core.buffers import as_list, buffer
from graphiter.core.compilable import Native
from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.primitives import prefetch
from graphiter.core.protocols import Reader
from graphiter.runtime.stores.store import Store, exactly, is_one, positions


class NodeMap(Store):
    """A value for each node, `default` until it is set."""

    steady = ("values", "default")

    def __init__(self, default: Any) -> None:
        self.values: Any = {}
        self.default = default

    def get(self, v: Node) -> Any:
        return self.values.get(v, self.default)

    def set(self, v: Node, value: Any) -> None:
        self.values[v] = value

    def has(self, v: Node) -> bool:
        """Whether a value has been set, provided that it is never the default."""
        return v in self.values

    def discard(self, v: Node) -> None:
        """Go back to the default."""
        self.values.pop(v, None)

    def find(self, v: Node) -> Any:
        return self.get(v) if self.has(v) else None

    def take(self, nodes: Any) -> list[Any]:
        """The values of many nodes."""
        values, default = self.values, self.default
        return [values.get(v, default) for v in nodes]

    def export(self) -> Any:
        held = {v: value for v, value in self.values.items() if value is not self.default}
        return list(held), list(held.values())

    def load(self, exported: Any) -> None:
        self.values.update(zip(*map(as_list, exported), strict=True))

    def clear(self) -> None:
        self.values.clear()


class MirroredMap(NodeMap):
    """Also writes each value to the caller's storage."""

    def __init__(self, default: Any, mirror: Reader) -> None:
        super().__init__(default)
        self.mirror = mirror

    def set(self, v: Node, value: Any) -> None:
        self.mirror.set(v, v, NOWHERE, value)
        self.values[v] = value


class ArrayMap(NodeMap, Native):
    fields = ("values", "default")
    extents = (("values", "nodes", 1, 0),)

    def __init__(self, default: Any, array: Any) -> None:
        self.values, self.default = buffer(array), default

    def get(self, v: Node) -> Any:
        return self.values[v]

    def has(self, v: Node) -> bool:
        return self.values[v] != self.default  # type: ignore[no-any-return]

    def discard(self, v: Node) -> None:
        self.values[v] = self.default

    def take(self, nodes: Any) -> list[Any]:
        return as_list(self.values.obj[nodes])

    def export(self) -> Any:
        (nodes,) = (self.values.obj != self.default).nonzero()
        return nodes, self.values.obj[nodes]

    def load(self, exported: Any) -> None:
        if is_one(exported[0], len(self.values)) and exported[1] == [0]:
            self.values[exported[0][0]] = 0
        elif len(exported[0]):
            array = self.values.obj
            array[positions(exported[0], len(array))] = exactly(exported[1], array.dtype)

    def clear(self) -> None:
        self.values.obj.fill(self.default)

    def forget(self, nodes: Any) -> None:
        self.values.obj[nodes] = self.default


class ArrayLengths(ArrayMap):
    def set(self, v: Node, value: Any) -> None:
        """A path search will come to the neighbours of `v` later, and these tend to lie in the next cache lines."""
        self.values[v] = value
        prefetch(self.values, v + 8)
        prefetch(self.values, v - 8)


class Marks(Store):
    """A set of nodes."""

    steady = ("marked",)

    def __init__(self) -> None:
        self.marked: Any = set()

    def has(self, v: Node) -> bool:
        return v in self.marked

    def add(self, v: Node) -> None:
        self.marked.add(v)

    def discard(self, v: Node) -> None:
        self.marked.discard(v)

    def export(self) -> Any:
        return list(self.marked)

    def load(self, exported: Any) -> None:
        self.marked.update(as_list(exported))

    def clear(self) -> None:
        self.marked.clear()


class ArrayMarks(Marks, Native):
    fields = ("marked",)
    extents = (("marked", "nodes", 1, 0),)

    def __init__(self, array: Any) -> None:
        self.marked = buffer(array)

    def has(self, v: Node) -> bool:
        return self.marked[v]  # type: ignore[no-any-return]

    def add(self, v: Node) -> None:
        self.marked[v] = True

    def discard(self, v: Node) -> None:
        self.marked[v] = False

    def export(self) -> Any:
        return self.marked.obj.nonzero()[0]

    def load(self, exported: Any) -> None:
        if is_one(exported, len(self.marked)):
            self.add(exported[0])
        elif len(exported):
            self.marked.obj[positions(exported, len(self.marked))] = True

    def clear(self) -> None:
        self.marked.obj.fill(False)

    def forget(self, nodes: Any) -> None:
        self.marked.obj[nodes] = False


class Tree(Store):
    """For each node, the node and the edge by which it was reached.

    Links are only logged, and indexed when one is asked for. That is faster than a dict of pairs, and leaves
    the garbage collector nothing to visit.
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

    def take(self, nodes: Any) -> tuple[Any, Any]:
        """The parents and the edges of many nodes that have them, as lists or arrays."""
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

    def export(self) -> Any:
        nodes = list(self.index())
        return nodes, *self.take(nodes)

    def load(self, exported: Any) -> None:
        self.log.extend(chain.from_iterable(zip(*map(as_list, exported), strict=True)))

    def clear(self) -> None:
        self.log.clear()
        self.places, self.indexed = {}, 0


class ArrayTree(Tree, Native):
    """A node's parent and edge lie side by side, in one cache line. Parents are stored plus one, so 0 is none."""

    fields = ("links",)
    extents = (("links", "nodes", 2, 0),)

    def __init__(self, array: Any) -> None:
        self.links = buffer(array)

    def link(self, w: Node, v: Node, e: Edge) -> None:
        self.links[2 * w + 1] = e
        self.links[2 * w] = v + 1
        prefetch(self.links, 2 * w + 16)  # as in ArrayLengths
        prefetch(self.links, 2 * w - 16)

    def parent(self, w: Node) -> tuple[Node, Edge] | None:
        return (self.links[2 * w] - 1, self.links[2 * w + 1]) if self.links[2 * w] else None

    def take(self, nodes: Any) -> tuple[Any, Any]:
        pairs = self.links.obj.reshape(-1, 2)[nodes]
        return pairs[:, 0] - 1, pairs[:, 1]

    def export(self) -> Any:
        pairs = self.links.obj.reshape(-1, 2)
        (nodes,) = pairs[:, 0].nonzero()
        return nodes, pairs[nodes, 0] - 1, pairs[nodes, 1]

    def load(self, exported: Any) -> None:
        if len(exported[0]):
            pairs = self.links.obj.reshape(-1, 2)
            nodes, parents = (positions(handles, len(pairs)) for handles in exported[:2])
            pairs[nodes, 0], pairs[nodes, 1] = parents + 1, exactly(exported[2], pairs.dtype)

    def clear(self) -> None:
        self.links.obj.fill(0)

    def forget(self, nodes: Any) -> None:
        self.links.obj[::2][nodes] = 0
