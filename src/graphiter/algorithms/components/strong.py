"""Strong components in one depth-first pass, by Gabow's path-based method. It needs only out-edges.

The nodes that are in no finished component lie on a stack, cut into groups that are known to be strongly
connected. An edge back into an earlier group merges all groups from there on. When the search leaves the
first node of the last group, that group is a component. One step enters or leaves a node, or reads an edge.
Time O(n + m), memory O(n).

>>> [sorted(component) for component in strong_components({1: [2], 2: [1, 3]})]
[[3], [1, 2]]
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import Any, Self

from graphiter.algorithms.algorithm import Engine, Event
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.components.partition import Partition
from graphiter.algorithms.components.results import Components
from graphiter.algorithms.traversal.depth_first import Ancestors, depth_first, open_nodes
from graphiter.algorithms.traversal.dfs import DFS
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.persistence import portable
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N
from graphiter.graphs import dispatch
from graphiter.runtime.stores.maps import Counts
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList, Positions
from graphiter.runtime.stores.store import Composite
from graphiter.views.reversal import reverse


class Grouping(Composite):
    roots: GivenNodes
    path: Ancestors
    pending: NodeList
    groups: Positions
    """For each group, the number of pending nodes beneath it."""
    height: Counts
    """That of a node among the pending ones, from 1. A node in a finished component is above them all."""
    order: NodeList
    starts: Positions

    def __init__(self, graph: Adapter) -> None:
        self.roots, self.path, self.height = GivenNodes(graph.handles()), Ancestors(), Counts()
        self.pending, self.groups, self.order, self.starts = NodeList(), Positions(), NodeList(), Positions()


def gabow(graph: Adapter, search: Grouping) -> Steps:
    pending, groups, height, order = search.pending, search.groups, search.height, search.order
    above_all = len(search.roots) + 1
    for move, v, w, e in depth_first(graph, search.roots, height, search.path):
        if move == "root":
            _enter(v, search)
            yield "entered", v
        elif move == "down":
            _enter(w, search)
            yield "entered", v, w, e
        elif move == "across":
            place = height[w]
            while place <= groups.last():
                groups.pop()
            yield "read", v, w, e
        elif height[v] != groups.last() + 1:
            yield "left", v
        else:
            beneath = groups.pop()
            search.starts.append(len(order))
            while len(pending) > beneath:
                member = pending.pop()
                height[member] = above_all
                order.append(member)
            yield "completed", v
            if len(order) == len(search.roots):
                return


def _enter(v: Node, search: Grouping) -> None:
    search.groups.append(len(search.pending))
    search.pending.append(v)
    search.height[v] = len(search.pending)


class StrongComponents(Partition[Grouping, N]):
    """Finds the strong components. Iteration yields the nodes component by component.

    By default it takes one pass, and each component comes before those that lead to it. With `dfs`, which
    is `DFS` or a class like it, it takes the thesis's two phases, and the components come in the opposite order.
    """

    _text = gabow
    events = ("entered", "read", "left", "completed")

    def __new__(cls, *_: Any, dfs: Callable[..., DFS] | None = None, **__: Any) -> Self:
        return super().__new__(TwoPhases if dfs is not None and cls is StrongComponents else cls)  # type: ignore[return-value]

    def __init__(
        self, graph: GraphLike[N], *, dfs: Callable[..., DFS] | None = None, engine: Engine | None = None
    ) -> None:
        super().__init__(graph, engine=engine)

    def _new_stores(self) -> Grouping:
        return Grouping(self.graph)

    @property
    def stack(self) -> list[N]:
        """The path of the depth-first search."""
        return self.graph.labels.many(open_nodes(self._stores.path, self._machine.event, "entered", "read"))


class _ComponentsOnly(StrongComponents[N]):
    _is_silent = True


class TwoPhases(StrongComponents[N]):
    """The thesis's two phases (section 3.4), with the depth-first search as an exchangeable part.

    The first search covers the graph. The second searches the reversed graph from the nodes in the opposite of
    the order in which the first left them; each of its trees is a component. A step is a step of either search.
    """

    events = DFS.events

    def __init__(self, graph: GraphLike[N], *, dfs: Callable[..., DFS], engine: Engine | None = None) -> None:
        self.graph, self._dfs, self._choice = dispatch.graph(graph), dfs, engine
        self.reset()

    def reset(self) -> Self:
        self._phase, self._earlier_steps = 1, 0
        self._search = self._dfs(self.graph, engine=self._choice)
        return self

    @property
    def current(self) -> Any:
        return self._search.current

    @property
    def stack(self) -> list[N]:
        return self._search.stack

    @property
    def _steps(self) -> int:
        return self._earlier_steps + self._search._steps

    @property
    def engine(self) -> Engine:
        return self._search.engine

    @property
    def finished(self) -> bool:
        return self._phase == 2 and self._search.finished

    def _turn(self) -> bool:
        """Begin the second phase if the first is over."""
        if self._phase == 2 or not self._search.finished:
            return False
        second = self._dfs(reverse(self.graph), sources=self._search.postorder[::-1], engine=self._choice)
        self._phase, self._earlier_steps, self._search = 2, self._steps, second
        return True

    def step(self) -> Event:
        event = self._search.step()
        return self._search.step() if self._turn() else event

    def run(self, steps: int | None = None, until: Callable[[Self], object] | None = None) -> Self:
        before = self._steps
        self._search.run(steps, (lambda _: until(self)) if until else None)
        return self.run(steps and steps - (self._steps - before), until) if self._turn() else self

    def __iter__(self) -> Iterator[N]:
        if self._phase == 1:
            self._search.run()
            self._turn()
        yield from self._search

    @property
    def components(self) -> Components[N]:
        order, parents = self._search._stores.order, self._search._stores.parent
        nodes = order.part(0, 0 if self._phase == 1 else None).copy()
        starts = [at for at, parent in enumerate(parents.take(nodes)) if parent is NOWHERE]
        if starts and len(order) > len(self._search._stores.postorder):  # the last tree is still growing
            nodes = nodes[: starts.pop()]
        return Components(self.graph.labels, nodes, starts)

    def copy(self, *, engine: Engine | None = None) -> Self:
        search = self._search.copy(engine=engine)
        return self._restored(self.graph, self._dfs, engine or self._choice, self._phase, self._earlier_steps, search)

    __copy__ = copy

    def _saved(self) -> tuple[Any, ...]:
        return self.graph, portable(self._dfs), self._choice, self._phase, self._earlier_steps, self._search

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls.__new__(cls)
        self.graph, self._dfs, self._choice, self._phase, self._earlier_steps, self._search = saved
        return self


def strong_components(graph: GraphLike[N]) -> Components[N]:
    """The strongly connected components. Each comes before those that have an edge to it."""
    return _ComponentsOnly(graph).run().components
