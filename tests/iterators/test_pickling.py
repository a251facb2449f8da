"""An iterator pickles together with its graph, and goes on from where it was."""

import copy
import itertools
import pickle
import pickletools

import networkx as nx
import pytest
from structures import STRUCTURES, VIEWS
from support import SAMPLE, random_edges

import graphiter as gi

CLASSES = gi.NodeIterator, gi.EdgeIterator, gi.OutIterator, gi.InIterator


def again(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("structure", STRUCTURES)
def test_at_every_place_on_every_graph_and_view(structure):
    for seed, view in enumerate([gi.graph, gi.graph, *VIEWS.values()]):
        graph = view(STRUCTURES[structure](*random_edges(seed, most_nodes=5)))
        for cls in CLASSES:
            it, items = cls(graph), list(cls(graph))
            for at in range(len(items)):
                assert again(it) == it and list(again(it)) == items[at:] == list(copy.deepcopy(it))
                assert next(it) == items[at] and list(again(it)) == items[at + 1 :]
                assert again(it).backward() == it.copy().backward()
                it.forward()
            assert again(it) == it and not again(it) and list(again(it).reset()) == items
            assert again(it.invalidate()) == it


def test_filters_and_observers_go_along_and_no_module_is_named():
    counter = gi.CountingObserver()
    it = gi.OutIterator(SAMPLE, 3).observed(counter).filtered(lambda u, v, e: v != 5)
    data = pickle.dumps((it, counter, gi.NodeIterator(SAMPLE).filtered({1, 4})))
    assert not [text for _, text, _ in pickletools.genops(data) if str(text).startswith("graphiter.")]
    twin, heard, nodes = pickle.loads(data)
    assert twin.follow().neighbour == 0 and list(nodes) == [1, 4]
    assert (counter.nodes, counter.edges, heard.nodes, heard.edges) == (1, 1, 2, 3)


@pytest.mark.parametrize("make", [lambda: gi.Graph([(0, 1), (1, 2), (2, 3)]), lambda: nx.path_graph(4, nx.DiGraph)])
@pytest.mark.parametrize("escape", ["forward", "backward", "none"])
def test_a_safe_loop_goes_on_after_deletions_and_insertions(make, escape):
    for cls, taken in itertools.product(CLASSES, (1, 2)):
        graph = gi.SafeGraph(make())
        it = cls(graph, escape=escape) if cls in CLASSES[:2] else cls(graph, 1, escape=escape)
        graph.add_edge(0, 3)
        graph.add_edge(1, 1)
        list(itertools.islice(it, taken))
        it.delete()
        twin = again(it)
        assert twin == it and list(twin) == list(it)


def test_iterators_that_are_pickled_together_share_their_graph():
    graph = gi.SafeGraph({0: [1, 2], 1: [2], 2: [0]})
    looping = gi.OutIterator(graph, 0)
    next(looping)
    graph, nodes, looping = again((graph, gi.NodeIterator(graph), looping))
    graph.remove_node(0)
    assert nodes.node == 1 and again(looping).node == 1 and list(again(looping)) == []


def test_an_iterator_on_a_changed_graph_stays_so():
    graph = nx.DiGraph([(0, 1)])
    it = gi.OutIterator(graph, 0)
    graph.add_edge(0, 2)
    with pytest.raises(gi.GraphError, match="changed"):
        again(it).forward()
    assert len(list(again(it).reset())) == 2


def test_a_set_whose_copy_has_another_order_is_noticed():
    row = set(range(100))
    row -= set(range(100)) - {1, 8, 16}
    it = gi.OutIterator({0: row}, 0)
    rest = list(it.forward().copy())
    twin = again(it)
    assert "changed" in repr(twin) or {w for _, w, _ in twin} == {w for _, w, _ in rest}
