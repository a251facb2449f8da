"""A matching, and the check of the proof that it is maximum."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from graphiter.core.buffers import as_list
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.core.user_types import N
from graphiter.runtime.encoding import Column

Pairs = Iterable[tuple[Any, Any]] | Mapping[Any, Any]


class Matching(Collection[tuple[N, N]], Persistent):
    """Pairs of neighbours, no two with a node in common.

    >>> import graphiter as gi
    >>> star = gi.maximum_matching({"hub": ["a", "b", "c"]})
    >>> len(star), star.mate(star.mate("hub")), star.proof, star.verify()
    (1, 'hub', {'hub'}, True)
    """

    def __init__(self, graph: Adapter, nodes: Column, mates: Column, odd: Column) -> None:
        """`mates` is a dict, or an array with -1 for none. `odd` is the failed trees' odd nodes, or None so far."""
        self._graph, self._nodes, self._mates, self._odd = graph, nodes, mates, odd

    def _saved(self) -> tuple[Any, ...]:
        return self._graph, self._nodes, self._mates, self._odd

    @cached_property
    def _mate(self) -> dict[Node, Node]:
        mates = self._mates
        if not isinstance(mates, dict):
            mates = {v: w for v, w in enumerate(mates.tolist()) if w >= 0}
        return dict.fromkeys(as_list(self._nodes), NOWHERE) | mates

    @cached_property
    def _pairs(self) -> dict[Node, Node]:
        return self._each_once()

    def _each_once(self) -> dict[Node, Node]:
        pairs: dict[Node, Node] = {}
        for v, w in self._mate.items():
            if w is not NOWHERE and w not in pairs:
                pairs[v] = w
        return pairs

    def _names(self, handles: Iterable[Node]) -> list[N]:
        return self._graph.labels.many(list(handles))

    def __len__(self) -> int:
        return (len(self._mates) if isinstance(self._mates, dict) else int((self._mates >= 0).sum())) // 2

    def __iter__(self) -> Iterator[tuple[N, N]]:
        return zip(self._names(self._pairs), self._names(self._pairs.values()), strict=True)

    def __contains__(self, pair: object) -> bool:
        try:
            v, w = self._handles(self._graph, pair)
            return w is not NOWHERE and bool(self._mate.get(v, NOWHERE) == w)
        except GraphError:
            return False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Matching) and len(self) == len(other) and all(pair in other for pair in self)

    def mate(self, node: N) -> N | None:
        """The node that is matched to `node`, or None if it is free."""
        v = _find(self._graph, node)
        w = self._mate.get(v if v in self._mate else self._graph.handle(node), NOWHERE)
        return None if w is NOWHERE else self._names([w])[0]

    @property
    def proof(self) -> set[N] | None:
        """The nodes that show that no matching is larger; None if the run had not finished.

        From `maximum_matching` they are a Tutte-Berge set U: without them the graph has so many components with an
        odd number of nodes, k, that every matching leaves k - len(U) nodes free. From `bipartite_matching` they are
        a vertex cover, with one node for each pair.
        """
        return None if self._odd is None else set(self._graph.labels.many(self._proof()))

    def _proof(self) -> list[Node]:
        return as_list(self._odd)

    def verify(self, pairs: Pairs | None = None) -> bool:
        """Check against the graph that this is a matching and that its proof holds. Time O(n + m).

        With `pairs`, check instead that those are a maximum matching. Returns True, or raises `GraphError`.
        """
        self._graph.refresh()
        size = len(self._checked(self._graph, self if pairs is None else pairs))
        if self._odd is None:
            raise GraphError("the matching is valid, but it has no proof: the run had not finished")
        bound = self._bound(set(self._proof()))
        if size != bound:
            raise GraphError(f"the matching is not shown to be maximum: it has {size} pairs, the proof allows {bound}")
        return True

    def _bound(self, barrier: set[Node]) -> int:
        """Each pair has a node in the barrier, or lies within one component of the rest."""
        bound, seen = len(barrier), set(barrier)
        for root in self._graph.handles():
            if root not in seen:
                seen.add(root)
                component = [root]
                for v in component:
                    for w in self._graph.neighbours(v):
                        if w not in seen:
                            seen.add(w)
                            component.append(w)
                bound += len(component) // 2
        return bound

    @staticmethod
    def _handles(graph: Adapter, pair: object) -> tuple[Node, Node]:
        first, second = _two(pair)
        return _find(graph, first), _find(graph, second)

    @classmethod
    def _checked(cls, graph: Adapter, pairs: Pairs) -> list[tuple[Node, Node]]:
        """The pairs as handles, if they are a matching. A dict of mates gives each twice, and None for no mate."""
        if not isinstance(pairs, Iterable):
            raise GraphError(f"a matching is a collection of pairs or a dict of mates, not {pairs!r:.80}")
        nodes, mate, distinct = set(graph.handles()), {}, []  # type: ignore[var-annotated]
        for pair in pairs.items() if isinstance(pairs, Mapping) else pairs:
            v, w = cls._handles(graph, pair)
            if (v in mate and mate[v] == w) or (isinstance(pairs, Mapping) and pair[1] is None and w not in nodes):
                continue
            if v not in nodes or w not in nodes or v == w or w not in graph.neighbours(v):
                raise GraphError(f"this is no matching: {pair!r} is not an edge between two nodes of the graph")
            if v in mate or w in mate:
                raise GraphError(f"this is no matching: {graph.labels.label(v if v in mate else w)!r} is in two pairs")
            mate[v], mate[w] = w, v
            distinct.append((v, w))
        return distinct

    def __repr__(self) -> str:
        return f"Matching({list(self)!r})" if len(self) <= 10 else f"<Matching of {len(self)} pairs>"


class TwoSidedMatching(Matching[N]):
    """In each pair the node of the first side comes first. The proof is König's vertex cover."""

    def __init__(self, graph: Adapter, nodes: Column, mates: Column, odd: Column, first_side: Column) -> None:
        super().__init__(graph, nodes, mates, odd)
        self._first_side = first_side

    def _saved(self) -> tuple[Any, ...]:
        return *super()._saved(), self._first_side

    @cached_property
    def _pairs(self) -> dict[Node, Node]:
        first_side = set(as_list(self._first_side))
        return dict((w, v) if w in first_side else (v, w) for v, w in self._each_once().items())

    def _proof(self) -> list[Node]:
        odd = set(as_list(self._odd))
        return [w if w in odd else v for v, w in self._pairs.items()]

    def _bound(self, barrier: set[Node]) -> int:
        """If every edge has a node in the cover, so has each pair."""
        for v in self._graph.handles():
            if v not in barrier:
                for w in self._graph.neighbours(v):
                    if w not in barrier and w != v:
                        ends = self._graph.labels.many([v, w])
                        raise GraphError(f"the proof fails: it does not cover the edge {ends[0]!r} -- {ends[1]!r}")
        return len(barrier)


class MatrixMatching(TwoSidedMatching[Any]):
    """Rows matched to columns. A pair is `(row, column)`, as plain indices, and `mate(i)` is the column of row i.

    Elsewhere a node is `("row", i)` or `("column", j)`: so in the proof, and in `mate(("column", j))`.
    """

    def _names(self, handles: Iterable[Node]) -> list[Any]:
        return [index for _, index in super()._names(handles)]

    @staticmethod
    def _handles(graph: Adapter, pair: object) -> tuple[Node, Node]:
        row, column = _two(pair)
        return _find(graph, row), _find(graph, column if isinstance(column, tuple) else ("column", column))


def _two(pair: object) -> list[Any]:
    if isinstance(pair, str) or not isinstance(pair, Collection) or len(pair) != 2:
        raise GraphError(f"a matching consists of pairs of nodes, but this one holds {pair!r:.80}")
    return as_list(pair)


def _find(graph: Adapter, label: object) -> Node:
    """Unlike `graph.handle` it does not ask whether the node exists, which some graphs answer by a scan."""
    try:
        hash(label)
    except TypeError:
        return NOWHERE
    return graph.labels.find(label)
