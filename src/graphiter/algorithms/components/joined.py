"""Connected components by union-find, which needs only out-edges: contract each edge, and list the groups.

On a directed array graph this takes less time than building the index of in-edges that a search would need. No
component is known before the end, so it serves the function and not the object. Time O(n + m log n), memory O(n).
"""

from __future__ import annotations

from typing import Any

from graphiter.algorithms.components.partition import Partition
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.storage import Storage


def _join(
    graph: Any, unread: Any, roots: Any, groups: Any, marks: Any, order: Any, starts: Any, progress: Any, budget: int
) -> int:
    while budget and unread.waiting():
        v = unread.take()
        own = groups.representative(v)
        neighbours = graph.neighbours(v)
        for w in neighbours:
            other = groups.representative(w)
            if other != own:
                own, other = min(own, other), max(own, other)
                groups.contract(own, other)
        budget -= 1
    while budget and roots.waiting():
        v = roots.take()
        if not marks.has(v):
            starts.append(order.size())
        while not marks.has(v):
            marks.add(v)
            order.append(v)
            v = groups.next_member(v)
        budget -= 1
    if budget:
        progress.finish()
    return budget


class JoinedComponents(Partition):
    loop = _join

    def allocate(self, new: Storage) -> dict[str, Any]:
        nodes = {"unread": new.all_nodes(), "roots": new.all_nodes(), "marks": new.marks()}
        return {**nodes, "groups": UnionFind(new), "order": new.sequence(), "starts": new.sequence()}

    def _advance(self, steps: float, to_the_end: bool = False) -> float:
        left = super()._advance(steps, to_the_end)
        if self.stores["order"].size() > self.stores["roots"].size():  # the interpreter has joined a target outside
            self.graph.check()
        return left
