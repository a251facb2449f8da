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

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.paths.distances import Distances
from graphiter.algorithms.paths.lengths import Length
from graphiter.algorithms.paths.path_search import PathSearch, Search
from graphiter.algorithms.paths.relaxation import nearest_first, relaxed
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Adapter, Queue, Reader
from graphiter.core.user_types import DistanceStorage, GraphLike, N, Values
from graphiter.runtime.rewriting.statements import HALT


def dijkstra(graph: Adapter, weight: Reader, search: Search) -> Steps:
    queue, goal = search.queue, search.goal
    for d, v in nearest_first(search):
        if goal.is_beyond_limit(d):
            queue._restore(d, v)
            yield HALT
            continue
        search.order.append(v)
        if goal.stops_at(v):
            yield HALT
        for outcome, w, e, shorter in relaxed(graph, weight, search, v, d):
            if outcome == "improved":
                queue.push(shorter, w)
            yield outcome, v, w, e


class Dijkstra(PathSearch[Search, N]):
    """Shortest paths from `source`, or from the nearest of `sources`.

    `weight` is a name, an array by edge, a mapping, a number, a function `(u, v, edge)` or an accessor.
    `queue` is an empty priority queue of the caller's own. `distance` is a mapping or an array by node, in which
    the search keeps its distances, or an accessor that receives them. `engine` forces "python" or "native".
    Iteration yields the nodes from the nearest to the farthest.
    """

    _text = dijkstra

    def __init__(
        self,
        graph: GraphLike[N],
        source: N = NOWHERE,
        weight: Values | None = None,
        *,
        sources: Iterable[N] | None = None,
        queue: Queue | None = None,
        distance: DistanceStorage[N] | None = None,
        engine: Engine | None = None,
    ) -> None:
        super().__init__(graph, source, sources, queue, distance, engine, weight=weight)

    def _new_stores(self) -> Search:
        return self._with_supplied(Search(keeps_paths=not self._is_silent))


class _DistancesOnly(Dijkstra[N]):
    _is_silent = True


class _PathOnly(Dijkstra[N]):
    _is_silent = True

    def _new_stores(self) -> Search:
        return Search()


def distances(
    graph: GraphLike[N],
    source: N = NOWHERE,
    weight: Values | None = None,
    limit: Length = None,
    *,
    sources: Iterable[N] | None = None,
) -> Distances[N]:
    """The distance to every node that is reached, or to those no farther than `limit`.

    >>> dict(distances({"a": {"b": 2}, "b": {"c": 3}}, "a"))
    {'a': 0, 'b': 2, 'c': 5}
    """
    return _DistancesOnly(graph, source, weight, sources=sources).run(limit=limit).distances
