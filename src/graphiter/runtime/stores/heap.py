"""The priority queue. Equal keys leave in the order of their pushing, so that both engines, and all structures with
the same edges in the same order, find the same paths.
"""

from __future__ import annotations

from heapq import heappop, heappush
from itertools import count
from operator import ne
from typing import Any, Generic

from graphiter.core.buffers import Buffer, as_list
from graphiter.core.errors import NotNative
from graphiter.core.handles import Node
from graphiter.core.primitives import grown
from graphiter.runtime.encoding import Room, kind_of_value
from graphiter.runtime.kinds import FLOAT, INT, NODE, NOTHING, Kind, unified
from graphiter.runtime.stores.buckets import MOST_NODES, Buckets
from graphiter.runtime.stores.store import Contents, Item, Key, Store, put_first, unfilled
from graphiter.runtime.stores.tables import in_object_form


class Heap(Store, Generic[Key, Item]):
    """A priority queue: `push(key, item)`, `pop()`, `least()`, `len` and `clear`. Items are never compared.

    An item that is pushed again has two entries. Natively a key is a number, and an item what a `NodeMap` can hold.
    """

    steady = ("entries", "tickets")
    declared: tuple[Kind, ...] | None = None
    sheds = False
    """Whether its items are nodes, and all entries of a node but the least may be dropped at any time."""

    @property
    def holds_anything(self) -> bool:  # type: ignore[override]
        return not self.sheds

    def __init__(self) -> None:
        self.entries: list[tuple[Key, int, Item]] = []
        self.tickets = count()

    def push(self, key: Key, item: Item) -> None:
        heappush(self.entries, (key, next(self.tickets), item))

    def pop(self) -> tuple[Key, Item]:
        """Remove the entry with the least key, and return it as `(key, item)`."""
        key, _, item = heappop(self.entries)
        return key, item

    def least(self) -> Key:
        """The key that `pop` would give."""
        return self.entries[0][0]

    def _restore(self, key: Key, item: Item) -> None:
        """Undo the last `pop`."""
        heappush(self.entries, (key, -1, item))

    def __len__(self) -> int:
        return len(self.entries)

    def __bool__(self) -> bool:
        return bool(self.entries)

    def clear(self) -> None:
        self.entries.clear()

    def _fill(self, keys: list[Key], items: list[Item]) -> None:
        """Replace the entries with these, which are in order."""
        self.entries[:] = zip(keys, self.tickets, items)  # noqa: B905

    def least_kinds(self, contents: Contents) -> tuple[Kind, ...]:
        kinds = [INT, NODE if self.sheds else NOTHING]
        for at, column in enumerate(contents or ()):
            for other in set(map(kind_of_value, as_list(column))):
                kinds[at] = unified(kinds[at], other, tagged=False) or kinds[at]
        return self.declared or tuple(kinds)

    def export(self) -> Contents:
        """The keys and the items, in the order in which they would be popped."""
        entries = sorted(self.entries)
        return [entry[0] for entry in entries], [entry[2] for entry in entries]

    def take_objects(self, contents: Contents) -> None:
        Heap.__init__(self)
        self._fill(*map(as_list, contents))

    def load_arrays(self, contents: Contents, kinds: tuple[Kind, ...], room: Room) -> None:
        self.__class__, self.kinds = ArrayNodeHeap if kinds[1] == NODE else ArrayHeap, kinds
        self.take_arrays(contents, room)


class ArrayNodeHeap(Buckets, Heap[Any, Any], form_of=Heap):
    """A node lies in the entry itself."""

    native_push, native_pop = Buckets.insert, Buckets.remove

    def push(self, key: Any, item: Any) -> None:
        """A caller may give its own heap what the arrays cannot hold."""
        self.insert(key, item) if self.sheds else in_object_form("push")(self, key, item)

    def pop(self) -> tuple[Any, Any]:
        return self.remove() if self.sheds else in_object_form("pop")(self)

    def take_arrays(self, contents: Contents, room: Room) -> None:
        if max(room.size, len(contents[0])) > MOST_NODES:
            raise NotNative("the native queue holds nodes below 2**31")
        self.room, self.entries = room, []
        self.allocate(0.0 if self.kinds[0] == FLOAT else 0, room.size)
        self._fill(*contents)

    def encoded_keys(self, keys: Any) -> Any:
        if any(map(ne, keys, keys)) if type(keys) is list else (keys != keys).any():
            raise NotNative("a key of the heap is NaN")
        return self.room.array(self.kinds[0], keys)

    def _fill(self, keys: list[Any], items: list[Any]) -> None:
        self.replace(self.encoded_keys(keys), self.room.positions(items))

    def export(self) -> Contents:
        keys, nodes = self.ordered()
        return self.room.column(self.kinds[0], keys), self.room.column(NODE, nodes)


class ArrayHeap(ArrayNodeHeap, form_of=Heap):
    """An entry holds the place of its item in `payload`. The first `spares` of `spare` are the places to use again."""

    mutable = (*Buckets.mutable, "payload", "filled", "spare", "spares")
    growing = ("payload", "spare")
    payload: Buffer
    spare: Buffer
    filled: int
    spares: int

    def _fill(self, keys: list[Any], items: list[Any]) -> None:
        self.payload = unfilled(max(2 * len(items), 1024), self.room.dtype(self.kinds[1]))
        self.spare = unfilled(len(self.payload), "int64")
        put_first(self.payload, self.room.array(self.kinds[1], items))
        self.replace(self.encoded_keys(keys), range(len(items)))
        self.filled, self.spares = len(items), 0

    def native_push(self, key: Key, item: Item) -> None:
        if self.spares:
            at = self.spare[self.spares - 1]
        else:
            at = self.filled
            if at == MOST_NODES:
                self.refuse()
            if at == len(self.spare):
                self.spare = grown(self.spare)
            if at == len(self.payload):
                self.payload = grown(self.payload)
        self.payload[at] = item
        self.insert(key, at)
        self.filled += not self.spares
        self.spares -= self.spares > 0

    def native_pop(self) -> tuple[Key, Item]:
        entry: tuple[Key, int] = self.remove()
        self.spare[self.spares] = entry[1]
        self.spares += 1
        return entry[0], self.payload[entry[1]]

    def native_clear(self) -> None:
        while self.total:
            self.remove()
        self.filled = self.spares = 0

    def export(self) -> Contents:
        keys, places = self.ordered()
        return self.room.column(self.kinds[0], keys), self.room.column(self.kinds[1], self.payload.obj[places])


def node_heap() -> Heap[Any, Node]:
    """The queue of a path search, whose memory stays in O(n) natively."""
    heap: Heap[Any, Node] = Heap()
    heap.sheds = True
    return heap
