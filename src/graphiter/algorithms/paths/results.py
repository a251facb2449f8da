"""The results of shortest-path searches."""

from __future__ import annotations

import math
from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter

if TYPE_CHECKING:
    from numpy.typing import NDArray


class Path(Persistent):
    """A path: its `nodes`, the `edges` between them, and its `length`."""

    def __init__(self, graph: Adapter, nodes: list[Node], edges: list[Edge], length: Any) -> None:
        self._graph, self._nodes, self._edges = graph, nodes, edges
        self.length = length

    @cached_property
    def nodes(self) -> list[Any]:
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


class Distances(Mapping[Any, Any], Persistent):
    """The distance of each node that a search has settled, in the order of settling."""

    def __init__(self, search: Any) -> None:
        self._search = search

    def _saved(self) -> tuple[Any, ...]:
        return (self._search,)

    def __getitem__(self, node: Any) -> Any:
        search = self._search
        v, size = search.graph.labels.find(node), search.graph.size
        if v is NOWHERE or (size is not None and not 0 <= v < size) or not search._is_settled(v):
            raise KeyError(node)
        return search.stores["distance"].get(v)

    def __len__(self) -> int:
        return self._search.stores["order"].size()  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[Any]:
        nodes: list[Any] = self._search.graph.labels.many(self._search.stores["order"].part())
        return iter(nodes)

    def _lengths(self) -> list[Any]:
        stores = self._search.stores
        return stores["distance"].take(stores["order"].part())  # type: ignore[no-any-return]

    def values(self) -> ValuesView[Any]:
        return _Values(self)

    def items(self) -> ItemsView[Any, Any]:
        return _Items(self)

    def to_numpy(self) -> NDArray[Any]:
        """A new array by node position, with infinity where unreached.

        It holds float64, or Python objects where that would round a distance.
        """
        import numpy as np

        graph, stores = self._search.graph, self._search.stores
        if graph.size is None:
            raise GraphError("the nodes of this graph have no positions in an array: use dict(distances)")
        nodes = stores["order"].part()
        lengths = stores["distance"].values.obj[nodes] if self._search.engine == "native" else self._lengths()
        if isinstance(lengths, list):
            exact = all(
                type(length) is float or (abs(length) < 1e300 and float(length) == length) for length in lengths
            )
        else:
            exact = lengths.dtype.kind == "f" or lengths.max(initial=0) <= 2**53
        array = np.full(graph.size, math.inf, float if exact else object)
        array[nodes] = lengths
        return array.reshape(graph.array_shapes()[0] or -1)

    def __repr__(self) -> str:
        return f"Distances({dict(self.items())!r})" if len(self) <= 20 else f"<Distances of {len(self)} nodes>"


class _Values(ValuesView[Any]):
    _mapping: Distances

    def __iter__(self) -> Iterator[Any]:
        return iter(self._mapping._lengths())


class _Items(ItemsView[Any, Any]):
    _mapping: Distances

    def __iter__(self) -> Iterator[tuple[Any, Any]]:
        return zip(self._mapping, self._mapping._lengths(), strict=True)
