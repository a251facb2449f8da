"""What a user's algorithm holds, yields and returns, in the user's labels."""

from __future__ import annotations

import copy
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from functools import cached_property
from typing import Any, Generic, TypeVar

from graphiter.core.buffers import as_list
from graphiter.core.compilable import is_ours
from graphiter.core.cursors import twin_of
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, Edge, EdgeNumber, Node, NodeNumber
from graphiter.core.persistence import Persistent
from graphiter.runtime.stores.groups import UnionFind
from graphiter.runtime.stores.heap import Heap
from graphiter.runtime.stores.maps import EdgeMap, NodeMap, NodeSet
from graphiter.runtime.stores.tables import Deque, Table
from graphiter.views.edge_keys import EdgeKey
from graphiter.views.handle_view import HandleView

K = TypeVar("K")
V = TypeVar("V")

_PLAIN = frozenset({int, float, bool, str, type(None), type(NOWHERE)})


class Outward:
    """Called with a value, it gives that value as the user sees it.

    A map becomes a mapping that follows the run. Any other store becomes a set or a list, which is a copy.
    """

    def __init__(self, view: HandleView) -> None:
        self.view, self.graph = view, view.base

    def __call__(self, value: Any) -> Any:
        cls = type(value)
        if cls in _PLAIN:
            return value
        if cls is NodeNumber:
            return self.graph.labels.label(int(value))
        if cls is EdgeNumber:
            return self.graph.edge_label(*self.ends_of(value), int(value))
        if cls is EdgeKey:
            return value.name()
        return self.of_store(value) if hasattr(value, "_is_store") else self.of_object(value)

    def of_store(self, store: Any) -> Any:
        if isinstance(store, NodeMap):
            return (EdgeValues if isinstance(store, EdgeMap) else NodeValues)(self.view, store)
        if isinstance(store, NodeSet):
            return set(self.graph.labels.many(as_list(store.export())))
        if isinstance(store, Heap):
            return [(key, self(item)) for key, item in zip(*map(as_list, store.export()), strict=True)]
        if isinstance(store, Table | Deque):
            return [self(item) for item in as_list(store.export())]
        if isinstance(store, UnionFind):
            roots = dict.fromkeys(map(store.find, store.grouped()))
            return [set(self.graph.labels.many(store.members(root))) for root in roots]
        return self.of_object(store)

    def of_object(self, value: Any) -> Any:
        if hasattr(value, "_outward"):
            return value._outward(self)
        if isinstance(value, tuple):
            items = [self(item) for item in value]
            return value if _are_same(items, value) else getattr(value, "_make", type(value))(items)
        if isinstance(value, dict):
            twin = copy.copy(value)
            twin.clear()
            dict.update(twin, {self(key): self(item) for key, item in value.items()})
            return twin
        if isinstance(value, list | set | frozenset | deque):
            return type(value)([self(item) for item in value])
        if (iterator := twin_of(value)) is not None:
            return iter([self(item) for item in iterator])  # type: ignore[attr-defined]
        names = [*getattr(value, "__dict__", ()), *getattr(value, "__slots__", ())]
        if not names or callable(value) or is_ours(type(value)) or (self.graph.size is None and value in self.graph):
            return value
        twin = copy.copy(value)
        for name in names:
            if hasattr(value, name):
                object.__setattr__(twin, name, self(getattr(value, name)))
        return twin

    def ends_of(self, e: Edge) -> tuple[Node, Node]:
        return self._ends.get(e, (NOWHERE, NOWHERE)) if self.view.names_need_ends else (NOWHERE, NOWHERE)

    @cached_property
    def _ends(self) -> dict[Edge, tuple[Node, Node]]:
        return {e: (v, w) for v, w, e in self.view.arcs()}


def _are_same(items: list[Any], others: tuple[Any, ...]) -> bool:
    return all(item is other for item, other in zip(items, others, strict=True))


class _Values(Mapping[K, V], Persistent, Generic[K, V]):
    def __init__(self, view: HandleView, store: NodeMap[Any]) -> None:
        self._view, self._store, self._outward = view, store, Outward(view)

    def _saved(self) -> tuple[object, ...]:
        return self._view, self._store

    def _set_keys(self) -> list[Any]:
        return as_list(self._store.export()[0])

    def __repr__(self) -> str:
        name = type(self._store).__name__.removeprefix("Array")
        return f"{name}({dict(self)!r})" if len(self) <= 20 else f"<{name} of {len(self)} values>"


class NodeValues(_Values[K, V]):
    """A `NodeMap` by label. On a graph without a node list, it lists the nodes that have been set."""

    def __getitem__(self, node: K) -> V:
        graph = self._view.base
        v = graph.labels.find(node)
        if v is NOWHERE or (graph.size is not None and not 0 <= v < graph.size):
            raise KeyError(node)
        value = self._store[v]
        if value is self._store.default and not self._has(v):
            raise KeyError(node)
        return self._outward(value)  # type: ignore[no-any-return]

    def _has(self, v: Node) -> bool:
        """A dict searches all its rows for a node that is only a target, so its node list is read once."""
        return v in self._nodes if self._view.size is None and self._nodes is not None else self._view.has_node(v)

    @cached_property
    def _nodes(self) -> dict[Node, None] | None:
        try:
            return dict.fromkeys(self._view.base.handles())
        except GraphError:
            return None

    def __iter__(self) -> Iterator[K]:
        labels: list[K] = self._view.base.labels.many(self._set_keys() if self._nodes is None else self._nodes)
        return iter(labels)

    def __len__(self) -> int:
        return len(self._set_keys() if self._nodes is None else self._nodes)


class EdgeValues(_Values[K, V]):
    """An `EdgeMap` by the names that paths give to edges. An undirected edge may be named from either end."""

    @cached_property
    def _edges(self) -> dict[K, Edge] | None:
        try:
            return self._view.by_name([e for _, _, e in self._view.arcs()], self._outward)
        except GraphError:
            return None

    def _known(self) -> dict[K, Edge]:
        return self._view.by_name(self._set_keys(), self._outward) if self._edges is None else self._edges

    def __getitem__(self, name: K) -> V:
        edges, key = self._known(), name
        if key not in edges and not self._view.directed and isinstance(name, tuple):
            key = name[1::-1] + name[2:]  # type: ignore[assignment]
        if key not in edges:
            raise KeyError(name)
        return self._outward(self._store[edges[key]])  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[K]:
        return iter(self._known())

    def __len__(self) -> int:
        return len(self._known())


class State:
    """The stores and variables of a run, as attributes. `vars(state)` gives them all."""

    __slots__ = ("_read", "_translate")

    def __init__(self, read: Callable[[], dict[str, object]], translate: Outward) -> None:
        self._read, self._translate = read, translate

    def __getattr__(self, name: str) -> Any:
        variables = {} if name.startswith("__") else self._read()
        if name not in variables:
            known = ", ".join(variables) or "nothing yet"
            raise AttributeError(f"the run has no value for {name!r} at this step: it has {known}")
        return self._translate(variables[name])

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        return {name: self._translate(value) for name, value in self._read().items()}

    def __dir__(self) -> list[str]:
        return list(self._read())

    def __repr__(self) -> str:
        return f"<state: {', '.join(self._read())}>"
