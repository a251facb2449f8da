"""`read`: finds a file's format, and has the module for that format parse it."""

from __future__ import annotations

import os
import warnings
from dataclasses import replace
from typing import IO, Any

from graphiter.core.errors import FormatError, GraphError
from graphiter.core.protocols import Adapter
from graphiter.formats.input_file import Source
from graphiter.formats.parser_interface import Draft, Options, suggestion
from graphiter.formats.registry import FORMATS, detect, parser

_TABLES = ("csv", "xlsx", "parquet")
_ONLY_FOR = {
    "source": _TABLES,
    "target": _TABLES,
    "header": ("csv", "xlsx"),
    "skip": ("csv", "xlsx"),
    "decimal": ("csv", "xlsx"),
    "delimiter": ("csv",),
    "sheet": ("xlsx",),
}


def read(
    file: str | os.PathLike[str] | IO[Any],
    format: str | None = None,
    *,
    directed: bool | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    header: bool | None = None,
    skip: int = 0,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    node_attributes: str | os.PathLike[str] | IO[Any] | None = None,
    verify: bool = False,
) -> Adapter:
    r"""The graph in a file, which is a path, an open file, or "-" for standard input, compressed or not.

    The format, the encoding and a table's layout are found from the contents. Where they could be read in two
    ways, a `FormatError` names the argument that settles it. `source` and `target` are a table's columns of nodes,
    by name or by number from 1. `directed` overrides the file's own direction. `node_attributes` is a second table,
    whose first column names nodes. `verify` checks every byte of a native file, however large.

    >>> import io, graphiter as gi
    >>> roads = read(io.StringIO("From;To;km\nBonn;Köln;27,5\nKöln;Essen;68\n"))
    >>> gi.shortest_path(roads, "Bonn", "Essen")
    Path(nodes=['Bonn', 'Köln', 'Essen'], length=95.5)
    """
    options = Options(directed, source, target, header, skip, delimiter, decimal, sheet, verify)
    opened = Source(file, encoding)
    graph, _ = load(opened, format, options, node_attributes)
    for message in opened.warnings:
        warnings.warn(f"{opened.name}: {message}", stacklevel=2)
    return graph


def load(
    source: Source, format: str | None, options: Options, node_attributes: Any = None
) -> tuple[Adapter, dict[str, Any]]:
    """The graph, and what was decided in reading it."""
    if format == "tsv":  # as `write` names it
        format, options = "csv", replace(options, delimiter=options.delimiter or "\t")
    _check(format, options)
    with source:
        source.open()
        format = format or detect(source)
        for name, formats in _ONLY_FOR.items():
            if format not in formats and getattr(options, name) is not getattr(Options, name):
                raise FormatError(f"the option {name!r} is for {' and '.join(formats)}, and this file is {format}")
        graph = parser(format).parse(source, options)
        facts = {"format": format}
        if isinstance(graph, Draft):
            facts, graph = facts | graph.facts, graph.indexed(options.directed)
        elif options.directed is False and graph.directed:
            from graphiter.views.undirection import undirected

            graph = undirected(graph)
        if node_attributes is not None:
            from graphiter.formats.node_attributes import attach

            attach(graph, node_attributes, source, options)
    return graph, facts


def _check(format: str | None, options: Options) -> None:
    if format is not None and format not in FORMATS:
        raise GraphError(f"there is no format {format!r}.{suggestion(format, FORMATS, 40)}")
    delimiter = options.delimiter
    if delimiter is not None and (not isinstance(delimiter, str) or len(delimiter) != 1 or delimiter in '"\r\n\0'):
        raise GraphError(f"the delimiter must be one character, and no quotation mark or line end: not {delimiter!r}")
    if options.decimal not in (None, ".", ","):
        raise GraphError(f"the decimal mark must be '.' or ',', not {options.decimal!r}")
    if not isinstance(options.skip, int) or options.skip < 0:
        raise GraphError(f"skip must be a number of lines, not {options.skip!r}")
    for name in "header", "directed":
        if not isinstance(getattr(options, name), bool | None):
            raise GraphError(f"{name} must be True, False or None, not {getattr(options, name)!r}")
