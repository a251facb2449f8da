"""Writes a row for each edge. An undirected graph says so in the column Type, as Gephi's tables do."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np

from graphiter.core.errors import GraphError
from graphiter.formats.csv_rows import csv_cell, csv_line
from graphiter.formats.parser_interface import ends_by_position
from graphiter.formats.text_table import own_length
from graphiter.formats.writers.text import encoded, node_texts, rows
from graphiter.graphs.compact import Columns, Compact

_ENDS = [("source", "target"), ("from", "to"), ("src", "dst"), ("origin", "destination")]


def chunks(graph: Compact, warn: Callable[[str], None], delimiter: str = ",") -> Iterator[bytes]:
    columns, (sources, targets) = dict(graph.columns.of_edges), ends_by_position(graph)
    labels = graph.labels.many(range(graph.size))
    texts = node_texts(labels)
    if odd := [text for text in texts if not text or "\r" in text]:
        raise GraphError(f"a table cannot hold a node called {odd[0]!r}: write a .graphml or .graphiter file")
    cells = [csv_cell(text if label is None else label) for label, text in zip(labels, texts, strict=True)]
    taken = {str(name).casefold() for name in columns}
    ends = next((pair for pair in _ENDS if taken.isdisjoint(pair) and pair[0] not in texts), ("_source", "_target"))
    lost = [f"the node attribute {name!r}" for name in graph.columns.of_nodes]
    has_edge = np.zeros(graph.size, bool)
    has_edge[sources] = has_edge[targets] = True
    if not has_edge.all():
        lost.insert(0, f"the nodes without an edge ({graph.size - has_edge.sum()})")
    kinds = {str(value).lower() for name in columns if name.casefold() == "type" for value in columns[name]}
    if not graph.directed and "type" not in taken:
        columns["Type"] = np.broadcast_to(np.array("Undirected", object), len(sources))
    elif not graph.directed and kinds != {"undirected"}:
        lost.append("that the graph is undirected")
    elif graph.directed and kinds in ({"undirected"}, {"directed", "undirected"}):
        lost.append("that each edge leads one way, whatever its type says")
    lost += _lost_lengths(graph.columns)
    if lost:
        warn(f"a table of edges leaves out {', '.join(lost)}: a .graphml or .graphiter file keeps everything")
    lines = (
        delimiter.join([cells[v], cells[w], *map(csv_cell, values)])
        for v, w, *values in rows(len(sources), sources, targets, *columns.values())
    )
    for chunk in encoded(chain([csv_line([*ends, *columns], delimiter)], lines)):
        if b"\0" in chunk:
            raise GraphError("a table cannot hold a text with a zero byte: write a .graphiter file")
        yield chunk


def _lost_lengths(columns: Columns) -> list[str]:
    """How the graph's own lengths differ from those that `read` finds in the table."""
    found, weights = own_length(columns.of_edges), columns.of_edges.get("weight")
    if columns.length is not None:
        return [] if columns.length == found else [f"that the lengths are {columns.length!r}"]
    if weights is None:
        return [] if found is None else [f"that every edge counts 1, and not its {found!r}"]
    if np.ma.is_masked(weights) or (weights.dtype == object and None in weights.tolist()):
        return ["that an edge without a weight counts 1"]
    return []
