"""One-source shortest paths on a road network."""

import _thread
import threading
import time

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

import graphiter as gi
from benchmarks import handwritten
from benchmarks.graphs import roads
from benchmarks.harness import duration, in_turns, lemon, overhead, peak_bytes, row, speed


def run(data):
    name, matrix = roads(data)
    against_peers(name, matrix)
    in_place(name, matrix)
    memory = peak_bytes(lambda: gi.Dijkstra(matrix, 0).run()) / matrix.shape[0]
    row(f"memory of a run, {name}", f"{memory:.1f} bytes a node", target="40", met=memory <= 40)
    ctrl_c(matrix)


def against_peers(name, matrix):
    whole, toll, is_open = matrix.astype(np.int32), matrix.data.copy(), np.ones(matrix.nnz, bool)
    search, factor = gi.Dijkstra(matrix, 0).run(), 1.0
    expected, fitted = search.distances.to_numpy(), search._stores.queue
    assert np.array_equal(expected, csgraph.dijkstra(matrix, indices=0))
    assert np.array_equal(expected, handwritten.dijkstra(matrix, fitted))
    jobs = {
        "float": lambda: gi.Dijkstra(matrix, 0).run(),
        "hand": lambda: handwritten.dijkstra(matrix, fitted),
        "int": lambda: gi.Dijkstra(whole, 0).run(),
        "function": lambda: gi.Dijkstra(matrix, 0, lambda u, v, e: toll[e] * factor).run(),
        "filter": lambda: gi.Dijkstra(gi.filtered(matrix, edges=is_open), 0).run(),
        "scipy": lambda: csgraph.dijkstra(matrix, indices=0, return_predecessors=True),
    }
    arcs = whole.tocoo()
    lines = map("{} {} {}\n".format, arcs.row.tolist(), arcs.col.tolist(), arcs.data.tolist())
    with lemon("lemon_dijkstra.cpp", f"{matrix.shape[0]} {matrix.nnz}\n{''.join(lines)}") as peer:
        for request in ("double binary", "double quad", "int binary", "int quad") if peer else ():
            jobs[request] = lambda request=request: peer(request)
        seconds = in_turns(jobs, 21)
    speed(f"all distances, {name}, CSR", seconds["float"], "SciPy", seconds["scipy"], 1.5)
    if peer:
        assert peer.result == expected[np.isfinite(expected)].sum()
        for ours, theirs, target in ("float", "double", 2), ("int", "int", 2.5):
            best = min(seconds[f"{theirs} binary"], seconds[f"{theirs} quad"])
            speed(f"the same, {ours} lengths", seconds[ours], "LEMON", best, target)
    overhead("the generic loop", seconds["float"], "hand-written", seconds["hand"], 0.10)
    overhead("lengths from a function", seconds["function"], "stored lengths", seconds["float"], 0.25)
    overhead("through a mask filter", seconds["filter"], "no filter", seconds["float"], 0.25)


def in_place(name, matrix):
    graph = nx.from_scipy_sparse_array(matrix, create_using=nx.DiGraph)
    jobs = {"ours": lambda: gi.distances(graph, 0), "nx": lambda: nx.single_source_dijkstra_path_length(graph, 0)}
    seconds = in_turns(jobs, 5)
    speed(f"in place on a NetworkX graph, {name}", seconds["ours"], "NetworkX", seconds["nx"], 1.2)

    sources = np.random.default_rng(0).integers(matrix.shape[0], size=200).tolist()
    limits = [max(d for _, d in zip(range(100), lengths_from(graph, v), strict=False)) for v in sources]
    queries, larger = list(zip(sources, limits, strict=True)), sparse.block_diag([matrix] * 10, format="csr")
    search = gi.Dijkstra(matrix, 0, engine="native")
    jobs = {
        "nx": lambda: [nx.single_source_dijkstra_path_length(graph, v, cutoff=d) for v, d in queries],
        "in place": lambda: [gi.distances(graph, v, limit=d) for v, d in queries],
        "csr": lambda: [gi.distances(matrix, v, limit=d) for v, d in queries],
        "larger": lambda: [gi.distances(larger, v, limit=d) for v, d in queries],
        "reused": lambda: [search.reset(v).run(limit=d).distances for v, d in queries],
    }
    seconds = {job: total / len(queries) for job, total in in_turns(jobs).items()}
    speed("a query that settles 100 nodes, CSR", seconds["csr"], "NetworkX", seconds["nx"], 1)
    speed("the same, resetting one native search", seconds["reused"], "NetworkX", seconds["nx"], 1)
    speed("the same, in place on a NetworkX graph", seconds["in place"], "NetworkX", seconds["nx"], 1)
    overhead("the same, on ten times the CSR", seconds["larger"], "the smaller", seconds["csr"], 1)


def lengths_from(graph, source):
    search = gi.Dijkstra(graph, source)
    return (search.distances[v] for v in search)


def ctrl_c(matrix):
    """The longest that a native run with a costly function takes to stop."""

    def costly(u, v, e):
        total = 0.0
        for i in range(300):
            total += np.sin(e + i) ** 2
        return total

    def press():
        pressed.append(time.perf_counter())
        _thread.interrupt_main()

    search, pressed, waits = gi.Dijkstra(matrix, 0, costly, engine="native"), [], []
    for delay in np.linspace(0.01, 0.1, 10):
        threading.Timer(delay, press).start()
        try:
            while True:
                search.reset().run()
        except KeyboardInterrupt:
            waits.append(time.perf_counter() - pressed[-1])
    row("Ctrl-C, worst of 10", duration(max(waits)), target="200 ms", met=max(waits) <= 0.2)
