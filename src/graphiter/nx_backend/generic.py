"""The functions that choose a search by their arguments. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from itertools import chain
from typing import Any

import networkx as nx

from graphiter.nx_backend import components, unweighted, weighted
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.search_trees import Tree


def _check(method: Any, *others: Any) -> None:
    """`can_run` has declined the methods that would need another algorithm."""
    if method not in ("dijkstra", "bellman-ford", *others):
        raise ValueError(f"method not supported: {method}")


def _tree(G: Converted, source: Any, target: Any, weight: Any, message: str) -> Tree:
    node, backward = (target, True) if source is None else (source, False)
    if weight is None:
        return unweighted.tree_from(G, node, None, message, backward)
    return weighted.tree_from(G, {node}, None, weight, backward)


def shortest_path(
    G: Converted, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    _check(method)
    if source is None and target is None:
        return weighted.all_pairs_dijkstra_path(G, weight=weight)
    if source is None or target is None:
        return _tree(G, source, target, weight, "Source {} not in G").paths(inward=source is None)
    return weighted.bidirectional_dijkstra(G, source, target, weight)[1]


def shortest_path_length(
    G: Converted, source: Any = None, target: Any = None, weight: Any = None, method: str = "dijkstra"
) -> Any:
    _check(method)
    if source is None and target is None:
        return weighted.all_pairs_dijkstra_path_length(G, weight=weight)
    if source is None or target is None:
        return _tree(G, source, target, weight, "Source {} is not in G").distances()
    if weight is None:
        return weighted.bidirectional_dijkstra(G, source, target, None)[0]
    return weighted.dijkstra_path_length(G, source, target, weight)


def average_shortest_path_length(G: Converted, weight: Any = None, method: str | None = None) -> Any:
    _check(method, None, "unweighted")
    size = len(G.original)
    if size == 0:
        raise nx.NetworkXPointlessConcept("the null graph has no paths, thus there is no average shortest path length")
    if size == 1:
        return 0
    if G.original.is_directed() and not components.is_strongly_connected(G):
        raise nx.NetworkXError("Graph is not strongly connected.")
    if not G.original.is_directed() and not components.is_connected(G):
        raise nx.NetworkXError("Graph is not connected.")
    trees = weighted.trees_from_each(G, None, None if method == "unweighted" else weight)
    return sum(chain.from_iterable(tree.values() for tree in trees)) / (size * (size - 1))
