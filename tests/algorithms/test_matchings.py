"""Both matchings: against NetworkX and SciPy, on both engines, every realisation and every structure."""

import copy
import gzip
import pickle
import random
import signal
import sqlite3
from functools import cache
from itertools import pairwise

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from scipy import io, sparse
from scipy.sparse.csgraph import structural_rank
from structures import STRUCTURES, VIEWS
from support import ROOT, as_csr, as_networkx, data_file, events_of, random_edges

import graphiter as gi
from graphiter.runtime import driver, program_machine

REALISATIONS = ["union-find", "flat", "trees"]


def symmetric(graph):
    """One type of array graph for most tests, since each further one must be compiled."""
    arcs = sorted((u, v, 1) for u, v in graph.to_directed().edges())
    return gi.graph(as_csr(len(graph), arcs), symmetric=True)


def oracle(graph):
    return len(nx.max_weight_matching(nx.Graph([(u, v) for u, v, *_ in graph.edges]), weight=None))


@cache
def atlas():
    return [(graph, symmetric(graph), oracle(graph)) for graph in nx.graph_atlas_g()[1:]]


@cache
def random_graphs():
    graphs = [nx.gnm_random_graph(n := 8 + seed % 50, int(n * (0.8 + seed % 7 / 4)), seed) for seed in range(150)]
    return [(graph, symmetric(graph), oracle(graph)) for graph in graphs]


def bipartite_graph(seed):
    rng = random.Random(seed)
    n = rng.randint(2, 24)
    first = rng.sample(range(n), n // 2)
    second = sorted(set(range(n)) - set(first))
    return as_networkx(n, [(rng.choice(first), rng.choice(second), 1) for _ in range(rng.randint(0, 2 * n))], nx.Graph)


def random_matrix(seed):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 40, 2)
    return sparse.csr_array((rng.random(shape) < rng.choice([0.03, 0.08, 0.3])).astype(float))


@pytest.mark.parametrize("realisation", REALISATIONS)
@pytest.mark.parametrize("greedy", [True, False])
def test_sizes_are_those_of_networkx(realisation, greedy):
    for graph, _, size in atlas() + random_graphs():
        matching = gi.MaximumMatching(graph, greedy=greedy, realisation=realisation).run().matching
        assert len(matching) == size and nx.is_matching(graph, set(matching)) and matching.verify()


@pytest.mark.parametrize("greedy", [True, False])
def test_native_sizes_are_those_of_networkx(greedy):
    for _, arrays, size in atlas() + random_graphs():
        matching = gi.MaximumMatching(arrays, greedy=greedy, engine="native").run().matching
        assert len(matching) == size


@pytest.mark.parametrize("realisation", REALISATIONS)
def test_realisations_and_engines_take_the_same_steps(realisation, engine):
    for _, arrays, _ in random_graphs()[::3]:
        run = gi.MaximumMatching(arrays, greedy=False, realisation=realisation, engine=engine)
        assert events_of(run) == events_of(gi.MaximumMatching(arrays, greedy=False, engine="python"))
        assert run.engine == engine


def edges_of(pairs):
    return set(map(frozenset, pairs))


def test_events_tell_the_tree_the_blossoms_and_the_path():
    deepest = 0
    for graph, _, _ in random_graphs():
        run, before = gi.MaximumMatching(graph, greedy=False), set()
        while (event := run.step()).kind != "finished":
            after = edges_of(run.matching)
            assert nx.is_matching(graph, set(run.matching)) and run.current == event.node
            assert after ^ before == edges_of(pairwise(event.path)) and len(set(event.path)) == len(event.path)
            assert len(after) - len(before) == (event.kind == "augmented")
            assert not event.path or (event.path[0], event.path[-1]) == (event.node, event.neighbour)
            assert all(graph.has_edge(*edge) for edge in event.tree)
            assert [frozenset(edge) in before for edge in event.tree] == [at % 2 == 1 for at in range(len(event.tree))]
            view, depth = gi.ContractedGraph(graph), {}
            for cycle, bridge, grown in event.blossoms:
                assert len(cycle) % 2 and graph.has_edge(*bridge)
                assert set(cycle) | set(bridge) <= {event.node, *(child for _, child in event.tree[:grown])}
                known = edges_of(map(view.representative, edge) for edge in (*event.tree[:grown], bridge))
                assert edges_of(pairwise([*cycle, cycle[0]])) <= known
                depth[view.contract(cycle)] = 1 + max(depth.get(v, 0) for v in cycle)
            deepest, before = max([deepest, *depth.values()]), after
    assert deepest > 3


def test_the_sides_of_a_blossom_may_differ_in_length():
    """The thesis's figure 4.16 climbs both sides in step. Here one side is the blossom 0-1-2, the other 3-4."""
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (0, 3), (3, 4), (4, 5), (5, 6), (6, 1), (3, 7)])
    event = gi.MaximumMatching(graph, start=[(1, 2), (3, 4), (5, 6)], greedy=False).step()
    assert [set(blossom.cycle) for blossom in event.blossoms] == [{0, 1, 2}, {0, 3, 4, 5, 6}]
    assert event.path == (0, 2, 1, 6, 5, 4, 3, 7)


@pytest.mark.parametrize("realisation", REALISATIONS)
def test_blossoms_nested_ten_thousand_deep(realisation, engine):
    """Each pair forms a triangle with the blossom before it, and the path must pass through them all."""
    depth, graph = 10_000, nx.Graph()
    for v in range(1, 2 * depth, 2):
        graph.add_edges_from([(v, v + 1), (max(v - 2, 0), v), (max(v - 2, 0), v + 1)])
    graph.add_edge(2 * depth - 1, 2 * depth + 1)
    start = [(v, v + 1) for v in range(1, 2 * depth, 2)]
    run = gi.MaximumMatching(symmetric(graph), start=start, greedy=False, realisation=realisation, engine=engine)
    event = run.step()
    assert len(event.blossoms) == depth and all(blossom.cycle[0] == 0 for blossom in event.blossoms)
    assert len(event.path) == 2 * depth + 2
    assert len(run.run().matching) == depth + 1 and run.matching.verify()


def test_a_long_ring():
    ring = sparse.csr_array(sparse.eye_array(100_001, k=1) + sparse.eye_array(100_001, k=-100_000))
    assert len(gi.maximum_matching(gi.graph((ring + ring.T).tocsr(), symmetric=True))) == 50_000


def as_sql(n, edges):
    connection = sqlite3.connect(":memory:")
    connection.execute("create table links (u, v, weight)")
    connection.execute("create index forward on links (u)")
    connection.execute("create index backward on links (v)")
    connection.executemany("insert into links values (?, ?, ?)", edges)
    return gi.sql(connection, "links", source="u", target="v")


def as_rustworkx(n, edges):
    graph = rustworkx.PyDiGraph()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(edges)
    return graph


def contracted(graph):
    view = gi.ContractedGraph(graph)
    view.contract(list(view.nodes)[::4])
    return view


ADAPTERS = {
    **STRUCTURES,
    **{f"{name} view": lambda n, edges, view=view: view(as_csr(n, edges)) for name, view in VIEWS.items()},
    "contracted view": lambda n, edges: contracted(as_csr(n, edges)),
    "contracted objects": lambda n, edges: contracted(as_networkx(n, edges)),
    "mutable": lambda n, edges: gi.Graph([edge[:2] for edge in edges]),
    "safe": lambda n, edges: gi.SafeGraph(gi.Graph([edge[:2] for edge in edges], directed=False)),
    "table": lambda n, edges: gi.from_edges([(f"v{u}", f"v{v}") for u, v, _ in edges or [(0, 0, 0)]]),
    "sql": as_sql,
    "rustworkx": as_rustworkx,
    "igraph": lambda n, edges: igraph.Graph(n, [edge[:2] for edge in edges], directed=True),
    "grid": lambda n, edges: gi.grid(np.random.default_rng(n).random((4, n)) < 0.7, diagonal=n % 2 == 0),
    "complete": lambda n, edges: gi.complete(n),
}


@pytest.mark.parametrize("structure", ADAPTERS)
def test_every_structure(structure, monkeypatch):
    monkeypatch.setattr(program_machine, "INLINE_AFTER", 10**18)  # each structure would be specialised anew
    monkeypatch.setattr(driver, "NATIVE_AFTER", 10**18)
    for seed in range(18):
        graph = gi.graph(ADAPTERS[structure](*random_edges(seed)))
        run = gi.MaximumMatching(graph, greedy=seed % 2, realisation=REALISATIONS[seed % 3]).run()
        assert len(run.matching) == oracle(graph) and run.matching.verify()
        if nx.is_bipartite(nx.Graph([(u, v) for u, v, _ in graph.edges if u != v])):
            assert len(matching := gi.bipartite_matching(graph)) == oracle(graph) and matching.verify()
        else:
            with pytest.raises(gi.CycleError):
                gi.bipartite_matching(graph)


@pytest.mark.parametrize("match", [gi.maximum_matching, gi.bipartite_matching])
def test_loops_odd_nodes_and_empty_graphs(match):
    assert list(match(nx.Graph([("p", "p"), ("p", "q"), ("q", "q")]))) == [("p", "q")]
    assert list(match(nx.path_graph([5, 0, "", (), 7, frozenset()]))) == [(5, 0), ("", ()), (7, frozenset())]
    assert list(match({None: [0]})) == [(None, 0)]
    assert len(match({})) == 0 and match({}).verify() and len(match(np.zeros((0, 0)))) == 0
    with pytest.raises(gi.GraphError, match="nan is not equal to itself"):
        match({np.nan: [np.nan]})
    with pytest.raises(gi.GraphError, match="list of all nodes"):
        match(gi.implicit(lambda v: [v + 1]))


def test_bipartite_graphs(engine):
    for seed in range(80):
        graph = bipartite_graph(seed)
        matching = gi.BipartiteMatching(symmetric(graph), greedy=seed % 2, engine=engine).run().matching
        assert len(matching) == len(matching.proof) == oracle(graph) and matching.verify()
        assert all(u in matching.proof or v in matching.proof for u, v in graph.edges)
        depth = nx.multi_source_dijkstra_path_length(graph, set(map(min, nx.connected_components(graph))))
        assert all(depth[u] % 2 == 0 for u, _ in matching)


def test_an_odd_cycle_is_shown(engine):
    for graph, arrays, _ in random_graphs()[:40]:
        if not nx.is_bipartite(graph):
            run = gi.BipartiteMatching(arrays, engine=engine)
            for _ in range(2):
                with pytest.raises(gi.CycleError, match="not bipartite") as caught:
                    run.run()
            cycle = caught.value.cycle
            assert len(set(cycle)) == len(cycle) and len(cycle) % 2 and nx.is_path(graph, [*cycle, cycle[0]])
            assert f"{cycle[0]} -- {cycle[1]}" in str(caught.value)


def test_rows_against_columns(engine):
    for seed in range(80):
        matrix = random_matrix(seed)
        matching = gi.BipartiteMatching(matrix, greedy=seed % 4, engine=engine).run().matching
        assert len(matching) == structural_rank(matrix) and matching.verify()
        assert all(matrix[i, j] and matching.mate(i) == j and matching.mate(("column", j)) == i for i, j in matching)
        assert all({("row", i), ("column", j)} & matching.proof for i, j in zip(*matrix.nonzero(), strict=True))


@pytest.mark.parametrize("form", ["csc", "coo", "lil", "dok", "dia", "bsr", "dense"])
def test_every_format_of_matrix(form):
    for matrix in map(random_matrix, range(10)):
        matching = gi.bipartite_matching(matrix.toarray() if form == "dense" else matrix.asformat(form))
        assert len(matching) == structural_rank(matrix) and all(matrix[pair] for pair in matching)


def test_which_entries_are_edges():
    repeats = sparse.csr_array((np.ones(52), [0, 1] + [0] * 50, [0, 2, 52]), shape=(2, 2))
    assert list(gi.bipartite_matching(repeats)) == [(0, 1), (1, 0)]
    assert list(gi.bipartite_matching(sparse.csr_array(([0.0], [1], [0, 1]), shape=(1, 2)))) == [(0, 1)]
    cells = np.ma.masked_equal([[0, np.nan, np.inf, -np.inf, 7, -1]], 7)
    assert list(gi.bipartite_matching(cells)) == [(0, 5)]


def test_bad_matrices():
    for array, at, value in [("indices", 1, 3), ("indices", 1, -1), ("indptr", 1, 9), ("indptr", 1, -1)]:
        for matrix in (sparse.csr_array(np.ones((2, 3))), sparse.csc_array(np.ones((2, 3)))):
            getattr(matrix, array)[at] = value
            with pytest.raises(gi.GraphError, match="malformed"):
                gi.bipartite_matching(matrix)
    with pytest.raises(gi.GraphError, match="two dimensions"):
        gi.bipartite_matching(np.ones(3))
    with pytest.raises(gi.GraphError, match="real numbers"):
        gi.bipartite_matching(np.array([["a"]]))


def test_a_malformed_adjacency_matrix(engine):
    for array, value in [("indices", 10**6), ("indices", -1), ("indptr", 10**6), ("indptr", -5)]:
        chain = symmetric(nx.path_graph(600))
        getattr(chain.base.matrix, array)[300] = value
        for make in (gi.MaximumMatching, gi.BipartiteMatching):
            with pytest.raises(gi.GraphError, match="malformed"):
                make(chain, engine=engine).run()


def test_a_false_claim_of_symmetry_is_an_error_and_no_endless_loop(engine):
    one_way = gi.graph(as_csr(2, [(1, 0, 1)]), symmetric=True)
    for make in (gi.MaximumMatching, gi.BipartiteMatching):
        with pytest.raises(gi.GraphError, match="not symmetric"):
            make(one_way, greedy=False, engine=engine).run()


@pytest.mark.parametrize("greedy", [True, False])
def test_a_given_start_stays_matched(greedy, engine):
    for graph, arrays, size in random_graphs()[:40]:
        start = sorted(nx.maximal_matching(graph))[::2]
        run = gi.MaximumMatching(arrays, start=start, greedy=greedy, engine=engine)
        assert edges_of(run.matching) == edges_of(start)
        matching = run.run().matching
        assert len(matching) == size and all(matching.mate(v) is not None for pair in start for v in pair)
        assert {event.kind for event in events_of(run.reset(matching))} <= {"failed", "finished"}
    for matrix in map(random_matrix, range(40)):
        start = list(gi.bipartite_matching(matrix))[::3]
        matching = gi.BipartiteMatching(matrix, start=start, greedy=greedy, engine=engine).run().matching
        assert matching.verify() and all(matching.mate(i) is not None for i, _ in start)


def test_bad_arguments():
    path = nx.path_graph("abcd")
    assert len(gi.MaximumMatching(path, start={"a": None, "b": "c", "c": "b"}).matching) == 1
    for start, complaint in [
        ([("a", "c")], "not an edge"),
        ([("a", "z")], "not an edge"),
        ([("a", "b"), ("c", "b")], "'b' is in two pairs"),
        (["ab"], "pairs of nodes"),
        (3, "collection of pairs"),
    ]:
        with pytest.raises(gi.GraphError, match=complaint):
            gi.maximum_matching(path, start=start)
    with pytest.raises(gi.GraphError, match="realisation must be one of 'trees'"):
        gi.MaximumMatching(path, realisation="heap")


def test_a_changed_graph_is_an_error_until_reset():
    graph = nx.path_graph(4)
    run = gi.MaximumMatching(graph, start=[(1, 2)]).run(steps=0)
    graph.add_edge(4, 5)
    with pytest.raises(gi.GraphError, match="changed"):
        run.run()
    assert len(run.reset().run().matching) == 3
    graph.remove_edge(1, 2)
    with pytest.raises(gi.GraphError, match="not an edge"):
        run.reset()
    assert len(run.reset([]).run().matching) == 3


RUNS = {
    "general": lambda seed, wrap, **k: gi.MaximumMatching(wrap(random_graphs()[seed][1]), greedy=seed % 2, **k),
    "sides": lambda seed, wrap, **k: gi.BipartiteMatching(wrap(symmetric(bipartite_graph(seed))), greedy=seed % 2, **k),
    "matrix": lambda seed, wrap, **k: gi.BipartiteMatching(random_matrix(seed), greedy=seed % 2, **k),
}


@pytest.mark.parametrize("make", RUNS.values(), ids=RUNS)
def test_a_run_pauses_copies_pickles_and_changes_engine(make, engine):
    for seed in range(16):
        events, pause = events_of(make(seed, gi.graph, engine="python")), seed % 5
        run = make(seed, gi.graph, engine=engine).run(steps=pause)
        other = run.copy(engine="native" if engine == "python" else "python")
        for twin in (copy.copy(run), pickle.loads(pickle.dumps(run)), other, run):
            assert events_of(twin) == events[pause:] and twin.matching.verify()
        assert list(run.reset()) == [event.node for event in events[:-1]]
        assert repr(run).endswith(f"finished after {len(events) - 1} steps, {engine} engine>")


@pytest.mark.parametrize("make", RUNS.values(), ids=RUNS)
def test_the_inlined_loop_takes_the_same_steps_in_the_smallest_slices(make, monkeypatch):
    monkeypatch.setattr(program_machine, "INLINE_AFTER", 10**18)
    plain = [events_of(make(seed, gi.graph, engine="python")) for seed in range(30)]
    monkeypatch.setattr(program_machine, "INLINE_AFTER", -1)
    for name in ("_FIRST_SLICE", "_LARGEST_SLICE"):
        monkeypatch.setattr(driver, name, 1)
    assert [events_of(make(seed, gi.graph, engine="python")) for seed in range(30)] == plain


@pytest.mark.parametrize("kind", ["general", "sides"])
@pytest.mark.parametrize("error", [OSError, KeyboardInterrupt])
def test_an_error_or_ctrl_c_in_mid_search_loses_nothing(kind, error, monkeypatch):
    monkeypatch.setattr(driver, "_FIRST_SLICE", 1)
    monkeypatch.setattr(driver, "_LARGEST_SLICE", 1)
    previous, failures = signal.signal(signal.SIGINT, signal.default_int_handler), 0
    for seed in range(30):
        reads, events = [], []

        def flaky(u, v, e, reads=reads, seed=seed):
            reads.append(e)
            if len(reads) == seed + 1:
                if error is OSError:
                    raise OSError("the database went away")
                signal.raise_signal(signal.SIGINT)

        run = RUNS[kind](seed, lambda graph, flaky=flaky: gi.observed(graph, flaky))
        while not run.finished:
            try:
                events.append(run.step())
            except error:
                failures += 1
                run = run.copy()
        whole = RUNS[kind](seed, gi.graph)
        expected = events_of(whole)
        assert run.matching == whole.matching
        assert [event for event in expected if event in events] == events
        assert len(expected) - len(events) <= (error is KeyboardInterrupt)  # it may come as a step is about to return
    signal.signal(signal.SIGINT, previous)
    assert failures > 15


def test_stored_runs_and_results_open():
    stored = pickle.loads((ROOT / "tests" / "samples" / "matchings-1.pickle").read_bytes())
    assert [len(run.run().matching) for run in stored["runs"]] == [3, 3, 3, 2, 2]
    assert all(run.matching.verify() for run in stored["runs"])
    assert [len(result) for result in stored["results"] if result.verify()] == [3, 3, 3, 2, 2]


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("snap/ca-GrQc.txt.gz", 2_329),
        ("snap/p2p-Gnutella31.txt.gz", 15_693),
        ("road/USA-road-d.NY.rebuilt.gr.gz", 128_224),
    ],
)
def test_real_graphs(name, size):
    with gzip.open(data_file(name), "rt") as lines:
        ends = np.loadtxt(lines, np.int32, comments=["#", "c", "p"], usecols=(1, 2) if "road" in name else (0, 1))
    half = sparse.csr_array((np.ones(len(ends)), tuple(ends.T)), shape=(ends.max() + 1,) * 2)
    matching = gi.maximum_matching(gi.graph((half + half.T).tocsr(), symmetric=True))
    assert len(matching) == size and matching.verify()


@pytest.mark.parametrize(
    ("name", "rank"),
    [
        ("494_bus.mtx", 494),
        ("bcspwr10.mtx", 5_300),
        ("lp_e226.mtx", 223),
        ("rajat01.mtx.gz", 6_833),
        ("west0479.mtx", 479),
    ],
)
def test_structural_ranks(name, rank):
    matrix = sparse.csr_array(io.mmread(data_file(f"mtx/{name}")))
    matrix.eliminate_zeros()
    matching = gi.bipartite_matching(matrix)
    assert len(matching) == rank and matching.verify()
