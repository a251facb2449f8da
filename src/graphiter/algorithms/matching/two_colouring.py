"""The two sides of a bipartite graph."""

from __future__ import annotations

from graphiter.algorithms.matching.alternating_tree import not_symmetric
from graphiter.core.buffers import as_list
from graphiter.core.errors import CycleError
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.maps import Counts, Links
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList
from graphiter.runtime.stores.store import Composite

FIRST = 1  # the second side is -1, and a node that is not reached has 0


class Sides(Composite):
    side: Counts
    parent: Links
    queue: NodeList
    clashing: NodeList
    """The ends of an edge within a side, if there is one."""

    def __init__(self) -> None:
        self.side, self.parent, self.queue, self.clashing = Counts(), Links(), NodeList(), NodeList()

    def odd_cycle(self, graph: Adapter) -> CycleError:
        """Both ends of the clashing edge are equally far from the root, so their paths meet in step."""
        one, other = ([v] for v in as_list(self.clashing.part()))
        while one[-1] != other[-1] and self.parent.has(one[-1]) and self.parent.has(other[-1]):
            one.append(self.parent[one[-1]])
            other.append(self.parent[other[-1]])
        if one[-1] != other[-1]:
            not_symmetric()
        cycle = graph.labels.many(one[::-1] + other[:-1])
        shown = " -- ".join([*map(repr, cycle[:9]), repr(cycle[0]) if len(cycle) < 10 else "..."])
        return CycleError(
            f"the graph is not bipartite: it has a cycle of {len(cycle)} nodes, {shown}; a general matching takes it",
            cycle,
        )


def find_sides(graph: Adapter, nodes: GivenNodes, sides: Sides) -> None:
    """A breadth-first search puts each node opposite its parent. It ends at an edge within a side."""
    side, queue = sides.side, sides.queue
    for root in nodes:
        if not side[root]:
            side[root] = FIRST
            queue.append(root)
        while queue.waiting():
            v = queue.take()
            own = side[v]
            for w in graph.neighbours(v):
                other = side[w]
                if not other:
                    side[w] = -own
                    sides.parent[w] = v
                    queue.append(w)
                elif other == own and w != v:
                    sides.clashing.append(v)
                    sides.clashing.append(w)
                    return
