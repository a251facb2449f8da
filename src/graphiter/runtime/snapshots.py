"""A run's state as plain values that belong to no run. It is what a copy, a pickle and a change of engine pass on."""

from __future__ import annotations

import copy
from collections import deque
from collections.abc import Callable, Hashable, Mapping
from functools import reduce
from itertools import islice
from operator import length_hint
from types import BuiltinMethodType, MethodType, ModuleType
from typing import Any, NamedTuple

from graphiter.core.cursors import PLAIN, twin_of
from graphiter.core.handles import NOWHERE, EdgeNumber, NodeNumber
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.core.slot_iterator import LiveCursor
from graphiter.runtime.kinds import Path

_ATOMS = frozenset({int, float, bool, str, bytes, range, type(None), type(NOWHERE), NodeNumber, EdgeNumber})
_OVER_STORES = (type(iter([])), type(iter(deque[int]())))


class Snapshot(NamedTuple):
    place: int
    variables: dict[str, object]
    stores: dict[Path, Any]
    """What each store has exported."""
    value: object
    """The event of the step at which it stands, or the result."""


class Reference(Persistent):
    """Stands for an input or a store of the run, by its path.

    With `at` it is a loop that has read that many of the store's items. With `indices` too, it is the iterator
    `store[at][indices...]`.
    """

    def __init__(self, path: Path, at: int | None = None, indices: tuple[int, ...] | None = None) -> None:
        self.path, self.at, self.indices = path, at, indices

    def _saved(self) -> tuple[object, ...]:
        return self.path, self.at, self.indices

    def resolved(self, find: Callable[[Path], Any]) -> object:
        found = find(self.path)
        if self.at is not None and self.indices is None:
            found = iter(found)
            next(islice(found, self.at, self.at), None)
        elif self.at is not None:
            for index in (self.at, *(self.indices or ())):
                found = found[index]
        return found

    def __deepcopy__(self, memo: dict[Any, Any]) -> object:
        return memo[Reference](self) if Reference in memo else self


def find_in(roots: Mapping[str, object], path: Path) -> Any:
    return reduce(getattr, path[1:], roots[path[0]])


class Duplicator:
    """Copies values so that two runs share nothing which either changes. What was one object stays one.

    graphiter's own algorithms hold nodes, edges, numbers and iterators, so only the last are copied. With a `graph`,
    all but its nodes and edges is.
    """

    def __init__(self, graph: Adapter | None, find: Callable[[Path], Any] | None = None) -> None:
        self.graph, self.find = graph, find
        self.memo: dict[Any, Any] = {Reference: self}
        self.lists: dict[int, tuple[Path, int]] = {}
        self._alive: list[object] = []

    def refer_to(self, part: object, path: Path) -> None:
        self.memo[id(part)] = Reference(path)
        if isinstance(items := getattr(part, "items", None), list | deque):
            self.lists[id(items)] = path, len(items)

    def contents(self, exported: Any) -> Any:
        """What a store has exported. Its lists are new already."""
        if type(exported) is tuple:
            return tuple([self.contents(each) for each in exported])
        if type(exported) is list:
            return exported if _ATOMS.issuperset(map(type, exported)) else [self(each) for each in exported]
        return exported if hasattr(exported, "dtype") else self(exported)

    def __call__(self, value: Any) -> Any:
        if type(value) in _ATOMS:
            return value
        if id(value) not in self.memo:
            self._alive.append(value)
            self.memo[id(value)] = self._twin(value)
        return self.memo[id(value)]

    def _twin(self, value: Any) -> Any:
        cls = type(value)
        if cls is tuple:
            return value if _ATOMS.issuperset(map(type, value)) else tuple([self(each) for each in value])
        if cls is Reference:
            return value.resolved(self.find) if self.find else value
        if cls is LiveCursor:
            return value.along(self.find((value.view.input,)) if self.find and value.view.input else value.view)
        if cls in (BuiltinMethodType, MethodType) and not isinstance(value.__self__, ModuleType | type | None):
            owner = self(value.__self__)  # `seen.append` must add to the copy of `seen`
            is_far = type(owner) is Reference
            return Reference((*owner.path, value.__name__)) if is_far else getattr(owner, value.__name__)
        if cls in _OVER_STORES and id(items := value.__reduce__()[1][0]) in self.lists:
            path, length = self.lists[id(items)]
            return Reference(path, length - length_hint(value))
        if self.graph is not None and cls in PLAIN:
            make, (items,), *position = value.__reduce__()
            twin = make(self(items))
            if position and position[0] is not None:
                twin.__setstate__(position[0])
            return twin
        if (twin := twin_of(value)) is not None:
            return twin
        return value if self.graph is None else self._deep(value, self.graph)

    def _deep(self, value: Any, graph: Adapter) -> Any:
        if isinstance(value, list | set | deque | dict):
            twin = self.memo[id(value)] = copy.copy(value)
            if isinstance(twin, dict):
                dict.update(twin, {key: self(item) for key, item in value.items()})
            elif not isinstance(twin, set) and not _ATOMS.issuperset(map(type, value)):
                twin.clear()
                twin.extend([self(each) for each in value])
            return twin
        if hasattr(value, "_is_store") and hasattr(value, "export"):
            return value._restored(self.contents(value.export()), *value._arguments())
        is_plain = isinstance(value, Hashable) and not hasattr(value, "__next__") and not hasattr(value, "_is_store")
        return value if is_plain and graph.size is None and graph.has_node(value) else copy.deepcopy(value, self.memo)
