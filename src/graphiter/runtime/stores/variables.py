"""A single value that outlasts one pass through an algorithm's text."""

from __future__ import annotations

from typing import Generic

from graphiter.core.compilable import Native
from graphiter.runtime.encoding import Room, kind_of_value
from graphiter.runtime.kinds import Kind
from graphiter.runtime.stores.store import Contents, Item, Store, filled


class Variable(Store, Generic[Item]):
    declared: tuple[Kind, ...] | None = None

    def __init__(self, default: Item) -> None:
        self.value = self.default = default

    def get(self) -> Item:
        return self.value

    def set(self, item: Item) -> None:
        self.value = item

    def least_kinds(self, contents: Contents) -> tuple[Kind, ...]:
        return self.declared or (kind_of_value(self.default),)

    def export(self) -> Contents:
        return self.get()

    def take_objects(self, contents: Contents) -> None:
        self.value = contents

    def clear(self) -> None:
        self.set(self.default)


class ArrayVariable(Variable[Item], Native, form_of=Variable):
    fields = unchecked = ("cell",)

    def take_arrays(self, contents: Contents, room: Room) -> None:
        self.room, self.cell = room, filled(1, room.item(self.kinds[0], contents), room.dtype(self.kinds[0]))

    def native_get(self) -> Item:
        return self.cell[0]  # type: ignore[no-any-return]

    def native_set(self, item: Item) -> None:
        self.cell[0] = item

    def get(self) -> Item:
        return self.room.reader(self.kinds[0])(self.cell[0])  # type: ignore[no-any-return]

    def set(self, item: Item) -> None:
        self.cell[0] = self.room.item(self.kinds[0], item)
