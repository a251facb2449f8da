"""BFS, the stack search, DFS, topological sorting and components."""

import itertools
from collections import deque
from types import MappingProxyType

import networkx as nx
import numpy as np
import pytest
from support import SAMPLE, as_csr, as_networkx, data_file, events_of, lattice, random_edges

import graphiter as gi
from graphiter.algorithms.components.joined import JoinedComponents
from graphiter.runtime import driver


def sample_matrix():
    return as_csr(6, [(v, w, 1) for v in SAMPLE for w in SAMPLE[v]])


def pairs(seeds):
    """A multigraph as a matrix and in NetworkX, with neighbours in the same order."""
    for seed in range(seeds):
        n, edges = random_edges(seed)
        yield as_csr(n, edges), as_networkx(n, edges)


def test_the_order_of_table_3_2(engine):
    assert list(gi.StackSearch(sample_matrix(), 0, engine=engine)) == [0, 1, 3, 4, 5, 2]


def test_the_stack_search_is_not_depth_first():
    graph = {"a": ["b", "c", "d"], "d": ["b"]}
    assert list(gi.StackSearch(graph, "a")) == list("adcb")
    assert gi.dfs_order({"a": ["d", "c", "b"], "d": ["b"]}, "a") == list("adbc")


def test_bfs_agrees_with_networkx(engine):
    for matrix, graph in pairs(100):
        search, tree = gi.BFS(matrix, 0, engine=engine).run(), list(nx.bfs_edges(graph, 0))
        assert [(search.parent(v), v) for v in search.order[1:]] == tree
        assert gi.bfs_order(graph, 0) == search.order
        assert {v: search.path(v).length for v in search.order} == nx.single_source_shortest_path_length(graph, 0)


def test_dfs_agrees_with_networkx(engine):
    for matrix, graph in pairs(100):
        search = gi.DFS(matrix, engine=engine).run()
        assert search.order == list(nx.dfs_preorder_nodes(graph)) == gi.dfs_order(graph)
        assert search.postorder == list(nx.dfs_postorder_nodes(graph))
        ticks = [(kind, v) for _, v, kind in nx.dfs_labeled_edges(graph) if kind != "nontree"]
        assert all(search.times(v)[kind == "reverse"] == time for time, (kind, v) in enumerate(ticks, 1))


def test_the_four_events_and_the_stack(engine):
    search = gi.DFS(sample_matrix(), 0, engine=engine).run(steps=3)
    assert search.stack == [0, 1, 2] and search.times(2) == (3, None) and search.times(3) == (None, None)
    assert [event[:3] for event in events_of(search)][:7] == [
        ("leaf", 2, None),
        ("grow_depth", 1, 3),
        ("grow_depth", 3, 4),
        ("grow_depth", 4, 5),
        ("leaf", 5, None),
        ("grow_breadth", 4, 0),
        ("shrink", 4, None),
    ]
    assert list(search.reset(3)) == [3, 4, 5, 0, 1, 2]


@pytest.mark.parametrize("search", [gi.BFS, gi.StackSearch, gi.DFS])
def test_the_callers_marks_bar_nodes_and_survive_a_reset(search, engine):
    array, marked = np.arange(6) == 3, {3}
    for run in search(sample_matrix(), 0, marks=array, engine=engine), search(SAMPLE, 0, marks=marked):
        assert list(run.copy()) == [0, 1, 2] == list(run) and run.marked(2) and not run.marked(4)
        assert list(run.reset(4)) in ([4, 5, 0, 1, 2], [4, 0, 1, 2, 5])
        assert list(run.reset(5)) == [5]
    assert marked == {3, 5} == set(np.flatnonzero(array))


@pytest.mark.parametrize("marks", [frozenset(), {}.keys(), (False,) * 6, MappingProxyType(dict.fromkeys(SAMPLE))])
def test_marks_that_cannot_be_written_are_refused(marks):
    with pytest.raises(gi.GraphError, match="marks must be writable") as caught:
        gi.BFS(SAMPLE, 0, marks=marks)
    assert caught.type is gi.GraphError


def test_the_callers_queue_and_stacks():
    queue, stack, path = deque(), [], []
    assert gi.BFS(SAMPLE, 0, queue=queue).run(steps=2).queue == [2, 3] == list(queue)
    assert gi.StackSearch(SAMPLE, 0, stack=stack).run(steps=2).stack == [2, 3] == stack
    assert gi.DFS(SAMPLE, 0, stack=path).run(steps=3).stack == [0, 1, 2] == path
    with pytest.raises(gi.GraphError, match="popleft"):
        gi.BFS(SAMPLE, 0, queue=[])


def test_topological_order_or_a_real_cycle(engine):
    for seed in range(150):
        n, edges = random_edges(seed)
        edges = [edge for at, edge in enumerate(edges) if edge[0] > edge[1] or at == seed % 7]
        graph, run = as_networkx(n, edges), gi.TopologicalSort(as_csr(n, edges), engine=engine)
        if nx.is_directed_acyclic_graph(graph):
            place = {v: at for at, v in enumerate(run.run().order)}
            assert len(place) == n and all(place[u] < place[v] for u, v, _ in edges)
            assert gi.topological_order(graph) == list(nx.topological_sort(graph))
        else:
            with pytest.raises(gi.CycleError) as caught:
                run.run()
            cycle = caught.value.cycle
            assert len(set(cycle)) == len(cycle) > 0
            assert all(graph.has_edge(*edge) for edge in itertools.pairwise([*cycle, cycle[0]]))


def test_topological_steps_and_refusals():
    run = gi.TopologicalSort({"a": ["b"], "x": ["b"], "b": ["c"], "c": ["b"]})
    assert run.step() == ("visited", "a", None, None) and run.order == ["a"] and run.queue == ["x"]
    with pytest.raises(gi.CycleError, match="'c' -> 'b' -> 'c'"):
        list(run)
    with pytest.raises(gi.GraphError, match="directed"):
        gi.topological_order(nx.path_graph(2))


def as_sets(components):
    return sorted(map(sorted, components))


@pytest.mark.parametrize("dfs", [None, gi.DFS], ids=["one pass", "two phases"])
def test_strong_components_agree_with_networkx_and_come_in_order(dfs, engine):
    for matrix, graph in pairs(150):
        found = gi.StrongComponents(matrix, dfs=dfs, engine=engine).run().components
        assert as_sets(found) == as_sets(nx.strongly_connected_components(graph))
        assert list(gi.StrongComponents(graph, dfs=dfs).run().components) == list(found) == found[:]
        assert all((found.of(v) - found.of(u)) * (1 if dfs else -1) >= 0 for u, v in graph.edges())
        assert found.sizes() == [len(component) for component in found]


def test_the_search_of_the_two_phases_is_exchangeable_and_the_last_node_is_a_component():
    made = []

    class Logged(gi.DFS):
        def __init__(self, graph, **options):
            made.append(self)
            super().__init__(graph, **options)

    assert list(gi.StrongComponents({1: [2], 2: []}, dfs=Logged).run().components) == [{1}, {2}]
    assert [list(search.order) for search in made] == [[1, 2], [1, 2]]


def test_connected_components_agree_with_networkx(engine):
    for matrix, graph in pairs(100):
        expected = list(nx.weakly_connected_components(graph))
        assert list(gi.ConnectedComponents(matrix, engine=engine).run().components) == expected
        assert list(gi.connected_components(graph)) == expected == list(gi.connected_components(nx.MultiGraph(graph)))


def test_an_empty_graph(engine):
    for algorithm in (gi.DFS, gi.TopologicalSort, gi.StrongComponents, gi.ConnectedComponents):
        assert list(algorithm(np.zeros((0, 0)), engine=engine)) == [] == list(algorithm({}))


@pytest.mark.parametrize("dfs", [None, gi.DFS])
def test_a_long_ring_needs_no_recursion(dfs):
    n = 100_001
    for ring in {v: [(v + 1) % n] for v in range(n)}, as_csr(n, [(v, (v + 1) % n, 1) for v in range(n)]):
        assert gi.StrongComponents(ring, dfs=dfs).run().components.sizes() == [n]


@pytest.mark.parametrize(
    ("make", "passes"),
    [
        (lambda g: gi.BFS(g, 0), 1),
        (lambda g: gi.Dijkstra(g, 0), 1),
        (gi.DFS, 1),
        (gi.StrongComponents, 1),
        (lambda g: gi.StrongComponents(g, dfs=gi.DFS), 2),
        (gi.ConnectedComponents, 2),
    ],
)
@pytest.mark.parametrize("side", [10, 200])
def test_edge_reads_are_linear(make, passes, side):
    matrix, counter = lattice(side), gi.CountingObserver()
    make(gi.observed(matrix, counter)).run(steps=77).run()
    assert (counter.nodes, counter.edges) == (passes * side * side, passes * matrix.nnz)


def test_a_topological_sort_reads_each_edge_twice():
    counter = gi.CountingObserver()
    gi.topological_order(gi.observed(np.triu(np.ones((30, 30)), 1), counter))
    assert counter.edges == 30 * 29


@pytest.mark.parametrize("dfs", [None, gi.DFS])
@pytest.mark.parametrize(
    ("name", "strong", "largest", "weak"), [("wiki-Vote", 5816, 1300, 24), ("p2p-Gnutella31", 48438, 14149, 12)]
)
def test_snaps_published_figures(dfs, name, strong, largest, weak):
    ids, ends = np.unique(np.loadtxt(data_file(f"snap/{name}.txt.gz"), int), return_inverse=True)
    matrix = as_csr(len(ids), sorted((u, v, 1) for u, v in ends.tolist()))
    found = gi.StrongComponents(matrix, dfs=dfs).run().components
    assert (len(found), max(found.sizes()), len(gi.connected_components(matrix))) == (strong, largest, weak)


def regular_and_erratic():
    rng = np.random.default_rng(0)
    yield lattice(40)
    for n, m in (900, 1500), (900, 5000), (120, 9000):
        yield as_csr(n, [(v, w, 1) for v, w in rng.integers(n, size=(m, 2)).tolist()])


def test_the_native_frontier_finds_the_same_tree_with_and_without_branches():
    kinds = set()
    for matrix in regular_and_erratic():
        python, native = gi.BFS(matrix, 1, engine="python").run(), gi.BFS(matrix, 1, engine="native")
        while not native.finished:
            kinds.add(bool(native.run(steps=30)._stores.frontier.surprises))
        nodes = range(matrix.shape[0])
        for run in native, native.copy(engine="python"):
            assert run.order == python.order and list(map(run.parent, nodes)) == list(map(python.parent, nodes))
    assert kinds == {False, True}


@pytest.mark.parametrize("native_after", [0, 10**18])
def test_the_order_functions_give_the_order_of_the_whole_search(native_after, monkeypatch):
    monkeypatch.setattr(driver, "NATIVE_AFTER", native_after)
    for matrix in regular_and_erratic():
        assert gi.bfs_order(matrix, 1) == gi.BFS(matrix, 1, engine="python").run().order
        assert gi.dfs_order(matrix, 1) == gi.DFS(matrix, 1, engine="python").run().order
        assert gi.dfs_order(matrix) == gi.DFS(matrix, engine="python").run().order


@pytest.mark.parametrize(("order", "most"), [(gi.bfs_order, 300), (gi.dfs_order, 300 * 300 // 2)])
def test_the_order_functions_stop_when_every_node_is_found(order, most):
    counter = gi.CountingObserver()
    assert order(gi.observed(gi.complete(300), counter), 0) == list(range(300))
    assert 299 <= counter.edges <= most


def test_a_paused_native_search_does_not_read_beyond_an_array_that_has_shrunk():
    matrix, targets = sample_matrix(), np.zeros(2000, np.int32)
    matrix.indptr = np.array([0, 2000, 600, 600, 600, 600, 600], np.int32)
    matrix.indices, matrix.data = targets, np.ones(2000)
    search = gi.DFS(matrix, 0, engine="native").run(steps=5)
    matrix.indices, matrix.data = targets[:600], np.ones(600)
    with pytest.raises(gi.GraphError, match="malformed"):
        search.run()


@pytest.mark.parametrize("order", [gi.bfs_order, gi.dfs_order, lambda graph, _: gi.connected_components(graph)])
@pytest.mark.parametrize("outside", [-1, 10**6])
def test_a_target_outside_the_graph_does_not_pass_for_its_last_node(order, outside, monkeypatch):
    monkeypatch.setattr(driver, "NATIVE_AFTER", 10**18)
    star = as_csr(1000, [(0, w, 1) for w in range(1, 1000)]).astype(float)
    star.indices[-1] = outside
    with pytest.raises(gi.GraphError, match="malformed"):
        order(star, 0)


def test_union_find_gives_the_components_of_the_search_in_the_same_order(engine):
    for matrix, _ in pairs(100):
        for graph in matrix, gi.filtered(matrix, nodes=np.arange(matrix.shape[0]) % 5 != 1):
            joined = JoinedComponents(graph, engine=engine).run().components
            assert list(joined) == list(gi.ConnectedComponents(graph).run().components)
