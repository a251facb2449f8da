"""The greedy start of both matchings (Karp and Sipser), which leaves few nodes for the searches.

A node with one free neighbour is matched to it, which is never a mistake. If there is none, the next free node
is matched to its neighbour of least degree. Time O(n + m), memory O(n).
"""

from __future__ import annotations

from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.maps import Counts, Links
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList
from graphiter.runtime.stores.store import Composite

ANY_DEGREE = 2**62


class Degrees(Composite):
    degree: Counts
    """A free node's edges to free nodes. That of a matched node is 0 or less."""
    leaves: NodeList

    def __init__(self) -> None:
        self.degree, self.leaves = Counts(), NodeList()


def karp_sipser(graph: Adapter, nodes: GivenNodes, mate: Links, free: Degrees) -> None:
    degree, leaves = free.degree, free.leaves
    for v in nodes:
        if not mate.has(v):
            count = 0
            for _ in graph.neighbours(v):
                count += 1
            degree[v] = count
            if count == 1:
                leaves.append(v)
    tried = 0
    while leaves or tried < len(nodes):
        if leaves:
            v = leaves.pop()
        else:
            v, tried = nodes[tried], tried + 1
        if degree[v] > 0:
            w = _remove(graph, v, free)
            if w != v:
                _remove(graph, w, free)
                mate[v] = w
                mate[w] = v


def _remove(graph: Adapter, v: Node, free: Degrees) -> Node:
    """Take `v` from among the free nodes. Returns its free neighbour of least degree, or else `v`."""
    free.degree[v] = 0
    best, least = v, ANY_DEGREE
    for w in graph.neighbours(v):
        degree = free.degree[w]
        free.degree[w] = degree - 1  # matched or not: a test would be mispredicted half of the time
        if degree == 2:
            free.leaves.append(w)
        if 0 < degree < least:
            best, least = w, degree
    return best
