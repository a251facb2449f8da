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
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.order import Order
from graphiter.algorithms.traversal.depth_first import Ancestors, depth_first, open_nodes
from graphiter.algorithms.traversal.marking import Marking, Traversal
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.protocols import Adapter
from graphiter.core.stable_names import top_level
from graphiter.core.user_types import GraphLike, Lifo, Marks, N
from graphiter.runtime.stores.maps import Links
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList
from graphiter.runtime.stores.store import Dropped


class Descent(Marking):
    roots: GivenNodes
    path: Ancestors
    postorder: NodeList
    follower: NodeList
    """The caller's stack."""

    def __init__(self, roots: Iterable[Node], marks: Any, follower: Any, keeps_tree: bool) -> None:
        self.roots, self.marks, self.follower = GivenNodes(roots), marks, follower
        self.path, self.order = Ancestors(), NodeList()
        self.parent, self.postorder = (Links(), NodeList()) if keeps_tree else (Dropped(), Dropped())  # type: ignore[assignment]


def descend(graph: Adapter, enough: int, search: Descent) -> Steps:
    for move, v, w, e in depth_first(graph, search.roots, search.marks, search.path):
        if move == "root":
            _enter(v, search)
            is_leaf = True
            yield "grow_depth", v
        elif move == "down":
            _enter(w, search)
            search.parent[w] = v
            if len(search.order) == enough:
                return
            is_leaf = True
            yield "grow_depth", v, w, e
        elif move == "across":
            is_leaf = False
            yield "grow_breadth", v, w, e
        else:
            search.follower.pop()
            search.postorder.append(v)
            kind, is_leaf = "leaf" if is_leaf else "shrink", False
            yield kind, v


def _enter(v: Node, search: Descent) -> None:
    search.marks.add(v)
    search.order.append(v)
    search.follower.append(v)


@top_level
class DFS(Traversal[Descent, N]):
    """Searches in depth from `source`, from each of `sources` in turn, or else from every node of the graph.

    `marks` is as for `BFS`. `stack` is an empty list of the caller's own, which follows the search's stack.
    Iteration yields the nodes as they are entered.
    """

    _text = descend
    events = ("grow_depth", "grow_breadth", "leaf", "shrink")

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

    def _new_stores(self) -> Descent:
        follower: object = Dropped()
        if self.options["container"] is not None:
            from graphiter.algorithms.supplied import SuppliedStack

            follower = SuppliedStack(self.options["container"], self.graph.labels)
        return Descent(self._roots(), self._new_marks(), follower, keeps_tree=not self._is_silent)

    def _roots(self) -> Iterable[Node]:
        return self.graph.handles() if self.options["sources"] is None else self.options["sources"]

    def _restart(self) -> None:
        self.__dict__.pop("_depths", None)
        super()._restart()
        if self._machine.native is not None:  # otherwise the stores are new
            self._stores.roots.refill(self._roots())
            self._machine.native.is_served = False

    def _last(self) -> Node:
        return self._stores.postorder.last() if self._stores.postorder else NOWHERE

    @property
    def stack(self) -> list[N]:
        """The path from the root to the node on top."""
        return self.graph.labels.many(open_nodes(self._stores.path, self._machine.event, "grow_depth", "grow_breadth"))

    @property
    def postorder(self) -> Order[N]:
        """The nodes left so far."""
        return self._order_of(self._stores.postorder)

    def times(self, node: N) -> tuple[int | None, int | None]:
        """When `node` was entered and left, on a clock that ticks at each of these from 1; None for not yet."""
        v = self.graph.handle(node)
        entered, left = self._stores.order.index(v), self._stores.postorder.index(v)
        if entered is None:
            return None, None
        # At either moment, the nodes that are entered but not left are the ancestors. So the search keeps no clock.
        depth = self._depth(v)
        return 2 * entered + 1 - depth, None if left is None else 2 * left + 2 + depth

    def _depth(self, v: Node) -> int:
        depths, parent, path = self.__dict__.setdefault("_depths", {}), self._stores.parent, []
        while v not in depths and parent.has(v):
            path.append(v)
            v = parent[v]
        depth: int = depths.get(v, 0)
        depths.update(zip(reversed(path), count(depth + 1)))
        return depth + len(path)


class _OrderOnly(DFS[N]):
    _is_silent = True


def dfs_order(graph: GraphLike[N], source: N = NOWHERE, *, sources: Iterable[N] | None = None) -> Order[N]:
    """The nodes in the order in which a depth-first search enters them. Without a source, all nodes."""
    return _OrderOnly(graph, source, sources=sources).run().order
