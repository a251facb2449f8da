"""The Dijkstra and A* families. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from typing import Any

import networkx as nx

from graphiter.algorithms.paths.astar import AStar
from graphiter.algorithms.paths.bidirectional import BidirectionalDijkstra
from graphiter.algorithms.paths.dijkstra import Dijkstra
from graphiter.core.errors import InvalidWeight, NoPath
from graphiter.core.handles import NOWHERE
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.lengths import IRREGULAR, Calling, Lengths
from graphiter.nx_backend.search_trees import Tree, grow, grow_each, settle

_UNKNOWN = "Node {} not found in graph"

Route = tuple[Any, list[Any]]
"""A length and the nodes of a path."""


def _positions(G: Converted, sources: Any) -> list[int]:
    if not sources:
        raise ValueError("sources must not be empty")
    return list(dict.fromkeys(G.find(source, _UNKNOWN) for source in sources))


def tree_from(G: Converted, sources: Any, cutoff: Any, weight: Any, backward: bool = False) -> Tree:
    starts, side = _positions(G, sources), G.side(backward)
    return grow(side, starts, side.lengths(weight), cutoff)


def _route(G: Converted, search: Any, lengths: Lengths, target: int, message: str) -> Route:
    G.note("pair", len(search._stores.order))
    try:
        path = search.path(target)
    except NoPath:
        raise nx.NetworkXNoPath(message) from None
    return lengths.total(path), G.nodes(path.nodes)


def _route_from(G: Converted, sources: Any, target: Any, cutoff: Any, weight: Any, message: str) -> Route:
    starts = _positions(G, sources)
    if target in sources:
        return 0, [target]
    lengths, end = G.side().lengths(weight), G.index.get(target, NOWHERE)
    search = Dijkstra(G.side().rows, sources=starts, weight=lengths.weight, engine=lengths.engine)
    settle(search, lengths, end, cutoff)
    if end is NOWHERE:
        raise nx.NetworkXNoPath(message)
    return _route(G, search, lengths, end, message)


def multi_source_dijkstra(
    G: Converted, sources: Any, target: Any = None, cutoff: Any = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    if target is not None:
        return _route_from(G, sources, target, cutoff, weight, f"No path to {target}.")
    tree = tree_from(G, sources, cutoff, weight)
    return tree.distances(), tree.paths()


def multi_source_dijkstra_path(G: Converted, sources: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return tree_from(G, sources, cutoff, weight).paths()


def multi_source_dijkstra_path_length(G: Converted, sources: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return tree_from(G, sources, cutoff, weight).distances()


def single_source_dijkstra(
    G: Converted, source: Any, target: Any = None, cutoff: Any = None, weight: Any = "weight"
) -> tuple[Any, Any]:
    return multi_source_dijkstra(G, {source}, target, cutoff, weight)


def single_source_dijkstra_path(G: Converted, source: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return tree_from(G, {source}, cutoff, weight).paths()


def single_source_dijkstra_path_length(G: Converted, source: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    return tree_from(G, {source}, cutoff, weight).distances()


def dijkstra_path(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    return single_source_dijkstra(G, source, target, weight=weight)[1]


def dijkstra_path_length(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Any:
    return _route_from(G, [source], target, None, weight, f"Node {target} not reachable from {source}")[0]


def dijkstra_predecessor_and_distance(G: Converted, source: Any, cutoff: Any = None, weight: Any = "weight") -> Any:
    G.find(source, "Node {} is not found in the graph")
    tree = tree_from(G, [source], cutoff, weight)
    return tree.predecessors(cutoff), tree.distances()


def trees_from_each(G: Converted, cutoff: Any, weight: Any) -> Iterator[Tree]:
    return grow_each(G.side(), G.side().lengths(weight), cutoff)


def all_pairs_dijkstra(G: Converted, cutoff: Any = None, weight: Any = "weight") -> Iterator[Any]:
    return ((tree.root, (tree.distances(), tree.paths())) for tree in trees_from_each(G, cutoff, weight))


def all_pairs_dijkstra_path(G: Converted, cutoff: Any = None, weight: Any = "weight") -> Iterator[Any]:
    return ((tree.root, tree.paths()) for tree in trees_from_each(G, cutoff, weight))


def all_pairs_dijkstra_path_length(G: Converted, cutoff: Any = None, weight: Any = "weight") -> Iterator[Any]:
    return ((tree.root, tree.distances()) for tree in trees_from_each(G, cutoff, weight))


def _ends(G: Converted, source: Any, target: Any) -> tuple[int, int]:
    return G.find(source, "Source {} is not in G"), G.find(target, "Target {} is not in G")


def _run(search: Any, limit: Any = None) -> Any:
    try:
        return search.run(limit=limit)
    except InvalidWeight as error:
        raise NotImplementedError(IRREGULAR) from error


def bidirectional_dijkstra(G: Converted, source: Any, target: Any, weight: Any = "weight") -> Route:
    start, end = _ends(G, source, target)
    if start == end:
        return 0, [source]
    lengths = G.side().lengths(weight)
    if lengths.irregular:  # NetworkX's search ends by another rule, so it may read an edge that ours does not
        raise NotImplementedError(IRREGULAR)
    search = BidirectionalDijkstra(G.side().rows, start, end, lengths.weight, engine=lengths.engine)
    return _route(G, _run(search), lengths, end, f"No path between {source} and {target}.")


def _astar(G: Converted, source: Any, target: Any, heuristic: Any, weight: Any, cutoff: Any) -> Route:
    start, end = _ends(G, source, target)
    if start == end:
        return 0, [source]
    lengths = G.side().lengths(weight)
    estimate, engine = None, lengths.engine
    if heuristic is not None:  # NetworkX asks once for each node, and never for the source
        ask = cache(lambda v: 0 if v == start else heuristic(G.node(v), target))
        estimate, engine = Calling(lambda v, w, e: ask(v)), "python"
    search = AStar(G.side().rows, start, end, lengths.weight, estimate, engine=engine)
    return _route(G, _run(search, cutoff or None), lengths, end, f"Node {target} not reachable from {source}")


def astar_path(
    G: Converted, source: Any, target: Any, heuristic: Any = None, weight: Any = "weight", *, cutoff: Any = None
) -> list[Any]:
    return _astar(G, source, target, heuristic, weight, cutoff)[1]


def astar_path_length(
    G: Converted, source: Any, target: Any, heuristic: Any = None, weight: Any = "weight", *, cutoff: Any = None
) -> Any:
    if source not in G.original or target not in G.original:
        raise nx.NodeNotFound(f"Either source {source} or target {target} is not in G")
    return _astar(G, source, target, heuristic, weight, cutoff)[0]
