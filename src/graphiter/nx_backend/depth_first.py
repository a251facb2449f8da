"""Depth-first traversals. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import networkx as nx

from graphiter.algorithms.traversal.dfs import DFS
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Adapter
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.neighbours import ordered, start_of
from graphiter.nx_backend.search_trees import batches, parents_in


class _Shallow(Adapter):
    """Hides the edges of the nodes that its search enters at the depth limit, and keeps those nodes in `cut`."""

    search: DFS

    def __init__(self, graph: Adapter, limit: Any) -> None:
        self.graph, self.limit = graph, max(limit, 1)
        self.cut: set[int] = set()

    def handles(self) -> Iterable[int]:
        return self.graph.handles()

    def out(self, v: int) -> Iterable[tuple[int, Any]]:
        if len(self.search._stores.path) < self.limit:
            return self.graph.out(v)
        self.cut.add(v)
        return ()


def _search(G: Converted, source: Any, depth_limit: Any, sort: Any) -> tuple[DFS, set[int]]:
    start, graph = NOWHERE if source is None else start_of(G, source), ordered(G.side(), sort)
    if depth_limit is None:
        return DFS(graph, start), set()
    shallow = _Shallow(graph, depth_limit)
    shallow.search = DFS(shallow, start)
    return shallow.search, shallow.cut


def dfs_edges(
    G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None
) -> Iterator[tuple[Any, Any]]:
    search, _ = _search(G, source, depth_limit, sort_neighbors)
    for nodes in batches(G.side(), search, search._stores.order):
        parents = parents_in(search, nodes)
        yield from zip(G.nodes(parents[parents >= 0]), G.nodes(nodes[parents >= 0]), strict=True)


def dfs_preorder_nodes(
    G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None
) -> Iterator[Any]:
    search, _ = _search(G, source, depth_limit, sort_neighbors)
    for nodes in batches(G.side(), search, search._stores.order):
        yield from G.nodes(nodes)


def dfs_postorder_nodes(
    G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None
) -> Iterator[Any]:
    search, cut = _search(G, source, depth_limit, sort_neighbors)
    for nodes in batches(G.side(), search, search._stores.postorder):
        yield from G.nodes([v for v in nodes.tolist() if v not in cut] if cut else nodes)


def dfs_labeled_edges(
    G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None
) -> Iterator[tuple[Any, Any, str]]:
    search, cut = _search(G, source, depth_limit, sort_neighbors)
    while (event := search.step()).kind != "finished":
        v, w = event.node, event.node if event.neighbour is None else event.neighbour
        if event.kind in ("leaf", "shrink"):
            parent, label = search.parent(w), "reverse-depth_limit" if w in cut else "reverse"
            yield G.node(w if parent is None else parent), G.node(w), label
        else:
            yield G.node(v), G.node(w), "forward" if event.kind == "grow_depth" else "nontree"


def dfs_tree(G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None) -> Any:
    tree = nx.DiGraph()
    tree.add_nodes_from(G.original if source is None else [source])
    tree.add_edges_from(dfs_edges(G, source, depth_limit, sort_neighbors=sort_neighbors))
    return tree


def dfs_predecessors(
    G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None
) -> dict[Any, Any]:
    return {child: parent for parent, child in dfs_edges(G, source, depth_limit, sort_neighbors=sort_neighbors)}


def dfs_successors(
    G: Converted, source: Any = None, depth_limit: Any = None, *, sort_neighbors: Any = None
) -> dict[Any, list[Any]]:
    children: dict[Any, list[Any]] = {}
    for parent, child in dfs_edges(G, source, depth_limit, sort_neighbors=sort_neighbors):
        children.setdefault(parent, []).append(child)
    return children
