"""Each algorithm gives the events and the result of its undecorated generator, on both engines and at every step."""

import math
import pickle
from collections.abc import Mapping
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import users_algorithms as book

import graphiter as gi
from graphiter.accessors.binding import length_reader
from graphiter.algorithms.authored.outward import Outward
from graphiter.algorithms.authored.parameters import Role
from graphiter.views.handle_view import HandleView


def network(kind=nx.Graph, n=14, m=24, name=lambda v: f"n{v}", length=lambda v, w: (7 * v + 3 * w) % 9 + 1):
    plain, graph = nx.gnm_random_graph(n, m, seed=4, directed=kind is nx.DiGraph), kind()
    graph.add_nodes_from(map(name, plain))
    graph.add_weighted_edges_from((name(v), name(w), length(v, w)) for v, w in plain.edges)
    return graph


def plain(value):
    if isinstance(value, Mapping):
        return dict(value)
    return tuple(map(plain, value)) if type(value) is tuple else value


def in_python(definition, graph, *labels):
    """The nodes of the events, and the result."""
    graph = gi.graph(graph)
    view, steps = HandleView(graph), []
    nodes = [[view.node(graph.handle(v)) for v in x] if type(x) is list else view.node(graph.handle(x)) for x in labels]
    weights = [view.reading(length_reader(None, graph))] * (Role.WEIGHT in definition._roles.values())
    generator, outward = definition.__wrapped__(view, *nodes, *weights), Outward(view)
    try:
        while True:
            event = next(generator)
            steps.append(gi.Event(event) if type(event) is str else gi.Event(*outward(event)))
    except StopIteration as end:
        return steps, plain(outward(end.value))


CASES = [
    (book.bellman_ford, nx.DiGraph, ["n1"]),
    (book.dijkstra, nx.DiGraph, ["n1"]),
    (book.farthest, nx.DiGraph, ["n1"]),
    (book.prim, nx.Graph, []),
    (book.kruskal, nx.Graph, []),
    (book.layers_by_swap, nx.Graph, ["n1"]),
    (book.layers_made_anew, nx.Graph, [["n1", "n5"]]),
    (book.walks, nx.DiGraph, ["n1"]),
    (book.cores, nx.Graph, []),
    (book.tarjan, nx.DiGraph, []),
    (book.postorder, nx.Graph, ["n1"]),
    (book.edmonds_karp, nx.Graph, ["n1", "n5"]),
]
each_case = pytest.mark.parametrize(("definition", "kind", "labels"), CASES, ids=[each[0].__name__ for each in CASES])


def stepped(run, between):
    events = []
    while (event := run.step()).kind != "finished":
        events.append(event)
        run = between(run)
    return events, plain(between(run).result)


@each_case
def test_on_objects(definition, kind, labels):
    graph = network(kind)
    expected = in_python(definition, graph, *labels)
    assert expected[0]
    for between in (lambda run: run, lambda run: run.copy(), lambda run: pickle.loads(pickle.dumps(run))):
        assert stepped(definition(graph, *labels), between) == expected


@each_case
def test_on_arrays_with_labels(definition, kind, labels):
    graph = gi.freeze(network(kind))
    expected, run = in_python(definition, graph, *labels), definition(graph, *labels, engine="native")
    assert (list(run), plain(run.result)) == expected
    assert run.engine == "native"
    assert plain(run.reset().run().result) == expected[1]
    for between in (
        lambda run: pickle.loads(pickle.dumps(run)),
        lambda run: run.copy(engine="python" if run.engine == "native" else "native"),
    ):
        assert stepped(definition(graph, *labels, engine="native"), between) == expected


def test_the_answers_are_those_of_networkx():
    graph = network(n=300, m=900)
    frozen, tree = gi.freeze(graph), nx.minimum_spanning_tree(graph).size("weight")
    assert book.prim(frozen, engine="native").run().result == tree
    assert book.kruskal(frozen, engine="native").run().result[0] == tree
    assert dict(book.cores(frozen, engine="native").run().result) == nx.core_number(graph)
    flow = nx.maximum_flow_value(graph, "n1", "n5", capacity="weight")
    assert book.edmonds_karp(frozen, "n1", "n5", engine="native").run().result == flow


@pytest.mark.parametrize(
    ("length", "engine"),
    [
        (lambda v, w: (v * w) % 17, "native"),
        (lambda v, w: (v * w) % 17 / 7, "native"),
        (lambda v, w: math.inf if (v + w) % 5 == 0 else v % 7 / 4, "native"),
        (lambda v, w: Fraction((v * w) % 17, 3), None),
    ],
    ids=["integers", "floats", "infinities", "fractions"],
)
def test_bellman_ford_on_2000_nodes(length, engine):
    graph = network(nx.DiGraph, 2000, 6000, length=length)
    expected = dict.fromkeys(graph, math.inf) | nx.single_source_dijkstra_path_length(graph, "n1")
    run = book.bellman_ford(gi.freeze(graph) if engine else graph, "n1", engine=engine).run()
    assert dict(run.result) == expected
    assert type(run.result["n2"]) is type(expected["n2"])


def test_labels_that_look_like_positions(engine):
    graph = network(nx.DiGraph, name=lambda v: v + 1)
    expected = max(nx.single_source_dijkstra_path_length(graph, 2).values())
    assert book.farthest(gi.freeze(graph), 2, engine=engine).run().result == expected


def test_the_cells_of_a_grid(engine):
    run = book.layers_by_swap(gi.grid(np.ones((3, 4))), (1, 2), engine=engine)
    assert (run.step().node, run.current, run.state.v) == ((1, 2),) * 3
    assert run.step().node in {(0, 2), (2, 2), (1, 1), (1, 3)}
    assert run.run().result[2, 0] == 3
