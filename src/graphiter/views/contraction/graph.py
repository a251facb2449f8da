"""A graph in which groups of nodes count as one, until they are expanded again (thesis, section 2.3.2)."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, ClassVar, Self

from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError, UnknownNode
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Reader
from graphiter.core.user_types import GraphLike
from graphiter.graphs import dispatch
from graphiter.runtime.encoding import Room
from graphiter.runtime.stores.groups import realisation_named, require_equal_to_themselves
from graphiter.runtime.stores.store import stores_in
from graphiter.views.contraction.contractors import Contractor, Predecessors, label_in
from graphiter.views.contraction.merging import Merging
from graphiter.views.contraction.open_iterators import change_under_an_iterator
from graphiter.views.edge_ends import WithEnds, without_ends
from graphiter.views.handle_view import handle_view_in, saveable_arcs

NodesByNode = Any
"""In a method that native code runs, it marks a parameter that takes a `NodeMap` of nodes."""
Unreadable = Any
"""It marks a result that only the interpreter gives, so that native code must ignore it."""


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

    _is_store: ClassVar[bool] = True
    _obstacle_in = staticmethod(change_under_an_iterator)

    def __new__(cls, graph: GraphLike, realisation: str = "trees") -> Self:
        if cls is ContractedGraph and isinstance(graph, Adapter) and handle_view_in(graph):
            return super().__new__(_InAlgorithm)  # type: ignore[return-value]
        return super().__new__(cls)

    def __init__(self, graph: GraphLike, realisation: str = "trees") -> None:
        base, self._realisation = dispatch.graph(graph), realisation
        self._base_stamp, self._changes = base.refresh(), 0
        self._room = base.size or 0
        self._contractor = Contractor(base)
        base = base if _has_positions(base) or handle_view_in(base) else WithEnds(base)
        super().__init__(base, realisation_named(realisation)(), self._room.bit_length())
        self._load(self._exported())

    def _load(self, exported: list[Any]) -> None:
        room = Room(self.base)
        for (_, store), contents in zip(stores_in(self._groups, ()), exported, strict=True):
            if _has_positions(self.base):
                store.load_arrays(contents, store.declared or (), room)
            else:
                store.load(contents)

    def _exported(self) -> list[Any]:
        return [store.export() for _, store in stores_in(self._groups, ())]

    def _saved(self) -> tuple[object, ...]:
        return without_ends(self.base), self._realisation, self._exported()

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls(*saved[:2])
        self._load(saved[2])
        return self

    def contract(self, nodes: Any, other: Any = NOWHERE, /) -> Any:
        """`contract(u, v)` makes one node of two, and `contract(nodes)` of a collection.

        Returns the representative, which is that of the first node. Nodes that are merged already are passed over.
        """
        if other is NOWHERE:
            self._contractor.collection(self._handles(nodes))
            return self._coordinate(False)
        u, v = self._group(nodes), self._group(other)
        require_equal_to_themselves((u, v))
        self._changes += u != v
        return self.labels.label(self._join(u, v))

    def _join(self, u: Node, v: Node) -> Node:
        if u != v:
            self._groups.contract(u, v)
        return u

    def contract_cycle(self, node: Any, predecessor: Any, *, pairwise: bool = False) -> Any:
        """Contract the cycle along which `predecessor` leads from `node` back to it. Returns the representative.

        `predecessor` is a mapping, an array by node, a name, a function `(node)` or an accessor. With `pairwise` the
        nodes are contracted two at a time, each a level of its own; otherwise all at once.
        """
        self._contractor.cycle(self._handle(node), Predecessors(self._contractor.graph, predecessor))
        return self._coordinate(pairwise)

    def contract_paths(self, nodes: Iterable[Any], predecessor: Any, *, pairwise: bool = False) -> Any:
        """Contract the paths that lead from two or more `nodes` to where they all meet, or one path to its end.

        Returns the representative, which is that of the meeting node. The other arguments are as for `contract_cycle`.
        """
        self._contractor.paths(self._handles(nodes), Predecessors(self._contractor.graph, predecessor))
        return self._coordinate(pairwise)

    def _coordinate(self, pairwise: bool) -> Any:
        self._changes += self._contractor.coordinate(self._groups, pairwise)
        return self.labels.label(self._groups.representative(self._contractor.nodes[0]))

    def expand(self, node: Any) -> list[Any]:
        """Undo the contraction of the node's group. Returns the nodes that take its place."""
        v = self._group(node)
        if not self._groups.is_contracted(v):
            raise GraphError(f"node {label_in(self.base, v)!r} cannot be expanded: it is not contracted")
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

    def next_member(self, node: Any) -> Any:
        """Another member of the group, or `node` if it is alone. Asked again and again, it goes round them all."""
        return self.labels.label(self._groups.next_member(self._handle(node)))

    def merged(self, u: Any, v: Any) -> bool:
        """Whether two nodes are in the same group."""
        return bool(self._group(u) == self._group(v))

    def is_contracted(self, node: Any) -> bool:
        """Whether the group of `node` has more than one member."""
        return bool(self._groups.is_contracted(self._group(node)))

    def _handles(self, nodes: Any) -> list[Node]:
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            raise GraphError(f"this takes a collection of nodes, not the one node {nodes!r:.80}")
        handles = self._handles_of(as_list(nodes))
        if not handles:
            raise GraphError("there are no nodes to contract")
        return handles

    def _handles_of(self, nodes: list[Any]) -> list[Node]:
        self.refresh()
        return list(map(self.base.handle, nodes))

    def _handle(self, node: Any) -> Node:
        self.refresh()
        return self.base.handle(node)

    def _group(self, node: Any) -> Node:
        return self._groups.representative(self._handle(node))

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
            self._load(self._exported())
            self._room = self.size or 0
            self._bits = self._room.bit_length()

    def handles(self) -> Iterable[Node]:
        handles, hidden = super().handles(), set(filter(self._is_hidden, self._groups.grouped()))
        return [v for v in handles if v not in hidden] if hidden else handles

    def has_node(self, v: Node) -> bool:
        return bool(self.base.has_node(v)) and not self._is_hidden(v)

    def _is_hidden(self, v: Node) -> bool:
        return bool(self._groups.ring.has(v) and self._groups.representative(v) != v)

    def handle(self, label: Any) -> Node:
        v = self._group(label)
        if self._is_hidden(self.labels.find(label)):
            raise UnknownNode(f"node {label!r} is contracted: {self.labels.label(v)!r} stands for it")
        return v

    def transposed(self, exact: bool = False) -> Adapter:
        inward = self.base.transposed(exact)
        return self if inward is self.base else Merging(inward, self._groups, self._bits)

    def heuristic(self) -> Reader | None:
        return None  # contraction shortens distances


class _InAlgorithm(ContractedGraph):
    """What `ContractedGraph` makes of an algorithm's graph. Its labels are handles, and the run owns its stores.

    So its graph cannot change beneath it, and its methods compile.
    """

    fields = (*Merging.fields, "_contractor")
    native_members = None

    def __init__(self, graph: GraphLike, realisation: str = "trees") -> None:
        super().__init__(graph, realisation)
        self._known = set[Node]()

    def _load(self, exported: list[Any]) -> None:
        for (_, store), contents in zip(stores_in(self._groups, ()), exported, strict=True):
            store.load(contents)

    def _outward(self, _: object) -> ContractedGraph:
        """A copy on the user's own graph."""
        view = handle_view_in(self.base)
        assert view is not None
        return ContractedGraph._restored(view.base, self._realisation, self._exported())

    def _handle(self, node: Any) -> Node:
        if self.size is not None:
            return self.base.handle(node)
        if not (isinstance(node, Hashable) and node in self._known):  # a dict or a database has to search
            self._known.add(self.base.handle(node))
        return node

    def native_handle(self, v: Node) -> Node:
        if not self.base.has_node(v):
            self._contractor.leave()
        return v

    def refresh(self) -> Hashable:
        return self._changes

    def native_representative(self, node: Node) -> Node:
        return self._group(node)

    def native_next_member(self, node: Node) -> Node:
        return self._groups.next_member(self._handle(node))

    def native_contract(self, u: Node, v: Node) -> Node:
        return self._join(self._group(u), self._group(v))

    def native_contract_cycle(self, node: Node, predecessor: NodesByNode, pairwise: bool = False) -> Node:
        self._contractor.cycle(self._handle(node), predecessor)
        return self._coordinate(pairwise)

    def native_contract_paths(self, nodes: tuple[Node, ...], predecessor: NodesByNode, pairwise: bool = False) -> Node:
        for at in range(len(nodes)):
            self._handle(nodes[at])
        self._contractor.paths(nodes, predecessor)
        return self._coordinate(pairwise)

    def native_coordinate(self, pairwise: bool) -> Node:
        self._contractor.coordinate(self._groups, pairwise)
        return self._groups.representative(self._contractor.nodes[0])

    def native_expand(self, node: Node) -> Unreadable:
        v = self._group(node)
        if not self._groups.is_contracted(v):
            self._contractor.leave()
        self._groups.expand(v)
        return v

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        return saveable_arcs(self)

    def out(self, v: Node) -> Iterator[tuple[Node, Edge]]:
        changes = self._changes
        for arc in Merging.out(self, v):
            yield arc
            if self._changes != changes:
                raise GraphError("the view was contracted or expanded during a loop over its edges: leave the loop")


def _has_positions(graph: Adapter) -> bool:
    return graph.size is not None and graph.edge_count is not None
