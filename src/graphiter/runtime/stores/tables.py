"""Sequences of any items, which reuse their room and grow in native code: a table, a stack and a deque."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, Generic, Self

from graphiter.core.buffers import as_list
from graphiter.core.primitives import first, grown
from graphiter.runtime.encoding import Column, Room, kind_of_value
from graphiter.runtime.kinds import NOTHING, Kind, unified
from graphiter.runtime.stores.store import Celled, Contents, Item, Store, put_first, unfilled

_FIRST_ROOM = 1024


def in_object_form(name: str) -> Any:
    """A method for Python to call on an array form, as a caller does on its own store. The run sees the change."""

    def method(self: Store, *arguments: object) -> object:
        self.load(self.export())
        return getattr(self, name)(*arguments)

    return method


class _Sequence(Store, Generic[Item]):
    steady = ("items",)
    declared: tuple[Kind, ...] | None = None
    holds_anything = True
    container: ClassVar[type] = list
    _filled_by: ClassVar[tuple[str, int]] = ("append", 0)
    """The method that adds an item, and the position of the constructor's argument that gives the first ones."""
    _moves: ClassVar[bool] = True
    """Native code can `exchange` what two of them hold."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        self.items: Any = self.container(items)

    def append(self, item: Item) -> None:
        self.items.append(item)

    def extend(self, items: Iterable[Item]) -> None:
        self.items.extend(self.items if items is self else items)

    def pop(self) -> Item:
        """Remove the last item, and return it."""
        return self.items.pop()  # type: ignore[no-any-return]

    def __getitem__(self, at: int) -> Item:
        return self.items[at]  # type: ignore[no-any-return]

    def __setitem__(self, at: int, item: Item) -> None:
        self.items[at] = item

    def __len__(self) -> int:
        return len(self.items)

    def __bool__(self) -> bool:
        return bool(self.items)

    def __iter__(self) -> Iterator[Item]:
        items: Iterable[Item] = self.items
        return iter(items)

    def clear(self) -> None:
        self.items.clear()

    def __repr__(self) -> str:
        name = (self.object_form or type(self)).__name__
        return f"{name}({list(self)!r})" if len(self) <= 20 else f"<{name} of {len(self)} items>"

    def least_kinds(self, contents: Contents) -> tuple[Kind, ...]:
        kind = NOTHING
        for other in set(map(kind_of_value, as_list(contents))) if contents is not None else ():
            kind = unified(kind, other, tagged=False) or kind
        return self.declared or (kind,)

    def export(self) -> Contents:
        return list(self.items)

    def take_objects(self, contents: Contents) -> None:
        self.items = self.container(as_list(contents))


class _ArraySequence(_Sequence[Item], Celled):
    mutable: ClassVar[tuple[str, ...]] = ("items", "count")
    growing = ("items",)
    unchecked = ("items",)  # each position is tested against `count`, which never passes the length
    native_extend = None
    append, extend, pop, __setitem__ = map(in_object_form, ("append", "extend", "pop", "__setitem__"))
    count: int

    def take_arrays(self, contents: Contents, room: Room) -> None:
        (kind,), self.room = self.kinds, room
        self.new_cells()
        self.items = unfilled(max(self.first_room(room), 1 << len(contents).bit_length()), room.dtype(kind))
        put_first(self.items, room.array(kind, contents))
        self.count = len(contents)

    def first_room(self, room: Room) -> int:
        return _FIRST_ROOM

    def native_position(self, at: int) -> int:
        """Where the item lies in the array."""
        at += self.count if at < 0 else 0
        if not 0 <= at < self.count:
            self.refuse()
        return at

    def native_getitem(self, at: int) -> Item:
        return self.items[self.native_position(at)]  # type: ignore[no-any-return]

    def native_setitem(self, at: int, item: Item) -> None:
        self.items[self.native_position(at)] = item

    def slot(self, at: int) -> int:
        return at

    def widen(self) -> None:
        self.items = grown(self.items)

    def native_exchange(self, other: Self) -> None:
        most = max(self.count, other.count)
        while len(self.items) < most:
            self.widen()
        while len(other.items) < most:
            other.widen()
        for at in range(most):
            mine, theirs = self.slot(at), other.slot(at)
            self.items[mine], other.items[theirs] = other.items[theirs], self.items[mine]
        self.count, other.count = other.count, self.count

    def __len__(self) -> int:
        return self.count

    def __bool__(self) -> bool:
        return self.count > 0

    def clear(self) -> None:
        self.count = 0

    def __getitem__(self, at: int) -> Item:
        return self.room.reader(self.kinds[0])(self.native_getitem(at))  # type: ignore[no-any-return]

    def __iter__(self) -> Iterator[Item]:
        return iter(as_list(self.export()))


class Table(_Sequence[Item]):
    """A list of records: `append`, `extend`, `pop`, `table[i]`, `len`, `clear`, `sort`, and a loop over it.

    Natively an item is what a `NodeMap` can hold.
    """

    def sort(self) -> None:
        """Order numbers by their value, and tuples by their first entry alone. Equal ones keep their order."""
        self.items.sort(key=first)

    def _firsts(self) -> Column:
        """The first entry of each tuple."""
        return [item[0] for item in self.items]


class ArrayTable(_ArraySequence[Item], Table[Item], form_of=Table):
    sort = in_object_form("sort")

    def native_append(self, item: Item) -> None:
        if self.count == len(self.items):
            self.items = grown(self.items)
        self.items[self.count] = item
        self.count += 1

    def native_pop(self) -> Item:
        if not self.count:
            self.refuse()
        self.count -= 1
        return self.items[self.count]  # type: ignore[no-any-return]

    def native_sort(self) -> None:
        """A merge sort, back and forth between the items and the room behind them."""
        count = self.count
        for at in range(count):
            if first(self.items[at]) != first(self.items[at]):  # with NaN, each method has an order of its own
                self.refuse()
        if 2 * count > len(self.items):
            self.items = grown(self.items)
        items, source, target, width = self.items, 0, count, 1
        while width < count or source:
            for start in range(0, count, 2 * width):
                a, middle = source + start, source + min(start + width, count)
                b, stop = middle, source + min(start + 2 * width, count)
                for at in range(target + start, target + stop - source):
                    takes_b = a == middle or (b < stop and first(items[b]) < first(items[a]))
                    items[at] = items[b if takes_b else a]
                    a, b = a + (not takes_b), b + takes_b
            source, target, width = target, source, 2 * width

    def _firsts(self) -> Column:
        return self.items.obj[: self.count]["f0"] if self.count else []

    def export(self) -> Contents:
        return self.room.column(self.kinds[0], self.items.obj[: self.count])


class Stack(Table[Item]):
    """A table that is used from its end: `append`, `pop`, and `stack[-1]` for the top."""


class ArrayStack(ArrayTable[Item], Stack[Item], form_of=Stack):
    pass


class Deque(_Sequence[Item]):
    """A queue with two ends: `append`, `appendleft`, `pop`, `popleft`, `deque[i]`, `len` and `clear`."""

    container = deque

    def appendleft(self, item: Item) -> None:
        self.items.appendleft(item)

    def popleft(self) -> Item:
        """Remove the first item, and return it."""
        return self.items.popleft()  # type: ignore[no-any-return]


class ArrayDeque(_ArraySequence[Item], Deque[Item], form_of=Deque):
    """A ring, whose length is a power of two."""

    mutable = ("items", "count", "head")
    native_iter = None
    appendleft, popleft = map(in_object_form, ("appendleft", "popleft"))
    head: int

    def slot(self, at: int) -> int:
        return (self.head + at) & (len(self.items) - 1)

    def native_position(self, at: int) -> int:
        at += self.count if at < 0 else 0
        if not 0 <= at < self.count:
            self.refuse()
        return self.slot(at)

    def widen(self) -> None:
        length = len(self.items)
        self.items = grown(self.items)
        for at in range(self.head):
            self.items[length + at] = self.items[at]

    def make_room(self) -> None:
        if self.count == len(self.items):
            self.widen()

    def native_append(self, item: Item) -> None:
        self.make_room()
        self.items[self.slot(self.count)] = item
        self.count += 1

    def native_appendleft(self, item: Item) -> None:
        self.make_room()
        self.items[self.slot(-1)] = item
        self.head = self.slot(-1)
        self.count += 1

    def native_pop(self) -> Item:
        item: Item = self.items[self.native_position(-1)]
        self.count -= 1
        return item

    def native_popleft(self) -> Item:
        item: Item = self.items[self.native_position(0)]
        self.head = self.slot(1)
        self.count -= 1
        return item

    def export(self) -> Contents:
        import numpy as np

        places = (self.head + np.arange(self.count)) & (len(self.items) - 1)
        return self.room.column(self.kinds[0], self.items.obj[places])
