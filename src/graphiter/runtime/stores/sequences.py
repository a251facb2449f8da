"""A list of nodes that serves as a record, a stack or a first-in first-out queue."""

from __future__ import annotations

from typing import Any, ClassVar

from graphiter.core.buffers import as_list, buffer
from graphiter.core.compilable import Native
from graphiter.core.handles import Node
from graphiter.runtime.stores.store import Stateless, Store, is_one, positions


class Sequence(Store):
    """`take` reads from the front and removes nothing, so a queue is also the record of all that it held."""

    steady = ("items",)
    taken: int
    indexed: int
    members: Any
    places: dict[Node, int]

    def __init__(self) -> None:
        self.items: Any = []
        self.clear()

    def append(self, v: Node) -> None:
        self.items.append(v)

    def admit(self, w: Node, v: Node, marks: Any, parent: Any) -> None:
        """Unless `w` is marked: mark it, make `v` its parent, and append it."""
        if not marks.has(w):
            marks.add(w)
            parent.set(w, v)
            self.append(w)

    def prefetch(self, graph: Any) -> None:
        """Hint that the edges of the waiting nodes will be read."""

    def pop(self) -> Node:
        return self.items.pop()

    def get(self, index: int) -> Node:
        return self.items[index]

    def size(self) -> int:
        return len(self.items)

    def waiting(self) -> bool:
        return self.taken < len(self.items)

    def take(self) -> Node:
        self.taken += 1
        return self.items[self.taken - 1]

    def put_back(self, v: Node) -> None:
        """Undo the last `take`, which gave `v`."""
        self.taken -= 1

    def pending(self) -> Any:
        """The nodes that have not been taken, next first."""
        return self.part(self.taken)

    def last(self) -> Node:
        return self.items[-1]

    def empty(self) -> None:
        """`clear` for loops. It is not for a sequence that is asked what it `holds`."""
        self.items.clear()
        self.taken = 0

    def part(self, start: int = 0, stop: int | None = None) -> Any:
        """A list, or a view of the array."""
        return self.items[start:stop]

    def snapshot(self) -> Any:
        """The nodes so far of a sequence that only grows, safe from `clear`."""
        return self.items.copy()

    def holds(self, v: Node) -> bool:
        """For a sequence that only grows. The set behind it is built when asked, so that loops do not pay."""
        if self.indexed < len(self.items):
            self.members.update(self.items[self.indexed :])
            self.indexed = len(self.items)
        return v in self.members

    def index(self, v: Node) -> int | None:
        """Where `v` stands in a sequence that only grows."""
        known = len(self.places)
        self.places.update(zip(as_list(self.part(known)), range(known, self.size()), strict=True))
        return self.places.get(v)

    def export(self) -> Any:
        return self.part().copy(), self.taken

    def load(self, exported: Any) -> None:
        self.items.extend(as_list(exported[0]))
        self.taken = exported[1]

    def clear(self) -> None:
        self.items.clear()
        self.taken = 0
        self.indexed = 0
        self.members, self.places = set(), {}


class ArraySequence(Sequence, Native):
    fields = ("items",)
    mutable: ClassVar[tuple[str, ...]] = ("count", "taken")
    extents = (("items", "nodes", 1, 0),)
    lent = False
    count: int

    def __init__(self, array: Any) -> None:
        self.items = buffer(array)
        self.clear()

    def append(self, v: Node) -> None:
        self.items[self.count] = v
        self.count += 1

    def pop(self) -> Node:
        v = self.items[self.count - 1]
        self.count -= 1
        return v

    def size(self) -> int:
        return self.count

    def waiting(self) -> bool:
        return self.taken < self.count

    def last(self) -> Node:
        return self.items[self.count - 1]

    def empty(self) -> None:
        self.count = self.taken = 0

    def part(self, start: int = 0, stop: int | None = None) -> Any:
        return self.items.obj[: self.count][start:stop]

    def snapshot(self) -> Any:
        self.lent = True
        return self.part()

    def holds(self, v: Node) -> bool:
        if self.members is None and self.count < 4096:  # a short sequence is not worth an array for all nodes
            return v in self.part()
        if self.members is None:
            self.members = memoryview(bytearray(len(self.items)))
        if self.indexed < self.count:
            import numpy as np

            np.asarray(self.members)[self.part(self.indexed)] = 1
            self.indexed = self.count
        return bool(self.members[v])

    def load(self, exported: Any) -> None:
        self.count, self.taken = len(exported[0]), exported[1]
        if is_one(exported[0], len(self.items)):
            self.items[0] = exported[0][0]
        elif self.count:
            self.items.obj[: self.count] = positions(exported[0], len(self.items))

    def clear(self) -> None:
        if self.lent:
            self.items, self.lent = buffer(self.items.obj.copy()), False
        self.count = 0
        self.taken = self.indexed = 0
        self.members, self.places = None, {}


class Stack(Sequence):
    """`take` removes from the end."""

    def take(self) -> Node:
        return self.pop()

    def put_back(self, v: Node) -> None:
        self.append(v)

    def pending(self) -> Any:
        return self.part()[::-1]


class ArrayStack(Stack, ArraySequence):
    pass


class Taken(Stateless, Native):
    """The nodes taken from a queue, as a sequence that costs nothing to append them to."""

    def __init__(self, queue: Sequence) -> None:
        self.queue = queue

    def append(self, v: Node) -> None:
        pass

    def pop(self) -> Node:
        return self.queue.get(self.queue.taken - 1)

    def get(self, index: int) -> Node:
        return self.queue.get(index)

    def size(self) -> int:
        return self.queue.taken

    def part(self, start: int = 0, stop: int | None = None) -> Any:
        return self.queue.part(0, self.queue.taken)[start:stop]

    def snapshot(self) -> Any:
        return self.queue.snapshot()[: self.queue.taken]


class AllNodes(Store):
    """A given list of nodes as a queue. Only the number of nodes taken is state."""

    taken: int

    def __init__(self, handles: Any) -> None:
        self.items = handles
        self.count = len(handles)
        self.clear()

    def size(self) -> int:
        return self.count

    def get(self, index: int) -> Node:
        return self.items[index]

    def waiting(self) -> bool:
        return self.taken < self.count

    def take(self) -> Node:
        self.taken += 1
        return self.get(self.taken - 1)

    def put_back(self) -> None:
        """Undo the last `take`."""
        self.taken = max(self.taken - 1, 0)

    def export(self) -> Any:
        return self.taken

    def load(self, exported: Any) -> None:
        self.taken = exported

    def clear(self) -> None:
        self.taken = 0


class ListedNodes(AllNodes, Native):
    """The node list of an array graph that hides some positions."""

    fields: ClassVar[tuple[str, ...]] = ("items", "count")
    mutable = ("taken",)


class AllPositions(ListedNodes):
    fields = ("count",)

    def get(self, index: int) -> Node:
        return index
