"""`Graph`: stable names, attributes, and algorithms on it."""

import copy
import pickle

import networkx as nx
import numpy as np
import pytest
from structures import as_mutable
from support import ROOT, as_networkx, events_of, random_edges

import graphiter as gi


@pytest.mark.parametrize(("directed", "kind"), [(True, nx.MultiDiGraph), (False, nx.MultiGraph)])
def test_it_agrees_with_networkx_after_deletions(directed, kind):
    for seed in range(30):
        n, edges = random_edges(seed)
        graph = as_mutable(n + 1, [*edges, (0, n, 0), (n, n, 0), (n, n - 1, 0)], directed)
        graph.remove_node(n)
        for _, _, edge in list(graph.edges)[::3]:
            graph.remove_edge(*edge)
        oracle = as_networkx(n, [edge for i, edge in enumerate(edges) if i % 3], kind)
        assert dict(gi.distances(graph, 0)) == nx.single_source_dijkstra_path_length(oracle, 0)
        assert len(graph.edges) == oracle.number_of_edges()


@pytest.mark.parametrize("directed", [True, False])
def test_a_name_is_stable_and_never_used_again(directed):
    graph = gi.Graph(directed=directed)
    names = [graph.add_edge("u", "v", weight=length) for length in (8, 3, 6)]
    graph.remove_edge(*names[0])
    graph.remove_edge("u", "v")
    path = gi.shortest_path(graph, *(("u", "v") if directed else ("v", "u")))
    assert path.edges == [names[1]] and graph.edge_data(*names[1]) == {"weight": 3}
    assert graph.add_edge("u", "v") not in names and graph.copy().add_edge("u", "v") not in names
    with pytest.raises(gi.GraphError, match="no edge from 'u' to 'v' with the key 0"):
        graph.remove_edge(*names[0])
    with pytest.raises(gi.GraphError, match="no edge"):
        graph.remove_edge("u", "u", 1)


def test_attributes():
    graph = gi.Graph([("a", "b"), ("b", "c", 2.5), ("c", "d", {"km": 1, "source": "map"})])
    graph.add_node("d", toll=4)
    graph.edge_data("a", "b")["weight"] = 3
    assert gi.distances(graph, "a")["d"] == 6.5 and graph.node_data("d") == {"toll": 4}
    assert gi.distances(graph, "c", lambda u, v, edge: edge["km"])["d"] == 1
    assert gi.distances(graph, "c", gi.on_target("toll"))["d"] == 4
    with pytest.raises(gi.InvalidWeight, match="no attribute 'kms': it has 'km', 'source'"):
        gi.distances(graph, "c", "kms")
    assert list(gi.Graph(np.array([[0, 1], [1, 2]])).nodes) == [0, 1, 2]


@pytest.mark.parametrize("duplicate", [gi.Graph.copy, copy.copy, lambda graph: pickle.loads(pickle.dumps(graph))])
def test_a_copy_is_independent(duplicate):
    graph = as_mutable(*random_edges(5), directed=False)
    graph.remove_node(1)
    twin, edges = duplicate(graph), list(graph.edges)
    assert list(twin.edges) == edges and list(twin.nodes) == list(graph.nodes) and not twin.directed
    twin.edge_data(*edges[0][2]).clear()
    twin.remove_node(0)
    assert list(graph.edges) == edges and graph.edge_data(*edges[0][2])


def test_a_paused_run_pickles_and_notices_every_change():
    graph = as_mutable(*random_edges(5))
    run = gi.Dijkstra(graph, 0).run(steps=2)
    assert events_of(pickle.loads(pickle.dumps(run))) == events_of(run.copy()) != []
    changes = (graph.add_node, "x"), (graph.add_edge, 0, 1), (graph.remove_edge, 0, 1), (graph.remove_node, "x")
    for change, *arguments in changes:
        graph.add_node(0, colour="red")
        run.step()
        change(*arguments)
        with pytest.raises(gi.GraphError, match="changed"):
            run.step()
        run.reset()


@pytest.mark.parametrize("edges", [{(0, 1): [2]}, nx.Graph(), 3, ["ab"], [(0,)], [(0, 1, "far")], [(0, [])]])
def test_bad_edges_are_refused(edges):
    with pytest.raises(gi.GraphError):
        gi.Graph(edges)


def test_the_stored_sample_still_opens():
    stored = pickle.loads((ROOT / "tests" / "samples" / "mutable-1.pickle").read_bytes())
    graph, safe, frozen = stored["graph"], stored["safe"], stored["frozen"]
    assert [edge for _, _, edge in graph.edges] == [("a", "b", 0), ("b", "c", 2)]
    assert graph.add_edge("c", "a") == ("c", "a", 3) and graph.node_data("c") == {"toll": 1}
    assert safe.add_edge("a", "c") == ("a", "c", 1) and gi.distances(frozen, "a")["c"] == 5
    assert [gi.EdgeIterator(frozen, 1).get(accessor) for accessor in stored["accessors"]] == [2, 1, 8, 6, 3, 2, 3]
