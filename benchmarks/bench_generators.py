"""What it costs to step through an algorithm from Python, and what a user's own generator reaches."""

import math

import networkx as nx
import numpy as np
from scipy.sparse import csgraph

import graphiter as gi
from benchmarks.graphs import roads
from benchmarks.harness import duration, in_turns, overhead, row, speed
from graphiter.extend import Adapter, Heap, Node, NodeMap, Weight, algorithm


@algorithm
def textbook(graph: Adapter, source: Node, weight: Weight = None):
    distance, queue = NodeMap(graph, math.inf), Heap()
    distance[source] = 0.0
    queue.push(0.0, source)
    while queue:
        d, v = queue.pop()
        if d <= distance[v]:
            for w, e in graph.out(v):
                if d + weight(v, w, e) < distance[w]:
                    distance[w] = d + weight(v, w, e)
                    queue.push(distance[w], w)
                    yield "improved", v, w, e
    return distance


def run(data):
    name, matrix = roads(data)
    graph = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)
    expected, found = csgraph.dijkstra(matrix, indices=0), textbook(matrix, 0).run().result
    assert np.array_equal(expected, [found[v] for v in range(matrix.shape[0])])

    jobs = {
        "own": lambda: textbook(matrix, 0).run(),
        "built-in": lambda: gi.distances(matrix, 0),
        "scipy": lambda: csgraph.dijkstra(matrix, indices=0),
    }
    seconds = in_turns(jobs)
    speed(f"Dijkstra as a user's generator, {name}, CSR", seconds["own"], "SciPy", seconds["scipy"], 1)
    overhead("the same", seconds["own"], "`distances`", seconds["built-in"])

    jobs = {
        "nx": lambda: nx.single_source_dijkstra_path_length(graph, 0),
        "own": lambda: textbook(graph, 0).run(),
        "list": lambda: list(gi.Dijkstra(matrix, 0)),
        "until": lambda: gi.Dijkstra(matrix, 0).run(until=lambda search: False),
    }
    seconds = in_turns(jobs, 5)
    speed("the same, in place on a NetworkX graph", seconds["own"], "NetworkX", seconds["nx"])
    for job, work, most in ("list", "`list(Dijkstra(g, 0))`", 2), ("until", "`run(until=)`, asked at each step", 4):
        times = seconds[job] / seconds["nx"]
        peer = "NetworkX's whole search", duration(seconds["nx"])
        row(f"{work}, {name}, CSR", duration(seconds[job]), *peer, f"{times:.2f} times", f"{most} times", times <= most)
