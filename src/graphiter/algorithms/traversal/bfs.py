"""Breadth-first search, and the simple search that uses a stack instead (thesis, sections 3.3 and 3.2).

Take a waiting node, and let those of its neighbours wait that are not marked yet. One step visits one node.
Time O(n + m) and memory O(n), counting only the part of the graph that the search touches.

>>> sample = {0: [1], 1: [2, 3], 2: [], 3: [4], 4: [5, 0], 5: []}
>>> list(BFS(sample, 0)), list(StackSearch(sample, 0))
([0, 1, 2, 3, 4, 5], [0, 1, 3, 4, 5, 2])
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from graphiter.algorithms.algorithm import Engine, Listing
from graphiter.algorithms.built_in import Steps, Taken
from graphiter.algorithms.order import Order
from graphiter.algorithms.traversal.marking import Marking, Traversal
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import Fifo, GraphLike, Lifo, Marks, N
from graphiter.runtime.stores.frontiers import Frontier, FrontierStack, Parents
from graphiter.runtime.stores.node_lists import NodeList
from graphiter.runtime.stores.store import Dropped


class Spreading(Marking):
    """A queue of the search's own is also the record of its order, and then `order` is dropped."""

    parent: Parents
    frontier: Frontier

    def __init__(self, marks: Any, parent: Any, frontier: Any) -> None:
        self.marks, self.parent, self.frontier = marks, parent, frontier
        self.order = Dropped() if type(frontier) is Frontier else NodeList()  # type: ignore[assignment]


def visit_next(graph: Adapter, search: Spreading) -> Node:
    """The step of every breadth-first search."""
    frontier, marks, parent = search.frontier, search.marks, search.parent
    v = frontier.take()
    search.order.append(v)
    frontier.prefetch(graph)
    for w in graph.neighbours(v):
        frontier.admit(w, v, marks, parent)  # unless `w` is marked: mark it, note its parent and let it wait
    return v


def spread(graph: Adapter, enough: int, search: Spreading) -> Steps:
    while search.frontier.waiting() and len(search.frontier) != enough:
        yield "visited", visit_next(graph, search)


class _FrontierSearch(Traversal[Spreading, N]):
    _text = spread
    events = ("visited",)

    def _new_frontier(self) -> Any:
        raise NotImplementedError

    def _new_stores(self) -> Spreading:
        return Spreading(self._new_marks(), Dropped() if self._is_silent else Parents(), self._new_frontier())

    def start(self) -> None:
        if self.options["sources"] is None:
            raise GraphError("give a source, or several as sources")
        for v in as_list(self.options["sources"]):
            if v not in self._stores.marks:
                self._stores.marks.add(v)
                self._stores.frontier.append(v)

    @property
    def finished(self) -> bool:
        """Whether a step has left no node waiting."""
        return self._machine.finished or (self._machine.form == "yield" and not self._stores.frontier.waiting())

    def _listing(self) -> Listing:
        search = self._stores
        return Taken(search.frontier) if isinstance(search.order, Dropped) else search.order

    @property
    def order(self) -> Order[N]:
        """The nodes visited so far."""
        search = self._stores
        return self._order_of(search.frontier if isinstance(search.order, Dropped) else search.order)[
            : len(self._listing())
        ]

    def _reached(self) -> list[Node]:
        if isinstance(self._stores.order, Dropped):
            return as_list(self._stores.frontier.part())
        return super()._reached() + as_list(self._stores.frontier.pending())

    def _waiting(self) -> list[N]:
        return self.graph.labels.many(self._stores.frontier.pending())


class BFS(_FrontierSearch[N]):
    """Visits the nodes that `source` or `sources` reach, nearest first by the number of edges.

    `marks` is a set, a dict, an array of bool by node or an accessor: the search passes over nodes that are
    marked already, and marks those that it reaches. `queue` is an empty deque of the caller's own.
    """

    def __init__(
        self,
        graph: GraphLike[N],
        source: N = NOWHERE,
        *,
        sources: Iterable[N] | None = None,
        marks: Marks[N] | None = None,
        queue: Fifo[N] | None = None,
        engine: Engine | None = None,
    ) -> None:
        super().__init__(graph, source, sources, marks, queue, engine)

    def _new_frontier(self) -> Any:
        if self.options["container"] is None:
            return Frontier()
        from graphiter.algorithms.supplied import SuppliedDeque

        return SuppliedDeque(self.options["container"], self.graph.labels)

    @property
    def queue(self) -> list[N]:
        """The nodes that are marked but not visited, next first."""
        return self._waiting()


class StackSearch(_FrontierSearch[N]):
    """Like `BFS`, but it visits the newest waiting node first. `stack` is an empty list of the caller's own.

    It marks a node when it stacks it, so its order is not depth-first in general: that is `DFS`.
    """

    def __init__(
        self,
        graph: GraphLike[N],
        source: N = NOWHERE,
        *,
        sources: Iterable[N] | None = None,
        marks: Marks[N] | None = None,
        stack: Lifo[N] | None = None,
        engine: Engine | None = None,
    ) -> None:
        super().__init__(graph, source, sources, marks, stack, engine)

    def _new_frontier(self) -> Any:
        if self.options["container"] is None:
            return FrontierStack()
        from graphiter.algorithms.supplied import SuppliedStack

        return SuppliedStack(self.options["container"], self.graph.labels)

    @property
    def stack(self) -> list[N]:
        """The nodes that are marked but not visited, next last."""
        return self._waiting()[::-1]


class _OrderOnly(BFS[N]):
    _is_silent = True

    @property
    def order(self) -> Order[N]:
        """All nodes found, visited or not."""
        waiting = self._stores.frontier.pending()
        if not self._machine.is_native and waiting and not 0 <= min(waiting) <= max(waiting) < (self.graph.size or 0):
            self.graph.check()  # the interpreter notices a target outside the graph only when it visits it
        return self._order_of(self._stores.frontier)


def bfs_order(graph: GraphLike[N], source: N = NOWHERE, *, sources: Iterable[N] | None = None) -> Order[N]:
    """The nodes that the source reaches, in breadth-first order."""
    return _OrderOnly(graph, source, sources=sources).run().order
