import _thread
import math
import threading
from decimal import Decimal
from fractions import Fraction

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph
from support import as_csr, as_networkx, lattice, random_edges

import graphiter as gi
from graphiter.algorithms.paths.matrix_rows import RowFiller
from graphiter.runtime import driver


@pytest.fixture
def native(monkeypatch):
    """Runs on arrays turn native at once."""
    monkeypatch.setattr(driver.Driver, "_native_pays", lambda self, to_the_end: self.graph.size is not None)


@pytest.fixture
def fillers(monkeypatch):
    """Each run that fills rows, with its thread."""
    seen, fill = {}, RowFiller.fill

    def recording(self, *arguments):
        seen[self] = threading.current_thread()
        return fill(self, *arguments)

    monkeypatch.setattr(RowFiller, "fill", recording)
    return seen


@pytest.mark.parametrize("build", [as_csr, as_networkx])
def test_any_rows_and_columns_agree_with_networkx(build, engine, request):
    if engine == "native":
        request.getfixturevalue("native")
    for seed in range(40):
        n, edges = random_edges(seed)
        graph, expected = build(n, edges), nx.floyd_warshall_numpy(as_networkx(n, edges))
        sources, targets = np.random.default_rng(seed).integers(n, size=(2, 6))
        assert np.array_equal(gi.distance_matrix(graph), expected)
        assert np.array_equal(gi.distance_matrix(graph, sources), expected[sources])
        assert np.array_equal(gi.distance_matrix(graph, sources, targets[:2]), expected[sources][:, targets[:2]])


@pytest.mark.parametrize("workers", [1, 3])
def test_each_thread_keeps_one_run_for_all_its_rows(workers, fillers):
    matrix = lattice(40)
    assert np.array_equal(gi.distance_matrix(matrix, workers=workers), csgraph.dijkstra(matrix))
    assert len(fillers) == len(set(fillers.values())) and min(workers, 2) <= len(fillers) <= workers
    assert {filler.engine for filler in fillers} == {"native"}


def test_a_search_ends_at_its_last_target():
    asked = []
    line = gi.implicit(lambda n: asked.append(n) or [n + 1])
    assert gi.distance_matrix(line, [0, 2], [4, 3]).tolist() == [[4, 3], [2, 1]]
    assert asked == [0, 1, 2, 3, 2, 3]


def test_rows_and_columns_follow_the_graphs_nodes():
    cells = gi.grid([[1, -1], [1, 3]])
    assert gi.distance_matrix(cells, [(0, 0)]).tolist() == [[0, 1, 3]]
    assert gi.distance_matrix(gi.from_edges([(9, 5, 2)])).tolist() == [[0, math.inf], [2, 0]]
    assert gi.distance_matrix(cells, [], None).shape == (0, 3)
    assert gi.distance_matrix({}).shape == (0, 0)


@pytest.mark.parametrize("ring", [nx.cycle_graph(20, nx.DiGraph), igraph.Graph.Ring(20, directed=True)])
def test_an_object_graph_is_read_once_for_many_rows(ring):
    reads = []
    matrix = gi.distance_matrix(ring, weight=lambda u, v, edge: reads.append(u) or 2)
    assert matrix[1].tolist() == [38, *range(0, 38, 2)] and len(reads) == 20


def test_a_bad_length_counts_only_where_a_search_reads_it():
    graph = {v: {(v + 1) % 10: 1} for v in range(10)} | {"far": {0: -1}}
    assert gi.distance_matrix(graph, range(10))[0, 9] == 9
    with pytest.raises(gi.InvalidWeight, match="'far' -> 0"):
        gi.distance_matrix(graph)


def test_an_error_in_a_thread_reaches_the_caller(native):
    edges = [(v, v + 1, 1) for v in range(0, 4000, 2)]
    edges[1500] = (3000, 3001, -1)
    with pytest.raises(gi.InvalidWeight, match="3000 -> 3001"):
        gi.distance_matrix(as_csr(4000, edges), targets=[0], workers=4)
    assert "graphiter" not in [thread.name for thread in threading.enumerate()]


def test_ctrl_c_stops_every_thread(monkeypatch, fillers):
    fill = RowFiller.fill

    def interrupting(self, *arguments):
        if threading.current_thread().name == "graphiter" and self not in fillers:
            _thread.interrupt_main()
        return fill(self, *arguments)

    monkeypatch.setattr(RowFiller, "fill", interrupting)
    out = np.full((10_000, 1), -1.0)
    with pytest.raises(KeyboardInterrupt):
        gi.distance_matrix(lattice(100), targets=[0], workers=2, out=out)
    assert "graphiter" not in [thread.name for thread in threading.enumerate()] and out[-1] == -1


@pytest.mark.parametrize("third", [Fraction(1, 3), Decimal("0.1"), 2**53 + 1, 10**400])
def test_what_floats_would_round_stays_exact(third):
    chain = {v: {v + 1: third} for v in range(9)}
    assert gi.distance_matrix(chain)[1].tolist() == [math.inf, *(v * third for v in range(9))]
    with pytest.raises(gi.GraphError, match="out cannot hold"):
        gi.distance_matrix(chain, out=np.empty((10, 10)))


@pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")
def test_native_sums_beyond_floats_stay_exact(native):
    graph = gi.from_edges([(0, 1, 2**62 + 1), (1, 2, 2**62 + 1)])
    assert gi.distance_matrix(graph, [0, 1]).tolist() == [[0, 2**62 + 1, 2**63 + 2], [math.inf, 0, 2**62 + 1]]


def test_out_may_be_a_mapped_file(tmp_path):
    matrix = lattice(4)
    out = np.lib.format.open_memmap(tmp_path / "matrix.npy", "w+", np.float32, (16, 16), fortran_order=True)
    assert gi.distance_matrix(matrix, out=out) is out
    assert np.array_equal(np.load(tmp_path / "matrix.npy"), csgraph.dijkstra(matrix))


def test_the_bar_counts_sources_and_is_off_by_default(capsys):
    gi.distance_matrix(lattice(4))
    assert capsys.readouterr().err == ""
    gi.distance_matrix(lattice(4), progress=True)
    assert "16/16" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"sources": "a"}, "collection of nodes"),
        ({"targets": ["z"]}, "no node 'z'"),
        ({"workers": 0}, "workers must be"),
        ({"executor": 4}, "executor must be"),
        ({"out": np.empty((2, 3))}, r"shape \(2, 2\)"),
        ({"out": np.empty((2, 2), int)}, "float64 or float32"),
        ({"out": np.broadcast_to(0.0, (2, 2))}, "writable"),
        ({"weight": "kms"}, "no attribute 'kms'"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(gi.GraphError, match=message):
        gi.distance_matrix({"a": {"b": {"km": 1}}}, **arguments)
