"""The distances that a search has found."""

from __future__ import annotations

import math
from collections.abc import ItemsView, Iterator, Mapping, ValuesView
from typing import TYPE_CHECKING, Any

from graphiter.algorithms.paths.lengths import Length
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE
from graphiter.core.persistence import Persistent
from graphiter.core.user_types import N

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from graphiter.algorithms.paths.path_search import PathSearch


class Distances(Mapping[N, Length], Persistent):
    """The distance of each node that a search has settled, in the order of settling."""

    def __init__(self, search: PathSearch[Any, N]) -> None:
        self._search = search

    def _saved(self) -> tuple[Any, ...]:
        return (self._search,)

    def __getitem__(self, node: N) -> Length:
        search = self._search
        v, size = search.graph.labels.find(node), search.graph.size
        if v is NOWHERE or (size is not None and not 0 <= v < size) or not search._is_settled(v):
            raise KeyError(node)
        return search._stores.distance[v]

    def __len__(self) -> int:
        return len(self._search._stores.order)

    def __iter__(self) -> Iterator[N]:
        nodes: list[N] = self._search.graph.labels.many(self._search._stores.order.part())
        return iter(nodes)

    def _lengths(self) -> list[Length]:
        stores = self._search._stores
        lengths: list[Length] = stores.distance.take(stores.order.part())
        return lengths

    def values(self) -> ValuesView[Length]:
        return _Values(self)

    def items(self) -> ItemsView[N, Length]:
        return _Items(self)

    def to_numpy(self) -> NDArray[Any]:
        """A new array by node position, with infinity where unreached.

        It holds float64, or Python objects where that would round a distance.
        """
        import numpy as np

        graph, stores = self._search.graph, self._search._stores
        if graph.size is None:
            raise GraphError("the nodes of this graph have no positions in an array: use dict(distances)")
        nodes = stores.order.part()
        lengths = stores.distance.column(nodes)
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


class _Values(ValuesView[Length]):
    _mapping: Distances

    def __iter__(self) -> Iterator[Length]:
        return iter(self._mapping._lengths())


class _Items(ItemsView[N, Length]):
    _mapping: Distances[N]

    def __iter__(self) -> Iterator[tuple[N, Length]]:
        return zip(self._mapping, self._mapping._lengths(), strict=True)
