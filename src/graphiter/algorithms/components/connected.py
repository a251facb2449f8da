"""Connected components: a breadth-first search from each node that no earlier search has reached.

Direction is ignored. One step visits one node. Time O(n + m), memory O(n) and, for a directed graph that
does not know its in-edges, their index.

>>> [sorted(component) for component in connected_components({1: [2], 3: [2], 4: []})]
[[1, 2, 3], [4]]
"""

from __future__ import annotations

from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.components.joined import JoinedComponents
from graphiter.algorithms.components.partition import Partition
from graphiter.algorithms.components.results import Components
from graphiter.core.handles import NOWHERE
from graphiter.graphs import dispatch
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Dropped
from graphiter.views.undirection import undirected


def _flood(graph: Any, roots: Any, marks: Any, parent: Any, order: Any, starts: Any, progress: Any, budget: int) -> int:
    while True:
        while order.waiting():
            v = order.take()
            order.prefetch(graph)
            neighbours = graph.neighbours(v)
            for w in neighbours:
                order.admit(w, v, marks, parent)
            budget -= 1
            if not budget:
                progress.report(0, v, NOWHERE, NOWHERE)
                return 0
        if order.size() == roots.size():
            progress.finish()
            return budget
        v = roots.take()
        if not marks.has(v):
            marks.add(v)
            starts.append(order.size())
            order.append(v)


class ConnectedComponents(Partition):
    """Finds the connected components. Between steps, the last of `components` may still grow."""

    loop = _flood
    events = ("visited",)

    def __init__(self, graph: Any, *, engine: Engine | None = None) -> None:
        super().__init__(undirected(graph), engine=engine)

    def allocate(self, new: Storage) -> dict[str, Any]:
        return {
            "roots": new.all_nodes(),
            "marks": new.marks(),
            "parent": Dropped(),
            "order": new.frontier(),
            "starts": new.sequence(),
        }


def connected_components(graph: Any) -> Components:
    """The connected components, with direction ignored, in the order of their first nodes."""
    graph = dispatch.graph(graph)
    lacks_in_edges = graph.size is not None and graph.directed and not graph.symmetric
    return (JoinedComponents if lacks_in_edges else ConnectedComponents)(graph).run().components
