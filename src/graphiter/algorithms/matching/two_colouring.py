"""The two sides of a bipartite graph."""

from __future__ import annotations

import copy
from typing import Any

from graphiter.algorithms.matching.alternating_tree import nodes_with, not_symmetric
from graphiter.core.buffers import as_list
from graphiter.core.compilable import Native
from graphiter.core.errors import CycleError
from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.sequences import AllNodes
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Composite, Stateless

_FIRST = 1  # the second side is -1, and a node that is not reached has 0


class GivenSides(Stateless, Native):
    """The first `rows` positions against the rest."""

    fields = ("rows",)

    def __init__(self, rows: int) -> None:
        self.rows = rows

    def advance(self, graph: Any, budget: int) -> int:
        return budget

    def clash(self) -> bool:
        return False

    def is_first(self, v: Node) -> bool:
        return v < self.rows  # type: ignore[no-any-return]

    def first_side(self) -> Any:
        return range(self.rows)


class FoundSides(Composite):
    """A breadth-first search puts each node opposite its parent. `clashing` gets the ends of an edge within a side."""

    fields = ("roots", "side", "parent", "queue", "clashing")

    def __init__(self, new: Storage, nodes: AllNodes) -> None:
        self.roots, self.side, self.parent = copy.copy(nodes), new.integers(), new.nodes()
        self.queue, self.clashing = new.sequence(), new.sequence()

    def advance(self, graph: Any, budget: int) -> int:
        """Read the edges of `budget` nodes. What is left of it is above 0 only at the end or at a clash."""
        while budget and not self.clash() and (self.queue.waiting() or self.queue.size() < self.roots.size()):
            if self.queue.waiting():
                self.spread(graph, self.queue.take())
                budget -= 1
            else:
                v = self.roots.take()
                if not self.side.get(v):
                    self.side.set(v, _FIRST)
                    self.queue.append(v)
        return budget

    def spread(self, graph: Any, v: Node) -> None:
        side = self.side.get(v)
        neighbours = graph.neighbours(v)
        for w in neighbours:
            if not self.side.get(w):
                self.side.set(w, -side)
                self.parent.set(w, v)
                self.queue.append(w)
            elif self.side.get(w) == side and w != v:
                self.clashing.append(v)
                self.clashing.append(w)
                break

    def clash(self) -> bool:
        return self.clashing.size() > 0

    def is_first(self, v: Node) -> bool:
        return self.side.get(v) == _FIRST  # type: ignore[no-any-return]

    def first_side(self) -> Any:
        return nodes_with(self.side, _FIRST)

    def odd_cycle(self, graph: Adapter) -> CycleError:
        """Both ends of the clashing edge are equally far from the root, so their paths meet in step."""
        one, other = ([v] for v in as_list(self.clashing.part()))
        while one[-1] != other[-1] and self.parent.has(one[-1]) and self.parent.has(other[-1]):
            one.append(self.parent.get(one[-1]))
            other.append(self.parent.get(other[-1]))
        if one[-1] != other[-1]:
            not_symmetric()
        cycle = graph.labels.many(one[::-1] + other[:-1])
        shown = " -- ".join([*map(repr, cycle[:9]), repr(cycle[0]) if len(cycle) < 10 else "..."])
        return CycleError(
            f"the graph is not bipartite: it has a cycle of {len(cycle)} nodes, {shown}; a general matching takes it",
            cycle,
        )
