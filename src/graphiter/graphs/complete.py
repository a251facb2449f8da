"""`complete`: the complete graph of the thesis's section 5.5.2, which stores nothing but its number of nodes."""

from __future__ import annotations

import operator
from collections.abc import Iterable
from itertools import chain
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.graphs.opposites import Mirrored, Opposites


def complete(n: int) -> Adapter:
    """The nodes 0 to `n - 1`, with an edge from each to every other. The edge from `v` to `w` is `v * n + w`.

    Its own lengths are 1. Others come from `weight=`: computed ones keep the memory of a search in O(n).

    >>> import graphiter as gi
    >>> x = [0, 1, 3]
    >>> squared = gi.calc(lambda a, b: (a - b) ** 2, gi.on_source(x), gi.on_target(x))
    >>> gi.shortest_path(complete(3), 0, 2, weight=squared)
    Path(nodes=[0, 1, 2], length=5)
    """
    if not hasattr(n, "__index__") or not 0 <= n < 2**31:
        raise GraphError(f"the number of nodes must be a whole number from 0 to 2**31 - 1, not {n!r}")
    return Complete(operator.index(n))


class Complete(ArrayAdapter):
    fields = ("size", "across", "along")
    symmetric = True

    def __init__(self, size: int, backward: bool = False) -> None:
        self.size, self.backward, self.edge_count = size, backward, size * size
        self.across, self.along = (1, size) if backward else (size, 1)

    def _saved(self) -> tuple[Any, ...]:
        return self.size, self.backward

    def span(self, v: int, part: int) -> tuple[int, int]:
        return 0, self.size - 1

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        w = slot + (slot >= v)
        return w, v * self.across + w * self.along

    def neighbours(self, v: Node) -> Iterable[Node]:
        return chain(range(v), range(v + 1, self.size))

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return (self.arc(v, 0, slot) for slot in range(self.size - 1))

    def count_edges(self) -> int:
        return self.size * (self.size - 1)

    def transposed(self, exact: bool = False) -> Adapter:
        return Complete(self.size, not self.backward) if exact else self

    def _opposites(self) -> Opposites:
        return Mirrored(self.size)

    def array_shapes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return (), (self.size, self.size)
