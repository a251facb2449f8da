"""The two halves of Dijkstra's algorithm, which all searches over lengths share."""

from __future__ import annotations

from collections.abc import Iterator
from math import inf
from typing import Any

from graphiter.algorithms.paths.lengths import Length, is_addable
from graphiter.core.handles import Edge, Node
from graphiter.core.primitives import is_usual, plus
from graphiter.core.protocols import Adapter, Reader
from graphiter.runtime.stores.heap import Heap, node_heap
from graphiter.runtime.stores.maps import Lengths
from graphiter.runtime.stores.store import Composite, Dropped
from graphiter.runtime.stores.trees import Tree


class Front(Composite):
    """What a search from some sources knows: the best distances and paths so far, and the nodes that wait."""

    distance: Lengths
    tree: Tree
    queue: Heap[Any, Node]

    def __init__(self, keeps_paths: bool = True) -> None:
        self.distance, self.queue = Lengths(), node_heap()
        self.tree = Tree() if keeps_paths else Dropped()  # type: ignore[assignment]


def nearest_first(front: Front) -> Iterator[tuple[Length, Node]]:
    """Takes the nodes from the queue, each with its final distance."""
    while front.queue:
        d, v = front.queue.pop()
        if d <= front.distance[v]:  # otherwise the node has been reached again since, by a shorter path
            yield d, v


def relaxed(
    graph: Adapter, weight: Reader, front: Front, v: Node, d: Length
) -> Iterator[tuple[str, Node, Edge, Length]]:
    """Tries each edge of `v`, which is `d` away. Gives "improved" or "kept", the target, the edge and the distance."""
    for w, e in graph.out(v):
        length = weight(v, w, e)
        if (is_usual(length) or (length != inf and is_addable(graph, v, w, e, d, length))) and (
            plus(d, length) < front.distance[w]
        ):
            shorter = plus(d, length)
            front.distance[w] = shorter
            front.tree.link(w, v, e)
            weight.prefetch(graph.prefetch(w))
            yield "improved", w, e, shorter
        else:
            yield "kept", w, e, d
