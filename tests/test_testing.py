"""`check_adapter` passes every shipped adapter and stack of views, and names what a broken adapter breaks."""

import itertools
import pickle

import networkx as nx
import numpy as np
import pytest
from structures import STRUCTURES, VIEWS
from support import as_csr, random_edges

import graphiter as gi
from graphiter.core.labels import Labels
from graphiter.core.primitives import is_plain
from graphiter.extend import HOLE, Adapter, ArrayAdapter, Reader
from graphiter.testing import BrokenInvariant, check_adapter


@pytest.mark.parametrize("structure", STRUCTURES)
def test_every_adapter_under_every_stack_of_views(structure):
    stacks = [stack for depth in range(4) for stack in itertools.product(VIEWS, repeat=depth)]
    for seed, stack in enumerate(stacks):
        graph = STRUCTURES[structure](*random_edges(seed, most_nodes=6))
        for view in stack:
            graph = VIEWS[view](graph)
        check_adapter(graph)


@pytest.mark.parametrize("view", [gi.graph, *VIEWS.values()])
def test_a_symmetric_graph_under_views(view):
    half = as_csr(*random_edges(5))
    check_adapter(view(gi.graph((half + half.T).tocsr(), symmetric=True)))


def test_data_that_is_not_equal_to_itself():
    check_adapter({"a": {"b": float("nan")}})
    check_adapter(gi.undirected(nx.DiGraph([(0, 1, {"shape": np.arange(3)})])))


class Ring(Adapter):
    def handles(self):
        return range(4)

    def out(self, v):
        return [((v + 1) % 4, v), ((v + 2) % 4, v + 4)]


class ArrayRing(ArrayAdapter):
    fields = ("size",)
    size, edge_count = 4, 8

    def span(self, v, part):
        return 0, 3

    def arc(self, v, part, slot):
        return (v + slot) % self.size if slot else HOLE, 2 * v + slot - 1


class Endless(Adapter):
    def out(self, v):
        return [(v + 1, None), (2 * v, None)]


class Three(Reader):
    kind = "i"

    def get(self, v, w, e):
        return 3


class Lying(Three):
    def get(self, v, w, e):
        return 0.5


class Source(Reader):
    def get(self, v, w, e):
        return v


class Halved(Labels):
    def label(self, v):
        return v // 2


def broken(base, **members):
    return type("Broken", (base,), members)()


def shared_cursor(self, v):
    self.rest = Ring.out(self, v)
    while self.rest:
        yield self.rest.pop(0)


def malformed(self):
    raise gi.GraphError("malformed")


def both_ways(self, v):
    return [((v + 1) % 4, v), ((v - 1) % 4, (v - 1) % 4)]


def turning(items):
    """Gives the items in another order each time."""
    turns = itertools.cycle([1, -1])
    return lambda *arguments: list(items(*arguments))[:: next(turns)]


BROKEN = [
    ("structure", "malformed", broken(Ring, check=malformed)),
    ("node list", "twice", broken(Ring, handles=lambda self: [0, 1, 2, 3, 1])),
    ("node list", "another order", broken(Ring, handles=turning(Ring.handles))),
    ("node list", r"has_node\(3\) is false", broken(Ring, has_node=lambda self, v: v != 3)),
    ("node list", "has_node is true", broken(Ring, has_node=lambda self, v: True)),
    ("node list", r"has_node\(-1\) is true", broken(ArrayRing, has_node=lambda self, v: v < 4)),
    ("out-edges", "another order", broken(Ring, out=turning(Ring.out))),
    ("out-edges", "disturb", broken(Ring, out=shared_cursor)),
    ("out-edges", "4, which is no node", broken(Ring, out=lambda self, v: [(v + 1, v)])),
    ("out-edges", "TypeError", broken(Ring, out=lambda self, v: [0, 1])),
    ("labels", "disagrees", broken(Ring, labels=Halved())),
    ("dense index", "handle 3", broken(Ring, size=3)),
    ("dense index", "edge 7", broken(ArrayRing, edge_count=7)),
    ("dense index", "needs an edge_count", broken(ArrayRing, edge_count=None)),
    ("neighbours", r"neighbours\(0\)", broken(Ring, neighbours=lambda self, v: [(v + 1) % 4])),
    ("slots", "but out gives", broken(ArrayRing, out=Ring.out)),
    ("slots", "same edge", broken(ArrayRing, arc=lambda self, v, part, slot: (v, v))),
    ("slots", "circle", broken(ArrayRing, out=Ring.out, next_part=lambda self, v, part: 0)),
    ("values", "kind 'i' gives 0.5", broken(Ring, lengths=lambda self: Lying())),
    ("values", "no edge attribute 'km'", broken(Ring, attribute_names=lambda self: ([], ["km"]))),
    ("values", "unhashable", broken(Ring, edge_label=lambda self, v, w, e: [v, w])),
    ("both ways", "no opposite", broken(Ring, directed=False)),
    ("both ways", "no opposite", broken(Ring, symmetric=True)),
    ("both ways", "another length", broken(Ring, directed=False, out=both_ways, lengths=lambda self: Source())),
    ("edge list", "that arcs.. does not", broken(Ring, arcs=lambda self: [(0, 1, 0)])),
    ("edge list", "that out does not", broken(Ring, arcs=lambda self: [(1, 0, 0)])),
    ("edge list", "different edges", broken(Ring, arcs=lambda self: [(v, w, 0) for v, w, _ in Ring.arcs(self)])),
    ("edge list", "count_edges", broken(Ring, count_edges=lambda self: 9)),
    ("edge list", "same number", broken(Ring, edge_count=2, out=lambda self, v: [(0, 0)])),
    ("in-edges", "that out does not give", broken(Ring, index_in_edges=lambda self: self)),
    ("in-edges", "lacks", broken(Ring, index_in_edges=lambda self: gi.graph({}))),
    ("heuristic", "estimates 3", broken(Ring, heuristic=lambda self: Three())),
    ("stamp", "changes", broken(Ring, refresh=lambda self: object())),
]


@pytest.mark.parametrize(("invariant", "reason", "adapter"), BROKEN)
def test_it_names_the_invariant_that_fails(invariant, reason, adapter):
    with pytest.raises(BrokenInvariant, match=f"Broken breaks the invariant '{invariant}': .*{reason}") as caught:
        check_adapter(adapter)
    assert caught.value.invariant == pickle.loads(pickle.dumps(caught.value)).invariant == invariant


def test_the_unbroken_adapters_pass():
    check_adapter(Ring())
    check_adapter(broken(Ring, directed=False, out=both_ways, lengths=lambda self: Three()))
    check_adapter(ArrayRing(), native=True)


def test_native_finds_what_does_not_compile():
    forgetful = broken(ArrayRing, fields=())
    check_adapter(forgetful)
    with pytest.raises(BrokenInvariant, match="'native'"):
        check_adapter(forgetful, native=True)


@pytest.mark.parametrize(
    ("reason", "arc"),
    [
        ("gives up", lambda self, v, part, slot: (v * 2**62 % 3 if slot == 0 else HOLE, v)),
        ("reads the edge", lambda self, v, part, slot: (int(is_plain(True)) if slot == 0 else HOLE, v)),
    ],
)
def test_native_finds_what_differs(reason, arc):
    with pytest.raises(BrokenInvariant, match=f"'native': native code {reason}"):
        check_adapter(broken(ArrayRing, arc=arc), native=True)


def test_a_graph_without_a_node_list_is_checked_from_sources():
    with pytest.raises(gi.GraphError, match="sources"):
        check_adapter(Endless())
    check_adapter(gi.filtered(Endless(), nodes=lambda v: v % 3), sources=[1])
    late = broken(Endless, neighbours=lambda self, v: [v + 1, 2 * v] if v < 50 else [])
    check_adapter(late, sources=[1], limit=10)
    with pytest.raises(BrokenInvariant, match="'neighbours'"):
        check_adapter(late, sources=[1])
