"""A square NumPy array, read in place. The edge from `v` to `w` is its flat position, `v * n + w`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from math import inf
from typing import Any

import numpy as np

from graphiter.accessors.arrays import flat_reader
from graphiter.core.buffers import buffer, is_masked
from graphiter.core.errors import GraphError
from graphiter.core.handles import HOLE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.graphs.opposites import Mirrored, Opposites
from graphiter.graphs.sparse import require_square


def adapt(matrix: Any) -> Adapter:
    require_square(matrix.shape)
    if matrix.dtype.kind not in "biufO":
        raise GraphError(f"an adjacency matrix must hold real numbers, but this one holds {matrix.dtype}")
    return Dense(matrix)


class Dense(ArrayAdapter):
    """Exactly 0, an infinity, NaN or a masked entry is no edge."""

    fields = ("cells", "mask", "size", "backward")

    def __init__(self, matrix: Any, backward: bool = False) -> None:
        self.matrix, self.backward = matrix, backward
        self.refresh()

    def _saved(self) -> tuple[Any, ...]:
        return self.matrix, self.backward

    def refresh(self) -> Hashable:
        require_square(self.matrix.shape)
        cells = np.asarray(self.matrix)
        mask = self.matrix.mask if is_masked(self.matrix) else np.broadcast_to(False, cells.shape)
        self.cells, self.mask = (buffer(each.T if self.backward else each) for each in (cells, mask))
        self.size = len(cells)
        self.edge_count = cells.size
        return self.size

    def span(self, v: int, part: int) -> tuple[int, int]:
        return 0, self.size

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        value = self.cells[v, slot]
        present = value != 0 and value == value and abs(value) != inf and not self.mask[v, slot]
        return slot if present else HOLE, slot * self.size + v if self.backward else v * self.size + slot

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        row = self.cells.obj[v]
        arcs = (self.arc(v, 0, w) for w in np.flatnonzero((row != 0) & (row != inf) & (row == row)).tolist())
        return [arc for arc in arcs if arc[0] != HOLE]

    def transposed(self, exact: bool = False) -> Adapter:
        return Dense(self.matrix, not self.backward)

    def lengths(self) -> Reader:
        return flat_reader(np.asarray(self.matrix))

    def _opposites(self) -> Opposites:
        return Mirrored(self.size)

    def array_shapes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        return (), (self.size, self.size)
