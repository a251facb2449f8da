"""A graph in which groups of nodes count as one, until they are expanded again (thesis, section 2.3.2)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, UnknownNode
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs import dispatch
from graphiter.runtime.encoding import Room
from graphiter.runtime.stores.groups import Groups, realisation_named, require_equal_to_themselves
from graphiter.runtime.stores.store import stores_in
from graphiter.views.contraction import contractors
from graphiter.views.contraction.merging import Merging, MergingInEdges
from graphiter.views.edge_ends import WithEnds


class ContractedGraph(Merging):
    """A view that shows each group of contracted nodes as one node, its representative.

    A group has the edges of all its members, less those within it; they keep their names and values. The graph
    beneath is never touched. The methods below take any member for its group.

    `realisation` says how groups are recorded. With "trees" nested contractions expand a level at a time; with
    "flat" and "union-find" a group expands into its members.

    >>> view = ContractedGraph({"a": ["b"], "b": ["c"], "c": ["d"]})
    >>> view.contract("b", "c")
    'b'
    >>> [(u, v) for u, v, _ in view.edges]
    [('a', 'b'), ('b', 'd')]
    >>> view.expand("b")
    ['b', 'c']
    """

    def __new__(cls, graph: Any, realisation: str = "trees") -> Self:
        if cls is ContractedGraph and not _has_positions(dispatch.graph(graph)):
            return super().__new__(ContractedObjectGraph)  # type: ignore[return-value]
        return super().__new__(cls)

    def __init__(self, graph: Any, realisation: str = "trees") -> None:
        self.base, self._realisation = dispatch.graph(graph), realisation
        self._base_stamp, self._changes = self.base.refresh(), 0
        self._room = self.base.size or 0
        super().__init__(self.base, self._new_groups(), self._room.bit_length())

    def _new_groups(self) -> Groups:
        groups = realisation_named(self._realisation)()
        self._load(groups, [store.export() for _, store in stores_in(groups, ())])
        return groups

    def _load(self, groups: Groups, exported: list[Any]) -> None:
        room = Room(self.base)
        for (_, store), contents in zip(stores_in(groups, ()), exported, strict=True):
            if _has_positions(self.base):
                store.load_arrays(contents, store.declared or (), room)
            else:
                store.load(contents)

    def _exported(self) -> list[Any]:
        return [store.export() for _, store in stores_in(self._groups, ())]

    def _saved(self) -> tuple[Any, ...]:
        return self.base, self._realisation, self._exported()

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls(*saved[:2])
        self._load(self._groups, saved[2])
        return self

    def contract(self, nodes: Any, other: Any = NOWHERE, /) -> Any:
        """`contract(u, v)` makes one node of two, and `contract(nodes)` of a collection.

        Returns the representative, which is that of the first node. Nodes that are merged already are passed over.
        """
        return self._contract(self._handles(nodes if other is NOWHERE else (nodes, other)), pairwise=False)

    def contract_cycle(self, node: Any, predecessor: Any, *, pairwise: bool = False) -> Any:
        """Contract the cycle along which `predecessor` leads from `node` back to it. Returns the representative.

        `predecessor` is a mapping, an array by node, a name, a function `(node)` or an accessor. With `pairwise` the
        nodes are contracted two at a time, each a level of its own; otherwise all at once.
        """
        (start,) = self._handles([node])
        return self._contract(contractors.cycle(start, contractors.Predecessors(self.base, predecessor)), pairwise)

    def contract_paths(self, nodes: Iterable[Any], predecessor: Any, *, pairwise: bool = False) -> Any:
        """Contract the paths that lead from two or more `nodes` to where they all meet, or one path to its end.

        Returns the representative, which is that of the meeting node. The other arguments are as for `contract_cycle`.
        """
        starts = self._handles(nodes)
        return self._contract(contractors.paths(starts, contractors.Predecessors(self.base, predecessor)), pairwise)

    def _contract(self, handles: list[Node], pairwise: bool) -> Any:
        require_equal_to_themselves(handles)
        self._changes += len(set(map(self._groups.representative, handles))) > 1
        return self.labels.label(contractors.coordinate(self._groups, handles, pairwise))

    def expand(self, node: Any) -> list[Any]:
        """Undo the contraction of the node's group. Returns the nodes that take its place."""
        v = self._group(node)
        if not self._groups.is_contracted(v):
            raise GraphError(f"node {node!r} cannot be expanded: it is not contracted")
        pieces = self._groups.pieces(v)
        self._groups.expand(v)
        self._changes += 1
        return self.labels.many(pieces)

    def representative(self, node: Any) -> Any:
        """The node that stands for `node` in this view."""
        return self.labels.label(self._group(node))

    def members(self, node: Any) -> list[Any]:
        """The nodes of the graph beneath that are in the group of `node`, with the representative first."""
        return self.labels.many(self._groups.members(self._group(node)))

    def merged(self, u: Any, v: Any) -> bool:
        """Whether two nodes are in the same group."""
        return bool(self._group(u) == self._group(v))

    def is_contracted(self, node: Any) -> bool:
        """Whether the group of `node` has more than one member."""
        return bool(self._groups.is_contracted(self._group(node)))

    def _handles(self, nodes: Any) -> list[Node]:
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            raise GraphError(f"this takes a collection of nodes, not the one node {nodes!r:.80}")
        self.refresh()
        handles = [self.base.handle(node) for node in as_list(nodes)]
        if not handles:
            raise GraphError("there are no nodes to contract")
        return handles

    def _group(self, node: Any) -> Node:
        self.refresh()
        return self._groups.representative(self.base.handle(node))

    def refresh(self) -> Hashable:
        stamp = super().refresh()
        if stamp != self._base_stamp:
            self._catch_up()
            self._base_stamp = stamp
        return stamp, self._changes

    def _catch_up(self) -> None:
        """The graph beneath has changed. Its new nodes need room, and those in groups must still be there."""
        if not all(map(self.base.has_node, self._groups.grouped())):
            raise GraphError("a contracted node has left the graph beneath: put it back, or make a new ContractedGraph")
        if (self.size or 0) > self._room:
            self._load(self._groups, self._exported())
            self._room = self.size or 0
            self._bits = self._room.bit_length()

    def handles(self) -> Iterable[Node]:
        handles, hidden = super().handles(), set(filter(self._is_hidden, self._groups.grouped()))
        return [v for v in handles if v not in hidden] if hidden else handles

    def has_node(self, v: Node) -> bool:
        return self.base.has_node(v) and not self._is_hidden(v)

    def _is_hidden(self, v: Node) -> bool:
        return bool(self._groups.ring.has(v) and self._groups.representative(v) != v)

    def handle(self, label: Any) -> Node:
        v = self._group(label)
        if self._is_hidden(self.labels.find(label)):
            raise UnknownNode(f"node {label!r} is contracted: {self.labels.label(v)!r} stands for it")
        return v

    def transposed(self, exact: bool = False) -> Any:
        inward = self.base.transposed(exact)
        return self if inward is self.base else self._in_edges_of(inward)

    def _in_edges_of(self, inward: Adapter) -> Adapter:
        return Merging(inward, self._groups, self._bits)

    def heuristic(self) -> Any:
        return None  # contraction shortens distances


class ContractedObjectGraph(WithEnds, ContractedGraph):
    """What `ContractedGraph` makes of a graph that is not held in arrays."""

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        return ((target, (member, w, e)) for member, w, target, e in self._crossings(v))

    def _in_edges_of(self, inward: Adapter) -> Adapter:
        return MergingInEdges(inward, self._groups, self._bits)


def _has_positions(graph: Adapter) -> bool:
    return graph.size is not None and graph.edge_count is not None
