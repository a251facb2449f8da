import multiprocessing
import os
import pickle
import signal
import sqlite3
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from distributed import Client, LocalCluster
from scipy.sparse import csgraph
from support import lattice

import graphiter as gi
from graphiter.core.protocols import Accessor

MATRIX = lattice(12)
EXPECTED = csgraph.dijkstra(MATRIX)


def traced(folder, fatal_source=None):
    """The graph's own lengths, as an accessor that notes in a file each process in which it is unpickled.

    The first process that reads the edges of `fatal_source` for the hundredth time is killed.
    """

    def arrive(pid_file):
        with open(pid_file, "a") as file:
            print(os.getpid(), file=file)
        return Traced()

    class Traced(Accessor):
        reads = 0

        def __reduce__(self):
            return arrive, (folder / "arrivals",)

        def bind(self, graph):
            return graph.lengths() if fatal_source is None else gi.on_edge(self.length).bind(graph)

        def length(self, v, w, e, lengths=MATRIX.data):
            self.reads += v == fatal_source
            if self.reads == 100 and os.getpid() != parent and not (folder / "killed").exists():
                (folder / "killed").write_text(str(os.getpid()))
                os.kill(os.getpid(), signal.SIGKILL)
            return lengths[e]

    parent = os.getpid()
    return Traced()


def arrivals(folder):
    return (folder / "arrivals").read_text().split()


@pytest.fixture(scope="module")
def pool():
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        yield executor


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster, Client(cluster) as connected:
        yield connected


def test_threads_share_the_graph(tmp_path):
    with ThreadPoolExecutor(2) as threads:
        assert np.array_equal(gi.distance_matrix(MATRIX, weight=traced(tmp_path), executor=threads), EXPECTED)
    assert not (tmp_path / "arrivals").exists()


@pytest.mark.parametrize("kind", ["pool", "client"])
def test_the_graph_goes_to_each_worker_once(kind, request, tmp_path):
    out = np.memmap(tmp_path / "out", float, "w+", shape=EXPECTED.shape)
    gi.distance_matrix(MATRIX, weight=traced(tmp_path), executor=request.getfixturevalue(kind), out=out)
    assert np.array_equal(out, EXPECTED)
    assert 1 <= len(arrivals(tmp_path)) == len(set(arrivals(tmp_path))) <= 2


@pytest.mark.parametrize("kind", ["pool", "client"])
def test_functions_travel_and_errors_come_back(kind, request):
    executor, roads = request.getfixturevalue(kind), {"a": {"b": {"km": 2}}, "b": {"c": {"km": 3}}}
    matrix = gi.distance_matrix(roads, ["a", "b"], ["c"], lambda u, v, edge: 2 * edge["km"], executor=executor)
    assert matrix.tolist() == [[10], [6]]
    with pytest.raises(gi.InvalidWeight, match="'a' -> 'b'"):
        gi.distance_matrix(roads, ["a"], weight=-1, executor=executor)


def test_tasks_carry_the_graph_only_to_a_worker_that_sees_none_of_our_files(pool, tmp_path):
    class Relay(Executor):
        def __init__(self, remote):
            self.remote, self.sizes = remote, []

        def submit(self, function, name, *arguments):
            if self.remote:
                Path(name).unlink(missing_ok=True)
            self.sizes.append(len(pickle.dumps(arguments)))
            return pool.submit(function, name, *arguments)

    for relay, carrying in ((Relay(remote=False), {0}), (Relay(remote=True), {1, 2, 3, 4, 5, 6})):
        assert np.array_equal(gi.distance_matrix(MATRIX, executor=relay, workers=1), EXPECTED)
        assert sum(size > 1000 for size in relay.sizes) in carrying and len(relay.sizes) >= 8


def test_a_graph_that_cannot_travel_is_refused(pool):
    db = sqlite3.connect(":memory:")
    db.executescript("CREATE TABLE t (source PRIMARY KEY, target); INSERT INTO t VALUES (1, 2)")
    with pytest.raises(gi.GraphError, match=r"cannot be sent.*function that opens one"):
        gi.distance_matrix(gi.sql(db, "t"), executor=pool)


def test_a_worker_killed_in_mid_run_changes_nothing(client, tmp_path):
    matrix = gi.distance_matrix(MATRIX, weight=traced(tmp_path, fatal_source=70), executor=client)
    assert np.array_equal(matrix, EXPECTED)
    killed = int((tmp_path / "killed").read_text())
    client.wait_for_workers(2, timeout=60)
    assert killed not in client.run(os.getpid).values()
    assert len(arrivals(tmp_path)) == len(set(arrivals(tmp_path)))
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert not [name for names in plugins.values() for name in names if name.startswith("graphiter")]


def test_rows_count_even_if_their_worker_is_lost_as_they_arrive(client, monkeypatch):
    gather, lost = client._gather, []

    async def gather_and_lose(futures, *arguments, **options):
        rows = await gather(futures, *arguments, **options)
        lost.append(futures[0]._state.lose())
        return rows

    monkeypatch.setattr(client, "_gather", gather_and_lose)
    assert np.array_equal(gi.distance_matrix(MATRIX, executor=client), EXPECTED) and lost
