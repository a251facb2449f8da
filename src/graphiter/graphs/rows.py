"""Adjacency in compressed rows: the edges of node `v` are the slots from `offsets[v]` to `offsets[v + 1]`."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, ClassVar

import numpy as np

from graphiter.core.buffers import buffer, index_type
from graphiter.core.compilable import python_only
from graphiter.core.cursors import Row
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.primitives import prefetch
from graphiter.core.protocols import Adapter
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.graphs.row_index import row_index


class Rows(ArrayAdapter):
    """An edge is its slot. The arrays may be the user's, so offsets and targets are checked as they are read."""

    fields: ClassVar[tuple[str, ...]] = ("offsets", "targets")
    steady = ("offsets", "targets", "positions", "size", "slots")
    extents = (("offsets", "nodes", 1, 1), ("targets", "slots", 1, 0), ("positions", "slots", 1, 0))
    _spanned = ("targets",)

    def __init__(self, offsets: Any, targets: Any) -> None:
        self.hold(offsets, targets)

    def hold(self, offsets: Any, targets: Any) -> None:
        if offsets.dtype.kind not in "iu" or targets.dtype.kind not in "iu" or offsets.ndim != 1 or targets.ndim != 1:
            raise GraphError("the graph is malformed: its offsets and indices must be flat arrays of integers")
        self.offsets, self.targets = buffer(offsets), buffer(targets)
        self.size, self.slots = len(offsets) - 1, len(targets)
        self.edge_count = self.slots

    def span(self, v: int, part: int) -> tuple[int, int]:
        start, stop = self.offsets[v], self.offsets[v + 1]
        if not 0 <= start <= stop <= len(self.targets):
            self.malformed()
        return start, stop

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        return self.targets[slot], slot

    def prefetch(self, v: Node) -> int:
        start: int = self.offsets[v]
        prefetch(self.targets, start)
        prefetch(self.targets, start + 3)  # even a short row may reach into a second cache line
        prefetch(self.offsets, v + 16)  # neighbours tend to have nearby numbers
        prefetch(self.offsets, v - 16)
        return start

    def prefetch_around(self, v: Node) -> None:
        """Neighbours tend to have nearby numbers, so the cache lines on either side are fetched."""
        start = self.offsets[v]
        for step in (-32, -16, 16, 32):
            prefetch(self.targets, start + step + 8)
            prefetch(self.offsets, v + step)

    def slots_of(self, v: int) -> slice:
        if not (0 <= v < self.size and 0 <= (start := self.offsets[v]) <= (stop := self.offsets[v + 1]) <= self.slots):
            self.malformed()
        return slice(start, stop)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        if not (0 <= v < self.size and 0 <= (start := self.offsets[v]) <= (stop := self.offsets[v + 1]) <= self.slots):
            self.malformed()
        row = Row([*self.targets[start:stop]], range(start, stop))
        row.node = v
        return row

    def cursor(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        edges = self.out(v)
        return edges

    def _slot_count(self) -> int:
        return self.slots

    def neighbours(self, v: Node) -> Iterable[Node]:
        slots = self.slots_of(v)
        return [*self.targets[slots]]

    @python_only
    def malformed(self) -> None:
        self.check()
        raise GraphError("the graph is malformed: a node lies outside it")

    def check(self) -> None:
        offsets, targets = self.offsets.obj, self.targets.obj
        if offsets[0] < 0 or offsets[-1] > len(targets) or (offsets[1:] < offsets[:-1]).any():
            raise GraphError(f"the graph is malformed: its offsets do not rise from 0 to at most {len(targets)}")
        used = targets[offsets[0] : offsets[-1]]
        if len(used) and (used.min() < 0 or used.max() >= self.size):
            slot = offsets[0] + np.flatnonzero((used < 0) | (used >= self.size))[0]
            raise GraphError(
                f"the graph is malformed: index {targets[slot]} at {slot} is outside its {self.size} nodes"
            )

    def count_edges(self) -> int:
        return int(self.offsets[self.size] - self.offsets[0]) if self.directed else super().count_edges()

    def slot_arrays(self) -> tuple[Any, Any, Any]:
        """The source, the target and the edge of every slot."""
        self.check()
        offsets = self.offsets.obj
        sources = np.repeat(np.arange(self.size, dtype=index_type(self.size)), np.diff(offsets).astype(np.intp))
        return sources, self.targets.obj[offsets[0] : offsets[-1]], self.edges_in(int(offsets[0]), int(offsets[-1]))

    def edges_in(self, start: int, stop: int) -> Any:
        return np.arange(start, stop, dtype=index_type(stop))

    def index_in_edges(self) -> Adapter:
        sources, targets, edges = self.slot_arrays()
        in_order = type(self).edges_in is Rows.edges_in and not self.offsets[0]  # then nothing need be gathered
        return indexed_rows(self.size, targets, sources, None if in_order else edges)


class IndexedRows(Rows):
    """An index over edges that lie in another order: `positions` gives the edge in each slot."""

    fields = ("offsets", "targets", "positions")

    def __init__(self, offsets: Any, targets: Any, positions: Any) -> None:
        self.hold(offsets, targets)
        self.positions = buffer(positions)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        return self.targets[slot], self.positions[slot]

    def prefetch(self, v: Node) -> int:
        prefetch(self.targets, self.offsets[v])
        prefetch(self.positions, self.offsets[v])
        return 0

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        slots = self.slots_of(v)
        row = Row([*self.targets[slots]], [*self.positions[slots]])
        row.node = v
        return row

    def edges_in(self, start: int, stop: int) -> Any:
        return self.positions.obj[start:stop]


def indexed_rows(size: int, sources: Any, targets: Any, edges: Any) -> IndexedRows:
    return IndexedRows(*row_index(size, sources, targets, edges))
