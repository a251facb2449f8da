"""Dicts of lists and dicts of dicts, read in place."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Set
from itertools import chain
from numbers import Number
from typing import Any

from graphiter.accessors.lookups import EdgeMember, NodeMember, member, names_of
from graphiter.accessors.wrappers import Numbers
from graphiter.core.cursors import NUMBERS
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.primitives import is_plain
from graphiter.core.protocols import Adapter, Reader


def adapt(rows: Mapping[Any, Any]) -> Adapter:
    first: Any = next((row for row in rows.values() if not hasattr(row, "__len__") or len(row)), {})
    return DictOfDicts(rows) if isinstance(first, Mapping) else DictOfLists(rows)


class _Dict(Adapter):
    steady = ("rows",)

    def __init__(self, rows: Mapping[Any, Any]) -> None:
        self.rows = rows

    def _saved(self) -> tuple[Any, ...]:
        return (self.rows,)

    def neighbours(self, v: Node) -> Iterable[Node]:
        return row if type(row := self.rows.get(v, ())) in _USUAL_ROWS else self.checked(v, row)

    def checked(self, v: Node, row: Any) -> Iterable[Node]:
        if isinstance(row, str | bytes) or not (hasattr(row, "__len__") and hasattr(row, "__iter__")):
            raise GraphError(f"the entry for node {v!r} is {row!r:.80}: it must be a list, set or dict of neighbours")
        return row.tolist() if hasattr(row, "tolist") else row  # type: ignore[no-any-return]

    def handles(self) -> Iterable[Node]:
        """The keys, then the nodes that appear only as targets."""
        return dict.fromkeys(chain(self.rows, chain.from_iterable(map(self.neighbours, self.rows))))

    def has_node(self, v: Node) -> bool:
        return v in self.rows or any(v in self.neighbours(u) for u in self.rows)

    def refresh(self) -> Hashable:
        return len(self.rows)

    def _forget_unwatched(self) -> None:
        self._in_edges = None

    def check(self) -> None:
        for v in self.rows:
            for w in self.neighbours(v):
                if not isinstance(w, Hashable):
                    raise GraphError(f"the neighbour {w!r:.80} of {v!r} cannot be a node: it is not hashable")

    def node_attribute(self, name: str) -> Reader:
        return NodeMember(name)


_USUAL_ROWS = frozenset({list, dict, tuple, set, frozenset})


class DictOfLists(_Dict):
    """An edge is its position in its source's list."""

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        row = self.neighbours(v)
        if isinstance(row, dict) and row:
            raise GraphError(_mixed(v, row))
        return zip(row if type(row) in _USUAL_ROWS else list(row), NUMBERS)  # noqa: B905

    def cursor(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        edges = self.out(v)
        return edges

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return v, w, e

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        return None if isinstance(self.rows.get(v), Set) else e  # a set may have another order after pickling


class DictOfDicts(_Dict):
    """An edge is its value in the inner dict: a length, a dict of attributes or any object."""

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        return row.items() if type(row := self.rows.get(v, ())) is dict else self.unusual(v, row)

    def unusual(self, v: Node, row: Any) -> Iterable[tuple[Node, Edge]]:
        if isinstance(row, Mapping):
            return row.items()
        if len(list(self.checked(v, row))):
            raise GraphError(_mixed(v, row))
        return ()

    def index_in_edges(self) -> Adapter:
        return _Predecessors(self.rows, super().index_in_edges())

    def lengths(self) -> Reader:
        return OwnLengths(self)

    def edge_attribute(self, name: str) -> Reader:
        return EdgeMember(self, name)

    def attribute_names(self) -> tuple[list[str], list[str]]:
        return [], list(dict.fromkeys(name for _, _, e in self.arcs() if not is_plain(e) for name in names_of(e)))

    def edge_label(self, v: Node, w: Node, e: Edge) -> Any:
        return v, w

    def _parallel_name(self, v: Node, w: Node, e: Edge) -> Hashable:
        return None


class _Predecessors(Adapter):
    """In-edges that fetch each value from the dict, so that a changed length is seen."""

    def __init__(self, rows: Mapping[Any, Any], index: Adapter) -> None:
        self.rows, self.index = rows, index

    def neighbours(self, v: Node) -> Iterable[Node]:
        return self.index.neighbours(v)

    def out(self, v: Node) -> Iterable[tuple[Node, Edge]]:
        for u in self.index.neighbours(v):
            if v not in self.rows.get(u, ()):
                raise GraphError(f"the graph has changed since its in-edges were indexed: {u!r} -> {v!r} is gone")
            yield u, self.rows[u][v]


class OwnLengths(Numbers):
    """The lengths of edges whose handles are their data."""

    fields = ()

    def __init__(self, graph: Adapter) -> None:
        self.graph = graph

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return e if is_plain(e) else self.look_up(v, w, e)

    def prefetch(self, e: Edge) -> None:
        pass

    def look_up(self, v: Node, w: Node, e: Edge) -> Any:
        weight = e.get("weight", 1) if type(e) is dict else own_length(e)
        return weight if is_plain(weight) else self.convert(v, w, e, weight)


def own_length(data: Any) -> Any:
    """What looks like a value is the length, to be refused if it is no number. Other data has a weight, or else 1."""
    weight = member(data, "weight")
    if weight is not NOWHERE:
        return weight
    return data if isinstance(data, str | Number | list | tuple) or hasattr(data, "dtype") else 1


def _mixed(v: Node, row: Any) -> str:
    return f"the entry for node {v!r} is a {type(row).__name__}, unlike others: use only lists or only dicts"
