"""Matchings with as many pairs as possible. Signatures and the wording of errors are NetworkX's."""

from __future__ import annotations

from typing import Any

import networkx as nx
import numpy as np

from graphiter.algorithms.matching.bipartite import BipartiteMatching
from graphiter.algorithms.matching.general import MaximumMatching
from graphiter.nx_backend.components import is_connected
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.search_trees import grow


def _mates(run: Any) -> tuple[Any, Any]:
    """The matched nodes in the graph's order, and the mate of each."""
    nodes, mates = (np.asarray(each, np.intp) for each in run.run()._stores.mate.export())
    order = np.argsort(nodes)
    return nodes[order], mates[order]


def min_weight_matching(G: Converted, weight: Any = "weight") -> set[tuple[Any, Any]]:
    """`can_run` has seen that all weights are equal, so that any largest matching will do."""
    nodes, mates = _mates(MaximumMatching(G.side().rows))
    once = nodes < mates
    return set(zip(G.nodes(nodes[once]), G.nodes(mates[once]), strict=True))


def max_weight_matching(G: Converted, maxcardinality: bool = False, weight: Any = "weight") -> set[tuple[Any, Any]]:
    common = next((e.get(weight, 1) for u, v, e in G.original.edges(data=True) if u != v), 1)
    return set() if common < 0 and not maxcardinality else min_weight_matching(G)


def _top(G: Converted, top_nodes: Any) -> Any:
    """For each node, whether it is on the top side."""
    side = G.side()
    top = np.zeros(side.rows.size, bool)
    if top_nodes is not None:
        top[[G.find(node, "top node {} is not in the graph", NotImplementedError) for node in top_nodes]] = True
    elif is_connected(G):
        tree = grow(side, [0])
        top[tree.order] = tree.keys() % 2 == 0
    else:
        raise nx.AmbiguousSolution("Disconnected graph: Ambiguous solution for bipartite sets.")
    from_top, to_top = np.repeat(top, np.diff(side.offsets)), top[side.targets]
    if (from_top == to_top).any() or (G.original.is_directed() and to_top.any()):
        if top_nodes is None:
            raise nx.NetworkXError("Graph is not bipartite.")
        raise NotImplementedError("some edge does not lead from a top node to one of the others")
    return top


def hopcroft_karp_matching(G: Converted, top_nodes: Any = None) -> dict[Any, Any]:
    """The mate of each matched node, the top nodes first.

    Without the greedy start a node takes its first free neighbour, as in NetworkX, whose tests count on that.
    """
    top = _top(G, top_nodes)
    nodes, mates = _mates(BipartiteMatching(G.side().rows, greedy=False))
    order = np.argsort(~top[nodes], kind="stable")
    return dict(zip(G.nodes(nodes[order]), G.nodes(mates[order]), strict=True))


eppstein_matching = hopcroft_karp_matching
