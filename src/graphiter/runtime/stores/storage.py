"""Makes a run's stores, in the form for the interpreter."""

from __future__ import annotations

import math
from typing import Any

from graphiter.accessors.binding import node_reader
from graphiter.core.buffers import as_list
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Adapter, Queue, Reader
from graphiter.runtime.stores.callers import CallersCursorStack, CallersDeque, CallersMarks, CallersStack
from graphiter.runtime.stores.cursors import Cursor, CursorStack
from graphiter.runtime.stores.heap import CallersQueue, Heap
from graphiter.runtime.stores.maps import Marks, MirroredMap, NodeMap, Tree
from graphiter.runtime.stores.registers import Best, Counter, Goal, Progress
from graphiter.runtime.stores.sequences import AllNodes, Sequence, Stack


class Storage:
    """An algorithm's `allocate` gets one of these, and need not know which engine it is for.

    A `kind` is what `kind` returns.
    """

    native = False

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph

    def kind(self, *readers: Reader, storage: Any = None) -> str:
        """The type of number that holds sums of the readers' values, in the caller's `storage` if there is one."""
        return ""

    def lengths(self, kind: str, storage: Any = None) -> NodeMap:
        """A length for each node, at first greater than any other. It is also written to the caller's `storage`."""
        return NodeMap(math.inf) if storage is None else MirroredMap(math.inf, node_reader(storage, self.graph))

    def integers(self, default: int = 0) -> NodeMap:
        """A whole number for each node, no larger than twice the number of nodes or edges."""
        return NodeMap(default)

    def nodes(self) -> NodeMap:
        """A node for each node, at first NOWHERE."""
        return NodeMap(NOWHERE)

    def parents(self) -> NodeMap:
        """The same, for a frontier to write."""
        return self.nodes()

    def marks(self, storage: Any = None) -> Marks:
        """A set of nodes, or the caller's `storage` as it is."""
        return Marks() if storage is None else CallersMarks(storage, self.graph)

    def tree(self) -> Tree:
        """For each node, the node and the edge by which it was reached."""
        return Tree()

    def sequence(self, storage: Any = None) -> Sequence:
        """A list or first-in first-out queue with room for each node once, or the caller's deque."""
        return Sequence() if storage is None else CallersDeque(storage, self.graph.labels)

    def frontier(self, storage: Any = None) -> Sequence:
        """The same, made for a breadth-first search that calls `admit`."""
        return self.sequence(storage)

    def stack(self, storage: Any = None) -> Sequence:
        """A sequence whose `take` gives the newest node, or the caller's list."""
        return Stack() if storage is None else CallersStack(storage, self.graph.labels)

    def all_nodes(self, handles: Any = None) -> AllNodes:
        """The graph's node list, or these handles, as a queue."""
        handles = self.graph.handles() if handles is None else handles
        return AllNodes(handles if isinstance(handles, range) else as_list(handles))

    def heap(self, kind: str, queue: Queue | None = None) -> Heap:
        """A priority queue, or the caller's `queue`. A step may push once."""
        return Heap() if queue is None else CallersQueue(queue, self.graph.labels)

    def cursor(self, graph: Adapter) -> Cursor:
        """A place among the edges of a node."""
        return Cursor(graph)

    def cursors(self, graph: Adapter, storage: Any = None) -> CursorStack:
        """A stack of such places, with room for each node once. The caller's list follows its nodes."""
        return CursorStack(graph) if storage is None else CallersCursorStack(graph, storage)

    def counter(self) -> Counter:
        """One whole number, at first 0."""
        return Counter()

    def goal(self, kind: str) -> Goal:
        """Where a path search is to stop."""
        return Goal()

    def best(self, kind: str) -> Best:
        """The node with the least length among those offered."""
        return Best(math.inf)

    def progress(self) -> Progress:
        """What a loop reports. Every run has one."""
        return Progress()
