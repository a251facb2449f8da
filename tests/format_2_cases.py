"""The user's side of samples/format-2/generators.pickle.gz.

The pickles name these generators, their variables and their yields, so none of these may be changed.
"""

import math
import pickle
from collections.abc import Mapping, Set

import graphiter as gi
from graphiter.extend import (
    Adapter,
    Deque,
    EdgeMap,
    Heap,
    Node,
    NodeMap,
    NodeSet,
    Stack,
    Table,
    UnionFind,
    Weight,
    algorithm,
)


def offers(graph, weight, v, d, distance, queue):
    for w, e in graph.out(v):
        if d + weight(v, w, e) < distance[w]:
            distance[w] = d + weight(v, w, e)
            queue.push(distance[w], (w, e))
            yield "improved", v, w, e


@algorithm
def nearest(graph: Adapter, source: Node, weight: Weight = None):
    distance, settled, used, queue = NodeMap(graph, math.inf), NodeSet(graph), EdgeMap(graph, False), Heap()
    distance[source] = 0
    settled.add(source)
    yield from offers(graph, weight, source, 0, distance, queue)
    while queue:
        d, (v, e) = queue.pop()
        if v not in settled:
            settled.add(v)
            used[e] = True
            yield from offers(graph, weight, v, d, distance, queue)
    return distance, used


@algorithm
def lightest(graph: Adapter, source: Node, weight: Weight = None):
    edges, forest, trees = Table(), Deque(), UnionFind(graph)
    for v, w, e in graph.arcs():
        edges.append((weight(v, w, e), v, w, e))
        yield "read", v, w, e
    edges.sort()
    for _, v, w, e in edges:
        if trees.union(v, w):
            forest.append(e)
            yield "taken", v, w, e
    return forest


@algorithm
def deepest(graph: Adapter, source: Node):
    seen, path, depth = NodeSet(graph), Stack(), 0
    seen.add(source)
    path.append(gi.OutIterator(graph, source))
    while path:
        it = path[-1]
        if not it.valid:
            path.pop()
        elif it.neighbour in seen:
            it.forward()
        else:
            seen.add(it.neighbour)
            yield "entered", it.node, it.neighbour, it.edge
            path.append(it.follow())
            depth = max(depth, len(path))
    return depth


@algorithm
def merged(graph: Adapter, source: Node):
    view, count = gi.ContractedGraph(graph), 0
    for w in graph.neighbours(source):
        if view.representative(w) != view.representative(source):
            view.contract(source, w)
            count += 1
            yield "merged", source, w
    return count, view.representative(source)


def plain(value):
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, Set):
        return set(value)
    return [plain(each) for each in value] if isinstance(value, list | tuple) else value


def going_on(data):
    run = pickle.loads(data)
    engine, events = run.engine, [tuple(event) for event in run]
    return {"engine": engine, "events": events, "result": plain(run.result)}
