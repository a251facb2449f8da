"""The greedy start of both matchings (Karp and Sipser), which leaves few nodes for the searches.

A node with one free neighbour is matched to it, which is never a mistake. If there is none, the next free node
is matched to its neighbour of least degree. Time O(n + m), memory O(n).
"""

from __future__ import annotations

import copy
from typing import Any

from graphiter.core.handles import Node
from graphiter.runtime.stores.sequences import AllNodes
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Composite

ANY_DEGREE = 2**62


class NoStart(Composite):
    """Leaves the matching as it is."""

    def advance(self, graph: Any, mate: Any, budget: int) -> int:
        """Read the edges of about `budget` nodes. What is left of the budget is above 0 only if all is done."""
        return budget


class KarpSipser(NoStart):
    """A free node's `degree` counts its edges to free nodes. That of a matched node is 0 or less."""

    fields = ("uncounted", "untried", "degree", "leaves")

    def __init__(self, new: Storage, nodes: AllNodes) -> None:
        self.uncounted, self.untried = copy.copy(nodes), copy.copy(nodes)
        self.degree, self.leaves = new.integers(), new.stack()

    def advance(self, graph: Any, mate: Any, budget: int) -> int:
        while budget and self.uncounted.waiting():
            v = self.uncounted.take()
            if not mate.has(v):
                self.count(graph, v)
                budget -= 1
        while budget and (self.leaves.size() or self.untried.waiting()):
            v = self.leaves.pop() if self.leaves.size() else self.untried.take()
            if self.degree.get(v) > 0:
                w = self.remove(graph, v)
                if w != v:
                    self.remove(graph, w)
                    mate.set(v, w)
                    mate.set(w, v)
                budget -= 1
        return budget

    def count(self, graph: Any, v: Node) -> None:
        degree = 0
        neighbours = graph.neighbours(v)
        for _ in neighbours:
            degree += 1
        self.degree.set(v, degree)
        if degree == 1:
            self.leaves.append(v)

    def remove(self, graph: Any, v: Node) -> Node:
        """Take `v` from among the free nodes. Returns its free neighbour of least degree, or else `v`."""
        self.degree.set(v, 0)
        best, least = v, ANY_DEGREE
        neighbours = graph.neighbours(v)
        for w in neighbours:
            degree = self.degree.get(w)
            self.degree.set(w, degree - 1)  # matched or not: a test would be mispredicted half of the time
            if degree == 2:
                self.leaves.append(w)
            if 0 < degree < least:
                best, least = w, degree
        return best
