"""NumPy arrays in the form that both engines read: in place, an item at a time, as plain Python values."""

from __future__ import annotations

import sys
from functools import cache
from typing import Any

Buffer = Any
"""What `buffer` returns: a memoryview, or `Items`. Either has the array in `.obj`."""

_FORMATS = frozenset("?bBhHiIlLqQfd")


class Items:
    """An array that only the interpreter can read: text, objects, masked entries, unusual number formats."""

    def __init__(self, array: Any) -> None:
        self.obj = array

    def __len__(self) -> int:
        return len(self.obj)

    def __getitem__(self, index: Any) -> Any:
        item = self.obj[index]
        return item.tolist() if self.obj.dtype.kind != "O" and hasattr(item, "tolist") else item  # masked: None

    def __setitem__(self, index: Any, value: Any) -> None:
        self.obj[index] = value


def buffer(array: Any) -> Buffer:
    """A view of a NumPy array that copies nothing."""
    if array.dtype.kind in "biuf" and not (hasattr(array, "mask") and is_masked(array)):
        view = memoryview(array)
        if view.format in _FORMATS:
            return view
    return Items(array)


def holds_numbers(array: Any) -> bool:
    """Whether native code can read the array. Unlike a memoryview, it can read a field of packed records."""
    return array.dtype.char in _FORMATS and array.dtype.isnative and not is_masked(array)


def is_masked(array: Any) -> bool:
    """Whether an array has a mask."""
    masked = sys.modules.get("numpy.ma")
    return masked is not None and isinstance(array, masked.MaskedArray) and array.mask is not masked.nomask


def plain(value: Any) -> Any:
    """A NumPy scalar as the Python value, which neither wraps nor has less than double precision."""
    return value.item() if type(value).__module__ == "numpy" and value.ndim == 0 else value


def exact(value: Any) -> Any:
    """A number, or a view of an array, that computes as native code does: with Python's numbers, which do not wrap."""
    numpy = sys.modules.get("numpy")
    if numpy and type(value) is numpy.ndarray and value.ndim and value.dtype.kind in "biuf":
        return value.view(_exact_array())
    return value.item() if numpy and isinstance(value, numpy.number | numpy.bool_) else value


@cache
def _exact_array() -> type:
    import numpy as np

    class ExactArray(np.ndarray[Any, Any]):
        def __getitem__(self, index: Any) -> Any:
            return plain(super().__getitem__(index))

        def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
            return array[()] if return_scalar else array

        def __reduce__(self) -> Any:
            return np.asarray(self).__reduce__()

    return ExactArray


def index_type(count: int) -> str:
    """The narrower integer type that holds 0 to `count`."""
    return "int32" if count < 2**31 - 1 else "int64"


def as_list(values: Any) -> list[Any]:
    """A new list of the items of an array or any iterable, as plain Python values."""
    return values.tolist() if hasattr(values, "tolist") else list(values)
