"""Algorithms as a user would write them, for the tests of the general animation and of `check_algorithm`."""

import math

from graphiter.extend import (
    Adapter,
    Deque,
    EdgeMap,
    Heap,
    Node,
    NodeMap,
    NodeSet,
    Table,
    UnionFind,
    Weight,
    algorithm,
)


@algorithm
def bellman_ford(graph: Adapter, source: Node, weight: Weight):
    distance, parent = NodeMap(graph, math.inf), NodeMap(graph, None)
    distance[source] = 0.0
    rounds, changed = 0, True
    while changed:
        rounds, changed = rounds + 1, False
        for v in graph.handles():
            for w, e in graph.out(v):
                if distance[v] + weight(v, w, e) < distance[w]:
                    distance[w], parent[w], changed = distance[v] + weight(v, w, e), v, True
                    yield "improved", v, w, e
    return distance


@algorithm
def prim(graph: Adapter, root: Node, weight: Weight):
    cheapest, link, inside, queue = NodeMap(graph, math.inf), NodeMap(graph, None), NodeSet(graph), Heap()
    cheapest[root] = total = 0
    queue.push(0, root)
    while queue:
        cost, v = queue.pop()
        if v not in inside:
            inside.add(v)
            total += cost
            yield "joined", v
            for w, e in graph.out(v):
                if w not in inside and weight(v, w, e) < cheapest[w]:
                    cheapest[w], link[w] = weight(v, w, e), e
                    queue.push(cheapest[w], w)
                    yield "offered", v, w, e
    return total


@algorithm
def kruskal(graph: Adapter, weight: Weight):
    edges, forest, trees = Table(), Table(), UnionFind(graph)
    for v, w, e in graph.arcs():
        edges.append((weight(v, w, e), v, w, e))
    edges.sort()
    total = 0
    for length, v, w, e in edges:
        if trees.union(v, w):
            forest.append(e)
            total += length
            yield "taken", v, w, e
        else:
            yield "skipped", v, w, e
    return total, forest


@algorithm
def edmonds_karp(graph: Adapter, source: Node, sink: Node, capacity: Weight):
    flow, value, inward = EdgeMap(graph, 0), 0, graph.transposed()
    while True:
        reached, via, queue = NodeSet(graph), NodeMap(graph, None), Deque([source])
        reached.add(source)
        while queue and sink not in reached:
            v = queue.popleft()
            for w, e in graph.out(v):
                if w not in reached and flow[e] < capacity(v, w, e):
                    reached.add(w)
                    via[w] = (v, e, 1, capacity(v, w, e) - flow[e])
                    queue.append(w)
                    yield "forward", v, w, e
            for w, e in inward.out(v):
                if w not in reached and flow[e] > 0:
                    reached.add(w)
                    via[w] = (v, e, -1, flow[e])
                    queue.append(w)
                    yield "backward", v, w, e
        if sink not in reached:
            return value
        amount, w = math.inf, sink
        while w != source:
            w, e, sign, room = via[w]
            amount = min(amount, room)
        w = sink
        while w != source:
            v, e, sign, room = via[w]
            flow[e] += sign * amount
            yield "pushed", v, w, e
            w = v
        value += amount
