"""The result that is a way through the graph."""

from __future__ import annotations

from functools import cached_property
from typing import Any, Generic, Self

from graphiter.core.handles import Edge, Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import N


class Path(Persistent, Generic[N]):
    """A path: its `nodes`, the `edges` between them, and its `length`."""

    def __init__(self, graph: Adapter, nodes: list[Node], edges: list[Edge], length: Any) -> None:
        self._graph, self._nodes, self._edges = graph, nodes, edges
        self.length = length

    @cached_property
    def nodes(self) -> list[N]:
        return self._graph.labels.many(self._nodes)

    @cached_property
    def edges(self) -> list[Any]:
        """Each edge as the graph names it: its position in an array graph, else `(u, v)` or `(u, v, key)`."""
        return list(map(self._graph.edge_label, self._nodes, self._nodes[1:], self._edges))

    def _saved(self) -> tuple[Any, ...]:
        return self.nodes, self.edges, self.length

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls.__new__(cls)
        self.nodes, self.edges, self.length = saved
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Path) and self._saved() == other._saved()

    def __repr__(self) -> str:
        return f"Path(nodes={self.nodes!r}, length={self.length!r})"
