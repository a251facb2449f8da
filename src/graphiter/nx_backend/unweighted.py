"""Shortest paths by the number of edges. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import networkx as nx

from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.search_trees import Tree, grow, grow_each, hop_limit
from graphiter.nx_backend.weighted import bidirectional_dijkstra


def tree_from(G: Converted, node: Any, cutoff: Any, message: str, backward: bool = False) -> Tree:
    start = G.find(node, message)
    return grow(G.side(backward), [start], cutoff=hop_limit(cutoff))


def single_source_shortest_path(G: Converted, source: Any, cutoff: Any = None) -> dict[Any, Any]:
    return tree_from(G, source, cutoff, "Source {} not in G").paths()


def single_source_shortest_path_length(G: Converted, source: Any, cutoff: Any = None) -> dict[Any, Any]:
    return tree_from(G, source, cutoff, "Source {} is not in G").distances()


def single_target_shortest_path(G: Converted, target: Any, cutoff: Any = None) -> dict[Any, Any]:
    return tree_from(G, target, cutoff, "Target {} not in G", backward=True).paths(inward=True)


def single_target_shortest_path_length(G: Converted, target: Any, cutoff: Any = None) -> dict[Any, Any]:
    return tree_from(G, target, cutoff, "Target {} is not in G", backward=True).distances()


def all_pairs_shortest_path(G: Converted, cutoff: Any = None) -> Iterator[Any]:
    return ((tree.root, tree.paths()) for tree in grow_each(G.side(), cutoff=hop_limit(cutoff)))


def all_pairs_shortest_path_length(G: Converted, cutoff: Any = None) -> Iterator[Any]:
    return ((tree.root, tree.distances()) for tree in grow_each(G.side(), cutoff=hop_limit(cutoff)))


def bidirectional_shortest_path(G: Converted, source: Any, target: Any) -> list[Any]:
    return bidirectional_dijkstra(G, source, target, None)[1]


def has_path(G: Converted, source: Any, target: Any) -> bool:
    try:
        bidirectional_shortest_path(G, source, target)
    except nx.NetworkXNoPath:
        return False
    return True


def predecessor(G: Converted, source: Any, target: Any = None, cutoff: Any = None, return_seen: Any = None) -> Any:
    tree = tree_from(G, source, max(cutoff, 1) if cutoff else None, "Source {} not in G")
    before = tree.predecessors() if target is None else tree.predecessors().get(target, [])
    if not return_seen:
        return before
    return before, tree.distances() if target is None else tree.distances().get(target, -1)
