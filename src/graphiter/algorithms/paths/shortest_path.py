"""The one-call front end to the path searches."""

from __future__ import annotations

from graphiter.algorithms.path import Path
from graphiter.algorithms.paths.astar import _AStarPathOnly
from graphiter.algorithms.paths.dijkstra import _PathOnly
from graphiter.core.user_types import GraphLike, N, Values
from graphiter.graphs import dispatch


def shortest_path(
    graph: GraphLike[N], source: N, target: N, weight: Values | None = None, heuristic: Values | None = None
) -> Path[N]:
    """A shortest path from `source` to `target`. Raises `NoPath` if there is none.

    It uses A* if it is given a heuristic or the graph has one for its own lengths, and else Dijkstra's algorithm.

    >>> shortest_path({"a": {"b": 2, "c": 9}, "b": {"c": 3}}, "a", "c")
    Path(nodes=['a', 'b', 'c'], length=5)
    """
    graph = dispatch.graph(graph)
    if heuristic is not None or (weight is None and graph.heuristic()):
        return _AStarPathOnly(graph, source, target, weight, heuristic).run().path()
    return _PathOnly(graph, source, weight).run(targets=[target]).path(target)
