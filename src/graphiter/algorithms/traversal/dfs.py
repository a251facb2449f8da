"""Depth-first search (thesis, section 3.2, second version).

Follow the next edge of the node on top of the stack; leave that node when it has none left. One step is one
of four events. Time O(n + m) and memory O(n), counting only the part of the graph that the search touches.

    grow_depth     a node is entered: over an edge, or as a root
    grow_breadth   an edge leads to a marked node
    leaf           a node without edges is left
    shrink         any other node is left

>>> search = DFS({"a": ["b"], "b": ["a"]}, "a")
>>> [search.step().kind for _ in range(5)]
['grow_depth', 'grow_depth', 'grow_breadth', 'shrink', 'shrink']
>>> search.times("b")
(2, 3)
"""

from __future__ import annotations

from collections.abc import Iterable
from itertools import count
from typing import Any

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.traversal.marking import Traversal
from graphiter.algorithms.traversal.order import Order
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.stable_names import top_level
from graphiter.runtime.stores.storage import Storage
from graphiter.runtime.stores.store import Dropped

GROW_DEPTH, GROW_BREADTH, LEAF, SHRINK = range(4)


def _dfs(
    enough: int,
    roots: Any,
    marks: Any,
    parent: Any,
    stack: Any,
    order: Any,
    postorder: Any,
    progress: Any,
    budget: int,
) -> int:
    kind = progress.kind
    while True:
        if stack.size():
            v, edges = stack.top()
            for w, e in edges:
                if not marks.has(w):
                    parent.set(w, v)
                    _enter(w, marks, stack, order)
                    if order.size() == enough:
                        return budget
                    kind = GROW_DEPTH
                    break
                kind = GROW_BREADTH
                if budget == 1:
                    break
                budget -= 1
            else:
                stack.pop()
                postorder.append(v)
                kind = LEAF if kind == GROW_DEPTH else SHRINK
                w = e = NOWHERE
        elif roots.waiting():
            v = roots.take()
            if marks.has(v):
                continue
            _enter(v, marks, stack, order)
            kind = GROW_DEPTH
            w = e = NOWHERE
        else:
            progress.finish()
            return budget
        budget -= 1
        if not budget:
            progress.report(kind, v, w, e)
            return 0


def _enter(v: Any, marks: Any, stack: Any, order: Any) -> None:
    marks.add(v)
    order.append(v)
    stack.push(v)


@top_level
class DFS(Traversal):
    """Searches in depth from `source`, from each of `sources` in turn, or else from every node of the graph.

    `marks` is as for `BFS`. `stack` is an empty list of the caller's own, which follows the search's stack.
    Iteration yields the nodes as they are entered.
    """

    loop = _dfs
    events = ("grow_depth", "grow_breadth", "leaf", "shrink")
    _last_step_in = "postorder"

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

    def allocate(self, new: Storage) -> dict[str, Any]:
        return {**self._search_stores(new), "parent": new.nodes(), "postorder": new.sequence()}

    def _search_stores(self, new: Storage) -> dict[str, Any]:
        return {
            "roots": new.all_nodes(self.options["sources"]),
            "marks": new.marks(self.options["marks"]),
            "stack": new.cursors(self.graph, self.options["container"]),
            "order": new.sequence(),
        }

    def start(self) -> None:
        self.stores["roots"] = self._storage().all_nodes(self.options["sources"])  # reset may have changed them
        self._call = None
        self.__dict__.pop("_depths", None)

    @property
    def stack(self) -> list[Any]:
        """The path from the root to the node on top."""
        return self.graph.labels.many(self.stores["stack"].nodes())

    @property
    def postorder(self) -> Order:
        """The nodes left so far."""
        return self._order_of("postorder")

    def times(self, node: Any) -> tuple[int | None, int | None]:
        """When `node` was entered and left, on a clock that ticks at each of these from 1; None for not yet."""
        v = self.graph.handle(node)
        entered, left = self.stores["order"].index(v), self.stores["postorder"].index(v)
        if entered is None:
            return None, None
        # At either moment, the nodes that have been entered but not left are the ancestors. So the loop keeps no clock.
        depth = self._depth(v)
        return 2 * entered + 1 - depth, None if left is None else 2 * left + 2 + depth

    def _depth(self, v: Node) -> int:
        depths, parent, path = self.__dict__.setdefault("_depths", {}), self.stores["parent"], []
        while v not in depths and parent.has(v):
            path.append(v)
            v = parent.get(v)
        depth: int = depths.get(v, 0)
        depths.update(zip(reversed(path), count(depth + 1)))
        return depth + len(path)


class _OrderOnly(DFS):
    _ends_early = True

    def allocate(self, new: Storage) -> dict[str, Any]:
        return {**self._search_stores(new), "parent": Dropped(), "postorder": Dropped()}


def dfs_order(graph: Any, source: Any = NOWHERE, *, sources: Iterable[Any] | None = None) -> Order:
    """The nodes in the order in which a depth-first search enters them. Without a source, all nodes."""
    return _OrderOnly(graph, source, sources=sources).run().order
