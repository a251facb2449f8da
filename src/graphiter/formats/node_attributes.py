"""`node_attributes=`: a second table, whose first column names nodes."""

from __future__ import annotations

from typing import Any

import numpy as np

from graphiter.core.errors import FormatError, GraphError
from graphiter.core.protocols import Adapter
from graphiter.formats.column_types import is_integer
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Options
from graphiter.formats.registry import detect, parser
from graphiter.graphs.columns import array_of
from graphiter.graphs.compact import Compact


def attach(graph: Adapter, file: Any, edges: Source, options: Options) -> None:
    """Look each node up in the table. Rows about other nodes add nothing to the graph."""
    if not isinstance(graph, Compact):
        raise GraphError("the nodes of a map or a TSPLIB file take no table of attributes")
    with Source(file, edges.given_encoding) as source:
        source.open()
        names, columns = _read(source, Options(header=True, decimal=options.decimal))
        rows, seen = np.full(graph.size, -1), set()
        for row, name in enumerate(names):
            if isinstance(name, list | dict):
                raise FormatError(f"{name!r:.80} cannot be a node")
            if name in seen:
                raise FormatError(f"the node {name!r:.80} has more than one row")
            seen.add(name)
            spellings = [name, int(name)] if isinstance(name, str) and is_integer(name) else [name, str(name)]
            if found := [label for label in spellings if label in graph]:
                rows[graph.handle(found[0])] = row
        if clashes := [name for name in columns if name in graph.columns.of_nodes]:
            raise FormatError(f"the nodes have the attribute {clashes[0]!r} already")
        missing = int((rows < 0).sum())
        if missing == graph.size > 0:
            raise FormatError("the first column names none of the graph's nodes")
    if missing:
        source.warnings.append(f"{missing} of the graph's {graph.size} nodes have no row")
    edges.warnings += [f"in {source.name}, {message}" for message in source.warnings]
    picked = {name: _picked(column, rows) for name, column in columns.items()}
    graph.columns.of_nodes = {**graph.columns.of_nodes, **picked}


def _read(source: Source, options: Options) -> tuple[list[Any], dict[str, Any]]:
    format = detect(source)
    if format == "parquet":
        columns = parser(format).read_columns(source)
        key = next(iter(columns), None)
        return [] if key is None else columns.pop(key).tolist(), columns
    if format not in ("csv", "xlsx"):
        raise FormatError(f"the attributes of nodes must be a table, and this file is {format}")
    table = parser(format).read_table(source, options, of_nodes=True)
    return [name for piece in table.columns[0].texts() for name in piece], table.attributes()


def _picked(column: Any, rows: Any) -> Any:
    values = [*column.tolist(), None]
    return array_of([values[row] for row in rows.tolist()])
