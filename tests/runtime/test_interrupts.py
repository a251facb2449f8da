"""Ctrl-C, and the GIL. The benchmarks measure how soon a run stops."""

import signal
import threading

import numpy as np
import pytest
from support import lattice

import graphiter as gi
from graphiter.runtime.stores.buckets import Buckets
from graphiter.runtime.stores.maps import NodeSet

MATRIX = lattice(300)


@pytest.fixture(autouse=True)
def usual_handler():
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, previous) is signal.default_int_handler


def test_another_thread_runs_during_a_native_step_and_its_ctrl_c_leaves_the_run_resumable():
    flags, patience = np.zeros(2, np.int64), 10**10
    spins, pressed = flags[:1], flags[1:]  # the compiler cannot tell these apart, so it reads `pressed` each time

    def weight(u, v, e):
        while e == 1000 and not pressed[0] and spins[0] < patience:
            spins[0] += 1
        return 1

    def press():
        while not spins[0]:
            pass
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        pressed[0] = 1

    search, thread = gi.Dijkstra(MATRIX, 0, weight, engine="native"), threading.Thread(target=press)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        search.run()
    thread.join()
    assert spins[0] < patience  # so the other thread ran while native code waited for it
    assert search.engine == "native" and 0 < len(search.distances) < MATRIX.shape[0]
    assert list(search.run().distances.items()) == list(gi.distances(MATRIX, 0, 1).items())


@pytest.mark.parametrize("presses", [1, 2])
def test_ctrl_c_in_the_interpreter_waits_for_the_slice_unless_it_is_repeated(presses):
    matrix, reads = lattice(40), []

    def observer(u, v, e):
        reads.append(e)
        if len(reads) == 100:
            for _ in range(presses):
                signal.raise_signal(signal.SIGINT)

    search = gi.Dijkstra(gi.observed(matrix, observer), 0)
    with pytest.raises(KeyboardInterrupt):
        search.run()
    assert len(reads) == 100 if presses == 2 else 100 < len(reads) < matrix.nnz
    assert search.run().distances == gi.distances(matrix, 0)


def interrupt_after(monkeypatch, owner, name):
    method = getattr(owner, name)

    def interrupted(*arguments):
        monkeypatch.undo()
        result = method(*arguments)
        signal.raise_signal(signal.SIGINT)
        return result

    monkeypatch.setattr(owner, name, interrupted)


def test_ctrl_c_while_the_queue_is_rebuilt_loses_nothing(monkeypatch):
    lengths = np.random.default_rng(0).random(MATRIX.nnz) / 1000
    expected = gi.distances(MATRIX, 0, lengths).to_numpy()
    search = gi.Dijkstra(MATRIX, 0, lengths, engine="native")
    interrupt_after(monkeypatch, Buckets, "clear")
    with pytest.raises(KeyboardInterrupt):
        search.run()
    assert np.array_equal(search.run().distances.to_numpy(), expected)


@pytest.mark.parametrize("algorithm", [gi.BFS, gi.StackSearch])
def test_ctrl_c_while_the_state_is_exported_undoes_no_step(monkeypatch, algorithm):
    graph = {0: [2], 1: [3]}
    search = algorithm(graph, sources=[0, 1])
    interrupt_after(monkeypatch, NodeSet, "export")
    with pytest.raises(KeyboardInterrupt):
        search.copy()
    assert list(search.run()) == list(algorithm(graph, sources=[0, 1]))
