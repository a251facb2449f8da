"""Algorithms as their users write them."""

import math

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


@algorithm
def bellman_ford(graph: Adapter, source: Node, weight: Weight = None):
    far = math.inf
    distance = NodeMap(graph, far)
    distance[source] = 0
    for _ in range(len(graph.nodes)):
        changed = False
        for v in graph.handles():
            for w, e in graph.out(v):
                if (through := distance[v] + weight(v, w, e)) < distance[w]:
                    distance[w], changed = through, True
                    yield "improved", v, w, e
        if not changed:
            return distance
    raise ValueError("a negative cycle")


@algorithm
def dijkstra(graph: Adapter, source: Node, weight: Weight = None):
    distance, parent, heap = NodeMap(graph, None), NodeMap(graph, None), Heap()
    heap.push(0, (source, None))
    while heap:
        d, (v, before) = heap.pop()
        if distance[v] is not None:
            continue
        distance[v], parent[v] = d, before
        yield "settled", v, before
        for w, e in graph.out(v):
            length = weight(v, w, e)
            if length < 0:
                raise ValueError("a negative length")
            heap.push(d + length, (w, v))
    return distance, parent


@algorithm
def prim(graph: Adapter, weight: Weight = None):
    inside, heap, total = NodeSet(graph), Heap(), 0
    for root in graph.nodes:
        heap.push(0, root)
        while heap:
            length, v = heap.pop()
            if v not in inside:
                inside.add(v)
                total += length
                yield "joined", v
                for w, e in graph.out(v):
                    heap.push(weight(v, w, e), w)
    return total


@algorithm
def kruskal(graph: Adapter, weight: Weight = None):
    edges = Table((weight(v, w, e), v, w, e) for v, w, e in graph.arcs())
    edges.sort()
    groups, tree = UnionFind(graph), Table()
    for length, v, w, e in edges:
        if v != w and groups.union(v, w):
            tree.append((v, w, length))
            yield "taken", v, w, e
    return sum(length for _, _, length in tree), tree


@algorithm
def layers_by_swap(graph, source):
    seen, layer, following = NodeSet(graph, [source]), Deque([source]), Deque()
    depth, level = NodeMap(graph, None), 0
    while layer:
        while layer:
            v = layer.popleft()
            depth[v] = level
            yield "visited", v
            for w in graph.neighbours(v):
                if w not in seen:
                    seen.add(w)
                    following.append(w)
        layer, following = following, layer
        level += 1
    return depth


@algorithm
def layers_made_anew(graph: Adapter, sources: list[Node]):
    colour, layer, sizes = NodeMap(graph, "white"), Table(sources), Table()
    for v in layer:
        colour[v] = "black"
    while len(layer) > 0:
        following = Table()
        for v in layer:
            for w, _ in graph.out(v):
                if colour[w] == "white":
                    colour[w] = "black"
                    following.append(w)
                    yield "reached", v, w
        sizes.append(len(layer))
        layer = following
    return sizes, colour


@algorithm
def walks(graph: Adapter, source: Node, length=3):
    count = NodeMap(graph, 0)
    count[source] = 1
    for _ in range(length):
        longer = NodeMap(graph, 0)
        for v, w, _ in graph.arcs():
            longer[w] += count[v]
        count = longer
        yield "round"
    return count


@algorithm
def cores(graph: Adapter):
    degree, core, heap, k = NodeMap(graph, 0), NodeMap(graph, None), Heap(), 0
    for v in graph.handles():
        degree[v] = sum(1 for w in graph.neighbours(v) if w != v)
        heap.push(degree[v], v)
    while heap:
        d, v = heap.pop()
        if core[v] is None:
            core[v] = k = max(k, d)
            yield "peeled", v
            for w, _ in graph.out(v):
                degree[w] -= 1
                heap.push(degree[w], w)
    return core


@algorithm
def tarjan(graph: Adapter):
    number, low, component = NodeMap(graph, 0), NodeMap(graph, 0), NodeMap(graph, None)
    path, waiting, count = Stack(), Stack(), 0
    for root in graph.handles():
        if number[root]:
            continue
        number[root] = low[root] = count = count + 1
        waiting.append(root)
        path.append((root, graph.out(root)))
        while path:
            v, edges = path[-1]
            for w, e in edges:
                if not number[w]:
                    number[w] = low[w] = count = count + 1
                    waiting.append(w)
                    path.append((w, graph.out(w)))
                    yield "entered", v, w, e
                    break
                if component[w] is None:
                    low[v] = min(low[v], number[w])
            else:
                path.pop()
                if path:
                    low[path[-1][0]] = min(low[path[-1][0]], low[v])
                while low[v] == number[v] and component[v] is None:
                    component[waiting.pop()] = v
    return component


@algorithm
def postorder(graph: Adapter, source: Node):
    seen, stack, order = NodeSet(graph, [source]), Stack([(source, iter(graph.neighbours(source)))]), Table()
    while stack:
        w = next(stack[-1][1], None)
        if w is None:
            v, _ = stack.pop()
            order.append(v)
            yield "left", v
        elif w not in seen:
            seen.add(w)
            stack.append((w, iter(graph.neighbours(w))))
    rank = NodeMap(graph, -1)
    for at, v in enumerate(reversed(order)):
        rank[v] = at
    return rank


def room_on(flow, capacity, v, w, e):
    """An undirected edge carries its flow from the lower end to the higher."""
    if v < w:
        return capacity(v, w, e) - flow[e]
    return capacity(v, w, e) + flow[e]


def way_back(parent, v):
    while parent[v] is not None:
        u, e = parent[v]
        yield u, v, e
        v = u


@algorithm
def edmonds_karp(graph: Adapter, source: Node, target: Node, capacity: Weight = None):
    flow, value = EdgeMap(graph, 0), 0
    while True:
        parent, queue = NodeMap(graph, None), Deque([source])
        while queue and parent[target] is None:
            v = queue.popleft()
            for w, e in graph.out(v):
                if w != source and parent[w] is None and room_on(flow, capacity, v, w, e) > 0:
                    parent[w] = v, e
                    queue.append(w)
        if parent[target] is None:
            return value
        more = math.inf
        for v, w, e in way_back(parent, target):
            more = min(more, room_on(flow, capacity, v, w, e))
        for v, w, e in way_back(parent, target):
            flow[e] += more if v < w else -more
            yield "pushed", v, w, e
        value += more


@algorithm
def farthest(graph: Adapter, source):
    distance, _ = yield from dijkstra(graph, source)
    return max(distance[v] for v in graph.handles() if distance[v] is not None)
