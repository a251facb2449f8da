"""Contractors find the nodes to contract by following predecessors; coordinators say how they are contracted.

A contractor gives its nodes with the representative-to-be first, and has read them all before anything changes.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from graphiter.accessors.binding import node_reader
from graphiter.core.buffers import plain
from graphiter.core.errors import CycleError, GraphError, InvalidWeight, UnknownNode
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.stores.groups import Groups


class Predecessors:
    """Reads the user's labels as handles. A node has no predecessor if it has no value, None, or itself.

    A negative number that is no node, which is how SciPy marks a root, also counts as none.
    """

    def __init__(self, graph: Adapter, values: Any) -> None:
        self.graph, self.values, self.reader = graph, values, node_reader(values, graph)

    def of(self, v: Node) -> Node:
        try:
            label = plain(self.reader.get(v, v, NOWHERE))
        except InvalidWeight:
            if not isinstance(self.values, Mapping | str) and not hasattr(self.values, "bind"):
                raise
            label = None
        if label is None or (isinstance(label, int) and label < 0 and label not in self.graph):
            return NOWHERE
        try:
            w = self.graph.handle(label)
        except UnknownNode:
            raise UnknownNode(f"the predecessor of {self.name(v)} is {label!r:.80}, which is no node") from None
        return NOWHERE if w == v else w

    def name(self, v: Node) -> str:
        return repr(self.graph.labels.label(v))

    def follow(self, v: Node, known: Mapping[Node, int]) -> tuple[list[Node], Node]:
        """The path from `v` on, and what ended it: NOWHERE, a known node, or one that is on the path already."""
        path: dict[Node, None] = {}
        while v is not NOWHERE and v not in known and v not in path:
            path[v] = None
            v = self.of(v)
        return list(path), v


def cycle(start: Node, predecessors: Predecessors) -> list[Node]:
    """The cycle contractor: the predecessors lead from `start` back to it."""
    path, end = predecessors.follow(start, {})
    if end is NOWHERE or end != start:
        fate = f"end at {predecessors.name(path[-1])}" if end is NOWHERE else f"circle at {predecessors.name(end)}"
        raise GraphError(f"the predecessors do not lead back to {predecessors.name(start)}: they {fate}")
    return path


def paths(starts: list[Node], predecessors: Predecessors) -> list[Node]:
    """The two-path and n-path contractor: the paths from `starts` up to the first node that they all share."""
    trunk = _branch(starts[0], predecessors, {})[0]
    height = {v: at for at, v in enumerate(trunk)}  # where a node's path joins the trunk
    top = len(trunk) - 1 if len(starts) == 1 else 0
    branches: list[Node] = []
    for start in starts[1:]:
        path, end = _branch(start, predecessors, height)
        if end is NOWHERE:
            raise GraphError(
                f"the paths from {predecessors.name(starts[0])} and {predecessors.name(start)} do not meet: "
                f"they end at {predecessors.name(trunk[-1])} and {predecessors.name(path[-1])}"
            )
        height.update(dict.fromkeys(path, height[end]))
        top = max(top, height[end])
        branches += reversed(path)
    return trunk[top::-1] + branches


def _branch(start: Node, predecessors: Predecessors, known: Mapping[Node, int]) -> tuple[list[Node], Node]:
    path, end = predecessors.follow(start, known)
    if end is not NOWHERE and end not in known:
        raise CycleError(
            f"the predecessors of {predecessors.name(start)} are no path: they circle at {predecessors.name(end)}",
            predecessors.graph.labels.many(path[path.index(end) :][::-1]),
        )
    return path, end


def coordinate(groups: Groups, nodes: list[Node], pairwise: bool) -> Node:
    """Contract the groups of the nodes: two at a time, each a level of its own, or the whole list as one level."""
    first, *others = dict.fromkeys(map(groups.representative, nodes))
    for at, v in enumerate(others):
        (groups.contract if pairwise or not at else groups.extend)(first, v)
    return first
