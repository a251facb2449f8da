"""Makes the stores of a budget loop."""

from __future__ import annotations

from collections.abc import Iterable

from graphiter.algorithms.budget_loops.by_node import Integers, Lengths, Marks, Nodes, Tree
from graphiter.algorithms.budget_loops.cursor import Cursor
from graphiter.algorithms.budget_loops.queues import AllNodes, Heap, Sequence, Stack
from graphiter.algorithms.budget_loops.registers import Counter
from graphiter.core.handles import Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.runtime.kinds import EXTENDED, FLOAT, INT


class Storage:
    """An algorithm's `allocate` gets one of these, and need not know which engine it is for.

    A `kind` is what `kind` returns.
    """

    def __init__(self, graph: Adapter, native: bool = False) -> None:
        self.graph, self.native = graph, native

    def kind(self, *readers: Reader) -> str:
        """The type of number that holds sums of the readers' values."""
        if not self.native:
            return ""
        from graphiter.runtime.native.call import kind_of

        return "f" if "f" in map(kind_of, readers) else "i"

    def marks(self) -> Marks:
        """A set of nodes."""
        return Marks()

    def lengths(self, kind: str) -> Lengths:
        """A length for each node, at first greater than any other."""
        return Lengths(FLOAT if kind == "f" else EXTENDED)

    def integers(self, default: int = 0) -> Integers:
        """A whole number for each node, no larger than twice the number of nodes or edges."""
        return Integers(default)

    def nodes(self) -> Nodes:
        """A node for each node, at first NOWHERE."""
        return Nodes()

    def tree(self) -> Tree:
        """For each node, the node and the edge by which it was reached."""
        return Tree()

    def sequence(self) -> Sequence:
        """A list or first-in first-out queue with room for each node once."""
        return Sequence()

    def stack(self) -> Stack:
        """A sequence whose `take` removes the newest node."""
        return Stack()

    def all_nodes(self, handles: Iterable[Node] | None = None) -> AllNodes:
        """The graph's node list, or these handles, as a queue."""
        return AllNodes(self.graph.handles() if handles is None else handles)

    def heap(self, kind: str) -> Heap:
        """A priority queue of nodes."""
        return Heap(FLOAT if kind == "f" else INT)

    def cursor(self, graph: Adapter) -> Cursor:
        """A place among the edges of a node."""
        return Cursor(graph)

    def counter(self) -> Counter:
        """One whole number, at first 0."""
        return Counter()
