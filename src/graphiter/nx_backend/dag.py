"""Topological orders. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import networkx as nx
import numpy as np

from graphiter.algorithms.algorithm import Algorithm
from graphiter.algorithms.ordering.topological_sort import TopologicalSort
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.search_trees import layer_bounds, order_of

_UNFEASIBLE = "Graph contains a cycle or graph changed during iteration"


class _Sort(TopologicalSort):
    """Stops where only cycles remain, and spares itself the search for one to report."""

    _is_silent, _advance = True, Algorithm._advance


def _order(G: Converted) -> Any:
    """The nodes that no cycle leads to."""
    if not G.original.is_directed():
        raise nx.NetworkXError("Topological sort not defined on undirected graphs.")
    return order_of(_Sort(G.side().rows).run())


def topological_generations(G: Converted) -> Iterator[list[Any]]:
    """A node belongs to the generation after that of its last predecessor."""
    order, side = _order(G), G.side()
    owners, slots = side.edges_of(order)
    last = np.full(side.rows.size, -1)
    np.maximum.at(last, side.targets[slots], owners)
    nodes, last = G.nodes(order), last[order]
    roots = int(np.count_nonzero(last < 0))
    for start, stop in pairwise(layer_bounds(roots, last[roots:]) if roots else ()):
        if len(G.original) != side.rows.size:
            _check_unchanged(G, nodes[start:stop])
        yield nodes[start:stop]
    if len(order) < side.rows.size:
        raise nx.NetworkXUnfeasible(_UNFEASIBLE)


def _check_unchanged(G: Converted, nodes: list[Any]) -> None:
    """NetworkX lets a caller remove the nodes that it has been given, and minds only changes to those to come."""
    for node in nodes:
        children = {G.node(w) for w in G.side().rows.neighbours(G.index[node])}
        if node not in G.original or not children.issuperset(G.original[node]):
            raise RuntimeError("Graph changed during iteration")
        if len(children) > len(G.original[node]):
            raise nx.NetworkXUnfeasible(_UNFEASIBLE)


def topological_sort(G: Converted) -> Iterator[Any]:
    order, size, present = _order(G), len(G.index), G.original._node
    for node in G.stream(order):
        if len(present) != size:
            _check_unchanged(G, [node])
        yield node
    if len(order) < size:
        raise nx.NetworkXUnfeasible(_UNFEASIBLE)


def has_cycle(G: Converted) -> bool:
    return len(_order(G)) < len(G.index)


def is_directed_acyclic_graph(G: Converted) -> bool:
    return G.original.is_directed() and not has_cycle(G)
