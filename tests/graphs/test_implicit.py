import pickle
from fractions import Fraction
from types import MappingProxyType

import numpy as np
import pytest

import graphiter as gi
from graphiter.runtime import program_machine
from graphiter.testing import check_adapter

FORMS = {
    "list": list,
    "generator": lambda row: (w for w in row),
    "array": np.array,
    "keys": lambda row: dict.fromkeys(row).keys(),
    "dict": lambda row: dict.fromkeys(row, 1),
    "mapping": lambda row: MappingProxyType(dict.fromkeys(row, 1)),
    "attributes": lambda row: {w: {"weight": 1} for w in row},
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_each_form_of_successors(form):
    graph = gi.implicit(lambda n: form([n + 1, 3 * n]))
    check_adapter(graph, sources=[1], limit=50)
    path = gi.shortest_path(graph, 1, 10)
    assert (path.nodes, path.edges, path.length) == ([1, 3, 9, 10], [(1, 3), (3, 9), (9, 10)], 3)
    assert gi.BFS(graph, 1).run(steps=20).path(10) == path
    assert {type(node) for node in path.nodes} == {int}


def test_an_infinite_graph_is_read_only_as_far_as_the_search_goes():
    asked = []
    line = gi.implicit(lambda n: asked.append(n) or {n + 1: Fraction(1, 3)})
    assert gi.distances(line, 0, limit=1) == {n: Fraction(n, 3) for n in range(4)}
    assert asked == [0, 1, 2, 3]
    assert list(gi.DFS(line, 0).run(steps=5).order)[:3] == [0, 1, 2]


def test_a_paused_run_pickles_with_its_function():
    search = gi.Dijkstra(gi.implicit(lambda n: (w for w in (n + 1, 2 * n))), 1).run(steps=3)
    assert pickle.loads(pickle.dumps(search)).run(target=100).path(100) == search.run(target=100).path(100)


def test_a_symmetric_graph_needs_no_in_edges():
    line = gi.graph(gi.implicit(lambda n: [n - 1, n + 1]), symmetric=True)
    assert gi.BidirectionalDijkstra(line, 0, 9).run().path().length == 9


@pytest.mark.parametrize(
    "ask",
    [
        lambda graph: list(graph.nodes),
        lambda graph: len(graph.edges),
        lambda graph: gi.distance_matrix(graph, [0]),
        lambda graph: gi.bfs_order(gi.reverse(graph), 0),
        gi.strong_components,
        gi.connected_components,
        gi.topological_order,
        gi.freeze,
    ],
)
def test_asking_for_all_nodes_is_a_clear_error(ask):
    with pytest.raises(gi.GraphError, match=r"implicit graph.*list of all nodes|list of all nodes.*implicit graph"):
        ask(gi.implicit(lambda n: [n + 1]))


@pytest.mark.parametrize("row", [None, 3, "ab"])
def test_successors_that_are_no_collection_are_refused(row):
    for search in (gi.distances, gi.bfs_order):
        with pytest.raises(gi.GraphError, match="the successors of 0 are"):
            search(gi.implicit(lambda n: row), 0)


@pytest.mark.parametrize("inline_after", [0, 10**9])
@pytest.mark.parametrize("search", [gi.distances, gi.bfs_order, gi.dfs_order])
@pytest.mark.parametrize("neighbour", [[0, 1], (0, [1])])
def test_an_unhashable_neighbour_is_a_clear_error(neighbour, search, inline_after, monkeypatch):
    monkeypatch.setattr(program_machine, "INLINE_AFTER", inline_after)
    with pytest.raises(gi.GraphError, match=r"successor function.*not hashable.*'list'"):
        search(gi.implicit(lambda n: [neighbour]), 0)


def test_a_type_error_in_the_successor_function_stays_the_users():
    with pytest.raises(TypeError, match="unhashable"):
        gi.bfs_order(gi.implicit(lambda n: {[n]: 1}), 0)


def test_a_graph_is_no_function():
    with pytest.raises(gi.GraphError, match="takes a function"):
        gi.implicit({0: [1]})
