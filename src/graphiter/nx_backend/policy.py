"""Which calls the backend can run, and which of those it should. NetworkX logs the reasons at level DEBUG."""

from __future__ import annotations

import inspect
import math
from functools import cache
from itertools import islice
from time import perf_counter
from typing import TYPE_CHECKING, Any

import networkx as nx

from graphiter.nx_backend.info import FUNCTIONS

if TYPE_CHECKING:
    from graphiter.nx_backend.conversion import Converted

# Work is counted in nodes plus entries of the adjacency. The figures are about where the two break even on lattices.
_LEAST_WORK = {
    "matching": 1_000,
    "all pairs": 2_000,
    "graph": 5_000,
    "whole": 5_000,
    "bounded": 15_000,  # these three begin interpreted, since they may end early
    "pair": 15_000,
    "lazy": 25_000,
}
_LARGE = 50_000
_PROBE = 1_000
_SECONDS_TO_CONVERT = 0.3e-6
_SINCE = "graphiter: in use since"


def is_view(graph: Any) -> bool:
    """A view's cache is not cleared when the graph beneath it changes, so nothing is kept for one."""
    return hasattr(graph, "_graph")


def _cache_of(graph: Any) -> dict[str, Any] | None:
    usable = nx.config.cache_converted_graphs and not is_view(graph)
    return getattr(graph, "__networkx_cache__", None) if usable else None


def cached(graph: Any) -> Converted | None:
    """The conversion that NetworkX holds for the graph, under whichever key."""
    held = (_cache_of(graph) or {}).get("backends", {}).get("graphiter", {})
    return next((each for each in list(held.values()) if hasattr(each, "original")), None)


@cache
def _defaults(name: str) -> dict[str, Any]:
    parameters = inspect.signature(nx.utils.backends._registered_algorithms[name]).parameters
    return {each.name: each.default for each in parameters.values()}


def _arguments(name: str, args: Any, kwargs: dict[str, Any]) -> dict[str, Any]:
    defaults = _defaults(name)
    return defaults | dict(zip(defaults, args, strict=False)) | kwargs


@cache
def _is_plain(kind: type) -> bool:
    """Whether a class of graphs has its edges where NetworkX's own four do."""
    own = [base for base in kind.__mro__ if base not in (nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph)]
    readers = {"__getitem__", "adj", "succ", "pred", "neighbors", "successors", "predecessors"}
    return issubclass(kind, nx.Graph) and not any(readers & vars(base).keys() for base in own)


def can_run(name: str, args: Any, kwargs: dict[str, Any]) -> bool | str:
    given = _arguments(name, args, kwargs)
    graph, method = given["G"], given.get("method")
    if not _is_plain(graph.__class__):
        return f"{type(graph).__name__} has its own way to list neighbours"
    if method in ("bellman-ford", "floyd-warshall", "floyd-warshall-numpy") and (
        given["weight"] is not None or name == "average_shortest_path_length"
    ):
        return f"graphiter has no {method} method"
    if given.get("neighbors") is not None:
        return "a function for the neighbours may lead outside the graph"
    if name == "kosaraju_strongly_connected_components" and given["source"] is not None:
        return "graphiter finds the strong components of the whole graph only"
    if "top_nodes" in given and given["top_nodes"] is None and graph.is_directed():
        return "a directed graph needs top_nodes"
    if name.endswith("weight_matching") and not _has_one_weight(graph, given["weight"]):
        return "graphiter's matchings count edges, so all weights must be the same number"
    return True


def _has_one_weight(graph: Any, name: Any) -> bool:
    """Loops do not count, since no matching holds one."""
    weights = (e.get(name, 1) for u, row in graph._adj.items() for v, e in row.items() if u != v)
    try:
        distinct = set(weights)
        return len(distinct) <= 1 and all(map(math.isfinite, distinct))
    except (TypeError, OverflowError):
        return False


def should_run(name: str, args: Any, kwargs: dict[str, Any]) -> bool | str:
    given = _arguments(name, args, kwargs)
    graph, kind = given["G"], _kind(name, given)
    sample = list(map(len, islice(graph._adj.values(), 32)))
    per_node = 1 + sum(sample) / max(len(sample), 1)  # counting all edges would take longer than many searches
    work = len(graph) * per_node
    if work < _LEAST_WORK[kind]:
        return "the graph is too small"
    if reason := _interpreted(name, given):
        return reason
    converted = cached(graph)
    if converted is not None and converted.is_interpreted(given.get("weight")):
        return "the weights do not fit into an array"
    if kind == "matching":
        return True
    if kind == "all pairs":
        sources = islice(graph, 0, None, len(graph) // 4 + 1)
        return any(_goes_far(given, [source]) for source in sources) or "each source reaches too few nodes"
    if converted is None:
        return _conversion_pays(name, kind, given, work)
    if kind in converted.reach and converted.reach[kind] * per_node < _LEAST_WORK[kind]:
        converted.reach[kind] = 1.01 * converted.reach[kind] + 1  # so that a later call looks again
        return "the last searches of this kind were too short"
    return True


def _kind(name: str, given: dict[str, Any]) -> str:
    """The kinds of search are those under which `Converted.note` records how far they go."""
    module = FUNCTIONS[name]
    ends = (given.get("source", given.get("sources")) is not None) + (given.get("target") is not None)
    if module == "matching":
        return "matching"
    if name.startswith("all_pairs") or (module == "generic" and not ends):
        return "all pairs"
    if ends == 2 and name != "predecessor":
        return "pair"
    if _bound(given) is not None:
        return "bounded"
    if "bfs" in name or "dfs" in name:
        return "lazy"
    return "whole" if ends or "n" in given else "graph"


def _interpreted(name: str, given: dict[str, Any]) -> str | None:
    for argument in ("weight", "heuristic", "sort_neighbors"):
        if callable(given.get(argument)):
            return f"a function for {argument} keeps the search in Python"
    if "labeled" in name or ("dfs" in name and given["depth_limit"] is not None):
        return "this traversal stays in Python"
    return None


def _bound(given: dict[str, Any]) -> Any:
    return given.get("cutoff", given.get("depth_limit", given.get("distance")))


def _goes_far(given: dict[str, Any], sources: Any) -> bool:
    """Whether a search from these nodes is still going after some steps on the graph as it is."""
    from graphiter.algorithms.paths.dijkstra import Dijkstra
    from graphiter.core.errors import GraphError

    name, target = given.get("weight"), given.get("target")
    try:
        search = Dijkstra(given["G"], sources=sources, weight=1 if name is None else lambda u, v, e: e.get(name, 1))
        return bool(search.run(_PROBE, target=target, limit=_bound(given))._steps == _PROBE)
    except GraphError:
        return False


def _conversion_pays(name: str, kind: str, given: dict[str, Any], work: float) -> bool | str:
    """At once where NetworkX spends longer on an edge than the conversion does.

    Otherwise once the graph has been in use, unchanged, for as long as converting it takes. A program that changes
    its graph between short searches then spends at most about half its time on conversions.
    """
    held, now = _cache_of(given["G"]), perf_counter()
    costly = FUNCTIONS[name] == "dag" or "strongly" in name or (kind == "whole" and given.get("weight") is not None)
    if not costly or work < _LARGE or is_view(given["G"]):
        if held is None:
            return "the graph cannot keep its conversion"
        if abs(now - held.setdefault(_SINCE, now)) < work * _SECONDS_TO_CONVERT:
            return "converting the graph pays only if it is used again"
        held[_SINCE] = now
    sources = given.get("sources") if given.get("source") is None else [given["source"]]
    if not isinstance(sources, list | set) or name == "ancestors" or given.get("reverse"):
        return True  # a trial goes forward, from given nodes
    return _goes_far(given, sources) or "the search is too short"
