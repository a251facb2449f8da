"""A graph's nodes and edges as collections that speak the user's labels and copy nothing."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sized
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from graphiter.core.protocols import Adapter


class Nodes(Collection[Any]):
    def __init__(self, graph: Adapter) -> None:
        self._graph = graph

    def __iter__(self) -> Iterator[Any]:
        self._graph.refresh()
        return map(self._graph.labels.label, self._graph.handles())

    def __len__(self) -> int:
        handles = self._graph.handles()
        return len(handles) if isinstance(handles, Sized) else sum(1 for _ in handles)

    def __contains__(self, label: object) -> bool:
        return label in self._graph


class Edges(Collection[tuple[Any, Any, Any]]):
    def __init__(self, graph: Adapter) -> None:
        self._graph = graph

    def __iter__(self) -> Iterator[tuple[Any, Any, Any]]:
        self._graph.refresh()
        graph, label = self._graph, self._graph.labels.label
        return ((label(v), label(w), graph.edge_label(v, w, e)) for v, w, e in graph.arcs())

    def __len__(self) -> int:
        self._graph.refresh()
        return self._graph.count_edges()

    def __contains__(self, edge: object) -> bool:
        return any(edge == other for other in self)
