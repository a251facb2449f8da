"""An algorithm of your own: Prim's minimum spanning forest. It runs on every graph, and natively on arrays."""

import math
import pickle

import graphiter as gi
from graphiter.extend import Adapter, Heap, NodeMap, NodeSet, Table, Weight, algorithm
from graphiter.testing import check_algorithm


@algorithm
def prim(graph: Adapter, weight: Weight = None):
    """Join the node that is cheapest to connect, and offer its edges to the nodes outside. The graph is undirected."""
    cheapest, link = NodeMap(graph, math.inf), NodeMap(graph, None)
    inside, queue, forest, total = NodeSet(graph), Heap(), Table(), 0
    for root in graph.handles():
        if root not in inside:
            queue.push(0, root)
        while queue:
            length, v = queue.pop()
            if v in inside:
                continue
            inside.add(v)
            if v != root:
                forest.append(link[v])
                total += length
            yield "joined", v
            for w, e in graph.out(v):
                length = weight(v, w, e)
                if length != length:
                    raise gi.InvalidWeight(f"the length of {graph.describe(v, w, e)} is NaN")
                if w not in inside and length < cheapest[w]:
                    cheapest[w], link[w] = length, e
                    queue.push(length, w)
                    yield "offered", v, w, e
    return forest, total


if __name__ == "__main__":
    cables = {"a": {"b": 4, "c": 1}, "b": {"c": 2, "d": 5}, "c": {"d": 8}}
    forest, total = prim(gi.undirected(cables)).run().result
    assert set(map(frozenset, forest)) == {frozenset("ac"), frozenset("bc"), frozenset("bd")} and total == 8

    paused = prim(gi.undirected(gi.freeze(cables)), engine="native").run(steps=3)
    assert paused.state.cheapest["c"] == 1
    for run in (paused.copy(), pickle.loads(pickle.dumps(paused))):
        assert run.run().engine == "native" and run.result[1] == 8

    check_algorithm(prim, gi.undirected(cables))
    print(forest)
