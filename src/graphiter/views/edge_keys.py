"""The identity of an edge in a graph that does not number its edges.

It is worked out in the graph that holds the edge, beneath all views, and only when a key is hashed or compared.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any, Self

from graphiter.core.compilable import Part
from graphiter.core.errors import GraphError
from graphiter.core.handles import Edge, Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.graphs.opposites import lengths_of, one_sided
from graphiter.graphs.symmetric import Symmetric
from graphiter.graphs.wrapper import View, layers_of
from graphiter.views.edge_ends import WithEnds
from graphiter.views.filtering import Filtered
from graphiter.views.reversal import Reversed

_ROWS_KEPT = 1024


class EdgeKey(Persistent):
    """The edge `handle` from `v` to `w` of `graph`. `earlier` holds the parallel ones before it, if they are known."""

    __slots__ = ("earlier", "handle", "identity", "naming", "v", "w")

    def __init__(self, naming: Naming, v: Node, w: Node, handle: Edge, earlier: tuple[Edge, ...] | None = ()) -> None:
        self.naming = naming
        self.v = v
        self.w = w
        self.handle = handle
        self.earlier = earlier
        self.identity: Hashable = None

    @property
    def graph(self) -> Adapter:
        return self.naming.graph

    def _saved(self) -> tuple[object, ...]:
        return self.naming, self.v, self.w, self.handle, self.earlier, self.identity

    @classmethod
    def _restored(cls, *saved: Any) -> Self:
        self = cls(*saved[:-1])
        self.identity = saved[-1]
        return self

    def name(self) -> Any:
        """As a path names it. Of two opposite entries that count as one edge, the first gives the name."""
        naming, v, w = self.naming, self.v, self.w
        if naming.pairs and v != w and naming.rises(v, w) is False:
            back = naming.opposite(v, w, naming.rank(self))
            return self.graph.edge_label(w, v, naming.between(w, v)[back])
        return self.graph.edge_label(v, w, self.handle)

    def identified(self) -> Hashable:
        self.identity = identity = self.naming.identity(self)
        return identity

    def __hash__(self) -> int:
        return hash(self.identity or self.identified())

    def __eq__(self, other: object) -> bool:
        return type(other) is EdgeKey and (self.identity or self.identified()) == (other.identity or other.identified())

    def __deepcopy__(self, _: object) -> EdgeKey:
        return self

    def __repr__(self) -> str:
        return f"<{self.graph.describe(self.v, self.w, self.handle)}>"


class Naming(Persistent):
    """Tells the edges of `graph` apart. It `pairs` opposite ones if they count as one, and a view above may `filter`.

    A graph that can do so without reading the node's other edges has `_parallel_name(v, w, e)`. Edges with the same
    ends and the same such name are told apart by their order, which no view changes.
    """

    def __init__(self, graph: Adapter, pairs: bool, filters: bool) -> None:
        self.graph, self.pairs, self.filters = graph, pairs, filters
        is_own = type(graph).__module__.startswith("graphiter.")  # a subclass may have other edges
        self.name = getattr(graph, "_parallel_name", None) if is_own else None
        self.may_repeat = pairs or self.name is None or hasattr(graph, "_names_repeat")
        self.rows: dict[Node, dict[Node, list[Edge]]] = {}

    def _saved(self) -> tuple[object, ...]:
        return self.graph, self.pairs, self.filters

    def identity(self, key: EdgeKey) -> Hashable:
        v, w, e, earlier = key.v, key.w, key.handle, key.earlier
        if earlier is None and self.may_repeat and sum(_is_alike(e, each) for each in self.between(v, w)) > 1:
            raise GraphError(f"{key!r} cannot be told from its equal parallel edges: take it from `out` or `arcs`")
        if self.pairs and v != w:
            at = self.rank(key)
            back = self.opposite(v, w, at)
            rises = self.rises(v, w)
            if rises is None:
                return frozenset(((v, at), (w, back)))
            v, w, at = (v, w, at) if rises else (w, v, back)
            if self.name is None and self.graph.edge_count is None:
                return v, w, at
            *others, e = self.between(v, w)[: at + 1]
            earlier = tuple(others)
        if self.graph.edge_count is not None:
            return (e,)
        if self.name is None:
            at = self.rank(key)
            return (v, w, at) if self.graph.directed else frozenset(((v, at), (w, self.opposite(v, w, at))))
        name = self.name(v, w, e)
        repeats = [self.name(v, w, each) for each in earlier].count(name) if earlier else 0
        return (v, w, name, repeats) if self.graph.directed else (frozenset((v, w)), name, repeats)

    def between(self, v: Node, w: Node) -> list[Edge]:
        row = self.rows.get(v)
        if row is None:
            if len(self.rows) >= _ROWS_KEPT:
                self.rows.clear()
            row = {}
            for target, e in self.graph.out(v):
                row.setdefault(target, []).append(e)
            self.rows[v] = row
        return row.get(w, [])

    def rank(self, key: EdgeKey) -> int:
        """Its place among the edges from its source to its target."""
        parallel = self.between(key.v, key.w)
        if len(parallel) == 1:
            return 0
        places = [at for at, e in enumerate(parallel) if _is_alike(e, key.handle)]
        repeats = sum(_is_alike(e, key.handle) for e in key.earlier or ())
        if repeats < len(places):
            return places[repeats]
        if self.filters or key.earlier is None or len(key.earlier) >= len(parallel):
            raise GraphError(
                f"{key!r} cannot be told from its parallel edges: "
                "the graph must give equal edges each time that it is asked"
            )
        return len(key.earlier)

    def opposite(self, v: Node, w: Node, at: int) -> int:
        """The place of the same edge among those from `w` to `v`: by its handle if need be, or else by its length."""
        forth, back = self.between(v, w), self.between(w, v)
        if len(forth) != len(back):
            if self.pairs:
                raise one_sided(self.graph, v, w)
            raise GraphError(f"the graph is undirected, but {v!r} and {w!r} do not give the same edges to each other")
        if len(forth) == 1 or v == w:
            return at
        if not self.graph.directed:
            places = list(range(len(back)))
            found = []
            for e in forth:
                found += [place for place in places if _is_alike(back[place], e)][:1]
                places = [place for place in places if place not in found[-1:]]
            if not places:
                return found[at]
        return self.by_length(w, v, back)[self.by_length(v, w, forth).index(at)]

    def by_length(self, v: Node, w: Node, edges: list[Edge]) -> list[int]:
        lengths = lengths_of(self.graph, [v] * len(edges), [w] * len(edges), edges)
        return sorted(range(len(edges)), key=lengths.__getitem__)

    def rises(self, v: Node, w: Node) -> bool | None:
        """Whether `v` comes first: by value or else in the node list. None if neither says."""
        with suppress(TypeError):
            if v < w or w < v:
                return bool(v < w)
        if v in self.positions and w in self.positions:
            return self.positions[v] < self.positions[w]
        return None

    @cached_property
    def positions(self) -> dict[Node, int]:
        try:
            return {v: at for at, v in enumerate(self.graph.handles())}
        except GraphError:
            return {}


def _is_alike(e: Edge, other: Edge) -> bool:
    try:
        return e is other or bool(e == other)
    except (TypeError, ValueError):  # as from arrays
        return False


class EdgeKeys(Part):
    """Turns the edges of a stack of views into keys, and back."""

    def __init__(self, graph: Adapter) -> None:
        self.graph, self.turns = graph, list[bool]()
        """From the top, for each view that changes an edge: whether it turns it round, or else adds its ends."""
        pairs = filters = False
        for layer in layers_of(graph):
            root = layer
            if isinstance(layer, Reversed | WithEnds):
                self.turns.append(isinstance(layer, Reversed))
            filters |= isinstance(layer, Filtered) and layer.edge_test is not None
            if isinstance(layer, Symmetric):
                pairs |= not layer.directed
                if not layer.base.symmetric and _changes_edges(layer.base):  # the word holds for that view alone
                    root = layer.base
                    break
        self.naming = Naming(root, pairs, filters)

    def out(self, v: Node) -> Iterator[tuple[Node, EdgeKey]]:
        naming, edges = self.naming, self.graph.out(v)
        if self.turns or naming.may_repeat:
            return self._through_views(v, iter(edges))
        return ((w, EdgeKey(naming, v, w, e)) for w, e in edges)

    def _through_views(self, v: Node, edges: Iterator[tuple[Node, Edge]]) -> Iterator[tuple[Node, EdgeKey]]:
        naming, turns, may_repeat = self.naming, self.turns, self.naming.may_repeat
        met: dict[tuple[Node, Node], tuple[Edge, ...]] = {}
        earlier: tuple[Edge, ...] = ()
        for w, e in edges:
            source, target = v, w
            for is_turned in turns:
                source, target, e = (target, source, e) if is_turned else e
            if may_repeat:
                earlier = met.get((source, target), ())
                met[source, target] = (*earlier, e)
            yield w, EdgeKey(naming, source, target, e, earlier)

    def key_of(self, v: Node, w: Node, e: Edge) -> EdgeKey:
        """For an edge that is met apart from its node's others."""
        for is_turned in self.turns:
            v, w, e = (w, v, e) if is_turned else e
        return EdgeKey(self.naming, v, w, e, None)

    def arc_of(self, key: EdgeKey) -> tuple[Node, Node, Edge]:
        """The edge as this graph has it, whichever view of the same data the key comes from."""
        if key.naming.graph is not self.naming.graph and not _has_same_data(key.naming.graph, self.naming.graph):
            raise GraphError(f"{key!r} belongs to another graph than the one whose values are read")
        v, w, e = key.v, key.w, key.handle
        for is_turned in self.turns[::-1]:
            v, w, e = (w, v, e) if is_turned else (v, w, (v, w, e))
        return v, w, e


def _changes_edges(graph: Adapter) -> bool:
    return any(isinstance(each, View) and not each._shows_all for each in layers_of(graph))


def _has_same_data(graph: Adapter, other: Adapter) -> bool:
    if type(graph) is not type(other):
        return False
    try:
        saved, others = graph._saved(), other._saved()
    except GraphError:
        return False
    return saved is not None and others is not None and list(map(id, saved)) == list(map(id, others))
