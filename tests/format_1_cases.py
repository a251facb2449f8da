"""The user's side of the samples in samples/format-1: the code that their pickles name, and how each is read.

The pickles name this module and its classes and functions, and hold their attributes, so none of these may be
renamed. Only the public interface is used, as a user of 0.1.0 would have used it.
"""

import heapq
import pickle
import sqlite3
from collections import deque
from collections.abc import Mapping, Set

import numpy as np

import graphiter as gi
from graphiter import extend, testing
from graphiter.extend import HOLE, NOWHERE, Accessor, Adapter, Algorithm, ArrayAdapter, Native, Reader, buffer, plus

# A user's functions


def toll(u, v, edge):
    return 2.5


def height(node):
    return 3


def gap(node, target):
    return abs(target - node) / 16


def doubled(value):
    return 2 * value


def is_short(length):
    return length < 100


def is_not_five(node):
    return node != 5


def successors(n):
    return {m: length for m, length in ((n + 1, 1), (3 * n, 2)) if m < 14}


def connect():
    database = sqlite3.connect(":memory:")
    database.executescript(
        """
        CREATE TABLE roads (source, target, km);
        INSERT INTO roads VALUES ('a', 'b', 2), ('a', 'c', 9), ('b', 'c', 3), ('b', 'd', 7), ('c', 'd', 1);
        CREATE INDEX leaving ON roads (source);
        CREATE INDEX entering ON roads (target);
        """
    )
    return database


OUTAGES = []
"""Whether each coming call of `flaky` fails. It is empty in the tests: the cause has been mended."""


def flaky(source, target, edge):
    if OUTAGES and OUTAGES.pop(0):
        raise OSError("the database went away")


# A user's classes


class Multiples(Adapter):
    def __init__(self, limit):
        self.limit = limit

    def out(self, v):
        return [(v * factor, factor) for factor in (2, 3) if v * factor <= self.limit]

    def handles(self):
        return range(1, self.limit + 1)


class BinaryTree(ArrayAdapter):
    fields = ("size",)

    def __init__(self, size):
        self.size = self.edge_count = size

    def span(self, v, part):
        return 2 * v + 1, 2 * v + 3

    def arc(self, v, part, slot):
        return slot if slot < self.size else HOLE, slot


class NeighbourTable(ArrayAdapter):
    fields = ("table", "width")

    def __init__(self, table, gaps):
        self.table, self.gaps = buffer(table), gaps
        self.size, self.width = table.shape
        self.edge_count = table.size

    def __reduce__(self):
        return NeighbourTable, (self.table.obj, self.gaps)

    def span(self, v, part):
        return 0, self.width

    def arc(self, v, part, slot):
        w = self.table[v, slot]
        return w if w >= 0 else HOLE, v * self.width + slot

    def lengths(self):
        return extend.edge_reader(self.gaps.reshape(-1), self)


class PricedMultiples(Multiples):
    """Holds a reader that is bound to the adapter itself."""

    def __init__(self, limit, prices):
        super().__init__(limit)
        self.prices = extend.edge_reader(prices, self)

    def lengths(self):
        return self.prices


class Priced(Adapter):
    """Holds another graph, and a reader that is bound to that."""

    def __init__(self, base, reader):
        self.base, self.reader = base, reader

    def out(self, v):
        return self.base.out(v)

    def handles(self):
        return self.base.handles()

    def edge_label(self, v, w, e):
        return self.base.edge_label(v, w, e)

    def lengths(self):
        return self.reader


class GapReader(Reader, Native):
    fields = ("scale",)

    def __init__(self, scale):
        self.scale = scale

    def get(self, v, w, e):
        return self.scale * abs(w - v)


class Gap(Accessor):
    def __init__(self, scale):
        self.scale = scale

    def bind(self, graph):
        return GapReader(self.scale)


class Diary(gi.Observer):
    def __init__(self):
        self.entries = []

    def on_node(self, node):
        self.entries.append(node)

    def on_edge(self, source, target, edge):
        self.entries.append((source, target, edge))


class Tally(gi.CountingObserver):
    pass


class Heap:
    def __init__(self):
        self.entries, self.pushed = [], 0

    def push(self, key, node):
        self.pushed += 1
        heapq.heappush(self.entries, (key, self.pushed, node))

    def pop(self):
        key, _, node = heapq.heappop(self.entries)
        return key, node

    def __len__(self):
        return len(self.entries)


class OwnDFS(gi.DFS):
    pass


class OwnDijkstra(gi.Dijkstra):
    pass


class OwnGraph(gi.Graph):
    pass


def find_sinks(graph, nodes, order, progress, budget):
    while nodes.waiting():
        v, degree = nodes.take(), 0
        for w, e in graph.out(v):
            degree += 1
        if degree == 0:
            order.append(v)
        budget -= 1
        if not budget:
            progress.report(0, v, NOWHERE, NOWHERE)
            return 0
    progress.finish()
    return budget


class Sinks(Algorithm):
    loop = find_sinks
    events = ("examined",)

    def allocate(self, new):
        return {"nodes": new.all_nodes(), "order": new.sequence()}


def grow_forest(
    graph, weight, roots, inside, distance, hops, root, tree, order, leaves, queue, cursor, reads, progress, budget
):
    v, edges = cursor.at(), cursor.rest()
    while True:
        for w, e in edges:
            candidate, outcome = plus(distance.get(v), weight.get(v, w, e)), 0
            reads.value += 1
            if not inside.has(w) and candidate < distance.get(w):
                distance.set(w, candidate)
                hops.set(w, hops.get(v) + 1)
                root.set(w, root.get(v))
                tree.link(w, v, e)
                queue.push(candidate, w)
                outcome = 1
                if leaves.size() and leaves.get(leaves.size() - 1) == v:
                    leaves.take()
            budget -= 1
            if not budget:
                progress.report(outcome, v, w, e)
                return 0
        while True:
            if queue.size():
                _, v = queue.pop()
            elif roots.waiting():
                v = roots.take()
            else:
                progress.finish()
                return budget
            if not inside.has(v):
                break
        if not root.has(v):
            distance.set(v, 0)
            hops.set(v, 0)
            root.set(v, v)
        inside.add(v)
        order.append(v)
        leaves.append(v)
        edges = cursor.open(v)


class Forest(Algorithm):
    """Grows a tree of shortest paths from each node that none has reached. It uses every documented store."""

    loop = grow_forest
    events = ("kept", "improved")

    def __init__(self, graph, weight=None, *, engine=None):
        super().__init__(graph, engine=engine, weight=weight)

    def bind(self):
        return {"graph": self.graph, "weight": extend.length_reader(self.options["weight"], self.graph)}

    def allocate(self, new):
        kind = new.kind(self.inputs["weight"])
        return {
            "roots": new.all_nodes(),
            "inside": new.marks(),
            "distance": new.lengths(kind),
            "hops": new.integers(default=-1),
            "root": new.nodes(),
            "tree": new.tree(),
            "order": new.sequence(),
            "leaves": new.stack(),
            "queue": new.heap(kind),
            "cursor": new.cursor(self.graph),
            "reads": new.counter(),
        }

    def contents(self):
        stores, label = self.stores, self.graph.labels.label
        found = {name: stores[name].size() for name in ("roots", "queue")} | {"reads": stores["reads"].value}
        for name in "order", "leaves":
            found[name] = [label(stores[name].get(at)) for at in range(stores[name].size())]
        return found | {"nodes": {label(v): self.facts(v) for v in self.graph.handles()}}

    def facts(self, v):
        stores, label = self.stores, self.graph.labels.label
        facts = {"inside": stores["inside"].has(v), "hops": stores["hops"].get(v)}
        if stores["root"].has(v):
            facts |= {"root": label(stores["root"].get(v)), "distance": stores["distance"].get(v)}
        if stores["tree"].parent(v) is not None:
            u, e = stores["tree"].parent(v)
            facts["edge"] = self.graph.edge_label(u, v, e)
        return facts


# Results as plain values

READABLE = "current", "finished", "queue", "stack", "order", "postorder", "distances", "components", "matching"
BY_NODE = "tentative", "priority", "marked", "parent", "times"


def kind_of(value):
    """The name of the nearest class that is public or the user's own."""
    for cls in type(value).__mro__:
        if cls.__module__ == __name__:
            return cls.__name__
        for module in gi, extend, testing:
            if getattr(module, cls.__name__, None) is cls:
                return cls.__name__
    return None


def attempt(function, *arguments, **keywords):
    """What a call gives, or the kind of error that it raises, whose wording is free to change."""
    try:
        return plain(function(*arguments, **keywords))
    except gi.GraphError as error:
        return {"raises": kind_of(error), "cycle": plain(getattr(error, "cycle", None))}


def plain(value):
    """Built-in values only. A mapping becomes a list, so that its order is compared too."""
    if isinstance(value, gi.Path):
        return {"nodes": value.nodes, "edges": plain(value.edges), "length": value.length}
    if isinstance(value, gi.Matching):
        return {"pairs": list(value), "proof": plain(value.proof), "verify": attempt(value.verify)}
    if isinstance(value, gi.CountingObserver):
        return {"nodes": value.nodes, "edges": value.edges}
    if isinstance(value, Diary | Heap):
        return plain(value.entries) if isinstance(value, Diary) else len(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return [(key, plain(item)) for key, item in value.items()]
    if isinstance(value, Set):
        return set(value)
    if hasattr(value, "_fields"):
        return {name: plain(getattr(value, name)) for name in value._fields}
    if isinstance(value, tuple):
        return tuple(map(plain, value))
    if isinstance(value, list | deque | gi.Order | gi.Components):
        return list(map(plain, value))
    return None if isinstance(value, Algorithm) else value


def state_of(run, nodes):
    """All that can be read between steps."""
    state = {name: attempt(getattr, run, name) for name in READABLE if hasattr(type(run), name)}
    for name in BY_NODE:
        if hasattr(run, name):
            state[name] = {node: attempt(getattr(run, name), node) for node in nodes}
    if isinstance(run, gi.AStar | gi.BidirectionalDijkstra):
        state["route"] = attempt(run.path)
    if hasattr(run, "path") and not isinstance(run, gi.BidirectionalDijkstra):
        state["path"] = {node: attempt(run.path, node) for node in nodes}
    if isinstance(run, Forest):
        state["stores"] = run.contents()
    return state


def events_of(run):
    """The remaining events, up to the one that finishes or raises."""
    events = []
    while not events or events[-1].get("kind", "finished") != "finished":
        events.append(attempt(run.step))
        assert len(events) < 10_000, "the run does not end"
    return events


def ending_of(run, nodes):
    ending = {"error": attempt(run.run), **state_of(run, nodes)}
    del ending["current"]  # a loop that finishes need not report its last step
    return ending


# The readings. Each takes a sample's bytes and its arguments, and gives plain values.


def read_run(data, nodes, targets=()):
    """A run that was paused between steps. Each way of going on starts from a fresh load."""
    run = pickle.loads(data)
    found = {"kind": kind_of(run), "engine": run.engine, "loaded": state_of(run, nodes)}
    found["events"] = events_of(run)
    found["stepped to the end"] = state_of(run, nodes)
    found["run to the end"] = ending_of(pickle.loads(data), nodes)
    found["iterated"] = attempt(list, pickle.loads(data))
    found["events of a copy"] = events_of(pickle.loads(data).copy())
    found["events when pickled again"] = events_of(pickle.loads(pickle.dumps(pickle.loads(data))))
    found["events after a reset"] = events_of(pickle.loads(data).reset())
    run = pickle.loads(data)
    found["further paths"] = [attempt(run.run(target=target).path, target) for target in targets]
    return found


def read_ending(data, nodes, engine=None):
    """A run that was stopped within a step, or that repeats its steps: only its result is promised.

    After an overflow, 0.1.0 refuses to go on with a run that was told to be native. A copy on `engine` does.
    """
    run = pickle.loads(data) if engine is None else pickle.loads(data).copy(engine=engine)
    found = {"kind": kind_of(run), "error": attempt(run.run), "finished": run.finished}
    if hasattr(type(run), "matching"):
        return found | {"size": len(run.matching), "verify": attempt(run.matching.verify)}
    state = state_of(run, nodes)
    results = "order", "postorder", "components", "parent", "times", "stores", "distances", "path"
    if "route" in state:  # what else a search has settled on its way to the target is no part of its result
        return found | {"route": state["route"]}
    return found | {name: state[name] for name in results if name in state} | {"iterated": attempt(list, run)}


def read_shared(data, nodes):
    """A run and the caller's container or observer, pickled together. The run must go on writing to that."""
    run, held = pickle.loads(data)
    found = {"kind": kind_of(run), "engine": run.engine, "held": plain(held), "loaded": state_of(run, nodes)}
    found["events"] = events_of(run)
    return found | {"held at the end": plain(held), "stepped to the end": state_of(run, nodes)}


def read_graph(data, source, weight=None):
    graph = pickle.loads(data)
    found = {"kind": kind_of(graph), "directed": graph.directed}
    found |= {"nodes": attempt(lambda: list(graph.nodes)), "edges": attempt(lambda: list(graph.edges))}
    found["distances"] = attempt(gi.distances, graph, source, weight)
    found["backward"] = attempt(lambda: gi.distances(gi.reverse(graph), source, weight))
    if isinstance(graph, gi.ContractedGraph):
        found["members"] = {node: list(graph.members(node)) for node in graph.nodes}
        found["expanded"] = attempt(graph.expand, source)
    if isinstance(graph, gi.Graph | gi.SafeGraph):
        found["new edge"] = attempt(graph.add_edge, source, "new")
    return found


def read_accessor(data):
    """A graph and an accessor."""
    graph, accessor = pickle.loads(data)
    bounds = [getattr(accessor, name, None) for name in ("bottom", "top")]
    values = plain(list(gi.EdgeIterator(graph).values(accessor)))
    # The last digits of a sine depend on the platform.
    return {"values": [round(x, 9) if isinstance(x, float) else x for x in values], "bounds": bounds}


def read_value(data):
    value = pickle.loads(data)
    found = {"kind": kind_of(value)}
    if isinstance(value, Exception):
        names = "cycle", "file", "line", "invariant"
        return found | {"text": str(value)} | {name: getattr(value, name) for name in names if hasattr(value, name)}
    if isinstance(value, gi.Animation):
        return found | {"html": value.html}
    if isinstance(value, gi.Distances):
        found["array"] = attempt(value.to_numpy)
    if isinstance(value, gi.Components):
        found |= {"sizes": value.sizes(), "of": {node: value.of(node) for nodes in value for node in nodes}}
    if isinstance(value, gi.Matching):
        found["mates"] = [value.mate(node) for node, _ in value]
    return found | {"value": plain(value)}


def read_collection(data):
    collection = pickle.loads(data)
    return {"size": len(collection), "items": plain(list(collection))}


def read_reference(data, module, name):
    """A class, a function or a constant that was pickled by its name."""
    module = {"graphiter": gi, "extend": extend, "testing": testing}[module]
    return {"is the same": pickle.loads(data) is getattr(module, name)}
