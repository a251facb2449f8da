"""Dijkstra's algorithm (thesis, section 3.6).

Settle the nearest node that has been reached, and try to improve its neighbours through it. One step reads
one edge. Time O((n + m) log n) and memory O(n), counting only the part of the graph that the search touches.

>>> roads = {"a": {"b": 2, "c": 9}, "b": {"c": 3}}
>>> search = Dijkstra(roads, "a")
>>> search.step()
Event(kind='improved', node='a', neighbour='b', edge=('a', 'b'))
>>> search.run(target="c").path("c")
Path(nodes=['a', 'b', 'c'], length=5)
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.paths.lengths import HUGE, is_open
from graphiter.algorithms.paths.path_search import IMPROVED, KEPT, PathSearch
from graphiter.algorithms.paths.results import Distances
from graphiter.core.handles import NOWHERE
from graphiter.core.primitives import plus
from graphiter.core.protocols import Queue
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Dropped


def dijkstra_loop(
    graph: Any,
    weight: Any,
    distance: Any,
    tree: Any,
    queue: Any,
    order: Any,
    cursor: Any,
    goal: Any,
    progress: Any,
    budget: int,
) -> int:
    v, edges = cursor.at(), cursor.rest()
    d = distance.get(v) if order.size() else 0
    while True:
        for w, e in edges:
            length = weight.get(v, w, e)
            outcome = KEPT
            if 0.0 <= length < HUGE or is_open(graph, v, w, e, d, length):
                candidate = plus(d, length)
                if candidate < distance.get(w):
                    distance.set(w, candidate)
                    tree.link(w, v, e)
                    queue.push(candidate, w)
                    weight.prefetch(graph.prefetch(w))
                    outcome = IMPROVED
            budget -= 1
            if not budget:
                progress.report(outcome, v, w, e)
                return 0
        while True:
            if not queue.size():
                progress.finish()
                return budget
            d, v = queue.pop()
            if d <= distance.get(v):  # otherwise the node has been reached again since, by a shorter path
                break
        if d > goal.limit:
            queue.restore(d, v)
            return budget
        order.append(v)
        if goal.each or v == goal.target:
            cursor.hold(v)
            return budget
        edges = cursor.open(v)


class Dijkstra(PathSearch):
    """Shortest paths from `source`, or from the nearest of `sources`.

    `weight` is a name, an array by edge, a mapping, a number, a function `(u, v, edge)` or an accessor.
    `queue` is an empty priority queue of the caller's own. `distance` is a mapping, an array by node or an
    accessor, which receives each distance as it is found. `engine` forces "python" or "native".
    Iteration yields the nodes from the nearest to the farthest.
    """

    loop = dijkstra_loop

    def __init__(
        self,
        graph: Any,
        source: Any = NOWHERE,
        weight: Any = None,
        *,
        sources: Iterable[Any] | None = None,
        queue: Queue | None = None,
        distance: Any = None,
        engine: Engine | None = None,
    ) -> None:
        super().__init__(graph, source, sources, queue, distance, engine, weight=weight)

    def allocate(self, new: Storage) -> dict[str, Any]:
        return self._common_stores(new, new.tree())


class _DistancesOnly(Dijkstra):
    def allocate(self, new: Storage) -> dict[str, Any]:
        return self._common_stores(new, Dropped())


def distances(
    graph: Any, source: Any = NOWHERE, weight: Any = None, limit: Any = None, *, sources: Iterable[Any] | None = None
) -> Distances:
    """The distance to every node that is reached, or to those no farther than `limit`.

    >>> dict(distances({"a": {"b": 2}, "b": {"c": 3}}, "a"))
    {'a': 0, 'b': 2, 'c': 5}
    """
    return _DistancesOnly(graph, source, weight, sources=sources).run(limit=limit).distances
