"""A matrix of any shape as a bipartite graph: each entry is an edge from its row to its column.

CSR is read in place. Other formats, and dense arrays, get an index of their entries.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from graphiter.core.buffers import as_list, buffer
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.labels import POSITIONS, Labels
from graphiter.core.primitives import prefetch
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.graphs.row_index import row_index
from graphiter.graphs.sparse import entries_of


class RowsAndColumns(Labels):
    """The rows come first, as `("row", i)`, then the columns, as `("column", j)`. A bare index is a row."""

    def __init__(self, rows: int, columns: int) -> None:
        self.rows, self.columns = rows, columns

    def _saved(self) -> tuple[Any, ...]:
        return self.rows, self.columns

    def label(self, v: Node) -> Any:
        return ("row", v) if v < self.rows else ("column", v - self.rows)

    def many(self, handles: Iterable[Node]) -> list[Any]:
        return [self.label(v) for v in as_list(handles)]

    def find(self, label: Any) -> Node:
        side, index = label if isinstance(label, tuple) and len(label) == 2 else ("row", label)
        first, count = {"row": (0, self.rows), "column": (self.rows, self.columns)}.get(side, (0, 0))
        at = POSITIONS.find(index)
        return first + at if at is not NOWHERE and 0 <= at < count else NOWHERE


class Biadjacency(ArrayAdapter):
    fields = ("offsets", "indices", "rows")

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix
        self.build()

    def _saved(self) -> tuple[Any, ...]:
        return (self.matrix,)

    def stamp(self) -> Hashable:
        return self.matrix.shape, getattr(self.matrix, "nnz", None)

    def build(self) -> None:
        if len(self.matrix.shape) != 2:
            raise GraphError(f"a matrix has two dimensions, but this array has shape {self.matrix.shape}")
        self.rows, self.columns = self.matrix.shape
        self.offsets, self.indices = map(buffer, _compressed_rows(self.matrix))
        self.size, self.edge_count = self.rows + self.columns, len(self.indices)
        self.labels, self.built = RowsAndColumns(self.rows, self.columns), self.stamp()

    def refresh(self) -> Hashable:
        in_place = getattr(self.matrix, "format", None) == "csr"
        if self.stamp() != self.built or (in_place and self.matrix.indices is not self.indices.obj):
            self.build()
        return self.built

    def check(self) -> None:
        _check_compressed(self.offsets.obj, self.indices.obj, self.rows, self.columns)

    def span(self, v: int, part: int) -> tuple[int, int]:
        return (self.offsets[v], self.offsets[v + 1]) if v < self.rows else (0, 0)

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]:
        return self.indices[slot] + self.rows, slot

    def prefetch(self, v: Node) -> int:
        start, _ = self.span(v, 0)
        prefetch(self.indices, start)
        return start

    def neighbours(self, v: Node) -> Iterable[Node]:
        start, stop = self.span(v, 0)
        return map(self.rows.__add__, self.indices[start:stop])


def _compressed_rows(matrix: Any) -> tuple[Any, Any]:
    """Offsets by row, and the column of each entry."""
    height, width = matrix.shape
    if isinstance(matrix, np.ndarray):
        if matrix.dtype.kind not in "biufO":
            raise GraphError(f"a matrix must hold real numbers, but this one holds {matrix.dtype}")
        cells = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = np.nonzero((cells != 0) & (cells == cells) & (cells != np.inf) & (cells != -np.inf))
    elif matrix.format == "csr":
        _check_compressed(matrix.indptr, matrix.indices, height, width)
        return matrix.indptr, matrix.indices
    elif matrix.format == "csc":
        _check_compressed(matrix.indptr, matrix.indices, width, height)
        rows = matrix.indices[matrix.indptr[0] : matrix.indptr[-1]]
        columns = np.repeat(np.arange(width), np.diff(matrix.indptr))
    else:
        rows, columns, _ = entries_of(matrix)
        _check_indices(rows, height)
        _check_indices(columns, width)
    return row_index(height, rows, columns)[:2]


def _check_compressed(offsets: Any, indices: Any, lines: int, length: int) -> None:
    if len(offsets) != lines + 1 or offsets[0] < 0 or offsets[-1] > len(indices) or (offsets[1:] < offsets[:-1]).any():
        raise GraphError(f"the matrix is malformed: it needs {lines + 1} offsets that rise to at most {len(indices)}")
    _check_indices(indices[offsets[0] : offsets[-1]], length)


def _check_indices(indices: Any, length: int) -> None:
    if indices.dtype.kind not in "iu" or (len(indices) and not 0 <= indices.min() <= indices.max() < length):
        raise GraphError(f"the matrix is malformed: an index is not a whole number from 0 to {length - 1}")
