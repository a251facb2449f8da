"""Checks an adapter against the invariants that iterators and algorithms rely on.

>>> check_adapter({"a": ["b"], "b": ["a", "b"]})
>>> from graphiter.extend import Adapter
>>> class Leaky(Adapter):
...     def handles(self):
...         return [0, 1]
...     def out(self, v):
...         return [(v + 1, None)]
>>> check_adapter(Leaky())
Traceback (most recent call last):
graphiter.testing.BrokenInvariant: Leaky breaks the invariant 'out-edges': out(1) leads to 2, which is no node
"""

from __future__ import annotations

import operator
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import zip_longest
from typing import Any

from graphiter.algorithms.paths.dijkstra import Dijkstra, distances
from graphiter.core.errors import EngineWarning, GraphError, InvalidWeight, NotNative
from graphiter.core.handles import HOLE, NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.graphs.array_adapter import ArrayAdapter
from graphiter.runtime.native.layout import Layout
from graphiter.testing.invariants import BrokenInvariant

_Arc = tuple[Node, Node, Edge]
_KINDS = {"b": (bool,), "i": (int, bool), "f": (float,)}


def check_adapter(
    graph: GraphLike, *, sources: Iterable[Any] | None = None, limit: int = 1000, native: bool = False
) -> None:
    """Read the whole graph in every way that it offers, and raise `BrokenInvariant` if the answers disagree.

    `graph` is anything that `graphiter.graph` takes. One without a node list needs `sources`, and is checked at
    the first `limit` nodes that they reach. With `native`, it must also compile and give the same edges natively.
    """
    adapter = dispatch.graph(graph)
    audit = _Audit(adapter, sources, limit)
    checks = {
        "structure": audit.structure,
        "node list": audit.node_list,
        "out-edges": audit.out_edges,
        "labels": audit.labels,
        "dense index": audit.dense_index,
        "neighbours": audit.neighbours,
        "slots": audit.slots,
        "values": audit.values,
        "both ways": audit.both_ways,
        "edge list": audit.edge_list,
        "in-edges": audit.in_edges,
        "heuristic": audit.heuristic,
        "stamp": audit.stamp,
    }
    for name, check in (checks | {"native": audit.native} if native else checks).items():
        try:
            check()
        except _NoSources:
            raise GraphError(f"{type(adapter).__name__} has no node list: give some nodes as sources") from None
        except Exception as error:
            failed = isinstance(error, _Failure)
            reason = str(error) if failed else f"it raised {type(error).__name__}: {error}"
            message = f"{type(adapter).__name__} breaks the invariant {name!r}: {reason}"
            raise BrokenInvariant(message, name) from (None if failed else error)


class _Failure(Exception):
    pass


class _NoSources(Exception):
    pass


def _require(condition: object, complaint: str, *values: Any) -> None:
    if not condition:
        raise _Failure(complaint.format(*(f"{value!r:.200}" for value in values)))


class _Audit:
    """One method for each invariant. Each relies on those before it."""

    def __init__(self, graph: Adapter, sources: Iterable[Any] | None, limit: int) -> None:
        self.graph, self.sources, self.limit = graph, sources, limit
        self.listed = True
        self.nodes: list[Node] = []
        self.rows: dict[Node, list[tuple[Node, Edge]]] = {}
        self.arcs: list[_Arc] = []

    def structure(self) -> None:
        self.first_stamp = self.graph.refresh()
        self.graph.check()

    def node_list(self) -> None:
        graph = self.graph
        try:
            handles = graph.handles()
        except GraphError:
            self.listed = False
            self.nodes = list(dict.fromkeys(map(graph.handle, self.sources or ())))
            if not self.nodes:
                raise _NoSources from None
            return
        self.nodes = list(handles)
        _require(len(set(self.nodes)) == len(self.nodes), "handles() gives a node twice")
        _require(list(graph.handles()) == self.nodes, "handles() gives other nodes, or another order, the second time")
        for v in self.nodes:
            _require(graph.has_node(v), "has_node({}) is false for a node of handles()", v)
        if graph.size is None:
            _require(object() not in graph, "has_node is true for a node that handles() does not give")
        else:
            for v in {*range(-1, graph.size + 1)}.difference(self.nodes):
                _require(not graph.has_node(v), "has_node({}) is true, but handles() does not give it", v)

    def out_edges(self) -> None:
        graph, known = self.graph, set(self.nodes)
        for v in self.nodes:  # without a node list, this grows
            row = self.rows[v] = [(w, e) for w, e in graph.out(v)]
            _require(_equal(list(graph.out(v)), row), "out({}) gives other edges, or another order, the second time", v)
            in_turns = list(zip_longest(graph.out(v), graph.out(v)))
            _require(_equal(in_turns, [(arc, arc) for arc in row]), "two walks over out({}) disturb each other", v)
            for w, e in row:
                _require(w in known or (not self.listed and graph.has_node(w)), _NO_NODE, v, w)
                self.arcs.append((v, w, e))
                if w not in known and len(known) < self.limit:
                    known.add(w)
                    self.nodes.append(w)

    def labels(self) -> None:
        labels = self.graph.labels
        names = [labels.label(v) for v in self.nodes]
        _require(labels.many(self.nodes) == names, "labels.many disagrees with labels.label")
        for v, name in zip(self.nodes, names, strict=True):
            _require(labels.find(name) == v, "node {} has the label {}, which leads to another handle", v, name)

    def dense_index(self) -> None:
        size, count = self.graph.size, self.graph.edge_count
        _require(count is not None or not isinstance(self.graph, ArrayAdapter), "an ArrayAdapter needs an edge_count")
        for v in self.nodes if size is not None else ():
            _require(_is_below(v, size), "the handle {} is no integer from 0 to below size = {}", v, size)
        for _, _, e in self.arcs if count is not None else ():
            _require(_is_below(e, count), "the edge {} is no integer from 0 to below edge_count = {}", e, count)

    def neighbours(self, graph: Adapter | None = None) -> None:
        graph = graph or self.graph
        for v in self.nodes:
            given, targets = list(graph.neighbours(v)), [w for w, _ in graph.out(v)]
            _require(given == targets, "neighbours({}) gives {}, but out leads to {}", v, given, targets)

    def slots(self, graph: Adapter | None = None) -> None:
        graph = graph or self.graph
        for v in self.nodes if _has_slots(graph) else ():
            given, row = _read_slots(graph, v), list(graph.out(v))
            _require(given == row, "the slots of node {} hold {}, but out gives {}", v, given, row)
            _require(len(set(row)) == len(row), "two slots of node {} hold the same edge", v)

    def values(self) -> None:
        graph = self.graph
        node_names, edge_names = graph.attribute_names()
        at_nodes = [(v, v, NOWHERE) for v in self.nodes]
        readers = [(graph.lengths(), self.arcs)]
        readers += [(graph.edge_attribute(name), self.arcs) for name in edge_names]
        readers += [(graph.node_attribute(name), at_nodes) for name in node_names]
        for reader, arcs in readers:
            for arc in arcs:
                value = _value(reader, arc)
                fits = reader.kind is None or value is None or type(value) in _KINDS[reader.kind]
                _require(fits, "a reader of kind {} gives {}, of {}", reader.kind, value, type(value))
        for v, w, e in self.arcs:
            hash(graph.edge_label(v, w, e))
            graph.edge_value(e)

    def both_ways(self) -> None:
        if self.graph.symmetric or not self.graph.directed:
            lengths = self.graph.lengths()
            forth = [(v, w, _value(lengths, (v, w, e))) for v, w, e in self.arcs if w in self.rows]
            back = [(w, v, length) for v, w, length in forth]
            _match(forth, back, "{} -> {} has no opposite", _anything)
            _match(forth, back, "{} -> {} has another length than its opposite", _equal)

    def edge_list(self) -> None:
        graph = self.graph
        if not self.listed:
            return
        arcs, count = list(graph.arcs()), graph.count_edges()
        _require(_equal(list(graph.arcs()), arcs), "arcs() gives other edges, or another order, the second time")
        both = arcs if graph.directed else arcs + [(w, v, e) for v, w, e in arcs if v != w]
        _match(both, self.arcs, "arcs() gives an edge {} -> {} that out does not", _anything)
        _match(self.arcs, both, "out gives an edge {} -> {} that arcs() does not", _anything)
        _match(arcs, self.arcs, "arcs() and out give different edges from {} to {}", _equal)
        _require(count == len(arcs), "count_edges() is {}, but arcs() gives {}", count, len(arcs))
        if graph.edge_count is not None:
            _require(len({e for _, _, e in arcs}) == len(arcs), "two edges have the same number")

    def in_edges(self) -> None:
        for exact in (True, False):
            try:
                inward = self.graph.transposed(exact)
                given = [(v, w, e) for w in self.nodes for v, e in inward.out(w) if self.listed or v in self.rows]
            except GraphError:
                if self.listed:
                    raise
                return  # without a node list there need not be in-edges
            known = [arc for arc in self.arcs if arc[1] in self.rows]
            same = _equal if self.graph.directed and (exact or not self.graph.symmetric) else _anything
            _match(given, known, "transposed() has an edge {} -> {} that out does not give", same)
            _match(known, given, "transposed() lacks an edge {} -> {}", same)
            self.neighbours(inward)
            self.slots(inward)

    def heuristic(self) -> None:
        estimate, labels = self.graph.heuristic(), self.graph.labels
        if estimate is None or not self.listed:
            return
        for v in self.nodes[:: len(self.nodes) // 4 + 1]:
            for target, distance in distances(self.graph, labels.label(v)).items():
                guess = estimate.get(v, labels.find(target), NOWHERE)
                fits = float(guess) <= float(distance) * (1 + 1e-9)
                _require(fits, "it estimates {} from {} to {}, but {} suffices", guess, v, target, distance)

    def stamp(self) -> None:
        hash(self.first_stamp)
        _require(self.graph.refresh() == self.first_stamp, "refresh() changes although the graph has not")

    def native(self) -> None:
        graph, label = self.graph, self.graph.labels.label
        run = Dijkstra(graph, sources=graph.labels.many(self.nodes), weight=1, engine="native")
        for v, w, e in self.arcs:  # all nodes are sources, so it reads their edges in order
            with warnings.catch_warnings(action="ignore", category=EngineWarning):
                given, expected = run.step()[1:], (label(v), label(w), graph.edge_label(v, w, e))
            _require(given == expected, "native code reads the edge {} where Python reads {}", given, expected)
            _require(run.engine == "native", "native code gives up at node {}: at a negative index or an overflow", v)


_NO_NODE = "out({}) leads to {}, which is no node"


def _is_below(number: Any, bound: Any) -> bool:
    return hasattr(number, "__index__") and bool(0 <= operator.index(number) < bound)


def _has_slots(graph: Adapter) -> bool:
    """A view has them if native code can read all that lies beneath it."""
    if isinstance(graph, ArrayAdapter):
        return True
    try:
        Layout([graph])
    except NotNative:
        return False
    return graph.size is not None


def _read_slots(graph: Any, v: Node) -> list[tuple[Node, Edge]]:
    """The edges in a node's slots. They are read from the last, since a paused run may go on at any."""
    parts = [0]
    while (part := graph.next_part(v, parts[-1])) >= 0:
        _require(part not in parts, "the parts of node {} go round in a circle", v)
        parts.append(part)
    arcs = [graph.arc(v, part, slot) for part in parts[::-1] for slot in range(*graph.span(v, part))[::-1]]
    return [(w, e) for w, e in arcs[::-1] if w != HOLE]


def _value(reader: Reader, arc: _Arc) -> Any:
    try:
        return reader.get(*arc)
    except InvalidWeight:  # an attribute may be missing
        return None


def _anything(a: Any, b: Any) -> bool:
    return True


def _equal(a: Any, b: Any) -> bool:
    """Equality that holds for NaN, and for arrays among an edge's data."""
    if a is b:
        return True
    if isinstance(a, list | tuple) and isinstance(b, list | tuple):
        return len(a) == len(b) and all(map(_equal, a, b))
    try:
        return bool(a == b or (a != a and b != b))
    except ValueError:
        return False


def _match(arcs: list[_Arc], others: list[_Arc], complaint: str, same: Callable[[Any, Any], bool]) -> None:
    """Require for each of `arcs` a partner of its own among `others`, with the same ends."""
    free = defaultdict(list)
    for v, w, e in others:
        free[v, w].append(e)
    for v, w, e in arcs:
        partner = next((i for i, other in enumerate(free[v, w]) if same(e, other)), -1)
        _require(partner >= 0, complaint, v, w)
        del free[v, w][partner]
