"""A loop that was written on the `Algorithm` of 0.1.0 keeps running, as docs/budget-loops.md describes.

prim_as_budget_loop.py is that release's example. It stands for the loops that users have, and is never edited.
"""

import copy
import gc
import pickle
import runpy
import weakref

import networkx as nx
import numpy as np
import pytest
from format_1_cases import BinaryTree, Forest, Sinks
from prim_as_budget_loop import Prim
from scipy import sparse
from structures import STRUCTURES, VIEWS
from support import ROOT, as_csr, events_of, lattice, random_edges

import graphiter as gi
from graphiter.extend import NOWHERE, Algorithm, Storage, length_reader, plus

DUPLICATES = [copy.copy, lambda run: pickle.loads(pickle.dumps(run))]
TRIANGLE = as_csr(3, [(0, 1, 2), (1, 2, 3), (2, 0, 4)])


def test_the_example_of_the_first_release_runs(capsys):
    runpy.run_path(str(ROOT / "tests/prim_as_budget_loop.py"), run_name="__main__")
    assert capsys.readouterr().out == "{1: 1, 2: 2, 3: 5}\n"


@pytest.mark.parametrize("structure", STRUCTURES)
def test_prim_agrees_with_networkx_on_every_graph_and_view(structure):
    for seed, view in enumerate([gi.graph, *VIEWS.values()] * 2):
        graph = view(STRUCTURES[structure](*random_edges(seed)))
        lengths = length_reader(None, graph)
        oracle = nx.MultiGraph([(v, w, {"weight": lengths.get(v, w, e)}) for v, w, e in graph.arcs()])
        best, forest = nx.minimum_spanning_tree(oracle), Prim(graph).run().forest
        assert (len(forest), sum(forest.values())) == (best.size(), best.size("weight"))


def test_prim_takes_the_same_steps_natively_and_after_a_copy(engine):
    for seed in range(15):
        matrix = as_csr(*random_edges(seed))
        matrix.data -= 2
        whole = Prim(matrix, engine="python")
        events = events_of(whole)
        for duplicate in DUPLICATES:
            run = duplicate(Prim(matrix, engine=engine).run(steps=seed))
            assert events_of(run) == events[seed:] and run.engine == engine
            assert run.forest == whole.forest == run.reset().run().forest and list(run) == list(whole)
    with pytest.raises(gi.InvalidWeight, match="NaN"):
        Prim(as_csr(2, [(0, 1, float("nan"))]), engine=engine).run()


def _use_every_store(
    graph, weight, nodes, marks, length, depth, parent, tree, order, stack, heap, count, progress, budget
):
    """For each node in turn: relax its edges, and hand the node on through the stack and the heap."""
    while nodes.waiting():
        v = nodes.take()
        if not length.has(v):
            length.set(v, 0)
        marks.discard(v)
        for w, e in graph.out(v):
            if not parent.has(w):
                length.set(w, plus(length.get(v), weight.get(v, w, e)))
                depth.set(w, depth.get(v) + 1)
                parent.set(w, v)
                tree.link(w, v, e)
        for w in graph.neighbours(v):
            marks.add(w)
            count.value += nodes.size()
        stack.append(v)
        heap.push(length.get(v), stack.take())
        order.append(heap.pop()[1])
        budget -= 1
        if not budget:
            progress.report(0, order.take(), NOWHERE, NOWHERE)
            return 0
    progress.finish()
    return budget


class EveryStore(Algorithm):
    loop = _use_every_store
    events = ("step",)

    def bind(self):
        return {"graph": self.graph, "weight": length_reader(None, self.graph)}

    def allocate(self, new):
        kind = new.kind(self.inputs["weight"])
        by_node = {"marks": new.marks(), "length": new.lengths(kind), "depth": new.integers(), "parent": new.nodes()}
        queues = {"nodes": new.all_nodes(), "order": new.sequence(), "stack": new.stack(), "heap": new.heap(kind)}
        return by_node | queues | {"tree": new.tree(), "count": new.counter()}


def test_the_documented_stores(engine):
    run = EveryStore(as_csr(3, [(0, 1, 2), (1, 2, 3), (2, 0, 4)]), engine=engine)
    assert run.step() == ("step", 0, None, None) and list(run.run()) == [0, 1, 2] and run.engine == engine
    stores = run.stores
    found = [[stores[name].get(v) for v in range(3)] for name in ("length", "depth", "parent")]
    assert found == [[9, 2, 5], [3, 1, 2], [2, 0, 1]]
    assert [stores["marks"].has(v) for v in range(3)] == [True, False, False]
    assert (stores["tree"].parent(2), stores["count"].value, stores["heap"].size()) == ((1, 1), 9, 0)


def _count_hops(graph, hops, order, progress, budget):
    while order.waiting():
        v = order.take()
        for w in graph.neighbours(v):
            if not hops.has(w):
                hops.set(w, hops.get(v) + 1)
                order.append(w)
        budget -= 1
        if not budget:
            progress.report(0, v, NOWHERE, NOWHERE)
            return 0
    progress.finish()
    return budget


class Hops(Algorithm):
    loop = _count_hops
    events = ("visited",)

    def allocate(self, new: Storage):
        assert isinstance(new, Storage)
        return {"hops": new.integers(default=-1), "order": new.sequence()}

    def start(self):
        self.state, self.result = "started", []
        source = self.graph.handle(self.options["source"])
        self.stores["hops"].set(source, 0)
        self.stores["order"].append(source)


def test_start_options_current_and_attributes_of_the_subclass(engine):
    run = Hops(TRIANGLE, source=1, engine=engine)
    assert (run.state, run.result, run.options, run.inputs) == ("started", [], {"source": 1}, {"graph": run.graph})
    assert (run.current, run.step(), run.current) == (None, ("visited", 1, None, None), 1)
    assert repr(run) == f"<Hops, paused after 1 steps, {engine} engine>"
    assert run.run(until=lambda run: run.current == 2).stores["order"].size() == 3
    assert list(run) == [1, 2, 0] and run.finished and run.step().kind == "finished"
    run.options["source"] = 2
    assert run.reset().current is None and not run.finished
    assert [run.run().stores["hops"].get(v) for v in range(3)] == [1, 2, 0] and run.engine == engine


def _link_the_rest(nodes, queue, length, tree, cursor, progress, budget):
    key, v = queue.pop()
    for w, e in cursor.rest():
        length.set(w, plus(length.get(v), key))
    tree.link(nodes.take(), v, 77)
    progress.finish()
    return budget


class Filled(Algorithm):
    loop = _link_the_rest

    def allocate(self, new):
        kind = new.kind(length_reader(None, self.graph))
        stores = {"queue": new.heap(kind), "length": new.lengths(kind), "cursor": new.cursor(self.graph)}
        return stores | {"nodes": new.all_nodes(), "tree": new.tree()}

    def start(self):
        self.stores["queue"].push(9, 1)
        self.stores["queue"].push(5, 2)
        self.stores["length"].set(2, 10)
        assert next(self.stores["cursor"].open(0)) == (1, 0)


@pytest.mark.parametrize("dtype", [float, int])
def test_start_fills_the_stores_again_after_a_reset(engine, dtype):
    run = Filled(as_csr(3, [(0, 1, 1), (0, 2, 1)]).astype(dtype), engine=engine)
    for _ in range(2):
        stores = run.run().copy().stores
        assert [stores["length"].has(v) for v in range(3)] == [False, False, True]
        assert (stores["length"].get(2), stores["queue"].pop(), stores["tree"].parent(0)) == (15, (9, 1), (2, 77))
        assert run.reset().engine == engine


def test_a_copy_goes_on_alone_on_the_other_engine(engine):
    other = {"python": "native", "native": "python"}[engine]
    whole = Forest(lattice(5), engine="python")
    events = events_of(whole)
    for steps in (0, 1, 9, 40):
        run = Forest(lattice(5), engine=engine).run(steps=steps)
        twin = run.copy(engine=other)
        assert events_of(twin) == events[steps:] == events_of(run) and twin.engine == other
        assert twin.contents() == whole.contents() == run.contents()


def test_a_long_run_turns_native_by_itself():
    run = Prim(lattice(200)).run()
    assert run.engine == "native"
    assert sum(run.forest.values()) == sparse.csgraph.minimum_spanning_tree(lattice(200)).sum()


def test_lengths_that_change_in_a_pause_are_read(engine):
    matrix = TRIANGLE.copy()
    run = Forest(matrix, engine=engine).run(steps=1)
    matrix.data[1] = 30
    assert run.run().stores["distance"].get(2) == 32


def test_after_an_error_the_steps_are_repeated_unseen(engine):
    matrix = lattice(4)
    events, forest = events_of(Prim(matrix)), Prim(matrix).run().forest
    run = Prim(matrix, engine=engine).run(steps=5)
    length, matrix.data[events[5].edge] = matrix.data[events[5].edge], np.nan
    for _ in range(2):
        with pytest.raises(gi.InvalidWeight, match="NaN"):
            run.step()
    matrix.data[events[5].edge] = length
    for each in (*(duplicate(run) for duplicate in DUPLICATES), run):
        assert events_of(each) == events[5:] and each.forest == forest


def test_a_sum_beyond_64_bits_is_left_to_the_interpreter():
    line = as_csr(4, [(0, 1, 1), (1, 2, 1), (2, 3, 1)]).astype(np.int64) * 2**62
    with pytest.warns(gi.EngineWarning, match="64 bits"):
        run = Forest(line, engine="native").run()
    assert [run.stores["distance"].get(v) for v in range(4)] == [0, 2**62, 2**63, 3 * 2**62]
    assert (run.engine, run.stores["reads"].value) == ("python", 3)


def test_a_run_that_is_dropped_frees_its_stores_at_once(engine):
    run = Forest(lattice(3), engine=engine).run(steps=5)
    gc.disable()
    try:
        held = [weakref.ref(each) for each in (run, *run.stores.values())]
        del run
        assert [each() for each in held] == [None] * 13
    finally:
        gc.enable()


def sinks_with(**members):
    return type("Faulty", (Sinks,), members)


def test_a_parameter_that_nothing_gives(engine):
    with pytest.raises(gi.GraphError, match="parameter 'order' is given by neither bind nor allocate"):
        sinks_with(allocate=lambda self, new: {"nodes": new.all_nodes()})(TRIANGLE, engine=engine).run()


def test_a_loop_without_events_runs_but_cannot_be_stepped(engine):
    run = sinks_with(events=())(BinaryTree(6), engine=engine)
    with pytest.raises(gi.GraphError, match=r"must call progress\.report"):
        run.step()
    assert run.current == 0 and list(run) == [3, 4, 5]


def test_a_loop_without_an_order_cannot_be_iterated():
    with pytest.raises(gi.GraphError, match="Faulty cannot be iterated"):
        list(sinks_with(allocate=lambda self, new: {})(TRIANGLE))


def test_a_loop_must_return_its_budget():
    with pytest.raises(gi.GraphError, match="what is left of its budget, not None"):
        sinks_with(loop=lambda progress, budget: None)(TRIANGLE).run()


def _allocates(graph, order, progress, budget):
    order.append([w for w in graph.neighbours(0)][0])  # noqa: C416, RUF015
    progress.finish()
    return budget


def _halves(hops, progress, budget):
    hops.set(0, 0.5)
    progress.finish()
    return budget


@pytest.mark.parametrize("loop", [_allocates, _halves])
def test_what_does_not_compile_is_refused_or_interpreted(loop):
    faulty = type("Faulty", (Hops,), {"loop": loop})
    with pytest.raises(gi.GraphError, match="cannot be native"):
        faulty(TRIANGLE, source=0, engine="native")
    with pytest.warns(gi.EngineWarning, match="this run is interpreted"):
        run = faulty(BinaryTree(10**6), source=0).run()
    assert (run.finished, run.engine) == (True, "python")


def test_a_graph_of_objects_cannot_be_native():
    with pytest.raises(gi.GraphError, match="not held in arrays"):
        Sinks({"a": ["b"]}, engine="native")


def test_a_changed_graph_is_refused_until_a_reset():
    graph = gi.Graph()
    graph.add_edge("a", "b")
    run = Sinks(graph).run(steps=1)
    graph.add_edge("b", "c")
    with pytest.raises(gi.GraphError, match="have changed"):
        run.step()
    assert list(run.reset()) == ["c"]
