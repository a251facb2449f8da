"""Turns what an algorithm object of 0.1.0 saved into what today's is restored from."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from graphiter.algorithms.algorithm import Algorithm, Engine
from graphiter.algorithms.built_in import BuiltIn
from graphiter.core.errors import FormatError
from graphiter.core.persistence import stable_name
from graphiter.core.protocols import Adapter
from graphiter.migration import matchings, path_searches, traversals
from graphiter.migration.states import NewRun, OldRun
from graphiter.runtime.stores.store import Contents

CONVERSIONS: dict[str | None, Callable[[OldRun], NewRun]] = {
    "BFS": traversals.frontier_search,
    "StackSearch": traversals.frontier_search,
    "DFS": traversals.dfs,
    "StrongComponents": traversals.strong_components,
    "ConnectedComponents": traversals.connected_components,
    "TopologicalSort": traversals.topological_sort,
    "Dijkstra": path_searches.dijkstra,
    "AStar": path_searches.astar,
    "BidirectionalDijkstra": path_searches.bidirectional,
    "MaximumMatching": matchings.general,
    "BipartiteMatching": matchings.bipartite,
}
"""By stable name. Each also serves the subclasses."""


def is_run(cls: type) -> bool:
    """`TwoPhases` has no state but its search, which is pickled as a run of its own."""
    return issubclass(cls, Algorithm) and "TwoPhases" not in map(stable_name, cls.__mro__)


def converted(
    cls: type[Algorithm],
    graph: Adapter,
    options: dict[str, Any],
    choice: Engine | None,
    native: bool,
    steps: int,
    due: int,
    stores: dict[str, Contents],
) -> tuple[object, ...]:
    """The arguments of `Algorithm._restored`."""
    if not issubclass(cls, BuiltIn):  # a user's loop, whose stores export what they did
        return graph, options, choice, native, due, (steps, stores)
    convert = next((CONVERSIONS[name] for name in map(stable_name, cls.__mro__) if name in CONVERSIONS), None)
    if convert is None:
        raise FormatError(f"this pickle holds a run of {cls.__name__}, which 0.1.0 kept inside a function")
    (place, variables, event), contents, steps, due = convert(OldRun(graph, options, steps, due, stores))
    return graph, options, choice, native, due, (steps, place, False, variables, contents, event)
