"""Readers of values that are looked up: in a mapping, or under a name."""

from __future__ import annotations

from collections.abc import Mapping, MutableMapping
from numbers import Number
from typing import Any, NoReturn

from graphiter.core.errors import InvalidWeight
from graphiter.core.handles import NOWHERE, Edge, Node
from graphiter.core.protocols import Adapter, Reader


def names_of(item: Any) -> list[Any]:
    """The attributes of a node's or an edge's data: a mapping's keys, or an object's public members."""
    if isinstance(item, Mapping):
        return list(item)
    if isinstance(item, Number | str) or hasattr(item, "dtype"):  # a value, whose members are its type's
        return []
    return [name for name in dir(item) if not name.startswith("_")]


def lacks(what: str, name: Any, present: list[Any]) -> NoReturn:
    listing = f"it has {', '.join(map(repr, present))}" if present else "it has no attributes"
    raise InvalidWeight(f"{what} has no attribute {name!r}: {listing}")


def member(item: Any, name: str) -> Any:
    """A mapping's entry or an object's member; NOWHERE if there is none."""
    return item.get(name, NOWHERE) if isinstance(item, Mapping) else getattr(item, name, NOWHERE)


def set_member(item: Any, name: str, value: Any) -> None:
    if isinstance(item, MutableMapping):
        item[name] = value
    else:
        setattr(item, name, value)


def entry_of(mapping: Any, key: Any) -> Any:
    """Looks up a key without adding it to a mapping that has a default."""
    value = mapping.get(key, NOWHERE)
    if value is NOWHERE and getattr(mapping, "default_factory", None):
        return mapping.default_factory()
    return value


class EdgeMember(Reader):
    """A named value of an edge whose handle is its data: a mapping or an object."""

    steady = ("name",)

    def __init__(self, graph: Adapter, name: str) -> None:
        self.graph, self.name = graph, name

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        return e[self.name] if type(e) is dict and self.name in e else self.look_up(v, w, e)

    def look_up(self, v: Node, w: Node, e: Edge) -> Any:
        value = member(e, self.name)
        if value is NOWHERE:
            lacks(self.graph.describe(v, w, e), self.name, names_of(e))
        return value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        set_member(e, self.name, value)


class NodeMember(Reader):
    """A named value of a node, whose data is `data[node]` or, without `data`, the node itself."""

    def __init__(self, name: str, data: Mapping[Any, Any] | None = None) -> None:
        self.name, self.data = name, data

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        item = v if self.data is None else self.data[v]
        value = member(item, self.name)
        if value is NOWHERE:
            lacks(f"node {v!r}", self.name, names_of(item))
        return value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        set_member(v if self.data is None else self.data[v], self.name, value)


class EdgeMapping(Reader):
    """A mapping whose keys are edges as paths name them, or pairs of nodes."""

    def __init__(self, graph: Adapter, mapping: Any) -> None:
        self.graph, self.mapping = graph, mapping

    def key(self, v: Node, w: Node, e: Edge) -> Any:
        graph = self.graph
        name = graph.edge_label(v, w, e)
        if name in self.mapping:
            return name
        pair = name[:2] if isinstance(name, tuple) else (graph.labels.label(v), graph.labels.label(w))
        keys = [pair]
        if not graph.directed:
            keys = [pair[::-1] + name[2:], pair, pair[::-1]] if isinstance(name, tuple) else [pair, pair[::-1]]
        return next((key for key in keys if key in self.mapping), name)

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        value = entry_of(self.mapping, self.key(v, w, e))
        if value is NOWHERE:
            raise InvalidWeight(f"the mapping has no value for {self.graph.describe(v, w, e)}")
        return value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.mapping[self.key(v, w, e)] = value


class NodeMapping(Reader):
    """A mapping whose keys are the user's nodes."""

    def __init__(self, graph: Adapter, mapping: Any) -> None:
        self.label, self.mapping = graph.labels.label, mapping

    def get(self, v: Node, w: Node, e: Edge) -> Any:
        value = entry_of(self.mapping, self.label(v))
        if value is NOWHERE:
            raise InvalidWeight(f"the mapping has no value for node {self.label(v)!r}")
        return value

    def set(self, v: Node, w: Node, e: Edge, value: Any) -> None:
        self.mapping[self.label(v)] = value
