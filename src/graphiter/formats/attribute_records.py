"""A graph from nodes and edges that each name their own attributes, as in GraphML, GML, JSON and Pajek."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from graphiter.core.errors import FormatError
from graphiter.formats import limits
from graphiter.formats.parser_interface import Draft
from graphiter.graphs.columns import array_of, labels_of
from graphiter.graphs.compact import Columns


class Attributes:
    """Values by name and position."""

    def __init__(self) -> None:
        self.values: dict[str, dict[int, Any]] = {}

    def add(self, position: int, values: Mapping[str, Any], line: int | None) -> None:
        for name, value in values.items():
            if name not in self.values:
                limits.check_attributes(len(self.values) + 1, 0, 0, line)
                self.values[name] = {}
            self.values[name][position] = value

    def columns(self, count: int, defaults: Mapping[str, Any] = {}) -> dict[str, Any]:
        names = list(dict.fromkeys([*self.values, *defaults]))
        limits.check_attributes(len(names), count, sum(map(len, self.values.values())))
        columns = {}
        for name in names:
            cells = [defaults.get(name)] * count
            for position, value in self.values.get(name, {}).items():
                cells[position] = value
            columns[name] = array_of(cells)
        return columns


class Records:
    """Nodes take the order in which they are declared. One that only an edge names comes after them."""

    def __init__(self) -> None:
        self.positions: dict[Any, int] = {}
        self.ends: list[Any] = []
        self.directions: list[bool | None] = []
        self.of_nodes, self.of_edges = Attributes(), Attributes()

    def add_node(self, name: Any, values: Mapping[str, Any], line: int | None) -> int:
        if name in self.positions:
            raise FormatError(f"the node {name!r:.80} is declared twice", line=line)
        position = self.positions[name] = len(self.positions)
        self.of_nodes.add(position, values, line)
        return position

    def add_edge(
        self, source: Any, target: Any, values: Mapping[str, Any], line: int | None, directed: bool | None = None
    ) -> int:
        position = len(self.directions)
        self.ends += source, target
        self.directions.append(directed)
        self.of_edges.add(position, values, line)
        return position

    def draft(
        self, directed: bool, node_defaults: Mapping[str, Any] = {}, edge_defaults: Mapping[str, Any] = {}
    ) -> Draft:
        """`directed` holds for the edges that do not say. If edges differ, the undirected ones become two."""
        positions = self.positions
        ends = np.array([positions.setdefault(name, len(positions)) for name in self.ends], np.int64)
        one_way = np.array([directed if each is None else each for each in self.directions], bool)
        is_directed = bool(one_way.any()) if len(one_way) else directed
        of_edges = self.of_edges.columns(len(one_way), edge_defaults)
        of_nodes = self.of_nodes.columns(len(positions), node_defaults)
        columns = Columns(labels_of(list(positions)), is_directed, of_edges, of_nodes)
        two_way = ~one_way if is_directed and not one_way.all() else None
        return Draft(len(positions), ends[0::2], ends[1::2], columns, two_way)


def name_by_label(columns: Columns, size: int) -> None:
    """For formats that number nodes and label them: the labels are the nodes if each node has one of its own."""
    of_nodes = dict(columns.of_nodes)
    labels = of_nodes["label"].tolist() if "label" in of_nodes else [None]
    if all(isinstance(label, str | int) and label != "" for label in labels) and len(set(labels)) == size:
        del of_nodes["label"]
        of_nodes.setdefault("id", array_of(columns.labels.many(range(size))))
        columns.labels, columns.of_nodes = labels_of(labels), of_nodes
