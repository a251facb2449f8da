"""The general stores in native code, against plain Python containers. A hand-back would warn, and so fail."""

import gc
import heapq
import pickle
import random
import tracemalloc
from collections import deque

import numpy as np
from support import as_csr

from graphiter.extend import Deque, Heap, NodeSet, Table, algorithm

GRAPH = as_csr(2, [(0, 1, 1)])


@algorithm
def exercise(graph, moves, values):
    table, queue, spare, heap, taken = Table(), Deque(), Deque(), Heap(), Table()
    for at in range(len(moves)):
        move, value = moves[at], values[at]
        if move < 2:
            table.append((value, at))
            heap.push(value / 4, (at, None if move else value))
            queue.append(value) if move else queue.appendleft(value)
        elif move == 2 and heap:
            taken.append(heap.pop()[1][0] + table.pop()[1])
        elif move == 3 and queue:
            taken.append(queue.popleft() if value % 2 else queue.pop())
        elif move == 4:
            queue, spare = spare, queue
            table.sort()
            yield "sorted"
    return table, queue, spare, taken, len(heap)


def expected(moves, values):
    table, queue, spare, heap, taken = [], deque(), deque(), [], []
    for at, (move, value) in enumerate(zip(moves.tolist(), values.tolist(), strict=True)):
        if move < 2:
            table.append((value, at))
            heapq.heappush(heap, (value, at))
            queue.append(value) if move else queue.appendleft(value)
        elif move == 2 and heap:
            taken.append(heapq.heappop(heap)[1] + table.pop()[1])
        elif move == 3 and queue:
            taken.append(queue.popleft() if value % 2 else queue.pop())
        elif move == 4:
            queue, spare = spare, queue
            table.sort(key=lambda item: item[0])
    return table, list(queue), list(spare), taken, len(heap)


def script(count, weights, seed=0):
    rng = random.Random(seed)
    moves = np.array(rng.choices(range(5), weights, k=count))
    return moves, np.array([rng.randrange(-500, 500) for _ in moves])


def test_they_grow_without_leaving_native_code():
    moves, values = script(300_000, [3, 3, 1, 2, 0.0002])
    run = exercise(GRAPH, moves, values, engine="native").run()
    assert (run.result, run.engine) == (expected(moves, values), "native")


def test_they_pass_between_engines_and_through_pickles():
    moves, values = script(10_000, [3, 3, 1, 2, 0.01])
    run = exercise(GRAPH, moves, values, engine="native")
    while not run.run(1).finished:
        run = pickle.loads(pickle.dumps(run.copy(engine="python" if run.engine == "native" else "native")))
    assert run.result == expected(moves, values)


def test_they_reuse_their_room_and_give_it_back():
    steady = np.tile([1, 2, 3], 200_000), np.arange(600_000)
    growing = script(100_000, [1, 1, 0, 0, 0])
    exercise(GRAPH, *growing, engine="native").run()
    tracemalloc.start()
    try:
        run = exercise(GRAPH, *steady, engine="native").run()
        stores = run._machine.variables()
        assert len(stores["queue"].items) == len(stores["table"].items) == len(stores["heap"].payload) == 1024
        del run, stores
        for _ in range(3):
            exercise(GRAPH, *growing, engine="native").run().reset().run()
        gc.collect()
        assert tracemalloc.get_traced_memory()[0] < 500_000
    finally:
        tracemalloc.stop()


@algorithm
def drains(graph, heap: Heap, table: Table):
    while heap:
        table.append(heap.pop())
        yield "taken"


def test_a_caller_uses_its_own_stores_between_steps(engine):
    heap, table = Heap(), Table()
    for key in (3, 1, 2):
        heap.push(key, 10 * key)
    run = drains(GRAPH, heap, table, engine=engine).run(1)
    assert (heap.least(), table.pop(), heap.pop()) == (2, (1, 10), (2, 20))
    heap.push(0.5, 5)
    assert (run.run().engine, list(table), len(heap)) == (engine, [(0.5, 5), (3, 30)], 0)


@algorithm
def spreads(graph):
    nodes, old, new = graph.handles(), NodeSet(graph, [0]), NodeSet(graph)
    for _ in range(len(nodes)):
        for v in nodes:
            for w in graph.neighbours(v):
                if v in old:
                    new.add(w)
        old, new = new, old
        new.clear()
        yield "round", sum(1 for v in nodes if v in old), sum(1 for _ in nodes)


def test_sets_are_swapped_and_the_node_list_is_read_again(engine):
    assert [event[1:3] for event in spreads(GRAPH, engine=engine)] == [(1, 2), (0, 2)]
