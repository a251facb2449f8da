"""Editors that change a user's NetworkX graph or dict in place."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Hashable, Iterable, Mapping, MutableMapping, MutableSet, Set
from functools import cached_property
from numbers import Number
from typing import Any

from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter
from graphiter.graphs.dicts import DictOfDicts, DictOfLists
from graphiter.graphs.editing import Editor, Entry, Mutable
from graphiter.graphs.networkx import MultiNetworkX, NetworkX


def editor_of(graph: Adapter) -> Editor:
    if isinstance(graph, Mutable):
        return graph._editor
    if isinstance(graph, NetworkX):
        if getattr(graph.data, "frozen", False):
            raise GraphError("this NetworkX graph is frozen or a view, so it cannot be changed")
        return (_MultiNetworkX if isinstance(graph, MultiNetworkX) else _NetworkX)(graph)
    if isinstance(graph, DictOfDicts | DictOfLists) and isinstance(graph.rows, MutableMapping):
        rows = graph.rows
        graph.check()
        if rows and not any(isinstance(row, Mapping) for row in rows.values()):  # even if all are empty
            return _DictOfLists(DictOfLists(rows))
        return (_DictOfDicts if isinstance(graph, DictOfDicts) else _DictOfLists)(graph)
    raise GraphError(
        f"{type(graph).__name__} cannot be changed: SafeGraph takes a Graph, a NetworkX graph or a dict. "
        "Put other views around the SafeGraph"
    )


class _NetworkX(Editor):
    """There are no parallel edges, so the tag is None."""

    graph: NetworkX

    def admit_node(self, v: Node, attributes: dict[str, Any]) -> None:
        super().admit_node(v, attributes)
        if v is None:
            raise GraphError("None cannot be a node of a NetworkX graph")

    def tags(self, v: Node, w: Node) -> Iterable[Hashable]:
        return [None]

    def entries_from(self, v: Node) -> Iterable[Entry]:
        return [(v, w, tag) for w in self.graph.rows[v] for tag in self.tags(v, w)]

    def entries_into(self, v: Node) -> Iterable[Entry]:
        sources = self.graph.data.pred[v] if self.graph.directed else self.graph.rows[v]
        return [(u, v, tag) for u in sources for tag in self.tags(u, v)]

    def find(self, v: Node, w: Node, key: Any) -> Entry | None:
        return (v, w, None) if key is NOWHERE and w in self.graph.rows[v] else None

    def fetch(self, entry: Entry) -> Edge:
        return self.graph.rows[entry[0]][entry[1]]

    def put_node(self, v: Node, attributes: dict[str, Any]) -> None:
        self.graph.data.add_node(v)
        self.graph.data.nodes[v].update(attributes)

    def put_edge(self, v: Node, w: Node, attributes: dict[str, Any]) -> tuple[Hashable, bool]:
        new = self.graph.data.is_multigraph() or w not in self.graph.rows[v]
        tag = self.graph.data.add_edge(v, w)
        self.fetch((v, w, tag)).update(attributes)  # as a keyword, one called "key" would not be stored
        return tag, new

    def drop_node(self, v: Node) -> None:
        self.graph.data.remove_node(v)

    def drop_edge(self, entry: Entry) -> None:
        self.graph.data.remove_edge(*entry[:2])


class _MultiNetworkX(_NetworkX):
    """The tag is the edge's key."""

    def tags(self, v: Node, w: Node) -> list[Hashable]:
        return list(self.graph.rows[v].get(w, ()))

    def find(self, v: Node, w: Node, key: Any) -> Entry | None:
        parallel = self.graph.rows[v].get(w, {})
        if key is NOWHERE and parallel:
            key = self.tags(v, w)[-1]
        return (v, w, key) if key in parallel else None

    def fetch(self, entry: Entry) -> Edge:
        return super().fetch(entry)[entry[2]]

    def drop_edge(self, entry: Entry) -> None:
        self.graph.data.remove_edge(*entry)


class _Dict(Editor):
    """A dict knows no in-edges, so the editor indexes them when it first needs to."""

    graph: Any

    def forget(self) -> None:
        super().forget()
        self.rows = self.graph.rows
        self.__dict__.pop("into", None)

    @cached_property
    def into(self) -> dict[Node, dict[Entry, None]]:
        index: dict[Node, dict[Entry, None]] = {}
        for entry in self.entries():
            index.setdefault(entry[1], {})[entry] = None
        return index

    def has_node(self, v: Node) -> bool:
        return v in self.rows or v in self.into

    def admit_node(self, v: Node, attributes: dict[str, Any]) -> None:
        super().admit_node(v, attributes)
        if attributes:
            raise GraphError(f"the nodes of a dict have no attributes, so it cannot hold {', '.join(attributes)}")

    def entries_into(self, v: Node) -> Iterable[Entry]:
        return list(self.into.get(v, ()))

    def put_node(self, v: Node, attributes: dict[str, Any]) -> None:
        if not self.has_node(v):
            self.row(v)

    def put_edge(self, v: Node, w: Node, attributes: dict[str, Any]) -> tuple[Hashable, bool]:
        into = self.into.setdefault(w, {})
        tag = self.extend(v, w, attributes)
        new = (v, w, tag) not in into
        into[v, w, tag] = None
        return tag, new

    def drop_node(self, v: Node) -> None:
        self.rows.pop(v, None)
        self.into.pop(v, None)

    def drop_edge(self, entry: Entry) -> None:
        w = entry[1]
        self.into.get(w, {}).pop(entry, None)
        self.shorten(entry)
        if w not in self.rows and not self.into.get(w):  # it appeared only as a target, and must not vanish
            self.row(w)

    def row(self, v: Node) -> Any:
        """The entry for `v`, which is added, or replaced by one that can be changed, if need be."""
        raise NotImplementedError

    def extend(self, v: Node, w: Node, attributes: dict[str, Any]) -> Hashable:
        raise NotImplementedError

    def shorten(self, entry: Entry) -> None:
        raise NotImplementedError


class _DictOfDicts(_Dict):
    def __init__(self, graph: Adapter) -> None:
        super().__init__(graph)
        self.holds_numbers = isinstance(next((e for _, _, e in graph.arcs()), None), Number)

    def admit_edge(self, attributes: dict[str, Any]) -> None:
        if self.holds_numbers and attributes.keys() - {"weight"}:
            raise GraphError("this dict holds a number for each edge, so an edge can have no attribute but weight")

    def entries_from(self, v: Node) -> Iterable[Entry]:
        return [(v, w, None) for w, _ in self.graph.out(v)]

    def find(self, v: Node, w: Node, key: Any) -> Entry | None:
        return (v, w, None) if key is NOWHERE and w in self.rows.get(v, ()) else None

    def fetch(self, entry: Entry) -> Edge:
        if self.find(entry[0], entry[1], NOWHERE) is None:  # indexing a defaultdict would add the edge
            raise KeyError(entry)
        return self.rows[entry[0]][entry[1]]

    def row(self, v: Node) -> Any:
        if not isinstance(self.rows.get(v), MutableMapping):
            self.rows[v] = dict(self.rows.get(v, ()))
        return self.rows[v]

    def extend(self, v: Node, w: Node, attributes: dict[str, Any]) -> Hashable:
        row = self.row(v)
        if self.holds_numbers:
            row[w] = attributes.get("weight", row.get(w, 1))
        elif isinstance(row.get(w), MutableMapping):
            row[w].update(attributes)
        elif attributes or w not in row:
            row[w] = attributes
        return None

    def shorten(self, entry: Entry) -> None:
        del self.row(entry[0])[entry[1]]


class _DictOfLists(_Dict):
    """Positions shift as edges go, so the tags of a list are rising numbers that are kept beside it.

    In a set the tag is None.
    """

    def forget(self) -> None:
        super().forget()
        self.numbers: dict[Node, list[Any]] = {}

    def tags(self, v: Node) -> list[Any]:
        count = len(self.rows.get(v, ()))
        if v not in self.numbers:
            self.numbers[v] = list(range(count))
        if len(self.numbers[v]) != count:
            self.bypassed()
        return self.numbers[v]

    def is_set(self, v: Node) -> bool:
        return isinstance(self.rows.get(v), Set)

    def admit_edge(self, attributes: dict[str, Any]) -> None:
        if attributes:
            raise GraphError(f"a dict of lists has no edge attributes, so it cannot hold {', '.join(attributes)}")

    def entries_from(self, v: Node) -> Iterable[Entry]:
        tags = None if self.is_set(v) else self.tags(v)
        return [(v, w, tags[position] if tags else None) for w, position in self.graph.out(v)]

    def find(self, v: Node, w: Node, key: Any) -> Entry | None:
        if self.is_set(v):  # its positions shift at any change, and the two ends say it all
            return (v, w, None) if w in self.rows[v] else None
        row, tags = self.rows.get(v, ()), self.tags(v)
        positions = range(len(row))[::-1] if key is NOWHERE else [key] if key in range(len(row)) else []
        return next(((v, w, tags[position]) for position in positions if row[position] in (w,)), None)

    def fetch(self, entry: tuple[Node, Node, Any]) -> Edge:
        v, w, tag = entry
        if tag is None:
            return list(self.rows.get(v, ())).index(w)
        position = bisect_left(self.tags(v), tag)
        if self.rows.get(v, ())[position] not in (w,):
            raise KeyError(entry)
        return position

    def row(self, v: Node) -> Any:
        if v not in self.rows:
            self.rows[v] = set() if isinstance(next(iter(self.rows.values()), None), Set) else []
        elif not isinstance(self.rows[v], list | MutableSet):
            self.rows[v] = (set if self.is_set(v) else list)(self.graph.neighbours(v))
        return self.rows[v]

    def extend(self, v: Node, w: Node, attributes: dict[str, Any]) -> Hashable:
        row = self.row(v)
        if self.is_set(v):
            row.add(w)
            return None
        tags = self.tags(v)
        tag: int = tags[-1] + 1 if tags else 0
        tags.append(tag)
        row.append(w)
        return tag

    def shorten(self, entry: Entry) -> None:
        v, w, tag = entry
        if tag is None:
            self.row(v).remove(w)
        else:
            position = self.fetch(entry)
            del self.tags(v)[position], self.row(v)[position]

    def drop_node(self, v: Node) -> None:
        super().drop_node(v)
        self.numbers.pop(v, None)
