"""Every basic algorithm on the thesis's families of graphs (chapter 6), and at ten times the size."""

import time

import numpy as np
import rustworkx
from scipy import sparse
from scipy.sparse import csgraph
from scipy.spatial import Delaunay

import graphiter as gi
from benchmarks import handwritten
from benchmarks.bench_traversals import JOBS
from benchmarks.graphs import as_igraph, as_rustworkx, from_arcs, random_arcs, streets
from benchmarks.harness import Seconds, duration, in_turns, peak_bytes, row

SIZE = 100_000


def both_ways(size, sources, targets):
    half = from_arcs(size, sources, targets, np.random.default_rng(0).integers(1, 1000, len(sources)))
    return half.maximum(half.T).tocsr()


def triangulated(size, share=1.0):
    """A Delaunay triangulation of random points, or a share of its edges, which is a planar graph."""
    rng = np.random.default_rng(0)
    corners = Delaunay(rng.random((size, 2))).simplices
    edges = sparse.triu(both_ways(size, corners.ravel(), np.roll(corners, 1, axis=1).ravel())).tocoo()
    kept = rng.random(edges.nnz) < share
    return both_ways(size, edges.row[kept], edges.col[kept])


def cyclic(size):
    nodes = np.arange(size)
    return (random_arcs(size, size) + from_arcs(size, nodes, (nodes + 1) % size, np.full(size, 100))).tocsr()


def grid(side):
    cells = np.arange(side * side).reshape(side, side)
    return both_ways(cells.size, np.append(cells[:-1], cells[:, :-1]), np.append(cells[1:], cells[:, 1:]))


def acyclic(size):
    """Node 0 leads to one node in a hundred, so that a search from it covers much of the graph."""
    firsts = np.arange(1, size, 100)
    return (random_arcs(size, 5 * size, acyclic=True) + from_arcs(size, 0 * firsts, firsts, firsts % 999 + 1)).tocsr()


FAMILIES = {
    "cyclic": lambda: cyclic(SIZE),
    "acyclic": lambda: acyclic(SIZE),
    "planar": lambda: triangulated(SIZE, 0.7),
    "grid": lambda: grid(316),
    "random": lambda: random_arcs(SIZE, 5 * SIZE),
    "triangulated": lambda: triangulated(SIZE),
    **{f"1,000 nodes, {m:,} edges": lambda m=m: random_arcs(1000, m) for m in (10_000, 100_000, 800_000)},
}


def run(data):
    for family, make in FAMILIES.items():
        matrix = make()
        for job, jobs in jobs_on(matrix, family == "acyclic").items():
            for _ in range(6):  # a small graph turns native only once it has been searched a few times
                jobs["ours"]()
            seconds = in_turns(jobs, 11)
            ours, hand = seconds.pop("ours"), seconds.pop("hand", None)
            peer = min(seconds, key=seconds.get)
            ratios = f"{seconds[peer] / ours:.2f}x" + (f"; {ours / hand - 1:+.0%} over hand-written" if hand else "")
            row(f"{job}, {family}", duration(ours), peer, duration(seconds[peer]), ratios, "1x", ours <= seconds[peer])
    growth()


def jobs_on(matrix, is_acyclic):
    """For each algorithm: graphiter, the hand-written loop, and each peer on its own structure."""
    rust, other = as_rustworkx(matrix), as_igraph(matrix)
    pristine = other.copy()
    fitted = gi.Dijkstra(matrix, 0, engine="native").run()._stores.queue
    jobs = {
        "Dijkstra": {
            "ours": lambda: gi.Dijkstra(matrix, 0).run(),
            "hand": lambda: handwritten.dijkstra(matrix, fitted),
            "SciPy": lambda: csgraph.dijkstra(matrix, indices=0, return_predecessors=True),
            "rustworkx": lambda: rustworkx.dijkstra_shortest_path_lengths(rust, 0, float),
            "igraph": lambda: other.distances(0, weights="weight"),
        },
        "BFS": {"igraph": lambda: other.bfs(0)},
        "DFS": {"rustworkx": lambda: rustworkx.dfs_edges(rust, 0)},
        "strong components": {
            "igraph": lambda: igraph_components(pristine, "strong"),
            "rustworkx": lambda: rustworkx.strongly_connected_components(rust),
        },
    }
    if is_acyclic:
        jobs["topological sort"] = {"igraph": other.topological_sorting}
    for job in set(jobs) & set(JOBS):
        ours, scipy, hand = JOBS[job]
        jobs[job] |= {"ours": lambda f=ours: f(matrix), "hand": lambda f=hand: f(matrix.indptr, matrix.indices)}
        if scipy:
            jobs[job]["SciPy"] = lambda f=scipy: f(matrix)
    return jobs | further_jobs(matrix, rust, pristine)


def further_jobs(matrix, rust, pristine):
    """The algorithms that have no hand-written loop for a directed matrix. A route leads to the median node."""
    reached = list(gi.distances(matrix, 0))
    far = reached[len(reached) // 2]
    rest = 0.5 * np.nan_to_num(csgraph.dijkstra(matrix.T, indices=far), posinf=0)
    guesses = rest.tolist()
    for v in rust.node_indices():
        rust[v] = v
    indexed = gi.graph(matrix)  # like the peers, it keeps its in-edges
    return {
        "connected components": {
            "ours": lambda: gi.connected_components(matrix),
            "SciPy": lambda: csgraph.connected_components(matrix),
            "igraph": lambda: igraph_components(pristine, "weak"),
        },
        "A*": {
            "ours": lambda: gi.shortest_path(matrix, 0, far, heuristic=rest),
            "rustworkx": lambda: rustworkx.astar_shortest_path(rust, 0, far.__eq__, float, guesses.__getitem__),
        },
        "bidirectional Dijkstra": {
            "ours": lambda: gi.BidirectionalDijkstra(indexed, 0, far).run().path(),
            "igraph": lambda: pristine.get_shortest_path(0, far, weights="weight"),
            "rustworkx": lambda: rustworkx.dijkstra_shortest_path_lengths(rust, 0, float, far),
        },
        "bipartite matching": {
            "ours": lambda: gi.bipartite_matching(matrix),
            "SciPy": lambda: csgraph.maximum_bipartite_matching(matrix),
        },
    }


def igraph_components(graph, mode):
    """igraph remembers that a graph is connected, and would answer a second call without a search."""
    fresh = graph.copy()
    start = time.perf_counter()
    fresh.connected_components(mode)
    return Seconds(time.perf_counter() - start)


def growth():
    small, large = streets(500), streets(1581)
    dags = [sparse.triu(matrix, format="csr") for matrix in (small, large)]
    for job, call in {"Dijkstra": lambda m: gi.Dijkstra(m, 0).run(), **{job: JOBS[job][0] for job in JOBS}}.items():
        a, b = dags if job == "topological sort" else (small, large)
        seconds = in_turns({"a": lambda m=a, f=call: f(m), "b": lambda m=b, f=call: f(m)}, 5)
        memory = peak_bytes(lambda m=b, f=call: f(m)) / peak_bytes(lambda m=a, f=call: f(m))
        ratios = f"time {seconds['b'] / seconds['a']:.1f}x, memory {memory:.1f}x"
        row(f"{job}, 2,500,000 nodes", duration(seconds["b"]), "250,000 nodes", duration(seconds["a"]), ratios)
