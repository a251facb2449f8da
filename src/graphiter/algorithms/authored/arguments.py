"""Turns the arguments of a user's algorithm into what its text works on."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from graphiter.accessors.binding import length_reader
from graphiter.algorithms.algorithm import target_of
from graphiter.algorithms.authored.outward import Outward
from graphiter.algorithms.authored.parameters import Role
from graphiter.algorithms.supplied import SuppliedArray, SuppliedQueue, is_array, supplied_marks
from graphiter.core.buffers import as_list, exact
from graphiter.core.compilable import Part
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Node
from graphiter.graphs import dispatch
from graphiter.runtime.stores.node_lists import GivenNodes
from graphiter.views.handle_view import HandleView

STORAGE = (Role.NODE_MAP, Role.EDGE_MAP, Role.NODE_SET, Role.QUEUE)


def as_input(role: Role, value: Any, view: HandleView) -> object:
    """What is bound anew each time that the run goes on."""
    if role is Role.WEIGHT:
        is_stored = value is None or isinstance(value, str | Mapping)
        return view.reading(length_reader(value, view.base), is_stored)
    return value


def as_fixed(name: str, role: Role, value: Any, view: HandleView) -> object:
    """What stays the same throughout a run: a node, a further graph or a store."""
    graph = view.base
    if role is Role.NODE:
        return value if target_of(graph, value) is NOWHERE else view.node(graph.handle(value))
    if value is None or (role in (Role.WEIGHT, Role.OTHER) and not hasattr(value, "_is_store")):
        return exact(value) if role is Role.OTHER else value
    if role is Role.GRAPH:
        other = dispatch.graph(value)
        if other.size != graph.size or (view.tags_handles and other.labels is not graph.labels):
            raise GraphError(f"the graph {name!r} must have the nodes of the first graph, as a view of that one does")
        return HandleView(other)
    if role is Role.NODES and not hasattr(value, "_is_store"):
        if isinstance(value, str) or not isinstance(value, Iterable):
            raise GraphError(f"{name} takes a collection of nodes: for the one node {value!r} write [{value!r}]")
        return GivenNodes([view.node(graph.handle(node)) for node in as_list(value)])
    return _as_store(name, role, value, view)


def _as_store(name: str, role: Role, value: Any, view: HandleView) -> object:
    if hasattr(value, "_is_store"):
        if view.tags_handles:
            raise GraphError(
                f"a {type(value).__name__} holds positions, which are not this graph's labels: "
                f"give {name} a mapping or a set of labels, or an array by position"
            )
        return value
    if role is Role.NODE_SET:
        return supplied_marks(value, view.base)
    if role is Role.QUEUE:
        return SuppliedQueue(value, view.base.labels, view.node)
    if is_array(value):
        return SuppliedArray(value, view.base, by_node=role is Role.NODE_MAP)
    if not isinstance(value, Mapping):
        raise GraphError(f"{name} takes a mapping or a NumPy array, not a {type(value).__name__}")
    return _SuppliedMapping(value, view)


class _SuppliedMapping(Part):
    """Its keys and values are in labels. A node or an edge that was written to it is read back as the handle."""

    def __init__(self, mapping: Any, view: HandleView) -> None:
        self.mapping, self.view, self.outward = mapping, view, Outward(view)
        self.written: dict[Node, tuple[object, object]] = {}

    def key(self, key: Node) -> object:
        name = self.outward(key)
        if isinstance(name, tuple) and not self.view.directed and name not in self.mapping and name is not key:
            turned = name[1::-1] + name[2:]
            return turned if turned in self.mapping else name
        return name

    def __getitem__(self, key: Node) -> Any:
        value = self.mapping[self.key(key)]
        shown, held = self.written.get(key, (NOWHERE, NOWHERE))
        return held if shown is value else exact(value)

    def __setitem__(self, key: Node, item: Any) -> None:
        self.mapping[self.key(key)] = shown = self.outward(item)
        if shown is not item:
            self.written[key] = shown, item

    def _outward(self, _: Outward) -> object:
        return self.mapping
