"""Takes a loop's arguments apart, into a shape that decides the machine code and the 64-bit words that it reads.

A shape is one of these tuples, and takes the words named after it, in order:

    ("int",) ("float",) ("bool",)                  the value
    ("buffer" | "array", dtype, ndim, contiguous, writable, checked, tie)
                                                   the address, the extents and, unless it is contiguous, the strides
    ("tuple", shapes)                              those of its items
    ("part", class or None, names, shapes)         those of its fields; the mutable ones lie in the state
    ("closure", text, names, shapes)               those of its captured values
    ("constant", value)                            none: it is None or a string
    ("same", number)                               none: it is the part that was met as that number

For a `Celled` part the shapes of the mutable fields are just the dtypes of those that grow. The dtype of a record is a
tuple. A tie is None, or `(count, a, b)` if the extent is `a * count + b` for a count that arrays share.
A buffer is a part's array, read item by item. An array is captured by a user's function, and has NumPy's interface.

Every native run is laid out once, so on a small graph this module is much of what a search costs.
"""

from __future__ import annotations

from collections.abc import Iterable
from ctypes import addressof, c_char
from functools import lru_cache
from types import SimpleNamespace
from typing import Any

import numpy as np

from graphiter.core.buffers import Items, holds_numbers
from graphiter.core.compilable import Native, Part, is_ours
from graphiter.core.errors import NotNative
from graphiter.core.handles import NOWHERE
from graphiter.core.protocols import Adapter
from graphiter.runtime.native.captures import Closure, capture
from graphiter.runtime.stores.store import Celled

Shape = tuple[Any, ...]

INT, FLOAT, BOOL = ("int",), ("float",), ("bool",)
_NUMBERS = (int, float, np.bool_, np.integer, np.float32, type(NOWHERE))
_DTYPES = {code: np.dtype(code).str for code in "?bBhHiIlLqQfd"}


STEPS, FUEL, EXIT, REASON, ALL_STEPS, ALL_FUEL, HEADER = range(7)
"""The words at the start of the state, which `call` describes, and their number."""


class Layout:
    """With `whole_graphs`, native code can read the `size` of each graph and whether it is `directed`."""

    def __init__(self, arguments: Iterable[Any], whole_graphs: bool = False) -> None:
        self.shape: Shape = ()
        self.words: list[Any] = []
        self.state_size = HEADER
        self.mutable: list[tuple[Any, str, int, Shape]] = []
        """Owner and name of each attribute that native code may assign, its word and its shape."""
        self.celled: list[tuple[Celled, int]] = []
        """The stores whose cells lie in the state, each with its first word."""
        self.held: list[tuple[Any, str, Any]] = []
        """Owner, name and value of each array that a store may replace between calls."""
        self.spans: list[int] = []
        """The lengths of the arrays whose slots go unchecked. A paused walk is safe only while they stay the same."""
        self.classes: list[type] = []
        self.foreign = False
        """Whether a class is the user's, whose text and constants may change within a process."""
        self.has_functions = False
        self._arrays: list[Any] = []  # native code holds their addresses, so they must stay alive
        self.counts: dict[str, int] = {}
        self._met: dict[int, int] = {}
        self._whole_graphs = whole_graphs
        self.add(arguments)

    def add(self, arguments: Iterable[Any]) -> None:
        self.shape += tuple([self._part(each) if isinstance(each, Native) else self._take(each) for each in arguments])

    def _take(self, value: Any, kind: str = "buffer", checked: Any = True, extent: Any = None) -> Shape:
        if isinstance(value, Native):
            return self._part(value)
        if type(value) is int and -(2**63) <= value < 2**63:
            self.words.append(value)
            return INT
        if isinstance(value, _NUMBERS):
            shape = _number(value)
            self.words.append(float(value) if shape is FLOAT else -1 if value is NOWHERE else int(value))
            return shape
        if isinstance(value, memoryview | Items):
            return self._array(value.obj, kind, checked, extent)
        if isinstance(value, np.ndarray):
            return self._array(value, kind, checked, extent)
        if isinstance(value, tuple):
            return "tuple", tuple(self._take(item, kind) for item in value)
        if isinstance(value, SimpleNamespace):
            return "part", None, *self._captured(vars(value))
        if isinstance(value, Closure):
            self.has_functions = True
            return "closure", value.text, *self._captured(value.values)
        if value is None or type(value) is str:
            return "constant", value
        if callable(value) and not isinstance(value, Part):
            return self._take(capture(value))
        raise NotNative(f"native code cannot read a {type(value).__name__}", expected=isinstance(value, Part))

    def _captured(self, values: dict[str, Any]) -> tuple[tuple[str, ...], Shape]:
        return tuple(values), tuple(self._take(value, "array") for value in values.values())

    def _part(self, part: Native) -> Shape:
        met, cls, shapes = self._met, type(part), []
        if id(part) in met:
            return "same", met[id(part)]
        met[id(part)] = len(met)
        fields, mutable, names, foreign = _plan(cls, self._whole_graphs)  # type: ignore[arg-type]
        self.classes.append(cls)
        self.foreign |= foreign
        for name, checked, extent in fields:
            value = getattr(part, name)
            if type(value) is memoryview and value.ndim == 1 and value.c_contiguous and not value.readonly and value:
                self._arrays.append(value)  # the commonest array, whose address ctypes finds faster than NumPy
                self.words += addressof(c_char.from_buffer(value)), len(value)
                shape = (
                    "buffer",
                    _DTYPES[value.format],
                    1,
                    True,
                    True,
                    checked,
                    extent and self._tie(len(value), extent),
                )
                shapes.append(shape)
            else:
                shapes.append(self._take(value, "buffer", checked, extent))
            if checked == "spanned":
                self.spans.append(len(value))
            if mutable:
                self.held.append((part, name, value))
        if isinstance(part, Celled):
            self.celled.append((part, self.state_size))
            self.state_size += part.cell_count
            shapes += [_dtype_of(part.__dict__[name].obj) for name in part.growing]
        else:
            for name in mutable:
                shapes.append(_number(getattr(part, name)))
                self.mutable.append((part, name, self.state_size, shapes[-1]))
                self.state_size += 1
        return "part", cls, names, tuple(shapes)

    def _tie(self, length: int, extent: tuple[str, int, int]) -> Any:
        count, a, b = extent
        number = self.counts.setdefault(count, (length - b) // a if length > b else 0)
        return extent if length == a * number + b and number < 2**31 else None

    def _array(self, array: Any, kind: str, checked: Any, extent: Any) -> Shape:
        flags = array.flags
        is_records = kind == "buffer" and array.dtype.isalignedstruct and flags.c_contiguous
        if not ((holds_numbers(array) or is_records) and array.ndim and (kind == "buffer" or flags.aligned)):
            raise NotNative(f"native code cannot read this {type(array).__name__} of {array.dtype}")
        self._arrays.append(array)
        self.words += array.ctypes.data, *array.shape, *(() if flags.c_contiguous else array.strides)
        tie = self._tie(len(array), extent) if extent and array.ndim == 1 else None
        return kind, _dtype_of(array), array.ndim, flags.c_contiguous, flags.writeable, checked, tie


def _dtype_of(array: Any) -> Any:
    dtype = array.dtype
    return tuple(dtype[name].str for name in dtype.names) if dtype.names else dtype.str


@lru_cache(maxsize=1024)
def _plan(
    cls: type[Native], whole_graphs: bool
) -> tuple[list[tuple[str, Any, Any]], tuple[str, ...], tuple[str, ...], bool]:
    """Each field with its `checked` and its extent; the mutable fields; all names; whether the class is the user's."""
    extents = {name: tuple(extent) for name, *extent in cls.extents}
    checks = dict.fromkeys(cls._spanned, "spanned") | dict.fromkeys(cls.unchecked, False)
    mutable = tuple(dict.fromkeys(cls.mutable))
    listed = (*cls.fields, "size", "directed") if whole_graphs and issubclass(cls, Adapter) else cls.fields
    fixed = tuple(name for name in dict.fromkeys(listed) if name not in mutable)  # a user may list one in both
    fields = [(name, checks.get(name, True), extents.get(name)) for name in fixed]
    return fields, mutable, fixed + mutable, not is_ours(cls)


def _number(value: Any) -> Shape:
    if value is NOWHERE:
        return INT
    if type(value) is bool or type(value) is np.bool_:
        return BOOL
    if isinstance(value, float | np.float32):
        return FLOAT
    if not isinstance(value, int | np.integer):
        raise NotNative(f"a mutable field holds a {type(value).__name__}, where native code needs a number")
    if not -(2**63) <= int(value) < 2**63:
        raise NotNative(f"{value} does not fit into 64 bits")
    return INT
