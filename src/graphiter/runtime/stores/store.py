"""What every store offers besides the methods that algorithms call."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar, NoReturn, Self, TypeVar

from graphiter.core.buffers import Buffer, buffer
from graphiter.core.compilable import Native, Part, python_only
from graphiter.core.errors import NotNative
from graphiter.core.handles import Edge, Node
from graphiter.core.persistence import Persistent
from graphiter.runtime.kinds import Kind, Path

if TYPE_CHECKING:
    from graphiter.runtime.encoding import Column, Room

Item = TypeVar("Item")
"""In the annotations of a method that native code runs, it marks a value of the store's last kind."""
Key = TypeVar("Key")
"""The same for its first kind."""

Contents = Any
"""What a store exports: new lists, tuples and arrays. Pickles hold these, so their layout is a file format."""


class Store(Part, Persistent):
    """In native code, a method whose name begins with `native_` takes the place of the one without that prefix.

    It gets and gives items as they lie in the arrays. The methods for Python turn them into values.
    """

    _is_store: ClassVar[bool] = True
    array_form: ClassVar[type[Store] | None] = None
    object_form: ClassVar[type[Store] | None] = None
    declared: tuple[Kind, ...] | None = ()
    """The kinds of what it holds. If None, they are found from what an algorithm's text puts in."""
    kinds: tuple[Kind, ...] = ()
    """Those of the array form."""
    holds_anything: ClassVar[bool] = False
    """Whether its items may be iterators or a user's objects, of which a copy needs copies."""

    def __init_subclass__(cls, form_of: type[Store] | None = None, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.array_form, cls.object_form = None, form_of
        if form_of:
            form_of.array_form = cls.array_form = cls

    def export(self) -> Contents:
        raise NotImplementedError

    def take_objects(self, contents: Contents) -> None:
        """Replace what the object form holds."""
        raise NotImplementedError

    def take_arrays(self, contents: Contents, room: Room) -> None:
        """Replace what the array form holds, in arrays of its `kinds`. It may raise NotNative."""
        raise NotImplementedError

    def clear(self) -> None:
        """Become empty, and keep the memory."""
        raise NotImplementedError

    def forget(self, nodes: Column) -> None:
        """`clear`, given an array that holds every node which the run has touched."""
        self.clear()

    def reserve(self, work: int) -> int:
        """Tune itself between two slices of a native run. Returns how many edges the next one may read."""
        return work

    def least_kinds(self, contents: Contents) -> tuple[Kind, ...]:
        """The kinds that it needs before the text adds any. `contents` is None, unless the caller has filled it."""
        return self.declared or ()

    def load(self, contents: Contents) -> None:
        """Turn into the object form, with these contents."""
        if isinstance(self, Celled):
            self.settle()
        self.__class__ = self.object_form or type(self)
        self.take_objects(contents)

    def load_arrays(self, contents: Contents, kinds: tuple[Kind, ...], room: Room) -> None:
        """Turn into the array form. After NotNative, it must be loaded again."""
        if self.array_form is None:
            raise NotNative(f"a {type(self).__name__} has no form for native code", expected=True)
        self.__class__, self.kinds = self.array_form, kinds
        self.take_arrays(contents, room)

    def _arguments(self) -> tuple[object, ...]:
        """What makes an empty store like this one."""
        return ()

    def _saved(self) -> tuple[object, ...]:
        return self.export(), *self._arguments()

    @classmethod
    def _restored(cls, *saved: object) -> Self:
        self = (cls.object_form or cls)(*saved[1:])
        self.load(saved[0])
        return self  # type: ignore[return-value]


class Composite(Native):
    """Stores that belong together, in the attributes that its class annotates. One text serves both their forms."""

    _is_store: ClassVar[bool] = True

    def __init_subclass__(cls) -> None:
        cls.fields = tuple(dict.fromkeys([*cls.fields, *cls.__annotations__]))


def stores_in(holder: object, path: Path) -> list[tuple[Path, Store]]:
    if isinstance(holder, Store):
        return [(path, holder)]
    found: list[tuple[Path, Store]] = []
    for name in holder.fields if hasattr(holder, "_is_store") else ():  # type: ignore[attr-defined]
        if isinstance(part := getattr(holder, name), Store):
            found.append(((*path, name), part))
        elif hasattr(part, "_is_store"):
            found += stores_in(part, (*path, name))
    return found


def stores_of(holders: Mapping[str, object]) -> list[tuple[Path, Store]]:
    return [pair for name, holder in holders.items() for pair in stores_in(holder, (name,))]


class Dropped(Native):
    """Stands in for a tree, a map or a list that nobody will read."""

    def link(self, w: Node, v: Node, e: Edge) -> None:
        pass

    def __setitem__(self, v: Node, value: Node) -> None:
        pass

    def set_if(self, wanted: bool, v: Node, value: Node) -> None:
        pass

    def append(self, v: Node) -> None:
        pass

    def pop(self) -> None:
        pass


class Celled(Native):
    """An array form whose `mutable` fields lie in `cells`, which are words of the block that native code writes.

    So a call copies nothing in or out, and Ctrl-C cannot fall between the call and its effects. A field in `growing`
    is an array that native code may replace with a longer one: its cells are the address, the length, and whether
    native code has allocated it.
    """

    growing: ClassVar[tuple[str, ...]] = ()
    reals: ClassVar[tuple[str, ...]] = ()
    """The fields that hold floats."""
    cell_count: ClassVar[int] = 0
    cells: memoryview

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        cls.cell_count = 0
        for name in cls.mutable:
            made = _array_cell if name in cls.growing else _real_cell if name in cls.reals else _whole_cell
            setattr(cls, name, made(cls.cell_count, name))
            cls.cell_count += 3 if name in cls.growing else 1
        if cls.growing:
            cls.__del__ = cls.settle  # type: ignore[attr-defined]

    def new_cells(self) -> None:
        if "cells" in self.__dict__:
            self.settle()
        self.cells = memoryview(bytearray(8 * self.cell_count)).cast("q")

    def settle(self) -> None:
        """Take over the memory that native code has allocated, so that it is freed."""
        for name in self.growing:
            if name in self.__dict__ and len(self.__dict__.get("cells", ())) == self.cell_count:
                getattr(self, name)

    @python_only
    def refuse(self) -> NoReturn:
        raise IndexError(f"the {type(self).__name__.removeprefix('Array')} has no such item")


def _whole_cell(at: int, _: str) -> property:
    def put(self: Celled, value: int) -> None:
        self.cells[at] = value

    return property(lambda self: self.cells[at], put)


def _real_cell(at: int, _: str) -> property:
    def put(self: Celled, value: float) -> None:
        self.cells.cast("B").cast("d")[at] = value

    return property(lambda self: self.cells.cast("B").cast("d")[at], put)


def _array_cell(at: int, name: str) -> property:
    def get(self: Celled) -> Buffer:
        if self.cells[at + 2]:
            import numpy as np

            dtype, self.cells[at + 2] = self.__dict__[name].obj.dtype, 0
            put(self, buffer(np.asarray(_Allocated(self.cells[at], self.cells[at + 1] * dtype.itemsize)).view(dtype)))
        return self.__dict__[name]

    def put(self: Celled, items: Buffer) -> None:
        if self.cells[at + 2]:
            get(self)
        self.__dict__[name], cells = items, self.cells
        cells[at], cells[at + 1] = ctypes.addressof(ctypes.c_char.from_buffer(items.obj)), len(items)

    return property(get, put)


class _Allocated:
    """Memory from `PyMem_RawMalloc`, as an array. It is freed with the last view of it."""

    _free = ctypes.PYFUNCTYPE(None, ctypes.c_void_p)(("PyMem_RawFree", ctypes.pythonapi))

    def __init__(self, address: int, size: int) -> None:
        self.address = address
        self.__array_interface__ = {"version": 3, "data": (address, False), "shape": (size,), "typestr": "|u1"}

    def __del__(self) -> None:
        self._free(self.address)


def filled(length: int, item: object, dtype: Any) -> Buffer:
    import numpy as np

    if item == 0 and (type(item) is not float or str(item) != "-0.0"):
        return buffer(np.zeros(length, dtype))  # its pages cost nothing until they are touched
    array = np.empty(length, dtype)  # np.full takes twice as long on a small graph
    array.fill(item)
    return buffer(array)


def unfilled(length: int, dtype: Any) -> Buffer:
    import numpy as np

    return buffer(np.empty(length, dtype))


def put_at(items: Buffer, places: Any, values: Any) -> None:
    """`items[places] = values`. NumPy is slow to do so for the one or two items with which most runs begin."""
    if type(places) is list and type(values) is list and len(places) <= 8:
        for at, value in zip(places, values, strict=True):
            items[at] = value
    else:
        items.obj[places] = values


def put_first(items: Buffer, values: Any) -> None:
    if type(values) is list and len(values) <= 8:
        for at, value in enumerate(values):
            items[at] = value
    else:
        items.obj[: len(values)] = values
