"""Lists with room for each node once, which graphiter's own algorithms keep as records, queues and stacks."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar

from graphiter.core.buffers import as_list, buffer
from graphiter.core.compilable import Native
from graphiter.core.handles import Node
from graphiter.runtime.encoding import Column, Room
from graphiter.runtime.kinds import COUNT, NODE
from graphiter.runtime.stores.store import Celled, Contents, Store, put_first, unfilled

Item = Node  # the mark that `store.Item` describes


class NodeList(Store):
    """`take` reads from the front and removes nothing, so a queue is also the record of all that it held."""

    steady = ("items",)
    declared = (NODE,)

    def __init__(self) -> None:
        self.items: Any = []
        self.taken = 0
        self.drop_index()

    def drop_index(self) -> None:
        self.indexed = 0
        self.members: Any = None
        self.places: dict[Node, int] = {}

    def append(self, v: Node) -> None:
        self.items.append(v)

    def pop(self) -> Node:
        return self.items.pop()

    def __getitem__(self, at: int) -> Node:
        return self.items[at]

    def __len__(self) -> int:
        return len(self.items)

    def __bool__(self) -> bool:
        return bool(self.items)

    def __iter__(self) -> Iterator[Node]:
        return iter(self.items)  # type: ignore[no-any-return]

    def waiting(self) -> bool:
        return self.taken < len(self.items)

    def take(self) -> Node:
        self.taken += 1
        return self.items[self.taken - 1]

    def pending(self) -> Column:
        """The nodes that have not been taken, next first."""
        return self.part(self.taken)

    def last(self) -> Node:
        return self.items[-1]

    def empty(self) -> None:
        """`clear` for algorithms. It is not for a list that is asked what it `holds`."""
        self.items.clear()
        self.taken = 0

    def part(self, start: int = 0, stop: int | None = None) -> Column:
        """A list, or a view of the array."""
        return self.items[start:stop]

    def snapshot(self) -> Column:
        """The nodes so far of a list that only grows, safe from `clear`."""
        return self.items.copy()

    def holds(self, v: Node) -> bool:
        """For a list that only grows. The set behind it is built when asked, so that algorithms do not pay."""
        if self.members is None:
            self.members = set()
        if self.indexed < len(self.items):
            self.members.update(self.items[self.indexed :])
            self.indexed = len(self.items)
        return v in self.members

    def index(self, v: Node) -> int | None:
        """Where `v` stands in a list that only grows."""
        known = len(self.places)
        self.places.update(zip(as_list(self.part(known)), range(known, len(self)), strict=True))
        return self.places.get(v)

    def export(self) -> Contents:
        return self.part().copy(), self.taken

    def take_objects(self, contents: Contents) -> None:
        self.items, self.taken = as_list(contents[0]), contents[1]
        self.drop_index()

    def clear(self) -> None:
        self.empty()
        self.drop_index()


class ArrayNodeList(NodeList, Celled, form_of=NodeList):
    fields = ("items",)
    mutable: ClassVar[tuple[str, ...]] = ("count", "taken")
    extents: ClassVar[tuple[tuple[str, str, int, int], ...]] = (("items", "nodes", 1, 0),)
    spare = 0
    count: int

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.new_cells()
        self.items, self.lent = unfilled(room.size + self.spare, room.dtypes["node"]), False
        if len(contents[0]):
            put_first(self.items, room.array(NODE if len(contents[0]) <= room.size else ("nothing",), contents[0]))
            self.count, self.taken = len(contents[0]), contents[1]
        self.drop_index()

    def append(self, v: Node) -> None:
        self.items[self.count] = v
        self.count += 1

    def pop(self) -> Node:
        v = self.items[self.count - 1]
        self.count -= 1
        return v

    def __len__(self) -> int:
        return self.count

    def __bool__(self) -> bool:
        return self.count > 0

    def __iter__(self) -> Iterator[Node]:
        return iter(as_list(self.part()))

    def native_getitem(self, at: int) -> Item:
        return self.items[at]

    def waiting(self) -> bool:
        return self.taken < self.count

    def last(self) -> Node:
        return self.items[self.count - 1]

    def empty(self) -> None:
        self.count = self.taken = 0

    def part(self, start: int = 0, stop: int | None = None) -> Column:
        return self.items.obj[: self.count][start:stop]

    def snapshot(self) -> Column:
        self.lent = True
        return self.part()

    def holds(self, v: Node) -> bool:
        if self.members is None and self.count < 4096:  # a short list is not worth an array for all nodes
            return v in self.part()
        if self.members is None:
            self.members = memoryview(bytearray(len(self.items)))
        if self.indexed < self.count:
            import numpy as np

            np.asarray(self.members)[self.part(self.indexed)] = 1
            self.indexed = self.count
        return bool(self.members[v])

    def clear(self) -> None:
        if self.lent:
            self.items, self.lent = buffer(self.items.obj.copy()), False
        super().clear()


class Positions(NodeList):
    """A list of places in such a list."""

    declared = (COUNT,)


class ArrayPositions(ArrayNodeList, Positions, form_of=Positions):
    def pop(self) -> int:
        self.count -= 1
        return self.items[self.count]  # type: ignore[no-any-return]

    def last(self) -> int:
        return self.items[self.count - 1]  # type: ignore[no-any-return]


class GivenNodes(Store):
    """A list of nodes that an algorithm only reads, such as its sources or all nodes of the graph."""

    steady = ("items",)
    declared = (NODE,)

    def __init__(self, handles: Any) -> None:
        self.refill(handles)

    def refill(self, handles: Any) -> None:
        """The run must then be laid out anew."""
        self.items: Sequence[Node] = handles if isinstance(handles, range) else as_list(handles)
        self.count = len(self.items)
        if self.object_form:
            self.load_arrays(None, self.kinds, self.room)

    def _arguments(self) -> tuple[object, ...]:
        return (self.items,)

    def __getitem__(self, at: int) -> Node:
        return self.items[at]

    def __len__(self) -> int:
        return self.count

    def __iter__(self) -> Iterator[Node]:
        return iter(self.items)

    def export(self) -> Contents:
        """Nothing: whoever makes the run makes the list."""

    def take_objects(self, contents: Contents) -> None:
        pass

    def load_arrays(self, contents: Contents, kinds: tuple[Any, ...], room: Room) -> None:
        self.room, is_all = room, isinstance(self.items, range) and self.items == range(self.count)
        self.__class__, self.kinds = FirstNodes if is_all else ListedNodes, kinds
        if not is_all:
            self.nodes = unfilled(self.count, room.dtypes["node"])
            put_first(self.nodes, room.positions(self.items))

    def clear(self) -> None:
        pass


class ListedNodes(GivenNodes, Native, form_of=GivenNodes):
    fields: ClassVar[tuple[str, ...]] = ("nodes", "count")

    def native_getitem(self, at: int) -> Item:
        return self.nodes[at]


class FirstNodes(ListedNodes, form_of=GivenNodes):
    fields = ("count",)

    def native_getitem(self, at: int) -> Item:
        return at
