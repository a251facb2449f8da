"""Connected components: a breadth-first search from each node that no earlier search has reached.

Direction is ignored. One step visits one node. Time O(n + m), memory O(n) and, for a directed graph that
does not know its in-edges, their index.

>>> [sorted(component) for component in connected_components({1: [2], 3: [2], 4: []})]
[[1, 2, 3], [4]]
"""

from __future__ import annotations

from graphiter.algorithms.algorithm import Engine
from graphiter.algorithms.built_in import Steps
from graphiter.algorithms.components.joined import JoinedComponents
from graphiter.algorithms.components.partition import Partition
from graphiter.algorithms.components.results import Components
from graphiter.algorithms.traversal.bfs import Spreading, visit_next
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import GraphLike, N
from graphiter.graphs import dispatch
from graphiter.runtime.stores.frontiers import Frontier
from graphiter.runtime.stores.maps import NodeSet
from graphiter.runtime.stores.node_lists import GivenNodes, NodeList, Positions
from graphiter.runtime.stores.store import Dropped
from graphiter.views.undirection import undirected


class Flooding(Spreading):
    roots: GivenNodes
    starts: Positions

    def __init__(self, graph: Adapter) -> None:
        super().__init__(NodeSet(), Dropped(), Frontier())
        self.roots, self.starts = GivenNodes(graph.handles()), Positions()


def flood(graph: Adapter, search: Flooding) -> Steps:
    frontier, marks = search.frontier, search.marks
    for root in search.roots:
        if root not in marks:
            marks.add(root)
            search.starts.append(len(frontier))
            frontier.append(root)
            while frontier.waiting():
                yield "visited", visit_next(graph, search)
            if len(frontier) == len(search.roots):
                return


class ConnectedComponents(Partition[Flooding, N]):
    """Finds the connected components. Between steps, the last of `components` may still grow."""

    _text = flood
    events = ("visited",)

    def __init__(self, graph: GraphLike[N], *, engine: Engine | None = None) -> None:
        super().__init__(undirected(graph), engine=engine)

    def _new_stores(self) -> Flooding:
        return Flooding(self.graph)

    def _listing(self) -> NodeList:
        return self._stores.frontier


class _ComponentsOnly(ConnectedComponents[N]):
    _is_silent = True


def connected_components(graph: GraphLike[N]) -> Components[N]:
    """The connected components, with direction ignored, in the order of their first nodes."""
    graph = dispatch.graph(graph)
    lacks_in_edges = graph.size is not None and graph.directed and not graph.symmetric
    return (JoinedComponents if lacks_in_edges else _ComponentsOnly)(graph).run().components
