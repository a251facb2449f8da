"""The breadth-first search of the thesis's section 5.8, whose queue holds iterators and not nodes.

The text names no data structure. On arrays it is compiled, and each iterator in the queue is a few integers.
"""

import pickle

import graphiter as gi
from graphiter.extend import Adapter, Deque, Node, NodeMap, algorithm


@algorithm
def breadth_first(graph: Adapter, source: Node):
    depth = NodeMap(graph, None)
    depth[source] = 0
    queue = Deque([gi.OutIterator(graph, source)])
    while queue:
        it = queue.popleft()
        while it.valid:
            successor = it.follow()  # the thesis's curr_adj
            if depth[successor.node] is None:
                depth[successor.node] = depth[it.node] + 1
                queue.append(successor)
                yield "reached", it.node, it.neighbour, it.edge
            it.forward()
    return depth


trains = {
    "Konstanz": ["Singen", "Zürich"],
    "Singen": ["Konstanz", "Stuttgart", "Basel"],
    "Zürich": ["Basel", "Wien"],
    "Basel": ["Paris"],
    "Stuttgart": ["Paris", "Wien"],
}

run = breadth_first(gi.freeze(trains), "Konstanz", engine="native").run(steps=3)
print("After three steps, the queue holds", *run.state.queue, sep="\n  ")
assert [it.node for it in run.state.queue] == ["Zürich", "Stuttgart"]

run = pickle.loads(pickle.dumps(run)).run()
print("Trains to take:", dict(run.result))
assert run.engine == "native" and run.result["Paris"] == 3

on_the_dict = breadth_first(trains, "Konstanz").run()
assert on_the_dict.engine == "python" and dict(on_the_dict.result) == dict(run.result)
