"""Connected components by union-find, which needs only out-edges: contract each edge, and list the groups.

On a directed array graph this takes less time than building the index of in-edges that a search would need. No
component is known before the end, so it serves the function and not the object. Time O(n + m log n), memory O(n).
"""

from __future__ import annotations

from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.components.partition import Partition
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import N
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.maps import NodeSet
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList, Positions
from graphiter.runtime.stores.store import Composite


class Joining(Composite):
    nodes: GivenNodes
    groups: UnionFind
    listed: NodeSet
    order: NodeList
    starts: Positions

    def __init__(self, graph: Adapter) -> None:
        self.nodes, self.groups, self.listed = GivenNodes(graph.handles()), UnionFind(), NodeSet()
        self.order, self.starts = NodeList(), Positions()


def join(graph: Adapter, joining: Joining) -> Steps:
    groups, listed, order = joining.groups, joining.listed, joining.order
    for v in joining.nodes:
        own = groups.representative(v)
        for w in graph.neighbours(v):
            other = groups.representative(w)
            if other != own:
                own, other = min(own, other), max(own, other)
                groups.contract(own, other)
        yield "joined", v
    for v in joining.nodes:
        if v not in listed:
            joining.starts.append(len(order))
        while v not in listed:
            listed.add(v)
            order.append(v)
            v = groups.next_member(v)


class JoinedComponents(Partition[Joining, N]):
    _text, _is_silent, _reads_all = join, True, True

    def _new_stores(self) -> Joining:
        return Joining(self.graph)
