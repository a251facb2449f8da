"""A caller's own queue that is a `Native` part is compiled into the search."""

import pickle

import numpy as np
import pytest
from scipy import sparse
from scipy.sparse import csgraph

import graphiter as gi
from graphiter.extend import Adapter, Heap, Native, Node, NodeSet, Weight, algorithm, buffer


class Scanning(Native):
    """It keeps one key for each node, and scans them all."""

    fields, mutable = ("keys",), ("count",)

    def __init__(self, keys):
        self.keys, self.count = buffer(keys), int(np.isfinite(keys).sum())

    def __reduce__(self):
        return Scanning, (self.keys.obj,)

    def push(self, key, node):
        self.count += self.keys[node] == np.inf
        self.keys[node] = min(key, self.keys[node])

    def pop(self):
        best = 0
        for node in range(len(self.keys)):
            if self.keys[node] < self.keys[best]:
                best = node
        key, self.keys[best] = self.keys[best], np.inf
        self.count -= 1
        return key, best

    def __len__(self):
        return self.count


class Ring(Native):
    fields, mutable = ("nodes",), ("first", "last")

    def __init__(self, size):
        self.nodes, self.first, self.last = buffer(np.zeros(size, np.int64)), 0, 0

    def append(self, node):
        self.nodes[self.last % len(self.nodes)] = node
        self.last += 1

    def popleft(self):
        self.first += 1
        return self.nodes[(self.first - 1) % len(self.nodes)]

    def __len__(self):
        return self.last - self.first

    def __iter__(self):
        return (self.nodes[at % len(self.nodes)] for at in range(self.first, self.last))

    def clear(self):
        self.first = self.last = 0


@algorithm
def lightest_tree(graph: Adapter, root: Node, queue: Heap, weight: Weight = None):
    inside, total = NodeSet(graph), 0.0
    queue.push(0.0, root)
    while queue:
        length, v = queue.pop()
        inside.add(v)
        total += length
        yield "joined", v
        for w, e in graph.out(v):
            if w not in inside:
                queue.push(weight(v, w, e), w)
    return total


def matrix(seed):
    return sparse.random_array((40, 40), density=0.15, rng=seed, format="csr")


def empty():
    return Scanning(np.full(40, np.inf))


@pytest.mark.parametrize("engine", ["python", "native"])
@pytest.mark.parametrize("seed", range(4))
def test_dijkstra_keeps_its_nodes_in_the_callers_queue(engine, seed):
    graph, queue = matrix(seed), empty()
    search = gi.Dijkstra(graph, 0, queue=queue, engine=engine).run(steps=20)
    assert len(queue) > 0 and list(search.queue) == np.argsort(queue.keys)[: len(queue)].tolist()
    for run in (search.copy(), pickle.loads(pickle.dumps(search)), search):
        assert np.array_equal(run.run().distances.to_numpy(), csgraph.dijkstra(graph, indices=0))
        assert run.engine == engine
    assert len(queue) == 0


def test_bfs_keeps_its_nodes_in_the_callers_queue():
    graph, queue = matrix(0), Ring(40)
    search = gi.BFS(graph, 0, queue=queue, engine="native").run(steps=3)
    assert search.queue == list(queue) == gi.BFS(graph, 0).run(steps=3).queue
    assert search.run().order == gi.bfs_order(graph, 0) and search.engine == "native"


def test_a_users_generator_takes_it_too():
    graph = (matrix(1) + matrix(1).T).tocsr()
    run = lightest_tree(graph, 0, empty(), engine="native").run()
    assert run.engine == "native" and run.result == pytest.approx(csgraph.minimum_spanning_tree(graph).sum())
