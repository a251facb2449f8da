"""A caller's own observer that is a Native part."""

import numpy as np
import pytest
from support import lattice

import graphiter as gi
from graphiter.extend import Adapter, Native, algorithm, buffer


class Traffic(gi.Observer, Native):
    fields = ("arrivals",)
    mutable = ("nodes", "edges")

    def __init__(self, size):
        self.arrivals, self.nodes, self.edges = buffer(np.zeros(size, np.int64)), 0, 0

    def on_node(self, node):
        self.nodes += node

    def on_edge(self, source, target, edge):
        self.arrivals[target] += source
        self.edges += edge

    def heard(self):
        return self.arrivals.tolist(), self.nodes, self.edges


@algorithm
def reading(graph: Adapter):
    inward = graph.transposed()
    for v in graph.handles():
        for w, e in graph.out(v):
            yield "out", v, w, e
        for u, e in inward.out(v):
            yield "in", u, v, e


def numbered_from_100():
    entries = lattice(5).tocoo()
    return gi.from_edges(list(zip((entries.row + 100).tolist(), (entries.col + 100).tolist(), strict=True)))


@pytest.mark.parametrize("start", [lambda g, engine: gi.BFS(g, 100, engine=engine), reading])
def test_it_hears_the_same_labels_on_both_engines(start):
    heard = []
    for engine in "python", "native":
        traffic = Traffic(125)
        run = start(gi.observed(numbered_from_100(), traffic), engine=engine).run(steps=7).run()
        assert run.engine == engine
        heard.append(traffic.heard())
    assert heard[0] == heard[1]
    assert not any(heard[0][0][:100])
    assert all(heard[0][0][100:])


def test_looking_at_a_native_run_tells_it_nothing():
    traffic = Traffic(125)
    run = reading(gi.observed(numbered_from_100(), traffic), engine="native")
    for _ in range(8):
        run.step()
        before = traffic.heard()
        vars(run.state), run.copy()
        assert traffic.heard() == before


def test_a_subclass_of_the_counter_is_not_compiled_unasked():
    class Listing(gi.CountingObserver):
        def on_node(self, node):
            met.append(node)

    met = []
    assert gi.BFS(gi.observed(lattice(300), Listing()), 0).run().engine == "python"
    assert len(met) == 300 * 300
