"""Iterators in variables and stores behave as Python's objects do, on both engines and across copies of a run."""

import pickle
import warnings

import numpy as np
import pytest
from support import SAMPLE, as_csr, random_edges

import graphiter as gi
from graphiter.algorithms.algorithm import Event
from graphiter.extend import Adapter, Deque, Heap, Node, NodeMap, NodeSet, Stack, Table, algorithm

FULL = as_csr(4, [(v, w % 4, 1) for v in range(4) for w in (v + 1, v + 1, v + 2, v + 3)])


@algorithm
def current_edges(graph: Adapter):
    current = NodeMap(graph, None)
    for v in gi.NodeIterator(graph):
        current[v] = gi.OutIterator(graph, v)
    v = 0
    while current[v]:
        it = current[v]
        w = it.neighbour
        it.forward()
        yield "walked", v, w, current[v].edge
        current[v] = it
        v = w
    for v in graph.handles():
        for _, w, e in current[v]:
            yield "left over", v, w, e
        yield "spent", v, current[v].valid


@algorithm
def depth_first(graph: Adapter):
    stack, seen = Stack([(0, gi.InIterator(graph, 0))]), NodeSet(graph)
    seen.add(0)
    while stack:
        depth, top = stack[-1]
        if not top:
            yield "finished", stack.pop()[1].node, depth
        elif top.neighbour in seen:
            stack[-1][1].forward()
        else:
            seen.add(top.neighbour)
            stack.append((depth + 1, top.follow()))
            yield "reached", top.node, top.forward().neighbour


@algorithm
def short_spelling(graph: Adapter):
    stack, seen, rest = Stack([graph.out(0)]), NodeSet(graph), NodeMap(graph, None)
    while stack:
        arc = next(stack[-1], None)
        if arc is None:
            stack.pop()
        elif arc[0] not in seen:
            seen.add(arc[0])
            stack.append(iter(graph.out(arc[0])))
            rest[arc[0]] = graph.neighbours(arc[0])
        elif rest[arc[0]]:
            yield "again", arc[0], next(rest[arc[0]], None)


@algorithm
def round_robin(graph: Adapter):
    queue, heap, table = Deque(), Heap(), Table()
    for v in graph.handles():
        queue.appendleft(gi.OutIterator(graph, v))
    last = queue[-1]
    queue.appendleft(gi.OutIterator(graph))
    while len(queue) > 1:
        yield "front", next(queue[0], None), next(last, None)
        first = queue.popleft()
        heap.push(len(queue) % 2, first)
    yield "last", queue[0].edge
    while heap:
        _, it = heap.pop()
        yield "popped", it.node, next(it, None)
        table.append(it)
    for each in table:
        each.reset_end()
    for at in range(len(table)):
        yield "end", table[at].edge


@algorithm
def second_names(graph: Adapter):
    it = other = gi.EdgeIterator(graph)
    yield "chained", it.reset_end().reset().edge
    for _ in other:
        yield "same", it.edge, next(it, None)
    third = it.reset()
    yield "heir", next(third, None)
    yield "heir", next(third, None)
    nodes = gi.NodeIterator(graph)
    yield "nodes", next(nodes), next(nodes, None)


@algorithm
def dropped_while_in_use(graph: Adapter):
    current, stack = NodeMap(graph, None), Stack([gi.OutIterator(graph, 0)])
    current[0] = gi.OutIterator(graph, 0)
    it, top = current[0], stack[0]
    current[0] = gi.OutIterator(graph, 1)
    stack.pop()
    stack.append(gi.OutIterator(graph, 2))
    for _ in range(3):
        yield "apart", it.forward().edge, top.forward().edge, (current[0].edge, stack[0].edge)


@algorithm
def in_two_slots(graph: Adapter):
    current = NodeMap(graph, None)
    current[0] = gi.OutIterator(graph, 0)
    current[1] = current[0]
    for _ in range(3):
        yield "shared", current[0].edge, current[1].edge
        current[0].forward()


@algorithm
def stored_and_kept(graph: Adapter):
    it, queue, current = gi.OutIterator(graph, 0), Deque(), NodeMap(graph, None)
    other = it
    queue.append(it)
    first = gi.OutIterator(graph, 0)
    queue.appendleft(first)
    next(other, None)
    yield "moved", next(it, None), next(first, None), (queue[0].edge, queue[1].edge)
    for v, w, _ in graph.edges:
        edges = current[w]
        if edges is None:
            edges = current[w] = gi.OutIterator(graph, w)
        yield "lazily", v, next(edges, None), current[w].edge


@algorithm
def stored_twice(graph: Adapter):
    it, stack = gi.OutIterator(graph, 0), Stack()
    stack.append(it)
    stack.append(it)
    stack[1].forward()
    yield "moved", stack[0].edge


@algorithm
def kept_and_in_a_tuple(graph: Adapter):
    it = gi.OutIterator(graph, 0)
    it, pair = it, (it, 1)
    it.forward()
    yield "moved", pair[0].edge


@algorithm
def stored_under_another_name(graph: Adapter):
    it, heap = gi.OutIterator(graph, 0), Heap()
    other = it
    heap.push(key=1, item=it)
    other.forward()
    yield "moved", heap.pop()[1].edge


@algorithm
def in_a_tuple(graph: Adapter):
    pair = gi.OutIterator(graph, 0), gi.OutIterator(graph, 1)
    pair[0].forward()
    yield "moved", pair[0].edge, pair[1].edge


@algorithm
def by_a_variable_index(graph: Adapter):
    pair = gi.OutIterator(graph, 0), gi.OutIterator(graph, 1)
    for at in range(2):
        pair[at].forward()
    yield "moved", pair[0].edge, pair[1].edge


@algorithm
def chosen(graph: Adapter):
    a, b = gi.OutIterator(graph, 0), gi.OutIterator(graph, 1)
    (a if a.valid else b).forward()
    yield "moved", a.edge, b.edge


@algorithm
def assigned_in_its_loop(graph: Adapter):
    it = gi.OutIterator(graph, 0)
    for _, w, e in it:
        it = gi.OutIterator(graph, w)
        yield "edge", e, it.edge


@algorithm
def node_list_twice(graph: Adapter):
    nodes = graph.handles()
    for _ in range(2):
        for v in nodes:
            yield "node", v


class Skipping(gi.OutIterator):
    def forward(self):
        return super().forward() and super().forward()


@algorithm
def of_a_subclass(graph: Adapter):
    it = Skipping(graph, 0)
    it.forward()
    yield "moved", it.edge


def is_even(v):
    return v % 2 == 0


@algorithm
def with_a_filter(graph: Adapter):
    for v in gi.NodeIterator(graph).filtered(is_even):
        yield "node", v


@algorithm
def with_locals_as_layers(graph: Adapter):
    heard, allowed = [], {0, 1, 2, 3}
    it = gi.NodeIterator(graph).observed(heard.append).filtered(allowed)
    for v in it:
        yield "node", v, len(heard)
        allowed.discard(v + 1)


def changing_engine_at_every_step(run, engines):
    events = []
    while not run.finished:
        run = pickle.loads(pickle.dumps(run.copy(engine=engines[len(events) % len(engines)])))
        events.append(run.step())
    return events[:-1]


def as_written(definition, graph):
    """The events of the generator as Python itself runs it."""
    adapter = gi.graph(graph)
    adapter.neighbours = lambda v: iter([w for w, _ in adapter.out(v)])
    return [Event(*event) for event in definition.__wrapped__(adapter)]


@pytest.mark.parametrize(
    "definition", [current_edges, depth_first, short_spelling, round_robin, second_names, stored_and_kept]
)
def test_stored_iterators_compile(definition):
    for graph in [FULL, *(as_csr(n, edges) for n, edges in map(random_edges, range(8)) if edges)]:
        expected, run = as_written(definition, graph), definition(graph, engine="native")
        assert list(run) == expected == list(definition(graph, engine="python")) and run.engine == "native"
    for engines in (["native", "python"], ["python", "native"], ["native"]):
        assert changing_engine_at_every_step(definition(FULL), engines) == as_written(definition, FULL)


def test_the_node_list_is_not_used_up_by_a_loop():
    assert list(node_list_twice(FULL, engine="native")) == as_written(node_list_twice, FULL)


@pytest.mark.parametrize("definition", [dropped_while_in_use, in_two_slots])
def test_sharing_that_shows_only_at_run_time_is_handed_back(definition):
    run = definition(FULL, engine="native")
    with pytest.warns(gi.EngineWarning, match="iterator"):
        assert list(run) == as_written(definition, FULL)


@pytest.mark.parametrize(
    "definition",
    [
        *(stored_twice, stored_under_another_name, in_a_tuple, by_a_variable_index, chosen, assigned_in_its_loop),
        *(kept_and_in_a_tuple, of_a_subclass, with_a_filter, with_locals_as_layers),
    ],
)
def test_what_would_differ_natively_is_refused_with_its_line(definition):
    expected = as_written(definition, FULL)
    with pytest.raises(gi.GraphError, match=r"line \d+.*cannot be compiled"):
        definition(FULL, engine="native")
    assert list(definition(FULL)) == expected
    run, events = definition(FULL), []
    while not run.finished:
        earlier, run = run, run.copy()
        earlier.run()
        events.append(run.step())
    assert events[:-1] == expected


@algorithm
def misused(graph: Adapter, how, number):
    it = gi.OutIterator(graph, 0)
    yield "begun"
    if how == 0:
        it.reset_end().forward().forward()
    elif how == 1:
        it.update(number)
    elif how == 2:
        it.update(edge=number)
    elif how == 3:
        it.invalidate().reset()
    else:
        it.invalidate().follow()


@pytest.mark.parametrize(
    ("how", "number", "message"),
    [
        *((0, 0, "invalid"), (1, -1, "no node"), (1, 4, "no node"), (2, -1, "no such item"), (2, 9, "no such item")),
        *((3, 0, "has no node"), (4, 0, "invalid")),
    ],
)
def test_errors_are_the_same_on_both_engines(engine, how, number, message):
    with warnings.catch_warnings(action="ignore"), pytest.raises(gi.GraphError, match=message):
        misused(FULL, how, number, engine=engine).run()


@algorithm
def using_up(graph: Adapter, unused):
    residual = gi.filtered(graph, edges=unused)
    it = gi.InIterator(residual, 0)
    while it:
        unused[it.edge] = False
        yield "used", it.source, it.target, it.edge
        it = it.follow()


def test_the_iterators_of_a_copy_read_the_views_of_the_copy(engine):
    expected = list(using_up(FULL, np.ones(16, bool), engine="python"))
    run = using_up(FULL, np.ones(16, bool), engine=engine).run(steps=2)
    for twin in (run.copy(engine="python"), run.copy(engine="native"), pickle.loads(pickle.dumps(run)), run):
        assert list(twin) == expected[2:]


@algorithm
def opening_and_closing(graph: Adapter, is_open):
    residual = gi.filtered(graph, edges=is_open)
    stack = Stack([residual.out(0), residual.out(1)])
    while stack:
        for _, e in stack[-1]:
            is_open[e + 1] = not is_open[e + 1]
            yield "edge", e
        stack.pop()


@pytest.mark.parametrize("engines", [["python"], ["native", "python"], ["python", "native"]])
def test_saving_a_walk_does_not_fix_what_a_filter_will_say(engines):
    is_open = np.arange(16) % 4 != 1
    expected = list(opening_and_closing(FULL, is_open.copy(), engine="native"))
    assert changing_engine_at_every_step(opening_and_closing(FULL, is_open), engines) == expected


@algorithm
def last_edges(graph: Adapter, source: Node):
    last, it = NodeMap(graph, None), gi.InIterator(graph, source)
    last[source] = gi.OutIterator(graph, source).reset_end()
    yield "at", it
    return last, it


@pytest.mark.parametrize(("wrap", "engine"), [(gi.graph, "python"), (gi.freeze, "python"), (gi.freeze, "native")])
def test_state_events_and_results_give_iterators_in_labels(wrap, engine):
    graph = wrap({"a": {"b": 1}, "b": {"a": 2, "c": 3}})
    run = last_edges(graph, "b", engine=engine)
    assert run.step().node == run.state.it == gi.InIterator(graph, "b")
    assert not run.state.it.forward() and run.state.it.neighbour == "a"
    last, it = pickle.loads(pickle.dumps(run.run().result))
    assert (last["b"].neighbour, last["b"].get(), last["b"].backward().follow().node, last["a"]) == ("c", 3, "a", None)
    assert list(it) == list(gi.InIterator(graph, "b"))


@algorithm
def pruning(graph: Adapter):
    it = gi.EdgeIterator(graph)
    for v, w, _ in it:
        if v < w and w % 2:
            it.delete()
            yield "deleted", v, w
    gi.OutIterator(graph, 5).insert(0)
    yield "inserted"


@pytest.mark.parametrize("pickled", [False, True])
def test_an_algorithm_changes_a_safe_graph_through_its_iterators(pickled):
    run = pruning(gi.SafeGraph({v: list(row) for v, row in SAMPLE.items()}))
    while not run.finished:
        run = pickle.loads(pickle.dumps(run)) if pickled else run
        run.step()
    assert [edge[:2] for edge in run.graph.edges] == [(1, 2), (3, 4), (4, 0), (5, 0)]


def test_changes_by_others_still_stop_a_run():
    graph = gi.Graph([(0, 1), (0, 3), (0, 5)])
    run = pruning(graph).run(steps=1)
    graph.add_node(7)
    with pytest.raises(gi.GraphError, match="changed"):
        run.step()


def test_an_observed_graph_counts_the_same_on_both_engines():
    counts = []
    for engine in ("python", "native"):
        counter = gi.CountingObserver()
        depth_first(gi.observed(FULL, counter), engine=engine).run()
        counts.append((counter.nodes, counter.edges))
    assert counts[0] == counts[1]
    with pytest.raises(gi.GraphError, match="observer"):
        current_edges(gi.observed(FULL, counter), engine="native")
