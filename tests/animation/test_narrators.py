"""In every frame, a page holds what the run itself tells after that step."""

from collections import deque
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from prim_as_budget_loop import Prim
from support import SAMPLE, as_csr, as_networkx, random_edges

import graphiter as gi
from graphiter.animation.film import Mark, Role, State
from graphiter.extend import NOWHERE, Algorithm

SEEDS = range(36)


def graph_of(seed):
    n, edges = random_edges(seed)
    return n, [as_csr(n, edges), as_networkx(n, edges), as_networkx(n, edges, nx.MultiGraph)][seed % 3]


def texts(nodes):
    if hasattr(nodes, "items"):
        return {str(node): str(value).removesuffix(".0") for node, value in nodes.items()}
    return list(map(str, nodes))


def in_step(film, run):
    """Advances the run along with the film, and checks each event."""
    for kind in film:
        if kind == "finished":
            assert run.step().kind == "finished"
        elif kind != "start":
            event = run.step()
            assert (kind, film.labels[film.node[film.frame]]) == (event.kind, str(event.node))
            if event.neighbour is not None:
                assert film.ends([film.edge[film.frame]]) == {frozenset(texts(event[1:3]))}
        yield
    assert run.finished


def admissible(n, graph, target):
    """Exact at some nodes and 0 at the others, so that nodes are expanded again."""
    exact = gi.distances(gi.reverse(graph), target)
    return {v: exact.get(v, 0) * (v % 2) for v in range(n)}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["Dijkstra", "AStar"])
def test_path_search(name, seed, replay):
    n, graph = graph_of(seed)
    aim = {"target": n - 1, "heuristic": admissible(n, graph, n - 1)} if name == "AStar" else {}
    run = getattr(gi, name)(graph, sources=[0, n // 3], **aim)
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        assert film.waiting() == texts(list(run.queue))
        assert film.values() == texts(dict(run.distances) | run.queue)
        assert film.having("STATE", State.DONE) == set(texts(set(run.distances) - set(run.queue)))
    if name == "Dijkstra":
        assert film.parents() == texts({v: run.path(v).nodes[-2] for v in run.distances if run.path(v).edges})


@pytest.mark.parametrize("seed", SEEDS)
def test_bidirectional_search(seed, replay):
    n, graph = graph_of(seed)
    run = gi.BidirectionalDijkstra(graph, 0, n - 1)
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        assert (film.values(), film.values("SECOND_VALUE")) == tuple(map(texts, run.distances))
        for side in (0, 1):
            keys = [float(key) for _, key in film.line(side)]
            assert keys == sorted(keys)
    if gi.graph(graph).directed:
        assert all(film.tail[e] == v for v, e in film.table["SECOND_TREE"].items())
    found = gi.Dijkstra(graph, 0).run()
    route = run.path().nodes if n - 1 in found.distances else []
    assert film.ends(film.edges("MARK", Mark.RESULT)) == set(map(frozenset, pairwise(texts(route))))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", ["BFS", "StackSearch", "DFS"])
def test_traversal(name, seed, replay):
    n, graph = graph_of(seed)
    run = getattr(gi, name)(graph, 0, marks={n - 1} - {0} if seed % 2 else None)
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        assert film.waiting() == texts(run.queue if name == "BFS" else run.stack[::-1])
        assert film.parents() == texts({v: run.parent(v) for v in range(n) if run.parent(v) is not None})
        if name == "DFS":
            assert film.values() == {str(v): f"{run.times(v)[0]}/{run.times(v)[1] or ''}" for v in run.order}
    if name != "DFS":
        assert film.values() == texts({v: run.path(v).length for v in run.order})


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("dfs", [None, gi.DFS])
def test_strong_components(dfs, seed, replay):
    run = gi.StrongComponents(graph_of(seed)[1], dfs=dfs)
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        assert film.waiting() == texts(run.stack[::-1])
        assert film.groups() == [set(texts(component)) for component in run.components]


@pytest.mark.parametrize("seed", SEEDS)
def test_connected_components(seed, replay):
    run = gi.ConnectedComponents(graph_of(seed)[1])
    film, queued = replay(gi.animate(run)), []
    for _ in in_step(film, run):
        assert queued[:1] in ([], [str(run.current)])
        queued = film.waiting()
    assert film.groups() == [set(texts(component)) for component in run.components]


@pytest.mark.parametrize("seed", SEEDS)
def test_topological_sort(seed, replay):
    n, edges = random_edges(seed)
    run = gi.TopologicalSort(as_networkx(n, [edge for edge in edges if edge[0] > edge[1]]))
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        assert film.frame == 0 or film.waiting() == texts(run.queue)
    assert film.values() == {str(v): f"#{place}" for place, v in enumerate(run.order, 1)}


def test_a_cycle_is_the_result_of_a_sort_that_meets_one(replay):
    film = replay(gi.animate(gi.TopologicalSort({"a": ["b"], "b": ["c"], "c": ["d"], "d": ["b"]}))).at_end()
    assert film.kinds == ["start", "visited", "CycleError"]
    assert film.ends(film.edges("MARK", Mark.RESULT)) == set(map(frozenset, ["bc", "cd", "db"]))


@pytest.mark.parametrize("name", ["Dijkstra", "AStar", "BidirectionalDijkstra", "BFS", "DFS"])
def test_a_search_stops_at_the_target_and_shows_the_path(name, replay):
    run = getattr(gi, name)(nx.path_graph(9), 0)
    film = replay(gi.animate(run, target=3)).at_end()
    assert film.ends(film.edges("MARK", Mark.RESULT)) == set(map(frozenset, ["01", "12", "23"]))
    assert film.having("ROLE", Role.TARGET) == {"3"}
    assert "5" not in film.values()
    assert film.sentence == "Found a path of length 3, over 3 edges."
    assert "no path" in replay(gi.animate(getattr(gi, name)({0: [1], 2: [0]}, 0), target=2)).at_end().sentence


@pytest.mark.parametrize("kind", [nx.MultiGraph, nx.MultiDiGraph])
def test_the_parallel_edge_that_is_taken_is_the_one_shown(kind, replay):
    graph = as_networkx(2, [(1, 0, 8), (1, 0, 3), (1, 0, 6)], kind)
    film = replay(gi.animate(gi.Dijkstra(graph, 1), target=0)).at_end()
    assert [film.lengths[e] for e in film.edge[1:4]] == ["8", "3", "6"]
    assert [film.lengths[e] for e in film.edges("MARK", Mark.RESULT)] == ["3"]


def test_nodes_of_any_kind_and_exact_lengths(replay):
    chain = [5, 0, "", None, (), 7]
    film = replay(gi.animate(gi.Dijkstra({v: {w: Fraction(1, 3)} for v, w in pairwise(chain)}, 5))).at_end()
    assert film.values() == dict(zip(texts(chain), ["0", "0.333", "0.667", "1", "1.33", "1.67"], strict=True))


def test_an_infinite_graph_shows_what_the_run_touches(replay):
    doubling = gi.implicit(lambda n: [n + 1, 2 * n])
    assert replay(gi.animate(gi.BFS(doubling, 1), steps=3)).labels == texts([1, 2, 3, 4, 6])
    film = replay(gi.animate(gi.Dijkstra(doubling, 1), target=10)).at_end()
    assert film.values()["10"] == "4"


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("greedy", [False, True])
def test_matching(greedy, seed, replay):
    graph = nx.gnm_random_graph(17, 24, seed)
    run = gi.MaximumMatching(graph, start=list(graph.edges)[: seed % 2], greedy=greedy)
    film, shrunk = replay(gi.animate(run)), []
    for kind in film:
        matched = film.ends(film.edges("MARK", Mark.MATCHED))
        assert len(set().union(*matched)) == 2 * len(matched)
        if kind == "search":
            event = run.step()
            blossoms = deque(event.blossoms)
        if kind in ("shrink", "open"):
            if kind == "shrink":
                cycle = set(texts(blossoms.popleft().cycle))
                shrunk.append(cycle.union(*(inner for inner in shrunk if inner & cycle)))
            else:
                shrunk.pop()
            assert {film.labels[v] for v in film.table["BLOSSOM"]} == set().union(*shrunk)
        if kind == "path":
            assert film.ends(film.edges("TRAIL", 0)) == set(map(frozenset, pairwise(texts(event.path))))
        if kind in ("augmented", "failed"):
            assert (kind, list(blossoms), shrunk, film.table["OUTER_BLOSSOM"]) == (event.kind, [], [], {})
        if kind in ("start", "augmented", "failed", "finished"):
            pairs = run.run().matching if kind == "finished" else run.matching
            assert matched == {frozenset(texts(pair)) for pair in pairs}
    assert len(matched) == len(nx.max_weight_matching(graph))


def test_a_small_bipartite_graph_or_matrix_stands_in_two_columns(replay):
    film = replay(gi.animate(gi.BipartiteMatching({"ann": ["cook", "drive"], "bob": ["cook"]}, greedy=False)))
    assert [film.points[name].real > 0 for name in ("ann", "bob", "cook", "drive")] == [False, False, True, True]
    film = replay(gi.animate(gi.BipartiteMatching(np.array([[1, 1, 0], [1, 0, 0]])))).at_end()
    assert [x > 0 for x in film.x] == [False, False, True, True, True]
    assert sorted((film.tail[e], film.head[e]) for e in film.edges("MARK", Mark.MATCHED)) == [(0, 3), (1, 2)]


def _hops(graph, hops, parent, frontier, progress, budget):
    while budget and frontier.waiting():
        v = frontier.take()
        for w in graph.neighbours(v):
            if not hops.has(w):
                hops.set(w, hops.get(v) + 1)
                parent.set(w, v)
                frontier.append(w)
        progress.report(0, v, NOWHERE, NOWHERE)
        budget -= 1
    if budget:
        progress.finish()
    return budget


class Bare(Algorithm):
    """A user's algorithm on a graph of Python objects, with no state to read."""

    loop, events = _hops, ("spread",)

    def allocate(self, new):
        return {"hops": new.integers(-1), "parent": new.nodes(), "frontier": new.sequence()}

    def start(self):
        self.stores["hops"].set(0, 0)
        self.stores["frontier"].append(0)


class Telling(Bare):
    reads = 0

    @property
    def queue(self):
        Telling.reads += len(self.stores["frontier"].pending())
        return self.stores["frontier"].pending()

    @property
    def distances(self):
        return dict(zip(*self.stores["hops"].export(), strict=True))

    def parent(self, node):
        return self.stores["parent"].get(node) if self.stores["parent"].has(node) else None


def test_a_users_algorithm_shows_its_events(replay):
    run = Bare(SAMPLE)
    film = replay(gi.animate(run))
    visited = [film.having("STATE", State.DONE) for _ in in_step(film, run)]
    assert visited[:4] == [set(), {"0"}, {"0", "1"}, {"0", "1", "2"}]


@pytest.mark.parametrize("seed", range(20))
def test_a_users_algorithm_shows_state_of_the_usual_names(seed, replay):
    n, edges = random_edges(seed)
    run = Telling(as_networkx(n, edges))
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        assert (film.waiting(), film.values()) == (texts(run.queue), texts(run.distances))
        assert film.parents() == texts({v: run.parent(v) for v in range(n) if run.parent(v) is not None})


@pytest.mark.parametrize("base", [gi.DFS, gi.StrongComponents, gi.Dijkstra])
def test_a_subclass_with_events_of_its_own_is_read_like_any_other(base, replay):
    renamed = type("Renamed", (base,), {"events": tuple(kind.upper() for kind in base.events)})
    run = renamed(SAMPLE) if base is not gi.Dijkstra else renamed(SAMPLE, 0)
    film = replay(gi.animate(run))
    for _ in in_step(film, run):
        if base is gi.Dijkstra:
            assert film.line() == list(texts(run.queue).items())
        else:
            assert film.waiting() == texts(run.stack[::-1])
    if base is gi.DFS:
        assert film.values() == {str(v): "{}/{}".format(*run.times(v)) for v in SAMPLE}
    if base is gi.StrongComponents:
        assert film.groups() == [set(texts(component)) for component in run.components]


def test_state_that_is_told_only_at_the_end(replay):
    class Late(Bare):
        @property
        def components(self):
            if not self.finished:
                raise gi.GraphError("not yet")
            return [{0, 1}, {2}]

    film = replay(gi.animate(Late(SAMPLE)))
    assert [film.groups() for _ in film][-2:] == [[], [{"0", "1"}, {"2"}]]


def test_a_budget_loop_grows_its_tree(replay):
    prim = Prim(nx.karate_club_graph())
    film = replay(gi.animate(prim)).at_end()
    assert film.ends(film.table["TREE"].values()) == {frozenset(texts(edge)) for edge in prim.run().forest}


def test_reading_a_users_state_does_not_cost_steps_times_nodes(replay):
    Telling.reads, leaves = 0, 6000
    film = replay(gi.animate(Telling({0: range(1, leaves + 1)}), positions=lambda v: (v, 0))).at_end()
    assert Telling.reads < 1_000_000 + 50 * leaves < leaves**2 / 10
    assert (film.waiting(), len(film.values())) == ([], leaves + 1)


def test_none_is_no_target_unless_it_is_a_node():
    run = gi.Dijkstra({"a": ["b"], "b": ["c"]}, "a")
    assert gi.animate(run, target=None).html == gi.animate(run).html
    run = gi.Dijkstra({"a": [None], None: ["c"]}, "a")
    assert gi.animate(run, target=None).html != gi.animate(run).html
