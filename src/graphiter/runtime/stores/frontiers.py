"""The queue of a breadth-first search, and the parents that it writes.

Whether a neighbour is marked is as good as random on most graphs, and a wrong guess costs the processor more than
all else that the search does. So the native queue takes each neighbour without a branch: it writes in any case, and
counts only what is new. Where nodes admit the same number of neighbours time after time, as on a grid or late in a
dense graph, the guesses are right and it branches.
"""

from __future__ import annotations

from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.encoding import Column, Room
from graphiter.runtime.stores.maps import ArrayLinks, Links, NodeSet
from graphiter.runtime.stores.node_lists import ArrayNodeList, NodeList
from graphiter.runtime.stores.store import Contents

_REMEMBERED = (1 << 12) - 1  # a bit for each of the last visits
_AHEAD = 10


class Parents(Links):
    pass


class ArrayParents(ArrayLinks, Parents, form_of=Parents):
    """The array has a spare item, which takes what is not to be written."""

    extents = (("values", "nodes", 1, 1),)

    def length(self, room: Room) -> int:
        return room.size + 1

    def set_if(self, wanted: bool, v: Node, value: Node) -> None:
        spare = len(self.values) - 1
        self.values[spare + (v - spare) * wanted] = value

    def export(self) -> Contents:
        self.discard(len(self.values) - 1)
        return super().export()


class Frontier(NodeList):
    def admit(self, w: Node, v: Node, marks: NodeSet, parent: Parents) -> None:
        """Unless `w` is marked: mark it, make `v` its parent, and let it wait."""
        if w not in marks:
            marks.add(w)
            parent[w] = v
            self.append(w)

    def append_if(self, wanted: bool, v: Node) -> None:
        if wanted:
            self.append(v)

    def prefetch(self, graph: Adapter) -> None:
        """Hint that the edges of the waiting nodes will be read."""


class ArrayFrontier(ArrayNodeList, Frontier, form_of=Frontier):
    """The array has a spare item. `surprises` has a bit set for each visit whose `gain` was not that of the last."""

    mutable = ("count", "taken", "before", "gain", "surprises")
    extents = (("items", "nodes", 1, 1),)
    unchecked = ("items",)  # a node enters only as it is marked, and `admit` tests the count
    spare = 1
    before: int
    gain: int
    surprises: int

    def take(self) -> Node:
        gain = self.count - self.before
        self.surprises = (2 * self.surprises + (gain != self.gain)) & _REMEMBERED
        self.before, self.gain = self.count, gain
        self.taken += 1
        return self.items[self.taken - 1]

    def admit(self, w: Node, v: Node, marks: NodeSet, parent: ArrayParents) -> None:  # type: ignore[override]
        new = w not in marks
        if self.surprises:
            marks.add(w)
            parent.set_if(new, w, v)
            self.append_if(new, w)
        elif new:
            marks.add(w)
            parent[w] = v
            self.append(w)

    def append(self, v: Node) -> None:
        if self.count >= len(self.items):  # the caller has taken marks away
            self.refuse()
        self.items[self.count] = v
        self.count += 1

    def append_if(self, wanted: bool, v: Node) -> None:
        self.append(v)
        self.count -= not wanted

    def prefetch(self, graph: Adapter) -> None:
        if self.taken + _AHEAD < self.count:
            graph.prefetch(self.items[self.taken + _AHEAD])


class FrontierStack(Frontier):
    """`take` removes the newest node."""

    def take(self) -> Node:
        return self.pop()

    def pending(self) -> Column:
        return self.part()[::-1]


class ArrayFrontierStack(FrontierStack, ArrayNodeList, form_of=FrontierStack):
    pass
