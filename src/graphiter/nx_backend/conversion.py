"""A NetworkX graph as compressed rows, in its own order of nodes and neighbours, so that ties break alike."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import Any

import networkx as nx
import numpy as np

from graphiter.core.buffers import index_type
from graphiter.graphs.rows import Rows
from graphiter.nx_backend.lengths import HOPS, Lengths, called, stored


class Converted:
    """It suits every function, since each part is built when it is first needed. Nodes become positions."""

    def __init__(self, original: Any) -> None:
        self.original = original
        self.sides: dict[bool, Side] = {}
        self.reach: dict[str, float] = {}
        """For each kind of search, about how many nodes the last few have visited."""

    def __reduce__(self) -> tuple[Any, ...]:
        """NetworkX pickles and copies a graph with its cache, in which None is a miss."""
        return type(None), ()

    def __repr__(self) -> str:
        return f"<graphiter's form of a {type(self.original).__name__}>"

    @cached_property
    def index(self) -> dict[Any, int]:
        return {node: v for v, node in enumerate(self.original)}

    @cached_property
    def _nodes(self) -> Any:
        """Making an int anew is faster than fetching the graph's own from wherever it lies."""
        if set(map(type, self.index)) == {int}:
            with suppress(OverflowError):
                return np.fromiter(self.index, np.int64, len(self.index))
        return np.fromiter(self.index, object, len(self.index))

    def nodes(self, positions: Any) -> list[Any]:
        return self._nodes[positions].tolist()  # type: ignore[no-any-return]

    def stream(self, positions: Any) -> Iterable[Any]:
        """The same for one pass. Objects come a few at a time, to be used while they are in the CPU's cache."""
        if self._nodes.dtype != object:
            return memoryview(self._nodes[positions])
        return chain.from_iterable(self.nodes(positions[at : at + 1024]) for at in range(0, len(positions), 1024))

    def node(self, v: int) -> Any:
        return self._nodes.item(v)

    def find(self, node: Any, message: str, error: type[Exception] = nx.NodeNotFound) -> int:
        """The position of a node, or else NetworkX's error, with the node in place of {}."""
        if node not in self.original:
            raise error(message.format(node))
        return self.index[node]

    def side(self, backward: bool = False) -> Side:
        """The out-edges, or the in-edges."""
        backward = bool(backward) and self.original.is_directed()
        if backward not in self.sides:
            self.sides[backward] = Side(self, self.original._pred if backward else self.original._adj)
        return self.sides[backward]

    def forget(self, attributes: Iterable[Hashable]) -> None:
        for side in self.sides.values():
            for name in attributes:
                side.columns.pop(name, None)

    def is_interpreted(self, weight: Hashable) -> bool:
        """Whether this attribute has been read, and has turned out not to fit into an array."""
        return any(side.columns.get(weight, HOPS).engine == "python" for side in self.sides.values())

    def note(self, kind: str, visited: int) -> None:
        self.reach[kind] = (3 * self.reach.get(kind, len(self.index)) + visited) / 4


class Side:
    """An edge is its slot in `rows`. An undirected edge has two slots, and parallel edges share one."""

    def __init__(self, graph: Converted, adjacency: Any) -> None:
        self.graph, self.adjacency = graph, adjacency
        self.columns: dict[Hashable, Lengths] = {}
        rows, size = self._dicts(), len(graph.index)
        offsets = np.cumsum(np.fromiter(chain([0], map(len, rows)), np.int64, size + 1))
        self.targets = np.fromiter(map(graph.index.__getitem__, chain.from_iterable(rows)), index_type(size))
        self.offsets = offsets.astype(index_type(len(self.targets)))
        self.rows = Rows(self.offsets, self.targets)
        self.rows.directed = graph.original.is_directed()

    def _dicts(self) -> list[Any]:
        return list(map(self.adjacency.__getitem__, self.graph.index))

    def lengths(self, weight: Any) -> Lengths:
        """What NetworkX's `weight=` means."""
        if weight is None:
            return HOPS
        if callable(weight):
            node, adjacency = self.graph.node, self.adjacency
            return called(lambda v, w, e: weight(node(v), node(w), adjacency[node(v)][node(w)]))
        if weight not in self.columns:
            self.columns[weight] = stored(self._column(weight))
        return self.columns[weight]

    def _column(self, name: Hashable) -> list[Any]:
        rows = self._dicts()
        if self.graph.original.is_multigraph():
            values = [min([e.get(name, 1) for e in parallel.values()]) for row in rows for parallel in row.values()]
        else:
            values = [e.get(name, 1) for row in rows for e in row.values()]
        if len(values) != len(self.targets):
            raise RuntimeError("Graph changed without clearing its cache: call G.__networkx_cache__.clear()")
        return values

    def edges_of(self, nodes: Any) -> tuple[Any, Any]:
        """The edges that leave these nodes, in order: the index in `nodes` of each one's source, and its slot."""
        starts = self.offsets[nodes]
        degrees = self.offsets[nodes + 1] - starts
        owners = np.repeat(np.arange(len(nodes)), degrees)
        return owners, np.arange(len(owners)) + (starts - np.cumsum(degrees) + degrees)[owners]

    def ranks(self, nodes: Any, wanted: Any) -> Any:
        """The index in `nodes` of each of `wanted`, or -1. It touches no memory for other nodes."""
        ranks = np.zeros(self.rows.size, self.targets.dtype)
        ranks[nodes] = np.arange(1, len(nodes) + 1)
        return ranks[wanted] - 1
