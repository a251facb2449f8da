"""Runs a search from given sources, and builds NetworkX's dicts in bulk from the arrays that it leaves."""

from __future__ import annotations

import math
import sys
from bisect import bisect_left
from collections.abc import Iterator
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from graphiter.algorithms.paths.dijkstra import Dijkstra
from graphiter.algorithms.traversal.bfs import BFS
from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import NOWHERE
from graphiter.nx_backend.conversion import Side
from graphiter.nx_backend.lengths import HOPS, IRREGULAR, Lengths
from graphiter.runtime.stores.node_lists import NodeList


class Tree:
    """The nodes that a search has visited, in its order, of which the first `roots` are the sources."""

    def __init__(self, side: Side, search: Any, lengths: Lengths, roots: int) -> None:
        self.side, self.search, self.lengths, self.roots = side, search, lengths, roots
        self.order = order_of(search)

    @property
    def root(self) -> Any:
        return self.side.graph.node(self.order[0])

    @cached_property
    def nodes(self) -> list[Any]:
        return self.side.graph.nodes(self.order)

    @cached_property
    def links(self) -> tuple[Any, Any]:
        """The parent of each node after the roots and, unless the search was breadth-first, the edge from it."""
        nodes = self.order[self.roots :]
        if isinstance(self.search, BFS):
            return parents_in(self.search, nodes), None
        parents, edges = self.search._stores.tree.take(nodes)
        return np.asarray(parents, np.intp), np.asarray(edges, np.intp)

    def parent_ranks(self) -> Any:
        return self.side.ranks(self.order, self.links[0])

    def keys(self) -> Any:
        """The distances as the search has computed them, in an array."""
        if isinstance(self.search, BFS):
            sizes = np.diff(layer_bounds(self.roots, self.parent_ranks()))
            return np.repeat(np.arange(len(sizes)), sizes)
        distance = self.search._stores.distance
        if self.search.engine == "native":
            return np.asarray(distance.column(self.order))
        return np.fromiter(distance.take(self.order.tolist()), object)

    def values(self) -> list[Any]:
        """The distances as NetworkX gives them, where a source's is the int 0."""
        own = self.lengths.own
        if own is None:
            values: list[Any] = self.keys().tolist()
            values[: self.roots] = [0] * self.roots
            return values
        values = [0] * self.roots
        for parent, e in zip(self.parent_ranks().tolist(), self.links[1].tolist(), strict=True):
            values.append(values[parent] + own[e])
        return values

    def distances(self) -> dict[Any, Any]:
        """Building this dict takes longer than the search, so no list is made on the way if that can be helped."""
        in_array = self.lengths.own is None and self.search.engine == "native"
        values = memoryview(self.keys()) if in_array else self.values()
        distances = dict(zip(self.side.graph.stream(self.order), values, strict=True))
        for root in self.side.graph.nodes(self.order[: self.roots]):
            distances[root] = 0
        return distances

    def paths(self, inward: bool = False) -> dict[Any, list[Any]]:
        """For each node the path from its root, or to it."""
        paths = [[node] for node in self.nodes[: self.roots]]
        for parent, node in zip(self.parent_ranks().tolist(), islice(self.nodes, self.roots, None), strict=True):
            paths.append([node] + paths[parent] if inward else paths[parent] + [node])
        return dict(zip(self.nodes, paths, strict=True))

    def predecessors(self, cutoff: Any = None) -> dict[Any, list[Any]]:
        """For each node, in the order in which they were first met, all that precede it on shortest paths."""
        side, keys = self.side, self.keys()
        owners, slots = side.edges_of(self.order)
        targets = side.targets[slots]
        sums = keys[owners] + self.lengths.of(self.order[owners], targets, slots)
        ranks = side.ranks(self.order, targets)
        met = (ranks >= 0) & (sums < math.inf if cutoff is None else sums <= cutoff)
        owners, ranks, sums = owners[met], ranks[met], sums[met]
        tight = sums == keys[ranks]
        nodes, lists = self.nodes, [[] for _ in self.nodes]  # type: ignore[var-annotated]
        for v, w in zip(owners[tight].tolist(), ranks[tight].tolist(), strict=True):
            lists[w].append(nodes[v])
        ranks = np.concatenate([np.arange(self.roots), ranks])
        first = np.sort(np.unique(ranks, return_index=True)[1])
        return {nodes[w]: lists[w] for w in ranks[first].tolist()}


def grow(side: Side, sources: list[int], lengths: Lengths = HOPS, cutoff: Any = None) -> Tree:
    """The shortest paths from distinct sources, as far as `cutoff`."""
    kind, search = "whole" if cutoff is None else "bounded", _begin(side, sources, lengths, cutoff)
    settle(search, lengths, cutoff=cutoff, short=_is_short(side, side.graph.reach.get(kind, math.inf)))
    side.graph.note(kind, len(search._listing()))
    return Tree(side, search, lengths, len(sources))


def grow_each(side: Side, lengths: Lengths = HOPS, cutoff: Any = None) -> Iterator[Tree]:
    """The tree of each node in turn. They share their storage, so each lasts until the next is asked for."""
    if lengths.irregular:  # now, while NetworkX can still take over
        raise NotImplementedError(IRREGULAR)

    def trees() -> Iterator[Tree]:
        search: Any = None
        for v in range(side.rows.size):
            short = search is None or _is_short(side, len(search._listing()))
            search = _begin(side, [v], lengths, cutoff) if short else search.reset(v)
            settle(search, lengths, cutoff=cutoff, short=short)
            yield Tree(side, search, lengths, 1)

    return trees()


def _is_short(side: Side, visited: float) -> bool:
    """Whether interpreting a search costs less than clearing arrays of the graph's size."""
    return visited < side.rows.size / 512


def _begin(side: Side, sources: list[int], lengths: Lengths, cutoff: Any) -> Any:
    """With lengths of 1, Dijkstra's order and tree are those of a breadth-first search, and it can stop at a depth."""
    if lengths is HOPS and cutoff is None:
        return BFS(side.rows, sources=sources)
    return Dijkstra(side.rows, sources=sources, weight=lengths.weight, engine=lengths.engine)


def settle(search: Any, lengths: Lengths, target: Any = NOWHERE, cutoff: Any = None, short: bool = False) -> None:
    """NetworkX keeps the sources whatever the cutoff, and goes on over a negative edge until it contradicts itself."""
    steps = sys.maxsize if short else None  # a run with a budget begins interpreted
    try:
        if isinstance(search, BFS):
            search.run(steps)
        elif cutoff is None or not cutoff < 0:
            search.run(steps, target=target, limit=None if cutoff != cutoff else cutoff)
        elif lengths.irregular:
            raise NotImplementedError(IRREGULAR)
        else:
            search.run(targets=search.options["sources"])
    except InvalidWeight as error:
        if _contradicts(search, target):
            raise ValueError("Contradictory paths found:", "negative weights?") from error
        raise NotImplementedError(IRREGULAR) from error


def _contradicts(search: Dijkstra, target: Any) -> bool:
    """Whether an edge of the current node improves a settled one, or would once it is crossed there and back."""
    v, settled, weight = search.current, search.distances, search.inputs["weight"]
    for w, e in search.graph.out(v):
        length = weight.get(v, w, e)
        if w in settled and settled[v] + length < settled[w]:
            return True
        if length < 0 and not search.graph.directed and target is NOWHERE:
            return True
    return False


def hop_limit(cutoff: Any) -> int | None:
    """NetworkX takes another layer for as long as the depth is below the cutoff."""
    if cutoff is None or cutoff == math.inf:
        return None
    return math.ceil(cutoff) if cutoff > 0 else 0


def order_of(run: Any, start: int = 0) -> Any:
    """The nodes that a run has found. A breadth-first search has also visited them once it has finished."""
    return as_array(run._stores.frontier if isinstance(run, BFS) else run._listing(), start)


def as_array(nodes: NodeList, start: int = 0) -> Any:
    return np.asarray(nodes.part(start), np.intp)


def parents_in(traversal: Any, nodes: Any) -> Any:
    """The parent of each of the nodes, or -1."""
    parents = traversal._stores.parent.values
    if traversal.engine == "native":
        return parents.obj[nodes]
    return np.array([parents.get(v, -1) for v in nodes.tolist()], np.intp)


def layer_bounds(roots: int, parent_ranks: Any) -> list[int]:
    """Where the layers of a first-in first-out order begin and end: each holds the children of the one before."""
    bounds, ranks = [0, roots], memoryview(parent_ranks)
    while bounds[-1] < roots + len(ranks):
        bounds.append(roots + bisect_left(ranks, bounds[-1], bounds[-1] - roots))
    return bounds


def batches(side: Side, run: Any, store: NodeList, start: int = 0) -> Iterator[Any]:
    """The nodes of a store as the run finds them, ever more at a time, so that a caller who stops early pays little."""
    steps = 256
    try:
        while not run.finished:
            run.run(steps)
            nodes = as_array(store, start)
            start, steps = start + len(nodes), 4 * steps
            yield nodes
    finally:
        side.graph.note("lazy", start)
