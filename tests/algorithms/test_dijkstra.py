import heapq
import itertools
import math
import pickle
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy.sparse import csgraph
from support import as_csr, as_networkx, events_of, lattice, random_edges, run_python

import graphiter as gi

CHAIN = [(v, v + 1, 10) for v in range(9)]


def test_distances_and_paths_agree_with_networkx(engine):
    for seed in range(150):
        n, edges = random_edges(seed)
        sources = {0, seed % n}
        expected = nx.multi_source_dijkstra_path_length(as_networkx(n, edges), sources)
        search = gi.Dijkstra(as_csr(n, edges), sources=sources, engine=engine).run()
        assert list(search.distances.items()) == list(expected.items())
        assert list(gi.distances(as_networkx(n, edges), sources=sources).items()) == list(expected.items())
        for target, length in expected.items():
            path = search.path(target)
            assert path.nodes[0] in sources and path.nodes[-1] == target
            assert [edges[e][:2] for e in path.edges] == list(itertools.pairwise(path.nodes))
            assert sum(edges[e][2] for e in path.edges) == path.length == length


def test_a_large_search_turns_native_by_itself_and_agrees_with_scipy():
    matrix = lattice(250)
    search = gi.Dijkstra(matrix, 0).run(steps=100)
    assert search.engine == "python"
    assert search.run(target=matrix.shape[0] - 1).engine == "native"
    assert np.array_equal(search.run().distances.to_numpy(), csgraph.dijkstra(matrix, indices=0))


def test_the_native_queue_grows_and_sheds_stale_entries():
    # Each node improves all later ones, so a heap without decrease-key gets an entry for every edge.
    n = 800
    u, v = np.triu_indices(n, 1)
    matrix = as_csr(n, list(zip(u, v, (v - u) ** 2, strict=True)))
    search = gi.Dijkstra(matrix, 0, engine="native").run()
    assert search.engine == "native" and search.distances.to_numpy().tolist() == list(range(n))
    assert search._stores.queue.heap.capacity < len(u) // 4
    star = as_csr(100_001, [(0, w, 100_001 - w) for w in range(1, 100_001)])
    assert list(gi.Dijkstra(star, 0, engine="native").run().distances) == [0, *range(100_000, 0, -1)]


def test_one_step_reads_one_edge(engine):
    counter = gi.CountingObserver()
    search = gi.Dijkstra(
        gi.observed(as_csr(3, [(0, 1, 5), (0, 2, 1), (2, 0, 1), (2, 1, 1)]), counter), 0, engine=engine
    )
    for count, event in enumerate([("improved", 0, 1, 0), ("improved", 0, 2, 1), ("kept", 2, 0, 2)], 1):
        assert search.step() == event and counter.edges == count and search.current == event[1]
    assert search.queue == {1: 5} and search.distances == {0: 0, 2: 1}
    assert [event.kind for event in events_of(search)] == ["improved", "finished"]


def test_each_stop_and_going_on_does_nothing_twice(engine):
    counter = gi.CountingObserver()
    search = gi.Dijkstra(gi.observed(as_csr(10, CHAIN), counter), 0, engine=engine)
    assert list(search.run(target=2).distances) == [0, 1, 2] and counter.edges == 2
    assert len(search.run(target=1).distances) == 3
    assert len(search.run(targets=[4, 3]).distances) == 5
    assert len(search.run(limit=Fraction(119, 2)).distances) == 6
    assert len(search.run(limit=60).distances) == 7
    assert search.run(target=9, limit=70).current == 7
    with pytest.raises(gi.NoPath, match="not reached 9 yet"):
        search.path(9)
    assert search.run(until=lambda run: run.current == 8).current == 8
    assert search.run().finished and counter.edges == 9


def test_until_sees_a_node_without_edges(engine):
    star = as_csr(4, [(0, 1, 1), (0, 2, 2), (0, 3, 3)])
    assert list(gi.Dijkstra(star, 0, engine=engine).run(until=lambda run: run.current == 2).distances) == [0, 1, 2]


def test_iteration_advances_only_as_far_as_asked(engine):
    search = gi.Dijkstra(as_csr(10, CHAIN), 0, engine=engine)
    assert list(itertools.islice(search, 3)) == [0, 1, 2] and search.current == 2 and len(search.distances) == 3


def test_reset_takes_new_sources_and_keeps_the_arrays():
    search = gi.Dijkstra(as_csr(10, CHAIN), 0, engine="native").run()
    array = search._stores.distance.values.obj
    assert search.reset(8).run().distances == {8: 0, 9: 10}
    assert search._stores.distance.values.obj is array


@pytest.mark.parametrize("search", [gi.Dijkstra, lambda *a, **k: gi.AStar(*a, heuristic=0.0, **k)])
def test_a_reset_after_a_small_query_leaves_nothing_behind(search):
    matrix = lattice(70)
    run = search(matrix, 0, engine="native")
    for source in (0, 1, 72, 3, 140):
        assert run.reset(source).run(target=71).path(71) == gi.shortest_path(matrix, source, 71)
    assert run.reset(4899).tentative(71) is None and run.run(target=0).path(0) == gi.shortest_path(matrix, 4899, 0)


def test_distances_are_a_mapping_of_plain_values(engine):
    found = gi.Dijkstra(as_csr(3, [(0, 1, 2.5)]), 0, engine=engine).run().distances
    assert found.to_numpy().tolist() == [0, 2.5, math.inf]
    assert type(found[np.int32(1)]) is float and [type(v) for v in found] == [int, int]
    assert not any(key in found for key in (2, 3, -1, -2, "1", None, 0.5))
    assert pickle.loads(pickle.dumps(found)) == found
    with pytest.raises(gi.GraphError, match="no positions"):
        gi.distances({"a": []}, "a").to_numpy()


class ListQueue:
    def __init__(self):
        self.entries = []

    def push(self, key, node):
        heapq.heappush(self.entries, (key, node))

    def pop(self):
        return heapq.heappop(self.entries)

    def __len__(self):
        return len(self.entries)


def test_the_callers_queue_is_used_and_copied():
    queue = ListQueue()
    search = gi.Dijkstra({"a": {"b": 2, "c": 1}}, "a", queue=queue).run(steps=2)
    assert sorted(queue.entries) == [(1, "c"), (2, "b")] and list(search.queue) == ["c", "b"]
    assert search.copy().run().distances == {"a": 0, "c": 1, "b": 2} and len(queue) == 2
    with pytest.raises(gi.GraphError, match="must be empty"):
        gi.Dijkstra({"a": []}, "a", queue=queue)
    with pytest.raises(gi.GraphError, match="push"):
        gi.Dijkstra({"a": []}, "a", queue=[])


def test_the_callers_array_receives_the_distances(engine):
    array = np.empty(4)
    search = gi.Dijkstra(as_csr(4, [(0, 1, 2), (1, 2, 3)]), 0, distance=array, engine=engine).run(steps=1)
    assert array.tolist() == [0, 2, math.inf, math.inf]
    assert search.copy().run().distances[2] == 5 and array[2] == math.inf
    assert search.run().distances[2] == 5 == array[2]
    assert search.reset(1).run().finished and array.tolist() == [math.inf, 0, 3, math.inf]


def test_the_callers_mapping_or_attribute_receives_the_distances():
    graph, mapping = as_networkx(3, [(0, 1, 2), (1, 2, 3)]), {"stale": 1}
    gi.Dijkstra(graph, 0, distance=mapping).run()
    gi.Dijkstra(graph, 0, distance=gi.on_source("far")).run()
    assert mapping == dict(graph.nodes(data="far")) == {0: 0, 1: 2, 2: 5}


def test_storage_that_would_round_is_refused():
    graph = as_csr(2, [(0, 1, 2.5)])
    with pytest.raises(gi.GraphError, match="float64 or int64"):
        gi.Dijkstra(graph, 0, distance=np.empty(2, np.float32))
    with pytest.raises(gi.InvalidWeight, match="needs 2 values"):
        gi.Dijkstra(graph, 0, distance=np.empty(3))
    with pytest.raises(gi.InvalidWeight, match=r"cannot hold 2\.5"):
        gi.Dijkstra(graph, 0, distance=np.empty(2, np.int64)).run()


@pytest.mark.parametrize("bad", [-2, math.nan, -math.inf, -1e-300])
def test_a_bad_length_names_its_edge_and_can_be_mended(bad, engine):
    matrix = as_csr(3, [(0, 1, 3), (0, 2, 2), (1, 2, bad)])
    search = gi.Dijkstra(matrix, 0, engine=engine)
    assert search.run(target=2).path(2).length == 2  # it vouches only for what it has read
    for attempt in (search.check, search.run):
        with pytest.raises(gi.InvalidWeight, match="edge 1 -> 2"):
            attempt()
    matrix.data[2] = 1
    assert search.check().run().distances == {0: 0, 2: 2, 1: 3} and search.engine == engine


def test_an_infinite_length_closes_the_edge(engine):
    with pytest.raises(gi.NoPath, match="no path from 0 to 2"):
        gi.Dijkstra(as_csr(3, [(0, 1, 1), (1, 2, math.inf)]), 0, engine=engine).run().path(2)


@pytest.mark.parametrize("number", [Fraction(1, 3), Decimal("0.1"), 10**400, np.uint8(200), np.float32(0.1), "7"])
def test_object_lengths_add_up_exactly(number):
    graph = {"a": {"b": number, "x": math.inf}, "b": {"c": {"weight": number}, "x": math.inf}}
    exact = number.item() if hasattr(number, "item") else 7 if number == "7" else number
    assert gi.distances(graph, "a") == {"a": 0, "b": exact, "c": 2 * exact}


@pytest.mark.parametrize("value", [None, "far", 1j, [1], Decimal("NaN"), Fraction(-1, 2)])
def test_what_is_no_length_is_refused(value):
    with pytest.raises(gi.InvalidWeight, match="edge 'a' -> 'b'"):
        gi.distances({"a": {"b": {"weight": value}}}, "a")


@pytest.mark.parametrize(("dtype", "value"), [("uint8", 200), ("float32", 2**24 + 2), ("int64", 2**61 + 1), ("?", 1)])
def test_array_lengths_widen(dtype, value, engine):
    lengths = np.array([value, value, 1], dtype)
    found = gi.Dijkstra(as_csr(4, CHAIN[:3]), 0, lengths, engine=engine).run().distances
    assert found[3] == 2 * value + 1 == found.to_numpy()[3]


@pytest.mark.parametrize("lengths", [np.full(3, 2**62), np.full(3, 2**63 + 1, np.uint64), np.full(3, 2**63 - 1)])
def test_sums_beyond_64_bits_stay_exact(lengths):
    matrix = lattice(250)
    weight = np.resize(lengths, matrix.nnz)
    with pytest.warns(gi.EngineWarning, match="64 bits"):
        assert gi.distances(matrix, 0, weight)[3] == 3 * int(lengths[0])


def test_a_float_sum_that_overflows_is_an_error(engine):
    assert gi.distances(as_csr(2, [(0, 1, 1e308)]), 0)[1] == 1e308
    with pytest.raises(gi.InvalidWeight, match="overflow"):
        gi.Dijkstra(as_csr(3, [(0, 1, 1e308), (1, 2, 1e308)]), 0, engine=engine).run()


def test_a_float_that_rounds_a_large_integer_down_cannot_make_a_path_endless():
    with pytest.raises(gi.InvalidWeight, match="cannot hold"):
        gi.shortest_path({0: {1: 2**53 + 1}, 1: {2: 0.5}, 2: {1: 0.5, 3: 2}}, 0, 3)


def test_changed_weights_are_seen(engine):
    matrix = as_csr(10, CHAIN)
    search = gi.Dijkstra(matrix, 0, engine=engine).run(target=1)
    matrix.data[1] = 1
    assert search.run(target=2).distances[2] == 11
    matrix.data = matrix.data * 2
    assert search.run(target=3).distances[3] == 31


@pytest.mark.parametrize("graph", [{"a": {"b": 1, "c": 1, "d": 1}, "b": {}}, nx.star_graph("abcd")], ids=["dict", "nx"])
def test_an_edge_added_at_the_current_node_is_noticed(graph):
    search = gi.Dijkstra(graph, "a").run(steps=1)
    graph.add_edge("a", "a") if isinstance(graph, nx.Graph) else graph["a"].update(a=1)
    for _ in range(2):
        with pytest.raises(gi.GraphError, match="changed"):
            search.run()


def test_awkward_nodes():
    chain = [5, 0, "", (), None, 7]
    graph = {u: [v] for u, v in itertools.pairwise(chain)}
    assert gi.shortest_path(graph, 5, 7).nodes == chain
    assert gi.shortest_path(graph, 5, None).length == 4 and gi.shortest_path(graph, None, 7).length == 1
    s, a, b, t = (object() for _ in range(4))
    assert gi.shortest_path({s: [a, b], a: [t], b: [t]}, s, t).nodes == [s, a, t]
    assert gi.shortest_path({2**53: [2**53 + 1]}, 2**53, 2**53 + 1).length == 1


def test_one_node_and_no_edges():
    graph = {"k": []}
    path = gi.shortest_path(graph, "k", "k")
    assert (path.nodes, path.edges, path.length) == (["k"], [], 0)
    assert list(gi.Dijkstra(graph, sources=["k", "k"])) == ["k"]
    for source, target in [("z", "z"), ("k", "z"), (["k"], "k")]:
        with pytest.raises(gi.UnknownNode):
            gi.shortest_path(graph, source, target)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: gi.Dijkstra(g), "give a source"),
        (lambda g: gi.Dijkstra(g, "a", sources=["a"]), "not both"),
        (lambda g: gi.Dijkstra(g, sources="a"), "collection"),
        (lambda g: gi.distances(g, "a", limit=math.nan), "limit must be"),
        (lambda g: gi.distances(g, "a", weight=object()), "gives no value"),
        (lambda g: gi.distances([("a", "b")], "a"), "from_edges"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(gi.GraphError, match=message):
        call({"a": ["b"]})


def test_a_pickled_run_goes_on_in_another_process(tmp_path):
    matrix, toll = lattice(250), np.arange(lattice(250).nnz) % 7
    cost = gi.calc(lambda km, fee: km + fee, matrix.data, lambda u, v, e: toll[e])
    search = gi.Dijkstra(matrix, 0, cost).run(steps=100_001)
    (tmp_path / "run").write_bytes(pickle.dumps(search))
    script = "import pickle, sys; s = pickle.load(open(sys.argv[1], 'rb')).run(); print(s.engine, s.path(62499).edges)"
    assert run_python(script, tmp_path / "run") == f"native {search.run().path(62499).edges}"


def test_native_code_says_why_it_refuses_integer_storage_for_float_lengths():
    with pytest.raises(gi.GraphError, match="a float is put where an integer belongs"):
        gi.Dijkstra(np.array([[0, 1.5], [0, 0]]), 0, distance=np.zeros(2, np.int64), engine="native")
