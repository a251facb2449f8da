"""Strong components in one depth-first pass, by Gabow's path-based method. It needs only out-edges.

The nodes that are in no finished component lie on a stack, cut into groups that are known to be strongly
connected. An edge back into an earlier group merges all groups from there on. When the search leaves the
first node of the last group, that group is a component. One step enters or leaves a node, or reads an edge.
Time O(n + m), memory O(n).

>>> [sorted(component) for component in strong_components({1: [2], 2: [1, 3]})]
[[3], [1, 2]]
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, Self

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.components.partition import Partition
from graphiter.algorithms.components.results import Components
from graphiter.algorithms.traversal.dfs import DFS
from graphiter.core.handles import NOWHERE
from graphiter.runtime.stores.storage import Storage

ENTERED, READ, LEFT, COMPLETED = range(4)


def _gabow(
    roots: Any, stack: Any, pending: Any, groups: Any, height: Any, order: Any, starts: Any, progress: Any, budget: int
) -> int:
    done = roots.size() + 1  # as a height, it is above every group
    while True:
        if stack.size():
            v, edges = stack.top()
            for w, e in edges:
                place = height.get(w)
                if not place:
                    _enter(w, stack, pending, groups, height)
                    kind = ENTERED
                    break
                while place <= groups.last():
                    groups.pop()
                kind = READ
                if budget == 1:
                    break
                budget -= 1
            else:
                stack.pop()
                kind = LEFT
                w = e = NOWHERE
                if height.get(v) == groups.last() + 1:
                    kind = COMPLETED
                    beneath = groups.pop()
                    starts.append(order.size())
                    while pending.size() > beneath:
                        member = pending.pop()
                        height.set(member, done)
                        order.append(member)
        elif order.size() < roots.size():
            v = roots.take()
            if height.get(v):
                continue
            _enter(v, stack, pending, groups, height)
            kind = ENTERED
            w = e = NOWHERE
        else:
            progress.finish()
            return budget
        budget -= 1
        if not budget:
            progress.report(kind, v, w, e)
            return 0


def _enter(v: Any, stack: Any, pending: Any, groups: Any, height: Any) -> None:
    groups.append(pending.size())
    pending.append(v)
    height.set(v, pending.size())
    stack.push(v)


class StrongComponents(Partition):
    """Finds the strong components. Iteration yields the nodes component by component.

    By default it takes one pass, and each component comes before those that lead to it. With `dfs`, which
    is `DFS` or a class like it, it takes the thesis's two phases, and the components come in the opposite order.
    """

    loop = _gabow
    events = ("entered", "read", "left", "completed")

    def __new__(cls, *_: Any, dfs: Callable[..., DFS] | None = None, **__: Any) -> Self:
        from graphiter.algorithms.components.two_phases import TwoPhases

        return super().__new__(TwoPhases if dfs is not None and cls is StrongComponents else cls)  # type: ignore[return-value]

    def __init__(self, graph: Any, *, dfs: Callable[..., DFS] | None = None, engine: Engine | None = None) -> None:
        super().__init__(graph, engine=engine)

    def allocate(self, new: Storage) -> dict[str, Any]:
        lists = {name: new.sequence() for name in ("pending", "groups", "order", "starts")}
        return {"roots": new.all_nodes(), "stack": new.cursors(self.graph), "height": new.integers(), **lists}

    @property
    def stack(self) -> list[Any]:
        """The path of the depth-first search."""
        return self.graph.labels.many(self.stores["stack"].nodes())


def strong_components(graph: Any) -> Components:
    """The strongly connected components. Each comes before those that have an edge to it."""
    return StrongComponents(graph).run().components
