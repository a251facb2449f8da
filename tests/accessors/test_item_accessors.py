"""The accessors of table 5.1: what they read and write, on both engines."""

import math
import pickle
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import pytest
from support import as_csr

import graphiter as gi

CHAIN = as_csr(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1)])
KINDS = np.array([2, 0, 1], np.uint8)
KM = np.array([5, 250, 7], np.uint8)
ROADS = np.array([(2, 0.5), (0, 1.5), (1, 2.0)], [("kind", "u1"), ("km", "f8")])  # packed, so "km" is not aligned
TOWNS = np.array([((0, h),) for h in (1, 2, 4, 8)], [("place", [("x", "i4"), ("height", "i4")])])


@dataclass
class Road:
    km: float

    def miles(self):
        return self.km / 2

    def set_miles(self, miles):
        self.km = miles * 2


@pytest.mark.parametrize(
    ("accessor", "lengths"),
    [
        (gi.constant(2), [2, 2, 2]),
        (gi.calc(lambda u, v, e: 100 * u + 10 * v + e, *map(gi.item, ["source", "target", "edge"])), [10, 121, 232]),
        (gi.handler(np.array([10, 20, 30]), KINDS), [30, 10, 20]),
        (gi.handler(np.array([9, 1]), KM > 6), [9, 1, 1]),
        (gi.member("km", gi.handler(ROADS, gi.member("kind", ROADS))), [2.0, 0.5, 1.5]),
        (gi.member("height", gi.member("place", gi.on_target(TOWNS))), [2, 4, 8]),
        (gi.checked(gi.bounded(KM, 6, 100), lambda km: km + km <= 200), [6, 100, 7]),
        (gi.bounded(np.array([-1, 2**60 + 1, 1]), 0, math.inf), [0, 2**60 + 1, 1]),
    ],
)
def test_values_in_arrays_run_on_both_engines(accessor, lengths, engine):
    run = gi.Dijkstra(CHAIN, 0, pickle.loads(pickle.dumps(accessor)), engine=engine).run()
    assert run.engine == engine and list(run.distances.values()) == [sum(lengths[:i]) for i in range(4)]
    assert list(gi.EdgeIterator(CHAIN).values(accessor)) == lengths


def test_none_stands_for_the_graphs_own_lengths():
    roads = {"a": {"b": 2, "c": 9}}
    assert gi.OutIterator(roads, "a").get() == 2 and list(gi.EdgeIterator(roads).values()) == [2, 9]
    assert gi.distances(roads, "a", gi.bounded(None, 0, 5))["c"] == 5
    with pytest.raises(gi.InvalidWeight, match="the value 9"):
        gi.distances(roads, "a", gi.checked(None, lambda length: length < 5))
    with pytest.raises(gi.GraphError, match="reads an edge"):
        gi.NodeIterator(roads).get()


def test_items_and_constants_on_an_object_graph():
    it = gi.OutIterator({"a": {"b": Road(4)}}, "a")
    assert [it.get(gi.item(which)) for which in ("source", "target", "edge")] == ["a", "b", Road(4)]
    assert it.get(gi.constant("km")) == "km" and gi.NodeIterator(it.graph, "b").get(gi.item("node")) == "b"
    for fixed in (gi.item("edge"), gi.constant(1), gi.method("miles"), gi.handler((1, 2), 0)):
        with pytest.raises(gi.GraphError, match="cannot be written"):
            it.set(fixed, 3)


def test_members_and_methods_of_objects():
    road = Road(4)
    it = gi.EdgeIterator({"a": {"b": {"road": road}}})
    km, miles = gi.member("km", "road"), gi.method("miles", "road", setter="set_miles")
    it.set(km, 6)
    assert it.get(miles) == 3 == gi.distances(gi.undirected(it.graph), "b", miles)["a"]
    it.set(miles, 5)
    assert it.get(km) == road.km == 10
    with pytest.raises(gi.InvalidWeight, match="the Road at edge 'a' -> 'b' has no attribute 'kms': it has 'km'"):
        it.get(gi.member("kms", "road"))
    with pytest.raises(gi.InvalidWeight, match="no method"):
        it.get(gi.method("km", "road"))
    with pytest.raises(gi.GraphError, match="cannot be set"):
        it.set(gi.member("real", gi.constant(3)), 1)


def test_fields_of_records_are_written_in_place_and_never_rounded():
    roads, it = ROADS.copy(), gi.EdgeIterator(CHAIN, 1)
    it.set(gi.member("km", roads), 9)
    assert roads["km"].tolist() == [0.5, 9, 2]
    for name, value in [("kind", 0.5), ("km", 2**53 + 1)]:
        with pytest.raises(gi.InvalidWeight, match="exactly"):
            it.set(gi.member(name, roads), value)
    with pytest.raises(gi.InvalidWeight, match="no attribute 'kms': it has 'kind', 'km'"):
        it.get(gi.member("kms", roads))


@pytest.mark.parametrize(
    "container", [[1, 2, 3], {0: 1, 1: 2, 2: 3}, np.array([1, 2, 3]), np.array([1, 2, Fraction(3)])]
)
def test_a_handler_reads_and_writes_any_container(container):
    it, accessor = gi.EdgeIterator(CHAIN), gi.handler(container, KINDS)
    it.set(accessor, it.get(accessor) + 4)
    assert container[2] == 7
    for key in (-1, 3, 0.5, gi.constant("x"), gi.constant([])):
        with pytest.raises(gi.InvalidWeight, match=r"no value under .* edge 0 -> 1"):
            it.get(gi.handler(container, key))


def test_a_handler_adds_nothing_to_a_mapping_with_a_default():
    tolls = defaultdict(int)
    assert gi.distances(CHAIN, 0, gi.handler(tolls, gi.item("target")))[3] == 0 and not tolls


def test_errors_are_the_same_on_both_engines(engine):
    with pytest.raises(gi.InvalidWeight, match="no value under 250, the key of edge 1 -> 2"):
        gi.Dijkstra(CHAIN, 0, gi.handler(np.arange(10), KM), engine=engine).run()
    km = KM.copy()
    run = gi.Dijkstra(CHAIN, 0, gi.checked(km, lambda km: km < 100), engine=engine)
    with pytest.raises(gi.InvalidWeight, match="the value 250 of edge 1 -> 2"):
        run.run()
    km[1] = 50
    assert run.run().distances[3] == 62


def test_top_and_bottom_stand_in_when_writing():
    stored = np.zeros(4, np.uint8)
    distance = gi.bounded(gi.on_source(stored), 0, 255)
    it = gi.NodeIterator(CHAIN)
    for _ in it:
        it.set(distance, math.inf)
    assert stored.tolist() == [distance.top] * 4 and distance.bottom == 0
    gi.Dijkstra(CHAIN, 0, KM + 1, distance=distance).run()
    assert stored.tolist() == [0, 6, 255, 255]
    with pytest.raises(gi.InvalidWeight, match="NaN"):
        gi.distances(CHAIN, 0, gi.bounded(math.nan, 0, 1))


def test_a_check_guards_writing_too():
    heights = {0: 1}
    it, positive = gi.NodeIterator(CHAIN), gi.checked(gi.bounded(gi.on_source(heights), -5, 5), lambda h: h > 0)
    it.set(positive, 9)
    with pytest.raises(gi.InvalidWeight, match="the value -2 of node 0 fails"):
        it.set(positive, -2)
    assert heights == {0: 5}


@pytest.mark.parametrize(
    "make",
    [
        lambda: gi.item("vertex"),
        lambda: gi.handler(3, "km"),
        lambda: gi.member(ROADS, "km"),
        lambda: gi.method("miles", setter=3),
        lambda: gi.bounded("km", 2, 1),
        lambda: gi.bounded("km", 0, None),
        lambda: gi.checked("km", 100),
    ],
)
def test_bad_arguments(make):
    with pytest.raises(gi.InvalidWeight, match="takes"):
        make()
