"""On seeded graphs the backend gives what NetworkX gives: values, types, order and the wording of errors."""

import inspect
import math
import random
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import islice

import networkx as nx
import numpy as np
import pytest
from support import random_edges

from graphiter.nx_backend.info import FUNCTIONS
from graphiter.runtime.driver import Driver

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")

MATCHINGS = {name for name, module in FUNCTIONS.items() if module == "matching"}
ANY_SHORTEST_PATH = {"bidirectional_dijkstra", "bidirectional_shortest_path", "shortest_path"}
NODES = [5, 0, "", (), "a", 2.5, frozenset(), -1, "{}", (1, 2), 7, "b", 11, 3]
WEIGHTS = [
    [0, 1, 2, 3],
    [0.0, 0.1, 0.2, 0.3, 1.5],
    [1, 2, 0.5, 1.0, True],
    [np.float64(0.5), np.float64(1), np.int64(2)],
    [np.float32(0.5), np.float32(0.25), np.uint8(3)],
    [Fraction(1, 3), Fraction(2, 3), 1],
    [Decimal("0.1"), Decimal("0.2")],
    [2**40, 2**40 + 1, 1],
    [2**62, 2**70, 1],
    [1e18, 1, 0.5],
]


@pytest.fixture(autouse=True)
def chosen_engine(engine, monkeypatch):
    monkeypatch.setattr(Driver, "_native_pays", lambda run, _: engine == "native" and run.graph.size is not None)


def random_graph(seed, weights):
    rng = random.Random(seed)
    n, edges = random_edges(seed, lengths=weights)
    rng.shuffle(edges)
    graph = rng.choice([nx.Graph, nx.DiGraph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    graph.add_nodes_from(rng.sample(NODES[:n], n))
    acyclic, gaps = rng.random() < 0.3, rng.random() < 0.3
    for u, v, length in edges:
        if u < v or not acyclic:
            named = {} if gaps and rng.random() < 0.3 else {"weight": length, "km": rng.choice(weights)}
            graph.add_edge(NODES[u], NODES[v], **named)
    return graph


def random_arguments(function, graph, rng):
    def node():
        return "absent" if rng.random() < 0.04 else rng.choice(list(graph))

    def some_closed(u, v, data):
        return (len(repr(u)) + 2 * len(repr(v))) % 4 or None

    choices = {
        "source": node(),
        "target": node(),
        "n": node(),
        "sources": rng.choice([list, set])(node() for _ in range(rng.randrange(4))),
        "weight": rng.choice(["weight", "km", "km", "none", None, some_closed]),
        "cutoff": rng.choice([-1, 0, 1, 2, 2.5, 4, math.inf]),
        "depth_limit": rng.choice([0, 1, 2, 2.5, 3, 100]),
        "distance": rng.randrange(-1, 4),
        "reverse": True,
        "return_seen": True,
        "sort_neighbors": lambda nodes: sorted(nodes, key=repr),
        "heuristic": lambda u, v: 0 if u == v else len(repr(u)) % 3,
    }
    if function.__name__.startswith("kosaraju"):
        return {}
    return {
        name: choices[name]
        for name, parameter in inspect.signature(function).parameters.items()
        if name in choices and (parameter.default is parameter.empty or rng.random() < 0.5)
    }


def spelt_out(value):
    """A form in which two values are equal only if their types and their orders are too."""
    if isinstance(value, nx.Graph):
        return type(value), list(value), list(value.edges(data=True))
    if isinstance(value, dict):
        return dict, spelt_out(list(value.items()))
    if isinstance(value, list | tuple):
        return type(value), [spelt_out(item) for item in value]
    if isinstance(value, Iterator):
        items = []
        try:
            items.extend(map(spelt_out, value))
        except (nx.NetworkXException, ValueError, KeyError) as error:
            if "absent" in str(error):  # NetworkX may yield something for an unknown source before it notices
                items.clear()
            items.append((type(error), error.args))
        return Iterator, items
    return type(value), value


def outcome(function, graph, **arguments):
    try:
        return spelt_out(function(graph, **arguments))
    except (nx.NetworkXException, ValueError, KeyError) as error:
        return type(error), error.args


def assert_agrees(function, graph, **arguments):
    ours, theirs = (outcome(function, graph, **arguments, backend=name) for name in ("graphiter", "networkx"))
    if ours != theirs and function.__name__ in ANY_SHORTEST_PATH and "source" in arguments and "target" in arguments:
        assert ours[0] is theirs[0], arguments
        assert_shortest(function, graph, **arguments)
    else:
        assert ours == theirs, arguments


def assert_shortest(function, graph, **arguments):
    """A search from both ends may take another of several shortest paths, and add its floats in another order."""
    path = function(graph, **arguments, backend="graphiter")
    weight = arguments.get("weight", "weight" if function is nx.bidirectional_dijkstra else None)
    best = nx.dijkstra_path_length(graph, arguments["source"], arguments["target"], weight)
    if function is nx.bidirectional_dijkstra:
        length, path = path
        assert math.isclose(length, best, rel_tol=1e-6)
    assert (path[0], path[-1]) == (arguments["source"], arguments["target"])
    length_of = nx.algorithms.shortest_paths.weighted._weight_function(graph, weight)
    assert math.isclose(sum(length_of(u, v, graph[u][v]) for u, v in nx.utils.pairwise(path)), best, rel_tol=1e-6)


def function_called(name):
    return getattr(nx, name, None) or getattr(nx.dag, name)


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() - MATCHINGS))
def test_agrees_with_networkx(name):
    function = function_called(name)
    for seed in range(40):
        rng, weights = random.Random(f"{name}{seed}"), WEIGHTS[seed % len(WEIGHTS)]
        graph = random_graph(rng.random(), weights)
        for _ in range(3):
            arguments = random_arguments(function, graph, rng)
            assert_agrees(function, graph, **arguments)


@pytest.mark.parametrize("name", sorted(FUNCTIONS.keys() - MATCHINGS))
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_the_graph_without_nodes(name, kind):
    function = function_called(name)
    assert_agrees(function, kind(), **random_arguments(function, nx.path_graph(1), random.Random(0)))


@pytest.mark.parametrize("name", ["bfs_edges", "bfs_layers", "dfs_edges", "dfs_postorder_nodes", "dfs_labeled_edges"])
def test_a_traversal_of_many_batches(name):
    graph = nx.grid_2d_graph(40, 40)
    assert_agrees(getattr(nx, name), graph, **{"sources" if name == "bfs_layers" else "source": (7, 7)})


@pytest.mark.parametrize("name", ["bfs_edges", "dfs_edges"])
def test_a_traversal_goes_little_further_than_it_is_asked_to(name):
    asked = []
    edges = getattr(nx, name)(
        nx.path_graph(5000), 0, sort_neighbors=lambda nodes: asked.append(1) or nodes, backend="graphiter"
    )
    assert list(islice(edges, 2)) == [(0, 1), (1, 2)]
    assert len(asked) < 500


def test_none_closes_an_edge():
    for seed in range(20):
        graph = random_graph(seed, [1, 2, None, 0.5] if seed % 2 else [1, 2, None])
        if not graph.is_multigraph():
            assert_agrees(nx.single_source_dijkstra, graph, source=5)
            assert_agrees(nx.dijkstra_predecessor_and_distance, graph, source=5)


@pytest.mark.parametrize("odd", [-1, -2.5, math.inf, math.nan])
@pytest.mark.parametrize(
    "name", ["single_source_dijkstra", "dijkstra_path", "astar_path", "bidirectional_dijkstra", "all_pairs_dijkstra"]
)
def test_odd_weights_give_the_same_or_are_declined(name, odd):
    function, agreed = getattr(nx, name), 0
    for seed in range(60):
        graph = random_graph(seed, [1, 2, 3, 4, 5, 6, 7, 8, odd])
        arguments = random_arguments(function, graph, random.Random(seed)) | {"weight": "weight"}
        try:
            assert_agrees(function, graph, **arguments)
            agreed += 1
        except NotImplementedError as error:
            assert "negative, infinite or NaN" in str(error.__cause__)
    assert 0 < agreed < 60


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_a_negative_edge_gives_the_error_of_networkx(kind):
    graph = kind()
    graph.add_weighted_edges_from([("s", "t", 2), ("s", "a", 3), ("a", "t", -2)])
    with pytest.raises(ValueError, match="Contradictory paths"):
        nx.single_source_dijkstra_path_length(graph, "s", backend="graphiter")


def test_nodes_may_be_removed_once_a_topological_sort_has_given_them():
    graph, given = nx.DiGraph([(1, 2), (1, 3), (2, 4), (3, 4)]), []
    for node in nx.topological_sort(graph, backend="graphiter"):
        given.append(node)
        graph.remove_node(node)
    assert given == [1, 2, 3, 4]
