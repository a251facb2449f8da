"""Contraction and expansion against a plain model, and the view under iterators and algorithms."""

import copy
import pickle
import random
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from structures import STRUCTURES, VIEWS
from support import ROOT, as_csr, as_networkx, events_of, random_edges

import graphiter as gi
from graphiter.testing import check_adapter

REALISATIONS = ["trees", "flat", "union-find"]


@pytest.fixture(params=REALISATIONS)
def realisation(request):
    return request.param


def shaken(graph, seed, realisation="trees"):
    """A view after some contractions and expansions, each checked, and the model: the groups by representative."""
    rng, view = random.Random(seed), gi.ContractedGraph(graph, realisation)
    nodes = list(view.nodes)
    groups, levels = {v: [v] for v in nodes}, {v: [] for v in nodes}
    for _ in range(len(nodes)):
        chosen = rng.choices(nodes, k=rng.randint(2, 3))
        heads = list(dict.fromkeys(next(r for r in groups if v in groups[r]) for v in chosen))
        if rng.random() < 0.4 and len(groups[heads[0]]) > 1:
            pieces = levels[heads[0]].pop() if realisation == "trees" else {v: [v] for v in groups[heads[0]]}
            assert view.expand(chosen[0]) == list(pieces)
            groups.update(pieces)
        else:
            assert view.contract(chosen) == heads[0]
            if len(heads) > 1:
                levels[heads[0]].append(pieces := {r: groups.pop(r) for r in heads})
                groups[heads[0]] = [v for members in pieces.values() for v in members]
        assert list(view.nodes) == [v for v in nodes if v in groups]
        for r, members in groups.items():
            assert all((view.representative(v), view.members(v)) == (r, members) for v in members)
            assert view.is_contracted(r) == (len(members) > 1) and view.merged(r, chosen[0]) == (chosen[0] in members)
    return view, groups


def quotient(graph, groups):
    """The edges that the view must show, as `(source, target, name)`."""
    of = {v: r for r, members in groups.items() for v in members}
    return [(of[u], of[v], e) for u, v, e in gi.graph(graph).edges if of[u] != of[v] or len(groups[of[u]]) == 1]


@pytest.mark.parametrize("structure", [as_csr, as_networkx])
def test_it_follows_the_model(structure, realisation):
    for seed in range(60):
        graph = structure(*random_edges(seed, 20))
        before = list(gi.graph(graph).edges)
        view, groups = shaken(graph, seed, realisation)
        assert Counter(view.edges) == Counter(quotient(graph, groups))
        for twin in (copy.copy(view), pickle.loads(pickle.dumps(view)), view):
            assert isinstance(twin, gi.ContractedGraph) and list(twin.nodes) == sorted(groups)
            while contracted := [v for v in twin.nodes if twin.is_contracted(v)]:
                twin.expand(contracted[0])
            assert list(twin.edges) == list(gi.graph(graph).edges) == before


BASES = {
    **STRUCTURES,
    **{f"{name} view": lambda n, edges, view=view: view(as_csr(n, edges)) for name, view in VIEWS.items()},
    "contracted view": lambda n, edges: shaken(gi.undirected(as_csr(n, edges)), n)[0],
    "contracted objects": lambda n, edges: shaken(as_networkx(n, edges), n)[0],
    "symmetric": lambda n, edges: gi.graph(as_networkx(n, edges, nx.Graph).to_directed(), symmetric=True),
    "mutable": lambda n, edges: gi.Graph([edge[:2] for edge in edges]),
    "grid": lambda n, edges: gi.grid(np.arange(3.0 * n).reshape(3, n), diagonal=True),
    "complete": lambda n, edges: gi.complete(n),
}


@pytest.mark.parametrize("base", BASES)
def test_it_is_a_sound_adapter_on_every_structure(base):
    for seed in range(9):
        view, _ = shaken(BASES[base](*random_edges(seed)), seed, REALISATIONS[seed % 3])
        check_adapter(view)


@pytest.mark.parametrize("structure", [as_csr, as_networkx])
@pytest.mark.parametrize("top", VIEWS)
def test_views_stack_on_it(structure, top):
    for seed in range(6):
        check_adapter(VIEWS[top](shaken(structure(*random_edges(seed)), seed)[0]))


def test_native_code_reads_the_same_edges(realisation):
    for seed in range(10):
        view, _ = shaken(as_csr(*random_edges(seed, 20)), seed, realisation)
        assert events_of(gi.DFS(view, engine="native")) == events_of(gi.DFS(view, engine="python"))


def walked(iterator):
    found = []
    while iterator.valid:
        found.append((iterator.source, iterator.target, iterator.edge))
        iterator.forward()
    return Counter(found)


@pytest.mark.parametrize("structure", [as_csr, as_networkx])
def test_the_four_iterators(structure, realisation):
    for seed in range(15):
        view, groups = shaken(graph := structure(*random_edges(seed)), seed, realisation)
        edges = quotient(graph, groups)
        assert list(gi.NodeIterator(view)) == sorted(groups) and walked(gi.EdgeIterator(view)) == Counter(edges)
        for v in groups:
            assert walked(gi.OutIterator(view, v)) == Counter(edge for edge in edges if edge[0] == v)
            assert walked(gi.InIterator(view, v)) == Counter(edge for edge in edges if edge[1] == v)


@pytest.mark.parametrize("structure", [as_csr, as_networkx])
def test_algorithms_see_the_contracted_graph(structure, realisation):
    for seed in range(20):
        n, edges = random_edges(seed, 20)
        view, groups = shaken(structure(n, edges), seed, realisation)
        model = nx.MultiDiGraph()
        model.add_nodes_from(groups)
        model.add_weighted_edges_from((view.representative(u), view.representative(v), d) for u, v, d in edges)
        source = min(groups)
        expected = nx.single_source_dijkstra_path_length(model, source)
        assert dict(gi.distances(view, source)) == expected
        assert all(gi.BidirectionalDijkstra(view, source, v).run().path().length == d for v, d in expected.items())
        assert set(gi.bfs_order(view, source)) == set(gi.dfs_order(view, source)) == set(expected)
        assert sorted(map(sorted, gi.strong_components(view))) == sorted(
            map(sorted, nx.strongly_connected_components(model))
        )
        assert len(gi.connected_components(view)) == nx.number_weakly_connected_components(model)


ALGORITHMS = {
    "bidirectional": lambda view, **k: gi.BidirectionalDijkstra(view, min(view.nodes), max(view.nodes), **k),
    "matching": gi.MaximumMatching,
}


@pytest.mark.parametrize("make", ALGORITHMS.values(), ids=ALGORITHMS)
def test_native_runs_take_the_same_steps_and_pickle(make):
    for seed in range(15):
        view, _ = shaken(as_csr(*random_edges(seed, 20)), seed)
        events, run = events_of(make(view, engine="python")), make(view, engine="native").run(steps=seed % 4)
        assert events_of(pickle.loads(pickle.dumps(run))) == events[seed % 4 :] == events_of(run)
        assert run.engine == "native"


def test_a_scattered_group_shows_once_with_all_its_edges_under_the_first_representative(realisation):
    """The slips of the thesis's definition 2.13."""
    view = gi.ContractedGraph({1: [2], 2: [3], 3: [4, 1], 4: [5], 5: [2, 5]}, realisation)
    view.contract(1, 3)
    assert view.contract(3, 5) == 1 and list(view.nodes) == [1, 2, 4]
    assert sorted(edge[:2] for edge in view.edges) == [(1, 2), (1, 2), (1, 4), (2, 1), (4, 1)]


@pytest.mark.parametrize("outwards", [True, False])
def test_deep_nesting(realisation, outwards):
    depth = 10_000
    view = gi.ContractedGraph(nx.path_graph(depth + 2), realisation)
    for v in range(1, depth + 1):
        view.contract(*((0, v) if outwards else (v, v - 1)))
    top = 0 if outwards else depth
    assert list(gi.bfs_order(view, top)) == [top, depth + 1]
    assert {view.representative(v) for v in range(depth + 1)} == {top}
    levels = 0
    while view.is_contracted(0):
        view.expand(0)
        levels += 1
    assert levels == (depth if realisation == "trees" else 1) and len(view.nodes) == depth + 2


def test_a_graph_without_a_node_list():
    view = gi.ContractedGraph(gi.implicit(lambda v: [v + 1]))
    view.contract(range(2, 8))
    assert gi.shortest_path(view, 0, 9).nodes == [0, 1, 2, 8, 9]


def test_errors_name_the_cause_and_change_nothing(realisation):
    view = gi.ContractedGraph({"a": ["b"], "b": ["c"], (1, 2): []}, realisation)
    view.contract("a", (1, 2))
    for call, error, complaint in [
        (lambda: view.expand("b"), gi.GraphError, "'b' cannot be expanded: it is not contracted"),
        (lambda: view.contract(["b", "c", "z"]), gi.UnknownNode, "no node 'z'"),
        (lambda: view.contract([]), gi.GraphError, "no nodes"),
        (lambda: view.contract("bc"), gi.GraphError, "not the one node 'bc'"),
        (lambda: view.members("z"), gi.UnknownNode, "no node 'z'"),
        (lambda: gi.bfs_order(view, (1, 2)), gi.UnknownNode, "is contracted: 'a' stands for it"),
        (lambda: gi.ContractedGraph({}, "heap"), gi.GraphError, "realisation must be"),
    ]:
        with pytest.raises(error, match=complaint):
            call()
    assert list(view.nodes) == ["a", "b", "c"] and (1, 2) not in view


def test_a_node_that_is_not_equal_to_itself_is_shown_but_not_contracted():
    view = gi.ContractedGraph({np.nan: [1], 1: [2]})
    view.contract(1, 2)
    assert list(gi.bfs_order(view, np.nan)) == [np.nan, 1]
    with pytest.raises(gi.GraphError, match="not equal to itself"):
        view.contract(1, np.nan)


def test_a_run_notices_a_contraction():
    view = gi.ContractedGraph(nx.path_graph(4))
    run = gi.BFS(view, 0).run(steps=1)
    view.contract(1, 1)
    run.step()
    view.contract(2, 3)
    with pytest.raises(gi.GraphError, match="changed"):
        run.run()
    assert list(run.reset()) == [0, 1, 2]


def test_the_graph_beneath_may_grow_but_not_lose_a_contracted_node(realisation):
    matrix = as_csr(3, [(0, 1, 1), (1, 2, 1)])
    view = gi.ContractedGraph(matrix, realisation)
    view.contract(1, 2)
    matrix.resize((9, 9))
    assert view.contract(8, 2) == 8 and list(gi.bfs_order(view, 0)) == [0, 8]
    view = gi.ContractedGraph(graph := nx.path_graph(3), realisation)
    view.contract(1, 2)
    graph.remove_node(2)
    with pytest.raises(gi.GraphError, match="has left the graph"):
        gi.bfs_order(view, 0)
    graph.add_node(2)
    assert view.expand(1) == [1, 2]


def test_stored_views_open():
    views = pickle.loads((ROOT / "tests" / "samples" / "contracted-1.pickle").read_bytes())
    assert [view.members(0) for view in views] == [[0, 1, 2]] * 6
    assert [view.expand(0) for view in views] == [[0, 1], [0, 1, 2], [0, 1, 2]] * 2
