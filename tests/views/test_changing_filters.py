"""An algorithm changes the filter of an object graph, and is copied on the way."""

import pickle

import pytest

import graphiter as gi
from graphiter.extend import Adapter, Node, algorithm

STAR = {0: [1, 2, 3, 4], 1: [], 2: [], 3: [], 4: []}


@algorithm
def hide_the_next(graph: Adapter, source: Node, shown):
    for w, e in graph.out(source):
        yield "read", source, w, e
        shown.discard(w + 1)


@algorithm
def show_the_next(graph: Adapter, source: Node, shown):
    for w in graph.neighbours(source):
        yield "read", w
        shown.add(w + 1)


def test_an_edge_that_is_hidden_later_is_passed_over():
    shown = set(STAR)
    run = hide_the_next(gi.filtered(STAR, nodes=shown), 0, shown).run(steps=1)
    stored = pickle.dumps(run)
    for each in (pickle.loads(stored), run):
        assert [event.neighbour for event in each] == [3]


def test_an_edge_that_comes_into_view_is_read_or_reported():
    shown = {0, 1}
    assert [event.node for event in show_the_next(gi.filtered(STAR, nodes=shown), 0, shown)] == [1, 2, 3, 4]
    shown = {0, 1}
    run = show_the_next(gi.filtered(STAR, nodes=shown), 0, shown).run(steps=1)
    with pytest.raises(gi.GraphError, match="freeze"):
        pickle.loads(pickle.dumps(run)).run()
