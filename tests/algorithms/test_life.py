"""Every algorithm object has the same life, and the same one on both engines."""

import copy
import pickle

import numpy as np
import pytest
from support import as_csr, as_networkx, events_of, random_edges

import graphiter as gi
from graphiter.runtime import program_machine


def last_node(graph):
    return len(gi.graph(graph).nodes) - 1


def route(run):
    try:
        return run.path()
    except gi.NoPath:
        return None


# How to make each, and its result.
ALGORITHMS = {
    "dijkstra": (
        lambda g, **k: gi.Dijkstra(g, 0, **k),
        lambda run: [(run.path(v), d) for v, d in run.distances.items()],
    ),
    "astar": (lambda g, **k: gi.AStar(g, 0, last_node(g), heuristic=0.0, **k), route),
    "bidirectional": (lambda g, **k: gi.BidirectionalDijkstra(g, 0, last_node(g), **k), route),
    "bfs": (lambda g, **k: gi.BFS(g, 0, **k), lambda run: [(v, run.parent(v)) for v in run.order]),
    "stack": (lambda g, **k: gi.StackSearch(g, 0, **k), lambda run: [(v, run.parent(v)) for v in run.order]),
    "dfs": (gi.DFS, lambda run: [(v, run.parent(v), run.times(v)) for v in run.order]),
    "strong": (gi.StrongComponents, lambda run: list(run.components)),
    "two phases": (lambda g, **k: gi.StrongComponents(g, dfs=gi.DFS, **k), lambda run: list(run.components)),
    "connected": (gi.ConnectedComponents, lambda run: list(run.components)),
    "topological": (gi.TopologicalSort, lambda run: list(run.order)),
}


@pytest.fixture(params=ALGORITHMS)
def case(request):
    """The maker of a run, the reader of its result, and some edge lists to run it on."""
    lists = [random_edges(seed) for seed in range(25)]
    if request.param == "topological":
        lists = [(n, [edge for edge in edges if edge[0] < edge[1]]) for n, edges in lists]
    return *ALGORITHMS[request.param], lists


def test_engines_take_the_same_steps(case):
    make, result, lists = case
    for edges in lists:
        python, native = make(as_csr(*edges), engine="python"), make(as_csr(*edges), engine="native")
        assert events_of(python) == events_of(native)
        assert result(python) == result(native)
        assert (python.engine, native.engine) == ("python", "native")


@pytest.mark.parametrize("structure", [as_csr, as_networkx])
def test_the_inlined_loop_takes_the_same_steps(case, structure, monkeypatch):
    make, result, lists = case
    for edges in lists:
        traces = []
        for threshold in (10**18, 0):
            monkeypatch.setattr(program_machine, "INLINE_AFTER", threshold)
            run, trace = make(structure(*edges), engine="python"), []
            while not run.finished:
                trace.append((run.run(steps=2).current, run.step()))
            traces.append((trace, result(run)))
        assert traces[0] == traces[1]


@pytest.mark.parametrize("duplicate", [copy.copy, lambda run: pickle.loads(pickle.dumps(run))], ids=["copy", "pickle"])
@pytest.mark.parametrize(("structure", "engine"), [(as_csr, "python"), (as_csr, "native"), (as_networkx, None)])
def test_a_duplicate_goes_on_like_the_original(case, duplicate, structure, engine):
    make, result, lists = case
    for pause, edges in enumerate(lists):
        whole = make(structure(*edges), engine=engine)
        events = events_of(whole)
        run = make(structure(*edges), engine=engine).run(steps=pause % 9)
        twin = duplicate(run)
        assert twin.engine == run.engine and twin.current == run.current
        assert events_of(twin) == events[pause % 9 :] == events_of(run)
        assert result(twin) == result(run) == result(whole)


def test_a_run_can_change_engine_after_any_step(case):
    make, result, lists = case
    for edges in lists[:12]:
        whole, run, events = make(as_csr(*edges), engine="python"), make(as_csr(*edges), engine="python"), []
        while not run.finished:
            inner = getattr(run, "_search", run)
            inner._machine.to_python() if inner.engine == "native" else inner._machine.to_native()
            events.append(run.step())
        assert events == events_of(whole)
        assert result(run) == result(whole)


def test_iteration_and_reset(case, engine):
    make, result, lists = case
    for edges in lists:
        run = make(as_csr(*edges), engine=engine)
        assert run.current is None and not run.finished
        nodes = list(run)
        assert run.finished and len(set(nodes)) == len(nodes) and all(type(v) is int for v in nodes)
        first = result(run)
        assert run.step().kind == "finished"
        assert run.reset() is run and not run.finished and run.current is None
        assert run.run() is run and result(run) == first and list(run) == nodes


def test_until_stops_after_the_step_that_makes_it_true(case, engine):
    make, result, _ = case
    ladder = as_csr(9, [(v, w, 1) for v in range(9) for w in range(v + 1, min(v + 3, 9))])
    calls = []
    run = make(ladder, engine=engine).run(until=lambda run: calls.append(run.current) or len(calls) == 3)
    assert len(calls) == 3 and run.current == calls[-1] and not run.finished
    assert result(run.run()) == result(make(ladder).run())


def test_an_error_in_mid_step_loses_nothing(case):
    make, result, lists = case
    for fail_at, edges in enumerate(lists):
        reads = []

        def flaky(u, v, e, reads=reads, fail_at=fail_at % 7):
            reads.append(e)
            if len(reads) == fail_at:
                raise OSError("the database went away")

        run = make(gi.observed(as_csr(*edges), flaky))
        try:
            run.run()
        except OSError:
            run.run()
        assert result(run) == result(make(as_csr(*edges)).run())


def test_a_malformed_matrix_is_an_error(case, engine):
    make, _, _ = case
    for array, at, value in [
        ("indices", 700, 10**6),
        ("indices", 700, -1),
        ("indptr", 700, 10**6),
        ("indptr", 700, -5),
    ]:
        chain = as_csr(2000, [(v, v + 1, 1) for v in range(1999)])
        getattr(chain, array)[at] = value
        with pytest.raises(gi.GraphError, match="malformed"):
            make(chain, engine=engine).run()


def test_a_changed_structure_is_an_error_until_reset(case):
    make, _, _ = case
    graph = as_networkx(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1)])
    run = make(graph).run(steps=1)
    graph.add_edge(3, 4)
    with pytest.raises(gi.GraphError, match="changed"):
        run.run()
    assert run.reset().run().finished


def test_bad_arguments(case):
    make, _, _ = case
    with pytest.raises(gi.GraphError, match="steps must be"):
        make(np.eye(2, k=1)).run(steps=-1)
    with pytest.raises(gi.GraphError, match="engine must be"):
        make(np.eye(2, k=1), engine="fast")
    with pytest.raises(gi.GraphError, match="not held in arrays"):
        make({0: [1]}, engine="native")


def test_the_current_node_does_not_depend_on_how_a_run_was_sliced(case, engine):
    make, _, lists = case
    for edges in lists:
        stepped = make(as_csr(*edges), engine="python")
        events_of(stepped)
        assert make(as_csr(*edges), engine=engine).run().current == stepped.current


def test_a_bidirectional_search_loses_no_node_when_its_radii_overflow():
    line = as_csr(6, [(v, v + 1, 1) for v in range(5)]).astype(np.int64) * 2**61
    with pytest.warns(gi.EngineWarning, match="64 bits"):
        assert gi.BidirectionalDijkstra(line, 0, 5, engine="native").run().path().length == 5 * 2**61


def test_a_subclass_cannot_silently_replace_the_text_of_a_built_in_algorithm():
    with pytest.raises(gi.GraphError, match="cannot replace the text"):
        type("Mine", (gi.BFS,), {"loop": lambda budget: budget})
