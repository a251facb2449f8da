"""A matching as a collection, and what `verify` accepts and rejects."""

import pickle

import networkx as nx
import numpy as np
import pytest

import graphiter as gi

MATCHERS = pytest.mark.parametrize("match", [gi.maximum_matching, gi.bipartite_matching])


@MATCHERS
def test_it_is_a_collection_of_pairs(match):
    matching = match({"a": ["b"], "c": ["b", "d"], "e": []})
    assert isinstance(matching, gi.Matching) and dict(matching) == {"a": "b", "c": "d"}
    assert [matching.mate(v) for v in "abcde"] == ["b", "a", "d", "c", None]
    assert ("a", "b") in matching and ("b", "a") in matching
    assert not any(other in matching for other in [("b", "c"), ("e", "z"), ("e", []), "ab", 3, ("a", "b", "c")])
    assert repr(matching) == "Matching([('a', 'b'), ('c', 'd')])" and pickle.loads(pickle.dumps(matching)) == matching
    assert matching != match({"a": ["d"], "c": ["b"]})
    for unknown in ("z", []):
        with pytest.raises(gi.UnknownNode):
            matching.mate(unknown)


def test_a_matrix_gives_plain_indices():
    matching = gi.bipartite_matching(np.array([[0, 0, 1], [0, 0, 0]]))
    assert list(matching) == [(0, 2)] and all(type(index) is int for index in next(iter(matching)))
    assert (0, 2) in matching and (2, 0) not in matching and matching.proof == {("row", 0)}
    assert [matching.mate(node) for node in (0, ("row", 0), 1, ("column", 0), ("column", 2))] == [2, 2, None, None, 0]
    with pytest.raises(gi.UnknownNode):
        matching.mate(2)


def test_the_proof_is_a_tutte_berge_set():
    for seed in range(60):
        graph = nx.gnm_random_graph(30, 25 + seed // 2, seed)
        matching = gi.maximum_matching(graph)
        odd = sum(len(part) % 2 for part in nx.connected_components(graph.subgraph(set(graph) - matching.proof)))
        assert len(graph) - 2 * len(matching) == odd - len(matching.proof)


@MATCHERS
def test_other_maximum_matchings_pass_and_smaller_or_invalid_ones_do_not(match):
    matching = match(nx.path_graph(5))
    assert matching.verify([(0, 1), (2, 3)]) and matching.verify({1: 2, 4: 3})
    for pairs, complaint in [
        ([(1, 2)], "it has 1 pairs, the proof allows 2"),
        ([(1, 2), (2, 1)], "it has 1 pairs"),
        ([(0, 1), (1, 2)], "1 is in two pairs"),
        ([(0, 1), (2, 4)], "not an edge"),
        ([(0, 1), (2, 2)], "not an edge"),
        ([(0, 1), (4, 5)], "not an edge"),
    ]:
        with pytest.raises(gi.GraphError, match=complaint):
            matching.verify(pairs)


@MATCHERS
def test_it_is_checked_against_the_graph_as_it_is_now(match):
    graph = nx.Graph([(0, 1)])
    graph.add_nodes_from([2, 3])
    matching = match(graph)
    graph.add_edge(2, 3)
    with pytest.raises(gi.GraphError, match=r"the proof allows 2|does not cover the edge 2 -- 3"):
        matching.verify()
    graph.remove_edges_from([(0, 1), (2, 3)])
    with pytest.raises(gi.GraphError, match="not an edge"):
        matching.verify()


def test_an_unfinished_run_has_no_proof_and_its_result_stays_as_it_was():
    run = gi.BipartiteMatching(np.eye(3), greedy=False).run(steps=1)
    early = run.matching
    assert len(run.run().matching) == 3 and len(early) == 1 and early.proof is None
    with pytest.raises(gi.GraphError, match="had not finished"):
        early.verify()
