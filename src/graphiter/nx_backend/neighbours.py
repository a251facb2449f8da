"""What NetworkX's traversals have in common: their error for an unknown node, and the caller's order of neighbours."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import networkx as nx

from graphiter.core.protocols import Adapter
from graphiter.nx_backend.conversion import Converted, Side


def start_of(G: Converted, source: Any) -> int:
    kind = "digraph" if G.original.is_directed() else "graph"
    return G.find(source, f"The node {{}} is not in the {kind}.", nx.NetworkXError)


class _Sorted(Adapter):
    """Gives each node's neighbours as the caller's `sort` does, when a search asks for them."""

    def __init__(self, side: Side, sort: Callable[[Iterable[Any]], Iterable[Any]]) -> None:
        self.side, self.sort = side, sort

    def handles(self) -> Iterable[int]:
        return self.side.rows.handles()

    def out(self, v: int) -> Iterable[tuple[int, int]]:
        graph = self.side.graph
        return [(graph.index[node], 0) for node in self.sort(iter(self.side.adjacency[graph.node(v)]))]


def ordered(side: Side, sort: Any) -> Adapter:
    return side.rows if sort is None else _Sorted(side, sort)
