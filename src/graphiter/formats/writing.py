"""`write`: any finite graph as CSV, GraphML or the native format."""

from __future__ import annotations

import dataclasses
import importlib
import io
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from typing import IO, Any

import numpy as np

from graphiter.core.errors import GraphError
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike
from graphiter.formats.atomic_write import replacing
from graphiter.formats.graphiter_format import TYPES
from graphiter.formats.input_file import split_suffix
from graphiter.formats.parser_interface import suggestion
from graphiter.graphs import dispatch
from graphiter.graphs.columns import array_of
from graphiter.graphs.compact import Compact, IndexedCompact

_WRITERS: dict[str, tuple[str, dict[str, str]]] = {
    "csv": ("delimited", {}),
    "tsv": ("delimited", {"delimiter": "\t"}),
    "graphml": ("graphml", {}),
    "graphiter": ("graphiter_format", {}),
}


def write(graph: GraphLike, file: str | os.PathLike[str] | IO[Any], format: str | None = None) -> None:
    """Write the graph to a path, an open file, or "-" for standard output.

    `format` is "csv", "tsv", "graphml" or "graphiter", and by default the path's suffix. A further suffix .gz, .bz2
    or .xz compresses. A path gets the whole new file or keeps the old one. A warning names what a format cannot hold.

    >>> import io
    >>> write({"a": {"b": 2}, "b": {"c": 3}}, text := io.StringIO(), "csv")
    >>> print(text.getvalue(), end="")
    source,target,weight
    a,b,2
    b,c,3
    """
    format, packing = output_format(file, format)
    graph = _in_arrays(dispatch.graph(graph))
    module, options = _WRITERS[format]
    losses: list[str] = []
    chunks = importlib.import_module(f"graphiter.formats.writers.{module}").chunks(graph, losses.append, **options)
    if isinstance(file, str) and file == "-":
        sys.stdout.flush()
        _pour(chunks, getattr(sys.stdout, "buffer", sys.stdout), format)
    elif not isinstance(file, str | os.PathLike):
        _pour(chunks, file, format)
    else:
        with replacing(file) as opened:
            if packing == "gzip":  # without the temporary file's name and time, so that equal graphs give equal files
                packed = importlib.import_module(packing).GzipFile("", "wb", 6, opened, mtime=0)
            else:
                packed = importlib.import_module(packing).open(opened, "wb") if packing else None
            if packed is None:
                opened.writelines(chunks)
            else:
                with packed:
                    packed.writelines(chunks)
    for message in losses:
        warnings.warn(message, stacklevel=2)


def _in_arrays(graph: Adapter) -> Compact:
    """The graph in compact form, with each column an array of objects or of one of the native format's types."""
    if not isinstance(graph, Compact):
        from graphiter.algorithms.traversal.freeze import freeze

        graph = freeze(graph)
    assert isinstance(graph, Compact)
    of_edges, of_nodes = (_arrays(each) for each in (graph.columns.of_edges, graph.columns.of_nodes))
    columns = dataclasses.replace(graph.columns, of_edges=of_edges, of_nodes=of_nodes)
    return (IndexedCompact if len(graph.index) == 3 else Compact)(columns, graph.count_edges(), *graph.index)


def _arrays(columns: Mapping[Any, Any]) -> dict[str, Any]:
    arrays = {str(name): _array(column) for name, column in columns.items()}
    if len(arrays) < len(columns):
        raise GraphError(f"two of the attributes {list(columns)!r:.200} would be written under one name")
    return arrays


def _array(column: Any) -> Any:
    if not isinstance(column, np.ndarray):  # a data frame's own
        return array_of([column[row] for row in range(len(column))])
    if column.dtype.kind in "Mm":  # as Python's own types, unless those would round
        coarse = column.astype(f"{column.dtype.kind}8[us]")
        column = coarse if np.array_equal(coarse, column, equal_nan=True) else column.astype(str)
    return column if column.dtype.name in (*TYPES, "object") else array_of(column.tolist())


def output_format(file: Any, format: str | None) -> tuple[str, str | None]:
    """The format and the compression."""
    is_path = isinstance(file, str | os.PathLike)
    if not is_path and not hasattr(file, "write"):
        raise GraphError(f"write takes the graph, and then a path or an open file: not a {type(file).__name__}")
    suffix, packing = split_suffix(os.fsdecode(file) if is_path else str(getattr(file, "name", "")))
    if is_path and packing not in (None, "gzip", "bz2", "lzma"):
        raise GraphError("a file can be compressed as .gz, .bz2 or .xz")
    if format is None and suffix[1:] not in _WRITERS:
        raise GraphError(
            f"the file's name must end in one of {', '.join(f'.{name}' for name in _WRITERS)}, "
            "or format= (--output-format) must name one of these"
        )
    if format is not None and format not in _WRITERS:
        raise GraphError(f"the format {format!r} cannot be written.{suggestion(format, _WRITERS)}")
    return format or suffix[1:], packing


def _pour(chunks: Iterable[Any], file: IO[Any], format: str) -> None:
    is_text = isinstance(file, io.TextIOBase) or getattr(file, "encoding", None) is not None
    if is_text and format == "graphiter":
        raise GraphError("the native format needs a file that is open in binary mode")
    for chunk in chunks:
        file.write(chunk.decode() if is_text else chunk)
