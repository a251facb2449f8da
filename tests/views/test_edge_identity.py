"""Inside an algorithm an edge is one key: from both its ends, through every view, and after pickling."""

import pickle
import sqlite3
from collections import Counter

import igraph
import networkx as nx
import numpy as np
import pytest
import rustworkx
from structures import STRUCTURES, VIEWS, as_dense, as_dicts, as_lists
from support import as_csr, as_networkx, lattice, random_edges

import graphiter as gi
from graphiter.extend import Adapter, ArrayAdapter, EdgeMap, Node, Table, Weight, algorithm, buffer, length_reader

pytestmark = pytest.mark.filterwarnings("ignore::graphiter.EngineWarning")


class Repeating(Adapter):
    """An edge is its length, so handles repeat. An undirected one lists some nodes' edges backwards."""

    def __init__(self, n, edges, directed=True):
        self.directed, self.rows = directed, {v: [] for v in range(n)}
        for v, w, length in edges:
            self.rows[v].append((w, length))
            if not directed and v != w:
                self.rows[w].insert(0, (v, length))

    def out(self, v):
        return self.rows[v]

    def handles(self):
        return self.rows

    def lengths(self):
        return length_reader(lambda u, v, e: e, self)


class Uncounted(ArrayAdapter):
    """It has no `edge_count`, and every node numbers its edges from 0."""

    fields = ("offsets", "targets")

    def __init__(self, n, edges):
        self.made, matrix = (n, edges), as_csr(n, edges)
        self.size, self.offsets, self.targets = n, buffer(matrix.indptr), buffer(matrix.indices)

    def __reduce__(self):
        return Uncounted, self.made

    def span(self, v, part):
        return self.offsets[v], self.offsets[v + 1]

    def arc(self, v, part, slot):
        return self.targets[slot], slot - self.offsets[v]


def as_sql(n, edges):
    def connect():
        connection = sqlite3.connect(":memory:")
        connection.executescript(
            "CREATE TABLE t (source, target, weight); CREATE INDEX s ON t (source); CREATE INDEX u ON t (target)"
        )
        connection.executemany("INSERT INTO t VALUES (?, ?, ?)", edges)
        connection.commit()
        return connection

    return gi.sql(connect, "t", source="source", target="target")


def as_rustworkx(n, edges, kind=rustworkx.PyDiGraph):
    graph = kind()
    graph.add_nodes_from(range(n))
    graph.add_edges_from(edges)
    return graph


def as_igraph(n, edges, directed=True):
    return igraph.Graph(n, [edge[:2] for edge in edges], directed, edge_attrs={"weight": [edge[2] for edge in edges]})


def both_ways(edges):
    """Parallel edges come back in the other order."""
    return sorted(edges + [(w, v, length) for v, w, length in edges[::-1] if v != w], key=lambda edge: edge[0])


def symmetric(make):
    def made(n, edges):
        is_simple = make in (as_dicts, as_dense)
        edges = list({frozenset(edge[:2]): edge for edge in edges}.values()) if is_simple else edges
        return gi.graph(make(n, both_ways(edges)), symmetric=True)

    return made


def contracted(graph):
    view = gi.ContractedGraph(graph)
    if len(view.nodes):
        view.contract(list(view.nodes)[::3])
    return view


ALL = STRUCTURES | {
    "own": Repeating,
    "own undirected": lambda n, edges: Repeating(n, edges, directed=False),
    "own arrays": Uncounted,
    "sql": as_sql,
    "rustworkx": as_rustworkx,
    "rustworkx undirected": lambda n, edges: as_rustworkx(n, edges, rustworkx.PyGraph),
    "igraph": as_igraph,
    "igraph undirected": lambda n, edges: as_igraph(n, edges, directed=False),
    "grid": lambda n, edges: gi.grid(np.random.default_rng(n).random((3, 4)) < 0.8, diagonal=n % 2 == 0),
    "complete": lambda n, edges: gi.complete(n),
    "symmetric of a view": symmetric(lambda n, edges: gi.reverse(as_networkx(n, edges))),
    "symmetric of an array view": symmetric(lambda n, edges: gi.reverse(as_csr(n, edges))),
    "symmetric frozen": symmetric(lambda n, edges: gi.freeze(as_networkx(n, edges))),
}
for _make in as_lists, as_dicts, as_dense, as_csr, as_networkx, as_sql, as_igraph, as_rustworkx, Repeating:
    ALL[f"symmetric {_make.__name__}"] = symmetric(_make)

STACKS = VIEWS | {
    "plain": gi.graph,
    "nodes": lambda g: gi.filtered(g, nodes=lambda v: v not in (2, (1, 1))),
    "edges": lambda g: gi.filtered(g, edges=lambda u, v, e: int(np.sum(u) + np.sum(v)) % 3 != 1),
    "contracted": contracted,
    "contracted undirected": lambda g: contracted(gi.undirected(g)),
    "undirected contracted": lambda g: gi.undirected(contracted(g)),
    "undirected reverse": lambda g: gi.undirected(gi.reverse(g)),
    "reverse contracted": lambda g: gi.reverse(contracted(g)),
}


def graphs(structure, stack="plain"):
    for seed in range(5):
        n, edges = random_edges(seed, most_nodes=6, lengths=[1, 2])
        yield STACKS[stack](ALL[structure](n, edges))


@algorithm
def numbering(graph: Adapter, weight: Weight = None):
    """Numbers the edges as they are met, and lists what it finds in the graph and in its views."""
    inward = graph.transposed()
    back = gi.reverse(graph)
    number = EdgeMap(graph, -1)
    seen = Table()
    count = 0
    for v in graph.handles():
        for w, e in graph.out(v):
            if number[e] < 0:
                number[e] = count
                count += 1
            seen.append((0, v, w, number[e], weight(v, w, e)))
        yield "read", v
    for v in graph.handles():
        for u, e in inward.out(v):
            seen.append((1, u, v, number[e], weight(u, v, e)))
        for u, e in back.out(v):
            seen.append((2, u, v, number[e], weight(u, v, e)))
    return seen, count, number


def assert_numbered(graph, result):
    seen, count, number = result
    forth, inward, back = (Counter(row[1:] for row in seen if row[0] == way) for way in range(3))
    assert count == len(graph.edges) == len(number)
    assert sorted(number.values()) == list(range(count))
    assert forth == inward == back
    assert set(forth.values()) <= {1}
    if not graph.directed:
        assert forth == Counter((w, v, *rest) for v, w, *rest in forth)


@pytest.mark.parametrize("stack", STACKS)
@pytest.mark.parametrize("structure", ALL)
def test_each_edge_is_one_key(structure, stack):
    for graph in graphs(structure, stack):
        whole = numbering(graph, engine="python").run().result
        assert_numbered(graph, whole)
        later = pickle.loads(pickle.dumps(numbering(graph, engine="python").run(steps=2))).run().result
        assert later[:2] == whole[:2]


@algorithm
def from_both_ends(graph: Adapter, weight: Weight = None):
    both = gi.undirected(graph)
    own = length_reader(None, both)
    times = EdgeMap(both, 0)
    total = other = 0.0
    for v in both.handles():
        for w, e in both.out(v):
            times[e] += 2 if v == w else 1
            total += weight(v, w, e) * (2 if v == w else 1)
            other += own(v, w, e) * (2 if v == w else 1)
        yield "read", v
    return times, total, other


@pytest.mark.parametrize("stack", ["plain", "reverse", "contracted"])
@pytest.mark.parametrize("structure", ALL)
def test_a_view_made_inside_has_the_graphs_edges(structure, stack):
    for graph in graphs(structure, stack):
        both = gi.undirected(graph)
        length = 2 * sum(both.lengths().get(*arc) for arc in both.arcs())
        times, total, other = pickle.loads(pickle.dumps(from_both_ends(graph).run(steps=2))).run().result
        assert [each for each in times.values() if each] == [2] * len(both.edges)
        assert total == pytest.approx(length) == other


@pytest.mark.parametrize("structure", ["symmetric as_csr", "grid"])
def test_both_engines_pair_opposite_entries_alike(structure):
    for graph in graphs(structure, "contracted undirected") if structure != "grid" else list(graphs("grid"))[:1]:
        graph = gi.undirected(graph)
        run = pickle.loads(pickle.dumps(numbering(graph, engine="native").run(steps=2))).run()
        assert run.engine == "native"
        assert_numbered(graph, run.result)
        assert run.result[0] == numbering(graph, engine="python").run().result[0]


def test_the_reverse_of_a_symmetric_graph_has_the_same_edges_natively():
    graph = gi.graph(lattice(4), symmetric=True)
    assert_numbered(graph, numbering(graph, engine="native").run().result)


@algorithm
def edges_of(graph: Adapter, v: Node, w: Node):
    yield
    return [[e == f for _, f in graph.out(w)] for _, e in graph.out(v)]


@algorithm
def through_filters(graph: Adapter, weight: Weight = None):
    """One view is made of the arguments, and the others anew in each round."""
    kept = gi.reverse(gi.filtered(graph, edges=lambda u, v, e: u < v))
    length = EdgeMap(graph, None)
    for v, w, e in graph.arcs():
        length[e] = weight(v, w, e)
    for view in kept, gi.reverse(graph), gi.undirected(gi.filtered(graph, edges=lambda u, v, e: u < v)):
        for v, w, e in view.arcs():
            assert length[e] == weight(v, w, e)
        yield "read"


@pytest.mark.parametrize("structure", ["dicts", "MultiDiGraph", "csr", "own", "symmetric as_lists", "symmetric as_csr"])
def test_views_anywhere_in_the_text(structure):
    for graph in graphs(structure):
        through_filters(graph).run()


def test_duplicates_in_an_implicit_graph():
    twice = gi.implicit(lambda n: [n + 1, n - 1, n + 1, n - 1])
    assert edges_of(twice, 0, 0).run().result == np.eye(4, dtype=bool).tolist()
    assert not np.any(edges_of(twice, 0, 1).run().result)
    both = gi.undirected(gi.graph(twice, symmetric=True))
    assert np.argwhere(edges_of(both, 0, 1).run().result).tolist() == [[0, 1], [2, 3]]


def test_a_mapping_is_read_by_the_edges_own_name():
    weight = {("a", "b"): 1, ("b", "a"): 10, ("b", "c"): 100}
    assert from_both_ends(nx.DiGraph(list(weight)), weight).run().result[1] == 222


def test_a_supplied_mapping_has_one_key_for_two_opposite_entries():
    @algorithm
    def counting(graph: Adapter, times: EdgeMap):
        for v in graph.handles():
            for _, e in graph.out(v):
                times[e] += 1
        yield

    times = Counter()
    counting(gi.undirected(gi.graph({0: [1, 1], 1: [2, 0, 0], 2: [1]}, symmetric=True)), times).run()
    assert times == {(0, 1, 0): 2, (0, 1, 1): 2, (1, 2, 0): 2}


def test_an_array_by_entry_is_read_in_the_direction_of_the_crossing():
    matrix = lattice(3)
    seen = numbering(gi.undirected(gi.graph(matrix, symmetric=True)), np.arange(matrix.nnz)).run().result[0]
    assert [row[4] for row in seen if row[0] == 0] == list(range(matrix.nnz))


@pytest.mark.parametrize("make", [as_csr, as_lists])
def test_a_false_word_of_symmetry(make):
    graph = gi.undirected(gi.graph(make(3, [(0, 1, 1), (1, 0, 1), (1, 2, 1)]), symmetric=True))
    with pytest.raises(gi.GraphError, match="not as many edges from 1 to 2"):
        numbering(graph).run()


def test_an_edge_of_another_graph_has_no_weight():
    @algorithm
    def mixed(graph: Adapter, other: Adapter, weight: Weight = None):
        for v, w, e in other.arcs():
            yield weight(v, w, e)

    data = {"a": {"b": 3}}
    assert [event.node for event in mixed(data, gi.undirected(data))] == [3]
    with pytest.raises(gi.GraphError, match="another graph"):
        mixed(data, {"a": {"b": 4}}).run()


def test_edges_without_numbers_are_never_native():
    with pytest.raises(gi.GraphError, match="cannot be native"):
        numbering(Uncounted(2, [(0, 1, 1)]), engine="native")
