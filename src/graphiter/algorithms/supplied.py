"""Storage that the caller supplies. It is the store itself, on both engines, and it speaks the user's labels.

None of it is part of a run's saved state: the container is copied or pickled among the run's arguments.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, MutableMapping, MutableSet, Set
from typing import Any, ClassVar

from graphiter.accessors.binding import edge_reader, node_reader
from graphiter.core.buffers import Buffer, as_list, buffer
from graphiter.core.compilable import Native, Part
from graphiter.core.errors import GraphError, NotNative
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.labels import Labels
from graphiter.core.protocols import Adapter, Queue, Reader
from graphiter.runtime.encoding import Column, Room
from graphiter.runtime.kinds import BOOL, EXTENDED, FLOAT, INT, Kind
from graphiter.runtime.stores.frontiers import Frontier
from graphiter.runtime.stores.maps import Lengths
from graphiter.runtime.stores.store import Contents, Item, Store


class SuppliedArray(Store, Native):
    """A NumPy array by node or by edge, as a `NodeMap`, an `EdgeMap` or a `NodeSet`.

    With `has_infinity`, the largest integer stands for that.
    """

    fields = ("values",)
    values: Buffer = None
    extents: ClassVar[tuple[tuple[str, str, int, int], ...]] = (("values", "nodes", 1, 0),)

    def __init__(self, array: Any, graph: Adapter, by_node: bool = True, has_infinity: bool = False) -> None:
        self.array, self.reader = array, (node_reader if by_node else edge_reader)(array, graph)
        whole = EXTENDED if has_infinity else INT
        self.declared = ({"b": BOOL, "i": whole, "u": whole, "f": FLOAT}.get(array.dtype.kind, INT),)
        self.has_infinity = self.declared == (EXTENDED,)

    def __getitem__(self, key: Node) -> Any:
        value = self.reader.get(key, key, key)
        return float("inf") if self.has_infinity and value == 2**63 - 1 else value

    def __setitem__(self, key: Node, item: Any) -> None:
        self.reader.set(key, key, key, item)

    def __contains__(self, v: Node) -> bool:
        return self[v]  # type: ignore[no-any-return]

    def add(self, v: Node) -> None:
        self[v] = True

    def discard(self, v: Node) -> None:
        self[v] = False

    def take(self, keys: Column) -> list[Any]:
        return [self[key] for key in as_list(keys)]

    column = take

    def native_getitem(self, key: Node) -> Item:  # type: ignore[type-var]
        return self.values[key]  # type: ignore[no-any-return]

    def native_setitem(self, key: Node, item: Item) -> None:
        self.values[key] = item

    def native_position(self, key: Node) -> int:
        return key  # type: ignore[no-any-return]

    native_clear = None

    def load_arrays(self, contents: Contents, kinds: tuple[Kind, ...], room: Room) -> None:
        array = self.array
        if not (array.ndim == 1 or array.flags.c_contiguous):
            raise NotNative("the caller's array is not contiguous")
        if array.dtype.kind == "f" and array.itemsize < 8:
            raise NotNative(f"the caller's array of {array.dtype} would round what is written to it")
        self.values, self.kinds = buffer(array.reshape(-1)), kinds

    def _outward(self, _: object) -> object:
        return self.array

    def export(self) -> Contents:
        pass

    def take_objects(self, contents: Contents) -> None:
        pass

    def clear(self) -> None:
        pass


class SuppliedLengths(Part):
    """A mapping by label, in which a node that is absent is infinitely far."""

    def __init__(self, mapping: MutableMapping[Any, Any], labels: Labels) -> None:
        self.mapping, self.label = mapping, labels.label

    def __getitem__(self, v: Node) -> Any:
        return self.mapping.get(self.label(v), float("inf"))

    def __setitem__(self, v: Node, length: Any) -> None:
        self.mapping[self.label(v)] = length

    def take(self, nodes: Column) -> list[Any]:
        return [self[v] for v in as_list(nodes)]

    column = take


class MirroredLengths(Lengths):
    """Also writes each length through an accessor, which cannot be asked for one that has not been written."""

    def __init__(self, mirror: Reader) -> None:
        super().__init__()
        self.mirror = mirror

    def __setitem__(self, v: Node, length: Any) -> None:
        self.mirror.set(v, v, NOWHERE, length)
        self.values[v] = length


class SuppliedMarks(Part):
    """A set, or anything that gives a truth value for each node and can be written to."""

    def __init__(self, storage: Any, graph: Adapter) -> None:
        self.marked, self.labels = storage, graph.labels
        self.reader = None if isinstance(storage, MutableSet | dict) else node_reader(storage, graph)

    def __contains__(self, v: Node) -> bool:
        if self.reader:
            return bool(self.reader.get(v, v, NOWHERE))
        label = self.labels.label(v)
        return bool(self.marked.get(label) if isinstance(self.marked, dict) else label in self.marked)

    def add(self, v: Node) -> None:
        self.put(v, True)

    def discard(self, v: Node) -> None:
        self.put(v, False)

    def _outward(self, _: object) -> object:
        return self.marked

    def put(self, v: Node, marked: bool) -> None:
        if self.reader:
            self.reader.set(v, v, NOWHERE, marked)
        elif isinstance(self.marked, dict):
            self.marked[self.labels.label(v)] = marked
        else:
            (self.marked.add if marked else self.marked.discard)(self.labels.label(v))


def supplied_marks(storage: Any, graph: Adapter) -> SuppliedArray | SuppliedMarks:
    if hasattr(storage, "dtype") and not (storage.dtype == bool and storage.flags.writeable):
        raise GraphError("an array of marks must be writable and hold bool")
    if isinstance(storage, Set | Mapping | tuple) and not isinstance(storage, MutableSet | MutableMapping):
        raise GraphError(f"the marks must be writable, and a {type(storage).__name__} is not: use a set or a dict")
    return SuppliedArray(storage, graph) if is_array(storage) else SuppliedMarks(storage, graph)


def is_array(value: object) -> bool:
    return any(cls.__name__ == "ndarray" for cls in type(value).__mro__)


class _Container(Native):
    """It compiles if the caller's container is a `Native` part and the labels are consecutive integers."""

    fields = ("container", "labels")
    needs: ClassVar[tuple[str, ...]]

    def __init__(self, container: Any, labels: Labels) -> None:
        if missing := [name for name in (*self.needs, "__len__") if not hasattr(container, name)]:
            raise GraphError(
                f"the search needs {', '.join(missing)} of its container, which {type(container).__name__} lacks"
            )
        self.container, self.labels = container, labels

    def _outward(self, _: object) -> object:
        return self.container

    def __len__(self) -> int:
        return len(self.container)

    def __bool__(self) -> bool:
        return len(self.container) > 0


class SuppliedStack(_Container):
    needs: ClassVar[tuple[str, ...]] = ("append", "pop", "clear")
    admit, prefetch = Frontier.admit, Frontier.prefetch
    waiting = _Container.__bool__

    def append(self, v: Node) -> None:
        self.container.append(self.labels.label(v))

    def pop(self) -> Node:
        return self.labels.find(self.container.pop())

    take = pop

    def __iter__(self) -> Iterator[Node]:
        return map(self.labels.find, self.container)

    def pending(self) -> list[Node]:
        return list(self)[::-1]

    def clear(self) -> None:
        self.container.clear()


class SuppliedDeque(SuppliedStack):
    needs = ("append", "popleft", "clear")

    def take(self) -> Node:
        return self.labels.find(self.container.popleft())

    def pending(self) -> list[Node]:
        return list(self)


class SuppliedQueue(_Container):
    """A priority queue."""

    needs = ("push", "pop")
    container: Queue

    def __init__(self, container: Queue, labels: Labels, tag: Callable[[Node], Node] | None = None) -> None:
        super().__init__(container, labels)
        self.tag = tag

    def push(self, key: Any, v: Node) -> None:
        self.container.push(key, self.labels.label(v))

    _restore = push

    def pop(self) -> tuple[Any, Node]:
        key, v = self.native_pop()
        return key, self.tag(v) if self.tag else v

    def native_pop(self) -> tuple[Any, Node]:
        key, label = self.container.pop()
        return key, self.labels.find(label)

    def _fill(self, keys: list[Any], nodes: list[Node]) -> None:
        self.clear()
        for key, v in zip(keys, nodes, strict=True):
            self.push(key, v)

    def clear(self) -> None:
        while len(self.container):
            self.container.pop()
