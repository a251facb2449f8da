"""The native queue of a breadth-first search, and the parents that it writes.

Whether a neighbour is marked is as good as random on most graphs, and a wrong guess costs the processor more than
all else that the search does. So the queue takes each neighbour without a branch: it writes in any case, and counts
only what is new. Where nodes admit the same number of neighbours time after time, as on a grid or late in a dense
graph, the guesses are right and it branches.
"""

from __future__ import annotations

from typing import Any

from graphiter.core.handles import Node
from graphiter.runtime.stores.maps import ArrayMap
from graphiter.runtime.stores.sequences import ArraySequence

_REMEMBERED = (1 << 12) - 1  # a bit for each of the last visits
_AHEAD = 10


class ArrayFrontier(ArraySequence):
    """The array has a spare item. `surprises` has a bit set for each visit whose `gain` was not that of the last."""

    mutable = ("count", "taken", "before", "gain", "surprises")
    extents = (("items", "nodes", 1, 1),)
    before = gain = surprises = 0

    def take(self) -> Node:
        gain = self.count - self.before
        self.surprises = (2 * self.surprises + (gain != self.gain)) & _REMEMBERED
        self.before, self.gain = self.count, gain
        self.taken += 1
        return self.items[self.taken - 1]

    def admit(self, w: Node, v: Node, marks: Any, parent: Any) -> None:
        new = not marks.has(w)
        if self.surprises:
            marks.add(w)
            parent.set_if(new, w, v)
            self.items[self.count] = w
            self.count += new
        elif new:
            marks.add(w)
            parent.set(w, v)
            self.append(w)

    def prefetch(self, graph: Any) -> None:
        if self.taken + _AHEAD < self.count:
            graph.prefetch(self.items[self.taken + _AHEAD])


class ArrayParents(ArrayMap):
    """The array has a spare item, which takes what is not to be written."""

    extents = (("values", "nodes", 1, 1),)

    def set_if(self, wanted: bool, v: Node, value: Any) -> None:
        spare = len(self.values) - 1
        self.values[spare + (v - spare) * wanted] = value

    def export(self) -> Any:
        self.values[len(self.values) - 1] = self.default
        return super().export()
