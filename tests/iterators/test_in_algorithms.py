"""Random moves inside an algorithm agree between the engines, and with the same text on iterators outside."""

import pickle
import random
import runpy

import networkx as nx
import numpy as np
import pytest
from structures import STRUCTURES
from support import ROOT, as_csr, as_networkx, random_edges

import graphiter as gi
from graphiter.extend import Adapter, Weight, algorithm


def move(it, mark, op):
    """What all four can do."""
    if op < 3 and it:
        it.forward()
    elif op < 5 and it.valid:
        it.backward()
    elif op == 5:
        it.reset()
    elif op == 6:
        it.reset_end()
    elif op == 7:
        next(it, None)
    elif op == 8:
        for _ in it:
            if it == mark:
                break


def move_at_a_node(it, mark, op):
    if op == 9:
        it.invalidate()
    elif op == 10 and mark:
        it.update(mark.node, mark.edge)
    elif op == 11 and mark and mark.node == it.node:
        it.update(edge=mark.edge)
    elif it.has_node:
        move(it, mark, op)


@algorithm
def random_moves(graph: Adapter, ops, weight: Weight):
    nodes, edges = gi.NodeIterator(graph), gi.EdgeIterator(graph)
    out, into = gi.OutIterator(graph), gi.InIterator(graph)
    node_mark, edge_mark, out_mark, in_mark = nodes.copy(), edges.copy(), out.copy(), into.copy()
    for at in range(len(ops)):
        op = ops[at]
        move(nodes, node_mark, op)
        move(edges, edge_mark, op)
        move_at_a_node(out, out_mark, op)
        move_at_a_node(into, in_mark, op)
        if op == 9:
            nodes.invalidate()
            edges.invalidate()
        elif op == 10 and node_mark and edge_mark:
            nodes.update(node_mark.node)
            edges.update(edge_mark.edge)
        elif op == 12:
            node_mark, edge_mark, out_mark, in_mark = nodes.copy(), edges.copy(), out.copy(), into.copy()
        elif op == 13 and nodes:
            out.update(nodes.node)
            into = gi.InIterator(graph, node=nodes.node)
        elif op > 13 and out and into:
            out, into = out.follow(), into.follow()
        yield (
            (nodes.node, nodes == node_mark),
            (out.node, out.neighbour, out.source, out.target, out.edge, out != out_mark, out == into),
            (into.node, into.neighbour, into.source, into.target, into.edge, into == in_mark),
            (out.get(weight) if out else None, into.get(weight) if into else None),
            (edges.source, edges.target, edges.edge, edges == edge_mark, edges.get(weight) if edges else None),
        )


moves = random_moves.__wrapped__


def with_text_labels(n, edges):
    return gi.freeze(nx.relabel_nodes(as_networkx(n, edges), "n{}".format))


def with_holes(n, edges):
    return gi.filtered(as_csr(n, edges), nodes=np.arange(n) % 4 != 0, edges=np.arange(len(edges)) % 3 != 1)


GRAPHS = {
    "csr": as_csr,
    "text labels": with_text_labels,
    "undirected": lambda n, edges: gi.undirected(as_csr(n, edges)),
    "filtered": with_holes,
}


def case(make, seed):
    n, edges = random_edges(seed, most_nodes=7)
    rng = random.Random(seed)
    return gi.graph(make(n, edges or [(0, 0, 1)])), np.array([rng.randrange(16) for _ in range(60)])


def seen(run):
    return [event.node for event in run]


@pytest.mark.parametrize("name", GRAPHS)
def test_random_moves_agree_between_the_engines_and_with_the_outside(name):
    for seed in range(25):
        graph, ops = case(GRAPHS[name], seed)
        native = random_moves(graph, ops, None, engine="native")
        inside = seen(random_moves(graph, ops, None, engine="python"))
        assert seen(native) == inside and native.engine == "native"
        compared = slice(-1 if name == "undirected" else None)  # outside, this view lists its edges in another order
        assert [each[compared] for each in inside] == [each[compared] for each in moves(graph, ops, None)]


@pytest.mark.parametrize("name", GRAPHS)
def test_a_run_pickles_and_changes_engine_at_every_step(name):
    for seed in range(2):
        graph, ops = case(GRAPHS[name], seed)
        run, rng = random_moves(graph, ops, None), random.Random(seed)
        for expected in seen(random_moves(graph, ops, None, engine="python")):
            engine = rng.choice(["python", "native"])
            earlier, run = run, run.copy(engine=engine)
            earlier.step()
            run = pickle.loads(pickle.dumps(run)) if rng.random() < 0.5 else run
            assert run.step().node == expected and run.engine == engine


@pytest.mark.parametrize("structure", STRUCTURES)
def test_random_moves_on_every_structure(structure):
    for seed in range(2):
        graph, ops = case(STRUCTURES[structure], seed)
        run, compared = random_moves(graph, ops, None, engine="python"), slice(None if graph.size is None else -1)
        for at, expected in enumerate(moves(graph, ops, None)):
            run = run if at % 7 else pickle.loads(pickle.dumps(run.copy()))
            assert run.step().node[compared] == expected[compared]


@algorithm
def both_ways(graph: Adapter):
    it, arcs = gi.EdgeIterator(graph), graph.arcs()
    for arc in it:
        assert arc == next(arcs)
    assert next(arcs, None) is None
    it.reset_end()
    while it:
        yield "edge", it.source, it.target, it.edge
        it.backward()


def test_an_edge_iterator_goes_through_each_undirected_edge_once(engine):
    for seed in range(20):
        graph, _ = case(GRAPHS["undirected"], seed)
        found = [(e, {v, w}) for _, v, w, e in both_ways(graph, engine=engine)]
        assert sorted(found) == [(e, {v, w}) for v, w, e in graph.edges]


def test_the_thesis_bfs_agrees_with_networkx(engine):
    breadth_first = runpy.run_path(str(ROOT / "examples/thesis_bfs.py"))["breadth_first"]
    for seed in range(30):
        graph = nx.relabel_nodes(as_networkx(*random_edges(seed, most_nodes=40)), "n{}".format)
        run = breadth_first(gi.freeze(graph), "n0", engine=engine)
        assert [(event.node, event.neighbour) for event in run] == list(nx.bfs_edges(graph, "n0"))
        depths = {v: depth for v, depth in run.result.items() if depth is not None}
        assert depths == nx.single_source_shortest_path_length(graph, "n0") and run.engine == engine
