"""Topological sorting (thesis, section 3.5).

Count each node's in-edges. Take a node that has none left, and discount its edges at their targets. One step
takes one node; the first step also does the counting. Time O(n + m), memory O(n).

>>> topological_order({"shirt": ["tie", "belt"], "tie": ["jacket"], "belt": ["jacket"]})
Order(['shirt', 'tie', 'belt', 'jacket'])
"""

from __future__ import annotations

import math
from itertools import pairwise
from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.built_in import BuiltIn, Steps
from graphiter.algorithms.order import Order
from graphiter.core.buffers import as_list
from graphiter.core.errors import CycleError, GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N
from graphiter.graphs import dispatch
from graphiter.runtime.rewriting.statements import HALT
from graphiter.runtime.stores.frontiers import Frontier
from graphiter.runtime.stores.maps import Counts
from graphiter.runtime.stores.node_lists import GivenNodes
from graphiter.runtime.stores.store import Composite


class Sorting(Composite):
    nodes: GivenNodes
    degree: Counts
    order: Frontier
    """The nodes without in-edges: first those that have been taken, then those that wait."""

    def __init__(self, graph: Adapter) -> None:
        self.nodes, self.degree, self.order = GivenNodes(graph.handles()), Counts(), Frontier()


def sort(graph: Adapter, sorting: Sorting) -> Steps:
    nodes, degree, order = sorting.nodes, sorting.degree, sorting.order
    for v in nodes:
        for w in graph.neighbours(v):
            degree[w] = degree[w] + 1
    for v in nodes:
        if not degree[v]:
            order.append(v)
    while order.waiting():
        v = order.take()
        order.prefetch(graph)
        for w in graph.neighbours(v):
            left = degree[w] - 1
            degree[w] = left
            order.append_if(left == 0, w)
        yield "visited", v
    while len(order) != len(nodes):  # only cycles remain
        yield HALT


class TopologicalSort(BuiltIn[Sorting, N]):
    """Orders the nodes so that every edge leads forward. It raises `CycleError` when only cycles remain."""

    _text = sort
    events = ("visited",)

    def __init__(self, graph: GraphLike[N], *, engine: Engine | None = None) -> None:
        graph = dispatch.graph(graph)
        if not graph.directed:
            raise GraphError("a topological order needs a directed graph")
        super().__init__(graph, engine=engine)

    def _new_stores(self) -> Sorting:
        return Sorting(self.graph)

    def _last(self) -> Node:
        order = self._stores.order
        return order[order.taken - 1] if order.taken else NOWHERE

    def _next_stop(self, steps: float) -> bool:
        return super()._next_stop(steps) and bool(self._advance(steps))

    def _advance(self, steps: float, to_the_end: bool = False, work: float = math.inf) -> float:
        left = super()._advance(steps, to_the_end or not self._steps)
        if left and not self.finished:
            cycle = self.graph.labels.many(self._cycle())
            shown = " -> ".join(map(repr, [*cycle, cycle[0]] if len(cycle) < 10 else [*cycle[:9], ...]))
            raise CycleError(f"the graph has a cycle: {shown.replace('Ellipsis', '...')}", cycle)
        return left

    def _cycle(self) -> list[Any]:
        """Within a strong component, following any edge that stays inside must close a cycle."""
        from graphiter.algorithms.components.strong import StrongComponents

        stores = StrongComponents(self.graph, engine=self._choice).run()._stores
        nodes, degree = as_list(stores.order.part()), self._stores.degree
        for start, stop in pairwise([*as_list(stores.starts.part()), len(nodes)]):
            v, inside, path = nodes[start], set(nodes[start:stop]), {}  # type: ignore[var-annotated]
            while v is not NOWHERE and degree[v]:
                if v in path:
                    return list(path)[path[v] :]
                path[v] = len(path)
                v = next((w for w in self.graph.neighbours(v) if w in inside), NOWHERE)
        raise GraphError("the graph's edges have changed since the run began: reset it or start anew")

    @property
    def order(self) -> Order[N]:
        """The nodes taken so far."""
        return self._order_of(self._stores.order)[: self._stores.order.taken]

    @property
    def queue(self) -> list[N]:
        """The nodes whose predecessors have all been taken, next first."""
        return self.graph.labels.many(self._stores.order.pending())


class _OrderOnly(TopologicalSort[N]):
    _is_silent = True


def topological_order(graph: GraphLike[N]) -> Order[N]:
    """The nodes in an order in which every edge leads forward. Raises `CycleError` if there is none."""
    return _OrderOnly(graph).run().order
