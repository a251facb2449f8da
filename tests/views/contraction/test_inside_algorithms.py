"""A ContractedGraph and a UnionFind as part of a run's state."""

import pickle
import random
import runpy

import networkx as nx
import numpy as np
import pytest
from support import ROOT, as_csr, events_of

import graphiter as gi
from graphiter.extend import Adapter, Node, NodeMap, Table, UnionFind, algorithm

ENGINES = ["python", "native"]
blossom_matching = runpy.run_path(str(ROOT / "examples" / "thesis_blossoms.py"))["blossom_matching"]


def random_pairs(seed):
    rng = random.Random(seed)
    n = rng.randint(5, 40)
    return [(f"n{rng.randrange(n)}", f"n{rng.randrange(n)}") for _ in range(rng.randint(n, 2 * n))]


def assert_maximum(pairs, result):
    edges = set(result.values()) - {None}
    ends = [v for e in edges for v in (pairs[e] if isinstance(e, int) else e[:2])]
    assert len(ends) == len(set(ends)) == sum(e is not None for e in result.values())
    assert len(edges) == len(nx.max_weight_matching(nx.Graph(pairs), maxcardinality=True))


@pytest.mark.parametrize("engine", ENGINES)
def test_blossoms_against_networkx(engine):
    nested = 0
    for seed in range(40):
        pairs = random_pairs(seed)
        run = blossom_matching(gi.from_edges(pairs, directed=False), engine=engine)
        groups = []
        for event in run:
            assert run.engine == engine
            if event.kind == "contracted":
                members = set(run.state.view.members(event.node))
                nested += any(group < members for group in groups)
                groups.append(members)
            elif event.kind == "expanded":
                groups.clear()
        assert_maximum(pairs, run.result)
    assert nested > 10


@pytest.mark.parametrize("make", [nx.Graph, nx.MultiGraph, lambda pairs: gi.undirected(gi.Graph(pairs))])
def test_blossoms_on_object_graphs(make):
    for seed in range(20):
        pairs = random_pairs(seed)
        run = blossom_matching(make(pairs))
        while not run.finished:
            run = pickle.loads(pickle.dumps(run.run(steps=17).copy()))
        edges = {frozenset(e[:2]) for e in run.result.values() if e}
        assert len({v for e in edges for v in e}) == 2 * len(edges)
        assert len(edges) == len(nx.max_weight_matching(nx.Graph(pairs), maxcardinality=True))


@pytest.mark.parametrize("seed", range(4))
def test_blossoms_paused_copied_and_pickled(seed):
    graph = gi.from_edges(random_pairs(seed), directed=False)
    whole = blossom_matching(graph, engine="python")
    events = events_of(whole)
    run = blossom_matching(graph, engine="native")
    for at, event in enumerate(events):
        engine = ENGINES[at // 2 % 2]
        run = pickle.loads(pickle.dumps(run.copy(engine=engine)))
        assert (run.step(), run.engine) == (event, engine)
    assert dict(run.result) == dict(whole.result)
    assert events_of(run.reset()) == events


def test_blossoms_on_a_grid_and_on_a_contracted_graph():
    cells = np.random.default_rng(0).random((7, 7)) < 0.6
    graph = gi.ContractedGraph(gi.grid(cells, diagonal=True, cut_corners=True))
    graph.contract(list(graph.nodes)[:2])
    run = blossom_matching(gi.undirected(graph), engine="native").run()
    assert run.engine == "native"
    assert len(set(run.result.values()) - {None}) == len(gi.maximum_matching(graph))


@algorithm
def on_a_view(graph: Adapter, u: Node, v: Node):
    view = gi.ContractedGraph(gi.undirected(graph), "flat")
    for w, e in view.out(view.contract(u, v)):
        yield "read", u, w, e


@pytest.mark.parametrize("engine", ENGINES)
def test_a_view_of_a_view(engine):
    run = on_a_view(letters("ab ca bd"), "a", "b", engine=engine)
    assert run.step()[2:] == ("c", 1)
    assert [event[2:] for event in pickle.loads(pickle.dumps(run))] == [("d", 2)]


@algorithm
def every_method(graph: Adapter, start: Node, other: Node, pairwise: bool):
    view = gi.ContractedGraph(graph)
    following = NodeMap(graph, None)
    seen = Table()
    for v in graph.handles():
        for w in graph.neighbours(v):
            following[v] = w
    yield "contracted", view.contract_cycle(start, following, pairwise=pairwise)
    yield "contracted", view.contract(other, start)
    for v in view.handles():
        for w in view.neighbours(v):
            seen.append((v, w, view.is_contracted(v), view.merged(v, w)))
    member = view.next_member(other)
    while member != other:
        yield "member", member
        member = view.next_member(member)
    view.expand(start)
    view.expand(start)
    yield "expanded", view.representative(start)
    return seen, view


def letters(text):
    return gi.from_edges([tuple(pair) for pair in text.split()])


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("pairwise", [False, True])
def test_every_method(engine, pairwise):
    run = every_method(letters("ab bc ca da ed"), "b", "d", pairwise, engine=engine)
    assert [event.node for event in run] == list("bdacbb")
    seen, view = run.result
    assert (seen, run.engine) == ([("e", "d", False, False)], engine)
    assert view.members("b") == (["b", "c"] if pairwise else ["b"])


@algorithm
def meeting(graph: Adapter, u: Node, v: Node, undo: bool):
    view = gi.ContractedGraph(graph, "union-find")
    parent = NodeMap(graph, None)
    for child, above, _ in graph.arcs():
        parent[child] = above
    yield "met", view.contract_paths((u, v), parent)
    if undo:
        view.expand(u)


@pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")
@pytest.mark.parametrize("engine", ENGINES)
def test_the_errors_are_those_outside_an_algorithm(engine):
    assert meeting(letters("ab bc dc ce"), "a", "d", False, engine=engine).step().node == "c"
    with pytest.raises(gi.GraphError, match="paths from 'a' and 'c' do not meet: they end at 'b' and 'd'"):
        meeting(letters("ab cd"), "a", "c", False, engine=engine).run()
    with pytest.raises(gi.CycleError, match="predecessors of 'a' are no path: they circle at 'b'"):
        meeting(letters("ab bc cb"), "a", "c", False, engine=engine).run()
    with pytest.raises(gi.GraphError, match="node 'a' cannot be expanded"):
        meeting(letters("ab"), "a", "a", True, engine=engine).run()
    with pytest.raises(gi.GraphError, match="do not lead back to 'a': they end at 'c'"):
        every_method(letters("ab bc"), "a", "b", False, engine=engine).run()


@algorithm
def reads_pieces(graph: Adapter, u: Node, v: Node):
    view = gi.ContractedGraph(graph)
    view.contract(u, v)
    yield "pieces", view.expand(u)


@algorithm
def follows_lengths(graph: Adapter, u: Node):
    view = gi.ContractedGraph(graph)
    distance = NodeMap(graph, 0.5)
    yield "cycle", view.contract_cycle(u, distance)


def test_what_native_code_refuses():
    assert reads_pieces(letters("ab"), "b", "a").step().node == ["b", "a"]
    with pytest.raises(gi.GraphError, match="cannot be native"):
        reads_pieces(letters("ab"), "b", "a", engine="native")
    with pytest.raises(gi.GraphError, match="needs a NodeMap of nodes"):
        follows_lengths(letters("ab"), "a", engine="native")


@algorithm
def contracts_as_it_reads(graph: Adapter, v: Node):
    view = gi.ContractedGraph(graph)
    for w, _ in view.out(v):
        view.contract(v, w)
        yield "contracted", w


@algorithm
def keeps_an_iterator(graph: Adapter, v: Node):
    view = gi.ContractedGraph(graph)
    kept = Table()
    kept.append(view.out(v))
    view.contract(v, v)
    for w, _ in kept[0]:
        yield "read", w


@algorithm
def reads_first(graph: Adapter, v: Node):
    view = gi.ContractedGraph(graph)
    for w in list(view.neighbours(v)):
        yield "contracted", view.contract(v, w)
    return view


def test_a_list_of_neighbours_may_outlive_a_contraction():
    run = pickle.loads(pickle.dumps(reads_first(letters("ab ac"), "a", engine="python").run(steps=1)))
    assert run.run().result.members("a") == list("abc")


@pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")
def test_a_loop_over_the_view_must_end_when_that_changes():
    for text in contracts_as_it_reads, keeps_an_iterator:
        with pytest.raises(gi.GraphError, match="changes 'view' while an iterator over it may go on"):
            text(letters("ab ac"), "a", engine="native")
    with pytest.raises(gi.GraphError, match="during a loop over its edges"):
        contracts_as_it_reads(letters("ab ac"), "a").run()


@algorithm
def joining(graph: Adapter):
    sets = UnionFind(graph)
    for v, w, e in graph.arcs():
        if sets.union(v, w):
            yield "joined", sets.find(w), w, e
    return sets


@pytest.mark.parametrize("engine", ENGINES)
def test_union_find(engine):
    for seed in range(10):
        pairs = random_pairs(seed)
        graph = gi.from_edges(pairs)
        events = events_of(joining(graph, engine="python"))
        run = pickle.loads(pickle.dumps(joining(graph, engine=engine).run(steps=2)))
        assert (events_of(run), run.engine) == (events[2:], engine)
        assert all(event.node in graph for event in events[:-1])
        expected = [each for each in nx.connected_components(nx.Graph(pairs)) if len(each) > 1]
        assert sorted(map(sorted, run.result)) == sorted(map(sorted, expected))


@pytest.mark.parametrize("graph", [as_csr(3, [(0, 1, 1)]), {0: [1]}])
def test_a_union_find_pickles_by_a_stable_name(graph):
    sets = UnionFind(gi.graph(graph))
    sets.union(0, 1)
    data = pickle.dumps(sets)
    assert b"runtime" not in data
    assert pickle.loads(data).find(1) == 0


def test_next_member_goes_round_a_group():
    view = gi.ContractedGraph(np.eye(4))
    view.contract([2, 0, 1])
    assert [view.next_member(v) for v in range(4)] == [2, 0, 1, 3]
