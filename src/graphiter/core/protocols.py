"""What a graph, an accessor and a queue must offer."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Annotated, Any, Protocol

from graphiter.core.compilable import Native, Part
from graphiter.core.cursors import PLAIN, Cursor
from graphiter.core.errors import GraphError, InvalidWeight, UnknownNode
from graphiter.core.graph_collections import Edges, Nodes
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.labels import SAME, Labels
from graphiter.core.persistence import Persistent


class Reader(Part):
    """An accessor that is tied to a graph. A node's value is read as that of an edge that leaves the node."""

    kind: str | None = None
    """One of "b", "i" and "f" if every value is known to be a Python bool, int or float."""

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        """The value for the edge `e`, crossed from `v` to `w`."""
        raise NotImplementedError

    def __call__(self, v: Node, w: Node, e: Edge) -> Any:
        return self.get(v, w, e)

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        """Store the value for the edge `e`."""
        raise GraphError("this accessor computes its values, so it cannot be written to")

    def prefetch(self, e: Edge) -> None:
        """Hint that the values from edge `e` on are about to be read."""


Weight = Annotated[Reader, "weight"]
"""A parameter of an algorithm that takes what `weight=` takes. The algorithm calls it as `weight(v, w, e)`."""


class Constant(Reader, Native):
    """The same value everywhere."""

    fields = ("value",)

    def __init__(self, value: Any) -> None:
        self.value = value
        self.kind = {bool: "b", int: "i", float: "f"}.get(type(value))

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return self.value


class Accessor(Persistent):
    """Says where a value lies, for any graph."""

    def bind(self, graph: Adapter) -> Reader:
        """The reader on `graph`. It is asked for anew each time that a run goes on."""
        raise NotImplementedError


class Queue(Protocol):
    """A priority queue that a caller supplies. A node may be pushed again with a smaller key.

    The queue may keep both entries or only the smaller. It must not compare nodes.
    """

    def push(self, key: Any, node: Any, /) -> None: ...

    def pop(self) -> tuple[Any, Any]:
        """Remove an entry with the least key, and return it as `(key, node)`."""

    def __len__(self) -> int: ...


class Slotted(Protocol):
    """What native code needs of a graph: see `ArrayAdapter`."""

    size: int
    directed: bool

    def span(self, v: int, part: int) -> tuple[int, int]: ...

    def arc(self, v: int, part: int, slot: int) -> tuple[int, int]: ...

    def next_part(self, v: int, part: int) -> int: ...

    def has_node(self, v: Node) -> bool: ...

    def handles(self) -> Iterable[Node]: ...


class Adapter(Part, Persistent):
    """A graph, as algorithms see it. Only `out` is required; each further method adds a capability.

    Users read `nodes`, `edges`, `directed` and `node in graph`, which speak labels. The methods speak handles.
    """

    directed: bool = True
    """If False, `out` gives each edge at both its ends, and a loop once."""
    symmetric: bool = False
    """Whether a directed graph is known to store each edge both ways."""
    labels: Labels = SAME
    size: int | None = None
    """If not None, the dense index: handles are integers below `size`."""
    edge_count: int | None = None
    """If not None, edges are integers below `edge_count`: one for each edge, and the same at both its ends."""
    _is_exact = False
    """Whether a view of it must keep each edge itself, where a symmetric graph could give the opposite one."""

    if TYPE_CHECKING:  # what an `ArrayAdapter` adds, and a view asks of the graph beneath only if that has a `size`

        def span(self, v: int, part: int) -> tuple[int, int]: ...

        def arc(self, v: int, part: int, slot: int) -> tuple[int, int]: ...

        def next_part(self, v: int, part: int) -> int: ...

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        """The edges that leave `v`, as `(target, edge)`, in the same order each time."""
        raise NotImplementedError

    def neighbours(self, v: Node) -> Iterable[Node]:
        """The targets of `out(v)`. Override it where leaving the edges out is faster."""
        return [w for w, _ in self.out(v)]

    def cursor(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        """`out(v)` as an iterator that can be saved. A rewritten algorithm calls this instead."""
        edges = iter(self.out(v))
        return edges if type(edges) in PLAIN and self.size is None else Cursor(self.out, v, edges)

    def targets_of(self, v: Node) -> Iterable[Node]:
        """The same for `neighbours(v)`."""
        targets = iter(self.neighbours(v))
        return targets if type(targets) in PLAIN else Cursor(self.neighbours, v, targets)

    def _slot_count(self) -> int:
        """A bound for the slots of an array graph, which decides how much room a stored iterator takes."""
        return 2**62

    def handles(self) -> Iterable[Node]:
        """The node list."""
        raise GraphError(f"this needs the list of all nodes, which {type(self).__name__} does not have")

    def has_node(self, v: Node) -> bool:
        """Whether `v` is in the graph. One without a node list has every node that is asked for."""
        return type(self).handles is Adapter.handles or v in self.handles()

    def arcs(self) -> Iterator[tuple[Node, Node, Edge]]:
        """Every edge once, as `(source, target, edge)`."""
        passed = set()
        for v in self.handles():
            for w, e in self.out(v):
                if w not in passed:
                    yield v, w, e
            if not self.directed:
                passed.add(v)

    def count_edges(self) -> int:
        """How many edges `arcs` gives."""
        return sum(1 for _ in self.arcs())

    def transposed(self, exact: bool = False) -> Adapter:
        """The in-edges: a graph with the same handles, whose `out(v)` gives `(source, edge)` for edges into `v`.

        Unless `exact`, a symmetric graph gives each edge's opposite in its place.
        """
        if not self.directed or (self.symmetric and not exact):
            return self
        stamp = self.refresh()
        if self._in_edges is None or self._in_edges[0] != stamp:
            self._in_edges = stamp, self.index_in_edges()
        return self._in_edges[1]

    _in_edges: tuple[Hashable, Adapter] | None = None
    _pairs: tuple[Hashable, Native] | None = None

    def __getstate__(self) -> Any:
        """An adapter of the user's own pickles in Python's usual way, less the indices."""
        state = super().__getstate__()
        return state | {"_in_edges": None, "_pairs": None} if isinstance(state, dict) else state

    def index_in_edges(self) -> Adapter:
        """Build what `transposed` keeps. Override it where the structure knows its in-edges."""
        return InEdgeLists(self)

    def prefetch(self, v: Node) -> int:
        """Hint that the edges of `v` are about to be read. Returns the first of them, if they lie side by side."""
        return 0

    def prefetch_around(self, v: Node) -> None:
        """Hint that nodes near `v` are about to be read, by a search that cannot know which."""

    def refresh(self) -> Hashable:
        """Catch up with the user's data, in constant time. The result changes if the structure is seen to have."""
        return None

    def _forget_unwatched(self) -> None:
        """For a reset: drop any index of a structure whose edges can change without `refresh` noticing."""

    def check(self) -> None:
        """Raise GraphError if the structure is malformed. It may read the whole graph."""

    def lengths(self) -> Reader:
        """The graph's own edge lengths."""
        return Constant(1)

    def heuristic(self) -> Reader | None:
        """A reader whose `get(v, target, NOWHERE)` never exceeds the distance under the graph's own lengths."""
        return None

    def edge_attribute(self, name: str) -> Reader:
        """The edge attribute of this name."""
        raise InvalidWeight(f"no edge attribute {name!r}: the edges of this graph have no named attributes")

    def node_attribute(self, name: str) -> Reader:
        """The node attribute of this name, read at the source of an edge."""
        raise InvalidWeight(f"no node attribute {name!r}: the nodes of this graph have no named attributes")

    def attribute_names(self) -> tuple[list[str], list[str]]:
        """The names that any node has, and those that any edge has."""
        return [], []

    def array_shapes(self) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The shapes, besides flat ones, that an array by node and an array by edge may have."""
        return (), ()

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        """How results name an edge: so that the user can find it in their own data."""
        return e

    def edge_value(self, e: Edge) -> Any:
        """What a user's function `(u, v, edge)` gets as `edge`."""
        return e

    def handle(self, label: Any) -> Node:
        """The handle of the node that the user calls `label`."""
        try:
            hash(label)
        except TypeError:
            raise UnknownNode(f"{label!r:.80} cannot be a node: it is not hashable") from None
        v = self.labels.find(label)
        if v is NOWHERE or not self.has_node(v):
            raise UnknownNode(f"the graph has no node {label!r}")
        return v

    def describe(self, v: Node, w: Node, e: Edge) -> str:
        """An edge, for an error message."""
        ends = self.labels.label(v), self.labels.label(w)
        text = f"edge {ends[0]!r} {'->' if self.directed else '--'} {ends[1]!r}"
        name = self.edge_label(v, w, e)
        return text if isinstance(name, tuple) and name == ends else f"{text} ({name!r})"

    @property
    def nodes(self) -> Collection[Any]:
        """The nodes, in the graph's order."""
        return Nodes(self)

    @property
    def edges(self) -> Collection[tuple[Any, Any, Any]]:
        """The edges, as `(source, target, edge)`, with `edge` named as in a path."""
        return Edges(self)

    def __contains__(self, label: object) -> bool:
        try:
            self.handle(label)
        except UnknownNode:
            return False
        return True

    def __repr__(self) -> str:
        return f"<graphiter {'directed' if self.directed else 'undirected'} graph: {type(self).__name__}>"


class InEdgeLists(Adapter):
    """The index of in-edges for an object graph that knows only its out-edges."""

    def __init__(self, graph: Adapter) -> None:
        self.rows: dict[Node, tuple[list[Node], list[Edge]]] = {v: ([], []) for v in graph.handles()}
        for v, w, e in graph.arcs():
            sources, edges = self.rows[w]
            sources.append(v)
            edges.append(e)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return zip(*self.rows.get(v, ()))  # noqa: B905

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.rows[v][0] if v in self.rows else ()
