"""Writes GraphML."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any

import numpy as np

from graphiter.core.errors import GraphError
from graphiter.formats.csv_rows import text_of
from graphiter.formats.graphml import LENGTH, NODE_TYPE
from graphiter.formats.parser_interface import ends_by_position
from graphiter.formats.writers.text import encoded, node_texts, rows
from graphiter.graphs.columns import array_of
from graphiter.graphs.compact import Compact

_TYPES = {"b": "boolean", "i": "long", "u": "long", "f": "double"}
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)
_SPECIAL = {"inf": "INF", "-inf": "-INF", "nan": "NaN", "True": "true", "False": "false"}
_forbidden = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]").search


def chunks(graph: Compact, warn: Callable[[str], None]) -> Iterator[bytes]:
    return encoded(_lines(graph, warn))


def _lines(graph: Compact, warn: Callable[[str], None]) -> Iterator[str]:
    labels, columns = graph.labels.many(range(graph.size)), graph.columns
    names = [*map(_escaped, node_texts(labels))]
    of_graph = {NODE_TYPE: "integer"} if labels and all(type(label) is int for label in labels) else {}
    if columns.length not in (None, "weight"):
        of_graph[LENGTH] = str(columns.length)
    of_nodes, of_edges = _narrowed(columns.of_nodes, warn), _narrowed(columns.of_edges, warn)
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for owner, group in ("graph", of_graph), ("node", of_nodes), ("edge", of_edges):
        for index, (name, column) in enumerate(group.items()):
            kind = "string" if isinstance(column, str) else _TYPES.get(column.dtype.kind, "string")
            yield f'  <key id="{owner[0]}{index}" for="{owner}" attr.name="{_escaped(name)}" attr.type="{kind}"/>'
    yield f'  <graph edgedefault="{"directed" if graph.directed else "undirected"}">{_data("g", of_graph.values())}'
    for v, *values in rows(graph.size, np.arange(graph.size), *of_nodes.values()):
        yield f'    <node id="{names[v]}">{_data("n", values)}</node>'
    for v, w, *values in rows(graph.count_edges(), *ends_by_position(graph), *of_edges.values()):
        yield f'    <edge source="{names[v]}" target="{names[w]}">{_data("e", values)}</edge>'
    yield "  </graph>\n</graphml>"


def _narrowed(columns: Mapping[str, Any], warn: Callable[[str], None]) -> dict[str, Any]:
    """Objects that are all numbers become numbers. GraphML can hold all else only as text."""
    narrowed = {name: array_of(each.tolist()) if each.dtype == object else each for name, each in columns.items()}
    for name, column in narrowed.items():
        if column.dtype == object and not all(isinstance(value, str | None) for value in column):
            warn(f"the values of {name!r} are written as text: a .graphiter file keeps their types")
    return narrowed


def _data(prefix: str, values: Any) -> str:
    return "".join(
        f'<data key="{prefix}{index}">{_value(value)}</data>' for index, value in enumerate(values) if value is not None
    )


def _value(value: Any) -> str:
    return _SPECIAL.get(text := str(value), text) if isinstance(value, int | float) else _escaped(text_of(value))


def _escaped(text: str) -> str:
    if _forbidden(text := str(text)):
        raise GraphError(f"XML cannot hold the control character in {text!r:.80}: write a .graphiter file")
    return text.translate(_ESCAPES)
