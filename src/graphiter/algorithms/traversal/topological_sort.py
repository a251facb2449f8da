"""Topological sorting (thesis, section 3.5).

Count each node's in-edges. Take a node that has none left, and discount its edges at their targets. One step
takes one node; the first step also does the counting. Time O(n + m), memory O(n).

>>> topological_order({"shirt": ["tie", "belt"], "tie": ["jacket"], "belt": ["jacket"]})
Order(['shirt', 'tie', 'belt', 'jacket'])
"""

from __future__ import annotations

import copy
from itertools import pairwise
from typing import Any

from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.components.strong import StrongComponents
from graphiter.algorithms.traversal.order import Order
from graphiter.core.buffers import as_list
from graphiter.core.errors import CycleError, GraphError
from graphiter.core.handles import NOWHERE
from graphiter.graphs import dispatch
from graphiter.runtime.stores.storage import Storage


def _sort(graph: Any, uncounted: Any, unsorted: Any, degree: Any, order: Any, progress: Any, budget: int) -> int:
    while budget and uncounted.waiting():
        v = uncounted.take()
        targets = graph.neighbours(v)
        for w in targets:
            degree.set(w, degree.get(w) + 1)
        budget -= 1
    while budget and unsorted.waiting():
        v = unsorted.take()
        if not degree.get(v):
            order.append(v)
        budget -= 1
    while budget and order.waiting():
        v = order.take()
        targets = graph.neighbours(v)
        for w in targets:
            left = degree.get(w) - 1
            degree.set(w, left)
            if not left:
                order.append(w)
                graph.prefetch(w)
        budget -= 1
        if not budget:
            progress.report(0, v, NOWHERE, NOWHERE)
    if budget and order.size() == unsorted.size():
        progress.finish()
    return budget


class TopologicalSort(Algorithm):
    """Orders the nodes so that every edge leads forward. It raises `CycleError` when only cycles remain."""

    loop = _sort
    events = ("visited",)
    _last_step_in = "order"

    def __init__(self, graph: Any, *, engine: Engine | None = None) -> None:
        graph = dispatch.graph(graph)
        if not graph.directed:
            raise GraphError("a topological order needs a directed graph")
        super().__init__(graph, engine=engine)

    def allocate(self, new: Storage) -> dict[str, Any]:
        nodes = new.all_nodes()
        return {"uncounted": nodes, "unsorted": copy.copy(nodes), "degree": new.integers(), "order": new.sequence()}

    def start(self) -> None:
        self._due = 2 * self.stores["unsorted"].size()

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        left = super()._advance(steps, to_the_end or bool(self._due > self._steps))
        if left and not self.finished:
            cycle = self.graph.labels.many(self._cycle())
            shown = " -> ".join(map(repr, [*cycle, cycle[0]] if len(cycle) < 10 else [*cycle[:9], ...]))
            raise CycleError(f"the graph has a cycle: {shown.replace('Ellipsis', '...')}", cycle)
        return left

    def _cycle(self) -> list[Any]:
        """Within a strong component, following any edge that stays inside must close a cycle."""
        stores = StrongComponents(self.graph, engine=self._choice).run().stores
        nodes, degree = as_list(stores["order"].part()), self.stores["degree"]
        for start, stop in pairwise([*as_list(stores["starts"].part()), len(nodes)]):
            v, inside, path = nodes[start], set(nodes[start:stop]), {}  # type: ignore[var-annotated]
            while v is not NOWHERE and degree.get(v):
                if v in path:
                    return list(path)[path[v] :]
                path[v] = len(path)
                v = next((w for w in self.graph.neighbours(v) if w in inside), NOWHERE)
        raise GraphError("the graph's edges have changed since the run began: reset it or start anew")

    @property
    def order(self) -> Order:
        """The nodes taken so far."""
        return self._order_of("order")[: self.stores["order"].taken]

    @property
    def queue(self) -> list[Any]:
        """The nodes whose predecessors have all been taken, next first."""
        return self.graph.labels.many(self.stores["order"].pending())


def topological_order(graph: Any) -> Order:
    """The nodes in an order in which every edge leads forward. Raises `CycleError` if there is none."""
    return TopologicalSort(graph).run().order
