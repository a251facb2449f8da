"""Breadth-first traversals. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, pairwise
from operator import itemgetter
from typing import Any

import networkx as nx
import numpy as np

from graphiter.algorithms.paths.dijkstra import Dijkstra
from graphiter.algorithms.traversal.bfs import BFS
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.lengths import HOPS
from graphiter.nx_backend.neighbours import ordered, start_of
from graphiter.nx_backend.search_trees import Tree, batches, grow, hop_limit, order_of, parents_in

_UNKNOWN = "The node {} is not in the graph."


def bfs_edges(
    G: Converted, source: Any, reverse: bool = False, depth_limit: Any = None, sort_neighbors: Any = None
) -> Iterator[tuple[Any, Any]]:
    start, side, limit = start_of(G, source), G.side(reverse), hop_limit(depth_limit)
    graph = ordered(side, sort_neighbors)
    if limit is None:
        search = BFS(graph, start)
        for nodes in batches(side, search, search._stores.frontier, start=1):
            yield from zip(G.nodes(parents_in(search, nodes)), G.nodes(nodes), strict=True)
    else:
        tree = Tree(side, Dijkstra(graph, start, 1).run(limit=limit), HOPS, 1)
        G.note("bounded", len(tree.order))
        yield from zip(G.nodes(tree.links[0]), tree.nodes[1:], strict=True)


def generic_bfs_edges(G: Converted, source: Any, neighbors: None = None, depth_limit: Any = None) -> Iterator[Any]:
    return bfs_edges(G, source, depth_limit=depth_limit)


def bfs_tree(
    G: Converted, source: Any, reverse: bool = False, depth_limit: Any = None, sort_neighbors: Any = None
) -> Any:
    tree = nx.DiGraph()
    tree.add_node(source)
    tree.add_edges_from(bfs_edges(G, source, reverse, depth_limit, sort_neighbors))
    return tree


def bfs_predecessors(G: Converted, source: Any, depth_limit: Any = None, sort_neighbors: Any = None) -> Iterator[Any]:
    return ((child, parent) for parent, child in bfs_edges(G, source, False, depth_limit, sort_neighbors))


def bfs_successors(G: Converted, source: Any, depth_limit: Any = None, sort_neighbors: Any = None) -> Iterator[Any]:
    childless = True
    for parent, edges in groupby(bfs_edges(G, source, False, depth_limit, sort_neighbors), itemgetter(0)):
        childless = False
        yield parent, [child for _, child in edges]
    if childless:
        yield source, []


def bfs_layers(G: Converted, sources: Any) -> Iterator[list[Any]]:
    """The search goes twice as deep each time that the caller has used up its layers."""
    starts = [
        G.find(node, _UNKNOWN, nx.NetworkXError) for node in ([sources] if sources in G.original else set(sources))
    ]
    search, limit, given = Dijkstra(G.side().rows, sources=starts, weight=1), 1, 0
    try:
        while starts and not search.finished:
            order = order_of(search.run(limit=limit), start=given)
            nodes, depths = G.nodes(order), search._stores.distance.take(order)
            bounds = [*np.flatnonzero(np.diff(depths, prepend=-1)).tolist(), len(nodes)]
            limit, given = 2 * limit, given + len(nodes)
            yield from (nodes[start:stop] for start, stop in pairwise(bounds))
    finally:
        G.note("lazy", given)


def bfs_labeled_edges(G: Converted, sources: Any) -> Iterator[tuple[Any, Any, str]]:
    """An edge's label follows from the depths of its ends, and from the tree."""
    starts = [G.index[node] for node in dict.fromkeys([sources] if sources in G.original else sources)]
    tree, directed = grow(G.side(), starts), G.original.is_directed()
    depth, parent = tree.distances(), dict(zip(tree.nodes[len(starts) :], G.nodes(tree.links[0]), strict=True))
    passed = set()
    for u in tree.nodes:
        for v in G.side().adjacency[u]:
            if depth[v] > depth[u]:
                yield u, v, "tree" if parent[v] == u else "forward"
            elif depth[v] == depth[u] and (directed or v not in passed):
                yield u, v, "level"
            elif directed:
                yield u, v, "reverse"
        passed.add(u)


def descendants_at_distance(G: Converted, source: Any, distance: Any) -> set[Any]:
    tree = grow(G.side(), [G.find(source, _UNKNOWN, nx.NetworkXError)], cutoff=hop_limit(distance))
    return set(G.nodes(tree.order[tree.keys() == distance]))


def descendants(G: Converted, source: Any) -> set[Any]:
    return set(G.stream(grow(G.side(), [start_of(G, source)]).order[1:]))


def ancestors(G: Converted, source: Any) -> set[Any]:
    return set(G.stream(grow(G.side(backward=True), [start_of(G, source)]).order[1:]))
