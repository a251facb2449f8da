"""The operations of the thesis's section 7.3, on every structure and view."""

import copy
import itertools
import tracemalloc

import networkx as nx
import numpy as np
import pytest
from structures import STRUCTURES, VIEWS
from support import SAMPLE, as_csr, random_edges

import graphiter as gi
from graphiter.extend import Adapter
from graphiter.iterators import seekable


def sequences(graph):
    """A maker of each iterator that the graph has, with what it must yield."""
    graph = gi.graph(graph)
    label, inward = graph.labels.label, graph.transposed(exact=True)
    yield lambda: gi.NodeIterator(graph), list(graph.nodes)
    yield lambda: gi.EdgeIterator(graph), list(graph.edges)
    for v in list(graph.handles())[:3]:
        leaving = [(label(v), label(w), graph.edge_label(v, w, e)) for w, e in graph.out(v)]
        yield lambda v=v: gi.OutIterator(graph, label(v)), leaving
        entering = [(label(u), label(v), graph.edge_label(u, v, e)) for u, e in inward.out(v)]
        yield lambda v=v: gi.InIterator(graph, label(v)), entering


def marked(it):
    return it.node if isinstance(it, gi.NodeIterator) else (it.source, it.target, it.edge)


def jump(it, item):
    return it.update(item) if isinstance(it, gi.NodeIterator) else it.update(edge=item[2])


@pytest.mark.parametrize("structure", STRUCTURES)
def test_every_move_on_every_graph_and_view(structure, monkeypatch):
    monkeypatch.setattr(seekable, "_WINDOW", 2)
    stacks = [stack for depth in range(3) for stack in itertools.product(VIEWS, repeat=depth)]
    for seed, stack in enumerate([(), (), (), *stacks]):
        graph = STRUCTURES[structure](*random_edges(seed, most_nodes=6))
        for view in stack:
            graph = VIEWS[view](graph)
        for make, items in sequences(graph):
            assert list(make()) == items and list(reversed(make())) == items[::-1]
            it, twins = make(), []
            for item in items:
                assert it and it.valid and marked(it) == item
                twins.append(copy.copy(it))
                it.forward()
            assert not it and not it.valid and it not in twins
            it.reset_end()
            for item, twin in zip(items[::-1], twins[::-1], strict=True):
                assert marked(twin) == item and it == twin and twins.count(it) == 1
                it.backward()
            assert not it and it.reset() == make()
            for position, item in list(enumerate(items))[::-2]:
                assert list(jump(it, item)) == items[position:]
                assert marked(jump(it, item)) == item
                assert it.backward() == twins[position - 1] if position else not it.backward()


def test_valid_is_true_on_an_item():  # the thesis's section 5.3 has it inverted
    assert gi.NodeIterator({0: []}).valid and not gi.NodeIterator({}).valid


def test_an_invalid_iterator_marks_nothing():
    for it in (gi.NodeIterator(SAMPLE), gi.EdgeIterator(SAMPLE), gi.OutIterator(SAMPLE), gi.InIterator(SAMPLE)):
        assert it.invalidate() is it and marked(it) in (None, (None, None, None)) and "invalid" in repr(it)
        assert list(it) == []
        for use in (it.forward, it.backward, lambda it=it: it.get(1)):
            with pytest.raises(gi.GraphError, match="invalid"):
                use()
    assert not it.has_node and it.node is None and list(reversed(it)) == []
    with pytest.raises(gi.GraphError, match="no node"):
        it.reset()
    assert it.update(0).neighbour == 4 and not gi.OutIterator({}).has_node


def test_adjacency_iterators_keep_their_node_and_follow_edges():
    it = gi.OutIterator(SAMPLE, 1, (1, 3, 1))
    assert (it.follow().node, it.follow().neighbour, it.node) == (3, 4, 1)
    assert not it.forward() and it.has_node and it.node == 1 and it.neighbour is None
    assert it != gi.OutIterator(SAMPLE, 2) and it != gi.InIterator(SAMPLE, 1).forward()
    assert gi.InIterator(SAMPLE, 5).follow().follow().node == 3
    with pytest.raises(gi.GraphError, match="no such item"):
        it.update(0, (1, 3, 1))
    with pytest.raises(gi.UnknownNode):
        it.update("nowhere")
    assert it.node == 1


def test_in_edges_of_a_symmetric_graph_have_their_own_names():
    graph = gi.graph(as_csr(2, [(0, 1, 5), (1, 0, 5)]), symmetric=True)
    assert list(gi.InIterator(graph, 0)) == [(1, 0, 1)]


@pytest.mark.parametrize("wrap", [gi.graph, gi.SafeGraph])
def test_an_undirected_edge_is_found_from_either_end(wrap):
    graph = wrap(nx.MultiGraph([(0, 1), (0, 1)]))
    assert gi.EdgeIterator(graph, (1, 0, 1)).edge == gi.OutIterator(graph, 0, (1, 0, 1)).edge == (0, 1, 1)


def test_falsy_nodes():
    chain = {5: [0], 0: [""], "": [()], (): [None]}
    assert list(gi.NodeIterator(chain)) == list(gi.NodeIterator(gi.SafeGraph(chain))) == [5, 0, "", (), None]
    assert gi.NodeIterator(chain, None) and gi.OutIterator(chain, None).has_node


def test_a_loop_moves_the_iterator_itself():
    it = gi.NodeIterator(SAMPLE)
    assert [(v, it.node) for v in itertools.islice(it, 2)] == [(0, 0), (1, 1)]
    assert next(it) == 2 and list(it.copy()) == [3, 4, 5]
    assert next(it.update(4)) == 4 and list(it) == [5] and list(it) == []


class Counting(Adapter):
    def out(self, v):
        return ((w, None) for w in itertools.count(v + 1))


def test_an_endless_graph_is_read_only_as_far_as_needed():
    assert gi.OutIterator(Counting(), 3).forward().follow().neighbour == 6
    it = gi.NodeIterator(Counting(), 7)
    assert it.get(lambda v: v * v) == 49
    with pytest.raises(gi.GraphError, match="list of all nodes"):
        it.forward()


def test_a_forward_pass_keeps_little(monkeypatch):
    monkeypatch.setattr(seekable, "_WINDOW", 16)
    it = gi.EdgeIterator(np.ones((100, 100)))
    tracemalloc.start()
    count = sum(1 for _ in it)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert count == 10_000 and peak < 100_000


def test_a_changed_graph_is_an_error_until_reset():
    graph = nx.DiGraph([(0, 1), (0, 2)])
    nodes, edges = gi.NodeIterator(gi.reverse(graph)), gi.OutIterator(graph, 0)
    graph.add_edge(0, 0)
    with pytest.raises(gi.GraphError, match="changed"):
        edges.forward()
    graph.add_node(3)
    with pytest.raises(gi.GraphError, match="changed"):
        nodes.forward()
    assert "changed" in repr(nodes) and list(nodes.reset()) == [0, 1, 2, 3] and len(list(edges.reset())) == 3
    graph.remove_node(0)
    with pytest.raises(gi.UnknownNode):
        edges.reset()


def test_a_malformed_matrix_is_an_error():
    chain = as_csr(2000, [(v, v + 1, 1) for v in range(1999)])
    chain.indices[700] = 10**6
    with pytest.raises(gi.GraphError, match="malformed"):
        list(gi.OutIterator(chain, 700))


def test_an_error_in_a_move_loses_nothing():
    failures = [OSError("the database went away")]

    def flaky(u, v, e):
        if v == 3 and failures:
            raise failures.pop()
        return v != 2

    star = {0: [1, 2, 3, 4]}
    for it in (gi.OutIterator(gi.filtered(star, edges=flaky), 0), gi.OutIterator(star, 0).filtered(flaky)):
        with pytest.raises(OSError, match="went away"):
            it.forward()
        assert [w for _, w, _ in it] == [1, 3, 4]
        failures.append(OSError("the database went away"))


def test_values_are_read_and_written_at_an_iterator():
    graph = nx.DiGraph([("a", "b", {"km": 2}), ("a", "c", {"km": 3})])
    seen = {}
    it = gi.OutIterator(graph, "a")
    for _ in it:
        it.set("km", it.get("km") * 10)
        it.set(gi.on_target(seen), it.get(lambda u, v, edge: edge["km"]))
    assert list(it.reset().values("km")) == [20, 30] and seen == {"b": 20, "c": 30}
    it.set(gi.on_source(seen), 0)  # its fixed node needs no edge
    assert list(gi.NodeIterator(graph).values(seen)) == [0, 20, 30]
    for needs_edge in ("km", gi.on_target(seen), gi.calc(max, gi.on_source(seen), "km")):
        with pytest.raises(gi.GraphError, match="invalid"):
            it.get(needs_edge)
    assert gi.InIterator(graph, "a").get(gi.on_target(seen)) == 0
    with pytest.raises(gi.GraphError, match="reads an edge"):
        gi.NodeIterator(graph).get(gi.on_edge("km"))


def test_filters_hold_for_every_move():
    odd = gi.NodeIterator(SAMPLE).filtered(lambda v: v % 2)
    assert list(odd.copy()) == [1, 3, 5] and list(reversed(odd.copy())) == [5, 3, 1]
    assert list(odd.filtered({0, 3, 5})) == [3, 5] and odd.node == 1
    with pytest.raises(gi.GraphError, match="filter rejects"):
        odd.update(2)
    assert odd.node == 1
    rising = gi.OutIterator(SAMPLE, 3).filtered(lambda u, v, e: v != 5)
    assert rising.follow().neighbour == 0
    matrix = as_csr(3, [(0, 1, 1), (0, 2, 1), (1, 2, 1)])
    assert list(gi.InIterator(matrix, 2).filtered(np.array([1, 0, 1], bool))) == [(1, 2, 2)]


def test_an_observer_counts_n_nodes():  # the thesis's section 2.3.3 says n - 1
    counter = gi.CountingObserver()
    it = gi.NodeIterator(SAMPLE).observed(counter)
    while it:
        it.forward()
    assert counter.nodes == len(SAMPLE)


def test_an_observer_sees_what_lies_beneath_it():
    beneath, above = [], []
    assert list(gi.NodeIterator(SAMPLE).observed(beneath.append).filtered({1, 4}).observed(above.append)) == [1, 4]
    assert (beneath, above) == ([0, 1, 2, 3, 4, 5], [1, 4])


def test_observers_of_iterators_and_of_graphs_agree():
    around, within = gi.CountingObserver(), gi.CountingObserver()
    for it in (gi.OutIterator(SAMPLE, 0).observed(around), gi.OutIterator(gi.observed(SAMPLE, within), 0)):
        assert it.follow().forward().follow().node == 3
    assert (around.nodes, around.edges) == (within.nodes, within.edges) == (3, 4)
    assert len(list(gi.NodeIterator(gi.reverse(gi.observed(SAMPLE, within))))) == within.nodes - 3 == 6


def test_insert_and_delete_on_a_graph():
    graph = gi.Graph()
    nodes = gi.NodeIterator(graph)
    assert nodes.insert("a", colour="red").get("colour") == "red" and nodes.insert("b").backward().node == "a"
    assert gi.OutIterator(graph, "a").insert("b", km=1).edge == ("a", "b", 0)
    entering = gi.InIterator(graph, "a").insert("c")
    assert (entering.node, entering.edge) == ("a", ("c", "a", 1))
    edges = gi.EdgeIterator(graph).insert("b", "b")
    edges.backward().delete()
    assert not edges and not entering and entering.has_node
    nodes.delete()
    assert not nodes and not entering.has_node and list(graph.edges) == [("b", "b", ("b", "b", 2))]


def test_what_cannot_be_done_says_why():
    with pytest.raises(gi.GraphError, match="SafeGraph"):
        gi.NodeIterator(SAMPLE).delete()
    with pytest.raises(gi.GraphError, match="can be changed"):
        gi.OutIterator(np.eye(2), 0).insert(1)
    with pytest.raises(gi.GraphError, match="only an iterator on a SafeGraph"):
        gi.NodeIterator(SAMPLE, escape="forward")
    with pytest.raises(gi.GraphError, match="escape must be"):
        gi.NodeIterator(gi.SafeGraph({}), escape=None)
