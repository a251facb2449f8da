"""Contractors find the nodes to contract by following predecessors; the coordinator contracts them.

One text serves both engines. A contractor has read all its nodes before any group changes, so native code can give up
at any point of that, and leave the error to the interpreter.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NoReturn

from graphiter.accessors.binding import node_reader
from graphiter.core.buffers import plain
from graphiter.core.compilable import Part, python_only
from graphiter.core.errors import CycleError, GraphError, InvalidWeight, UnknownNode
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.runtime.kinds import NODE
from graphiter.runtime.stores.groups import Groups, require_equal_to_themselves
from graphiter.runtime.stores.maps import Counts
from graphiter.runtime.stores.store import Composite
from graphiter.runtime.stores.tables import ArrayTable, Table
from graphiter.views.handle_view import handle_view_in


class Predecessors:
    """Reads the user's labels as handles. A node has no predecessor if it has no value, None, or itself.

    A negative number that is no node, which is how SciPy marks a root, also counts as none.
    """

    def __init__(self, graph: Adapter, values: Any) -> None:
        self.graph, self.values = graph, values
        is_map = isinstance(values, Part) and hasattr(values, "__getitem__") and handle_view_in(graph) is not None
        self.reader = None if is_map else node_reader(values, graph)

    def of(self, v: Node) -> Node:
        try:
            label = plain(self.values[v] if self.reader is None else self.reader.get(v, v, NOWHERE))
        except InvalidWeight:
            if not isinstance(self.values, Mapping | str) and not hasattr(self.values, "bind"):
                raise
            label = None
        if label is None or label is NOWHERE or (isinstance(label, int) and label < 0 and label not in self.graph):
            return NOWHERE
        try:
            w = self.graph.handle(label)
        except UnknownNode:
            name = label_in(self.graph, v)
            raise UnknownNode(f"the predecessor of {name!r} is {label!r:.80}, which is no node") from None
        return NOWHERE if w == v else w


def label_in(graph: Adapter, v: Node) -> Any:
    """What the user calls a node, also inside an algorithm."""
    view = handle_view_in(graph)
    return graph.labels.label(v) if view is None else view.base.labels.label(int(v) if view.tags_handles else v)


class _Nodes(Table[Node]):
    declared = (NODE,)
    holds_anything = False


class _ArrayNodes(ArrayTable[Node], _Nodes, form_of=_Nodes):
    pass


class Contractor(Composite):
    """It lists `nodes` with the representative-to-be first. `place` counts them from 1, as they are met."""

    graph: Adapter
    nodes: _Nodes
    place: Counts

    def __init__(self, graph: Adapter) -> None:
        self.graph, self.nodes, self.place = graph, _Nodes(), Counts()

    def predecessor(self, predecessors: Predecessors, v: Node) -> Node:
        return predecessors.of(v)

    def native_predecessor(self, predecessors: Sequence[int], v: Node) -> Node:
        w = predecessors[v]
        if w < 0 or w == v:
            return NOWHERE
        if not self.graph.has_node(w):
            self.leave()
        return w

    def begin(self) -> None:
        for at in range(len(self.nodes)):
            self.place[self.nodes[at]] = 0
        self.nodes.clear()

    def follow(self, v: Node, predecessors: Predecessors) -> Node:
        """List the path from `v` on. Returns what ended it: NOWHERE, or a node that is listed already."""
        while v != NOWHERE and not self.place[v]:
            self.nodes.append(v)
            self.place[v] = len(self.nodes)
            v = self.predecessor(predecessors, v)
        return v

    def turn(self, start: int, stop: int) -> None:
        for at in range((stop - start) // 2):
            v = self.nodes[start + at]
            self.nodes[start + at] = self.nodes[stop - 1 - at]
            self.nodes[stop - 1 - at] = v

    def cycle(self, start: Node, predecessors: Predecessors) -> None:
        """The cycle contractor: the predecessors lead from `start` back to it."""
        self.begin()
        end = self.follow(start, predecessors)
        if end != start:
            self.no_cycle(start, end)

    def paths(self, starts: Sequence[Node], predecessors: Predecessors) -> None:
        """The two-path and n-path contractor: the paths from `starts` up to the first node that they all share."""
        self.begin()
        self.branch(starts[0], predecessors)
        trunk = len(self.nodes)
        top = trunk if len(starts) == 1 else 1
        for at in range(1, len(starts)):
            listed = len(self.nodes)
            end = self.branch(starts[at], predecessors)
            if end == NOWHERE:
                self.no_meeting(starts[0], starts[at], trunk)
            if self.place[end] <= trunk:
                top = max(top, self.place[end])
            self.turn(listed, len(self.nodes))
        for at in range(top, trunk):  # what lies above the meeting node stays out
            self.place[self.nodes[at]] = 0
        self.turn(0, top)

    def branch(self, start: Node, predecessors: Predecessors) -> Node:
        listed = len(self.nodes)
        end = self.follow(start, predecessors)
        if end != NOWHERE and self.place[end] > listed:
            self.no_path(start, end)
        return end

    def collection(self, nodes: Sequence[Node]) -> None:
        self.begin()
        for at in range(len(nodes)):
            self.nodes.append(nodes[at])
            self.place[nodes[at]] = 1

    def coordinate(self, groups: Groups, pairwise: bool) -> int:
        """Contract the listed nodes' groups: two at a time, each a level of its own, or all as one level.

        Returns how many groups the first has taken in.
        """
        self.check_nodes()
        first, taken = groups.representative(self.nodes[0]), 0
        for at in range(1, len(self.nodes)):
            v = groups.representative(self.nodes[at])
            if v != first and self.place[self.nodes[at]]:
                if pairwise or not taken:
                    groups.contract(first, v)
                else:
                    groups.extend(first, v)
                taken += 1
        return taken

    def check_nodes(self) -> None:
        require_equal_to_themselves(v for v in self.nodes if self.place[v])

    def native_check_nodes(self) -> None:
        pass

    def name(self, v: Node) -> str:
        return repr(label_in(self.graph, v))

    @python_only
    def leave(self) -> None:
        """The interpreter will find what is wrong."""

    @python_only
    def no_cycle(self, start: Node, end: Node) -> NoReturn:
        fate = f"end at {self.name(self.nodes[-1])}" if end is NOWHERE else f"circle at {self.name(end)}"
        raise GraphError(f"the predecessors do not lead back to {self.name(start)}: they {fate}")

    @python_only
    def no_meeting(self, first: Node, other: Node, trunk: int) -> NoReturn:
        raise GraphError(
            f"the paths from {self.name(first)} and {self.name(other)} do not meet: "
            f"they end at {self.name(self.nodes[trunk - 1])} and {self.name(self.nodes[-1])}"
        )

    @python_only
    def no_path(self, start: Node, end: Node) -> NoReturn:
        raise CycleError(
            f"the predecessors of {self.name(start)} are no path: they circle at {self.name(end)}",
            [label_in(self.graph, v) for v in list(self.nodes)[self.place[end] - 1 :][::-1]],
        )
