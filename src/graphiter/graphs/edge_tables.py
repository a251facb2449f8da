"""`from_edges`: a table with a row for each edge. An edge is its row's position."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sized
from typing import Any

import numpy as np

from graphiter.core.errors import GraphError
from graphiter.core.protocols import Adapter
from graphiter.graphs.compact import Columns, compact
from graphiter.graphs.node_numbering import as_column, number_ends

_SHAPES = "a data frame, an Arrow table, a dict of columns, or an array or list of pairs"


def from_edges(table: Any, source: Any = None, target: Any = None, directed: bool = True) -> Adapter:
    """A graph over a table of edges. It builds one index, and reads the other columns where they lie.

    `table` is a pandas or Polars frame, an Arrow table, a dict of columns, or an array or list of rows:
    `(u, v)`, `(u, v, weight)`, `(u, v, attributes)` or dicts. `source` and `target` name the columns of the ends.
    By default these are "source" and "target", or "from" and "to", in any case; and else the first two.

    >>> import graphiter as gi
    >>> roads = from_edges({"from": ["a", "b", "a"], "to": ["b", "c", "c"], "km": [2, 3, 9]})
    >>> path = gi.shortest_path(roads, "a", "c", weight="km")
    >>> path.nodes, path.edges
    (['a', 'b', 'c'], [0, 1])
    """
    columns = _plain_columns(table)
    attributes: Mapping[Any, Any]
    if columns is None:
        from graphiter.graphs.data_frames import FrameColumns, as_frame

        frame = as_frame(table)
        if frame is not None:
            attributes = FrameColumns(frame, *_end_names(frame.columns, source, target))
            size, labels, sources, targets = attributes.number_ends()
            return compact(size, sources, targets, Columns(labels, bool(directed), attributes))
        columns = _columns_of_rows(table)
    ends = _end_names(list(columns), source, target)
    if isinstance(table, Mapping) and source is None and _names_its_own_keys(columns, ends):
        raise GraphError(
            "this dict's keys are among its values, as in adjacency lists, which are a graph without from_edges: "
            "if they are columns, name them with source= and target="
        )
    size, labels, sources, targets = number_ends(columns[ends[0]], columns[ends[1]])
    attributes = {name: column for name, column in columns.items() if name not in ends}
    return compact(size, sources, targets, Columns(labels, bool(directed), attributes))


def _end_names(names: list[Any], source: Any, target: Any) -> tuple[Any, Any]:
    listing = ", ".join(map(repr, names))
    if source is None and target is None and not {"source", "target"} <= set(names):
        folded = {str(name).casefold(): name for name in reversed(names)}
        for start, end in ("source", "target"), ("from", "to"):
            if start in folded and end in folded:
                return folded[start], folded[end]
        if len(names) < 2:
            raise GraphError(f"a table of edges needs two columns for their ends, but has only {listing or 'none'}")
        return names[0], names[1]
    ends = "source" if source is None else source, "target" if target is None else target
    for name in ends:
        if name not in names:
            raise GraphError(f"the table has no column {name!r}: it has {listing}")
    return ends


def _names_its_own_keys(columns: Mapping[Any, Any], ends: tuple[Any, Any]) -> bool:
    if str(ends[0]).casefold() in ("source", "from"):
        return False
    return any(value in ends for end in ends for value in columns[end][:1000].tolist())


def _plain_columns(table: Any) -> dict[Any, Any] | None:
    """The columns of the tables that need no library, as NumPy arrays."""
    if isinstance(table, Mapping):
        columns = {name: _column(name, values) for name, values in table.items()}
        if len({len(column) for column in columns.values()}) > 1:
            lengths = ", ".join(f"{name!r} has {len(column)}" for name, column in columns.items())
            raise GraphError(f"the columns differ in length: {lengths}")
        return columns
    if isinstance(table, np.ndarray) and table.dtype.names:
        return {name: table[name] for name in table.dtype.names}
    if isinstance(table, np.ndarray) and table.size and (table.ndim > 1 or table.dtype != object):
        if table.ndim != 2 or table.shape[1] not in (2, 3):
            raise GraphError(f"an array of edges needs the shape (edges, 2) or (edges, 3), not {table.shape}")
        array = np.asarray(table) if isinstance(table, np.matrix) else table
        return dict(zip(("source", "target", "weight"), array.T, strict=False))
    return _columns_of_rows(table) if isinstance(table, list | tuple | np.ndarray) else None


def _column(name: Any, values: Any) -> Any:
    if isinstance(values, str | Mapping) or not isinstance(values, Iterable):
        raise GraphError(f"the column {name!r} is {values!r:.80}: it must be a list or an array")
    if not hasattr(values, "__array__"):
        return as_column(list(values))
    column = np.asanyarray(values)
    return column if column.ndim == 1 else as_column(list(map(tuple, column.tolist())))


def _columns_of_rows(table: Any) -> dict[Any, Any]:
    if isinstance(table, str | bytes) or not isinstance(table, Iterable):
        raise GraphError(f"from_edges takes {_SHAPES}, not a {type(table).__name__}")
    rows = list(table)
    if set(map(type, rows)) <= {tuple, list} and set(map(len, rows)) in ({2}, {3}, set()):
        names = ("source", "target", "weight")[: len(rows[0]) if rows else 2]
        columns = {name: [row[at] for row in rows] for at, name in enumerate(names)}
        if not any(issubclass(kind, Mapping) for kind in set(map(type, columns.get("weight", ())))):
            return {name: as_column(values) for name, values in columns.items()}
    records = [_record(at, row) for at, row in enumerate(rows)]
    keys = dict.fromkeys(name for record in records for name in record)
    return {name: as_column([record.get(name) for record in records]) for name in keys}


def _record(at: int, row: Any) -> Mapping[Any, Any]:
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "_fields"):  # a named tuple
        return dict(zip(row._fields, row, strict=True))
    if isinstance(row, str | bytes) or not (
        isinstance(row, Sized) and isinstance(row, Iterable) and 2 <= len(row) <= 3
    ):
        raise GraphError(f"row {at} is {row!r:.80}: it must be (u, v), (u, v, weight), (u, v, attributes) or a dict")
    source, target, *rest = row
    attributes = {} if not rest else rest[0] if isinstance(rest[0], Mapping) else {"weight": rest[0]}
    if clash := {"source", "target"} & set(attributes):
        raise GraphError(f"row {at} has an attribute {clash.pop()!r}, which is the name of an end: rename it")
    return {**attributes, "source": source, "target": target}
