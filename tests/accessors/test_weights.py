"""Every form of `weight=`."""

import math
import operator
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support import as_csr, as_networkx

import graphiter as gi
from graphiter.extend import Accessor, Reader

EDGES = [(0, 1, 2), (1, 2, 3)]
HEIGHT = np.array([1, 10, 100])


def total(graph, weight, engine=None):
    return gi.Dijkstra(graph, 0, weight, engine=engine).run().distances[2]


@pytest.mark.parametrize(
    ("weight", "expected"),
    [
        (None, 5),
        (1, 2),
        (np.float32(0.5), 1),
        (np.array([7, 8]), 15),
        (pd.Series([7, 8], index=[5, 3]), 15),
        (lambda u, v, e: 100 * u + 10 * v + e, 131),
        (gi.on_source(HEIGHT), 11),
        (gi.on_target(HEIGHT), 110),
        (gi.on_target(lambda node: node + 0.5), 4),
        (gi.calc(lambda: 4), 8),
        (gi.calc(math.hypot, 3, 4), 10),
        (gi.calc(operator.mul, 3, 4), 24),
        (
            gi.calc(lambda a, b, c: (b - a) * c, gi.on_source(HEIGHT), gi.on_target(HEIGHT), gi.calc(lambda x: -x, -2)),
            198,
        ),
    ],
)
def test_forms_that_run_on_both_engines(weight, expected, engine):
    assert total(as_csr(3, EDGES), weight, engine) == expected


@pytest.mark.parametrize(
    ("weight", "expected"),
    [
        ({(0, 1): 7, (1, 2): 8}, 15),
        (defaultdict(lambda: 1, {(0, 1): 7}), 8),
        (gi.on_target({1: 7, 2: 8}), 15),
        (gi.on_target(pd.Series([8, 7], index=[2, 1])), 15),
        (gi.on_target([0, 7, 8]), 15),
        (gi.on_target(HEIGHT), 110),
    ],
)
@pytest.mark.parametrize("structure", [as_csr, as_networkx, lambda *_: {0: [1], 1: [2]}])
def test_forms_that_are_looked_up(weight, expected, structure):
    assert total(structure(3, EDGES), weight) == expected


def test_mappings_by_edge_name_and_in_either_direction():
    assert total(as_csr(3, EDGES), {0: 7, 1: 8}) == total(as_csr(3, EDGES), [7, 8]) == 15
    assert total(nx.path_graph(3), {(1, 0): 7, (1, 2): 8}) == 15
    assert total(nx.MultiGraph([(0, 2), (0, 2)]), {(2, 0, 0): 7, (0, 2, 1): 5}) == 5


def test_names_and_functions_on_networkx():
    graph = as_networkx(3, EDGES)
    nx.set_node_attributes(graph, dict(enumerate(np.uint8([1, 200, 200]))), "fee")
    assert total(graph, gi.calc(lambda km, fee: km * fee, "weight", gi.on_target("fee"))) == 1000
    assert total(graph, lambda u, v, edge: edge["weight"] + v) == 8


@pytest.mark.parametrize(
    ("structure", "weight", "message"),
    [
        (as_csr, np.ones(3), "needs 2 values"),
        (as_csr, gi.on_source(np.ones(2)), "needs 3 values"),
        (as_csr, "km", "no named attributes"),
        (as_csr, {0: 1}, "no value for edge 1 -> 2"),
        (as_csr, np.ma.array([1, 2], mask=[0, 1]), "edge 1 -> 2 .* no number"),
        (as_csr, lambda u, v, e: None, "no number"),
        (as_networkx, np.ones(2), "no positions"),
        (as_networkx, gi.on_target("fee"), "node 1 has no attribute 'fee'"),
        (as_networkx, gi.on_target(np.ones(2)), "node 2 is no position"),
    ],
)
def test_what_does_not_fit_is_named(structure, weight, message):
    with pytest.raises(gi.InvalidWeight, match=message):
        total(structure(3, EDGES), weight)


def test_an_accessor_that_is_its_own_reader_is_not_taken_for_a_function():
    class Zero(Accessor, Reader):
        def bind(self, graph):
            return self

        def get(self, v, w, e):
            return 0

    roads = {"a": {"b": 2}, "b": {"c": 3}}
    assert gi.shortest_path(roads, "a", "c", heuristic=Zero()).length == 5
    assert gi.shortest_path(roads, "a", "c", Zero()).length == 0
