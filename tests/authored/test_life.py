"""The life of a run, with the plain Python that users put into their algorithms."""

import dataclasses
import pickle
import signal
import traceback
import warnings
from collections import defaultdict, deque

import numpy as np
import pytest
import users_algorithms as book
from support import as_csr, lattice

import graphiter as gi
from graphiter.extend import (
    Adapter,
    Deque,
    EdgeMap,
    Native,
    Node,
    NodeMap,
    NodeSet,
    Queue,
    Table,
    Weight,
    algorithm,
    buffer,
)
from graphiter.runtime.program_machine import ProgramMachine

ROADS = {"a": {"b": 1, "c": 4}, "b": {"c": 1}, "c": {"d": 2}, "d": {}}
RING = as_csr(4, [(0, 1, 1), (1, 2, 2), (2, 3, 3), (3, 0, 4)])
UNSEEN = object()
LOG = []
calls = 0


def test_steps_state_and_result():
    run = book.bellman_ford(ROADS, "a")
    assert (run.events, run.current) == (("improved",), None)
    assert run.step() == gi.Event("improved", "a", "b", ("a", "b"))
    assert (run.state.distance["b"], run.state.changed, run.current) == (1, True, "a")
    with pytest.raises(gi.GraphError, match="no result"):
        _ = run.result
    twin = run.copy()
    assert run.run(until=lambda run: run.state.distance["c"] == 2).current == "b"
    assert [event.neighbour for event in twin] == ["c", "c", "d"]
    assert dict(run.reset().run().result) == dict(twin.result) == {"a": 0, "b": 1, "c": 2, "d": 4}


class Place:
    pass


@dataclasses.dataclass(eq=False)
class Visit:
    node: object
    times: int = 0


@algorithm
def with_plain_objects(graph: Adapter, source: Node):
    first = Visit(source)
    visits, known, by_parity, queue, mark = [first], {first}, defaultdict(list), Deque([source]), UNSEEN
    push = queue.append
    while queue:
        for w in graph.neighbours(queue.popleft()):
            first.times += 1
            visits.append(Visit(w))
            by_parity[first.times % 2].append(w)
            push(w)
            yield "seen", w
    return first in known, visits[0].times, [each.node for each in visits], dict(by_parity), mark is UNSEEN


def test_a_copy_has_its_own_objects_and_the_same_nodes():
    a, b, c = Place(), Place(), Place()
    for graph in ({a: [b], b: [c], c: []}, gi.implicit({a: [b], b: [c], c: []}.get)):
        run = with_plain_objects(graph, a).run(1)
        twin = run.copy()
        assert twin.run().result == run.run().result == (True, 2, [a, b, c], {1: [b], 0: [c]}, True)


def test_plain_objects_pickle():
    run = with_plain_objects({1: [2], 2: [3], 3: []}, 1).run(1)
    assert pickle.loads(pickle.dumps(run)).run().result == (True, 2, [1, 2, 3], {1: [2], 0: [3]}, True)


@algorithm
def keeps_a_log(graph):
    log, table = LOG, Table([1])
    held = [iter(table), countdown(3)]
    for number in range(60_000):
        log.append(number)
        yield "step"
    table.append(2)
    return list(held[0]), list(held[1])


def countdown(n):
    yield from range(n, 0, -1)


def test_a_refused_move_to_native_code_changes_nothing_and_is_said_once():
    LOG.clear()
    with pytest.warns(gi.EngineWarning, match=r"line \d+ of keeps_a_log") as said:
        assert keeps_a_log(RING).run().result == ([1, 2], [3, 2, 1])
    assert (len(said), len(LOG)) == (1, 60_000)
    with pytest.raises(gi.GraphError, match=r"variable 'held' at line \d+ of keeps_a_log"):
        keeps_a_log(RING).run(1).copy()


def count_a_call():
    global calls
    calls += 1


def test_a_global_that_a_helper_assigns_is_read_anew():
    @algorithm
    def counting(graph):
        before = calls
        for _ in graph.handles():
            count_a_call()
        yield "done"
        return calls - before

    assert counting(ROADS).run().result == 4


def test_a_method_of_another_object_keeps_its_name():
    class Table2:
        def neighbours(self, v):
            return [v, v]

    @algorithm
    def asks(graph, other):
        for w in other.neighbours(1):
            yield "step", w
        return len(other.neighbours(2))

    assert asks(ROADS, Table2()).run().result == 2


def test_a_loop_over_a_graph_that_the_text_does_not_show_to_be_one_is_saved():
    @algorithm
    def roundabout(graph: Adapter, source: Node):
        graphs = {"only": graph}
        for w, _ in graphs["only"].out(source):
            yield "step", w

    assert [event.node for event in roundabout(ROADS, "a").run(1).copy()] == ["c"]


def test_an_error_is_shown_in_both_files_and_can_be_mended(engine):
    graph = RING.copy()
    graph.data[2] = -1
    run = book.farthest(graph, 0, engine=engine)
    with pytest.raises(ValueError, match="negative") as caught:
        run.run()
    shown = [(each.name, each.line) for each in traceback.extract_tb(caught.tb)[-2:]]
    assert shown == [
        ("farthest", "distance, _ = yield from dijkstra(graph, source)"),
        ("dijkstra", 'raise ValueError("a negative length")'),
    ]
    graph.data[2] = 10
    assert run.run().result == 13


def test_a_mended_run_does_not_call_a_function_again():
    @algorithm
    def visits(graph, visit, share):
        for v in graph.handles():
            answer = visit(v)
            yield "step", answer / share[v]

    seen, share = deque(), {"a": 1, "b": 0, "c": 1, "d": 1}
    run = visits(ROADS, lambda v: seen.append(v) or 1, share)
    with pytest.raises(ZeroDivisionError):
        run.run()
    share["b"] = 1
    assert run.run().finished
    assert list(seen) == list("abcd")


@algorithm
def spins(graph, rounds):
    count = 0
    while count != rounds[0]:
        count += 1
        count %= 1000
    yield "done"


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="no timer")
def test_ctrl_c_stops_a_loop_without_a_step(engine):
    rounds = np.array([-1])
    run = spins(RING, rounds, engine=engine)
    before = signal.signal(signal.SIGALRM, lambda *_: signal.raise_signal(signal.SIGINT))
    try:
        signal.setitimer(signal.ITIMER_REAL, 0.1)
        with pytest.raises(KeyboardInterrupt):
            run.run()
    finally:
        signal.signal(signal.SIGALRM, before)
    rounds[0] = 5
    assert (run.run().state.count, run.engine) == (5, engine)


@algorithm
def overflows(graph, rounds, every):
    queue, total = Deque(), 0
    for number in range(rounds):
        queue.append(number)
        total += (queue.popleft() + 4) * (2**62 if number % every == 0 else 0) % 7
    yield "done"
    return total, len(queue)


@pytest.mark.parametrize(("every", "least", "most", "last"), [(1, 2, 10, "python"), (10**9, 2, 2, "native")])
def test_a_hand_back_repeats_nothing_and_returns_when_that_pays(monkeypatch, every, least, most, last):
    moves, move = [], ProgramMachine.to_native
    monkeypatch.setattr(ProgramMachine, "to_native", lambda self: moves.append(self) or move(self))
    with pytest.warns(gi.EngineWarning, match=r"beyond 64 bits at line \d+ of overflows") as said:
        run = overflows(RING, 50_000, every, engine="native").run()
    assert run.result == overflows(RING, 50_000, every, engine="python").run().result
    assert least <= len(moves) <= most
    assert (len(said), run.engine) == (1, last)


def test_an_item_that_does_not_unpack_is_not_passed_over(engine):
    @algorithm
    def unpacks(graph):
        table = Table([(1, 2), None])
        a, b = table.pop()
        yield "step", a + b

    with pytest.raises(TypeError, match="unpack"):
        unpacks(RING, engine=engine).run()


@algorithm
def marks_up(graph: Adapter, source: Node, depth: NodeMap, used: EdgeMap, seen: NodeSet):
    queue = Deque([source])
    seen.add(source)
    while queue:
        v = queue.popleft()
        for w, e in graph.out(v):
            if w not in seen:
                seen.add(w)
                depth[w], used[e] = depth[v] + 1, True
                queue.append(w)
                yield "reached", v, w, e


def test_the_callers_arrays_are_the_stores(engine):
    depth, used, seen = np.full(4, 10), np.zeros(4, bool), np.array([False, False, False, True])
    run = marks_up(RING, 0, depth, used, seen, engine=engine).run(1)
    assert depth.tolist() == [10, 11, 10, 10]
    depth[1] = 20
    assert run.copy().run().state.depth.tolist() == [10, 20, 21, 10]
    assert depth[2] == 10
    run.run()
    assert (depth.tolist(), used.tolist(), seen.all()) == ([10, 20, 21, 10], [True, True, False, False], True)


def test_the_callers_stores_are_the_stores(engine):
    graph = gi.graph(RING)
    depth, used, seen = NodeMap(graph, 10), EdgeMap(graph, False), NodeSet(graph, [3])
    run = marks_up(graph, 0, depth, used, seen, engine=engine).run(1)
    depth[1] = 20
    run.run()
    assert ([depth[v] for v in range(4)], used[1], len(seen)) == ([10, 20, 21, 10], True, 4)


def test_the_callers_dicts_and_sets_speak_labels():
    for graph in (ROADS, gi.freeze(ROADS)):
        depth, used, seen = {"a": 5}, {}, {"d"}
        marks_up(graph, "a", depth, used, seen).run()
        assert (depth, len(used), seen) == ({"a": 5, "b": 6, "c": 6}, 2, set("abcd"))


class Ring(Native):
    fields, mutable = ("items",), ("head", "tail")

    def __init__(self, room):
        self.items, self.head, self.tail = buffer(np.zeros(room, np.int64)), 0, 0

    def append(self, v):
        self.items[self.tail] = v
        self.tail += 1

    def popleft(self):
        self.head += 1
        return self.items[self.head - 1]

    def clear(self):
        self.head = self.tail = 0

    def __len__(self):
        return self.tail - self.head


class Scan(Native):
    fields, mutable = ("keys", "nodes"), ("count",)

    def __init__(self, room):
        self.keys, self.nodes, self.count = buffer(np.zeros(room)), buffer(np.zeros(room, np.int64)), 0

    def push(self, key, node):
        self.keys[self.count], self.nodes[self.count] = key, node
        self.count += 1

    def pop(self):
        best = 0
        for at in range(self.count):
            if self.keys[at] < self.keys[best]:
                best = at
        entry = self.keys[best], self.nodes[best]
        self.count -= 1
        self.keys[best], self.nodes[best] = self.keys[self.count], self.nodes[self.count]
        return entry

    def __len__(self):
        return self.count


@algorithm
def settles(graph: Adapter, source: Node, queue: Queue, weight: Weight = None):
    distance = NodeMap(graph, None)
    queue.push(0.0, source)
    while queue:
        d, v = queue.pop()
        if distance[v] is None:
            distance[v] = d
            yield "settled", v
            for w, e in graph.out(v):
                queue.push(d + weight(v, w, e), w)
    return distance


def test_a_callers_native_queue_compiles():
    graph = lattice(6)
    expected = gi.distances(graph, 0)
    run = settles(graph, 0, Scan(200), engine="native").run()
    assert (dict(run.result), run.engine) == (dict(expected), "native")
    search = gi.Dijkstra(graph, 0, queue=Scan(200), engine="native").run()
    assert (dict(search.distances), search.engine) == (dict(expected), "native")
    ring = Ring(36)
    assert list(gi.BFS(graph, 0, queue=ring, engine="native")) == list(gi.BFS(graph, 0))
    assert ring.tail == 36


def test_an_argument_without_an_annotation_is_a_node_if_it_meets_one():
    @algorithm
    def finds(graph, source, target):
        queue = Deque([source])
        while (v := queue.popleft()) != target:
            w = queue.pop() if queue else v
            queue.extend(graph.neighbours(w))
            yield "passed", v

    assert [event.node for event in finds(gi.freeze({3: [1], 1: [2], 2: [3]}), 3, 2)] == [3, 1]


def test_an_argument_is_a_node_if_it_is_passed_on_as_one():
    def degree(graph, v):
        return len(list(graph.out(v)))

    @algorithm
    def passes_on(graph, source, other):
        distance, _ = yield from book.dijkstra(graph, source)
        return distance, degree(graph, other)

    distance, edges = passes_on(gi.freeze({2: [0, 1], 0: [1], 1: []}), 0, 2).run().result
    assert (dict(distance), edges) == ({2: None, 0: 0, 1: 1}, 2)


def test_a_weight_may_be_named_in_the_text():
    @algorithm
    def by_toll(graph: Adapter, source: Node):
        return (yield from book.bellman_ford(graph, source, "toll"))

    assert by_toll({"a": {"b": {"toll": 3}}, "b": {}}, "a").run().result["b"] == 3


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: book.dijkstra(ROADS), TypeError, "dijkstra.*source"),
        (lambda: book.dijkstra(ROADS, "z"), gi.UnknownNode, "'z'"),
        (lambda: book.dijkstra(ROADS, "a", engine="gpu"), gi.GraphError, "engine"),
        (lambda: book.dijkstra(ROADS, "a", engine="native"), gi.GraphError, "arrays"),
        (lambda: book.layers_made_anew(ROADS, "a"), gi.GraphError, "collection of nodes"),
        (lambda: marks_up(RING, 0, 5, {}, set()), gi.GraphError, "depth takes a mapping"),
        (lambda: algorithm(len), TypeError, "yield"),
        (lambda: NodeSet([1]), gi.GraphError, "graph first"),
        (lambda: NodeMap(gi.graph(RING), []), gi.GraphError, "share"),
    ],
)
def test_bad_arguments(call, error, message):
    with warnings.catch_warnings(action="error"), pytest.raises(error, match=message):
        call()


@algorithm
def over_a_dict(graph):
    left = {1: 1, 2: 1, 3: 1}
    for key, value in left.items():
        left[3] += value
        yield "item", key, value
    for value in left.values():
        left[3] = 0
        yield "value", value
    table = Table([1, 2])
    for pair in enumerate(zip(table, range(4), strict=False)):
        table.append(pair[0])
        yield "pair", pair


def test_a_saved_loop_over_a_dict_or_a_store_sees_later_changes():
    run, events = over_a_dict(ROADS), []
    while (event := run.step()).kind != "finished":
        events.append(event)
        run = pickle.loads(pickle.dumps(run.copy()))
    assert events == list(over_a_dict(ROADS))
