"""The columns of a pandas, Polars or Arrow table, reached through Narwhals."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import narwhals as nw
import numpy as np

from graphiter.core.buffers import plain
from graphiter.core.errors import GraphError
from graphiter.graphs.node_numbering import Named, Numbering, as_column, number_ends, refuse_missing


def as_frame(table: Any) -> Any:
    """The table as a Narwhals frame, or None if it is no library's table."""
    if type(table).__name__ == "RecordBatch" and type(table).__module__.startswith("pyarrow"):
        import pyarrow

        table = pyarrow.Table.from_batches([table])
    try:
        frame = nw.from_native(table, pass_through=True)
    except nw.exceptions.DuplicateError as error:
        raise GraphError(f"the table has several columns of one name: {error}") from None
    if isinstance(frame, nw.LazyFrame):
        raise GraphError("the table is lazy: collect it first, or use sql for a table in a database")
    return frame if isinstance(frame, nw.DataFrame) else None


class FrameColumns(Mapping[Any, Any]):
    """The columns other than the ends. Each is fetched when it is asked for, so that edits and new columns are seen."""

    def __init__(self, frame: Any, source: Any, target: Any) -> None:
        self.table, self.rows = frame.to_native(), len(frame)
        self.is_pandas, self.is_arrow = frame.implementation.is_pandas_like(), frame.implementation.is_pyarrow()
        self.ends = {source: frame.get_column(source), target: frame.get_column(target)}
        self.source, self.target = source, target
        self.index = self.table.index if self.is_pandas else None
        self.arrays: dict[Any, Any] = {}  # copies, and None for a column that is known to need none

    def number_ends(self) -> Numbering:
        sources, targets = self.ends[self.source], self.ends[self.target]
        gaps = [
            (int(ids.is_null().arg_true()[0]), end)
            for end, ids in (("source", sources), ("target", targets))
            if ids.null_count()
        ]
        if gaps:
            refuse_missing(*min(gaps)[::-1])
        if len(sources) and _is_text(sources) and _is_text(targets):
            return _number_text(sources, targets)
        return number_ends(*(ids.to_numpy() if _is_numeric(ids) else _objects(ids) for ids in (sources, targets)))

    def check_rows(self) -> None:
        """Sorting or dropping rows in place gives a pandas frame a new index."""
        if len(self.table) != self.rows or (self.is_pandas and self.table.index is not self.index):
            frame = nw.from_native(self.table, eager_only=True)
            for name, ids in self.ends.items():
                if name not in frame.columns or frame.get_column(name).to_list() != ids.to_list():
                    raise GraphError("the rows of the table have changed since it was indexed: call from_edges again")
            self.index = self.table.index if self.is_pandas else None

    def __contains__(self, name: object) -> bool:
        return name in list(self)

    def __iter__(self) -> Iterator[Any]:
        # Each run comes here, and wrapping the table in Narwhals would cost more than a short search.
        names = self.table.column_names if self.is_arrow else self.table.columns
        return (name for name in names if name not in self.ends)

    def __len__(self) -> int:
        return len(list(iter(self)))

    def __getitem__(self, name: Any) -> Any:
        if name not in self:
            raise KeyError(name)
        self.check_rows()
        column = self.table[name]
        if self.is_pandas and isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf":
            return column.to_numpy()
        series = nw.from_native(column, series_only=True)
        if self.is_pandas:
            return series.to_numpy() if _is_numeric(series) and not series.null_count() else _PandasCells(series)
        if not _is_numeric(series) or series.null_count():
            return _Cells(series)
        if name not in self.arrays:
            array = series.to_numpy()
            self.arrays[name] = None if np.may_share_memory(array, series.to_numpy()) else array
        return series.to_numpy() if self.arrays[name] is None else self.arrays[name]


class _Cells:
    """A column that NumPy cannot view, as an array of objects that fetches an item at a time. A null is None."""

    dtype, ndim = np.dtype(object), 1

    def __init__(self, series: Any) -> None:
        self.series = series

    def __len__(self) -> int:
        return len(self.series)

    def __getitem__(self, row: int) -> Any:
        return self.series.item(row)

    def __setitem__(self, row: int, value: Any) -> None:
        raise GraphError("the columns of a table are read-only")

    def __reduce__(self) -> tuple[Any, ...]:
        return np.asarray, (np.fromiter(map(self.__getitem__, range(len(self))), object, len(self)),)


class _PandasCells(_Cells):
    def __init__(self, series: Any) -> None:
        self.series, self.isna = series.to_native().array, nw.get_native_namespace(series).isna

    def __getitem__(self, row: int) -> Any:
        value = self.series[row]
        return None if self.isna(value) is True else plain(value)


def _is_numeric(series: Any) -> bool:
    """Whether NumPy has a type that holds the values exactly."""
    kind = series.dtype
    return bool(kind == nw.Boolean or kind.is_float() or (kind.is_integer() and kind not in (nw.Int128, nw.UInt128)))


def _is_text(series: Any) -> bool:
    """A pandas column of objects does not count: Narwhals judges it by its first items."""
    return bool(series.dtype == nw.String and getattr(series.to_native(), "dtype", None) != np.dtype(object).name)


def _objects(series: Any) -> Any:
    return as_column(series.to_list())


def _number_text(sources: Any, targets: Any) -> Numbering:
    """The table's own library hashes the text, so that a Python string is made for each node and not for each end."""
    frames = [ids.cast(nw.String).alias("id").to_frame() for ids in (sources, targets)]
    ids = nw.concat(frames).get_column("id")
    if ids.implementation.is_pandas_like():
        positions, distinct = ids.to_native().factorize()
        names = distinct.tolist()
    else:
        names = ids.unique(maintain_order=True).to_list()
        positions = ids.replace_strict(names, range(len(names)), return_dtype=nw.Int64).to_numpy()
    labels = Named(np.fromiter(names, object, len(names)))
    return len(names), labels, positions[: len(sources)], positions[len(sources) :]
