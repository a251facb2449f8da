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

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.traversal.marking import Traversal
from graphiter.algorithms.traversal.order import Order
from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE
from graphiter.runtime.stores.sequences import Taken
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Dropped


def _search(
    graph: Any, enough: int, marks: Any, parent: Any, frontier: Any, order: Any, progress: Any, budget: int
) -> int:
    v = progress.node
    while budget and frontier.waiting() and frontier.size() != enough:
        v = frontier.take()
        order.append(v)
        frontier.prefetch(graph)
        neighbours = graph.neighbours(v)
        for w in neighbours:
            frontier.admit(w, v, marks, parent)  # unless `w` is marked: mark it, note its parent and let it wait
        budget -= 1
    progress.report(0, v, NOWHERE, NOWHERE)
    if not frontier.waiting():
        progress.finish()
    return budget


class _FrontierSearch(Traversal):
    loop = _search
    events = ("visited",)

    def _frontier(self, new: Storage) -> dict[str, Any]:
        """The stores `frontier` and `order`."""
        raise NotImplementedError

    def allocate(self, new: Storage) -> dict[str, Any]:
        return {"marks": new.marks(self.options["marks"]), "parent": new.parents(), **self._frontier(new)}

    def start(self) -> None:
        if self.options["sources"] is None:
            raise GraphError("give a source, or several as sources")
        for v in as_list(self.options["sources"]):
            if not self.stores["marks"].has(v):
                self.stores["marks"].add(v)
                self.stores["frontier"].append(v)

    def recover(self) -> bool:
        self.stores["frontier"].put_back(self.stores["order"].pop())  # visiting a node again does no harm
        return True

    def _reached(self) -> list[Any]:
        return super()._reached() + as_list(self.stores["frontier"].pending())

    def _waiting(self) -> list[Any]:
        return self.graph.labels.many(self.stores["frontier"].pending())


class BFS(_FrontierSearch):
    """Visits the nodes that `source` or `sources` reach, nearest first by the number of edges.

    `marks` is a set, a dict, an array of bool by node or an accessor: the search passes over nodes that are
    marked already, and marks those that it reaches. `queue` is an empty deque of the caller's own.
    """

    def __init__(
        self,
        graph: Any,
        source: Any = NOWHERE,
        *,
        sources: Iterable[Any] | None = None,
        marks: Any = None,
        queue: Any = None,
        engine: Engine | None = None,
    ) -> None:
        super().__init__(graph, source, sources, marks, queue, engine)

    def _frontier(self, new: Storage) -> dict[str, Any]:
        queue = new.frontier(self.options["container"])
        return {"frontier": queue, "order": Taken(queue) if self.options["container"] is None else new.sequence()}

    @property
    def queue(self) -> list[Any]:
        """The nodes that are marked but not visited, next first."""
        return self._waiting()


class StackSearch(_FrontierSearch):
    """Like `BFS`, but it visits the newest waiting node first. `stack` is an empty list of the caller's own.

    It marks a node when it stacks it, so its order is not depth-first in general: that is `DFS`.
    """

    def __init__(
        self,
        graph: Any,
        source: Any = NOWHERE,
        *,
        sources: Iterable[Any] | None = None,
        marks: Any = None,
        stack: Any = None,
        engine: Engine | None = None,
    ) -> None:
        super().__init__(graph, source, sources, marks, stack, engine)

    def _frontier(self, new: Storage) -> dict[str, Any]:
        return {"frontier": new.stack(self.options["container"]), "order": new.sequence()}

    @property
    def stack(self) -> list[Any]:
        """The nodes that are marked but not visited, next last."""
        return self._waiting()[::-1]


class _OrderOnly(BFS):
    _ends_early = True

    def allocate(self, new: Storage) -> dict[str, Any]:
        return {"marks": new.marks(), "parent": Dropped(), **self._frontier(new)}

    @property
    def order(self) -> Order:
        """All nodes found, visited or not."""
        waiting = self.stores["frontier"].pending()
        if not self._native and waiting and not 0 <= min(waiting) <= max(waiting) < (self.graph.size or 0):
            self.graph.check()  # the interpreter notices a target outside the graph only when it visits it
        return self._order_of("frontier")


def bfs_order(graph: Any, source: Any = NOWHERE, *, sources: Iterable[Any] | None = None) -> Order:
    """The nodes that the source reaches, in breadth-first order."""
    return _OrderOnly(graph, source, sources=sources).run().order
