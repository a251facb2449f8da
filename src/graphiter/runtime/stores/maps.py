"""Stores that hold something for each node or edge."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Iterator
from typing import TYPE_CHECKING, Any, ClassVar, Generic, NoReturn, Self

from graphiter.core.buffers import as_list
from graphiter.core.compilable import Native
from graphiter.core.errors import GraphError, NotNative
from graphiter.core.handles import NOWHERE, Node
from graphiter.core.primitives import prefetch
from graphiter.runtime.encoding import Column, Room, kind_of_value
from graphiter.runtime.kinds import COUNT, EDGE, NODE, NODE_OR_NOWHERE, Kind, unified
from graphiter.runtime.stores.store import Contents, Item, Store, filled, put_at

if TYPE_CHECKING:
    from graphiter.core.protocols import Adapter

_MOST_EDGES = 2**31


class NodeMap(Store, Generic[Item]):
    """A value for each node, which is `default` until it is set: `distance[v]`, and `distance[v] = d`.

    Natively a value is a number, a node, an edge, None, a string of the text, an iterator, or a tuple of these.
    """

    steady: ClassVar[tuple[str, ...]] = ("values", "default")
    keys_are: ClassVar[Kind] = NODE
    declared: tuple[Kind, ...] | None = None
    holds_anything: ClassVar[bool] = True
    _moves: ClassVar[bool] = True

    def __init__(self, graph: Adapter | None, default: Item) -> None:
        if not isinstance(default, Hashable):
            raise GraphError(f"all keys would share the one {type(default).__name__} that is given as the default")
        self.values: Any = {}
        self.default = default

    def _arguments(self) -> tuple[object, ...]:
        return None, self.default

    def __getitem__(self, key: Node) -> Item:
        return self.values.get(key, self.default)  # type: ignore[no-any-return]

    def __setitem__(self, key: Node, item: Item) -> None:
        self.values[key] = item

    def __iter__(self) -> NoReturn:
        raise GraphError(f"a {type(self).__name__} has every key: loop over the graph, or compare with the default")

    def take(self, keys: Column) -> list[Item]:
        """The values of many keys."""
        values, default = self.values, self.default
        return [values.get(key, default) for key in as_list(keys)]

    def column(self, keys: Column) -> Column:
        """The same, as an array if that is faster."""
        return self.take(keys)

    def least_kinds(self, contents: Contents) -> tuple[Kind, ...]:
        kind = kind_of_value(self.default)
        for other in set(map(kind_of_value, as_list(contents[1]))) if contents else ():
            kind = unified(kind, other, tagged=False) or kind
        return self.declared or (kind,)

    def export(self) -> Contents:
        held = {key: value for key, value in self.values.items() if value is not self.default}
        return list(held), list(held.values())

    def take_objects(self, contents: Contents) -> None:
        self.values = dict(zip(*map(as_list, contents), strict=True))

    def clear(self) -> None:
        """Give every key the default again."""
        self.values.clear()


class ArrayNodeMap(NodeMap[Item], Native, form_of=NodeMap):
    fields: ClassVar[tuple[str, ...]] = ("values", "blank")
    extents: ClassVar[tuple[tuple[str, str, int, int], ...]] = (("values", "nodes", 1, 0),)

    def length(self, room: Room) -> int:
        return room.size

    def take_arrays(self, contents: Contents, room: Room) -> None:
        (kind,), self.room = self.kinds, room
        self.blank, self.read = room.item(kind, self.default), room.reader(kind)
        self.values = filled(self.length(room), self.blank, room.dtype(kind))
        if len(contents[0]):
            put_at(self.values, room.positions(contents[0], self.keys_are), room.array(kind, contents[1]))

    def native_getitem(self, key: Node) -> Item:
        return self.values[key]  # type: ignore[no-any-return]

    def native_setitem(self, key: Node, item: Item) -> None:
        self.values[key] = item

    def native_position(self, key: Node) -> int:
        return key  # type: ignore[no-any-return]

    def native_clear(self) -> None:
        for key in range(len(self.values)):
            self.values[key] = self.blank

    def native_exchange(self, other: Self) -> None:
        for key in range(len(self.values)):
            self.values[key], other.values[key] = other.values[key], self.values[key]

    def __getitem__(self, key: Node) -> Item:
        return self.read(self.values[key])  # type: ignore[no-any-return]

    def __setitem__(self, key: Node, item: Item) -> None:
        try:
            self.values[key] = self.room.item(self.kinds[0], item)
        except NotNative:  # the run sees this when it goes on
            self.load(self.export())
            self[key] = item

    def take(self, keys: Column) -> list[Item]:
        return as_list(self.column(keys))

    def column(self, keys: Column) -> Column:
        return self.room.column(self.kinds[0], self.values.obj[keys])

    def export(self) -> Contents:
        import numpy as np

        array = self.values.obj
        (keys,) = (array != np.array(self.blank, array.dtype)).nonzero()
        return self.room.column(self.keys_are, keys), self.column(keys)

    def clear(self) -> None:
        self.values.obj.fill(self.blank)

    def forget(self, nodes: Column) -> None:
        self.values.obj[nodes] = self.blank


class EdgeMap(NodeMap[Item]):
    """A value for each edge, as a `NodeMap` has for each node. An edge is the same key from both its ends."""

    keys_are = EDGE


class ArrayEdgeMap(ArrayNodeMap[Item], EdgeMap[Item], form_of=EdgeMap):
    extents = ()

    def length(self, room: Room) -> int:
        if room.edges is None or room.edges > _MOST_EDGES:
            raise NotNative("the graph has too many edges for an array with a value for each")
        return room.edges


class _OwnMap(NodeMap[Item]):
    """One that only graphiter's own algorithms keep."""

    holds_anything = False

    def _arguments(self) -> tuple[object, ...]:
        return ()


class Lengths(_OwnMap[Any]):
    """The distances of a path search, at first infinite."""

    def __init__(self) -> None:
        super().__init__(None, math.inf)

    def export(self) -> Contents:
        return list(self.values), list(self.values.values())


class ArrayLengths(ArrayNodeMap[Any], Lengths, form_of=Lengths):
    def native_setitem(self, key: Node, item: Item) -> None:
        """The search will come to the node's neighbours later, and these tend to lie in the next cache lines."""
        self.values[key] = item
        prefetch(self.values, key + 8)
        prefetch(self.values, key - 8)


class Counts(_OwnMap[int]):
    """A whole number for each node, no larger than twice the number of nodes or edges. It takes half the room."""

    declared = (COUNT,)

    def __init__(self, default: int = 0) -> None:
        super().__init__(None, default)

    def _arguments(self) -> tuple[object, ...]:
        return (self.default,)

    def __contains__(self, v: Node) -> bool:
        """Whether it has been set, provided that it is never set to the default."""
        return v in self.values

    def nodes_with(self, value: int) -> Column:
        """The nodes that hold a value other than the default."""
        return [v for v, each in self.values.items() if each == value]


class ArrayCounts(ArrayNodeMap[int], Counts, form_of=Counts):
    def __contains__(self, v: Node) -> bool:
        return self.values[v] != self.blank  # type: ignore[no-any-return]

    def nodes_with(self, value: int) -> Column:
        return (self.values.obj == value).nonzero()[0]


class Links(_OwnMap[Node]):
    """A node for each node, at first NOWHERE."""

    declared = (NODE_OR_NOWHERE,)

    def __init__(self) -> None:
        super().__init__(None, NOWHERE)

    def has(self, v: Node) -> bool:
        return v in self.values

    def discard(self, v: Node) -> None:
        self.values.pop(v, None)


class ArrayLinks(ArrayNodeMap[Node], Links, form_of=Links):
    fields = ("values",)

    def __getitem__(self, v: Node) -> Node:
        w = self.values[v]
        return NOWHERE if w == -1 else self.room.node(w)

    def __setitem__(self, v: Node, w: Node) -> None:
        self.values[v] = -1 if w is NOWHERE else w

    def has(self, v: Node) -> bool:
        return self.values[v] >= 0  # type: ignore[no-any-return]

    def discard(self, v: Node) -> None:
        self.values[v] = -1

    def native_clear(self) -> None:
        for v in range(len(self.values)):
            self.values[v] = -1


class NodeSet(Store):
    """A set of nodes: `add(v)`, `discard(v)`, `clear()` and `v in marks`. Only the interpreter can count or list it."""

    steady = ("marked",)
    _filled_by: ClassVar[tuple[str, int]] = ("add", 1)
    _moves: ClassVar[bool] = True

    def __init__(self, graph: Adapter | None = None, nodes: Iterable[Node] = ()) -> None:
        if graph is not None and not hasattr(graph, "handles"):
            raise GraphError("a NodeSet takes the graph first: write NodeSet(graph, nodes)")
        self.marked: Any = set(nodes)

    def __contains__(self, v: Node) -> bool:
        return v in self.marked

    def add(self, v: Node) -> None:
        self.marked.add(v)

    def discard(self, v: Node) -> None:
        self.marked.discard(v)

    def __iter__(self) -> Iterator[Node]:
        return iter(as_list(self.export()))

    def __len__(self) -> int:
        return len(self.marked)

    def export(self) -> Contents:
        return list(self.marked)

    def take_objects(self, contents: Contents) -> None:
        self.marked = set(as_list(contents))

    def clear(self) -> None:
        self.marked.clear()


class ArrayNodeSet(NodeSet, Native, form_of=NodeSet):
    fields = ("marked",)
    extents = (("marked", "nodes", 1, 0),)
    native_len = native_iter = native_bool = None

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.room, self.marked = room, filled(room.size, False, bool)
        if len(contents):
            nodes = room.positions(contents)
            put_at(self.marked, nodes, [True] * len(nodes) if len(nodes) <= 8 else True)

    def __contains__(self, v: Node) -> bool:
        return self.marked[v]  # type: ignore[no-any-return]

    def add(self, v: Node) -> None:
        self.marked[v] = True

    def discard(self, v: Node) -> None:
        self.marked[v] = False

    def native_clear(self) -> None:
        for v in range(len(self.marked)):
            self.marked[v] = False

    def native_exchange(self, other: Self) -> None:
        for v in range(len(self.marked)):
            self.marked[v], other.marked[v] = other.marked[v], self.marked[v]

    def __len__(self) -> int:
        return int(self.marked.obj.sum())

    def export(self) -> Contents:
        return self.room.column(NODE, self.marked.obj.nonzero()[0])

    def clear(self) -> None:
        self.marked.obj.fill(False)

    def forget(self, nodes: Column) -> None:
        self.marked.obj[nodes] = False
