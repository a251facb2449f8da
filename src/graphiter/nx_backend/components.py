"""Connected, weak and strong components. NetworkX has checked the graph's direction before it calls these."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import accumulate, pairwise
from typing import Any

import networkx as nx
import numpy as np

from graphiter.algorithms.components.connected import ConnectedComponents
from graphiter.algorithms.components.partition import Partition
from graphiter.algorithms.components.strong import StrongComponents
from graphiter.algorithms.traversal.dfs import DFS
from graphiter.nx_backend.conversion import Converted
from graphiter.nx_backend.search_trees import grow


def _sets(G: Converted, run: Partition[Any]) -> Iterator[set[Any]]:
    sizes, nodes = run.run().components.sizes(), G.nodes(np.asarray(run.components._handles, np.intp))
    for start, stop in pairwise(accumulate(sizes, initial=0)):
        yield set(nodes[start:stop])


def _is_one(count: int) -> bool:
    if not count:
        raise nx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
    return count == 1


def connected_components(G: Converted) -> Iterator[set[Any]]:
    return _sets(G, ConnectedComponents(G.side().rows))


def number_connected_components(G: Converted) -> int:
    return len(ConnectedComponents(G.side().rows).run().components)


def is_connected(G: Converted) -> bool:
    return _is_one(number_connected_components(G))


def node_connected_component(G: Converted, n: Any) -> set[Any]:
    return set(grow(G.side(), [G.index[n]]).nodes)


weakly_connected_components = connected_components
number_weakly_connected_components = number_connected_components
is_weakly_connected = is_connected


def strongly_connected_components(G: Converted) -> Iterator[set[Any]]:
    return _sets(G, StrongComponents(G.side().rows))


def kosaraju_strongly_connected_components(G: Converted, source: None = None) -> Iterator[set[Any]]:
    """NetworkX's first phase runs on the reversed graph."""
    return _sets(G, StrongComponents(G.side(backward=True).rows, dfs=DFS))


def number_strongly_connected_components(G: Converted) -> int:
    return len(StrongComponents(G.side().rows).run().components)


def is_strongly_connected(G: Converted) -> bool:
    return _is_one(number_strongly_connected_components(G))
