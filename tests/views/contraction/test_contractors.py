"""The cycle, two-path and n-path contractors, each with both coordinators."""

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph
from support import as_csr

import graphiter as gi

TREE = {1: 0, 2: 1, 3: 2, 4: 1, 5: 4, 6: 5, 7: 0, 8: 4}


@pytest.fixture(params=["trees", "flat", "union-find"])
def realisation(request):
    return request.param


@pytest.fixture(params=["objects", "arrays"])
def view(request, realisation):
    graph = nx.complete_graph(10)
    return gi.ContractedGraph(graph if request.param == "objects" else nx.to_scipy_sparse_array(graph), realisation)


@pytest.mark.parametrize("pairwise", [False, True])
@pytest.mark.parametrize(
    ("method", "start", "predecessor", "members"),
    [
        ("contract_cycle", 2, {1: 3, 2: 1, 3: 2, 4: 3}, [2, 1, 3]),
        ("contract_paths", [3, 7], TREE, [0, 1, 2, 3, 7]),
        ("contract_paths", [3, 6], TREE, [1, 2, 3, 4, 5, 6]),
        ("contract_paths", [6, 4], TREE, [4, 5, 6]),
        ("contract_paths", [8, 6, 3], TREE, [1, 4, 8, 5, 6, 2, 3]),
        ("contract_paths", [3, 6, 8, 7], TREE, [0, 1, 2, 3, 4, 5, 6, 8, 7]),
        ("contract_paths", [3], TREE, [0, 1, 2, 3]),
    ],
)
def test_shapes_and_coordinators(view, realisation, pairwise, method, start, predecessor, members):
    """Every path advances, and its last node belongs to the group: the thesis slips on both."""
    assert getattr(view, method)(start, predecessor, pairwise=pairwise) == members[0]
    assert view.members(members[-1]) == members and len(view.nodes) == 11 - len(members)
    levels = 0
    while view.is_contracted(members[0]):
        view.expand(members[0])
        levels += 1
    assert levels == (len(members) - 1 if pairwise and realisation == "trees" else 1) and len(view.nodes) == 10


def test_a_cycle_through_groups_takes_them_whole(view):
    view.contract([5, 1, 2])
    assert view.contract_cycle(1, {1: 2, 2: 3, 3: 1}) == 5 and view.members(3) == [5, 1, 2, 3]


def test_any_accessor_gives_predecessors():
    matrix = as_csr(9, sorted((v, w, 1) for w, v in TREE.items()))
    named = nx.DiGraph((v, w) for w, v in TREE.items())
    nx.set_node_attributes(named, TREE, "parent")
    for graph, predecessor in [
        (matrix, csgraph.breadth_first_order(matrix, 0)[1]),
        (matrix, [TREE.get(v, v) for v in range(9)]),
        (matrix, gi.BFS(matrix, 0).run().parent),
        (matrix, gi.on_source(TREE)),
        (named, "parent"),
        (named, TREE.get),
    ]:
        view = gi.ContractedGraph(graph)
        assert view.members(view.contract_paths(np.array([3, 7]), predecessor)) == [0, 1, 2, 3, 7]


@pytest.mark.parametrize("pairwise", [False, True])
@pytest.mark.parametrize(
    ("method", "start", "predecessor", "complaint"),
    [
        ("contract_cycle", 3, TREE, "do not lead back to 3: they end at 0"),
        ("contract_cycle", 0, {0: 1, 1: 2, 2: 1}, "do not lead back to 0: they circle at 1"),
        ("contract_cycle", 0, {0: 1, 1: "x"}, "the predecessor of 1 is 'x', which is no node"),
        ("contract_cycle", 0, {0: [1, 2]}, "which is no node"),
        ("contract_paths", [3, 9], TREE, "do not meet: they end at 0 and 9"),
        ("contract_paths", [0, 3], {0: 1, 1: 2, 2: 1}, "are no path: they circle at 1"),
        ("contract_paths", [3, 0], {0: 1, 1: 2, 2: 1}, "are no path: they circle at 1"),
        ("contract_paths", [0, 5], [None, 0], "array"),
        ("contract_paths", [], TREE, "no nodes"),
    ],
)
def test_a_map_of_the_wrong_shape_is_an_error_and_changes_nothing(
    view, pairwise, method, start, predecessor, complaint
):
    with pytest.raises(gi.GraphError, match=complaint):
        getattr(view, method)(start, predecessor, pairwise=pairwise)
    assert len(view.nodes) == 10
