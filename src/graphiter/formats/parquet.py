"""Parquet tables, through PyArrow. Columns keep their types."""

from __future__ import annotations

from typing import Any

import numpy as np

from graphiter.core.errors import FormatError, GraphError
from graphiter.formats import limits
from graphiter.formats.input_file import Source, damage, extra
from graphiter.formats.parser_interface import Draft, Options
from graphiter.formats.table_headers import Head, choose_ends, column_names
from graphiter.formats.text_table import table_draft
from graphiter.graphs.columns import array_of
from graphiter.graphs.node_numbering import number_ends


def read_columns(source: Source) -> dict[str, Any]:
    parquet = extra("pyarrow.parquet", "parquet")
    with damage("the Parquet file"):
        file = parquet.ParquetFile(source.seekable())
        limits.declared(str(file.metadata.num_rows), "rows", None)
        if file.metadata.num_columns > limits.COLUMNS:
            raise FormatError(f"there are more columns than the limit of {limits.COLUMNS:,}")
        table = file.read(use_threads=False)
        table.validate(full=True)
        names = column_names(Head(table.column_names, 0, True))
        columns = zip(names, table.columns, strict=True)
        return {name: _array(column) for name, column in columns if not name.startswith("__index_level_")}


def _array(column: Any) -> Any:
    import pyarrow.types as kinds

    if not (kinds.is_integer(column.type) or kinds.is_floating(column.type)):
        return array_of(column.to_pylist())
    if not column.null_count:
        return column.to_numpy()
    return np.ma.MaskedArray(column.fill_null(0).to_numpy(), column.is_null().to_numpy())


def parse(source: Source, options: Options) -> Draft:
    columns = read_columns(source)
    names = list(columns)
    keys = [names[index] for index in choose_ends(Head(names, 0, True), names, options)]
    try:
        ends = number_ends(*map(columns.pop, keys))
    except GraphError as error:
        raise FormatError(str(error)) from None
    return table_draft(ends, columns, {"source_column": keys[0], "target_column": keys[1]})
