"""The compact graph of the thesis's section 5.5.1: compressed rows, labels, and attributes in columns.

Files, tables and `freeze` all end in this form.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from graphiter.accessors.arrays import flat_reader
from graphiter.accessors.lookups import lacks
from graphiter.core.buffers import index_type, is_masked
from graphiter.core.compilable import Native, python_only
from graphiter.core.handles import Edge, Node
from graphiter.core.labels import POSITIONS, Labels
from graphiter.core.protocols import Constant, Reader
from graphiter.graphs.row_index import offsets_of, row_index
from graphiter.graphs.rows import IndexedRows, Rows


@dataclass
class Columns:
    """What a compact graph has besides its structure.

    A column is a NumPy array by position, in which a masked entry or None is a missing value.
    """

    labels: Labels = POSITIONS
    directed: bool = True
    of_edges: Mapping[str, Any] = field(default_factory=dict)
    of_nodes: Mapping[str, Any] = field(default_factory=dict)
    length: str | None = None
    """The column of the graph's own lengths. Without it they are the column "weight", or 1."""


class Compact(Rows):
    """The edges are sorted by source, so an edge's position is its slot."""

    def __init__(self, columns: Columns, edge_count: int, *index: Any) -> None:
        super().__init__(*index)
        self.columns, self.index = columns, index
        self.labels, self.directed, self.edge_count = columns.labels, columns.directed, edge_count

    def _saved(self) -> tuple[Any, ...]:
        c = self.columns
        return c.labels, c.directed, dict(c.of_edges), dict(c.of_nodes), c.length, self.edge_count, *self.index

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        return cls(Columns(*saved[:5]), *saved[5:])

    def count_edges(self) -> int:
        return self.edge_count or 0

    def lengths(self) -> Reader:
        if self.columns.length is not None:
            return self.edge_attribute(self.columns.length)
        return self.column("weight", by_node=False, default=1) if "weight" in self.columns.of_edges else Constant(1)

    def edge_attribute(self, name: str) -> Reader:
        return self.column(name, by_node=False)

    def node_attribute(self, name: str) -> Reader:
        return self.column(name, by_node=True)

    def column(self, name: str, by_node: bool, default: Any = None) -> Reader:
        columns = self.columns.of_nodes if by_node else self.columns.of_edges
        if name not in columns:
            alike = [each for each in columns if str(each).casefold() == name.casefold()]  # headers come in any case
            if len(alike) != 1:
                lacks(f"each {'node' if by_node else 'edge'} of the graph", name, list(columns))
            name = alike[0]
        column = columns[name]
        reader = flat_reader(column, by_node)
        if is_masked(column) and column.dtype.kind in "biuf":
            return _MaskedNumbers(self, name, column, by_node, default)
        return _Gaps(self, name, reader, by_node, default) if is_masked(column) or column.dtype == object else reader

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return list(self.columns.of_nodes), list(self.columns.of_edges)


class IndexedCompact(Compact, IndexedRows):
    """The edges lie in any order. An undirected graph has each in two slots, and a loop in one."""

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        """In the order of their positions."""
        sources, targets, edges = self.slot_arrays()
        _, slots = np.unique(edges, return_index=True)
        return zip(sources[slots].tolist(), targets[slots].tolist(), edges[slots].tolist(), strict=True)


class _Gaps(Reader):
    """A column that may have missing values."""

    def __init__(self, graph: Compact, name: str, values: Reader, by_node: bool, default: Any) -> None:
        self.graph, self.name, self.values, self.by_node, self.default = graph, name, values, by_node, default

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        value = self.values.get(v, w, e)
        if value is None and self.default is None:
            graph = self.graph
            columns = graph.columns.of_nodes if self.by_node else graph.columns.of_edges
            present = [name for name in columns if flat_reader(columns[name], self.by_node).get(v, w, e) is not None]
            lacks(f"node {graph.labels.label(v)!r}" if self.by_node else graph.describe(v, w, e), self.name, present)
        return self.default if value is None else value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.values.set(v, w, e, value)


class _MaskedNumbers(_Gaps, Native):
    """Native code reads the numbers and the mask side by side."""

    fields = ("numbers", "missing", "filler", "required")

    def __init__(self, graph: Compact, name: str, column: Any, by_node: bool, default: Any) -> None:
        super().__init__(graph, name, flat_reader(column, by_node), by_node, default)
        self.numbers, self.missing = flat_reader(column.data, by_node), flat_reader(column.mask, by_node)
        self.filler, self.required = column.dtype.type(default or 0).item(), default is None
        self.kind = self.numbers.kind

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        if not self.missing.get(v, w, e):
            return self.numbers.get(v, w, e)
        if self.required:
            self.refuse(v, w, e)
        return self.filler

    @python_only
    def refuse(self, v: Node, w: Node, e: Edge) -> None:
        _Gaps.get(self, v, w, e)


def compact(size: int, sources: Any, targets: Any, columns: Columns) -> Compact:
    """Index a list of edges, whose ends are arrays of positions below `size`. The columns are not copied."""
    count = len(sources)
    if not columns.directed:
        edges = np.repeat(np.arange(count, dtype=index_type(count)), 2)
        ends = np.column_stack([sources, targets])
        keep = np.ones(2 * count, bool)
        keep[1::2] = sources != targets
        index = row_index(size, ends.ravel()[keep], ends[:, ::-1].ravel()[keep], edges[keep])
        return IndexedCompact(columns, count, *index)
    if (sources[1:] >= sources[:-1]).all():
        return Compact(columns, count, offsets_of(sources, size), np.ascontiguousarray(targets, index_type(size)))
    return IndexedCompact(columns, count, *row_index(size, sources, targets))
