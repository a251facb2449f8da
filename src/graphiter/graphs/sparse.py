"""SciPy's sparse matrices. CSR is read as it is; other formats get an index into their own `data`."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np

from graphiter.accessors.arrays import flat_reader
from graphiter.core.buffers import buffer, plain
from graphiter.core.compilable import Native
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.primitives import plus
from graphiter.core.protocols import Adapter, Reader
from graphiter.graphs.row_index import row_index
from graphiter.graphs.rows import IndexedRows, Rows

_CHECKED_AT_ONCE = 512  # entries; a larger matrix is checked as it is read, so that a small query stays small


def adapt(matrix: Any) -> Adapter:
    require_square(matrix.shape)
    return Csr(matrix) if matrix.format == "csr" and not _may_sum_repeats(matrix) else Indexed(matrix)


def require_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise GraphError(f"an adjacency matrix must be square, but this one has shape {shape}")


def _may_sum_repeats(matrix: Any) -> bool:
    """`scipy.sparse.csgraph` adds up repeated entries, except in CSR and CSC of float64: those are parallel edges."""
    if matrix.format not in ("csr", "csc"):
        return bool(matrix.format in ("coo", "bsr"))
    if matrix.data.dtype == np.float64:
        return False
    if not hasattr(matrix, "_has_canonical_format"):  # SciPy's own scan, which it remembers, trusts the offsets
        _compressed(matrix).check()
    return not matrix.has_canonical_format


def _compressed(matrix: Any) -> Rows:
    rows = Rows(matrix.indptr, matrix.indices)
    _check_counts(matrix)
    return rows


def _check_counts(matrix: Any) -> None:
    if len(matrix.indptr) != matrix.shape[0] + 1 or len(matrix.data) != len(matrix.indices):
        raise GraphError("the matrix is malformed: the sizes of its indptr, indices and data do not agree")


class Csr(Rows):
    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix
        self.take_arrays()

    def _saved(self) -> tuple[Any, ...]:
        return (self.matrix,)

    def take_arrays(self) -> None:
        self.hold(self.matrix.indptr, self.matrix.indices)
        _check_counts(self.matrix)
        if self.slots <= _CHECKED_AT_ONCE:
            self.check()

    def refresh(self) -> Hashable:
        if self.matrix.indptr is not self.offsets.obj or self.matrix.indices is not self.targets.obj:
            require_square(self.matrix.shape)
            self.take_arrays()
        return self.size, self.offsets[self.size]

    def lengths(self) -> Reader:
        _check_counts(self.matrix)
        return flat_reader(self.matrix.data)


class Indexed(IndexedRows):
    """An edge is its position in the flattened `data`; entries that are added up go by the first of them."""

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix
        self.build()

    def _saved(self) -> tuple[Any, ...]:
        return (self.matrix,)

    def stamp(self) -> Hashable:
        return self.matrix.shape, self.matrix.nnz

    def build(self) -> None:
        matrix, size = self.matrix, self.matrix.shape[0]
        require_square(matrix.shape)
        rows, columns, positions = entries_of(matrix)
        if len(rows) and not (min(rows.min(), columns.min()) >= 0 and max(rows.max(), columns.max()) < size):
            raise GraphError(f"the matrix is malformed: an index is outside its {size} rows and columns")
        count = len(rows) if matrix.format in ("lil", "dok") else matrix.data.size
        self.ends = (rows.tolist(), columns.tolist()) if matrix.format in ("lil", "dok") else None
        self.repeats = None
        if _may_sum_repeats(matrix):
            order = np.lexsort((columns, rows))
            again = (np.diff(rows[order]) == 0) & (np.diff(columns[order]) == 0)
            if again.any():
                self.repeats = np.full(count, -1)
                self.repeats[positions[order[:-1][again]]] = positions[order[1:][again]]
                first = np.delete(np.arange(len(rows)), order[1:][again])
                rows, columns, positions = rows[first], columns[first], positions[first]
        super().__init__(*row_index(size, rows, columns, positions))
        self.edge_count, self.built = count, self.stamp()

    def refresh(self) -> Hashable:
        if self.stamp() != self.built:
            self.build()
        return self.built

    def lengths(self) -> Reader:
        if self.ends:
            return _Lookup(self.matrix, *self.ends)
        values = flat_reader(self.matrix.data)
        return values if self.repeats is None else _Sums(values, self.repeats)


def entries_of(matrix: Any) -> tuple[Any, Any, Any]:
    """The row, the column and the position in `data` of each entry that is not the format's padding."""
    if matrix.format in ("csr", "csc"):
        major, minor, positions = _compressed(matrix).slot_arrays()
        return (major, minor, positions) if matrix.format == "csr" else (minor, major, positions)
    if matrix.format == "dia":
        diagonal, columns = np.nonzero(matrix.data)
        rows = columns - matrix.offsets[diagonal]
        inside = (rows >= 0) & (rows < matrix.shape[0]) & (columns < matrix.shape[1])
        return rows[inside], columns[inside], (diagonal * matrix.data.shape[1] + columns)[inside]
    if matrix.format == "bsr":
        height, width = matrix.blocksize
        blocks, i, j = np.nonzero(matrix.data[: matrix.indptr[-1]])
        rows = (np.searchsorted(matrix.indptr, blocks, side="right") - 1) * height + i
        return rows, matrix.indices[blocks].astype(np.int64) * width + j, (blocks * height + i) * width + j
    entries = matrix if matrix.format == "coo" else matrix.tocoo()
    if not len(entries.row) == len(entries.col) == len(entries.data):
        raise GraphError("the matrix is malformed: the sizes of its row, col and data do not agree")
    return entries.row, entries.col, np.arange(len(entries.row))


class _Sums(Reader, Native):
    """Adds to an entry those that repeat it. `repeats` chains them."""

    fields = ("values", "repeats")

    def __init__(self, values: Reader, repeats: Any) -> None:
        self.values, self.repeats = values, buffer(repeats)

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        total = plus(0, self.values.get(v, w, e))
        while self.repeats[e] >= 0:
            e = self.repeats[e]
            total = plus(total, self.values.get(v, w, e))
        return total


class _Lookup(Reader):
    """LIL and DOK keep Python objects, which are fetched one by one."""

    def __init__(self, matrix: Any, rows: list[int], columns: list[int]) -> None:
        self.matrix, self.rows, self.columns = matrix, rows, columns

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return plain(self.matrix[self.rows[e], self.columns[e]])
