"""A run's state as plain values that belong to no run. It is what a copy, a pickle and a change of engine pass on."""

from __future__ import annotations

import copy
import gc
from collections import deque
from collections.abc import Callable, Collection, Hashable, Iterator, Mapping
from contextlib import contextmanager
from functools import reduce
from itertools import islice
from operator import length_hint
from types import BuiltinMethodType, FunctionType, MethodType, MethodWrapperType, ModuleType
from typing import Any, NamedTuple, NoReturn

from graphiter.core.cursors import PLAIN, twin_of
from graphiter.core.errors import GraphError
from graphiter.core.handles import NOWHERE, EdgeNumber, NodeNumber
from graphiter.core.persistence import Persistent
from graphiter.core.protocols import Adapter
from graphiter.runtime.kinds import Path

_ATOMS = frozenset({int, float, bool, str, bytes, range, type(None), type(NOWHERE), NodeNumber, EdgeNumber})
_CONTAINERS = (list, dict, set, deque)
_METHODS = (MethodType, BuiltinMethodType, MethodWrapperType)
_SHARED = (type, FunctionType, ModuleType, Adapter)
_OVER_VALUES = {type(iter(dict[int, int]().values())): False, type(iter(dict[int, int]().items())): True}
_OVER_STORES = (type(iter(list[int]())), type(iter(deque[int]())))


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

    def __iter__(self) -> Reference:
        """So that it can stand for a loop inside an `enumerate`, a `zip` or the like."""
        return self

    def __next__(self) -> NoReturn:
        raise TypeError("it reads a store of the run")

    def __deepcopy__(self, memo: dict[Any, Any]) -> object:
        return memo[Reference](self) if Reference in memo else self


def find_in(roots: Mapping[str, object], path: Path) -> Any:
    return reduce(getattr, path[1:], roots[path[0]])


@contextmanager
def untouched_on_failure(stores: list[object]) -> Iterator[None]:
    """Lends the stores copies of their containers, so that whatever refers to the originals stays right."""
    before = [(store, type(store), dict(vars(store))) for store in stores]
    for store, _, attributes in before:
        vars(store).update({name: each.copy() for name, each in attributes.items() if type(each) in _CONTAINERS})
    try:
        yield
    except BaseException:
        for store, cls, attributes in before:
            store.__class__, store.__dict__ = cls, attributes
        raise


class Duplicator:
    """Copies values so that two runs share nothing which either changes. What was one object stays one.

    graphiter's own algorithms hold nodes, edges, numbers and iterators, so only the last are copied. With a `graph`,
    all but its nodes and edges is.
    """

    def __init__(
        self, graph: Adapter | None, find: Callable[[Path], Any] | None = None, node_classes: Collection[type] = ()
    ) -> None:
        self.graph, self.find, self.node_classes = graph, find, node_classes
        self._nodes: set[object] | None = None
        self.memo: dict[Any, Any] = {Reference: self}
        self.lists: dict[int, tuple[Path, int]] = {}
        self._alive: list[object] = []

    def refer_to(self, part: object, path: Path) -> None:
        if type(part) in _ATOMS or isinstance(part, tuple | type | FunctionType | BuiltinMethodType | ModuleType):
            return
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
        if hasattr(cls, "_follows_a_view"):
            return value.along(self.find((value.view.input,)) if self.find and value.view.input else value.view)
        if cls in _OVER_STORES and id(items := value.__reduce__()[1][0]) in self.lists:
            path, length = self.lists[id(items)]
            return Reference(path, length - length_hint(value))
        if self.graph is not None and cls in _OVER_VALUES and (left := length_hint(value)):
            # Python would copy the values that remain, and miss what the loop writes to them later.
            mapping = next(each for each in gc.get_referents(value) if isinstance(each, dict))
            keys = self(list(mapping)[-left:])
            values = map(self._method(mapping, "__getitem__"), keys)
            return zip(keys, values) if _OVER_VALUES[cls] else values  # noqa: B905
        if self.graph is not None and cls in PLAIN:
            make, (items,), *position = value.__reduce__()
            twin = make(self(items))
            if position and position[0] is not None:
                twin.__setstate__(position[0])
            return twin
        if (self.graph is None or cls is not zip) and (twin := twin_of(value)) is not None:
            return twin
        if self.graph is not None and cls in _METHODS and not isinstance(value.__self__, ModuleType | None):
            return self._method(value.__self__, value.__name__)  # as in `push = queue.append`
        return value if self.graph is None else self._deep(value, self.graph)

    def _method(self, owner: object, name: str) -> Any:
        twin = self(owner)
        return Reference((*twin.path, name)) if type(twin) is Reference else getattr(twin, name)

    def _deep(self, value: Any, graph: Adapter) -> Any:
        if isinstance(value, _SHARED) or (isinstance(value, Hashable) and self._is_node(value, graph)):
            return value
        if hasattr(value, "_is_store") and hasattr(value, "export"):
            return value._restored(self.contents(value.export()), *value._arguments())
        if type(value) in (list, set) and _ATOMS.issuperset(map(type, value)):
            return value.copy()
        if hasattr(value, "__deepcopy__"):
            return copy.deepcopy(value, self.memo)
        reduced = value.__reduce_ex__(4)
        return value if isinstance(reduced, str) else self._rebuilt(value, *reduced)

    def _is_node(self, value: object, graph: Adapter) -> bool:
        """A graph without a node list has every node that is asked for, so there it goes by the class."""
        if graph.size is not None or hasattr(value, "__next__") or hasattr(value, "_is_store"):
            return False
        if type(value).__hash__ is not object.__hash__:  # a copy is as good
            return False
        if self._nodes is None:
            try:
                self._nodes = set(graph.handles())
            except GraphError:
                return type(value) in self.node_classes
        return value in self._nodes

    def _rebuilt(
        self,
        value: object,
        make: Callable[..., Any],
        arguments: tuple[object, ...],
        state: Any = None,
        items: Iterator[object] | None = None,
        pairs: Iterator[tuple[object, object]] | None = None,
        *_: object,
    ) -> object:
        """As `copy.deepcopy` does, which would copy the nodes within."""
        twin = self.memo[id(value)] = make(*map(self, arguments))
        if state is not None and hasattr(twin, "__setstate__"):
            twin.__setstate__(self(state))
        elif state is not None:
            for attributes in state if type(state) is tuple else (state,):
                for name, attribute in (attributes or {}).items():
                    object.__setattr__(twin, name, self(attribute))
        for item in items or ():
            twin.append(self(item))
        for key, item in pairs or ():
            twin[self(key)] = self(item)
        return twin
