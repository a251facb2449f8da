"""The result that is nodes in some order."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, overload

from graphiter.core.labels import Labels
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import N
from graphiter.runtime.encoding import Column


class Order(Sequence[N], Persistent):
    """Distinct nodes in an order. It equals a list of the same nodes."""

    def __init__(self, labels: Labels, handles: Column) -> None:
        self._labels, self._handles = labels, handles

    def _saved(self) -> tuple[Any, ...]:
        return self._labels, self._handles

    def __len__(self) -> int:
        return len(self._handles)

    @overload
    def __getitem__(self, index: int) -> N: ...
    @overload
    def __getitem__(self, index: slice) -> Order[N]: ...
    def __getitem__(self, index: int | slice) -> N | Order[N]:
        if isinstance(index, slice):
            return Order(self._labels, self._handles[index])
        v = self._handles[index]
        node: N = self._labels.label(v if isinstance(self._handles, list) else int(v))
        return node

    def __iter__(self) -> Iterator[N]:
        return iter(self._labels.many(self._handles))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Order | list | tuple) and list(self) == list(other)

    def __repr__(self) -> str:
        return f"Order({list(self)!r})" if len(self) <= 20 else f"<Order of {len(self)} nodes>"


def handles_in(order: Order, graph: Adapter) -> Column | None:
    """The handles as they are, if they are an array and all plainly in this graph; else None."""
    handles, size = order._handles, graph.size
    if size is None or isinstance(handles, list) or order._labels is not graph.labels:
        return None
    return handles if graph.handles() == range(size) and handles.max(initial=0) < size else None
